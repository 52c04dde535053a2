//! Instances made from a name.

mod philadelphia;
mod stand_in;

use super::{Instance, Plan};
use crate::Error;
use crate::error::refuse;

/// A generated instance with what is known about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Generated {
    /// The network, with its optimum.
    pub instance: Instance,
    /// Lines for a file's header: how to make it again, and where the optimum comes from.
    pub recipe: Vec<String>,
    /// An optimal plan, if one was planted.
    pub plan: Option<Plan>,
    /// The cells that prove the planted plan optimal. Empty if none was planted.
    pub clique: Vec<usize>,
}

/// Makes `nf.nc.d` (the paper's set 1), `nf.nc.d.p` (set 2), or Philadelphia `P1` to `P9`.
///
/// Each draw of a stand-in is another random instance of the same shape. Philadelphia has only draw 1.
pub fn generate(name: &str, draw: u64) -> Result<Generated, Error> {
    if let Some(number @ 1..=9) = name.strip_prefix(['P', 'p']).and_then(|n| n.parse().ok()) {
        if draw != 1 {
            refuse!("{name} is fixed by its definition: leave out the draw");
        }
        return philadelphia::generate(number);
    }
    match name.split('.').map(str::parse).collect::<Result<Vec<usize>, _>>().as_deref() {
        Ok(&[classes, cells, density]) => stand_in::generate(classes, cells, density, None, draw),
        Ok(&[classes, cells, density, p]) => {
            stand_in::generate(classes, cells, density, Some(p), draw)
        }
        _ => refuse!(
            "cannot generate `{name}`: use nf.nc.d like 8.150.10, nf.nc.d.p like 8.75.05.10, or \
             P1 to P9"
        ),
    }
}
