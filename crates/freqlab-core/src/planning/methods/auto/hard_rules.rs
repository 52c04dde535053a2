//! The paper's solver as a first step towards a sum of costs.

use crate::planning::Cost;
use crate::planning::toolkit::hard_rules::{Effort, HardRules};
use crate::planning::toolkit::searcher::Searcher;
use crate::solver::{self, Stop};

/// The shares of the budget for a first look, and for a full search.
const PROBE: f64 = 0.03;
const HARD_RULES: f64 = 0.4;
/// A first look is promising if it leaves at most so many conflicts, or one per so many genes.
const NEAR: usize = 5;
const GENES_PER_NEAR: usize = 50;

impl Searcher<'_, '_> {
    /// Lets the paper's solver look for a plan that serves all carriers and keeps every separation.
    ///
    /// Such a plan is valid. Under `traffic`, or where separations are soft, it is optimal too.
    pub fn try_hard_rules(&mut self) {
        let problem = &self.compiled.problem;
        let settles_all = problem.has_soft_separations()
            || (problem.allows_unserved() && problem.allowance().is_none());
        let is_needed = self.search.best_valid().is_none() && !problem.allows_unserved();
        let is_wanted = is_needed || (settles_all && problem.lower_bound() == Cost::ZERO);
        if !is_wanted || problem.objective().is_spectrum() || self.search.stop_now().is_some() {
            return;
        }
        let rules = self.search.build_once(0, || HardRules::new(problem.network()));
        let Some(rules) = rules.as_ref() else { return };
        if rules.need_more_than(problem.band()) {
            return;
        }
        let is_limited = self.search.progress().is_some();
        let iterations = if is_limited { u64::MAX } else { rules.first_try() };
        let mut fit = |share: f64| {
            let until = (self.search.progress().unwrap_or(0.0) + share).min(1.0);
            let effort = Effort { iterations, until };
            rules.fit(&solver::Auto, problem.band(), effort, self.search, self.random).ok()
        };
        let is_near = |(stop, conflicts)| {
            stop != Stop::Impossible
                && (1..=NEAR.max(rules.genes() as usize / GENES_PER_NEAR)).contains(&conflicts)
        };
        if (is_needed && !settles_all) || fit(PROBE).is_some_and(is_near) {
            let ended = fit(HARD_RULES);
            if ended.is_some_and(|(stop, _)| stop == Stop::Impossible)
                && !settles_all
                && problem.network().has_band()
            {
                self.search.prove_impossible();
            }
        }
        self.search.exchange_best();
        if let Some((_, plan)) = self.search.best_valid() {
            self.adopt(&plan.clone());
        }
    }
}
