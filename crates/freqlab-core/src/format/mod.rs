//! Reading and writing networks and plans, as people have them.
//!
//! [`open`] reads a network in any form. [`open_held`] reads a plan for it, and [`Held::to_plan`]
//! checks that the plan fits.

mod draft;
mod forms;
mod model;
mod open;
mod options;
mod plan;
mod prelude;
mod sheet;
mod text;
mod write;

use std::path::Path;

pub use forms::calma::{parse_calma, read_calma};
pub use forms::cost259::{parse_scenario, write_assignment};
pub use forms::dimacs::{write_dimacs, write_dimacs_lists};
pub use forms::fixed_spectrum::parse_fixed_spectrum;
pub use model::{Model, Opened};
pub use open::{open, parse_network};
pub use options::{Form, Options};
pub use plan::{Held, Stranger, open_held, parse_held, write_held, write_plan};
// The command's own plumbing, and older ways to read a plan.
#[doc(hidden)]
pub use {
    forms::cost259::{AssignedCell, parse_assignment},
    open::{is_network, stem},
    plan::{open_plan, parse_plan, read_plan},
    sheet::{Row, as_text, parse_rows, parse_sheets},
    text::{decode, read_bytes},
    write::{Field, Table},
};

use crate::error::Result;
use crate::{Error, Instance};

/// A network of the paper's model from a file, with any doubts about the file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The network.
    pub instance: Instance,
    /// Things to tell the user, such as a file that may be cut off.
    pub warnings: Vec<Error>,
}

/// Reads a network as [`open`] does, and refuses one that is beyond the paper's model.
pub fn read_instance(path: &Path) -> Result<Loaded> {
    loaded(open(path, &Options::default())?).map_err(|error| error.in_file(path))
}

/// The same for a file's bytes.
pub fn parse_instance(bytes: &[u8]) -> Result<Loaded> {
    loaded(parse_network(bytes, &Options::default())?)
}

fn loaded(opened: Opened) -> Result<Loaded> {
    Ok(Loaded { instance: opened.model.into_instance()?, warnings: opened.warnings })
}
