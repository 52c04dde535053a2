//! A job on the paper's model: tries at one K or at falling ones, as its protocol says.

use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use anyhow::Result;
use freqlab_core::solver::{Diagnostics, Outcome, Stop, Task};
use freqlab_core::{Attempt, Instance, Random, Solver};

use super::clock::{Stopwatch, is_starved, thread_time};
use super::external::{self, External};
use super::{Finished, Watcher, Work};
use crate::journal::{Record, Try};

const LACKED_MEMORY: &str = "it stopped early for lack of memory, and kept its best plan. \
    For its full result, give it more memory or fewer --jobs, and run again with --fresh";

pub fn run(work: &Work<'_>, instance: &Instance, stop: &AtomicBool) -> Result<Finished> {
    let settings = work.settings;
    let external =
        work.program.map(|program| External::new(program, instance, work.source, work.seed()));
    let external = external.transpose()?;
    let registered;
    let solver: &dyn Solver = match &external {
        Some(external) => external,
        None => {
            registered = settings.solver()?;
            &*registered
        }
    };
    let timed = Timed {
        solver,
        external: external.as_ref(),
        watcher: work.watcher,
        diagnostics: work.diagnostics.as_ref(),
        spent: Mutex::default(),
    };
    let by_cpu = work.protocol.cpu_time.is_some();
    let protocol = work.protocol.protocol();
    let protocol = if by_cpu { protocol.timed_by(thread_time) } else { protocol };

    let watch = Stopwatch::start();
    let mut tries = vec![];
    let note = |attempt: &Attempt| {
        tries.push(Try::new(attempt, settings, timed.spent().last_cpu.as_secs_f64()));
    };
    let random = &mut work.random();
    let run = protocol.run_watched(instance, &timed, settings.budget(), random, stop, note)?;

    let wall = watch.wall();
    let spent = timed.spent();
    let lost = if external.is_some() { spent.lost } else { watch.lost() };
    let ran_out = work.protocol.time_limit.is_some_and(|limit| wall.as_secs_f64() >= limit);
    let doubt = external.as_ref().and_then(|external| external.doubt(run.plan.is_some()));
    let lacked_memory = run.attempts.iter().any(|attempt| attempt.stop == Stop::Memory);
    let doubt = doubt.or_else(|| lacked_memory.then(|| LACKED_MEMORY.to_owned()));
    let record = Record {
        tries,
        plan: run.plan.iter().flat_map(|plan| plan.iter()).map(|f| f as u16).collect(),
        wall_seconds: wall.as_secs_f64(),
        starved: !by_cpu && (spent.starved || (ran_out && is_starved(wall, lost))),
        ..Record::new(work.key)
    };
    Ok(Finished { record, doubt })
}

/// Measures a solver's time apart from the protocol's bounds and checks.
struct Timed<'a> {
    solver: &'a dyn Solver,
    external: Option<&'a External>,
    watcher: Option<Watcher<'a>>,
    diagnostics: Option<&'a Diagnostics>,
    spent: Mutex<Spent>,
}

#[derive(Default)]
struct Spent {
    tries: usize,
    last_cpu: Duration,
    /// Over all tries.
    lost: Duration,
    /// Whether any try was starved.
    starved: bool,
}

impl Timed<'_> {
    fn spent(&self) -> MutexGuard<'_, Spent> {
        self.spent.lock().expect("nothing panics under this lock")
    }
}

impl Solver for Timed<'_> {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, freqlab_core::Error> {
        let index = self.spent().tries;
        let show =
            |generation: &_| self.watcher.iter().for_each(|watcher| watcher(index, generation));
        let task = if self.watcher.is_some() { task.generations_watched_by(&show) } else { *task };
        let task = self.diagnostics.into_iter().fold(task, Task::diagnosed_by);
        let watch = Stopwatch::start();
        let outcome = self.solver.solve(&task, random)?;
        let mut spent = self.spent();
        spent.tries += 1;
        spent.last_cpu = watch.cpu();
        let wall = watch.wall();
        let (lost, met_the_clock) = match self.external {
            Some(external) => (external.lost(), external::met_the_clock(wall, task.time_limit())),
            None => (watch.lost(), outcome.stop == Stop::Time),
        };
        spent.lost += lost;
        spent.starved |= met_the_clock && is_starved(wall, lost);
        Ok(outcome)
    }
}
