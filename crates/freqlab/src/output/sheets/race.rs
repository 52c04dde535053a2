//! tuning.csv: a row for each setting of a race, with its swept values and how far it got.

use super::distinct;
use crate::grid::Manifest;
use crate::journal::Records;
use crate::output::spreadsheet::{Datum, Sheet, row};
use crate::race::{Contender, jobs_of};
use crate::summary::{Effort, JobResult};

pub fn race(manifest: &Manifest, records: &Records, contenders: &[Contender]) -> Sheet<'static> {
    let entries = || contenders.iter().map(|contender| &manifest.algorithms[contender.algorithm]);
    let names = entries().map(|entry| row![entry.family.clone(), entry.label.clone()]);
    let mut sheet = Sheet::new("sweep algorithm", names);
    for key in distinct(manifest.algorithms.iter().flat_map(|algorithm| &algorithm.swept)) {
        let heading = if key == "evaluations" { "evaluations_limit" } else { key };
        sheet.push(heading, entries().map(|entry| entry.value(key)));
    }

    let rank =
        |contender: &Contender, which: usize| (contender.mean_ranks[which] * 1e3).round() / 1e3;
    let spent = |job| JobResult::new(records.get(&manifest.key(job))?).total(Effort::Evaluations);
    let total =
        |contender| jobs_of(manifest, contender).into_iter().map(spent).sum::<Option<f64>>();
    let contenders = || contenders.iter();
    sheet.push("winner", contenders().map(|contender| contender.is_winner));
    sheet.push("round", contenders().map(|contender| contender.round));
    sheet.push("jobs", contenders().map(|contender| contender.blocks));
    sheet.push("mean_rank", contenders().map(|contender| Datum::Number(rank(contender, 0))));
    sheet.push(
        "mean_rank_with_effort",
        contenders().map(|contender| Datum::Number(rank(contender, 1))),
    );
    sheet.push(
        "total_evaluations",
        contenders().map(|contender| total(contender).map(Datum::Number)),
    );
    sheet
}
