//! The individuals of a generation. Selected copies share a slot of the pool until they change.

mod counting;
mod written;

use super::mutation::BuiltInMutation;
use super::mutator::{Mutant, Mutator};
use super::pool::{Couple, Member, Pool, Slot, Slots};
use super::selection::Sampler;
use super::{Encoding, Ga};
use crate::Random;
use crate::bits;
use crate::instance::Frequency;
use crate::solver::crossover::{Crossover, Masks, Recombiner};
use crate::solver::diagnostics::Tally;
use crate::solver::space::differences;
use crate::solver::{Mate, Meter, Task, start};

/// With more constraints than this, even the first population looks at the clock as it grows.
const SLOW_TO_EVALUATE: u64 = 1_000_000;

/// A child or a mutant, which may take its parent's place.
#[derive(Clone, Copy)]
pub struct Offspring {
    member: Member,
    place: u32,
    parent_conflicts: u32,
}

impl Offspring {
    #[inline(always)]
    fn new(member: Member, place: usize, parent: Member) -> Self {
        Self { member, place: place as u32, parent_conflicts: parent.conflicts }
    }

    /// Whether it has more conflicts than its parent.
    #[inline(always)]
    pub fn is_worse(self) -> bool {
        self.member.conflicts > self.parent_conflicts
    }
}

/// Draws places in the population without replacement.
pub struct Lottery {
    /// Every place, with those that were last drawn first.
    order: Vec<usize>,
}

impl Lottery {
    #[inline(always)]
    pub fn new(places: usize) -> Self {
        Self { order: (0..places).collect() }
    }

    /// A place at random, other than the last `drawn` that were drawn.
    #[inline(always)]
    pub fn draw_another(&mut self, drawn: usize, random: &mut Random) -> usize {
        let left = self.order.len() - drawn;
        self.order.swap(drawn, drawn + random.below(left));
        self.order[drawn]
    }
}

pub struct Population<'a, P> {
    task: &'a Task<'a>,
    encoding: Encoding,
    mate: Mate,
    pool: P,
    slots: Slots,
    members: Vec<Member>,
    best: Slot,

    recombiner: Recombiner<'a>,
    mutator: Option<&'a dyn Mutator>,

    couples: Vec<Couple>,
    /// The place of each couple's first member.
    places: Vec<usize>,
    /// The children that are more than a choice among their parents' genes.
    written: Vec<written::Written>,

    tally: Option<Box<Tally<'a>>>,
}

