//! A plan with a weight on every pair of cells, and the weighted price of each move.

mod conflicted;
mod links;
mod row;

use conflicted::Conflicted;
use fearless_simd::prelude::*;
use fearless_simd::u16x32;
use links::{Link, Links};

use crate::instance::Frequency;
use crate::solver::Barred;
use crate::vector::LANES;
use crate::{Instance, Random, bits};

/// The weight that every pair starts with. A raise adds 1.
const BASE: i16 = 2;
/// Keeps a pair that is always in conflict from overflowing a price.
const HEAVIEST: i16 = 500;

pub struct WeightedPlan<'a> {
    instance: &'a Instance,
    k: usize,
    barred: Option<&'a Barred>,
    /// With a vector of padding.
    genes: Vec<Frequency>,
    /// A gene counts for nothing until it is placed.
    placed: Vec<bool>,
    links: Links,
    /// A row of prices for each cell. It includes the cell's own genes.
    table: Vec<u16>,
    conflicted: Conflicted,
    /// The row of the gene that was last priced.
    prices: Vec<u16>,
    /// The result of the last `find_opponents`.
    opponents: Vec<usize>,
}

impl<'a> WeightedPlan<'a> {
    /// A plan with no gene placed. The caller checks that cells × `k` is within the limit.
    pub fn new(instance: &'a Instance, k: usize, barred: Option<&'a Barred>) -> Self {
        Self {
            instance,
            k,
            barred,
            genes: vec![0; instance.genes() + LANES],
            placed: vec![false; instance.genes()],
            links: Links::new(instance, BASE),
            table: vec![0; instance.cells() * row::length(k)],
            conflicted: Conflicted::new(instance.genes()),
            prices: vec![0; row::length(k)],
            opponents: vec![],
        }
    }

    /// Places a gene that is not in the table.
    #[inline(always)]
    pub fn place<S: Simd>(&mut self, simd: S, gene: usize, frequency: usize) {
        self.genes[gene] = frequency as Frequency;
        self.placed[gene] = true;
        self.find_opponents(simd, gene);
        self.opponents.iter().for_each(|&opponent| self.conflicted.add(gene, opponent));
        self.tally(simd, gene, 1);
    }

    /// Places a new gene where it costs least, with ties at random.
    #[inline(always)]
    pub fn place_cheaply<S: Simd>(&mut self, simd: S, gene: usize, random: &mut Random) {
        let cell = self.instance.cell_of(gene);
        self.copy_row(cell);
        self.bar_prices(cell);
        let frequency = row::cheapest(simd, &self.prices, self.k, random).unwrap_or(0);
        self.place(simd, gene, frequency);
    }

    #[inline(always)]
    pub fn genes(&self) -> &[Frequency] {
        &self.genes[..self.instance.genes()]
    }

    #[inline(always)]
    pub fn bars(&self, gene: usize, frequency: usize) -> bool {
        self.barred.is_some_and(|barred| barred.bars(self.instance.cell_of(gene), frequency))
    }

    /// The number of conflicts, without weights.
    #[inline(always)]
    pub fn conflicts(&self) -> usize {
        self.conflicted.pairs()
    }

    /// Lists up to this many different genes in conflict.
    #[inline(always)]
    pub fn sample(&self, most: usize, sample: &mut Vec<usize>, random: &mut Random) {
        let members = self.conflicted.members();
        let mut place = random.below(members.len());
        sample.clear();
        for _ in 0..most.min(members.len()) {
            sample.push(members[place] as usize);
            place = if place + 1 < members.len() { place + 1 } else { 0 };
        }
    }

    /// How much a gene's best move to another frequency would lower the weighted cost.
    #[inline(always)]
    pub fn gain<S: Simd>(&mut self, simd: S, gene: usize) -> i32 {
        let now = self.price(simd, gene);
        i32::from(now) - i32::from(row::lowest(simd, &self.prices, self.k))
    }

    /// Where a gene's best move goes, with ties at random. It stays only if it has no move.
    #[inline(always)]
    pub fn best_move<S: Simd>(&mut self, simd: S, gene: usize, random: &mut Random) -> usize {
        self.price(simd, gene);
        row::cheapest(simd, &self.prices, self.k, random).unwrap_or(self.genes[gene].into())
    }

