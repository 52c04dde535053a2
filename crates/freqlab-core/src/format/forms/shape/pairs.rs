//! A table with a row for each pair of cells, and its header.

use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;
use crate::planning::Cost;

#[derive(Clone, Copy)]
pub struct PairColumns {
    pub ends: [usize; 2],
    pub separation: Option<usize>,
    pub costs: [Option<usize>; 2],
}

pub fn read(rows: &[Record], count_from: Option<usize>) -> Option<Result<Draft>> {
    let at = find_header(rows, is_header)?;
    Some(under_header(rows[at], &rows[at + 1..], count_from))
}

/// Pairs as pandas writes a frame with no headings: an index, then columns 0, 1 and perhaps 2.
pub fn indexed(rows: &[Record], count_from: Option<usize>) -> Option<Result<Draft>> {
    let (&header, body) = rows.split_first()?;
    let is_counted = ["", "0", "1", "2"].into_iter().take(header.width()).eq(header.fields());
    let has_index = || (0..).zip(body).all(|(index, row)| as_id(row.field(0)) == Some(index));
    if !is_counted || header.width() < 3 || body.len() < header.width() || !has_index() {
        return None;
    }
    let mut draft = Draft::of(Form::Edges, header, body);
    draft.note("ignored the first row and column, which only count");
    let columns = PairColumns { ends: [1, 2], separation: Some(3), costs: [None; 2] };
    Some(fill(draft, body, columns, count_from))
}

pub fn is_header(row: Record) -> bool {
    let is_list = row.has(NEIGHBOURS) && !row.has(DEMAND);
    let has_ends = row.has(FROM) && row.has(TO)
        || (row.has(CELL) || row.has(FROM)) && is_list && FIGURES.iter().any(|&role| row.has(role));
    has_ends && !is_prose(row) && !row.has_number()
}

/// A line of prose may have the words `from` and `to`.
fn is_prose(row: Record) -> bool {
    row.sheet.spaced && 2 * row.fields().filter(|word| is_known(word)).count() <= row.width()
}

/// Refuses a header of pairs whose words show that the first two columns are not the two cells.
pub fn check_ends(row: Record) -> Result<()> {
    let is_end = |heading: &str| FROM.heads(heading) || TO.heads(heading);
    // In `v,w`, the letter is a cell and no weight.
    let is_figure = |heading: &str| heading.len() > 1 && FIGURES.iter().any(|r| r.heads(heading));
    let is_other = |heading: &str| is_figure(heading) || is_aside(heading) && !CELL.heads(heading);
    let known = row.fields().filter(|h| is_end(h) || is_other(h) || CELL.heads(h)).count();
    let has_misfit = row.fields().take(2).any(is_other) || is_end(row.field(2)) || row.width() > 3;
    let is_of_pairs = known > 1 && row.fields().any(|h| is_end(h) || is_figure(h));
    if is_of_pairs && has_misfit && !is_prose(row) && !row.has_number() {
        let missing = if row.has(FROM) || row.has(CELL) && !row.has(TO) { TO } else { FROM }.name;
        refuse_at!(
            row,
            "this table of pairs has no column `{missing}`: head the columns of its two cells \
             `from` and `to`"
        );
    }
    Ok(())
}

/// Reads the rows under a header. Ends that it does not name are the first two columns.
pub fn under_header(header: Record, rows: &[Record], count_from: Option<usize>) -> Result<Draft> {
    let mut columns = Columns::new(header);
    let mut ends = [0, 1];
    for (end, [role, other]) in ends.iter_mut().zip([[FROM, CELL], [TO, NEIGHBOURS]]) {
        if is_header(header) {
            *end = columns.find(if header.has(role) { role } else { other })?.unwrap_or(*end);
        } else {
            columns.take_as(*end, role);
        }
    }
    let separation = columns.find(SEPARATION)?;
    let costs = [columns.find(CO_CHANNEL)?, columns.find(ADJACENT)?];
    // A last row that names two cells is a pair, even if one is called `Total`.
    let is_pair = |row: &&Record| ends.iter().all(|&end| !row.field(end).is_empty());
    let last = rows.last().filter(is_pair).map(|row| row.field(ends[0]));
    let body = without_footer(rows, Some(ends[0]), &Names::new(last));
    let mut draft = Draft::of(Form::Edges, header, body);
    columns.report(body, &FIGURES, &mut draft.remarks);
    let is_data = |field| is_number(field) || spoilt(field).is_some();
    if header.fields().any(is_data) && !header.fields().any(is_known) {
        draft.warn(header.error("this row is read as a header, but could be data: check it"));
    } else if body.is_empty() {
        draft.warn(header.error("there are no pairs under this header"));
    }
    fill(draft, body, PairColumns { ends, separation, costs }, count_from)
}

/// Reads the pairs. With `count_from`, the numbers that they skip are cells too.
pub fn fill(
    mut draft: Draft,
    rows: &[Record],
    at: PairColumns,
    count_from: Option<usize>,
) -> Result<Draft> {
    let mut seen = Seen::new();
    let has_costs = at.costs != [None; 2];
    if let Some(column) = at.separation.filter(|_| !has_costs)
        && let Some(row) = rows.iter().find(|row| is_blank(row.field(column)))
        && rows.iter().any(|row| !is_blank(row.field(column)))
    {
        draft.warn(row.error("this pair has no separation, so it is read as 1"));
    }
    for &row in rows {
        let [from, to] = at.ends.map(|column| row.field(column));
        let a = draft.cell(&mut seen, from, row)?;
        let b = draft.cell(&mut seen, to, row)?;
        let what = |figure: &str| format!("the {figure} of `{}` and `{}`", short(from), short(to));
        let filled = |column: Option<usize>| column.filter(|&i| !is_blank(row.field(i)));
        let whole = |column| {
            let field = row.field(column);
            let is_fraction = is_number(field) && field.contains(['.', ',']);
            let remedy = "If it is interference, head its column `co-channel`";
            let advise = |error: Error| if is_fraction { error.and(remedy) } else { error };
            row.whole(column, || what("separation")).map_err(advise)
        };
        let separation = filled(at.separation).map_or(Ok(usize::from(!has_costs)), whole)?;
        draft.separate(a, b, separation).map_err(|error| row.place(error))?;
        let cost =
            |column| filled(column).map_or(Ok(Cost::ZERO), |i| row.cost(i, "the interference"));
        let costs = [cost(at.costs[0])?, cost(at.costs[1])?];
        if costs != [Cost::ZERO; 2] && a == b {
            let name = short(from);
            refuse_at!(row, "`{name}` interferes with itself: within a cell, give a separation");
        } else if costs != [Cost::ZERO; 2] {
            draft.costs.push(([a as u32, b as u32], costs));
        }
    }
    let ids = draft.ids().unwrap_or_default();
    if let (Some(cell), Some(1)) = (ids.iter().position(|&id| id == 0), count_from) {
        return Err(draft.error_at(cell, "there is a cell 0: give --count-from 0".into()));
    }
    let all = count_from.zip(ids.iter().max()).map_or(0..0, |(first, last)| first..last + 1);
    draft.sort_by_number(all)?;
    check_repeats(&mut draft);
    Ok(draft)
}
