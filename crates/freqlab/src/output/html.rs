//! report.html: one file with no scripts and nothing to fetch.

use std::collections::BTreeMap;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::figure::Figure;
use super::notation::{self, brief, counted, rounded};
use super::plots::{MOST_FIGURES, Section};
use super::table::{self, Entry, ResultsTable, Rows};
use super::{Report, verdicts, winners};
use crate::journal::Provenance;
use crate::summary::{Effort, Finding, Results, Scale, Standings};

/// Figures past these are folded away.
const OPEN_FIGURES: usize = 12;

pub fn render(report: &Report<'_>, table: &ResultsTable, sections: &[Section]) -> Markup {
    let results = report.results;
    let title = &results.manifest.title;
    let winners = winners::sentences(report);
    let standings = report.standings.as_ref().map(|all| standings(report, all)).unwrap_or_default();
    html! {
        (DOCTYPE)
        html lang="en" {
            (head(title, &[include_str!("report.css")]))
            body {
                h1 { (title) }
                @if !results.is_whole() {
                    p.partial {
                        "Partial results: " (results.progress()) ". Run the spec again to finish."
                    }
                }
                @for warning in results.manifest.warnings() { p.warning { "Warning: " (warning) } }
                @for sentence in &winners { p.winner { (sentence) } }
                @if !winners::of_sweeps(report).is_empty() {
                    p.note {
                        "The best of many settings has had some luck. Test it on other instances "
                        "before you claim anything."
                    }
                }
                (findings(&report.findings))
                (results_table(report, table))
                (standings)
                @for section in sections { (figures(section)) }
                (provenance(results))
            }
        }
    }
}

