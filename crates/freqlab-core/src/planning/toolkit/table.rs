//! The cost of every carrier on every channel, kept up to date as carriers move.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::Error;
use crate::error::refuse;
use crate::planning::{Assignment, Channel, Channels, Cost, Objective, Problem, Rank};

/// A plan that knows its [`Rank`], and what the rank would be after any one move.
///
/// It works for every objective, and always agrees with the plain scorer. Asking about a move takes
/// a few steps. Making one takes time in proportion to the carrier's neighbours.
///
/// ```
/// # use freqlab_core::planning::{Channels, Network, Objective, Problem, Table};
/// # let network = Network::from_instance(&freqlab_core::generate("8.150.10", 1)?.instance)?;
/// let problem = Problem::new(network.with_band(Channels::first(20)?), Objective::Interference);
/// let mut table = Table::new(&problem)?;
/// for carrier in 0..problem.network().carriers() {
///     let options = table.options(carrier).iter().copied();
///     let best = options.min_by_key(|&option| table.rank_after(carrier, option));
///     table.assign(carrier, best.flatten());
/// }
/// assert_eq!(table.rank(), problem.score(table.plan()).rank());
/// # Ok::<(), freqlab_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Table<'a> {
    problem: &'a Problem,
    shape: Arc<Shape>,
    plan: Assignment,
    /// What one more carrier would pay on each channel of the band. Carriers alike share a row.
    prices: Vec<Price>,
    total: Price,
    unserved: usize,
    unserved_weight: Cost,
    changes: usize,
    /// The carriers on each channel of the band, and the channels that have any, in order.
    users: Vec<u32>,
    used: Vec<Channel>,
}

