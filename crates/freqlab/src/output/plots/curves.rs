//! Run lengths, convergence, and success against K.

use super::lines::{Line, LinePlot};
use crate::journal::Record;
use crate::summary::statistics::median;
use crate::summary::{AtK, Results};

pub fn run_lengths(results: &Results<'_>) -> String {
    let plot = LinePlot {
        heading: "Run lengths",
        note: "The share of tries solved within so many evaluations, at the lowest K that every \
            seed tried and the most algorithms solved. A line that ends below 100 had failed \
            tries.",
        x_title: "evaluations",
        y_title: "tries solved (%)",
        logarithmic_x: true,
        y_covers: &[0.0, 100.0],
        steps: true,
    };
    let distribution = |at: &AtK<'_>| -> Line {
        let mut lengths: Vec<u64> =
            at.tries.iter().filter(|t| t.solved()).filter_map(|t| t.evaluations).collect();
        lengths.sort_unstable();
        let points = lengths.first().into_iter().chain(&lengths).enumerate();
        points
            .map(|(solved, &length)| (length as f64, 100.0 * solved as f64 / at.tries.len() as f64))
            .collect()
    };
    let algorithms: Vec<usize> = results.algorithms().collect();
    plot.section(results, |i| {
        let (k, all) = results
            .at_common_k(&algorithms, i)
            .filter(|(_, all)| all.iter().any(|at| at.tries.len() > 1))?;
        Some((
            format!("{} at K = {k}", results.manifest.instances[i].name),
            all.iter().map(distribution).collect(),
        ))
    })
}

pub fn convergence(results: &Results<'_>) -> String {
    let descent = results.manifest.protocol.is_descent();
    let (note, y_title) = match descent {
        true => (
            "The best valid plan so far, against the evaluations of all tries so far: the median \
             over seeds.",
            "frequencies",
        ),
        false => (
            "The fewest conflicts so far in each seed's first try: the median over seeds.",
            "conflicts",
        ),
    };
    let y_covers: &[f64] = if descent { &[] } else { &[0.0] };
    let plot = LinePlot {
        heading: "Convergence",
        note,
        x_title: "evaluations",
        y_title,
        logarithmic_x: true,
        y_covers,
        steps: true,
    };
    let progress = |run: &Record| if descent { descent_of(run) } else { run.trace.clone() };
    plot.section(results, |i| {
        by_algorithm(results, i, |a| {
            median_line(&results.runs(a, i).map(progress).collect::<Vec<_>>())
        })
    })
}

pub fn success(results: &Results<'_>) -> String {
    let plot = LinePlot {
        heading: "Success against K",
        note: "The share of tries that succeed at each K that was tried. A descent stops at a \
            seed's first success, so small counts are rough; success.csv has them.",
        x_title: "K, the frequencies allowed",
        y_title: "tries solved (%)",
        logarithmic_x: false,
        y_covers: &[0.0, 100.0],
        steps: false,
    };
    plot.section(results, |i| {
        let line = |a| {
            results.by_k(a, i).iter().rev().map(|(&k, at)| (k as f64, 100.0 * at.rate())).collect()
        };
        by_algorithm(results, i, line)
            .filter(|(_, lines)| lines.iter().flatten().any(|point| point.1 < 100.0))
    })
}

fn by_algorithm(
    results: &Results<'_>,
    instance: usize,
    line: impl Fn(usize) -> Line,
) -> Option<(String, Vec<Line>)> {
    Some((
        results.manifest.instances[instance].name.clone(),
        results.algorithms().map(line).collect(),
    ))
}

/// The evaluations spent by each success, and its K.
fn descent_of(run: &Record) -> Vec<(u64, usize)> {
    let spent = run.tries.iter().scan(0u64, |spent, attempt| {
        *spent = spent.saturating_add(attempt.evaluations?);
        Some((*spent, attempt))
    });
    spent
        .filter(|(_, attempt)| attempt.solved())
        .map(|(spent, attempt)| (spent, attempt.k))
        .collect()
}

/// The median of falling step functions, from where half of them have begun.
fn median_line(runs: &[Vec<(u64, usize)>]) -> Line {
    let mut times: Vec<u64> = runs.iter().flatten().map(|point| point.0).collect();
    times.sort_unstable();
    times.dedup();
    let value = |run: &Vec<(u64, usize)>, time| {
        run.iter().rfind(|point| point.0 <= time).map_or(f64::INFINITY, |point| point.1 as f64)
    };
    let sampled = times.iter().step_by(times.len().div_ceil(100).max(1)).chain(times.last());
    let points = sampled.filter_map(|&time| {
        Some((time as f64, median(runs.iter().map(|run| value(run, time)).collect())?))
    });
    let mut line: Line = points.filter(|point| point.1.is_finite()).collect();
    line.dedup_by(|later, earlier| later.1 == earlier.1);
    line
}
