//! How the budget is shared out when a sum of costs is to be made least.
//!
//! Some networks do best with one long annealing. On others annealing runs into the same trap each
//! time, and a population does better. A short trial of both decides.

use super::evolve::Breeding;
use super::{Auto, Strategy};
use crate::planning::toolkit::searcher::Temperatures;
use crate::planning::toolkit::searcher::anneal::{Cooling, Pace};
use crate::planning::toolkit::searcher::{Searcher, ValidPlan};

/// The share of the budget by which cost shifting ends.
const SHIFTING: f64 = 0.25;
/// The share of the budget for the population's trial, and the most steps in it. A step is a look at
/// one variable.
const TRIAL: f64 = 0.2;
const TRIAL_STEPS: f64 = 80e6;
/// There is no trial unless its share allows for so many sweeps per variable.
const SHORTEST_TRIAL: f64 = 10.0;
/// Annealing gains more from time, so it wins the trial with up to this multiple of the other's cost.
const CLOSE: f64 = 1.1;
/// The share of the budget by which a long annealing ends. Reheating has the rest.
const LONG: f64 = 0.97;
/// The steps before the trial are mostly hot, and take this many times as long as later ones.
const HOT_STEP: f64 = 3.0;
/// The steps per variable in each search for a valid plan, after annealing has found none.
const LONG_REPAIR: u64 = 1000;
/// What the first and the last temperature are multiplied by, if the rules need more heat.
const HOTTER: [f64; 2] = [4.0, 1.5];

impl Searcher<'_, '_> {
    /// Spends the budget on lowering the cost.
    pub fn reduce_cost(&mut self, auto: &Auto, temperatures: Temperatures) {
        let variables = self.compiled.movable.len() as f64;
        // Two threads that share an annealing lose twice as much to a trial.
        let threads = if self.mailbox().is_some() { 2.0 } else { 1.0 };
        let step = TRIAL.min(self.share_for(TRIAL_STEPS)) / threads / 2.0;
        let has_time = self.share_for(SHORTEST_TRIAL * variables * variables) <= TRIAL;
        let mut breeding = Breeding::new(auto, self, temperatures);
        let mut cooling = temperatures.cooling;
        let mut long_until = Some(LONG);
        if auto.shifts_costs {
            self.shift_costs(SHIFTING, &mut breeding);
        }
        if auto.strategy == Strategy::Population {
            self.add_first_members(&mut breeding, self.progress() + TRIAL);
            long_until = None;
        } else if auto.strategy == Strategy::Trial && (has_time || breeding.best().is_some()) {
            self.add_first_members(&mut breeding, self.progress() + step);
            self.evolve(&mut breeding, self.progress() + step);
            let annealed = self.try_annealing(&mut cooling, step);
            let to_match = breeding.best().map_or(f64::INFINITY, |best| best * CLOSE);
            let is_close = annealed.as_ref().is_none_or(|found| found.value as f64 <= to_match);
            long_until = is_close.then_some(LONG - step);
            breeding.add(self, annealed);
        }
        if let Some(until) = long_until {
            match self.meet(cooling, until) {
                Some(agreed) => self.anneal_half(&agreed),
                None => self.anneal_all(cooling, until),
            };
        }
        self.mailbox().inspect(|(mailbox, _)| mailbox.close());
        self.repair_until_valid(temperatures.cooling.hot as i32 + 1);
        breeding.add(self, self.best.clone());
        self.evolve(&mut breeding, 1.0);
    }

    /// Anneals for this share of the budget.
    ///
    /// A cost that rises in the second half shows that the rules were enforced on a plan that had
    /// already set. Then a hotter cooling is tried too, and the better of the two is kept.
    fn try_annealing(&mut self, cooling: &mut Cooling, share: f64) -> Option<ValidPlan> {
        let first = self.anneal_all(*cooling, self.progress() + share);
        // Rule 0 is a blank.
        let has_rules = self.compiled.rules.len() > 1;
        if !has_rules || self.state.cost() <= self.cost_halfway {
            return first;
        }
        let hotter =
            Cooling { hot: cooling.hot * HOTTER[0], cold: cooling.cold * HOTTER[1], ..*cooling };
        let second = self.anneal_all(hotter, self.progress() + share);
        let value =
            |found: &Option<ValidPlan>| found.as_ref().map_or(i64::MAX, |found| found.value);
        if value(&first) <= value(&second) {
            return first;
        }
        *cooling = hotter;
        second
    }

    fn anneal_all(&mut self, cooling: Cooling, until: f64) -> Option<ValidPlan> {
        let pace = Pace::sweeps(u64::MAX).until(until, self);
        self.lighten_rules(cooling);
        self.anneal(&self.compiled.movable, cooling, pace)
    }

    /// Until there is a valid plan, looks for nothing else. Weights grow by `step`.
    fn repair_until_valid(&mut self, step: i32) {
        while self.best.is_none() && !self.is_over() {
            self.offer_least_broken();
            self.reweigh(|_| step);
            if self.repair(LONG_REPAIR * self.compiled.movable.len() as u64, |_| step) {
                self.freeze(&self.compiled.movable, &mut None);
            }
        }
    }

    /// The share of the budget that so many steps would take.
    fn share_for(&self, steps: f64) -> f64 {
        let counters = self.search.counters();
        let steps_so_far = counters.iterations.max(1) as f64;
        match self.search.progress() {
            Some(spent) => self.share_of_part(spent * steps / steps_so_far / HOT_STEP),
            None => self.share_of_round(counters.evaluations as f64 * steps / steps_so_far),
        }
    }
}
