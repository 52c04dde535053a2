//! The paper's genetic algorithm: select, cross, mutate, accept.

use std::rc::Rc;

use crate::error::refuse;
use crate::planning::operators::crossover::{children, outline};
use crate::planning::toolkit::descent::run_rounds;
use crate::planning::toolkit::individual::Individual;
use crate::planning::toolkit::round::{Round, Scale};
use crate::planning::{Channel, Planner, Problem, Search};
use crate::solver::crossover::Recombiner;
use crate::solver::{Encoding, Evaluator, Ga, Mutation, check_table};
use crate::{Error, Random};

/// Selected copies share one individual until they change.
type Member<'a> = Rc<Individual<'a>>;

/// A gene is a carrier. Any crossover and selection will do, but not a
/// [`Mutator`](crate::solver::Mutator), [`Encoding::CoCell`] or [`Evaluator::Plain`].
impl Planner for Ga {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let scale = Scale::of(search.problem());
        let outline = outline(search.problem().network())?;
        let recombiner =
            Recombiner::new(&outline, self.crossover_unit, outline.genes().div_ceil(64));
        run_rounds(search, random, |round, random| evolve(self, &recombiner, scale, round, random))
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        if self.mutator.is_some() {
            refuse!("this mutation is only for the paper's model: choose a built-in one");
        } else if self.encoding != Encoding::Free {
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
    recombiner: &Recombiner<'_>,
    scale: Scale,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    let mut population = first_population(ga, round, random);
    show_to_watcher(&population, round);
    while !round.is_over_now() && ga.pairs() + ga.mutants() > 0 {
        let picks = ga.pick(&selection_costs(&population, scale, round), random);
        population = picks.into_iter().map(|pick| Rc::clone(&population[pick])).collect();
        cross(ga, recombiner, &mut population, round, random);
        mutate(ga, &mut population, round, random);
        // Counted last, so that a budget of generations does not cut the last one short.
        round.search.count_iteration();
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
        round.search.count(1);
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
            round.search.count(1);
            accept(ga, place, child, round, random);
        }
    }
}

fn mutate(ga: &Ga, population: &mut [Member<'_>], round: &mut Round<'_, '_>, random: &mut Random) {
    random.shuffle(population);
    for parent in &mut population[..ga.mutants()] {
        if round.is_over() {
            return;
        }
        let (carrier, option) = mutation(ga.mutation, parent, round, random);
        let mut mutant = Individual::clone(parent);
        mutant.assign(carrier, option);
        accept(ga, parent, mutant, round, random);
    }
}

fn mutation(
    mutation: Mutation,
    parent: &Individual<'_>,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) -> (usize, Option<Channel>) {
    if mutation == Mutation::Random {
        round.search.count(1);
        return round.random_move(parent.plan(), random);
    }
    let network = round.problem().network();
    let mut cells = parent.carriers_in_conflict(round);
    cells.iter_mut().for_each(|carrier| *carrier = network.cell_of(*carrier));
    cells.dedup();
    let cell = cells[random.below(cells.len())];
    let carriers: Vec<usize> =
        network.carriers_of(cell).filter(|&c| round.options(c).len() > 1).collect();
    let carrier = carriers[random.below(carriers.len())];

    let costs = parent.costs_of_options(carrier, round);
    round.search.count(costs.len() as u64 - 1);
    let options = round.options(carrier).iter().zip(costs);
    let others = options.filter(|&(&option, _)| option != parent.plan()[carrier]);
    let (&best, _) = random.least_by_key(others, |&(_, cost)| cost).expect("the carrier can move");
    (carrier, best)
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
