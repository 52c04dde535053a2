//! SM, SCM and M&S, as §4.3 and §4.4 describe them: select, cross, mutate, accept.

use super::Ga;
use super::mutation::BuiltInMutation;
use super::pool::Pool;
use super::population::{Lottery, Population};
use super::selection::Sampler;
use crate::Random;
use crate::solver::{Meter, Outcome, Task};

#[inline(always)]
pub fn evolve(ga: &Ga, pool: impl Pool, task: &Task<'_>, random: &mut Random) -> Outcome {
    let pairs = ga.pairs();
    let mutants = ga.mutants();
    let can_change = task.k > 1 && pairs + mutants > 0;

    // As fields of the population, these would be read from memory again after every write.
    let mut selection = Sampler::new(ga);
    let mut mutation = BuiltInMutation::new(ga, task, pool.words());
    let mut lottery = Lottery::new(ga.population);

    let mut meter = Meter::new(task);
    let mut population = Population::at_random(ga, task, pool, &mut meter, random);
    population.show_to_watcher(&meter);

    while meter.stop().is_none() && can_change {
        meter.count_iteration();
        population.select(&mut selection, &meter, random);

        if let Some(crossover) = &ga.crossover {
            let couples = population.cross(&**crossover, &mut meter, random);
            for couple in 0..couples {
                let [first, second] = population.children(couple);
                if ga.accepts(first.is_worse(), random) {
                    population.replace_parent(first, &mut meter);
                }
                if ga.accepts(second.is_worse(), random) {
                    population.replace_parent(second, &mut meter);
                }
            }
            while let Some(child) = population.next_written_child() {
                if ga.accepts(child.is_worse(), random) {
                    population.replace_parent(child, &mut meter);
                }
            }
            if meter.is_solved() {
                population.show_to_watcher(&meter);
                break;
            }
        }

        for drawn in 0..mutants {
            let parent = lottery.draw_another(drawn, random);
            if let Some(mutant) = population.mutate(parent, &mut mutation, &mut meter, random)
                && ga.accepts(mutant.is_worse(), random)
            {
                population.replace_parent(mutant, &mut meter);
            }
        }
        population.show_to_watcher(&meter);
    }
    meter.keep(population.best());
    meter.finish()
}

impl Ga {
    /// SM and SCM accept every offspring. M&S accepts one that is worse than its parent only
    /// with the probability `accept_worse`.
    #[inline(always)]
    pub(crate) fn accepts(&self, is_worse: bool, random: &mut Random) -> bool {
        self.accept_worse >= 1.0 || !is_worse || random.chance(self.accept_worse)
    }
}
