//! One row of a sheet, and its fields as numbers.

use super::{Sheet, Span};
use crate::format::prelude::*;
use crate::planning::{Cost, limits};

#[derive(Clone, Copy)]
pub struct Record<'a> {
    pub sheet: &'a Sheet,
    pub(super) span: &'a Span,
}

impl<'a> Record<'a> {
    pub fn line(self) -> usize {
        self.span.line as usize
    }

    /// A field without its padding. Empty past the row's end.
    pub fn field(self, column: usize) -> &'a str {
        if column < self.width() { self.sheet.field(self.span.first as usize + column) } else { "" }
    }

    /// The number of fields, empty ones included. A workbook's rows are all as long as its widest.
    pub fn len(self) -> usize {
        self.sheet.least_len.max((self.span.end - self.span.first) as usize)
    }

    /// The number of fields up to the last that holds something.
    pub fn width(self) -> usize {
        (self.span.filled - self.span.first) as usize
    }

    pub fn fields(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.width()).map(move |column| self.field(column))
    }

    pub fn filled(self) -> impl Iterator<Item = &'a str> + Clone {
        self.fields().filter(|field| !field.is_empty())
    }

    pub fn quoted(self) -> String {
        short(&self.filled().take(20).collect::<Vec<_>>().join(" "))
    }

    pub fn has_number(self) -> bool {
        self.fields().any(is_number)
    }

    pub fn has(self, role: Role) -> bool {
        self.fields().any(|heading| role.heads(heading))
    }

    /// The columns with one of the role's headings, best first.
    pub fn columns(self, role: Role) -> Vec<usize> {
        let rank = |&column: &usize| role.rank(self.field(column));
        let mut columns: Vec<_> = (0..self.width()).filter(|i| rank(i).is_some()).collect();
        columns.sort_by_key(rank);
        columns
    }

    pub fn is_numeric_from(self, column: usize) -> bool {
        self.fields().skip(column).all(|field| is_number(field) || is_blank(field))
    }

    /// A field as a whole number from 0. `what` names it in an error.
    pub fn whole(self, column: usize, what: impl FnOnce() -> String) -> Result<usize> {
        let field = self.field(column);
        whole(field, || self.sheet.mark()).map_err(|f| self.place(f.about(field, &what())))
    }

    pub fn cost(self, column: usize, what: &str) -> Result<Cost> {
        let number = self.real(column, what)?;
        // Plain decimals are read exactly, which a float cannot do past 15 digits.
        let exact = self.field(column).parse().ok().filter(|&c| c <= Cost::whole(limits::COST));
        exact.map_or_else(|| Cost::from_f64(number), Ok).map_err(|error| self.place(error))
    }

    pub fn real(self, column: usize, what: &str) -> Result<f64> {
        let field = self.field(column);
        real(field, || self.sheet.mark()).map_err(|f| self.place(f.about(field, what)))
    }

    pub fn error(self, message: impl Into<String>) -> Error {
        self.place(Error::new(message))
    }

    pub fn place(self, error: Error) -> Error {
        self.sheet.place.of(error.at_line(self.line()))
    }
}

/// Returns an [`Error`] in a row or a sheet, with a formatted message.
macro_rules! refuse_at {
    ($row:expr, $($message:tt)+) => {
        return Err($row.error(format!($($message)+)))
    };
}
pub(crate) use refuse_at;
