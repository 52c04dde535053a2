//! The memetic algorithm's settings, and how it runs on each model. Its loop is in `solver::memetic`.

use std::sync::Arc;

use crate::error::refuse;
use crate::instance::Frequency;
use crate::planning::operators::outline;
use crate::planning::toolkit::local_search::plain_tabu;
use crate::planning::toolkit::{Round, Space};
use crate::planning::{Annealer, AsSolver, LocalSearch, Planner, Problem, Search};
use crate::solver::memetic::{Evolution, Kernel, Landscape, Member, Parts, Renewal, Try};
use crate::solver::tabu::TabuSearch;
use crate::solver::{
    self, Counters, Crossover, Fitness, Mate, Mutator, Partition, Replacement, Survival, Tabu,
    Uniform, Unit, Weighting, check_share, check_table, defaults,
};
use crate::{Error, Instance, Random, Solver, limits};

/// The memetic algorithm that §5 proposes: local search does the work, and crossover is the escape.
///
/// It is composed of a population, a crossover, a mutation, a local search and a rule of replacement.
/// By default it keeps two plans and brings back old elites, like Moalic and Gondran's HEAD, and
/// improves each child by tabu search. Its crossover is then [`Partition`] on a colouring of the
/// paper's model, and otherwise [`Uniform`]. An iteration is a step of the local search.
/// See [`defaults`] for its settings.
///
/// ```
/// use freqlab_core::solver::{Memetic, Partition, Survival};
///
/// let galinier_and_hao =
///     Memetic::default().population(10).crossover(Partition::default()).replacement(Survival::WorseParent);
/// ```
#[derive(Clone)]
pub struct Memetic {
    population: usize,
    /// `None` leaves the choice to the network.
    crossover: Option<Option<Arc<dyn Crossover>>>,
    crossover_unit: Unit,
    mate: Mate,
    mutation: Option<Arc<dyn Mutator>>,
    mutation_strength: f64,
    improver: Improver,
    local_iterations: Option<u64>,
    replacement: Option<Arc<dyn Replacement>>,
}

/// The built-in local searches are known by name, since the paper's model has its own forms of them.
#[derive(Clone)]
enum Improver {
    None,
    Tabu(Tabu),
    Weighting,
    Annealing(Annealer),
    Own(Arc<dyn LocalSearch>),
}

impl Default for Memetic {
    fn default() -> Self {
        Self {
            population: defaults::MEMETIC_POPULATION,
            crossover: None,
            crossover_unit: Unit::Gene,
            mate: Mate::Member,
            mutation: None,
            mutation_strength: defaults::MUTATION_STRENGTH,
            improver: Improver::Tabu(Tabu::default()),
            local_iterations: None,
            replacement: None,
        }
    }
}

impl Memetic {
    /// The number of plans. One makes an iterated local search.
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// Uses this crossover.
    pub fn crossover(self, crossover: impl Crossover + 'static) -> Self {
        Self { crossover: Some(Some(Arc::new(crossover))), ..self }
    }

    /// Uses Galinier and Hao's greedy [`Partition`] crossover.
    pub fn partition_crossover(self) -> Self {
        self.crossover(Partition::default())
    }

    /// Uses no crossover: the control for whether it helps.
    pub fn no_crossover(self) -> Self {
        Self { crossover: Some(None), ..self }
    }

    /// What the crossover moves in one piece.
    pub fn crossover_unit(self, crossover_unit: Unit) -> Self {
        Self { crossover_unit, ..self }
    }

    /// Where the second parent comes from.
    pub fn mate(self, mate: Mate) -> Self {
        Self { mate, ..self }
    }

    /// Mutates each child before its local search. By default there is no mutation.
    pub fn mutation(self, mutation: impl Mutator + 'static) -> Self {
        Self { mutation: Some(Arc::new(mutation)), ..self }
    }

    /// The times that the mutation is applied to a child, as a share of its genes, rounded up.
    pub fn mutation_strength(self, mutation_strength: f64) -> Self {
        Self { mutation_strength, ..self }
    }

    /// Improves each plan by tabu search with these settings.
    pub fn tabu(self, tabu: Tabu) -> Self {
        Self { improver: Improver::Tabu(tabu), ..self }
    }

