//! Sheets as an Excel workbook.
//!
//! Plain tables need little of the format. A crate for all of it takes a tenth of a first build.

use std::io::{BufWriter, Cursor, Write};

use anyhow::{Result, ensure};
use maud::{Markup, html};
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{Datum, Sheet, XML_DECLARATION};

/// A table with more rows or columns than a spreadsheet holds carries on in another sheet.
pub const MOST_ROWS: usize = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const MOST_CHARACTERS: usize = 32_767;

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const CONTENT: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";

/// The part of a sheet that fits in one worksheet.
struct Page<'a> {
    name: String,
    headings: &'a [String],
    rows: &'a [Vec<Datum<'a>>],
    first_column: usize,
}

pub fn xlsx(sheets: &[(&str, Sheet<'_>)]) -> Result<Vec<u8>> {
    let pages: Vec<Page<'_>> = sheets.iter().flat_map(|(name, sheet)| pages(name, sheet)).collect();
    let mut archive = ZipWriter::new(Cursor::new(vec![]));
    for (name, xml) in outline(&pages) {
        archive.start_file(name, SimpleFileOptions::default())?;
        write!(archive, "{XML_DECLARATION}{}", xml.into_string())?;
    }
    for (number, page) in (1..).zip(&pages) {
        archive.start_file(format!("xl/{}", worksheet(number)), SimpleFileOptions::default())?;
        let mut file = BufWriter::new(&mut archive);
        page.write(&mut file)?;
        file.flush()?;
    }
    Ok(archive.finish()?.into_inner())
}

fn pages<'a>(name: &str, sheet: &'a Sheet<'a>) -> Vec<Page<'a>> {
    let mut pages = vec![];
    for first_row in (0..sheet.rows.len().max(1)).step_by(MOST_ROWS) {
        let rows = &sheet.rows[first_row..sheet.rows.len().min(first_row + MOST_ROWS)];
        for (i, headings) in sheet.headings.chunks(MOST_COLUMNS).enumerate() {
            let number = pages.len() + 1;
            let name = if number == 1 { name.into() } else { format!("{name} {number}") };
            pages.push(Page { name, headings, rows, first_column: i * MOST_COLUMNS });
        }
    }
    pages
}

fn worksheet(number: usize) -> String {
    format!("worksheets/sheet{number}.xml")
}

/// Every file of the workbook but its worksheets.
fn outline(pages: &[Page<'_>]) -> [(&'static str, Markup); 5] {
    let mut parts = Vec::from_iter((1..=pages.len()).map(|n| ("worksheet", worksheet(n))));
    parts.push(("styles", "styles.xml".into()));
    let types = html! {
        Types xmlns={ (PACKAGE) "/content-types" } {
            Default Extension="rels"
                ContentType="application/vnd.openxmlformats-package.relationships+xml" {}
            Default Extension="xml" ContentType="application/xml" {}
            Override PartName="/xl/workbook.xml" ContentType={ (CONTENT) ".sheet.main+xml" } {}
            @for (kind, path) in &parts {
                Override PartName={ "/xl/" (path) } ContentType={ (CONTENT) "." (kind) "+xml" } {}
            }
        }
    };
    let workbook = html! {
        workbook xmlns=(MAIN) xmlns:r=(RELATIONSHIPS) {
            bookViews { workbookView {} }
            sheets {
                @for (number, page) in (1usize..).zip(pages) {
                    sheet name=(page.name) sheetId=(number) r:id={ "rId" (number) } {}
                }
            }
        }
    };
    [
        ("[Content_Types].xml", types),
        ("_rels/.rels", relationships(&[("officeDocument", "xl/workbook.xml".into())])),
        ("xl/workbook.xml", workbook),
        ("xl/_rels/workbook.xml.rels", relationships(&parts)),
        ("xl/styles.xml", styles()),
    ]
}

fn relationships(parts: &[(&str, String)]) -> Markup {
    html! {
        Relationships xmlns={ (PACKAGE) "/relationships" } {
            @for (number, (kind, path)) in (1usize..).zip(parts) {
                Relationship Id={ "rId" (number) } Type={ (RELATIONSHIPS) "/" (kind) }
                    Target=(path) {}
            }
        }
    }
}

/// Style 0 is plain, and style 1 is bold. Excel wants the two fills and the border.
fn styles() -> Markup {
    let face = html! { sz val="11" {} name val="Calibri" {} };
    let style = |font| html! { xf numFmtId="0" fontId=(font) fillId="0" borderId="0" xfId="0" {} };
    html! {
        styleSheet xmlns=(MAIN) {
            fonts { font { (face) } font { b {} (face) } }
            fills { @for kind in ["none", "gray125"] { fill { patternFill patternType=(kind) {} } } }
            borders { border { left {} right {} top {} bottom {} diagonal {} } }
            cellStyleXfs { xf numFmtId="0" fontId="0" fillId="0" borderId="0" {} }
            cellXfs { (style(0)) (style(1)) }
            cellStyles { cellStyle name="Normal" xfId="0" builtinId="0" {} }
        }
    }
}

impl Page<'_> {
    /// Writes row by row, since the text of a million rows would fill the memory.
    fn write(&self, file: &mut impl Write) -> Result<()> {
        let letters = Vec::from_iter((0..self.headings.len()).map(column_letters));
        let layout = html! {
            dimension ref={ "A1:" (letters[letters.len() - 1]) (self.rows.len() + 1) } {}
            sheetViews {
                sheetView workbookViewId="0" {
                    pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight"
                        state="frozen" {}
                }
            }
            cols {
                @for n in 1..=letters.len() {
                    col min=(n) max=(n) width=(self.width(n - 1)) customWidth="1" {}
                }
            }
        };
        write!(file, r#"{XML_DECLARATION}<worksheet xmlns="{MAIN}">{}<sheetData>"#, layout.0)?;
        let headings = Vec::from_iter(self.headings.iter().map(Datum::from));
        let body = self.rows.iter().map(|row| &row[self.first_column..]);
        for (number, row) in (1usize..).zip([&headings[..]].into_iter().chain(body)) {
            let number = number.to_string();
            let style = if number == "1" { r#" s="1""# } else { "" };
            write!(file, r#"<row r="{number}">"#)?;
            for (column, datum) in letters.iter().zip(row) {
                write_entry(file, format_args!(r#"r="{column}{number}"{style}"#), datum)?;
            }
            write!(file, "</row>")?;
        }
        Ok(write!(file, "</sheetData></worksheet>")?)
    }

    fn width(&self, column: usize) -> usize {
        let texts = self.rows.iter().filter_map(|row| match &row[self.first_column + column] {
            Datum::Text(text) => Some(text.len()),
            _ => None,
        });
        texts.fold(self.headings[column].len().max(12), usize::max).min(60) + 2
    }
}

fn write_entry(
    file: &mut impl Write,
    attributes: std::fmt::Arguments<'_>,
    datum: &Datum<'_>,
) -> Result<()> {
    match datum {
        Datum::Empty => {}
        Datum::Number(x) if !x.is_finite() => write_entry(file, attributes, &x.to_string().into())?,
        Datum::Number(x) => write!(file, "<c {attributes}><v>{x}</v></c>")?,
        Datum::Digits(digits) => write!(file, "<c {attributes}><v>{digits}</v></c>")?,
        Datum::Text(text) if text.is_empty() => {}
        Datum::Text(text) => {
            ensure!(
                text.encode_utf16().count() <= MOST_CHARACTERS,
                "the text that starts `{text:.20}` is over Excel's limit of {MOST_CHARACTERS} \
                 characters: shorten it"
            );
            let text = html! { is { t xml:space="preserve" { (encoded(text)) } } }.0;
            write!(file, r#"<c {attributes} t="inlineStr">{text}</c>"#)?;
        }
    }
    Ok(())
}

/// A, B and so on to Z, and then AA.
fn column_letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { column_letters(index / 26 - 1) };
    format!("{before}{}", char::from(b'A' + (index % 26) as u8))
}

/// Excel writes a character that XML cannot hold as `_x000B_`. So it must do the same for the
/// underscore of any text that looks like that.
fn encoded(text: &str) -> String {
    let mut encoded = String::new();
    for (at, c) in text.char_indices() {
        let looks_encoded = text[at..].starts_with("_x") && text.get(at + 6..at + 7) == Some("_");
        if looks_encoded || matches!(c, '\0'..='\x08' | '\x0b'..='\x1f' | '\u{fffe}' | '\u{ffff}') {
            encoded += &format!("_x{:04X}_", u32::from(c));
        } else {
            encoded.push(c);
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use calamine::{Data, Reader, Xlsx};

    use super::*;

    #[test]
    fn another_reader_finds_every_entry_in_its_place() {
        let texts = [" a < b & \"c\"\n", "line\u{b}break", "_x0041_", "007", "=1+1", "Zürich"];
        let wide = Sheet {
            headings: (0..MOST_COLUMNS + 2).map(|column| format!("h{column}")).collect(),
            rows: vec![(0..MOST_COLUMNS + 2).map(Datum::from).collect()],
        };
        let rows = texts.map(|text| vec![text.into(), Datum::Empty, Datum::Digits("0.25")]);
        let sheets = [("texts", Sheet::new("a b c", rows)), ("wide", wide)];

        let mut workbook = Xlsx::new(Cursor::new(xlsx(&sheets).unwrap())).unwrap();
        assert_eq!(workbook.sheet_names(), ["texts", "wide", "wide 2"]);
        let mut body = |name| {
            let range = workbook.worksheet_range(name).unwrap();
            Vec::from_iter(range.rows().skip(1).map(<[Data]>::to_vec))
        };
        assert_eq!(body("texts"), texts.map(|text| [text.into(), Data::Empty, Data::Float(0.25)]));
        let numbers = [body("wide"), body("wide 2")].concat().concat();
        assert!(numbers.into_iter().eq((0..MOST_COLUMNS + 2).map(|n| Data::Float(n as f64))));
    }
}
