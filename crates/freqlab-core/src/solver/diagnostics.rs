//! Counts of what each operator does, by stage of a search.

use std::sync::{Mutex, PoisonError};

use super::Fitness;

/// Collects what the operators of [`Ga`](super::Ga), [`Memetic`](super::Memetic) and the planner
/// `Auto` do. Give it to any number of tasks: it changes none of their results.
#[derive(Debug, Default)]
pub struct Diagnostics(Mutex<Vec<OperatorCount>>);

/// What one operator did in one stage, over all tries.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct OperatorCount {
    /// `crossover`, `mutation`, `local-search`, or `offspring` for all three together.
    pub operator: &'static str,
    /// Stage s has the generations that begin after 2^(s − 1) evaluations of a try, and before 2^s.
    pub stage: u32,
    /// The plans that it made.
    pub applications: u64,
    /// Those that were better than the best plan that they were made from.
    pub better: u64,
    /// Those that were worse than it.
    pub worse: u64,
    /// The evaluations that they took.
    pub evaluations: u64,
    /// By how much the better ones were better, in all: in the objective's value if that is a sum of
    /// costs, and otherwise in conflicts.
    pub gain: f64,
    /// The share of genes in which two members differed when the stage began, by a sample of pairs.
    pub diversity: f64,
}

impl Diagnostics {
    /// The counts of all searches that have ended, by stage and operator.
    pub fn counts(&self) -> Vec<OperatorCount> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn add(&self, new: OperatorCount) {
        let mut counts = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = |count: &OperatorCount| (count.stage, count.operator);
        match counts.binary_search_by_key(&key(&new), key) {
            Err(at) => counts.insert(at, new),
            Ok(at) => {
                let old = &mut counts[at];
                old.applications += new.applications;
                old.better += new.better;
                old.worse += new.worse;
                old.evaluations += new.evaluations;
                old.gain += new.gain;
                let share = new.applications as f64 / old.applications as f64;
                old.diversity += share * (new.diversity - old.diversity);
            }
        }
    }
}

/// The pairs of members that measure diversity.
pub const SAMPLED_PAIRS: usize = 4;

#[derive(Clone, Copy)]
pub enum Operator {
    Crossover,
    Mutation,
    LocalSearch,
    Offspring,
}

const NAMES: [&str; 4] = ["crossover", "mutation", "local-search", "offspring"];

/// One search's counts for its present stage. It hands them on when the stage or the search ends.
pub struct Tally<'a> {
    diagnostics: &'a Diagnostics,
    stage: Option<u32>,
    diversity: f64,
    counts: [OperatorCount; 4],
}

impl<'a> Tally<'a> {
    pub fn new(diagnostics: &'a Diagnostics) -> Self {
        Self { diagnostics, stage: None, diversity: 0.0, counts: Default::default() }
    }

    /// `distance` gives the share of genes in which two members differ, by their places.
    #[inline]
    pub fn begin_generation(
        &mut self,
        evaluations: u64,
        members: usize,
        distance: impl Fn(usize, usize) -> f64,
    ) {
        let stage = Some(u64::BITS - evaluations.leading_zeros());
        if stage != self.stage {
            self.end_stage();
            self.stage = stage;
            let pairs = (members / 2).min(SAMPLED_PAIRS);
            let total = (0..pairs).fold(0.0, |sum, pair| sum + distance(pair, members - 1 - pair));
            self.diversity = total / pairs.max(1) as f64;
        }
    }

    /// Counts plans that an operator made, whether or not they are compared.
    #[inline]
    pub fn apply(&mut self, operator: Operator, applications: usize, evaluations: u64) {
        self.counts[operator as usize].applications += applications as u64;
        self.counts[operator as usize].evaluations += evaluations;
    }

    /// Compares one of those plans with the best that it was made from.
    #[inline]
    pub fn compare(&mut self, operator: Operator, made: Fitness, from: Fitness) {
        let count = &mut self.counts[operator as usize];
        count.better += u64::from(made < from);
        count.worse += u64::from(made > from);
        count.gain += match made.value.zip(from.value) {
            Some((made_value, from_value)) if made.conflicts == from.conflicts => {
                (from_value - made_value).max(0.0)
            }
            Some(_) => 0.0,
            None => (from.conflicts - made.conflicts).max(0.0),
        };
    }

    #[cold]
    fn end_stage(&mut self) {
        for (count, operator) in std::mem::take(&mut self.counts).into_iter().zip(NAMES) {
            if let Some(stage) = self.stage.filter(|_| count.applications > 0) {
                let diversity = self.diversity;
                self.diagnostics.add(OperatorCount { operator, stage, diversity, ..count });
            }
        }
    }
}

impl Drop for Tally<'_> {
    fn drop(&mut self) {
        self.end_stage();
    }
}
