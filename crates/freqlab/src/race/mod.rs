//! Tuning by successive halving: which jobs a race needs next, and who has won.
//!
//! A *block* is one training instance with one seed. Each round runs the settings that are left on
//! more blocks, ranks them within each block, and drops the worse half by mean rank. All of it is a
//! function of the journal, so a race that is stopped and resumed picks the same winner.

mod doubts;

pub use doubts::warnings;
use freqlab_core::Random;

use crate::grid::{Job, Manifest};
use crate::journal::Record;
use crate::spec::without_copies;
use crate::summary::rank_jobs;

/// One block alone could drop a good setting by bad luck.
const FEWEST_BLOCKS: usize = 2;

/// How far one setting got.
#[derive(Clone, Debug, PartialEq)]
pub struct Contender {
    /// Its place among the manifest's algorithms.
    pub algorithm: usize,
    /// The last round that it ran in, counted from 1.
    pub round: usize,
    /// The blocks that it had run by then.
    pub blocks: usize,
    /// Among the settings of that round, by quality and then with effort too. 1 is best.
    ///
    /// Effort only breaks ties, or many easy blocks would outvote the few that tell settings apart.
    pub mean_ranks: [f64; 2],
    pub is_winner: bool,
}

pub enum Standing {
    /// The jobs that the present round of each sweep still lacks.
    Waiting(Vec<Job>),
    /// Every setting, sweep by sweep, from the winner to the first to be dropped.
    Decided(Vec<Contender>),
}

/// The state of every sweep's race, given each finished job's record.
pub fn standing<'a>(manifest: &Manifest, record: impl Fn(Job) -> Option<&'a Record>) -> Standing {
    let blocks = blocks(manifest);
    let rank = |algorithms: &[usize], block: usize| {
        let jobs = algorithms.iter().map(|&algorithm| Job { algorithm, ..blocks[block] });
        let missing: Vec<Job> = jobs.clone().filter(|&job| record(job).is_none()).collect();
        let records: Vec<&Record> = jobs.filter_map(&record).collect();
        if missing.is_empty() { Ok(rank_jobs(&records)) } else { Err(missing) }
    };
    let mut waiting = vec![];
    let mut contenders = vec![];
    let all: Vec<usize> = (0..manifest.algorithms.len()).collect();
    let family = |algorithm: usize| &manifest.algorithms[algorithm].family;
    for sweep in all.chunk_by(|&a, &b| family(a) == family(b)) {
        match halve(sweep, blocks.len(), rank) {
            Ok(decided) => contenders.extend(decided),
            Err(missing) => waiting.extend(missing),
        }
    }
    if waiting.is_empty() { Standing::Decided(contenders) } else { Standing::Waiting(waiting) }
}

/// Races one sweep. `rank` ranks some settings on a block, or names the jobs that it lacks for that.
fn halve<J>(
    sweep: &[usize],
    blocks: usize,
    rank: impl Fn(&[usize], usize) -> Result<Vec<[f64; 2]>, Vec<J>>,
) -> Result<Vec<Contender>, Vec<J>> {
    let mut left = sweep.to_vec();
    let mut out = vec![];
    for (round, blocks) in (1..).zip(schedule(sweep.len(), blocks)) {
        let mut sums = vec![[0.0; 2]; left.len()];
        let mut missing = vec![];
        for block in 0..blocks {
            match rank(&left, block) {
                Ok(ranks) => {
                    for (sum, ranks) in sums.iter_mut().zip(ranks) {
                        *sum = [sum[0] + ranks[0], sum[1] + ranks[1]];
                    }
                }
                Err(jobs) => missing.extend(jobs),
            }
        }
        if !missing.is_empty() {
            return Err(missing);
        }

        let contender = |(&algorithm, sum): (&usize, [f64; 2])| Contender {
            algorithm,
            round,
            blocks,
            mean_ranks: sum.map(|sum| sum / blocks as f64),
            is_winner: false,
        };
        let mut contenders: Vec<Contender> = left.iter().zip(sums).map(contender).collect();
        contenders
            .sort_by(|a, b| a.mean_ranks.partial_cmp(&b.mean_ranks).expect("ranks are finite"));
        let kept = left.len().div_ceil(2);
        contenders[0].is_winner = kept == 1;
        left = contenders[..kept].iter().map(|contender| contender.algorithm).collect();
        out.splice(0..0, contenders.split_off(if kept == 1 { 0 } else { kept }));
    }
    Ok(out)
}

