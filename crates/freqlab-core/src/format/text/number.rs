//! Numbers as programs and spreadsheets write them, and what a spreadsheet puts in their place.

use super::quote::short;
use crate::Error;
use crate::error::{Result, refuse};
use crate::planning::Channel;

/// Reads a whole number. `2.0`, `2,00` and `2E+00` will do, but `1.000` could be a thousand.
pub fn whole_number(field: &str, what: &str) -> Result<usize> {
    whole(field, || None).map_err(|fault| fault.about(field, what))
}

pub fn at_most(number: usize, limit: usize, what: &str) -> Result<usize> {
    if number > limit {
        refuse!("{what} of {number} is over the limit of {limit}");
    }
    Ok(number)
}

pub fn channel(field: &str) -> Result<Channel> {
    Ok(at_most(whole_number(field, "a channel")?, Channel::MAX.into(), "a channel")? as Channel)
}

/// The index of a cell in a file that counts its cells from 1.
pub fn cell_index(field: &str, cells: usize) -> Result<usize> {
    match whole_number(field, "a cell")? {
        cell if (1..=cells).contains(&cell) => Ok(cell - 1),
        cell => refuse!("there is no cell {cell}: the header says they count from 1 to {cells}"),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Ambiguous,
    Huge,
    NotWhole,
    NotNumber,
}

impl Fault {
    pub fn about(self, field: &str, what: &str) -> Error {
        let wanted = if self == Self::NotWhole { "a whole number, 0 or more" } else { "a number" };
        let shown = short(field);
        Error::new(match self {
            Self::Ambiguous => format!(
                "{what} `{shown}` is ambiguous, as its mark may group thousands: write it with no \
                 mark, or with another number of decimals"
            ),
            Self::Huge => format!("{what} `{shown}` is far over the limit"),
            _ if field.is_empty() => format!("{what} is missing: write {wanted}"),
            _ if field.starts_with('=') => format!(
                "{what} is the formula `{shown}`, with no value stored: open the file in a \
                 spreadsheet, recalculate it and save it again"
            ),
            _ => format!("{what} is `{shown}`: write {wanted}"),
        })
    }
}

/// A whole number from 0. `mark` gives the file's decimal mark, if its other numbers show it.
pub fn whole(field: &str, mark: impl FnOnce() -> Option<char>) -> Result<usize, Fault> {
    if let Ok(number) = field.parse::<u32>() {
        return Ok(number as usize);
    }
    match integer(field, mark)? {
        ..0 => Err(Fault::NotWhole),
        number => u32::try_from(number).map(|number| number as usize).map_err(|_| Fault::Huge),
    }
}

/// A whole number of either sign, up to the largest that a spreadsheet holds exactly.
pub fn integer(field: &str, mark: impl FnOnce() -> Option<char>) -> Result<i64, Fault> {
    let number = value(field).ok_or(Fault::NotWhole)?;
    match grouping_mark(field) {
        Some(own) if mark() != Some(own) => Err(Fault::Ambiguous),
        _ if number.abs() > 2f64.powi(53) => Err(Fault::Huge),
        // A spreadsheet shows about ten digits, so its user sees 2.9999999999999996 as 3.
        _ if (number - number.round()).abs() > 1e-10 * number.abs().min(1e4) => {
            Err(Fault::NotWhole)
        }
        _ => Ok(number.round() as i64),
    }
}

/// Any number. Where fractions are usual, a point is decimal unless the file's mark is a comma.
pub fn real(field: &str, mark: impl FnOnce() -> Option<char>) -> Result<f64, Fault> {
    let number = value(field).ok_or(Fault::NotNumber)?;
    match grouping_mark(field) {
        Some(own) if mark().unwrap_or('.') != own => Err(Fault::Ambiguous),
        _ if !number.is_finite() => Err(Fault::Huge),
        _ => Ok(number),
    }
}

pub fn is_number(field: &str) -> bool {
    value(field).is_some()
}

/// Whether a field holds nothing, as people, pandas or R write that.
pub fn is_blank(field: &str) -> bool {
    matches!(field, "" | "-" | "–" | "—" | "nan" | "NaN" | "NAN" | "NA" | "N/A" | "n/a")
}

/// Stands for a formula that was never worked out, which must not pass for a blank.
pub const FORMULA: &str = "=…";
/// Starts what stands for a date, which a spreadsheet may have made of `1-5`.
pub const DATE: &str = "a date (";

/// Whether a field is what a failed formula shows, such as `#N/A` or `#REF!`, in any language.
pub fn is_error_value(field: &str) -> bool {
    let is_code = field.starts_with('#') && !field.contains(|c: char| c.is_lowercase() || c == ' ');
    is_code && (field.ends_with(['!', '?']) || field.starts_with("#N/") || field == "#NV")
        || field.starts_with("Err:5")
}

/// What is wrong with a field that a spreadsheet has spoilt, and the remedy.
pub fn spoilt(field: &str) -> Option<&'static str> {
    if field == FORMULA {
        Some("a formula with no value stored: open the file, recalculate it and save it again")
    } else if field.starts_with(DATE) || is_date(field) {
        Some("a date: format the column as text, and type it again")
    } else {
        is_error_value(field).then_some("an error value: correct its formula")
    }
}

