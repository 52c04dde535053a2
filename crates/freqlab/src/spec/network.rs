//! A network of a spec, before and after a question is asked of it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use freqlab_core::{Instance, format};

use super::node::Node;
use super::question::Model;
use super::{MOST_JOBS, MOST_NAMES};
use crate::registry::Value;

/// A network as a file or a recipe gives it, before anything is asked of it.
pub struct GivenNetwork {
    pub name: String,
    pub source: String,
    pub model: format::Model,
    /// Whether no file holds this very network.
    pub is_derived: bool,
    pub swept: BTreeMap<String, Value>,
    pub warnings: Vec<String>,
}

/// An instance of the grid: a network and its objective.
#[derive(Clone)]
pub struct Network {
    pub name: String,
    pub model: Model,
    /// The path from the spec, or the command that generates it.
    pub source: String,
    /// The network, if no file holds it, so that the results need a copy to verify plans by.
    pub copy: Option<Arc<Instance>>,
    /// The lowest value of the objective that the spec knows of, on the general model.
    pub best_known: Option<f64>,
    /// The entry's keys that are lists, with this instance's values.
    pub swept: BTreeMap<String, Value>,
    pub warnings: Vec<String>,
    pub(super) fingerprint: OnceLock<String>,
}

impl Network {
    /// The model's fingerprint. It is kept, since it takes a pass over every rule.
    pub fn fingerprint(&self) -> &str {
        self.fingerprint.get_or_init(|| self.model.fingerprint())
    }
}

/// Refuses `count` more instances if the grid has `room` for fewer.
pub fn check_room(node: &Node<'_>, count: usize, room: usize) -> Result<()> {
    if count > room {
        let problem =
            format!("the grid is over the limit of {MOST_JOBS} jobs or {MOST_NAMES} instances");
        return Err(node.error(problem, "use fewer instances, algorithms or seeds"));
    }
    Ok(())
}
