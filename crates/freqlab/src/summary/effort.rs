//! Success and effort at one level of quality, with failed tries counted.

use std::collections::BTreeMap;

use super::statistics::{ALPHA, mean};
use super::{Effort, JobResult, Results, Scale};

/// What a try has to reach to count as a success.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// A valid plan within this many frequencies.
    K(usize),
    /// A valid plan with this value of the objective, or a lower one.
    Value(f64),
}

/// One try at a level, and each [`Effort`] that it had spent when it succeeded or ended.
struct Trial {
    /// The index of its seed, among those of the [`Tally`].
    seed: usize,
    iterations: Option<u64>,
    conflicts: Option<usize>,
    solved: bool,
    spent: [Option<f64>; 3],
}

impl Trial {
    fn evaluations(&self) -> Option<f64> {
        self.spent[Effort::Evaluations as usize]
    }
}

/// What restarting after so many evaluations would have cost.
pub struct Cutoff {
    pub evaluations: f64,
    /// The same cutoff in iterations, at the tries' mean pace.
    pub iterations: Option<f64>,
    pub successes: usize,
    pub expected: f64,
}

/// One algorithm's tries at one level of one instance, over all seeds.
#[derive(Default)]
pub struct Tally {
    trials: Vec<Trial>,
    /// The seeds that got as far as this level.
    seeds: usize,
}

impl Tally {
    pub fn tries(&self) -> usize {
        self.trials.len()
    }

    pub fn successes(&self) -> usize {
        self.trials.iter().filter(|trial| trial.solved).count()
    }

    pub fn rate(&self) -> f64 {
        self.successes() as f64 / self.tries() as f64
    }

    /// The evaluations of each success.
    pub fn run_lengths(&self) -> impl Iterator<Item = f64> {
        let solved = self.trials.iter().filter(|trial| trial.solved);
        solved.filter_map(Trial::evaluations)
    }

    /// The mean of the conflicts that the tries ended with.
    pub fn mean_conflicts(&self) -> Option<f64> {
        let total: Option<usize> = self.trials.iter().map(|trial| trial.conflicts).sum();
        Some(total? as f64 / self.tries() as f64)
    }

    /// The mean evaluations of the tries that failed.
    pub fn mean_failure(&self) -> Option<f64> {
        let failed = self.trials.iter().filter(|trial| !trial.solved);
        let spent: Vec<f64> = failed.filter_map(Trial::evaluations).collect();
        (!spent.is_empty()).then(|| mean(&spent))
    }

    /// The expected evaluations if each try had been given up at a cutoff, for cutoffs from the
    /// shortest success to the longest try.
    pub fn cutoffs(&self) -> Vec<Cutoff> {
        const STEP: f64 = 1.25;
        let lengths = || self.trials.iter().filter_map(Trial::evaluations);
        let Some(shortest) = self.run_lengths().reduce(f64::min) else { return vec![] };
        let longest = lengths().fold(shortest, f64::max);
        let iterations: Option<u64> = self.trials.iter().map(|trial| trial.iterations).sum();
        let pace = iterations.map(|total| total as f64 / lengths().sum::<f64>().max(1.0));
        let at = |evaluations: f64| {
            let successes = self.run_lengths().filter(|&length| length <= evaluations).count();
            let spent: f64 = lengths().map(|length| length.min(evaluations)).sum();
            let iterations = pace.map(|pace| (pace * evaluations).round());
            Cutoff { evaluations, iterations, successes, expected: spent / successes as f64 }
        };
        let rising = std::iter::successors(Some(shortest), |c| Some((c * STEP).floor() + 1.0));
        rising.take_while(|&cutoff| cutoff < longest).chain([longest]).map(at).collect()
    }

    /// Each seed's deviation from the success rate. They sum to 0, and give the rate's variance.
    pub(super) fn rate_deviations(&self) -> Vec<f64> {
        let rate = self.rate();
        let tries_per_seed = self.tries() as f64 / self.seeds as f64;
        self.by_seed(|trial| (f64::from(trial.solved) - rate) / tries_per_seed)
    }

    /// The same for the logarithm of the expected effort, by the delta method.
    pub(super) fn effort_deviations(&self, effort: Effort) -> Vec<f64> {
        let shares = |parts: Vec<f64>| {
            let mean = mean(&parts);
            parts.into_iter().map(move |part| if mean > 0.0 { part / mean } else { 1.0 })
        };
        let spent = shares(self.by_seed(|trial| trial.spent[effort as usize].unwrap_or(0.0)));
        let successes = shares(self.by_seed(|trial| trial.solved.into()));
        spent.zip(successes).map(|(spent, successes)| spent - successes).collect()
    }

    fn by_seed(&self, figure: impl Fn(&Trial) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.seeds];
        for trial in &self.trials {
            sums[trial.seed] += figure(trial);
        }
        sums
    }

    pub(super) fn total(&self, effort: Effort) -> Option<f64> {
        self.trials.iter().map(|trial| trial.spent[effort as usize]).sum()
    }

    /// The expected effort of restarting until a try succeeds. `None` without a success.
    pub fn expected(&self, effort: Effort) -> Option<f64> {
        Some(self.total(effort)? / self.successes() as f64).filter(|_| self.successes() > 0)
    }

    /// The expected effort or, without a success, a lower confidence bound on it: that of the
    /// failures before a first success, at the highest rate that so many failures leave plausible.
    pub fn least_expected(&self, effort: Effort) -> Option<f64> {
        let tries = self.tries() as f64;
        let failure_rate = ALPHA.powf(1.0 / tries);
        let failures = failure_rate / (1.0 - failure_rate);
        self.expected(effort).or(Some(self.total(effort)? / tries * failures))
    }
}

