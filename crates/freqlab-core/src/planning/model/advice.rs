//! What a planner can do next about a plan.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::cost::shown;
use super::score::Finding;
use super::{Assignment, Cost, Problem, Shortage, Violation};

/// The cells that a sentence names before it says "and so many more".
const NAMED: usize = 12;

/// What is wrong at one cell.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trouble {
    /// The cell.
    pub cell: usize,
    /// The violations that it takes part in.
    pub violations: usize,
    /// Its carriers that have no channel.
    pub unserved: usize,
    /// The interference that it takes part in. That between two cells counts for both.
    pub interference: Cost,
    /// The cells that it shares interference with, and how much, the worst first.
    pub sources: Vec<(usize, Cost)>,
}

impl Problem {
    /// Each cell that has a violation, an unserved carrier or interference, the worst first.
    pub fn troubles(&self, plan: &Assignment) -> Vec<Trouble> {
        let network = self.network();
        let mut troubles: Vec<Trouble> =
            (0..network.cells()).map(|cell| Trouble { cell, ..Trouble::default() }).collect();
        let mut shared: HashMap<(usize, usize), Cost> = HashMap::new();
        self.inspect(plan, |finding| match finding {
            Finding::Broken(violation) => {
                let mut cells: Vec<_> =
                    violation.carriers().iter().map(|&c| network.cell_of(c)).collect();
                cells.dedup();
                cells.into_iter().for_each(|cell| troubles[cell].violations += 1);
            }
            Finding::Disturbs([a, b], _, cost) => {
                *shared.entry((network.cell_of(a), network.cell_of(b))).or_default() += cost;
            }
            Finding::Pays(carrier, cost) => troubles[network.cell_of(carrier)].interference += cost,
        });
        for ((a, b), cost) in shared {
            for (cell, other) in [(a, b), (b, a)] {
                troubles[cell].interference += cost;
                troubles[cell].sources.push((other, cost));
            }
        }
        for trouble in &mut troubles {
            trouble.unserved =
                network.carriers_of(trouble.cell).filter(|&c| plan[c].is_none()).count();
            trouble.sources.sort_by_key(|&(cell, cost)| (Reverse(cost), cell));
        }
        troubles.retain(|t| t.violations + t.unserved > 0 || t.interference > Cost::ZERO);
        troubles.sort_by_key(|t| Reverse((t.violations, t.unserved, t.interference)));
        troubles
    }

    /// Lines of advice on a plan, with up to `most` of each kind: its violations, the fixed
    /// channels that clash, its unserved carriers, the cells that need more channels, and the cells
    /// with the most interference.
    pub fn advice(&self, plan: &Assignment, most: usize) -> Vec<String> {
        let score = self.score(plan);
        let mut troubles = self.troubles(plan);
        let mut lines = vec![];
        for violation in self.violations(plan, most) {
            lines.push(format!("violation: {}", self.describe(plan, violation)));
        }
        // Carriers of one cell on one channel read alike.
        lines.dedup();
        if score.violations > most {
            lines.push(format!("violation: and {} more", score.violations - most));
        }

        let fixed = self.network().fixed_plan();
        for clash in self.fixed_clashes(most) {
            let which = if clash.carriers().len() == 1 { "it" } else { "one of them" };
            lines.push(format!("fixed channels: {}. Free {which}", self.describe(&fixed, clash)));
        }

        troubles.sort_by_key(|trouble| (Reverse(trouble.unserved), trouble.cell));
        let unserved = troubles.iter().filter(|trouble| trouble.unserved > 0).map(|trouble| {
            let demand = self.network().cell(trouble.cell).demand;
            format!("{} ({} of {demand})", self.name(trouble.cell), trouble.unserved)
        });
        if score.unserved > 0 {
            lines.push(format!("unserved carriers: {}", list(unserved.collect(), most.max(NAMED))));
        }
        if !score.is_valid() || score.unserved > 0 {
            let shortages = self.shortages();
            let described = shortages.iter().take(most).map(|s| self.describe_shortage(s));
            lines.extend(described.map(|shortage| format!("too few channels: {shortage}")));
        }

        // Where the shortfall is a violation, it has been told already.
        if self.has_soft_separations() || !self.has_only_separations() {
            troubles.sort_by_key(|trouble| (Reverse(trouble.interference), trouble.cell));
            let disturbed = troubles.iter().filter(|trouble| trouble.interference > Cost::ZERO);
            lines.extend(disturbed.take(most).map(|trouble| self.describe_interference(trouble)));
        }
        lines
    }

