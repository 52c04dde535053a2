//! Sheets as an OpenDocument spreadsheet.

use std::io::{Cursor, Write};

use anyhow::Result;
use maud::{Markup, html};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::{Datum, Sheet, XML_DECLARATION};
use crate::output::xml_safe;

const ODS: &str = "application/vnd.oasis.opendocument.spreadsheet";
const OASIS: &str = "urn:oasis:names:tc:opendocument:xmlns";

pub fn ods(sheets: &[(&str, Sheet<'_>)]) -> Result<Vec<u8>> {
    let manifest = html! {
        manifest:manifest xmlns:manifest={ (OASIS) ":manifest:1.0" } manifest:version="1.2" {
            manifest:file-entry manifest:full-path="/" manifest:media-type=(ODS) {}
            manifest:file-entry manifest:full-path="content.xml" manifest:media-type="text/xml" {}
        }
    };
    let content = html! {
        office:document-content xmlns:office={ (OASIS) ":office:1.0" }
            xmlns:table={ (OASIS) ":table:1.0" } xmlns:text={ (OASIS) ":text:1.0" }
            office:version="1.2" {
            office:body {
                office:spreadsheet { @for (name, sheet) in sheets { (table(name, sheet)) } }
            }
        }
    };
    let mut archive = ZipWriter::new(Cursor::new(vec![]));
    let packed = SimpleFileOptions::default();
    // The format wants this part first, and not compressed.
    archive.start_file("mimetype", packed.compression_method(CompressionMethod::Stored))?;
    archive.write_all(ODS.as_bytes())?;
    for (name, xml) in [("META-INF/manifest.xml", manifest), ("content.xml", content)] {
        archive.start_file(name, packed)?;
        write!(archive, "{XML_DECLARATION}{}", xml.into_string())?;
    }
    Ok(archive.finish()?.into_inner())
}

fn table(name: &str, sheet: &Sheet<'_>) -> Markup {
    html! {
        table:table table:name=(name) {
            table:table-column table:number-columns-repeated=(sheet.headings.len()) {}
            table:table-row { @for heading in &sheet.headings { (entry(&heading.into())) } }
            @for row in &sheet.rows {
                table:table-row { @for datum in row { (entry(datum)) } }
            }
        }
    }
}

fn entry(datum: &Datum<'_>) -> Markup {
    let number = |digits: &str| {
        html! {
            table:table-cell office:value-type="float" office:value=(digits) { text:p { (digits) } }
        }
    };
    match datum {
        Datum::Empty => html! { table:table-cell {} },
        Datum::Number(value) => number(&value.to_string()),
        Datum::Digits(digits) => number(digits),
        Datum::Text(text) => html! {
            table:table-cell office:value-type="string" {
                @for line in xml_safe(text).split('\n') { text:p { (with_spacing(line)) } }
            }
        },
    }
}

/// A reader of the format shrinks each run of plain spaces and tabs to one space.
fn with_spacing(line: &str) -> Markup {
    html! {
        @for (at, c) in line.char_indices() {
            @match c {
                '\t' => text:tab {},
                ' ' if at == 0 || line[..at].ends_with(' ') => text:s {},
                _ => (c),
            }
        }
    }
}
