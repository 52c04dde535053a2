//! The sheets that sum up many jobs.

use std::cmp::Ordering;

use super::{distinct, push_swept};
use crate::output::spreadsheet::{Datum, Sheet, row};
use crate::output::{Report, verdicts};
use crate::summary::statistics::wilson;
use crate::summary::{Effort, Finding, Goal, Level, Results, Scale, Spread, Tally};

pub fn table<'a>(results: &Results<'a>) -> Sheet<'a> {
    let manifest = results.manifest;
    let rows = manifest.instances.iter().map(|instance| row![&instance.name, instance.optimum]);
    let mut sheet = Sheet::new("problem opt", rows);
    let any = |scale, has_best: bool| {
        results.goals().any(|goal| goal.scale == scale && goal.best.is_some() == has_best)
    };
    if any(Scale::Gap, true) {
        sheet
            .push("best_known", manifest.instances.iter().map(|i| i.best_known.map(Datum::Number)));
    }
    type Fill = fn(Goal<'_>, f64) -> Option<Datum<'static>>;
    let columns: [(&str, bool, Fill); 4] = [
        ("excess", any(Scale::Frequencies, true), |goal, value| goal.excess(value).map(Into::into)),
        ("frequencies", any(Scale::Frequencies, false), |goal, value| {
            (goal.scale == Scale::Frequencies).then_some(Datum::Number(value))
        }),
        ("objective", any(Scale::Gap, true) || any(Scale::Gap, false), |_, value| {
            Some(Datum::Number(value))
        }),
        ("gap", any(Scale::Gap, true), |goal, value| goal.gap(value).map(Into::into)),
    ];
    let mut missing = vec![0; manifest.instances.len()];
    for (a, algorithm) in manifest.algorithms.iter().enumerate() {
        let entries: Vec<_> = results.instances().map(|i| results.entry(a, i)).collect();
        for (name, _, figure) in columns.into_iter().filter(|&(_, is_shown, _)| is_shown) {
            let entries =
                results.goals().zip(&entries).map(|(goal, entry)| figure(goal, entry.value?));
            sheet.push(&format!("{} {name}", algorithm.label), entries);
        }
        let evaluations = entries.iter().map(|entry| entry.evaluations);
        sheet.push(&format!("{} evaluations", algorithm.label), evaluations);
        for (missing, entry) in missing.iter_mut().zip(&entries) {
            *missing += manifest.seeds.len() - entry.finished;
        }
    }
    if !results.is_whole() {
        sheet.push("jobs missing", missing);
    }
    sheet
}

pub fn standings<'a>(report: &Report<'a>) -> Sheet<'a> {
    let algorithms = &report.results.manifest.algorithms;
    let order = || report.best_first.iter().copied();
    let mut sheet = Sheet::new("algorithm", order().map(|a| row![report.label(a)]));
    if let Some(standings) = &report.standings {
        let expected = |a, effort| standings.effort(a, effort).map(|n| n.round() as u64);
        sheet.push("place", 1..=algorithms.len());
        sheet.push("instances", order().map(|_| standings.instances));
        sheet.push("unsolved", order().map(|a| standings.unsolved[a]));
        sheet.push(&format!("mean_{}", standings.figure), order().map(|a| standings.qualities[a]));
        sheet.push("mean_conflicts", order().map(|a| standings.conflicts[a]));
        sheet.push("expected_evaluations", order().map(|a| expected(a, Effort::Evaluations)));
        sheet.push("expected_checks", order().map(|a| expected(a, Effort::Checks)));
        sheet.push("mean_rank", order().map(|a| Some(report.ranks.as_ref()?.means[a])));
    }
    for key in distinct(algorithms.iter().flat_map(|algorithm| &algorithm.swept)) {
        push_swept(&mut sheet, key, order().map(|a| algorithms[a].value(key)));
    }
    sheet
}

pub fn comparison<'a>(results: &Results<'a>) -> Sheet<'a> {
    let headings = "instance algorithm excess published_excess excess_difference evaluations \
                    published_evaluations evaluations_ratio";
    let rows = results.comparisons().map(|ours| {
        let theirs = ours.published;
        row![
            &theirs.instance,
            &theirs.algorithm,
            ours.excess,
            theirs.excess,
            ours.difference(),
            ours.evaluations,
            theirs.evaluations,
            ours.ratio()
        ]
    });
    Sheet::new(headings, rows)
}

pub fn spreads<'a>(spreads: &[Spread<'a>]) -> Sheet<'a> {
    let rows = spreads.iter().map(|ours| {
        let theirs = ours.published;
        let jobs = ours.excesses.len() + ours.unsolved;
        let position = match ours.position() {
            Ordering::Less => "below",
            Ordering::Equal => "inside",
            Ordering::Greater => "above",
        };
        let excess = |place: usize| ours.excesses.get(place).copied();
        row![
            &theirs.instance,
            &theirs.algorithm,
            theirs.excess,
            position,
            ours.draws,
            excess(0),
            excess(jobs / 2),
            excess(jobs - 1),
            ours.count(Ordering::Less),
            ours.count(Ordering::Equal),
            ours.count(Ordering::Greater)
        ]
    });
    let headings = "instance algorithm published_excess position draws least_excess median_excess \
                    most_excess jobs_lower jobs_equal jobs_higher";
    Sheet::new(headings, rows)
}

