//! The entries of a matrix of separations.

use crate::format::draft::Draft;
use crate::format::prelude::*;
use crate::format::sheet::*;

/// Whether more than half of the fields that hold something are entries, or else `if_none`.
pub fn mostly_entries<'a>(fields: impl Iterator<Item = &'a str>, if_none: bool) -> bool {
    let filled = fields.filter(|field| !field.is_empty());
    let (all, entries) =
        filled.fold((0, 0), |(all, n), field| (all + 1, n + usize::from(is_entry(field))));
    if all == 0 { if_none } else { 2 * entries > all }
}

pub fn is_entry(field: &str) -> bool {
    is_number(field) || is_blank(field) || truth(field).is_some()
}

fn truth(field: &str) -> Option<usize> {
    ["false", "true"].iter().position(|word| field.eq_ignore_ascii_case(word))
}

/// Reads the entries of a matrix. `places` has each cell's column.
pub fn fill(draft: &mut Draft, rows: &[Record], places: &[usize]) -> Result<()> {
    let mut by_place: Vec<usize> = (0..rows.len()).collect();
    by_place.sort_unstable_by_key(|&cell| places[cell]);
    for (a, &row) in rows.iter().enumerate() {
        // An upper triangle without its leading blanks would land in the wrong columns.
        if row.len() < places[a] {
            let name = draft.name(a);
            refuse_at!(
                row,
                "the row of `{name}` ends before the diagonal: keep each separation in its column, \
                 with blanks or zeros for the rest"
            );
        }
        let mut given = by_place.iter().take_while(|&&b| places[b] < row.width());
        given.try_for_each(|&b| add(draft, row, places[b], [a, b]))?;
    }
    draft.columns = places.into();
    compare_triangles(draft, rows, places)
}

pub fn add(draft: &mut Draft, row: Record, column: usize, [a, b]: [usize; 2]) -> Result<()> {
    match entry(draft, row, column, [a, b])? {
        Some(separation @ 1..) => draft.separate(a, b, separation).map_err(|e| row.place(e)),
        _ => Ok(()),
    }
}

pub fn wrong_length(draft: &Draft, rows: &[Record], cell: usize, given: usize) -> Error {
    let (name, cells) = (draft.name(cell), rows.len());
    let remedy = if given < cells { "fill its row" } else { "add the missing rows" };
    rows[cell]
        .error(format!("`{name}` has {given} separations but there are {cells} cells: {remedy}"))
}

fn entry(draft: &Draft, row: Record, column: usize, cells: [usize; 2]) -> Result<Option<usize>> {
    match row.field(column) {
        "0" => Ok(Some(0)),
        field if is_blank(field) => Ok(None),
        field if truth(field).is_some() => Ok(truth(field)),
        _ => row.whole(column, || format!("the separation of {}", draft.pair(cells))).map(Some),
    }
}

/// Two entries for a pair must agree, unless a whole triangle is zeros that stand for blanks.
fn compare_triangles(draft: &mut Draft, rows: &[Record], places: &[usize]) -> Result<()> {
    let entries = || draft.separations.iter().filter(|([a, b], _)| a != b);
    let one_triangle = entries().all(|([a, b], _)| a < b) || entries().all(|([a, b], _)| a > b);
    for &(cells, separation) in entries() {
        let [a, b] = cells.map(|cell| cell as usize);
        let mirror = entry(draft, rows[b], places[a], [b, a])?;
        let Some(other) = mirror.filter(|&other| other != usize::from(separation)) else {
            continue;
        };
        let (pair, line) = (draft.pair([a, b]), rows[b].line());
        let found = format!("{pair} have separation {separation} here but {other} on line {line}");
        if !one_triangle {
            refuse_at!(rows[a], "{found}: make them agree, or leave one blank");
        }
        draft
            .warn(rows[a].error(found).and("That whole triangle is zeros, so it is read as blank"));
        break;
    }
    Ok(())
}
