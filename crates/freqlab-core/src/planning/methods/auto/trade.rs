//! `traffic` under an allowance: serve the most, with no more than so much interference.
//!
//! An unserved carrier costs its weight times the *worth* of traffic. The worth falls while the plan
//! is over the allowance and rises while it is not, so the annealing keeps close to the allowance.

use super::anneal::{Cooling, Pace};
use super::searcher::Searcher;
use super::visits::Visits;
use crate::planning::toolkit::compiled::TOP_TRAFFIC;
use crate::planning::toolkit::compiled::traffic_lost;

/// The temperatures, as shares of the worth.
const COOLING: Cooling = Cooling { hot: 0.25, cold: 0.02, frozen: 0.002 };
/// What the worth changes by after a stage.
const STEP: f64 = 1.03;

impl Searcher<'_, '_> {
    /// Anneals again and again, each time for longer, until the search is over.
    pub fn trade(&mut self) {
        let compiled = self.compiled;
        let highest = f64::from(compiled.heaviest) / 2.0;
        let lowest = (f64::from(compiled.cheapest) / 4.0).max(100.0).min(highest);
        let mut worth = f64::from(compiled.dearest).clamp(lowest, highest);
        let mut sweeps = 64u64;
        self.trim_and_fill();
        while !self.is_over() {
            // A fifth of the budget is too little for the annealing after the next.
            let is_last = self.progress() > 0.15;
            let mut pace = Pace::sweeps(if is_last { u64::MAX } else { sweeps }).until(0.99, self);
            let mut visits = Visits::new(&compiled.movable, &self.state);
            let mut rule_weight = 0.0;
            while pace.advance(self) {
                if !(1.5 * worth..2.5 * worth).contains(&rule_weight) {
                    rule_weight = 2.0 * worth;
                    self.reweigh(|_| rule_weight as i32);
                }
                self.set_worth(worth);
                let mut record = self.best.clone();
                self.stage(&visits, worth * COOLING.at(pace.phase), &mut record);
                visits.review(&self.state);
                worth *= if self.state.is_over_allowance() { 1.0 / STEP } else { STEP };
                worth = worth.clamp(lowest, highest);
            }
            self.trim_and_fill();
            sweeps = sweeps.saturating_add(sweeps / 2);
        }
    }

    fn set_worth(&mut self, worth: f64) {
        for row in &self.compiled.rows {
            self.state.set_base(row, |value, price| {
                price
                    + (worth * traffic_lost(self.compiled, row, value) as f64 / TOP_TRAFFIC) as i32
            });
        }
    }

    /// Drops carriers until the plan is valid, and then serves any that still fit.
    fn trim_and_fill(&mut self) {
        let compiled = self.compiled;
        self.set_worth(0.0);
        self.reweigh(|_| compiled.heaviest);
        let weight = |variable| 1 + compiled.row_of(variable).traffic.iter().sum::<i32>();
        let burden = |&v: &usize| f64::from(self.state.price(v)) / f64::from(weight(v));
        let mut order: Vec<(f64, usize)> =
            compiled.movable.iter().map(|v| (burden(v), *v)).collect();
        order.sort_by(|a, b| b.0.total_cmp(&a.0));
        for &(_, variable) in order.iter().chain(&order) {
            let unserved = compiled.row_of(variable).unserved();
            let helps = self.state.price_at(variable, unserved) < self.state.price(variable);
            if self.state.breaks_a_rule(variable) || (helps && self.state.is_over_allowance()) {
                self.state.assign(variable, unserved);
            }
        }
        order.sort_by_key(|&(_, variable)| -weight(variable));
        for (_, variable) in order {
            let unserved = compiled.row_of(variable).unserved();
            self.search.count(unserved as u64);
            if self.state.values()[variable] == unserved
                && let Some(value) = self.state.cheapest_other(variable, self.random)
            {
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
