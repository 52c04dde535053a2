//! The pool for large networks and many frequencies: a change visits only the gene's rivals.

use super::{Pool, Slot, keep_lowest, mark_differences};
use crate::evaluation::plain::violated;
use crate::instance::{Frequency, too_close};
use crate::{Instance, bits};

#[derive(Clone)]
struct Individual {
    genes: Vec<Frequency>,
    conflicts: Vec<u32>,
    conflicted: Vec<u64>,
    cost: u32,
}

pub struct SparsePool<'a> {
    instance: &'a Instance,
    individuals: Vec<Individual>,
    prices: Vec<u32>,
}

impl<'a> SparsePool<'a> {
    pub fn new(instance: &'a Instance, k: usize, slots: usize) -> Self {
        let n = instance.genes();
        let blank = Individual {
            genes: vec![0; n],
            conflicts: vec![0; n],
            conflicted: bits::empty(n),
            cost: 0,
        };
        Self { instance, individuals: vec![blank; slots], prices: vec![0; k] }
    }

    fn copy(&mut self, from: Slot, to: Slot) {
        let [from, to] =
            self.individuals.get_disjoint_mut([from, to]).expect("a child has a slot of its own");
        to.genes.copy_from_slice(&from.genes);
        to.conflicts.copy_from_slice(&from.conflicts);
        to.conflicted.copy_from_slice(&from.conflicted);
        to.cost = from.cost;
    }
}

impl Individual {
    fn assign(&mut self, instance: &Instance, gene: usize, new: Frequency) {
        let old = std::mem::replace(&mut self.genes[gene], new);
        instance.rivals(gene).for_each(|(rival, separation)| {
            let hits =
                |f: Frequency| i32::from(usize::from(f.abs_diff(self.genes[rival])) < separation);
            let change = hits(new) - hits(old);
            if change != 0 {
                self.count([gene, rival], change);
            }
        });
    }

    fn count(&mut self, pair: [usize; 2], change: i32) {
        self.cost = self.cost.wrapping_add_signed(change);
        for gene in pair {
            self.conflicts[gene] = self.conflicts[gene].wrapping_add_signed(change);
            bits::put(&mut self.conflicted, gene, self.conflicts[gene] > 0);
        }
    }
}

impl Pool for SparsePool<'_> {
    fn store(&mut self, to: Slot, genes: &[Frequency]) -> u32 {
        let individual = &mut self.individuals[to];
        individual.genes.copy_from_slice(genes);
        individual.conflicts.fill(0);
        individual.conflicted.fill(0);
        individual.cost = 0;
        violated(self.instance, genes).for_each(|pair| individual.count(pair, 1));
        individual.cost
    }

    fn frequency(&self, of: Slot, gene: usize) -> usize {
        self.individuals[of].genes[gene].into()
    }

    fn conflicted(&self, of: Slot) -> &[u64] {
        &self.individuals[of].conflicted
    }

    fn differences(&self, a: Slot, b: Slot, genes: &mut [u64]) {
        mark_differences(&self.individuals[a].genes, &self.individuals[b].genes, genes);
    }

    fn keep_cheapest(&mut self, of: Slot, gene: usize, frequencies: &mut [u64]) {
        let (genes, k) = (&self.individuals[of].genes, self.prices.len());
        self.prices.fill(0);
        self.instance.rivals(gene).for_each(|(rival, separation)| {
            let blocked = too_close(genes[rival].into(), separation, k);
            self.prices[blocked].iter_mut().for_each(|price| *price += 1);
        });
        keep_lowest(&self.prices, frequencies);
    }

    fn mutate(&mut self, from: Slot, _: u32, to: Slot, gene: usize, frequency: usize) -> u32 {
        self.copy(from, to);
        self.individuals[to].assign(self.instance, gene, frequency as Frequency);
        self.individuals[to].cost
    }

    fn cross(&mut self, from: Slot, to: Slot, donor: Slot, genes: &[u64]) -> u32 {
        self.copy(from, to);
        for gene in bits::members(genes) {
            let frequency = self.individuals[donor].genes[gene];
            self.individuals[to].assign(self.instance, gene, frequency);
        }
        self.individuals[to].cost
    }
}
