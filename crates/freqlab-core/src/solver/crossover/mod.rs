//! A crossover decides which genes each child takes from the other parent, or writes new ones.

mod conflict_based;
mod masks;
mod one_point;
mod partition;
mod path_relinking;
mod recombiner;
mod region;
#[cfg(test)]
mod tests;
mod uniform;

use std::ops::Range;

pub use conflict_based::ConflictBased;
pub(crate) use masks::Masks;
pub use one_point::OnePoint;
pub use partition::Partition;
pub use path_relinking::PathRelinking;
pub(crate) use recombiner::Recombiner;
pub use region::Region;
pub use uniform::Uniform;

use super::space::{SearchSpace, Symmetry};
use super::symmetry::aligned;
use crate::{Error, Instance, Random, bits};

/// Where the second parent comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mate {
    /// From the population.
    #[default]
    Member,
    /// It is a new random plan: Jones's *headless chicken* test. A crossover that does no better
    /// with a real mate than with this one is only a large mutation.
    Random,
}

/// What a crossover moves in one piece.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A gene: the paper's O1 and U1.
    #[default]
    Gene,
    /// All the genes of a cell: O2 and U2.
    Cell,
}

/// A way to make two children of two parents.
///
/// Child 0 starts as a copy of parent 0, and child 1 of parent 1. The caller evaluates them, and
/// applies the [`Unit`] and the [`Encoding`](super::Encoding): by cell, the choice for
/// a cell's first gene holds for all its genes, apart from those that are [assigned](Children::assign).
/// On the paper's model, the genetic algorithm does not cross two equal parents.
/// See `examples/two_point.rs` for a new one.
pub trait Crossover: Send + Sync {
    /// Marks the genes that each child takes from the other parent, or assigns their frequencies.
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random);

    /// Whether it calls [`Parents::in_conflict`]. A search is a little faster if not.
    fn reads_conflicts(&self) -> bool {
        true
    }

    /// Refuses settings that are out of range.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl Crossover for Box<dyn Crossover> {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        (**self).cross(parents, children, random);
    }

    fn reads_conflicts(&self) -> bool {
        (**self).reads_conflicts()
    }

    fn check(&self) -> Result<(), Error> {
        (**self).check()
    }
}

/// From a parent and a gene to its frequency, counted from 1.
pub(crate) type FrequencyOf<'a> = dyn Fn(usize, usize) -> usize + Sync + 'a;

/// What a crossover may know of its parents.
pub struct Parents<'a> {
    instance: &'a Instance,
    space: &'a dyn SearchSpace,
    /// The genes that a piece may start at, if not all.
    starts: Option<&'a [usize]>,
    frequency: &'a FrequencyOf<'a>,
    conflicted: Option<[&'a [u64]; 2]>,
}

