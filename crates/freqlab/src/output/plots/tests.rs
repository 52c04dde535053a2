//! The values in every kind of figure, against ones worked out by hand.

use super::*;
use crate::journal::Try;
use crate::output::spreadsheet::Dialect;
use crate::registry::Value;
use crate::spec::Published;
use crate::summary::made_up::{DESCENT, FIXED, Study, job, scored, tried};

fn figures(study: &Study) -> Vec<Figure> {
    let results = study.results();
    sections(&Report::new(&results)).into_iter().flat_map(|section| section.figures).collect()
}

/// Checks a figure's title and the lines of its CSV.
#[track_caller]
fn assert_figure(study: &Study, name: &str, title: &str, lines: &str) {
    let figures = figures(study);
    let names: Vec<_> = figures.iter().map(|figure| &figure.name).collect();
    let figure = figures.iter().find(|f| f.name == name).unwrap_or_else(|| panic!("{names:?}"));
    let sheet = figure.sheet();
    let text = String::from_utf8(sheet.to_csv(Dialect::Comma)).unwrap();
    assert_eq!(figure.title, title);
    assert_eq!(Vec::from_iter(text.lines()).join(" | "), lines);
}

/// A's seeds end on 10, 11 and 12 frequencies. B is allowed 16 and at once finds a plan with 12.
fn descent() -> Study {
    Study::of_two(DESCENT, 2, 3).filled(|at| match (at.algorithm, at.seed) {
        (0, 0) => job([tried(12, 0, 10), tried(11, 0, 20), tried(10, 0, 70)]),
        (0, 1) => job([tried(12, 0, 20), tried(11, 0, 180), tried(10, 1, 800)]),
        (0, _) => job([tried(12, 0, 40), tried(11, 1, 460)]),
        _ => job([Try { span: Some(12), ..tried(16, 0, 5) }, tried(11, 2, 5)]),
    })
}

#[test]
fn convergence_shows_the_plans_found_and_not_the_k_allowed() {
    let lines = "series,evaluations,frequencies,low,high | A,20,12,, | A,40,12,11,12 | \
        A,100,12,10,12 | A,200,11,10,12 | A,1000,11,10,12 | B,5,12,12,12 | B,10,12,12,12";
    assert_figure(&descent(), "convergence-0", "0", lines);
}

#[test]
fn a_descent_s_spread_success_and_ranks() {
    let lines = "series,mark,excess,share,low,high | A,jobs,0,0.333333,, | A,jobs,1,0.333333,, | \
        A,jobs,2,0.333333,, | B,jobs,2,1,,";
    assert_figure(&descent(), "seeds-1", "1", lines);
    let lines = "series,\"K, the frequencies allowed\",tries solved (%) | A,10,50 | A,11,66.6667 | \
        A,12,100 | B,11,0 | B,16,100";
    assert_figure(&descent(), "success-0", "0", lines);
    // The critical difference of two algorithms on two instances is 1.96 / √2.
    let lines = "series,mark,mean rank (1 is best),share,low,high | A,mean,1,,1,1.69295 | \
        B,mean,2,,1.30705,2";
    assert_figure(&descent(), "ranks", "Ranks by quality on 2 instances", lines);
}

#[test]
fn a_published_cell_is_set_among_all_draws_and_seeds() {
    let mut study = descent();
    study.manifest.instances[0].name = "net-draw2".into();
    study.manifest.instances[1].name = "net-draw3".into();
    let cell = |algorithm: &str, excess| Published {
        instance: "net".into(),
        algorithm: algorithm.into(),
        excess,
        evaluations: None,
    };
    study.manifest.published = vec![cell("A", 2), cell("B", 3)];
    let lines = "series,mark,excess,share,low,high | net,jobs,2,1,, | net,published,3,,,";
    assert_figure(&study, "published-B", "B", lines);
    let results = study.results();
    let notes = crate::output::table::ResultsTable::new(&Report::new(&results)).notes.join(" ");
    assert!(
        notes.contains("in 1 of 2 cells. It is above all of ours in 1, and below all of ours in 0")
    );
}

#[test]
fn run_lengths_cutoffs_and_conflicts_at_a_fixed_k() {
    let study = Study::new(FIXED, &["A"], &["net"], 3).filled(|at| match at.seed {
        0 => job([tried(10, 0, 100)]),
        1 => job([tried(10, 3, 200), tried(10, 0, 150)]),
        _ => job([tried(10, 2, 200)]),
    });
    let lines = "series,evaluations,tries solved (%) | A,100,0 | A,100,25 | A,150,50";
    assert_figure(&study, "run-lengths-net", "net at K = 10", lines);
    // At 126, one success costs 100 + 3 × 126. At 158, two cost 100 + 150 + 2 × 158.
    let lines = "series,cutoff (evaluations),expected evaluations | A,100,400 | A,126,478 | \
        A,158,283 | A,198,323 | A,200,325";
    assert_figure(&study, "cutoff-net", "net at K = 10", lines);
    let lines = "series,evaluations,conflicts,low,high | A,200,2,0,3 | A,350,0,0,2";
    assert_figure(&study, "convergence-net", "net", lines);
    let lines = "series,mark,conflicts,share,low,high | A,jobs,0,0.666667,, | A,jobs,2,0.333333,,";
    assert_figure(&study, "seeds-net", "net", lines);
}

