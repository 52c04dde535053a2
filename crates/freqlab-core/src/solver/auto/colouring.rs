//! The methods that only a colouring gets.

use std::sync::Arc;

use crate::solver::memetic::{Evolution, Kernel, Parts, Renewal, Try};
use crate::solver::tabu::TabuSearch;
use crate::solver::{Mate, Meter, Partition, Tabu, Task, Unit, start};
use crate::{Error, Random};

/// A child's tabu search gets this many iterations for each colour, within the two limits.
/// With few colours, frequent crossover pays better than a long search.
const ITERATIONS_PER_COLOUR: u64 = 250;
const FEWEST_ITERATIONS: u64 = 3000;
const MOST_ITERATIONS: u64 = 8000;
/// How far below K the probes look, besides at the lower bound.
const PROBES: [usize; 3] = [2, 4, 6];
/// Each probe gets this part of a round.
const PROBE_SHARE: u64 = 32;

/// A memetic search that lasts from round to round.
pub struct Colouring<'a> {
    task: &'a Task<'a>,
    kernel: Kernel<'a>,
    evolution: Evolution<'a>,
    has_begun: bool,
}

impl<'a> Colouring<'a> {
    pub fn new(task: &'a Task<'a>) -> Self {
        let parts = Parts {
            population: 2,
            crossover: Some(Arc::new(Partition)),
            unit: Unit::Gene,
            mate: Mate::Member,
            mutation: None,
            renewal: Renewal::Pair { matches_colours: true },
        };
        Self {
            task,
            kernel: Kernel::Tabu(TabuSearch::new(Tabu::default(), task.instance, task.k)),
            evolution: Evolution::new(parts, (task.instance, task), task.diagnostics),
            has_begun: false,
        }
    }

    /// Evolves the pair for about this many iterations, and then probes.
    pub fn advance(
        &mut self,
        iterations: u64,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let local =
            (ITERATIONS_PER_COLOUR * self.task.k as u64).clamp(FEWEST_ITERATIONS, MOST_ITERATIONS);
        let end = meter.iterations() + iterations;
        let this = &mut Try { meter, kernel: &self.kernel, iterations: local };
        while this.meter.iterations() < end && this.meter.stop().is_none() {
            if !std::mem::replace(&mut self.has_begun, true) || self.evolution.has_converged() {
                self.evolution.begin(None, this, random)?;
            }
            self.evolution.generation(this, random)?;
        }
        self.probe(iterations / PROBE_SHARE, meter, random)
    }

    /// A hidden colouring can be easier to find with no colour to spare than with a few.
    fn probe(
        &self,
        iterations: u64,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let instance = self.task.instance;
        let bound = self.task.instance.lower_bound();
        let below = PROBES.map(|fewer| self.task.k.saturating_sub(fewer));
        for k in below.into_iter().filter(|&k| k > bound).chain([bound]) {
            if k < self.task.k && meter.stop().is_none() {
                let genes = start::at_random(instance, k, random);
                TabuSearch::new(Tabu::default(), instance, k)
                    .improve(genes, iterations, meter, random)?;
            }
        }
        Ok(())
    }
}
