//! Verdicts on claims. The instance is the unit: each gives one difference between A and B.

use super::statistics::{ALPHA, MeanDifference, holm};
use super::{Cost, Results};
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

pub struct Finding<'a> {
    pub claim: &'a Claim,
    pub verdict: Verdict,
    /// A − B in frequencies or in success rate, or A / B in a cost. Then its interval.
    pub effect: Option<[f64; 3]>,
    pub instances: usize,
    /// How far above the optimum, at least and at most, success or cost was compared.
    pub excess: Option<(i64, i64)>,
    /// Adjusted by Holm's method. `None` if no test was possible.
    pub p: Option<f64>,
    /// Why the verdict is inconclusive.
    pub reason: String,
}

/// How much worse A is than B on each instance, in logarithms for a cost.
#[derive(Default)]
struct Sample {
    differences: Vec<f64>,
    /// Whether A's, and B's, figures are only lower bounds somewhere, as it solved nothing.
    understated: [bool; 2],
    unfinished: bool,
    /// Of the K of each comparison, where the optimum is known.
    excesses: Vec<i64>,
}

/// Judges every claim of the spec. Those on time are a family of their own for Holm's method, so
/// that the clock cannot change the other verdicts.
pub fn judge<'a>(results: &Results<'a>) -> Vec<Finding<'a>> {
    let mut findings: Vec<_> = results
        .manifest
        .claims
        .iter()
        .map(|claim| test(claim, &sample(results, claim), results))
        .collect();
    for timed in [false, true] {
        let family: Vec<_> =
            findings.iter_mut().filter(|f| (f.claim.measure == Measure::Time) == timed).collect();
        let adjusted =
            holm(&family.iter().map(|finding| finding.p.unwrap_or(1.0)).collect::<Vec<_>>());
        for (finding, p) in family.into_iter().zip(adjusted) {
            let Some(alone) = finding.p else { continue };
            finding.p = Some(p);
            if p >= ALPHA {
                finding.verdict = Verdict::Inconclusive;
                finding.reason = match alone < ALPHA {
                    true => "the evidence does not survive the correction for multiple comparisons"
                        .into(),
                    false => "these instances and seeds cannot tell it from its opposite".into(),
                };
            }
        }
    }
    findings
}

fn sample(results: &Results<'_>, claim: &Claim) -> Sample {
    let manifest = results.manifest;
    let find =
        |label: &str| manifest.algorithms.iter().position(|algorithm| algorithm.label == label);
    let (Some(a), Some(b)) = (find(&claim.a), find(&claim.b)) else { return Sample::default() };
    let mut sample = Sample::default();
    for i in results.instances().filter(|&i| claim.instances.contains(&manifest.instances[i].name))
    {
        if !results.has_all_seeds(a, i) || !results.has_all_seeds(b, i) {
            sample.unfinished = true;
        } else if let Some(Compared { difference, understated, k }) =
            compare(results, claim.measure, [a, b], i)
        {
            sample.differences.push(difference);
            sample.understated = [0, 1].map(|side| sample.understated[side] || understated[side]);
            sample.excesses.extend(k.and_then(|k| manifest.instances[i].excess(k)));
        }
    }
    sample
}

/// One instance's part in a [`Sample`].
struct Compared {
    difference: f64,
    understated: [bool; 2],
    k: Option<usize>,
}

fn compare(
    results: &Results<'_>,
    measure: Measure,
    pair: [usize; 2],
    instance: usize,
) -> Option<Compared> {
    let cost = match measure {
        Measure::Excess => {
            let [a, b] = pair.map(|algorithm| results.mean_frequencies(algorithm, instance));
            let unsolved = pair
                .map(|algorithm| results.runs(algorithm, instance).any(|run| run.plan.is_empty()));
            return Some(Compared { difference: a - b, understated: unsolved, k: None });
        }
        Measure::Success => {
            // A K that only one side solves is just where their success differs.
            let (k, at_k) = results.at_k_solved_by(1, &pair, instance)?;
            let difference = at_k[1].rate() - at_k[0].rate();
            return Some(Compared { difference, understated: [false; 2], k: Some(k) });
        }
        Measure::Evaluations => Cost::Evaluations,
        Measure::Checks => Cost::Checks,
        Measure::Time => Cost::CpuSeconds,
    };
    let (k, at_k) = results.at_common_k(&pair, instance)?;
    let expected = [0, 1].map(|side| at_k[side].expected(cost));
    // Without a success, the cost is at least all that was spent, and no better than the other's.
    let at_least = |side: usize| {
        expected[side].or_else(|| Some(at_k[side].total(cost)?.max(expected[1 - side]?)))
    };
    let difference = (at_least(0)? / at_least(1)?).ln();
    let understated = expected.map(|cost| cost.is_none());
    difference.is_finite().then_some(Compared { difference, understated, k: Some(k) })
}

/// The finding before any correction for multiple comparisons.
fn test<'a>(claim: &'a Claim, sample: &Sample, results: &Results<'_>) -> Finding<'a> {
    let (instances, seeds) = (sample.differences.len(), results.manifest.seeds.len());
    let difference = MeanDifference::new(&sample.differences);
    let effect = difference.as_ref().map(|difference| {
        let (mean, (low, high)) = (difference.mean, difference.interval());
        match claim.measure {
            Measure::Excess => [mean, low, high],
            Measure::Success => [-mean, -high, -low],
            _ => [mean, low, high].map(f64::exp),
        }
    });
    let excess = sample.excesses.iter().copied().min().zip(sample.excesses.iter().copied().max());
    let finding = |verdict, p, reason: String| Finding {
        claim,
        verdict,
        effect,
        instances,
        excess,
        p,
        reason,
    };
    let untested = |reason| finding(Verdict::Inconclusive, None, reason);
    let shortfall = Claim::shortfall(instances, seeds);
    let difference = match difference {
        _ if sample.unfinished => return untested("some of its jobs are not done".into()),
        Some(difference) if shortfall.is_none() => difference,
        _ => return untested(shortfall.unwrap_or_default()),
    };

    let margin = if claim.measure.is_cost() { claim.margin.ln() } else { claim.margin };
    let [a_understated, b_understated] = sample.understated;
    // Each p-value, with whether an unsolved run could overturn it.
    let below = |bound| (difference.p_below(bound), a_understated);
    let above = |bound| (difference.p_above(bound), b_understated);
    let (support, against) = match claim.relation {
        Relation::Better => (below(-margin), above(-margin)),
        Relation::NoWorse => (below(margin), above(margin)),
        Relation::Equivalent => {
            let beyond = if difference.mean > 0.0 { above(margin) } else { below(-margin) };
            ((difference.p_within(margin), a_understated || b_understated), beyond)
        }
    };
    let (verdict, (p, doubtful)) = if support.0 < against.0 {
        (Verdict::Supported, support)
    } else {
        (Verdict::Contradicted, against)
    };
    if doubtful {
        return untested("unsolved runs hide how large the difference is".into());
    }
    // Doubled, since either verdict could have come out.
    finding(verdict, Some((2.0 * p).min(1.0)), String::new())
}
