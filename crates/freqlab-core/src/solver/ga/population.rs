//! The individuals of a generation. Selected copies share a slot of the pool until they change.

use super::crossover::{Crossover, Mating};
use super::{Encoding, Ga};
use crate::evaluation::pool::{Pool, Slot};
use crate::instance::Frequency;
use crate::solver::meter::Meter;
use crate::{Instance, Random};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Member {
    pub slot: u32,
    pub cost: u32,
}

pub struct Population<'a, P> {
    pub pool: P,
    pub members: Vec<Member>,
    instance: &'a Instance,
    accept_worse: f64,
    encoding: Encoding,
    best: Slot,
    /// The first `free_count` of these slots are unused.
    free: Vec<Slot>,
    free_count: usize,
    used: Vec<bool>,
}

impl<'a, P: Pool> Population<'a, P> {
    pub fn new(ga: &Ga, instance: &'a Instance, pool: P) -> Self {
        Self {
            pool,
            members: Vec::with_capacity(ga.population),
            instance,
            accept_worse: ga.accept_worse,
            encoding: ga.encoding,
            best: 0,
            free: (0..ga.slots()).collect(),
            free_count: ga.slots(),
            used: vec![false; ga.slots()],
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
        let slot = self.take_slot();
        let cost = self.pool.store(slot, genes);
        self.members.push(Member { slot: slot as u32, cost });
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
        self.reserve_slots();
        let (parent, slot) = (self.members[i], self.take_slot());
        let cost = self.pool.mutate(parent.slot as Slot, parent.cost, slot, gene, frequency);
        self.replace(i, Member { slot: slot as u32, cost }, meter, random);
    }

    /// Replaces members `i` and `i + 1` by their children.
    #[inline(always)]
    pub fn cross(
        &mut self,
        i: usize,
        crossover: &dyn Crossover,
        mating: &mut Mating<'_>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) {
        let parents = [self.members[i], self.members[i + 1]];
        let [a, b] = parents.map(|parent| parent.slot as Slot);
        if a == b {
            return;
        }
        self.pool.differences(a, b, &mut mating.differences);
        if mating.differences.iter().all(|&word| word == 0) {
            // Sharing the slot saves this comparison next time.
            self.members[i + 1] = parents[0];
            return;
        }
        mating.cross(crossover, [self.pool.conflicted(a), self.pool.conflicted(b)], random);
        if self.encoding == Encoding::CoCell {
            mating.keep_cells_valid(|parent, gene| self.pool.frequency([a, b][parent], gene));
        }

        self.reserve_slots();
        for child in 0..2 {
            let (nearer, changed, genes) = mating.shortest_route(child);
            let mut member = parents[nearer];
            if changed > 0 {
                let (slot, donor) = (self.take_slot(), parents[1 - nearer].slot as Slot);
                let cost = self.pool.cross(member.slot as Slot, slot, donor, genes);
                member = Member { slot: slot as u32, cost };
            }
            self.replace(i + child, member, meter, random);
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
            self.best = child.slot as Slot;
        }
    }

    #[inline(always)]
    fn take_slot(&mut self) -> Slot {
        self.free_count -= 1;
        self.free[self.free_count]
    }

    /// Makes sure of two free slots, by reclaiming all that no member uses.
    #[inline(always)]
    fn reserve_slots(&mut self) {
        if self.free_count < 2 {
            self.reclaim();
        }
    }

    fn reclaim(&mut self) {
        self.used.fill(false);
        self.used[self.best] = true;
        self.members.iter().for_each(|member| self.used[member.slot as Slot] = true);
        let mut count = 0;
        for (slot, &used) in self.used.iter().enumerate() {
            self.free[count] = slot;
            count += usize::from(!used);
        }
        self.free_count = count;
    }
}
