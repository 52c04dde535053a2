//! From a name in a file to a cell.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

use super::number::whole;

/// Finds cells by name: exactly, or else in another spelling if only one cell fits. A spreadsheet
/// may have changed the letter case, or turned `007` into `7` or `7.0`, and macOS stores an
/// accent apart from its letter.
#[derive(Default)]
pub struct Names {
    exact: HashMap<String, usize>,
    folded: HashMap<String, Option<usize>>,
}

impl Names {
    pub fn new<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> Self {
        let mut found = Self::default();
        for (cell, name) in names.into_iter().enumerate() {
            let name = name.as_ref();
            found.folded.entry(fold(name)).and_modify(|c| *c = None).or_insert(Some(cell));
            found.exact.entry(name.to_owned()).or_insert(cell);
        }
        found
    }

    pub fn len(&self) -> usize {
        self.exact.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).copied().or_else(|| *self.folded.get(&fold(name))?)
    }
}

/// The spelling that a name shares with its variants.
pub fn fold(name: &str) -> String {
    if let Ok(number) = whole(name, || Some('.')) {
        return number.to_string();
    }
    name.split_whitespace().collect::<Vec<_>>().join(" ").nfkc().collect::<String>().to_lowercase()
}

/// Whether a token is a sign such as `=`, `->` or `-1`, which programs put between or after names.
pub fn is_sign(token: &str) -> bool {
    token == "-1" || token.chars().all(|c| c.is_ascii_punctuation() || "→↔–—…".contains(c))
}
