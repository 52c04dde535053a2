//! Which figures a report has, and what goes into each. Those without enough data are left out.

mod curves;
mod operators;
mod parameters;
mod ranks;
mod spread;
mod sweep;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use super::figure::{COLOURS, Figure, Lines, Plot, Point, Series, Style};
use super::{Report, file_name};
use crate::spec::recipe_of;

/// The most figures of one kind.
pub const MOST_FIGURES: usize = 50;

/// The most algorithms in a figure of one instance.
const MOST_SERIES: usize = 30;

const FEW_INSTANCES: usize = 30;

/// Figures of one kind, and how to read them.
pub struct Section {
    pub heading: &'static str,
    pub note: String,
    pub figures: Vec<Figure>,
}

pub fn sections(report: &Report<'_>) -> Vec<Section> {
    let sections = [
        sweep::heat_maps,
        parameters::trade_offs,
        parameters::quality,
        parameters::effort,
        spread::published,
        spread::seeds,
        curves::convergence,
        operators::success,
        operators::gain,
        curves::run_lengths,
        curves::cutoffs,
        curves::success,
        ranks::section,
    ];
    let all = sections.into_iter().map(|section| section(report));
    all.filter(|section| !section.figures.is_empty()).collect()
}

impl Section {
    fn new(heading: &'static str, note: &str, figures: impl Iterator<Item = Figure>) -> Self {
        let mut figures: Vec<Figure> = figures.take(MOST_FIGURES).collect();
        let mut names = HashSet::new();
        for (number, figure) in (1..).zip(&mut figures) {
            while !names.insert(figure.name.to_lowercase()) {
                figure.name += &format!("-{number}");
            }
        }
        Self { heading, note: note.into(), figures }
    }
}

fn figure(kind: &str, subject: &str, title: String, plot: Plot) -> Figure {
    // LaTeX and shells stumble over spaces and tildes.
    let subject = file_name(&subject.replace(' ', "_")).replace('~', "-");
    Figure { name: format!("{kind}-{subject}"), title, plot }
}

/// Each algorithm's style in every figure. When there are too many, the best ones get the colours.
pub fn styles(algorithms: usize, best_first: &[usize]) -> Vec<Style> {
    if algorithms <= COLOURS.len() {
        return (0..algorithms).map(Style::Own).collect();
    }
    let mut styles = vec![Style::Other; algorithms];
    for (place, &algorithm) in best_first.iter().take(5).enumerate() {
        styles[algorithm] = Style::Own(place);
    }
    styles
}

/// The instances that get figures of their own: of many, only the first draw of each recipe.
fn featured(report: &Report<'_>) -> impl Iterator<Item = usize> {
    let instances = report.results.instances();
    let is_few = instances.len() <= FEW_INSTANCES;
    let mut recipes = HashSet::new();
    instances.filter(move |&i| is_few || recipes.insert(recipe_of(report.name(i))))
}

/// The algorithms that a figure shows: in the spec's order, or the best first if they are many.
fn shown(report: &Report<'_>) -> Vec<usize> {
    match report.results.algorithms() {
        all if all.len() <= COLOURS.len() => all.collect(),
        _ => report.best_first.iter().copied().take(MOST_SERIES).collect(),
    }
}

/// A series for each algorithm.
fn by_algorithm(report: &Report<'_>, points: impl Fn(usize) -> Vec<Point>) -> Vec<Series> {
    let series = |a: usize| Series {
        name: report.short_label(a).into(),
        style: report.styles[a],
        points: points(a),
    };
    shown(report).into_iter().map(series).collect()
}

/// `None` if there is nothing to draw.
fn plot(lines: Lines) -> Option<Plot> {
    let has_points = lines.points().next().is_some();
    has_points.then_some(Plot::Lines(lines))
}
