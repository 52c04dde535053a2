//! Matrices with a header that names their columns.

use std::cmp::Reverse;

use super::choice::Asked;
use super::entries::{self, is_entry, mostly_entries};
use super::{neighbours, pairs};
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

/// The names are among this many first columns.
const NAME_COLUMNS: usize = 4;

/// A matrix whose headings are the names of its rows.
pub fn by_name(rows: &[Record], asked: Asked) -> Option<Result<Draft>> {
    // A matrix cannot start below the header of a list.
    let is_list = |row: Record| pairs::is_header(row) || neighbours::is_header(row);
    let last = find_header(rows, is_list).unwrap_or(TITLE_ROWS).min(rows.len().checked_sub(1)?);
    let (at, name) = (0..=last).find_map(|at| Some((at, name_column(rows, at)?)))?;
    let header = rows[at];
    if !asked.is(Form::NamedMatrix) && may_be_bare(&rows[at..]) {
        return Some(Err(header.error(
            "this is ambiguous: the first row may be names or separations. Choose with \
             --form named-matrix or --form bare-matrix",
        )));
    }
    let has_totals = has_totals(header, &rows[at + 1..]);
    let headings = beside(header, name).map(|column| header.field(column));
    let headings = headings.filter(|heading| !(has_totals && is_sum(heading)));
    let body = without_footer(&rows[at + 1..], Some(name), &Names::new(headings));
    let mut draft = Draft::of(Form::NamedMatrix, header, body);
    let places =
        draft.add_rows(body, name).and_then(|()| places(&mut draft, header, beside(header, name)));
    Some(places.and_then(|places| under_header(draft, header, body, name, &places, asked)))
}

/// A pivot table of pairs, whose rows are the cells `from` and whose columns are the cells `to`.
pub fn pivot(rows: &[Record]) -> Option<Result<Draft>> {
    let at = find_header(rows, |row| FROM.heads(row.field(0)) && row.width() > 2)?;
    let (&header, body) = rows[at..].split_first()?;
    let names = Names::new(body.iter().map(|row| row.field(0)));
    let found: Vec<_> = header.fields().skip(1).map(|heading| names.find(heading)).collect();
    // A name on the diagonal shows a square matrix, perhaps with a misspelt heading.
    let is_square = (0..).zip(&found).any(|(i, &row)| row == Some(i)) || !found.contains(&None);
    let is_other = header.fields().skip(1).any(|heading| heading.is_empty() || is_known(heading));
    let fits = |row: &Record| row.width() <= header.width() && row.fields().skip(1).all(is_entry);
    if is_square || is_other || found.iter().all(Option::is_none) || !body.iter().all(fits) {
        return None;
    }
    let mut draft = Draft::of(Form::NamedMatrix, header, body);
    draft.warn(header.error("the columns are not the cells of the rows: each is read as a cell"));
    let mut read = || {
        draft.add_rows(body, 0)?;
        let mut seen = Seen::new();
        for (column, row) in (1..).zip(&found) {
            let b = row.map_or_else(|| draft.cell(&mut seen, header.field(column), header), Ok)?;
            (0..)
                .zip(body)
                .try_for_each(|(a, &row)| entries::add(&mut draft, row, column, [a, b]))?;
        }
        Ok(())
    };
    Some(read().map(|()| draft))
}

/// Whether the names may be separations. With a blank diagonal, any matrix seems to have a header.
fn may_be_bare(rows: &[Record]) -> bool {
    let digits = rows[0].fields().skip(1).map(|name| as_id(name).filter(|&id| id < 10));
    let Some(digits) = digits.collect::<Option<Vec<usize>>>() else { return false };
    let is_numbering = digits.is_sorted() && digits.first().is_none_or(|&first| first < 2);
    let has_blank_diagonal = rows.iter().enumerate().all(|(i, row)| is_blank(row.field(i)));
    has_blank_diagonal && !is_numbering && digits.len() + 1 == rows.len()
}

/// Rows of a name, a demand and separations, under a header with nothing else.
pub fn paper_layout(header: Record, body: &[Record], asked: Asked) -> Option<Draft> {
    let mut draft = Draft::of(Form::NamedMatrix, header, body);
    let first = body.first()?;
    let second = header.field(1);
    let is_unheaded = header.width() == 2;
    if !is_unheaded && header.width() != body.len() + 2 {
        return None;
    }
    draft.add_rows(body, 0).ok()?;
    let places = if is_unheaded {
        let is_list = pairs::is_header(header) || neighbours::is_header(header);
        let is_pair = body.len() == 1 && is_number(first.field(0));
        let is_comment = header.field(0).starts_with(['#', '%']);
        let is_other = is_list || is_pair || is_comment || draft.names().find(second).is_some();
        let is_demand = DEMAND.heads(second) || WEIGHT.heads(second);
        (is_demand || !is_other && !is_known(second)).then(|| (2..2 + body.len()).collect())?
    } else {
        places(&mut draft, header, 2..header.width()).ok()?
    };
    under_header(draft, header, body, 0, &places, asked).ok().filter(|draft| draft.has_demands)
}

