//! TOML values that know their place in the file, so that every error can point at one.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};
use std::fmt::Debug;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Error, Result, anyhow};
use toml::de::{DeTable, DeValue};

use crate::registry::{Domain, Value};

pub struct Source<'a> {
    pub path: &'a Path,
    pub text: &'a str,
    /// The files that the spec has named so far.
    pub reads: RefCell<BTreeSet<PathBuf>>,
}

impl<'a> Source<'a> {
    pub fn root(&'a self, table: &'a DeTable<'a>) -> Result<TomlTable<'a>> {
        TomlTable::new(self, table, 0..0)
    }

    /// An error that shows the file, the line and the span, with the remedy under the span.
    pub fn error(&self, span: Range<usize>, problem: &str, remedy: &str) -> Error {
        let boundary = |at: usize| (0..=at).rfind(|&i| self.text.is_char_boundary(i)).unwrap_or(0);
        let start = boundary(span.start);
        let path = self.path.display().to_string();
        let line_end = self.text[start..].find('\n').map_or(self.text.len(), |end| start + end);
        let marked = AnnotationKind::Primary.span(start..boundary(span.end).clamp(start, line_end));
        let snippet = Snippet::source(self.text).path(path).annotation(marked.label(remedy));
        let shown =
            Renderer::plain().render(&[Level::ERROR.primary_title(problem).element(snippet)]);
        anyhow!("{}", shown.trim_start_matches("error: "))
    }

    /// Notes that the spec reads a file, so that no output replaces it.
    pub fn note_read(&self, path: &Path) {
        self.reads.borrow_mut().insert(path.into());
    }

    /// The folder that the spec's paths start from.
    pub fn folder(&self) -> &'a Path {
        self.path.parent().unwrap_or(Path::new(""))
    }
}

/// A value, with the key that it stands under.
#[derive(Clone)]
pub struct Node<'a> {
    pub source: &'a Source<'a>,
    pub span: Range<usize>,
    key: &'a str,
    value: &'a DeValue<'a>,
}

impl<'a> Node<'a> {
    pub fn error(&self, problem: impl AsRef<str>, remedy: impl AsRef<str>) -> Error {
        self.source.error(self.span.clone(), problem.as_ref(), remedy.as_ref())
    }

    pub fn expected(&self, what: impl AsRef<str>) -> Error {
        self.error(format!("bad value for `{}`", self.key), format!("give {}", what.as_ref()))
    }

    pub fn is_list(&self) -> bool {
        self.value.is_array()
    }

    pub fn is_table(&self) -> bool {
        self.value.is_table()
    }

    /// The items of a list, or a single value as a list of one.
    pub fn items(&self) -> Result<Vec<Self>> {
        match self.value.as_array() {
            Some(list) if list.is_empty() => Err(self.expected("at least one value")),
            Some(list) => Ok(list
                .iter()
                .map(|item| Self { span: item.span(), value: item.get_ref(), ..*self })
                .collect()),
            None => Ok(vec![self.clone()]),
        }
    }

    /// Reads each of [`Node::items`], and refuses one that is there twice.
    pub fn distinct<T: Debug>(&self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let mut seen = HashSet::new();
        let read_once = |item: &Self| match read(item)? {
            value if seen.insert(format!("{value:?}")) => Ok(value),
            _ => Err(item.error(format!("`{}` has this value twice", self.key), "remove one")),
        };
        self.items()?.iter().map(read_once).collect()
    }

