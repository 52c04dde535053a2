//! Telling a table's form from its whole shape.
//!
//! A header settles the form. Without one, every form that fits the rows reads them. The file is
//! refused if two likely readings give different networks.

mod bare_matrix;
mod choice;
mod edges;
mod entries;
mod matrix;
mod metis;
mod neighbours;
mod pairs;
mod titles;

use std::path::Path;

use super::cells;
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;
use choice::{Asked, Fit};

pub fn read_text(text: &str, path: Option<&Path>, options: &Options) -> Result<Draft> {
    // The paper's layout comes first, since a name in it may look like a comment or a heading.
    let rows = text.lines().filter(|line| line.contains(char::is_numeric));
    let rows = rows.take(2 * limits::CELLS).count();
    let may_be_square = rows < 2 * limits::CELLS && text.lines().any(|line| line.len() >= rows / 2);
    if may_be_square
        && Asked(options.form).allows(Form::DemandMatrix)
        && let Ok(sheet) = Sheet::from_csv(text)
        && let Some(draft) = paper_layout(&sheet.at(path), options)
    {
        return Ok(draft);
    } else if let Some(what) = foreign::name(text) {
        refuse!("this is {what}, which is not read: give a network as {}", foreign::FORMS_READ);
    }
    let read = |text: &str| read(&Sheet::from_text(text, &Names::default())?.at(path), options);
    read(text).or_else(|error| {
        let draft = with_two_word_names(text).and_then(|text| read(&text).ok());
        let mut draft = draft.filter(|draft| draft.form == Form::Edges).ok_or(error)?;
        draft.note("read each line as two names with the same number of words");
        Ok(draft)
    })
}

pub fn read(sheet: &Sheet, options: &Options) -> Result<Draft> {
    let mut rows = sheet.records();
    let count = rows.iter().take(TITLE_ROWS).find_map(|row| stated_counts(&row.quoted())?);
    rows.retain(|&row| !is_caption(row));
    let (mut draft, demands) = match with_row_of_demands(&rows, options) {
        Some((draft, line)) => (draft?, Some(line)),
        None => (read_rows(sheet, &rows, options)?, None),
    };
    if let (Some(count), Form::Edges, None) = (count, draft.form, options.count_from)
        && let Some(ids) = draft.ids()
    {
        let first = usize::from(!ids.contains(&0));
        if ids.iter().all(|&id| id - first < count) {
            draft.sort_by_number(first..count.saturating_add(first))?;
        }
    }
    let is_read = |row: Record| {
        draft.lines.contains(&row.line()) && !is_caption(row) || Some(row.line()) == demands
    };
    check_rows(sheet, is_read, &draft.names(), &mut draft.remarks).map(|()| draft)
}

/// Whether a row only announces or counts the others, as `Separations:` and `NODES = 6` do.
fn is_caption(row: Record) -> bool {
    let is_prose = row.sheet.spaced || row.filled().count() == 1;
    let is_word = || row.width() < 3 && !row.has_number() && CAPTION.heads(&row.quoted());
    is_prose && (row.field(row.width() - 1).ends_with(':') || row.field(1) == "=" || is_word())
        || row.line() <= TITLE_ROWS && stated_counts(&row.quoted()).is_some()
}

/// A matrix with a row such as `Demand,2,1,3` above it, in it or below it, and its line.
fn with_row_of_demands(rows: &[Record], options: &Options) -> Option<(Result<Draft>, usize)> {
    let is_label = |field| DEMAND.heads(field) && !has_other_unit(field);
    let at = rows.iter().position(|row| row.width() > 2 && row.filled().take(1).all(is_label))?;
    let row = Some(rows[at]).filter(|_| Asked(options.form).allows(Form::DemandMatrix))?;
    let columns: Vec<usize> =
        (0..row.width()).filter(|&i| !row.field(i).is_empty()).skip(1).collect();
    let rest = [&rows[..at], &rows[at + 1..]].concat();
    let mut draft = read_rows(row.sheet, &rest, &Options::default()).ok()?;
    if draft.has_demands
        || draft.columns.len() != columns.len()
        || !is_number(row.field(columns[0]))
    {
        return None;
    }
    // The demands are in the order of the matrix's columns, which need not be that of its rows.
    let rank = |own: &usize| draft.columns.iter().filter(|&other| other < own).count();
    let fields: Vec<_> = draft.columns.iter().map(|own| (row, columns[rank(own)])).collect();
    draft.form = Form::DemandMatrix;
    Some((draft.read_demands(fields.into_iter()).map(|()| draft), row.line()))
}

