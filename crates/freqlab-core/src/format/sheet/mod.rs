//! Rows of fields, from delimited text or from a workbook.

mod columns;
mod comments;
mod delimited;
mod ods;
mod record;
mod rows;
mod workbook;
mod xlsx;

use std::cell::OnceCell;
use std::fmt;
use std::path::{Path, PathBuf};

pub use columns::*;
pub use comments::fields;
pub use delimited::with_two_word_names;
pub use record::Record;
pub(crate) use record::refuse_at;
pub use rows::{Row, as_text, parse_rows, parse_sheets};
pub use workbook::is_workbook;

use super::prelude::*;

/// The rows of one table that are not blank. Fields share one buffer, as there may be millions.
#[derive(Default)]
pub struct Sheet {
    text: String,
    /// Where each field ends in `text`.
    ends: Vec<u32>,
    rows: Vec<Span>,
    /// The length of every row of a workbook's sheet.
    least_len: usize,
    mark: OnceCell<Option<char>>,
    pub place: Place,
    pub hidden: bool,
    /// Whether spaces separate the fields, so that a title has many.
    pub spaced: bool,
    /// Whether blank columns on the left were dropped.
    pub indented: bool,
    /// The form, where the text's punctuation shows it.
    pub form: Option<Form>,
    pub comments: Vec<(usize, String)>,
    pub remarks: Remarks,
}

/// What to tell the user. A warning is about something that may have changed the network.
#[derive(Clone, Default)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<Error>,
}

#[derive(Clone, Default)]
pub struct Place {
    pub path: Option<PathBuf>,
    pub sheet: Option<String>,
}

impl Place {
    pub fn of(&self, error: Error) -> Error {
        error.placed(self.path.as_deref(), self.sheet.as_deref())
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.sheet, &self.path) {
            (Some(sheet), _) => write!(f, "the sheet `{sheet}`"),
            (None, Some(path)) => path.display().fmt(f),
            (None, None) => f.write_str("the table of cells"),
        }
    }
}

/// A row's line, and its fields as indices into `ends`.
#[derive(Clone, Copy)]
struct Span {
    line: u32,
    first: u32,
    /// Past the last field that holds something.
    filled: u32,
    end: u32,
}

impl Sheet {
    /// The sheets of a workbook, or the one that a text is. No row of one of `cells` is a comment.
    pub fn parse(
        bytes: &[u8],
        path: Option<&Path>,
        options: &Options,
        cells: &Names,
    ) -> Result<Vec<Self>> {
        if is_workbook(bytes) {
            return Ok(workbook::parse(bytes)?.into_iter().map(|sheet| sheet.at(path)).collect());
        }
        let (text, doubt) = decode_as(bytes, options.encoding.as_deref())?;
        if let Some(what) = foreign::name(&text) {
            refuse!("this is {what}, which is not read: give a table, as CSV or a workbook");
        }
        let mut sheet = Self::from_text(&text, cells)?.at(path);
        sheet.remarks.warnings.extend(doubt);
        Ok(vec![sheet])
    }

    pub fn at(mut self, path: Option<&Path>) -> Self {
        self.place.path = path.map(Path::to_owned);
        self
    }

    pub fn named<'a>(sheets: &'a [Self], name: &str) -> Result<&'a Self> {
        let Some(sheet) = sheets.iter().find(|sheet| sheet.is_named(name)) else {
            refuse!("there is no sheet {}: choose from {}", listed(&[name]), Self::names(sheets));
        };
        Ok(sheet)
    }

    pub fn names<'a>(sheets: impl IntoIterator<Item = &'a Self>) -> String {
        listed(&sheets.into_iter().flat_map(|sheet| &sheet.place.sheet).collect::<Vec<_>>())
    }

    /// The sheets that show something, of which there must be one.
    pub fn shown(sheets: &[Self]) -> Result<Vec<&Self>> {
        let shown: Vec<&Self> = sheets.iter().filter(|s| !s.hidden && s.len() > 0).collect();
        if shown.is_empty() {
            refuse!("the file is empty, or all its sheets are hidden: give one with a table");
        }
        Ok(shown)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.place.sheet.iter().any(|own| own.trim().to_lowercase() == name.to_lowercase())
    }

    pub fn is_in_workbook(&self) -> bool {
        self.place.sheet.is_some()
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn records(&self) -> Vec<Record<'_>> {
        self.rows.iter().map(|span| Record { sheet: self, span }).collect()
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.place.of(Error::new(message))
    }

    /// Adds a row, unless it is blank.
    fn push(&mut self, line: usize, row: impl IntoIterator<Item: AsRef<str>>) -> Result<()> {
        let first = self.ends.len();
        let mut filled = first;
        for field in row {
            let field = rows::unmarked(field.as_ref());
            self.text.push_str(field);
            self.ends.push(self.text.len() as u32);
            if !field.is_empty() {
                filled = self.ends.len();
            }
            if self.ends.len() > limits::TABLE || self.text.len() as u64 > 2 * limits::FILE_BYTES {
                return Err(delimited::too_large().at_line(line));
            }
        }
        if filled == first {
            self.ends.truncate(first);
            return Ok(());
        }
        let [line, first, filled, end] = [line, first, filled, self.ends.len()].map(|n| n as u32);
        self.rows.push(Span { line, first, filled, end });
        Ok(())
    }

    /// Drops the blank columns to the left of the table. Its title may stand in them.
    fn unindent(mut self) -> Self {
        let indent = |row: Record| row.fields().take_while(|field| field.is_empty()).count();
        let rows = self.rows.iter().map(|span| Record { sheet: &self, span });
        let table = rows.clone().skip_while(|row| row.filled().count() == 1);
        let left = table.map(indent).min().unwrap_or(0);
        if left > 0 {
            let shifts: Vec<usize> = rows.map(|row| indent(row).min(left)).collect();
            self.rows.iter_mut().zip(shifts).for_each(|(span, shift)| span.first += shift as u32);
            self.indented = true;
        }
        if self.is_in_workbook() {
            let widths = self.rows.iter().map(|span| (span.filled - span.first) as usize);
            self.least_len = widths.max().unwrap_or(0);
        }
        self
    }

    fn field(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }

    /// The decimal mark, if the sheet's numbers show one and only one.
    fn mark(&self) -> Option<char> {
        *self.mark.get_or_init(|| {
            if self.is_in_workbook() {
                return Some('.');
            }
            let mut marks = (0..self.ends.len()).filter_map(|i| decimal_mark(self.field(i)));
            marks.next().filter(|&first| marks.all(|mark| mark == first))
        })
    }
}