/// Whether the last row adds up the others, as that of a cell called `Total` would not.
fn has_totals(header: Record, rows: &[Record]) -> bool {
    let [body @ .., last] = rows else { return false };
    let is_sum =
        |i| adds_up(body, *last, i) || rows.iter().all(|row| as_id(row.field(i)).unwrap_or(0) == 0);
    is_total(*last) && body.len() > 1 && (1..last.width().max(header.width() - 1)).all(is_sum)
}

/// The column whose names head the others, if the row `at` is such a header.
fn name_column(rows: &[Record], at: usize) -> Option<usize> {
    let header = rows[at];
    let body = &rows[at + 1..];
    let corner = header.field(0);
    let is_data = is_entry(corner) && !is_blank(corner);
    if is_data || header.width() < 2 || body.len() > 2 * header.width() + 2 {
        return None;
    }
    // As R writes it, the header has no corner.
    if header.width() == body.len() && body.iter().any(|row| row.field(0) == corner) {
        return None;
    }
    let first = body.first()?;
    let may_name = |&i: &usize| i == 0 || CELL.heads(header.field(i)) || !is_entry(first.field(i));
    let matches = |name| Some((named_columns(header, body, name)?, Reverse(name)));
    let words = (0..first.width()).find(|&column| !is_entry(first.field(column)));
    let best = (0..NAME_COLUMNS).chain(words).filter(may_name).filter_map(matches).max();
    best.map(|(_, name)| name.0)
}

/// The columns that may hold the matrix. It may be left of the names only if they have a heading.
fn beside(header: Record, name: usize) -> impl DoubleEndedIterator<Item = usize> {
    let is_headed = header.field(name).is_empty() || CELL.heads(header.field(name));
    (if is_headed { 0 } else { name }..header.width()).filter(move |&column| column != name)
}

/// How many columns of numbers are headed by names in the column `name`, if most names head one.
fn named_columns(header: Record, body: &[Record], name: usize) -> Option<usize> {
    let others: Vec<usize> = beside(header, name).collect();
    let headings = Names::new(others.iter().map(|&column| header.field(column)));
    let names = body.iter().map(|row| row.field(name)).filter(|name| !name.is_empty());
    let mut columns: Vec<usize> =
        names.filter_map(|own| Some(others[headings.find(own)?])).collect();
    columns.sort_unstable();
    columns.dedup();
    // A row of numbers is a header only beside a blank or a known word, or if it names every row.
    let corner = header.field(0);
    let names_all = columns.len() == body.len() && body.len() > 2 && columns[0] == 1;
    let has_repeats = headings.len() < header.filled().count() && header.is_numeric_from(0);
    let is_header = corner.is_empty() && !has_repeats
        || is_known(corner)
        || !is_number(header.field(1))
        || names_all;
    let top = || body.iter().take(50);
    let is_figure = |field: &str| is_entry(field) && !is_blank(field);
    let has_figures = top().any(|row| others.iter().any(|&column| is_figure(row.field(column))));
    let entries = top().flat_map(|row| columns.iter().map(|&column| row.field(column)));
    let fits = is_header && has_figures && 2 * columns.len() > body.len();
    (fits && mostly_entries(entries, true)).then_some(columns.len())
}

/// Each cell's column: by its heading, or in order if the headings only count.
fn places(
    draft: &mut Draft,
    header: Record,
    columns: impl DoubleEndedIterator<Item = usize>,
) -> Result<Vec<usize>> {
    let names = draft.names();
    let mut places = vec![None; draft.cells.len()];
    // From the right, since a cell may be called `demand`.
    for column in columns.rev() {
        let heading = header.field(column);
        let Some(cell) = names.find(heading) else { continue };
        if places[cell].is_none() {
            places[cell] = Some(column);
        } else if column > 1 && !is_known(heading) {
            refuse_at!(header, "two columns are headed `{}`: keep one", short(heading));
        }
    }
    let Some(cell) = places.iter().position(Option::is_none) else {
        return Ok(places.into_iter().flatten().collect());
    };
    let name = draft.name(cell);
    let error =
        header.error(format!("`{name}` has a row but no column: add one, or correct its heading"));
    if places.iter().any(Option::is_some) {
        draft.warn(error.clone().and("The columns are read in the order of the rows"));
    }
    in_order(header, places.len()).ok_or(error)
}

/// The last columns, if their headings count them: 1, 2, 3, or 0, 1, 2, or R's V1, V2, V3.
fn in_order(header: Record, cells: usize) -> Option<Vec<usize>> {
    let columns = header.width().checked_sub(cells).filter(|&lead| lead > 0)?..header.width();
    let number = |column| as_id(header.field(column).trim_start_matches(['V', 'X']));
    let first = number(columns.start).filter(|&first| first <= 1)?;
    columns.clone().zip(first..).all(|(i, n)| number(i) == Some(n)).then(|| columns.collect())
}

