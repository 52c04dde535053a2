//! The settings of the paper's genetic algorithm. Its loop is in `search.rs`.

mod mutation;
mod mutator;
mod pool;
mod population;
#[cfg(test)]
mod rule_tests;
mod search;
mod selection;
mod selector;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fearless_simd::{Level, Simd};
pub use mutation::Mutation;
pub use mutator::{Mutant, Mutator};
use pool::{DensePool, PlainPool, SparsePool};
use search::evolve;
pub use selection::Selection;
pub use selector::Selector;

use super::{
    Crossover, Mate, Outcome, Solver, Stop, Task, Unit, check_share, check_table, defaults,
};
use crate::error::refuse;
use crate::vector::apart;
use crate::{Error, Instance, Random, limits, vector};

/// Which plans an individual can stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// Any frequency for any gene, as in §3.
    #[default]
    Free,
    /// A cell's own frequencies never conflict, as §5 proposes.
    CoCell,
}

/// How individuals are evaluated. Both ways give the same search, move for move.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evaluator {
    /// With vector code, and only where they can differ from their parents.
    #[default]
    Tuned,
    /// By equations 1 and 2 as written.
    Plain,
}

/// The genetic algorithm of Hao and Dorne. The default is SM, and a crossover makes it SCM.
///
/// See [`defaults`] for its settings.
#[derive(Clone)]
pub struct Ga {
    pub(crate) population: usize,
    selection: Selection,
    /// Takes the place of `selection`.
    selector: Option<Arc<dyn Selector>>,
    elite_rate: f64,
    tournament_size: usize,
    pub(crate) crossover: Option<Arc<dyn Crossover>>,
    pub(crate) crossover_unit: Unit,
    pub(crate) mate: Mate,
    crossover_rate: f64,
    pub(crate) mutation: Mutation,
    /// Takes the place of `mutation`.
    pub(crate) mutator: Option<Arc<dyn Mutator>>,
    mutation_rate: f64,
    accept_worse: f64,
    pub(crate) encoding: Encoding,
    pub(crate) evaluator: Evaluator,
}

impl Default for Ga {
    fn default() -> Self {
        Self {
            population: defaults::POPULATION,
            selection: Selection::default(),
            selector: None,
            elite_rate: defaults::ELITE_RATE,
            tournament_size: defaults::TOURNAMENT_SIZE,
            crossover: None,
            crossover_unit: Unit::default(),
            mate: Mate::default(),
            crossover_rate: defaults::CROSSOVER_RATE,
            mutation: Mutation::default(),
            mutator: None,
            mutation_rate: defaults::MUTATION_RATE,
            accept_worse: defaults::ACCEPT_WORSE,
            encoding: Encoding::default(),
            evaluator: Evaluator::default(),
        }
    }
}

impl Ga {
    /// The number of individuals. One makes a hill-climber.
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// How the next generation is picked.
    pub fn selection(self, selection: Selection) -> Self {
        Self { selection, selector: None, ..self }
    }

    /// Picks the next generation by a selection of your own.
    pub fn selector(self, selector: impl Selector + 'static) -> Self {
        Self { selector: Some(Arc::new(selector)), ..self }
    }

    /// The share that survives [`Selection::Elitist`].
    pub fn elite_rate(self, elite_rate: f64) -> Self {
        Self { elite_rate, ..self }
    }

    /// The individuals in each [`Selection::Tournament`].
    pub fn tournament_size(self, tournament_size: usize) -> Self {
        Self { tournament_size, ..self }
    }

    /// Adds a crossover.
    pub fn crossover(self, crossover: impl Crossover + 'static) -> Self {
        Self { crossover: Some(Arc::new(crossover)), ..self }
    }

    /// What the crossover moves in one piece.
    pub fn crossover_unit(self, crossover_unit: Unit) -> Self {
        Self { crossover_unit, ..self }
    }

    /// Where each individual's mate comes from.
    pub fn mate(self, mate: Mate) -> Self {
        Self { mate, ..self }
    }

    /// Pc, the share that is crossed each generation, in whole pairs.
    pub fn crossover_rate(self, crossover_rate: f64) -> Self {
        Self { crossover_rate, ..self }
    }

    /// How a gene is changed.
    pub fn mutation(self, mutation: Mutation) -> Self {
        Self { mutation, mutator: None, ..self }
    }

    /// Changes genes by a mutation of your own.
    pub fn mutator(self, mutator: impl Mutator + 'static) -> Self {
        Self { mutator: Some(Arc::new(mutator)), ..self }
    }

    /// Pm, the share that is mutated each generation: at least one, unless 0.
    pub fn mutation_rate(self, mutation_rate: f64) -> Self {
        Self { mutation_rate, ..self }
    }

    /// The probability that an offspring worse than its parent replaces it.
    pub fn accept_worse(self, accept_worse: f64) -> Self {
        Self { accept_worse, ..self }
    }

