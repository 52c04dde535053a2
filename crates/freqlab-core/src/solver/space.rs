//! The plans that a search may hold, as the operators see them on either model.
//!
//! A plan is a frequency from 0 to K − 1 for each gene. Users see each frequency by its *number*,
//! which counts from 1 on the paper's model, and is the real channel on the general one.

use std::ops::Range;
use std::panic::RefUnwindSafe;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u16x16};

use super::Task;
use crate::evaluation::{conflicts_at, mark_conflicts};
use crate::instance::Frequency;
use crate::{Random, bits, vector};

pub trait SearchSpace: Sync + RefUnwindSafe {
    fn genes(&self) -> usize;

    fn k(&self) -> usize;

    fn number(&self, frequency: Frequency) -> usize;

    /// The frequency with this number.
    fn find(&self, number: usize) -> Option<Frequency>;

    fn may_take(&self, gene: usize, frequency: Frequency) -> bool;

    fn random_plan(&self, random: &mut Random) -> Vec<Frequency>;

    /// The genes that can exchange frequencies with this one to no effect, itself included.
    fn alike(&self, gene: usize) -> Range<usize>;

    fn symmetry(&self) -> Symmetry;

    /// The set of genes that are in conflict.
    fn in_conflict(&self, plan: &[Frequency]) -> Vec<u64>;

    /// The other genes that a gene would be in conflict with at a frequency.
    fn conflicts_at(&self, plan: &[Frequency], gene: usize, frequency: Frequency) -> usize;

    /// What a gene would pay, in conflicts. This takes numbers.
    fn cost_at(&self, plan: &[usize], gene: usize, number: usize) -> f64;

    /// A cell's neighbours, each with how much it matters to stay away from it.
    fn ties(&self, cell: usize) -> Vec<(usize, f64)>;
}

/// A change to all of a plan's frequencies that never changes its cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symmetry {
    None,
    /// The first so many frequencies can be reversed.
    Mirror(usize),
    /// The first so many frequencies are colours, which can be renamed at will.
    Renaming(usize),
}

impl SearchSpace for Task<'_> {
    fn genes(&self) -> usize {
        self.instance.genes()
    }

    fn k(&self) -> usize {
        self.k
    }

    fn number(&self, frequency: Frequency) -> usize {
        usize::from(frequency) + 1
    }

    fn find(&self, number: usize) -> Option<Frequency> {
        (1..=self.k).contains(&number).then(|| (number - 1) as Frequency)
    }

    fn may_take(&self, _: usize, _: Frequency) -> bool {
        true
    }

    fn random_plan(&self, random: &mut Random) -> Vec<Frequency> {
        super::start::at_random(self.instance, self.k, random)
    }

    fn alike(&self, gene: usize) -> Range<usize> {
        self.instance.genes_of(self.instance.cell_of(gene))
    }

    fn symmetry(&self) -> Symmetry {
        match self.instance.has_wide_separations() {
            true => Symmetry::Mirror(self.k),
            false => Symmetry::Renaming(self.k),
        }
    }

    fn in_conflict(&self, plan: &[Frequency]) -> Vec<u64> {
        let mut set = bits::empty(plan.len());
        mark_conflicts(self.instance, plan, &mut set);
        set
    }

    fn conflicts_at(&self, plan: &[Frequency], gene: usize, frequency: Frequency) -> usize {
        conflicts_at(self.instance, plan, gene, frequency.into())
    }

    fn cost_at(&self, plan: &[usize], gene: usize, number: usize) -> f64 {
        let too_close = |&(other, apart): &(usize, usize)| plan[other].abs_diff(number) < apart;
        self.instance.gene_neighbours(gene).filter(too_close).count() as f64
    }

    fn ties(&self, cell: usize) -> Vec<(usize, f64)> {
        self.instance.neighbours(cell).map(|(other, apart)| (other, apart as f64)).collect()
    }
}

/// The set of genes in which two plans differ.
pub fn differences(a: &[Frequency], b: &[Frequency]) -> Vec<u64> {
    const LANES: usize = 16;
    let mut set = bits::empty(a.len());
    let [whole_a, whole_b] = [a, b].map(|plan| plan.as_chunks::<LANES>().0);
    dispatch!(vector::level(), simd => {
        for (at, (a, b)) in whole_a.iter().zip(whole_b).enumerate() {
            let same = u16x16::load_array_ref(simd, a).simd_eq(u16x16::load_array_ref(simd, b));
            set[at / 4] |= u64::from(!same.to_bitmask() as u16) << (LANES * (at % 4));
        }
    });
    (LANES * whole_a.len()..a.len()).for_each(|gene| bits::put(&mut set, gene, a[gene] != b[gene]));
    set
}

/// The number of those genes.
pub fn count_differences(a: &[Frequency], b: &[Frequency]) -> usize {
    bits::count(&differences(a, b))
}
