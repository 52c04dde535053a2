mod colouring;
mod periodic;

use colouring::Colouring;

use super::meter::Meter;
use super::weighting::Runs;
use super::{Outcome, Solver, Stop, Task, Weighting, exact};
use crate::{Error, Instance, Random};

/// The iterations of the first round. Each round is twice as long as the last.
const FIRST_ROUND: u64 = 50_000;
/// The largest exact model that is tried.
const MOST_CLAUSES: u64 = 200_000;
/// The exact method gets one dead end for so many iterations of a round.
const ITERATIONS_A_DEAD_END: u64 = 200;

/// The default solver. It interleaves the methods that suit the network's features.
///
/// Every network gets [`Weighting`], and a small one gets [`super::Exact`] too. A colouring gets
/// [`super::Memetic`], and [`super::Tabu`] with fewer colours. Large demands get a periodic plan.
/// The plan may use fewer frequencies than it was allowed.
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
    let (instance, k) = (task.instance, task.k);
    let mut runs = Runs::begin(task, meter, random)?;
    if meter.stop().is_some() {
        return Ok(false);
    }
    let mut impossible = k < instance.lower_bound();
    let mut colouring = (instance.is_colouring() && k > 1).then(|| Colouring::new(task, random));
    let mut round = FIRST_ROUND;
    while meter.stop().is_none() {
        if !impossible {
            periodic::attempt(instance, k, round / 16, meter, random);
        }
        let end = meter.iterations() + if colouring.is_some() { round / 64 } else { round };
        while meter.iterations() < end && meter.stop().is_none() {
            runs.restart(meter, random);
        }
        if let Some(colouring) = &mut colouring {
            colouring.advance(round, meter, random)?;
        }
        if !impossible && exact::clauses(instance, k) <= MOST_CLAUSES && meter.stop().is_none() {
            let dead_ends = round / ITERATIONS_A_DEAD_END;
            impossible = exact::decide(instance, k, dead_ends, meter, random) == Some(false);
        }
        if impossible {
            return Ok(true);
        }
        round *= 2;
    }
    Ok(false)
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
