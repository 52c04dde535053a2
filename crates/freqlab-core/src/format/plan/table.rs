//! A plan as a table: a row for each channel held, or a row for each cell.

use super::{Cells, Held};
use crate::format::draft::check_rows;
use crate::format::prelude::*;
use crate::format::sheet::*;
use crate::planning::Channel;

pub const LAYOUT: &str =
    "a plan has the header `cell,frequency`, then a row for each frequency held";

pub fn has_header(sheet: &Sheet) -> bool {
    find_header(&sheet.records(), is_header).is_some()
}

fn is_header(row: Record) -> bool {
    let names_cells = row.has(CELL) || row.field(0).is_empty();
    names_cells && row.fields().any(|heading| FREQUENCY.heads(heading) || is_slot(heading))
}

/// Whether a heading is for one of a cell's channels, such as `BCCH` or `TRX 2`.
fn is_slot(heading: &str) -> bool {
    let is_numbered = heading.ends_with(|c: char| c.is_ascii_digit());
    let word = unnumbered(heading);
    SLOT.heads(&word) || is_numbered && (FREQUENCY.heads(&word) || word == "trx" || word == "f")
}

pub fn read(sheet: &Sheet, cells: &Cells) -> Result<Held> {
    if sheet.len() > limits::GENES + limits::CELLS {
        return Err(sheet.place.of(too_long()));
    }
    let rows = sheet.records();
    let mut remarks = Remarks::default();
    let (mut held, read) = match find_header(&rows, is_header) {
        Some(at) => headed(&rows[at..], cells, &mut remarks)?,
        None => unheaded(&rows, cells, &mut remarks).map_err(|error| sheet.place.of(error))?,
    };
    let is_read = |row: Record| read.binary_search_by_key(&row.line(), |own| own.line()).is_ok();
    check_rows(sheet, is_read, &cells.index, &mut remarks)?;
    held.stranger_error = held.stranger_error.map(|error| sheet.place.of(error));
    held.notes = remarks.notes.iter().map(|note| format!("note: {note}")).collect();
    held.notes.extend(remarks.warnings.iter().map(|warning| format!("warning: {warning}")));
    Ok(held)
}

