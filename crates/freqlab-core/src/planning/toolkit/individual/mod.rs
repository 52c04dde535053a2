//! An individual of the genetic algorithm: a plan that knows its own cost.
//!
//! A [`Table`](crate::planning::Table) prices every move of one plan, which is too much to keep for
//! a whole population. Here a move, or the prices of one carrier, takes a pass over its neighbours.

mod tallies;
#[cfg(test)]
mod tests;

use fearless_simd::dispatch;
use tallies::{Reasons, Totals};

use super::round::minds_interference;
use super::{Round, Space};
use crate::instance::Frequency;
use crate::planning::{Channel, Cost, Objective, Rank};
use crate::solver::space::{SearchSpace, differences};
use crate::{bits, vector};

#[derive(Clone)]
pub struct Individual<'s> {
    space: &'s Space,
    genes: Vec<Frequency>,
    /// The set of carriers on each frequency: its first word for all frequencies, then its second,
    /// and so on. Frequency f is at f + 1, so that each has a place on either side.
    users: Vec<u64>,
    /// The carriers that break a hard rule, and those that add to the cost.
    breaking: Reasons,
    paying: Reasons,
    totals: Totals,
    start_rows: usize,
}

/// The hard rules that a carrier breaks with others, and the billionths that they cost each other.
type Price = (u32, u128);

impl<'s> Individual<'s> {
    pub fn new(space: &'s Space, genes: &[Frequency]) -> Self {
        let network = space.problem.network();
        let carriers = network.carriers();
        let weights = (0..carriers).map(|carrier| network.cell(network.cell_of(carrier)).weight);
        let nobody = Reasons { set: bits::empty(carriers), counts: vec![0; carriers] };
        let mut individual = Self {
            space,
            genes: vec![space.k() as Frequency; carriers],
            users: vec![0; carriers.div_ceil(64) * (space.k() + 2)],
            breaking: nobody.clone(),
            paying: nobody,
            start_rows: (0..network.cells()).map(|cell| space.problem.start_of(cell).len()).sum(),
            totals: Totals {
                unserved: carriers,
                unserved_weight: weights.sum(),
                ..Totals::default()
            },
        };
        individual.assign(&genes.iter().copied().enumerate().collect::<Vec<_>>());
        individual
    }

    pub fn genes(&self) -> &[Frequency] {
        &self.genes
    }

    /// A copy with other genes. It is quick where few of them differ.
    pub fn with_genes(&self, genes: &[Frequency]) -> Self {
        let mut copy = self.clone();
        let moved: Vec<_> =
            bits::members(&differences(&self.genes, genes)).map(|c| (c, genes[c])).collect();
        copy.assign(&moved);
        copy
    }

    /// Moves each of these carriers to its frequency.
    pub fn assign(&mut self, moves: &[(usize, Frequency)]) {
        // All leave before any arrives, so that none meets another that is about to go.
        let together = if self.space.has_only_pairs { moves.len().max(1) } else { 1 };
        // The vector levels also have an instruction that counts bits.
        dispatch!(vector::level(), _ => {
            for moves in moves.chunks(together) {
                let was_served = self.option_of(moves[0].0).is_some();
                let mut old = Totals::default();
                for &(carrier, _) in moves {
                    old = old.replace(Totals::default(), self.touch::<-1>(carrier, self.genes[carrier]));
                    self.genes[carrier] = self.space.k() as Frequency;
                }
                let mut new = Totals::default();
                for &(carrier, to) in moves {
                    new = new.replace(Totals::default(), self.touch::<1>(carrier, to));
                    self.genes[carrier] = to;
                }
                self.totals = self.totals.replace(old, new);
                if !self.space.has_only_pairs {
                    self.renew_own_reasons(moves[0].0, was_served != self.option_of(moves[0].0).is_some());
                }
            }
        });
    }

