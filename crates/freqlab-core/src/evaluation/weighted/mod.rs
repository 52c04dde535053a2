//! A plan with a weight on every constraint, and the weighted price of each move.
//!
//! Few weights are above the base at any time. So one table by cell holds the prices at the base
//! weight, and a gene's raised constraints are added only when that gene is priced.

mod conflicted;
mod row;

use conflicted::Conflicted;
use fearless_simd::prelude::*;
use fearless_simd::u16x32;

use super::vector::LANES;
use crate::instance::Frequency;
use crate::{Instance, Random, bits};

/// The weight that every constraint starts with. A raise adds 1.
const BASE: i16 = 4;
/// Keeps a constraint that can never be met from overflowing a price.
const MOST_RAISES: i16 = 1000;

#[derive(Clone, Copy)]
struct Raised {
    rival: u32,
    separation: u16,
    by: i16,
}

/// A gene's cheapest move to another frequency.
#[derive(Clone, Copy)]
pub struct Offer {
    pub gene: usize,
    /// How much the weighted cost would fall.
    pub gain: i32,
    price: u16,
    /// Which row of `priced` holds the gene's prices.
    end: usize,
}

pub struct WeightedPlan<'a> {
    instance: &'a Instance,
    k: usize,
    /// With a vector of padding.
    genes: Vec<Frequency>,
    /// A row for each cell, at the base weight. It includes the cell's own genes.
    table: Vec<u16>,
    raised: Vec<Vec<Raised>>,
    conflicted: Conflicted,
    priced: [Vec<u16>; 2],
    /// The result of the last `find_opponents`.
    opponents: Vec<usize>,
}

