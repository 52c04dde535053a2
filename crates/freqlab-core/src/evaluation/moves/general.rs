//! The table for any network: it prices the row of each gene in conflict.

use super::{Move, Moves, Scan};
use crate::evaluation::pressure::Pressure;
use crate::instance::{Frequency, too_close};
use crate::{Error, Instance, Random, bits};

pub struct GeneralMoves<'a> {
    instance: &'a Instance,
    k: usize,
    pressure: Pressure<'a>,
    conflicted: Vec<u64>,
    /// For each cell and frequency, the last scan in which it is barred.
    barred_until: Vec<u32>,
    now: u32,
    costs: Vec<i32>,
    ties: Vec<Move>,
}

impl<'a> GeneralMoves<'a> {
    pub fn new(instance: &'a Instance, k: usize, genes: &[Frequency]) -> Result<Self, Error> {
        let pressure = Pressure::new(instance, k, genes)?;
        let mut conflicted = bits::empty(genes.len());
        (0..genes.len()).for_each(|g| bits::put(&mut conflicted, g, pressure.conflicts(g) > 0));
        let barred_until = vec![0; instance.cells() * k];
        Ok(Self {
            instance,
            k,
            pressure,
            conflicted,
            barred_until,
            now: 0,
            costs: vec![0; k],
            ties: vec![],
        })
    }
}

impl Moves for GeneralMoves<'_> {
    fn genes(&self) -> &[Frequency] {
        self.pressure.genes()
    }

    fn cost(&self) -> usize {
        self.pressure.cost()
    }

    #[inline(always)]
    fn scan(&mut self, record: usize, random: &mut Random) -> Scan {
        if self.now == u32::MAX / 2 {
            self.barred_until.iter_mut().for_each(|until| *until = until.saturating_sub(self.now));
            self.now = 0;
        }
        self.now += 1;
        self.ties.clear();
        let (k, now, record) = (self.k, self.now, record.min(i32::MAX as usize) as i32);
        let (mut lowest, mut rivals) = (i32::MAX - 1, 0);
        for gene in bits::members(&self.conflicted) {
            let (cell, at) = (self.instance.cell_of(gene), usize::from(self.genes()[gene]));
            let (row, barred) = (self.pressure.row(cell), &self.barred_until[cell * k..][..k]);
            let rest = (self.cost() - self.pressure.conflicts(gene)) as i32;
            let allowed =
                |cost: i32, until: u32| if until < now || cost < record { cost } else { i32::MAX };
            for ((cost, &count), &until) in self.costs.iter_mut().zip(row).zip(barred) {
                *cost = allowed(rest + count as i32, until);
            }
            // Near its present frequency, the row counts the gene itself.
            for f in too_close(at, self.instance.co_cell(cell), k) {
                self.costs[f] = allowed(rest + row[f] as i32 - 1, barred[f]);
            }
            self.costs[at] = i32::MAX;

            let low = self.costs.iter().fold(i32::MAX, |low, &cost| low.min(cost));
            if low < lowest {
                lowest = low;
                self.ties.clear();
            }
            if low == lowest {
                let tied = (0..k).filter(|&f| self.costs[f] == low);
                self.ties.extend(tied.map(|frequency| Move { gene, frequency }));
            }
            rivals += self.instance.degree(gene) as u64;
        }
        let best = self.ties.get(random.below(self.ties.len())).copied();
        Scan { best, conflicted: bits::count(&self.conflicted), rivals }
    }

    #[inline(always)]
    fn apply(&mut self, Move { gene, frequency }: Move, tenure: usize) -> bool {
        let (cell, old) = (self.instance.cell_of(gene), usize::from(self.genes()[gene]));
        self.barred_until[cell * self.k + old] = self.now + tenure as u32;
        self.pressure.assign(gene, frequency);
        for (other, _) in self.instance.around(cell) {
            for gene in self.instance.genes_of(other) {
                bits::put(&mut self.conflicted, gene, self.pressure.conflicts(gene) > 0);
            }
        }
        true
    }
}
