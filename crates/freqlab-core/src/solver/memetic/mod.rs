//! The loop of the memetic algorithm, for either model. Its settings are in `planning::Memetic`.

mod population;
mod replacement;
mod tries;

use std::sync::Arc;

pub(crate) use population::{Member, Population};
pub use replacement::{Contest, Replacement, Survival};
pub(crate) use tries::{Kernel, Try};

use super::crossover::Recombiner;
use super::diagnostics::{Operator, Tally};
use super::generation::Watcher;
use super::space::SearchSpace;
use super::symmetry::aligned;
use super::{Counters, Crossover, Diagnostics, Fitness, Mate, Mutant, Mutator, Unit};
use crate::instance::Frequency;
use crate::{Error, Instance, Random, bits};

/// What the loop is composed of, apart from its local search.
#[derive(Clone)]
pub(crate) struct Parts {
    pub population: usize,
    pub crossover: Option<Arc<dyn Crossover>>,
    pub unit: Unit,
    pub mate: Mate,
    /// With the times that it is applied to a child, for each gene.
    pub mutation: Option<(Arc<dyn Mutator>, f64)>,
    pub renewal: Renewal,
}

/// How children get into the population.
#[derive(Clone)]
pub(crate) enum Renewal {
    /// As in Moalic and Gondran's HEAD: two children replace their two parents, and an old elite
    /// comes back now and then. The pair is drawn anew once its plans are nearly equal, either as
    /// they stand or with their colours matched.
    Pair { matches_colours: bool },
    /// One child at a time, which a rule admits or refuses.
    By(Arc<dyn Replacement>),
}

/// What the loop needs of a model: a local search, the plain scorer, and the count of work.
pub(crate) trait Landscape {
    /// The plan after local search. A first plan has never been improved, nor have any parents of it.
    fn improve(
        &mut self,
        genes: Vec<Frequency>,
        is_first: bool,
        random: &mut Random,
    ) -> Result<Member, Error>;

    /// This counts no work.
    fn fitness(&self, genes: &[Frequency]) -> Fitness;

    fn count(&mut self, work: Counters);

    fn evaluations(&self) -> u64;

    /// The share of the budget that is spent.
    fn progress(&self) -> f64;

    fn is_over(&mut self) -> bool;

    /// Whether a generation should end before its next child.
    fn is_cut_short(&mut self) -> bool;
}

pub(crate) struct Evolution<'e> {
    parts: Parts,
    instance: &'e Instance,
    space: &'e dyn SearchSpace,
    recombiner: Recombiner<'e>,
    population: Population,
    tally: Option<Tally<'e>>,
}

/// A plan on its way from its parents into the population.
struct Child {
    genes: Vec<Frequency>,
    /// The places of the parent that it began as, and of the other.
    parents: [usize; 2],
    /// Kept only for the diagnostics, and only if the parents have been evaluated.
    history: Option<History>,
}

struct History {
    best_parent: Fitness,
    /// After the last operator.
    fitness: Fitness,
    evaluations: u64,
}

impl<'e> Evolution<'e> {
    /// Select, cross, mutate, improve, replace.
    pub fn generation(
        &mut self,
        landscape: &mut dyn Landscape,
        random: &mut Random,
    ) -> Result<(), Error> {
        let parents = self.population.select(random);
        for mut child in self.cross(parents, landscape, random) {
            self.mutate(&mut child, landscape, random);
            let improved = self.improve(&mut child, landscape, random)?;
            self.replace(improved, child.parents, landscape.progress(), random)?;
            if landscape.is_cut_short() {
                return Ok(());
            }
        }
        self.population.end_generation(self.has_converged());
        Ok(())
    }

    pub fn new(
        parts: Parts,
        (instance, space): (&'e Instance, &'e dyn SearchSpace),
        diagnostics: Option<&'e Diagnostics>,
    ) -> Self {
        Self {
            recombiner: Recombiner::new(instance, space, parts.unit, space.genes().div_ceil(64)),
            population: Population::default(),
            tally: diagnostics.map(Tally::new),
            parts,
            instance,
            space,
        }
    }

    /// Makes a new population of random plans, with this one first if it is given.
    ///
    /// A pair is left as it is drawn. Any other population gets local search.
    pub fn begin(
        &mut self,
        mut first: Option<Vec<Frequency>>,
        landscape: &mut dyn Landscape,
        random: &mut Random,
    ) -> Result<(), Error> {
        let mut draw =
            |random: &mut _| first.take().unwrap_or_else(|| self.space.random_plan(random));
        if let Renewal::Pair { .. } = self.parts.renewal {
            self.population = Population::pair([draw(random), draw(random)]);
            return Ok(());
        }
        self.population = Population::default();
        for _ in 0..self.parts.population {
            self.population.members.push(landscape.improve(draw(random), true, random)?);
            if landscape.is_over() {
                break;
            }
        }
        Ok(())
    }

    /// Whether this is a pair whose crossover has nothing left to mix.
    pub fn has_converged(&self) -> bool {
        match self.parts.renewal {
            Renewal::Pair { matches_colours } => {
                self.population.are_twins(matches_colours.then_some(self.space))
            }
            Renewal::By(_) => false,
        }
    }

