//! Which of a journal's records count for a grid.

use std::collections::hash_map::Entry;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::Record;
use crate::grid::{Inputs, Job, JobKey, Key, Manifest, NamedFile, Shard};

pub type Records = HashMap<JobKey, Record>;

#[derive(Default)]
pub struct Contents {
    /// One record for each finished job, of any spec or build.
    pub records: Records,
    /// How many jobs have no record that counts, because this file of their program has changed.
    pub changed: BTreeMap<String, usize>,
    /// The interpreters, such as python3, that differ from the one that some job ran under.
    pub interpreters: BTreeSet<String>,
}

impl Contents {
    /// Of two records for one job the first counts, unless it was starved and the other was not.
    pub fn new(manifest: &Manifest, all: Vec<Record>) -> Self {
        let inputs = inputs(manifest, &all);
        let mut contents = Self::default();
        let mut outdated = HashMap::new();
        for record in all {
            if let Some(inputs) = inputs.get(&record.algorithm) {
                if let Some(name) = inputs.changed(&record.files) {
                    outdated.insert(record.key(), name.to_owned());
                    continue;
                }
                contents
                    .interpreters
                    .extend(inputs.other_interpreter(&record.files).map(Into::into));
            }
            contents.add(record);
        }
        for (key, name) in outdated {
            if !contents.records.contains_key(&key) {
                *contents.changed.entry(name).or_default() += 1;
            }
        }
        contents
    }

    /// Takes the record in and returns it, unless its job has one that is as good.
    pub fn add(&mut self, record: Record) -> Option<&Record> {
        match self.records.entry(record.key()) {
            Entry::Occupied(known) if record.starved || !known.get().starved => None,
            entry => Some(entry.insert_entry(record).into_mut()),
        }
    }

    /// Whether a job has a record, and was not starved.
    pub fn is_done(&self, key: &JobKey) -> bool {
        self.records.get(key).is_some_and(|record| !record.starved)
    }

    /// The shard's jobs that are not done. Jobs that differ only in their names are run once.
    pub fn missing(&self, manifest: &Manifest, shard: Shard) -> Vec<Job> {
        let mut seen = HashSet::new();
        let mut is_missing = |key| !self.is_done(&key) && seen.insert(key);
        shard.jobs(manifest).filter(|&job| is_missing(manifest.key(job))).collect()
    }
}

/// The inputs of each external program.
fn inputs<'a>(manifest: &'a Manifest, all: &[Record]) -> HashMap<Key, Inputs<'a>> {
    let mut jobs = HashMap::<Key, Vec<&[NamedFile]>>::new();
    for record in all.iter().filter(|record| !record.files.is_empty()) {
        jobs.entry(record.algorithm).or_default().push(&record.files);
    }
    let known = manifest.algorithms.iter().filter_map(|entry| Some((entry, jobs.get(&entry.key)?)));
    known.map(|(entry, jobs)| (entry.key, Inputs::new(&entry.files, jobs))).collect()
}
