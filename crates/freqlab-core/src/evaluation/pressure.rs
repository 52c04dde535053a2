//! A table that prices any move at once, for any demands and separations.

use super::check_table;
use crate::instance::{Frequency, too_close};
use crate::{Error, Instance};

/// For each cell and frequency, how many genes are too close to it.
pub struct Pressure<'a> {
    instance: &'a Instance,
    k: usize,
    genes: Vec<Frequency>,
    table: Vec<u32>,
    cost: usize,
}

impl<'a> Pressure<'a> {
    pub fn new(instance: &'a Instance, k: usize, genes: &[Frequency]) -> Result<Self, Error> {
        check_table(instance.cells(), k, "cells × frequencies")?;
        let table = vec![0; instance.cells() * k];
        let mut pressure = Self { instance, k, genes: genes.to_vec(), table, cost: 0 };
        for (gene, &frequency) in genes.iter().enumerate() {
            pressure.cost += pressure.row(instance.cell_of(gene))[usize::from(frequency)] as usize;
            pressure.press(gene, 1);
        }
        Ok(pressure)
    }

    pub fn genes(&self) -> &[Frequency] {
        &self.genes
    }

    pub fn cost(&self) -> usize {
        self.cost
    }

    /// A cell's counts. They include each of its own genes, near that gene's frequency.
    #[inline(always)]
    pub fn row(&self, cell: usize) -> &[u32] {
        &self.table[cell * self.k..][..self.k]
    }

    /// Equation 2.
    #[inline(always)]
    pub fn conflicts_at(&self, gene: usize, frequency: usize) -> usize {
        let cell = self.instance.cell_of(gene);
        let itself = frequency.abs_diff(self.genes[gene].into()) < self.instance.co_cell(cell);
        self.row(cell)[frequency] as usize - usize::from(itself)
    }

    #[inline(always)]
    pub fn conflicts(&self, gene: usize) -> usize {
        self.row(self.instance.cell_of(gene))[usize::from(self.genes[gene])] as usize - 1
    }

    #[inline(always)]
    pub fn assign(&mut self, gene: usize, frequency: usize) {
        self.cost = self.cost + self.conflicts_at(gene, frequency) - self.conflicts(gene);
        self.press(gene, -1);
        self.genes[gene] = frequency as Frequency;
        self.press(gene, 1);
    }

    #[inline(always)]
    fn press(&mut self, gene: usize, change: i32) {
        let (frequency, k) = (usize::from(self.genes[gene]), self.k);
        for (cell, separation) in self.instance.around(self.instance.cell_of(gene)) {
            let row = &mut self.table[cell * k..][..k];
            if separation == 1 {
                row[frequency] = row[frequency].wrapping_add_signed(change);
            } else {
                for count in &mut row[too_close(frequency, separation, k)] {
                    *count = count.wrapping_add_signed(change);
                }
            }
        }
    }
}
