//! What a watcher is shown of a population after each generation, on either model.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// A population after a generation of [`Ga`](super::Ga) or [`Memetic`](super::Memetic).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Generation {
    /// The generations so far in this try. The genetic algorithm shows its first population as 0.
    pub number: u64,
    /// The evaluations so far in this try.
    pub evaluations: u64,
    /// The best individual of this generation, which may be worse than an earlier one.
    pub best: Fitness,
    /// The mean of its individuals.
    pub mean: Fitness,
    /// The mean share of genes in which two individuals differ: 0 if all are the same.
    ///
    /// On a colouring, the memetic algorithm first matches their colours, whose names mean nothing.
    pub diversity: f64,
}

/// How good an individual is. Fewer conflicts are better, and then a lower value.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct Fitness {
    /// Its conflicts, or on the general model its faults.
    pub conflicts: f64,
    /// The objective's value, on the general model.
    pub value: Option<f64>,
}

impl Fitness {
    pub(crate) fn of_conflicts(conflicts: usize) -> Self {
        Self { conflicts: conflicts as f64, value: None }
    }
}

#[derive(Clone, Copy)]
pub struct Watcher<'a>(pub &'a (dyn Fn(&Generation) + Sync));

impl Watcher<'_> {
    /// Shows a population, unless it is empty.
    pub fn show(self, number: u64, evaluations: u64, population: &[Fitness], diversity: f64) {
        let better = |a: Fitness, b: Fitness| if b < a { b } else { a };
        let Some(best) = population.iter().copied().reduce(better) else { return };
        let size = population.len() as f64;
        let conflicts = population.iter().map(|one| one.conflicts).sum::<f64>() / size;
        let total: Option<f64> = population.iter().map(|one| one.value).sum();
        let mean = Fitness { conflicts, value: total.map(|total| total / size) };
        self.0(&Generation { number, evaluations, best, mean, diversity });
    }
}

// Released programs pass tasks to `catch_unwind`.
impl UnwindSafe for Watcher<'_> {}
impl RefUnwindSafe for Watcher<'_> {}

impl fmt::Debug for Watcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Watcher")
    }
}

/// The mean share of genes in which two of these plans differ.
pub fn diversity<T: Copy + Ord>(plans: &[impl AsRef<[T]>]) -> f64 {
    let pairs = |n: usize| n * n.saturating_sub(1) / 2;
    let genes = plans.first().map_or(0, |plan| plan.as_ref().len());
    let mut differing = 0;
    let mut held = vec![];
    for gene in 0..genes {
        held.clear();
        held.extend(plans.iter().map(|plan| plan.as_ref()[gene]));
        held.sort_unstable();
        let alike: usize = held.chunk_by(T::eq).map(|same| pairs(same.len())).sum();
        differing += pairs(plans.len()) - alike;
    }
    differing as f64 / (genes * pairs(plans.len())).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn diversity_is_the_mean_share_of_genes_that_differ() {
        // The three pairs differ in 1, 2 and 1 of their 4 genes.
        assert_eq!(diversity(&[[1, 1, 5, 5], [1, 2, 5, 5], [2, 2, 5, 5]]), 4.0 / 12.0);
        assert_eq!(diversity(&[[1, 2], [2, 1]]), 1.0);
        assert_eq!(diversity(&[[1, 2]]), 0.0);
    }

    #[test]
    fn the_best_has_the_fewest_conflicts_and_then_the_lowest_value() {
        let fitness = |conflicts, value| Fitness { conflicts, value: Some(value) };
        let seen = std::sync::OnceLock::new();
        let population = [fitness(3.0, 0.0), fitness(0.0, 7.0), fitness(0.0, 5.0)];
        Watcher(&|generation| _ = seen.set(*generation)).show(1, 2, &population, 0.5);
        assert_eq!(seen.get().unwrap().best, fitness(0.0, 5.0));
        assert_eq!(seen.get().unwrap().mean, fitness(1.0, 4.0));
    }
}
