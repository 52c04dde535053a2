//! Text whose fields are separated by commas, semicolons, tabs, bars or spaces.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::Sheet;
use crate::format::prelude::*;

/// The rows that the delimiter is told from.
const SAMPLE: usize = 50;

impl Sheet {
    /// Any delimited text. No row that starts with one of `cells` is a comment.
    pub fn from_text(text: &str, cells: &Names) -> Result<Self> {
        check_lines(text)?;
        let mut sheet = Self::default();
        let text = sheet.without_comments(text, cells);
        let text = sheet.without_attributes(&text)?;
        let delimiter = delimiter(&text);
        check_size(&text, |byte| delimiter.map_or(byte == b'\n', |own| own == byte))?;
        match delimiter {
            Some(b':') => {
                sheet.form = Some(Form::Neighbours);
                for (line, content) in (1..).zip(text.lines()) {
                    sheet.push(line, content.splitn(2, ':'))?;
                }
            }
            Some(delimiter) => sheet.push_records(&text, delimiter)?,
            None => {
                sheet.spaced = true;
                for (line, content) in (1..).zip(text.lines()) {
                    sheet.push(line, words(content))?;
                }
            }
        }
        Ok(sheet.unindent())
    }

    /// Plain CSV, in which nothing is a comment.
    pub fn from_csv(text: &str) -> Result<Self> {
        let delimiter = common_delimiter(text).0;
        check_size(text, |byte| byte == delimiter)?;
        let mut sheet = Self::default();
        sheet.push_records(text, delimiter)?;
        Ok(sheet)
    }

    fn push_records(&mut self, text: &str, delimiter: u8) -> Result<()> {
        let bytes = text.as_bytes();
        let mut reader = reader(bytes, delimiter);
        let mut fields = csv::StringRecord::new();
        let (mut line, mut counted) = (1, 0);
        let not_csv = |error| Error::new(format!("this is not CSV: {error}"));
        while reader.read_record(&mut fields).map_err(not_csv)? {
            // The reader's own line numbers do not count the blank lines before a row.
            let from = fields.position().map_or(counted, |position| position.byte() as usize);
            let start = from + bytes[from..].iter().take_while(|&&byte| byte == b'\n').count();
            line += bytes[counted..start].iter().filter(|&&byte| byte == b'\n').count();
            counted = start;
            self.push(line, &fields)?;
        }
        Ok(())
    }

    /// Turns networkx's `0 1 {'weight': 2}` into `0 1 2`.
    fn without_attributes<'a>(&mut self, text: &'a str) -> Result<Cow<'a, str>> {
        let start = |line: &str| {
            line.trim_end().strip_suffix("{}").map(str::len).or_else(|| line.find("{'"))
        };
        let has_some = |line: &str| line.trim_end().ends_with('}') && start(line).is_some();
        if !text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE).any(has_some) {
            return Ok(text.into());
        }
        let mut plain = String::new();
        let mut others = false;
        for (line, content) in (1..).zip(text.lines()) {
            let (pair, attributes) = content.split_at(start(content).unwrap_or(content.len()));
            if attributes.is_empty() && words(pair).any(is_number) {
                let message = "some lines end in `{…}` and this one does not: if this is from \
                               networkx, write it with write_edgelist";
                return Err(Error::new(message).at_line(line));
            }
            let value = |key: &str| attributes.split_once(key)?.1.split([',', '}']).next();
            let separation = value("'separation':").or_else(|| value("'weight':"));
            others |= attributes.matches("':").count() > usize::from(separation.is_some());
            // numpy's numbers are written as `np.int64(2)`.
            let separation = separation.and_then(|text| text.rsplit('(').next()).unwrap_or("");
            plain.extend([pair, separation.trim_matches([' ', ')', '\'']), "\n"]);
        }
        if others {
            let message = "ignored the attributes other than `separation` or `weight`";
            self.remarks.warnings.push(Error::new(message));
        }
        self.form = Some(Form::Edges);
        Ok(plain.into())
    }
}

