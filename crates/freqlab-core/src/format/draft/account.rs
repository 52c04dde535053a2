//! The check after the readers: no row that could be data is dropped, and every cell has a name.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{Draft, MOST_WARNINGS};
use crate::format::prelude::*;
use crate::format::sheet::*;

/// Accounts for the comments of a sheet, and for the rows that were not read.
///
/// A row that is like the others and names one of the `cells` is refused. Any other that could be
/// data gets a warning, and a title gets a note.
pub fn check_rows(
    sheet: &Sheet,
    is_read: impl Fn(Record) -> bool,
    cells: &Names,
    remarks: &mut Remarks,
) -> Result<()> {
    let (read, skipped): (Vec<_>, Vec<_>) = sheet.records().into_iter().partition(|&r| is_read(r));
    let widths: BTreeSet<usize> = read.iter().map(|row| row.width()).collect();
    let (width, is_ragged) = (widths.last().copied().unwrap_or(0), widths.len() > 1);
    let is_name = |field: &str| !is_number(field) && cells.find(field).is_some();
    let count_data = |fields: &[&str]| fields.iter().filter(|f| is_number(f) || is_name(f)).count();
    let is_mostly_data =
        |fields: &[&str]| fields.len() > 1 && 2 * count_data(fields) > fields.len();
    let miscounts = |text: &str| Some(stated_counts(text)?.is_some_and(|n| n != cells.len()));
    let ends_in_number = |row: &Record| is_number(row.field(row.width() - 1));
    let is_most = skipped.len() + 2 > 2 * read.len();
    let mut doubtful = vec![];
    for &row in &skipped {
        let mut fields: Vec<&str> = row.filled().collect();
        let is_alike = row.width() == width && fields.len() > 1 && !sheet.spaced;
        if let [text] = fields[..] {
            fields = text.split_whitespace().collect();
        }
        let (text, is_data) = (row.quoted(), is_mostly_data(&fields));
        if is_alike && (is_data || width > 2) && row.fields().any(is_name) {
            refuse_at!(
                row,
                "`{text}` names a cell, but is neither a row of the table nor a header that fits \
                 it. Move it under the header, give each cell a row and a column, or remove it"
            );
        }
        let has_data = count_data(&fields) > 0;
        let ends_alike = read.last().map(ends_in_number) == Some(ends_in_number(&row));
        let is_wide = row.width() == width && (width > 2 || width > 1 && ends_alike);
        let is_count = as_id(&text).is_some_and(|count| count > cells.len());
        let is_data =
            is_data || is_wide || is_count || has_data && (is_alike || text.contains('='));
        let place = read.partition_point(|own| own.line() < row.line());
        let is_inside = place > 0 && (has_data || is_total(row) || is_ragged && place < read.len());
        let is_doubtful = miscounts(&text).unwrap_or(is_data) || is_inside || is_most;
        if is_doubtful && !(place > 0 && is_total(row) && row.has_number()) {
            doubtful.push((row.line(), text, "a title", "head the table with words that are read"));
        }
    }
    for (line, text) in &sheet.comments {
        let rest = text.trim_start_matches(['#', '%', '/']);
        let fields: Vec<&str> = fields(rest).collect();
        let is_alike = widths.contains(&fields.len()) || fields.len() == 1;
        let is_header = fields.len() > 1 && fields.iter().all(|word| is_known(word));
        let starts_a_name = rest.starts_with(char::is_alphanumeric) && !is_header;
        let has_data = count_data(&fields) > 0;
        let is_row = is_alike && (starts_a_name || has_data) || starts_a_name && has_data;
        if miscounts(rest).unwrap_or(is_row || is_mostly_data(&fields)) {
            doubtful.push((*line, short(text), "a comment", "put its first name in quotes"));
        }
    }

    if let [first, rest @ ..] = &skipped[..] {
        let more =
            if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        remarks.notes.push(format!("skipped line {} (`{}`){more}", first.line(), first.quoted()));
    }
    if !sheet.comments.is_empty() {
        remarks.notes.push(format!("comment lines skipped: {}", sheet.comments.len()));
    }
    remarks.notes.extend(sheet.remarks.notes.iter().cloned());
    remarks.warnings.extend(sheet.remarks.warnings.iter().map(|own| sheet.place.of(own.clone())));
    for (line, text, kind, remedy) in doubtful.into_iter().take(MOST_WARNINGS) {
        let message = format!("skipped `{text}` as {kind}, but it could be data. If so, {remedy}");
        remarks.warnings.push(sheet.error(message).at_line(line));
    }
    Ok(())
}