    /// One of this plan's violations, in words.
    pub fn describe(&self, plan: &Assignment, violation: Violation) -> String {
        let network = self.network();
        let name = |carrier| self.name(network.cell_of(carrier));
        let channel = |carrier: usize| plan[carrier].unwrap_or(0);
        let two = |[a, b]: [usize; 2]| match network.cell_of(a) == network.cell_of(b) {
            true => format!("cell {} has channels {} and {}", name(a), channel(a), channel(b)),
            false => format!(
                "cell {} has channel {} and cell {} has {}",
                name(a),
                channel(a),
                name(b),
                channel(b)
            ),
        };
        match violation {
            Violation::TooClose { carriers, separation: 1 } => {
                format!("{}, but they may not share a channel", two(carriers))
            }
            Violation::TooClose { carriers, separation } => {
                format!("{}, but they must be at least {separation} apart", two(carriers))
            }
            Violation::WrongDistance { carriers, exactly } => {
                format!("{}, but they must be exactly {exactly} apart", two(carriers))
            }
            Violation::NotAllowed { carrier } => {
                let cell = network.cell(network.cell_of(carrier));
                let channel = channel(carrier);
                let reason = match network.band() {
                    Some(band) if !band.contains(channel) => format!("outside the band {band}"),
                    _ if network.blocked().contains(channel) => "blocked".into(),
                    _ if cell.blocked.contains(channel) => "blocked for it".into(),
                    _ if cell.allowed.is_none() => "not a channel: they count from 1".into(),
                    _ => "not one of its allowed channels".into(),
                };
                format!("cell {} has channel {channel}, which is {reason}", name(carrier))
            }
            Violation::NotFixed { carrier, channel } => {
                format!("cell {} does not keep its fixed channel {channel}", name(carrier))
            }
            Violation::NoControl { carrier } => {
                format!("cell {} is in use, but its first carrier has no channel", name(carrier))
            }
            Violation::OverAllowance { interference } => {
                let allowance = self.allowance().unwrap_or_default();
                format!("the interference is {interference}, but only {allowance} is allowed")
            }
        }
    }

    /// A shortage in words, with its remedy.
    pub fn describe_shortage(&self, shortage: &Shortage) -> String {
        let (Shortage::Channels { cells, .. } | Shortage::Span { cells, .. }) = shortage;
        let names = list(cells.iter().map(|&cell| self.name(cell)).collect(), NAMED);
        let who = if cells.len() == 1 {
            format!("cell {names} needs")
        } else {
            format!("cells {names} need")
        };
        match shortage {
            Shortage::Channels { carriers, separation, room, .. } => {
                let what = match (carriers, separation) {
                    (1, _) => "a channel".into(),
                    (_, 1) => format!("{carriers} different channels"),
                    _ => format!("{carriers} channels at least {separation} apart"),
                };
                format!(
                    "{who} {what}, but there is room for {room}. Allow more channels there, or lower the demand"
                )
            }
            Shortage::Span { needed, available, .. } => format!(
                "{who} a span of at least {needed} frequencies, but the band spans {available}. \
                 Widen it, or lower the demand"
            ),
        }
    }

    fn describe_interference(&self, trouble: &Trouble) -> String {
        let source =
            |&(cell, cost): &(usize, Cost)| format!("{} ({})", self.name(cell), rounded(cost));
        let with = match trouble.sources.iter().take(3).map(source).collect::<Vec<_>>() {
            sources if sources.is_empty() => "from the cost of its channels".into(),
            sources => format!("most of all with {}", list(sources, 3)),
        };
        let name = self.name(trouble.cell);
        format!("worst cell: {name} has interference {}, {with}", rounded(trouble.interference))
    }

    fn name(&self, cell: usize) -> String {
        shown(&self.network().cell(cell).name)
    }
}

impl Violation {
    /// The carriers that take part.
    pub fn carriers(&self) -> &[usize] {
        match self {
            Self::TooClose { carriers, .. } | Self::WrongDistance { carriers, .. } => carriers,
            Self::NotAllowed { carrier }
            | Self::NotFixed { carrier, .. }
            | Self::NoControl { carrier } => std::slice::from_ref(carrier),
            Self::OverAllowance { .. } => &[],
        }
    }
}

/// Six decimals at most, unless that would leave nothing.
fn rounded(cost: Cost) -> Cost {
    let rounded = Cost::from_billionths((cost.billionths() + 500) / 1000 * 1000);
    if rounded == Cost::ZERO { cost } else { rounded }
}

/// "A, B and C", or "A, B and 5 more".
fn list(mut items: Vec<String>, most: usize) -> String {
    if items.len() > most {
        let more = items.drain(most..).count();
        items.push(format!("{more} more"));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
