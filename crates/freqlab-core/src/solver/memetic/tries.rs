//! The memetic algorithm on the paper's model, with that model's own local searches.

use super::{Evolution, Landscape, Member, Parts};
use crate::evaluation::violated;
use crate::instance::Frequency;
use crate::solver::tabu::TabuSearch;
use crate::solver::weighting::{self, StartingPlan};
use crate::solver::{Candidate, Counters, Fitness, Meter, Outcome, Task};
use crate::{Error, Random};

/// A local search of the paper's model.
pub enum Kernel<'a> {
    None,
    Tabu(TabuSearch<'a>),
    Weighting,
}

impl Kernel<'_> {
    /// The best plan that this many iterations pass through.
    pub fn improve(
        &self,
        genes: Vec<Frequency>,
        iterations: u64,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<Candidate, Error> {
        let Task { instance, k, .. } = *meter.task();
        match self {
            Self::Tabu(search) => search.improve(genes, iterations, meter, random),
            Self::Weighting if k > 1 => {
                let start = StartingPlan::Whole(genes);
                let best = weighting::improve(instance, k, start, iterations, meter, random);
                best.ok_or_else(|| Error::new("some cell may take no frequency"))
            }
            _ => {
                let conflicts = violated(instance, &genes).count();
                meter.count_plans(1);
                meter.count_iteration();
                meter.offer_genes(conflicts, &genes);
                Ok(Candidate { genes, conflicts })
            }
        }
    }
}

/// A try at one K, in which each plan gets so many iterations of local search.
pub struct Try<'t, 'a> {
    pub meter: &'t mut Meter<'a>,
    pub kernel: &'t Kernel<'t>,
    pub iterations: u64,
}

impl Try<'_, '_> {
    pub fn run(
        task: &Task<'_>,
        parts: Parts,
        (kernel, iterations): (&Kernel<'_>, u64),
        random: &mut Random,
    ) -> Result<Outcome, Error> {
        let mut meter = Meter::new(task);
        let this = &mut Try { meter: &mut meter, kernel, iterations };
        let mut evolution = Evolution::new(parts, (task.instance, task), task.diagnostics);
        let mut generations = 0;
        while !this.is_over() {
            evolution.begin(None, this, random)?;
            while !this.is_over() {
                evolution.generation(this, random)?;
                generations += 1;
                evolution.show(task.watcher, generations, this.evaluations());
                if evolution.has_converged() {
                    break;
                }
            }
        }
        Ok(meter.finish())
    }
}

impl Landscape for Try<'_, '_> {
    fn improve(
        &mut self,
        genes: Vec<Frequency>,
        _: bool,
        random: &mut Random,
    ) -> Result<Member, Error> {
        let best = self.kernel.improve(genes, self.iterations, self.meter, random)?;
        Ok(Member { genes: best.genes, fitness: Fitness::of_conflicts(best.conflicts) })
    }

    fn fitness(&self, genes: &[Frequency]) -> Fitness {
        Fitness::of_conflicts(violated(self.meter.task().instance, genes).count())
    }

    fn count(&mut self, work: Counters) {
        self.meter.count(work.evaluations, work.checks);
    }

    fn evaluations(&self) -> u64 {
        self.meter.counters().evaluations
    }

    fn progress(&self) -> f64 {
        self.meter.progress()
    }

    fn is_over(&mut self) -> bool {
        self.meter.expect_slow_steps();
        self.meter.stop().is_some()
    }

    /// The generation that reaches a budget is finished.
    fn is_cut_short(&mut self) -> bool {
        self.meter.is_solved()
    }
}
