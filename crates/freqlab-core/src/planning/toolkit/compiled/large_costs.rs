//! Costs and weights that are so large that they would drown the others.
//!
//! An annealing works over a narrow range of temperatures, and its prices have 32 bits. So once a
//! plan shows which large costs are paid, those are settled, and the search turns to the rest.

use crate::planning::model::Finding;
use crate::planning::{Assignment, Cost, Objective, Problem};

/// A cost is large if it is over this many times the sum of all smaller ones that a plan pays.
const LARGE: usize = 4;
/// Paid costs are settled only if at least one cost in so many is left that is not large.
const FEWEST_SMALL: usize = 10;

pub struct LargeCosts {
    /// The valid plan that shows them.
    pub plan: Assignment,
    /// The carriers that pay a large cost in it. They stay as they are.
    pub payers: Vec<usize>,
    /// The plan's value. No better plan pays a cost above it.
    pub value: Cost,
    /// What a large cost needs to count for. It is more than the other carriers can gain.
    pub cap: Cost,
    /// The share of the cells that have a large cost.
    pub share_of_cells: f64,
}

impl LargeCosts {
    /// Those of a valid plan, if there are any that count for less than the cap before.
    pub fn find(problem: &Problem, plan: &Assignment, cap_before: Option<Cost>) -> Option<Self> {
        let mut paid = paid(problem, plan);
        paid.sort_unstable();
        let value = paid.iter().map(|&(cost, _)| cost).sum();
        let cells = 0..problem.network().cells();
        let all = || cells.clone().flat_map(|cell| costs_of(problem, cell));
        let largest = all().filter(|&cost| cap_before.is_none_or(|cap| cost < cap)).max()?;

        let mut small: Cost = value;
        let count = (1..=paid.len()).rev().find(|&count| {
            let next = paid.get(count).map(|&(cost, _)| cost);
            small = small.saturating_sub(next.unwrap_or_default());
            next.is_none_or(|next| next > small * LARGE) && largest > small * LARGE
        })?;
        let is_large = |cost: Cost| cost > small * LARGE;
        let payers: Vec<usize> = paid[count..].iter().flat_map(|&(_, carriers)| carriers).collect();
        let large_cells = cells.clone().filter(|&cell| costs_of(problem, cell).any(is_large));
        let share_of_cells = large_cells.count() as f64 / cells.len() as f64;
        let small_ones = all().filter(|&cost| !is_large(cost)).count();
        (payers.is_empty() || small_ones * FEWEST_SMALL >= all().count()).then(|| Self {
            plan: plan.clone(),
            payers,
            value,
            cap: small * 2,
            share_of_cells,
        })
    }
}

/// Each cost in the objective that a plan pays, with the one or two carriers that pay it.
fn paid(problem: &Problem, plan: &Assignment) -> Vec<(Cost, [usize; 2])> {
    let network = problem.network();
    let mut paid = vec![];
    if problem.objective() == Objective::Traffic {
        let unserved = (0..network.carriers()).filter(|&carrier| plan[carrier].is_none());
        paid.extend(unserved.map(|c| (network.cell(network.cell_of(c)).weight, [c, c])));
    } else if problem.objective() == Objective::Interference {
        problem.inspect(plan, |finding| match finding {
            Finding::Disturbs(carriers, _, cost) => paid.push((cost, carriers)),
            Finding::Pays(carrier, cost) => paid.push((cost, [carrier, carrier])),
            Finding::Broken(_) => {}
        });
    }
    paid.retain(|&(cost, _)| cost > Cost::ZERO);
    paid
}

/// Each cost in the objective that a cell can pay. Soft separations are never far apart in size.
fn costs_of(problem: &Problem, cell: usize) -> impl Iterator<Item = Cost> {
    let network = problem.network();
    let is_traffic = problem.objective() == Objective::Traffic;
    let steps = network.neighbours(cell).flat_map(|pair| pair.step_costs());
    let channels = network.cell(cell).channel_costs.iter().map(|&(_, cost)| cost);
    let interference = (!is_traffic).then(|| steps.chain(channels));
    let weight = is_traffic.then(|| network.cell(cell).weight);
    interference.into_iter().flatten().chain(weight).filter(|&cost| cost > Cost::ZERO)
}
