//! The annealing of `auto`, as a local search.

use std::sync::OnceLock;

use super::{LocalSearch, by_searcher};
use crate::planning::toolkit::Round;
use crate::planning::toolkit::searcher::{Cooling, Pace, Searcher};
use crate::planning::{Assignment, Rank};
use crate::solver::{check_share, defaults};
use crate::{Error, Random};

/// An annealing ends when this share of the budget that was left is spent, so that it can freeze.
const LAST: f64 = 0.99;
/// For hard rules alone: the first temperature as a share of the heaviest weight, and the last two as
/// shares of the first.
const HOT: f64 = 1.0 / 4096.0;
const COLD: f64 = 0.25;
const FROZEN: f64 = 0.1;
/// The sweeps of the first of its annealings, if it has a whole round in which to keep them.
const FIRST_SWEEPS: u64 = 16;

/// The fast annealing inside `auto`. It finds its own temperatures, once for each search.
///
/// An iteration is a look at every channel for one carrier. It cools over its iterations, or over
/// the rest of the budget if that ends first, and returns the best valid plan that it met.
#[derive(Clone, Copy, Debug)]
pub struct Annealer {
    reheat: f64,
}

impl Default for Annealer {
    fn default() -> Self {
        Self { reheat: defaults::REHEAT }
    }
}

impl Annealer {
    /// How far back in the cooling [`LocalSearch::improve`] begins: at 1 it is as hot as for a first
    /// plan, and at 0 it is already cold. See [`defaults`].
    pub fn reheat(self, reheat: f64) -> Self {
        Self { reheat }
    }
}

impl LocalSearch for Annealer {
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        let length = round.length().map(|length| length.saturating_sub(round.evaluations()));
        by_searcher(round, &plan, random, |searcher| {
            let compiled = searcher.compiled;
            let looks = length.map_or(u64::MAX, |left| left / compiled.most_values as u64);
            anneal(searcher, &plan, iterations.min(looks), self.reheat);
            searcher
                .best
                .take()
                .map_or_else(|| searcher.state.values().to_vec(), |best| best.values)
        })
    }

    fn begin(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        self.reheat(1.0).improve(round, plan, iterations, random)
    }

    fn validate(&self) -> Result<(), Error> {
        check_share("the reheat", self.reheat)
    }
}

/// What a search finds out once: the temperatures, or under an allowance the worth of traffic.
#[derive(Default)]
struct Calibration {
    cooling: OnceLock<Cooling>,
    worth: OnceLock<f64>,
}

fn anneal(searcher: &mut Searcher<'_, '_>, plan: &Assignment, looks: u64, reheat: f64) {
    let compiled = searcher.compiled;
    let known = searcher.search.build_once(0, Calibration::default);
    let pace = |searcher: &Searcher<'_, '_>| {
        let pace = Pace::sweeps(looks.div_ceil(compiled.movable.len().max(1) as u64).max(1));
        let is_bounded = looks == u64::MAX || searcher.search.progress().is_some();
        if is_bounded { pace.until(LAST, searcher) } else { pace }
    };
    if looks == u64::MAX {
        searcher.report_as_it_goes();
    }
    searcher.take_on(plan);

    if compiled.allowance.is_some() {
        let worth = *known.worth.get_or_init(|| searcher.find_worth());
        searcher.anneal_at_allowance(worth, pace(searcher));
        return;
    }
    let whole = *known.cooling.get_or_init(|| {
        if compiled.problem.objective().is_spectrum() {
            let hot = (HOT * f64::from(compiled.heaviest)).max(4.0);
            return Cooling { hot, cold: COLD * hot, frozen: FROZEN * hot };
        }
        let cooling = searcher.calibrate().cooling;
        if reheat < 1.0 {
            searcher.take_on(plan);
        }
        cooling
    });
    let cooling = Cooling { hot: whole.cold * libm::pow(whole.hot / whole.cold, reheat), ..whole };
    if looks == u64::MAX && compiled.problem.objective().is_spectrum() {
        // Any valid plan will do, and a slow cooling would spend most of the budget on an easy one.
        let mut sweeps = FIRST_SWEEPS;
        while searcher.best.is_none()
            && searcher.search.stop().is_none()
            && !compiled.movable.is_empty()
        {
            searcher.lighten_rules(whole);
            searcher.anneal(&compiled.movable, whole, Pace::sweeps(sweeps));
            searcher.offer();
            sweeps = sweeps.saturating_mul(2);
        }
        return;
    }
    searcher.lighten_rules(whole);
    searcher.anneal(&compiled.movable, cooling, pace(searcher));
}
