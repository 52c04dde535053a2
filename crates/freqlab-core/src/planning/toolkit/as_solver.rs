//! Runs a method that was written for the general model on the paper's.

use std::time::Duration;

use super::{Planner, Task};
use crate::planning::{Channels, Network, Objective, Problem};
use crate::solver::{self, Outcome};
use crate::{Error, Instance, Plan, Random, Solver};

/// A [`Planner`] as a [`Solver`], so that a method needs to be written only once.
///
/// A try with K frequencies is a search in the band from 1 to K, which ends at the first valid plan.
/// It counts no constraint checks, and is slower than a solver that is written for the paper's model.
pub struct AsSolver(Box<dyn Planner>);

impl AsSolver {
    /// The solver that runs this planner.
    pub fn new(planner: Box<dyn Planner>) -> Self {
        Self(planner)
    }
}

fn problem(instance: &Instance, frequencies: usize) -> Result<Problem, Error> {
    let network = Network::from_instance(instance)?.with_band(Channels::first(frequencies)?);
    Ok(Problem::new(network, Objective::Span))
}

impl Solver for AsSolver {
    fn solve(&self, task: &solver::Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        let problem = problem(task.instance, task.k)?;
        let found = Task {
            cancel: task.cancel,
            clock: task.clock.as_ref().map(|clock| clock as &(dyn Fn() -> Duration + Sync)),
            generation_watcher: task.watcher,
            diagnostics: task.diagnostics,
            paper: Some(task.instance),
            ..Task::new(&problem, task.budget)
        }
        .run(&*self.0, random)?;

        let whole: Option<Vec<_>> = found.plan.channels().iter().copied().collect();
        let plan = whole.map(|whole| Plan::new(task.instance, whole.into_iter().map(usize::from)));
        let trace = found.trace.iter().map(|&(spent, faults)| (spent, faults.whole_part()));
        Ok(Outcome {
            stop: found.stop,
            plan: plan.transpose()?,
            counters: found.counters,
            trace: trace.collect(),
        })
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        let problem = problem(instance, frequencies)?;
        problem.check().and(problem.check_size())?;
        self.0.check(&problem)
    }
}
