use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::{Status, report};
use crate::grid::{Manifest, Shard};
use crate::journal::Folder;

/// Join the results folders of a spec's shards into one
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  freqlab merge laptop-results server-results --out results/table1"
)]
pub struct Merge {
    /// The folders to read, which stay as they are
    #[arg(required = true, value_name = "DIR")]
    dirs: Vec<PathBuf>,
    /// The folder to add their results to
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl Merge {
    pub(super) fn run(self) -> Result<Status> {
        let (parts, whole) = (
            self.dirs.into_iter().map(|path| Folder { path }).collect::<Vec<_>>(),
            Folder { path: self.out },
        );
        let keys =
            |manifest: &Manifest| manifest.jobs().map(|job| manifest.key(job)).collect::<Vec<_>>();
        let manifest = parts[0].manifest()?;
        for part in &parts[1..] {
            ensure!(
                keys(&part.manifest()?) == keys(&manifest),
                "{} and {} ran different specs, instances or builds: run the same of each in both",
                parts[0].path.display(),
                part.path.display()
            );
        }

        let _lock = whole.lock_for(Shard::WHOLE)?;
        whole.set_manifest(&manifest)?;
        let (mut journal, mut records) = (whole.writer(Shard::WHOLE)?, whole.records()?);
        for part in &parts {
            for (key, record) in part.records()? {
                if !records.contains_key(&key) {
                    journal.append(records.entry(key).or_insert(record))?;
                }
            }
            for copy in fs::read_dir(part.path.join("instances")).into_iter().flatten().flatten() {
                whole.keep_instance(copy.file_name().as_ref(), &fs::read(copy.path())?)?;
            }
        }
        journal.sync()?;
        report::write(&whole)
    }
}
