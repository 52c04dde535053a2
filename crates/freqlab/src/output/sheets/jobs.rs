//! The sheets with a row for each job, try or step of a trace.

use super::{distinct, push_swept};
use crate::grid::{Job, Manifest};
use crate::journal::Provenance;
use crate::output::spreadsheet::{Datum, Sheet, row};
use crate::summary::{Effort, JobResult, Results, Scale};

/// The cells that say which job a row is about, then the rest.
fn about<'a>(manifest: &'a Manifest, job: Job, rest: Vec<Datum<'a>>) -> Vec<Datum<'a>> {
    let label = &manifest.algorithms[job.algorithm].label;
    let mut row = row![label, &manifest.instances[job.instance].name, manifest.seeds[job.seed]];
    row.extend(rest);
    row
}

pub fn runs<'a>(results: &Results<'a>) -> Sheet<'a> {
    let manifest = results.manifest;
    let rows = results.finished().map(|(job, run)| {
        let goal = results.goal(job.instance);
        let figures = row![
            run.value().is_some(),
            run.span(),
            run.value().and_then(|value| goal.excess(value)),
            run.effort_to_best(Effort::Evaluations).map(Datum::Number),
            run.effort_to_best(Effort::Checks).map(Datum::Number),
            run.tries().len(),
            run.total(Effort::Evaluations).map(Datum::Number),
            run.total(Effort::Checks).map(Datum::Number),
            run.tries().last().map(|last| &last.stop),
            manifest.is_repeatable(job.algorithm),
        ];
        about(manifest, job, figures)
    });
    let headings = "algorithm instance seed solved frequencies excess evaluations checks tries \
                    total_evaluations total_checks last_stop repeatable";
    let mut sheet = Sheet::new(headings, rows);

    let of_algorithms = manifest.algorithms.iter().flat_map(|algorithm| &algorithm.swept);
    let of_instances = manifest.instances.iter().flat_map(|instance| instance.swept.keys());
    for key in distinct(of_algorithms.chain(of_instances)) {
        let value = |(job, _): (Job, _)| {
            let own = manifest.algorithms[job.algorithm].value(key);
            own.or(manifest.instances[job.instance].swept.get(key).cloned())
        };
        push_swept(&mut sheet, key, results.finished().map(value));
    }

    let runs = || results.finished().map(|(_, run)| run);
    if results.is_fixed() {
        sheet.push("conflicts", runs().map(JobResult::conflicts));
    }
    if results.scale(results.instances()) == Scale::Gap {
        let scores = || runs().map(JobResult::score);
        let gap = |(job, run): (Job, JobResult<'_>)| results.goal(job.instance).gap(run.value()?);
        sheet.push("violations", scores().map(|score| Some(score?.violations)));
        sheet.push("interference", scores().map(|score| Some(Datum::Number(score?.interference))));
        sheet.push("unserved", scores().map(|score| Some(score?.unserved)));
        sheet.push("optimal", runs().map(|run| run.score().map(|_| run.is_optimal())));
        sheet.push("gap", results.finished().map(gap));
    }
    sheet.push("objective", runs().map(|run| run.value().map(Datum::Number)));
    sheet
}

/// Each try's number among those at its K, from 1.
fn numbers(run: JobResult<'_>) -> impl Iterator<Item = usize> {
    run.tries().chunk_by(|a, b| a.k == b.k).flat_map(|tries| 1..=tries.len())
}

pub fn attempts<'a>(results: &Results<'a>) -> Sheet<'a> {
    let mut rows = vec![];
    for (job, run) in results.finished() {
        for (t, number) in run.tries().iter().zip(numbers(run)) {
            let figures = row![
                t.k,
                number,
                t.solved(),
                &t.stop,
                t.conflicts,
                t.iterations,
                t.evaluations,
                t.checks
            ];
            rows.push(about(results.manifest, job, figures));
        }
    }
    let headings = "algorithm instance seed frequencies try solved stop conflicts iterations \
        evaluations checks";
    Sheet::new(headings, rows)
}

pub fn operators<'a>(results: &Results<'a>) -> Sheet<'a> {
    let mut rows = vec![];
    for (job, run) in results.finished() {
        for count in run.operators() {
            let per_evaluation =
                (count.evaluations > 0).then(|| count.gain / count.evaluations as f64);
            let figures = row![
                &count.operator,
                u64::from(count.stage),
                Datum::Number(count.begins_at()),
                count.applications,
                count.better,
                count.worse,
                count.evaluations,
                significant(count.gain),
                per_evaluation.map(significant),
                count.diversity,
            ];
            rows.push(about(results.manifest, job, figures));
        }
    }
    let headings = "algorithm instance seed operator stage stage_begins applications better worse \
        evaluations gain gain_per_evaluation diversity";
    Sheet::new(headings, rows)
}

/// The number to nine significant digits, which is more than other figures keep.
fn significant<'a>(number: f64) -> Datum<'a> {
    Datum::Number(format!("{number:.8e}").parse().unwrap_or(number))
}

pub fn timings<'a>(results: &Results<'a>) -> Sheet<'a> {
    let rows = results.finished().map(|(job, run)| {
        let place = |part: fn(&'a Provenance) -> &'a String| run.provenance().map(part);
        let figures = row![
            run.total(Effort::CpuSeconds),
            run.wall_seconds(),
            run.is_starved(),
            place(|place| &place.cpu),
            place(|place| &place.vector_code),
            place(|place| &place.commit),
        ];
        about(results.manifest, job, figures)
    });
    Sheet::new(
        "algorithm instance seed cpu_seconds wall_seconds starved cpu vector_code commit",
        rows,
    )
}

/// The headings, and rows that are made as they are needed, since they may be millions.
pub fn traces<'a>(results: &Results<'a>) -> (Vec<String>, impl Iterator<Item = Vec<Datum<'a>>>) {
    let headings = "algorithm instance seed frequencies try evaluations conflicts best";
    let manifest = results.manifest;
    let rows = results.finished().flat_map(move |(job, run)| {
        trace(run).into_iter().map(move |figures| about(manifest, job, figures))
    });
    (headings.split(' ').map(Into::into).collect(), rows)
}

fn trace(run: JobResult<'_>) -> Vec<Vec<Datum<'_>>> {
    let progress = run.progress();
    if run.score().is_some() {
        let step =
            |(spent, best)| row![run.tries()[0].k, 1usize, spent, 0usize, Datum::Number(best)];
        return progress.into_iter().map(step).collect();
    }
    let mut plans = progress.into_iter();
    let mut best = None;
    let mut earlier = 0u64;
    let mut rows = vec![];
    for (i, (attempt, number)) in run.tries().iter().zip(numbers(run)).enumerate() {
        let Some(evaluations) = attempt.evaluations else { break };
        let step = |spent: u64, conflicts: Option<usize>, best: Option<f64>| {
            row![attempt.k, number, earlier.saturating_add(spent), conflicts, best]
        };
        // A row each time that the try's evaluations have doubled keeps the file small.
        let mut next = 0;
        for &(spent, conflicts) in run.conflict_trace(i) {
            if (next..evaluations).contains(&spent) {
                rows.push(step(spent, Some(conflicts), best));
                next = spent.saturating_mul(2);
            }
        }
        if attempt.solved() {
            best = plans.next().map(|(_, value)| value);
        }
        rows.push(step(evaluations, attempt.conflicts, best));
        earlier = earlier.saturating_add(evaluations);
    }
    rows
}
