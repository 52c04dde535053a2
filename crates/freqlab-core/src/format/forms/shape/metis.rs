//! METIS: a line for each cell with only its neighbours, under the numbers of cells and pairs.

use std::ops::Range;

use super::choice::{Asked, Fit, Reading};
use super::neighbours::one_sided;
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

pub fn with_counts(rows: &[Record], asked: Asked) -> Option<Reading> {
    let (&counts, body) = rows.split_first().filter(|_| asked.allows(Form::Metis))?;
    let (cells, pairs) = as_id(counts.field(0)).zip(as_id(counts.field(1)))?;
    let mentions: usize = body.iter().map(|row| row.width()).sum();
    let is_plain = counts.width() <= 3 && counts.field(2).bytes().all(|digit| digit == b'0');
    let is_asked = asked.0.is_some();
    if !is_plain || !(1..=cells).contains(&body.len()) || mentions != 2 * pairs && !is_asked {
        return None;
    }
    let draft = read(Draft::of(Form::Metis, counts, body), body, counts.line() + 1, 1..cells + 1);
    (is_sound(&draft) || is_asked).then(|| reading(Fit::Likely, draft))
}

/// The lists alone. Other rows hardly ever give each pair in both directions by chance.
pub fn without_counts(rows: &[Record]) -> Option<Reading> {
    let ids = rows.iter().flat_map(|row| row.fields()).map(as_id).collect::<Option<Vec<_>>>()?;
    let cells = *ids.iter().min()?.min(&1)..ids.iter().max()? + 1;
    let draft = read(Draft::of(Form::Metis, rows[0], rows), rows, rows[0].line(), cells);
    is_sound(&draft).then(|| reading(Fit::Sure, draft))
}

fn reading(fit: Fit, draft: Result<Draft>) -> Reading {
    Reading { form: Form::Metis, fit, draft, has_shape: true }
}

fn is_sound(draft: &Result<Draft>) -> bool {
    draft.as_ref().is_ok_and(|draft| !draft.has_needless_rows && one_sided(draft).is_none())
}

/// Reads the lists of the cells with these numbers. The first is on the line `top`.
fn read(mut draft: Draft, rows: &[Record], top: usize, numbers: Range<usize>) -> Result<Draft> {
    let cells = numbers.len();
    draft.number_cells(cells)?;
    draft.unnamed = numbers.start == 1;
    draft.cells.iter_mut().zip(numbers.clone()).for_each(|(cell, n)| cell.name = n.to_string());
    let place = |line| rows[0].sheet.line_without_comments(line);
    for (index, &row) in rows.iter().enumerate() {
        // A cell with no neighbours has a blank line.
        let cell = if rows.len() == cells { index } else { place(row.line()) - place(top) };
        for column in 0..row.width() {
            let other = row.whole(column, || "a neighbour".into())?;
            if cell >= cells || !numbers.contains(&other) {
                refuse_at!(row, "only {cells} cells are counted: correct this line or the first");
            }
            draft.separate(cell, other - numbers.start, 1)?;
        }
    }
    check_repeats(&mut draft);
    Ok(draft)
}
