//! The paper's genetic algorithm: select, cross, mutate, accept.

use std::rc::Rc;

use crate::error::refuse;
use crate::planning::operators::crossover::{children, outline};
use crate::planning::operators::mutation;
use crate::planning::toolkit::individual::Individual;
use crate::planning::toolkit::{Round, Scale};
use crate::planning::{Planner, Problem, Search};
use crate::solver::crossover::Recombiner;
use crate::solver::{Encoding, Evaluator, Ga, check_table};
use crate::{Error, Instance, Random};

/// Selected copies share one individual until they change.
type Member<'a> = Rc<Individual<'a>>;

/// A gene is a carrier. Any operators will do, but not [`Encoding::CoCell`] or [`Evaluator::Plain`].
impl Planner for Ga {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let scale = Scale::of(search.problem());
        let outline = outline(search.problem().network())?;
        search.descend(random, |round, random| evolve(self, &outline, scale, round, random))
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        if self.encoding != Encoding::Free {
            refuse!("the co-cell encoding is only for the paper's model: use the free one");
        } else if self.evaluator != Evaluator::Tuned {
            refuse!("the plain evaluator is only for the paper's model: use the tuned one");
        }
        self.check_settings()?;
        check_table(self.population, problem.network().carriers(), "population × carriers")
    }
}

/// A child can take as long as a whole plan, so the round may end after any of them.
fn evolve(
    ga: &Ga,
    outline: &Instance,
    scale: Scale,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    let recombiner = Recombiner::new(outline, ga.crossover_unit, outline.genes().div_ceil(64));
    let mut population = first_population(ga, round, random);
    show_to_watcher(&population, round);
    while !round.is_over_now() && ga.pairs() + ga.mutants() > 0 {
        let picks = ga.pick(&selection_costs(&population, scale, round), random);
        population = picks.into_iter().map(|pick| Rc::clone(&population[pick])).collect();
        cross(ga, &recombiner, &mut population, round, random);
        mutate(ga, outline, &mut population, round, random);
        // Counted last, so that a budget of generations does not cut the last one short.
        round.count_iteration();
        show_to_watcher(&population, round);
    }
}

fn first_population<'a>(
    ga: &Ga,
    round: &mut Round<'_, 'a>,
    random: &mut Random,
) -> Vec<Member<'a>> {
    let plans: Vec<_> = (0..ga.population).map(|_| round.first_plan(random)).collect();
    let mut population = vec![];
    for plan in &plans {
        let individual = Individual::new(round.problem(), plan);
        round.count(1);
        round.offer_other(individual.rank(), plan);
        population.push(Rc::new(individual));
        if round.is_over_now() {
            break;
        }
    }
    population
}

/// Each individual's cost in conflicts, where a fault outweighs the highest value among them.
fn selection_costs(population: &[Member<'_>], scale: Scale, round: &Round<'_, '_>) -> Vec<f64> {
    let costs = population.iter().map(|individual| individual.cost(round));
    let fault = 1.0 + costs.clone().map(|cost| scale.in_conflicts(cost.value)).fold(0.0, f64::max);
    costs.map(|cost| cost.faults as f64 * fault + scale.in_conflicts(cost.value)).collect()
}

/// Crosses the first individuals with their neighbours, which selection has made random pairs.
fn cross(
    ga: &Ga,
    recombiner: &Recombiner<'_>,
    population: &mut [Member<'_>],
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    let Some(crossover) = ga.crossover.as_deref() else { return };
    for pair in &mut population.as_chunks_mut::<2>().0[..ga.pairs()] {
        if round.is_over() {
            return;
        }
        let parents = pair.clone();
        let [first, second] = parents.each_ref().map(|parent| match crossover.reads_conflicts() {
            true => parent.carriers_in_conflict(round),
            false => vec![],
        });
        let plans = [parents[0].plan(), parents[1].plan()];
        let children = children(crossover, recombiner, plans, [&first, &second], random);
        for (place, plan) in pair.iter_mut().zip(children) {
            let nearer = parents.iter().min_by_key(|parent| parent.distance(&plan));
            let mut child = Individual::clone(nearer.expect("there are two"));
            child.become_plan(&plan);
            round.count(1);
            accept(ga, place, child, round, random);
        }
    }
}

fn mutate(
    ga: &Ga,
    outline: &Instance,
    population: &mut [Member<'_>],
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    random.shuffle(population);
    for parent in &mut population[..ga.mutants()] {
        if round.is_over() {
            return;
        }
        let moves = match &ga.mutator {
            Some(mutator) => mutation::own(&**mutator, outline, parent, round, random),
            None => vec![mutation::built_in(ga.mutation, parent, round, random)],
        };
        let mut mutant = Individual::clone(parent);
        moves.into_iter().for_each(|(carrier, option)| mutant.assign(carrier, option));
        accept(ga, parent, mutant, round, random);
    }
}

fn accept<'a>(
    ga: &Ga,
    parent: &mut Member<'a>,
    offspring: Individual<'a>,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    round.offer_other(offspring.rank(), offspring.plan());
    if ga.accepts(offspring.cost(round) > parent.cost(round), random) {
        *parent = Rc::new(offspring);
    }
}

fn show_to_watcher(population: &[Member<'_>], round: &Round<'_, '_>) {
    let number = round.search.counters().iterations;
    round.show_to_watcher(number, population.iter().map(|one| (one.plan(), one.rank())));
}
