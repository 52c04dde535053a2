//! A user's own mutation, and the individual that it works on.

use std::cell::RefCell;
use std::panic::RefUnwindSafe;

use super::Encoding;
use crate::evaluation::conflicts_at;
use crate::instance::Frequency;
use crate::solver::{Meter, no_such_frequency};
use crate::{Error, Instance, Random, bits};

/// A mutation of your own, for [`Ga::mutator`](super::Ga::mutator).
///
/// ```
/// use freqlab_core::Random;
/// use freqlab_core::solver::{Ga, Mutant, Mutator};
///
/// /// A gene in conflict and a random gene exchange their frequencies.
/// struct Swap;
///
/// impl Mutator for Swap {
///     fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random) {
///         let a = mutant.random_gene_in_conflict(random);
///         let b = random.below(mutant.instance().genes());
///         let held = mutant.frequency(a);
///         mutant.assign(a, mutant.frequency(b));
///         mutant.assign(b, held);
///     }
/// }
///
/// let ga = Ga::default().mutator(Swap);
/// ```
pub trait Mutator: Send + Sync {
    /// Changes any number of genes. The caller evaluates the result, and accepts or refuses it.
    ///
    /// Under [`Encoding::CoCell`], a result with a cell in conflict with itself is dropped.
    fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random);

    /// Refuses settings that are out of range.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl Mutator for Box<dyn Mutator> {
    fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random) {
        (**self).mutate(mutant, random);
    }

    fn check(&self) -> Result<(), Error> {
        (**self).check()
    }
}

/// A copy of an individual, for a [`Mutator`] to change. Frequencies count from 1.
///
/// On a network with a band, a gene is a carrier, and the frequencies number the channels that are
/// open, from the lowest up. Under `traffic`, the highest frequency stands for no channel. A carrier
/// is in conflict with each one that it disturbs. A move to a channel that it may not use is dropped.
///
/// Each call of [`Mutant::conflicts_at`] counts as one evaluation. So does the result, unless it
/// is one move that was priced in that way. A mutation always counts at least one.
pub struct Mutant<'a> {
    instance: &'a Instance,
    k: usize,
    parent: Vec<Frequency>,
    parent_conflicted: &'a [u64],
    genes: Vec<Frequency>,
    /// Takes the place of equation 2 on the general model.
    conflicts: Option<CountConflicts<'a>>,
    /// Each gene and frequency that was priced.
    priced: RefCell<Vec<(usize, usize)>>,
}

/// The conflicts that a gene would have at a frequency, among these genes.
pub type CountConflicts<'a> =
    &'a (dyn Fn(&[Frequency], usize, usize) -> usize + Sync + RefUnwindSafe);

impl<'a> Mutant<'a> {
    #[cold]
    pub(crate) fn new(
        (instance, k): (&'a Instance, usize),
        parent: Vec<Frequency>,
        conflicted: &'a [u64],
        conflicts: Option<CountConflicts<'a>>,
    ) -> Self {
        Self {
            instance,
            k,
            conflicts,
            genes: parent.clone(),
            parent,
            parent_conflicted: conflicted,
            priced: RefCell::default(),
        }
    }

    /// The network.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// K, the highest frequency that a gene may take. It is at least 2.
    pub fn highest_frequency(&self) -> usize {
        self.k
    }

    /// A gene's frequency, after the changes so far.
    pub fn frequency(&self, gene: usize) -> usize {
        usize::from(self.genes[gene]) + 1
    }

    /// The genes that were in conflict before any change, in order. There is at least one.
    pub fn genes_in_conflict(&self) -> Vec<usize> {
        bits::members(self.parent_conflicted).collect()
    }

    /// One of [`Mutant::genes_in_conflict`], at random.
    pub fn random_gene_in_conflict(&self, random: &mut Random) -> usize {
        bits::choose(self.parent_conflicted, random).expect("a solved individual is not mutated")
    }

    /// The conflicts that a gene would have at a frequency, after the changes so far.
    ///
    /// # Panics
    ///
    /// If the frequency is not from 1 to K.
    pub fn conflicts_at(&self, gene: usize, frequency: usize) -> usize {
        let frequency = self.counted_from_zero(frequency);
        self.priced.borrow_mut().push((gene, frequency));
        match self.conflicts {
            Some(conflicts) => conflicts(&self.genes, gene, frequency),
            None => conflicts_at(self.instance, &self.genes, gene, frequency),
        }
    }

    /// Moves a gene to a frequency.
    ///
    /// # Panics
    ///
    /// If the frequency is not from 1 to K.
    pub fn assign(&mut self, gene: usize, frequency: usize) {
        self.genes[gene] = self.counted_from_zero(frequency) as Frequency;
    }

    fn counted_from_zero(&self, frequency: usize) -> usize {
        if !(1..=self.k).contains(&frequency) {
            no_such_frequency(frequency, self.k);
        }
        frequency - 1
    }

    /// Each changed gene with its frequency, counted from 0.
    pub(crate) fn changes(&self) -> Vec<(usize, usize)> {
        let changed = (0..self.genes.len()).filter(|&gene| self.genes[gene] != self.parent[gene]);
        changed.map(|gene| (gene, self.genes[gene].into())).collect()
    }

    pub(crate) fn evaluations(&self, changes: &[(usize, usize)]) -> u64 {
        self.priced.borrow().len() as u64 + u64::from(!self.has_priced(changes))
    }

    fn has_priced(&self, changes: &[(usize, usize)]) -> bool {
        let priced = self.priced.borrow();
        match changes {
            [] => !priced.is_empty(),
            [change] => priced.contains(change),
            _ => false,
        }
    }

    /// Counts the work. Returns the changes, unless there is no mutant.
    pub(super) fn finish(
        self,
        encoding: Encoding,
        meter: &mut Meter<'_>,
    ) -> Option<Vec<(usize, usize)>> {
        let changes = self.changes();
        let unpriced = if self.has_priced(&changes) { &[][..] } else { &changes };
        let checks = |&(gene, _): &(usize, usize)| self.instance.degree(gene) as u64;
        let checks = self.priced.borrow().iter().chain(unpriced).map(checks).sum();
        meter.count(self.evaluations(&changes), checks);
        let is_barred = encoding == Encoding::CoCell
            && changes.iter().any(|&(gene, _)| self.conflicts_with_own_cell(gene));
        (!changes.is_empty() && !is_barred).then_some(changes)
    }

    fn conflicts_with_own_cell(&self, gene: usize) -> bool {
        let cell = self.instance.cell_of(gene);
        self.instance.genes_of(cell).filter(|&sibling| sibling != gene).any(|sibling| {
            self.frequency(gene).abs_diff(self.frequency(sibling)) < self.instance.co_cell(cell)
        })
    }
}
