//! The `[protocol]` table: which K a job tries, how often, and what it may spend.

use std::fmt;
use std::time::Duration;

use anyhow::Result;
use freqlab_core::solver::defaults::{DESCENT_EXCESS, DESCENT_TRIES};
use freqlab_core::{Protocol, limits};
use serde::{Deserialize, Serialize};

use super::MOST_NAMES;
use super::node::{TomlTable, combinations, count_combinations};
use crate::registry::{Domain, MOST, Value};

pub const KEYS: &[&str] = &[
    "kind",
    "tries",
    "start_excess",
    "frequencies",
    "excess",
    "time_limit",
    "cpu_time",
    "evaluations",
];
/// Put before a swept key of the protocol, since a column of results may have the same name.
pub const PREFIX: &str = "protocol.";
/// The default under a budget for the whole job: so many that the budget ends the job.
const TRIES_TO_SPEND_A_BUDGET: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum FirstK {
    #[serde(rename = "start_excess")]
    Descent(usize),
    Frequencies(usize),
    Excess(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProtocolSpec {
    #[serde(flatten)]
    first_k: FirstK,
    pub tries: usize,
    /// Seconds of wall time for a whole job.
    pub time_limit: Option<f64>,
    /// Seconds of CPU time for a whole job.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_time: Option<f64>,
    /// Evaluations for a whole job.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub evaluations: Option<u64>,
}

/// The protocols that a table's lists multiply to.
pub struct Protocols {
    pub points: Vec<ProtocolSpec>,
    /// The keys that are lists.
    pub swept: Vec<&'static str>,
}

impl Default for ProtocolSpec {
    fn default() -> Self {
        Self {
            first_k: FirstK::Descent(DESCENT_EXCESS),
            tries: DESCENT_TRIES,
            time_limit: None,
            cpu_time: None,
            evaluations: None,
        }
    }
}

/// Whether the table keeps K fixed. With an objective, its `frequencies` are a band instead.
pub fn is_fixed(table: &TomlTable<'_>) -> Result<bool> {
    let kind =
        table.get("kind").map_or(Ok("descent"), |kind| kind.choice(&["descent", "fixed"]))?;
    Ok(kind == "fixed" && table.get("objective").is_none())
}

pub fn read(table: Option<&TomlTable<'_>>) -> Result<Protocols> {
    let Some(table) = table else {
        return Ok(Protocols { points: vec![ProtocolSpec::default()], swept: vec![] });
    };
    let is_fixed = is_fixed(table)?;
    check_keys(table, is_fixed)?;

    let is_ours = |key: &&str| *key != "kind" && (is_fixed || *key != "frequencies");
    let keys = KEYS.iter().copied().filter(is_ours);
    let mut given: Vec<_> = keys.filter_map(|key| Some((key, table.get(key)?))).collect();
    given.sort_by_key(|(_, node)| node.span.start);
    let lists = given.iter().map(|(key, node)| node.distinct(|item| item.value(&domain(key))));
    let lists: Vec<Vec<Value>> = lists.collect::<Result<_>>()?;
    if count_combinations(&lists) > MOST_NAMES {
        let problem = format!("the sweeps make more than the limit of {MOST_NAMES} protocols");
        return Err(table.error(&problem, "shorten the lists, which multiply"));
    }

    let has_budget = ["evaluations", "cpu_time"].iter().any(|key| table.get(key).is_some());
    let tries = match (has_budget, is_fixed) {
        (true, _) => TRIES_TO_SPEND_A_BUDGET,
        (false, true) => 1,
        (false, false) => DESCENT_TRIES,
    };
    let point = |values: Vec<Value>| {
        let base = ProtocolSpec { tries, ..ProtocolSpec::default() };
        given.iter().zip(values).fold(base, |protocol, ((key, _), value)| protocol.with(key, value))
    };
    Ok(Protocols {
        points: combinations(&lists).into_iter().map(point).collect(),
        swept: given.iter().filter(|(_, node)| node.is_list()).map(|&(key, _)| key).collect(),
    })
}

fn check_keys(table: &TomlTable<'_>, is_fixed: bool) -> Result<()> {
    if let Some(node) = table.get("excess").filter(|_| !is_fixed) {
        return Err(match table.get("objective") {
            Some(_) => node.error("an objective has no excess", "give `frequencies` or a `band`"),
            None => node.error(
                "a descent chooses its own K",
                "add `kind = \"fixed\"`, or use `start_excess`",
            ),
        });
    } else if let Some(node) = table.get("start_excess").filter(|_| is_fixed) {
        return Err(node.error("a fixed protocol makes no descent", "use `excess`"));
    } else if is_fixed && table.get("frequencies").is_some() == table.get("excess").is_some() {
        let remedy = "give either `frequencies` or `excess`";
        return Err(table.error("a fixed protocol needs one K", remedy));
    } else if let Some(node) = table.get("time_limit").and(table.get("cpu_time")) {
        return Err(node.error("a job has one clock", "keep either `time_limit` or `cpu_time`"));
    }
    Ok(())
}

fn domain(key: &str) -> Domain {
    let most = limits::FREQUENCIES as u64;
    match key {
        "time_limit" | "cpu_time" => Domain::Seconds,
        "evaluations" => Domain::Whole(1, MOST),
        "excess" | "start_excess" => Domain::Whole(0, most),
        _ => Domain::Whole(1, most),
    }
}

impl ProtocolSpec {
    fn with(self, key: &str, value: Value) -> Self {
        let Value::Number(number) = value else { return self };
        match key {
            "start_excess" => Self { first_k: FirstK::Descent(number as usize), ..self },
            "frequencies" => Self { first_k: FirstK::Frequencies(number as usize), ..self },
            "excess" => Self { first_k: FirstK::Excess(number as usize), ..self },
            "tries" => Self { tries: number as usize, ..self },
            "time_limit" => Self { time_limit: Some(number), ..self },
            "cpu_time" => Self { cpu_time: Some(number), ..self },
            _ => Self { evaluations: Some(number as u64), ..self },
        }
    }

    /// The value of one of the table's keys.
    pub fn value(&self, key: &str) -> Option<Value> {
        let number = match (key, self.first_k) {
            ("start_excess", FirstK::Descent(number))
            | ("frequencies", FirstK::Frequencies(number))
            | ("excess", FirstK::Excess(number)) => number as f64,
            ("tries", _) => self.tries as f64,
            ("time_limit", _) => self.time_limit?,
            ("cpu_time", _) => self.cpu_time?,
            ("evaluations", _) => self.evaluations? as f64,
            _ => return None,
        };
        Some(Value::Number(number))
    }

    pub fn is_descent(&self) -> bool {
        matches!(self.first_k, FirstK::Descent(_))
    }

    /// The time for a whole job, by either clock.
    pub fn time(&self) -> Option<Duration> {
        self.time_limit.or(self.cpu_time).map(Duration::from_secs_f64)
    }

    pub fn has_budget(&self) -> bool {
        self.time().is_some() || self.evaluations.is_some()
    }

    /// The protocol for the paper's model, with its time on the wall's clock.
    pub fn protocol(&self) -> Protocol {
        let protocol = match self.first_k {
            FirstK::Descent(excess) => Protocol::descent_from_excess(excess),
            FirstK::Frequencies(frequencies) => Protocol::fixed(frequencies),
            FirstK::Excess(excess) => Protocol::fixed_excess(excess),
        };
        let protocol = protocol.tries(self.tries);
        let protocol = self.evaluations.map_or(protocol, |limit| protocol.evaluations(limit));
        self.time().map_or(protocol, |limit| protocol.time_limit(limit))
    }

    /// What a whole job may spend, in words, each part after a comma.
    pub fn describe_budget(&self) -> String {
        let parts = [
            self.evaluations.map(|limit| format!(", {limit} evaluations per job")),
            self.time_limit.map(|limit| format!(", {limit} s of wall time per job")),
            self.cpu_time.map(|limit| format!(", {limit} s of CPU time per job")),
        ];
        parts.into_iter().flatten().collect()
    }
}

impl fmt::Display for ProtocolSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.first_k {
            FirstK::Descent(excess) => write!(f, "descent from +{excess} or a greedy plan"),
            FirstK::Frequencies(frequencies) => write!(f, "fixed at K = {frequencies}"),
            FirstK::Excess(excess) => write!(f, "fixed at +{excess}"),
        }?;
        write!(f, ", tries = {}{}", self.tries, self.describe_budget())
    }
}
