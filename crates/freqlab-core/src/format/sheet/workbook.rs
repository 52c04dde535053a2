//! Workbooks, which are zip archives of XML: what .xlsx and .ods share.

use std::fmt::Display;
use std::io::{Cursor, Read};
use std::ops::Range;

use zip::ZipArchive;

use super::{Place, Sheet, delimited, ods, xlsx};
use crate::format::prelude::*;

pub const ROWS: usize = 1 << 20;
pub const COLUMNS: usize = 1 << 14;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn parse(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    check_unpacked_size(&mut archive)?;
    let mut book = Book::default();
    let mut part = |name| {
        let mut content = vec![];
        archive.by_name(name).ok()?.read_to_end(&mut content).ok()?;
        Some(String::from_utf8_lossy(&content).into_owned())
    };
    if part("META-INF/manifest.xml").is_some_and(|xml| xml.contains(":encryption-data")) {
        refuse!("this workbook has a password: save a copy without one");
    } else if let Some(xml) = part("content.xml") {
        ods::parse(&xml, &mut book)?;
    } else if part("xl/workbook.bin").is_some() {
        refuse!("this is an .xlsb workbook: save it as .xlsx or CSV");
    } else if part("[Content_Types].xml").is_some() {
        xlsx::parse(bytes, &part("xl/workbook.xml").unwrap_or_default(), &mut book)?;
    } else {
        refuse!("this is a zip archive, and no workbook: unpack it");
    }
    Ok(book.sheets.into_iter().map(Sheet::unindent).collect())
}

/// The sheets so far. The limits hold for all of them together.
#[derive(Default)]
pub struct Book {
    sheets: Vec<Sheet>,
    fields: usize,
    bytes: usize,
    /// The merged boxes that start in the next row to be pushed, or reach down to it.
    pub merges: Vec<Merge>,
}

/// A merged box. Its user sees the text of its top left corner in all of it.
pub struct Merge {
    pub lines: Range<usize>,
    pub columns: Range<usize>,
    pub text: Option<String>,
}

impl Book {
    pub fn start_sheet(&mut self, name: &str, hidden: bool) {
        let place = Place { path: None, sheet: Some(name.replace(char::is_control, "?")) };
        self.sheets.push(Sheet { place, hidden, ..Sheet::default() });
        self.merges.clear();
    }

    /// Counts fields before they are stored. One text may stand in millions of them.
    pub fn reserve(&mut self, fields: usize, bytes: usize) -> Result<()> {
        self.fields = self.fields.saturating_add(fields);
        self.bytes = self.bytes.saturating_add(bytes);
        if self.fields > limits::TABLE || self.bytes as u64 > limits::WORKBOOK_BYTES {
            return Err(delimited::too_large());
        }
        Ok(())
    }

    /// Adds a row, with the merged boxes that cover it.
    pub fn push(&mut self, line: usize, mut fields: Vec<String>) -> Result<()> {
        let mut merges = std::mem::take(&mut self.merges);
        let fits = |columns: &Range<usize>| columns.start.max(columns.end) <= COLUMNS;
        merges.retain(|merge| merge.lines.contains(&line) && fits(&merge.columns));
        let is_title = fields.iter().filter(|field| !field.is_empty()).count() == 1;
        for Merge { lines, columns, text } in &mut merges {
            let corner = fields.get(columns.start).filter(|_| line == lines.start);
            let text = text.get_or_insert_with(|| corner.cloned().unwrap_or_default());
            // A title or a heading stands once over its columns, but a figure holds in each.
            let is_label = text.contains(char::is_alphabetic) || is_title && lines.len() == 1;
            let end = if is_label { columns.start + 1 } else { columns.end };
            self.reserve(columns.len(), text.len() * columns.len())?;
            fields.resize(fields.len().max(end), String::new());
            fields.iter_mut().take(columns.end).skip(columns.start).for_each(String::clear);
            fields.iter_mut().take(end).skip(columns.start).for_each(|own| own.clone_from(text));
        }
        self.merges = merges;
        self.sheets.last_mut().map_or(Ok(()), |sheet| sheet.push(line, fields))
    }
}

pub fn damaged(cause: impl Display) -> Error {
    let cause = cause.to_string().replace(char::is_control, "?");
    Error::new(format!("the workbook cannot be read ({cause:.200}): open it and save it again"))
}

/// An archive states its sizes, but may lie, so each part is also unpacked that far and no further.
fn check_unpacked_size(archive: &mut ZipArchive<Cursor<&[u8]>>) -> Result<()> {
    let sizes = (0..archive.len()).map(|i| Ok(archive.by_index_raw(i).map_err(damaged)?.size()));
    let sizes: Vec<u64> = sizes.collect::<Result<_>>()?;
    if sizes.iter().fold(0, |sum: u64, &size| sum.saturating_add(size)) > limits::WORKBOOK_BYTES {
        let limit = limits::WORKBOOK_BYTES >> 20;
        refuse!("the workbook unpacks to more than the limit of {limit} MiB: save it as CSV");
    }
    for (index, size) in sizes.into_iter().enumerate() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(size + 1);
        if std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)? > size {
            return Err(damaged("a part unpacks past its stated size"));
        }
    }
    Ok(())
}
