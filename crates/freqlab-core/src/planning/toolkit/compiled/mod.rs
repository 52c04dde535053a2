//! A problem in the form that the kernels work on: variables, values and 32-bit costs.
//!
//! A *variable* is a carrier, or both carriers of a duplex link. Its *values* are numbered, and an
//! *axis* gives the channel that each value means for one carrier. The last value is "unserved".
//! A *row* holds a price for each value. Carriers that are alike share one.

mod compiler;
mod kernels;
mod large_costs;
mod layout;
mod moves;
mod state;

use std::ops::Range;

pub use kernels::spread;
pub use large_costs::LargeCosts;
#[cfg(test)]
pub use layout::counts_interference;
pub use moves::sweep;
pub use state::{State, traffic_lost};

use crate::planning::{Assignment, Channel, Problem};

/// Prices in a vector.
pub const LANES: usize = 8;
/// The price of a value that may not be taken. All other costs in a row add up to less than half.
pub const BARRED: i32 = 1 << 30;
/// What an axis has for no channel. It is out of reach of every real one.
pub const NOWHERE: i32 = -(1 << 20);

/// The [`Row::traffic`] of the heaviest carrier.
pub const TOP_TRAFFIC: f64 = 1e12;

/// How many times the worth of the heaviest unserved carrier it takes to keep a heavier one served.
///
/// It only has to outweigh the few carriers in its way, so a large ratio of weights can shrink.
pub fn dampened(ratio: f64) -> f64 {
    const IN_FULL: f64 = 8.0;
    if ratio <= IN_FULL { ratio } else { IN_FULL + 2.0 * libm::log(ratio / IN_FULL) }
}

#[derive(Clone)]
pub struct Compiled {
    pub problem: Problem,
    pub variables: Vec<Variable>,
    /// The variables that are not fixed.
    pub movable: Vec<usize>,
    pub rows: Vec<Row>,
    /// The values of the longest row.
    pub most_values: usize,
    /// The hard rules. Rule 0 is a blank, for the rows that have no rule with themselves.
    pub rules: Vec<Rule>,
    /// Every axis, each followed by a vector of `NOWHERE`. The band's comes first.
    pub axes: Vec<i32>,
    /// For each value on the band's axis, which of the lanes from the value before it are in reach.
    pub adjacent: Vec<[i32; 4]>,
    /// Lists that each give every variable one of its rivals, or itself if it has none.
    pub rivals: Vec<Vec<Rival>>,
    /// The prices when no carrier is served.
    pub base: Vec<i32>,
    /// The lowest and the highest cost of a single term, apart from large ones.
    pub cheapest: i32,
    pub dearest: i32,
    /// The highest weight that a rule may have.
    pub heaviest: i32,
    /// Compiled units in one billionth of a cost.
    pub scale: f64,
    /// The most interference that the movable variables may add.
    pub allowance: Option<i64>,
}

#[derive(Clone)]
pub struct Variable {
    pub row: usize,
    pub carrier: usize,
    /// The other carrier of a duplex link.
    pub partner: Option<usize>,
    /// The value that it must keep.
    pub fixed: Option<usize>,
}

#[derive(Clone, Default)]
pub struct Row {
    /// Where its prices begin, and how many values it has.
    pub start: usize,
    pub values: usize,
    /// The axes of a variable's carrier and of its partner.
    pub axes: [usize; 2],
    /// The rule between its own variables, and that rule's separation.
    pub own_rule: usize,
    pub own_separation: usize,
    pub variables: Range<usize>,
    /// The weight of an unserved variable, where that is traded against an allowance.
    pub traffic: [i64; 2],
    /// Soft costs on other rows, from the quickest kind to the most general.
    pub co_channel: Vec<CoChannel>,
    pub nearby: Vec<Nearby>,
    pub terms: Vec<(Reach, i32)>,
    /// Hard rules on other rows and on itself, each with its number.
    pub rules: Vec<(Reach, usize)>,
    /// The variables that it would cost most to share a channel with.
    pub rivals: Vec<Rival>,
}

/// A cost on the same channel in the row that begins at `start`.
#[derive(Clone, Copy)]
pub struct CoChannel {
    pub start: u32,
    pub cost: i32,
}

/// Costs on the channel below, the same channel and the channel above.
#[derive(Clone, Copy)]
pub struct Nearby {
    pub start: u32,
    pub costs: [i32; 4],
}

/// The values of another row that a variable is too close to.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    pub row: u32,
    pub start: u32,
    pub values: u32,
    /// The axes of the variable and of the other row.
    pub from: u32,
    pub to: u32,
    pub separation: i32,
    /// Each channel of shortfall counts, up to so many.
    pub deepest: i32,
    /// How far the other row's value can be from the variable's own, and still be too close.
    pub radius: u32,
}

