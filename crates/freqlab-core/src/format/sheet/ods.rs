//! The sheets in an .ods workbook's content.xml.
//!
//! A few bytes can repeat a cell a billion times. calamine would spell out 3 GB of them before
//! refusing, so the repeats are counted here first.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::workbook::{Book, COLUMNS, Merge, ROWS, damaged};
use crate::format::prelude::*;

type Xml<'a> = Reader<&'a [u8]>;

pub fn parse(xml: &str, book: &mut Book) -> Result<()> {
    let mut xml = Reader::from_str(xml);
    xml.config_mut().expand_empty_elements = true;
    let mut hidden_styles = std::collections::HashSet::new();
    let mut style = None;
    let mut line = 1;
    loop {
        let tag = match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => tag,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        match tag.name().0 {
            "style:style" => style = attribute(&tag, "style:name")?,
            "style:table-properties" => {
                let is_hidden = attribute(&tag, "table:display")?.is_some_and(|is| is == "false");
                hidden_styles.extend(style.take_if(|_| is_hidden));
            }
            "table:table" => {
                let style = attribute(&tag, "table:style-name")?.unwrap_or_default();
                let name = attribute(&tag, "table:name")?.unwrap_or_default();
                book.start_sheet(&name, hidden_styles.contains(&style));
                line = 1;
            }
            "table:table-row" => {
                let times = count(&tag, "table:number-rows-repeated", ROWS)?;
                let fields = row(&mut xml, book, line, times)?;
                for line in (line..line + times).take_while(|_| !fields.is_empty()) {
                    book.push(line, fields.clone())?;
                }
                line = (line + times).min(2 * ROWS);
            }
            _ => {}
        }
    }
}

/// The fields of a row that stands this many times.
fn row(xml: &mut Xml, book: &mut Book, line: usize, rows: usize) -> Result<Vec<String>> {
    let mut fields = vec![];
    let mut column = 0;
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(tag) => {
                let times = count(&tag, "table:number-columns-repeated", COLUMNS)?;
                let lines = line..line + count(&tag, "table:number-rows-spanned", ROWS)?;
                let columns =
                    column..column + count(&tag, "table:number-columns-spanned", COLUMNS)?;
                if lines.len() * columns.len() > 1 {
                    book.merges.push(Merge { lines, columns, text: None });
                }
                let text = field(xml, &tag)?;
                if !text.is_empty() {
                    if column + times > COLUMNS {
                        return Err(damaged("a cell lies outside the sheet"));
                    }
                    let added = column + times - fields.len();
                    book.reserve(added * rows, (text.len() * times).saturating_mul(rows))?;
                    fields.resize(column, String::new());
                    fields.resize(column + times, text);
                }
                column += times;
            }
            Event::End(_) => return Ok(fields),
            Event::Eof => return Err(damaged("it ends inside a row")),
            _ => {}
        }
    }
}

/// A cell's value, or else the text that it shows.
fn field(xml: &mut Xml, cell: &BytesStart) -> Result<String> {
    let shown = shown(xml)?;
    let get = |name| attribute(cell, name);
    if let Some(value) = get("office:date-value")?.or(get("office:time-value")?) {
        return Ok(format!("{DATE}{value})"));
    }
    let text = get("office:string-value")?.filter(|text| !text.is_empty());
    let value = get("office:value")?.or(get("office:boolean-value")?).or(text);
    // A spreadsheet gives each result a paragraph, even an empty one. A script gives none.
    let is_unworked = get("table:formula")?.is_some() && value.as_ref().is_none_or(|v| v == "0");
    Ok(match shown {
        None if is_unworked => FORMULA.into(),
        Some(error) if is_error_value(&error) => error,
        shown => value.or(shown).unwrap_or_default(),
    })
}

/// Reads to the end of a cell, and gives its text if it has a paragraph.
fn shown(xml: &mut Xml) -> Result<Option<String>> {
    let mut shown = String::new();
    let mut has_paragraph = false;
    let mut depth = 0;
    loop {
        match xml.read_event().map_err(damaged)? {
            // Comments and drawings have paragraphs too.
            Event::Start(tag) if !tag.name().0.starts_with("text:") => {
                xml.read_to_end(tag.name()).map_err(damaged)?;
            }
            Event::Start(tag) => {
                depth += 1;
                match tag.name().0 {
                    "text:p" if !has_paragraph => has_paragraph = true,
                    "text:p" | "text:line-break" => shown.push('\n'),
                    "text:s" => shown += &" ".repeat(count(&tag, "text:c", 20)?),
                    "text:tab" => shown.push('\t'),
                    _ => {}
                }
            }
            Event::Text(text) if depth > 0 => shown += &text.xml10_content(),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                shown += &escape::unescape(&entity).map_err(damaged)?;
            }
            Event::End(_) if depth == 0 => return Ok(has_paragraph.then_some(shown)),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err(damaged("it ends inside a cell")),
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name).map_err(damaged)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0).map_err(damaged)?.into_owned()))
}

fn count(tag: &BytesStart, name: &str, most: usize) -> Result<usize> {
    let Some(text) = attribute(tag, name)? else { return Ok(1) };
    Ok(text.parse::<usize>().map_err(damaged)?.clamp(1, most))
}
