//! Edge lists with no known header: two cells a row, and perhaps their separation.

use super::choice::{Asked, Fit, Reading};
use super::pairs::{self, PairColumns};
use super::titles::{Top, has_figures};
use crate::format::draft::Draft;
use crate::format::prelude::*;
use crate::format::sheet::*;

const COLUMNS: PairColumns = PairColumns { ends: [0, 1], separation: Some(2), costs: [None; 2] };

pub fn readings(top: &Top, asked: Asked, count_from: Option<usize>) -> Vec<Reading> {
    let is_asked = asked.is(Form::Edges) || asked.is(Form::CountedEdges);
    let pairs = top.rows.iter().filter(|&&row| is_pair(row)).count();
    if !is_asked && (asked.0.is_some() || pairs == 0 || 2 * pairs + 2 < top.rows.len()) {
        return vec![];
    }
    let last = top.rows[top.rows.len() - 1];
    let is_numbered = top.rows.iter().rev().take_while(|row| row.is_numeric_from(0)).count();
    let words_above = top.titles(|_| false);
    let start = if is_numbered + words_above == top.rows.len() {
        top.titles(|row| has_figures(row) || is_pair(row) && is_number(row.field(0)))
    } else {
        top.titles(|row| is_pair(row) && row.width() >= last.width() || has_figures(row))
    };
    let rows = &top.rows[start..];
    let is_alike = |row: Record| row.width() == last.width() && row.width() > 1;
    let has_header = start > 0 && is_alike(top.rows[start - 1]) && is_alike(rows[0]);
    if has_header && is_pair(rows[0]) && Counts::read(rows).is_none() {
        let read = || pairs::under_header(top.rows[start - 1], rows, count_from);
        return vec![judge(check_widths(rows).and_then(|()| read()), rows)];
    }

    let mut readings = vec![];
    let counts =
        Counts::read(rows).or_else(|| Counts::any(rows).filter(|_| asked.is(Form::CountedEdges)));
    if let Some(counts) = &counts {
        let body = &rows[counts.lines..];
        let mut counted = judge(counts.apply(rows, count_from), body);
        // These rows are more likely a size above a matrix of two cells.
        if matches!(body, [a, b] if a.field(0) == b.field(1) && a.field(1) == b.field(0)) {
            counted.fit = Fit::Odd;
        }
        readings.push(counted);
    }
    let skip = counts.as_ref().filter(|counts| counts.may_count_pairs).map_or(0, |_| 1);
    if counts.as_ref().is_none_or(|counts| counts.may_be_pair) || skip == 1 || asked.is(Form::Edges)
    {
        let mut plain = judge(read(rows[0], &rows[skip..], count_from), &rows[skip..]);
        if let Ok(draft) = &mut plain.draft {
            draft.doubt = header_doubt(top, start).filter(|_| !is_asked);
        }
        readings.push(plain);
    }
    readings
}

fn is_pair(row: Record) -> bool {
    let has_ends = !row.field(0).is_empty() && !row.field(1).is_empty();
    has_ends && row.width() <= 3 && (is_number(row.field(2)) || is_blank(row.field(2)))
}

fn check_widths(rows: &[Record]) -> Result<()> {
    let Some(row) = rows.iter().find(|row| !(2..=3).contains(&row.width())) else { return Ok(()) };
    let remedy = format!("correct `{}`, or start it with #", row.quoted());
    refuse_at!(row, "a pair is two cells and perhaps a separation: {remedy}")
}

fn read(first: Record, rows: &[Record], count_from: Option<usize>) -> Result<Draft> {
    check_widths(rows)?;
    pairs::fill(Draft::of(Form::Edges, first, rows), rows, COLUMNS, count_from)
}

fn judge(draft: Result<Draft>, rows: &[Record]) -> Reading {
    let is_ragged = rows.iter().any(|row| row.len() != rows[0].len());
    let is_odd = is_ragged || draft.as_ref().map_or(true, |draft| draft.has_needless_rows);
    let form = draft.as_ref().map_or(Form::Edges, |draft| draft.form);
    let has_shape = rows.iter().filter(|&&row| !is_pair(row)).count() <= 1 + rows.len() / 10;
    Reading { form, fit: if is_odd { Fit::Odd } else { Fit::Likely }, draft, has_shape }
}

/// Two words that no other row has may be a header, or a pair.
fn header_doubt(top: &Top, start: usize) -> Option<Error> {
    let row = top.rows[start];
    let is_words = row.width() == 2 && !row.has_number();
    (is_words && top.is_unrelated(start) && top.rows.len() > start + 1).then(|| {
        row.error(
            "this is ambiguous: no other row has these two names, so they may be a header or a \
             pair. Write a header as `from,to`, or give --form edges for a pair",
        )
    })
}

