//! Numbers and a few terms as text, the same in every output.

use crate::summary::{Level, Standings};

/// A entry in the paper's notation, such as `+2/68900`.
pub fn pair(quality: String, evaluations: Option<u64>) -> String {
    evaluations.map_or(quality.clone(), |evaluations| format!("{quality}/{evaluations}"))
}

/// A number to so many significant digits, without an exponent.
pub fn significant(x: f64, digits: usize) -> String {
    // Adding 0 leaves no negative zero.
    (format!("{x:.*e}", digits - 1).parse().unwrap_or(x) + 0.0).to_string()
}

pub fn rounded(x: f64) -> String {
    significant(x, 3)
}

/// A value of an objective. A whole one keeps all its digits.
pub fn value(x: f64) -> String {
    if x.fract() == 0.0 { x.to_string() } else { significant(x, 6) }
}

/// A large number, briefly: `12.5k`, `3M`.
pub fn brief(x: f64) -> String {
    let units = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let unit = units.into_iter().find(|&(size, _)| x.abs() >= 0.9995 * size);
    unit.map_or_else(|| rounded(x), |(size, letter)| rounded(x / size) + letter)
}

pub fn p_value(p: f64) -> String {
    if p < 0.001 { "p < 0.001".into() } else { format!("p = {p:.3}") }
}

/// `1 job`, `2 jobs`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn level(level: Level) -> String {
    match level {
        Level::K(k) => format!("K = {k}"),
        Level::Value(target) => format!("a value of {}", value(target)),
    }
}

/// What the standings' qualities are called, and the factor that they are shown with.
pub fn quality_heading(standings: &Standings) -> (String, f64) {
    match standings.figure {
        "gap" => ("mean gap (%)".into(), 100.0),
        figure => (format!("mean {figure}"), 1.0),
    }
}

/// A text without the characters that XML forbids. One that stands for a gap becomes a space.
pub fn xml_safe(text: &str) -> String {
    let safe = |c: char| match c {
        '\u{b}' | '\u{c}' | '\r' => ' ',
        '\t' | '\n' => c,
        ..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// What stands in for a character that a font lacks.
pub fn spelt_out(c: char) -> String {
    format!("[U+{:04X}]", u32::from(c))
}
