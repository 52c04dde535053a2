//! Small random problems with every kind of rule, and brute force, for the unit tests.

use super::{Assignment, Channel, Channels, Cost, NetworkBuilder, Objective, Problem, Rank};
use crate::Random;

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Ordinary,
    /// With no band, and with more fixed and blocked channels.
    Boundless,
    /// With costs and weights from 0.001 to 9,000,000.
    Lopsided,
}

/// A problem with up to `most` carriers. The seed picks the objective and the kinds of rule.
pub fn problem(seed: u64, most: usize, channels: usize) -> Problem {
    problem_of(Sort::Ordinary, seed, most, channels)
}

pub fn problem_of(sort: Sort, seed: u64, most: usize, channels: usize) -> Problem {
    use Objective::*;
    let random = &mut Random::new(seed);
    let objectives = match sort {
        Sort::Ordinary => Objective::ALL,
        Sort::Boundless => &[Span, Changes, Distinct, Highest],
        Sort::Lopsided => &[Interference, Traffic],
    };
    let objective = objectives[seed as usize % objectives.len()];
    // Wide spacing makes distances long, as they are between radio links.
    let spacing = if random.chance(0.25) && sort != Sort::Boundless { 14 } else { 1 };
    let low = random.below(4);
    let channel = |slot: usize| (low + spacing * slot) as Channel;
    let band: Vec<Channel> = (0..=channels).map(channel).collect();
    let some = |random: &mut Random, share| -> Channels {
        band.iter().copied().filter(|_| random.chance(share)).collect()
    };
    let cost = |random: &mut Random| {
        Cost::from_billionths(match sort {
            Sort::Lopsided => {
                (1 + random.below(9) as u128) * 10u128.pow(6 + random.below(10) as u32)
            }
            _ => 50_000_000 * random.below(40) as u128,
        })
    };
    let is_soft = random.chance(0.5);
    let is_plain = random.chance(0.2);
    let rare = if is_plain { 0.0 } else { 0.15 };

    let mut builder = NetworkBuilder::new();
    let mut demands = vec![];
    let mut paired = vec![];
    while demands.iter().sum::<usize>() < most {
        let demand =
            [0, 1, 1, 1, 2, 2, 3][random.below(7)].min(most - demands.iter().sum::<usize>());
        let a = builder.add_cell(&format!("c{}", demands.len()), demand).unwrap();
        demands.push(demand);
        builder.separation(a, a, spacing * random.below(3)).unwrap();
        if random.chance(2.0 * rare) {
            builder.weight(a, cost(random)).unwrap();
        }
        if random.chance(rare) {
            builder.allow(a, &some(random, 0.7)).unwrap();
        }
        if sort == Sort::Boundless {
            builder.block(a, &some(random, 0.4)).unwrap();
        }
        if random.chance(if sort == Sort::Boundless { 0.3 } else { rare }) && demand > 0 {
            builder.fix(a, band[random.below(band.len())]).unwrap();
        }
        for channel in some(random, if is_soft { rare } else { 0.0 }).iter() {
            builder.channel_cost(a, channel, cost(random)).unwrap();
        }
        for b in 0..a {
            if random.chance(3.0 / most as f64) {
                builder.separation(a, b, 1 + random.below(2 * spacing)).unwrap();
            }
            if random.chance(rare * 5.0 / most as f64) {
                let separations = [[0; 2]; 2].map(|row| row.map(|_| random.below(3 * spacing)));
                builder.handover(a, b, separations).unwrap();
            }
            let is_single = |cell: usize| demands[cell] == 1 && !paired.contains(&cell);
            if random.chance(rare) && is_single(a) && is_single(b) {
                builder.exact_distance(a, b, spacing * random.below(4)).unwrap();
                paired.extend([a, b]);
            }
            while is_soft && random.chance(0.6) {
                let nearest = random.below(2 * spacing);
                builder
                    .interference(b, a, nearest..=nearest + random.below(2 * spacing), cost(random))
                    .unwrap();
            }
        }
    }
    let mut network = builder.build().unwrap();
    if sort != Sort::Boundless {
        network = network.with_band(band.iter().copied().collect());
    }
    let gap = if is_plain { band[channels] } else { band[random.below(band.len())] };
    let problem = Problem::new(network.with_blocked(&(gap..=gap).into()), objective);
    match objective {
        Objective::Changes => {
            let rows = (0..most)
                .map(|_| (random.below(demands.len()), channel(random.below(channels + 2))));
            problem.with_start(rows.collect::<Vec<_>>()).unwrap()
        }
        Objective::Traffic if random.chance(0.5) => problem.with_allowance(cost(random)),
        _ => problem,
    }
}

/// Problems small enough for [`optimum`].
pub fn tiny_problems() -> impl Iterator<Item = (u64, Problem)> {
    (0..420).map(|seed| (seed, problem(seed, 5, 5)))
}

/// The best valid plan's rank, by scoring every plan.
pub fn optimum(problem: &Problem) -> Option<Rank> {
    optimum_in(problem, problem.band())
}

/// The same among the plans in these channels.
pub fn optimum_in(problem: &Problem, band: &Channels) -> Option<Rank> {
    fn extend(
        problem: &Problem,
        band: &Channels,
        plan: &mut Assignment,
        carrier: usize,
    ) -> Option<Rank> {
        if carrier == plan.channels().len() {
            return Some(problem.score(plan).rank()).filter(|rank| rank.faults == 0);
        }
        let unserved = problem.allows_unserved().then_some(None);
        let options = band.iter().map(Some).chain(unserved);
        let ranks = options.filter_map(|option| {
            plan[carrier] = option;
            extend(problem, band, plan, carrier + 1)
        });
        ranks.min()
    }
    extend(problem, band, &mut Assignment::empty(problem.network()), 0)
}

/// Each tiny problem's optimum, worked out once for all tests.
pub fn solved_problems() -> &'static [(u64, Problem, Option<Rank>)] {
    static SOLVED: std::sync::OnceLock<Vec<(u64, Problem, Option<Rank>)>> =
        std::sync::OnceLock::new();
    let solve = |(seed, problem)| {
        let optimum = optimum(&problem);
        (seed, problem, optimum)
    };
    SOLVED.get_or_init(|| tiny_problems().map(solve).collect())
}
