//! Our table beside a published one.

use std::cmp::Ordering;

use super::Results;
use crate::spec::{Published, recipe_of};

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

/// A published entry among our jobs on every draw of its instance's recipe.
pub struct Spread<'a> {
    pub published: &'a Published,
    pub algorithm: usize,
    pub draws: usize,
    /// The excess of each job with a valid plan, from the lowest.
    pub excesses: Vec<i64>,
    pub unsolved: usize,
}

impl Spread<'_> {
    /// How many of our jobs have a lower, equal or higher excess. An unsolved job's is higher.
    pub fn count(&self, side: Ordering) -> usize {
        let solved =
            self.excesses.iter().filter(|ours| self.published.excess.cmp(ours) == side.reverse());
        solved.count() + if side == Ordering::Greater { self.unsolved } else { 0 }
    }

    /// Where the published excess lies: `Less` is below all of ours, and `Equal` inside our range.
    pub fn position(&self) -> Ordering {
        let jobs = self.excesses.len() + self.unsolved;
        let all = [Ordering::Less, Ordering::Greater].into_iter().find(|&s| self.count(s) == jobs);
        all.map_or(Ordering::Equal, Ordering::reverse)
    }
}

impl<'a> Results<'a> {
    /// The published entries that have finished jobs, in the order of the table.
    pub fn spreads(&self) -> Vec<Spread<'a>> {
        let manifest = self.manifest;
        let recipes: Vec<String> = manifest.instances.iter().map(|i| recipe_of(&i.name)).collect();
        let spread = |published: &'a Published| {
            let labelled = |&a: &usize| manifest.algorithms[a].label == published.algorithm;
            let algorithm = self.algorithms().find(labelled)?;
            let is_draw = |&i: &usize| {
                [&recipes[i], &manifest.instances[i].name].contains(&&published.instance)
                    && self.goal(i).excess(0.0).is_some()
                    && self.has_all_seeds(algorithm, i)
            };
            let draws = self.distinct(self.instances().filter(is_draw));
            let mut excesses = vec![];
            for &i in &draws {
                let runs = self.runs(algorithm, i);
                excesses.extend(runs.filter_map(|run| self.goal(i).excess(run.value()?)));
            }
            excesses.sort_unstable();
            let unsolved = draws.len() * manifest.seeds.len() - excesses.len();
            let spread = Spread { published, algorithm, draws: draws.len(), excesses, unsolved };
            Some((*draws.first()?, spread))
        };
        let mut spreads: Vec<_> = manifest.published.iter().filter_map(spread).collect();
        spreads.sort_by_key(|(instance, spread)| (*instance, spread.algorithm));
        spreads.into_iter().map(|(_, spread)| spread).collect()
    }

    /// The published entry for an entry, beside ours, if the reference has it.
    pub fn comparison(&self, algorithm: usize, instance: usize) -> Option<Comparison<'a>> {
        let label = &self.manifest.algorithms[algorithm].label;
        let name = &self.manifest.instances[instance].name;
        let published = self
            .manifest
            .published
            .iter()
            .find(|p| p.algorithm == *label && p.instance == *name)?;
        let entry = self.entry(algorithm, instance);
        Some(Comparison {
            published,
            excess: entry.value.and_then(|value| self.goal(instance).excess(value)),
            evaluations: entry.evaluations,
        })
    }

    /// The comparisons for the entries whose seeds are all done.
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
