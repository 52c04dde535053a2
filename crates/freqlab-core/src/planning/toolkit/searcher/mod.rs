//! The fast searches on a compiled problem, and what they share: the plan in hand, the best one,
//! and the budget.

pub mod anneal;
mod repair;
mod tabu;
mod temperature;
mod trade;
pub mod visits;

use std::ops::Range;

pub use anneal::{Cooling, Pace};
pub use temperature::Temperatures;

use crate::Random;
use crate::planning::toolkit::compiled::{BARRED, Compiled, State};
use crate::planning::{Assignment, Channels, Search};
use crate::solver::Stop;

/// The plain scorer sees a better plan only after so many evaluations per pair of cells in the network.
const EVALUATIONS_PER_REPORT: u64 = 20_000;

/// With no limit on the budget, the first round has so many evaluations per price in the table.
const FIRST_ROUND: u64 = 20_000;

/// The passes over all variables in a quick descent.
const DESCENT_PASSES: usize = 5;

/// A valid plan, and its [`State::value`].
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct ValidPlan {
    pub value: i64,
    pub values: Vec<usize>,
}

pub struct Searcher<'r, 's> {
    pub compiled: &'r Compiled,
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
    /// The shares of the budget between which it works.
    part: Range<f64>,
}

impl<'r, 's> Searcher<'r, 's> {
    fn new(compiled: &'r Compiled, search: &'r mut Search<'s>, random: &'r mut Random) -> Self {
        let now = search.counters().evaluations;
        Self {
            compiled,
            state: State::new(compiled, compiled.heaviest),
            part: search.progress().unwrap_or(0.0)..1.0,
            search,
            random,
            best: None,
            cost_halfway: 0,
            is_reported: true,
            next_report: 0,
            round: now..now + FIRST_ROUND * compiled.base.len() as u64,
        }
    }

    /// An empty plan. It offers the search no plan unless that is perfect, or it is told to.
    pub fn quiet(
        compiled: &'r Compiled,
        search: &'r mut Search<'s>,
        random: &'r mut Random,
    ) -> Self {
        Self { next_report: u64::MAX, ..Self::new(compiled, search, random) }
    }

    pub fn report_as_it_goes(&mut self) {
        self.next_report = 0;
    }

    /// Makes a first plan: as much of the best one or the start as is allowed, and a greedy rest.
    pub fn begin(
        compiled: &'r Compiled,
        search: &'r mut Search<'s>,
        random: &'r mut Random,
    ) -> Self {
        let problem = &compiled.problem;
        let start = search.best().map(|(_, plan)| plan.clone()).or_else(|| problem.start());
        let mut searcher = Self::new(compiled, search, random);
        start.inspect(|start| searcher.load(&problem.adapt(start)));
        for variable in searcher.shuffled(&compiled.movable) {
            // The user gets a whole plan even when the time is up, from one thread at least.
            match searcher.search.stop() {
                Some(_) if searcher.search.is_helper() => break,
                Some(Stop::Evaluations) => searcher.serve_unpriced(variable),
                _ => searcher.take_cheapest(variable),
            }
        }
        searcher.offer();
        searcher
    }

