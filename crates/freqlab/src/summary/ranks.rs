//! All algorithms at once, over the instances that every one has finished.

use std::cmp::Ordering;

use super::statistics::{critical_difference, friedman, mean};
use super::{Effort, Efforts, JobResult, Results, Scale, compare_figures};
use crate::journal::Record;

/// The ranks of some jobs on one instance, where 1 is best and ties share their mean rank.
///
/// The first rank is by quality: valid plans by their value, and the rest by their conflicts. In the
/// second, equal plans go by the evaluations that the whole job took to find them.
pub fn rank_jobs(records: &[&Record]) -> Vec<[f64; 2]> {
    let merit = |record: &&Record| {
        let run = JobResult::new(record);
        let to_best = run.progress().last().map(|point| point.0 as f64);
        let conflicts = run.conflicts().map(|conflicts| conflicts as f64);
        [Some(run.value().unwrap_or(f64::INFINITY)), conflicts, to_best]
    };
    let merits: Vec<[Option<f64>; 3]> = records.iter().map(merit).collect();
    let rank = |own: &[Option<f64>]| {
        let count =
            |side| merits.iter().filter(|other| compare_figures(*other, own) == side).count();
        count(Ordering::Less) as f64 + (count(Ordering::Equal) + 1) as f64 / 2.0
    };
    merits.iter().map(|own| [rank(&own[..2]), rank(own)]).collect()
}

/// Mean ranks over the instances, as Demšar (2006) recommends.
pub struct Ranks {
    /// Each algorithm's mean rank by quality, where 1 is best.
    pub means: Vec<f64>,
    pub instances: usize,
    pub friedman_p: f64,
    pub critical_difference: f64,
}

impl Ranks {
    /// `None` without two algorithms, two instances and some difference.
    pub fn new(results: &Results<'_>) -> Option<Self> {
        let all: Vec<usize> = results.algorithms().collect();
        let row = |i: usize| {
            let scale = results.goal(i).scale;
            let mut qualities = results.mean_qualities(&all, i, scale);
            // No gap is good enough to make up for a seed without a valid plan.
            if scale == Scale::Gap {
                let penalty = qualities.iter().copied().fold(0.0, f64::max) + 1.0;
                for (a, quality) in qualities.iter_mut().enumerate() {
                    *quality += penalty * results.entry(a, i).unsolved as f64;
                }
            }
            qualities
        };
        let instances = results.distinct(results.finished_instances());
        let rows: Vec<Vec<f64>> = instances.into_iter().map(row).collect();
        if all.len() < 2 || rows.len() < 2 {
            return None;
        }
        let (means, friedman_p) = friedman(&rows)?;
        Some(Self {
            means,
            instances: rows.len(),
            friedman_p,
            critical_difference: critical_difference(all.len(), rows.len()),
        })
    }
}

/// Each algorithm's means over the seeds and some finished instances.
pub struct Standings {
    /// What the qualities are: `excess`, `frequencies` or `gap`.
    pub figure: &'static str,
    pub instances: usize,
    pub qualities: Vec<f64>,
    /// Each algorithm's jobs with no valid plan.
    pub unsolved: Vec<usize>,
    /// The mean of each job's fewest conflicts.
    pub conflicts: Vec<Option<f64>>,
    pub efforts: Option<Efforts>,
}

impl Standings {
    /// `None` without an instance.
    pub fn new(results: &Results<'_>, instances: &[usize]) -> Option<Self> {
        let instances = &results.distinct(instances.iter().copied());
        instances.first()?;
        let all: Vec<usize> = results.algorithms().collect();
        let scale = results.scale(results.instances());
        let optima: Option<Vec<f64>> = results.goals().map(|goal| goal.best).collect();
        let (figure, optima) = match (scale, optima) {
            (Scale::Gap, _) => ("gap", None),
            (Scale::Frequencies, None) => ("frequencies", None),
            (Scale::Frequencies, optima) => ("excess", optima),
        };
        let mut qualities = vec![vec![]; all.len()];
        for &i in instances {
            let optimum = optima.as_ref().map_or(0.0, |optima| optima[i]);
            for (list, quality) in qualities.iter_mut().zip(results.mean_qualities(&all, i, scale))
            {
                list.push(quality - optimum);
            }
        }
        let runs = |a: usize| instances.iter().flat_map(move |&i| results.runs(a, i));
        let unsolved = |a| runs(a).filter(|run| run.value().is_none()).count();
        let conflicts = |a| {
            let total: Option<usize> = runs(a).map(JobResult::conflicts).sum();
            Some(total? as f64 / runs(a).count() as f64)
        };
        Some(Self {
            figure,
            instances: instances.len(),
            qualities: qualities.iter().map(|list| mean(list)).collect(),
            unsolved: results.algorithms().map(unsolved).collect(),
            conflicts: results.algorithms().map(conflicts).collect(),
            efforts: Efforts::new(results, instances),
        })
    }

    /// The expected effort of one success, if every algorithm solved some instance.
    pub fn effort(&self, algorithm: usize, effort: Effort) -> Option<f64> {
        self.efforts.as_ref()?.means[algorithm][effort as usize]
    }

    /// The algorithms, best first: by unsolved jobs, then quality, conflicts and evaluations.
    pub fn order(&self) -> Vec<usize> {
        let merit = |a: usize| {
            // Equal means may differ in their last digits, having been summed in another order.
            let quality = (self.qualities[a] * 1e9).round();
            let evaluations = self.effort(a, Effort::Evaluations);
            [Some(self.unsolved[a] as f64), Some(quality), self.conflicts[a], evaluations]
        };
        let merits: Vec<_> = (0..self.qualities.len()).map(merit).collect();
        let beaten_by = |&a: &usize| {
            merits.iter().filter(|other| compare_figures(*other, &merits[a]).is_lt()).count()
        };
        let mut order: Vec<usize> = (0..merits.len()).collect();
        order.sort_by_cached_key(beaten_by);
        order
    }
}
