//! From an objective to rounds.
//!
//! Hardly any single move changes the span, the highest channel or the number of channels. So
//! these objectives get the paper's descent: find a valid plan, take channels away, and repeat.

use std::cmp::Reverse;

use super::Round;
use crate::planning::{Assignment, Channel, Channels, Cost, Objective, Problem, Search, Table};
use crate::solver::luby;
use crate::{Error, Random};

/// The evaluations of the shortest round, per carrier and channel.
const ROUND_PER_MOVE: usize = 20;

impl<'a> Search<'a> {
    /// Runs a method as the built-in ones are run: in [rounds](Round), until the search stops.
    ///
    /// The method brings down the round's cost until [`Round::is_over`]. For a sum of costs, one
    /// round takes the whole budget. For `span`, `highest` and `distinct`, a round ends at a valid
    /// plan, and the next has fewer channels. Under `traffic`, a best plan that is still invalid at
    /// the end loses carriers until it is valid.
    ///
    /// ```
    /// use freqlab_core::planning::{Planner, Search};
    /// use freqlab_core::{Error, Random};
    ///
    /// /// A random carrier takes a random channel, unless that costs more.
    /// struct HillClimber;
    ///
    /// impl Planner for HillClimber {
    ///     fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
    ///         search.descend(random, |round, random| {
    ///             round.evaluate(&round.first_plan(random));
    ///             while !round.is_over() {
    ///                 let (carrier, channel) = round.random_move(round.plan(), random);
    ///                 round.count(1);
    ///                 round.count_iteration();
    ///                 if round.cost_after(carrier, channel) <= round.cost() {
    ///                     round.assign(carrier, channel);
    ///                 }
    ///             }
    ///         })
    ///     }
    /// }
    /// ```
    pub fn descend(
        &mut self,
        random: &mut Random,
        mut method: impl FnMut(&mut Round<'_, 'a>, &mut Random),
    ) -> Result<(), Error> {
        let mut table = Table::new(self.problem())?;
        if self.problem().objective().is_spectrum() {
            take_channels_away(self, &mut table, random, &mut method);
        } else {
            method(&mut Round::whole(self, &mut table), random);
            drop_carriers(self, &mut table)?;
        }
        Ok(())
    }
}

fn take_channels_away<'a>(
    search: &mut Search<'a>,
    table: &mut Table<'a>,
    random: &mut Random,
    method: &mut dyn FnMut(&mut Round<'_, 'a>, &mut Random),
) {
    let problem = search.problem();
    if let Some(mut round) = Round::within(search, table, problem.band(), u64::MAX) {
        method(&mut round, random);
    }

    let shortest = (ROUND_PER_MOVE * problem.network().carriers() * problem.band().len()) as u64;
    let mut failures = 0;
    while search.stop_now().is_none()
        && let Some((rank, best)) = search.best().filter(|best| best.0.faults == 0)
    {
        // The channels are a guess, so a round is cut short, and every other guess is bolder.
        let channels = fewer_channels(problem, best, failures % 2 == 1, random);
        let iterations = search.counters().iterations;
        let length = luby(failures + 1) * shortest;
        match Round::within(search, table, &channels, length) {
            Some(mut round) => method(&mut round, random),
            None if problem.objective() == Objective::Highest => break,
            None => search.count(1),
        }
        // Even a round without a move counts, so that every budget runs out.
        if search.counters().iterations == iterations && search.stop().is_none() {
            search.count_iteration();
        }
        let has_improved = search.best().is_some_and(|best| best.0 < rank);
        failures = if has_improved { 0 } else { failures + 1 };
    }
}

/// Makes the best plan valid by leaving carriers unserved, the most harmful first, where that is allowed.
fn drop_carriers(search: &mut Search<'_>, table: &mut Table<'_>) -> Result<(), Error> {
    let problem = search.problem();
    let invalid = search.best().filter(|best| best.0.faults > 0 && problem.allows_unserved());
    let Some((_, plan)) = invalid else { return Ok(()) };
    table.load(plan)?;
    let harm = |table: &Table<'_>, carrier| table.price(carrier, table.plan()[carrier]);
    let network = problem.network();
    let mut order: Vec<_> =
        (0..network.carriers()).filter(|&c| network.fixed(c).is_none()).collect();
    order.sort_by_cached_key(|&carrier| Reverse(harm(table, carrier)));
    // The second pass drops the carriers that lost their control carrier in the first.
    for &carrier in order.iter().chain(&order) {
        let (violations, interference) = harm(table, carrier);
        let is_over = problem.allowance().is_some_and(|most| table.interference() > most);
        if violations > 0 || (is_over && interference > Cost::ZERO) {
            table.assign(carrier, None);
        }
    }
    search.offer_ranked(table.rank(), table.plan());
    Ok(())
}

/// Channels in which any valid plan is better than `best`. Unless bold, they are among its own.
fn fewer_channels(
    problem: &Problem,
    best: &Assignment,
    is_bold: bool,
    random: &mut Random,
) -> Channels {
    let band: Vec<Channel> = problem.band().iter().collect();
    let mut used: Vec<Channel> = best.used().iter().collect();
    let (Some(&lowest), Some(&highest)) = (used.first(), used.last()) else {
        return Channels::default();
    };
    match problem.objective() {
        Objective::Highest => band.into_iter().filter(|&channel| channel < highest).collect(),
        Objective::Span => {
            let width = usize::from(highest - lowest);
            let room = usize::from(band[band.len() - 1] - band[0]) + 1 - width;
            let first = match is_bold {
                true => usize::from(band[0]) + random.below(room + 1),
                false => usize::from(lowest) + random.below(2),
            };
            let window = first..first + width;
            band.into_iter().filter(|&channel| window.contains(&channel.into())).collect()
        }
        _ => {
            used.swap_remove(random.below(used.len()));
            while is_bold && !used.is_empty() && random.chance(0.75) {
                let replaced = random.below(used.len());
                used[replaced] = band[random.below(band.len())];
            }
            used.into_iter().collect()
        }
    }
}
