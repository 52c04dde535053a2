//! What `compare` prints.

use super::notation::{self, counted};
use super::verdicts;
use crate::summary::{Changes, Finding, Verdict};

pub fn render(changes: &Changes<'_>) -> String {
    let mut lines = changes.design.clone();
    if lines.is_empty() {
        lines.push(
            "The two folders have the same build, machine, settings, instances and seeds.".into(),
        );
    }
    lines.extend(changes.copies.clone());
    let findings = changes.findings();
    for shared in &changes.shared {
        let jobs = counted(shared.jobs, "job");
        lines.push(match shared.jobs - shared.identical {
            _ if shared.jobs == 0 => format!("\n{}: no job is done in both folders", shared.label),
            0 => format!("\n{}: identical results in all of {jobs}", shared.label),
            changed => format!("\n{}: other results in {changed} of {jobs}", shared.label),
        });
        lines.extend(findings.iter().filter(|f| f.claim.name == shared.label).map(describe));
    }
    lines.join("\n") + "\n"
}

fn describe(finding: &Finding<'_>) -> String {
    let [good, bad] = match finding.claim.measure.is_effort() {
        true => ["spends less", "spends more"],
        false => ["is better", "is worse"],
    };
    let answer = match (finding.verdict, finding.p) {
        (Verdict::Supported, _) => format!("the second {good}, beyond noise"),
        (Verdict::Contradicted, _) => format!("the second {bad}, beyond noise"),
        (Verdict::Inconclusive, Some(_)) => "within noise".into(),
        (Verdict::Inconclusive, None) => format!("cannot tell ({})", finding.reason),
    };
    let evidence =
        [verdicts::effect(finding, ["second", "first"]), finding.p.map(notation::p_value)];
    let evidence: Vec<String> = evidence.into_iter().flatten().collect();
    let line = format!("  {}: {answer}\n    {}", verdicts::subject(finding), evidence.join("; "));
    line.trim_end().into()
}