    #[inline(always)]
    pub fn move_gene<S: Simd>(&mut self, simd: S, gene: usize, frequency: usize) {
        self.recall_opponents(simd, gene);
        self.opponents.iter().for_each(|&opponent| self.conflicted.remove(gene, opponent));
        self.tally(simd, gene, -1);
        self.place(simd, gene, frequency);
    }

    /// Adds 1 to the weight of each conflict that a gene has with a later one.
    #[inline(always)]
    pub fn raise<S: Simd>(&mut self, simd: S, gene: usize) {
        self.recall_opponents(simd, gene);
        while let Some(opponent) = self.opponents.pop() {
            if gene < opponent {
                let a = self.instance.cell_of(gene);
                let b = self.instance.cell_of(opponent);
                self.raise_link(simd, a, b);
                if a != b {
                    self.raise_link(simd, b, a);
                }
            }
        }
    }

    /// Takes every weight halfway back to the base.
    #[inline(always)]
    pub fn decay<S: Simd>(&mut self, simd: S) {
        self.links.weights().for_each(|weight| *weight = (*weight + BASE) / 2);
        self.table.fill(0);
        for gene in 0..self.instance.genes() {
            if self.placed[gene] {
                self.tally(simd, gene, 1);
            }
        }
    }

    #[inline(always)]
    fn raise_link<S: Simd>(&mut self, simd: S, from: usize, to: usize) {
        let link = self.links.between(from, to);
        let length = self.prices.len();
        if link.weight < HEAVIEST {
            link.weight += 1;
            let prices = &mut self.table[from * length..][..length];
            for gene in self.instance.genes_of(to).filter(|&gene| self.placed[gene]) {
                row::add_gene(simd, prices, self.genes[gene].into(), link.separation.into(), 1);
            }
        }
    }

    /// Fills `prices` for a gene's moves, and returns the price of staying.
    #[inline(always)]
    fn price<S: Simd>(&mut self, simd: S, gene: usize) -> u16 {
        let cell = self.instance.cell_of(gene);
        let at = usize::from(self.genes[gene]);
        let own = self.links.own(cell);
        self.copy_row(cell);
        row::add_gene(simd, &mut self.prices, at, own.separation.into(), -own.weight);
        self.bar_prices(cell);
        std::mem::replace(&mut self.prices[at], row::BARRED)
    }

    /// Marks in `prices` all that the cell may not take.
    #[inline(always)]
    fn bar_prices(&mut self, cell: usize) {
        self.prices[self.k..][..LANES].fill(row::BARRED);
        if let Some(barred) = self.barred {
            self.prices.iter_mut().zip(barred.mask(cell)).for_each(|(price, mask)| *price |= mask);
        }
    }

    #[inline(always)]
    fn copy_row(&mut self, cell: usize) {
        let length = self.prices.len();
        self.prices.copy_from_slice(&self.table[cell * length..][..length]);
    }

    /// Adds a gene to the table with a sign of 1, or takes it out with −1.
    #[inline(always)]
    fn tally<S: Simd>(&mut self, simd: S, gene: usize, sign: i16) {
        let frequency = usize::from(self.genes[gene]);
        let length = self.prices.len();
        for &Link { cell, separation, weight } in self.links.of(self.instance.cell_of(gene)) {
            let prices = &mut self.table[cell as usize * length..][..length];
            row::add_gene(simd, prices, frequency, separation.into(), sign * weight);
        }
    }

    /// Like `find_opponents`, but quicker, for a gene whose conflicts are recorded.
    #[inline(always)]
    fn recall_opponents<S: Simd>(&mut self, simd: S, gene: usize) {
        if let Some(opponent) = self.conflicted.sole_opponent(gene) {
            self.opponents.clear();
            self.opponents.push(opponent);
        } else {
            self.find_opponents(simd, gene);
        }
    }

