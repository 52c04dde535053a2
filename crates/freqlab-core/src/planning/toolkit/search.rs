//! The one place where a planner's work is counted, its best plan kept, and its end decided.

use std::any::Any;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::built::Built;
use super::mailbox::Mailbox;
use super::{Outcome, Task};
use crate::error::refuse;
use crate::planning::{Assignment, Cost, Problem, Rank, Score};
use crate::solver::generation::Watcher;
use crate::solver::{Budget, Counters, Diagnostics, Stop, Stride, extend_trace};
use crate::{Error, Instance};

/// The clock is read after so many evaluations at the latest, however slow the steps have become.
const EVALUATIONS_PER_READING: u64 = 1 << 20;

/// A run in progress, as its [`Planner`](super::Planner) sees it.
pub struct Search<'a> {
    task: Task<'a>,
    counters: Counters,
    best: Option<(Rank, Assignment)>,
    /// The best plan's score, if the plain scorer has seen it.
    score: Option<Score>,
    trace: Vec<(u64, Cost)>,
    /// A value that no valid plan is below.
    bound: Cost,
    impossible: bool,
    started: Instant,
    clock_at_start: Duration,
    stride: Stride,
    next_reading: u64,
    interrupted: Option<Stop>,
    /// A team has its own.
    built: Built,
}

impl<'a> Search<'a> {
    pub(super) fn new(task: Task<'a>) -> Self {
        Self {
            task,
            counters: Counters::default(),
            best: None,
            score: None,
            trace: vec![],
            bound: Cost::ZERO,
            impossible: false,
            started: Instant::now(),
            clock_at_start: task.clock.map_or(Duration::ZERO, |clock| clock()),
            stride: Stride::default(),
            next_reading: 0,
            interrupted: None,
            built: Built::default(),
        }
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.task.problem
    }

    /// Counts evaluations: whole plans, or channels for one carrier, that were priced.
    #[inline]
    pub fn count(&mut self, evaluations: u64) {
        self.counters.evaluations += evaluations;
    }

    /// Counts a generation or a move.
    #[inline]
    pub fn count_iteration(&mut self) {
        self.counters.iterations += 1;
    }

    /// Counts several moves.
    #[inline]
    pub fn count_iterations(&mut self, iterations: u64) {
        self.counters.iterations += iterations;
    }

    /// The work so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// The share of the budget that is spent, from 0 to 1, unless it has no limit.
    pub fn progress(&self) -> Option<f64> {
        self.task.budget.progress(&self.counters, || self.elapsed())
    }

