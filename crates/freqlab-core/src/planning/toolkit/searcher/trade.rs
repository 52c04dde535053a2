//! `traffic` under an allowance: serve the most, with no more than so much interference.
//!
//! An unserved carrier costs its weight times the *worth* of traffic. The worth falls while the plan
//! is over the allowance and rises while it is not, so the annealing keeps close to the allowance.

use std::cmp::Reverse;

use super::Searcher;
use super::anneal::{Cooling, Pace};
use super::visits::Visits;
use crate::planning::toolkit::compiled::{Row, dampened, traffic_lost};
use crate::solver::Stop;

/// The temperatures, as shares of what an unserved carrier costs.
const COOLING: Cooling = Cooling { hot: 0.25, cold: 0.02, frozen: 0.002 };
/// The cooling goes on for light carriers, down to this share of the heaviest unserved one.
const LIGHTEST: f64 = 1.0 / 16.0;
/// What the worth is multiplied or divided by after a stage.
const STEP: f64 = 1.03;
/// The worth never falls below so many compiled units, where rounding would show.
const LEAST_WORTH: f64 = 100.0;
/// A rule weighs this many times what it costs to leave out its lighter carrier.
const RULE: f64 = 2.0;
/// The rules are weighed again once the worth has changed by this share.
const DRIFT: f64 = 0.25;
/// Short annealings find the worth. The first has so many sweeps, and they end at this share of the budget.
const FIRST_SWEEPS: u64 = 64;
const SHORT: f64 = 0.15;
/// The share of the budget at which the long annealing ends.
const LONG: f64 = 0.99;

impl Searcher<'_, '_> {
    /// Anneals briefly, each time for longer, and returns the worth that suits the allowance.
    pub fn find_worth(&mut self) -> f64 {
        let mut worth = f64::from(self.compiled.dearest);
        let mut sweeps = FIRST_SWEEPS;
        self.trim_and_fill();
        while self.progress() < SHORT && !self.is_over() {
            worth = self.anneal_at_allowance(worth, Pace::sweeps(sweeps).until(2.0 * SHORT, self));
            sweeps = sweeps.saturating_add(sweeps / 2);
        }
        worth
    }

    /// Spends the budget on one long annealing.
    pub fn trade(&mut self, mut worth: f64) {
        while !self.is_over() {
            let until = if self.progress() < LONG { LONG } else { 1.0 };
            worth = self.anneal_at_allowance(worth, Pace::sweeps(u64::MAX).until(until, self));
        }
    }

    /// Goes from one valid plan to another. The worth is that of the heaviest carrier that is unserved.
    pub fn anneal_at_allowance(&mut self, mut worth: f64, mut pace: Pace) -> f64 {
        let compiled = self.compiled;
        let lost = |&v: &usize| traffic_lost(compiled, compiled.row_of(v), self.state.values()[v]);
        let mut lost: Vec<i64> = compiled.movable.iter().map(lost).filter(|&l| l > 0).collect();
        lost.sort_unstable();
        let unit = lost.last().map_or(1.0, |&heaviest| heaviest as f64);
        let light = lost.get(lost.len() / 2).map_or(1.0, |&l| (l as f64 / unit).max(LIGHTEST));
        let cooling =
            Cooling { cold: COOLING.cold * light, frozen: COOLING.frozen * light, ..COOLING };

        let in_worths =
            |row: &Row, value| dampened(traffic_lost(compiled, row, value) as f64 / unit);
        let dearest =
            compiled.rows.iter().map(|row| in_worths(row, row.unserved())).fold(1.0, f64::max);
        let highest = f64::from(compiled.heaviest) / RULE / dearest;
        let lowest = (f64::from(compiled.cheapest) / 4.0).max(LEAST_WORTH).min(highest);
        let mut visits = Visits::new(&compiled.movable, &self.state);
        let mut weighed_at = 0.0;
        while pace.advance(self) {
            worth = worth.clamp(lowest, highest);
            if (worth - weighed_at).abs() > DRIFT * worth {
                weighed_at = worth;
                self.weigh_rules(|row| worth * in_worths(row, row.unserved()).max(1.0));
            }
            for row in &compiled.rows {
                self.state
                    .set_base(row, |value, price| price + (worth * in_worths(row, value)) as i32);
            }
            let mut record = self.best.clone();
            self.stage(&visits, worth * cooling.at(pace.phase), &mut record);
            visits.review(&self.state);
            worth *= if self.state.is_over_allowance() { 1.0 / STEP } else { STEP };
        }
        self.trim_and_fill();
        self.report();
        worth
    }

    /// Makes each rule too heavy to be worth breaking, given what an unserved variable costs in each row.
    fn weigh_rules(&mut self, unserved: impl Fn(&Row) -> f64) {
        let compiled = self.compiled;
        let can_give_way =
            |row: &Row| compiled.variables[row.variables.clone()].iter().all(|v| v.fixed.is_none());
        for (number, rule) in compiled.rules.iter().enumerate().skip(1) {
            let rows = rule.sides.iter().map(|side| &compiled.rows[side.0]);
            let lighter = rows.clone().map(&unserved).fold(f64::MAX, f64::min);
            let heavier = rows.clone().map(&unserved).fold(0.0, f64::max);
            let cost = if rows.clone().all(can_give_way) { lighter } else { heavier };
            self.state.set_weight(number, (RULE * cost) as i32);
        }
    }

    /// Drops carriers until the plan is valid, and then serves any that still fit.
    pub(super) fn trim_and_fill(&mut self) {
        let compiled = self.compiled;
        compiled.rows.iter().for_each(|row| self.state.set_base(row, |_, price| price));
        self.reweigh(|_| compiled.heaviest);
        let weight = |variable| 1 + compiled.row_of(variable).traffic.iter().sum::<i64>();
        let burden = |&v: &usize| f64::from(self.state.price(v)) / weight(v) as f64;
        let mut order: Vec<(f64, usize)> =
            compiled.movable.iter().map(|v| (burden(v), *v)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        // The second pass drops the carriers that lost their control carrier in the first.
        for &(_, variable) in order.iter().chain(&order) {
            let unserved = compiled.row_of(variable).unserved();
            let helps = self.state.price_at(variable, unserved) < self.state.price(variable);
            if self.state.breaks_a_rule(variable) || (helps && self.state.is_over_allowance()) {
                self.state.assign(variable, unserved);
            }
        }
        order.sort_by_key(|&(_, variable)| Reverse(weight(variable)));
        for (_, variable) in order {
            let unserved = compiled.row_of(variable).unserved();
            if self.state.values()[variable] != unserved
                || self.search.stop() == Some(Stop::Evaluations)
            {
                continue;
            }
            self.search.count(unserved as u64);
            if let Some(value) = self.state.cheapest_other(variable, self.random) {
                self.state.assign(variable, value);
                if self.state.value().is_none() {
                    self.state.assign(variable, unserved);
                }
            }
        }
        self.search.count(1);
        self.offer();
    }
}
