use std::path::PathBuf;

use anyhow::Result;

use super::{Status, print, say};
use crate::journal::{Contents, Folder};
use crate::output;
use crate::summary::Results;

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
    let manifest = folder.manifest()?;
    let contents = folder.read(&manifest)?;
    let results = Results::new(&manifest, &contents.records);
    let report = output::Report::new(&results);
    for name in report.write(folder, super::tune::table(folder, &manifest)?)? {
        say(format!("note: {name} is not part of this report, and was left as it is"));
    }
    let status = print(output::terminal::render(&report));
    say_changed(&contents);
    for name in &contents.interpreters {
        say(format!(
            "note: the interpreter `{name}` was not the same file for all jobs. Their results \
             still count: use --fresh to run them all again"
        ));
    }
    say_starved(results.finished().filter(|(_, run)| run.is_starved()).count());
    say(format!("{}: see {}", results.progress(), folder.path.join("report.html").display()));
    status
}

/// Names each file of an external program whose change has made results stale.
pub(super) fn say_changed(contents: &Contents) {
    for (name, jobs) in &contents.changed {
        say(format!(
            "note: `{name}` has changed since {jobs} jobs ran, so their results do not count. It \
             must be the same file on every machine. If it is a log, end its name with .log"
        ));
    }
}

pub(super) fn say_starved(jobs: usize) {
    if jobs > 0 {
        say(format!(
            "warning: {jobs} jobs were starved: they were suspended or shared a core, and a time \
             limit is wall time. The next run does them again: use an idle machine, or lower --jobs"
        ));
    }
}
