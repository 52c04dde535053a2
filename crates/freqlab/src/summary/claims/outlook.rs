//! What it would take to settle an inconclusive claim, if the effect seen is the true one.

use super::sample::Sample;
use crate::spec::{Claim, Over, Relation};
use crate::summary::statistics::{ALPHA, mean, normal_quantile, variance};

/// The chance of a verdict that the advice aims at.
const POWER: f64 = 0.8;
/// The advice never proposes to enlarge a study by more than this factor.
const MOST_GROWTH: usize = 100;

/// `correction` is the factor that Holm's method puts on the claim's p-value.
pub(super) fn remedy(claim: &Claim, sample: &Sample, correction: usize) -> String {
    let differences = sample.differences();
    let count = differences.len();
    let outlook = Outlook::new(claim, sample, correction);
    let spread = variance(&differences);
    let sizes = std::iter::successors(Some(count + 1), |size| Some(size + 1 + size / 100));
    let mut practical = sizes.take_while(|&size| size <= MOST_GROWTH * count);
    let Some(needed) = practical.find(|&size| outlook.is_settled(size, spread)) else {
        let other = match claim.relation {
            Relation::Better => "claim `equivalent` with a margin, to show that the two are alike",
            _ => "a wider or narrower margin could be tested on fresh runs",
        };
        return format!(
            "the effect is so near the margin that {MOST_GROWTH} times the jobs would not settle \
             it: {other}"
        );
    };
    let more = match claim.over {
        Over::Instances => format!("{} instances", round_up(needed)),
        Over::Recipes => {
            format!("{} draws of each recipe", round_up(needed.div_ceil(sample.by_recipe().len())))
        }
        Over::Seeds => format!("{} seeds", round_up(needed.div_ceil(sample.compared.len()))),
    };
    let seeds = sample.compared[0].deviations.len();
    if claim.over == Over::Seeds || seeds < 2 {
        return format!("it would take about {more}");
    }

    // More seeds shrink only the part of the spread that is due to seeds.
    let within: Vec<f64> = sample.compared.iter().map(|c| variance(&c.deviations)).collect();
    let noise = (mean(&within) / seeds as f64).min(spread);
    let is_enough =
        |&times: &usize| outlook.is_settled(count, spread - noise + noise / times as f64);
    match (2..=MOST_GROWTH).find(is_enough) {
        Some(times) => format!("it would take about {more}, or about {} seeds", times * seeds),
        None => format!("it would take about {more}, and more seeds alone would not do"),
    }
}

/// An approximation to the test, for samples that have not been drawn.
struct Outlook {
    /// From the effect to the nearest bound of the claim.
    distance: f64,
    /// From the effect to the test's unseen difference.
    reach: f64,
    /// The one-sided p-value that a verdict takes.
    level: f64,
}

impl Outlook {
    fn new(claim: &Claim, sample: &Sample, correction: usize) -> Self {
        let difference = sample.mean_difference();
        let margin = sample.unit.margin(claim);
        let bound = match claim.relation {
            Relation::Better => -margin,
            Relation::NoWorse => margin,
            Relation::Equivalent => margin.copysign(difference.mean()),
        };
        Self {
            distance: (difference.mean() - bound).abs(),
            reach: difference.reach(bound),
            level: ALPHA / 2.0 / correction as f64,
        }
    }

    fn is_settled(&self, count: usize, variance: f64) -> bool {
        let n = count as f64;
        let error = (variance / n).sqrt();
        // The unseen difference has an exponential weight, whose mean is 1 / n.
        let unseen = self.reach / n;
        let unseen_tail = (-self.level.ln() - 1.0) * unseen;
        let width = unseen + unseen_tail.hypot(normal_quantile(1.0 - self.level) * error);
        width + normal_quantile(POWER) * error <= self.distance
    }
}

/// To two digits, since these are estimates.
fn round_up(count: usize) -> usize {
    count.next_multiple_of(10usize.pow(count.ilog10().saturating_sub(1)))
}
