//! The paper's genetic algorithm: select, cross, mutate, accept.

use std::rc::Rc;

use crate::error::refuse;
use crate::instance::Frequency;
use crate::planning::operators::mutation::CarrierMutation;
use crate::planning::operators::outline;
use crate::planning::toolkit::individual::Individual;
use crate::planning::toolkit::{Round, Space};
use crate::planning::{Planner, Problem, Rank, Search};
use crate::solver::crossover::Recombiner;
use crate::solver::diagnostics::{Operator, Tally};
use crate::solver::generation::diversity;
use crate::solver::space::count_differences;
use crate::solver::{Crossover, Encoding, Evaluator, Fitness, Ga, Mate, check_table};
use crate::{Error, Instance, Random};

/// Selected copies share one individual until they change.
type Member<'s> = Rc<Individual<'s>>;

/// A gene is a carrier. Any operators will do, but not [`Encoding::CoCell`] or [`Evaluator::Plain`].
impl Planner for Ga {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let outline = outline(search.problem().network())?;
        search.descend(random, |round, random| evolve(self, &outline, round, random))
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        if self.encoding != Encoding::Free {
            refuse!("the co-cell encoding is only for the paper's model: use the free one");
        } else if self.evaluator != Evaluator::Tuned {
            refuse!("the plain evaluator is only for the paper's model: use the tuned one");
        }
        self.check_settings().and(Space::check(problem))?;
        // An individual also has a bit for each carrier on each channel.
        let entries = problem.network().carriers() * problem.band().len().div_ceil(128);
        check_table(self.population, entries, "population × the size of a plan")
    }
}

/// A child can take as long as a whole plan, so the round may end after any of them.
fn evolve(ga: &Ga, outline: &Instance, round: &mut Round<'_, '_>, random: &mut Random) {
    let space = &Space::of(round);
    let words = outline.genes().div_ceil(64);
    let recombiner = Recombiner::new(outline, space, ga.crossover_unit, words);
    let mutation = CarrierMutation::new(ga, outline, space);
    let mut population = Population::first(ga, space, round, random);
    population.show_to_watcher(round);
    while !round.is_over_now() && ga.pairs() + ga.mutants() > 0 {
        population.select(round, random);
        if let Some(crossover) = &ga.crossover {
            population.cross(&**crossover, &recombiner, round, random);
        }
        population.mutate(&mutation, round, random);
        // Counted last, so that a budget of generations does not cut the last one short.
        round.count_iteration();
        population.show_to_watcher(round);
    }
}

struct Population<'s> {
    ga: &'s Ga,
    space: &'s Space,
    members: Vec<Member<'s>>,
    tally: Option<Tally<'s>>,
}

impl<'s> Population<'s> {
    fn first<'a: 's>(
        ga: &'s Ga,
        space: &'s Space,
        round: &mut Round<'_, 'a>,
        random: &mut Random,
    ) -> Self {
        let plans: Vec<_> = (0..ga.population).map(|_| round.first_plan(random)).collect();
        let mut members = vec![];
        for plan in &plans {
            let individual = Individual::new(space, &space.genes_of(plan));
            round.count(1);
            individual.offer(round);
            members.push(Rc::new(individual));
            if round.is_over_now() {
                break;
            }
        }
        Self { ga, space, members, tally: round.search.diagnostics().map(Tally::new) }
    }

    /// Selects by the cost in conflicts, where a fault outweighs the highest value among the members.
    fn select(&mut self, round: &Round<'_, '_>, random: &mut Random) {
        let scale = self.space.scale();
        let in_conflicts = |cost: Rank| (cost.faults as f64, scale.in_conflicts(cost.value));
        let costs: Vec<_> = self.members.iter().map(|one| in_conflicts(one.cost())).collect();
        let fault = 1.0 + costs.iter().map(|cost| cost.1).fold(0.0, f64::max);
        let costs: Vec<_> = costs.iter().map(|(faults, value)| faults * fault + value).collect();
        let picks = self.ga.pick(&costs, random);
        self.members = picks.into_iter().map(|pick| Rc::clone(&self.members[pick])).collect();

        if let Some(tally) = &mut self.tally {
            tally.begin_generation(round.evaluations(), self.members.len(), |a, b| {
                let [a, b] = [a, b].map(|place| self.members[place].genes());
                count_differences(a, b) as f64 / a.len() as f64
            });
        }
    }

