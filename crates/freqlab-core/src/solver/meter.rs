//! The one place where a try's work is counted, its best plan kept, and its end decided.

use super::{Barred, Counters, Outcome, Stop, Stopwatch, Stride, Task};
use crate::Plan;
use crate::instance::Frequency;

/// Counts a try's work, keeps its best plan and its trace, and says when it must stop.
///
/// Every built-in solver uses one, so a solver that does too is measured as they are.
#[derive(Debug)]
pub struct Meter<'a> {
    task: Task<'a>,
    counters: Counters,
    best: Vec<Frequency>,
    fewest_conflicts: usize,
    trace: Vec<(u64, usize)>,
    stopwatch: Stopwatch,
    stride: Stride,
}

impl<'a> Meter<'a> {
    /// Starts the clock.
    pub fn new(task: &Task<'a>) -> Self {
        Self {
            task: *task,
            counters: Counters::default(),
            best: vec![],
            fewest_conflicts: usize::MAX,
            trace: vec![],
            stopwatch: Stopwatch::start(task.clock),
            stride: Stride::default(),
        }
    }

    /// The work so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    #[inline(always)]
    pub(crate) fn iterations(&self) -> u64 {
        self.counters.iterations
    }

    /// What the budget has left, for a search with one evaluation per iteration.
    pub(crate) fn steps_left(&self) -> u64 {
        self.task.budget.steps_left(&self.counters, 1)
    }

    /// The share of the budget that is spent. It stays at 0 if there is no limit.
    pub(crate) fn progress(&self) -> f64 {
        self.task.budget.progress(&self.counters, || self.stopwatch.elapsed()).unwrap_or(0.0)
    }

    pub(crate) fn task(&self) -> &Task<'a> {
        &self.task
    }

    /// Whether the time is up or the task is cancelled. This reads the clock.
    pub(crate) fn is_interrupted(&mut self) -> bool {
        self.stride.shorten();
        self.read_clock().is_some()
    }

    pub(crate) fn barred(&self) -> Option<&'a Barred> {
        self.task.barred
    }

    /// Whether a plan without conflicts has been offered.
    #[inline(always)]
    pub fn is_solved(&self) -> bool {
        self.fewest_conflicts == 0
    }

    /// The conflicts of the best plan so far, or `usize::MAX` before any is offered.
    #[inline(always)]
    pub fn fewest_conflicts(&self) -> usize {
        self.fewest_conflicts
    }

    /// Counts one step of the search, such as a move or a generation.
    #[inline(always)]
    pub fn count_iteration(&mut self) {
        self.counters.iterations += 1;
    }

    /// Counts plans that are evaluated whole, by equation 1.
    #[inline(always)]
    pub fn count_plans(&mut self, plans: usize) {
        self.count(plans as u64, plans as u64 * self.task.instance.constraints());
    }

    /// Counts frequencies that are tried for a gene, each by equation 2.
    #[inline(always)]
    pub fn count_frequencies(&mut self, gene: usize, tried: usize) {
        self.count(tried as u64, tried as u64 * self.task.instance.degree(gene) as u64);
    }

    /// Counts any other work: points of the search space, and the constraints checked for them.
    #[inline(always)]
    pub fn count(&mut self, evaluations: u64, checks: u64) {
        self.counters.evaluations += evaluations;
        self.counters.checks = self.counters.checks.saturating_add(checks);
    }

    /// Keeps a plan with this many conflicts if it is the best so far. Count its work first.
    #[inline(always)]
    pub fn offer(&mut self, conflicts: usize, plan: &Plan) {
        self.offer_genes(conflicts, &plan.genes);
    }

    #[inline(always)]
    pub(crate) fn offer_genes(&mut self, conflicts: usize, genes: &[Frequency]) {
        if self.improves(conflicts) {
            self.best.clear();
            self.best.extend_from_slice(genes);
        }
    }

    /// Notes the conflicts if they are the fewest so far. The caller must then [`Meter::keep`] the plan.
    #[inline(always)]
    pub(crate) fn improves(&mut self, conflicts: usize) -> bool {
        let improves = conflicts < self.fewest_conflicts;
        if improves {
            self.fewest_conflicts = conflicts;
            extend_trace(&mut self.trace, self.counters.evaluations, conflicts);
        }
        improves
    }

    pub(crate) fn keep(&mut self, genes: Vec<Frequency>) {
        self.best = genes;
    }

    /// The reason to stop now, if there is one. Ask before every step: it seldom reads the clock.
    #[inline(always)]
    pub fn stop(&mut self) -> Option<Stop> {
        if self.is_solved() {
            Some(Stop::Solved)
        } else if let Some(stop) = self.task.budget.reached_by(&self.counters) {
            Some(stop)
        } else if self.stride.is_due() {
            self.read_clock()
        } else {
            None
        }
    }

    /// Reads the clock at the next call, since the steps may be about to get slower.
    pub(crate) fn expect_slow_steps(&mut self) {
        self.stride.shorten();
    }

    #[cold]
    fn read_clock(&mut self) -> Option<Stop> {
        let now = self.stopwatch.wall_time();
        if self.task.is_cancelled() {
            return Some(Stop::Cancelled);
        } else if self.task.budget.time.is_some_and(|limit| self.stopwatch.recent(now) >= limit) {
            return Some(Stop::Time);
        }
        self.stride.renew(now);
        None
    }

    /// The outcome. A solver that ends with no other reason has given up.
    pub fn finish(mut self) -> Outcome {
        let stop = self.stop().unwrap_or(Stop::GaveUp);
        let plan = (!self.best.is_empty()).then_some(Plan { genes: self.best });
        Outcome { stop, plan, counters: self.counters, trace: self.trace }
    }
}

/// Adds a new best value to a trace.
///
/// To keep the trace short, this replaces the last point, unless that came at over 1.5 times the
/// evaluations of the point before it.
#[inline]
pub(crate) fn extend_trace<T>(trace: &mut Vec<(u64, T)>, evaluations: u64, value: T) {
    if let [.., (before, _), (last, _)] = trace[..]
        && last <= before + before / 2
    {
        trace.pop();
    }
    trace.push((evaluations, value));
}