/// The numbers of cells and pairs above a list.
struct Counts {
    lines: usize,
    cells: usize,
    pairs: Option<usize>,
    /// Whether the line also makes sense as a pair.
    may_be_pair: bool,
    /// Whether the line's one number also makes sense as that of the pairs.
    may_count_pairs: bool,
}

impl Counts {
    /// The first line or two as counts, whether or not they agree with the rows.
    fn any(rows: &[Record]) -> Option<Self> {
        let numbers = |row: &Record| row.fields().take(4).map(as_id).collect::<Option<Vec<_>>>();
        let second = rows.get(1).and_then(numbers).unwrap_or_default();
        let (lines, cells, pairs) = match (&numbers(&rows[0])?[..], &second[..]) {
            (&[cells], &[pairs]) => (2, cells, Some(pairs)),
            (&[cells], _) => (1, cells, None),
            (&[cells, pairs], _) => (1, cells, Some(pairs)),
            (&[cells, again, pairs], _) if cells == again => (1, cells, Some(pairs)),
            _ => return None,
        };
        Some(Self { lines, cells, pairs, may_be_pair: false, may_count_pairs: false })
    }

    /// The counts, if the rows below bear them out.
    fn read(rows: &[Record]) -> Option<Self> {
        let mut counts = Self::any(rows)?;
        let first = rows[0];
        let body = &rows[counts.lines..];
        if first.width() == 1 {
            counts.may_count_pairs = counts.lines == 1 && counts.cells == body.len();
            return Some(counts);
        }
        let pairs = counts.pairs?;
        let agrees = agrees(pairs, body.len());
        if body.first().is_some_and(|row| row.len() != first.len() && row.width() != first.width())
        {
            return Some(counts)
                .filter(|_| agrees || body.iter().all(|row| row.width() == body[0].width()));
        }
        let ends = body.iter().flat_map(|row| [0, 1].map(|end| as_id(row.field(end))));
        let Some(mut ids) = ends.collect::<Option<Vec<usize>>>() else {
            return Some(Self { may_be_pair: true, ..counts }).filter(|_| agrees);
        };
        ids.sort_unstable();
        ids.dedup();
        let highest = ids.last().copied().unwrap_or(0);
        let is_dense = 2 * ids.len() > counts.cells;
        let is_no_cell = pairs > counts.cells.max(highest) + 1;
        // A number far above every cell's is a count, even if rows are missing.
        let looks_cut_off = is_no_cell && is_dense && counts.cells <= highest + 1;
        let is_self_pair = first.width() == 2 && pairs == counts.cells;
        counts.may_be_pair = !(agrees && (is_self_pair || is_no_cell && is_dense));
        Some(counts).filter(|counts| highest <= counts.cells && (agrees || looks_cut_off))
    }

    /// Reads the counts and the pairs under them.
    fn apply(&self, rows: &[Record], count_from: Option<usize>) -> Result<Draft> {
        let (cells, body) = (self.cells, &rows[self.lines..]);
        let mut draft = Draft { form: Form::CountedEdges, ..read(rows[0], body, None)? };
        let found = body.len();
        if let Some(pairs) = self.pairs.filter(|&pairs| !agrees(pairs, found)) {
            let message =
                format!("{pairs} pairs are counted but there are {found}: the file may be cut off");
            draft.warn(rows[0].error(message));
        }
        let Some(ids) = draft.ids() else {
            let named = draft.cells.len();
            if named != cells {
                refuse_at!(
                    rows[0],
                    "{cells} cells are counted but the pairs name {named}: list them all with \
                     --demands, and remove the counts"
                );
            }
            return Ok(draft);
        };
        let shown = [0, cells].iter().position(|end| ids.contains(end));
        let first = count_from.or(shown).unwrap_or(1);
        if let Some(cell) = ids.iter().position(|id| !(first..first + cells).contains(id)) {
            let message =
                format!("there is no cell {}: {cells} cells are counted, from {first}", ids[cell]);
            return Err(draft.error_at(cell, message));
        }
        if count_from.or(shown).is_none() && !ids.is_empty() {
            draft.doubt = Some(rows[0].error(format!(
                "this is ambiguous: no pair has cell 0 or cell {cells}, so the cells may count from 0 \
                 or from 1. Choose with --count-from 0 or --count-from 1"
            )));
        }
        draft.sort_by_number(first..first + cells)?;
        draft.note(format!("the cells count from {first}"));
        Ok(draft)
    }
}

/// Whether a count of pairs fits so many rows. Either may have each pair in both directions.
fn agrees(pairs: usize, rows: usize) -> bool {
    rows == pairs || rows == 2 * pairs || pairs == 2 * rows
}
