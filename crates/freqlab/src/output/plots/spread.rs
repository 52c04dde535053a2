//! Every job's result: by algorithm on each instance, and beside the published table.

use super::{Section, featured, figure, shown};
use crate::output::Report;
use crate::output::figure::{Axis, Dots, Mark, Plot, Row};
use crate::summary::{JobResult, Scale, Spread};

pub fn seeds(report: &Report<'_>) -> Section {
    let results = report.results;
    let panel = |i: usize| {
        let goal = results.goal(i);
        let in_conflicts = goal.scale == Scale::Frequencies && results.is_fixed();
        let title = match goal.excess(0.0) {
            _ if in_conflicts => "conflicts",
            Some(_) => "excess",
            None => goal.name,
        };
        let outcome = |run: JobResult<'_>| match in_conflicts {
            true => run.conflicts().map(|conflicts| conflicts as f64),
            false => run.value().map(|value| goal.excess(value).map_or(value, |e| e as f64)),
        };
        let algorithms = shown(report);
        let values: Vec<Vec<_>> =
            algorithms.iter().map(|&a| results.runs(a, i).map(outcome).collect()).collect();
        let first = values.iter().flatten().next()?;
        values.iter().flatten().find(|&other| other != first)?;

        let row = |(a, values): (usize, Vec<_>)| Row {
            name: report.short_label(a).into(),
            style: report.styles[a],
            marks: marks(values),
        };
        let x = Axis::linear(title).covering(if title == goal.name { &[] } else { &[0.0] });
        let dots = Dots { x, rows: algorithms.into_iter().zip(values).map(row).collect() };
        Some(figure("seeds", report.name(i), report.name(i).into(), Plot::Dots(dots)))
    };
    let note = "A dot's area is the share of the seeds that ended with that result. Further left \
        is better. Instances on which every job ended alike are left out.";
    Section::new("Spread over seeds", note, featured(report).filter_map(panel))
}

pub fn published(report: &Report<'_>) -> Section {
    let row = |spread: &Spread<'_>| {
        let solved = spread.excesses.iter().map(|&excess| Some(excess as f64));
        let mut marks = marks(solved.chain(vec![None; spread.unsolved]).collect());
        marks.push(Mark::Published(spread.published.excess as f64));
        let name = spread.published.instance.clone();
        Row { name, style: report.styles[spread.algorithm], marks }
    };
    let panel = |a: usize| {
        let rows: Vec<Row> = report.spreads.iter().filter(|s| s.algorithm == a).map(row).collect();
        rows.first()?;
        let dots = Dots { x: Axis::linear("excess").covering(&[0.0]), rows };
        Some(figure(
            "published",
            report.short_label(a),
            report.short_label(a).into(),
            Plot::Dots(dots),
        ))
    };
    let note = "The cross is the published excess. The dots are our jobs, over all draws and \
        seeds, and a dot's area is their share.";
    let figures = report.results.algorithms().filter_map(panel);
    Section::new("The published cells in our spread", note, figures)
}

/// A mark for each different value.
fn marks(mut values: Vec<Option<f64>>) -> Vec<Mark> {
    let order = |value: &Option<f64>| value.unwrap_or(f64::INFINITY);
    values.sort_by(|a, b| order(a).total_cmp(&order(b)));
    let mark = |equal: &[Option<f64>]| Mark::Jobs {
        value: equal[0],
        share: equal.len() as f64 / values.len() as f64,
    };
    values.chunk_by(|a, b| a == b).map(mark).collect()
}