impl<'a, P: Pool> Population<'a, P> {
    #[inline(always)]
    pub fn at_random(
        ga: &'a Ga,
        task: &'a Task<'a>,
        pool: P,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Self {
        let mut population = Self::empty(ga, task, pool);
        for _ in 0..ga.population {
            let genes = match ga.encoding {
                Encoding::Free => start::at_random(task.instance, task.k, random),
                Encoding::CoCell => start::spaced_at_random(task.instance, task.k, random),
            };
            let slot = population.slots.take();
            let member = Member::new(slot, population.pool.store(slot, &genes));
            meter.count_plans(1);
            population.members.push(member);
            population.keep_if_best(member, meter);
            if task.instance.constraints() > SLOW_TO_EVALUATE && meter.is_interrupted() {
                break;
            }
        }
        population
    }

    fn empty(ga: &'a Ga, task: &'a Task<'a>, pool: P) -> Self {
        let nobody = [Member::default(); 2];
        let couple = Couple { parents: nobody, masks: Masks::new(pool.words()), children: nobody };
        Self {
            task,
            mate: ga.mate,
            written: vec![],
            tally: task.diagnostics.map(|diagnostics| Box::new(Tally::new(diagnostics))),
            encoding: ga.encoding,
            slots: Slots::new(ga.slots()),
            members: Vec::with_capacity(ga.population),
            best: 0,
            recombiner: Recombiner::new(task.instance, task, ga.crossover_unit, pool.words()),
            mutator: ga.mutator.as_deref(),
            couples: vec![couple; ga.pairs()],
            places: vec![0; ga.pairs()],
            pool,
        }
    }

    /// The best individual that there has ever been.
    pub fn best(&self) -> Vec<Frequency> {
        self.genes(self.best)
    }

    #[inline(always)]
    pub fn show_to_watcher(&self, meter: &Meter<'_>) {
        if let Some(watcher) = self.task.watcher {
            self.show(watcher, meter.counters());
        }
    }

    /// Replaces the members by as many picks, in random order.
    #[inline(always)]
    pub fn select(&mut self, sampler: &mut Sampler<'_>, meter: &Meter<'_>, random: &mut Random) {
        sampler.select(&mut self.members, random);
        if self.tally.is_some() {
            self.count_generation(meter.counters().evaluations);
        }
    }

    /// Crosses the first members with their neighbours, which selection has made random pairs.
    ///
    /// It returns the number of couples that have children.
    #[inline(always)]
    pub fn cross(
        &mut self,
        crossover: &dyn Crossover,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> usize {
        let before = meter.counters().evaluations;
        meter.count_plans(2 * self.couples.len());
        let mated = match self.mate {
            Mate::Member => self.choose_masks(crossover, meter, random),
            Mate::Random => self.cross_with_random_plans(crossover, meter, random),
        };
        self.reserve_slots(2 * mated);
        self.pool.cross(&mut self.couples[..mated], &self.members, &mut self.slots);
        if self.tally.is_some() {
            self.count_children(mated, meter.counters().evaluations - before);
        }
        mated
    }

    #[inline(always)]
    pub fn children(&self, couple: usize) -> [Offspring; 2] {
        let Couple { parents, children, .. } = self.couples[couple];
        let place = self.places[couple];
        [
            Offspring::new(children[0], place, parents[0]),
            Offspring::new(children[1], place + 1, parents[1]),
        ]
    }

    /// Fills in a couple for each pair of different parents, and returns their number.
    #[inline(always)]
    fn choose_masks(
        &mut self,
        crossover: &dyn Crossover,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> usize {
        let pool = &mut self.pool;
        let reads_conflicts = crossover.reads_conflicts();
        let pairs = &self.members.as_chunks::<2>().0[..self.couples.len()];
        let mut mated = 0;
        for (pair, &parents) in pairs.iter().enumerate() {
            let [a, b] = parents.map(Member::slot);
            // Twins have only themselves for children.
            if parents[0].conflicts == parents[1].conflicts && (a == b || pool.same(a, b)) {
                continue;
            }
            let couple = &mut self.couples[mated];
            let mut conflicted = None;
            if reads_conflicts {
                for parent in [a, b] {
                    pool.settle(parent);
                }
                conflicted = Some([pool.conflicted(a), pool.conflicted(b)]);
            }
            let frequency = |parent: usize, gene| pool.frequency([a, b][parent], gene) + 1;
            let masks = &mut couple.masks;
            self.recombiner.cross(
                crossover,
                &frequency,
                conflicted,
                (pool.words(), 2),
                masks,
                random,
            );
            if !masks.is_plain() {
                let couple = (2 * pair, parents);
                self.written.extend(written::children(masks, couple, self.task, &frequency, meter));
                continue;
            }
            if self.encoding == Encoding::CoCell {
                self.recombiner.keep_cells_valid(masks, frequency);
            }
            couple.parents = parents;
            self.places[mated] = 2 * pair;
            mated += 1;
        }
        mated
    }

    /// The mutant of the member at this place, unless the mutation changes nothing.
    #[inline(always)]
    pub fn mutate(
        &mut self,
        place: usize,
        mutation: &mut BuiltInMutation<'_>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Option<Offspring> {
        let parent = self.members[place];
        let before = meter.counters().evaluations;
        let mutant = if let Some(mutator) = self.mutator {
            self.apply_mutator(mutator, parent, meter, random)
        } else if let Some((gene, frequency)) =
            mutation.choose(&mut self.pool, parent.slot(), meter, random)
        {
            self.reserve_slots(1);
            let slot = self.slots.take();
            Some(Member::new(slot, self.pool.mutate(parent, slot, gene, frequency)))
        } else {
            None
        };
        if let Some(tally) = &mut self.tally {
            let evaluations = meter.counters().evaluations - before;
            counting::count_mutant(tally, mutant.unwrap_or(parent), parent, evaluations);
        }
        Some(Offspring::new(mutant?, place, parent))
    }

    #[inline(always)]
    fn apply_mutator(
        &mut self,
        mutator: &dyn Mutator,
        parent: Member,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Option<Member> {
        self.pool.settle(parent.slot());
        let genes = self.genes(parent.slot());
        let conflicted = self.pool.conflicted(parent.slot());
        let mut mutant = Mutant::new(self.task.instance, self.task, genes.clone(), conflicted);
        mutator.mutate(&mut mutant, random);
        let (mutated, work) = mutant.finish();
        meter.count(work.evaluations, work.checks);
        let changes: Vec<usize> = bits::members(&differences(&genes, &mutated)).collect();
        if changes.is_empty() || changes.iter().any(|&gene| self.is_barred(&mutated, gene)) {
            return None;
        }

        // The pool changes one gene per copy, so the copies go to and fro between two slots.
        self.reserve_slots(2);
        let slots = [self.slots.take(), self.slots.take()];
        let mut member = parent;
        for (&slot, gene) in slots.iter().cycle().zip(changes) {
            member = Member::new(slot, self.pool.mutate(member, slot, gene, mutated[gene].into()));
        }
        Some(member)
    }

    #[inline(always)]
    pub fn replace_parent(&mut self, offspring: Offspring, meter: &mut Meter<'_>) {
        self.members[offspring.place as usize] = offspring.member;
        self.keep_if_best(offspring.member, meter);
    }

    #[inline(always)]
    fn keep_if_best(&mut self, member: Member, meter: &mut Meter<'_>) {
        if meter.improves(member.conflicts as usize) {
            self.best = member.slot();
        }
    }

    #[inline(always)]
    fn genes(&self, of: Slot) -> Vec<Frequency> {
        let genes = 0..self.task.instance.genes();
        genes.map(|gene| self.pool.frequency(of, gene) as Frequency).collect()
    }

    #[inline(always)]
    fn reserve_slots(&mut self, wanted: usize) {
        let in_use = self.members.iter().map(|member| member.slot()).chain([self.best]);
        self.slots.reserve(wanted, in_use);
    }
}
