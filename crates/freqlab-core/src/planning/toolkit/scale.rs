//! Costs measured in conflicts, so that one setting suits both models.

use crate::planning::{Cost, Objective, Problem};

/// The value that stands for one conflict, in a temperature or a selection weight.
#[derive(Clone, Copy)]
pub struct Scale(f64);

impl Scale {
    /// The mean co-channel or channel cost for interference, the mean weight for traffic, and
    /// otherwise 1. Zeros are left out of a mean.
    pub fn of(problem: &Problem) -> Self {
        let network = problem.network();
        let cells = 0..network.cells();
        let pairs = cells.clone().flat_map(|cell| network.neighbours(cell));
        let channels = cells.clone().flat_map(|cell| &network.cell(cell).channel_costs);
        match problem.objective() {
            Objective::Interference => {
                Self::mean(pairs.map(|pair| pair.cost(0)).chain(channels.map(|entry| entry.1)))
            }
            Objective::Traffic => Self::mean(cells.map(|cell| network.cell(cell).weight)),
            _ => Self::mean(std::iter::empty()),
        }
    }

    fn mean(costs: impl Iterator<Item = Cost> + Clone) -> Self {
        let count = costs.clone().filter(|&cost| cost > Cost::ZERO).count();
        let total = if count == 0 { Cost::ONE } else { costs.sum() };
        Self(total.billionths() as f64 / count.max(1) as f64)
    }

    pub fn in_conflicts(self, value: Cost) -> f64 {
        value.billionths() as f64 / self.0
    }
}
