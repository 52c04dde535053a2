use super::notation::TextTable;
use super::{terminal, verdicts};
use crate::spec::Measure;
use crate::summary::{Finding, Results};

pub fn render(table: &TextTable, results: &Results<'_>, findings: &[Finding<'_>]) -> String {
    let mut text = format!(
        "# {}\n\n{}\n{}\n",
        escape(&results.manifest.title),
        grid(&table.rows),
        table.notes.join("\n")
    );
    // Verdicts on time would change this file on every rerun.
    let counted = findings.iter().filter(|finding| finding.claim.measure != Measure::Time);
    let row = |f: &Finding<'_>| {
        vec![
            f.claim.name.clone(),
            verdicts::statement(f.claim),
            f.verdict.name().into(),
            verdicts::evidence(f),
        ]
    };
    let headings = ["name", "claim", "verdict", "evidence"].map(Into::into).to_vec();
    let rows: Vec<Vec<String>> = [headings].into_iter().chain(counted.map(row)).collect();
    if rows.len() > 1 {
        text += &format!("\n{}", grid(&rows));
    }
    text
}

fn grid(rows: &[Vec<String>]) -> String {
    let escaped: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(|cell| escape(cell)).collect()).collect();
    let mut rows = terminal::aligned(&escaped);
    rows.insert(1, rows[0].iter().map(|heading| "-".repeat(heading.chars().count())).collect());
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
