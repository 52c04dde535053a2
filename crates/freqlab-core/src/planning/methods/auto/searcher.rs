//! What every part of the search shares: the plan in hand, the best one, and the budget.

use std::ops::Range;

use crate::Random;
use crate::planning::toolkit::compiled::Compiled;
use crate::planning::toolkit::compiled::State;
use crate::planning::{Assignment, Search};

/// The evaluations between two reports of a better plan, for each pair of cells that is scored then.
const EVALUATIONS_PER_REPORT: u64 = 20_000;

/// The evaluations in the first round, for each price in the table.
const FIRST_ROUND: u64 = 20_000;

/// A valid plan, and its [`State::value`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ValidPlan {
    pub value: i64,
    pub values: Vec<usize>,
}

pub struct Searcher<'r, 's> {
    pub compiled: &'r Compiled<'r>,
    pub state: State<'r>,
    pub search: &'r mut Search<'s>,
    pub random: &'r mut Random,
    pub best: Option<ValidPlan>,
    /// The soft cost halfway through the last annealing.
    pub cost_halfway: i64,
    is_reported: bool,
    next_report: u64,
    /// The evaluations at which the round begins and ends.
    round: Range<u64>,
}

impl<'r, 's> Searcher<'r, 's> {
    /// Makes a first plan: as much of the problem's start as is allowed, and a greedy rest.
    pub fn begin(
        compiled: &'r Compiled<'r>,
        search: &'r mut Search<'s>,
        random: &'r mut Random,
    ) -> Self {
        let state = State::new(compiled, compiled.heaviest);
        let round = 0..FIRST_ROUND * compiled.base.len() as u64;
        let mut searcher = Self {
            compiled,
            state,
            search,
            random,
            best: None,
            cost_halfway: 0,
            is_reported: true,
            next_report: 0,
            round,
        };
        compiled.problem.start().inspect(|start| searcher.load(&compiled.problem.adapt(start)));
        searcher.place(&compiled.movable);
        searcher.offer();
        searcher
    }

    /// The share of the budget that is spent. If the budget has no limit, it is the round's.
    pub fn progress(&self) -> f64 {
        let spent = self.search.counters().evaluations - self.round.start;
        self.search.progress().unwrap_or(self.share_of_round(spent as f64))
    }

    pub fn share_of_round(&self, evaluations: f64) -> f64 {
        evaluations / (self.round.end - self.round.start) as f64
    }

    /// Whether the search or the round is over.
    pub fn is_over(&mut self) -> bool {
        self.search.stop_now().is_some() || self.progress() >= 1.0
    }

    /// Gives the budget to `work`. If it has no limit, the work gets rounds that double in length.
    pub fn in_rounds(&mut self, mut work: impl FnMut(&mut Self)) {
        while self.search.stop_now().is_none() {
            work(self);
            self.report();
            let now = self.search.counters().evaluations;
            self.round =
                now..now.saturating_add((self.round.end - self.round.start).saturating_mul(2));
        }
    }

    /// Gives each of these variables its cheapest value, in random order.
    pub fn place(&mut self, variables: &[usize]) {
        let mut order = variables.to_vec();
        self.random.shuffle(&mut order);
        for variable in order {
            self.search.count(self.compiled.row_of(variable).values as u64 - 1);
            if let Some(value) = self.state.cheapest_other(variable, self.random)
                && self.state.price_at(variable, value) < self.state.price(variable)
            {
                self.state.assign(variable, value);
            }
        }
    }

    /// Takes on as much of a plan as the model allows.
    pub fn load(&mut self, plan: &Assignment) {
        for &variable in &self.compiled.movable {
            self.compiled
                .value_in(plan, variable)
                .inspect(|&value| self.state.assign(variable, value));
        }
    }

    /// Leaves every movable variable unserved.
    pub fn clear(&mut self) {
        for &variable in &self.compiled.movable {
            self.state.assign(variable, self.compiled.row_of(variable).unserved());
        }
    }

    /// Offers the plan in hand after a descent in which all rules count alike.
    pub fn offer_least_broken(&mut self) {
        self.reweigh(|_| i32::MAX);
        (0..5).for_each(|_| self.place(&self.compiled.movable));
        self.offer();
    }

    /// Keeps the plan in hand in `record`, if it is valid and better.
    pub fn note(&self, record: &mut Option<ValidPlan>) {
        if let Some(value) = self.state.value()
            && record.as_ref().is_none_or(|record| value < record.value)
        {
            *record = Some(ValidPlan { value, values: self.state.values().to_vec() });
        }
    }

    /// Keeps a plan if it is the best so far. The plain scorer is slow, so it sees only some of these.
    pub fn keep(&mut self, found: &Option<ValidPlan>) {
        if let Some(found) = found
            && self.best.as_ref().is_none_or(|best| found.value < best.value)
        {
            self.best = Some(found.clone());
            self.is_reported = false;
        }
        let is_perfect = self.best.as_ref().is_some_and(|best| best.value == 0);
        if is_perfect || self.search.counters().evaluations >= self.next_report {
            self.report();
        }
    }

    /// Offers the best plan to the search.
    pub fn report(&mut self) {
        if let (Some(best), false) = (&self.best, self.is_reported) {
            let network = self.compiled.problem.network();
            let pause = EVALUATIONS_PER_REPORT * (network.pairs() + network.cells()) as u64;
            let now = self.search.counters().evaluations;
            self.search.offer(&self.compiled.plan(&best.values));
            self.is_reported = true;
            self.next_report = now + pause.min(now);
        }
    }

    /// Offers the plan in hand to the search, valid or not.
    pub fn offer(&mut self) {
        self.search.offer(&self.compiled.plan(self.state.values()));
    }
}
