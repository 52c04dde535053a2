//! SM and SCM, as §4.3 describes them.

use super::crossover::Mating;
use super::layout::Layout;
use super::mutation::Mutator;
use super::population::Population;
use super::selection::Selector;
use super::{Encoding, Ga};
use crate::Random;
use crate::evaluation::pool::Pool;
use crate::solver::meter::Meter;
use crate::solver::{Outcome, Task, start};

#[inline(always)]
pub fn evolve(ga: &Ga, pool: impl Pool, task: &Task<'_>, random: &mut Random) -> Outcome {
    let (instance, k, size) = (task.instance, task.k, ga.population);
    let (pairs, mutants) = (ga.pairs(), ga.mutants());

    let layout = Layout::new(instance, pool.words());
    let mut meter = Meter::new(task);
    let mut selector = Selector::new(ga);
    let mut mating = Mating::new(instance, &layout, ga.crossover_unit);
    let mut mutator = Mutator::new(ga, instance, &layout, k);
    let mut order: Vec<usize> = (0..size).collect();

    let mut population = Population::new(ga, instance, pool);
    for _ in 0..size {
        let genes = match ga.encoding {
            Encoding::Free => start::at_random(instance, k, random),
            Encoding::CoCell => start::spaced_at_random(instance, k, random),
        };
        meter.count_plans(1);
        population.add(&genes, &mut meter);
    }

    // With one frequency, or no operator, nothing could ever change.
    while meter.stop().is_none() && k > 1 && pairs + mutants > 0 {
        meter.count_iteration();
        selector.select(&mut population.members, random);

        if let Some(crossover) = &ga.crossover {
            // The selected are in random order, so neighbours make random pairs.
            meter.count_plans(2 * pairs);
            population.cross(&**crossover, &mut mating, &mut meter, random);
            if meter.best_cost() == 0 {
                break;
            }
        }

        for drawn in 0..mutants {
            order.swap(drawn, drawn + random.below(size - drawn));
            let parent = population.members[order[drawn]].slot();
            if let Some((gene, frequency)) =
                mutator.choose(&mut population.pool, parent, &mut meter, random)
            {
                population.mutate(order[drawn], gene, frequency, &mut meter, random);
            }
        }
    }
    meter.keep(population.best());
    meter.finish()
}