impl<'a> WeightedPlan<'a> {
    /// The caller checks that a table of cells × `k` is within the limit.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, instance: &'a Instance, k: usize, genes: &[Frequency]) -> Self {
        let mut plan = Self {
            instance,
            k,
            genes: [genes, &[0; LANES]].concat(),
            table: vec![0; instance.cells() * row::length(k)],
            raised: vec![vec![]; genes.len()],
            conflicted: Conflicted::new(genes.len()),
            priced: [(); 2].map(|()| vec![0; row::length(k)]),
            opponents: vec![],
        };
        for gene in 0..genes.len() {
            plan.press(simd, gene, BASE);
            plan.find_opponents(simd, gene);
            for &opponent in plan.opponents.iter().filter(|&&opponent| opponent < gene) {
                plan.conflicted.add(gene, opponent);
            }
        }
        plan
    }

    #[inline(always)]
    pub fn genes(&self) -> &[Frequency] {
        &self.genes[..self.instance.genes()]
    }

    /// The number of conflicts, without weights.
    #[inline(always)]
    pub fn cost(&self) -> usize {
        self.conflicted.pairs()
    }

    /// The two ends of a random conflict. There must be one.
    #[inline(always)]
    pub fn choose_conflict<S: Simd>(&mut self, simd: S, random: &mut Random) -> [usize; 2] {
        let gene = self.conflicted.choose(random);
        if let Some(opponent) = self.conflicted.sole_opponent(gene) {
            return [gene, opponent];
        }
        self.find_opponents(simd, gene);
        [gene, self.opponents[random.below(self.opponents.len())]]
    }

    /// The better of two genes' cheapest moves, or the first's if they tie.
    #[inline(always)]
    pub fn best_offer<S: Simd>(&mut self, simd: S, [a, b]: [usize; 2]) -> Offer {
        let (first, second) = (self.price(simd, a, 0), self.price(simd, b, 1));
        if second.gain > first.gain { second } else { first }
    }

    /// Makes the move last offered, to any of the frequencies that tie. It must not be a loss.
    #[inline(always)]
    pub fn accept<S: Simd>(&mut self, simd: S, offer: Offer, random: &mut Random) {
        let gene = offer.gene;
        let frequency = row::choose(simd, &self.priced[offer.end], self.k, offer.price, random);
        if let Some(opponent) = self.conflicted.sole_opponent(gene) {
            self.conflicted.remove(gene, opponent);
        } else {
            self.find_opponents(simd, gene);
            self.opponents.iter().for_each(|&opponent| self.conflicted.remove(gene, opponent));
        }
        self.press(simd, gene, -BASE);
        self.genes[gene] = frequency as Frequency;
        self.find_opponents(simd, gene);
        self.opponents.iter().for_each(|&opponent| self.conflicted.add(gene, opponent));
        self.press(simd, gene, BASE);
    }

    /// Adds 1 to the weight of the constraint between two genes.
    #[inline(always)]
    pub fn raise(&mut self, [a, b]: [usize; 2]) {
        for (gene, rival) in [(a, b as u32), (b, a as u32)] {
            match self.raised[gene].iter_mut().find(|raised| raised.rival == rival) {
                Some(raised) => raised.by = (raised.by + 1).min(MOST_RAISES),
                None => {
                    let (a, b) = (self.instance.cell_of(a), self.instance.cell_of(b));
                    let separation = self.instance.separation(a, b) as u16;
                    self.raised[gene].push(Raised { rival, separation, by: 1 });
                }
            }
        }
    }

    /// Takes every weight halfway back to the base.
    pub fn decay(&mut self) {
        for raised in &mut self.raised {
            raised.iter_mut().for_each(|raised| raised.by /= 2);
            raised.retain(|raised| raised.by > 0);
        }
    }

    #[inline(always)]
    fn price<S: Simd>(&mut self, simd: S, gene: usize, end: usize) -> Offer {
        let (cell, at) = (self.instance.cell_of(gene), usize::from(self.genes[gene]));
        let (prices, length) = (&mut self.priced[end][..], row::length(self.k));
        prices.copy_from_slice(&self.table[cell * length..][..length]);
        row::press(simd, prices, at, self.instance.co_cell(cell), -BASE);
        for &Raised { rival, separation, by } in &self.raised[gene] {
            row::press(simd, prices, self.genes[rival as usize].into(), separation.into(), by);
        }
        // The highest price marks what cannot be chosen, so it must always be a loss.
        let now = std::mem::replace(&mut prices[at], u16::MAX).min(u16::MAX - 1);
        let price = row::lowest(simd, prices, self.k);
        Offer { gene, gain: i32::from(now) - i32::from(price), price, end }
    }

    #[inline(always)]
    fn press<S: Simd>(&mut self, simd: S, gene: usize, weight: i16) {
        let (frequency, length) = (usize::from(self.genes[gene]), row::length(self.k));
        for (cell, separation) in self.instance.around(self.instance.cell_of(gene)) {
            let prices = &mut self.table[cell * length..][..length];
            row::press(simd, prices, frequency, separation, weight);
        }
    }

    /// Lists the genes that a gene conflicts with.
    #[inline(always)]
    fn find_opponents<S: Simd>(&mut self, simd: S, gene: usize) {
        self.opponents.clear();
        let own = u16x32::splat(simd, self.genes[gene]);
        for (cell, separation) in self.instance.around(self.instance.cell_of(gene)) {
            let mut rivals = self.instance.genes_of(cell);
            while !rivals.is_empty() {
                let theirs = row::load(simd, &self.genes, rivals.start);
                let too_close = (own.max(theirs) - own.min(theirs)).simd_lt(separation as u16);
                let in_cell = (1 << rivals.len().min(LANES)) - 1;
                for lane in bits::ones(too_close.to_bitmask() & in_cell) {
                    if rivals.start + lane != gene {
                        self.opponents.push(rivals.start + lane);
                    }
                }
                rivals.start += LANES;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use fearless_simd::dispatch;

    use super::*;
    use crate::evaluation::plain::violated;
    use crate::evaluation::vector::levels;
    use crate::testing::network;

    /// Checks each offer and each move against a recount, and returns the final plan.
    fn walk<S: Simd>(simd: S, instance: &Instance, k: usize) -> Vec<Frequency> {
        let mut plan = WeightedPlan::new(simd, instance, k, &vec![0; instance.genes()]);
        let (mut random, mut raises) = (Random::new(1), HashMap::<[usize; 2], i32>::new());
        for step in 1..200 {
            let genes = plan.genes().to_vec();
            let conflicts: Vec<_> = violated(instance, &genes).collect();
            assert_eq!(plan.cost(), conflicts.len());
            if conflicts.is_empty() {
                break;
            }
            let price = |gene: usize, f: usize| -> i32 {
                let each = instance.rivals(gene).map(|(rival, separation)| {
                    let depth = separation.saturating_sub(f.abs_diff(genes[rival].into())) as i32;
                    let raised = raises.get(&[gene.min(rival), gene.max(rival)]).unwrap_or(&0);
                    depth.min(row::DEEPEST.into()) * (i32::from(BASE) + raised)
                });
                each.sum()
            };
            let gain = |gene: usize, f| price(gene, genes[gene].into()) - price(gene, f);
            let best = |gene: usize| {
                (0..k).filter(|&f| f != usize::from(genes[gene])).map(|f| gain(gene, f)).max()
            };

            let [a, b] = plan.choose_conflict(simd, &mut random);
            assert!(conflicts.contains(&[a.min(b), a.max(b)]));
            let offer = plan.best_offer(simd, [a, b]);
            assert_eq!(Some(offer.gain), best(a).max(best(b)));
            if offer.gain > 0 {
                plan.accept(simd, offer, &mut random);
                assert_eq!(gain(offer.gene, plan.genes()[offer.gene].into()), offer.gain);
            } else {
                plan.raise([a, b]);
                *raises.entry([a.min(b), a.max(b)]).or_default() += 1;
            }
            if step % 50 == 0 {
                plan.decay();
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
