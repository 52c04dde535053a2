//! From the journal's records to the figures that tables and plots show.

mod changes;
mod claims;
mod effort;
mod job_result;
#[cfg(test)]
pub mod made_up;
mod merit;
mod published;
mod quality;
mod ranks;
pub mod statistics;
mod trade_off;

pub use changes::Changes;
pub use claims::{Finding, Unit, Verdict, judge};
pub use effort::{Efforts, Level, Tally};
pub use job_result::{Effort, JobResult, ValidPlan};
pub use merit::compare_figures;
pub use published::Spread;
pub use quality::{Goal, Medians, Scale};
pub use ranks::rank_jobs;
pub use ranks::{Ranks, Standings};
pub use trade_off::{Served, TradeOff};

use crate::grid::{Job, Manifest};
use crate::journal::Records;
use crate::spec::without_copies;

/// A grid, with the jobs that are done.
pub struct Results<'a> {
    pub manifest: &'a Manifest,
    /// In the order of [`Manifest::jobs`].
    runs: Vec<Option<JobResult<'a>>>,
}

impl<'a> Results<'a> {
    pub fn new(manifest: &'a Manifest, records: &'a Records) -> Self {
        let run = |job| records.get(&manifest.key(job)).map(JobResult::new);
        Self { manifest, runs: manifest.jobs().map(run).collect() }
    }

    pub fn algorithms(&self) -> std::ops::Range<usize> {
        0..self.manifest.algorithms.len()
    }

    pub fn instances(&self) -> std::ops::Range<usize> {
        0..self.manifest.instances.len()
    }

    /// Every finished job, in order.
    pub fn finished(&self) -> impl Iterator<Item = (Job, JobResult<'a>)> {
        self.manifest.jobs().zip(&self.runs).filter_map(|(job, run)| Some((job, (*run)?)))
    }

    pub fn is_whole(&self) -> bool {
        self.runs.iter().all(Option::is_some)
    }

    pub fn progress(&self) -> String {
        format!("{} of {} jobs are done", self.finished().count(), self.runs.len())
    }

    /// Whether the clock plays a part in any algorithm's results.
    pub fn is_timed(&self) -> bool {
        !self.algorithms().all(|algorithm| self.manifest.is_repeatable(algorithm))
    }

    /// Whether each job on the paper's model keeps to one K.
    pub fn is_fixed(&self) -> bool {
        !self.manifest.protocol_of(0).is_descent()
    }

    /// The finished seeds of one algorithm on one instance.
    pub fn runs(
        &self,
        algorithm: usize,
        instance: usize,
    ) -> impl Iterator<Item = JobResult<'a>> + Clone {
        self.seeds(algorithm, instance).iter().flatten().copied()
    }

    fn run(&self, algorithm: usize, instance: usize, seed: usize) -> Option<JobResult<'a>> {
        self.seeds(algorithm, instance)[seed]
    }

    fn seeds(&self, algorithm: usize, instance: usize) -> &[Option<JobResult<'a>>] {
        let seeds = self.manifest.seeds.len();
        let first = (algorithm * self.manifest.instances.len() + instance) * seeds;
        &self.runs[first..][..seeds]
    }

    pub fn has_all_seeds(&self, algorithm: usize, instance: usize) -> bool {
        self.runs(algorithm, instance).count() == self.manifest.seeds.len()
    }

    /// Some instances, without those that are copies of an earlier one among them.
    pub fn distinct(&self, instances: impl IntoIterator<Item = usize>) -> Vec<usize> {
        without_copies(instances, |&i| &self.manifest.instances[i].sha256)
    }

    /// The instances that every algorithm has finished.
    pub fn finished_instances(&self) -> Vec<usize> {
        self.instances().filter(|&i| self.algorithms().all(|a| self.has_all_seeds(a, i))).collect()
    }
}
