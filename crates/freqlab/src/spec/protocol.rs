//! The `[protocol]` table.

use std::time::Duration;

use anyhow::Result;
use freqlab_core::{Protocol, limits};
use serde::{Deserialize, Serialize};

use super::Network;
use super::node::Node;

pub const DESCENT_KEYS: &[&str] = &["kind", "tries", "time_limit", "start_excess"];
pub const FIXED_KEYS: &[&str] = &["kind", "tries", "time_limit", "frequencies", "excess"];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Start {
    #[serde(rename = "start_excess")]
    Descent(usize),
    Frequencies(usize),
    Excess(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ProtocolSpec {
    #[serde(flatten)]
    start: Start,
    tries: usize,
    /// In seconds, for a whole job.
    pub time_limit: Option<f64>,
}

impl ProtocolSpec {
    pub(super) fn read(node: Option<Node<'_>>) -> Result<Self> {
        let Some(node) = node else {
            return Ok(Self { start: Start::Descent(12), tries: 5, time_limit: None });
        };
        let table = node.table()?;
        let fixed =
            table.get("kind").map_or(Ok("descent"), |kind| kind.choice(&["descent", "fixed"]))?
                == "fixed";
        if let Some(node) = table.get("frequencies").or(table.get("excess")).filter(|_| !fixed) {
            return Err(node.error(
                "a descent chooses its own K",
                "add `kind = \"fixed\"`, or use `start_excess`",
            ));
        }
        let table = table.only(if fixed { FIXED_KEYS } else { DESCENT_KEYS })?;
        let whole = |key, least| {
            table
                .get(key)
                .map(|node| node.whole(least, limits::FREQUENCIES as u64).map(|n| n as usize))
                .transpose()
        };
        let start = match (whole("frequencies", 1)?, whole("excess", 0)?) {
            _ if !fixed => Start::Descent(whole("start_excess", 0)?.unwrap_or(12)),
            (Some(frequencies), None) => Start::Frequencies(frequencies),
            (None, Some(excess)) => Start::Excess(excess),
            _ => {
                return Err(table.error(
                    "a fixed protocol needs one K",
                    "give either `frequencies` or `excess`",
                ));
            }
        };
        Ok(Self {
            start,
            tries: whole("tries", 1)?.unwrap_or(if fixed { 1 } else { 5 }),
            time_limit: table.get("time_limit").map(|node| node.seconds()).transpose()?,
        })
    }

    /// The first K on each network, or an error at `place` if one has none.
    pub(super) fn check(&self, networks: &[Network], place: &Node<'_>) -> Result<Vec<usize>> {
        let first = |network: &Network| {
            let first = self.protocol().first_frequencies(&network.instance);
            first.map_err(|error| {
                place.error(format!("cannot start on {}", network.name), error.to_string())
            })
        };
        networks.iter().map(first).collect()
    }

    pub fn is_descent(&self) -> bool {
        matches!(self.start, Start::Descent(_))
    }

    pub fn protocol(&self) -> Protocol {
        let protocol = match self.start {
            Start::Descent(excess) => Protocol::descent_from_excess(excess),
            Start::Frequencies(frequencies) => Protocol::fixed(frequencies),
            Start::Excess(excess) => Protocol::fixed_excess(excess),
        };
        let protocol = protocol.tries(self.tries);
        self.time_limit
            .map_or(protocol, |limit| protocol.time_limit(Duration::from_secs_f64(limit)))
    }
}

impl std::fmt::Display for ProtocolSpec {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.start {
            Start::Descent(excess) => write!(f, "descent from +{excess} or a greedy plan"),
            Start::Frequencies(frequencies) => write!(f, "fixed at K = {frequencies}"),
            Start::Excess(excess) => write!(f, "fixed at +{excess}"),
        }?;
        write!(f, ", tries = {}", self.tries)?;
        self.time_limit.map_or(Ok(()), |limit| write!(f, ", {limit} s a job"))
    }
}
