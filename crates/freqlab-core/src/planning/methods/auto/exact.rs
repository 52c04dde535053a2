//! Branch and bound, which settles a tiny problem with a proof.

use crate::Error;
use crate::planning::{Cost, Objective, Problem, Rank, Search, Table};

/// The most carriers for which it is tried, and the evaluations after which it gives up.
pub const CARRIERS: usize = 20;
const EVALUATIONS: u64 = 500_000;
/// The share of the budget at which it gives up.
const SHARE: f64 = 0.3;

/// Tries to prove that the best plan is optimal, or that none is valid. It may find a better one.
///
/// The problem is the search's, with a band that holds a best plan.
pub fn settle(problem: &Problem, search: &mut Search<'_>) -> Result<(), Error> {
    if problem.network().carriers() > CARRIERS || search.stop_now().is_some() {
        return Ok(());
    }
    let limit = search.counters().evaluations + EVALUATIONS;
    if (Tree { table: Table::new(problem)?, search, limit }).exhaust(0) {
        accept_best(search);
    }
    Ok(())
}

/// Declares that every plan has been tried.
pub fn accept_best(search: &mut Search<'_>) {
    match search.best() {
        Some((Rank { faults: 0, value }, _)) => search.prove_bound(value),
        _ => search.prove_impossible(),
    }
}

struct Tree<'t, 's> {
    table: Table<'t>,
    search: &'t mut Search<'s>,
    limit: u64,
}

impl Tree<'_, '_> {
    /// Tries every way to complete the plan from this carrier on. It is false if work ran out.
    fn exhaust(&mut self, carrier: usize) -> bool {
        let network = self.table.problem().network();
        if !self.is_promising(carrier) {
            return true;
        } else if carrier == network.carriers() {
            self.search.offer_ranked(self.table.rank(), self.table.plan());
            return true;
        } else if self.search.counters().evaluations > self.limit
            || self.search.progress().is_some_and(|share| share > SHARE)
        {
            return false;
        }
        // Carriers that are alike take their channels in order.
        let follows =
            carrier > network.alike(carrier).start && network.fixed(carrier - 1).is_none();
        let lowest = if follows { self.table.plan()[carrier - 1] } else { None };
        for option in self.table.options(carrier).to_vec() {
            if self.search.stop().is_some() {
                return false;
            }
            self.search.count(1);
            if option >= lowest && self.table.price(carrier, option).0 == 0 {
                self.table.assign(carrier, option);
                let is_done = self.exhaust(carrier + 1);
                self.table.assign(carrier, network.fixed(carrier));
                if !is_done {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the carriers from this one on could still make the plan the best.
    fn is_promising(&self, carrier: usize) -> bool {
        let problem = self.table.problem();
        let network = problem.network();
        let open = (carrier..network.carriers()).filter(|&c| self.table.plan()[c].is_none());
        let gain = match problem.objective() {
            Objective::Traffic => open.map(|c| network.cell(network.cell_of(c)).weight).sum(),
            Objective::Changes => Cost::ONE * open.count(),
            _ => Cost::ZERO,
        };
        let value = self.table.rank().value.saturating_sub(gain);
        problem.allowance().is_none_or(|allowance| self.table.interference() <= allowance)
            && self.search.is_better(Rank { faults: 0, value })
    }
}
