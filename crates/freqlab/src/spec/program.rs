//! The `command` of an algorithm that runs an external program.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;

use super::node::{Node, TomlTable};

/// What a command may hold in place of the arguments that are otherwise added to it.
pub const PLACEHOLDERS: [&str; 9] = [
    "{instance}",
    "{frequencies}",
    "{seed}",
    "{time_limit}",
    "{band}",
    "{objective}",
    "{source}",
    "{start}",
    "{max_interference}",
];

/// What an `external` algorithm runs.
#[derive(Clone, Debug)]
pub struct Program {
    pub path: PathBuf,
    /// The command as the spec has it, the program first.
    pub command: Vec<String>,
    /// The spec's folder, where the program runs.
    pub folder: PathBuf,
}

impl Program {
    /// The table's programs, and whether they are a sweep: a list of lists.
    pub(super) fn read_all(table: &TomlTable<'_>) -> Result<(Vec<Self>, bool)> {
        let node = table.require("command", "add `command = [\"program\", \"argument\"]`")?;
        if node.items()?.iter().all(Node::is_list) {
            Ok((node.distinct(Self::read)?, true))
        } else {
            Ok((vec![Self::read(&node)?], false))
        }
    }

    fn read(node: &Node<'_>) -> Result<Self> {
        let word = |word: &Node<'_>| match word.is_list() {
            true => Err(word.error(
                "one argument of a command cannot be a sweep",
                "list whole commands: [[\"program\", \"fast\"], [\"program\", \"slow\"]]",
            )),
            false => Ok(word.text()?.into()),
        };
        let command: Vec<String> = node.items()?.iter().map(word).collect::<Result<_>>()?;
        let folder = std::path::absolute(node.source.folder().join("."))?;
        let path = which::which_in(&command[0], std::env::var_os("PATH"), &folder).map_err(|_| {
            let remedy = "name a program on PATH or an executable `./path` from the spec, with each \
                argument as its own item";
            node.error(format!("cannot find the program `{}`", command[0]), remedy)
        })?;
        let program = Self { path, command, folder };
        for name in program.named_files() {
            node.source.note_read(&program.folder.join(name));
        }
        Ok(program)
    }

    /// The arguments that name a file which is no log, also in the form `--option=FILE`.
    pub fn named_files(&self) -> BTreeSet<&str> {
        self.command[1..]
            .iter()
            .flat_map(|word| [word.as_str(), word.split_once('=').map_or("", |option| option.1)])
            .filter(|name| !name.ends_with(".log") && self.folder.join(name).is_file())
            .collect()
    }

    /// A `{name}` that looks like a placeholder, but is none.
    pub(super) fn doubt(&self) -> Option<String> {
        let words = self.command.iter();
        let braced =
            words.flat_map(|word| word.match_indices('{').map(|(start, _)| &word[start..]));
        let unknown =
            braced.filter_map(|rest| rest.split_inclusive('}').next()).find(|braced| {
                let name = braced[1..].strip_suffix('}').unwrap_or_default();
                let is_name =
                    !name.is_empty() && name.chars().all(|c| c.is_alphabetic() || "_-".contains(c));
                is_name && !PLACEHOLDERS.contains(braced)
            })?;
        let known = PLACEHOLDERS.join(", ");
        Some(format!("passes {unknown} as it stands: the placeholders are {known}"))
    }
}
