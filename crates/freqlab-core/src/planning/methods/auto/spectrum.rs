//! `span`, `highest` and `distinct`: close some channels, repair the plan, and repeat.
//!
//! This is for what the paper's solver cannot do: exact distances, and few channels in a tight band.

use crate::planning::toolkit::compiled::BARRED;
use crate::planning::toolkit::searcher::Searcher;

use crate::planning::{Channel, Channels, Objective};
use crate::solver::luby;

/// The steps for each variable in the shortest repair.
const PATIENCE: u64 = 4;
/// The failed repairs in a row that end a descent.
const FAILURES: u64 = 60;
/// The share of tries after a failure that open other channels in exchange.
const EXCHANGING: f64 = 0.5;

/// A valid plan, its objective's value, and the channel of each carrier.
struct Incumbent {
    value: usize,
    values: Vec<usize>,
    taken: Vec<Channel>,
    /// The channels that were closed in each failed try from here.
    needed: Vec<Channels>,
}

impl Searcher<'_, '_> {
    /// Makes valid plans in less and less of the band, until the search is over.
    pub fn narrow(&mut self) {
        let mut descents = 0;
        while self.search.stop_now().is_none() {
            descents += 1;
            let patience = PATIENCE * luby(descents);
            if self.fit(self.compiled.problem.band(), 4 * patience) {
                self.descend(patience);
            } else {
                self.offer_least_broken();
            }
            self.clear();
        }
    }

    /// Goes down from the valid plan in hand, until several tries in a row have failed.
    fn descend(&mut self, patience: u64) {
        let mut incumbent = self.incumbent();
        let mut cut = 1;
        let mut failures = 0;
        while failures < FAILURES && self.search.stop_now().is_none() {
            let open = match self.compiled.problem.objective() {
                Objective::Distinct => self.fewer_channels(&incumbent, cut, failures),
                _ => self.narrower_band(&incumbent, cut, failures),
            };
            if self.fit(&open, patience * luby(failures + 1)) {
                let next = self.incumbent();
                (cut, failures) =
                    if next.value < incumbent.value { (2 * cut, 0) } else { (1, failures + 1) };
                if next.value <= incumbent.value {
                    incumbent = next;
                }
            } else {
                let closed = incumbent.taken.iter().copied().collect::<Channels>().without(&open);
                incumbent.needed.extend((cut == 1).then_some(closed));
                failures += u64::from(cut == 1);
                cut = (cut / 4).max(1);
            }
            self.state.load(&incumbent.values);
        }
    }

    /// Describes the valid plan in hand, and offers it to the search.
    fn incumbent(&mut self) -> Incumbent {
        let values = self.state.values().to_vec();
        let plan = self.compiled.plan(&values);
        let value = self.search.offer(&plan).value.whole_part();
        Incumbent {
            value,
            values,
            needed: vec![],
            taken: plan.channels().iter().flatten().copied().collect(),
        }
    }

    /// A part of the band that is narrower by `cut` than the plan.
    fn narrower_band(&mut self, incumbent: &Incumbent, cut: usize, failures: u64) -> Channels {
        let band = self.compiled.problem.band();
        let lowest = incumbent.taken.iter().copied().min().unwrap_or(0);
        let highest = incumbent.taken.iter().copied().max().unwrap_or(0);
        let cut = cut.min(usize::from(highest - lowest) / 2).max(1) as Channel;
        if self.compiled.problem.objective() == Objective::Highest {
            return band.without(&((highest + 1 - cut.min(highest))..=Channel::MAX).into());
        }
        let width = (highest - lowest).saturating_sub(cut);
        // Blocked channels can make another part of the band roomier.
        let first = match self.random.below(if failures > 1 { 4 } else { 2 }) {
            0 => lowest,
            1 => highest - width,
            _ => {
                let starts =
                    band.iter().filter(|&c| band.highest() >= Some(c.saturating_add(width)));
                self.random.any_of(starts).unwrap_or(lowest)
            }
        };
        band.intersection(&(first..=first.saturating_add(width)).into())
    }

    /// The plan's channels without `cut` of the least used. After a failure, some are exchanged.
    fn fewer_channels(&mut self, incumbent: &Incumbent, cut: usize, failures: u64) -> Channels {
        let network = self.compiled.problem.network();
        let fixed = network.fixed_channels();
        let mut taken = incumbent.taken.clone();
        taken.sort_unstable();
        let groups = taken.chunk_by(|a, b| a == b).filter(|users| !fixed.contains(users[0]));
        let mut uses: Vec<_> = groups
            .map(|users| {
                let tries =
                    incumbent.needed.iter().filter(|closed| closed.contains(users[0])).count();
                let noise = 1.0 + failures as f64 * self.random.unit() / 4.0;
                (tries, (users.len() as f64 * noise) as u64, users[0])
            })
            .collect();
        uses.sort_unstable();
        let closed: Channels = uses.iter().take(cut).map(|entry| entry.2).collect();
        let mut open: Channels = taken.into_iter().collect();
        if failures > 0 && self.random.chance(EXCHANGING) {
            open = open.union(&self.any_value());
        }
        open.without(&closed)
    }

    /// The channels of a random value that some variable may take.
    fn any_value(&mut self) -> Channels {
        let compiled = self.compiled;
        let Some(&variable) = self.random.choose(&compiled.movable) else {
            return Channels::default();
        };
        let row = compiled.row_of(variable);
        let allowed = (0..row.values).filter(|&value| compiled.base[row.start + value] < BARRED);
        let value = self.random.any_of(allowed).unwrap_or(row.unserved());
        compiled.channels(row, value).into_iter().flatten().collect()
    }

    /// Looks for a valid plan on these channels, in so many steps for each variable.
    fn fit(&mut self, open: &Channels, patience: u64) -> bool {
        let compiled = self.compiled;
        self.keep_to(open);
        self.reweigh(|_| 1);
        self.search.count(1);
        self.place_evicted() && self.repair(patience * compiled.variables.len() as u64, |_| 1)
    }
}
