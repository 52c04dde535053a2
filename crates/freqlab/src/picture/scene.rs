//! What there is to show of each cell, whichever figure shows it.

use std::collections::BTreeSet;

use freqlab_core::planning::{Assignment, Channel, Cost, Network, Problem, Score, Violation};

/// Beyond so many, violations are counted but not marked.
pub const MOST_MARKED: usize = 100_000;

pub struct Scene<'a> {
    pub(super) problem: &'a Problem,
    pub(super) plan: Option<&'a Assignment>,
    pub(super) score: Option<Score>,
    pub(super) cells: Vec<CellState>,
    /// Whether colours stand for channels, as in a graph colouring.
    pub(super) is_coloured: bool,
    /// The pairs of different cells that break a hard rule.
    pub(super) conflicts: BTreeSet<(usize, usize)>,
}

#[derive(Clone, Default)]
pub struct CellState {
    pub carriers: Vec<Carrier>,
    pub unserved: usize,
    /// Its channels in the start plan that it no longer has.
    pub dropped: Vec<Channel>,
    pub violations: Vec<Violation>,
    pub interference: Cost,
    /// The cells that it shares that interference with, the worst first.
    pub sources: Vec<(usize, Cost)>,
}

/// A carrier that is served.
#[derive(Clone)]
pub struct Carrier {
    pub channel: Channel,
    pub in_conflict: bool,
    pub interference: Cost,
    /// Whether there is a start plan, in which its cell lacked this channel.
    pub is_new: bool,
}

impl CellState {
    pub fn has_changed(&self) -> bool {
        !self.dropped.is_empty() || self.carriers.iter().any(|carrier| carrier.is_new)
    }
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem, plan: Option<&'a Assignment>) -> Self {
        let mut scene = Self {
            problem,
            plan,
            score: plan.map(|plan| problem.score(plan)),
            cells: vec![CellState::default(); problem.network().cells()],
            is_coloured: false,
            conflicts: BTreeSet::new(),
        };
        if let Some(plan) = plan {
            scene.note_interference(plan);
            let in_conflict = scene.note_violations(plan);
            scene.note_carriers(plan, &in_conflict);
            let has_one_each = scene.cells.iter().all(|state| state.carriers.len() <= 1);
            scene.is_coloured = has_one_each && !scene.has_interference();
        }
        scene
    }

    pub(super) fn network(&self) -> &'a Network {
        self.problem.network()
    }

    /// Whether interference is a cost here. A shortfall from a hard separation is a conflict.
    pub(super) fn has_interference(&self) -> bool {
        self.network().has_soft_costs() || self.problem.has_soft_separations()
    }

    fn note_interference(&mut self, plan: &Assignment) {
        if self.has_interference() {
            for trouble in self.problem.troubles(plan) {
                self.cells[trouble.cell].interference = trouble.interference;
                self.cells[trouble.cell].sources = trouble.sources;
            }
        }
    }

    /// Returns, for each carrier, whether it takes part in a violation.
    fn note_violations(&mut self, plan: &Assignment) -> Vec<bool> {
        let network = self.network();
        let mut in_conflict = vec![false; network.carriers()];
        for violation in self.problem.violations(plan, MOST_MARKED) {
            // A fixed channel that is missing is the cell's fault, not one carrier's.
            if !matches!(violation, Violation::NotFixed { .. }) {
                violation.carriers().iter().for_each(|&carrier| in_conflict[carrier] = true);
            }
            let mut cells: Vec<_> =
                violation.carriers().iter().map(|&c| network.cell_of(c)).collect();
            cells.dedup();
            cells.iter().for_each(|&cell| self.cells[cell].violations.push(violation));
            if let [a, b] = cells[..] {
                self.conflicts.insert((a, b));
            }
        }
        in_conflict
    }

    fn note_carriers(&mut self, plan: &Assignment, in_conflict: &[bool]) {
        let network = self.network();
        let has_start = self.score.is_some_and(|score| score.changes.is_some());
        for cell in 0..network.cells() {
            let start = self.problem.start_of(cell);
            let served = network.carriers_of(cell).filter_map(|c| Some((c, plan[c]?)));
            let carriers: Vec<_> = served
                .map(|(carrier, channel)| Carrier {
                    channel,
                    in_conflict: in_conflict[carrier],
                    interference: self.interference_of(plan, carrier, channel),
                    is_new: has_start && !start.contains(&channel),
                })
                .collect();
            let is_dropped = |&old: &Channel| carriers.iter().all(|carrier| carrier.channel != old);
            let state = &mut self.cells[cell];
            state.dropped = start.iter().copied().filter(is_dropped).collect();
            state.unserved = network.cell(cell).demand - carriers.len();
            state.carriers = carriers;
        }
    }

    /// One carrier's share of its cell's interference.
    fn interference_of(&self, plan: &Assignment, carrier: usize, channel: Channel) -> Cost {
        let network = self.network();
        let cell = network.cell_of(carrier);
        let mut sum = network.channel_cost(cell, channel);
        for pair in self.cells[cell].sources.iter().filter_map(|&(c, _)| network.pair(cell, c)) {
            for other in network.carriers_of(pair.other()) {
                let Some(distance) = plan[other].map(|c| c.abs_diff(channel).into()) else {
                    continue;
                };
                let separation =
                    pair.separation(network.is_first(carrier), network.is_first(other));
                sum += match self.problem.has_soft_separations() {
                    true => Cost::ONE * separation.saturating_sub(distance),
                    false => pair.cost(distance),
                };
            }
        }
        sum
    }
}
