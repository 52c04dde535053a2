//! Sound lower bounds, and proofs that a network has too few channels.

use std::cmp::Reverse;

use super::{Channel, Channels, Cost, Network, Objective, Problem, Violation};
use crate::{Instance, InstanceBuilder};

/// Steps for the search for crowded cliques. A count keeps it repeatable.
const WORK: usize = 5_000_000;
/// The separations up to which cliques are sought.
const LEVELS: usize = 4;

/// A proof that some cells cannot all be served.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shortage {
    /// The carriers of these cells must all keep a distance, and their channels hold too few.
    Channels {
        /// One cell, or a clique: cells that each have a separation from every other.
        cells: Vec<usize>,
        /// Their carriers.
        carriers: usize,
        /// The distance that all those must keep.
        separation: usize,
        /// How many fit in the channels that the cells may use.
        room: usize,
    },
    /// The separations between these cells need a wider band.
    Span {
        /// A clique.
        cells: Vec<usize>,
        /// The frequencies that it needs from its lowest channel to its highest.
        needed: usize,
        /// The frequencies from the band's lowest channel to its highest.
        available: usize,
    },
}

impl Problem {
    /// The cells and cliques that were found to need more channels than they have, the worst first.
    ///
    /// If there is any, no plan serves every carrier. If there is none, that may still be so.
    pub fn shortages(&self) -> Vec<Shortage> {
        self.shortages.get_or_init(|| self.find_shortages()).clone()
    }

    /// Saves the search for shortages, for a caller whose own search for cliques has found none.
    #[doc(hidden)]
    pub fn assume_no_shortage(&self) {
        self.shortages.get_or_init(Vec::new);
    }

    fn find_shortages(&self) -> Vec<Shortage> {
        let network = self.network();
        if !network.has_band() && (0..network.cells()).all(|c| network.cell(c).allowed.is_none()) {
            return vec![];
        }
        let mut shortages = crowded(self);
        if shortages.is_empty()
            && self.network().has_band()
            && let Some(skeleton) = skeleton(self, usize::MAX)
            && let (Some(low), Some(high)) = (self.band().lowest(), self.band().highest())
        {
            let needed = skeleton.lower_bound();
            let available = usize::from(high - low) + 1;
            let mut cells = skeleton.clique().to_vec();
            cells.sort_unstable();
            shortages.extend((needed > available).then_some(Shortage::Span {
                cells,
                needed,
                available,
            }));
        }
        shortages
    }

    /// The first so many rules that the fixed channels break by themselves.
    ///
    /// If there is any, no plan is valid under any objective.
    pub fn fixed_clashes(&self, most: usize) -> Vec<Violation> {
        let mut clashes = self.violations(&self.network().fixed_plan(), usize::MAX);
        clashes.retain(|clash| !matches!(clash, Violation::NoControl { .. }));
        clashes.truncate(most);
        clashes
    }

    /// Whether the fixed channels or a shortage show at once that no plan is valid.
    pub(crate) fn is_plainly_impossible(&self) -> bool {
        !self.fixed_clashes(1).is_empty()
            || !(self.allows_unserved() || self.shortages().is_empty())
    }
}

pub(super) fn lower_bound(problem: &Problem) -> Cost {
    let network = problem.network();
    let fixed = network.fixed_channels();
    let fixed_top = fixed.highest().map_or(0, usize::from);
    let needed = |widest| skeleton(problem, widest).map_or(1, |skeleton| skeleton.lower_bound());
    let count = match problem.objective() {
        Objective::Interference => 0,
        Objective::Traffic => return unserved(problem),
        Objective::Changes => changes(problem),
        Objective::Distinct => needed(1).max(fixed.len()),
        Objective::Span => {
            needed(usize::MAX).max(fixed.lowest().map_or(0, |low| fixed_top + 1 - usize::from(low)))
        }
        Objective::Highest => {
            let by_cliques =
                problem.band().lowest().map_or(0, usize::from) + needed(usize::MAX) - 1;
            let by_cells = (0..network.cells()).filter_map(|index| {
                let cell = network.cell(index);
                network.channels_of(index).spaced(cell.co_cell).take(cell.demand).last()
            });
            by_cliques.max(fixed_top).max(by_cells.max().map_or(0, usize::from))
        }
    };
    Cost::ONE * count
}

/// The demands and hard separations as the paper's model, with none wider than `widest`.
///
/// Every valid plan that serves all carriers is valid there too.
fn skeleton(problem: &Problem, widest: usize) -> Option<Instance> {
    let network = problem.network();
    let mut builder = InstanceBuilder::new(network.cells()).ok()?;
    for cell in 0..network.cells() {
        builder.demand(cell, network.cell(cell).demand).ok()?;
        builder.separation(cell, cell, network.cell(cell).co_cell.min(widest)).ok()?;
        for pair in network.neighbours(cell).filter(|pair| pair.other() > cell) {
            let separation =
                if problem.has_soft_separations() { 0 } else { pair.least_separation() };
            let separation = separation.max(pair.exact_distance().unwrap_or(0));
            builder.separation(cell, pair.other(), separation.min(widest)).ok()?;
        }
    }
    builder.build().ok()
}