/// The network, if a sheet is in exactly the paper's layout: a name, a demand, the separations.
fn paper_layout(sheet: &Sheet, options: &Options) -> Option<Draft> {
    let rows = sheet.records();
    let at = rows.iter().position(|row| row.width() > 1)?;
    let (&first, below) = rows[at..].split_first()?;
    let is_header = first.field(0).is_empty() || first.field(1).starts_with(char::is_alphabetic);
    let mut draft = if is_header {
        matrix::paper_layout(first, below, Asked(options.form))?
    } else {
        let is_papers = |draft: &Draft| {
            draft.form == Form::DemandMatrix && !draft.unnamed && draft.cells.len() > below.len()
        };
        unheaded(sheet, &rows[at..], options).ok().filter(is_papers)?
    };
    let is_read = |row: Record| row.line() >= first.line();
    check_rows(sheet, is_read, &draft.names(), &mut draft.remarks).ok().map(|()| draft)
}

pub fn is_headed(sheet: &Sheet) -> bool {
    headed(&sheet.records(), &Options::default()).is_some()
}

fn read_rows(sheet: &Sheet, rows: &[Record], options: &Options) -> Result<Draft> {
    headed(rows, options).unwrap_or_else(|| unheaded(sheet, rows, options))
}

fn headed(rows: &[Record], options: &Options) -> Option<Result<Draft>> {
    let asked = Asked(options.form.filter(|&form| form != Form::Tables));
    let as_matrix = asked.allows(Form::NamedMatrix) || asked.is(Form::DemandMatrix);
    let as_list = asked.allows(Form::Edges) || asked.is(Form::Neighbours);
    let pivot = || asked.allows(Form::NamedMatrix).then(|| matrix::pivot(rows))?;
    let by_name = || as_matrix.then(|| matrix::by_name(rows, asked))?;
    let pairs = || as_list.then(|| pairs::read(rows, options.count_from))?;
    let lists = || as_list.then(|| neighbours::headed(rows))?;
    let by_order = || as_matrix.then(|| matrix::by_order(rows, asked))?;
    let indexed = as_list.then(|| pairs::indexed(rows, options.count_from)).flatten();
    indexed.or_else(pivot).or_else(by_name).or_else(pairs).or_else(lists).or_else(by_order)
}

fn unheaded(sheet: &Sheet, all: &[Record], options: &Options) -> Result<Draft> {
    let asked = Asked(options.form.filter(|&form| form != Form::Tables).or(sheet.form));
    if all.is_empty() {
        refuse_at!(sheet, "no cells found: give a network as {}", foreign::FORMS_READ);
    } else if options.form.is_none() {
        check_is_network(all)?;
    }
    let top = titles::Top::new(all);
    if asked.allows(Form::Edges) {
        let mut titles = (0..TITLE_ROWS).filter(|&i| top.is_unrelated(i));
        titles.try_for_each(|i| pairs::check_ends(top.rows[i]))?;
    }
    let mut readings = bare_matrix::readings(&top, asked);
    readings.extend(edges::readings(&top, asked, options.count_from));
    readings.extend(metis::with_counts(&top.rows[top.titles(|_| false)..], asked));
    readings.extend(neighbours::readings(&top, asked, options.form.is_some()));
    if !readings.iter().any(|reading| reading.fit > Fit::Odd && reading.draft.is_ok()) {
        readings.extend(metis::without_counts(top.rows));
    }
    readings.retain(|reading| asked.allows(reading.form));
    choice::choose(readings, top.rows, asked).map_err(|error| sheet.place.of(error))
}

/// Names the tables that are often given in place of a network.
fn check_is_network(rows: &[Record]) -> Result<()> {
    let names_cells =
        |row: Record| row.has(CELL) && row.filled().count() > 1 && !row.is_numeric_from(1);
    if let Some(at) = find_header(rows, |row| names_cells(row) && cells::has_facts(row)) {
        refuse_at!(
            rows[at],
            "this is a table of cells, with no separations: put it in a folder as cells.csv beside \
             pairs.csv and give the folder, or give it as --demands beside the network"
        );
    } else if let Some(at) = find_header(rows, |row| names_cells(row) && row.has(FREQUENCY)) {
        refuse_at!(rows[at], "this is a plan: give the network first");
    }
    Ok(())
}
