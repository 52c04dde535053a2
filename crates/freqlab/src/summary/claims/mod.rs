//! Verdicts on claims.

mod fairness;
mod outlook;
mod sample;
mod sides;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

use sample::Sample;
pub use sample::Unit;

use super::Results;
use super::statistics::{ALPHA, MeanDifference, holm};
use crate::spec::{Claim, Measure, Relation};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Supported,
    Contradicted,
    Inconclusive,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Supported => "supported",
            Self::Contradicted => "contradicted",
            Self::Inconclusive => "inconclusive",
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Claim,
    /// A comparison of two folders. Their builds may differ, and a cost is what a whole job spent.
    Comparison,
}

pub struct Finding<'a> {
    pub claim: &'a Claim,
    /// What a reader calls A and B.
    pub sides: [String; 2],
    pub verdict: Verdict,
    pub unit: Unit,
    pub effect: Option<Effect>,
    pub instances: usize,
    /// The instances on which A and B are level.
    pub ties: usize,
    /// How far above the optimum, at least and at most, success or effort was compared.
    pub excess: Option<(i64, i64)>,
    /// Adjusted by Holm's method. `None` if no test was possible.
    pub p: Option<f64>,
    /// Why the verdict is inconclusive.
    pub reason: String,
    /// What it would take to get a conclusive verdict.
    pub remedy: String,
    /// What a reader has to know about the two budgets.
    pub warning: Option<String>,
}

/// A − B, or A / B for an effort.
#[derive(Clone, Copy, Debug)]
pub struct Effect {
    pub mean: f64,
    pub low: f64,
    pub high: f64,
    /// Whether the ends are a confidence interval. With too little data they are the extremes seen.
    pub is_interval: bool,
}

/// Judges every claim of the spec. Those on time are a family of their own for Holm's method, so
/// that the clock cannot change the other verdicts.
pub fn judge<'a>(results: &Results<'a>) -> Vec<Finding<'a>> {
    judge_for(results, Purpose::Claim)
}

pub(super) fn judge_for<'a>(results: &Results<'a>, purpose: Purpose) -> Vec<Finding<'a>> {
    let claims = results.manifest.claims.iter();
    let mut tested: Vec<_> = claims.map(|claim| test(claim, results, purpose)).collect();
    let (timed, counted) =
        tested.iter_mut().partition(|(finding, _)| finding.claim.measure == Measure::Time);
    correct(timed);
    correct(counted);
    tested.into_iter().map(|(finding, _)| finding).collect()
}

fn correct(family: Vec<&mut (Finding<'_>, Sample)>) {
    let alone: Vec<f64> = family.iter().map(|(finding, _)| finding.p.unwrap_or(1.0)).collect();
    for ((finding, sample), p) in family.into_iter().zip(holm(&alone)) {
        let Some(own) = finding.p else { continue };
        finding.p = Some(p);
        if p >= ALPHA {
            finding.verdict = Verdict::Inconclusive;
            finding.reason = match own < ALPHA {
                true => "the evidence does not survive the correction for multiple comparisons",
                false => "these instances and seeds cannot tell it from its opposite",
            }
            .into();
            let correction = alone.iter().filter(|&&other| other >= own).count();
            finding.remedy = outlook::remedy(finding.claim, sample, correction);
        }
    }
}

/// The finding before any correction for multiple comparisons.
fn test<'a>(claim: &'a Claim, results: &Results<'_>, purpose: Purpose) -> (Finding<'a>, Sample) {
    let sample = Sample::new(results, claim, purpose);
    let name = |i: usize| &results.manifest.instances[i].name;
    let names: Vec<_> = sample.compared.iter().map(|compared| name(compared.instance)).collect();
    let shortfall = claim.shortfall(&names, results.manifest.seeds.len());
    let unfair = fairness::objection(results, claim, purpose);
    let excesses = sample.compared.iter().filter_map(|compared| compared.excess);
    let mut finding = Finding {
        claim,
        sides: sides::labels(results, claim),
        verdict: Verdict::Inconclusive,
        unit: sample.unit,
        effect: effect(&sample, shortfall.is_none()).filter(|_| unfair.is_none()),
        instances: names.len(),
        ties: sample.ties(),
        excess: excesses.clone().min().zip(excesses.max()),
        p: None,
        reason: String::new(),
        remedy: String::new(),
        warning: fairness::unequal_budgets(results, claim),
    };
    if let Some(reason) = unfair.or(sample.obstacle.clone()).or(shortfall) {
        finding.reason = reason;
        return (finding, sample);
    }

    let leaning = lean(claim.relation, sample.unit.margin(claim), &sample.mean_difference());
    let hidden = |&side: &usize| leaning.relies_on[side] && sample.understated(side) > 0;
    if let Some(side) = (0..2).find(hidden) {
        let label = &finding.sides[side];
        finding.reason = "unsolved runs hide how large the difference is".into();
        finding.remedy = format!(
            "it would take a larger budget or more frequencies for {label}, which has unsolved \
             runs on {} of the instances. At a fixed K or band, conflicts can be compared instead",
            sample.understated(side)
        );
        finding.effect = effect(&sample, false);
    } else {
        finding.verdict = leaning.verdict;
        finding.p = Some(leaning.p);
    }
    (finding, sample)
}

/// The verdict that the data lean to.
struct Leaning {
    verdict: Verdict,
    p: f64,
    /// For A and for B, whether the verdict would fail if that side's figures were too low.
    relies_on: [bool; 2],
}

fn lean(relation: Relation, margin: f64, difference: &MeanDifference) -> Leaning {
    // Doubled, since either verdict could have come out.
    let leaning =
        |verdict, p: f64, relies_on| Leaning { verdict, p: (2.0 * p).min(1.0), relies_on };
    let below = |verdict, bound| leaning(verdict, difference.p_below(bound), [true, false]);
    let above = |verdict, bound| leaning(verdict, difference.p_above(bound), [false, true]);
    let mean = difference.mean();
    match relation {
        Relation::Better if mean < -margin => below(Verdict::Supported, -margin),
        Relation::Better => above(Verdict::Contradicted, -margin),
        _ if mean > margin => above(Verdict::Contradicted, margin),
        Relation::NoWorse => below(Verdict::Supported, margin),
        Relation::Equivalent if mean < -margin => below(Verdict::Contradicted, -margin),
        Relation::Equivalent => {
            let p = difference.p_below(margin).max(difference.p_above(-margin));
            leaning(Verdict::Supported, p, [true, true])
        }
    }
}

fn effect(sample: &Sample, is_interval: bool) -> Option<Effect> {
    let seen = || sample.compared.iter().map(|compared| compared.difference);
    let extremes = seen().reduce(f64::min).zip(seen().reduce(f64::max))?;
    let difference = sample.mean_difference();
    let (low, high) = if is_interval { difference.interval() } else { extremes };
    let [mean, low, high] = match sample.unit {
        Unit::Frequencies | Unit::Share => [difference.mean(), low, high],
        // Subtracting from 0 leaves no negative zero.
        Unit::Rate => [difference.mean(), high, low].map(|x| 0.0 - x),
        Unit::Ratio => [difference.mean(), low, high].map(f64::exp),
    };
    Some(Effect { mean, low, high, is_interval })
}
