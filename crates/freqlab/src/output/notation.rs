//! The results as text in the paper's notation, such as `+2/68900`.

use crate::grid::Job;
use crate::journal::Record;
use crate::summary::Results;

pub struct TextTable {
    /// The headings, then a row for each instance.
    pub rows: Vec<Vec<String>>,
    /// Sentences on how to read it.
    pub notes: Vec<String>,
}

pub fn table(results: &Results<'_>) -> TextTable {
    let manifest = results.manifest;
    let labels = manifest.algorithms.iter().map(|algorithm| algorithm.label.clone());
    let mut rows = vec![["problem".into(), "opt".into()].into_iter().chain(labels).collect()];
    for (i, instance) in manifest.instances.iter().enumerate() {
        let lead = [
            instance.name.clone(),
            instance.optimum.map_or(String::new(), |optimum| optimum.to_string()),
        ];
        rows.push(
            lead.into_iter().chain(results.algorithms().map(|a| entry(results, a, i))).collect(),
        );
    }
    TextTable { rows, notes: notes(results) }
}

/// Whether the table reads better with a row for each algorithm, as a wide sweep does.
pub fn is_turned(results: &Results<'_>) -> bool {
    results.algorithms().len() > results.instances().len().max(6)
}

pub fn entry(results: &Results<'_>, algorithm: usize, instance: usize) -> String {
    let (entry, seeds) = (results.entry(algorithm, instance), results.manifest.seeds.len());
    let text = match (
        entry.frequencies,
        entry.frequencies.and_then(|k| results.manifest.instances[instance].excess(k)),
    ) {
        (_, Some(excess)) => pair(format!("{excess:+}"), entry.evaluations),
        (Some(frequencies), None) => pair(frequencies.to_string(), entry.evaluations),
        (None, None) => String::new(),
    };
    if entry.finished < seeds {
        format!("{text} ({} of {seeds})", entry.finished).trim().into()
    } else {
        text
    }
}

pub fn pair(quality: String, evaluations: Option<u64>) -> String {
    evaluations.map_or(quality.clone(), |evaluations| format!("{quality}/{evaluations}"))
}

pub fn notes(results: &Results<'_>) -> Vec<String> {
    let manifest = results.manifest;
    let mut notes = vec![match manifest.seeds.len() {
        1 => "Each cell is excess/evaluations for one seed. An empty cell is unsolved.".into(),
        n => format!(
            "Each cell is excess/evaluations, as medians over {n} seeds. An empty cell is unsolved."
        ),
    }];
    if manifest.instances.iter().any(|instance| instance.optimum.is_none()) {
        notes.push("Without an optimum, a cell shows frequencies in place of the excess.".into());
    }
    if !results.algorithms().all(|algorithm| manifest.is_repeatable(algorithm)) {
        notes.push("A time limit applies, so these results are not repeatable.".into());
    }
    let timed_out =
        |run: &Record| run.plan.is_empty() && run.tries.iter().all(|t| t.stop == "time");
    if let count @ 1.. = results.finished().filter(|(_, run)| timed_out(run)).count() {
        notes.push(format!("{count} of the jobs ran out of time before they had any valid plan."));
    }
    if !results.is_whole() {
        notes.push(format!(
            "Partial results: {}. Brackets count a cell's finished seeds.",
            results.progress()
        ));
    }
    let beaten = |(job, run): (Job, &Record)| {
        manifest.instances[job.instance].excess(run.frequencies()?).filter(|&excess| excess < 0)
    };
    if results.finished().filter_map(beaten).next().is_some() {
        notes.push(
            "A valid plan beats a stated optimum, which is therefore wrong: see the \
            negative excess in runs.csv."
                .into(),
        );
    }
    notes.extend(results.agreement());
    notes
}

/// A number to three significant digits, without an exponent.
pub fn rounded(x: f64) -> String {
    (format!("{x:.2e}").parse().unwrap_or(x) + 0.0).to_string()
}

/// A large number, briefly: `12.5k`, `3M`.
pub fn brief(x: f64) -> String {
    let unit = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|&(size, _)| x.abs() >= size);
    unit.map_or_else(|| rounded(x), |(size, letter)| rounded(x / size) + letter)
}
