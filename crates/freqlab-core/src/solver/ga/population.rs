//! The individuals of a generation. Selected copies share a slot of the pool until they change.

use super::crossover::{Crossover, Mating};
use super::{Encoding, Ga};
use crate::evaluation::pool::{Couple, Member, Pool, Slot, Slots, Taken};
use crate::instance::Frequency;
use crate::solver::meter::Meter;
use crate::{Instance, Random};

pub struct Population<'a, P> {
    pub pool: P,
    pub members: Vec<Member>,
    instance: &'a Instance,
    accept_worse: f64,
    encoding: Encoding,
    best: Slot,
    slots: Slots,
    couples: Vec<Couple>,
    /// Each couple's first member.
    places: Vec<usize>,
}

impl<'a, P: Pool> Population<'a, P> {
    pub fn new(ga: &Ga, instance: &'a Instance, pool: P) -> Self {
        let nobody = [Member::default(); 2];
        let couple = Couple { parents: nobody, taken: Taken::new(pool.words()), children: nobody };
        Self {
            pool,
            members: Vec::with_capacity(ga.population),
            instance,
            accept_worse: ga.accept_worse,
            encoding: ga.encoding,
            best: 0,
            slots: Slots::new(ga.slots()),
            couples: vec![couple; ga.pairs()],
            places: vec![0; ga.pairs()],
        }
    }

    /// The best individual that there has ever been.
    pub fn best(&self) -> Vec<Frequency> {
        (0..self.instance.genes())
            .map(|gene| self.pool.frequency(self.best, gene) as Frequency)
            .collect()
    }

    #[inline(always)]
    pub fn add(&mut self, genes: &[Frequency], meter: &mut Meter<'_>) {
        let slot = self.slots.take();
        let cost = self.pool.store(slot, genes);
        self.members.push(Member::new(slot, cost));
        if meter.improves(cost as usize) {
            self.best = slot;
        }
    }

    #[inline(always)]
    pub fn mutate(
        &mut self,
        i: usize,
        gene: usize,
        frequency: usize,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) {
        self.reserve_slots(1);
        let slot = self.slots.take();
        let cost = self.pool.mutate(self.members[i], slot, gene, frequency);
        self.replace(i, Member::new(slot, cost), meter, random);
    }

    /// Crosses the first members in pairs, and replaces them by their children.
    #[inline(always)]
    pub fn cross(
        &mut self,
        crossover: &dyn Crossover,
        mating: &mut Mating<'_>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) {
        let (pool, reads_conflicts, mut mated) = (&mut self.pool, crossover.reads_conflicts(), 0);
        for (pair, &parents) in
            self.members.as_chunks::<2>().0[..self.couples.len()].iter().enumerate()
        {
            let [a, b] = parents.map(Member::slot);
            // Twins have only themselves for children.
            if parents[0].cost == parents[1].cost && (a == b || pool.same(a, b)) {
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
            mating.cross(crossover, conflicted, pool.words(), &mut couple.taken, random);
            if self.encoding == Encoding::CoCell {
                mating.keep_cells_valid(&mut couple.taken, |parent, gene| {
                    pool.frequency([a, b][parent], gene)
                });
            }
            (couple.parents, self.places[mated]) = (parents, 2 * pair);
            mated += 1;
        }

        self.reserve_slots(2 * mated);
        self.pool.cross(&mut self.couples[..mated], &self.members, &mut self.slots);
        for couple in 0..mated {
            let (place, [first, second]) = (self.places[couple], self.couples[couple].children);
            self.replace(place, first, meter, random);
            self.replace(place + 1, second, meter, random);
        }
    }

    #[inline(always)]
    fn replace(&mut self, i: usize, child: Member, meter: &mut Meter<'_>, random: &mut Random) {
        let may_refuse = self.accept_worse < 1.0 && child.cost > self.members[i].cost;
        if may_refuse && !random.chance(self.accept_worse) {
            return;
        }
        self.members[i] = child;
        if meter.improves(child.cost as usize) {
            self.best = child.slot();
        }
    }

    #[inline(always)]
    fn reserve_slots(&mut self, wanted: usize) {
        let in_use = self.members.iter().map(|member| member.slot()).chain([self.best]);
        self.slots.reserve(wanted, in_use);
    }
}
