//! Runs a spec's race in the folder `tuning`, and puts each winner in its sweep's place.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, ensure};

use super::progress::work;
use super::say;
use crate::grid::{Job, Manifest, Shard};
use crate::journal::{Folder, GridShard, ReadFiles};
use crate::output::{
    self,
    spreadsheet::{Dialect, Sheet},
};
use crate::race::{self, Contender, Standing};
use crate::spec::Spec;

/// A spec's race, and the folder of its journal.
pub struct Race {
    spec: Spec,
    manifest: Manifest,
    folder: Folder,
    results: Folder,
    /// The files that the whole spec reads.
    reads: BTreeSet<PathBuf>,
}

pub fn folder_in(results: &Folder) -> Folder {
    Folder { path: results.path.join("tuning") }
}

impl Race {
    pub fn of(spec: &Spec, results: &Folder) -> Result<Option<Self>> {
        let Some(race) = spec.tuning.as_deref() else { return Ok(None) };
        Ok(Some(Self {
            spec: race.clone(),
            manifest: Manifest::new(race)?,
            folder: folder_in(results),
            results: results.clone(),
            reads: spec.reads.clone(),
        }))
    }

    /// Runs round after round, until the race is decided or interrupted.
    pub fn run(&self, threads: usize, fresh: bool, interrupt: &AtomicBool) -> Result<()> {
        let Self { spec, manifest, folder, results, reads } = self;
        let _lock = folder.lock_for(Shard::WHOLE)?;
        folder.set_manifest(manifest)?;
        if fresh {
            folder.set_journal_aside()?;
        }
        // A starved job is run again, but only once.
        let mut attempted = HashSet::new();
        while !interrupt.load(Ordering::SeqCst) {
            let contents = folder.read(manifest)?;
            let record = |job: Job| {
                let key = manifest.key(job);
                let counts = contents.is_done(&key) || attempted.contains(&key);
                contents.records.get(&key).filter(|_| counts)
            };
            let Standing::Waiting(mut jobs) = race::standing(manifest, record) else { break };
            jobs.retain(|&job| attempted.insert(manifest.key(job)));
            ensure!(!jobs.is_empty(), "a program's files changed during the race: run it again");
            say(format!("tuning: running {} jobs", jobs.len()));
            let journal = folder.writer(&GridShard::new(manifest, Shard::WHOLE))?;
            let failed = work((spec, manifest), &jobs, threads, journal, interrupt)?.failed;
            ensure!(
                failed == 0,
                "{failed} jobs of the race failed: they are tried again on the next run"
            );
        }
        let Some(table) = table_of(manifest, folder)? else { return Ok(()) };
        let _lock = results.lock_tables()?;
        output::write_race(results, &table, Dialect::of(manifest), ReadFiles::new(reads))
    }

    /// Puts the winners in the spec, and says whether the race has any yet.
    pub fn set_winners(&self, spec: &mut Spec) -> Result<bool> {
        let Some(contenders) = decided(&self.manifest, &self.folder)? else { return Ok(false) };
        for winner in contenders.iter().filter(|contender| contender.is_winner) {
            let algorithm = &self.spec.algorithms[winner.algorithm];
            say(format!("tuning: the winner is {}", algorithm.label));
            for warning in race::warnings(&self.manifest, winner, &contenders) {
                say(format!("warning: {warning}"));
            }
            spec.set_winner(algorithm);
        }
        Ok(true)
    }

    pub fn require_winners(&self, spec: &mut Spec) -> Result<()> {
        ensure!(
            self.set_winners(spec)?,
            "the race of [tuning] has no winner yet, and it cannot be split into shards. Finish it \
             first, with `freqlab run --tune-only` and the same spec and --out"
        );
        Ok(())
    }

    pub fn describe(&self) -> String {
        let Manifest { algorithms, instances, seeds, .. } = &self.manifest;
        format!(
            "tuning: {} settings race on {} instances × {} seeds. Only the winners join the grid\n",
            algorithms.len(),
            instances.len(),
            seeds.len()
        )
    }
}

pub fn decided(manifest: &Manifest, folder: &Folder) -> Result<Option<Vec<Contender>>> {
    let records = folder.read(manifest)?.records;
    Ok(match race::standing(manifest, |job| records.get(&manifest.key(job))) {
        Standing::Decided(contenders) => Some(contenders),
        Standing::Waiting(_) => None,
    })
}

/// The table of the race that tuned a folder's grid, if one did.
pub fn table(results: &Folder, tested: &Manifest) -> Result<Option<Sheet<'static>>> {
    let folder = folder_in(results);
    match folder.manifest() {
        Ok(race) if tested.algorithms.iter().any(|a| a.tuned) => table_of(&race, &folder),
        _ => Ok(None),
    }
}

fn table_of(race: &Manifest, folder: &Folder) -> Result<Option<Sheet<'static>>> {
    let Some(contenders) = decided(race, folder)? else { return Ok(None) };
    Ok(Some(output::race(race, &folder.read(race)?.records, &contenders)))
}
