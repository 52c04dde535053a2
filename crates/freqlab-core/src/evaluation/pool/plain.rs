//! The oracle: every individual is evaluated from scratch.

use super::{Pool, Slot, keep_lowest, mark_differences};
use crate::evaluation::plain::{conflicts_at, mark_conflicts};
use crate::instance::Frequency;
use crate::{Instance, bits};

pub struct PlainPool<'a> {
    instance: &'a Instance,
    k: usize,
    genes: Vec<Vec<Frequency>>,
    conflicted: Vec<Vec<u64>>,
}

impl<'a> PlainPool<'a> {
    pub fn new(instance: &'a Instance, k: usize, slots: usize) -> Self {
        let conflicted = vec![bits::empty(instance.genes()); slots];
        Self { instance, k, genes: vec![vec![]; slots], conflicted }
    }
}

impl Pool for PlainPool<'_> {
    fn store(&mut self, to: Slot, genes: &[Frequency]) -> u32 {
        self.genes[to] = genes.to_vec();
        mark_conflicts(self.instance, genes, &mut self.conflicted[to]) as u32
    }

    fn frequency(&self, of: Slot, gene: usize) -> usize {
        self.genes[of][gene].into()
    }

    fn conflicted(&self, of: Slot) -> &[u64] {
        &self.conflicted[of]
    }

    fn differences(&self, a: Slot, b: Slot, genes: &mut [u64]) {
        mark_differences(&self.genes[a], &self.genes[b], genes);
    }

    fn keep_cheapest(&mut self, of: Slot, gene: usize, frequencies: &mut [u64]) {
        let price = |f| conflicts_at(self.instance, &self.genes[of], gene, f) as u32;
        keep_lowest(&(0..self.k).map(price).collect::<Vec<_>>(), frequencies);
    }

    fn mutate(&mut self, from: Slot, _: u32, to: Slot, gene: usize, frequency: usize) -> u32 {
        let mut child = self.genes[from].clone();
        child[gene] = frequency as Frequency;
        self.store(to, &child)
    }

    fn cross(&mut self, from: Slot, to: Slot, donor: Slot, genes: &[u64]) -> u32 {
        let mut child = self.genes[from].clone();
        bits::members(genes).for_each(|gene| child[gene] = self.genes[donor][gene]);
        self.store(to, &child)
    }
}
