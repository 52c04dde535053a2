//! Doubts about the winner of a race.

use super::Contender;
use crate::grid::Manifest;
use crate::registry::{Domain, Value, installed};

/// A warning for each parameter whose best value may lie beyond those that were tried.
///
/// A winner that only tied shows nothing about its values, and gets that warning instead.
pub fn warnings(manifest: &Manifest, winner: &Contender, contenders: &[Contender]) -> Vec<String> {
    let entry = &manifest.algorithms[winner.algorithm];
    let is_level = |contender: &&Contender| {
        let other = &manifest.algorithms[contender.algorithm];
        let is_rival = other.family == entry.family && other.protocol == entry.protocol;
        is_rival
            && !contender.is_winner
            && contender.round == winner.round
            && contender.mean_ranks == winner.mean_ranks
    };
    if let Some(level) = contenders.iter().find(is_level) {
        let other = &manifest.algorithms[level.algorithm].label;
        return vec![format!("the winner only tied with `{other}`, which would do as well")];
    }
    let sweep = || manifest.algorithms.iter().filter(|other| other.family == entry.family);
    let number = |value| match value {
        Some(Value::Number(number)) => Some(number),
        _ => None,
    };
    let warn = |key: &String| {
        let domain = &installed().find(&entry.settings.kind)?.find(key)?.domain;
        let value = number(entry.value(key))?;
        let tried: Vec<f64> = sweep().filter_map(|other| number(other.value(key))).collect();
        let step = if matches!(domain, Domain::Whole(..)) { 1.0 } else { 1e-9 };
        let has_lower = tried.iter().any(|&other| other < value);
        let has_higher = tried.iter().any(|&other| other > value);
        let (beyond, word) = match (has_lower, has_higher) {
            (true, false) => (value + step, "higher"),
            (false, true) => (value - step, "lower"),
            _ => return None,
        };
        // At the end of its range, there is nothing further to try.
        domain.admit(&Value::Number(beyond))?;
        Some(format!(
            "the winner of `{}` has {key} = {value}, at the edge of its grid. Add a {word} value",
            entry.family
        ))
    };
    entry.swept.iter().filter_map(warn).collect()
}
