//! The plain scorer. It shares no code with the searches that it checks.

use std::cmp::Ordering;

use super::{Assignment, Channel, Cost, Network, Objective, Problem};

/// What the plain scorer says of a plan.
///
/// Scores order from best to worst by their [`Rank`], and then by interference and by span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// The hard rules that it breaks. Unserved carriers are counted apart.
    pub violations: usize,
    /// The soft cost. For a network with only separations, it is the shortfall of those between cells.
    pub interference: Cost,
    /// The part of the interference between carriers on one channel.
    pub co_channel: Cost,
    /// The part between carriers on adjacent channels.
    pub adjacent: Cost,
    /// The rest: carriers further apart, and the costs of channels.
    pub other: Cost,
    /// The carriers without a channel.
    pub unserved: usize,
    /// The same, each counted by its cell's weight.
    pub unserved_weight: Cost,
    /// The span: the frequencies from the lowest channel to the highest.
    pub frequencies: usize,
    /// The number of different channels.
    pub distinct: usize,
    /// The highest channel, or 0 if no carrier is served.
    pub highest: usize,
    /// The rows of the start plan that this plan lacks, if the problem has a start.
    pub changes: Option<usize>,
    /// The objective's value.
    pub value: Cost,
    /// The violations, and the unserved carriers too unless the objective allows them.
    pub faults: usize,
}

/// A plan's place among others. Fewer faults come first, so an invalid plan never beats a valid one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    /// As [`Score::faults`]. A plan with none is valid.
    pub faults: usize,
    /// The objective's value.
    pub value: Cost,
}

impl Score {
    /// Whether the plan breaks no hard rule, and serves all that it must.
    pub fn is_valid(&self) -> bool {
        self.faults == 0
    }

    /// The faults and the value.
    pub fn rank(&self) -> Rank {
        Rank { faults: self.faults, value: self.value }
    }
}