/// A plan, and the rows that it was read from.
type Read<'a> = Result<(Held, &'a [Record<'a>])>;

fn headed<'a>(rows: &'a [Record<'a>], cells: &Cells, remarks: &mut Remarks) -> Read<'a> {
    let (header, last) = (rows[0], rows[rows.len() - 1]);
    let mut columns = Columns::new(header);
    let name = best_named(&header.columns(CELL), &rows[1..], &cells.index).unwrap_or(0);
    columns.take_as(name, CELL);
    let has_total =
        rows.len() > 1 && is_total(last) && cells.index.find(last.field(name)).is_none();
    let rows = &rows[..rows.len() - usize::from(has_total)];
    let body = &rows[1..];

    let main = columns.find(FREQUENCY)?;
    let width = body.iter().map(|row| row.width()).max().unwrap_or(0);
    let mut slots: Vec<usize> = vec![];
    for column in (0..width).filter(|&column| column != name) {
        let heading = header.field(column);
        // A cell's channels may run on past their heading.
        let runs_on = || {
            heading.is_empty()
                && slots.last().is_some_and(|last| last + 1 == column)
                && body.iter().map(|row| row.field(column)).all(|f| is_number(f) || is_blank(f))
        };
        if Some(column) == main || is_slot(heading) || (slots.len() < MOST_SLOTS && runs_on()) {
            slots.push(column);
        }
    }
    if let Some(main) = main.filter(|_| slots.len() > 1) {
        let alone = fill(body, name, |_| [main], cells)?;
        let is_whole = alone.channels.iter().map(Vec::len).eq(cells.demands.iter().copied());
        // If that column is the whole plan, the others only number its rows.
        let has_row_per_channel = body.len() > cells.names.len();
        if is_whole || has_row_per_channel && alone.channels.iter().any(|held| held.len() > 1) {
            slots = vec![main];
        }
    }
    slots.iter().for_each(|&column| columns.take(column));
    columns.report(body, &[], remarks);
    let within = |width| slots.iter().copied().take_while(move |&i| i < width);
    Ok((fill(body, name, within, cells)?, rows))
}

/// How many columns may follow a heading with none of their own.
const MOST_SLOTS: usize = 1000;

/// Rows of a cell and its channels, or the channels alone in the order of the carriers.
fn unheaded<'a>(rows: &'a [Record<'a>], cells: &Cells, remarks: &mut Remarks) -> Read<'a> {
    let has_channel = |row: &Record| row.field(1).starts_with(|c: char| c.is_ascii_digit());
    let carriers: usize = cells.demands.iter().sum();
    let is_list = rows.len() == 1 && carriers > 2 || rows.iter().all(|row| row.width() == 1);
    let count: usize = rows.iter().map(|row| row.width()).sum();
    if is_list && count == carriers && rows.iter().all(|row| row.is_numeric_from(0)) {
        return Ok((list(rows, cells, &mut remarks.notes)?, rows));
    }
    let is_cell = |row: &Record| cells.index.find(row.field(0)).is_some();
    let start = rows.iter().position(has_channel).ok_or_else(|| Error::new(LAYOUT))?;
    let start = rows[..start].iter().position(is_cell).unwrap_or(start);
    let names_no_cell = rows[start].width() > 2 && !rows[start..].iter().any(is_cell);
    let is_other_table = start == 1 && rows[0].width() > 2 && rows[0].width() == rows[1].width();
    if start > 1 || names_no_cell || is_other_table && !rows[0].sheet.spaced {
        return Err(rows[0].error(LAYOUT));
    }
    Ok((fill(&rows[start..], 0, |width| 1..width, cells)?, &rows[start..]))
}

/// One channel for each carrier. Programs that write such lists mostly count from 0.
fn list(rows: &[Record], cells: &Cells, notes: &mut Vec<String>) -> Result<Held> {
    let fields = rows.iter().flat_map(|&row| (0..row.width()).map(move |column| (row, column)));
    let numbers = fields.map(|(row, i)| Ok((row, row.whole(i, || "the frequency".into())?)));
    let numbers: Vec<_> = numbers.collect::<Result<_>>()?;
    let shift = usize::from(!cells.has_zero && numbers.iter().any(|&(_, number)| number == 0));
    notes.push("read the numbers as one channel for each carrier, in the cells' order".into());
    if shift == 1 {
        notes.push("added 1 to each channel, since the list counts from 0".into());
    }
    let mut held = Held::new(cells);
    let mut numbers = numbers.into_iter();
    for (own, &demand) in held.channels.iter_mut().zip(&cells.demands) {
        for (row, number) in numbers.by_ref().take(demand) {
            own.push(Some(checked(row, number + shift, cells)?));
        }
    }
    Ok(held)
}

/// `columns` takes the width of a row, and gives its columns of channels.
fn fill<I: IntoIterator<Item = usize>>(
    rows: &[Record],
    name: usize,
    columns: impl Fn(usize) -> I,
    cells: &Cells,
) -> Result<Held> {
    let mut held = Held::new(cells);
    let mut count = 0;
    for &row in rows {
        if row.field(name).is_empty() {
            refuse_at!(row, "the cell is missing: name it in each of its rows");
        }
        let mut channels = vec![];
        for column in columns(row.width()) {
            let field = row.field(column);
            let runs = if is_number(field) && !field.contains(',') {
                let one = checked(row, row.whole(column, || "the frequency".into())?, cells)?;
                vec![(one, one)]
            } else {
                channel_list(field, "the frequency").map_err(|error| row.place(error))?
            };
            for number in runs.into_iter().flat_map(|(first, last)| first..=last) {
                channels.push(Some(checked(row, number.into(), cells)?));
                count += 1;
                if count > limits::GENES {
                    return Err(row.place(too_long()));
                }
            }
        }
        held.add(cells, row.field(name), row.line(), channels);
    }
    Ok(held)
}

fn checked(row: Record, number: usize, cells: &Cells) -> Result<Channel> {
    Channel::try_from(number).ok().filter(|_| number >= cells.lowest).ok_or_else(|| {
        let (lowest, highest) = (cells.lowest, Channel::MAX);
        row.error(format!("frequency {number}: frequencies count from {lowest} to {highest}"))
    })
}

fn too_long() -> Error {
    Error::new(format!("the plan has more rows than the limit of {} genes", limits::GENES))
}
