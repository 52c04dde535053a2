//! The default solver, which shares its time among the others.

mod colouring;
mod eviction;
mod periodic;

use colouring::Colouring;

use super::tabu::TabuSearch;
use super::weighting::Runs;
use super::{Candidate, Meter, Outcome, Solver, Stop, Tabu, Task, Weighting, exact};
use crate::{Error, Instance, Random};

/// The iterations of the first round. Each round is twice as long as the last.
const FIRST_ROUND: u64 = 50_000;
/// The largest exact model that is tried.
const MOST_CLAUSES: u64 = 50_000;
/// The exact method gets one dead end for so many iterations of a round.
const ITERATIONS_PER_DEAD_END: u64 = 400;
/// A periodic plan gets this part of a round.
const PERIODIC_SHARE: u64 = 16;
/// With this many conflicts left, K is likely too small, and their number is what matters.
const MANY_CONFLICTS: usize = 5;

/// The default solver. It interleaves the methods that suit the network's features.
///
/// Every network gets [`Weighting`], and a small one gets [`super::Exact`] too. A colouring gets
/// [`super::Memetic`], [`super::Tabu`] with fewer colours, and a search by eviction if it has large
/// cliques. Large demands get a periodic plan. The plan may use fewer frequencies than it was allowed.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Auto;

impl Solver for Auto {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        self.check(task.instance, task.k)?;
        let mut meter = Meter::new(task);
        let impossible = search(task, &mut meter, random)?;
        let outcome = meter.finish();
        Ok(if impossible { Outcome { stop: Stop::Impossible, ..outcome } } else { outcome })
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        Weighting.check(instance, frequencies)
    }
}

/// Runs rounds until the meter stops, or returns true once K is proven impossible.
fn search(task: &Task<'_>, meter: &mut Meter<'_>, random: &mut Random) -> Result<bool, Error> {
    let Task { instance, k, .. } = *task;
    let previous = task.previous.filter(|plan| plan.genes.len() == instance.genes());
    if let Some(previous) = previous.filter(|plan| plan.span() > k)
        && eviction::suits(instance, k)
    {
        eviction::attempt(instance, k, &previous.genes, FIRST_ROUND, meter, random);
        if meter.is_solved() {
            return Ok(false);
        }
    }
    let mut runs = Runs::begin(task, meter, random)?;
    if meter.stop().is_some() {
        return Ok(false);
    }
    let mut colouring = (instance.is_colouring() && k > 1).then(|| Colouring::new(task));
    let mut round = FIRST_ROUND;
    while meter.stop().is_none() {
        if let Some(colouring) = &mut colouring {
            colouring.advance(round, meter, random)?;
            let start = previous.map(|plan| &plan.genes).or(runs.best().map(|plan| &plan.genes));
            if let Some(start) = start.filter(|_| eviction::suits(instance, k)) {
                eviction::attempt(instance, k, start, 2 * round, meter, random);
            }
        } else {
            periodic::attempt(instance, k, round / PERIODIC_SHARE, meter, random);
            reduce_conflicts(task, runs.best(), round, meter, random)?;
        }
        if meter.stop().is_none() && is_impossible(task, round, meter, random) {
            return Ok(true);
        }
        // On a colouring, weighting only helps out, and its moves cost more with each neighbour.
        let share = if colouring.is_some() { instance.mean_degree().max(1) } else { 1 };
        let end = meter.iterations() + round / share;
        while meter.iterations() < end && meter.stop().is_none() {
            runs.restart(meter, random);
        }
        round *= 2;
    }
    Ok(false)
}

/// Weighting minimises weighted depth. Tabu search counts conflicts plainly, and so leaves fewer.
fn reduce_conflicts(
    task: &Task<'_>,
    plan: Option<&Candidate>,
    round: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) -> Result<(), Error> {
    if let Some(plan) = plan
        && plan.conflicts >= MANY_CONFLICTS
        && task.barred.is_none()
        && meter.stop().is_none()
    {
        // A move prices every gene in conflict.
        let iterations = round / plan.conflicts as u64;
        let search = TabuSearch::new(Tabu::default(), task.instance, task.k);
        search.improve(plan.genes.clone(), iterations, meter, random)?;
    }
    Ok(())
}

/// Whether a bound or a short exact search rules K out. The search may find a plan instead.
fn is_impossible(task: &Task<'_>, round: u64, meter: &mut Meter<'_>, random: &mut Random) -> bool {
    let instance = task.instance;
    let k = task.k;
    let dead_ends = round / ITERATIONS_PER_DEAD_END;
    k < instance.lower_bound()
        || (exact::clauses(instance, k) <= MOST_CLAUSES
            && exact::decide(instance, k, dead_ends, meter, random) == Some(Stop::Impossible))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Attempt;
    use crate::solver::Budget;
    use crate::testing::{optimum, tiny_networks};

    #[test]
    fn it_reaches_the_optimum_and_proves_it() {
        for instance in tiny_networks() {
            let optimum = optimum(&instance);
            for k in (optimum - 1).max(1)..=optimum {
                let task = Task::new(&instance, k, Budget::default()).unwrap();
                let (attempt, plan) = Attempt::make(&Auto, &task, &mut Random::new(1)).unwrap();
                let expected = if k == optimum { Stop::Solved } else { Stop::Impossible };
                assert_eq!((attempt.stop, plan.is_some()), (expected, true), "{instance:?} at {k}");
            }
        }
    }
}
