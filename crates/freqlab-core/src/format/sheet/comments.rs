//! Telling comments from rows whose first name starts like one.

use std::borrow::Cow;
use std::collections::HashSet;

use super::Sheet;
use crate::format::prelude::*;

const MARKS: [char; 3] = ['#', '%', '/'];

impl Sheet {
    pub fn line_without_comments(&self, line: usize) -> usize {
        line - self.comments.partition_point(|comment| comment.0 < line)
    }

    /// Blanks the comments, so that lines keep their numbers.
    pub(super) fn without_comments<'a>(&mut self, text: &'a str, cells: &Names) -> Cow<'a, str> {
        if !text.contains(MARKS) || text.lines().all(|line| is_marked(line) || line.is_empty()) {
            return text.into();
        }
        let unmarked = || text.lines().map(str::trim_start).filter(|line| !is_marked(line));
        let later = unmarked().filter(|line| line.contains(MARKS)).flat_map(|l| fields(l).skip(1));
        let marked_names: HashSet<&str> = later.filter(|&f| is_marked(f) && f.len() > 1).collect();
        let firsts: HashSet<&str> = unmarked().filter_map(|line| fields(line).next()).collect();
        let has_numbered = firsts.iter().any(|first| is_number(first));
        let width = unmarked().rfind(|line| !line.is_empty()).map_or(0, |l| fields(l).count());
        let is_row = |line: &str| {
            let first = fields(line).next().unwrap_or("");
            let name = first.trim_start_matches(MARKS);
            let is_disabled = firsts.contains(name) || is_known(name) || name.starts_with(' ');
            let is_like_others = !marked_names.is_empty() || is_number(name) && !has_numbered;
            let fits = !name.is_empty() && width > 1 && fields(line).count() == width;
            is_error_value(first)
                || marked_names.contains(first)
                || cells.find(first).is_some()
                || fits && is_like_others && !is_disabled
        };

        let mut kept = String::with_capacity(text.len());
        let mut above_data = true;
        let mut lines = (1..).zip(text.lines()).peekable();
        while let Some((number, line)) = lines.next() {
            let start = line.trim_start_matches(' ');
            let next = lines.peek().map(|next| next.1).filter(|l| above_data && !is_marked(l));
            if !is_marked(start) || is_row(start) {
                above_data &= start.is_empty();
                let remark = line.find(" # ").or(line.strip_suffix(" #").map(str::len));
                let remark = remark.filter(|_| !line.contains([',', ';', '\t', '"']));
                kept += &line[..remark.unwrap_or(line.len())];
            } else if let Some(header) = next.and_then(|next| commented_header(start, next)) {
                if !start.contains("# ") && !fields(header).all(is_known) {
                    let doubt = Error::new("read this header without the mark at its start");
                    self.remarks.warnings.push(doubt.at_line(number));
                }
                kept += header;
            } else {
                self.comments.push((number, start.into()));
            }
            kept.push('\n');
        }
        kept.into()
    }
}

fn is_marked(line: &str) -> bool {
    line.starts_with(['#', '%']) || line.starts_with("//")
}

/// A line's fields, roughly, before the file's delimiter is known.
pub fn fields(line: &str) -> impl Iterator<Item = &str> {
    let is_spaced = !line.contains([',', ';', '\t', '|']);
    let fields = line.split(move |c| ",;\t|".contains(c) || is_spaced && c == ' ');
    fields.filter(move |f| !is_spaced || !f.is_empty()).map(|f| f.trim_matches([' ', '"', ':']))
}

/// The headings in a comment just above the data, as numpy.savetxt writes them.
fn commented_header<'a>(comment: &'a str, next: &str) -> Option<&'a str> {
    let header = comment.trim_start_matches(MARKS).trim_start_matches(' ');
    let headings: Vec<&str> = fields(header).collect();
    let shares_delimiter = [';', '\t', ','].iter().any(|&c| next.contains(c) && header.contains(c));
    let over_numbers = shares_delimiter
        && headings.len() == fields(next).count()
        && headings.iter().take(2).all(|heading| !is_number(heading))
        && fields(next).skip(1).all(|field| is_number(field) || is_blank(field));
    let is_alike = shares_delimiter || !next.contains([';', '\t', ',']);
    let is_known = is_alike && headings.iter().all(|heading| is_known(heading));
    (headings.len() > 1 && (over_numbers || is_known)).then_some(header)
}