    /// Improves each plan by annealing.
    ///
    /// Unless [`Memetic::local_iterations`] is set, a plan gets [`defaults::CHILD_SWEEPS`] iterations
    /// for each gene. A population of one then gets the whole budget, for one long annealing.
    pub fn annealing(self, annealer: Annealer) -> Self {
        Self { improver: Improver::Annealing(annealer), ..self }
    }

    /// Improves each plan by [`Weighting`].
    pub fn weighting(self) -> Self {
        Self { improver: Improver::Weighting, ..self }
    }

    /// Improves each plan by a local search of your own.
    pub fn local_search(self, local_search: impl LocalSearch + 'static) -> Self {
        Self { improver: Improver::Own(Arc::new(local_search)), ..self }
    }

    /// Leaves each child as it is made. A child is then one iteration.
    pub fn no_local_search(self) -> Self {
        Self { improver: Improver::None, ..self }
    }

    /// The iterations of local search that each plan gets.
    pub fn local_iterations(self, local_iterations: u64) -> Self {
        Self { local_iterations: Some(local_iterations), ..self }
    }

    /// Makes one child at a time, and lets this rule say whom it replaces.
    ///
    /// Without a rule, a population of two is the pair with elites, and any other has [`Survival::Worst`].
    pub fn replacement(self, replacement: impl Replacement + 'static) -> Self {
        Self { replacement: Some(Arc::new(replacement)), ..self }
    }

    fn is_pair(&self) -> bool {
        self.population == 2 && self.replacement.is_none()
    }

    fn parts(&self, is_colouring: bool) -> Parts {
        let by_network = || -> Option<Arc<dyn Crossover>> {
            Some(if is_colouring {
                Arc::new(Partition::default())
            } else {
                Arc::new(Uniform::default())
            })
        };
        Parts {
            population: self.population,
            crossover: self.crossover.clone().unwrap_or_else(by_network),
            unit: self.crossover_unit,
            mate: self.mate,
            mutation: self.mutation.clone().map(|mutation| (mutation, self.mutation_strength)),
            renewal: match &self.replacement {
                _ if self.is_pair() => Renewal::Pair { matches_colours: is_colouring },
                Some(rule) => Renewal::By(rule.clone()),
                None => Renewal::By(Arc::new(Survival::Worst)),
            },
        }
    }

    fn iterations(&self, genes: usize) -> u64 {
        self.local_iterations.unwrap_or(match self.improver {
            Improver::Annealing(_) if self.population == 1 => u64::MAX,
            Improver::Annealing(_) => defaults::CHILD_SWEEPS * genes as u64,
            _ => defaults::LOCAL_ITERATIONS,
        })
    }

    fn improver(&self) -> Option<&dyn LocalSearch> {
        match &self.improver {
            Improver::None => None,
            Improver::Tabu(tabu) => Some(tabu),
            Improver::Weighting => Some(&Weighting),
            Improver::Annealing(annealer) => Some(annealer),
            Improver::Own(own) => Some(&**own),
        }
    }

    fn check_settings(&self, genes: usize) -> Result<(), Error> {
        if self.local_iterations == Some(0) {
            refuse!("give the local search at least 1 iteration");
        } else if !(1..=limits::POPULATION).contains(&self.population) {
            let (size, most) = (self.population, limits::POPULATION);
            refuse!("the population is {size}: use from 1 to the limit of {most}");
        }
        check_table(self.population, genes, "population × genes")?;
        check_share("the mutation's strength", self.mutation_strength)?;
        self.crossover.iter().flatten().try_for_each(|crossover| crossover.check())?;
        self.mutation.iter().try_for_each(|mutation| mutation.check())?;
        self.replacement.iter().try_for_each(|replacement| replacement.check())?;
        self.improver().map_or(Ok(()), LocalSearch::validate)
    }
}

