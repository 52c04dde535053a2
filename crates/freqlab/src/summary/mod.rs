//! From the journal's records to the figures that tables and plots show.

mod claims;
mod ranks;
#[cfg(test)]
mod simulation;
pub mod statistics;
mod success;

pub use claims::{Finding, judge};
pub use ranks::Ranks;
pub use success::{AtK, Cost};

use crate::grid::{Job, Manifest};
use crate::journal::{Record, Records};
use crate::spec::Published;

/// A grid, with the records of the jobs that are done.
pub struct Results<'a> {
    pub manifest: &'a Manifest,
    /// In the order of [`Manifest::jobs`].
    records: Vec<Option<&'a Record>>,
}

/// What the paper's tables show for one algorithm on one instance.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The median over the finished seeds, and the higher of two. `None` if that seed is unsolved.
    pub frequencies: Option<usize>,
    /// The median over the seeds that reached those frequencies.
    pub evaluations: Option<u64>,
    pub finished: usize,
}

/// One of our entries beside the published one.
pub struct Comparison<'a> {
    pub published: &'a Published,
    pub excess: Option<i64>,
    pub evaluations: Option<u64>,
}

impl Comparison<'_> {
    pub fn difference(&self) -> Option<i64> {
        Some(self.excess? - self.published.excess)
    }

    /// Our evaluations over theirs, which can be compared only at the same K.
    pub fn ratio(&self) -> Option<f64> {
        let theirs =
            self.published.evaluations.filter(|&n| n > 0 && self.difference() == Some(0))?;
        Some(self.evaluations? as f64 / theirs as f64)
    }
}

impl<'a> Results<'a> {
    pub fn new(manifest: &'a Manifest, records: &'a Records) -> Self {
        Self {
            manifest,
            records: manifest.jobs().map(|job| records.get(&manifest.key(job))).collect(),
        }
    }

    pub fn algorithms(&self) -> std::ops::Range<usize> {
        0..self.manifest.algorithms.len()
    }

    pub fn instances(&self) -> std::ops::Range<usize> {
        0..self.manifest.instances.len()
    }

    /// Every finished job, in order.
    pub fn finished(&self) -> impl Iterator<Item = (Job, &'a Record)> {
        self.manifest.jobs().zip(&self.records).filter_map(|(job, record)| Some((job, (*record)?)))
    }

    pub fn is_whole(&self) -> bool {
        self.records.iter().all(Option::is_some)
    }

    pub fn progress(&self) -> String {
        format!("{} of {} jobs are done", self.finished().count(), self.records.len())
    }

    /// The finished seeds of one algorithm on one instance.
    pub fn runs(
        &self,
        algorithm: usize,
        instance: usize,
    ) -> impl Iterator<Item = &'a Record> + Clone {
        let seeds = self.manifest.seeds.len();
        self.records[(algorithm * self.manifest.instances.len() + instance) * seeds..][..seeds]
            .iter()
            .flatten()
            .copied()
    }

    pub fn has_all_seeds(&self, algorithm: usize, instance: usize) -> bool {
        self.runs(algorithm, instance).count() == self.manifest.seeds.len()
    }

    pub fn entry(&self, algorithm: usize, instance: usize) -> Entry {
        let runs = self.runs(algorithm, instance);
        let mut reached: Vec<Option<usize>> = runs.clone().map(Record::frequencies).collect();
        reached.sort_by_key(|frequencies| frequencies.unwrap_or(usize::MAX));
        let frequencies = reached.get(reached.len() / 2).copied().flatten();
        let typical = runs.filter(|run| run.frequencies() == frequencies);
        let evaluations =
            typical.filter_map(|run| Some(run.best_try()?.evaluations? as f64)).collect();
        let evaluations = statistics::median(evaluations).map(|median| median.round() as u64);
        Entry { frequencies, evaluations, finished: reached.len() }
    }

    /// The mean frequencies over the seeds. An unsolved run needs at least one more than it had.
    pub fn mean_frequencies(&self, algorithm: usize, instance: usize) -> f64 {
        let needed = |run: &Record| run.frequencies().unwrap_or(run.tries[0].k + 1) as f64;
        statistics::mean(&self.runs(algorithm, instance).map(needed).collect::<Vec<_>>())
    }

    /// The published cell for an entry, beside ours, if the reference has it.
    pub fn comparison(&self, algorithm: usize, instance: usize) -> Option<Comparison<'a>> {
        let (label, network) =
            (&self.manifest.algorithms[algorithm].label, &self.manifest.instances[instance]);
        let published = self
            .manifest
            .published
            .iter()
            .find(|p| p.algorithm == *label && p.instance == network.name)?;
        let Entry { frequencies, evaluations, .. } = self.entry(algorithm, instance);
        Some(Comparison {
            published,
            excess: frequencies.and_then(|k| network.excess(k)),
            evaluations,
        })
    }

    /// Those whose seeds are all done.
    pub fn comparisons(&self) -> impl Iterator<Item = Comparison<'a>> {
        self.instances().flat_map(move |i| {
            self.algorithms()
                .filter(move |&a| self.has_all_seeds(a, i))
                .filter_map(move |a| self.comparison(a, i))
        })
    }

    /// How well we agree with the reference, in a sentence.
    pub fn agreement(&self) -> Option<String> {
        let all: Vec<_> = self.comparisons().collect();
        let within = |most: i64| {
            all.iter().filter(|c| c.difference().is_some_and(|d| d.abs() <= most)).count()
        };
        let ratios: Vec<f64> =
            all.iter().filter(|c| c.excess == Some(0)).filter_map(Comparison::ratio).collect();
        let close = ratios.iter().filter(|ratio| (0.5..=2.0).contains(*ratio)).count();
        (!all.is_empty()).then(|| {
            format!(
                "The excess equals the published one in {} of {} cells, is within 1 in {} and \
                 within 2 in {}. \
                 Where both are +0, {close} of {} evaluation counts are within 2×.",
                within(0),
                all.len(),
                within(1),
                within(2),
                ratios.len()
            )
        })
    }
}
