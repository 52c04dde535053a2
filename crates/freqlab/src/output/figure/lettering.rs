//! How a figure's text is set, and so how much room it takes.

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use super::drawing::FONT_SIZE;
use super::font_tables::{ASCII, EXTENDED, SYMBOL, WIN_ANSI, WIN_ANSI_SIGNS};
use crate::output::notation::{spelt_out, xml_safe};

/// A viewer without Helvetica takes a font that is up to this much wider.
const WIDER: f64 = 1.17;

/// A font that every PDF viewer has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Font {
    Helvetica,
    /// Helvetica again, with the letters of [`EXTENDED`] as its codes from 0.
    Extended,
    Symbol,
}

#[derive(Clone, Copy)]
pub struct Glyph {
    pub font: Font,
    pub code: u8,
    width: u16,
}

impl Glyph {
    pub fn of(c: char) -> Option<Self> {
        let in_helvetica = |code: u8| {
            let width = match code {
                ..128 => ASCII[usize::from(code) - 32],
                _ => WIN_ANSI[usize::from(code) - 128],
            };
            Self { font: Font::Helvetica, code, width }
        };
        if let ' '..='~' | '\u{a0}'..='ÿ' = c {
            return Some(in_helvetica(c as u8));
        }
        let sign = (128..).zip(WIN_ANSI_SIGNS.chars()).find(|&(_, own)| own == c && c != '\0');
        let extended = (0..).zip(EXTENDED).find(|(_, letter)| letter.0 == c);
        let symbol = SYMBOL.iter().find(|symbol| symbol.0 == c);
        (sign.map(|(code, _)| in_helvetica(code)))
            .or(extended.map(|(code, &(.., width))| Self { font: Font::Extended, code, width }))
            .or(symbol.map(|&(_, code, width)| Self { font: Font::Symbol, code, width }))
    }
}

/// The characters that a format can show.
#[derive(Clone, Copy)]
pub enum Lettering {
    /// In SVG, the viewer finds a font for each.
    Any,
    /// In PDF, there are only the [`Font`]s.
    Standard,
}

impl Lettering {
    /// The text with a stand-in for each character that cannot be shown.
    pub fn shown(self, text: &str) -> String {
        match self {
            Self::Any => xml_safe(text),
            Self::Standard => with_carets(text).nfc().map(in_standard_fonts).collect(),
        }
    }

    /// The room to leave for a text.
    pub fn room(self, text: &str) -> f64 {
        WIDER * width(&self.shown(text))
    }

    /// A text in lines of at most this width, broken at spaces where it has them.
    pub fn wrap(self, text: &str, width: f64) -> Vec<String> {
        let mut lines = vec![String::new()];
        for word in text.split_inclusive(' ') {
            let is_long = self.room(word) > width;
            let pieces: Vec<String> =
                if is_long { word.nfc().map(Into::into).collect() } else { vec![word.into()] };
            for piece in pieces {
                match lines.last_mut() {
                    Some(line) if self.room(line) + self.room(piece.trim_end()) <= width => {
                        line.push_str(&piece);
                    }
                    _ => lines.push(piece),
                }
            }
        }
        lines.iter().map(|line| line.trim_end().into()).collect()
    }

    /// The text as it is shown, with its middle left out if it is wider than `most`.
    pub fn fitted(self, text: &str, most: f64) -> String {
        let whole = self.shown(text);
        if width(&whole) <= most {
            return whole;
        }
        let chars: Vec<char> = text.nfc().collect();
        let with_ends = |kept: usize| {
            let [start, end] =
                [&chars[..kept], &chars[chars.len() - kept..]].map(String::from_iter);
            format!("{start}…{end}")
        };
        let fitting =
            (0..=chars.len() / 2).map(with_ends).take_while(|text| self.room(text) <= most);
        self.shown(&fitting.last().unwrap_or_default())
    }
}

/// Writes an exponent that the fonts lack after a caret, since 10⁻⁶ must not become 10−6.
fn with_carets(text: &str) -> String {
    let is_raised = |c: &char| matches!(c, '¹' | '²' | '³' | '⁰'..='ⁿ');
    let chars: Vec<char> = text.chars().collect();
    let written = |run: &[char]| match run.iter().any(|c| is_raised(c) && Glyph::of(*c).is_none()) {
        true => format!("^{}", run.iter().copied().nfkd().collect::<String>()),
        false => String::from_iter(run),
    };
    chars.chunk_by(|a, b| is_raised(a) == is_raised(b)).map(written).collect()
}

/// The character, or else a plainer form of it, such as 2 for a subscript 2.
fn in_standard_fonts(c: char) -> String {
    let plainer: String = match c {
        '‐' | '‑' => "-".into(),
        '‒' => "–".into(),
        '―' => "—".into(),
        _ => std::iter::once(c).nfkd().filter(|c| !('\u{300}'..='\u{36f}').contains(c)).collect(),
    };
    let is_known = |text: &String| !text.is_empty() && text.chars().all(|c| Glyph::of(c).is_some());
    [c.into(), plainer].into_iter().find(is_known).unwrap_or_else(|| spelt_out(c))
}

/// The width of a text in the standard fonts. For a character that they lack, it is an estimate.
pub fn width(text: &str) -> f64 {
    let estimate = |c: char| 600.0 * c.width().unwrap_or(0) as f64;
    let width = |c: char| Glyph::of(c).map_or_else(|| estimate(c), |glyph| glyph.width.into());
    text.chars().map(width).sum::<f64>() * FONT_SIZE / 1000.0
}