/// The blocks that each round has run by its end. They double, and the last round has them all.
fn schedule(settings: usize, blocks: usize) -> Vec<usize> {
    let rounds = settings.next_power_of_two().ilog2().max(1) as usize;
    let doubling = |round: usize| blocks.div_ceil(1 << (rounds - 1 - round));
    (0..rounds).map(|round| doubling(round).max(FEWEST_BLOCKS + round).min(blocks)).collect()
}

/// Every instance with the first seed, then with the second, and so on.
///
/// The instances are shuffled, since a list is often sorted by size or by kind.
fn blocks(manifest: &Manifest) -> Vec<Job> {
    let all = 0..manifest.instances.len();
    let mut instances = without_copies(all, |&i| &manifest.instances[i].sha256);
    let place = |&instance: &usize| Random::named(&manifest.instances[instance].sha256, 0).bits();
    instances.sort_by_cached_key(place);
    let with_seed =
        |seed| instances.iter().map(move |&instance| Job { algorithm: 0, instance, seed });
    (0..manifest.seeds.len()).flat_map(with_seed).collect()
}

/// The jobs that a setting ran.
pub fn jobs_of(manifest: &Manifest, contender: &Contender) -> Vec<Job> {
    let blocks = blocks(manifest).into_iter().take(contender.blocks);
    blocks.map(|block| Job { algorithm: contender.algorithm, ..block }).collect()
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn each_round_adds_blocks_and_the_last_has_all() {
        assert_eq!(schedule(18, 24), [2, 3, 6, 12, 24]);
        assert_eq!(schedule(2, 10), [10]);
        assert_eq!(schedule(16, 3), [2, 3, 3, 3]);
        assert_eq!(schedule(5, 1), [1, 1, 1]);
    }

    #[test]
    fn a_better_plan_on_one_hard_block_outweighs_speed_on_the_easy_ones() {
        let winner = |hard: usize| {
            let rank = |_: &[usize], block| -> Result<_, Vec<()>> {
                let is_hard = block == hard;
                Ok(if is_hard { vec![[1.0; 2], [2.0; 2]] } else { vec![[1.5, 2.0], [1.5, 1.0]] })
            };
            halve(&[0, 1], 10, rank).unwrap()[0].algorithm
        };
        assert_eq!([winner(7), winner(usize::MAX)], [0, 1]);
    }

    #[test]
    fn the_best_wins_despite_a_bad_first_block_and_for_under_a_third_of_the_jobs() {
        let run = RefCell::new(HashSet::new());
        let cost = |setting: usize, block| {
            setting.abs_diff(11) + if block == 0 && setting == 11 { 4 } else { 0 }
        };
        let rank = |settings: &[usize], block| -> Result<_, Vec<()>> {
            run.borrow_mut().extend(settings.iter().map(|&setting| (setting, block)));
            let better = |a| settings.iter().filter(|&&b| cost(b, block) < cost(a, block)).count();
            Ok(settings.iter().map(|&setting| [1.0 + better(setting) as f64; 2]).collect())
        };
        let contenders = halve(&Vec::from_iter(0..18), 24, rank).unwrap();
        assert_eq!(contenders.len(), 18);
        let winners: Vec<_> =
            contenders.iter().filter(|r| r.is_winner).map(|r| r.algorithm).collect();
        assert_eq!(winners, [11]);
        assert!(contenders[0].is_winner && contenders[0].blocks == 24);
        assert_eq!((contenders[17].algorithm, contenders[17].round), (0, 1));
        assert!(run.borrow().len() <= 18 * 24 / 3);
    }
}
