//! The default planner. docs/real-networks.md describes the method.

mod anneal;
mod evolve;
mod exact;
mod halves;
mod repair;
mod searcher;
mod shifting;
mod spectrum;
mod strategy;
mod temperature;
#[cfg(test)]
mod tests;
mod trade;
mod visits;

use crate::planning::toolkit::compiled::Compiled;
use crate::planning::{Cost, Objective, Planner, Search};
use crate::{Error, Random};
use searcher::Searcher;

/// A cost this many times a whole plan's is treated as a hard rule.
const PROHIBITIVE: f64 = 4.0;

/// The default planner, for every objective. It has no settings.
///
/// It plans its work to fill the budget, so a longer run is not a shorter one carried on. It ends
/// early only with a proof. The members of a [`Team`](crate::planning::Team) pass on their best plans.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Auto;

impl Planner for Auto {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let compiled = Compiled::new(search.problem(), None);
        let mut searcher = Searcher::begin(&compiled, search, random);
        searcher.make_valid();
        exact::settle(searcher.search)?;
        improve(searcher);
        Ok(())
    }
}

/// Improves on a first plan until the search is over.
fn improve(mut searcher: Searcher<'_, '_>) {
    let problem = searcher.compiled.problem;
    match problem.objective() {
        _ if searcher.search.stop_now().is_some() => {}
        // The one plan that there can be is already on offer.
        _ if searcher.compiled.movable.is_empty() => exact::accept_best(searcher.search),
        Objective::Span | Objective::Highest | Objective::Distinct => searcher.narrow(),
        _ if problem.allowance().is_some() => searcher.in_rounds(Searcher::trade),
        _ => calibrate_and_reduce_cost(searcher),
    }
}

/// `interference`, `traffic` and `changes`, which are all sums of costs.
fn calibrate_and_reduce_cost(mut searcher: Searcher<'_, '_>) {
    let temperatures = searcher.calibrate();
    let Some(ceiling) = ceiling(&searcher) else {
        return searcher.in_rounds(|searcher| searcher.reduce_cost(temperatures));
    };
    let compiled = Compiled::new(searcher.compiled.problem, Some(ceiling));
    let mut searcher = Searcher::begin(&compiled, searcher.search, searcher.random);
    let temperatures = searcher.calibrate();
    searcher.in_rounds(|searcher| searcher.reduce_cost(temperatures));
}

/// The best plan's interference, if some single cost is so far above it as to be a hard rule.
fn ceiling(searcher: &Searcher<'_, '_>) -> Option<Cost> {
    let (rank, _) = searcher.search.best().filter(|best| best.0.faults == 0)?;
    let units = rank.value.billionths() as f64 * searcher.compiled.scale;
    let is_useful = PROHIBITIVE * units < f64::from(searcher.compiled.dearest);
    (is_useful && searcher.compiled.problem.objective() == Objective::Interference)
        .then_some(rank.value)
}
