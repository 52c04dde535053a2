//! The slow path, for children with frequencies that no member of the population gave them.

use super::counting::fitness;
use super::{Offspring, Population};
use crate::Random;
use crate::instance::Frequency;
use crate::solver::crossover::{Crossover, FrequencyOf, Masks};
use crate::solver::diagnostics::Operator;
use crate::solver::ga::Encoding;
use crate::solver::ga::pool::{Member, Pool};
use crate::solver::{Meter, Task};

pub struct Written {
    place: usize,
    genes: Vec<Frequency>,
    best_parent: Member,
}

/// The two children that some masks stand for. Their parents are at this place and the next.
#[cold]
pub fn children(
    masks: &mut Masks,
    (place, parents): (usize, [Member; 2]),
    task: &Task<'_>,
    frequency: &FrequencyOf<'_>,
    meter: &mut Meter<'_>,
) -> Vec<Written> {
    let genes_of = |parent| -> Vec<Frequency> {
        (0..task.instance.genes()).map(|gene| (frequency(parent, gene) - 1) as Frequency).collect()
    };
    let (children, work) = masks.take_children([&genes_of(0), &genes_of(1)], 2);
    meter.count(work.evaluations, work.checks);
    let best_parent = std::cmp::min_by_key(parents[0], parents[1], |parent| parent.conflicts);
    (place..).zip(children).map(|(place, genes)| Written { place, genes, best_parent }).collect()
}

impl<P: Pool> Population<'_, P> {
    /// Gives each member of a couple a random mate of its own. It leaves the pool no couple to cross.
    #[cold]
    #[inline(never)]
    pub(super) fn cross_with_random_plans(
        &mut self,
        crossover: &dyn Crossover,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> usize {
        for place in 0..2 * self.couples.len() {
            let best_parent = self.members[place];
            let parent = self.genes(best_parent.slot());
            let (genes, work) = self.recombiner.child(crossover, &parent, None, random);
            meter.count(work.evaluations, work.checks);
            self.written.push(Written { place, genes, best_parent });
        }
        0
    }

    /// Evaluates one more such child of this generation, if there is one.
    #[inline(always)]
    pub fn next_written_child(&mut self) -> Option<Offspring> {
        let Written { place, genes, best_parent } = self.written.pop()?;
        let parent = self.members[place];
        let genes = self.with_valid_cells(genes, parent);
        self.reserve_slots(1);
        let slot = self.slots.take();
        let child = Member::new(slot, self.pool.store(slot, &genes));
        if let Some(tally) = &mut self.tally {
            tally.compare(Operator::Crossover, fitness(child), fitness(best_parent));
        }
        Some(Offspring::new(child, place, parent))
    }

    /// A cell that the encoding cannot hold stays as it is in the parent.
    #[cold]
    #[inline(never)]
    fn with_valid_cells(&self, mut genes: Vec<Frequency>, parent: Member) -> Vec<Frequency> {
        let instance = self.task.instance;
        for cell in (0..instance.cells()).map(|cell| instance.genes_of(cell)) {
            if cell.clone().any(|gene| self.is_barred(&genes, gene)) {
                cell.for_each(|gene| genes[gene] = self.pool.frequency(parent.slot(), gene) as _);
            }
        }
        genes
    }

    /// Whether the encoding is co-cell, and a gene is in conflict with its own cell.
    pub(super) fn is_barred(&self, genes: &[Frequency], gene: usize) -> bool {
        let instance = self.task.instance;
        let cell = instance.cell_of(gene);
        let clashes = |sibling: usize| {
            let distance = usize::from(genes[gene].abs_diff(genes[sibling]));
            sibling != gene && distance < instance.co_cell(cell)
        };
        self.encoding == Encoding::CoCell && instance.genes_of(cell).any(clashes)
    }
}
