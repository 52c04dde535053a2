//! What `run` and `report` print.

use super::{notation, verdicts};
use crate::summary::{Finding, Results};

pub fn render(results: &Results<'_>, findings: &[Finding<'_>]) -> String {
    let notation::TextTable { mut rows, notes } = notation::table(results);
    if !results.manifest.published.is_empty() {
        rows = with_published(rows, results);
    } else if notation::is_turned(results) {
        rows = (0..rows[0].len())
            .map(|column| rows.iter().map(|row| row[column].clone()).collect())
            .collect();
    }
    let mut lines: Vec<String> =
        aligned(&rows).iter().map(|row| row.join("  ").trim_end().into()).collect();
    lines.push(String::new());
    lines.extend(notes);
    for finding in findings {
        let (statement, evidence) =
            (verdicts::statement(finding.claim), verdicts::evidence(finding));
        lines.push(format!("\n{:<13} {statement}\n{:<13} {evidence}", finding.verdict.name(), ""));
    }
    lines.join("\n") + "\n"
}

/// Puts the published row under each of ours.
fn with_published(rows: Vec<Vec<String>>, results: &Results<'_>) -> Vec<Vec<String>> {
    let mut rows = rows.into_iter();
    let mut both: Vec<_> = rows.next().into_iter().collect();
    for (instance, ours) in rows.enumerate() {
        let theirs = results.algorithms().map(|algorithm| {
            let published =
                results.comparison(algorithm, instance).map(|comparison| comparison.published);
            published.map_or(String::new(), |cell| {
                notation::pair(format!("{:+}", cell.excess), cell.evaluations)
            })
        });
        both.extend([
            ours,
            ["  published".into(), String::new()].into_iter().chain(theirs).collect(),
        ]);
    }
    both
}

/// The cells, padded to the width of their columns.
pub(super) fn aligned(rows: &[Vec<String>]) -> Vec<Vec<String>> {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    rows.iter()
        .map(|row| row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}")).collect())
        .collect()
}