/// The head of a page that has nothing to fetch, not even an icon.
pub fn head(title: &str, styles: &[&'static str]) -> Markup {
    html! {
        head {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width, initial-scale=1";
            link rel="icon" href="data:,";
            title { (title) }
            style { @for style in styles { (PreEscaped(style)) } }
        }
    }
}

/// A table whose first row and first column are headings.
fn grid<T>(class: &str, rows: &Rows<T>, text: fn(&T) -> &str, entry: fn(&T) -> Markup) -> Markup {
    html! {
        div class={ "wide " (class) } { table {
            thead { tr { @for heading in &rows[0] { th { (text(heading)) } } } }
            tbody { @for row in &rows[1..] {
                tr { th { (text(&row[0])) } @for each in &row[1..] { (entry(each)) } } "\n"
            } }
        } }
    }
}

fn plain(class: &str, rows: &Rows<String>) -> Markup {
    grid(class, rows, String::as_str, |text| html! { td { (text) } })
}

fn with_headings(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Rows<String> {
    [headings.iter().map(|&heading| heading.into()).collect()].into_iter().chain(rows).collect()
}

fn findings(findings: &[Finding<'_>]) -> Markup {
    html! {
        @if !findings.is_empty() {
            h2 { "Verdicts" }
            @for group in findings.chunk_by(|a, b| a.claim.name == b.claim.name) {
                @if !group[0].claim.name.is_empty() { h3 { (group[0].claim.name) } }
                @else if group.len() < findings.len() { h3 { "Other claims" } }
                @for finding in group {
                    div.finding {
                        b class=(finding.verdict.name()) { (finding.verdict.name()) }
                        div {
                            (verdicts::statement(finding))
                            @for line in verdicts::evidence(finding) { small { (line) } }
                            @if let Some(warning) = &finding.warning {
                                small.warning { "Warning: " (warning) "." }
                            }
                        }
                    }
                }
            }
            p.note {
                "Inconclusive means that the data fit both the claim and its opposite. Each test "
                "allows for one bad result that it has not seen. The p-values are corrected for "
                "the number of claims, and the intervals are not."
            }
        }
    }
}

fn results_table(report: &Report<'_>, table: &ResultsTable) -> Markup {
    let entry = |entry: &Entry| {
        let shade = entry.published.as_ref().and_then(|published| match published.1? {
            0 => None,
            1 => Some("higher1"),
            -1 => Some("lower1"),
            2.. => Some("higher2"),
            _ => Some("lower2"),
        });
        html! {
            td class=[shade] {
                @if entry.is_best { b { (entry.text) } } @else { (entry.text) }
                @if let Some((theirs, _)) = &entry.published { small { (theirs) } }
            }
        }
    };
    let entries = || table.rows.iter().flatten();
    html! {
        h2 { "Results" }
        (grid("", &table.shown(), |entry| &entry.text, entry))
        p.note {
            (table.notes.join(" "))
            @if entries().any(|entry| entry.is_best) { " The best cell of each problem is in bold." }
        }
        @if entries().any(|entry| entry.published.is_some()) {
            p.note {
                "The published cell is under ours. Orange marks a higher excess than published "
                "and blue a lower one, darker from 2 apart."
            }
        }
        p.note {
            "An evaluation scores one candidate plan or move."
            @if report.results.goals().any(|goal| goal.scale == Scale::Frequencies) {
                " K is the number of frequencies that a try may use. The excess is how many a "
                "plan takes beyond the optimum."
            }
        }
        @for trade_off in &report.trade_offs {
            h3 { "Traffic against interference on " (trade_off.network) }
            (plain("", &table::trade_off(report, trade_off)))
            p.note {
                "The carriers that the median seed's plan serves, and the interference that it "
                "has. An empty cell has no valid plan."
            }
        }
    }
}

fn standings(report: &Report<'_>, standings: &Standings) -> Markup {
    let (quality, unit) = notation::quality_heading(standings);
    let headings = [
        "algorithm",
        &quality,
        "unsolved jobs",
        "mean conflicts",
        "expected evaluations",
        "expected checks",
        "expected CPU ms",
    ];
    let is_solved = standings.unsolved.iter().all(|&jobs| jobs == 0);
    let row = |&a: &usize| {
        let entries = [
            Some(report.short_label(a).into()),
            Some(rounded(standings.qualities[a] * unit)),
            (!is_solved).then(|| standings.unsolved[a].to_string()),
            standings.conflicts[a].filter(|_| !is_solved).map(rounded),
            standings.effort(a, Effort::Evaluations).map(brief),
            standings.effort(a, Effort::Checks).map(brief),
            standings.effort(a, Effort::CpuSeconds).map(|seconds| rounded(1e3 * seconds)),
        ];
        entries.map(Option::unwrap_or_default).to_vec()
    };
    let mut rows = with_headings(&headings, report.best_first.iter().map(row));
    for column in (0..headings.len()).rev() {
        if rows[1..].iter().all(|row| row[column].is_empty()) {
            rows.iter_mut().for_each(|row| _ = row.remove(column));
        }
    }
    html! {
        h2 { "Standings" }
        p.note {
            "Best first, by the means over all seeds and "
            (counted(standings.instances, "instance")) "."
            @if standings.figure == "gap" {
                " A gap is how far a value is above the best one known or reached."
            }
            @if !is_solved { " Fewer unsolved jobs come first, and they also worsen the mean." }
        }
        (plain("", &rows))
        @if let Some(efforts) = &standings.efforts {
            p.note {
                "An expected cost is that of one success, failed tries included, at the hardest "
                "target that every algorithm tried and reached. It is the geometric mean over "
                (counted(efforts.levels.len(), "instance")) ". Checks are constraint checks, as "
                "the paper counts them."
            }
            details {
                summary { "The targets" }
                ul { @for &(i, level) in &efforts.levels {
                    li { (report.name(i)) " at " (notation::level(level)) }
                } }
            }
        }
    }
}

fn figures(section: &Section) -> Markup {
    let panels = |figures: &[Figure]| {
        html! {
            div.panels { @for figure in figures {
                figure { (figure.svg()) figcaption { "figures/" (figure.name) } } "\n"
            } }
        }
    };
    let count = section.figures.len();
    let (open, folded) = section.figures.split_at(count.min(OPEN_FIGURES));
    html! {
        h2 { (section.heading) }
        p.note { (section.note) }
        (panels(open))
        @if !folded.is_empty() {
            details {
                summary {
                    (folded.len()) " more"
                    @if count == MOST_FIGURES { ", which is the most shown" }
                }
                (panels(folded))
            }
        }
    }
}

fn provenance(results: &Results<'_>) -> Markup {
    let manifest = results.manifest;
    // A folder of format 1 knows only where it was last run.
    let last_run = Provenance::of(manifest);
    let mut places: BTreeMap<&Provenance, usize> = BTreeMap::new();
    for (_, run) in results.finished() {
        *places.entry(run.provenance().unwrap_or(&last_run)).or_default() += 1;
    }
    let algorithms = manifest.algorithms.iter().map(|algorithm| {
        let parameters = algorithm.settings.parameters.iter();
        let parameters = parameters.map(|(name, value)| format!("{name}={value}"));
        let settings: Vec<String> = algorithm.command.iter().cloned().chain(parameters).collect();
        vec![algorithm.label.clone(), algorithm.settings.kind.clone(), settings.join(" ")]
    });
    let instances = manifest.instances.iter().map(|instance| {
        let hash = instance.sha256.chars().take(16).collect();
        vec![instance.name.clone(), instance.source.clone(), hash]
    });
    html! {
        h2 { "Provenance" }
        p.note {
            (results.progress()) ", by build " (manifest.build)
            ". Protocol: " (manifest.describe_protocol())
            ". manifest.json has the whole resolved spec."
        }
        @for (place, jobs) in places {
            p.note {
                (counted(jobs, "job")) ": freqlab " (place.version) ", commit " (place.commit)
                ", on " (place.cpu) " (" (place.vector_code) ")."
            }
        }
        details {
            summary { "Algorithms" }
            (plain("text", &with_headings(&["algorithm", "kind", "settings"], algorithms)))
        }
        details {
            summary { "Instances" }
            (plain("text", &with_headings(&["instance", "source", "SHA-256 starts"], instances)))
        }
    }
}
