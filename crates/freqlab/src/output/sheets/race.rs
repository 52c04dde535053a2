//! tuning.csv: a row for each setting of a race, with its swept values and how far it got.

use super::distinct;
use crate::grid::Manifest;
use crate::journal::Records;
use crate::output::spreadsheet::{Datum, Sheet, row};
use crate::race::{Runner, jobs_of};
use crate::summary::{Effort, Run};

pub fn race(manifest: &Manifest, records: &Records, runners: &[Runner]) -> Sheet<'static> {
    let entries = || runners.iter().map(|runner| &manifest.algorithms[runner.algorithm]);
    let names = entries().map(|entry| row![entry.family.clone(), entry.label.clone()]);
    let mut sheet = Sheet::new("sweep algorithm", names);
    for key in distinct(manifest.algorithms.iter().flat_map(|algorithm| &algorithm.swept)) {
        let heading = if key == "evaluations" { "evaluations_limit" } else { key };
        sheet.push(heading, entries().map(|entry| entry.value(key)));
    }

    let rank = |runner: &Runner, which: usize| (runner.mean_ranks[which] * 1e3).round() / 1e3;
    let spent = |job| Run::new(records.get(&manifest.key(job))?).total(Effort::Evaluations);
    let total = |runner| jobs_of(manifest, runner).into_iter().map(spent).sum::<Option<f64>>();
    let runners = || runners.iter();
    sheet.push("winner", runners().map(|runner| runner.is_winner));
    sheet.push("round", runners().map(|runner| runner.round));
    sheet.push("jobs", runners().map(|runner| runner.blocks));
    sheet.push("mean_rank", runners().map(|runner| Datum::Number(rank(runner, 0))));
    sheet.push("mean_rank_with_effort", runners().map(|runner| Datum::Number(rank(runner, 1))));
    sheet.push("total_evaluations", runners().map(|runner| total(runner).map(Datum::Number)));
    sheet
}
