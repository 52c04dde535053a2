//! Storage and evaluation of the genetic algorithm's individuals.
//!
//! The three pools give the same answers, so a search is the same move for move in any of them.

mod dense;
mod plain;
mod sparse;

pub use dense::DensePool;
pub use plain::PlainPool;
pub use sparse::SparsePool;

use crate::instance::Frequency;

/// Where an individual is stored.
pub type Slot = usize;

/// Numbered individuals. One that changes is written to another slot, so copies can share a slot.
///
/// Sets of genes and of frequencies are [`crate::bits`] sets. Methods that write return the cost.
pub trait Pool {
    fn store(&mut self, to: Slot, genes: &[Frequency]) -> u32;

    fn frequency(&self, of: Slot, gene: usize) -> usize;

    /// The genes that are in a conflict.
    fn conflicted(&self, of: Slot) -> &[u64];

    /// Fills `genes` with those in which two individuals differ.
    fn differences(&self, a: Slot, b: Slot, genes: &mut [u64]);

    /// Keeps those of `frequencies` that give the gene the fewest conflicts.
    fn keep_cheapest(&mut self, of: Slot, gene: usize, frequencies: &mut [u64]);

    /// Copies an individual of this cost, with one gene changed.
    fn mutate(&mut self, from: Slot, cost: u32, to: Slot, gene: usize, frequency: usize) -> u32;

    /// Copies an individual, with some genes taken from a donor.
    fn cross(&mut self, from: Slot, to: Slot, donor: Slot, genes: &[u64]) -> u32;
}

/// Narrows a set of frequencies to those with the lowest price.
#[inline(always)]
fn keep_lowest(prices: &[u32], frequencies: &mut [u64]) {
    let lowest = crate::bits::members(frequencies).map(|f| prices[f]).min();
    for (f, &price) in prices.iter().enumerate() {
        frequencies[f / 64] &= !(u64::from(Some(price) != lowest) << (f % 64));
    }
}

#[inline(always)]
fn mark_differences(a: &[Frequency], b: &[Frequency], genes: &mut [u64]) {
    for (word, (a, b)) in genes.iter_mut().zip(a.chunks(64).zip(b.chunks(64))) {
        *word =
            a.iter().zip(b).enumerate().fold(0, |word, (i, (a, b))| word | u64::from(a != b) << i);
    }
}
