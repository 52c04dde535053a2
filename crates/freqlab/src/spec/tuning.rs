//! The `[tuning]` table: the training instances, and the sweeps that are raced on them.

use std::collections::HashSet;

use anyhow::Result;

use super::node::Node;
use super::{Algorithm, Network, Spec};

pub const KEYS: &[&str] = &["instances", "seeds"];

/// Splits the algorithms into those of the test and those of the race.
///
/// In the test, one point holds each sweep's place, under the sweep's label, until it has a winner.
fn split(algorithms: Vec<Algorithm>) -> (Vec<Algorithm>, Vec<Algorithm>) {
    let mut tested = vec![];
    let mut raced = vec![];
    for points in algorithms.chunk_by(|a, b| a.family == b.family) {
        let first = points[0].clone();
        if points.len() == 1 {
            tested.push(first);
        } else {
            tested.push(first.tuned_as(&points[0].family));
            raced.extend_from_slice(points);
        }
    }
    (tested, raced)
}

/// A warning if some network is in both the training and the test.
fn overlap(training: &[Network], test: &[Network]) -> Option<String> {
    let tested: HashSet<String> = test.iter().map(|network| network.model.content()).collect();
    let shared = training.iter().filter(|network| tested.contains(&network.model.content()));
    let names: Vec<&str> = shared.map(|network| network.name.as_str()).collect();
    let first = names.first()?;
    Some(format!(
        "training and test overlap: {} of the training instances, such as {first}, are also in \
         `instances`. That flatters the winner, so train on other networks",
        names.len()
    ))
}

impl Spec {
    /// Moves each sweep's points into a race on the training instances.
    pub(super) fn set_up_race(
        &mut self,
        training: Vec<Network>,
        seeds: Vec<u64>,
        table: &Node<'_>,
    ) -> Result<()> {
        let (tested, raced) = split(std::mem::take(&mut self.algorithms));
        if raced.is_empty() {
            let remedy = "give some parameter of an [[algorithm]] a list of values";
            return Err(table.error("there is no sweep to tune", remedy));
        }
        self.algorithms = tested;
        self.tuning = Some(Box::new(Self {
            diagnostics: false,
            title: format!("{}: tuning", self.title),
            doubts: overlap(&training, &self.networks).into_iter().collect(),
            networks: training,
            seeds,
            algorithms: raced,
            claims: vec![],
            published: vec![],
            unused_reference: None,
            semicolons: self.semicolons,
            tuning: None,
            reads: Default::default(),
        }));
        Ok(())
    }

    /// Puts the winner of a race in its sweep's place.
    pub fn set_winner(&mut self, winner: &Algorithm) {
        let rename = |label: &mut String| {
            if *label == winner.family {
                label.clone_from(&winner.label);
            }
        };
        for claim in &mut self.claims {
            rename(&mut claim.a);
            rename(&mut claim.b);
        }
        self.published.iter_mut().for_each(|cell| rename(&mut cell.algorithm));
        for place in self.algorithms.iter_mut().filter(|a| a.is_tuned && a.label == winner.family) {
            *place = winner.clone().tuned_as(&winner.label);
        }
    }
}