impl Reach {
    /// How many times its cost is due between these two values.
    pub fn depth(&self, axes: &[i32], own: usize, other: usize) -> i32 {
        let own = axes[self.from as usize + own];
        let distance = (own - axes[self.to as usize + other]).abs();
        if own == NOWHERE { 0 } else { (self.separation - distance).clamp(0, self.deepest) }
    }
}

/// A hard separation between two rows, as each of them sees it. A row's own rule has one side.
#[derive(Clone, Default)]
pub struct Rule {
    pub sides: Vec<(usize, Reach)>,
}

/// A variable to swap values with.
#[derive(Clone, Copy, Default)]
pub struct Rival {
    pub variable: u32,
    pub start: u32,
    /// The soft cost of sharing a channel, and the hard rule between the two.
    pub cost: i32,
    pub rule: u32,
    /// The rule within its row.
    pub own_rule: u32,
    /// The distance from which on they have neither.
    pub apart: u32,
}

impl Row {
    pub fn unserved(&self) -> usize {
        self.values - 1
    }

    /// Its place in a table of prices.
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.values
    }
}

impl Compiled {
    pub fn row_of(&self, variable: usize) -> &Row {
        &self.rows[self.variables[variable].row]
    }

    /// The channels that a value gives to a variable's carrier and to its partner.
    pub fn channels(&self, row: &Row, value: usize) -> [Option<Channel>; 2] {
        row.axes.map(|axis| self.axes[axis + value].try_into().ok())
    }

    pub fn plan(&self, values: &[usize]) -> Assignment {
        let mut plan = Assignment::empty(self.problem.network());
        for (variable, &value) in self.variables.iter().zip(values) {
            let [own, other] = self.channels(&self.rows[variable.row], value);
            plan[variable.carrier] = own;
            variable.partner.inspect(|&partner| plan[partner] = other);
        }
        plan
    }

    /// The value that a plan gives a variable, unless it is barred.
    pub fn value_in(&self, plan: &Assignment, variable: usize) -> Option<usize> {
        let start = self.row_of(variable).start;
        self.find_value(plan, variable).filter(|value| self.base[start + value] < BARRED)
    }

    fn find_value(&self, plan: &Assignment, variable: usize) -> Option<usize> {
        let Variable { carrier, partner, .. } = self.variables[variable];
        let row = self.row_of(variable);
        let wanted = [plan[carrier], plan[partner.unwrap_or(carrier)]];
        // In a band with no gap, the guess is right.
        let guess = wanted[0].map(|channel| i32::from(channel) - self.axes[row.axes[0]]);
        let guess = guess.map(|value| value as usize).filter(|&value| value < row.values);
        guess.into_iter().chain(0..row.values).find(|&value| self.channels(row, value) == wanted)
    }

    /// A copy in which moves update only the rows that are kept, and swaps stay among those.
    ///
    /// A state on it has true prices in those rows. Its other prices and its totals mean nothing.
    pub fn pricing_only(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let mut keeps_start = vec![false; self.base.len() / LANES];
        for (index, row) in self.rows.iter().enumerate() {
            keeps_start[row.start / LANES] = is_kept(index);
        }
        let keeps = |start: u32| keeps_start[start as usize / LANES];
        let mut copy = self.clone();
        for row in &mut copy.rows {
            row.co_channel.retain(|link| keeps(link.start));
            row.nearby.retain(|link| keeps(link.start));
            row.terms.retain(|term| keeps(term.0.start));
            row.rules.retain(|rule| keeps(rule.0.start));
            row.rivals.retain(|rival| keeps(rival.start));
        }
        copy.rules.iter_mut().for_each(|rule| rule.sides.retain(|side| keeps(side.1.start)));
        copy.keep_strongest_rivals();
        copy
    }

    /// Up to `size` movable variables: `centre`, then its rivals, then theirs, and so on.
    pub fn region(&self, centre: usize, size: usize) -> Vec<usize> {
        let mut is_taken = vec![false; self.variables.len()];
        let mut region = vec![];
        let mut next = 0;
        let mut centres = std::iter::once(centre).chain(self.movable.iter().copied());
        while region.len() < size {
            let around: Vec<usize> = match region.get(next) {
                Some(&variable) => {
                    let row = self.row_of(variable);
                    let rivals = row.rivals.iter().map(|rival| rival.variable as usize);
                    next += 1;
                    row.variables.clone().chain(rivals).collect()
                }
                None => match centres.next() {
                    Some(centre) => vec![centre],
                    None => break,
                },
            };
            for variable in around {
                if !is_taken[variable] && self.variables[variable].fixed.is_none() {
                    is_taken[variable] = true;
                    region.push(variable);
                }
            }
        }
        region.truncate(size);
        region
    }
}
