//! report.html: one file with no scripts and nothing to fetch.

use super::notation::{self, brief, rounded};
use super::plots::{self, escape};
use super::verdicts;
use crate::summary::{Finding, Results};

pub fn render(results: &Results<'_>, findings: &[Finding<'_>]) -> String {
    let title = escape(&results.manifest.title);
    let partial = match results.is_whole() {
        true => String::new(),
        false => format!(
            "<p class=partial>Partial results: {}. Run the spec again to finish.</p>",
            results.progress()
        ),
    };
    let body = [
        partial,
        verdicts(findings),
        table(results),
        costs(results),
        plots::sections(results),
        provenance(results),
    ];
    format!(
        "<!doctype html>\n<html lang=en><head><meta charset=utf-8>\
         <meta name=viewport content=\"width=device-width, initial-scale=1\">\
         <link rel=icon href=\"data:,\"><title>{title}</title>\n<style>\n{}</style></head>\n\
         <body><h1>{title}</h1>\n{}\n</body></html>\n",
        include_str!("report.css"),
        body.join("\n")
    )
}

fn note(text: &str) -> String {
    format!("<p class=note>{}</p>", escape(text))
}

/// A table from headings and rows of `<td>`s, each with its own heading.
fn grid<'a>(
    class: &str,
    headings: impl IntoIterator<Item = &'a str>,
    rows: impl Iterator<Item = (&'a str, String)>,
) -> String {
    let head: String =
        headings.into_iter().map(|heading| format!("<th>{}</th>", escape(heading))).collect();
    let body: String =
        rows.map(|(name, cells)| format!("<tr><th>{}</th>{cells}</tr>\n", escape(name))).collect();
    format!(
        "<div class=\"wide {class}\"><table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table></div>"
    )
}

fn cells(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().map(|text| format!("<td>{}</td>", escape(&text))).collect()
}

fn verdicts(findings: &[Finding<'_>]) -> String {
    if findings.is_empty() {
        return String::new();
    }
    let mut html = String::from("<h2>Verdicts</h2>");
    for group in findings.chunk_by(|a, b| a.claim.name == b.claim.name) {
        if !group[0].claim.name.is_empty() {
            html += &format!("<h3>{}</h3>", escape(&group[0].claim.name));
        }
        for finding in group {
            let (statement, evidence) =
                (escape(&verdicts::statement(finding.claim)), escape(&verdicts::evidence(finding)));
            let verdict = finding.verdict.name();
            html += &format!(
                "<div class=finding><b \
                 class={verdict}>{verdict}</b><div>{statement}<small>{evidence}</small></div></div>\n"
            );
        }
    }
    html + &note(
        "Each instance gives one difference. The p-values are corrected by Holm's method; the \
         intervals are not.",
    )
}

fn table(results: &Results<'_>) -> String {
    let manifest = results.manifest;
    let cell = |algorithm, instance| {
        let ours = escape(&notation::entry(results, algorithm, instance));
        let Some(comparison) = results.comparison(algorithm, instance) else {
            return format!("<td>{ours}</td>");
        };
        let shade = match comparison.difference().unwrap_or(0) {
            0 => "same",
            1 => "higher1",
            -1 => "lower1",
            2.. => "higher2",
            _ => "lower2",
        };
        let theirs = notation::pair(
            format!("{:+}", comparison.published.excess),
            comparison.published.evaluations,
        );
        format!("<td class={shade}>{ours}<small>{theirs}</small></td>")
    };
    let optimum =
        |i: usize| cells([manifest.instances[i].optimum.map_or(String::new(), |k| k.to_string())]);
    let names = manifest.instances.iter().map(|instance| instance.name.as_str());
    let labels = manifest.algorithms.iter().map(|algorithm| algorithm.label.as_str());
    let table = if notation::is_turned(results) {
        let row = |(a, label)| (label, results.instances().map(|i| cell(a, i)).collect());
        let optima = ("opt", results.instances().map(optimum).collect());
        grid(
            "",
            ["problem"].into_iter().chain(names),
            [optima].into_iter().chain(labels.enumerate().map(row)),
        )
    } else {
        let row =
            |(i, name)| (name, results.algorithms().fold(optimum(i), |row, a| row + &cell(a, i)));
        grid("", ["problem", "opt"].into_iter().chain(labels), names.enumerate().map(row))
    };
    let mut notes = notation::notes(results);
    if !manifest.published.is_empty() {
        notes.push(
            "The published cell is under ours. Orange marks a higher excess than published \
            and blue a lower one, darker from 2 apart."
                .into(),
        );
    }
    format!("<h2>Results</h2>{table}{}", notes.iter().map(|text| note(text)).collect::<String>())
}

fn costs(results: &Results<'_>) -> String {
    let (instances, costs) = results.costs(&results.algorithms().collect::<Vec<_>>());
    if instances == 0 {
        return String::new();
    }
    let rows = results.manifest.algorithms.iter().zip(costs).map(
        |(algorithm, [evaluations, checks, seconds])| {
            let figures = [
                evaluations.map(brief),
                checks.map(brief),
                seconds.map(|seconds| rounded(1e3 * seconds)),
            ];
            (algorithm.label.as_str(), cells(figures.map(Option::unwrap_or_default)))
        },
    );
    let method = format!(
        "The expected cost of one success, failed tries included, at the lowest K that every \
         algorithm solved: \
         the geometric mean over {instances} instances. Checks follow the paper's cost model."
    );
    let headings = ["algorithm", "evaluations", "constraint checks", "CPU ms"];
    format!("<h2>Cost, three ways</h2>{}{}", note(&method), grid("", headings, rows))
}

fn provenance(results: &Results<'_>) -> String {
    let manifest = results.manifest;
    let algorithms = manifest.algorithms.iter().map(|algorithm| {
        let parameters =
            algorithm.settings.parameters.iter().map(|(name, value)| format!("{name}={value}"));
        let settings: Vec<String> = algorithm.command.iter().cloned().chain(parameters).collect();
        (algorithm.label.as_str(), cells([algorithm.settings.kind.clone(), settings.join(" ")]))
    });
    let instances = manifest.instances.iter().map(|instance| {
        (
            instance.name.as_str(),
            cells([instance.source.clone(), instance.sha256.chars().take(16).collect()]),
        )
    });
    let build = format!(
        "freqlab {}, commit {}, build {}, on {} ({}). {}. Protocol: {}. manifest.json has the \
         whole resolved spec.",
        manifest.version,
        manifest.commit,
        manifest.build,
        manifest.cpu,
        manifest.vector_code,
        results.progress(),
        manifest.protocol
    );
    format!(
        "<h2>Provenance</h2>{}<details><summary>Algorithms</summary>{}</details><details><summary>Instances</summary>{}</details>",
        note(&build),
        grid("text", ["algorithm", "kind", "settings"], algorithms),
        grid("text", ["instance", "source", "SHA-256 starts"], instances)
    )
}
