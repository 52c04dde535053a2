//! The default planner. docs/real-networks.md describes the method.

mod evolve;
mod exact;
mod halves;
mod hard_rules;
mod settings;
mod shifting;
mod spectrum;
mod strategy;
#[cfg(test)]
mod tests;

pub use settings::{Auto, AutoCrossover, Strategy};

use crate::planning::toolkit::compiled::{Compiled, LargeCosts};
use crate::planning::toolkit::hard_rules::HardRules;
use crate::planning::toolkit::searcher::Searcher;
use crate::planning::{Planner, Problem, Search};
use crate::{Error, Random, solver};

/// The failures in a row after which the paper's solver stops guessing at sets of channels.
const GUESSES: u64 = 3;
/// The least and the most of the budget that goes to large costs, before the small ones get the rest.
const FOR_LARGE_COSTS: [f64; 2] = [0.05, 0.9];

impl Planner for Auto {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let asked = search.problem();
        let problem = &*search.build_once(0, || with_room(asked));
        if problem.objective().is_spectrum() {
            narrow_by_hard_rules(problem, search, random)?;
        }
        let has_plan = search.best().is_some() || search.is_helper();
        if has_plan && search.stop_now().is_some() {
            return Ok(());
        }
        if let Err(too_large) = problem.check_size() {
            return search.best_valid().map(drop).ok_or(too_large);
        }
        let compiled = search.build_once(0, || Compiled::new(problem, None));
        let mut searcher = Searcher::begin(&compiled, search, random);
        searcher.make_valid();
        exact::settle(problem, searcher.search)?;
        searcher.try_hard_rules();
        improve(self, searcher);
        Ok(())
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.check_settings(problem)
    }
}

/// The problem with enough channels for a good plan, and for a proof if it is tiny.
fn with_room(problem: &Problem) -> Problem {
    let is_tiny = problem.network().carriers() <= exact::CARRIERS;
    problem.with_room_for(if is_tiny { problem.sufficient_width() } else { problem.band().len() })
}

/// `span`, `highest` and `distinct` by the paper's solver, for as far as that can go.
fn narrow_by_hard_rules(
    problem: &Problem,
    search: &mut Search<'_>,
    random: &mut Random,
) -> Result<(), Error> {
    let Some(rules) = &*search.build_once(0, || HardRules::new(problem.network())) else {
        return Ok(());
    };
    // It refuses only what is too large for its tables. The compiled problem may still fit.
    let has_begun = rules.can_begin(search) && rules.begin(problem.band(), search, random).is_ok();
    if has_begun && (search.best_valid().is_some() || !problem.is_plainly_impossible()) {
        exact::settle(problem, search)?;
        _ = rules.narrow(&solver::Auto, problem.band(), GUESSES, search, random);
    }
    Ok(())
}

/// Improves on a first plan until the search is over.
fn improve(auto: &Auto, mut searcher: Searcher<'_, '_>) {
    match searcher.compiled.problem.objective() {
        _ if searcher.search.stop_now().is_some() => {}
        // The one plan that there can be is already on offer.
        _ if searcher.compiled.movable.is_empty() => exact::accept_best(searcher.search),
        objective if objective.is_spectrum() => searcher.narrow(),
        _ => reduce_sum(auto, searcher, 1, None),
    }
}

/// `interference`, `traffic` and `changes`, which are sums of costs.
///
/// Where some costs are large, it deals with those first. The next stage goes on without them.
fn reduce_sum(
    auto: &Auto,
    mut searcher: Searcher<'_, '_>,
    stage: usize,
    settled: Option<&LargeCosts>,
) {
    let problem = &searcher.compiled.problem;
    let spend: &dyn Fn(&mut Searcher<'_, '_>) = if problem.allowance().is_some() {
        let worth = searcher.find_worth();
        &move |searcher| searcher.trade(worth)
    } else {
        let temperatures = searcher.calibrate();
        &move |searcher| searcher.reduce_cost(auto, temperatures)
    };
    let large_costs = |search: &Search<'_>| {
        let plan = problem.adapt(search.best_valid()?.1);
        let large = LargeCosts::find(problem, &plan, settled.map(|settled| settled.cap))?;
        // Under an allowance, the weights of served carriers do no harm.
        (problem.allowance().is_none() || !large.payers.is_empty()).then_some(large)
    };
    if searcher.search.stop_now().is_some() {
        return;
    } else if let Some(large) = large_costs(searcher.search).filter(|l| !l.payers.is_empty()) {
        searcher
            .for_share(large.share_of_cells.clamp(FOR_LARGE_COSTS[0], FOR_LARGE_COSTS[1]), spend);
    }

    searcher.search.exchange_best();
    let search = &*searcher.search;
    let compile = |large| (Compiled::new(problem, Some(&large)), large);
    match &*search.build_once(stage, || large_costs(search).map(compile)) {
        Some((compiled, large)) if !compiled.movable.is_empty() => {
            reduce_sum(auto, searcher.resume(compiled, &large.plan), stage + 1, Some(large));
        }
        _ => searcher.in_rounds(spend),
    }
}
