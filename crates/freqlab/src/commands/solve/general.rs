//! `solve` for the general model: any objective, in any band.

use anyhow::Result;
use freqlab_core::format::write_held;
use freqlab_core::planning::{Objective, Outcome, Problem, Rank, Violation};
use freqlab_core::solver::Stop;
use indicatif::ProgressBar;
use serde_json::{Value, json};

use super::Answer;
use crate::commands::save::PlanFile;
use crate::commands::score::{self, ADVISED, LISTED};
use crate::execute::{Request, plan};

pub fn answer(
    problem: &Problem,
    request: &Request<'_>,
    output: Option<&PlanFile>,
    bar: &ProgressBar,
) -> Result<Answer> {
    let show = |Rank { faults, value }| match faults {
        0 => bar.set_message(format!("{} {value}", problem.objective())),
        _ => bar.set_message(format!("no valid plan yet: {faults} rules are broken")),
    };
    let outcome = plan(problem, &*request.settings.planner()?, request, show)?;
    Ok(Answer {
        saved: output.map(|output| output.save(problem.network(), &outcome.plan)),
        is_valid: outcome.score.is_valid(),
        text: as_text(problem, &outcome),
        json: as_json(problem, &outcome),
        plan: write_held(problem.network(), &outcome.plan),
    })
}

fn as_text(problem: &Problem, outcome: &Outcome) -> String {
    let Outcome { plan, score, .. } = outcome;
    let is_impossible = || outcome.stop == Stop::Impossible || !problem.shortages().is_empty();
    let verdict = if outcome.optimal {
        "valid: yes\noptimal: yes".into()
    } else if score.is_valid() {
        format!("valid: yes\noptimal: not proven. The lower bound is {}", problem.lower_bound())
    } else if problem.objective() == Objective::Traffic {
        "valid: no. Check that the fixed channels keep their separations".into()
    } else if is_impossible() {
        "valid: no. No valid plan exists. `--objective traffic` serves as much as will fit".into()
    } else {
        "valid: no. More time or more channels might find a valid plan".into()
    };
    format!(
        "objective: {}\n{}{verdict}\n{}",
        problem.objective(),
        score::as_text(problem, plan, score),
        score::advice(problem, plan, ADVISED)
    )
}

/// As for the paper's problem, `conflicts` counts the violations and `violations` lists them.
fn as_json(problem: &Problem, outcome: &Outcome) -> Value {
    let Outcome { plan, score, .. } = outcome;
    let network = problem.network();
    let name = |cell: usize| &network.cell(cell).name;
    let describe = |violation: Violation| {
        let carriers = violation.carriers().iter();
        json!({
            "cells": carriers.clone().map(|&c| name(network.cell_of(c))).collect::<Vec<_>>(),
            "frequencies": carriers.map(|&c| plan[c]).collect::<Vec<_>>(),
            "text": problem.describe(plan, violation),
        })
    };
    let row = |(cell, channel)| json!({ "cell": name(cell), "frequency": channel });

    let mut object = score::as_json(problem, plan, score);
    object["conflicts"] = json!(score.violations);
    object["violations"] = problem.violations(plan, LISTED).into_iter().map(describe).collect();
    object["optimal"] = json!(outcome.optimal);
    object["lower_bound"] =
        score::number(if outcome.optimal { score.value } else { problem.lower_bound() });
    object["plan"] = plan.rows(network).map(row).collect();
    object
}