/// A matrix whose columns are in the order of its rows, with headings that count or with none.
pub fn by_order(rows: &[Record], asked: Asked) -> Option<Result<Draft>> {
    let at = rows.iter().position(|row| row.width() > 1)?;
    let (&header, body) = rows[at..].split_first()?;
    let first = body.first()?;
    let [corner, second] = [0, 1].map(|column| header.field(column));
    let has_words = !is_number(first.field(0));
    let is_header = corner.is_empty() || !is_entry(second) || CELL.heads(corner) && has_words;
    // With only `cell,demand` above them, the rows must be too wide for an edge list.
    let is_wide = body.iter().any(|row| row.len() > body.len());
    let is_no_list = body.len() > 2 || has_words || first.len() > 3;
    let is_name = body.iter().any(|row| row.field(0) == second);
    let may_be_demand = !is_name && (DEMAND.heads(second) || is_no_list && !header.sheet.spaced);
    let is_unheaded = header.width() == 2 && is_wide && may_be_demand;
    let columns = in_order(header, body.len());
    let columns = columns.or(is_unheaded.then(|| (2..2 + body.len()).collect()))?;
    let fields = body.iter().take(50).flat_map(|row| row.fields().skip(1));
    if !is_header || !mostly_entries(fields, false) || columns[0] == 1 && DEMAND.heads(corner) {
        return None;
    }
    let mut draft = Draft::of(Form::NamedMatrix, header, body);
    let is_name = |&i: &usize| i < columns[0] && !is_number(first.field(i));
    let name = header.columns(CELL).into_iter().find(is_name).unwrap_or(0);
    let named = draft.add_rows(body, name);
    Some(named.and_then(|()| under_header(draft, header, body, name, &columns, asked)))
}

/// Reads the entries, and the other columns by their headings.
fn under_header(
    mut draft: Draft,
    header: Record,
    body: &[Record],
    name: usize,
    places: &[usize],
    asked: Asked,
) -> Result<Draft> {
    draft.is_listed = true;
    let mut columns = Columns::new(header);
    places.iter().chain([&name]).for_each(|&column| columns.take(column));
    let is_papers = name == 0 && places.iter().min() == Some(&2) && !asked.is(Form::NamedMatrix);
    let second = (is_papers && has_demands(header, body, asked, &mut draft)).then_some(1);
    second.into_iter().for_each(|column| columns.take(column));
    let mut facts = FactColumns::find(&mut columns)?;
    facts.demand = facts.demand.or(second).filter(|_| !asked.is(Form::NamedMatrix));

    let first = places.iter().copied().min().unwrap_or(0);
    let end = header.width().max(first + places.len());
    let is_spare = |&i: &usize| !columns.is_taken(i) && !is_known(header.field(i));
    let has_entries = |&i: &usize| body.iter().all(|row| is_entry(row.field(i)));
    if let Some(column) = (first..header.width()).filter(is_spare).find(has_entries) {
        let heading = short(header.field(column));
        refuse_at!(header, "the column `{heading}` has no row: add one, or head it `remark`");
    }
    if let Some(cell) = body.iter().position(|row| row.fields().skip(end).any(is_number)) {
        return Err(entries::wrong_length(&draft, body, cell, body[cell].width() - first));
    }
    (header.width()..end).for_each(|column| columns.take(column));
    columns.report(body, &FACTS, &mut draft.remarks);
    draft.read_facts(&facts, body)?;
    if draft.has_demands {
        draft.form = Form::DemandMatrix;
    }
    entries::fill(&mut draft, body, places).map(|()| draft)
}

/// Whether the second column holds the demands. It may instead be an index that pandas wrote.
fn has_demands(header: Record, body: &[Record], asked: Asked, draft: &mut Draft) -> bool {
    let heading = header.field(1);
    if DEMAND.heads(heading) || asked.is(Form::DemandMatrix) {
        return true;
    }
    let mut values: Vec<usize> = body.iter().filter_map(|row| as_id(row.field(1))).collect();
    if values.len() < body.len() || header.fields().skip(2 + body.len()).any(|h| DEMAND.heads(h)) {
        return false;
    }
    let is_index = values.iter().copied().eq(0..body.len());
    values.sort_unstable();
    let has_repeats = values.windows(2).any(|two| two[0] == two[1]);
    let is_demand = match heading {
        _ if has_other_unit(heading) => false,
        _ if WEIGHT.heads(heading) => true,
        _ if COUNT.heads(heading) => has_repeats,
        _ => !is_index && !is_known(heading),
    };
    let shown = short(if heading.is_empty() { "#2" } else { heading });
    if is_demand {
        draft.warn(header.error(format!(
            "the column `{shown}` is read as the demand. If it is, head it `demand`; if not, give \
             --form named-matrix"
        )));
    } else if is_aside(heading) || CELL.heads(heading) || is_index {
        draft.warn(header.error(format!(
            "the column `{shown}` is not read as the demand. If it is, head it `demand`"
        )));
    }
    is_demand
}
