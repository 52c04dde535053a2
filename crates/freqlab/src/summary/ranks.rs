//! All algorithms at once: mean ranks over the instances, as Demšar (2006) recommends.

use super::Results;
use super::statistics::{critical_difference, friedman};

pub struct Ranks {
    /// Each algorithm's mean rank by frequencies, where 1 is best.
    pub means: Vec<f64>,
    pub instances: usize,
    pub friedman_p: f64,
    pub critical_difference: f64,
}

impl Ranks {
    /// Over the instances that every algorithm has finished, if there are two of each.
    pub fn new(results: &Results<'_>) -> Option<Self> {
        let rows: Vec<Vec<f64>> = (results.instances())
            .filter(|&i| results.algorithms().all(|a| results.has_all_seeds(a, i)))
            .map(|i| results.algorithms().map(|a| results.mean_frequencies(a, i)).collect())
            .collect();
        let (algorithms, instances) = (results.algorithms().len(), rows.len());
        if algorithms < 2 || instances < 2 {
            return None;
        }
        let (means, friedman_p) = friedman(&rows)?;
        Some(Self {
            means,
            instances,
            friedman_p,
            critical_difference: critical_difference(algorithms, instances),
        })
    }
}
