//! Whether the two sides of a claim had the same machine, build, time and budget.

use std::collections::BTreeSet;

use super::Purpose;
use super::sample::scope;
use super::sides::labels;
use crate::journal::Provenance;
use crate::spec::{Claim, Measure};
use crate::summary::statistics::mean;
use crate::summary::{Effort, JobResult, Results};

/// Efforts that are within this factor of each other count as equal.
const TOLERANCE: f64 = 1.1;

/// Why a claim has to be withheld, if it has.
pub(super) fn objection(results: &Results<'_>, claim: &Claim, purpose: Purpose) -> Option<String> {
    let (pair, instances) = scope(results, claim);
    let repeatable = pair.iter().all(|&algorithm| results.manifest.is_repeatable(algorithm));
    if repeatable && claim.measure != Measure::Time {
        return None;
    }
    let runs: Vec<JobResult<'_>> =
        instances.iter().flat_map(|&i| pair.map(|a| results.runs(a, i))).flatten().collect();

    let places: BTreeSet<_> = runs.iter().map(|run| run.provenance()).collect();
    let differing = |what: &str, part: fn(&Provenance) -> String| {
        let found: BTreeSet<String> =
            places.iter().map(|place| place.map_or("unrecorded".into(), part)).collect();
        (found.len() > 1).then(|| format!("{what} ({})", Vec::from_iter(found).join(", ")))
    };
    let differences = [
        differing("CPU", |place| place.cpu.clone()),
        differing("vector code", |place| place.vector_code.clone()),
        differing("build", |place| format!("{} at {}", place.version, place.commit))
            .filter(|_| purpose == Purpose::Claim),
    ];
    let differences: Vec<String> = differences.into_iter().flatten().collect();
    if !differences.is_empty() {
        return Some(format!(
            "withheld, because it depends on the clock and its jobs differ in {}. Run them again \
             on one machine, with --fresh",
            differences.join(" and ")
        ));
    }
    let starved = runs.iter().filter(|run| run.is_starved()).count();
    (starved > 0).then(|| {
        format!(
            "withheld, because {starved} of its jobs were starved of their time. Run them again \
             on an idle machine, with --fresh"
        )
    })
}

/// A warning, if the claim's verdict may be due to one side's having had more to spend.
pub(super) fn unequal_budgets(results: &Results<'_>, claim: &Claim) -> Option<String> {
    let (pair, instances) = scope(results, claim);
    if claim.measure.is_effort() {
        return unequal_cutoffs(results, claim, pair, &instances);
    }
    let runs = |a: usize| instances.iter().flat_map(move |&i| results.runs(a, i));
    let protocols = pair.map(|algorithm| results.manifest.protocol_of(algorithm));
    let limits = protocols.map(|limit| (limit.evaluations, limit.cpu_time, limit.time_limit));
    let is_cut_short = |run: JobResult<'_>| {
        let (evaluations, cpu_time, time_limit) = limits[0];
        let budgets = [
            run.total(Effort::Evaluations).zip(evaluations.map(|budget| budget as f64)),
            run.total(Effort::CpuSeconds).zip(cpu_time),
            Some(run.wall_seconds()).zip(time_limit),
        ];
        let mut budgets = budgets.into_iter().flatten();
        run.ran_out() && budgets.all(|(spent, budget)| TOLERANCE * spent < budget)
    };
    let is_shared = limits[0] == limits[1] && protocols[0].has_budget();
    if is_shared && !pair.into_iter().flat_map(runs).any(is_cut_short) {
        return None;
    }
    let spent = |a: usize| {
        let totals: Option<Vec<f64>> = runs(a).map(|run| run.total(Effort::Evaluations)).collect();
        totals.filter(|totals| !totals.is_empty()).map(|totals| mean(&totals))
    };
    let [a, b] = labels(results, claim);
    let difference = match pair.map(spent) {
        [Some(first), Some(second)] if are_equal(first, second) => return None,
        [Some(first), Some(second)] => {
            let [first, second] = [first, second].map(in_thousands);
            format!("a mean job spent {first} evaluations for {a} and {second} for {b}")
        }
        _ if pair.iter().any(|&a| runs(a).next().is_none()) => return None,
        _ => "one side counts no evaluations".into(),
    };
    Some(format!(
        "unequal budgets: {difference}. For equal ones, give [protocol] `evaluations` or \
         `cpu_time`, and no `tries`"
    ))
}

/// Expected effort counts failed tries in full, so it depends on when they were given up.
fn unequal_cutoffs(
    results: &Results<'_>,
    claim: &Claim,
    pair: [usize; 2],
    instances: &[usize],
) -> Option<String> {
    let compared = instances.iter().filter_map(|&i| results.at_common_level(&pair, i));
    let tallies: Vec<_> = compared.map(|(_, tallies)| tallies).collect();
    let failure = |side: usize| {
        let means: Vec<f64> = tallies.iter().filter_map(|both| both[side].mean_failure()).collect();
        (!means.is_empty()).then(|| mean(&means))
    };
    let [a, b] = labels(results, claim);
    let failures = [0, 1].map(failure);
    if failures[0].zip(failures[1]).is_some_and(|(first, second)| are_equal(first, second)) {
        return None;
    }
    let charged = match failures.map(|failure| failure.map(in_thousands)) {
        [Some(first), Some(second)] => format!(
            "unequal budgets: a failed try is charged {first} evaluations for {a} and {second} \
             for {b}"
        ),
        [Some(only), None] => format!("a failed try of {a} is charged {only} evaluations"),
        [None, Some(only)] => format!("a failed try of {b} is charged {only} evaluations"),
        [None, None] => return None,
    };
    Some(format!("{charged}. The verdict may depend on that cutoff: see cutoffs.csv"))
}

fn are_equal(first: f64, second: f64) -> bool {
    first.max(second) <= TOLERANCE * first.min(second)
}

/// Rounded, with a comma between the thousands.
fn in_thousands(count: f64) -> String {
    let mut text = format!("{count:.0}");
    for place in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}
