//! Success and cost at one K, with failed tries counted.

use std::collections::BTreeMap;

use super::{Results, statistics};
use crate::journal::Try;

#[derive(Clone, Copy)]
pub enum Cost {
    Evaluations,
    Checks,
    CpuSeconds,
}

impl Cost {
    pub const ALL: [Self; 3] = [Self::Evaluations, Self::Checks, Self::CpuSeconds];

    fn of(self, attempt: &Try) -> Option<f64> {
        match self {
            Self::Evaluations => attempt.evaluations.map(|n| n as f64),
            Self::Checks => attempt.checks.map(|n| n as f64),
            Self::CpuSeconds => attempt.cpu_seconds,
        }
    }
}

/// One algorithm's tries at one K of one instance, over all seeds.
#[derive(Default)]
pub struct AtK<'a> {
    pub tries: Vec<&'a Try>,
    /// The seeds that got as far as this K.
    pub seeds: usize,
}

impl AtK<'_> {
    pub fn successes(&self) -> usize {
        self.tries.iter().filter(|attempt| attempt.solved()).count()
    }

    pub fn rate(&self) -> f64 {
        self.successes() as f64 / self.tries.len() as f64
    }

    pub fn total(&self, cost: Cost) -> Option<f64> {
        self.tries.iter().map(|attempt| cost.of(attempt)).sum()
    }

    /// The expected cost of restarting until a try succeeds. `None` without a success.
    pub fn expected(&self, cost: Cost) -> Option<f64> {
        Some(self.total(cost)? / self.successes() as f64).filter(|_| self.successes() > 0)
    }
}

impl<'a> Results<'a> {
    pub fn by_k(&self, algorithm: usize, instance: usize) -> BTreeMap<usize, AtK<'a>> {
        let mut by_k: BTreeMap<usize, AtK<'a>> = BTreeMap::new();
        for tries in
            self.runs(algorithm, instance).flat_map(|run| run.tries.chunk_by(|a, b| a.k == b.k))
        {
            let at_k = by_k.entry(tries[0].k).or_default();
            at_k.tries.extend(tries);
            at_k.seeds += 1;
        }
        by_k
    }

    /// The K to compare some algorithms' speed at, and their tries there: the lowest that every
    /// finished seed of each tried, and that the most of them solved.
    pub fn at_common_k(
        &self,
        algorithms: &[usize],
        instance: usize,
    ) -> Option<(usize, Vec<AtK<'a>>)> {
        self.at_k_solved_by(algorithms.len(), algorithms, instance)
    }

    /// The same, where it is enough that so many of them solved it.
    pub fn at_k_solved_by(
        &self,
        enough: usize,
        algorithms: &[usize],
        instance: usize,
    ) -> Option<(usize, Vec<AtK<'a>>)> {
        let mut all: Vec<_> = algorithms.iter().map(|&a| self.by_k(a, instance)).collect();
        let seeds: Vec<_> = algorithms.iter().map(|&a| self.runs(a, instance).count()).collect();
        let shared = |k: &&usize| {
            all.iter().zip(&seeds).all(|(by_k, &n)| by_k.get(k).is_some_and(|at| at.seeds == n))
        };
        let solved = |k: &usize| all.iter().filter(|by_k| by_k[k].successes() > 0).count();
        let k =
            *all.first()?.keys().filter(shared).min_by_key(|k| enough.saturating_sub(solved(k)))?;
        Some((k, all.iter_mut().filter_map(|by_k| by_k.remove(&k)).collect()))
    }

    /// The instances that all of some algorithms solved at a common K, and for each algorithm the
    /// geometric mean over those of each [`Cost`] of a success.
    pub fn costs(&self, algorithms: &[usize]) -> (usize, Vec<[Option<f64>; 3]>) {
        let common = self.instances().filter_map(|instance| self.at_common_k(algorithms, instance));
        let solved: Vec<_> = common
            .map(|(_, all)| all)
            .filter(|all| all.iter().all(|at| at.successes() > 0))
            .collect();
        let mean = |a: usize, cost| {
            let logs: Option<Vec<f64>> =
                solved.iter().map(|all| Some(all[a].expected(cost)?.ln())).collect();
            logs.filter(|logs| !logs.is_empty()).map(|logs| statistics::mean(&logs).exp())
        };
        (solved.len(), (0..algorithms.len()).map(|a| Cost::ALL.map(|cost| mean(a, cost))).collect())
    }
}
