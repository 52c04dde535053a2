//! Saving tables and plans in the format that a file's name asks for.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use freqlab_core::format::{self, Field, Table};
use freqlab_core::planning::{Assignment, Network};

use super::say;
use crate::journal::replace_file;
use crate::output::spreadsheet::{self, Dialect, MOST_ROWS, Sheet};
use crate::output::xml_safe;

/// A way to store tables.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Text(Dialect),
    Xlsx,
    Ods,
}

impl Storage {
    pub fn of(path: &Path) -> Option<Self> {
        match extension(path).as_str() {
            "csv" => Some(Self::Text(Dialect::Comma)),
            "tsv" => Some(Self::Text(Dialect::Tab)),
            "xlsx" => Some(Self::Xlsx),
            "ods" => Some(Self::Ods),
            _ => None,
        }
    }

    /// The tables as the sheets of a workbook, or the first of them as text.
    pub fn encode(self, tables: &[Table]) -> Result<Vec<u8>> {
        let sheets: Vec<_> = tables.iter().map(|table| (table.name, Sheet::from(table))).collect();
        let rows = sheets.iter().map(|(_, sheet)| sheet.rows.len()).max().unwrap_or(0);
        match self {
            Self::Text(dialect) => Ok(sheets[0].1.to_csv(dialect)),
            _ if rows > MOST_ROWS => bail!("{rows} rows are more than a sheet holds: write CSV"),
            Self::Xlsx => spreadsheet::xlsx(&sheets),
            Self::Ods => {
                warn_of_changed_names(&tables[0]);
                spreadsheet::ods(&sheets)
            }
        }
    }

    fn save(self, path: &Path, tables: &[Table]) -> Result<()> {
        let bytes = self.encode(tables).with_context(|| format!("cannot write {}", path.display()));
        replace_file(path, &bytes?)
    }
}

/// The table has the cells' names in its first column.
fn warn_of_changed_names(table: &Table) {
    let mut names = table.rows.iter().filter_map(|row| match &row[0] {
        Field::Text(name) => Some(name),
        _ => None,
    });
    if let Some(name) = names.find(|&name| xml_safe(name) != *name) {
        say(format!(
            "warning: an .ods file cannot hold control characters, so a name such as {name:?} is \
             written as {:?}. To keep such names, write .csv",
            xml_safe(name)
        ));
    }
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Where a plan is to be saved.
pub struct PlanFile {
    path: PathBuf,
    /// None for a COST 259 assignment.
    storage: Option<Storage>,
}

impl PlanFile {
    /// Finds out before the search if the plan could not be saved.
    pub fn new(path: &Path) -> Result<Self> {
        let name = path.display();
        let extension = extension(path);
        // The end of `run.17` or of a temporary file's name promises no format.
        let promises_none = ["", "txt", "dat", "out", "plan", "sol", "tmp"].contains(&&*extension)
            || extension.len() > 7
            || extension.contains(|c: char| c.is_ascii_digit()) && extension.len() > 3
            || extension.parse::<u64>().is_ok();
        ensure!(!path.is_dir(), "{name} is a folder: give --output a file name");
        let storage = match Storage::of(path) {
            Some(storage) => Some(storage),
            None if extension == "ass" => None,
            None if promises_none => Some(Storage::Text(Dialect::Comma)),
            None => bail!(
                "{name}: a plan cannot be written as .{extension}. End the name in .csv, .tsv, \
                 .xlsx, .ods, or .ass for a COST 259 assignment"
            ),
        };
        if !path.exists() {
            let probe = tempfile::tempfile_in(std::path::absolute(path)?.with_file_name(""));
            probe.with_context(|| format!("cannot write {name}: check its folder"))?;
        }
        Ok(Self { path: path.into(), storage })
    }

    pub fn save(&self, network: &Network, plan: &Assignment) -> Result<()> {
        match self.storage {
            Some(storage) => storage.save(&self.path, &[Table::of_plan(network, plan)]),
            None => replace_file(&self.path, format::write_assignment(network, plan)?.as_bytes()),
        }
    }
}
