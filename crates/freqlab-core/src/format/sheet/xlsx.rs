//! The sheets of Excel's .xlsx.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::workbook::{Book, COLUMNS, Merge, ROWS, damaged};
use crate::format::prelude::*;

/// `settings` is the text of workbook.xml.
pub fn parse(bytes: &[u8], settings: &str, book: &mut Book) -> Result<()> {
    // A script stores 0 for each formula, and asks the spreadsheet to work them out.
    let is_unworked =
        ["1", "true"].iter().any(|on| settings.contains(&format!("fullCalcOnLoad=\"{on}")));
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut tabs = workbook.sheets_metadata().to_vec();
    tabs.retain(|tab| tab.typ == SheetType::WorkSheet);
    for tab in tabs {
        book.start_sheet(&tab.name, tab.visible != SheetVisible::Visible);
        let mut boxes = workbook.merge_cells_by_sheet_name(&tab.name).map_err(damaged)?;
        boxes.sort_by_key(|area| std::cmp::Reverse(area.start));
        // Cell by cell, since a range would fill the whole rectangle around one stray cell.
        let mut cells = workbook.worksheet_cells_reader(&tab.name).map_err(damaged)?;
        let mut fields: Vec<String> = vec![];
        let mut line = 0;
        while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
            let text = as_text(cell.value);
            let is_placeholder = text.as_ref().is_none_or(|text| is_unworked && text == "0");
            let text = match text {
                _ if cell.formula.is_some() && is_placeholder => FORMULA.into(),
                Some(text) if !text.is_empty() => text,
                _ => continue,
            };
            let (row, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
            if row + 1 != line {
                book.push(line, std::mem::take(&mut fields))?;
                line = row + 1;
            }
            while let Some(area) = boxes.pop_if(|area| area.start.0 <= cell.pos.0) {
                let lines = area.start.0 as usize + 1..area.end.0 as usize + 2;
                let columns = area.start.1 as usize..area.end.1 as usize + 1;
                book.merges.push(Merge { lines, columns, text: None });
            }
            if column >= COLUMNS || line > ROWS {
                return Err(damaged("a cell lies outside the sheet"));
            }
            book.reserve((column + 1).saturating_sub(fields.len()), text.len())?;
            fields.resize(fields.len().max(column + 1), String::new());
            fields[column] = text;
        }
        book.push(line, fields)?;
    }
    Ok(())
}

fn as_text(value: DataRef<'_>) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) => text,
        DataRef::SharedString(text) => text.into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(days) => format!("{DATE}{days})"),
        DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => format!("{DATE}{text})"),
        DataRef::Error(error) => error.to_string(),
    })
}
