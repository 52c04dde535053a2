//! Constraint weighting: a rule that stays broken gets heavier, until a variable gives way.

use super::visits::Visits;
use super::{Pace, Searcher};

/// The steps per variable in the first search for a valid plan.
const SHORT_REPAIR: u64 = 10;

/// As a local search, it begins with weights that can grow by this factor, so they outweigh most costs.
const ROOM_TO_GROW: i32 = 16;

/// The variables that may break a rule.
struct Suspects {
    list: Vec<usize>,
    is_listed: Vec<bool>,
}

impl Suspects {
    fn add(&mut self, searcher: &Searcher<'_, '_>, variable: usize) {
        if !self.is_listed[variable] && searcher.compiled.variables[variable].fixed.is_none() {
            self.is_listed[variable] = true;
            self.list.push(variable);
        }
    }

    /// Any movable variable that does break a rule.
    fn pick(&mut self, searcher: &mut Searcher<'_, '_>) -> Option<usize> {
        while !self.list.is_empty() {
            let at = searcher.random.below(self.list.len());
            if searcher.state.breaks_a_rule(self.list[at]) {
                return Some(self.list[at]);
            }
            self.is_listed[self.list.swap_remove(at)] = false;
        }
        None
    }
}

impl Searcher<'_, '_> {
    /// Takes up to so many steps, and says whether the plan then keeps every rule.
    ///
    /// A rule's weight grows by what `raise` gives for it.
    pub fn repair(&mut self, steps: u64, raise: impl Fn(i32) -> i32) -> bool {
        if self.state.keeps_rules() {
            return true;
        }
        let is_listed = vec![false; self.compiled.variables.len()];
        let mut suspects = Suspects { list: vec![], is_listed };
        for &variable in self.compiled.movable.iter().filter(|&&v| self.state.breaks_a_rule(v)) {
            suspects.add(self, variable);
        }
        let mut clashes = vec![];
        for _ in 0..steps {
            let Some(variable) = suspects.pick(self) else { break };
            if self.search.stop().is_some() {
                break;
            }
            self.search.count(self.compiled.row_of(variable).values as u64 - 1);
            self.search.count_iteration();
            let price = self.state.price(variable);
            let other = self.state.cheapest_other(variable, self.random);
            let other = other.map(|value| (self.state.price_at(variable, value), value));
            if let Some((_, value)) = other.filter(|other| other.0 <= price) {
                self.state.assign(variable, value);
            }
            if !self.state.breaks_a_rule(variable) {
                continue;
            }
            clashes.clear();
            clashes.extend(self.state.clashes(self.compiled, variable));
            clashes.iter().for_each(|clash| suspects.add(self, clash.1));
            if other.is_none_or(|other| other.0 >= price)
                && let Some(&(rule, _)) = self.random.choose(&clashes)
            {
                let weight = self.state.weight(rule);
                self.state.set_weight(rule, weight + raise(weight));
                if weight == self.compiled.heaviest {
                    self.reweigh(|weight| weight / 2);
                }
            }
        }
        self.state.keeps_rules()
    }

    /// Repairs the plan, and spends the rest of these steps on moves that cost no more.
    ///
    /// A repair that fails may end on a worse plan than it began with. That one is then returned.
    pub fn repair_and_descend(&mut self, steps: u64) -> Vec<usize> {
        let compiled = self.compiled;
        let end = self.search.counters().iterations.saturating_add(steps);
        let (first, first_energy) = (self.state.values().to_vec(), self.state.energy());
        let step = (compiled.heaviest / ROOM_TO_GROW).max(1);
        self.reweigh(|_| step);
        let is_repaired = self.repair(steps, |_| step);
        self.reweigh(|_| compiled.heaviest);
        if is_repaired && !compiled.problem.objective().is_spectrum() {
            let left = end.saturating_sub(self.search.counters().iterations);
            self.descend_freely(Pace::sweeps(left.div_ceil(compiled.movable.len().max(1) as u64)));
        }
        if is_repaired || self.state.energy() <= first_energy {
            self.state.values().to_vec()
        } else {
            first
        }
    }

    fn descend_freely(&mut self, mut pace: Pace) {
        if self.compiled.allowance.is_some() {
            return self.trim_and_fill();
        }
        let visits = Visits::new(&self.compiled.movable, &self.state);
        while pace.advance(self) {
            self.stage(&visits, 0.0, &mut None);
        }
    }

    /// If there is no valid plan yet, makes a short search for one, and then for a proof of none.
    pub fn make_valid(&mut self) {
        let problem = &self.compiled.problem;
        if self.search.best_valid().is_some() || self.search.stop_now().is_some() {
            return;
        }
        if !problem.allows_unserved() {
            let step = (self.compiled.cheapest / 4).max(self.compiled.dearest / 64).max(1);
            self.reweigh(|_| step);
            self.repair(SHORT_REPAIR * self.compiled.variables.len() as u64, |weight| {
                step + weight / 8
            });
            self.offer_least_broken();
        }
        if self.search.best_valid().is_none() && problem.is_plainly_impossible() {
            self.search.prove_impossible();
        }
    }

    /// Changes the weight of every rule.
    pub fn reweigh(&mut self, change: impl Fn(i32) -> i32) {
        for rule in 1..self.compiled.rules.len() {
            self.state.set_weight(rule, change(self.state.weight(rule)));
        }
    }
}