/// Lines such as `Mast 1 Mast 2` with tabs between their two names, if every line shares a name
/// with another. networkx writes names with spaces so.
pub fn with_two_word_names(text: &str) -> Option<String> {
    let mut uses = HashMap::<String, usize>::new();
    let mut rows = vec![];
    for line in text.lines() {
        let (pair, attributes) = line.split_at(line.find('{').unwrap_or(line.len()));
        let words: Vec<&str> = pair.split(' ').filter(|word| !word.is_empty()).collect();
        if line.starts_with('#') || words.iter().all(|word| is_known(word)) {
            rows.push((None, words.join("\t")));
            continue;
        }
        let half = words.len() / 2;
        let [a, b] = [0, half].map(|start| &words[start..start + half]);
        let is_numbers = |name: &[&str]| name.iter().all(|word| is_number(word));
        let is_unlike = || is_numbers(a) || is_numbers(b) || is_number(a[0]) != is_number(b[0]);
        if half < 2 || is_unlike() || a[half - 1].ends_with([',', ';']) {
            return None;
        }
        let names = [a, b].map(|name| name.join(" "));
        names.iter().for_each(|name| *uses.entry(name.clone()).or_default() += 1);
        let row = format!("{}\t{}{attributes}", names.join("\t"), words[2 * half..].concat());
        rows.push((Some(names), row));
    }
    let is_linked = |names: &[String; 2]| names.iter().any(|name| uses[name] > 1);
    let all_linked = rows.iter().all(|(names, _)| names.as_ref().is_none_or(is_linked));
    all_linked.then(|| rows.into_iter().map(|(_, row)| row + "\n").collect())
}

/// The words of a line. Quotes hold a name with spaces together.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let plain = || rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let (word, after) = quoted.unwrap_or_else(plain);
        let found = (!rest.is_empty()).then_some(word);
        rest = after;
        found
    })
}

/// The delimiter of a text, or none if it is spaces.
fn delimiter(text: &str) -> Option<u8> {
    let lines = text.lines().filter(|line| !line.trim().is_empty()).take(SAMPLE);
    let lines: Vec<&str> = lines.collect();
    if has_colon_lists(&lines) {
        return Some(b':');
    }
    let (common, split) = common_delimiter(text);
    // In `Ash; Elm, Yew` the commas are inside a field, however many the titles add.
    let is_nested =
        |line: &&&str| line.split([',', '"', '\t']).next().is_some_and(|f| f.contains(';'));
    if common == b',' && split > 0 && 2 * lines.iter().filter(is_nested).count() > split {
        return Some(b';');
    }
    // Titles may outnumber the rows and may hold commas, so the last line counts for more.
    let is_spaced = |line: &&&str| !line.contains(char::from(common)) && line.trim().contains(' ');
    let spaced = lines.iter().filter(is_spaced).count();
    let ends_split = lines.last().is_some_and(|last| last.contains(char::from(common)));
    let ends_spaced = lines.last().as_ref().is_some_and(is_spaced);
    if split > 0 && (ends_split || 2 * split > lines.len() || spaced <= split && !ends_spaced) {
        return Some(common);
    }
    (2 * lines.iter().filter(|line| line.contains('|')).count() > lines.len()).then_some(b'|')
}

/// Whether the lines are like `Ash: Elm, Yew`, but for a title or two.
fn has_colon_lists(lines: &[&str]) -> bool {
    fn head(line: &str) -> Option<&str> {
        let (head, rest) = line.split_once(':')?;
        (!head.contains([',', ';', '\t', '"']) && !rest.contains(':')).then_some(head)
    }
    let body: Vec<&str> = lines.iter().copied().skip_while(|line| head(line).is_none()).collect();
    let heads: HashSet<&str> = body.iter().filter_map(|line| head(line)).collect();
    heads.len() == body.len() && heads.len() > 1 && 2 * body.len() > lines.len()
}

/// The delimiter that splits most of the first rows, and how many. Commas lose a tie, as they may
/// be decimal marks.
fn common_delimiter(text: &str) -> (u8, usize) {
    let split_rows = |delimiter: u8| {
        let start = &text.as_bytes()[..text.len().min(1 << 20)];
        let rows = reader(start, delimiter).into_byte_records().take(SAMPLE).flatten();
        (delimiter, rows.filter(|row| row.len() > 1).count())
    };
    b",;\t".map(split_rows).into_iter().max_by_key(|&(_, rows)| rows).unwrap_or((b',', 0))
}

fn reader(text: &[u8], delimiter: u8) -> csv::Reader<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter).from_reader(text)
}

/// A field takes more memory than its delimiter, so they are counted before any is stored.
fn check_size(text: &str, is_delimiter: impl Fn(u8) -> bool) -> Result<()> {
    check_lines(text)?;
    let mut total = 0;
    for (line, content) in (1..).zip(text.lines()).filter(|(_, content)| !content.is_empty()) {
        let fields = 1 + content.bytes().filter(|&byte| is_delimiter(byte)).count();
        total += fields;
        if fields > limits::CELLS + 2 || total > limits::TABLE {
            return Err(too_large().at_line(line));
        }
    }
    Ok(())
}

fn check_lines(text: &str) -> Result<()> {
    let limit = limits::ROWS;
    if text.matches('\n').count() > limit {
        refuse!("over the limit of {limit} rows: write a large network as DIMACS");
    }
    Ok(())
}

pub fn too_large() -> Error {
    let limit = format!("{} fields a row or {} a file", limits::CELLS + 2, limits::TABLE);
    Error::new(format!("over the limit of {limit}: write a large network as DIMACS"))
}