/// Crowded cells and cliques that share no cell, the worst first.
fn crowded(problem: &Problem) -> Vec<Shortage> {
    let network = problem.network();
    let mut found = vec![];
    let mut check = |cells: Vec<usize>, separation: usize| {
        let channels =
            cells.iter().fold(Channels::default(), |all, &c| all.union(&network.channels_of(c)));
        let carriers = cells.iter().map(|&cell| network.cell(cell).demand).sum();
        let room = channels.spaced(separation).take(carriers).count();
        if room < carriers {
            found.push((carriers - room, cells, carriers, separation));
        }
    };
    (0..network.cells()).for_each(|cell| check(vec![cell], network.cell(cell).co_cell));
    if !problem.has_soft_separations() {
        let mut centres: Vec<usize> = (0..network.cells()).collect();
        centres.sort_by_key(|&cell| Reverse(network.cell(cell).demand));
        let mut work = 0;
        for (centre, separation) in centres.iter().flat_map(|&c| (1..=LEVELS).map(move |s| (c, s)))
        {
            if work < WORK && keeps(network, centre, separation) {
                check(clique_around(network, centre, separation, &mut work), separation);
            }
        }
        skeleton(problem, 1).inspect(|skeleton| check(skeleton.clique().to_vec(), 1));
    }

    found.sort_by_key(|found| (Reverse(found.0), found.1.len()));
    let mut taken = vec![false; network.cells()];
    let mut shortages = vec![];
    for (lacking, mut cells, carriers, separation) in found {
        if cells.iter().all(|&cell| !taken[cell]) {
            cells.iter().for_each(|&cell| taken[cell] = true);
            cells.sort_unstable();
            shortages.push(Shortage::Channels {
                cells,
                carriers,
                separation,
                room: carriers - lacking,
            });
        }
    }
    shortages
}

/// Whether a cell has carriers, and they keep this distance from each other.
fn keeps(network: &Network, cell: usize, separation: usize) -> bool {
    let cell = network.cell(cell);
    cell.demand == 1 || (cell.demand > 1 && cell.co_cell >= separation)
}

/// A greedy clique of cells whose carriers all keep this distance.
fn clique_around(
    network: &Network,
    centre: usize,
    separation: usize,
    work: &mut usize,
) -> Vec<usize> {
    let apart = network.neighbours(centre).filter(|pair| pair.least_separation() >= separation);
    let mut candidates: Vec<usize> =
        apart.map(|pair| pair.other()).filter(|&cell| keeps(network, cell, separation)).collect();
    candidates.sort_by_key(|&cell| network.cell(cell).demand);
    *work += network.neighbours(centre).len();
    let mut clique = vec![centre];
    while let Some(cell) = candidates.pop() {
        *work += candidates.len();
        let is_apart =
            |other| network.pair(cell, other).is_some_and(|p| p.least_separation() >= separation);
        candidates.retain(|&other| is_apart(other));
        clique.push(cell);
    }
    clique
}

/// The lightest carriers that each crowded clique must leave out.
fn unserved(problem: &Problem) -> Cost {
    let network = problem.network();
    let mut sum = Cost::ZERO;
    for shortage in crowded(problem) {
        if let Shortage::Channels { cells, carriers, room, .. } = shortage {
            let all = cells.iter().flat_map(|&cell| network.carriers_of(cell));
            let mut weights: Vec<Cost> =
                all.map(|c| network.cell(network.cell_of(c)).weight).collect();
            weights.sort_unstable();
            sum += weights.into_iter().take(carriers - room).sum();
        }
    }
    sum
}

/// The rows that no plan can keep, and one for each pair of a matching of rows that clash.
fn changes(problem: &Problem) -> usize {
    let network = problem.network();
    let mut lost = 0;
    let mut unmatched: Vec<Vec<Channel>> = vec![];
    for index in 0..network.cells() {
        let cell = network.cell(index);
        let rows: Channels = problem.start_of(index).iter().copied().collect();
        let allowed = rows.intersection(&network.channels_of(index));
        let kept = allowed.spaced(cell.co_cell).take(cell.demand).count();
        lost += rows.len() - kept;
        // A cell that must choose among its rows might drop a clashing one at no further loss.
        unmatched.push(allowed.iter().filter(|_| kept == allowed.len()).collect());
    }
    for cell in (0..network.cells()).filter(|_| !problem.has_soft_separations()) {
        for pair in network.neighbours(cell).filter(|pair| pair.other() > cell) {
            let mut own = std::mem::take(&mut unmatched[cell]);
            own.retain(|channel| {
                let others = &mut unmatched[pair.other()];
                let clashes = |other: &Channel| {
                    usize::from(other.abs_diff(*channel)) < pair.least_separation()
                };
                let clash = others.iter().position(clashes).map(|at| others.remove(at));
                lost += usize::from(clash.is_some());
                clash.is_none()
            });
            unmatched[cell] = own;
        }
    }
    lost
}
