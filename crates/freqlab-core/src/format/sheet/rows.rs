//! Plain CSV, row by row, for programs that read tables of their own.

use std::borrow::Cow;

use super::{Record, Sheet, is_workbook, workbook};
use crate::format::prelude::*;

/// A spreadsheet runs a field that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A row of a sheet that is not blank.
#[derive(Clone, Debug)]
pub struct Row {
    line: usize,
    fields: Vec<String>,
}

impl Row {
    /// The line that the row starts on, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// A field without its padding or the mark that [`as_text`] adds. Empty past the row's end.
    pub fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    /// A field as a whole number of either sign, which may be written like `40.0` or `4E+01`.
    pub fn integer(&self, column: usize, what: &str) -> Result<i64> {
        let field = self.field(column);
        integer(field, || None).map_err(|fault| fault.about(field, what).at_line(self.line))
    }

    /// The column with this heading, in any letter case.
    pub fn column(&self, heading: &str) -> Option<usize> {
        (0..self.fields.len()).find(|&column| self.field(column).eq_ignore_ascii_case(heading))
    }
}

/// The rows of a sheet whose fields are separated by commas, semicolons or tabs.
pub fn parse_rows(text: &str) -> impl Iterator<Item = Result<Row>> {
    let rows = Sheet::from_csv(text).map(|sheet| rows(&sheet));
    rows.as_ref().err().cloned().map(Err).into_iter().chain(rows.into_iter().flatten().map(Ok))
}

/// The rows of each sheet that a workbook shows, or those of a CSV file as one sheet.
pub fn parse_sheets(bytes: &[u8]) -> Result<Vec<Vec<Row>>> {
    if !is_workbook(bytes) {
        return Ok(vec![rows(&Sheet::from_csv(&decode(bytes)?)?)]);
    }
    Ok(Sheet::shown(&workbook::parse(bytes)?)?.into_iter().map(rows).collect())
}

fn rows(sheet: &Sheet) -> Vec<Row> {
    let fields = |row: Record| row.fields().map(Into::into).collect();
    sheet.records().into_iter().map(|row| Row { line: row.line(), fields: fields(row) }).collect()
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn as_text(text: &str) -> Cow<'_, str> {
    if needs_mark(text) { format!("'{text}").into() } else { text.into() }
}

pub fn unmarked(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('\'').filter(|rest| needs_mark(rest)).unwrap_or(field)
}

fn needs_mark(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS)
}
