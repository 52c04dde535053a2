//! Tabu search on the table of prices.

use super::Searcher;
use crate::planning::toolkit::compiled::BARRED;
use crate::planning::toolkit::local_search::plain_tabu::MOST_CARRIERS;
use crate::solver::Tabu;

impl Searcher<'_, '_> {
    /// The last of the best plans that so many iterations pass through. Every rule is at its heaviest.
    pub fn tabu(&mut self, tabu: &Tabu, iterations: u64) -> Vec<usize> {
        let compiled = self.compiled;
        // For each entry of the table, the first iteration in which its row may take that value again.
        let mut free_from = vec![0; compiled.base.len()];
        let mut order = compiled.movable.clone();
        let mut best = self.state.values().to_vec();
        let mut record = self.state.energy();
        let seeks_validity = compiled.problem.objective().is_spectrum();
        for now in 0..iterations {
            if self.search.stop().is_some() || (seeks_validity && self.state.keeps_rules()) {
                break;
            }
            let sample = self.sample_in_conflict(&mut order);
            self.search.count_iteration();
            let chosen = self.best_move(&order[..sample], record, |at| now < free_from[at]);
            let Some((variable, value)) = chosen else { continue };
            let left = compiled.row_of(variable).start + self.state.values()[variable];
            free_from[left] = now + 1 + tabu.draw_tenure(sample, self.random) as u64;
            self.state.assign(variable, value);
            if self.state.energy() <= record {
                record = self.state.energy();
                best.copy_from_slice(self.state.values());
            }
        }
        best
    }

    /// Moves to the front a random sample of the variables that break a rule, or else of those that
    /// pay, or else of all. It returns the size of the sample.
    fn sample_in_conflict(&mut self, order: &mut [usize]) -> usize {
        let keeps_rules = self.state.keeps_rules();
        let mut found = 0;
        for at in 0..order.len() {
            order.swap(at, at + self.random.below(order.len() - at));
            let variable = order[at];
            let is_in_conflict = if keeps_rules {
                self.state.price(variable) > 0
            } else {
                self.state.breaks_a_rule(variable)
            };
            if is_in_conflict {
                order.swap(found, at);
                found += 1;
                if found == MOST_CARRIERS {
                    break;
                }
            }
        }
        if found == 0 { order.len().min(MOST_CARRIERS) } else { found }
    }

    /// The cheapest move of these variables. A tabu one must lead below the record.
    fn best_move(
        &mut self,
        variables: &[usize],
        record: i64,
        is_tabu: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let state = &self.state;
        let mut best = None;
        let mut least_rise = BARRED / 2;
        for &variable in variables {
            let row = self.compiled.row_of(variable);
            self.search.count(row.values as u64 - 1);
            let price = state.price(variable);
            // The sample's order breaks ties between variables.
            if state.lowest_other(variable) - price >= least_rise {
                continue;
            }
            let others = (0..row.values).filter(|&value| value != state.values()[variable]);
            let rises = others.map(|value| (state.price_at(variable, value) - price, value));
            let allowed = rises.filter(|&(rise, value)| {
                rise < least_rise
                    && (!is_tabu(row.start + value) || state.energy() + i64::from(rise) < record)
            });
            if let Some((rise, value)) = self.random.least_by_key(allowed, |&(rise, _)| rise) {
                least_rise = rise;
                best = Some((variable, value));
            }
        }
        best
    }
}
