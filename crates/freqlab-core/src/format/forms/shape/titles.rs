//! The rows above a table that has no known header.

use std::collections::{HashMap, HashSet};

use crate::format::prelude::*;
use crate::format::sheet::*;

/// A table's rows, without a title that a blank line sets apart.
pub struct Top<'a> {
    pub rows: &'a [Record<'a>],
    /// For each of the first rows, whether it has words and none of them is in another row.
    unrelated: Vec<bool>,
}

impl<'a> Top<'a> {
    pub fn new(rows: &'a [Record<'a>]) -> Self {
        let mut unrelated = unrelated_rows(rows);
        let is_title = |&i: &usize| unrelated[i] && (rows[i].sheet.spaced || !has_figures(rows[i]));
        let titles = (0..unrelated.len()).take_while(is_title).count();
        let line = |i: usize| rows[i].sheet.line_without_comments(rows[i].line());
        let has_gap = |above: usize| above + 1 < rows.len() && line(above + 1) > line(above) + 1;
        let start = (0..titles).find(|&i| has_gap(i) && !has_gap(i + 1)).map_or(0, |i| i + 1);
        unrelated.drain(..start);
        Self { rows: &rows[start..], unrelated }
    }

    pub fn is_unrelated(&self, row: usize) -> bool {
        self.unrelated.get(row) == Some(&true)
    }

    /// The number of unrelated rows above the first that `is_data`. One row is always left.
    pub fn titles(&self, is_data: impl Fn(Record<'a>) -> bool) -> usize {
        (0..self.rows.len() - 1)
            .take_while(|&i| self.is_unrelated(i) && !is_data(self.rows[i]))
            .count()
    }
}

/// Whether a row is a name and numbers. A title such as `Network 2024` is not.
pub fn has_figures(row: Record) -> bool {
    row.filled().count() > 1 + usize::from(row.sheet.spaced) && row.is_numeric_from(1)
}

fn unrelated_rows<'a>(rows: &[Record<'a>]) -> Vec<bool> {
    let words = |row: &Record<'a>| row.filled().filter(|&field| field != "-" && !is_number(field));
    let top = &rows[..rows.len().min(TITLE_ROWS)];
    let uses = |(index, row)| words(row).map(move |word| (word, index));
    let own: HashMap<&str, usize> = top.iter().enumerate().flat_map(uses).collect();
    let all = rows.iter().enumerate().take_while(|_| !own.is_empty()).flat_map(uses);
    let shared = all.filter(|(word, index)| own.get(word).is_some_and(|own| own != index));
    let shared: HashSet<&str> = shared.map(|(word, _)| word).collect();
    let is_shared = |word| shared.contains(word);
    top.iter().map(|row| words(row).next().is_some() && !words(row).any(is_shared)).collect()
}
