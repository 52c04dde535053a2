//! Edge weighting, and when it restarts.

mod order;
mod search;
mod weighted;

pub(super) use order::easiest_first;
pub(crate) use search::{StartingPlan, improve};

use super::{Candidate, Greedy, Meter, Outcome, Solver, Task, check_table, luby, start};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::{Error, Instance, Random};

/// The iterations of the shortest run, per gene.
const ITERATIONS_PER_GENE: usize = 500;
/// The same for a colouring, where an iteration is dear beside one of tabu search.
const ITERATIONS_PER_COLOURED_GENE: usize = 10;
/// A leap drops one frequency in so many.
const LEAP: usize = 100;
/// The iterations of a leap, per gene.
const LEAP_ITERATIONS: usize = 4;

/// Edge weighting with restarts, for any network. It repairs the plan of [`Task::after`].
///
/// Each iteration makes the best move among a few genes in conflict. If none lowers the weighted
/// cost, the pairs of cells in those conflicts gain weight. Weights decay now and then.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Weighting;

impl Weighting {
    /// Released programs call this with `Planner` in scope too, which has a `check` of its own.
    #[doc(hidden)]
    pub fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        Solver::check(self, instance, frequencies)
    }
}

impl Solver for Weighting {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        self.check(task.instance, task.k)?;
        let mut meter = Meter::new(task);
        let mut runs = Runs::begin(task, &mut meter, random)?;
        // With one frequency there is only one plan.
        while meter.stop().is_none() && task.k > 1 {
            runs.restart(&mut meter, random);
        }
        Ok(meter.finish())
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        check_table(instance.cells(), frequencies, "cells × frequencies")
    }
}

/// The runs of one try. Each starts with every weight at the base.
pub(super) struct Runs<'a> {
    instance: &'a Instance,
    k: usize,
    origin: Vec<Frequency>,
    /// The genes in the order for growing a plan, once that is needed.
    order: Option<Vec<usize>>,
    best: Option<Candidate>,
    count: u64,
}

impl<'a> Runs<'a> {
    /// Makes the first run, from the previous plan or a greedy one. The meter then has a plan.
    pub fn begin(
        task: &Task<'a>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<Self, Error> {
        let Task { instance, k, .. } = *task;
        let origin = match task.previous {
            Some(plan) if plan.genes.len() == instance.genes() => plan.genes.clone(),
            Some(_) => refuse!("the previous plan is for another instance"),
            // A greedy plan can be over the limit of frequencies when a better one is not.
            None => Greedy::plan_around(instance, task.barred, random)
                .map_or_else(|_| start::at_random(instance, k, random), |plan| plan.genes),
        };
        if task.previous.is_some() && origin.iter().any(|&frequency| usize::from(frequency) >= k) {
            leap(task, &origin, meter, random);
        }
        let genes = start::squeezed(instance, k, &origin, random);
        let best =
            improve(instance, k, StartingPlan::Whole(genes), shortest_run(instance), meter, random);
        Ok(Self { instance, k, origin, order: None, best, count: 1 })
    }

    /// Makes one more run. Every other one grows a new plan, since the origin may be a dead end.
    pub fn restart(&mut self, meter: &mut Meter<'_>, random: &mut Random) {
        let instance = self.instance;
        let k = self.k;
        self.count += 1;
        let start = match self.count % 2 {
            0 => StartingPlan::Growing(
                self.order.get_or_insert_with(|| order::easiest_first(instance)),
            ),
            _ => StartingPlan::Whole(start::squeezed(instance, k, &self.origin, random)),
        };
        let iterations = luby(self.count.div_ceil(2)) * shortest_run(instance);
        let found = improve(instance, k, start, iterations, meter, random);
        self.best =
            [found, self.best.take()].into_iter().flatten().min_by_key(|plan| plan.conflicts);
    }

    /// The plan with the fewest conflicts in any run.
    pub fn best(&self) -> Option<&Candidate> {
        self.best.as_ref()
    }
}

/// A brief run well below K. It saves a descent from a loose plan hundreds of small steps.
fn leap(task: &Task<'_>, origin: &[Frequency], meter: &mut Meter<'_>, random: &mut Random) {
    let instance = task.instance;
    let k = task.k - task.k / LEAP;
    if k < task.k {
        let genes = start::squeezed(instance, k, origin, random);
        improve(
            instance,
            k,
            StartingPlan::Whole(genes),
            (LEAP_ITERATIONS * instance.genes()) as u64,
            meter,
            random,
        );
    }
}

fn shortest_run(instance: &Instance) -> u64 {
    let each =
        if instance.is_colouring() { ITERATIONS_PER_COLOURED_GENE } else { ITERATIONS_PER_GENE };
    (each * instance.genes()) as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Protocol;
    use crate::solver::Budget;
    use crate::testing::{optimum, tiny_networks};

    #[test]
    fn a_descent_reaches_the_optimum() {
        for instance in tiny_networks() {
            let descent = Protocol::descent().tries(1);
            let budget = Budget::default().iterations(20_000);
            let run = descent.run(&instance, &Weighting, budget, &mut Random::new(1)).unwrap();
            assert_eq!(run.plan.unwrap().span(), optimum(&instance), "{instance:?}");
        }
    }

    #[test]
    fn run_lengths_follow_luby() {
        let lengths: Vec<_> = (1..=15).map(luby).collect();
        assert_eq!(lengths, [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
    }
}
