//! From an objective to rounds.
//!
//! Hardly any single move changes the span, the highest channel or the number of channels. So
//! these objectives get the paper's descent: find a valid plan, take channels away, and repeat.

use super::round::Round;
use crate::planning::{Assignment, Channel, Channels, Objective, Problem, Search, Table};
use crate::solver::luby;
use crate::{Error, Random};

/// The evaluations of the shortest round, per carrier and channel.
const ROUND_PER_MOVE: usize = 20;

pub fn needs_descent(objective: Objective) -> bool {
    matches!(objective, Objective::Span | Objective::Highest | Objective::Distinct)
}

/// Gives a method its rounds, until the search stops.
pub fn run_rounds<'a>(
    search: &mut Search<'a>,
    random: &mut Random,
    mut method: impl FnMut(&mut Round<'_, 'a>, &mut Random),
) -> Result<(), Error> {
    let problem = search.problem();
    let mut table = Table::new(problem)?;
    if !needs_descent(problem.objective()) {
        method(&mut Round::whole(search, &mut table), random);
        return Ok(());
    }
    if let Some(mut round) = Round::within(search, &mut table, problem.band(), u64::MAX) {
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
        match Round::within(search, &mut table, &channels, length) {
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
    let used: Channels = best.channels().iter().flatten().copied().collect();
    let mut used: Vec<Channel> = used.iter().collect();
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
