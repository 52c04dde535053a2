//! On each instance: convergence, run lengths, the cost of a cutoff, and success against K.

use super::{Section, by_algorithm, featured, figure, plot};
use crate::output::Report;
use crate::output::figure::{Axis, Figure, Lines, Point};
use crate::output::notation;
use crate::summary::{Effort, JobResult, Scale, Tally};

const MOST_POINTS: usize = 80;
const PERCENT: &[f64] = &[0.0, 100.0];

pub fn convergence(report: &Report<'_>) -> Section {
    let results = report.results;
    let panel = |i: usize| {
        let goal = results.goal(i);
        let in_conflicts = goal.scale == Scale::Frequencies && results.is_fixed();
        let progress = |run: JobResult<'_>| {
            if in_conflicts { run.conflict_progress() } else { run.progress() }
        };
        let series = by_algorithm(report, |a| {
            let traces: Vec<_> = results.runs(a, i).map(progress).collect();
            let totals = results.runs(a, i).filter_map(|run| run.total(Effort::Evaluations));
            over_seeds(&traces, totals.fold(0.0, f64::max))
        });
        let values = || series.iter().flat_map(|series| &series.points).map(|point| point.y);
        let lowest = values().reduce(f64::min)?;
        let y = match in_conflicts {
            true => Axis::linear("conflicts").covering(&[0.0]),
            false if lowest > 0.0 && values().any(|y| y > 20.0 * lowest) => {
                Axis::logarithmic(goal.name)
            }
            false => Axis::linear(goal.name),
        };
        let lines = Lines { x: Axis::logarithmic("evaluations"), y, has_steps: true, series };
        Some(figure("convergence", report.name(i), report.name(i).into(), plot(lines)?))
    };
    let note = "The best result so far, against the evaluations of the whole job. The line is the \
        median seed, and the band reaches from the best seed to the worst. Lower and further left \
        is better.";
    Section::new("Convergence", note, featured(report).filter_map(panel))
}

/// The median of falling step functions, as in the table, from where it has a value until `end`.
fn over_seeds(traces: &[Vec<(u64, f64)>], end: f64) -> Vec<Point> {
    let mut times: Vec<u64> = traces.iter().flatten().map(|point| point.0).collect();
    times.sort_unstable();
    times.dedup();
    let at = |time: u64| {
        let value = |trace: &Vec<(u64, f64)>| {
            let reached = &trace[..trace.partition_point(|point| point.0 <= time)];
            reached.last().map_or(f64::INFINITY, |point| point.1)
        };
        let mut values: Vec<f64> = traces.iter().map(value).collect();
        values.sort_by(f64::total_cmp);
        let band = Some((values[0], values[values.len() - 1]));
        let band = band.filter(|band| values.len() > 1 && band.1.is_finite());
        Point { x: time as f64, y: values[values.len() / 2], band }
    };
    let mut points: Vec<Point> = thinned(times).map(at).filter(|p| p.y.is_finite()).collect();
    points.dedup_by(|later, earlier| (later.y, later.band) == (earlier.y, earlier.band));
    let last = points.last().filter(|last| last.x < end).map(|&last| Point { x: end, ..last });
    points.extend(last);
    points
}

/// Evenly chosen items, with the first and the last.
fn thinned<T>(items: Vec<T>) -> impl Iterator<Item = T> {
    let count = items.len();
    let step = count.div_ceil(MOST_POINTS);
    let kept = items.into_iter().enumerate().filter(move |(i, _)| i % step == 0 || i + 1 == count);
    kept.map(|(_, item)| item)
}

pub fn run_lengths(report: &Report<'_>) -> Section {
    let distribution = |tally: &Tally| {
        let mut lengths: Vec<f64> = tally.run_lengths().collect();
        lengths.sort_by(f64::total_cmp);
        let share = |solved: usize| 100.0 * solved as f64 / tally.tries() as f64;
        let points = lengths.first().into_iter().chain(&lengths).enumerate();
        thinned(points.map(|(solved, &length)| (length, share(solved)).into()).collect()).collect()
    };
    let panel = |i: usize| {
        at_common_level(report, "run-lengths", i, |tallies| Lines {
            x: Axis::logarithmic("evaluations"),
            y: Axis::linear("tries solved (%)").covering(PERCENT),
            has_steps: true,
            series: by_algorithm(report, |a| distribution(&tallies[a])),
        })
    };
    let note = "The share of tries that succeeded within so many evaluations, at the target in \
        the title. A line that ends below 100 had failed tries. Higher and further left is better.";
    Section::new("Run lengths", note, featured(report).filter_map(panel))
}

pub fn cutoffs(report: &Report<'_>) -> Section {
    let curve = |tally: &Tally| {
        tally.cutoffs().iter().map(|cutoff| (cutoff.evaluations, cutoff.expected).into()).collect()
    };
    let panel = |i: usize| {
        at_common_level(report, "cutoff", i, |tallies| Lines {
            x: Axis::logarithmic("cutoff (evaluations)"),
            y: Axis::logarithmic("expected evaluations"),
            has_steps: false,
            series: by_algorithm(report, |a| curve(&tallies[a])),
        })
    };
    let note = "What one success would cost, if every try were given up at the cutoff and begun \
        again. A line that rises to the right would gain from earlier restarts. Its left end rests \
        on a single success, so confirm a cutoff on fresh seeds.";
    Section::new("Cost against the restart cutoff", note, featured(report).filter_map(panel))
}

/// A figure of every algorithm's tries at one target, if any made more than one.
fn at_common_level(
    report: &Report<'_>,
    kind: &str,
    instance: usize,
    lines: impl Fn(&[Tally]) -> Lines,
) -> Option<Figure> {
    let all: Vec<usize> = report.results.algorithms().collect();
    let (level, tallies) = report.results.at_common_level(&all, instance)?;
    tallies.iter().find(|tally| tally.tries() > 1)?;
    let title = format!("{} at {}", report.name(instance), notation::level(level));
    Some(figure(kind, report.name(instance), title, plot(lines(&tallies))?))
}

pub fn success(report: &Report<'_>) -> Section {
    let results = report.results;
    let panel = |i: usize| {
        let rates = |a| {
            results.by_k(a, i).iter().map(|(&k, at)| (k as f64, 100.0 * at.rate()).into()).collect()
        };
        let lines = Lines {
            x: Axis::linear("K, the frequencies allowed"),
            y: Axis::linear("tries solved (%)").covering(PERCENT),
            has_steps: false,
            series: by_algorithm(report, rates),
        };
        lines.series.iter().find(|series| series.points.len() > 1)?;
        lines.points().find(|point| point.y < 100.0)?;
        Some(figure("success", report.name(i), report.name(i).into(), plot(lines)?))
    };
    let note = "The share of tries that succeeded at each K. A seed moves on at its first success, \
        so these rest on few tries. success.csv has the counts.";
    Section::new("Success against K", note, featured(report).filter_map(panel))
}
