//! table.md: the table and the verdicts, with nothing that the clock decides.

use unicode_width::UnicodeWidthStr;

use super::table::{self, ResultsTable, Rows};
use super::{Report, terminal, verdicts, winners};
use crate::spec::Measure;
use crate::summary::Finding;

pub fn render(report: &Report<'_>, table: &ResultsTable) -> String {
    let mut parts = vec![format!("# {}\n", escape(&report.results.manifest.title))];
    let warnings = report.results.manifest.warnings().into_iter();
    parts.extend(warnings.map(|warning| format!("Warning: {}\n", escape(warning))));
    parts.extend(winners::sentences(report).iter().map(|sentence| escape(sentence) + "\n"));
    parts.push(grid(&table::texts(&table.rows)));
    parts.push(table.notes.join("\n") + "\n");
    for trade_off in &report.trade_offs {
        parts.push(format!("Traffic against interference on {}:\n", escape(&trade_off.network)));
        parts.push(grid(&table::trade_off(report, trade_off)));
    }
    if !report.findings.is_empty() {
        let mut rows = vec![["name", "claim", "verdict", "evidence"].map(Into::into).to_vec()];
        rows.extend(report.findings.iter().map(row));
        parts.push(grid(&rows));
    }
    parts.join("\n")
}

fn row(finding: &Finding<'_>) -> Vec<String> {
    let mut evidence = verdicts::evidence(finding);
    evidence.extend(finding.warning.iter().map(|warning| format!("warning: {warning}")));
    let (verdict, evidence) = match finding.claim.measure {
        Measure::Time => {
            ("see timed-claims.csv", "a verdict on time depends on the machine and the run".into())
        }
        _ => (finding.verdict.name(), evidence.join("; ")),
    };
    vec![finding.claim.name.clone(), verdicts::statement(finding), verdict.into(), evidence]
}

fn grid(rows: &Rows<String>) -> String {
    let escaped: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(|entry| escape(entry)).collect()).collect();
    let mut rows = terminal::aligned(&escaped);
    rows.insert(1, rows[0].iter().map(|heading| "-".repeat(heading.width())).collect());
    rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect()
}

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".into(),
        '&' => "&amp;".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' | '#' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}
