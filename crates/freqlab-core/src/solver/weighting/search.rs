//! One run of the edge-weighting search, from a given plan.

use fearless_simd::{Simd, dispatch};

use crate::evaluation::vector;
use crate::evaluation::weighted::WeightedPlan;
use crate::instance::Frequency;
use crate::solver::meter::Meter;
use crate::solver::tabu::Costed;
use crate::{Instance, Random};

/// The weights decay after this many raises for each gene.
const RAISES_A_GENE: usize = 70;
/// The most raises between decays, which bounds the memory that they take.
const MOST_RAISES: usize = 2_000_000;

/// The first of the best plans that this many iterations pass through. The meter is offered it.
pub fn improve(
    instance: &Instance,
    k: usize,
    genes: Vec<Frequency>,
    iterations: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) -> Costed {
    let end = meter.iterations().saturating_add(iterations);
    let mut record = Record { best: Costed { genes, cost: usize::MAX }, moved: vec![] };
    let to_beat = meter.best_cost();
    meter.count_plans(1);
    meter.expect_slow_steps();
    dispatch!(vector::level(), simd => search(simd, instance, k, end, &mut record, meter, random));
    if record.best.cost < to_beat {
        meter.keep(record.best.genes.clone());
    }
    record.best
}

#[inline(always)]
fn search<S: Simd>(
    simd: S,
    instance: &Instance,
    k: usize,
    end: u64,
    record: &mut Record,
    meter: &mut Meter<'_>,
    random: &mut Random,
) {
    let mut plan = WeightedPlan::new(simd, instance, k, &record.best.genes);
    let (mut raises, period) = (0, (RAISES_A_GENE * instance.genes()).min(MOST_RAISES));
    // A colouring has wide plateaus, which are worth crossing. Elsewhere that only takes time.
    let least_gain = if instance.is_colouring() { 0 } else { 1 };
    loop {
        if plan.cost() < record.best.cost {
            record.catch_up(&plan);
            meter.improves(plan.cost());
        }
        if meter.stop().is_some() || meter.iterations() >= end {
            return;
        }
        let conflict = plan.choose_conflict(simd, random);
        let offer = plan.best_offer(simd, conflict);
        meter.count_iteration();
        conflict.iter().for_each(|&gene| meter.count_frequencies(gene, k - 1));
        if offer.gain >= least_gain {
            plan.accept(simd, offer, random);
            record.note_move(offer.gene);
        }
        if offer.gain <= 0 {
            plan.raise(conflict);
            raises += 1;
            if raises == period {
                plan.decay();
                raises = 0;
            }
        }
    }
}

/// The best plan so far. A large one improves too often to be copied whole each time.
struct Record {
    best: Costed,
    /// The genes that have moved since, until there are as many as the plan has.
    moved: Vec<usize>,
}

impl Record {
    #[inline(always)]
    fn note_move(&mut self, gene: usize) {
        if self.moved.len() < self.best.genes.len() {
            self.moved.push(gene);
        }
    }

    fn catch_up(&mut self, plan: &WeightedPlan<'_>) {
        if self.moved.len() < self.best.genes.len() {
            self.moved.iter().for_each(|&gene| self.best.genes[gene] = plan.genes()[gene]);
        } else {
            self.best.genes.copy_from_slice(plan.genes());
        }
        self.moved.clear();
        self.best.cost = plan.cost();
    }
}
