//! The exact method: a SAT model.

mod room;

use room::Room;

use super::{Meter, Outcome, Solver, Stop, Task};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::{Error, Instance, Random, limits};

/// An exact method: the order encoding, solved by CaDiCaL. It can prove a K impossible.
///
/// An iteration and an evaluation are both one dead end of the search. Checks are not counted.
/// Near a cap on memory that Linux shows, it ends with [`Stop::Memory`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Exact;

impl Exact {
    /// Released programs call this with `Planner` in scope too, which has a `check` of its own.
    #[doc(hidden)]
    pub fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        Solver::check(self, instance, frequencies)
    }
}

impl Solver for Exact {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        // Counting arguments are quick for the bounds, and very slow for clause learning.
        if task.k < task.instance.lower_bound() {
            return Ok(Outcome::new(Stop::Impossible, None));
        }
        self.check(task.instance, task.k)?;
        let mut meter = Meter::new(task);
        let verdict = decide(task.instance, task.k, u64::MAX, &mut meter, random);
        let outcome = meter.finish();
        Ok(match verdict {
            Some(stop) => Outcome { stop, ..outcome },
            None => outcome,
        })
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        let clauses = clauses(instance, frequencies);
        if clauses > limits::CLAUSES {
            refuse!(
                "the exact model takes {clauses} clauses, over the limit of {}: use a local search",
                limits::CLAUSES
            );
        }
        Ok(())
    }
}

pub(super) fn clauses(instance: &Instance, k: usize) -> u64 {
    (instance.constraints() + instance.genes() as u64) * k as u64
}

/// [`Stop::Solved`], [`Stop::Impossible`] or [`Stop::Memory`], unless the dead ends or the meter's
/// budget run out first. The meter gets the plan.
pub(super) fn decide(
    instance: &Instance,
    k: usize,
    dead_ends: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) -> Option<Stop> {
    // The engine is deterministic, so the seed acts through the order of the variables.
    let mut place: Vec<usize> = (0..instance.genes()).collect();
    random.shuffle(&mut place);
    // A new engine takes options from CADICAL_* variables, and this puts the defaults back.
    let engine = cadical::Solver::with_config("default").expect("CaDiCaL has that configuration");
    let room = Room::new((instance.genes() * k) as u64);
    let mut formula = Formula { engine, place, k: k as isize };
    formula.engine.add_clause([TRUE]);
    meter.expect_slow_steps();
    let mut unchecked = CLAUSES_PER_READING;
    for gene in 0..instance.genes() {
        unchecked += (instance.degree(gene) + 1) * k;
        if meter.stop().is_some() {
            return None;
        } else if unchecked >= CLAUSES_PER_READING {
            if room.lacks_room_for(unchecked as u64) {
                return Some(Stop::Memory);
            }
            unchecked = 0;
        }
        formula.constrain(instance, gene);
        for frequency in meter.barred().iter().flat_map(|b| b.frequencies(instance.cell_of(gene))) {
            formula.bar(gene, frequency as isize);
        }
    }
    if meter.barred().is_none() {
        formula.break_symmetry(instance);
    }

    // The meter applies the task's own budget, through the callbacks.
    formula.engine.set_limit("conflicts", dead_ends.try_into().unwrap_or(-1)).ok()?;
    meter.expect_slow_steps();
    formula.engine.set_callbacks(Some(Watch { meter, room, calls: 0, is_short: false }));
    match formula.engine.solve() {
        Some(true) => {
            let genes: Vec<_> = (0..instance.genes()).map(|gene| formula.frequency(gene)).collect();
            formula.engine.get_callbacks()?.meter.offer_genes(0, &genes);
            Some(Stop::Solved)
        }
        Some(false) => Some(Stop::Impossible),
        None => formula.engine.get_callbacks()?.is_short.then_some(Stop::Memory),
    }
}

/// How often the memory in use is read: while the model is built, and while it is solved.
const CLAUSES_PER_READING: usize = 10_000;
const CALLS_PER_READING: u64 = 64;

const TRUE: i32 = 1;

struct Formula<'m, 'a> {
    engine: cadical::Solver<Watch<'m, 'a>>,
    place: Vec<usize>,
    k: isize,
}

