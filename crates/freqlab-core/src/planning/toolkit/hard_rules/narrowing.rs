//! The descent on channels, for a solver of the paper's model.

use super::choice::Choice;
use super::{Effort, HardRules};
use crate::planning::{Channels, Cost, Search};
use crate::solver::{Greedy, Stop};
use crate::{Error, Random, Solver};

/// A plan that took at most so many iterations per gene was easy, and the next step is twice as large.
const EASY: u64 = 4;
/// The iterations of the first try at one of several sets of channels: so many per gene, and these.
const FIRST_TRY_PER_GENE: u64 = 1000;
const FIRST_TRY: u64 = 200_000;

impl HardRules {
    /// Whether the budget covers a greedy plan, whose evaluations cannot be cut short.
    pub fn can_begin(&self, search: &Search<'_>) -> bool {
        let left = search.work_until(1.0).evaluation_limit();
        left.is_none_or(|left| left / self.genes() >= self.instance.lower_bound() as u64)
    }

    /// Offers the start plan and a greedy one.
    pub fn begin(
        &self,
        band: &Channels,
        search: &mut Search<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let problem = search.problem();
        problem.start().inspect(|start| _ = search.offer(&problem.adapt(start)));
        self.fit(&Greedy, band, Effort::iterations(u64::MAX), search, random).map(drop)
    }

    /// Looks for a valid plan in the band if there is none, and then in less and less of it.
    ///
    /// Where it can only guess at the channels, it returns after `patience` failures in a row.
    pub fn narrow(
        &self,
        solver: &dyn Solver,
        band: &Channels,
        patience: u64,
        search: &mut Search<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let problem = search.problem();
        if search.best_valid().is_none() {
            // Even where no plan is valid, the user wants one with few faults.
            let is_hopeless = problem.is_plainly_impossible();
            let effort = Effort::iterations(if is_hopeless { self.first_try() } else { u64::MAX });
            let (stop, _) = self.fit(solver, band, effort, search, random)?;
            if is_hopeless || (stop == Stop::Impossible && problem.network().has_band()) {
                search.prove_impossible();
            }
        }
        let mut step = 1;
        loop {
            search.exchange_best();
            let is_over = search.stop_now().is_some();
            let Some((value, best)) = search.best_valid().filter(|_| !is_over) else {
                return Ok(());
            };
            let value = value.whole_part();
            let target = value.saturating_sub(step).max(search.bound().whole_part());
            let choice = self.choice(problem, best, target);

            let easy = EASY * self.genes();
            let easy_until = search.counters().iterations + easy;
            let mut goes_on = true;
            if target + 1 == value {
                goes_on = self.seek(solver, choice, (target, patience), search, random)?;
            } else if let Some(channels) = choice.sets.first() {
                self.fit(solver, channels, Effort::iterations(easy), search, random)?;
            }
            if !goes_on {
                return Ok(());
            }
            let has_improved = search.best_valid().is_some_and(|(now, _)| now.whole_part() < value);
            let was_easy = has_improved && search.counters().iterations < easy_until;
            step = if was_easy { 2 * step } else { 1 };
        }
    }

    /// Tries the sets for longer and longer, until one holds a plan. It is false if it gives up.
    fn seek(
        &self,
        solver: &dyn Solver,
        Choice { mut sets, is_complete }: Choice,
        (target, patience): (usize, u64),
        search: &mut Search<'_>,
        random: &mut Random,
    ) -> Result<bool, Error> {
        let mut failures = 0;
        while !sets.is_empty() {
            if search.stop_now().is_some() || (!is_complete && failures >= patience) {
                return Ok(false);
            }
            // Every other try goes to the most promising set.
            let any = random.below(sets.len()).min(random.below(sets.len()));
            let at = if failures % 2 == 0 { 0 } else { any };
            let iterations = match is_complete && sets.len() == 1 {
                true => u64::MAX,
                false => self.first_try().saturating_mul(1 << (failures / 2).min(32)),
            };
            match self.fit(solver, &sets[at], Effort::iterations(iterations), search, random)?.0 {
                Stop::Solved | Stop::Cancelled => return Ok(true),
                Stop::Impossible => _ = sets.remove(at),
                Stop::GaveUp | Stop::Memory => return Ok(false),
                _ => failures += 1,
            }
        }
        if is_complete {
            search.prove_bound(Cost::ONE * (target + 1));
        }
        Ok(false)
    }

    /// The iterations of a try that gives each of the solver's methods its turn.
    pub fn first_try(&self) -> u64 {
        FIRST_TRY + FIRST_TRY_PER_GENE * self.genes()
    }
}
