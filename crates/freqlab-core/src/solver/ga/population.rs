//! The individuals of a generation. Selected copies share a slot of the pool until they change.

use super::mutation::BuiltInMutation;
use super::mutator::{Mutant, Mutator};
use super::pool::{Couple, Member, Pool, Slot, Slots};
use super::selection::Sampler;
use super::{Encoding, Ga};
use crate::Random;
use crate::instance::Frequency;
use crate::solver::crossover::{Crossover, Masks, Recombiner};
use crate::solver::generation::{Watcher, diversity};
use crate::solver::{Counters, Fitness, Meter, Task, start};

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
    task: Task<'a>,
    encoding: Encoding,
    pool: P,
    slots: Slots,
    members: Vec<Member>,
    best: Slot,

    recombiner: Recombiner<'a>,
    mutator: Option<&'a dyn Mutator>,

    couples: Vec<Couple>,
    /// The place of each couple's first member.
    places: Vec<usize>,
}

impl<'a, P: Pool> Population<'a, P> {
    #[inline(always)]
    pub fn at_random(
        ga: &'a Ga,
        task: &Task<'a>,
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
        }
        population
    }

    fn empty(ga: &'a Ga, task: &Task<'a>, pool: P) -> Self {
        let nobody = [Member::default(); 2];
        let couple = Couple { parents: nobody, masks: Masks::new(pool.words()), children: nobody };
        Self {
            task: *task,
            encoding: ga.encoding,
            slots: Slots::new(ga.slots()),
            members: Vec::with_capacity(ga.population),
            best: 0,
            recombiner: Recombiner::new(task.instance, ga.crossover_unit, pool.words()),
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

    #[cold]
    #[inline(never)]
    fn show(&self, watcher: Watcher<'_>, work: Counters) {
        let members = self.members.iter();
        let plans: Vec<_> = members.clone().map(|member| self.genes(member.slot())).collect();
        let fitness: Vec<_> =
            members.map(|member| Fitness::of_conflicts(member.conflicts as usize)).collect();
        watcher.show(work.iterations, work.evaluations, &fitness, diversity(&plans));
    }

    /// Replaces the members by as many picks, in random order.
    #[inline(always)]
    pub fn select(&mut self, sampler: &mut Sampler<'_>, random: &mut Random) {
        sampler.select(&mut self.members, random);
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
        meter.count_plans(2 * self.couples.len());
        let mated = self.choose_masks(crossover, random);
        self.reserve_slots(2 * mated);
        self.pool.cross(&mut self.couples[..mated], &self.members, &mut self.slots);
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
    fn choose_masks(&mut self, crossover: &dyn Crossover, random: &mut Random) -> usize {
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
            self.recombiner.cross(crossover, &frequency, conflicted, pool.words(), masks, random);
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
        let mutant = if let Some(mutator) = self.mutator {
            self.apply_mutator(mutator, parent, meter, random)?
        } else {
            let (gene, frequency) =
                mutation.choose(&mut self.pool, parent.slot(), meter, random)?;
            self.reserve_slots(1);
            let slot = self.slots.take();
            Member::new(slot, self.pool.mutate(parent, slot, gene, frequency))
        };
        Some(Offspring::new(mutant, place, parent))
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
        let mut mutant = Mutant::new((self.task.instance, self.task.k), genes, conflicted, None);
        mutator.mutate(&mut mutant, random);
        let changes = mutant.finish(self.encoding, meter)?;

        // The pool changes one gene per copy, so the copies go to and fro between two slots.
        self.reserve_slots(2);
        let slots = [self.slots.take(), self.slots.take()];
        let mut member = parent;
        for (&slot, (gene, frequency)) in slots.iter().cycle().zip(changes) {
            member = Member::new(slot, self.pool.mutate(member, slot, gene, frequency));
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
