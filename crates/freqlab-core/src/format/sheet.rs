//! CSV as spreadsheets save it.

use std::borrow::Cow;

use crate::{Error, limits};

/// A spreadsheet runs a field that starts with one of these as a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// A row of a sheet that is not blank.
#[derive(Clone, Debug)]
pub struct Row {
    line: usize,
    fields: csv::StringRecord,
}

impl Row {
    /// The line that the row starts on, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// A field without its padding or the mark that [`as_text`] adds. Empty past the row's end.
    pub fn field(&self, column: usize) -> &str {
        let field = self.fields.get(column).unwrap_or("").trim();
        field.strip_prefix('\'').filter(|rest| needs_mark(rest)).unwrap_or(field)
    }

    /// The column with this heading, in any letter case.
    pub fn column(&self, heading: &str) -> Option<usize> {
        (0..self.len()).find(|&column| self.field(column).eq_ignore_ascii_case(heading))
    }

    /// The number of fields, empty ones included.
    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    /// The number of fields up to the last that holds something.
    pub(super) fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.field(column).is_empty()).map_or(0, |last| last + 1)
    }
}

/// The rows of a sheet whose fields are separated by commas, semicolons or tabs.
pub fn parse_rows(text: &str) -> impl Iterator<Item = Result<Row, Error>> {
    let (mut line, mut counted) = (1, 0);
    let delimiter = delimiter(text);
    let refusal = check_size(text, delimiter).err();
    let text = if refusal.is_some() { "" } else { text };
    let rows = reader(text.as_bytes(), delimiter).into_records().map(move |record| {
        let fields = record.map_err(|error| Error::new(format!("this is not CSV: {error}")))?;
        // The reader's own line numbers do not count the blank lines before a row.
        let from = fields.position().map_or(counted, |position| position.byte() as usize);
        let start = from + text.as_bytes()[from..].iter().take_while(|&&b| b == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&b| b == b'\n').count();
        counted = start;
        Ok(Row { line, fields })
    });
    refusal
        .map(Err)
        .into_iter()
        .chain(rows.filter(|row| !matches!(row, Ok(row) if row.width() == 0)))
}

/// A field takes far more memory than its delimiter, so they are counted before any is stored.
fn check_size(text: &str, delimiter: u8) -> Result<(), Error> {
    let mut total = 0;
    for (line, content) in (1..).zip(text.lines()) {
        let fields = 1 + content.bytes().filter(|&byte| byte == delimiter).count();
        total += fields;
        if fields > limits::CELLS + 2 || total > limits::TABLE {
            let (row, all) = (limits::CELLS + 2, limits::TABLE);
            let message = format!(
                "over the limit of {row} fields a row or {all} a file: write a large network as \
                 DIMACS"
            );
            return Err(Error::new(message).at_line(line));
        }
    }
    Ok(())
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn as_text(text: &str) -> Cow<'_, str> {
    if needs_mark(text) { format!("'{text}").into() } else { text.into() }
}

fn needs_mark(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(FORMULA_STARTS)
}

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text)
}

/// The delimiter that splits most of the first rows. Commas lose a tie, as they may be decimal marks.
fn delimiter(text: &str) -> u8 {
    let split_rows = |&delimiter: &u8| {
        let start = &text.as_bytes()[..text.len().min(1 << 20)];
        let rows = reader(start, delimiter).into_byte_records().take(50).flatten();
        rows.filter(|row| row.len() > 1).count()
    };
    [b',', b';', b'\t'].into_iter().max_by_key(split_rows).unwrap_or(b',')
}
