//! The pool for networks of the paper's size: a byte a gene, and a row of separations a gene.
//!
//! `N` is the number of vectors in an individual. As a constant, it unrolls every loop over genes.

use fearless_simd::prelude::*;
use fearless_simd::{i8x32, mask8x32};

use super::{Pool, Slot};
use crate::evaluation::vector::{Block, LANES};
use crate::instance::Frequency;
use crate::{Instance, bits};

/// The frequency of the padding genes. No frequency's window holds it.
const NOWHERE: i8 = 127;
/// Rivals are listed in groups of this many, padded with a padding gene.
const GROUP: usize = 8;
const MOST_VECTORS: usize = 32;

type Row<const N: usize> = [[i8; LANES]; N];

#[derive(Clone)]
#[repr(C, align(64))]
struct Individual<const N: usize> {
    genes: Row<N>,
    /// Each gene's conflicts, to be read as unsigned.
    conflicts: Row<N>,
    conflicted: [u64; MOST_VECTORS / 2],
}

/// Rivals of one gene that have the same separation.
#[derive(Clone, Copy)]
struct Group {
    genes: [u16; GROUP],
    /// The index in `windows` for the separation.
    window: u16,
}

pub struct DensePool<S: Simd, const N: usize> {
    simd: S,
    k: usize,
    words: usize,
    individuals: Vec<Individual<N>>,
    separations: Vec<[Block<i8>; N]>,
    groups: Vec<Vec<Group>>,
    /// For each separation and 32 frequencies: by a rival's frequency, 1 where it is too close.
    windows: Vec<[Block<i8>; 256]>,
    listed: Vec<u16>,
}

impl<S: Simd, const N: usize> DensePool<S, N> {
    /// Whether frequencies, separations and conflict counts all fit in bytes, with a gene to spare.
    pub fn fits(instance: &Instance, k: usize) -> bool {
        instance.genes() < N * LANES
            && k < NOWHERE as usize
            && (0..instance.genes()).all(|gene| instance.degree(gene) < u8::MAX.into())
    }

    pub fn new(simd: S, instance: &Instance, k: usize, slots: usize) -> Self {
        let mut separations = vec![[Block([0; LANES]); N]; instance.genes()];
        let mut groups = vec![vec![]; instance.genes()];
        let (mut windows, mut window_of) = (vec![], vec![None; k + 1]);
        for gene in 0..instance.genes() {
            let mut rivals: Vec<_> =
                instance.rivals(gene).map(|(rival, s)| (s.min(k), rival)).collect();
            rivals.sort_unstable();
            for group in rivals.chunk_by(|a, b| a.0 == b.0).flat_map(|same| same.chunks(GROUP)) {
                let separation = group[0].0;
                let window = *window_of[separation]
                    .get_or_insert_with(|| add_windows(&mut windows, separation, k));
                let mut genes = [instance.genes() as u16; GROUP];
                for (place, &(_, rival)) in genes.iter_mut().zip(group) {
                    *place = rival as u16;
                    separations[gene][rival / LANES].0[rival % LANES] = separation as i8;
                }
                groups[gene].push(Group { genes, window });
            }
        }
        let blank = Individual {
            genes: [[NOWHERE; LANES]; N],
            conflicts: [[0; LANES]; N],
            conflicted: [0; _],
        };
        let (words, listed) = (instance.genes().div_ceil(64), vec![0; N * LANES + 8]);
        Self {
            simd,
            k,
            words,
            individuals: vec![blank; slots],
            separations,
            groups,
            windows,
            listed,
        }
    }
}

fn add_windows(windows: &mut Vec<[Block<i8>; 256]>, separation: usize, k: usize) -> u16 {
    let first = windows.len();
    for start in (0..k).step_by(LANES) {
        let near = |at: usize, i: usize| i8::from(at < k && at.abs_diff(start + i) < separation);
        windows.push(std::array::from_fn(|at| Block(std::array::from_fn(|i| near(at, i)))));
    }
    first as u16
}

/// −1 for each gene that is too close to the frequency, and 0 for the rest.
#[inline(always)]
fn hits<S: Simd>(genes: i8x32<S>, frequency: i8x32<S>, separations: i8x32<S>) -> i8x32<S> {
    (genes - frequency).abs().simd_lt(separations).to_vector()
}