#[test]
fn a_sweep_s_maps_share_their_scale_and_their_k_with_the_standings() {
    let spec = "instances = [{ generate = '4.20.20' }]\n[[algorithm]]\nlabel = 'G'\n\
        population = [10, 20]\nmutation_rate = [0.2, 0.4]\ngenerations = [5, 6]";
    // Only the first map's settings also solve K = 4, which must not be the K that it shows.
    let study = Study::of_spec(spec).filled(|at| {
        let evaluations = 100 * (at.algorithm as u64 + 1);
        job([tried(5, 0, evaluations), tried(4, at.algorithm / 4, 9000)])
    });
    let lines = "mutation_rate,generations,expected evaluations | 0.2,5,100 | 0.2,6,200 | \
        0.4,5,300 | 0.4,6,400";
    let title = "G population=10: expected evaluations";
    assert_figure(&study, "sweep-evaluations-G_population=10", title, lines);
    let lines = "mutation_rate,generations,mean excess | 0.2,5,1 | 0.2,6,1 | 0.4,5,1 | 0.4,6,1";
    assert_figure(&study, "sweep-quality-G_population=20", "G population=20: mean excess", lines);
    let range = |figure: Figure| match figure.plot {
        Plot::HeatMap(map) => Some((map.range.0.round(), map.range.1.round())),
        _ => None,
    };
    let ranges: Vec<_> = figures(&study).into_iter().filter_map(range).collect();
    assert_eq!(ranges, [(0.0, 1.0), (0.0, 1.0), (100.0, 800.0), (100.0, 800.0)]);
}

#[test]
fn a_recipe_s_parameter_is_plotted_with_its_draws_pooled() {
    let spec = "instances = [{ classes = 4, cells = 20, density = [30, 20], draw = [1, 2] }]\n\
        [[algorithm]]\nlabel = 'A'";
    let outcomes = [(6, 100), (9, 400), (4, 10), (5, 1000)];
    let study = Study::of_spec(spec)
        .filled(|at| job([tried(outcomes[at.instance].0, 0, outcomes[at.instance].1)]));
    let lines = "series,density,mean excess | A,20,0.5 | A,30,3.5";
    assert_figure(&study, "quality-by-density", "mean excess against density", lines);
    let lines = "series,density,expected evaluations | A,20,100 | A,30,200";
    assert_figure(&study, "evaluations-by-density", "expected evaluations against density", lines);
}

#[test]
fn general_jobs_show_their_objective_and_their_trade_off() {
    let names = ["town max_interference=5", "town max_interference=0"];
    let mut study = Study::new(DESCENT, &["A"], &names, 3).with_objective().filled(|at| {
        let mut record = scored(
            u64::from(at.seed == 2),
            [[1.0, 2.0, 0.0], [4.0, 5.0, 0.0]][at.instance][at.seed],
        );
        let score = record.scored.as_mut().unwrap();
        score.channels[..score.value as usize].fill(None);
        record
    });
    for (instance, allowance) in study.manifest.instances.iter_mut().zip([5.0, 0.0]) {
        instance.swept.insert("max_interference".into(), Value::Number(allowance));
    }
    let lines = "series,interference allowed,traffic served (%) | A,0,75 | A,5,90";
    assert_figure(&study, "trade-off-town", "town", lines);
    let lines = "series,evaluations,interference | A,10,4 | A,100,2 | A,1000,2";
    assert_figure(&study, "convergence-town_max_interference=5", names[0], lines);
    let lines = "series,mark,interference,share,low,high | A,jobs,1,0.333333,, | \
        A,jobs,2,0.333333,, | A,unsolved,,0.333333,,";
    assert_figure(&study, "seeds-town_max_interference=5", names[0], lines);
}

#[test]
fn an_algorithm_has_one_colour_in_every_figure() {
    let labels = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "best"];
    let study = Study::new(DESCENT, &labels, &["x", "y"], 2)
        .filled(|at| job([tried(30, 0, 10), tried(20 - at.algorithm, 0, 10), tried(10, 1, 10)]));
    let mut seen = vec![];
    for figure in figures(&study) {
        match figure.plot {
            Plot::Lines(lines) => seen.extend(lines.series.into_iter().map(|s| (s.name, s.style))),
            Plot::Dots(dots) => seen.extend(dots.rows.into_iter().map(|row| (row.name, row.style))),
            Plot::HeatMap(_) => {}
        }
    }
    let styles = |label: &str| Vec::from_iter(seen.iter().filter(|s| s.0 == label).map(|s| s.1));
    assert_eq!(styles("best"), [Style::Own(0); 11]);
    assert_eq!(styles("a"), [Style::Other; 11]);
}