    /// Goes on from a valid plan, with the problem compiled in another way.
    pub fn resume<'n>(self, compiled: &'n Compiled, plan: &Assignment) -> Searcher<'n, 's>
    where
        'r: 'n,
    {
        let mut searcher = Searcher::new(compiled, self.search, self.random);
        searcher.adopt(plan);
        searcher
    }

    /// The share that is spent of this searcher's part of the budget, or of the round if there is no limit.
    pub fn progress(&self) -> f64 {
        match self.search.progress() {
            Some(spent) if spent >= self.part.end => 1.0,
            Some(spent) => self.share_of_part(spent - self.part.start),
            None => {
                self.share_of_round((self.search.counters().evaluations - self.round.start) as f64)
            }
        }
    }

    pub fn share_of_part(&self, share_of_budget: f64) -> f64 {
        share_of_budget / (self.part.end - self.part.start)
    }

    pub fn share_of_round(&self, evaluations: f64) -> f64 {
        evaluations / (self.round.end - self.round.start) as f64
    }

    /// Whether this searcher's part lasts to the end of the budget.
    pub fn has_the_rest(&self) -> bool {
        self.part.end == 1.0
    }

    /// Whether the search or the round is over.
    pub fn is_over(&mut self) -> bool {
        self.search.stop_now().is_some() || self.progress() >= 1.0
    }

    /// Gives the budget to `work`. If it has no limit, the work gets rounds that double in length.
    pub fn in_rounds(&mut self, work: impl Fn(&mut Self)) {
        while self.search.stop_now().is_none() {
            work(self);
            self.end_round();
        }
    }

    /// Gives `work` a share of the budget that is left, or one round if there is no limit.
    pub fn for_share(&mut self, share: f64, work: impl Fn(&mut Self)) {
        let now = self.search.progress().unwrap_or(0.0);
        self.part = now..now + share * (1.0 - now);
        work(self);
        self.end_round();
        self.part = self.search.progress().unwrap_or(0.0)..1.0;
    }

    fn end_round(&mut self) {
        self.report();
        let now = self.search.counters().evaluations;
        self.round = now..now.saturating_add((self.round.end - self.round.start).saturating_mul(2));
    }

    /// Gives each of these variables its cheapest value, in random order, while the budget lasts.
    pub fn place(&mut self, variables: &[usize]) {
        for variable in self.shuffled(variables) {
            if matches!(self.search.stop(), Some(Stop::Evaluations | Stop::Time)) {
                return;
            }
            self.take_cheapest(variable);
        }
    }

    fn shuffled(&mut self, variables: &[usize]) -> Vec<usize> {
        let mut order = variables.to_vec();
        self.random.shuffle(&mut order);
        order
    }

    fn take_cheapest(&mut self, variable: usize) {
        self.search.count(self.compiled.row_of(variable).values as u64 - 1);
        if let Some(value) = self.state.cheapest_other(variable, self.random)
            && self.state.price_at(variable, value) < self.state.price(variable)
        {
            self.state.assign(variable, value);
        }
    }

    /// Gives a variable that must be served any value, which costs no evaluation.
    fn serve_unpriced(&mut self, variable: usize) {
        let row = self.compiled.row_of(variable);
        let is_open = |&value: &usize| self.compiled.base[row.start + value] < BARRED;
        if !is_open(&self.state.values()[variable]) {
            let value = self.random.any_of((0..row.values).filter(is_open));
            value.inspect(|&value| self.state.assign(variable, value));
        }
    }

    /// Takes on a plan, and keeps it if it is the best so far.
    pub fn adopt(&mut self, plan: &Assignment) -> Option<ValidPlan> {
        let mut found = None;
        self.load(plan);
        self.note(&mut found);
        self.keep(&found);
        found
    }

    /// Takes on as much of a plan as the variables can.
    pub fn load(&mut self, plan: &Assignment) {
        for &variable in &self.compiled.movable {
            self.compiled
                .value_in(plan, variable)
                .inspect(|&value| self.state.assign(variable, value));
        }
    }

    /// Takes on a plan. A variable for which it has no open value takes the cheapest.
    pub fn take_on(&mut self, plan: &Assignment) {
        self.load(plan);
        self.place_evicted();
    }

    /// Bars every value with a channel outside these.
    pub fn keep_to(&mut self, open: &Channels) {
        let compiled = self.compiled;
        let mut is_open = vec![false; compiled.problem.band().highest().map_or(0, usize::from) + 1];
        open.iter().for_each(|channel| is_open[usize::from(channel)] = true);
        let keeps_to = |row, value| {
            compiled.channels(row, value).iter().flatten().all(|&c| is_open[usize::from(c)])
        };
        for row in &compiled.rows {
            self.state
                .set_base(row, |value, price| if keeps_to(row, value) { price } else { BARRED });
        }
    }

    /// Moves the variables that are on barred values, and says whether all found another.
    pub fn place_evicted(&mut self) -> bool {
        let movable = self.compiled.movable.iter().copied();
        let evicted: Vec<usize> = movable.filter(|&v| self.state.price(v) >= BARRED).collect();
        self.place(&evicted);
        evicted.iter().all(|&variable| self.state.price(variable) < BARRED)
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
        (0..DESCENT_PASSES).for_each(|_| self.place(&self.compiled.movable));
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
