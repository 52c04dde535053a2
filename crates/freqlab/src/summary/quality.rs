//! How good an algorithm's plans are on an instance, and how that compares between algorithms.

use super::statistics::{mean, median};
use super::{Effort, JobResult, Results};

/// How values on different instances are made comparable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// As they are: one frequency means the same on every instance.
    Frequencies,
    /// As a share of the best value, since objectives differ by orders of magnitude.
    Gap,
}

/// What the jobs on an instance minimise.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub name: &'a str,
    pub scale: Scale,
    /// The stated optimum, or the best known value.
    pub best: Option<f64>,
}

impl Goal<'_> {
    /// Frequencies less the stated optimum.
    pub fn excess(self, value: f64) -> Option<i64> {
        self.best.filter(|_| self.scale == Scale::Frequencies).map(|best| (value - best) as i64)
    }

    /// How far a value is above the best known, as a share of that, unless that is 0.
    pub fn gap(self, value: f64) -> Option<f64> {
        let best = self.best.filter(|_| self.scale == Scale::Gap)?;
        if value == best { Some(0.0) } else { (best > 0.0).then(|| (value - best) / best) }
    }
}

/// What a table's entry shows for one algorithm on one instance.
#[derive(Clone, Copy)]
pub struct Medians {
    /// The upper median over the finished seeds. `None` if that seed is unsolved.
    pub value: Option<f64>,
    /// The median over the seeds that reached that value.
    pub evaluations: Option<u64>,
    /// Whether one of those seeds proved it optimal.
    pub optimal: bool,
    /// Without a value: the upper median of the seeds' fewest conflicts.
    /// `None` if some seed ended with no plan at all.
    pub conflicts: Option<usize>,
    pub finished: usize,
    pub unsolved: usize,
}

impl<'a> Results<'a> {
    pub fn goal(&self, instance: usize) -> Goal<'a> {
        let instance = &self.manifest.instances[instance];
        match &instance.objective {
            Some(objective) => Goal {
                name: what_is_counted(objective),
                scale: Scale::Gap,
                best: instance.best_known,
            },
            None => Goal {
                name: "frequencies",
                scale: Scale::Frequencies,
                best: instance.optimum.map(|optimum| optimum as f64),
            },
        }
    }

    pub fn goals(&self) -> impl Iterator<Item = Goal<'a>> {
        self.instances().map(|instance| self.goal(instance))
    }

    /// The scale that suits all of some instances.
    pub fn scale(&self, instances: impl IntoIterator<Item = usize>) -> Scale {
        let any_gap = instances.into_iter().any(|i| self.goal(i).scale == Scale::Gap);
        if any_gap { Scale::Gap } else { Scale::Frequencies }
    }

    /// The seed with the upper median value. Seeds with no valid plan come last.
    pub fn median_run(&self, algorithm: usize, instance: usize) -> Option<JobResult<'a>> {
        let order = |run: &JobResult<'_>| run.value().unwrap_or(f64::INFINITY);
        let mut runs: Vec<JobResult<'a>> = self.runs(algorithm, instance).collect();
        runs.sort_by(|a, b| order(a).total_cmp(&order(b)));
        runs.get(runs.len() / 2).copied()
    }

    pub fn entry(&self, algorithm: usize, instance: usize) -> Medians {
        let runs = || self.runs(algorithm, instance);
        let value = self.median_run(algorithm, instance).and_then(JobResult::value);
        let typical = || runs().filter(|run| run.value() == value);
        let evaluations = typical().filter_map(|run| run.effort_to_best(Effort::Evaluations));
        let conflicts: Option<Vec<usize>> = runs().map(JobResult::conflicts).collect();
        let mut conflicts = conflicts.unwrap_or_default();
        conflicts.sort_unstable();
        Medians {
            value,
            conflicts: conflicts.get(conflicts.len() / 2).copied().filter(|_| value.is_none()),
            evaluations: median(evaluations.collect()).map(|median| median.round() as u64),
            optimal: typical().any(JobResult::is_optimal),
            finished: runs().count(),
            unsolved: runs().filter(|run| run.value().is_none()).count(),
        }
    }

    /// Each of some algorithms' mean quality over its seeds. Lower is better.
    ///
    /// A gap is taken from the best value that is known or that one of these algorithms reached.
    /// Where that is 0, it is a share of the worst value that they reached. A job with no valid
    /// plan counts as one frequency more than it had, or as the worst gap plus 1.
    pub fn mean_qualities(&self, algorithms: &[usize], instance: usize, scale: Scale) -> Vec<f64> {
        let values = || {
            algorithms.iter().flat_map(|&a| self.runs(a, instance)).filter_map(|run| run.value())
        };
        let best = values().chain(self.goal(instance).best).reduce(f64::min).unwrap_or(0.0);
        let worst = values().fold(best, f64::max);
        let unit = [best, worst].into_iter().find(|&value| value > 0.0).unwrap_or(1.0);
        let gap = |value: f64| (value - best) / unit;
        let quality = |run: JobResult<'_>| match scale {
            Scale::Frequencies => run.least_value().unwrap_or(worst + 1.0),
            Scale::Gap => run.value().map_or(gap(worst) + 1.0, gap),
        };
        let over_seeds =
            |&a: &usize| mean(&self.runs(a, instance).map(quality).collect::<Vec<_>>());
        algorithms.iter().map(over_seeds).collect()
    }
}

/// What an objective minimises, where its name does not say.
fn what_is_counted(objective: &str) -> &str {
    match objective {
        "traffic" => "unserved carriers",
        "distinct" => "distinct channels",
        "highest" => "highest channel",
        other => other,
    }
}
