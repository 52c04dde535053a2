use std::fs;
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::target::path_from;
use super::{Status, report, say, tune};
use crate::grid::{Manifest, Shard};
use crate::journal::{Folder, GridShard, Provenance};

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
        let parts: Vec<_> = self.dirs.into_iter().map(|path| Folder { path }).collect();
        let whole = Folder { path: self.out };
        let mut manifest = parts[0].manifest()?;
        for part in &parts {
            check_same_grid(&parts[0], &manifest, part)?;
        }
        let from_whole = |path: &String| path_from(&whole.path, &parts[0].path.join(path));
        manifest.spec = manifest.spec.as_ref().and_then(from_whole);
        manifest.reads = manifest.reads.iter().filter_map(from_whole).collect();

        let _lock = whole.lock_for(Shard::WHOLE)?;
        join_journals(&parts, &manifest, &whole)?;
        if manifest.algorithms.iter().any(|algorithm| algorithm.tuned) {
            join_race(&parts, &whole)?;
        }
        let read = whole.read_files(&manifest);
        for part in &parts {
            for copy in fs::read_dir(part.path.join("instances")).into_iter().flatten().flatten() {
                whole.keep_instance(copy.file_name().as_ref(), &fs::read(copy.path())?, &read)?;
            }
        }
        report::write(&whole)
    }
}

fn check_same_grid(first: &Folder, manifest: &Manifest, part: &Folder) -> Result<()> {
    let pair = format!("{} and {}", first.path.display(), part.path.display());
    let own = part.manifest()?;
    ensure!(
        own.grid_key() == manifest.grid_key(),
        "{pair} ran different specs, instances or builds: run the same of each in both"
    );
    let changed = part.read(manifest)?.changed;
    if let Some(name) = changed.keys().find(|name| differs(name, &own, manifest)) {
        bail!("{pair} ran with different copies of `{name}`: use the same file in both");
    }
    Ok(())
}

/// Gives `whole` this manifest, and every record of the parts that it lacks.
fn join_journals(parts: &[Folder], manifest: &Manifest, whole: &Folder) -> Result<()> {
    let mut records = vec![];
    for part in parts {
        let place = Provenance::of(&part.manifest()?);
        for mut record in part.read(manifest)?.records.into_values() {
            record.provenance.get_or_insert_with(|| Box::new(place.clone()));
            records.push(record);
        }
    }
    whole.set_manifest(manifest)?;
    let mut journal = whole.writer(&GridShard::new(manifest, Shard::WHOLE))?;
    let mut contents = whole.read(manifest)?;
    for record in records {
        if let Some(record) = contents.add(record) {
            journal.append(record)?;
        }
    }
    Ok(journal.sync()?)
}

/// Takes the first race that is decided. A mixture of two timed races might have another winner.
fn join_race(parts: &[Folder], whole: &Folder) -> Result<()> {
    for part in parts.iter().map(tune::folder_in) {
        if let Ok(race) = part.manifest()
            && tune::decided(&race, &part)?.is_some()
        {
            let whole = tune::folder_in(whole);
            let _lock = whole.lock_for(Shard::WHOLE)?;
            return join_journals(&[part], &race, &whole);
        }
    }
    say("warning: none of these folders has the race that tuned the grid. Copy its `tuning` \
         folder into one of them, and merge again");
    Ok(())
}

/// Whether two manifests disagree on a file that an external program names.
fn differs(name: &str, a: &Manifest, b: &Manifest) -> bool {
    let content = |manifest: &Manifest| {
        let mut files = manifest.algorithms.iter().flat_map(|algorithm| &algorithm.files);
        files.find(|file| file.name == name).map(|file| file.content)
    };
    content(a) != content(b)
}
