use super::meter::Meter;
use super::{Outcome, Solver, Task, start};
use crate::error::refuse;
use crate::evaluation::check_table;
use crate::evaluation::pressure::Pressure;
use crate::{Error, Instance, Random};

/// The temperature falls in this many steps.
const STAGES: u64 = 100;

/// Simulated annealing: a random gene takes a random frequency, by the Metropolis rule.
///
/// The temperature falls geometrically. If the budget outlasts the cooling, it starts over from
/// the plan that it has reached.
#[derive(Clone, Copy, Debug)]
pub struct Annealing {
    start_temperature: f64,
    end_temperature: f64,
    cooling: u64,
}

impl Default for Annealing {
    fn default() -> Self {
        Self { start_temperature: 0.4, end_temperature: 0.1, cooling: 5_000_000 }
    }
}

impl Annealing {
    /// The first and last temperatures, in conflicts. The defaults are 0.4 and 0.1.
    pub fn temperatures(self, start_temperature: f64, end_temperature: f64) -> Self {
        Self { start_temperature, end_temperature, ..self }
    }

    /// The iterations that one cooling takes. The default is 5,000,000.
    pub fn cooling(self, cooling: u64) -> Self {
        Self { cooling, ..self }
    }

    /// The chance of accepting a rise of 0, 1, 2… conflicts, as far as it is worth a draw.
    fn chances(&self, stage: u64) -> Vec<f64> {
        let cooled = stage as f64 / (STAGES - 1) as f64;
        let temperature = self.start_temperature
            * libm::pow(self.end_temperature / self.start_temperature, cooled);
        (0..)
            .map(|rise| libm::exp(-f64::from(rise) / temperature))
            .take_while(|&p| p > 1e-10)
            .collect()
    }
}

impl Solver for Annealing {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        self.check(task.instance, task.k)?;
        let (instance, k, mut meter) = (task.instance, task.k, Meter::new(task));
        let mut plan = Pressure::new(instance, k, &start::at_random(instance, k, random))?;
        meter.count_plans(1);
        meter.offer(plan.cost(), plan.genes());

        for stage in (0..STAGES).cycle() {
            let chances = self.chances(stage);
            for _ in 0..self.cooling.div_ceil(STAGES) {
                if meter.stop().is_some() || k == 1 {
                    return Ok(meter.finish());
                }
                let (gene, other) = (random.below(instance.genes()), random.below(k - 1));
                let frequency = other + usize::from(other >= plan.genes()[gene].into());
                let rise = plan.conflicts_at(gene, frequency).saturating_sub(plan.conflicts(gene));
                meter.count_iteration();
                meter.count_frequencies(gene, 1);
                if random.chance(chances.get(rise).copied().unwrap_or(0.0)) {
                    plan.assign(gene, frequency);
                    meter.offer(plan.cost(), plan.genes());
                }
            }
        }
        Ok(meter.finish())
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        let (start, end) = (self.start_temperature, self.end_temperature);
        if !(0.0 < end && end <= start && start <= 1000.0) || self.cooling == 0 {
            refuse!(
                "annealing cools from {start} to {end}: let it fall from at most 1000 to above 0, \
                 over at least 1 iteration"
            );
        }
        check_table(instance.cells(), frequencies, "cells × frequencies")
    }
}
