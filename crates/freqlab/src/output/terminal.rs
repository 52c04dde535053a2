//! What `run` and `report` print.

use unicode_width::UnicodeWidthStr;

use super::table::{self, Entry, ResultsTable, Rows};
use super::{Report, verdicts, winners};

pub fn render(report: &Report<'_>) -> String {
    let table = ResultsTable::new(report);
    let rows = match report.results.manifest.published.is_empty() {
        true => table::texts(&table.shown()),
        false => with_published(&table.rows),
    };
    let mut parts = vec![winners::sentences(report), lines(&rows), table.notes];
    for trade_off in &report.trade_offs {
        let mut part = vec![format!("Traffic against interference on {}:", trade_off.network)];
        part.extend(lines(&table::trade_off(report, trade_off)));
        parts.push(part);
    }
    for finding in &report.findings {
        let mut rows = vec![(finding.verdict.name(), verdicts::statement(finding))];
        rows.extend(verdicts::evidence(finding).into_iter().map(|line| ("", line)));
        rows.extend(finding.warning.iter().map(|warning| ("", format!("warning: {warning}"))));
        parts.push(rows.iter().map(|(lead, text)| format!("{lead:<13} {text}")).collect());
    }
    let parts = parts.iter().filter(|part| !part.is_empty()).map(|part| part.join("\n"));
    parts.collect::<Vec<_>>().join("\n\n") + "\n"
}

fn lines(rows: &Rows<String>) -> Vec<String> {
    aligned(rows).iter().map(|row| row.join("  ").trim_end().into()).collect()
}

/// Puts the published row under each of ours that has one.
fn with_published(rows: &Rows<Entry>) -> Rows<String> {
    let mut both = vec![];
    for (row, ours) in rows.iter().zip(table::texts(rows)) {
        both.push(ours);
        if row.iter().any(|entry| entry.published.is_some()) {
            let entries =
                row[1..].iter().map(|entry| entry.published.clone().unwrap_or_default().0);
            both.push(["  published".into()].into_iter().chain(entries).collect());
        }
    }
    both
}

/// The entries, padded to the width of their columns.
pub(super) fn aligned(rows: &Rows<String>) -> Rows<String> {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let padded =
        |(entry, width): (&String, &usize)| entry.clone() + &" ".repeat(width - entry.width());
    rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect()).collect()
}