impl Parents<'_> {
    /// The network. On the general model this is an outline: a gene is a carrier, and two cells
    /// with any rule have the separation from which on they cost each other nothing.
    pub fn instance(&self) -> &Instance {
        self.instance
    }

    /// The frequency, counted from 1, of a gene of parent 0 or 1.
    ///
    /// On the general model it is the real channel, or 0 for a carrier that is unserved. Where 0
    /// is a channel of the band, 65,536 stands for unserved.
    ///
    /// # Panics
    ///
    /// If there is no such parent or gene.
    pub fn frequency(&self, parent: usize, gene: usize) -> usize {
        assert!(gene < self.instance.genes(), "there is no gene {gene}");
        (self.frequency)(parent, gene)
    }

    /// The frequency of every gene of parent 0 or 1.
    pub fn plan(&self, parent: usize) -> Vec<usize> {
        (0..self.instance.genes()).map(|gene| (self.frequency)(parent, gene)).collect()
    }

    /// The plan of the other parent, in the form that is most like this one.
    ///
    /// Its colours are renamed, or its band is mirrored, where that changes no cost. Within a cell,
    /// a frequency that both parents have is on the same gene.
    pub fn mate_of(&self, parent: usize) -> Vec<usize> {
        let [own, other] = [parent, 1 - parent].map(|parent| {
            self.plan(parent).into_iter().filter_map(|f| self.space.find(f)).collect::<Vec<_>>()
        });
        aligned(self.space, &own, &other).into_iter().map(|f| self.space.number(f)).collect()
    }

    /// Every frequency that some gene may take, in rising order.
    pub fn frequencies(&self) -> Vec<usize> {
        let mut all: Vec<_> = (0..self.space.k()).map(|f| self.space.number(f as _)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// Whether the frequencies are mere colours, which can be renamed at no cost.
    pub fn has_colours(&self) -> bool {
        self.space.symmetry() == Symmetry::Renaming(self.space.k())
    }

    /// A cell's neighbours, each with the strength of their tie: their separation, plus their costs
    /// on the same and on adjacent channels, measured in typical costs.
    pub fn ties(&self, cell: usize) -> Vec<(usize, f64)> {
        self.space.ties(cell)
    }

    /// Whether a gene of parent 0 or 1 is in conflict. By cell, whether any gene of its cell is.
    ///
    /// # Panics
    ///
    /// If [`Crossover::reads_conflicts`] is false.
    pub fn in_conflict(&self, parent: usize, gene: usize) -> bool {
        let cell = self.instance.genes_of(self.instance.cell_of(gene));
        let mut unit = if self.starts.is_some() { cell } else { gene..gene + 1 };
        unit.any(|gene| bits::contains(self.conflicted()[parent], gene))
    }

    #[inline]
    fn conflicted(&self) -> [&[u64]; 2] {
        self.conflicted
            .expect("a crossover that asks for conflicts must not deny `reads_conflicts`")
    }

    /// The gene after a random cut between two units. With only one unit, the number of genes.
    #[inline]
    pub fn random_cut(&self, random: &mut Random) -> usize {
        let genes = self.instance.genes();
        match self.starts {
            Some(starts) => {
                starts.get(1 + random.below(starts.len() - 1)).copied().unwrap_or(genes)
            }
            None => 1 + random.below(genes - 1),
        }
    }
}

/// The genes that each of two children takes from the other parent.
pub struct Children<'a> {
    masks: &'a mut Masks,
    instance: &'a Instance,
    space: &'a dyn SearchSpace,
    /// The sets may be padded beyond these.
    genes: usize,
    wanted: usize,
}

impl Children<'_> {
    /// How many children will be used: 2, or only child 0. The other may be left as it is.
    pub fn wanted(&self) -> usize {
        self.wanted
    }

    /// Gives a gene of child 0 or 1 any frequency, numbered as in [`Parents::frequency`].
    ///
    /// This overrides what the gene takes from a parent. A frequency that the gene may not take
    /// changes nothing.
    ///
    /// # Panics
    ///
    /// If there is no such child or gene.
    pub fn assign(&mut self, child: usize, gene: usize, frequency: usize) {
        assert!(child < 2 && gene < self.genes, "there is no gene {gene} of a child {child}");
        let open = self.space.find(frequency).filter(|&f| self.space.may_take(gene, f));
        self.masks.assigned.extend(open.map(|frequency| (child, gene, frequency)));
    }

    /// What a gene would pay at a frequency, among the other genes of `plan`. Each call counts as one
    /// evaluation.
    ///
    /// The cost is in conflicts. Where soft costs count, a typical one is 1 and a broken rule is 100.
    pub fn cost_at(&mut self, plan: &[usize], gene: usize, frequency: usize) -> f64 {
        self.masks.work.evaluations += 1;
        self.masks.work.checks += self.instance.degree(gene) as u64;
        self.space.cost_at(plan, gene, frequency)
    }

    /// Gives child 0 or 1 the other parent's gene.
    ///
    /// # Panics
    ///
    /// If there is no such child or gene.
    pub fn take(&mut self, child: usize, gene: usize) {
        assert!(gene < self.genes, "there is no gene {gene}");
        bits::put(&mut self.masks.split()[child], gene, true);
    }

    /// Gives both children the other parent's genes in this range.
    ///
    /// # Panics
    ///
    /// If the range goes past the last gene.
    #[inline]
    pub fn swap(&mut self, genes: Range<usize>) {
        assert!(genes.end <= self.genes, "{genes:?} goes past the last gene");
        let sets = if self.masks.mirrored { 1 } else { 2 };
        for set in &mut self.masks.sets[..sets] {
            bits::put_range(set, genes.clone(), true);
        }
    }

    /// Like `swap`, but 64 genes at a time, and in place of anything taken so far.
    #[inline]
    fn swapped(&mut self) -> &mut [u64] {
        self.masks.mirrored = true;
        &mut self.masks.sets[0][..self.genes.div_ceil(64)]
    }

    /// The two children's sets, in place of anything taken so far.
    #[inline]
    fn sets(&mut self) -> [&mut [u64]; 2] {
        self.masks.mirrored = false;
        self.masks.sets.each_mut().map(|set| &mut set[..self.genes.div_ceil(64)])
    }
}