    pub fn show(&self, watcher: Option<Watcher<'_>>, number: u64, evaluations: u64) {
        if let Some(watcher) = watcher {
            let fitness: Vec<_> = self.population.fitness().collect();
            watcher.show(number, evaluations, &fitness, self.population.diversity(self.space));
        }
    }

    /// Two children for a pair, and otherwise one. With no crossover, a child is a copy.
    fn cross(
        &mut self,
        [first, second]: [usize; 2],
        landscape: &mut dyn Landscape,
        random: &mut Random,
    ) -> Vec<Child> {
        if let Some(tally) = &mut self.tally {
            self.population.begin_generation(tally, landscape.evaluations(), self.space);
        }
        let is_pair = matches!(self.parts.renewal, Renewal::Pair { .. });
        let families = &[[first, second], [second, first]][..if is_pair { 2 } else { 1 }];
        let genes = |place: usize| &self.population.members[place].genes[..];
        let has_random_mate = self.parts.mate == Mate::Random;
        let crossover =
            self.parts.crossover.as_deref().filter(|_| has_random_mate || first != second);

        let plans: Vec<(Vec<Frequency>, Counters)> = match crossover {
            None => families.iter().map(|f| (genes(f[0]).to_vec(), Counters::default())).collect(),
            Some(crossover) if has_random_mate => {
                let child =
                    |f: &[usize; 2]| self.recombiner.child(crossover, genes(f[0]), None, random);
                families.iter().map(child).collect()
            }
            Some(crossover) if is_pair => {
                let parents = [genes(first), genes(second)];
                let in_conflict = |side: usize| self.space.in_conflict(parents[side]);
                let (plans, work) =
                    self.recombiner.children(crossover, parents, in_conflict, 2, random);
                plans.into_iter().zip([work, Counters::default()]).collect()
            }
            Some(crossover) => {
                let mate = aligned(self.space, genes(first), genes(second));
                vec![self.recombiner.child(crossover, genes(first), Some(&mate), random)]
            }
        };

        let is_crossed = crossover.is_some();
        let mut children = vec![];
        for ((genes, work), &parents) in plans.into_iter().zip(families) {
            let real = &parents[..if is_crossed && !has_random_mate { 2 } else { 1 }];
            let best_parent = self.population.best_of(real).filter(|_| self.tally.is_some());
            let history = best_parent.map(|best| History {
                best_parent: best,
                fitness: best,
                evaluations: 0,
            });
            let mut child = Child { genes, parents, history };
            landscape.count(work);
            if is_crossed {
                let fitness = |genes: &[_]| landscape.fitness(genes);
                self.note(Operator::Crossover, &mut child, work.evaluations + 1, fitness);
                // The child's own evaluation is the first that its local search counts.
                child.history.iter_mut().for_each(|history| history.evaluations -= 1);
            }
            children.push(child);
        }
        children
    }

    fn mutate(&mut self, child: &mut Child, landscape: &mut dyn Landscape, random: &mut Random) {
        let Some((mutator, strength)) = &self.parts.mutation else { return };
        let in_conflict = self.space.in_conflict(&child.genes);
        if bits::count(&in_conflict) == 0 || self.space.k() == 1 {
            return;
        }
        let genes = std::mem::take(&mut child.genes);
        let times = (strength * genes.len() as f64).ceil() as usize;
        let mut mutant = Mutant::new(self.instance, self.space, genes, &in_conflict);
        (0..times).for_each(|_| mutator.mutate(&mut mutant, random));
        let work;
        (child.genes, work) = mutant.finish();
        landscape.count(work);
        self.note(Operator::Mutation, child, work.evaluations, |genes| landscape.fitness(genes));
    }

    fn improve(
        &mut self,
        child: &mut Child,
        landscape: &mut dyn Landscape,
        random: &mut Random,
    ) -> Result<Member, Error> {
        let before = landscape.evaluations();
        let improved = landscape.improve(std::mem::take(&mut child.genes), false, random)?;
        let spent = landscape.evaluations() - before;
        self.note(Operator::LocalSearch, child, spent, |_| improved.fitness);
        if let (Some(tally), Some(history)) = (&mut self.tally, &child.history) {
            tally.apply(Operator::Offspring, 1, history.evaluations);
            tally.compare(Operator::Offspring, improved.fitness, history.best_parent);
        }
        Ok(improved)
    }

    fn replace(
        &mut self,
        child: Member,
        parents: [usize; 2],
        progress: f64,
        random: &mut Random,
    ) -> Result<(), Error> {
        match &self.parts.renewal {
            Renewal::Pair { .. } => self.population.replace_in_pair(parents[0], child),
            Renewal::By(rule) => {
                self.population.contest(&**rule, child, (parents, progress), self.space, random)?;
            }
        }
        Ok(())
    }

    /// Tells the diagnostics what an operator has made of a child.
    fn note(
        &mut self,
        operator: Operator,
        child: &mut Child,
        evaluations: u64,
        fitness: impl FnOnce(&[Frequency]) -> Fitness,
    ) {
        let (Some(tally), Some(history)) = (&mut self.tally, &mut child.history) else { return };
        let fitness = fitness(&child.genes);
        tally.apply(operator, 1, evaluations);
        tally.compare(operator, fitness, history.fitness);
        history.fitness = fitness;
        history.evaluations += evaluations;
    }
}
