use std::path::PathBuf;

use anyhow::Result;

use super::{Status, print, say};
use crate::journal::Folder;
use crate::output;
use crate::summary::{Results, judge};

/// Write the tables and report from whatever a folder's journal holds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  freqlab report results/table1")]
pub struct Report {
    /// A results folder
    dir: PathBuf,
}

impl Report {
    pub(super) fn run(self) -> Result<Status> {
        let folder = Folder { path: self.dir };
        // Locking would create the folder, even for a mistyped name.
        folder.manifest()?;
        write(&folder)
    }
}

pub(super) fn write(folder: &Folder) -> Result<Status> {
    // Reading under the lock means that the last writer has seen every record.
    let _lock = folder.lock_tables()?;
    let (manifest, records) = (folder.manifest()?, folder.records()?);
    let results = Results::new(&manifest, &records);
    let findings = judge(&results);
    output::write_all(folder, &results, &findings)?;
    let status = print(output::terminal::render(&results, &findings));
    say(format!("{}: see {}", results.progress(), folder.path.join("report.html").display()));
    status
}
