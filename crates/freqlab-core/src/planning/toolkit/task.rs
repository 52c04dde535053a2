//! What goes into a run of a planner, and what comes out.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Search, Team};
use crate::planning::{Assignment, Cost, Problem, Rank, Score};
use crate::solver::generation::Watcher;
use crate::solver::{Budget, Counters, Diagnostics, Generation, Stop};
use crate::{Error, Instance, Random};

/// A way to look for a good plan.
pub trait Planner: Send + Sync {
    /// Offers plans to the search, and counts its work there, until [`Search::stop`] gives a reason.
    ///
    /// Without a time limit or a team, the same task and stream must give the same plans.
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error>;

    /// Refuses settings that are out of range, or a problem that this planner cannot take.
    fn check(&self, _problem: &Problem) -> Result<(), Error> {
        Ok(())
    }
}

/// One run: a problem and a budget. With no limit, a planner may run until it is cancelled.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub(super) problem: &'a Problem,
    pub(super) budget: Budget,
    pub(super) cancel: Option<&'a AtomicBool>,
    pub(super) team: Option<(&'a Team, usize)>,
    pub(super) clock: Option<&'a (dyn Fn() -> Duration + Sync)>,
    pub(super) watcher: Option<&'a (dyn Fn(Rank) + Sync)>,
    pub(super) generation_watcher: Option<Watcher<'a>>,
    pub(super) diagnostics: Option<&'a Diagnostics>,
    /// The network, if this run stands for a try on the paper's model. Any valid plan then ends it.
    pub(super) paper: Option<&'a Instance>,
}

impl<'a> Task<'a> {
    /// A task.
    pub fn new(problem: &'a Problem, budget: Budget) -> Self {
        Self {
            problem,
            budget,
            cancel: None,
            team: None,
            clock: None,
            watcher: None,
            generation_watcher: None,
            diagnostics: None,
            paper: None,
        }
    }

    /// Ends the run soon after the flag is set, with the best plan so far.
    pub fn cancelled_by(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Makes this the task of one member of a team, counted from 0. Give each its own stream.
    pub fn in_team(self, team: &'a Team, member: usize) -> Self {
        Self { team: Some((team, member)), ..self }
    }

    /// Measures the budget's time by another clock, such as the thread's CPU time.
    pub fn timed_by(self, clock: &'a (dyn Fn() -> Duration + Sync)) -> Self {
        Self { clock: Some(clock), ..self }
    }

    /// Shows the watcher each better plan's rank. That can be thousands of times per second.
    pub fn watched_by(self, watcher: &'a (dyn Fn(Rank) + Sync)) -> Self {
        Self { watcher: Some(watcher), ..self }
    }

    /// Shows the watcher each generation of the genetic or the memetic algorithm. That slows the
    /// search and changes nothing else.
    pub fn generations_watched_by(self, watcher: &'a (dyn Fn(&Generation) + Sync)) -> Self {
        Self { generation_watcher: Some(Watcher(watcher)), ..self }
    }

    /// Counts what each operator does. That changes no result.
    pub fn diagnosed_by(self, diagnostics: &'a Diagnostics) -> Self {
        Self { diagnostics: Some(diagnostics), ..self }
    }

    /// Runs a planner, and checks its best plan with the plain scorer.
    ///
    /// It is an error if that plan does not have the rank that the planner gave it.
    pub fn run(self, planner: &dyn Planner, random: &mut Random) -> Result<Outcome, Error> {
        let mut search = Search::new(self);
        self.problem.check()?;
        planner.check(self.problem)?;
        planner.plan(&mut search, random)?;
        search.finish()
    }
}

/// What a run found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan, valid or not. If the planner offered none, it serves no carrier.
    pub plan: Assignment,
    /// Its score, by the plain scorer.
    pub score: Score,
    /// Whether it is proven that no valid plan has a lower value.
    pub optimal: bool,
    /// Why the run ended: [`Stop::Solved`] if the plan is optimal, and [`Stop::Impossible`] if it is
    /// proven that no plan is valid.
    pub stop: Stop,
    /// Its work. In a team, this is the member's own.
    pub counters: Counters,
    /// The best valid value so far, after so many evaluations, at roughly geometric intervals.
    pub trace: Vec<(u64, Cost)>,
}
