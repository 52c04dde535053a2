//! Matrices with no header to go by. A spare row or column may be names or demands.

use std::collections::HashSet;

use super::choice::{Asked, Fit, Reading};
use super::entries::{self, is_entry, mostly_entries};
use super::titles::Top;
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

#[derive(Clone, Copy)]
enum Line<'a> {
    Absent,
    Column(usize),
    /// A row, from this column on.
    Row(Record<'a>, usize),
}

#[derive(Clone, Copy)]
struct Layout<'a> {
    rows: &'a [Record<'a>],
    /// The first column of the separations.
    left: usize,
    names: Line<'a>,
    demands: Line<'a>,
    fit: Fit,
}

pub fn readings<'a>(top: &Top<'a>, asked: Asked) -> Vec<Reading> {
    let all = top.rows;
    // Above a block of numbers, `Revision 2024` is a title, and not the tip of a triangle.
    let is_block = matches!(all, [_, .., a, b] if a.len() == b.len() && b.is_numeric_from(0));
    let is_block = is_block && all[all.len() - 1].len() > 2;
    let is_title = |row: Record| is_block && row.len() == 2 && !is_entry(row.field(0));
    let is_data = |row: Record| {
        row.fields().skip(usize::from(row.width() > 1)).any(|f| !f.is_empty() && is_entry(f))
            && (!row.sheet.spaced || row.fields().skip(1).all(is_entry))
    };
    let start = all.iter().position(|&row| is_data(row) && !is_title(row)).unwrap_or(all.len() - 1);
    let rows = &all[start..];
    let sample = rows.iter().take(50).flat_map(|row| row.fields().skip(1));
    if rows.len() > crate::limits::CELLS + 2 || !mostly_entries(sample, asked.0.is_some()) {
        return vec![];
    }
    let mut found: Vec<(usize, Layout<'a>)> = vec![];
    match start.checked_sub(1).and_then(|above| under_names(all[above], rows)) {
        Some(layout) => found.push((start - 1, layout)),
        None => found.extend(layouts(rows, asked).into_iter().map(|layout| (start, layout))),
    }
    if let Some(size) = as_id(rows[0].field(0)).filter(|_| rows[0].width() <= 2 && rows.len() > 1) {
        let is_alone = rows[0].width() == 1;
        // With its size known, even a small matrix is a likely one.
        let sized = layouts(&rows[1..], asked)
            .into_iter()
            .filter(|layout| layout.rows.len() == size || is_alone && layout.fit == Fit::Sure);
        let sized = sized.filter(|layout| is_alone || size > 2 && layout.left < 2);
        found.extend(sized.map(|layout| (start, layout)));
    }
    let read = |(start, layout): (usize, Layout)| {
        let draft = layout.read(Draft::of(layout.form(), all[start], &all[start..]));
        let fit = if draft.is_err() && layout.fit == Fit::Sure { Fit::Likely } else { layout.fit };
        Reading { form: layout.form(), fit, draft, has_shape: layout.has_shape() }
    };
    found.into_iter().filter(|(_, layout)| asked.allows(layout.form())).map(read).collect()
}

/// A square under its names, as pandas writes it with no index, and R with no corner.
fn under_names<'a>(header: Record<'a>, rows: &'a [Record<'a>]) -> Option<Layout<'a>> {
    let cells = rows.len();
    let square = Layout { names: Line::Row(header, 0), ..Layout::bare(rows) };
    let widest = rows.iter().map(|row| row.width()).max()?;
    if widest > cells && header.fields().eq(rows.iter().map(|row| row.field(0))) {
        return Some(Layout { left: 1, ..square });
    }
    if widest > header.width()
        || header.width() < 2
        || !rows.iter().all(|row| is_entry(row.field(0)))
    {
        return None;
    }
    match header.width().checked_sub(cells)? {
        0 => Some(square),
        1 if DEMAND.heads(header.field(0)) => Some(Layout {
            left: 1,
            names: Line::Row(header, 1),
            demands: Line::Column(0),
            ..square
        }),
        1 if DEMAND.heads(header.field(cells)) => {
            Some(Layout { demands: Line::Column(cells), ..square })
        }
        _ => None,
    }
}

