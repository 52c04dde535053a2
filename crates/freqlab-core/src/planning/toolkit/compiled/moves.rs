//! The annealer's two moves: one variable takes another value, or two rivals swap theirs.

use fearless_simd::{Simd, dispatch};

use super::state::State;
use super::{BARRED, Rival};
use crate::Random;

/// Gives each variable one chance to move, and returns how many values were priced.
///
/// The variable draws a *slack*, which is exponential with the temperature as its mean. Then it takes
/// any other value that costs at most so much more than its own. This is slice sampling: it visits
/// plans as often as the heat-bath rule does, but it needs one comparison for each value, and no
/// exponential. A variable that finds no such value tries a swap.
pub fn sweep(
    state: &mut State<'_>,
    variables: &[usize],
    temperature: f64,
    random: &mut Random,
) -> u64 {
    // A float's bits grow by 2²³ each time that it doubles, and `slack` divides by 2³².
    let temperature =
        (temperature.min(f64::from(BARRED / 16)) * std::f64::consts::LN_2 * 512.0) as u64;
    dispatch!(state.level, simd => sweep_with(simd, state, variables, temperature, random))
}

#[inline(always)]
fn sweep_with<S: Simd>(
    simd: S,
    state: &mut State<'_>,
    variables: &[usize],
    temperature: u64,
    random: &mut Random,
) -> u64 {
    let compiled = state.compiled;
    let rivals = &compiled.rivals[random.below(compiled.rivals.len())];

    let mut stream = random.clone();
    let mut priced = 0;
    for &variable in variables {
        let draw = stream.bits();
        let slack = slack(draw as u32, temperature);
        let view = state.view(variable);

        priced += compiled.row_of(variable).values as u64 - 1;
        match view.any_within(simd, view.price() + slack, (draw >> 32) as u16) {
            Some(value) => state.assign(variable, value),
            None => try_swap(state, variable, &rivals[variable], slack),
        }
    }
    *random = stream;
    priced
}

/// About `-temperature × ln(draw / 2³²)`. A float's bits are close to its logarithm.
#[inline(always)]
fn slack(draw: u32, temperature: u64) -> i32 {
    const TOP: u32 = 4_294_967_296f32.to_bits();
    let below_top = TOP - ((draw | 1) as f32).to_bits();
    ((u64::from(below_top) * temperature) >> 32).min(BARRED as u64 / 8) as i32
}

/// Swaps values with a rival, if that costs no more than the slack.
///
/// Neither could take the other's value alone, since they would then share a channel.
#[inline(always)]
fn try_swap(state: &mut State<'_>, variable: usize, rival: &Rival, slack: i32) {
    let compiled = state.compiled;
    let row = compiled.row_of(variable);
    let other = rival.variable as usize;
    let own_value = state.values()[variable];
    let other_value = state.values()[other];
    let rise =
        |start: usize, from, to| i64::from(state.entry(start + to) - state.entry(start + from));
    let both = rise(row.start, own_value, other_value)
        + rise(rival.start as usize, other_value, own_value);
    // Each price counts the other variable, which will have left.
    let shared = i64::from(rival.cost + state.weight(rival.rule as usize));
    let own_rules = state.weight(row.own_rule) + state.weight(rival.own_rule as usize);
    if both - 2 * shared + i64::from(own_rules) > i64::from(slack) {
        return;
    }
    let axis = &compiled.axes[row.axes[0]..];
    if axis[own_value].abs_diff(axis[other_value]) >= rival.apart {
        swap(state, [variable, other], shared, slack);
    }
}

#[inline(never)]
fn swap(state: &mut State<'_>, [variable, other]: [usize; 2], shared: i64, slack: i32) {
    let own_value = state.values()[variable];
    let other_value = state.values()[other];
    let rise = |state: &State<'_>, who, to| i64::from(state.price_at(who, to) - state.price(who));
    let unserved = state.compiled.row_of(variable).unserved();
    let served = i64::from(own_value != unserved) + i64::from(other_value != unserved);
    let first = rise(state, variable, other_value);
    if first + rise(state, other, own_value) - served * shared > i64::from(slack) {
        return;
    }
    state.assign(variable, other_value);
    // Between duplex links, the sum above is only an estimate.
    if first + rise(state, other, own_value) <= i64::from(slack) {
        state.assign(other, own_value);
    } else {
        state.assign(variable, own_value);
    }
}
