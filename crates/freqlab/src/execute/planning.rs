//! A job on the general model: one search, with the whole budget.

use std::sync::atomic::AtomicBool;

use anyhow::Result;
use freqlab_core::planning::{Outcome, Planner, Problem, Task};
use freqlab_core::solver::Stop;

use super::clock::{Stopwatch, is_starved, thread_time};
use super::external::ExternalPlanner;
use super::{Finished, Work};
use crate::journal::{Record, Scored, Try};

pub fn run(work: &Work<'_>, problem: &Problem, stop: &AtomicBool) -> Result<Finished> {
    let start = |program| ExternalPlanner::new(program, problem, work.source, work.seed());
    let external = work.program.map(start).transpose()?;
    let registered;
    let planner: &dyn Planner = match &external {
        Some(external) => external,
        None => {
            registered = work.settings.planner()?;
            &*registered
        }
    };
    let budget = work.settings.budget_within(work.protocol.evaluations, work.protocol.time());
    let task = Task::new(problem, budget).cancelled_by(stop);
    let by_cpu = work.protocol.cpu_time.is_some();
    let task = if by_cpu { task.timed_by(&thread_time) } else { task };
    let show = |generation: &_| work.watcher.iter().for_each(|watcher| watcher(0, generation));
    let task = if work.watcher.is_some() { task.generations_watched_by(&show) } else { task };
    let task = work.diagnostics.iter().fold(task, Task::diagnosed_by);

    let watch = Stopwatch::start();
    let outcome = task.run(planner, &mut work.random())?;
    let cpu = watch.cpu();
    let wall = watch.wall();
    let counters = outcome.counters;
    let report = external.map(|external| external.report());
    // A program that printed no plan has no score. That of the empty plan would be made up.
    let score = Some(outcome.score).filter(|_| report.as_ref().is_none_or(|r| r.has_plan));
    let only_try = Try {
        k: problem.band().len(),
        span: score.filter(|score| score.is_valid()).map(|score| score.frequencies),
        stop: outcome.stop.name().into(),
        conflicts: score.map(|score| score.faults),
        // No planner counts constraint checks.
        checks: None,
        ..Try::counted(counters, work.settings, cpu.as_secs_f64())
    };
    let (met_the_clock, lost, doubt) = match report {
        Some(report) => (report.met_the_clock, report.lost, report.doubt),
        None => (outcome.stop == Stop::Time, watch.lost(), None),
    };
    let record = Record {
        tries: vec![only_try],
        wall_seconds: wall.as_secs_f64(),
        starved: !by_cpu && met_the_clock && is_starved(wall, lost),
        scored: score.map(|_| Box::new(scored(outcome))),
        ..Record::new(work.key)
    };
    Ok(Finished { record, doubt })
}

fn scored(outcome: Outcome) -> Scored {
    let score = outcome.score;
    Scored {
        violations: score.faults as u64,
        value: score.value.to_f64(),
        interference: score.interference.to_f64(),
        unserved: score.unserved as u64,
        optimal: outcome.optimal,
        channels: outcome.plan.channels().iter().map(|channel| channel.map(u32::from)).collect(),
        trace: outcome.trace.iter().map(|&(spent, value)| (spent, value.to_f64())).collect(),
    }
}
