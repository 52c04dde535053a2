//! table.tex: the table for a paper, in parts that each fit a page, with the best entries in bold.

mod escape;

use std::ops::Range;

use escape::escape;

use super::table::{self, Entry, ResultsTable, Rows};

/// The size of the text area in LaTeX's `article` class, in points.
const PAGE_WIDTH: f64 = 345.0;
const MOST_ROWS: usize = 40;
/// The sizes of type to try, from the largest.
const SIZES: [Size; 3] = [
    Size { name: "normalsize", digit: 5.0, gap: 10.0 },
    Size { name: "footnotesize", digit: 4.25, gap: 8.0 },
    Size { name: "scriptsize", digit: 4.0, gap: 4.0 },
];
/// A longer label heads a row and not a column. At twice this length it is broken over lines.
const LONG_NAME: usize = 22;
const WIDEST: f64 = 2.0 * LONG_NAME as f64;

/// A size of type, with the width of a digit and of the gap between columns.
#[derive(Clone, Copy)]
struct Size {
    name: &'static str,
    digit: f64,
    gap: f64,
}

pub fn render(table: &ResultsTable) -> String {
    let has_long_label = table.rows[0].iter().any(|entry| entry.text.chars().count() > LONG_NAME);
    let rows = match table.is_transposed || has_long_label {
        true => table::transposed(&table.rows),
        false => table.rows.clone(),
    };
    let widths: Vec<f64> = (0..rows[0].len()).map(|column| column_width(&rows, column)).collect();
    let fitting = SIZES.into_iter().find(|&size| parts(&widths, size).len() == 1);
    let size = fitting.unwrap_or(SIZES[SIZES.len() - 1]);

    let most_rows = if widths[0] >= WIDEST { MOST_ROWS / 2 } else { MOST_ROWS };
    let mut tabulars = vec![];
    for columns in parts(&widths, size) {
        for body in rows[1..].chunks(most_rows) {
            tabulars.push(tabular(&rows[0], body, &columns, &widths));
        }
    }
    let notes: String = table.notes.iter().map(|note| format!("% {note}\n")).collect();
    format!(
        "% Needs \\usepackage{{booktabs}}. The best result on each problem is in bold.\n{notes}\
         {{\\{}\\setlength{{\\tabcolsep}}{{{}pt}}\\noindent\n{}}}\n",
        size.name,
        size.gap / 2.0,
        tabulars.join("\\par\\medskip\\noindent\n")
    )
}

/// A column's width, in widths of a digit.
fn column_width(rows: &Rows<Entry>, column: usize) -> f64 {
    let letter = |c: char| match c {
        '.' | ',' | ' ' | '(' | ')' => 0.8,
        '0'..='9' | '/' => 1.0,
        'a'..='z' if !"mw".contains(c) => 1.05,
        _ if escape(&c.to_string()).contains("[U+") => 9.0,
        '—' | '…' | '→' | '←' | '↔' | '∞' => 2.2,
        _ => 1.6,
    };
    let width = |entry: &Entry| {
        entry.text.chars().map(letter).sum::<f64>() * if entry.is_best { 1.15 } else { 1.0 }
    };
    rows.iter().map(|row| width(&row[column])).fold(0.0, f64::max).min(WIDEST)
}

/// The columns of each part. All parts also have the first column.
fn parts(widths: &[f64], size: Size) -> Vec<Range<usize>> {
    let fits = |columns: Range<usize>| {
        let all = widths[columns].iter().chain(&widths[..1]);
        all.map(|width| width * size.digit + size.gap).sum::<f64>() <= PAGE_WIDTH
    };
    let mut parts: Vec<Range<usize>> = vec![];
    for column in 1..widths.len() {
        match parts.last_mut() {
            Some(last) if fits(last.start..column + 1) => last.end += 1,
            _ => parts.push(column..column + 1),
        }
    }
    parts
}

fn tabular(
    headings: &[Entry],
    body: &[Vec<Entry>],
    columns: &Range<usize>,
    widths: &[f64],
) -> String {
    let shown = || [0].into_iter().chain(columns.clone());
    let alignment = |column: usize| match column {
        _ if widths[column] >= WIDEST => format!("p{{{}pt}}", 0.45 * PAGE_WIDTH),
        0 => "l".into(),
        _ => "r".into(),
    };
    let text = |entry: &Entry| match entry.is_best {
        true => format!("\\textbf{{{}}}", escape(&entry.text)),
        false => escape(&entry.text),
    };
    // Braces keep a leading [ or * from being read as part of the line break before it.
    let line = |row: &[Entry]| {
        let entries: Vec<String> = shown().map(|column| text(&row[column])).collect();
        let lead = if widths[0] >= WIDEST { "\\raggedright" } else { "" };
        format!("{lead}{{}}{} \\\\\n", entries.join(" & "))
    };
    format!(
        "\\begin{{tabular}}{{{}}}\n\\toprule\n{}\\midrule\n{}\\bottomrule\n\\end{{tabular}}%\n",
        shown().map(alignment).collect::<String>(),
        line(headings),
        body.iter().map(|row| line(row)).collect::<String>()
    )
}