impl Formula<'_, '_> {
    /// The literal for "the gene's frequency is at most `f`".
    fn at_most(&self, gene: usize, f: isize) -> i32 {
        match f {
            ..0 => -TRUE,
            _ if f >= self.k - 1 => TRUE,
            _ => (2 + self.place[gene] as isize * (self.k - 1) + f) as i32,
        }
    }

    /// A gene's frequency in the solution.
    fn frequency(&self, gene: usize) -> Frequency {
        let is_above = |&f: &isize| self.engine.value(self.at_most(gene, f)) != Some(true);
        (0..self.k).take_while(is_above).count() as Frequency
    }

    fn either<const N: usize>(&mut self, literals: [i32; N]) {
        if !literals.contains(&TRUE) {
            self.engine.add_clause(literals.into_iter().filter(|&literal| literal != -TRUE));
        }
    }

    fn bar(&mut self, gene: usize, f: isize) {
        self.either([-self.at_most(gene, f), self.at_most(gene, f - 1)]);
    }

    /// Adds a gene's own clauses, and those that it shares with later genes.
    fn constrain(&mut self, instance: &Instance, a: usize) {
        for f in 0..self.k {
            self.either([-self.at_most(a, f - 1), self.at_most(a, f)]);
        }
        for (b, separation) in instance.gene_neighbours(a).filter(|&(b, _)| a < b) {
            let s = separation as isize;
            let same_cell = instance.cell_of(a) == instance.cell_of(b);
            for f in 0..self.k {
                if !same_cell {
                    // If a is at f, then b is well below or well above it.
                    let below = self.at_most(b, f - s);
                    let above = -self.at_most(b, f + s - 1);
                    self.either([-self.at_most(a, f), self.at_most(a, f - 1), below, above]);
                } else if b == a + 1 {
                    // A cell's frequencies are sorted.
                    self.either([-self.at_most(b, f), self.at_most(a, f - s)]);
                }
            }
        }
    }

    /// Colours can be renamed, so a clique's are fixed. Any other plan can be mirrored.
    fn break_symmetry(&mut self, instance: &Instance) {
        if instance.is_colouring() {
            for (f, &gene) in (0..).zip(instance.clique()) {
                self.either([self.at_most(gene, f)]);
                self.either([-self.at_most(gene, f - 1)]);
            }
        } else if let Some(gene) = (0..instance.genes()).max_by_key(|&gene| instance.degree(gene)) {
            let genes = instance.genes_of(instance.cell_of(gene));
            let middle = genes.start + (genes.len() - 1) / 2;
            self.either([self.at_most(middle, (self.k - 1) / 2)]);
        }
    }
}

/// Lets the meter count and stop the engine, and stops it when memory is short.
struct Watch<'m, 'a> {
    meter: &'m mut Meter<'a>,
    room: Room,
    calls: u64,
    is_short: bool,
}

impl cadical::Callbacks for Watch<'_, '_> {
    fn terminate(&mut self) -> bool {
        if self.calls.is_multiple_of(CALLS_PER_READING) {
            self.is_short |= self.room.lacks_room_for(0);
        }
        self.calls += 1;
        self.meter.expect_slow_steps();
        self.is_short || self.meter.stop().is_some()
    }

    fn max_length(&self) -> i32 {
        i32::MAX
    }

    fn learn(&mut self, _: &[i32]) {
        if self.meter.steps_left() > 0 {
            self.meter.count_iteration();
            self.meter.count(1, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conflicts;
    use crate::solver::Budget;
    use crate::testing::{optimum, tiny_networks};

    #[test]
    fn the_model_alone_agrees_with_brute_force() {
        for instance in tiny_networks() {
            let optimum = optimum(&instance);
            for k in optimum.saturating_sub(2).max(1)..=optimum + 1 {
                let mut meter = Meter::new(&Task::new(&instance, k, Budget::default()).unwrap());
                let verdict = decide(&instance, k, u64::MAX, &mut meter, &mut Random::new(1));
                let expected = if k >= optimum { Stop::Solved } else { Stop::Impossible };
                assert_eq!(verdict, Some(expected), "{instance:?} at {k}");
                let plan = meter.finish().plan;
                let checked = plan
                    .map(|plan| (conflicts(&instance, &plan).count(), plan.iter().all(|f| f <= k)));
                assert_eq!(checked, (k >= optimum).then_some((0, true)));
            }
        }
    }
}
