//! Periodic plans: meet a part of each demand on a circle of frequencies, and repeat the circle.
//!
//! With large and even demands the best plans are this regular, and single moves seldom find them.

use std::collections::VecDeque;

use crate::instance::Frequency;
use crate::solver::Meter;
use crate::solver::weighting::{self, StartingPlan};
use crate::{Instance, Random};

/// The most frequencies that a cell gets on the circle.
const MOST_ON_CIRCLE: usize = 3;
/// With fewer repeats, the circle is hardly easier than the whole.
const FEWEST_REPEATS: usize = 4;
/// Rounding demands up to whole repeats may add one gene for so many.
const GENES_PER_SURPLUS: usize = 5;

/// Tries each circle that suits the demands. Placing and repair each get this many iterations.
pub fn attempt(
    instance: &Instance,
    k: usize,
    iterations: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) {
    let demands = || (0..instance.cells()).map(|cell| instance.demand(cell));
    let largest = demands().max().unwrap_or(0);
    // The circle is rolled out over the frequencies in use, which only widens its distances.
    let barred = meter.barred();
    let in_use = |&frequency: &Frequency| barred.is_none_or(|b| b.is_open_to_any(frequency));
    let band: Vec<Frequency> = (0..k as Frequency).filter(in_use).collect();
    for repeats in (1..=MOST_ON_CIRCLE).map(|on_circle| largest.div_ceil(on_circle)) {
        let surplus: usize =
            demands().map(|demand| demand.next_multiple_of(repeats) - demand).sum();
        if repeats < FEWEST_REPEATS || surplus * GENES_PER_SURPLUS > instance.genes() {
            continue;
        }
        let part = instance.with_demands(|cell| instance.demand(cell).div_ceil(repeats));
        let period = band.len() / repeats;
        if let Some(circle) = place_on_circle(&part, period, iterations, meter, random) {
            let genes = repeat(instance, &part, &circle, period).map(|at| band[at]).collect();
            weighting::improve(instance, k, StartingPlan::Whole(genes), iterations, meter, random);
        }
    }
}

/// Each gene in turn takes its cheapest place and evicts those too close, which then weigh more.
fn place_on_circle(
    part: &Instance,
    period: usize,
    iterations: u64,
    meter: &mut Meter<'_>,
    random: &mut Random,
) -> Option<Vec<usize>> {
    if (0..part.cells()).any(|cell| part.demand(cell) * part.co_cell(cell) > period) {
        return None;
    }
    let too_close =
        |a: usize, b: usize, separation| a.abs_diff(b).min(period - a.abs_diff(b)) < separation;
    let mut places = vec![None; part.genes()];
    let mut weights = vec![1u64; part.genes()];
    let mut waiting = VecDeque::from_iter(0..part.genes());
    let mut prices = vec![0; period];
    meter.expect_slow_steps();
    for _ in 0..iterations {
        if meter.stop().is_some() {
            return None;
        }
        let Some(gene) = waiting.pop_front() else { break };
        prices.fill(0);
        for (neighbour, separation) in part.gene_neighbours(gene) {
            let Some(taken) = places[neighbour] else { continue };
            for place in (0..period).filter(|&place| too_close(place, taken, separation)) {
                prices[place] += weights[neighbour];
            }
        }
        let first = random.below(period);
        let place = (first..period).chain(0..first).min_by_key(|&place| prices[place])?;
        for (neighbour, separation) in part.gene_neighbours(gene) {
            if places[neighbour].take_if(|taken| too_close(place, *taken, separation)).is_some() {
                weights[neighbour] += 1;
                waiting.push_back(neighbour);
            }
        }
        places[gene] = Some(place);
        meter.count_iteration();
        meter.count(period as u64, (period * part.degree(gene)) as u64);
    }
    places.into_iter().collect()
}

/// Each gene's place in the band. A cell goes round the circle until its demand is met.
fn repeat(
    instance: &Instance,
    part: &Instance,
    circle: &[usize],
    period: usize,
) -> impl Iterator<Item = usize> {
    let place = move |gene: usize| {
        let cell = instance.cell_of(gene);
        let places = &circle[part.genes_of(cell)];
        let nth = gene - instance.genes_of(cell).start;
        nth / places.len() * period + places[nth % places.len()]
    };
    (0..instance.genes()).map(place)
}
