//! Matrix Market, as SciPy and the SuiteSparse collection write it.

use crate::format::draft::*;
use crate::format::prelude::*;

pub fn recognise(text: &str) -> bool {
    text.lines().take(20).any(is_banner)
}

fn is_banner(line: &str) -> bool {
    let start = line.trim_start().strip_prefix('%').map_or("", |rest| rest.trim_start_matches('%'));
    start.get(..12).is_some_and(|word| word.eq_ignore_ascii_case("MatrixMarket"))
}

struct Kind {
    /// Whether every entry is listed, column by column.
    dense: bool,
    has_values: bool,
    symmetric: bool,
}

pub fn parse(text: &str) -> Result<Draft> {
    let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| !is_banner(line));
    let Some((line, banner)) = lines.next() else {
        refuse!(
            "no banner: start the file with `%%MatrixMarket matrix coordinate pattern symmetric`"
        );
    };
    let kind = kind(banner).map_err(|error| error.at_line(line))?;
    let lines = lines.filter(|(_, line)| !line.trim_start().starts_with('%'));
    let mut lines =
        lines.map(|(line, text)| (line, words(text))).filter(|(_, words)| !words.is_empty());
    let Some((size_line, size)) = lines.next() else {
        refuse!("no size line: add `CELLS CELLS ENTRIES`")
    };
    let (mut draft, promised) = start(&size, &kind).map_err(|error| error.at_line(size_line))?;

    let cells = draft.cells.len();
    let top = |column: usize| if kind.symmetric { column } else { 0 };
    let mut places =
        (0..cells).flat_map(|column| (top(column)..cells).map(move |row| [row, column]));
    let mut entries = 0;
    for (line, words) in lines {
        entries += 1;
        let place = places.next().filter(|_| kind.dense);
        if entries > promised {
            let message = format!("there are more than {promised} entries: correct the size line");
            return Err(Error::new(message).at_line(line));
        }
        entry(&mut draft, &words, place, &kind).map_err(|error| error.at_line(line))?;
    }
    if entries < promised {
        let message =
            format!("{promised} entries are counted but there are {entries}: the file is cut off");
        return Err(Error::new(message).at_line(size_line));
    }
    check_repeats(&mut draft);
    Ok(draft)
}

fn words(line: &str) -> Vec<&str> {
    let gap = |c: char| c.is_whitespace() || c == ',' || c == ';';
    line.split(gap).filter(|word| !word.is_empty()).take(6).collect()
}

fn kind(banner: &str) -> Result<Kind> {
    let banner = banner.to_ascii_lowercase();
    match words(&banner)[1..] {
        [
            "matrix",
            layout @ ("coordinate" | "array"),
            values @ ("pattern" | "integer" | "unsigned-integer" | "real" | "double"),
            symmetry @ ("general" | "symmetric"),
        ] => Ok(Kind {
            dense: layout == "array",
            has_values: values != "pattern",
            symmetric: symmetry == "symmetric",
        }),
        _ => refuse!(
            "`{}` holds no separations: write a real, integer or pattern matrix, general or symmetric",
            short(banner.trim_start_matches("%%matrixmarket").trim())
        ),
    }
}

/// The cells, and the number of entries.
fn start(size: &[&str], kind: &Kind) -> Result<(Draft, usize)> {
    let numbers: Vec<usize> =
        size.iter().map(|word| whole_number(word, "a size")).collect::<Result<_, _>>()?;
    let (cells, columns, entries) = match (kind.dense, &numbers[..]) {
        (true, &[n, columns]) if kind.symmetric => (n, columns, n * (n + 1) / 2),
        (true, &[n, columns]) => (n, columns, n * n),
        (false, &[n, columns, entries]) => (n, columns, entries),
        (true, _) => refuse!("write the size line as `CELLS CELLS`"),
        (false, _) => refuse!("write the size line as `CELLS CELLS ENTRIES`"),
    };
    if cells != columns {
        refuse!("the matrix has {cells} rows and {columns} columns: a network's is square");
    }
    let limit = if kind.dense { limits::TABLE } else { limits::EDGES };
    at_most(entries, limit, "an entry count")?;
    let mut draft = Draft::new(Form::MatrixMarket);
    draft.number_cells(cells).map(|()| (draft, entries))
}

fn entry(draft: &mut Draft, words: &[&str], place: Option<[usize; 2]>, kind: &Kind) -> Result<()> {
    let cells = draft.cells.len();
    let cell = |word| cell_index(word, cells);
    let ([a, b], value) = match (place, words, kind.has_values) {
        (Some(place), &[value], _) => (place, value),
        (None, &[a, b, value], true) => ([cell(a)?, cell(b)?], value),
        (None, &[a, b], false) => ([cell(a)?, cell(b)?], "1"),
        (Some(_), ..) => refuse!("write an array with one entry a line"),
        (None, _, true) => refuse!("write an entry as `ROW COLUMN VALUE`"),
        (None, _, false) => refuse!("write an entry of a pattern as `ROW COLUMN`"),
    };
    match whole(value, || Some('.')).map_err(|fault| fault.about(value, "the separation"))? {
        0 => Ok(()),
        separation => draft.separate(a, b, separation),
    }
}
