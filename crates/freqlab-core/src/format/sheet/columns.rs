//! A table's header, its columns and its footer.

use std::collections::BTreeSet;

use super::{Record, Remarks, refuse_at};
use crate::format::prelude::*;

/// How far down a header may stand.
pub const TITLE_ROWS: usize = 30;

pub fn find_header(rows: &[Record], is_header: impl Fn(Record) -> bool) -> Option<usize> {
    let at = rows.iter().take(TITLE_ROWS).position(|&row| is_header(row))?;
    // A heading that is merged over two rows stands in both, and the lower has the finer ones.
    let lower = rows.get(at + 1).filter(|row| row.sheet.is_in_workbook() && is_header(**row));
    Some(at + usize::from(lower.is_some_and(|row| row.field(0) == rows[at].field(0))))
}

/// Of some columns, the first that holds the most of these names.
pub fn best_named(columns: &[usize], body: &[Record], cells: &Names) -> Option<usize> {
    let known = |&i: &usize| body.iter().filter(|row| cells.find(row.field(i)).is_some()).count();
    columns.iter().copied().take(8).rev().max_by_key(known)
}

pub fn is_total(row: Record) -> bool {
    is_sum(row.filled().find(|field| !is_number(field)).unwrap_or(""))
}

/// A table's rows without a last row of totals, or lines of prose below a blank row.
///
/// A row whose column `name` is one of the `cells` stays.
pub fn without_footer<'a>(
    rows: &'a [Record<'a>],
    name: Option<usize>,
    cells: &Names,
) -> &'a [Record<'a>] {
    let is_cell = |row: Record| name.is_some_and(|i| cells.find(row.field(i)).is_some());
    let is_prose =
        |row: Record| row.filled().count() == 1 && row.filled().any(|text| text.contains(' '));
    let prose = rows.iter().rev().take_while(|&&row| is_prose(row) && !is_cell(row)).count();
    let has_gap = |&i: &usize| i > 0 && rows[i].line() > rows[i - 1].line() + 1;
    let mut end = (rows.len() - prose..rows.len()).find(has_gap).unwrap_or(rows.len());
    if let [above @ .., last] = &rows[..end] {
        let is_unnamed = name.is_some_and(|column| last.field(column).is_empty());
        let has_sum = || (0..last.width().min(20)).any(|column| adds_up(above, *last, column));
        let is_unlabelled_sum = is_unnamed && above.len() > 1 && has_sum();
        end -= usize::from(is_unlabelled_sum || is_total(*last) && !is_cell(*last));
    }
    &rows[..end]
}

/// Whether a column of the last row is the sum of the rows above.
pub fn adds_up(above: &[Record], last: Record, column: usize) -> bool {
    let value = |row: &Record| as_id(row.field(column));
    value(&last) == Some(above.iter().filter_map(value).sum())
}

/// A header, and which of its columns have been read.
pub struct Columns<'a> {
    pub header: Record<'a>,
    taken: Vec<bool>,
    /// The columns that were read under another heading than their own.
    renamed: Vec<String>,
}

impl<'a> Columns<'a> {
    pub fn new(header: Record<'a>) -> Self {
        Self { header, taken: vec![], renamed: vec![] }
    }

    /// The best column for a role that is still free.
    pub fn find(&mut self, role: Role) -> Result<Option<usize>> {
        let mut free = self.header.columns(role).into_iter().filter(|&i| !self.is_taken(i));
        let Some(best) = free.next() else { return Ok(None) };
        let heading = self.header.field(best);
        if free.any(|other| self.header.field(other).eq_ignore_ascii_case(heading)) {
            refuse_at!(self.header, "two columns are headed `{}`: keep one", short(heading));
        }
        self.take_as(best, role);
        Ok(Some(best))
    }

    /// Two columns that are of use only together.
    pub fn find_both(&mut self, a: Role, b: Role) -> Result<Option<(usize, usize)>> {
        let is_free = |role| self.header.columns(role).iter().any(|&i| !self.is_taken(i));
        if is_free(a) && is_free(b) { Ok(self.find(a)?.zip(self.find(b)?)) } else { Ok(None) }
    }

    pub fn take_as(&mut self, column: usize, role: Role) {
        self.take(column);
        let heading = self.header.field(column);
        if !heading.is_empty() && normalised(heading) != normalised(role.name) {
            self.renamed.push(format!("`{}` as `{}`", short(heading), role.name));
        }
    }

    pub fn take(&mut self, column: usize) {
        self.taken.resize(self.taken.len().max(column + 1), false);
        self.taken[column] = true;
    }

    pub fn is_taken(&self, column: usize) -> bool {
        self.taken.get(column) == Some(&true)
    }

    /// Says how the columns were read. An ignored one may be a misspelt constraint, so it gets a
    /// warning that lists the `roles`, unless its heading shows that it is none.
    pub fn report(self, body: &[Record], roles: &[Role], remarks: &mut Remarks) {
        if !self.renamed.is_empty() {
            remarks.notes.push(format!("read the column {}", self.renamed.join(", ")));
        }
        let filled =
            body.iter().flat_map(|row| (0..row.width()).filter(|&i| !is_blank(row.field(i))));
        let unread: BTreeSet<usize> = filled.filter(|&i| !self.is_taken(i)).collect();
        let (mut harmless, mut doubtful) = (vec![], vec![]);
        for column in unread {
            let heading = self.header.field(column);
            let is_label = CELL.heads(heading) || heading.is_empty() && column == 0;
            let is_harmless = is_label || is_aside(heading) || roles.is_empty();
            let name = if heading.is_empty() { format!("#{}", column + 1) } else { heading.into() };
            if is_harmless { harmless.push(name) } else { doubtful.push(name) }
        }
        if !harmless.is_empty() {
            remarks.notes.push(format!("ignored the column {}", listed(&harmless)));
        }
        let known = roles.iter().map(|role| role.name).collect::<Vec<_>>().join(", ");
        let mut warn = |message| remarks.warnings.push(self.header.error(message));
        if !doubtful.is_empty() {
            let names = listed(&doubtful);
            warn(format!("ignored the column {names}. To use it, head it with one of: {known}"));
        }
        for heading in self.header.fields().filter(|heading| has_other_unit(heading)) {
            if [CO_CELL].iter().chain(&FIGURES).any(|role| role.heads(heading)) {
                warn(format!("the unit of `{}` is ignored: nothing is converted", short(heading)));
            }
        }
    }
}