    /// Adds the reasons that a carrier has and gives on a frequency, or with a sign of -1 takes them
    /// away. It returns the carrier's part of the totals.
    #[inline(always)]
    fn touch<const SIGN: i32>(&mut self, carrier: usize, frequency: Frequency) -> Totals {
        let space = self.space;
        let mut part = self.own_part(carrier, space.option(frequency));
        let Some(channel) = space.option(frequency) else { return part };
        let Self { genes, users, breaking, paying, .. } = self;
        let minds_interference = minds_interference(&space.problem);
        let [mut broken_here, mut paid_here] = [0; 2];
        let mut hit = |other: usize, broken: u32, cost: Cost| {
            let pays = i32::from(minds_interference & (cost > Cost::ZERO));
            part.interference += cost;
            broken_here += broken as i32;
            paid_here += pays;
            paying.add(other, SIGN * pays);
            if broken > 0 {
                breaking.add(other, SIGN * broken as i32);
            }
        };

        let row = space.links().of(carrier);
        let frequency = usize::from(frequency);
        let width = space.k() + 2;
        let [below, above] =
            [(frequency.wrapping_sub(1), -1), (frequency + 1, 1)].map(|(f, step)| {
                if space.channels.get(f) == Some(&(i32::from(channel) + step)) {
                    u64::MAX
                } else {
                    0
                }
            });
        for word in &row.words {
            let on = &users[word.index as usize * width + frequency..][..3];
            let beside = word.adjacent & (on[0] & below | on[2] & above);
            for bit in bits::ones(word.all & on[1] | beside) {
                let before = (word.all & ((1 << bit) - 1)).count_ones();
                let distance = (beside >> bit & 1) as usize;
                let cost = Cost::from_billionths(
                    row.costs[distance][(word.first + before) as usize].into(),
                );
                hit(
                    64 * word.index as usize + bit,
                    (word.breaking[distance] >> bit & 1) as u32,
                    cost,
                );
            }
        }
        let channel_of = |other: usize| space.channels[usize::from(genes[other])];
        row.for_each_far_hit(&space.problem, (carrier, channel), channel_of, hit);

        users[carrier / 64 * width + frequency + 1] ^= 1 << (carrier % 64);
        breaking.add(carrier, SIGN * broken_here);
        paying.add(carrier, SIGN * paid_here);
        part.violations += broken_here as usize;
        part
    }

    /// What the plan would cost with the carrier on each of its other options.
    pub fn costs_of_moves(&self, carrier: usize) -> impl Iterator<Item = (Frequency, Rank)> {
        let prices = self.prices(carrier);
        let part = move |frequency: Frequency| {
            let (broken, billionths) =
                prices.get(usize::from(frequency)).copied().unwrap_or((0, 0));
            let mut part = self.own_part(carrier, self.space.option(frequency));
            part.violations += broken as usize;
            part.interference += Cost::from_billionths(billionths);
            part
        };
        let held = self.genes[carrier];
        let old = part(held);
        let others = self.space.options(carrier).iter().copied().filter(move |&to| to != held);
        others.map(move |to| (to, self.cost_of(self.totals.replace(old, part(to)))))
    }

    /// What the round charges for the plan.
    pub fn cost(&self) -> Rank {
        self.cost_of(self.totals)
    }

    /// The plan's rank by the objective.
    pub fn rank(&self) -> Rank {
        let problem = &self.space.problem;
        let rank = self.rank_of(self.totals);
        if !problem.objective().is_spectrum() {
            return rank;
        }
        let mut is_used = vec![false; self.space.k()];
        self.genes.iter().for_each(|&frequency| is_used[usize::from(frequency)] = true);
        let used = || self.space.served().iter().zip(&is_used).filter(|c| *c.1).map(|c| *c.0);
        let highest = used().next_back().unwrap_or(0);
        let spectrum = match problem.objective() {
            Objective::Distinct => used().count(),
            Objective::Highest => highest as usize,
            _ => used().next().map_or(0, |lowest| (highest + 1 - lowest) as usize),
        };
        Rank { value: Cost::ONE * spectrum, ..rank }
    }

    pub fn offer(&self, round: &mut Round<'_, '_>) {
        round
            .offer_other(self.rank_of(self.totals), || (self.rank(), self.space.plan(&self.genes)));
    }

    /// As [`Round::carriers_in_conflict`], but as a set.
    pub fn in_conflict(&self) -> Vec<u64> {
        let movable = &self.space.is_movable;
        let has_any = |set: &&Vec<u64>| set.iter().zip(movable).any(|(a, b)| a & b != 0);
        let set = [&self.breaking.set, &self.paying.set].into_iter().find(has_any);
        set.unwrap_or(movable).iter().zip(movable).map(|(a, b)| a & b).collect()
    }

