//! The memetic algorithm: two individuals, crossed and then improved by tabu search.

use super::tabu;
use crate::error::refuse;
use crate::planning::operators::crossover::{children, outline};
use crate::planning::toolkit::Round;
use crate::planning::{Assignment, Planner, Problem, Rank, Search};
use crate::solver::crossover::Recombiner;
use crate::solver::memetic::{Escape, Pair, are_alike};
use crate::solver::{Crossover, Memetic, Uniform};
use crate::{Error, Random};

/// The default crossover is uniform. Partition crossover is refused, since it renames channels.
impl Planner for Memetic {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let outline = outline(search.problem().network())?;
        let recombiner =
            Recombiner::new(&outline, self.crossover_unit, outline.genes().div_ceil(64));
        let problem = search.problem();
        let mut generations = 0;
        search.descend(random, |round, random| {
            let mut pair = Pair::new([round.first_plan(random), round.random_plan(random)]);
            round.evaluate(&pair.parents[0]);
            while !round.is_over_now() {
                generation(self, &recombiner, &mut pair, round, random);
                generations += 1;
                let ranked = pair.parents.iter().map(|plan| (plan, problem.score(plan).rank()));
                round.show_to_watcher(generations, ranked);
                if has_converged(&pair) {
                    pair = Pair::new([round.random_plan(random), round.random_plan(random)]);
                }
            }
        })
    }

    fn check(&self, _: &Problem) -> Result<(), Error> {
        if matches!(self.escape, Escape::Partition) {
            refuse!("partition crossover is only for the paper's model: choose another crossover");
        }
        self.check_settings()
    }
}

fn generation(
    memetic: &Memetic,
    recombiner: &Recombiner<'_>,
    pair: &mut Pair<Assignment, Rank>,
    round: &mut Round<'_, '_>,
    random: &mut Random,
) {
    let mut cross = |crossover: &dyn Crossover| {
        let parents = pair.parents.each_ref();
        let [first, second] = parents.map(|parent| {
            round.return_to(parent);
            round.carriers_in_conflict()
        });
        children(crossover, recombiner, parents, [&first, &second], random)
    };
    let children = match &memetic.escape {
        Escape::None => pair.parents.clone(),
        Escape::Crossover(crossover) => cross(&**crossover),
        Escape::ByInstance | Escape::Partition => cross(&Uniform::default()),
    };
    for (side, child) in children.into_iter().enumerate() {
        let (child, cost) =
            tabu::improve(&memetic.tabu, round, child, memetic.local_iterations, random);
        pair.replace(side, child, cost);
        if round.is_over() {
            return;
        }
    }
    pair.end_generation(has_converged(pair));
}

fn has_converged(pair: &Pair<Assignment, Rank>) -> bool {
    let [a, b] = pair.parents.each_ref().map(Assignment::channels);
    are_alike(a.iter().zip(b).filter(|(a, b)| a == b).count(), a.len())
}