/// Whether a field is a date such as `2026-01-12`, `1/12/2026` or `12.01.2026`.
fn is_date(field: &str) -> bool {
    let day = field.split(' ').next().unwrap_or("");
    let is_year = |part: &str| part.len() == 4 && matches!(part.parse(), Ok(1900..2100));
    let is_day = |part: &str| matches!(part.parse(), Ok(1..=31));
    ['-', '/', '.'].into_iter().any(|mark| match day.splitn(4, mark).collect::<Vec<_>>()[..] {
        [year, a, b] if is_year(year) => day.len() == 10 && is_day(a) && is_day(b),
        [a, b, year] => is_year(year) && is_day(a) && is_day(b),
        _ => false,
    })
}

/// Whether a field looks like what a spreadsheet makes of `1-12`: `1/12/26`, `12-Jan` or `46034`.
pub fn may_be_date(field: &str) -> bool {
    let is_day = |part: &str| matches!(part.parse(), Ok(1..=31));
    let is_month =
        |part| "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(' ').any(|m| m == part);
    matches!(field.parse(), Ok(36_526..55_000))
        || field.contains('/') && field.split('/').take(2).all(is_day)
        || field.split('-').any(is_month) && field.split('-').any(is_day)
}

/// The number that a cell's name is, unless it would lose something as one, like `007` or `1E2`.
pub fn as_id(name: &str) -> Option<usize> {
    let padded = matches!(name.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let coded = name.contains(['e', 'E']) && !name.contains('+');
    if padded || coded || !name.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    whole(name, || Some('.')).ok()
}

/// The decimal mark that a field shows, if its mark cannot be one that groups thousands.
pub fn decimal_mark(field: &str) -> Option<char> {
    let mark = field.chars().find(|c| matches!(c, '.' | ','))?;
    let (before, after) = field.split_once(mark)?;
    // `70,75` may be two channels, and `1.2` a name.
    let telling = before == "0" || after.bytes().all(|digit| digit == b'0') || after.len() > 3;
    (telling && is_number(field) && grouping_mark(field).is_none()).then_some(mark)
}

/// The mark in a field such as `1.000` or `68,900`.
fn grouping_mark(field: &str) -> Option<char> {
    let digits = field.trim_start_matches(['+', '-', '−']);
    let (before, after) = digits.split_once(['.', ','])?;
    let groups = (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3;
    let groups = groups && after.bytes().all(|digit| digit.is_ascii_digit());
    groups.then(|| char::from(digits.as_bytes()[before.len()]))
}

fn value(field: &str) -> Option<f64> {
    // This also keeps out `inf` and `nan`.
    if !field.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    field.parse().ok().or_else(|| ungrouped(field).replace(',', ".").replace('−', "-").parse().ok())
}

/// `1,234,567` or `68 900` without its marks, which can only group thousands.
fn ungrouped(field: &str) -> String {
    for (mark, least) in [(',', 2), ('.', 2), ('\u{a0}', 1), ('\u{202f}', 1), ('\'', 1)] {
        let groups = || field.split(mark).skip(1);
        if groups().count() >= least && groups().all(|group| group.len() == 3) {
            return field.replace(mark, "");
        }
    }
    field.to_owned()
}

/// Reads channels and ranges of them, such as `62-70, 75 77`, as the ends of each.
pub fn channel_list(field: &str, what: &str) -> Result<Vec<(Channel, Channel)>> {
    if is_blank(field) {
        return Ok(vec![]);
    } else if let Some(fault) = spoilt(field) {
        refuse!("{what} is `{}`, {fault}", short(field));
    }
    // A spreadsheet's `120,0` is one channel, and `101,105` is two.
    if let Some(one) = channel(field).ok().filter(|_| field.matches(',').count() < 2) {
        return Ok(vec![(one, one)]);
    }
    let joined = field.replace("..", "-").replace('–', "-").replace(" - ", "-");
    let items = joined.split(|c: char| c.is_whitespace() || ",;|/[](){}".contains(c));
    let mut ranges = vec![];
    for item in items.filter(|item| !item.is_empty()) {
        let (first, last) = item.split_once('-').unwrap_or((item, item));
        let (Ok(first), Ok(last)) = (channel(first), channel(last)) else {
            let (field, highest) = (short(field), Channel::MAX);
            refuse!(
                "{what} is `{field}`: write channels from 0 to {highest}, such as `62-70 75`. If a \
                 spreadsheet made a date of them, format the column as text and type them again"
            );
        };
        if first > last {
            refuse!("{what} has the range `{}`: write its lower end first", short(item));
        }
        ranges.push((first, last));
    }
    Ok(ranges)
}
