//! Tabu search with exact costs, as the kind `tabu` runs it.

use crate::Random;
use crate::planning::toolkit::Round;
use crate::planning::{Assignment, Channel, Rank};
use crate::solver::Tabu;

/// With soft costs nearly every carrier is in conflict, and pricing all would leave few moves.
pub const MOST_CARRIERS: usize = 32;

/// The last of the best plans that this many iterations pass through, and its cost.
pub fn improve(
    tabu: &Tabu,
    round: &mut Round<'_, '_>,
    plan: Assignment,
    iterations: u64,
    random: &mut Random,
) -> (Assignment, Rank) {
    let network = round.problem().network();
    round.evaluate(&plan);
    let mut best = plan;
    let mut record = round.cost();
    // For each cell, the options that it has left, with the last iteration in which each is tabu.
    let mut left: Vec<Vec<(Option<Channel>, u64)>> = vec![vec![]; network.cells()];

    for now in 0..iterations {
        if round.is_over_now() {
            break;
        }
        let mut carriers = round.carriers_in_conflict();
        keep_sample(&mut carriers, random);
        let is_tabu = |carrier, option| {
            left[network.cell_of(carrier)].iter().any(|&(old, until)| old == option && now <= until)
        };
        let mut priced = 0;
        let allowed = (carriers.iter())
            .flat_map(|&carrier| round.moves(carrier).map(move |option| (carrier, option)))
            .inspect(|_| priced += 1)
            .map(|(carrier, option)| (carrier, option, round.cost_after(carrier, option)))
            .filter(|&(carrier, option, cost)| cost < record || !is_tabu(carrier, option));
        let chosen = random.least_by_key(allowed, |&(_, _, cost)| cost);
        round.count_iteration();
        round.count(priced);

        let Some((carrier, option, cost)) = chosen else { continue };
        let left = &mut left[network.cell_of(carrier)];
        left.retain(|&(_, until)| now < until);
        left.push((round.plan()[carrier], now + tabu.draw_tenure(carriers.len(), random) as u64));
        round.assign(carrier, option);
        if cost <= record {
            record = cost;
            best.clone_from(round.plan());
        }
    }
    (best, record)
}

fn keep_sample(carriers: &mut Vec<usize>, random: &mut Random) {
    if carriers.len() > MOST_CARRIERS {
        for kept in 0..MOST_CARRIERS {
            let drawn = kept + random.below(carriers.len() - kept);
            carriers.swap(kept, drawn);
        }
        carriers.truncate(MOST_CARRIERS);
    }
}