impl<const N: usize> Individual<N> {
    #[inline(always)]
    fn set_conflicts<S: Simd>(&mut self, simd: S, conflicts: &[i8x32<S>; N]) {
        for (i, vector) in conflicts.iter().enumerate() {
            vector.store_array(&mut self.conflicts[i]);
            let free = vector.simd_eq(i8x32::splat(simd, 0)).to_bitmask() as u32;
            let word = &mut self.conflicted[i / 2];
            *word = if i % 2 == 0 { u64::from(!free) } else { *word | u64::from(!free) << 32 };
        }
    }
}

impl<S: Simd, const N: usize> Pool for DensePool<S, N> {
    #[inline(always)]
    fn store(&mut self, to: Slot, genes: &[Frequency]) -> u32 {
        let (simd, individual) = (self.simd, &mut self.individuals[to]);
        individual
            .genes
            .as_flattened_mut()
            .iter_mut()
            .zip(genes)
            .for_each(|(to, &f)| *to = f as i8);
        let mut conflicts = [i8x32::splat(simd, 0); N];
        for (row, &frequency) in self.separations.iter().zip(genes) {
            let frequency = i8x32::splat(simd, frequency as i8);
            for i in 0..N {
                let genes = i8x32::load_array_ref(simd, &individual.genes[i]);
                conflicts[i] -= hits(genes, frequency, i8x32::load_array_ref(simd, &row[i].0));
            }
        }
        individual.set_conflicts(simd, &conflicts);
        individual.conflicts.as_flattened().iter().map(|&count| u32::from(count as u8)).sum::<u32>()
            / 2
    }

    #[inline(always)]
    fn frequency(&self, of: Slot, gene: usize) -> usize {
        self.individuals[of].genes.as_flattened()[gene] as usize
    }

    #[inline(always)]
    fn conflicted(&self, of: Slot) -> &[u64] {
        &self.individuals[of].conflicted[..self.words]
    }

    #[inline(always)]
    fn differences(&self, a: Slot, b: Slot, genes: &mut [u64]) {
        let (a, b) = (&self.individuals[a].genes, &self.individuals[b].genes);
        let mut words = [0; MOST_VECTORS / 2];
        for i in 0..N {
            let same = i8x32::load_array_ref(self.simd, &a[i])
                .simd_eq(i8x32::load_array_ref(self.simd, &b[i]));
            words[i / 2] |= u64::from(!(same.to_bitmask() as u32)) << (i % 2 * 32);
        }
        genes.iter_mut().zip(&words[..N.div_ceil(2)]).for_each(|(to, word)| *to = *word);
    }

    #[inline(always)]
    fn keep_cheapest(&mut self, of: Slot, gene: usize, frequencies: &mut [u64]) {
        let (simd, genes) = (self.simd, self.individuals[of].genes.as_flattened());
        let (mut lowest, mut cheapest) = (u8::MAX, 0u128);
        for part in 0..self.k.div_ceil(LANES) {
            let mut prices = i8x32::splat(simd, 0);
            for group in &self.groups[gene] {
                let windows = &self.windows[usize::from(group.window) + part];
                for rival in group.genes {
                    let at = genes[usize::from(rival)] as u8;
                    prices += i8x32::load_array_ref(simd, &windows[usize::from(at)].0);
                }
            }
            let barred = mask8x32::from_bitmask(simd, !frequencies[part / 2] >> (part % 2 * 32));
            let prices = (prices | barred.to_vector()).cast_unsigned();
            let low = prices.reduce_min().min(u8::MAX - 1).min(lowest);
            let ties = u128::from(prices.simd_eq(low).to_bitmask()) << (part * LANES);
            cheapest = ties | std::hint::select_unpredictable(low < lowest, 0, cheapest);
            lowest = low;
        }
        frequencies[0] = cheapest as u64;
        if let Some(word) = frequencies.get_mut(1) {
            *word = (cheapest >> 64) as u64;
        }
    }