impl Solver for Memetic {
    fn solve(
        &self,
        task: &solver::Task<'_>,
        random: &mut Random,
    ) -> Result<solver::Outcome, Error> {
        let instance = task.instance();
        Solver::check(self, instance, task.k)?;
        let kernel = match &self.improver {
            // With one frequency there is only one plan.
            _ if task.k == 1 => return Tabu::default().solve(task, random),
            Improver::None => Kernel::None,
            Improver::Tabu(tabu) => Kernel::Tabu(TabuSearch::new(*tabu, instance, task.k)),
            Improver::Weighting => Kernel::Weighting,
            _ => return AsSolver::new(Box::new(self.clone())).solve(task, random),
        };
        let parts = self.parts(instance.is_colouring());
        Try::run(task, parts, (&kernel, self.iterations(instance.genes())), random)
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        self.check_settings(instance.genes())?;
        check_table(instance.cells(), frequencies, "cells × frequencies")
    }
}

impl Planner for Memetic {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let outline = outline(search.problem().network())?;
        let mut generations = 0;
        let mut ended = Ok(());
        search.descend(random, |round, random| {
            if ended.is_ok() {
                ended = self.evolve(&outline, &mut generations, round, random);
            }
        })?;
        ended
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.check_settings(problem.network().carriers()).and(Space::check(problem))
    }
}

impl Memetic {
    fn evolve(
        &self,
        outline: &Instance,
        generations: &mut u64,
        round: &mut Round<'_, '_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let space = &Space::of(round);
        let parts = self.parts(round.search.paper().is_some_and(Instance::is_colouring));
        let mut evolution = Evolution::new(parts, (outline, space), round.search.diagnostics());
        let watcher = round.search.generation_watcher();
        let first = round.first_plan(random);
        let this = &mut InRound { memetic: self, round, space };
        evolution.begin(Some(space.genes_of(&first)), this, random)?;
        if self.is_pair() {
            this.round.evaluate(&first);
        }
        while !this.is_over() {
            evolution.generation(this, random)?;
            *generations += 1;
            evolution.show(watcher, *generations, this.round.search.counters().evaluations);
            if evolution.has_converged() {
                evolution.begin(None, this, random)?;
            }
        }
        Ok(())
    }
}

struct InRound<'l, 'r, 'a> {
    memetic: &'l Memetic,
    round: &'l mut Round<'r, 'a>,
    space: &'l Space,
}

impl Landscape for InRound<'_, '_, '_> {
    fn improve(
        &mut self,
        genes: Vec<Frequency>,
        is_first: bool,
        random: &mut Random,
    ) -> Result<Member, Error> {
        let Self { memetic, round, space } = self;
        let plan = space.plan(&genes);
        let iterations = memetic.iterations(genes.len());
        let before = round.search.counters().iterations;
        let (plan, cost) = match (&memetic.improver, memetic.improver()) {
            // The pair's seeded runs are released, and these have the exact costs.
            (Improver::Tabu(tabu), _) if memetic.is_pair() => {
                plain_tabu::improve(tabu, round, plan, iterations, random)
            }
            (_, Some(improver)) if is_first => improver.begin(round, plan, iterations, random),
            (_, Some(improver)) => improver.improve(round, plan, iterations, random),
            (_, None) => {
                round.evaluate(&plan);
                (plan, round.cost())
            }
        };
        if plan.channels().len() != genes.len() {
            refuse!("the local search's plan is for another network");
        }
        // Even a child without a move counts, so that every budget runs out.
        if round.search.counters().iterations == before && !round.is_over() {
            round.count_iteration();
        }
        Ok(Member { genes: space.genes_of(&plan), fitness: space.fitness(cost) })
    }

    fn fitness(&self, genes: &[Frequency]) -> Fitness {
        let score = self.space.problem.score(&self.space.plan(genes));
        self.space.fitness(self.space.charge(score.rank(), score.interference))
    }

    fn count(&mut self, work: Counters) {
        self.round.count(work.evaluations);
    }

    fn evaluations(&self) -> u64 {
        self.round.evaluations()
    }

    fn progress(&self) -> f64 {
        match self.round.length() {
            Some(length) => (self.evaluations() as f64 / length as f64).min(1.0),
            None => self.round.search.progress().unwrap_or(0.0),
        }
    }

    fn is_over(&mut self) -> bool {
        self.round.is_over_now()
    }

    fn is_cut_short(&mut self) -> bool {
        self.round.is_over()
    }
}
