//! The results as text in the paper's notation, such as `+2/68900`.

use std::cmp::Ordering;

use super::Report;
use super::notation::{self, counted};
use crate::grid::Job;
use crate::spec::describe_copies;
use crate::summary::{
    Goal, JobResult, Medians, Results, Scale, Served, Spread, TradeOff, compare_figures,
};

/// Headings, and then rows that each start with their name.
pub type Rows<T> = Vec<Vec<T>>;

pub struct ResultsTable {
    /// A row for each instance, and a column for each algorithm.
    pub rows: Rows<Entry>,
    /// Whether it reads better with a row for each algorithm, as a wide sweep does.
    pub is_transposed: bool,
    /// Sentences on how to read it.
    pub notes: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub text: String,
    /// Whether no algorithm did better on the instance, and one did worse.
    pub is_best: bool,
    /// The published entry, and how much higher our excess is.
    pub published: Option<(String, Option<i64>)>,
}

impl<T: Into<String>> From<T> for Entry {
    fn from(text: T) -> Self {
        Self { text: text.into(), ..Self::default() }
    }
}

impl ResultsTable {
    pub fn new(report: &Report<'_>) -> Self {
        let results = report.results;
        let is_general = results.scale(results.instances()) == Scale::Gap;
        let mut headings =
            vec!["problem".into(), if is_general { "best known" } else { "opt" }.into()];
        headings.extend(results.algorithms().map(|a| Entry::from(report.short_label(a))));
        Self {
            rows: [headings]
                .into_iter()
                .chain(results.instances().map(|i| row(report, i)))
                .collect(),
            is_transposed: results.algorithms().len() > results.instances().len().max(6),
            notes: notes(report),
        }
    }

    /// The rows as they read best.
    pub fn shown(&self) -> Rows<Entry> {
        if self.is_transposed { transposed(&self.rows) } else { self.rows.clone() }
    }
}

pub fn transposed(rows: &Rows<Entry>) -> Rows<Entry> {
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column].clone()).collect()).collect()
}

pub fn texts(rows: &Rows<Entry>) -> Rows<String> {
    rows.iter().map(|row| row.iter().map(|entry| entry.text.clone()).collect()).collect()
}

fn row(report: &Report<'_>, instance: usize) -> Vec<Entry> {
    let results = report.results;
    let goal = results.goal(instance);
    let entries: Vec<Medians> = results.algorithms().map(|a| results.entry(a, instance)).collect();
    let merit = |entry: &Medians| {
        let counts = [entry.conflicts.map(|n| n as f64), entry.evaluations.map(|n| n as f64)];
        [Some(entry.value.unwrap_or(f64::INFINITY)), counts[0], counts[1]]
    };
    let shown = |(algorithm, entry): (usize, &Medians)| {
        let any = |side| entries.iter().any(|e| compare_figures(&merit(e), &merit(entry)) == side);
        let published = results.comparison(algorithm, instance).map(|ours| {
            let excess = format!("{:+}", ours.published.excess);
            (notation::pair(excess, ours.published.evaluations), ours.difference())
        });
        let text = text(results, goal, entry);
        Entry {
            is_best: !text.is_empty() && any(Ordering::Greater) && !any(Ordering::Less),
            text,
            published,
        }
    };
    let lead =
        [report.name(instance).into(), goal.best.map(notation::value).unwrap_or_default().into()];
    lead.into_iter().chain(entries.iter().enumerate().map(shown)).collect()
}

/// A descent's conflicts are at a K that the table does not show.
fn shown_conflicts(results: &Results<'_>, goal: Goal<'_>, entry: &Medians) -> Option<usize> {
    entry.conflicts.filter(|_| results.is_fixed() || goal.scale == Scale::Gap)
}

fn text(results: &Results<'_>, goal: Goal<'_>, entry: &Medians) -> String {
    let quality = |value: f64| match goal.excess(value) {
        Some(excess) => format!("{excess:+}"),
        None => notation::value(value) + if entry.optimal { "*" } else { "" },
    };
    let noun = if goal.scale == Scale::Gap { "violation" } else { "conflict" };
    let text = match entry.value {
        Some(value) => notation::pair(quality(value), entry.evaluations),
        None => shown_conflicts(results, goal, entry).map_or(String::new(), |n| counted(n, noun)),
    };
    let seeds = results.manifest.seeds.len();
    match entry.finished < seeds {
        true => format!("{text} ({} of {seeds})", entry.finished).trim().into(),
        false => text,
    }
}