pub fn trade_offs<'a>(report: &Report<'a>) -> Sheet<'a> {
    let mut rows = vec![];
    for trade_off in &report.trade_offs {
        for a in report.results.algorithms() {
            rows.extend(trade_off.steps.iter().map(|step| {
                let plan = step.plans[a];
                row![
                    trade_off.network.clone(),
                    report.label(a),
                    Datum::Number(step.allowance),
                    plan.map(|plan| plan.carriers),
                    plan.map(|plan| plan.demand),
                    plan.map(|plan| Datum::Number(plan.interference)),
                    plan.map(|plan| plan.optimal)
                ]
            }));
        }
    }
    Sheet::new("network algorithm max_interference served demand interference optimal", rows)
}

pub fn claims<'a: 'f, 'f>(findings: impl Iterator<Item = &'f Finding<'a>>) -> Sheet<'a> {
    let rows = findings.map(|finding| {
        let claim = finding.claim;
        row![
            &claim.name,
            verdicts::statement(finding),
            &claim.a,
            &claim.b,
            finding.verdict.name(),
            finding.effect.map(|effect| effect.mean),
            finding.effect.map(|effect| effect.low),
            finding.effect.map(|effect| effect.high),
            claim.margin,
            finding.p,
            finding.instances,
            finding.excess.map(|range| range.0),
            finding.excess.map(|range| range.1),
            finding.reason.clone(),
            finding.remedy.clone(),
            finding.ties,
            claim.over.name(),
            finding.warning.clone()
        ]
    });
    let headings = "name claim a b verdict effect low high margin p_holm instances least_excess \
                    most_excess reason remedy ties over warning";
    Sheet::new(headings, rows)
}

pub fn success<'a>(results: &Results<'a>) -> Sheet<'a> {
    let mut rows = vec![];
    let mut conflicts = vec![];
    for (a, algorithm) in results.manifest.algorithms.iter().enumerate() {
        for (i, instance) in results.manifest.instances.iter().enumerate() {
            for (&k, tally) in results.by_k(a, i).iter().rev() {
                // A job with an objective goes on after its first valid plan.
                let stops = results.goal(i).scale == Scale::Frequencies;
                let expected =
                    |effort| tally.expected(effort).filter(|_| stops).map(|x| x.round() as u64);
                let (low, high) = wilson(tally.successes(), tally.tries());
                rows.push(row![
                    &algorithm.label,
                    &instance.name,
                    k,
                    tally.tries(),
                    tally.successes(),
                    tally.rate(),
                    low,
                    high,
                    expected(Effort::Evaluations),
                    expected(Effort::Checks)
                ]);
                conflicts.push(tally.mean_conflicts());
            }
        }
    }
    let headings = "algorithm instance frequencies tries successes rate rate_low rate_high \
                    expected_evaluations expected_checks";
    let mut sheet = Sheet::new(headings, rows);
    if results.is_fixed() {
        sheet.push("mean_conflicts", conflicts);
    }
    sheet
}

pub fn cutoffs<'a>(results: &Results<'a>) -> Sheet<'a> {
    let all: Vec<usize> = results.algorithms().collect();
    let mut rows = vec![];
    for (i, instance) in results.manifest.instances.iter().enumerate() {
        let common = results.at_common_level(&all, i);
        for (a, algorithm) in results.manifest.algorithms.iter().enumerate() {
            let mut add = |target: f64, tally: &Tally| {
                rows.extend(tally.cutoffs().into_iter().map(|cutoff| {
                    row![
                        &algorithm.label,
                        &instance.name,
                        Datum::Number(target),
                        Datum::Number(cutoff.evaluations),
                        cutoff.iterations.map(Datum::Number),
                        tally.tries(),
                        cutoff.successes,
                        Datum::Number(cutoff.expected.round())
                    ]
                }));
            };
            if let Some((Level::Value(value), tallies)) = &common {
                add(*value, &tallies[a]);
                continue;
            }
            // Each K of the plots, and also each K at which a try was given up.
            for (&k, tally) in results.by_k(a, i).iter().rev() {
                let is_plotted = common.as_ref().is_some_and(|(level, _)| *level == Level::K(k));
                if is_plotted || tally.successes() < tally.tries() {
                    add(k as f64, tally);
                }
            }
        }
    }
    let headings = "algorithm instance target cutoff_evaluations cutoff_iterations tries successes \
                    expected_evaluations";
    Sheet::new(headings, rows)
}