impl Ord for Score {
    fn cmp(&self, other: &Self) -> Ordering {
        // The later figures only keep the order in step with equality.
        let key = |s: &Self| {
            let counts = [s.frequencies, s.violations, s.unserved, s.distinct, s.highest];
            (
                s.rank(),
                s.interference,
                counts,
                s.changes,
                [s.co_channel, s.adjacent, s.unserved_weight],
            )
        };
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Score {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A hard rule that a plan breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Violation {
    /// Two carriers are nearer than their separation.
    TooClose {
        /// The two.
        carriers: [usize; 2],
        /// The least distance.
        separation: usize,
    },
    /// Two carriers are not at their exact distance.
    WrongDistance {
        /// The two.
        carriers: [usize; 2],
        /// The distance that they must keep.
        exactly: usize,
    },
    /// A carrier is on a channel that its cell may not use.
    NotAllowed {
        /// The carrier.
        carrier: usize,
    },
    /// A cell lacks a channel that is fixed for it.
    NotFixed {
        /// The carrier that should have it.
        carrier: usize,
        /// The channel.
        channel: Channel,
    },
    /// A carrier is served, though its cell's control carrier is not.
    NoControl {
        /// The carrier.
        carrier: usize,
    },
    /// The plan has more interference than the problem allows.
    OverAllowance {
        /// The plan's interference.
        interference: Cost,
    },
}

/// One thing that the scorer finds in a plan.
pub(crate) enum Finding {
    Broken(Violation),
    /// Two carriers at this distance have a soft cost.
    Disturbs([usize; 2], usize, Cost),
    /// A carrier pays for its channel.
    Pays(usize, Cost),
}

impl Problem {
    /// Scores a plan from scratch.
    ///
    /// # Panics
    /// If the plan is for a network with another number of carriers.
    pub fn score(&self, plan: &Assignment) -> Score {
        let network = self.network();
        let mut score = Score::default();
        self.inspect(plan, |finding| match finding {
            Finding::Broken(_) => score.violations += 1,
            Finding::Disturbs(_, 0, cost) => score.co_channel += cost,
            Finding::Disturbs(_, 1, cost) => score.adjacent += cost,
            Finding::Disturbs(_, _, cost) | Finding::Pays(_, cost) => score.other += cost,
        });
        score.interference = score.co_channel + score.adjacent + score.other;

        for carrier in (0..network.carriers()).filter(|&carrier| plan[carrier].is_none()) {
            score.unserved += 1;
            score.unserved_weight += network.cell(network.cell_of(carrier)).weight;
        }
        let used = plan.used();
        score.distinct = used.len();
        score.highest = used.highest().map_or(0, usize::from);
        score.frequencies = used.lowest().map_or(0, |low| score.highest + 1 - usize::from(low));
        let lost = |cell: usize| {
            let own = &plan.channels()[network.carriers_of(cell)];
            self.start_of(cell).iter().filter(|&&channel| !own.contains(&Some(channel))).count()
        };
        score.changes = self.has_start().then(|| (0..network.cells()).map(lost).sum());

        score.faults = score.violations + if self.allows_unserved() { 0 } else { score.unserved };
        score.value = match self.objective() {
            Objective::Span => Cost::ONE * score.frequencies,
            Objective::Interference => score.interference,
            Objective::Traffic => score.unserved_weight,
            Objective::Changes => Cost::ONE * score.changes.unwrap_or(0),
            Objective::Distinct => Cost::ONE * score.distinct,
            Objective::Highest => Cost::ONE * score.highest,
        };
        score
    }

    /// The first so many hard rules that a plan breaks, cell by cell.
    pub fn violations(&self, plan: &Assignment, most: usize) -> Vec<Violation> {
        let mut violations = vec![];
        self.inspect(plan, |finding| match finding {
            Finding::Broken(violation) if violations.len() < most => violations.push(violation),
            _ => {}
        });
        violations
    }

    /// Goes through every rule, and reports each that is broken or has a cost.
    pub(crate) fn inspect(&self, plan: &Assignment, mut report: impl FnMut(Finding)) {
        let network = self.network();
        assert_eq!(plan.channels().len(), network.carriers(), "the plan is for another network");
        let mut interference = Cost::ZERO;
        let mut note = |finding| {
            if let Finding::Disturbs(_, _, cost) | Finding::Pays(_, cost) = finding {
                interference += cost;
            }
            report(finding);
        };
        let sorted = ByChannel::new(network, plan);
        for cell in 0..network.cells() {
            self.inspect_cell(plan, &sorted, cell, &mut note);
            self.inspect_pairs(&sorted, cell, &mut note);
        }
        if self.allowance().is_some_and(|allowance| interference > allowance) {
            report(Finding::Broken(Violation::OverAllowance { interference }));
        }
    }

    fn inspect_cell(
        &self,
        plan: &Assignment,
        sorted: &ByChannel,
        cell: usize,
        report: &mut impl FnMut(Finding),
    ) {
        let network = self.network();
        let carriers = network.carriers_of(cell);
        let allowed = network.channels_of(cell);
        let separation = network.cell(cell).co_cell;
        for carrier in carriers.clone() {
            if let Some(channel) = network.fixed(carrier)
                && !plan.channels()[network.alike(carrier)].contains(&Some(channel))
            {
                report(Finding::Broken(Violation::NotFixed { carrier, channel }));
            }
            let Some(channel) = plan[carrier] else { continue };
            if !allowed.contains(channel) {
                report(Finding::Broken(Violation::NotAllowed { carrier }));
            }
            if network.cell(cell).has_control && plan[carriers.start].is_none() {
                report(Finding::Broken(Violation::NoControl { carrier }));
            }
            let cost = network.channel_cost(cell, channel);
            if cost > Cost::ZERO {
                report(Finding::Pays(carrier, cost));
            }
            for &(_, other) in sorted.near(cell, channel, separation) {
                if other > carrier {
                    let carriers = [carrier, other];
                    report(Finding::Broken(Violation::TooClose { carriers, separation }));
                }
            }
        }
    }

    fn inspect_pairs(&self, sorted: &ByChannel, cell: usize, report: &mut impl FnMut(Finding)) {
        let network = self.network();
        for pair in network.neighbours(cell).filter(|pair| pair.other() > cell) {
            let reach = match pair.exact_distance() {
                Some(_) => usize::MAX,
                None => pair.widest_separation().max(pair.reach()),
            };
            for &(channel, a) in sorted.of(cell) {
                for &(other_channel, b) in sorted.near(pair.other(), channel, reach) {
                    let carriers = [a, b];
                    let distance = usize::from(channel.abs_diff(other_channel));
                    let separation = pair.separation(network.is_first(a), network.is_first(b));
                    if distance < separation && !self.has_soft_separations() {
                        report(Finding::Broken(Violation::TooClose { carriers, separation }));
                    }
                    if let Some(exactly) = pair.exact_distance().filter(|&d| d != distance) {
                        report(Finding::Broken(Violation::WrongDistance { carriers, exactly }));
                    }
                    let cost = match self.has_only_separations() {
                        true => Cost::ONE * separation.saturating_sub(distance),
                        false => pair.cost(distance),
                    };
                    if cost > Cost::ZERO {
                        report(Finding::Disturbs(carriers, distance, cost));
                    }
                }
            }
        }
    }
}

/// Each cell's served carriers in channel order, so that large demands need no look at every pair.
struct ByChannel {
    served: Vec<(Channel, usize)>,
    /// Those of cell `c` are `first[c]..first[c + 1]`.
    first: Vec<usize>,
}

impl ByChannel {
    fn new(network: &Network, plan: &Assignment) -> Self {
        let mut served = vec![];
        let mut first = vec![0];
        for cell in 0..network.cells() {
            served.extend(network.carriers_of(cell).filter_map(|c| Some((plan[c]?, c))));
            served[first[cell]..].sort_unstable();
            first.push(served.len());
        }
        Self { served, first }
    }

    fn of(&self, cell: usize) -> &[(Channel, usize)] {
        &self.served[self.first[cell]..self.first[cell + 1]]
    }

    /// The cell's carriers that are nearer than `distance` to a channel.
    fn near(
        &self,
        cell: usize,
        channel: Channel,
        distance: usize,
    ) -> impl Iterator<Item = &(Channel, usize)> {
        let is_near = move |other: Channel| usize::from(other.abs_diff(channel)) < distance;
        let served = self.of(cell);
        let first = served.partition_point(|&(other, _)| other < channel && !is_near(other));
        served[first..].iter().take_while(move |&&(other, _)| is_near(other))
    }
}