    #[inline(always)]
    fn mutate(&mut self, from: Slot, cost: u32, to: Slot, gene: usize, frequency: usize) -> u32 {
        let (simd, row) = (self.simd, &self.separations[gene]);
        let [parent, child] =
            self.individuals.get_disjoint_mut([from, to]).expect("a child has a slot of its own");
        let old = i8x32::splat(simd, parent.genes.as_flattened()[gene]);
        let new = i8x32::splat(simd, frequency as i8);
        let mut own = i8x32::splat(simd, 0);
        let mut conflicts = [own; N];
        for i in 0..N {
            let genes = i8x32::load_array_ref(simd, &parent.genes[i]);
            let separations = i8x32::load_array_ref(simd, &row[i].0);
            let gained = hits(genes, new, separations);
            conflicts[i] = i8x32::load_array_ref(simd, &parent.conflicts[i])
                + hits(genes, old, separations)
                - gained;
            own -= gained;
            genes.store_array(&mut child.genes[i]);
        }
        child.set_conflicts(simd, &conflicts);
        child.genes.as_flattened_mut()[gene] = frequency as i8;
        let (before, after) = (parent.conflicts.as_flattened()[gene], own.reduce_sum());
        child.conflicts.as_flattened_mut()[gene] = after;
        bits::put(&mut child.conflicted, gene, after != 0);
        cost + u32::from(after as u8) - u32::from(before as u8)
    }

    #[inline(always)]
    fn cross(&mut self, from: Slot, to: Slot, donor: Slot, genes: &[u64]) -> u32 {
        let (simd, zero) = (self.simd, i8x32::splat(self.simd, 0));
        let [parent, child, donor] =
            self.individuals.get_disjoint_mut([from, to, donor]).expect("the three slots differ");
        let (mut taken, mut conflicts) = ([zero; N], [zero; N]);
        for i in 0..N {
            let word = genes.get(i / 2).map_or(0, |word| word >> (i % 2 * 32));
            let mask = mask8x32::from_bitmask(simd, word);
            let own = i8x32::load_array_ref(simd, &parent.genes[i]);
            let given = i8x32::load_array_ref(simd, &donor.genes[i]);
            mask.select(given, own).store_array(&mut child.genes[i]);
            taken[i] = mask.to_vector();
            conflicts[i] = i8x32::load_array_ref(simd, &parent.conflicts[i]);
        }

        // This gets the unchanged genes right. The changed ones are counted afresh as we go.
        for &gene in list(genes, &mut self.listed) {
            let old = i8x32::splat(simd, parent.genes.as_flattened()[usize::from(gene)]);
            let new = i8x32::splat(simd, donor.genes.as_flattened()[usize::from(gene)]);
            let (row, mut own) = (&self.separations[usize::from(gene)], zero);
            for i in 0..N {
                let genes = i8x32::load_array_ref(simd, &child.genes[i]);
                let separations = i8x32::load_array_ref(simd, &row[i].0);
                let gained = hits(genes, new, separations);
                conflicts[i] += hits(genes, old, separations) - gained;
                own -= gained;
            }
            child.conflicts.as_flattened_mut()[usize::from(gene)] = own.reduce_sum();
        }

        let mut ends = zero.cast_unsigned().pairwise_widening_add();
        for i in 0..N {
            let afresh = i8x32::load_array_ref(simd, &child.conflicts[i]);
            conflicts[i] = mask8x32::from_vector(taken[i]).select(afresh, conflicts[i]);
            ends += conflicts[i].cast_unsigned().pairwise_widening_add();
        }
        child.set_conflicts(simd, &conflicts);
        ends.pairwise_widening_add().reduce_sum() / 2
    }
}

/// The members of a set. Eight are written at a time, so that few branches are mispredicted.
#[inline(always)]
fn list<'a>(set: &[u64], buffer: &'a mut [u16]) -> &'a [u16] {
    let mut len = 0;
    for (mut word, base) in set.iter().copied().zip((0..).step_by(64)) {
        let end = len + word.count_ones() as usize;
        loop {
            for member in &mut buffer[len..len + 8] {
                *member = base + word.trailing_zeros() as u16;
                word &= word.wrapping_sub(1);
            }
            len += 8;
            if len >= end {
                break;
            }
        }
        len = end;
    }
    &buffer[..len]
}
