//! Sheets as an Excel workbook.

use anyhow::Result;
use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::{Datum, Sheet};

/// A table with more rows or columns than a spreadsheet holds carries on in another sheet.
pub const MOST_ROWS: usize = 1_048_575;
const MOST_COLUMNS: usize = 16_384;
const LONG: usize = 5000;

pub fn xlsx(sheets: &[(&str, Sheet<'_>)]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    for (name, sheet) in sheets {
        let pages = (0..sheet.rows.len().max(1)).step_by(MOST_ROWS);
        let pages = pages.flat_map(|row| {
            (0..sheet.headings.len()).step_by(MOST_COLUMNS).map(move |column| (row, column))
        });
        for (number, corner) in (1..).zip(pages) {
            let name = if number == 1 { name.to_string() } else { format!("{name} {number}") };
            // A long sheet goes through a temporary file, or its entries would fill the memory.
            let page = match sheet.rows.len() {
                ..LONG => workbook.add_worksheet(),
                _ => workbook.add_worksheet_with_constant_memory()?,
            };
            fill(page.set_name(name)?, sheet, corner)?;
        }
    }
    Ok(workbook.save_to_buffer()?)
}

fn fill(
    page: &mut Worksheet,
    sheet: &Sheet<'_>,
    (first_row, first_column): (usize, usize),
) -> Result<()> {
    let bold = Format::new().set_bold();
    for (column, heading) in (0..).zip(sheet.headings.iter().skip(first_column).take(MOST_COLUMNS))
    {
        let texts =
            sheet.rows.iter().filter_map(|row| match &row[first_column + usize::from(column)] {
                Datum::Text(text) => Some(text.len()),
                _ => None,
            });
        let width = texts.fold(heading.len().max(12), usize::max).min(60) + 2;
        page.write_string_with_format(0, column, heading, &bold)?
            .set_column_width(column, width as f64)?;
    }
    for (row, data) in (1..).zip(sheet.rows.iter().skip(first_row).take(MOST_ROWS)) {
        for (column, datum) in (0..).zip(data.iter().skip(first_column).take(MOST_COLUMNS)) {
            match datum {
                Datum::Empty => {}
                Datum::Text(text) => _ = page.write_string(row, column, &**text)?,
                Datum::Number(number) => _ = page.write_number(row, column, *number)?,
                Datum::Digits(digits) => {
                    _ = page.write_number(row, column, digits.parse::<f64>()?)?
                }
            }
        }
    }
    page.set_freeze_panes(1, 1)?;
    Ok(())
}
