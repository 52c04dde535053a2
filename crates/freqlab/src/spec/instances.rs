//! The `instances` list: each entry's networks, and what is asked of each.

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;

use super::network::{GivenNetwork, Network, check_room};
use super::node::{Node, TomlTable};
use super::question_keys::{self, Keys};
use super::{MOST_NAMES, files, recipes};

/// The keys that an entry may have, given those of its own sort.
pub fn keys(own: &[&'static str]) -> Vec<&'static str> {
    [own, question_keys::KEYS].concat()
}

/// Reads the instances, unless there are more than `room`.
pub fn read<'a>(
    node: &Node<'a>,
    protocol: Option<&TomlTable<'a>>,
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
fn find<'a>(item: &Node<'a>, room: usize) -> Result<(Option<TomlTable<'a>>, Vec<GivenNetwork>)> {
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
