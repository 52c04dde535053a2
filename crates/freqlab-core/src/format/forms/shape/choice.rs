//! Choosing among the readings of rows that have no header.

use crate::format::draft::Draft;
use crate::format::model::Model;
use crate::format::prelude::*;
use crate::format::sheet::Record;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The rows can be read, but are unusual for the form: a pair is listed twice, say.
    Odd,
    Likely,
    Sure,
}

pub struct Reading {
    pub form: Form,
    pub fit: Fit,
    pub draft: Result<Draft>,
    /// Whether nearly all rows have the form's shape, so that its error is the true cause.
    pub has_shape: bool,
}

/// The form that the user asked for, if any.
#[derive(Clone, Copy)]
pub struct Asked(pub Option<Form>);

impl Asked {
    pub fn allows(self, form: Form) -> bool {
        self.0.is_none_or(|asked| asked == form)
    }

    pub fn is(self, form: Form) -> bool {
        self.0 == Some(form)
    }
}

/// The one network that the best readings give.
pub fn choose(readings: Vec<Reading>, rows: &[Record], asked: Asked) -> Result<Draft> {
    let fit = readings.iter().map(|reading| reading.fit).max();
    let (best, worse): (Vec<_>, Vec<_>) = readings.into_iter().partition(|r| Some(r.fit) == fit);
    let other = worse.into_iter().rev().filter(|r| r.draft.is_ok()).max_by_key(|r| r.fit);
    let with_hint = |error: Error| match other.as_ref().map(|other| other.form) {
        Some(form) => error.and(&format!("If it is {}, give --form {form}", form.description())),
        None => error,
    };
    let (sound, broken): (Vec<_>, Vec<_>) = best.into_iter().partition(|r| r.draft.is_ok());
    let mut drafts = sound.into_iter().flat_map(|reading| reading.draft);
    let Some(mut first) = drafts.next() else {
        let cause = broken.into_iter().find(|reading| reading.has_shape || asked.0.is_some());
        let error = match cause {
            Some(Reading { form, draft: Err(error), .. }) => {
                error.and(&format!("It was read as {}", form.description()))
            }
            _ => no_form(rows, asked),
        };
        let last = rows[rows.len() - 1];
        let has_words = last.sheet.spaced && !last.is_numeric_from(0);
        let remedy = "Quote names that hold spaces, or separate the fields with tabs";
        return Err(with_hint(if has_words { error.and(remedy) } else { error }));
    };
    if let Some(second) = drafts.find(|draft| differ(&first, draft)) {
        return Err(ambiguity(&first, &second));
    }
    if let Some(Reading { fit: Fit::Likely, draft: Ok(draft), .. }) = &other
        && first.form == Form::DemandMatrix
        && differ(&first, draft)
    {
        first.warn(with_hint(first.error_at(0, "the second column is read as the demand".into())));
    }
    Ok(first)
}

/// Points at a spoilt field, or at the first row that is unlike the last.
fn no_form(rows: &[Record], asked: Asked) -> Error {
    let fault = |row: &Record| row.fields().find_map(|f| Some((short(f), spoilt(f)?)));
    let last = rows[rows.len() - 1];
    let mut table = rows.iter().skip_while(|row| row.width() != last.width());
    if let Some((row, (field, fault))) = table.clone().find_map(|row| Some((row, fault(row)?))) {
        return row.error(format!("`{field}` is {fault}"));
    }
    let is_unlike = |row: &&Record| row.width() != last.width();
    let is_text = |row: &&Record| last.is_numeric_from(0) && !row.has_number();
    let text = rows.iter().skip_while(|row| !row.has_number()).find(is_text);
    let row = *text.or(table.find(is_unlike)).unwrap_or(&last);
    if let Some(form) = asked.0 {
        return row.error(format!("these rows are not {}: leave out --form", form.description()));
    }
    row.error(format!(
        "the rows, such as `{}`, fit no form. A matrix is square, an edge list has two or \
         three fields a row, and a neighbour list starts each row with its cell. Start any caption \
         with #, or add a header such as `from,to,separation`",
        row.quoted()
    ))
}

fn differ(a: &Draft, b: &Draft) -> bool {
    let fingerprint = |draft: &Draft| match draft.to_model() {
        Ok(Model::Paper(instance)) if draft.doubt.is_none() => Some(instance.fingerprint()),
        _ => None,
    };
    let diagonal = |draft: &Draft| {
        let own = draft.separations.iter().filter(|([a, b], at_least)| a == b && *at_least > 1);
        own.copied().collect::<Vec<_>>()
    };
    let is_renamed =
        !a.cells.iter().map(|cell| &cell.name).eq(b.cells.iter().map(|cell| &cell.name));
    // Co-cell separations count too, since the demands may come from another file.
    is_renamed && !a.unnamed && !b.unnamed
        || fingerprint(a) != fingerprint(b)
        || diagonal(a) != diagonal(b)
}

fn ambiguity(a: &Draft, b: &Draft) -> Error {
    let [one, other] =
        [a, b].map(|d| format!("{} ({} cells)", d.form.description(), d.cells.len()));
    Error::new(match (a.form, b.form) {
        (a, b) if a == b => "this is ambiguous: the demands may be before the matrix or after it. \
                             Start their row with `demand`, or head their column so"
            .into(),
        (a, b) => format!(
            "this is ambiguous: it may be {one} or {other}. Choose with --form {a} or --form {b}"
        ),
    })
}
