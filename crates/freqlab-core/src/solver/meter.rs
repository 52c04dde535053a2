//! The one place where a try's work is counted, its best plan kept, and its end decided.

use std::time::{Duration, Instant};

use super::{Counters, Outcome, Stop, Task};
use crate::Plan;
use crate::instance::Frequency;

pub struct Meter<'a> {
    task: Task<'a>,
    counters: Counters,
    best: Vec<Frequency>,
    best_cost: usize,
    trace: Vec<(u64, usize)>,
    started: Instant,
    /// Reading the clock costs as much as a move, so it is read once in a stride of calls.
    stride: u32,
    calls_left: u32,
    last_reading: Duration,
}

impl<'a> Meter<'a> {
    pub fn new(task: &Task<'a>) -> Self {
        Self {
            task: *task,
            counters: Counters::default(),
            best: vec![],
            best_cost: usize::MAX,
            trace: vec![],
            started: Instant::now(),
            stride: 1,
            calls_left: 0,
            last_reading: Duration::ZERO,
        }
    }

    #[inline(always)]
    pub fn iterations(&self) -> u64 {
        self.counters.iterations
    }

    /// What the budget has left, for a search with one evaluation an iteration.
    pub fn steps_left(&self) -> u64 {
        let left = |limit: Option<u64>, spent| limit.map_or(u64::MAX, |l| l.saturating_sub(spent));
        let (budget, spent) = (self.task.budget, self.counters);
        left(budget.iterations, spent.iterations).min(left(budget.evaluations, spent.evaluations))
    }

    #[inline(always)]
    pub fn best_cost(&self) -> usize {
        self.best_cost
    }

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

    #[inline(always)]
    pub fn count(&mut self, evaluations: u64, checks: u64) {
        self.counters.evaluations += evaluations;
        self.counters.checks = self.counters.checks.saturating_add(checks);
    }

    /// Keeps the plan if it is the best so far.
    #[inline(always)]
    pub fn offer(&mut self, cost: usize, genes: &[Frequency]) {
        if self.improves(cost) {
            self.best.clear();
            self.best.extend_from_slice(genes);
        }
    }

    /// Notes the cost if it is the best so far. The caller must then [`Meter::keep`] the plan.
    #[inline(always)]
    pub fn improves(&mut self, cost: usize) -> bool {
        let improves = cost < self.best_cost;
        if improves {
            self.best_cost = cost;
            let now = self.counters.evaluations;
            // The last point is always the best. It stays once it is half as late again.
            if let [.., (before, _), (last, _)] = self.trace[..]
                && last <= before + before / 2
            {
                self.trace.pop();
            }
            self.trace.push((now, cost));
        }
        improves
    }

    pub fn keep(&mut self, genes: Vec<Frequency>) {
        self.best = genes;
    }

    /// The reason to stop now, if there is one.
    #[inline(always)]
    pub fn stop(&mut self) -> Option<Stop> {
        let budget = &self.task.budget;
        if self.best_cost == 0 {
            Some(Stop::Solved)
        } else if budget.iterations.is_some_and(|limit| self.counters.iterations >= limit) {
            Some(Stop::Iterations)
        } else if budget.evaluations.is_some_and(|limit| self.counters.evaluations >= limit) {
            Some(Stop::Evaluations)
        } else if self.calls_left > 0 {
            self.calls_left -= 1;
            None
        } else {
            self.read_clock()
        }
    }

    /// Reads the clock at the next call, since the steps may be about to get slower.
    pub fn expect_slow_steps(&mut self) {
        (self.stride, self.calls_left) = (1, 0);
    }

    #[cold]
    fn read_clock(&mut self) -> Option<Stop> {
        let now = self.started.elapsed();
        if self.task.is_cancelled() {
            return Some(Stop::Cancelled);
        } else if self.task.budget.time.is_some_and(|limit| now >= limit) {
            return Some(Stop::Time);
        }
        let quick = now - self.last_reading < Duration::from_micros(500);
        self.stride = if quick { (2 * self.stride).min(512) } else { (self.stride / 4).max(1) };
        (self.calls_left, self.last_reading) = (self.stride - 1, now);
        None
    }

    /// The outcome. A solver that ends with no other reason has given up.
    pub fn finish(mut self) -> Outcome {
        let stop = self.stop().unwrap_or(Stop::GaveUp);
        let plan = (!self.best.is_empty()).then_some(Plan { genes: self.best });
        Outcome { stop, plan, counters: self.counters, trace: self.trace }
    }
}