    /// Which plans an individual can stand for.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// How individuals are evaluated.
    pub fn evaluator(self, evaluator: Evaluator) -> Self {
        Self { evaluator, ..self }
    }

    pub(crate) fn check_settings(&self) -> Result<(), Error> {
        for (name, size) in
            [("population", self.population), ("tournament size", self.tournament_size)]
        {
            if !(1..=limits::POPULATION).contains(&size) {
                refuse!("the {name} is {size}: use from 1 to the limit of {}", limits::POPULATION);
            }
        }
        check_share("the elite rate", self.elite_rate)?;
        check_share("the crossover rate", self.crossover_rate)?;
        check_share("the mutation rate", self.mutation_rate)?;
        check_share("the acceptance probability", self.accept_worse)?;
        self.crossover.as_ref().map_or(Ok(()), |crossover| crossover.check())?;
        self.mutator.as_ref().map_or(Ok(()), |mutator| mutator.check())?;
        self.selector.as_ref().map_or(Ok(()), |selector| selector.check())?;
        Ok(())
    }

    fn share(&self, rate: f64) -> usize {
        (rate * self.population as f64).round() as usize
    }

    /// The pairs that are crossed in a generation.
    pub(crate) fn pairs(&self) -> usize {
        if self.crossover.is_some() { self.share(self.crossover_rate) / 2 } else { 0 }
    }

    /// The individuals that are mutated in a generation.
    pub(crate) fn mutants(&self) -> usize {
        self.share(self.mutation_rate).max(usize::from(self.mutation_rate > 0.0))
    }

    /// Room for the population, its best so far, and enough offspring to make sweeps rare.
    fn slots(&self) -> usize {
        self.population + 1 + (2 * self.population).min(128).max(2 * self.pairs())
    }

    /// Every pool makes the same search. Each size of the dense one is a copy of the loop for each
    /// vector level, and slow to compile. So an x86 CPU without AVX2 has only those for the paper's
    /// networks, and one without SSE4.2 has none.
    fn solve_tuned(&self, level: Level, task: &Task<'_>, random: &mut Random) -> Outcome {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let dense = match (level.as_avx2(), level.as_sse4_2()) {
            (Some(simd), _) => self.solve_by_size::<_, true>(simd, task, random),
            (_, Some(simd)) => self.solve_by_size::<_, false>(simd, task, random),
            _ => None,
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let dense = fearless_simd::dispatch!(level, simd => self.solve_by_size::<_, true>(simd, task, random));
        dense.unwrap_or_else(|| {
            evolve(self, SparsePool::new(task.instance, task.k, self.slots()), task, random)
        })
    }

    fn solve_by_size<S: Simd, const HAS_LARGE_SIZES: bool>(
        &self,
        simd: S,
        task: &Task<'_>,
        random: &mut Random,
    ) -> Option<Outcome> {
        // A debug build saves its compile time, unless it is to test the pools.
        const HAS_EVERY_SIZE: bool = cfg!(test) || !cfg!(debug_assertions);
        match task.instance.genes().div_ceil(vector::LANES) {
            ..=5 if HAS_EVERY_SIZE => apart!(simd, self.solve_dense::<_, 5>(simd, task, random)),
            ..=10 => apart!(simd, self.solve_dense::<_, 10>(simd, task, random)),
            _ if const { !(HAS_LARGE_SIZES && HAS_EVERY_SIZE) } => None,
            11..=20 => apart!(simd, self.solve_dense::<_, 20>(simd, task, random)),
            // Rows this long are slower than lists for a mutation, and far quicker for a crossover.
            _ if self.pairs() == 0 => None,
            _ => apart!(simd, self.solve_dense::<_, 128>(simd, task, random)),
        }
    }

    #[inline(always)]
    fn solve_dense<S: Simd, const N: usize>(
        &self,
        simd: S,
        task: &Task<'_>,
        random: &mut Random,
    ) -> Option<Outcome> {
        if !DensePool::<S, N>::fits(task.instance, task.k) {
            return None;
        }
        Some(evolve(
            self,
            DensePool::<S, N>::new(simd, task.instance, task.k, self.slots()),
            task,
            random,
        ))
    }
}

impl Solver for Ga {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        let instance = task.instance;
        self.check(instance, task.k)?;
        let overflows = |cell| instance.co_cell_span(cell) > task.k;
        if self.encoding == Encoding::CoCell && (0..instance.cells()).any(overflows) {
            return Ok(Outcome::new(Stop::Impossible, None));
        }
        Ok(match self.evaluator {
            Evaluator::Tuned => self.solve_tuned(vector::level(), task, random),
            Evaluator::Plain => {
                evolve(self, PlainPool::new(instance, task.k, self.slots()), task, random)
            }
        })
    }

    fn check(&self, instance: &Instance, _: usize) -> Result<(), Error> {
        self.check_settings()?;
        check_table(self.population, instance.genes(), "population × genes")
    }
}
