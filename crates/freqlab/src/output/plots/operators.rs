//! On each instance: what the operators do as a try goes on, beside the population's diversity.

use std::collections::BTreeMap;

use super::{Section, by_algorithm, featured, figure, plot};
use crate::journal::OperatorStage;
use crate::output::Report;
use crate::output::figure::{Axis, Figure, Lines, Point};

/// Each operator that is plotted, with its plans in words.
const OPERATORS: [(&str, &str); 3] = [
    ("crossover", "children as they are crossed"),
    ("offspring", "children after local search"),
    ("mutation", "mutants"),
];

pub fn success(report: &Report<'_>) -> Section {
    let panels = |i: usize| {
        let better = OPERATORS.into_iter().filter_map(move |(operator, plans)| {
            let share = |c: &OperatorStage| [100.0 * c.better as f64, c.applications as f64];
            let y = Axis::linear("better than the best parent (%)").covering(&[0.0]);
            panel(report, i, (&format!("better-{operator}"), plans), y, Some(operator), share)
        });
        let mean =
            |c: &OperatorStage| [100.0 * c.diversity, 1.0].map(|x| x * c.applications as f64);
        let y = Axis::linear("genes that differ (%)").covering(&[0.0, 100.0]);
        better.chain(panel(report, i, ("diversity", "diversity"), y, None, mean))
    };
    let note = "How often an operator makes a plan that is better than the best plan it was made \
        from, over all seeds and tries. Diversity is the share of genes in which two members of \
        the population differ. A crossover has little to mix once that is near 0.";
    Section::new("What the operators do", note, featured(report).flat_map(panels))
}

pub fn gain(report: &Report<'_>) -> Section {
    let panels = |i: usize| {
        OPERATORS.into_iter().filter_map(move |(operator, plans)| {
            let gain = |c: &OperatorStage| [c.gain, c.evaluations as f64];
            let y = Axis::logarithmic("gain for each evaluation");
            panel(report, i, (&format!("gain-{operator}"), plans), y, Some(operator), gain)
        })
    };
    let note = "By how much an operator's better plans were better, divided by all the evaluations \
        that it took. Higher is better. A stage with no gain has no point.";
    Section::new("What the operators gain", note, featured(report).flat_map(panels))
}

/// A ratio of two sums over all seeds, at each stage, for one operator or for all.
fn panel(
    report: &Report<'_>,
    instance: usize,
    (kind, subject): (&str, &str),
    y: Axis,
    operator: Option<&str>,
    terms: impl Fn(&OperatorStage) -> [f64; 2],
) -> Option<Figure> {
    let points = |algorithm| {
        let counts = report.results.runs(algorithm, instance).flat_map(|run| run.operators());
        let mut stages = BTreeMap::new();
        for count in counts.filter(|count| operator.is_none_or(|name| name == count.operator)) {
            let (_, sums) =
                stages.entry(count.stage).or_insert((count.begins_at().max(1.0), [0.0; 2]));
            let [above, below] = terms(count);
            *sums = [sums[0] + above, sums[1] + below];
        }
        let ratios =
            stages.into_values().map(|(x, [above, below])| Point::from((x, above / below)));
        ratios.filter(|point| point.y.is_finite() && (point.y > 0.0 || !y.is_logarithmic)).collect()
    };
    let mut series = by_algorithm(report, points);
    series.retain(|series| !series.points.is_empty());
    let x = Axis::logarithmic("evaluations of the try");
    let lines = plot(Lines { x, y, has_steps: false, series })?;
    let name = report.name(instance);
    Some(figure(kind, name, format!("{name}: {subject}"), lines))
}
