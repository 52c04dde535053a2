//! A sheet as CSV.

use std::fmt::Write;

use freqlab_core::format::Field;

use super::Datum;
use crate::grid::Manifest;

/// What stands between the entries of a row.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Comma,
    /// With decimal commas.
    Semicolon,
    Tab,
}

impl Dialect {
    /// The dialect that a study's spec asks for.
    pub fn of(manifest: &Manifest) -> Self {
        if manifest.semicolons { Self::Semicolon } else { Self::Comma }
    }
}

pub fn csv<'a>(
    headings: &[String],
    rows: impl IntoIterator<Item = impl AsRef<[Datum<'a>]>>,
    dialect: Dialect,
) -> Vec<u8> {
    let mut text = String::new();
    add_row(&mut text, &Vec::from_iter(headings.iter().map(Datum::from)), dialect);
    for row in rows {
        add_row(&mut text, row.as_ref(), dialect);
    }
    // Without a byte-order mark, Excel takes UTF-8 for the local code page.
    if !text.is_ascii() {
        text.insert(0, '\u{feff}');
    }
    text.into_bytes()
}

fn add_row(text: &mut String, row: &[Datum<'_>], dialect: Dialect) {
    let (delimiter, decimal_mark) = match dialect {
        Dialect::Comma => (',', "."),
        Dialect::Semicolon => (';', ","),
        Dialect::Tab => ('\t', "."),
    };
    for (column, datum) in row.iter().enumerate() {
        if column > 0 {
            text.push(delimiter);
        }
        match datum {
            Datum::Empty => {}
            // The library quotes text so that its own readers get it back.
            Datum::Text(words) => _ = write!(text, "{}", Field::Text(words.to_string())),
            Datum::Number(number) => *text += &number.to_string().replace('.', decimal_mark),
            Datum::Digits(digits) => *text += &digits.replace('.', decimal_mark),
        }
    }
    text.push('\n');
}
