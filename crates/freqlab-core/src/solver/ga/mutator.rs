//! A user's own mutation, and the individual that it works on.

use std::cell::RefCell;

use super::Mutation;
use crate::instance::Frequency;
use crate::solver::space::{SearchSpace, differences};
use crate::solver::{Counters, no_such_frequency};
use crate::{Error, Instance, Random, bits};

/// A mutation of your own, for [`Ga::mutator`](super::Ga::mutator) or [`Memetic::mutation`](crate::solver::Memetic::mutation).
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
    /// Under [`Encoding::CoCell`](super::Encoding::CoCell), a result with a cell in conflict with itself is dropped.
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

/// The built-in mutations, which change one gene each time.
impl Mutator for Mutation {
    fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random) {
        let gene = match self {
            Self::ConflictBased => mutant.random_gene_in_conflict(random),
            Self::Random => random.below(mutant.instance().genes()),
        };
        let others = (1..=mutant.highest_frequency()).filter(|&f| f != mutant.frequency(gene));
        let chosen = match self {
            Self::ConflictBased => random.least_by_key(others, |&f| mutant.conflicts_at(gene, f)),
            Self::Random => random.any_of(others),
        };
        chosen.inspect(|&frequency| mutant.assign(gene, frequency));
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
    space: &'a dyn SearchSpace,
    parent: Vec<Frequency>,
    parent_conflicted: &'a [u64],
    genes: Vec<Frequency>,
    /// Each gene and frequency that was priced.
    priced: RefCell<Vec<(usize, Frequency)>>,
}

impl<'a> Mutant<'a> {
    #[cold]
    pub(crate) fn new(
        instance: &'a Instance,
        space: &'a dyn SearchSpace,
        parent: Vec<Frequency>,
        conflicted: &'a [u64],
    ) -> Self {
        Self {
            instance,
            space,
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
        self.space.k()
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
        self.space.conflicts_at(&self.genes, gene, frequency)
    }

    /// Moves a gene to a frequency.
    ///
    /// # Panics
    ///
    /// If the frequency is not from 1 to K.
    pub fn assign(&mut self, gene: usize, frequency: usize) {
        let frequency = self.counted_from_zero(frequency);
        if self.space.may_take(gene, frequency) {
            self.genes[gene] = frequency;
        }
    }

    fn counted_from_zero(&self, frequency: usize) -> Frequency {
        if !(1..=self.space.k()).contains(&frequency) {
            no_such_frequency(frequency, self.space.k());
        }
        (frequency - 1) as Frequency
    }

    /// The genes, and the work that they took.
    pub(crate) fn finish(self) -> (Vec<Frequency>, Counters) {
        let mut priced = self.priced.into_inner();
        let changes: Vec<_> = bits::members(&differences(&self.parent, &self.genes))
            .map(|gene| (gene, self.genes[gene]))
            .collect();
        let is_priced = match changes[..] {
            [] => !priced.is_empty(),
            [change] => priced.contains(&change),
            _ => false,
        };
        let evaluations = priced.len() as u64 + u64::from(!is_priced);
        priced.extend(changes.into_iter().filter(|_| !is_priced));
        let checks = priced.iter().map(|&(gene, _)| self.instance.degree(gene) as u64).sum();
        (self.genes, Counters { iterations: 0, evaluations, checks })
    }
}
