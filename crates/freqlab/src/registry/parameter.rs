//! A named setting of a kind or an operator: what it may be, and what it is by default.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

pub const YEAR: f64 = 365.0 * 86_400.0;
/// The largest count in a spec. Spreadsheets keep 15 digits.
pub const MOST: u64 = 1_000_000_000_000_000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Value {
    Number(f64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Domain {
    Whole(u64, u64),
    Share,
    Number(f64, f64),
    Choice(Vec<&'static str>),
    Seconds,
}

impl Domain {
    /// The value as it is stored, if the domain holds it.
    pub fn admit(&self, value: &Value) -> Option<Value> {
        let number = match (self, value) {
            (Self::Choice(options), Value::Text(text)) => {
                let found = options.iter().find(|option| option.eq_ignore_ascii_case(text.trim()));
                return found.map(|&option| Value::Text(option.into()));
            }
            (Self::Seconds, Value::Text(text)) => seconds(text)?,
            (_, Value::Text(_)) => return None,
            (_, Value::Number(number)) => *number,
        };
        let fits = match *self {
            Self::Whole(least, most) => {
                number.fract() == 0.0 && (least as f64..=most as f64).contains(&number)
            }
            Self::Share => (0.0..=1.0).contains(&number),
            Self::Number(least, most) => (least..=most).contains(&number),
            Self::Seconds => (0.001..=YEAR).contains(&number),
            Self::Choice(_) => false,
        };
        // Adding 0 turns −0 into 0.
        fits.then_some(Value::Number(number + 0.0))
    }
}

/// What to give, for an error message.
impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Whole(least, most) => {
                write!(f, "a whole number from {least} to the limit of {most}")
            }
            Self::Share => f.write_str("a share from 0 to 1, such as 0.4 for 40%"),
            Self::Number(least, most) => write!(f, "a number from {least} to {most}"),
            Self::Choice(options) => write!(f, "one of: {}", options.join(", ")),
            Self::Seconds => f.write_str(
                "a time such as \"500ms\", \"30s\" or \"2h\", from a millisecond to a year",
            ),
        }
    }
}

/// What a parameter does to a search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It shapes the search, and so names the random stream.
    Search,
    /// It picks one of the registered operators.
    Operator,
    /// It ends a try. Its default holds only if the spec gives no budget.
    Budget,
    /// It gives the same search in another way.
    Speed,
}

/// What a parameter needs in order to have any effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// That this parameter is not `"none"`.
    Any(&'static str),
    /// That this parameter has this option.
    Option(&'static str, &'static str),
}

/// A setting of a [`Kind`](crate::Kind) or an [`Operator`](crate::Operator).
///
/// A spec may give it a value, or a list of values to sweep. A value that is out of range is
/// refused at its line, before any work starts. Read it from [`Settings`](crate::Settings).
#[derive(Clone, Debug)]
pub struct Parameter {
    pub(crate) name: &'static str,
    pub(crate) domain: Domain,
    pub(crate) default: Option<Value>,
    pub(crate) help: &'static str,
    pub(crate) role: Role,
    pub(crate) need: Option<Need>,
    /// Another parameter, and the option of it with which this one has no default.
    pub(crate) no_default_for: Option<(&'static str, &'static str)>,
}

impl Parameter {
    /// A probability or another share, from 0 to 1.
    pub fn share(name: &'static str, default: f64) -> Self {
        Self::new(name, Domain::Share, Some(Value::Number(default)))
    }

    /// A number in a range.
    pub fn number(name: &'static str, range: RangeInclusive<f64>, default: f64) -> Self {
        let domain = Domain::Number(*range.start(), *range.end());
        Self::new(name, domain, Some(Value::Number(default)))
    }

    /// A whole number in a range, which is cut off at 10¹⁵.
    pub fn whole(name: &'static str, range: RangeInclusive<u64>, default: u64) -> Self {
        let domain = Domain::Whole(*range.start(), MOST.min(*range.end()));
        Self::new(name, domain, Some(Value::Number(default as f64)))
    }

    /// One of some words. The first is the default.
    pub fn choice(name: &'static str, options: &[&'static str]) -> Self {
        let default = options.first().map(|&first| Value::Text(first.into()));
        Self::new(name, Domain::Choice(options.to_vec()), default)
    }

    /// One line that editors show, through the schema.
    pub fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    pub(crate) fn new(name: &'static str, domain: Domain, default: Option<Value>) -> Self {
        Self {
            name,
            domain,
            default,
            help: "",
            role: Role::Search,
            need: None,
            no_default_for: None,
        }
    }

    pub(crate) fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    pub(crate) fn without_default_for(self, name: &'static str, option: &'static str) -> Self {
        Self { no_default_for: Some((name, option)), ..self }
    }

    pub(crate) fn needs(self, need: Need) -> Self {
        Self { need: Some(need), ..self }
    }
}

/// The seconds in `10`, `1.5s` or `2h 30m`, if that is from a millisecond to a year.
pub fn seconds(text: &str) -> Option<f64> {
    let text = text.trim().to_lowercase();
    let seconds =
        text.parse().ok().or_else(|| Some(humantime::parse_duration(&text).ok()?.as_secs_f64()));
    seconds.filter(|seconds| (0.001..=YEAR).contains(seconds))
}