/// Checks the names that no header or table of cells confirms, as any token there becomes a cell.
pub fn check_names(draft: &mut Draft) -> Result<()> {
    if draft.is_listed || draft.unnamed {
        return Ok(());
    }
    let is_list = draft.columns.is_empty();
    let count = |test: fn(&str) -> bool| draft.cells.iter().filter(|cell| test(&cell.name)).count();
    let (numbered, spaced) = (count(is_number), count(|name| name.contains(' ')));
    let (loops, pairs): (Vec<_>, Vec<_>) =
        draft.separations.iter().map(|row| row.0).partition(|[a, b]| a == b);
    let mut degrees = vec![0; draft.cells.len()];
    pairs.iter().flatten().for_each(|&cell| degrees[cell as usize] += 1);
    // Two words that no other row has may be a remark, and `0 0` may close a list.
    let is_apart = |pair: &&[u32; 2]| pair.iter().all(|&cell| degrees[cell as usize] == 1);
    let apart = pairs.iter().filter(is_apart).filter(|_| numbered == 0 && pairs.len() > 1);
    let closing = loops.last().filter(|[cell, _]| degrees[*cell as usize] == 0);
    let apart: HashSet<u32> = apart.chain(closing).map(|pair| pair[0]).collect();
    let are_numbers = 2 * numbered >= draft.cells.len();
    let names = draft.names();
    let mut spellings = HashMap::new();
    let mut warnings = vec![];
    for (index, cell) in draft.cells.iter().enumerate() {
        let name = cell.name.as_str();
        let say = |what: &str| draft.error_at(index, format!("`{}` {what}", short(name)));
        let is_label = is_sum(name) || NO_NAME.heads(name);
        let is_prose = degrees[index] == 0 && spaced == 1 && name.contains(' ');
        let is_cell = |part: &str| part != name && names.find(part.trim()).is_some();
        if is_sign(name) && is_list {
            return Err(say("stands where a cell's name belongs: remove it, or write the name"));
        } else if let Some(other) = spellings.insert(fold(name), name) {
            let doubt = say(&format!("and `{}` are read as two cells", short(other)));
            warnings.push(doubt.and("If they are one, spell them alike"));
        } else if is_label || is_blank(name) || is_prose || is_number(name) != are_numbers {
            warnings.push(say("is read as a cell, but is unlike the other names: check its row"));
        } else if name.split([',', ';']).any(is_cell) {
            warnings.push(say("is read as one cell. If it is a list, give each pair a row"));
        } else if may_be_date(name) && !is_number(name) {
            warnings.push(say("looks like a date. If it was a name, type it again as text"));
        } else if is_list && apart.contains(&(index as u32)) {
            warnings.push(say("and its neighbour are in no other row: check that it is a pair"));
        }
    }
    draft.remarks.warnings.extend(warnings.into_iter().take(MOST_WARNINGS));

    let Some(ids) = draft.ids().filter(|_| draft.form == Form::Edges) else { return Ok(()) };
    let first = ids[0].min(1);
    match (first..).zip(&ids).find(|(number, id)| number != *id) {
        None => draft.note(format!("the cells count from {first}")),
        Some((gap, _)) if ids[ids.len() - 1] < 2 * ids.len() => draft.warn(Error::new(format!(
            "{gap} is in no pair, so it is not a cell. To make every number up to the highest a \
             cell, give --count-from {first}"
        ))),
        Some(_) => {}
    }
    Ok(())
}

/// Warns of pairs that are listed again with other figures, and sets `has_needless_rows`.
pub fn check_repeats(draft: &mut Draft) {
    let mut rows = draft.separations.clone();
    let unordered = |&([a, b], _): &([u32; 2], u16)| [a.min(b), a.max(b)];
    rows.sort_unstable_by_key(|row| (unordered(row), *row));
    let pairs = || rows.chunk_by(|x, y| unordered(x) == unordered(y));
    let conflict = pairs().find(|same| same.iter().any(|row| row.1 != same[0].1));
    if let Some(same) = conflict.filter(|_| draft.costs.is_empty()) {
        let pair = draft.pair(same[0].0.map(|cell| cell as usize));
        let message = format!("{pair} are listed with different separations: the larger holds");
        draft.warn(Error::new(message));
    }
    let mut costs: Vec<[u32; 2]> = draft.costs.iter().map(|&(pair, _)| pair).collect();
    costs.sort_unstable();
    if let Some(twice) = costs.windows(2).find(|two| two[0] == two[1]) {
        let pair = draft.pair(twice[0].map(|cell| cell as usize));
        let message = format!("the interference of {pair} is listed twice: the two add up");
        draft.warn(Error::new(message));
    }

    let is_loop = |&([a, b], _): &([u32; 2], u16)| a == b;
    let once = pairs().all(|same| same.len() == 1);
    let both_ways = pairs().all(|same| match same {
        [only] => is_loop(only),
        [one, other] => one.0 != other.0,
        _ => false,
    });
    let says_nothing = |row: &([u32; 2], u16)| row.1 <= u16::from(is_loop(row));
    draft.has_needless_rows =
        conflict.is_some() || !(once || both_ways) || rows.iter().any(says_nothing);
}
