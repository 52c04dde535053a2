//! What goes into a try, and what comes out.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::generation::Watcher;
use super::{Barred, Diagnostics, Generation, start};
use crate::error::refuse;
use crate::{Error, Instance, Plan, Random, limits};

/// When a try gives up: at the first limit that it reaches. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Budget {
    pub(crate) iterations: Option<u64>,
    pub(crate) evaluations: Option<u64>,
    pub(crate) time: Option<Duration>,
}

impl Budget {
    /// Limits the solver's steps: generations for the GA, and moves for a local search.
    pub fn iterations(self, limit: u64) -> Self {
        Self { iterations: Some(limit), ..self }
    }

    /// Limits evaluations. The step that reaches the limit is finished.
    pub fn evaluations(self, limit: u64) -> Self {
        Self { evaluations: Some(limit), ..self }
    }

    /// Limits time by the clock. The outcome is then not repeatable.
    pub fn time(self, limit: Duration) -> Self {
        Self { time: Some(limit), ..self }
    }

    /// The most iterations, if they are limited.
    pub fn iteration_limit(&self) -> Option<u64> {
        self.iterations
    }

    /// The most evaluations, if they are limited.
    pub fn evaluation_limit(&self) -> Option<u64> {
        self.evaluations
    }

    /// The longest time by the clock, if it is limited.
    pub fn time_limit(&self) -> Option<Duration> {
        self.time
    }

    /// The counted limit that so much work has reached, if any.
    #[inline(always)]
    pub(crate) fn reached_by(&self, work: &Counters) -> Option<Stop> {
        if self.iterations.is_some_and(|limit| work.iterations >= limit) {
            Some(Stop::Iterations)
        } else if self.evaluations.is_some_and(|limit| work.evaluations >= limit) {
            Some(Stop::Evaluations)
        } else {
            None
        }
    }

    /// The steps that the counted limits still allow, if each step takes so many evaluations.
    #[inline]
    pub(crate) fn steps_left(&self, work: &Counters, evaluations: u64) -> u64 {
        let left = |limit: Option<u64>, spent| limit.map_or(u64::MAX, |l| l.saturating_sub(spent));
        let by_evaluations = left(self.evaluations, work.evaluations).div_ceil(evaluations.max(1));
        left(self.iterations, work.iterations).min(by_evaluations)
    }

    /// The share of the budget that is spent, from 0 to 1, unless it has no limit.
    pub(crate) fn progress(&self, work: &Counters, time: impl FnOnce() -> Duration) -> Option<f64> {
        let shares = [
            self.iterations.map(|limit| work.iterations as f64 / limit as f64),
            self.evaluations.map(|limit| work.evaluations as f64 / limit as f64),
            self.time.map(|limit| time().as_secs_f64() / limit.as_secs_f64()),
        ];
        shares.into_iter().flatten().map(|share| share.min(1.0)).reduce(f64::max)
    }

    /// The lower of each pair of limits.
    pub(crate) fn within(self, other: Self) -> Self {
        fn lower<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
            a.into_iter().chain(b).min()
        }
        Self {
            iterations: lower(self.iterations, other.iterations),
            evaluations: lower(self.evaluations, other.evaluations),
            time: lower(self.time, other.time),
        }
    }

    pub(crate) fn is_spent(self) -> bool {
        self.iterations == Some(0)
            || self.evaluations == Some(0)
            || self.time == Some(Duration::ZERO)
    }
}

/// One try: find a plan without conflicts in this many frequencies.
#[derive(Clone, Copy, Debug)]
pub struct Task<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) k: usize,
    pub(crate) budget: Budget,
    pub(crate) previous: Option<&'a Plan>,
    pub(crate) cancel: Option<&'a AtomicBool>,
    pub(crate) clock: Option<fn() -> Duration>,
    pub(crate) watcher: Option<Watcher<'a>>,
    pub(crate) diagnostics: Option<&'a Diagnostics>,
    pub(crate) barred: Option<&'a Barred>,
    pub(crate) interrupt: Option<Interrupt<'a>>,
}

/// Says whether a try that is part of a larger search should end now.
#[derive(Clone, Copy)]
pub(crate) struct Interrupt<'a>(pub &'a (dyn Fn() -> bool + Sync));

// Released programs pass tasks to `catch_unwind`.
impl UnwindSafe for Interrupt<'_> {}
impl RefUnwindSafe for Interrupt<'_> {}

impl fmt::Debug for Interrupt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Interrupt")
    }
}

impl<'a> Task<'a> {
    /// A task, unless the number of frequencies is 0 or over the limit.
    pub fn new(instance: &'a Instance, frequencies: usize, budget: Budget) -> Result<Self, Error> {
        if !(1..=limits::FREQUENCIES).contains(&frequencies) {
            refuse!(
                "{frequencies} frequencies: use from 1 to the limit of {}",
                limits::FREQUENCIES
            );
        }
        Ok(Self {
            instance,
            k: frequencies,
            budget,
            previous: None,
            cancel: None,
            clock: None,
            watcher: None,
            diagnostics: None,
            barred: None,
            interrupt: None,
        })
    }

