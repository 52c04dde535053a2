//! One run of the edge-weighting search.

use fearless_simd::{Simd, dispatch};

use super::weighted::WeightedPlan;
use crate::instance::Frequency;
use crate::solver::{Barred, Candidate, Meter};
use crate::{Instance, Random, vector};

/// The most genes in conflict that an iteration prices.
const SAMPLE: usize = 6;
/// The iterations for which a gene rests after its move.
const REST: u64 = 2;
/// The chance of making the best move although it gains nothing.
const NOISE: f64 = 0.15;
/// The weights decay after this many iterations without gain, per cell.
const STALLS_PER_CELL: usize = 50;

/// Where a run begins.
pub enum StartingPlan<'a> {
    /// With every gene at these frequencies.
    Whole(Vec<Frequency>),
    /// With nothing. Whenever there is no conflict, the last gene left in this list is added.
    Growing(&'a [usize]),
}

/// The first of the best whole plans that this many iterations pass through, if there are any.
/// The meter is offered it.
pub(crate) fn improve(
    instance: &Instance,
    k: usize,
    start: StartingPlan<'_>,
    iterations: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) -> Option<Candidate> {
    let barred = meter.barred();
    if barred.is_some_and(|barred| !barred.leaves_all_a_frequency(k)) {
        return None;
    }
    let end = meter.iterations().saturating_add(iterations);
    let to_beat = meter.fewest_conflicts();
    meter.count_plans(1);
    meter.expect_slow_steps();
    let best = dispatch!(vector::level(), simd => Search::new(simd, instance, k, barred).run(start, end, meter, random));
    if best.conflicts < to_beat {
        meter.keep(best.genes.clone());
    }
    (best.conflicts < usize::MAX).then_some(best)
}

struct Search<'a, S> {
    simd: S,
    k: usize,
    plan: WeightedPlan<'a>,
    record: Record,
    sample: Vec<usize>,
    rests_until: Vec<u64>,
    stalls: usize,
    stalls_to_decay: usize,
}

impl<'a, S: Simd> Search<'a, S> {
    #[inline(always)]
    fn new(simd: S, instance: &'a Instance, k: usize, barred: Option<&'a Barred>) -> Self {
        Self {
            simd,
            k,
            plan: WeightedPlan::new(instance, k, barred),
            record: Record {
                best: Candidate { genes: vec![], conflicts: usize::MAX },
                moved: vec![],
            },
            sample: vec![],
            rests_until: vec![0; instance.genes()],
            stalls: 0,
            stalls_to_decay: STALLS_PER_CELL * instance.cells(),
        }
    }

    #[inline(always)]
    fn run(
        mut self,
        start: StartingPlan<'_>,
        end: u64,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Candidate {
        let mut waiting = match start {
            StartingPlan::Growing(genes) => genes,
            StartingPlan::Whole(genes) => {
                let mut barred = vec![];
                for (gene, &frequency) in genes.iter().enumerate() {
                    match self.plan.bars(gene, frequency.into()) {
                        true => barred.push(gene),
                        false => self.plan.place(self.simd, gene, frequency.into()),
                    }
                }
                for gene in barred {
                    self.plan.place_cheaply(self.simd, gene, random);
                }
                &[]
            }
        };
        loop {
            if waiting.is_empty() && self.plan.conflicts() < self.record.best.conflicts {
                self.record.catch_up(&self.plan);
                meter.improves(self.plan.conflicts());
            }
            if meter.stop().is_some() || meter.iterations() >= end {
                return self.record.best;
            }
            meter.count_iteration();
            if self.plan.conflicts() > 0 {
                self.step(meter, random);
            } else if let Some(&gene) = waiting.split_off_last() {
                meter.count_frequencies(gene, self.k);
                self.plan.place_cheaply(self.simd, gene, random);
            }
        }
    }

    #[inline(always)]
    fn step(&mut self, meter: &mut Meter<'_>, random: &mut Random) {
        self.plan.sample(SAMPLE, &mut self.sample, random);
        let (best, gain) = self.best_of_sample(meter);
        if gain <= 0 {
            self.raise_weights();
        }
        if self.stalls == self.stalls_to_decay {
            self.plan.decay(self.simd);
            self.stalls = 0;
            // Best moves alone can circle for ever, whatever the weights.
            let frequency = random.below(self.k);
            if !self.plan.bars(self.sample[0], frequency) {
                self.make_move(self.sample[0], frequency, meter);
            }
        } else if let Some(gene) = best
            && (gain > 0 || random.chance(NOISE))
        {
            let frequency = self.plan.best_move(self.simd, gene, random);
            self.make_move(gene, frequency, meter);
        }
    }

    #[inline(always)]
    fn make_move(&mut self, gene: usize, frequency: usize, meter: &Meter<'_>) {
        self.plan.move_gene(self.simd, gene, frequency);
        self.record.note_move(gene);
        self.rests_until[gene] = meter.iterations() + REST;
    }

    /// The gene with the best move, and its gain. The sample's random start breaks ties.
    #[inline(always)]
    fn best_of_sample(&mut self, meter: &mut Meter<'_>) -> (Option<usize>, i32) {
        let mut best = (None, i32::MIN);
        for &gene in &self.sample {
            if self.rests_until[gene] < meter.iterations() {
                meter.count_frequencies(gene, self.k - 1);
                let gain = self.plan.gain(self.simd, gene);
                if gain > best.1 {
                    best = (Some(gene), gain);
                }
            }
        }
        best
    }

    #[inline(always)]
    fn raise_weights(&mut self) {
        for &gene in &self.sample {
            self.plan.raise(self.simd, gene);
        }
        self.stalls += 1;
    }
}

/// The best plan so far. A large one improves too often to be copied whole each time.
struct Record {
    best: Candidate,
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
            plan.genes().clone_into(&mut self.best.genes);
        }
        self.moved.clear();
        self.best.conflicts = plan.conflicts();
    }
}
