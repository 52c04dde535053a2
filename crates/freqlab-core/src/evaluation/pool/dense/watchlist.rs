//! The constraints that a child could violate.
//!
//! Crossover only passes on frequencies that the population holds, and after the first
//! generations most genes hold just one. So all but a few constraints are certain to be met.

use fearless_simd::prelude::*;
use fearless_simd::u32x8;

use super::batch::Pair;
use super::genes::{Genes, flags};
use super::transpose;
use crate::bits;
use crate::evaluation::vector::LANES;

/// Frequencies as bits, modulo 32. Confusing two can only make the list longer.
type Held = u32;
const BITS: usize = Held::BITS as usize;

/// The constraints of one separation.
struct List<const N: usize> {
    separation: usize,
    rivals: Vec<[u32; N]>,
    /// Exactly those whose genes hold frequencies that are too close.
    pairs: Vec<Pair>,
}

pub struct Watchlist<const N: usize> {
    /// The narrowest separation is first.
    lists: Vec<List<N>>,
    /// By separation, its place in `lists`.
    list_of: [u8; 256],
    /// By gene, the frequencies that it may have in some individual.
    held: [[Held; LANES]; N],
    /// The same by frequency.
    holders: [[u32; N]; BITS],
}

impl<const N: usize> Watchlist<N> {
    /// Every constraint, as if every gene held every frequency.
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, separations: &[Genes<N>]) -> Self {
        let mut used = [false; 256];
        for &separation in separations.iter().flat_map(|row| row.0.as_flattened()) {
            used[usize::from(separation as u8)] = true;
        }
        let (mut lists, mut list_of) = (vec![], [0; _]);
        for separation in (1..used.len()).filter(|&separation| used[separation]) {
            let (mut rivals, mut pairs) = (vec![[0; N]; separations.len()], vec![]);
            for (gene, (rivals, row)) in rivals.iter_mut().zip(separations).enumerate() {
                for (i, rivals) in rivals.iter_mut().enumerate() {
                    *rivals = flags(row.load(simd, i).simd_eq(separation as i8));
                }
                let earlier = bits::few(*rivals).take_while(|&rival| rival < gene);
                pairs.extend(earlier.map(|rival| Pair::new(gene, rival)));
            }
            // A check waits for the last if they share a gene, so go along the diagonals.
            pairs.sort_by_key(|pair| pair.genes()[0] - pair.genes()[1]);
            list_of[separation] = lists.len() as u8;
            lists.push(List { separation, rivals, pairs });
        }
        Self { lists, list_of, held: [[Held::MAX; _]; _], holders: [[u32::MAX; _]; _] }
    }

    /// Each separation, with its pairs of genes.
    #[inline(always)]
    pub fn lists(&self) -> impl Iterator<Item = (usize, &[Pair])> {
        self.lists.iter().map(|list| (list.separation, &list.pairs[..]))
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.lists.iter().map(|list| list.pairs.len()).sum()
    }

    #[inline(always)]
    pub fn holds(&self, gene: usize, frequency: i8) -> bool {
        self.held.as_flattened()[gene] >> (frequency as usize % BITS) & 1 == 1
    }

    /// Notes that some individual now gives this frequency to the gene with these separations.
    #[inline(always)]
    pub fn hold(&mut self, gene: usize, frequency: i8, separations: &Genes<N>) {
        let (held, f) = (self.held.as_flattened_mut(), frequency as usize % BITS);
        // Step outwards from the new frequency, and from the old ones, whose pairs are listed.
        let (mut near, mut reached, mut distance) = (self.holders[f], [0; N], 0);
        let (mut near_old, mut listed) = (held[gene], [0; BITS / 2 + 1]);
        for list in &self.lists {
            while distance < (list.separation - 1).min(BITS / 2) {
                distance += 1;
                let (above, below) = (
                    &self.holders[(f + distance) % BITS],
                    &self.holders[(f + BITS - distance) % BITS],
                );
                for i in 0..N {
                    near[i] |= above[i] | below[i];
                }
                near_old = widen(near_old);
            }
            listed[distance] = near_old;
            let rivals = &list.rivals[gene];
            for i in 0..N {
                reached[i] |= near[i] & rivals[i];
            }
        }
        for rival in bits::few(reached) {
            let separation = usize::from(separations.at(rival) as u8);
            let is_listed = listed[(separation - 1).min(BITS / 2)] & held[rival] != 0;
            let pairs = &mut self.lists[usize::from(self.list_of[separation])].pairs;
            pairs.push(Pair::new(gene, rival));
            pairs.truncate(pairs.len() - usize::from(is_listed));
        }
        held[gene] |= 1 << f;
        self.holders[f][gene / LANES] |= 1 << (gene % LANES);
    }

    /// Forgets the frequencies that none of these individuals holds.
    #[inline(always)]
    pub fn prune<S: Simd>(&mut self, simd: S, population: &[&Genes<N>]) {
        for (block, held) in self.held.iter_mut().enumerate() {
            let mut found = [u32x8::splat(simd, 0); 4];
            for genes in population {
                let frequencies = genes.load(simd, block).bitcast::<u32x8<S>>();
                for byte in 0..4 {
                    found[byte] |= u32x8::splat(simd, 1)
                        << (frequencies >> (8 * byte as u32) & (Held::BITS - 1));
                }
            }
            for gene in 0..LANES {
                held[gene] = found[gene % 4][gene / 4];
            }
            let mut bytes = [0; 4 * LANES];
            for gene in 0..LANES {
                bytes.as_chunks_mut().0[gene] = held[gene].to_le_bytes();
            }
            transpose::to_sets(simd, &bytes, block, &mut self.holders);
        }
        let (mut near, mut distance) = (self.held, 0);
        for List { separation, pairs, .. } in &mut self.lists {
            while distance < (*separation - 1).min(BITS / 2) {
                distance += 1;
                for near in near.as_flattened_mut() {
                    *near = widen(*near);
                }
            }
            // Unlike `retain`, this has no branch to mispredict.
            let (all, mut kept) = (&mut pairs[..], 0);
            for i in 0..all.len() {
                let [a, b] = all[i].genes();
                all[kept] = all[i];
                kept += usize::from(near.as_flattened()[a] & self.held.as_flattened()[b] != 0);
            }
            pairs.truncate(kept);
        }
    }
}

/// These frequencies, and those next to them.
#[inline(always)]
fn widen(held: Held) -> Held {
    held | held.rotate_left(1) | held.rotate_right(1)
}
