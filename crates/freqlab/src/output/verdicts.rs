//! The wording of claims and their evidence.

use super::notation::rounded;
use crate::spec::{Claim, Measure, Relation};
use crate::summary::Finding;

pub fn statement(Claim { a, b, relation, measure, margin, .. }: &Claim) -> String {
    let (subject, margin, strict) = match measure {
        Measure::Excess => ("frequencies", margin.to_string(), *margin > 0.0),
        Measure::Success => ("success rate", margin.to_string(), *margin > 0.0),
        Measure::Evaluations => ("evaluations", format!("{margin}×"), *margin > 1.0),
        Measure::Checks => ("constraint checks", format!("{margin}×"), *margin > 1.0),
        Measure::Time => ("CPU time", format!("{margin}×"), *margin > 1.0),
    };
    match relation {
        Relation::Better if strict => {
            format!("{a} is better than {b} in {subject}, by more than {margin}")
        }
        Relation::Better => format!("{a} is better than {b} in {subject}"),
        Relation::NoWorse => format!("{a} is no worse than {b} in {subject}, within {margin}"),
        Relation::Equivalent => format!("{a} is equivalent to {b} in {subject}, within {margin}"),
    }
}

pub fn evidence(finding: &Finding<'_>) -> String {
    let Claim { a, b, measure, .. } = finding.claim;
    let mut parts = vec![];
    if let Some(effect) = finding.effect {
        let show = |x: f64| {
            if measure.is_cost() {
                rounded(x)
            } else {
                format!("{:+.2}", (x * 100.0).round() / 100.0 + 0.0)
            }
        };
        let ([mean, low, high], sign) =
            (effect.map(show), if measure.is_cost() { '/' } else { '−' });
        let instances = finding.instances;
        parts.push(match effect[2] - effect[1] > 1e-9 {
            true => format!(
                "{a} {sign} {b} = {mean} (95% interval {low} to {high}) over {instances} instances"
            ),
            false => format!(
                "{a} {sign} {b} = {mean} on each of {instances} instances, so the sign test applies"
            ),
        });
    }
    parts.extend(finding.excess.map(|(least, most)| match least == most {
        true => format!("at excess {least:+}"),
        false => format!("at excess {least:+} to {most:+}"),
    }));
    parts.extend(
        finding.p.map(|p| if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }),
    );
    parts.extend((!finding.reason.is_empty()).then(|| finding.reason.clone()));
    parts.join("; ")
}
