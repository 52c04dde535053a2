//! Simulated annealing.

use crate::planning::toolkit::Scale;
use crate::planning::{Planner, Problem, Rank, Search};
use crate::solver::Annealing;
use crate::{Error, Random};

/// A fault counts as one conflict, and so does a typical cost of the network. Once the plan is
/// valid, no move may make it invalid, so carriers with an exact distance stay where they are.
impl Planner for Annealing {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let scale = Scale::of(search.problem());
        let temperatures = self.schedule();
        search.descend(random, |round, random| {
            round.evaluate(&round.first_plan(random));
            let mut cost = round.cost();
            while !round.is_over() {
                let temperature = temperatures[self.stage(round.search.counters().iterations)];
                let (carrier, option) = round.random_move(round.plan(), random);
                let after = round.cost_after(carrier, option);
                round.count_iteration();
                round.count(1);
                if after <= cost || random.chance(chance(cost, after, scale, temperature)) {
                    round.assign(carrier, option);
                    cost = after;
                }
            }
        })
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.check_settings().and(problem.check_size())
    }
}

/// The probability of a move to a higher cost.
fn chance(cost: Rank, after: Rank, scale: Scale, temperature: f64) -> f64 {
    let rise = match after.faults - cost.faults {
        0 => scale.in_conflicts(after.value.saturating_sub(cost.value)),
        _ if cost.faults == 0 => return 0.0,
        faults => faults as f64,
    };
    Annealing::metropolis(rise, temperature)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planning::{Cost, NetworkBuilder, Objective};

    #[test]
    fn a_rise_is_measured_in_faults_or_else_in_mean_costs() {
        let mut network = NetworkBuilder::new();
        let [a, b, c] = ["a", "b", "c"].map(|name| network.add_cell(name, 1).unwrap());
        network.interference(a, b, 0..=0, Cost::whole(10)).unwrap();
        network.interference(b, c, 0..=0, Cost::whole(30)).unwrap();
        let scale = Scale::of(&Problem::new(network.build().unwrap(), Objective::Interference));
        let rank = |faults, value| Rank { faults, value: Cost::whole(value) };
        let exponent = |from, to| chance(from, to, scale, 0.5).ln();
        assert!((exponent(rank(0, 10), rank(0, 40)) + 3.0).abs() < 1e-9);
        assert!((exponent(rank(1, 40), rank(3, 0)) + 4.0).abs() < 1e-9);
        assert_eq!(chance(rank(0, 40), rank(1, 0), scale, 0.5), 0.0);
    }
}
