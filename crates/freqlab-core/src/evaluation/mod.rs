//! Counting conflicts: the paper's equations as written, and the tuned kernels that solvers use.

pub(crate) mod moves;
pub(crate) mod plain;
pub(crate) mod pool;
pub(crate) mod pressure;
pub(crate) mod vector;
pub(crate) mod weighted;

pub use plain::{Conflict, conflicts};
pub use vector::vector_code;

use crate::error::refuse;
use crate::{Error, limits};

/// Refuses a table that would not fit in memory, before it is allocated.
pub(crate) fn check_table(rows: usize, columns: usize, what: &str) -> Result<(), Error> {
    if rows.saturating_mul(columns) > limits::TABLE {
        refuse!(
            "{what} is {rows} × {columns}, over the limit of {}: make one smaller",
            limits::TABLE
        );
    }
    Ok(())
}
