//! The table of cells: each one's demand, channels, weight and position.

use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

pub fn has_facts(header: Record) -> bool {
    FACTS.iter().any(|&role| header.has(role))
}

fn is_header(row: Record) -> bool {
    let has_names = row.has(CELL) && !row.has(FREQUENCY);
    (has_facts(row) || has_names) && !row.has_number()
}

/// Adds a table of cells, or a list of demands, to a network that was read without them.
pub fn join(network: &mut Draft, sheet: &Sheet) -> Result<()> {
    if sheet.len() > limits::CELLS + 2 * TITLE_ROWS {
        refuse_at!(sheet, "over the limit of {} cells", limits::CELLS);
    }
    let rows = sheet.records();
    let is_full = |row: Record| is_header(row) && row.filled().count() > 1;
    let read = match find_header(&rows, is_full).or_else(|| find_header(&rows, is_header)) {
        Some(at) => &rows[at..=at + join_headed(network, rows[at], &rows[at + 1..])?],
        None => &rows[join_bare(network, sheet, &rows)?..],
    };
    let lines = read[0].line()..=read[read.len() - 1].line();
    check_rows(sheet, |row| lines.contains(&row.line()), &network.names(), &mut network.remarks)
}

/// Returns how many of the rows were read.
fn join_headed(network: &mut Draft, header: Record, rows: &[Record]) -> Result<usize> {
    let mut columns = Columns::new(header);
    let facts = FactColumns::find(&mut columns)?;
    let name = name_column(network, &columns, rows);
    let body = without_footer(rows, name, &network.names());
    name.into_iter().for_each(|column| columns.take_as(column, CELL));
    columns.report(body, &FACTS, &mut network.remarks);
    let ordered = match name {
        Some(column) => match_names(network, header.sheet, body, column)?,
        None => extend_to(network, header.sheet, body.len()).map(|()| body.to_vec())?,
    };
    network.read_facts(&facts, &ordered).map(|()| body.len())
}

/// Of `id` and `name`, the column whose names the network uses.
fn name_column(network: &Draft, columns: &Columns, body: &[Record]) -> Option<usize> {
    let mut candidates = columns.header.columns(CELL);
    candidates.extend((0..columns.header.width()).find(|&column| !columns.is_taken(column)));
    candidates.truncate(if network.unnamed { 1 } else { 8 });
    best_named(&candidates, body, &network.names())
}

/// Demands with no known header: rows of a name and a demand, or the demands alone. Returns the
/// index of their first row.
fn join_bare(network: &mut Draft, sheet: &Sheet, rows: &[Record]) -> Result<usize> {
    let is_data = |row: &Record| {
        !row.field(0).is_empty() && row.is_numeric_from(usize::from(row.width() > 1))
    };
    let mut start = rows.iter().position(is_data).unwrap_or(rows.len());
    let count = |rows: &[Record]| rows.iter().map(|row| row.width()).sum::<usize>();
    // The list may start with its length, or with the `0` that pandas heads it with.
    if let [first, rest @ ..] = &rows[start..]
        && first.width() == 1
        && count(rest) == network.cells.len()
        && !lists_only_pairs(network)
        && ["0", &network.cells.len().to_string()].contains(&first.field(0))
    {
        start += 1;
    }
    let body = &rows[start..];
    if body.len() > 1 && body.iter().all(|row| row.width() == 2) {
        let ordered = match_names(network, sheet, body, 0)?;
        return network.read_demands(ordered.into_iter().map(|row| (row, 1))).map(|()| start);
    }
    if body.is_empty() || body.len() > 1 && body.iter().any(|row| row.width() > 1) {
        let message = "this is no table of cells: give it the header `cell,demand`";
        return Err(sheet.error(message).at_line(rows.first().map_or(1, |row| row.line())));
    }
    extend_to(network, sheet, count(body))?;
    let fields = body.iter().flat_map(|&row| (0..row.width()).map(move |column| (row, column)));
    network.read_demands(fields).map(|()| start)
}

/// Whether the network's file leaves out the cells that have no neighbours.
fn lists_only_pairs(network: &Draft) -> bool {
    matches!(network.form, Form::Edges | Form::Tables)
}

/// Gives the network the table's names. A list of pairs also takes its order and its other cells.
/// Returns each cell's row.
fn match_names<'a>(
    network: &mut Draft,
    sheet: &Sheet,
    body: &[Record<'a>],
    name: usize,
) -> Result<Vec<Record<'a>>> {
    network.is_listed = true;
    let mut table = Draft { place: sheet.place.clone(), ..Draft::default() };
    table.add_rows(body, name)?;
    let names = table.names();
    let found: Vec<Option<usize>> = network.cells.iter().map(|c| names.find(&c.name)).collect();
    if let Some(cell) = found.iter().position(Option::is_none) {
        if network.unnamed && body.len() == found.len() {
            network.note("matched the rows of the demands to the cells in order");
            network.cells.iter_mut().zip(table.cells).for_each(|(own, row)| own.name = row.name);
            network.unnamed = false;
            return Ok(body.to_vec());
        }
        let name = network.name(cell);
        let message =
            format!("`{name}` is not in {}: add it there, or correct its name", table.place);
        return Err(network.error_at(cell, message));
    }
    let moved: Vec<usize> = found.into_iter().flatten().collect();
    if lists_only_pairs(network) || network.form == Form::Neighbours {
        for (old, &new) in network.cells.iter().zip(&moved) {
            let Entry { name, line, .. } = std::mem::take(&mut table.cells[new]);
            table.cells[new] = Entry { name, line, ..old.clone() };
        }
        network.rearrange(table.cells, &moved);
        return Ok(body.to_vec());
    }
    let used: std::collections::HashSet<&usize> = moved.iter().collect();
    if let Some(cell) = (0..body.len()).find(|cell| !used.contains(cell)) {
        refuse_at!(body[cell], "the network has no cell `{}`: remove the row", table.name(cell));
    }
    Ok(moved.iter().map(|&row| body[row]).collect())
}

/// Checks that demands with no names can go to the cells in order.
fn extend_to(network: &mut Draft, sheet: &Sheet, count: usize) -> Result<()> {
    if lists_only_pairs(network) {
        let Some(ids) = network.ids() else {
            refuse_at!(sheet, "say whose demand each is: give the columns `cell,demand`");
        };
        let first = [0, count].iter().position(|end| ids.contains(end));
        match first {
            _ if ids.len() >= count => {}
            Some(first) => network.sort_by_number(first..first + count)?,
            None => refuse_at!(sheet, "the cells may count from 0 or from 1: give --count-from"),
        }
    }
    let cells = network.cells.len();
    if count != cells {
        refuse_at!(sheet, "there are {count} demands for {cells} cells: give one each");
    }
    Ok(())
}
