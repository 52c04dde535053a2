//! Any program as a solver.

mod arguments;
mod fields;
mod guard;
mod leftovers;
mod planner;
mod printed;
mod process;
mod tree;

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use arguments::Arguments;
use freqlab_core::format::write_dimacs;
use freqlab_core::planning::{Channels, Objective};
use freqlab_core::solver::{Outcome, Stop, Task};
use freqlab_core::{Error, Instance, Plan, Random, Solver, conflicts};
use leftovers::Doubt;
pub use planner::ExternalPlanner;
use printed::PlanShape;
use process::{Ending, Launcher};

use crate::spec::Program;

/// Added to the seed for each earlier try at the same K.
const RETRY_STEP: u64 = 1_000_003;

/// Whether a program may have ended because of its limit. One that reads the clock stops early.
pub fn met_the_clock(wall: Duration, limit: Option<Duration>) -> bool {
    limit.is_some_and(|limit| wall >= limit / 2)
}

/// One job's use of a program.
pub struct External {
    launcher: Launcher,
    /// The path of the DIMACS file.
    instance: String,
    source: String,
    seed: u64,
    history: Mutex<EarlierTries>,
}

#[derive(Default)]
struct EarlierTries {
    failures: u64,
    /// The time for which the last try was suspended, or waited for a core.
    lost: Duration,
    /// The last [`Doubt::NoPlan`] of any try.
    no_plan: Option<String>,
    /// The last [`Doubt::LeftOut`] of any try.
    left_out: Option<String>,
}

impl External {
    pub fn new(
        program: &Program,
        instance: &Instance,
        source: &str,
        seed: u64,
    ) -> anyhow::Result<Self> {
        let launcher = Launcher::new(program)?;
        let instance = launcher.write("instance.col", &write_dimacs(instance, &[]))?;
        Ok(Self { launcher, instance, source: source.into(), seed, history: Mutex::default() })
    }

    /// The time for which the last try was suspended, or waited for a core.
    pub fn lost(&self) -> Duration {
        self.history().lost
    }

    /// What to tell the user when the job ends. A descent's last try is expected to print no plan.
    pub fn doubt(&self, is_solved: bool) -> Option<String> {
        let history = self.history();
        history.left_out.clone().or(history.no_plan.clone().filter(|_| !is_solved))
    }

    fn history(&self) -> MutexGuard<'_, EarlierTries> {
        self.history.lock().expect("nothing panics under this lock")
    }

    fn outcome(&self, task: &Task<'_>, ending: &Ending) -> Result<Outcome, Error> {
        let instance = task.instance();
        let k = task.frequencies();
        let shape = PlanShape {
            names: None,
            demands: (0..instance.cells()).map(|cell| instance.demand(cell)).collect(),
            highest: k as u32,
            may_be_partial: false,
        };
        // The fewest conflicts come first, and then the fewest frequencies.
        let mut best: Option<((usize, usize), Plan)> = None;
        // The narrowest plan that is not within K, with its span.
        let mut outside: Option<(usize, String)> = None;
        let leftovers =
            shape.read(&ending.printed, ending.cut_off, |held| match within_k(task, held) {
                Ok(plan) => {
                    let merit = (conflicts(instance, &plan).count(), plan.span());
                    if best.as_ref().is_none_or(|best| merit < best.0) {
                        best = Some((merit, plan));
                    }
                }
                Err(error) if outside.as_ref().is_none_or(|outside| span(held) < outside.0) => {
                    outside = Some((span(held), error.to_string()));
                }
                Err(_) => {}
            });
        outside.take_if(|(span, _)| best.as_ref().is_some_and(|best| best.0 <= (0, *span)));
        let doubt = leftovers.doubt(outside.map(|(_, fault)| fault), best.is_some(), ending)?;
        let mut history = self.history();
        match doubt {
            Some(Doubt::NoPlan(doubt)) => history.no_plan = Some(doubt),
            Some(Doubt::LeftOut(doubt)) => history.left_out = Some(doubt),
            None => {}
        }
        let stop = match best {
            Some(((0, _), _)) => Stop::Solved,
            _ if ending.cut_off => Stop::Time,
            _ => Stop::GaveUp,
        };
        Ok(Outcome::new(stop, best.map(|(_, plan)| plan)))
    }
}

fn within_k(task: &Task<'_>, held: &[Vec<u32>]) -> Result<Plan, Error> {
    let k = task.frequencies();
    let frequencies = held.iter().flatten().map(|&frequency| frequency as usize);
    if let Some(wrong) = frequencies.clone().find(|frequency| !(1..=k).contains(frequency)) {
        return Err(Error::new(format!("it uses frequency {wrong}, but may use 1 to K = {k}")));
    }
    Plan::new(task.instance(), frequencies)
}

fn span(held: &[Vec<u32>]) -> usize {
    let all = || held.iter().flatten();
    all().max().zip(all().min()).map_or(0, |(highest, lowest)| (highest - lowest) as usize + 1)
}

impl Solver for External {
    fn solve(&self, task: &Task<'_>, _: &mut Random) -> Result<Outcome, Error> {
        let limit = task.time_limit().unwrap_or(Duration::MAX);
        let arguments = Arguments {
            instance: self.instance.clone(),
            source: self.source.clone(),
            band: Channels::first(task.frequencies())?,
            objective: Objective::Span,
            start: None,
            max_interference: None,
            seed: self.seed + RETRY_STEP * self.history().failures,
            is_general: false,
        };
        let ending = self.launcher.run(&arguments, limit, &mut || task.is_cancelled())?;
        let outcome = self.outcome(task, &ending)?;
        let mut history = self.history();
        history.lost = ending.lost;
        history.failures = if outcome.stop == Stop::Solved { 0 } else { history.failures + 1 };
        Ok(outcome)
    }
}