    /// What a carrier would pay on each channel.
    fn prices(&self, carrier: usize) -> Vec<Price> {
        let space = self.space;
        let served = space.served();
        let row = space.links().of(carrier);
        let add = |a: Price, b: Price| (a.0 + b.0, a.1 + b.1);
        // What the carriers on each frequency cause there, and on the channels beside it.
        let mut caused = vec![[(0, 0); 2]; space.channels.len()];
        for link in &row.near {
            let caused = &mut caused[usize::from(self.genes[link.other as usize])];
            for (distance, sum) in caused.iter_mut().enumerate() {
                *sum = add(*sum, (link.broken[distance].into(), link.costs[distance].into()));
            }
        }
        let mut prices: Vec<Price> = caused[..served.len()].iter().map(|both| both[0]).collect();
        for above in (1..served.len()).filter(|&above| served[above] == served[above - 1] + 1) {
            prices[above] = add(prices[above], caused[above - 1][1]);
            prices[above - 1] = add(prices[above - 1], caused[above][1]);
        }

        let cell = space.problem.network().cell_of(carrier);
        for link in row.far.iter().filter(|link| link.other != carrier) {
            let Some(other) = space.option(self.genes[link.other]) else { continue };
            let distance = |&own: &i32| own.abs_diff(other.into()) as usize;
            let first = served.partition_point(|c| *c < other.into() && distance(c) >= link.reach);
            let near = served[first..].iter().map(distance).take_while(|&d| d < link.reach);
            for (distance, price) in near.zip(&mut prices[first..]) {
                let (broken, cost) = link.at(&space.problem, cell, distance);
                *price = add(*price, (broken, cost.billionths()));
            }
        }
        prices
    }

    #[inline(always)]
    fn cost_of(&self, totals: Totals) -> Rank {
        self.space.charge(self.rank_of(totals), totals.interference)
    }

    /// The rank, but with no value for the objectives that only a whole plan has.
    #[inline(always)]
    fn rank_of(&self, totals: Totals) -> Rank {
        let problem = &self.space.problem;
        let is_over = problem.allowance().is_some_and(|allowance| totals.interference > allowance);
        let missing = if problem.allows_unserved() { 0 } else { totals.unserved };
        let value = match problem.objective() {
            Objective::Interference => totals.interference,
            Objective::Traffic => totals.unserved_weight,
            Objective::Changes => Cost::ONE * (self.start_rows - totals.kept),
            _ => Cost::ZERO,
        };
        Rank { faults: totals.violations + usize::from(is_over) + missing, value }
    }

    /// What a carrier adds on an option, apart from its rules with single other carriers.
    #[inline(always)]
    fn own_part(&self, carrier: usize, option: Option<Channel>) -> Totals {
        if self.space.has_only_pairs && option.is_some() {
            return Totals::default();
        }
        self.any_own_part(carrier, option)
    }

    fn any_own_part(&self, carrier: usize, option: Option<Channel>) -> Totals {
        let problem = &self.space.problem;
        let network = problem.network();
        let cell = network.cell_of(carrier);
        let violations = if self.space.has_only_pairs { 0 } else { self.orphans(carrier, option) };
        let Some(channel) = option else {
            let unserved_weight = network.cell(cell).weight;
            return Totals { violations, unserved: 1, unserved_weight, ..Totals::default() };
        };
        let is_barred =
            network.fixed(carrier).is_some() && !network.channels_of(cell).contains(channel);
        let keeps_a_row = problem.start_of(cell).contains(&channel)
            && network.carriers_of(cell).all(|c| c == carrier || self.option_of(c) != option);
        Totals {
            violations: violations + usize::from(is_barred),
            interference: network.channel_cost(cell, channel),
            kept: keeps_a_row.into(),
            ..Totals::default()
        }
    }

    /// Where the carrier has begun or ceased to be served, others of its cell are affected too.
    fn renew_own_reasons(&mut self, carrier: usize, has_switched: bool) {
        let problem = &self.space.problem;
        let network = problem.network();
        let cell = network.cell_of(carrier);
        let pays = self.option_of(carrier).is_none_or(|channel| {
            let is_changed = problem.objective() == Objective::Changes
                && !problem.start_of(cell).contains(&channel);
            is_changed
                || minds_interference(problem) && network.channel_cost(cell, channel) > Cost::ZERO
        });
        self.paying.set_own(carrier, pays);
        if has_switched && network.cell(cell).has_control {
            for other in network.carriers_of(cell) {
                self.breaking.set_own(other, self.orphans(other, self.option_of(other)) > 0);
            }
        }
    }

    fn option_of(&self, carrier: usize) -> Option<Channel> {
        self.space.option(self.genes[carrier])
    }

    /// The carriers that are served without their control carrier because of this option.
    fn orphans(&self, carrier: usize, option: Option<Channel>) -> usize {
        let network = self.space.problem.network();
        let cell = network.cell_of(carrier);
        let mut own = network.carriers_of(cell).map(|other| self.option_of(other));
        match (network.is_first(carrier), option) {
            _ if !network.cell(cell).has_control => 0,
            (true, None) => own.skip(1).flatten().count(),
            (false, Some(_)) => usize::from(own.next() == Some(None)),
            _ => 0,
        }
    }
}
