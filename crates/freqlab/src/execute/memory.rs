//! How many searches fit in memory side by side.

use freqlab_core::{Instance, limits};

use crate::spec::Model;

/// The most threads that can each search any of these networks.
pub fn threads_that_fit<'a>(models: impl IntoIterator<Item = &'a Model>) -> usize {
    let each = models.into_iter().map(bytes_of_a_search).max().unwrap_or(0);
    // The threads of `solve` share about as much again.
    freqlab_core::threads_that_fit(each, each)
}

/// A generous guess. Most of it is tables with an entry for each cell or carrier and each channel.
fn bytes_of_a_search(model: &Model) -> u64 {
    let (cells, carriers, channels, pairs) = match model {
        Model::Paper(instance) => {
            (0, instance.genes(), most_frequencies(instance), instance.edges())
        }
        Model::General(problem) => {
            let network = problem.network();
            (network.cells(), network.carriers(), problem.band().len(), network.pairs())
        }
    };
    let entries = |rows: usize| rows.saturating_mul(channels).min(limits::TABLE) as u64;
    32 * entries(cells) + 12 * entries(carriers) + 600 * carriers as u64 + 32 * pairs as u64
}

/// No greedy plan takes more frequencies than this.
fn most_frequencies(instance: &Instance) -> usize {
    let closed = |cell| {
        let by =
            |(other, separation): (usize, usize)| instance.demand(other) * (2 * separation - 1);
        instance.neighbours(cell).map(by).sum::<usize>()
            + instance.demand(cell) * instance.separation(cell, cell)
    };
    (0..instance.cells()).map(closed).max().unwrap_or(0)
}
