//! Instances that are copies of each other.
//!
//! A job's random stream comes from the network's content, so a copy only repeats the results of
//! its original. Counting it would pass that off as more evidence.

use std::collections::{HashMap, HashSet};

/// The most copies that a warning names.
const MOST_NAMED: usize = 10;

/// The items that are no copy of an earlier one.
pub fn without_copies<'a, T>(
    items: impl IntoIterator<Item = T>,
    fingerprint: impl Fn(&T) -> &'a str,
) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(fingerprint(item))).collect()
}

/// A sentence that names the copies among some instances, given their names and fingerprints.
pub fn describe_copies<'a>(instances: impl Iterator<Item = (&'a str, &'a str)>) -> Option<String> {
    let mut originals = HashMap::new();
    let mut copies = vec![];
    for (name, fingerprint) in instances {
        let original = *originals.entry(fingerprint).or_insert(name);
        if original != name {
            copies.push(format!("{name} is a copy of {original}"));
        }
    }
    let more = copies.len().saturating_sub(MOST_NAMED);
    copies.truncate(MOST_NAMED);
    copies.extend((more > 0).then(|| format!("there are {more} more")));
    (!copies.is_empty()).then(|| {
        format!("Copies of an instance count once in every statistic: {}.", copies.join("; "))
    })
}
