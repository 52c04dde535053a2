//! The one table writer: every CSV file and workbook is made here, from a [`Sheet`].

mod csv;
mod ods;
mod xlsx;

use std::borrow::Cow;

pub use csv::{Dialect, csv};
use freqlab_core::format::{Field, Table};
pub use ods::ods;
pub use xlsx::{MOST_ROWS, xlsx};

use crate::registry::Value;

const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// What stands in one place of a sheet.
pub enum Datum<'a> {
    Empty,
    Text(Cow<'a, str>),
    Number(f64),
    /// A number in decimal digits, which may be more than an `f64` holds.
    Digits(&'a str),
}

pub struct Sheet<'a> {
    pub headings: Vec<String>,
    pub rows: Vec<Vec<Datum<'a>>>,
}

impl<'a> Sheet<'a> {
    /// The headings are separated by spaces.
    pub fn new(headings: &str, rows: impl IntoIterator<Item = Vec<Datum<'a>>>) -> Self {
        Self::with_headings(&Vec::from_iter(headings.split(' ')), rows.into_iter().collect())
    }

    pub fn with_headings(headings: &[&str], rows: Vec<Vec<Datum<'a>>>) -> Self {
        Self { headings: headings.iter().map(|&heading| heading.into()).collect(), rows }
    }

    /// Adds a column on the right, with a datum for each row.
    pub fn push(&mut self, heading: &str, data: impl IntoIterator<Item = impl Into<Datum<'a>>>) {
        self.headings.push(heading.into());
        for (row, datum) in self.rows.iter_mut().zip(data) {
            row.push(datum.into());
        }
    }

    pub fn to_csv(&self, dialect: Dialect) -> Vec<u8> {
        csv(&self.headings, &self.rows, dialect)
    }
}

impl<'a> From<&'a Table> for Sheet<'a> {
    fn from(table: &'a Table) -> Self {
        let datum = |field: &'a Field| match field {
            Field::Blank => Datum::Empty,
            Field::Number(digits) => Datum::Digits(digits),
            Field::Text(text) => text.into(),
        };
        let heading = |field: &Field| match field {
            Field::Text(text) => text.clone(),
            other => other.to_string(),
        };
        Self {
            headings: table.rows[0].iter().map(heading).collect(),
            rows: table.rows[1..].iter().map(|row| row.iter().map(datum).collect()).collect(),
        }
    }
}

impl Datum<'_> {
    /// A count keeps all its digits.
    pub fn whole_or_rounded(x: f64) -> Self {
        if x.fract() == 0.0 { Self::Number(x) } else { x.into() }
    }
}

macro_rules! row {
    ($($datum:expr),* $(,)?) => { vec![$($crate::output::spreadsheet::Datum::from($datum)),*] };
}
pub(crate) use row;

macro_rules! datum_from {
    ($($kind:ty: $value:ident => $datum:expr;)*) => {
        $(impl<'a> From<$kind> for Datum<'a> {
            fn from($value: $kind) -> Self {
                $datum
            }
        })*
    };
}

datum_from! {
    usize: n => Self::Number(n as f64);
    u64: n => Self::Number(n as f64);
    i64: n => Self::Number(n as f64);
    bool: flag => Self::Number(u8::from(flag).into());
    // Six digits hide the last-place differences between machines' logarithms.
    f64: x => Self::Number(format!("{x:.5e}").parse().unwrap_or(x));
    &'a str: text => Self::Text(text.into());
    &'a String: text => Self::Text(text.into());
    String: text => Self::Text(text.into());
    Value: value => match value {
        Value::Number(number) => Self::Number(number),
        Value::Text(text) => Self::Text(text.into()),
    };
}

impl<'a, T: Into<Datum<'a>>> From<Option<T>> for Datum<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}
