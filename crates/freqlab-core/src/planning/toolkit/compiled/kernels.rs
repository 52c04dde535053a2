//! Vector kernels on rows of prices. They use whole numbers, so every CPU gives the same results.

use std::hint::select_unpredictable;

use fearless_simd::prelude::*;
use fearless_simd::{i32x4, i32x8};

use super::{Compiled, LANES, NOWHERE, Reach, Row};
use crate::bits;

#[inline(always)]
fn load<S: Simd>(simd: S, table: &[i32], at: usize) -> i32x8<S> {
    i32x8::from_slice(simd, &table[at..at + LANES])
}

/// Adds `weight` to each value that a variable at `value` is too close to, in each of the tables.
#[inline(always)]
pub fn spread<S: Simd, const TABLES: usize>(
    simd: S,
    mut tables: [&mut [i32]; TABLES],
    axes: &[i32],
    reach: &Reach,
    value: usize,
    weight: i32,
) {
    let channel = axes[reach.from as usize + value];
    if channel == NOWHERE {
        return;
    }
    let separation = i32x8::splat(simd, reach.separation);
    let end = (value + reach.radius as usize + 1).min(reach.values as usize);
    let mut first = value.saturating_sub(reach.radius as usize);
    while first < end {
        let distance = (load(simd, axes, reach.to as usize + first) - channel).abs();
        let change = (separation - distance).max(0).min(reach.deepest) * weight;
        let at = reach.start as usize + first;
        for table in &mut tables {
            (load(simd, table, at) + change).store_slice(&mut table[at..at + LANES]);
        }
        first += LANES;
    }
}

/// Adds the soft costs that a variable causes at a value, or with a sign of -1 takes them away.
#[inline(always)]
pub fn spread_costs<S: Simd, const SIGN: i32>(
    simd: S,
    prices: &mut [i32],
    compiled: &Compiled,
    row: &Row,
    value: usize,
) {
    for (reach, cost) in &row.terms {
        spread(simd, [prices], &compiled.axes, reach, value, SIGN * cost);
    }
    let Some(in_reach) = compiled.adjacent.get(value) else { return };
    let in_reach = i32x4::load_array_ref(simd, in_reach);
    for link in &row.nearby {
        let at = link.start as usize + value - 1;
        let lanes = &mut prices[at..at + 4];
        let change = i32x4::load_array_ref(simd, &link.costs) & in_reach;
        let before = i32x4::from_slice(simd, lanes);
        (if SIGN > 0 { before + change } else { before - change }).store_slice(lanes);
    }
    let column = &mut prices[value..];
    for link in &row.co_channel {
        column[link.start as usize] += SIGN * link.cost;
    }
}

/// A row as one of its variables sees it.
///
/// The row counts the variable itself among those that a value is too close to, so the values around
/// its present one are cheaper for it than they look, by `own_weight`.
pub struct View<'a> {
    pub prices: &'a [[i32; LANES]],
    pub channels: &'a [[i32; LANES]],
    pub value: usize,
    pub own_separation: i32,
    pub own_weight: i32,
}

impl View<'_> {
    /// What the variable pays now.
    #[inline(always)]
    pub fn price(&self) -> i32 {
        self.prices.as_flattened()[self.value] - self.own_weight
    }

    /// The variable's prices, a vector at a time.
    #[inline(always)]
    fn for_each<S: Simd>(&self, simd: S, mut visit: impl FnMut(usize, i32x8<S>)) {
        let channel = self.channels.as_flattened()[self.value];
        for (index, (prices, channels)) in self.prices.iter().zip(self.channels).enumerate() {
            let distance = (i32x8::load_array_ref(simd, channels) - channel).abs();
            let own = distance.simd_lt(self.own_separation).to_vector() & self.own_weight;
            visit(index * LANES, i32x8::load_array_ref(simd, prices) - own);
        }
    }

    /// Another value with a price up to `limit`. Each is as likely, if `draw` is random.
    #[inline(always)]
    pub fn any_within<S: Simd>(&self, simd: S, limit: i32, draw: u16) -> Option<usize> {
        let mut counts = i32x8::splat(simd, 0);
        self.for_each(
            simd,
            #[inline(always)]
            |_, prices| counts -= prices.simd_lt(limit + 1).to_vector(),
        );
        let count = counts.reduce_sum() as u32 - u32::from(self.price() <= limit);
        if count == 0 {
            return None;
        }
        let mut rank = ((u64::from(count) * u64::from(draw)) >> 16) as u32;
        let mut chosen = (0, 0, 0);
        self.for_each(
            simd,
            #[inline(always)]
            |first, prices| {
                let own = 1 << self.value.wrapping_sub(first).min(LANES);
                let found = prices.simd_lt(limit + 1).to_bitmask() & !own;
                chosen =
                    select_unpredictable(rank < found.count_ones(), (first, found, rank), chosen);
                rank = rank.wrapping_sub(found.count_ones());
            },
        );
        let (first, found, rank) = chosen;
        bits::ones(found).nth(rank as usize).map(|lane| first + lane)
    }

    /// The lowest price of any value but the present one.
    #[inline(always)]
    pub fn lowest_other<S: Simd>(&self, simd: S) -> i32 {
        let lanes = i32x8::load_array(simd, [0, 1, 2, 3, 4, 5, 6, 7]);
        let mut lowest = i32x8::splat(simd, i32::MAX);
        self.for_each(
            simd,
            #[inline(always)]
            |first, prices| {
                let is_own = (lanes + first as i32).simd_eq(self.value as i32);
                lowest = is_own.select(lowest, lowest.min(prices));
            },
        );
        lowest.reduce_min()
    }
}
