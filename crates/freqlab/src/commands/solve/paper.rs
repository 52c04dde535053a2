//! `solve` for the paper's problem: the fewest frequencies, or the fewest conflicts in K.

use anyhow::Result;
use freqlab_core::format::write_plan;
use freqlab_core::planning::{Channels, Network, Objective, Problem};
use freqlab_core::{Instance, conflicts};
use indicatif::ProgressBar;
use serde_json::{Value, json};

use super::Answer;
use crate::commands::save::PlanFile;
use crate::commands::score::{ADVISED, LISTED, list_conflicts};
use crate::execute::{Request, Solution, solve};

pub fn answer(
    instance: &Instance,
    allowed: Option<usize>,
    request: &Request<'_>,
    output: Option<&PlanFile>,
    bar: &ProgressBar,
) -> Result<Answer> {
    let solution = solve(instance, allowed, request, |best| {
        let frequencies = best.plan.span();
        bar.set_message(format!("{frequencies} frequencies, lower bound {}", best.lower_bound));
    })?;
    let conflicts = conflicts(instance, &solution.plan).count();
    Ok(Answer {
        saved: output.map(|output| output.save_paper(instance, &solution.plan)),
        is_valid: conflicts == 0,
        text: as_text(instance, &solution, conflicts, allowed),
        json: as_json(instance, &solution, conflicts),
        plan: write_plan(instance, &solution.plan),
    })
}

fn as_text(
    instance: &Instance,
    Solution { plan, lower_bound }: &Solution,
    conflicts: usize,
    allowed: Option<usize>,
) -> String {
    let frequencies = plan.span();
    let verdict = match allowed {
        _ if conflicts == 0 && frequencies <= *lower_bound => "optimal: yes\n".into(),
        _ if conflicts == 0 => "optimal: not proven\n".into(),
        Some(k) if k < *lower_bound => format!(
            "valid: no. There is no plan with so few frequencies: it takes at least {lower_bound}\n\
             {}{}",
            shortages(instance, k).unwrap_or_default(),
            list_conflicts(instance, plan)
        ),
        _ => format!(
            "valid: no. More time might find a valid plan\n{}",
            list_conflicts(instance, plan)
        ),
    };
    format!("frequencies: {frequencies}\nlower bound: {lower_bound}\n{verdict}")
}

/// The cells that do not fit in K frequencies, if they can be named.
fn shortages(instance: &Instance, k: usize) -> Option<String> {
    let network = Network::from_instance(instance).ok()?.with_band(Channels::first(k).ok()?);
    let problem = Problem::new(network, Objective::Span);
    problem.check().ok()?;
    let line = |shortage| format!("too few channels: {}\n", problem.describe_shortage(shortage));
    Some(problem.shortages().iter().take(ADVISED).map(line).collect())
}

fn as_json(instance: &Instance, Solution { plan, lower_bound }: &Solution, count: usize) -> Value {
    let row = |(gene, frequency)| json!({ "cell": instance.cell_name(instance.cell_of(gene)), "frequency": frequency });
    let listed = conflicts(instance, plan).take(LISTED).map(|conflict| {
        json!({
            "cells": conflict.cells.map(|cell| instance.cell_name(cell)),
            "frequencies": conflict.frequencies,
            "separation": conflict.separation,
        })
    });
    json!({
        "objective": Objective::Span.name(),
        "value": plan.span(),
        "frequencies": plan.span(),
        "lower_bound": lower_bound,
        "valid": count == 0,
        "optimal": count == 0 && plan.span() <= *lower_bound,
        "conflicts": count,
        "violations": listed.collect::<Value>(),
        "plan": plan.iter().enumerate().map(row).collect::<Value>(),
    })
}
