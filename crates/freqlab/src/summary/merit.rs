//! Putting results in order by several figures, of which some may be missing.

use std::cmp::Ordering;

/// Compares two lists by their first figures that differ, where lower is better.
///
/// A figure that only one side has says nothing about which is better, so the two then tie.
pub fn compare_figures(a: &[Option<f64>], b: &[Option<f64>]) -> Ordering {
    match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((Some(a), Some(b))) => a.total_cmp(b),
        _ => Ordering::Equal,
    }
}
