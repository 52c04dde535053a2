//! The `instances` list: each entry's networks, and what is asked of each.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use freqlab_core::{Instance, format};

use super::node::{Node, Table};
use super::question::Model;
use super::question_keys::{self, Keys};
use super::{MOST_JOBS, MOST_NAMES, files, recipes};
use crate::registry::Value;

/// A network as a file or a recipe gives it, before anything is asked of it.
pub struct Found {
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
}

/// The keys that an entry may have, given those of its own sort.
pub fn keys(own: &[&'static str]) -> Vec<&'static str> {
    [own, question_keys::KEYS].concat()
}

/// Reads the instances, unless there are more than `room`.
pub fn read<'a>(
    node: &Node<'a>,
    protocol: Option<&Table<'a>>,
    room: usize,
) -> Result<Vec<Network>> {
    let room = room.min(MOST_NAMES);
    let mut networks = vec![];
    let mut names = HashSet::new();
    for item in node.items()? {
        let (own, all_found) = find(&item, room - networks.len())?;
        let keys = Keys { own: own.as_ref(), protocol, item: &item };
        for found in all_found {
            check_room(&item, networks.len() + 1, room)?;
            for mut network in keys.ask(found, room - networks.len())? {
                if !names.insert(network.name.to_lowercase()) {
                    let problem = format!("two instances are named `{}`", network.name);
                    let remedy = "list it once, or write { path = \"…\", name = \"another\" }";
                    return Err(item.error(problem, remedy));
                }
                shorten_paths(&mut network.warnings, item.source.folder());
                networks.push(network);
            }
        }
    }
    Ok(networks)
}

/// Starts the paths in warnings at the spec's folder, so that a report is the same wherever it is run.
fn shorten_paths(warnings: &mut [String], folder: &Path) {
    let folder = folder.join("").display().to_string();
    for warning in warnings {
        *warning = warning.strip_prefix(&folder).unwrap_or(warning).into();
    }
}

/// An entry's table, if it is one, and its networks.
fn find<'a>(item: &Node<'a>, room: usize) -> Result<(Option<Table<'a>>, Vec<Found>)> {
    if !item.is_table() {
        return Ok((None, files::read(item, None, room)?));
    }
    let table = item.table()?;
    if let Some(own) = recipes::keys_of(&table) {
        let table = table.only(&keys(own))?;
        let found = recipes::generate_all(item, &table, own, room)?;
        return Ok((Some(table), found));
    }
    let table = table.only(&keys(files::KEYS))?;
    let path = table.require("path", "add `path`, or `generate` for a made-up network")?;
    let found = files::read(&path, Some(&table), room)?;
    Ok((Some(table), found))
}

pub fn check_room(node: &Node<'_>, count: usize, room: usize) -> Result<()> {
    if count > room {
        let problem =
            format!("the grid is over the limit of {MOST_JOBS} jobs or {MOST_NAMES} instances");
        return Err(node.error(problem, "use fewer instances, algorithms or seeds"));
    }
    Ok(())
}