    /// Lists the genes that a gene conflicts with.
    #[inline(always)]
    fn find_opponents<S: Simd>(&mut self, simd: S, gene: usize) {
        self.opponents.clear();
        let own = u16x32::splat(simd, self.genes[gene]);
        for (cell, separation) in self.instance.around(self.instance.cell_of(gene)) {
            let mut neighbours = self.instance.genes_of(cell);
            while !neighbours.is_empty() {
                let theirs = row::load(simd, &self.genes, neighbours.start);
                let too_close = (own.max(theirs) - own.min(theirs)).simd_lt(separation as u16);
                let in_cell = (1 << neighbours.len().min(LANES)) - 1;
                for lane in bits::ones(too_close.to_bitmask() & in_cell) {
                    let neighbour = neighbours.start + lane;
                    if neighbour != gene && self.placed[neighbour] {
                        self.opponents.push(neighbour);
                    }
                }
                neighbours.start += LANES;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeSet, HashMap};

    use fearless_simd::dispatch;

    use super::*;
    use crate::evaluation::violated;
    use crate::testing::network;
    use crate::vector::levels;

    /// Checks each gain and each move against a recount, and returns the final plan.
    fn walk<S: Simd>(simd: S, instance: &Instance, k: usize) -> Vec<Frequency> {
        let mut plan = WeightedPlan::new(instance, k, None);
        let mut random = Random::new(1);
        let mut raises = HashMap::<[usize; 2], i32>::new();
        for gene in 0..instance.genes() {
            match gene % 3 {
                0 => plan.place_cheaply(simd, gene, &mut random),
                _ => plan.place(simd, gene, 0),
            }
            plan.decay(simd);
        }
        let cells = |a: usize, b: usize| [a.min(b), a.max(b)].map(|gene| instance.cell_of(gene));
        for step in 1..200 {
            let genes = plan.genes().to_vec();
            let conflicts: Vec<_> = violated(instance, &genes).collect();
            assert_eq!(plan.conflicts(), conflicts.len());
            if conflicts.is_empty() {
                break;
            }
            let price = |gene: usize, f: usize| -> i32 {
                let each = instance.gene_neighbours(gene).map(|(neighbour, separation)| {
                    let depth =
                        separation.saturating_sub(f.abs_diff(genes[neighbour].into())) as i32;
                    let raised = raises.get(&cells(gene, neighbour)).unwrap_or(&0);
                    depth.min(row::DEEPEST.into()) * (i32::from(BASE) + raised)
                });
                each.sum()
            };
            let gain = |gene: usize, f| price(gene, genes[gene].into()) - price(gene, f);
            let best = |gene: usize| {
                (0..k).filter(|&f| f != usize::from(genes[gene])).map(|f| gain(gene, f)).max()
            };

            let mut sample = vec![];
            plan.sample(usize::MAX, &mut sample, &mut random);
            assert_eq!(BTreeSet::from_iter(&sample), conflicts.iter().flatten().collect());
            let a = sample[0];
            assert_eq!(Some(plan.gain(simd, a)), best(a));
            if random.chance(0.5) {
                let frequency = plan.best_move(simd, a, &mut random);
                plan.move_gene(simd, a, frequency);
                assert_eq!(Some(gain(a, plan.genes()[a].into())), best(a));
            } else {
                plan.raise(simd, a);
                for &[a, b] in conflicts.iter().filter(|conflict| conflict[0] == a) {
                    let raises = raises.entry(cells(a, b)).or_default();
                    *raises = (*raises + 1).min((HEAVIEST - BASE).into());
                }
            }
            if step % 50 == 0 {
                plan.decay(simd);
                raises.values_mut().for_each(|raises| *raises /= 2);
            }
        }
        plan.genes().to_vec()
    }

    #[test]
    fn prices_and_conflicts_match_a_recount_at_every_vector_width() {
        // Cells, demand, separation and K. Demands and separations reach beyond one vector.
        let shapes = [(12, 1, 1, 2), (12, 3, 9, 32), (10, 2, 50, 65), (3, 50, 2, 33)];
        for (seed, (cells, demand, separation, k)) in (0..).zip(shapes) {
            let instance = network(seed, cells, demand, separation, 0.7);
            let plans: Vec<_> = (levels().into_iter())
                .map(|(_, level)| dispatch!(level, simd => walk(simd, &instance, k)))
                .collect();
            assert!(plans.iter().all(|plan| *plan == plans[0]));
        }
    }
}