    /// The time that is left, if time is limited.
    pub fn time_left(&self) -> Option<Duration> {
        self.task.budget.time.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// The best plan so far, and its rank.
    pub fn best(&self) -> Option<(Rank, &Assignment)> {
        self.best.as_ref().map(|(rank, plan)| (*rank, plan))
    }

    /// Whether a plan of this rank would be the best so far.
    #[inline]
    pub fn is_better(&self, rank: Rank) -> bool {
        self.best.as_ref().is_none_or(|best| rank < best.0)
    }

    /// Scores a plan from scratch, and keeps it if it is the best so far. It counts no work.
    pub fn offer(&mut self, plan: &Assignment) -> Score {
        let score = self.problem().score(plan);
        if let Some((rank, best)) = &self.best
            && *rank == score.rank()
            && score < *self.score.get_or_insert_with(|| self.task.problem.score(best))
        {
            self.best = Some((score.rank(), plan.clone()));
            self.score = Some(score);
        } else if self.offer_ranked(score.rank(), plan) {
            self.score = Some(score);
        }
        score
    }

    /// Keeps a plan whose rank the planner knows, and says whether it is the best so far.
    ///
    /// This is quick. The rank is checked when the run ends.
    #[inline]
    pub fn offer_ranked(&mut self, rank: Rank, plan: &Assignment) -> bool {
        let is_better = self.is_better(rank);
        if is_better {
            self.keep(rank, plan);
        }
        is_better
    }

    /// Declares a proof that no valid plan has a value below this one.
    ///
    /// Where the network has no band, it must hold beyond [`Problem::band`] too.
    pub fn prove_bound(&mut self, value: Cost) {
        self.bound = self.bound.max(value);
    }

    /// Declares a proof that no plan is valid.
    pub fn prove_impossible(&mut self) {
        self.impossible = true;
    }

    /// The reason to stop now, if there is one. It is cheap enough to ask at every move.
    #[inline]
    pub fn stop(&mut self) -> Option<Stop> {
        if self.is_optimal() {
            Some(Stop::Solved)
        } else if self.impossible {
            Some(Stop::Impossible)
        } else if let Some(stop) = self.task.budget.reached_by(&self.counters) {
            Some(stop)
        } else if self.stride.is_due() || self.counters.evaluations >= self.next_reading {
            self.read_clock()
        } else {
            None
        }
    }

    /// Like [`Search::stop`], but always reads the clock. Use it between slow steps.
    pub fn stop_now(&mut self) -> Option<Stop> {
        self.stride.shorten();
        self.stop()
    }

    /// Shows the team a plan, in place of the last that this member shared.
    pub fn share(&self, rank: Rank, plan: &Assignment) {
        if let Some((team, member)) = self.task.team
            && let Some(place) = team.plans().get_mut(member)
        {
            *place = Some((rank, plan.clone()));
        }
    }

    /// The plans that the other members shared last.
    pub fn shared(&self) -> Vec<(Rank, Assignment)> {
        let Some((team, member)) = self.task.team else { return vec![] };
        let plans = team.plans();
        let others = plans.iter().enumerate().filter(|&(other, _)| other != member);
        others.filter_map(|(_, plan)| plan.clone()).collect()
    }

    /// The best plan so far, if it is valid.
    pub(crate) fn best_valid(&self) -> Option<(Cost, &Assignment)> {
        self.best().filter(|(rank, _)| rank.faults == 0).map(|(rank, plan)| (rank.value, plan))
    }

    /// The highest value that is proven to be a lower bound.
    pub(crate) fn bound(&self) -> Cost {
        self.bound
    }

    /// The steps that the counted limits still allow, if each step takes so many evaluations.
    #[inline]
    pub(crate) fn steps_left(&self, evaluations: u64) -> u64 {
        self.task.budget.steps_left(&self.counters, evaluations)
    }

    /// The counted work that is left before this share of the budget is spent.
    pub(crate) fn work_until(&self, share: f64) -> Budget {
        let left = |limit: Option<u64>, spent| {
            limit.map(|limit| ((limit as f64 * share).ceil() as u64).saturating_sub(spent))
        };
        Budget {
            iterations: left(self.task.budget.iterations, self.counters.iterations),
            evaluations: left(self.task.budget.evaluations, self.counters.evaluations),
            time: None,
        }
    }

    /// What ends the search, apart from its own work, once it may use only this share of its time.
    pub(crate) fn interruption(&self, now: Duration, share: f64) -> Option<Stop> {
        if self.task.cancel.is_some_and(|flag| flag.load(Relaxed)) {
            Some(Stop::Cancelled)
        } else if self
            .task
            .budget
            .time
            .is_some_and(|t| now.as_secs_f64() >= t.as_secs_f64() * share)
        {
            Some(Stop::Time)
        } else {
            self.task.team.filter(|(team, _)| team.finished.load(Relaxed)).map(|_| Stop::GaveUp)
        }
    }

    /// Whether another member of a team is sure to offer a first plan.
    pub(crate) fn is_helper(&self) -> bool {
        self.task.team.is_some_and(|(_, member)| member > 0)
    }

    /// Something to read, which a search or its team builds only once for each type and number.
    pub(crate) fn build_once<T: Any + Send + Sync>(
        &self,
        number: usize,
        build: impl FnOnce() -> T,
    ) -> Arc<T> {
        self.task.team.map_or(&self.built, |(team, _)| &team.built).once(number, build)
    }

    /// Whether another member has shared a valid plan that is better than the best here.
    pub(crate) fn is_outdone(&self) -> bool {
        let is_better = |(rank, _): &(Rank, _)| rank.faults == 0 && self.is_better(*rank);
        self.task.team.is_some_and(|(team, _)| team.plans().iter().flatten().any(is_better))
    }

    /// Shows the team the best plan, and takes on the team's best if that is better.
    pub(crate) fn exchange_best(&mut self) -> Option<Assignment> {
        let (team, _) = self.task.team?;
        self.best().inspect(|&(rank, plan)| self.share(rank, plan));
        let (rank, plan) = team.plans().iter().flatten().min_by_key(|shared| shared.0)?.clone();
        self.offer_ranked(rank, &plan).then_some(plan)
    }

    /// The mailbox that this member shares with another, and its side of it.
    pub(crate) fn mailbox(&self) -> Option<(&'a Mailbox, usize)> {
        let (team, member) = self.task.team?;
        Some((team.mailboxes.get(member / 2)?, member % 2))
    }

    pub(crate) fn generation_watcher(&self) -> Option<Watcher<'a>> {
        self.task.generation_watcher
    }

