//! Which setting of each sweep won, in sentences.

use super::Report;
use super::notation::{self, brief, counted, rounded};
use crate::summary::{Effort, Standings};

/// The winners of the races on training instances, and then those of this grid's sweeps.
pub fn sentences(report: &Report<'_>) -> Vec<String> {
    let algorithms = &report.results.manifest.algorithms;
    let tuned = algorithms.iter().filter(|algorithm| algorithm.tuned).map(|algorithm| {
        let setting = |key: &String| Some(format!("{key}={}", algorithm.value(key)?));
        let settings: Vec<String> = algorithm.swept.iter().filter_map(setting).collect();
        format!(
            "{} is tuned: {} won on the training instances. tuning.csv has the race.",
            algorithm.short_label(),
            settings.join(" ")
        )
    });
    tuned.chain(of_sweeps(report)).collect()
}

pub fn of_sweeps(report: &Report<'_>) -> Vec<String> {
    let manifest = report.results.manifest;
    let Some(standings) = &report.standings else { return vec![] };
    // Settings compete only with those that ran under the same protocol.
    let sweep = |a: usize| (&manifest.algorithms[a].family, manifest.protocol_of(a));
    let mut families: Vec<Vec<usize>> = vec![];
    for &a in &report.best_first {
        match families.iter_mut().find(|known| sweep(known[0]) == sweep(a)) {
            Some(known) => known.push(a),
            None => families.push(vec![a]),
        }
    }
    let sentence = |points: &Vec<usize>| {
        let [best, next] = *points.first_chunk()?;
        Some(format!(
            "The best of {} settings is {} ({}). Next is {} ({}).",
            points.len(),
            report.label(best),
            figures(standings, best),
            report.label(next),
            figures(standings, next)
        ))
    };
    families.iter().filter_map(sentence).collect()
}

fn figures(standings: &Standings, algorithm: usize) -> String {
    let (heading, unit) = notation::quality_heading(standings);
    let mut parts = vec![format!("{heading} {}", rounded(standings.qualities[algorithm] * unit))];
    if let jobs @ 1.. = standings.unsolved[algorithm] {
        parts.push(counted(jobs, "unsolved job"));
        parts.extend(
            standings.conflicts[algorithm].map(|n| format!("mean conflicts {}", rounded(n))),
        );
    }
    let evaluations = standings.effort(algorithm, Effort::Evaluations);
    parts.extend(evaluations.map(|n| format!("{} expected evaluations", brief(n))));
    parts.join(", ")
}
