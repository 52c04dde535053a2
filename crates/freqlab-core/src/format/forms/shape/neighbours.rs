//! Neighbour lists: a row for each cell, with the cells that must not share its channel.

use std::collections::HashSet;

use super::choice::{Asked, Fit, Reading};
use super::titles::Top;
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

/// A table with a column of neighbours, or several, and perhaps those of a table of cells.
pub fn headed(rows: &[Record]) -> Option<Result<Draft>> {
    let at = find_header(rows, is_header)?;
    Some(under_header(rows[at], &rows[at + 1..]))
}

pub fn is_header(row: Record) -> bool {
    let is_prose = || row.sheet.spaced && !row.fields().all(|word| is_known(&unnumbered(word)));
    row.filled().count() > 1 && row.fields().any(is_heading) && !is_prose() && !row.has_number()
}

fn is_heading(heading: &str) -> bool {
    NEIGHBOURS.heads(&unnumbered(heading))
}

fn under_header(header: Record, body: &[Record]) -> Result<Draft> {
    // The lists may run on past their heading.
    let mut is_list = vec![];
    for column in 0..body.iter().map(|row| row.width()).fold(header.width(), usize::max) {
        let heading = header.field(column);
        is_list.push(is_heading(heading) || heading.is_empty() && is_list.last() == Some(&true));
    }
    let lists = |row: &Record| (0..row.width()).filter(|&i| is_list[i]).collect::<Vec<_>>();
    let mut columns = Columns::new(header);
    (0..is_list.len()).filter(|&i| is_list[i]).for_each(|column| columns.take(column));
    let facts = FactColumns::find(&mut columns)?;

    let items = body.iter().flat_map(|row| lists(row).into_iter().map(|column| row.field(column)));
    let items = items.flat_map(|field| field.split([',', ';', '|', ' ']).chain([field]));
    let mentioned = Names::new(items.map(str::trim).take(1 << 20));
    let name = best_named(&[header.columns(CELL), header.columns(FROM)].concat(), body, &mentioned);
    let name = name.or((0..header.width()).find(|&i| !columns.is_taken(i))).unwrap_or(0);
    columns.take_as(name, CELL);
    let body = without_footer(body, Some(name), &mentioned);
    let mut draft = Draft::of(Form::Neighbours, header, body);
    columns.report(body, &FACTS, &mut draft.remarks);

    // A cell may have a row for each neighbour. Its first row has its facts.
    let mut seen = Seen::new();
    let mut firsts: Vec<Record> = vec![];
    for &row in body {
        let cell = draft.cell(&mut seen, row.field(name), row)?;
        let first = *firsts.get(cell).unwrap_or(&row);
        firsts.extend((cell == firsts.len()).then_some(row));
        if let Some(i) = facts.rules().find(|&i| !["", first.field(i)].contains(&row.field(i))) {
            let (name, heading, line) =
                (short(row.field(name)), short(header.field(i)), first.line());
            refuse_at!(
                row,
                "`{name}` has another `{heading}` on line {line}: keep one. If the column is about \
                 the pairs, head it `separation`, `co-channel` or `adjacent`"
            );
        }
    }
    draft.read_facts(&facts, &firsts)?;
    let has_lists = link(&mut draft, seen, body, name, lists)?;
    // With one neighbour a row, the table is a list of pairs, in which a cell needs no row.
    let is_pairs =
        firsts.len() < body.len() || body.iter().all(|row| lists(row).len() <= 1) && !has_lists;
    if let Some(error) = no_row(&draft, firsts.len()).filter(|_| draft.has_demands || !is_pairs) {
        if draft.has_demands {
            return Err(error);
        }
        draft.warn(error.and("It is read as one more cell"));
    }
    draft.sort_by_number(0..0)?;
    Ok(draft)
}

/// Adds the pairs, and says whether any field held several neighbours.
fn link<'a>(
    draft: &mut Draft,
    mut seen: Seen<'a>,
    rows: &[Record<'a>],
    name: usize,
    columns: impl Fn(&Record<'a>) -> Vec<usize>,
) -> Result<bool> {
    let names = draft.names();
    let mut has_lists = false;
    // Some programs end every row with the same sign.
    let last = |row: &Record<'a>| row.field(row.width() - 1).rsplit(' ').next();
    let end = rows.first().and_then(last).filter(|&end| is_sign(end) && names.find(end).is_none());
    let end = end.filter(|_| rows.len() > 1 && rows.iter().all(|row| last(row) == end));
    if let Some(end) = end {
        draft.warn(rows[0].error(format!("ignored the `{}` that ends each list", short(end))));
    }
    for row in rows {
        let cell = seen[row.field(name)];
        for field in columns(row).into_iter().map(|column| row.field(column)) {
            let mut items = items(field, &names);
            items.retain(|&item| Some(item) != end);
            has_lists |= items.len() > 1;
            for item in items {
                let other =
                    names.find(item).map_or_else(|| draft.cell(&mut seen, item, *row), Ok)?;
                draft.separate(cell, other, 1)?;
            }
        }
    }
    Ok(has_lists)
}

/// The neighbours in one field, such as `Elm, Yew`, `Elm Yew` or `['Elm', 'Yew']`.
fn items<'a>(field: &'a str, names: &Names) -> Vec<&'a str> {
    let is_cell = |text: &str| names.find(text).is_some();
    // `1,0` is two cells, though it could be the number 1.
    if is_cell(field) && (!field.contains(',') || !is_number(field)) {
        return vec![field];
    }
    let mut items = vec![];
    for part in field.trim_matches(['[', ']', '{', '}']).split([',', ';', '|', '\n']) {
        let part = part.trim().trim_matches(['\'', '"']);
        if !is_cell(part) && part.split_whitespace().any(is_cell) {
            items.extend(part.split_whitespace());
        } else if is_cell(part) || !is_blank(part) && !part.eq_ignore_ascii_case("none") {
            items.push(part);
        }
    }
    items
}