    /// The network on the paper's model, if this search stands for a try there.
    pub(crate) fn paper(&self) -> Option<&'a Instance> {
        self.task.paper
    }

    pub(crate) fn diagnostics(&self) -> Option<&'a Diagnostics> {
        self.task.diagnostics
    }

    fn keep(&mut self, rank: Rank, plan: &Assignment) {
        let faults_before = self.best().map(|(rank, _)| rank.faults);
        self.best = Some((rank, plan.clone()));
        self.score = None;
        self.task.watcher.inspect(|watcher| watcher(rank));
        if self.task.paper.is_some() {
            if faults_before != Some(rank.faults) {
                extend_trace(&mut self.trace, self.counters.evaluations, Cost::ONE * rank.faults);
            }
        } else if rank.faults == 0 {
            if faults_before != Some(0) {
                self.prove_bound(self.problem().lower_bound());
            }
            extend_trace(&mut self.trace, self.counters.evaluations, rank.value);
        }
    }

    #[inline]
    fn is_optimal(&self) -> bool {
        self.best_valid().is_some_and(|(value, _)| value <= self.bound || self.task.paper.is_some())
    }

    pub(crate) fn elapsed(&self) -> Duration {
        match self.task.clock {
            Some(clock) => clock().saturating_sub(self.clock_at_start),
            None => self.started.elapsed(),
        }
    }

    #[cold]
    fn read_clock(&mut self) -> Option<Stop> {
        let now = self.elapsed();
        self.interrupted = self.interruption(now, 1.0).or(self.interrupted);
        if self.interrupted.is_none() {
            self.stride.renew(now);
            self.next_reading = self.counters.evaluations + EVALUATIONS_PER_READING;
        }
        self.interrupted
    }

    /// The outcome. A planner that ends with no other reason has given up.
    pub(super) fn finish(mut self) -> Result<Outcome, Error> {
        let problem = self.problem();
        let plan =
            self.best().map_or_else(|| Assignment::empty(problem.network()), |b| b.1.clone());
        if plan.channels().len() != problem.network().carriers() {
            refuse!("the planner's plan is for another network");
        }
        let score = self.score.unwrap_or_else(|| problem.score(&plan));
        if let Some((rank, _)) = self.best().filter(|best| best.0 != score.rank()) {
            refuse!(
                "the planner gave its plan {} faults and the value {}, but it has {} and {}",
                rank.faults,
                rank.value,
                score.faults,
                score.value
            );
        } else if score.is_valid() && (self.impossible || score.value < self.bound) {
            refuse!("the planner's proof is wrong: it has a valid plan of value {}", score.value);
        }
        let stop = self.stop_now().unwrap_or(Stop::GaveUp);
        if let (Some((team, _)), Stop::Solved | Stop::Impossible) = (self.task.team, stop) {
            team.finished.store(true, Relaxed);
        }
        let optimal = self.is_optimal();
        Ok(Outcome { plan, score, optimal, stop, counters: self.counters, trace: self.trace })
    }
}