    pub fn table(&self) -> Result<TomlTable<'a>> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table of keys"))?;
        TomlTable::new(self.source, table, self.span.clone())
    }

    pub fn text(&self) -> Result<&'a str> {
        self.value.as_str().ok_or_else(|| self.expected("text in quotes"))
    }

    /// Text that is fit for a heading.
    pub fn name(&self) -> Result<String> {
        let name = self.text()?.trim();
        if name.is_empty() || name.chars().count() > 300 || name.contains(char::is_control) {
            return Err(self.expected("one line of 1 to 300 characters"));
        }
        Ok(name.to_owned())
    }

    pub fn flag(&self) -> Result<bool> {
        self.value.as_bool().ok_or_else(|| self.expected("true or false"))
    }

    pub fn choice(&self, options: &[&'static str]) -> Result<&'static str> {
        let given = self.value.as_str().unwrap_or("").trim();
        let found = options.iter().find(|option| option.eq_ignore_ascii_case(given));
        found.copied().ok_or_else(|| {
            self.error(format!("bad value for `{}`", self.key), suggest(given, options))
        })
    }

    /// A number in the range, which `what` describes.
    pub fn number(&self, least: f64, most: f64, what: &str) -> Result<f64> {
        match self.admitted(&Domain::Number(least, most)) {
            Some(Value::Number(number)) => Ok(number),
            _ => Err(self.expected(what)),
        }
    }

    /// A whole number. `1e6` is one.
    pub fn whole(&self, least: u64, most: u64) -> Result<u64> {
        self.measured(&Domain::Whole(least, most)).map(|number| number as u64)
    }

    /// The value of a parameter.
    pub fn value(&self, domain: &Domain) -> Result<Value> {
        match domain {
            Domain::Choice(options) => Ok(Value::Text(self.choice(options)?.into())),
            _ => self.measured(domain).map(Value::Number),
        }
    }

    fn measured(&self, domain: &Domain) -> Result<f64> {
        match self.admitted(domain) {
            Some(Value::Number(number)) => Ok(number),
            _ => Err(self.expected(domain.to_string())),
        }
    }

    fn admitted(&self, domain: &Domain) -> Option<Value> {
        domain.admit(&match self.value {
            DeValue::Integer(n) => {
                Value::Number(i64::from_str_radix(n.as_str(), n.radix()).ok()? as f64)
            }
            DeValue::Float(x) => Value::Number(x.as_str().parse().ok()?),
            DeValue::String(text) => Value::Text(text.to_string()),
            _ => return None,
        })
    }
}

/// The keys of a table, in the file's order. Letter case does not matter.
pub struct TomlTable<'a> {
    source: &'a Source<'a>,
    pub span: Range<usize>,
    entries: Vec<(Range<usize>, Node<'a>)>,
}

impl<'a> TomlTable<'a> {
    fn new(source: &'a Source<'a>, table: &'a DeTable<'a>, span: Range<usize>) -> Result<Self> {
        let mut entries = vec![];
        let mut seen = HashSet::new();
        for (key, value) in table {
            if !seen.insert(key.get_ref().to_ascii_lowercase()) {
                return Err(source.error(key.span(), "this key is here twice", "remove one"));
            }
            entries.push((
                key.span(),
                Node { source, span: value.span(), key: key.get_ref(), value: value.get_ref() },
            ));
        }
        entries.sort_by_key(|(span, _)| span.start);
        Ok(Self { source, span, entries })
    }

    /// Refuses any other key.
    pub fn only(self, keys: &[&str]) -> Result<Self> {
        let known = |node: &Node<'_>| keys.iter().any(|key| key.eq_ignore_ascii_case(node.key));
        let Some((span, node)) = self.entries.iter().find(|(_, node)| !known(node)) else {
            return Ok(self);
        };
        let remedy = match super::KEYS.contains(&node.key) {
            true => "move it above the first [table]".to_owned(),
            false => suggest(node.key, keys),
        };
        Err(self.source.error(span.clone(), &format!("unknown key `{}`", node.key), &remedy))
    }

    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.entries
            .iter()
            .map(|(_, node)| node)
            .find(|node| node.key.eq_ignore_ascii_case(key))
            .cloned()
    }

    pub fn require(&self, key: &str, remedy: &str) -> Result<Node<'a>> {
        self.get(key).ok_or_else(|| self.error(&format!("`{key}` is missing"), remedy))
    }

    pub fn error(&self, problem: &str, remedy: &str) -> Error {
        self.source.error(self.span.clone(), problem, remedy)
    }
}

/// The nearest option if one is near, and otherwise the options.
pub fn suggest(given: &str, options: &[&str]) -> String {
    let given: String = given.to_lowercase().chars().take(100).collect();
    let likeness =
        |option: &str| strsim::normalized_damerau_levenshtein(&given, &option.to_lowercase());
    match options.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) >= 0.6 => format!("did you mean `{nearest}`?"),
        _ => format!("use one of: {}", options[..options.len().min(20)].join(", ")),
    }
}

/// Every way to take one item from each list, with the last list changing fastest.
pub fn combinations<T: Clone>(lists: &[Vec<T>]) -> Vec<Vec<T>> {
    lists.iter().fold(vec![vec![]], |heads, list| {
        let extend = |head: &Vec<T>| {
            list.iter()
                .map(|item| [&head[..], std::slice::from_ref(item)].concat())
                .collect::<Vec<_>>()
        };
        heads.iter().flat_map(extend).collect()
    })
}

/// How many [`combinations`] there would be.
pub fn count_combinations<T>(lists: &[Vec<T>]) -> usize {
    lists.iter().fold(1, |count: usize, list| count.saturating_mul(list.len()))
}