    /// Offers a plan for the same instance, with more frequencies. [`super::Weighting`] and
    /// [`super::Auto`] repair it; the paper's methods start afresh.
    pub fn after(self, previous: &'a Plan) -> Self {
        Self { previous: Some(previous), ..self }
    }

    /// Ends the try soon after the flag is set.
    pub fn cancelled_by(self, flag: &'a AtomicBool) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Shows the watcher each generation of [`super::Ga`] or [`super::Memetic`]. That slows the
    /// search and changes nothing else.
    pub fn generations_watched_by(self, watcher: &'a (dyn Fn(&Generation) + Sync)) -> Self {
        Self { watcher: Some(Watcher(watcher)), ..self }
    }

    /// Counts what each operator does. That changes no result.
    pub fn diagnosed_by(self, diagnostics: &'a Diagnostics) -> Self {
        Self { diagnostics: Some(diagnostics), ..self }
    }

    /// The network.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// K, the number of frequencies that the plan may use.
    pub fn frequencies(&self) -> usize {
        self.k
    }

    /// When the try gives up. A [`Meter`](super::Meter) applies it.
    pub fn budget(&self) -> Budget {
        self.budget
    }

    /// The plan of [`Task::after`]. In a descent, that is the last valid plan, which goes beyond K.
    pub fn previous(&self) -> Option<&'a Plan> {
        self.previous
    }

    /// The previous plan, with each gene beyond K moved to where it has the fewest conflicts.
    ///
    /// `None` if there is no previous plan for this instance.
    pub fn previous_within_k(&self, random: &mut Random) -> Option<Plan> {
        let previous = self.previous.filter(|plan| plan.genes.len() == self.instance.genes())?;
        Some(Plan { genes: start::squeezed(self.instance, self.k, &previous.genes, random) })
    }

    /// A plan with a random frequency from 1 to K for every gene.
    pub fn random_plan(&self, random: &mut Random) -> Plan {
        Plan { genes: start::at_random(self.instance, self.k, random) }
    }

    /// Refuses a plan that is for another instance, or goes beyond K.
    pub(crate) fn check_plan(&self, plan: &Plan) -> Result<(), Error> {
        if plan.genes.len() != self.instance.genes() {
            refuse!("the solver's plan is for another instance");
        }
        if let Some(highest) = plan.iter().max().filter(|&highest| highest > self.k) {
            refuse!("the solver's plan uses frequency {highest}, but K is {}", self.k);
        }
        Ok(())
    }

    /// The time that the try may take.
    pub fn time_limit(&self) -> Option<Duration> {
        self.budget.time
    }

    /// Whether the try should end now.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed))
            || self.interrupt.is_some_and(|interrupt| interrupt.0())
    }
}

/// The work of a try, as the algorithm defines it, however the code shortens that work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Generations, moves, or the exact method's dead ends.
    pub iterations: u64,
    /// Points of the search space that were priced.
    pub evaluations: u64,
    /// Constraints that those would check: equation 1 for a new plan, and 2 for a changed gene.
    pub checks: u64,
}

/// Why a try ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The plan has no conflicts.
    Solved,
    /// No plan has so few frequencies.
    Impossible,
    /// The solver has nothing more to try.
    GaveUp,
    /// The budget of iterations is spent.
    Iterations,
    /// The budget of evaluations is spent.
    Evaluations,
    /// The time is up.
    Time,
    /// The task was cancelled.
    Cancelled,
    /// Going on could have passed a cap on memory. The outcome is not repeatable.
    Memory,
}

impl Stop {
    /// The reason in one lower-case word, for tables.
    pub fn name(self) -> &'static str {
        match self {
            Self::Solved => "solved",
            Self::Impossible => "impossible",
            Self::GaveUp => "gave-up",
            Self::Iterations => "iterations",
            Self::Evaluations => "evaluations",
            Self::Time => "time",
            Self::Cancelled => "cancelled",
            Self::Memory => "memory",
        }
    }
}

/// What a try found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub stop: Stop,
    /// The plan with the fewest conflicts that it saw, if it saw any.
    pub plan: Option<Plan>,
    /// Its work.
    pub counters: Counters,
    /// The fewest conflicts so far, after so many evaluations, at roughly geometric intervals.
    pub trace: Vec<(u64, usize)>,
}

impl Outcome {
    /// An outcome with no work counted.
    pub fn new(stop: Stop, plan: Option<Plan>) -> Self {
        Self { stop, plan, counters: Counters::default(), trace: vec![] }
    }
}