    /// Crosses the first members with their neighbours, which selection has made random pairs.
    fn cross(
        &mut self,
        crossover: &dyn Crossover,
        recombiner: &Recombiner<'_>,
        round: &mut Round<'_, '_>,
        random: &mut Random,
    ) {
        for first in (0..2 * self.ga.pairs()).step_by(2) {
            if round.is_over() {
                return;
            }
            let parents = [first, first + 1].map(|place| Rc::clone(&self.members[place]));
            let plans = [parents[0].genes(), parents[1].genes()];
            let (children, priced) = match self.ga.mate {
                Mate::Member => {
                    let in_conflict = |side: usize| parents[side].in_conflict();
                    let (children, work) =
                        recombiner.children(crossover, plans, in_conflict, 2, random);
                    (children, [work.evaluations, 0])
                }
                Mate::Random => {
                    let [a, b] = plans.map(|plan| recombiner.child(crossover, plan, None, random));
                    (vec![a.0, b.0], [a.1.evaluations, b.1.evaluations])
                }
            };
            for (side, genes) in children.iter().enumerate() {
                let real =
                    if self.ga.mate == Mate::Member { &parents } else { &parents[side..=side] };
                let child = from_nearer_parent(real, genes);
                round.count(1 + priced[side]);
                self.note(Operator::Crossover, 1 + priced[side], &child, real);
                self.accept(first + side, child, round, random);
            }
        }
    }

    fn mutate(
        &mut self,
        mutation: &CarrierMutation<'_>,
        round: &mut Round<'_, '_>,
        random: &mut Random,
    ) {
        random.shuffle(&mut self.members);
        for place in 0..self.ga.mutants() {
            if round.is_over() {
                return;
            }
            let parent = Rc::clone(&self.members[place]);
            let (mutant, evaluations) = mutation.apply(&parent, random);
            round.count(evaluations);
            self.note(Operator::Mutation, evaluations, &mutant, &[parent]);
            self.accept(place, Rc::new(mutant), round, random);
        }
    }

    fn accept(
        &mut self,
        place: usize,
        offspring: Member<'s>,
        round: &mut Round<'_, '_>,
        random: &mut Random,
    ) {
        offspring.offer(round);
        if self.ga.accepts(offspring.cost() > self.members[place].cost(), random) {
            self.members[place] = offspring;
        }
    }

    /// Tells the diagnostics what an operator has made of some parents.
    fn note(&mut self, operator: Operator, spent: u64, made: &Individual<'_>, from: &[Member<'_>]) {
        let Some(tally) = &mut self.tally else { return };
        let best = from.iter().map(|parent| parent.cost()).min().expect("there is a parent");
        tally.apply(operator, 1, spent);
        tally.compare(operator, self.space.fitness(made.cost()), self.space.fitness(best));
    }

    fn show_to_watcher(&self, round: &Round<'_, '_>) {
        let Some(watcher) = round.search.generation_watcher() else { return };
        let of = |Rank { faults, value }| Fitness {
            conflicts: faults as f64,
            value: Some(value.to_f64()),
        };
        let (plans, fitness): (Vec<_>, Vec<_>) =
            self.members.iter().map(|one| (one.genes(), of(one.rank()))).unzip();
        let work = round.search.counters();
        watcher.show(work.iterations, work.evaluations, &fitness, diversity(&plans));
    }
}

/// The individual with these genes, made by as few moves as can be.
fn from_nearer_parent<'s>(parents: &[Member<'s>], genes: &[Frequency]) -> Member<'s> {
    let all = parents.iter().map(|parent| (count_differences(parent.genes(), genes), parent));
    match all.min_by_key(|&(moves, _)| moves).expect("there is a parent") {
        (0, parent) => Rc::clone(parent),
        (_, parent) => Rc::new(parent.with_genes(genes)),
    }
}
