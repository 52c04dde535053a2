//! What goes into each CSV file of a report, and each sheet of its workbook.

mod jobs;
mod race;
mod summaries;

pub use jobs::traces;
pub use race::race;

use super::Report;
use super::spreadsheet::Sheet;
use crate::registry::Value;
use crate::spec::Measure;

/// The name of the race's sheet.
pub const RACE: &str = "tuning";

/// Each sheet's name, and the sheet unless this study has no use for it.
pub fn all<'a>(report: &Report<'a>) -> Vec<(&'static str, Option<Sheet<'a>>)> {
    let results = report.results;
    let claims = |on_time: bool| {
        let findings = report.findings.iter();
        summaries::claims(findings.filter(|f| (f.claim.measure == Measure::Time) == on_time))
    };
    let with_rows = |sheet: Sheet<'a>| (!sheet.rows.is_empty()).then_some(sheet);
    vec![
        ("table", Some(summaries::table(results))),
        ("summary", Some(summaries::standings(report))),
        ("comparison", with_rows(summaries::comparison(results))),
        ("published-spread", with_rows(summaries::spreads(&report.spreads))),
        ("trade-off", with_rows(summaries::trade_offs(report))),
        ("claims", with_rows(claims(false))),
        ("timed-claims", with_rows(claims(true))),
        ("runs", Some(jobs::runs(results))),
        ("attempts", Some(jobs::attempts(results))),
        ("success", Some(summaries::success(results))),
        ("cutoffs", with_rows(summaries::cutoffs(results))),
        ("operators", with_rows(jobs::operators(results))),
        ("timings", Some(jobs::timings(results))),
    ]
}

/// Adds the column of a swept key, under a heading that no column of results has.
fn push_swept(sheet: &mut Sheet<'_>, key: &str, values: impl Iterator<Item = Option<Value>>) {
    let heading = match key {
        "evaluations" => "evaluations_limit".into(),
        _ if key == "objective" || sheet.headings.iter().any(|known| known == key) => {
            format!("swept_{key}")
        }
        _ => key.to_owned(),
    };
    sheet.push(&heading, values);
}

/// The keys in the order in which they first appear.
fn distinct<'k>(keys: impl Iterator<Item = &'k String>) -> Vec<&'k String> {
    let mut distinct = vec![];
    for key in keys {
        if !distinct.contains(&key) {
            distinct.push(key);
        }
    }
    distinct
}
