//! The rows above a table that has no known header.

use std::collections::HashMap;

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
        let is_data =
            |row: Record| row.filled().count() > 1 && row.is_numeric_from(1) && !row.sheet.spaced;
        let titles =
            (0..unrelated.len()).take_while(|&i| unrelated[i] && !is_data(rows[i])).count();
        let has_gap = |above: usize| {
            rows.get(above + 1).is_some_and(|row| row.line() > rows[above].line() + 1)
        };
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

fn unrelated_rows(rows: &[Record]) -> Vec<bool> {
    let top = &rows[..rows.len().min(TITLE_ROWS)];
    let mut unrelated = vec![false; top.len()];
    let mut first_row = HashMap::new();
    for (index, row) in top.iter().enumerate() {
        for word in row.filled().filter(|field| !is_number(field) && *field != "-") {
            unrelated[index] = true;
            first_row.entry(word).or_insert(index);
        }
    }
    for (index, row) in rows.iter().enumerate().take_while(|_| !first_row.is_empty()) {
        for word in row.filled().filter(|field| !field.bytes().all(|byte| byte.is_ascii_digit())) {
            if let Some(&first) = first_row.get(word).filter(|&&first| first != index) {
                unrelated[first] = false;
                unrelated.get_mut(index).into_iter().for_each(|own| *own = false);
            }
        }
    }
    unrelated
}
