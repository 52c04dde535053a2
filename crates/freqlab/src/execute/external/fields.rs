//! One line of a program's output: its fields, and whether they are a header or a row.

const DELIMITERS: [char; 3] = [',', ';', '\t'];
/// How far from a whole number a MIP solver's integer may be, by the loosest usual default.
const TOLERANCE: f64 = 1e-5;

/// Where the cell and the frequency stand in a row.
#[derive(Clone, Copy)]
pub struct Columns {
    cell: usize,
    frequency: usize,
    width: usize,
}

pub const PLAIN: Columns = Columns { cell: 0, frequency: 1, width: 2 };

pub fn fields(line: &str) -> Vec<String> {
    let line = line.trim_end();
    let is_outside_quotes =
        |&c: &char| line.trim_start().split('"').step_by(2).any(|s| s.contains(c));
    // Commas come last, as they may be decimal marks.
    let delimiter = DELIMITERS.into_iter().rfind(is_outside_quotes).unwrap_or(',');
    let mut is_quoted = false;
    let ends_field = |c: char| {
        is_quoted ^= c == '"';
        c == delimiter && !is_quoted
    };
    let unquoted = |field: &str| match field.strip_prefix('"').and_then(|f| f.strip_suffix('"')) {
        Some(inner) => inner.replace("\"\"", "\""),
        None => field.into(),
    };
    line.trim_end_matches(delimiter).split(ends_field).map(str::trim).map(unquoted).collect()
}

pub fn header(fields: &[String]) -> Option<Columns> {
    let column = |heading| fields.iter().position(|field| field.eq_ignore_ascii_case(heading));
    Some(Columns { cell: column("cell")?, frequency: column("frequency")?, width: fields.len() })
}

/// The field that may name a cell, and the number that may be its frequency.
pub fn row(fields: &[String], columns: Columns) -> Option<(&str, f64)> {
    let row = (fields.get(columns.cell)?.as_str(), number(fields.get(columns.frequency)?)?);
    (fields.len() <= columns.width).then_some(row)
}

pub fn number(field: &str) -> Option<f64> {
    field.replace(',', ".").parse().ok()
}

/// The whole number from 0 that a number stands for, if it is near one.
pub fn whole(number: f64) -> Option<u32> {
    let nearest = number.round();
    let is_near = (number - nearest).abs() <= TOLERANCE;
    (is_near && (0.0..=f64::from(u32::MAX)).contains(&nearest)).then_some(nearest as u32)
}

pub fn is_word(field: &str) -> bool {
    field.starts_with(char::is_alphabetic) && field.chars().all(|c| c.is_alphanumeric() || c == '_')
}
