//! What `solve` and `verify` say of a plan, in words or as JSON. All of it is the plain scorer's.

use freqlab_core::planning::{Assignment, Cost, Objective, Problem, Score, Violation};
use serde_json::{Value, json};

/// The most violations that are listed in JSON.
const LISTED: usize = 1000;
/// The most lines of advice of each sort, for a valid plan and for an invalid one.
const ADVISED: usize = 5;
const ADVISED_IF_INVALID: usize = 20;

pub struct PlanReport<'a> {
    problem: &'a Problem,
    plan: &'a Assignment,
    score: Score,
    /// The violations of a plan's file that the plan itself cannot hold, in words.
    surplus: Vec<String>,
    /// `None` for a plan that was read from a file.
    proof: Option<Proof>,
}

/// What a search has proven.
#[derive(Clone, Copy)]
pub struct Proof {
    pub lower_bound: Cost,
    /// Whether no plan is valid.
    pub is_impossible: bool,
}

impl<'a> PlanReport<'a> {
    pub fn of_search(problem: &'a Problem, plan: &'a Assignment, proof: Proof) -> Self {
        Self { proof: Some(proof), ..Self::of_file(problem, plan, vec![]) }
    }

    pub fn of_file(problem: &'a Problem, plan: &'a Assignment, surplus: Vec<String>) -> Self {
        let mut score = problem.score(plan);
        score.violations += surplus.len();
        score.faults += surplus.len();
        Self { problem, plan, score, surplus, proof: None }
    }

    pub fn is_valid(&self) -> bool {
        self.score.is_valid()
    }

    pub fn to_text(&self) -> String {
        let mut lines = vec![self.verdict()];
        lines.extend(self.figures());
        lines.push(format!("objective: {}", self.problem.objective()));
        lines.push(format!("lower bound: {}", self.lower_bound()));
        if self.is_valid() {
            lines
                .push(format!("optimal: {}", if self.is_optimal() { "yes" } else { "not proven" }));
        }
        let advice = self.advice();
        lines.extend((!advice.is_empty()).then(String::new));
        lines.extend(advice);
        lines.join("\n") + "\n"
    }

    pub fn to_json(&self) -> Value {
        let Self { problem, plan, score, .. } = self;
        let row = |(cell, channel)| json!({ "cell": self.name(cell), "frequency": channel });
        let listed = || problem.violations(plan, LISTED).into_iter().map(|v| self.violation(v));
        let mut object = json!({
            "valid": score.is_valid(),
            "objective": problem.objective().name(),
            "value": number(score.value),
            "lower_bound": number(self.lower_bound()),
            "optimal": self.is_optimal(),
            "conflicts": score.violations,
            // Both meanings of this key are released.
            "violations": self.proof.map_or(json!(score.violations), |_| listed().collect()),
            "interference": number(score.interference),
            "co_channel": number(score.co_channel),
            "adjacent": number(score.adjacent),
            "unserved": score.unserved,
            "unserved_weight": number(score.unserved_weight),
            "frequencies": score.frequencies,
            "distinct": score.distinct,
            "highest": score.highest,
            "advice": self.advice(),
            "plan": plan.rows(problem.network()).map(row).collect::<Value>(),
        });
        if let Some(changes) = score.changes {
            object["changes"] = json!(changes);
        }
        object
    }

    fn lower_bound(&self) -> Cost {
        self.proof.map_or_else(|| self.problem.lower_bound(), |proof| proof.lower_bound)
    }

    fn is_optimal(&self) -> bool {
        self.is_valid() && self.score.value <= self.lower_bound()
    }

    fn verdict(&self) -> String {
        match self.proof {
            _ if self.is_valid() => "valid: yes".into(),
            Some(proof) => format!("valid: no. {}", self.remedy(proof)),
            None if self.score.violations > 0 => "invalid: the plan breaks a hard rule".into(),
            None => "invalid: some demand is unserved. `--objective traffic` allows that".into(),
        }
    }

    /// What to do after a search that found no valid plan.
    fn remedy(&self, proof: Proof) -> &'static str {
        let has_band = self.problem.network().has_band();
        if !self.problem.fixed_clashes(1).is_empty() {
            "No valid plan exists until you free a fixed channel, as is said below"
        } else if self.problem.allows_unserved() {
            "More time or another algorithm might find a valid plan"
        } else if !proof.is_impossible && self.problem.shortages().is_empty() {
            match has_band {
                true => "More time or more channels might find a valid plan",
                false => "More time might find a valid plan",
            }
        } else if has_band {
            "No valid plan exists. `--objective traffic` serves as much as will fit"
        } else {
            "No valid plan exists. `--objective traffic` with a `--band` serves as much as will fit"
        }
    }

    fn figures(&self) -> Vec<String> {
        let Self { problem, score, .. } = self;
        let network = problem.network();
        let mut lines = vec![format!("violations: {}", score.violations)];
        if network.has_soft_costs() || problem.has_soft_separations() {
            let mut parts = format!("co-channel {}, adjacent {}", score.co_channel, score.adjacent);
            if score.other > Cost::ZERO {
                parts += &format!(", other {}", score.other);
            }
            lines.push(format!("interference: {} ({parts})", score.interference));
        }
        let mut unserved =
            format!("unserved: {} of {} carriers", score.unserved, network.carriers());
        if score.unserved_weight != Cost::whole(score.unserved as u64) {
            unserved += &format!(", which weigh {}", score.unserved_weight);
        }
        lines.push(unserved);
        lines.extend(score.changes.map(|changes| format!("changes: {changes}")));
        if let Some(lowest) = self.plan.channels().iter().flatten().min() {
            lines.push(format!("channels: from {lowest} to {}", score.highest));
        }
        if problem.objective() == Objective::Highest {
            lines.push(format!("highest: {}", score.highest));
        }
        lines.push(format!("distinct: {}", score.distinct));
        lines.push(format!("frequencies: {}", score.frequencies));
        lines
    }

    fn advice(&self) -> Vec<String> {
        let most = if self.is_valid() { ADVISED } else { ADVISED_IF_INVALID };
        let surplus = self.surplus.iter().take(most).cloned();
        surplus.chain(self.problem.advice(self.plan, most)).collect()
    }

    fn violation(&self, violation: Violation) -> Value {
        let carriers = violation.carriers().iter();
        let name = |&carrier: &usize| self.name(self.problem.network().cell_of(carrier));
        let mut object = json!({
            "cells": carriers.clone().map(name).collect::<Vec<_>>(),
            "frequencies": carriers.map(|&carrier| self.plan[carrier]).collect::<Vec<_>>(),
            "text": self.problem.describe(self.plan, violation),
        });
        if let Violation::TooClose { separation, .. } = violation {
            object["separation"] = json!(separation);
        }
        object
    }

    fn name(&self, cell: usize) -> &str {
        &self.problem.network().cell(cell).name
    }
}

/// A whole cost is written without a fraction.
fn number(cost: Cost) -> Value {
    cost.to_string().parse::<u64>().map_or_else(|_| json!(cost.to_f64()), |whole| json!(whole))
}