fn layouts<'a>(rows: &'a [Record<'a>], asked: Asked) -> Vec<Layout<'a>> {
    let count = rows.len();
    let bare = Layout::bare(rows);
    let widest = rows.iter().map(|row| row.width()).max().unwrap_or(0);
    let all_long = |length: usize| rows.iter().all(|row| row.len() >= length) && widest <= length;
    let all_wide = |width: usize| rows.iter().all(|row| row.width() == width);
    let is_numeric = rows.iter().all(|row| is_entry(row.field(0)));
    let first_column = || rows.iter().map(|row| row.field(0));
    // A few short rows of numbers are far more often pairs than a matrix of two cells.
    let fit = |cells: usize| if cells > 2 || !is_numeric { Fit::Likely } else { Fit::Odd };
    let mut found = vec![];

    let most_wide = 2 * rows.iter().filter(|row| row.width() == count).count() > count;
    let is_square = all_long(count) || most_wide && count > 3;
    if is_square && mostly_entries(first_column(), true) && (count > 1 || asked.0.is_some()) {
        found.push(bare);
    }
    let has_names = !is_numeric
        || counts(first_column()).is_some()
        || all_wide(count + 1) && is_distinct(first_column());
    let is_triangle = (2..).zip(rows).all(|(width, row)| row.len() == width);
    if has_names && count > 1 && (all_long(count + 1) || is_triangle) {
        found.push(Layout { left: 1, names: Line::Column(0), fit: fit(count), ..bare });
    }
    if is_numeric && count > 1 && all_wide(count + 1) && !is_index(first_column()) {
        found.push(Layout { left: 1, demands: Line::Column(0), fit: fit(count), ..bare });
        found.push(Layout { demands: Line::Column(count), fit: fit(count), ..bare });
    }
    if is_numeric && count > 2 && all_wide(count - 1) {
        let below = Layout { rows: &rows[1..], fit: fit(count - 1), ..bare };
        if is_distinct(rows[0].fields()) {
            found.push(Layout { names: Line::Row(rows[0], 0), ..below });
        }
        if !is_index(rows[0].fields()) {
            found.push(Layout { demands: Line::Row(rows[0], 0), ..below });
            let demands = Line::Row(rows[count - 1], 0);
            found.push(Layout { rows: &rows[..count - 1], demands, ..below });
        }
    }
    found.extend(under_names(rows[0], &rows[1..]).filter(|layout| layout.left == 1 && count > 2));
    found.extend(paper_layout(rows, is_numeric, asked));
    found
}

/// The paper's layout: a name, a demand and the separations. Its rows may stop at the diagonal.
fn paper_layout<'a>(rows: &'a [Record<'a>], is_numeric: bool, asked: Asked) -> Option<Layout<'a>> {
    let count = rows.len();
    let sheet = rows[0].sheet;
    // With one field fewer, the rows are a square matrix with names and no demands.
    let is_square = count > 1 && rows.iter().all(|row| row.width() == count + 1);
    let may_be_square = count > 1 && rows.iter().all(|row| row.len() == count + 1);
    let starts_at_zero = count > 1 && rows[0].width() == 2 && as_id(rows[0].field(1)) == Some(0);
    let is_wide = rows.iter().any(|row| row.len() > count);
    let may_be_pair = is_numeric
        && match rows {
            [pair] => pair.width() <= 3,
            [counts, pair] => counts.width() <= 2 && pair.width() <= 3,
            _ => false,
        };
    let is_other = is_square || is_numeric && !is_wide || may_be_pair && sheet.spaced;
    if is_square && is_numeric || is_other && !asked.is(Form::DemandMatrix) {
        return None;
    }
    let is_csv = !sheet.spaced && !sheet.is_in_workbook();
    let fit = match is_wide {
        false => Fit::Odd,
        true if is_csv && !may_be_square && !starts_at_zero && !may_be_pair => Fit::Sure,
        true => Fit::Likely,
    };
    Some(Layout { rows, left: 2, names: Line::Column(0), demands: Line::Column(1), fit })
}

/// The first of some numbers that count up from 0 or 1.
fn counts<'a>(mut fields: impl Iterator<Item = &'a str>) -> Option<usize> {
    let first = as_id(fields.next()?).filter(|&first| first <= 1)?;
    fields.zip(first + 1..).all(|(field, number)| as_id(field) == Some(number)).then_some(first)
}

/// Whether numbers count up for longer than demands would by chance.
fn is_index<'a>(fields: impl Iterator<Item = &'a str> + Clone) -> bool {
    counts(fields.clone()).is_some_and(|first| first == 0 || fields.count() > 4)
}

fn is_distinct<'a>(mut fields: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    fields.all(|field| seen.insert(field))
}