fn notes(report: &Report<'_>) -> Vec<String> {
    let results = report.results;
    let mut notes = explanation(results);
    if results.is_timed() {
        notes.push("A time limit applies, so these results are not repeatable.".into());
    }
    let count = |holds: fn(JobResult<'_>) -> bool| {
        results.finished().filter(|&(_, run)| holds(run)).count()
    };
    let timed_out =
        |run: JobResult<'_>| run.value().is_none() && run.tries().iter().all(|t| t.stop == "time");
    if let count @ 1.. = count(timed_out) {
        notes.push(format!("{count} of the jobs ran out of time before they had any valid plan."));
    }
    if let count @ 1.. = count(|run| run.is_starved()) {
        notes.push(format!(
            "{count} of the jobs were starved: they were suspended or shared a core, and so had \
             less time than their limit. timings.csv marks them."
        ));
    }
    if !results.is_whole() {
        let progress = results.progress();
        notes.push(format!("Partial results: {progress}. Brackets count a cell's finished seeds."));
    }
    let excess = |(job, run): (Job, JobResult<'_>)| results.goal(job.instance).excess(run.value()?);
    if results.finished().filter_map(excess).any(|excess| excess < 0) {
        let note = "A valid plan beats a stated optimum, which is therefore wrong: see the \
            negative excess in runs.csv.";
        notes.push(note.into());
    }
    let instances = results.manifest.instances.iter();
    notes.extend(describe_copies(instances.map(|entry| (&*entry.name, &*entry.sha256))));
    notes.extend(results.agreement());
    notes.extend(spread(&report.spreads));
    notes
}

/// What the entries mean.
fn explanation(results: &Results<'_>) -> Vec<String> {
    let seeds = match results.manifest.seeds.len() {
        1 => " for one seed".into(),
        n => format!(", as medians over {n} seeds"),
    };
    let is_general = results.scale(results.instances()) == Scale::Gap;
    let quality = if is_general { "value" } else { "excess" };
    let mut notes =
        vec![format!("Each cell is {quality}/evaluations{seeds}. An empty cell is unsolved.")];
    let papers = || results.goals().filter(|goal| goal.scale == Scale::Frequencies);
    if is_general {
        let mut names: Vec<&str> = results.goals().map(|goal| goal.name).collect();
        names.sort_unstable();
        names.dedup();
        notes.push(format!(
            "The value is that of the objective ({}), and lower is better. A star marks a proven \
             optimum.",
            names.join(", ")
        ));
        if papers().any(|goal| goal.best.is_some()) {
            notes.push(
                "A value with a sign is an excess: the frequencies above the optimum.".into(),
            );
        }
    } else if papers().any(|goal| goal.best.is_none()) {
        notes.push("Without an optimum, a cell shows frequencies in place of the excess.".into());
    }
    let has_conflicts = |i: usize| {
        let entries = results.algorithms().map(|a| results.entry(a, i));
        entries.filter_map(|entry| shown_conflicts(results, results.goal(i), &entry)).count() > 0
    };
    if results.instances().any(has_conflicts) {
        let note = "Where the median seed found no valid plan, the cell counts the constraints \
            that its best plan still broke.";
        notes.push(note.into());
    }
    notes
}

/// Where the published entries lie among our draws, if there are several.
fn spread(spreads: &[Spread<'_>]) -> Option<String> {
    spreads.iter().find(|spread| spread.draws > 1)?;
    let count = |position| spreads.iter().filter(|spread| spread.position() == position).count();
    Some(format!(
        "The published excess is inside our range over draws and seeds in {} of {} cells. It is \
         above all of ours in {}, and below all of ours in {}.",
        count(Ordering::Equal),
        spreads.len(),
        count(Ordering::Greater),
        count(Ordering::Less)
    ))
}

/// The carriers that each algorithm serves, with a row for each allowance of interference.
pub fn trade_off(report: &Report<'_>, trade_off: &TradeOff) -> Rows<String> {
    let served = |plan: &Option<Served>| {
        let Some(plan) = plan else { return String::new() };
        let proof = if plan.optimal { "*" } else { "" };
        let interference = notation::value(plan.interference);
        format!("{}{proof} of {} served, at {interference}", plan.carriers, plan.demand)
    };
    let labels = report.results.algorithms().map(|a| report.short_label(a).into());
    let mut rows = vec![["interference allowed".into()].into_iter().chain(labels).collect()];
    for step in &trade_off.steps {
        let allowance = notation::value(step.allowance);
        rows.push([allowance].into_iter().chain(step.plans.iter().map(served)).collect());
    }
    rows
}
