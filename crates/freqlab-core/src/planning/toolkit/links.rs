//! Each carrier's rules with single other carriers, in lists that are quick to go through.

use crate::planning::{Channel, Cost, Problem};

pub struct Links {
    /// Carriers that are alike share a row.
    row_of: Vec<u32>,
    rows: Vec<Row>,
}

#[derive(Default)]
pub struct Row {
    pub near: Vec<Near>,
    /// The other carriers of those rules as sets, for each word of a set that has any.
    pub words: Vec<Word>,
    /// Their costs again, on the same channel and on the next. Packed so, they stay in the cache.
    pub costs: [Vec<u64>; 2],
    /// All other rules. Those within the cell are here, and list the carrier itself too.
    pub far: Vec<Far>,
}

/// A rule that ends at the adjacent channel, as nearly all of a radio network's do.
pub struct Near {
    pub other: u32,
    /// On the same channel and on the next: the hard rules that are broken, and the cost in billionths.
    pub broken: [u16; 2],
    pub costs: [u64; 2],
}

#[derive(Default)]
pub struct Word {
    pub index: u32,
    /// The place of its first rule.
    pub first: u32,
    /// The carriers with any rule, and those whose rule reaches the adjacent channel.
    pub all: u64,
    pub adjacent: u64,
    /// Those with which a hard rule is broken on the same channel, and on the next.
    pub breaking: [u64; 2],
}

pub struct Far {
    pub other: usize,
    /// The place of the pair among the cell's neighbours. `None` within a cell.
    pair: Option<usize>,
    separation: usize,
    /// From this distance on, the two cost each other nothing.
    pub reach: usize,
}

impl Far {
    /// The hard rules that a carrier of this cell breaks at a distance, and the cost.
    #[inline]
    pub fn at(&self, problem: &Problem, cell: usize, distance: usize) -> (u32, Cost) {
        let shortfall = self.separation.saturating_sub(distance);
        let Some(pair) = self.pair else { return (u32::from(shortfall > 0), Cost::ZERO) };
        let pair = problem.network().neighbour(cell, pair);
        let is_too_close = shortfall > 0 && !problem.has_soft_separations();
        let is_wrong = pair.exact_distance().is_some_and(|exactly| distance != exactly);
        let cost = match problem.has_only_separations() {
            true => Cost::ONE * shortfall,
            false => pair.cost(distance),
        };
        (u32::from(is_too_close) + u32::from(is_wrong), cost)
    }
}

impl Links {
    pub fn new(problem: &Problem) -> Self {
        let network = problem.network();
        let mut links = Self { row_of: vec![], rows: vec![] };
        for carrier in 0..network.carriers() {
            if network.alike(carrier).start == carrier {
                links.rows.push(Row::new(problem, carrier));
            }
            links.row_of.push(links.rows.len() as u32 - 1);
        }
        links
    }

    #[inline]
    pub fn of(&self, carrier: usize) -> &Row {
        &self.rows[self.row_of[carrier] as usize]
    }
}

impl Row {
    fn new(problem: &Problem, carrier: usize) -> Self {
        let network = problem.network();
        let cell = network.cell_of(carrier);
        let co_cell = network.cell(cell).co_cell;
        let own = |other| Far { other, pair: None, separation: co_cell, reach: co_cell };
        let mut row = Self { far: network.carriers_of(cell).map(own).collect(), ..Self::default() };
        for (place, pair) in network.neighbours(cell).enumerate() {
            let soft_reach = pair.exact_distance().map_or(pair.reach(), |_| usize::MAX / 2);
            for other in network.carriers_of(pair.other()) {
                let separation =
                    pair.separation(network.is_first(carrier), network.is_first(other));
                let reach = separation.max(soft_reach);
                let far = Far { other, pair: Some(place), separation, reach };
                let [same, next] = [0, 1].map(|distance| far.at(problem, cell, distance));
                match [same, next].map(|(_, cost)| u64::try_from(cost.billionths())) {
                    [Ok(on_same), Ok(on_next)] if reach <= 2 => {
                        let broken = [same.0 as u16, next.0 as u16];
                        row.add(Near { other: other as u32, broken, costs: [on_same, on_next] });
                    }
                    _ => row.far.push(far),
                }
            }
        }
        row
    }

    /// The rules come in the order of their other carriers.
    fn add(&mut self, rule: Near) {
        let index = rule.other / 64;
        if self.words.last().is_none_or(|word| word.index != index) {
            self.words.push(Word { index, first: self.near.len() as u32, ..Word::default() });
        }
        let word = self.words.last_mut().expect("one has just been added");
        word.all |= 1 << (rule.other % 64);
        word.adjacent |= u64::from(rule.broken[1] > 0 || rule.costs[1] > 0) << (rule.other % 64);
        for distance in 0..2 {
            word.breaking[distance] |= u64::from(rule.broken[distance]) << (rule.other % 64);
            self.costs[distance].push(rule.costs[distance]);
        }
        self.near.push(rule);
    }

    /// Visits each other served carrier that a far rule reaches from a channel, with the hard rules
    /// that the two would break and their cost. `channel_of` is negative for one that is unserved.
    #[inline(always)]
    pub fn for_each_far_hit(
        &self,
        problem: &Problem,
        (carrier, channel): (usize, Channel),
        channel_of: impl Fn(usize) -> i32,
        mut visit: impl FnMut(usize, u32, Cost),
    ) {
        for rule in &self.far {
            let other = channel_of(rule.other);
            let distance = other.abs_diff(channel.into()) as usize;
            if (distance < rule.reach) & (other >= 0) & (rule.other != carrier) {
                let (broken, cost) = rule.at(problem, problem.network().cell_of(carrier), distance);
                visit(rule.other, broken, cost);
            }
        }
    }
}

impl Near {
    /// The hard rules that are broken at a distance of 0 or 1, and the cost.
    #[inline(always)]
    pub fn at(&self, distance: usize) -> (u32, Cost) {
        (self.broken[distance].into(), Cost::from_billionths(self.costs[distance].into()))
    }
}