impl<'a> Layout<'a> {
    fn bare(rows: &'a [Record<'a>]) -> Self {
        Self { rows, left: 0, names: Line::Absent, demands: Line::Absent, fit: Fit::Likely }
    }

    /// Whether the rows make a square or a triangle with distinct names, but for one or two.
    fn has_shape(&self) -> bool {
        let rows = self.rows;
        let jumps = rows.windows(2).filter(|two| two[0].len().abs_diff(two[1].len()) > 1).count();
        let names: HashSet<&str> = rows.iter().map(|row| row.field(0)).collect();
        let has_repeats = matches!(self.names, Line::Column(_)) && names.len() + 1 < rows.len();
        self.fit > Fit::Odd && jumps <= 2 && !has_repeats
    }

    fn form(&self) -> Form {
        match (self.names, self.demands) {
            (Line::Absent, Line::Absent) => Form::BareMatrix,
            (_, Line::Absent) => Form::NamedMatrix,
            _ => Form::DemandMatrix,
        }
    }

    fn read(&self, mut draft: Draft) -> Result<Draft> {
        let rows = self.rows;
        let columns = self.left..self.left + rows.len();
        match self.names {
            Line::Absent => draft.number_cells(rows.len())?,
            Line::Column(column) => draft.add_rows(rows, column)?,
            Line::Row(row, left) => {
                let mut seen = Seen::new();
                for (index, name) in row.fields().skip(left).take(rows.len()).enumerate() {
                    if draft.cell(&mut seen, name, row)? != index {
                        refuse_at!(row, "two columns are headed `{}`: rename one", short(name));
                    }
                }
                let is_lower = |word: &str| word.len() > 1 && word.chars().all(char::is_lowercase);
                if row.sheet.spaced && !is_lower(row.field(0)) && row.fields().any(is_lower) {
                    draft.warn(row.error("this row is read as names. If it is a title, add a #"));
                }
            }
        }
        match self.demands {
            Line::Absent => {}
            Line::Column(column) => draft.read_demands(rows.iter().map(|&row| (row, column)))?,
            Line::Row(row, left) => {
                draft.read_demands((left..).map(|column| (row, column)))?;
                draft.note(format!("read line {} as the demands", row.line()));
            }
        }
        if let (Line::Absent, Line::Column(column)) = (self.names, self.demands) {
            draft.note(format!("read column {} as the demands", column + 1));
        }
        let is_last = matches!(self.demands, Line::Column(column) if column == columns.end);
        for (cell, row) in rows.iter().enumerate() {
            let given = row.width().saturating_sub(self.left + usize::from(is_last));
            if given > rows.len() || self.left == 0 && row.len() < columns.end {
                return Err(entries::wrong_length(&draft, rows, cell, given));
            }
        }
        entries::fill(&mut draft, rows, &Vec::from_iter(columns.clone()))?;
        // One triangle may leave a row short. A full matrix seldom does.
        let is_full = |(a, row): (usize, &Record)| {
            a > 0 && !row.field(self.left).is_empty() && row.width() > self.left + a + 1
        };
        let whole = rows.iter().filter(|row| row.filled().count() == columns.end).count();
        let is_lone = whole > 1 && whole + 1 == rows.len();
        let len = |row: &Record| if is_lone { row.width() } else { row.len() };
        let short = rows.iter().find(|row| row.width() <= self.left || len(row) == self.left + 1);
        if let Some(row) = short.filter(|_| is_lone || (0..).zip(rows).any(is_full)) {
            draft.warn(row.error("this row lacks separations: check that it is a cell"));
        }
        Ok(Draft { doubt: self.lost_diagonal(), ..draft })
    }

    /// A triangle with a blank diagonal has a blank row and column, which a sheet does not keep.
    fn lost_diagonal(&self) -> Option<Error> {
        let first = self.rows[0];
        let last = self.rows[self.rows.len() - 1];
        let sheet = first.sheet;
        let is_triangle = first.width() == 1 || last.filled().count() == 1;
        let is_zero = |field| !is_number(field) || as_id(field) == Some(0);
        let has_zeros = (0..).zip(self.rows).all(|(i, row)| is_zero(row.field(i)));
        let may_be_cut = sheet.indented || sheet.is_in_workbook() || first.len() > self.rows.len();
        let is_bare = self.form() == Form::BareMatrix && self.rows.len() > 1;
        let is_unsure = is_bare && is_triangle && may_be_cut && !(has_zeros && self.rows.len() > 4);
        let doubt = "this triangle is ambiguous: it may have a diagonal or not";
        is_unsure.then(|| first.error(doubt).and("Fill its blanks with 0"))
    }
}
