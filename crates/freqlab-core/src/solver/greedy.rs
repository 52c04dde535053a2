//! The greedy method.

use std::collections::BinaryHeap;

use super::{Barred, Meter, Outcome, Solver, Task, start};
use crate::error::refuse;
use crate::evaluation::violated;
use crate::instance::{Frequency, too_close};
use crate::{Error, Instance, Plan, Random, bits, limits};

/// Brélaz's DSATUR, generalised to separations and demands.
///
/// The cell with the most blocked frequencies takes its lowest free one, until every demand is met.
/// Ties go to the cell with the widest separations around it, and then at random.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Greedy;

impl Greedy {
    /// A plan without conflicts, in as many frequencies as it takes.
    pub fn plan(instance: &Instance, random: &mut Random) -> Result<Plan, Error> {
        Self::plan_around(instance, None, random)
    }

    pub(super) fn plan_around(
        instance: &Instance,
        barred: Option<&Barred>,
        random: &mut Random,
    ) -> Result<Plan, Error> {
        let mut order: Vec<u32> = (0..instance.cells() as u32).collect();
        random.shuffle(&mut order);
        let width = |cell: u32| {
            instance.around(cell as usize).map(|(c, s)| s * instance.demand(c)).sum::<usize>()
        };
        order.sort_by_cached_key(|&cell| width(cell));
        let mut rank = vec![0; order.len()];
        (0..).zip(&order).for_each(|(i, &cell)| rank[cell as usize] = i);

        let mut genes = vec![0; instance.genes()];
        let mut waiting: Vec<_> =
            (0..instance.cells()).map(|cell| instance.genes_of(cell)).collect();
        let mut blocked = vec![Blocked::default(); instance.cells()];
        for (cell, blocked) in blocked.iter_mut().enumerate() {
            for frequency in barred.iter().flat_map(|barred| barred.frequencies(cell)) {
                blocked.block(frequency, 1);
            }
        }
        // A cell is queued again whenever its saturation rises, which makes the older entry stale.
        let mut queue: BinaryHeap<(u32, u32)> =
            blocked.iter().zip(&rank).map(|(blocked, &rank)| (blocked.count, rank)).collect();
        while let Some((saturation, its_rank)) = queue.pop() {
            let cell = order[its_rank as usize] as usize;
            if saturation != blocked[cell].count {
                continue;
            }
            let Some(gene) = waiting[cell].next() else { continue };
            let frequency = blocked[cell].lowest_free();
            if frequency >= limits::FREQUENCIES {
                refuse!(
                    "a greedy plan needs over the limit of {} frequencies: lower the demands or separations",
                    limits::FREQUENCIES
                );
            }
            genes[gene] = frequency as Frequency;
            for (other, separation) in
                instance.around(cell).filter(|&(c, _)| !waiting[c].is_empty())
            {
                if blocked[other].block(frequency, separation) {
                    queue.push((blocked[other].count, rank[other]));
                }
            }
            if queue.len() > 8 * instance.cells() {
                queue.retain(|&(saturation, rank)| {
                    saturation == blocked[order[rank as usize] as usize].count
                });
            }
        }
        Ok(Plan { genes })
    }
}

#[derive(Clone, Default)]
struct Blocked {
    frequencies: Vec<u64>,
    count: u32,
}

impl Blocked {
    fn lowest_free(&self) -> usize {
        let full = self.frequencies.iter().take_while(|&&word| word == u64::MAX).count();
        full * 64 + self.frequencies.get(full).map_or(0, |word| word.trailing_ones() as usize)
    }

    /// Blocks what is too close to a frequency, and returns whether any of it was free.
    fn block(&mut self, frequency: usize, separation: usize) -> bool {
        let range = too_close(frequency, separation, usize::MAX);
        let words = range.start / 64..range.end.div_ceil(64);
        self.frequencies.resize(self.frequencies.len().max(words.end), 0);
        let before = bits::count(&self.frequencies[words.clone()]);
        bits::put_range(&mut self.frequencies, range, true);
        let added = bits::count(&self.frequencies[words]) - before;
        self.count += added as u32;
        added > 0
    }
}

impl Solver for Greedy {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        let instance = task.instance;
        let mut meter = Meter::new(task);
        let plan = Self::plan_around(instance, task.barred, random)?;
        for (gene, tried) in plan.iter().enumerate() {
            meter.count_frequencies(gene, tried);
        }
        meter.count_iteration();
        let genes = start::squeezed(instance, task.k, &plan.genes, random);
        let conflicts = if genes == plan.genes { 0 } else { violated(instance, &genes).count() };
        meter.offer_genes(conflicts, &genes);
        Ok(meter.finish())
    }
}