/// The error for the first neighbour that is not among the cells with a row.
fn no_row(draft: &Draft, rows: usize) -> Option<Error> {
    let name = short(&draft.cells.get(rows)?.name);
    let message =
        format!("the neighbour `{name}` has no row of its own: add one, or correct its name");
    Some(draft.error_at(rows, message))
}

/// Lists with no known header. Unless the user gave `--form`, every neighbour needs a row.
pub fn readings(top: &Top, asked: Asked, is_given: bool) -> Vec<Reading> {
    let mut readings = vec![];
    if !asked.allows(Form::Neighbours) {
        return readings;
    }
    let is_numbered = top.rows[top.titles(|_| false)..].iter().all(|row| row.is_numeric_from(0));
    let has_list = |row: &Record| row.filled().skip(1).any(|f| f.contains([',', ' ']));
    let has_lists = top.rows.iter().any(has_list);
    let has_spaces = |row: Record| row.field(0).contains(' ');
    let spaces_are_rare = top.rows.iter().filter(|&&row| has_spaces(row)).count() == 1;
    let mut start = top.titles(|row| match row.width() {
        1 => !(is_numbered || has_spaces(row) && spaces_are_rare),
        _ => has_lists || is_given || row.is_numeric_from(1),
    });
    // A number alone counts the rows below it, unless it is a neighbour that has no other row.
    let below = &top.rows[start + 1..];
    let is_size = |field: &str| as_id(field) == Some(below.len());
    let is_listed = below.iter().any(|row| row.fields().skip(1).any(is_size));
    let has_row = below.iter().any(|row| is_size(row.field(0)));
    let is_alone = top.rows[start].width() == 1 && !below.is_empty();
    start += usize::from(is_alone && is_size(top.rows[start].field(0)) && (has_row || !is_listed));
    let rows = &top.rows[start..];
    let has_lengths = rows.len() > 3
        && rows.iter().all(|row| as_id(row.field(1)).map(|n| n + 2) == Some(row.width()));
    for first in (1..=1 + usize::from(has_lengths)).rev() {
        let Some(mut reading) = read(rows, first, asked, is_given) else { continue };
        if let (Ok(draft), 2) = (&mut reading.draft, first) {
            draft.note("read the second column as each list's length");
        }
        let is_settled = reading.fit > Fit::Odd;
        readings.push(reading);
        if is_settled {
            break;
        }
    }
    readings
}

fn read(rows: &[Record], first: usize, asked: Asked, is_given: bool) -> Option<Reading> {
    let reading =
        |fit, draft| Some(Reading { form: Form::Neighbours, fit, draft, has_shape: false });
    let mut draft = Draft::of(Form::Neighbours, rows[0], rows);
    if let Err(error) = draft.add_rows(rows, 0) {
        return reading(Fit::Odd, Err(error)).filter(|_| asked.0.is_some());
    }
    let seen: Seen = rows.iter().map(|row| row.field(0)).zip(0..).collect();
    let has_lists = match link(&mut draft, seen, rows, 0, |row| (first..row.width()).collect()) {
        Ok(has_lists) => has_lists,
        Err(error) => return reading(Fit::Odd, Err(error)),
    };
    let is_edge_list = !has_lists && rows.iter().all(|row| row.width() == 2);
    let known = draft.separations.iter().filter(|([_, b], _)| (*b as usize) < rows.len()).count();
    if !is_given && (2 * known <= draft.separations.len() || is_edge_list && asked.0.is_none()) {
        return None;
    }
    check_repeats(&mut draft);
    let fit = match (has_lists, draft.has_needless_rows || draft.cells.len() > rows.len()) {
        (true, _) => Fit::Sure,
        (false, true) => Fit::Odd,
        (false, false) => Fit::Likely,
    };
    if let Some(error) = no_row(&draft, rows.len()) {
        if asked.0.is_none() {
            draft.doubt = Some(error.and("To read it as one more cell, give --form neighbours"));
        } else {
            draft.warn(error.and("It is read as one more cell"));
        }
    }
    if let Some([a, b]) = one_sided(&draft).filter(|_| draft.has_needless_rows) {
        let pair = draft.pair([a as usize, b as usize]);
        draft.note(format!("of {pair}, only the first lists the other: one mention makes a pair"));
    }
    reading(fit, draft.sort_by_number(0..0).map(|()| draft))
}

/// A pair that only one of its cells lists.
pub fn one_sided(draft: &Draft) -> Option<[u32; 2]> {
    let all: HashSet<[u32; 2]> = draft.separations.iter().map(|&(pair, _)| pair).collect();
    draft.separations.iter().map(|&(pair, _)| pair).find(|&[a, b]| !all.contains(&[b, a]))
}