/// All that no move changes.
#[derive(Debug)]
struct Shape {
    band: Vec<Channel>,
    /// For each number up to the highest channel, how many channels of the band are below it.
    below: Vec<u32>,
    /// For each carrier, where its row begins, and which list of options it has.
    row: Vec<usize>,
    list: Vec<usize>,
    options: Vec<Vec<Option<Channel>>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Price {
    violations: i64,
    billionths: i128,
}

impl Price {
    fn add(&mut self, other: Self, sign: i64) {
        self.violations += sign * other.violations;
        self.billionths += if sign < 0 { -other.billionths } else { other.billionths };
    }
}

impl<'a> Table<'a> {
    /// A table whose plan serves the fixed carriers and no others.
    pub fn new(problem: &'a Problem) -> Result<Self, Error> {
        problem.check().and(problem.check_size())?;
        let network = problem.network();
        let band: Vec<Channel> = problem.band().iter().collect();
        let top = band.last().map_or(0, |&top| usize::from(top));
        let below = (0..=top + 1).map(|n| band.partition_point(|&c| usize::from(c) < n) as u32);
        let mut shape =
            Shape { below: below.collect(), band, row: vec![], list: vec![], options: vec![] };
        let mut lists: HashMap<(Channels, bool), usize> = HashMap::new();
        let mut prices = vec![];
        for carrier in 0..network.carriers() {
            let cell = network.cell_of(carrier);
            if network.alike(carrier).start == carrier {
                let allowed = network.channels_of(cell);
                prices.extend(shape.band.iter().map(|&channel| Price {
                    violations: i64::from(!allowed.contains(channel)),
                    billionths: network.channel_cost(cell, channel).billionths() as i128,
                }));
            }
            shape.row.push(prices.len() - shape.band.len());
            let channels = problem.channels_for(carrier);
            let is_optional = problem.allows_unserved() && network.fixed(carrier).is_none();
            let list = lists.entry((channels, is_optional)).or_insert_with(|| {
                shape.options.push(problem.options(carrier));
                shape.options.len() - 1
            });
            shape.list.push(*list);
        }
        let plan = Assignment::empty(network);
        let empty = problem.score(&plan);
        let mut table = Self {
            problem,
            plan,
            prices,
            total: Price::default(),
            unserved: empty.unserved,
            unserved_weight: empty.unserved_weight,
            changes: empty.changes.unwrap_or(0),
            users: vec![0; shape.band.len()],
            used: vec![],
            shape: Arc::new(shape),
        };
        (0..network.carriers()).for_each(|carrier| table.assign(carrier, network.fixed(carrier)));
        Ok(table)
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The present plan.
    pub fn plan(&self) -> &Assignment {
        &self.plan
    }

    /// What a search may give a carrier, in channel order. There is always at least one option.
    ///
    /// `None` comes last, if the objective lets the carrier go unserved or it has no channel.
    pub fn options(&self, carrier: usize) -> &[Option<Channel>] {
        &self.shape.options[self.shape.list[carrier]]
    }

    /// The present plan's rank.
    pub fn rank(&self) -> Rank {
        self.rank_after(0, self.plan[0])
    }

    /// The rank if the carrier moved to one of its options, or, unless it is fixed, to `None`.
    pub fn rank_after(&self, carrier: usize, to: Option<Channel>) -> Rank {
        let from = self.plan[carrier];
        let total = self.total_after(carrier, to);
        let interference = Cost::from_billionths(total.billionths as u128);
        let is_over = self.problem.allowance().is_some_and(|allowance| interference > allowance);
        let unserved = self.unserved + usize::from(to.is_none()) - usize::from(from.is_none());
        let missing = if self.problem.allows_unserved() { 0 } else { unserved };
        let value = match self.problem.objective() {
            Objective::Interference => interference,
            Objective::Traffic => self.unserved_weight_after(carrier, to),
            Objective::Changes => Cost::ONE * self.changes_after(carrier, to),
            objective => Cost::ONE * self.spectrum_after(objective, from, to),
        };
        Rank { faults: total.violations as usize + usize::from(is_over) + missing, value }
    }

    /// The violations that the carrier would take part in on a channel, and the interference.
    pub fn price(&self, carrier: usize, channel: Option<Channel>) -> (usize, Cost) {
        let price = self.price_of(carrier, channel);
        (price.violations as usize, Cost::from_billionths(price.billionths as u128))
    }

    /// The present plan's interference.
    pub fn interference(&self) -> Cost {
        Cost::from_billionths(self.total.billionths as u128)
    }

    /// How many carriers are on a channel of the band.
    pub fn users(&self, channel: Channel) -> usize {
        self.users[self.slot(channel)] as usize
    }

    /// Moves a carrier to one of its options, or, unless it is fixed, to `None`.
    pub fn assign(&mut self, carrier: usize, to: Option<Channel>) {
        let from = self.plan[carrier];
        if from == to {
            return;
        }
        debug_assert!(self.may_take(carrier, to), "carrier {carrier} may not take {to:?}");
        self.total = self.total_after(carrier, to);
        self.changes = self.changes_after(carrier, to);
        self.unserved_weight = self.unserved_weight_after(carrier, to);
        self.unserved = self.unserved + usize::from(to.is_none()) - usize::from(from.is_none());
        from.inspect(|&channel| self.spread(carrier, channel, -1));
        to.inspect(|&channel| self.spread(carrier, channel, 1));
        self.plan[carrier] = to;
    }

    /// Takes on another plan, as [`Problem::adapt`] leaves it.
    pub fn load(&mut self, plan: &Assignment) -> Result<(), Error> {
        if plan.channels().len() != self.plan.channels().len() {
            refuse!("the plan is for another network");
        }
        for (carrier, &channel) in self.problem.adapt(plan).channels().iter().enumerate() {
            self.assign(carrier, channel);
        }
        Ok(())
    }

    fn may_take(&self, carrier: usize, to: Option<Channel>) -> bool {
        self.options(carrier).contains(&to)
            || self.problem.network().fixed(carrier).or(to).is_none()
    }

    fn slot(&self, channel: Channel) -> usize {
        self.shape.below[usize::from(channel)] as usize
    }

    /// The channels of the band that are nearer than `distance` to this one.
    fn near(&self, channel: Channel, distance: usize) -> Range<usize> {
        let below = &self.shape.below;
        let at = |number: usize| below[number.min(below.len() - 1)] as usize;
        let channel = usize::from(channel);
        let end = at(channel + distance);
        at((channel + 1).saturating_sub(distance)).min(end)..end
    }

    fn price_of(&self, carrier: usize, channel: Option<Channel>) -> Price {
        let network = self.problem.network();
        let cell = network.cell_of(carrier);
        let own = &self.plan.channels()[network.carriers_of(cell)];
        let has_control = network.cell(cell).has_control;
        let Some(channel) = channel else {
            let is_control = has_control && network.is_first(carrier);
            let orphans = if is_control { own[1..].iter().flatten().count() } else { 0 };
            return Price { violations: orphans as i64, billionths: 0 };
        };
        let mut price = self.prices[self.shape.row[carrier] + self.slot(channel)];
        let is_near =
            |now: Channel| usize::from(now.abs_diff(channel)) < network.cell(cell).co_cell;
        // The row counts the carrier itself among those that the channel is too near to.
        price.violations -= i64::from(self.plan[carrier].is_some_and(is_near));
        price.violations +=
            i64::from(has_control && own[0].is_none() && !network.is_first(carrier));
        price
    }

    fn total_after(&self, carrier: usize, to: Option<Channel>) -> Price {
        let mut total = self.total;
        total.add(self.price_of(carrier, self.plan[carrier]), -1);
        total.add(self.price_of(carrier, to), 1);
        total
    }

    fn unserved_weight_after(&self, carrier: usize, to: Option<Channel>) -> Cost {
        let network = self.problem.network();
        let weight = network.cell(network.cell_of(carrier)).weight;
        let grown = self.unserved_weight + weight * usize::from(to.is_none());
        grown.saturating_sub(weight * usize::from(self.plan[carrier].is_none()))
    }

    fn changes_after(&self, carrier: usize, to: Option<Channel>) -> usize {
        let network = self.problem.network();
        let cell = network.cell_of(carrier);
        let keeps_a_row = |channel: Option<Channel>| {
            channel.is_some_and(|channel| self.problem.start_of(cell).contains(&channel))
                && network.carriers_of(cell).all(|c| c == carrier || self.plan[c] != channel)
        };
        self.changes + usize::from(keeps_a_row(self.plan[carrier])) - usize::from(keeps_a_row(to))
    }

    /// The span, the highest channel or the number of channels, after a move.
    fn spectrum_after(
        &self,
        objective: Objective,
        from: Option<Channel>,
        to: Option<Channel>,
    ) -> usize {
        let freed = from.filter(|&channel| from != to && self.users(channel) == 1);
        let kept = || self.used.iter().copied().filter(|&channel| Some(channel) != freed);
        let highest = kept().next_back().max(to).map_or(0, usize::from);
        match objective {
            Objective::Distinct => {
                let is_new = to.is_some_and(|channel| self.users(channel) == 0);
                self.used.len() + usize::from(is_new) - usize::from(freed.is_some())
            }
            Objective::Highest => highest,
            _ => kept().take(1).chain(to).min().map_or(0, |low| highest + 1 - usize::from(low)),
        }
    }

    /// Adds to every row what a carrier on this channel causes there, or takes it away.
    fn spread(&mut self, carrier: usize, channel: Channel, sign: i64) {
        let slot = self.slot(channel);
        self.users[slot] = self.users[slot].wrapping_add_signed(sign as i32);
        match (self.used.binary_search(&channel), self.users[slot]) {
            (Ok(at), 0) => _ = self.used.remove(at),
            (Err(at), _) => self.used.insert(at, channel),
            _ => {}
        }

        let problem = self.problem;
        let network = problem.network();
        let cell = network.cell_of(carrier);
        for head in network.heads(cell) {
            for slot in self.near(channel, network.cell(cell).co_cell) {
                self.prices[self.shape.row[head] + slot].violations += sign;
            }
        }
        let is_first = network.is_first(carrier);
        for pair in network.neighbours(cell) {
            for head in network.heads(pair.other()) {
                let separation = pair.separation(is_first, network.is_first(head));
                let hard = if problem.has_soft_separations() { 0 } else { separation };
                let exact = pair.exact_distance();
                let reach = exact.map_or(separation.max(pair.reach()), |_| usize::MAX / 2);
                for slot in self.near(channel, reach) {
                    let distance = usize::from(self.shape.band[slot].abs_diff(channel));
                    let is_wrong = exact.is_some_and(|exactly| distance != exactly);
                    let price = Price {
                        violations: i64::from(distance < hard) + i64::from(is_wrong),
                        billionths: match problem.has_only_separations() {
                            true => Cost::ONE * separation.saturating_sub(distance),
                            false => pair.cost(distance),
                        }
                        .billionths() as i128,
                    };
                    self.prices[self.shape.row[head] + slot].add(price, sign);
                }
            }
        }
    }
}