/// The expected effort of every algorithm, at levels that they all reached.
pub struct Efforts {
    /// Each instance that counts, with its level.
    pub levels: Vec<(usize, Level)>,
    /// For each algorithm and [`Effort`], the geometric mean over those instances.
    pub means: Vec<[Option<f64>; 3]>,
}

impl Efforts {
    /// `None` if there is no instance that every algorithm solved at one level.
    pub fn new(results: &Results<'_>, instances: &[usize]) -> Option<Self> {
        let all: Vec<usize> = results.algorithms().collect();
        let mut levels = vec![];
        let mut solved = vec![];
        for &instance in instances {
            if let Some((level, tallies)) = results.at_common_level(&all, instance)
                && tallies.iter().all(|tally| tally.successes() > 0)
            {
                levels.push((instance, level));
                solved.push(tallies);
            }
        }
        let geometric_mean = |a: usize, effort| {
            let logs: Option<Vec<f64>> =
                solved.iter().map(|tallies| Some(tallies[a].expected(effort)?.ln())).collect();
            logs.map(|logs| mean(&logs).exp())
        };
        let means = all.iter().map(|&a| Effort::ALL.map(|effort| geometric_mean(a, effort)));
        (!levels.is_empty()).then(|| Self { levels, means: means.collect() })
    }
}

impl Results<'_> {
    pub fn by_k(&self, algorithm: usize, instance: usize) -> BTreeMap<usize, Tally> {
        let mut by_k: BTreeMap<usize, Tally> = BTreeMap::new();
        let runs = self.runs(algorithm, instance);
        for tries in runs.flat_map(|run| run.tries().chunk_by(|a, b| a.k == b.k)) {
            let tally = by_k.entry(tries[0].k).or_default();
            let seed = tally.seeds;
            tally.seeds += 1;
            tally.trials.extend(tries.iter().map(|attempt| Trial {
                seed,
                iterations: attempt.iterations,
                conflicts: attempt.conflicts,
                solved: attempt.solved(),
                spent: Effort::ALL.map(|effort| effort.of(attempt)),
            }));
        }
        by_k
    }

    /// The level to compare some algorithms' effort at, and their tries there: the hardest that
    /// the most of them reached.
    pub fn at_common_level(
        &self,
        algorithms: &[usize],
        instance: usize,
    ) -> Option<(Level, Vec<Tally>)> {
        match self.goal(instance).scale {
            Scale::Frequencies => self.at_k_solved_by(algorithms.len(), algorithms, instance),
            Scale::Gap => self.at_common_value(algorithms, instance),
        }
    }

    /// Of the K that every finished seed tried, the lowest that enough of the algorithms solved,
    /// or else that the most did.
    pub fn at_k_solved_by(
        &self,
        enough: usize,
        algorithms: &[usize],
        instance: usize,
    ) -> Option<(Level, Vec<Tally>)> {
        let mut all: Vec<_> = algorithms.iter().map(|&a| self.by_k(a, instance)).collect();
        let seeds: Vec<_> = algorithms.iter().map(|&a| self.runs(a, instance).count()).collect();
        let shared = |k: &&usize| {
            all.iter().zip(&seeds).all(|(by_k, &n)| by_k.get(k).is_some_and(|at| at.seeds == n))
        };
        let solved = |k: &usize| all.iter().filter(|by_k| by_k[k].successes() > 0).count();
        let k =
            *all.first()?.keys().filter(shared).min_by_key(|k| enough.saturating_sub(solved(k)))?;
        Some((Level::K(k), all.iter_mut().filter_map(|by_k| by_k.remove(&k)).collect()))
    }

    /// The worst of the algorithms' best values. Each seed is one try at it.
    fn at_common_value(
        &self,
        algorithms: &[usize],
        instance: usize,
    ) -> Option<(Level, Vec<Tally>)> {
        let best =
            |&a: &usize| self.runs(a, instance).filter_map(JobResult::value).reduce(f64::min);
        let level = algorithms.iter().filter_map(best).reduce(f64::max)?;
        let trial = |(seed, run): (usize, JobResult<'_>)| {
            let solved = run.value().is_some_and(|value| value <= level);
            let spent = |effort| {
                if solved { run.effort_to_reach(level, effort) } else { run.total(effort) }
            };
            Trial { seed, iterations: None, conflicts: None, solved, spent: Effort::ALL.map(spent) }
        };
        let tally = |&a: &usize| {
            let trials: Vec<Trial> = self.runs(a, instance).enumerate().map(trial).collect();
            (!trials.is_empty()).then_some(Tally { seeds: trials.len(), trials })
        };
        Some((Level::Value(level), algorithms.iter().map(tally).collect::<Option<_>>()?))
    }
}
