//! A small canvas with labelled axes.

use std::fmt::Write;

use crate::output::notation::brief;

const WIDTH: f64 = 350.0;
pub const RIGHT: f64 = WIDTH - 16.0;
pub const TOP: f64 = 10.0;
/// About the width of a character.
const LETTER: f64 = 6.4;
const LETTERS_A_LINE: usize = 27;

/// Text that stays text in HTML and SVG.
pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// An axis from data to pixels.
pub struct Scale {
    low: f64,
    high: f64,
    logarithmic: bool,
    pixels: (f64, f64),
}

impl Scale {
    pub fn new(
        values: impl IntoIterator<Item = f64>,
        logarithmic: bool,
        pixels: (f64, f64),
    ) -> Self {
        let values = values.into_iter().map(|x| if logarithmic { x.max(1.0).log10() } else { x });
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
        let (low, high) = (low.floor(), high.ceil().max(low.floor() + 1.0));
        Self { low, high, logarithmic, pixels }
    }

    pub fn at(&self, x: f64) -> f64 {
        let x = if self.logarithmic { x.max(1.0).log10() } else { x };
        self.pixels.0 + (x - self.low) / (self.high - self.low) * (self.pixels.1 - self.pixels.0)
    }

    /// At most seven round, whole values, with their labels.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let steps =
            (0..20).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)));
        let step =
            steps.into_iter().find(|step| (self.high - self.low) / step <= 6.0).unwrap_or(f64::MAX);
        let ticks = ((self.low / step).ceil() as i64..=(self.high / step).floor() as i64)
            .map(move |i| i as f64 * step);
        ticks.map(|x| {
            if self.logarithmic {
                (self.at(10f64.powf(x)), brief(10f64.powf(x)))
            } else {
                (self.at(x), x.to_string())
            }
        })
    }
}

pub struct Canvas {
    body: String,
    /// The left and bottom edges of the plotting area.
    pub left: f64,
    pub bottom: f64,
}

impl Canvas {
    pub fn new(left: f64, bottom: f64) -> Self {
        Self { body: String::new(), left, bottom }
    }

    /// A canvas with a labelled row for each name, and the height of each row's centre.
    pub fn with_rows(names: &[&str]) -> (Self, Vec<f64>) {
        let wrapped: Vec<Vec<String>> = names.iter().map(|name| wrap(name)).collect();
        let longest = wrapped.iter().flatten().map(|line| line.chars().count()).max().unwrap_or(0);
        let (mut canvas, mut centres) = (Self::new(longest as f64 * LETTER + 22.0, TOP), vec![]);
        for lines in wrapped {
            let height = 12.0 * lines.len() as f64 + 7.0;
            for (i, line) in lines.iter().enumerate() {
                canvas.text(
                    canvas.left - 12.0,
                    canvas.bottom + 13.0 + 12.0 * i as f64,
                    "end",
                    line,
                );
            }
            centres.push(canvas.bottom + height / 2.0);
            canvas.bottom += height;
        }
        (canvas, centres)
    }

    pub fn draw(&mut self, element: std::fmt::Arguments<'_>) {
        _ = self.body.write_fmt(element);
    }

    pub fn text(&mut self, x: f64, y: f64, anchor: &str, text: &str) {
        self.draw(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#,
            escape(text)
        ));
    }

    pub fn rule(&mut self, (x1, y1): (f64, f64), (x2, y2): (f64, f64), style: &str) {
        self.draw(format_args!(r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" {style}/>"#));
    }

    pub fn dot(&mut self, (x, y): (f64, f64), radius: f64, colour: &str) {
        self.draw(format_args!(
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" style="fill:{colour}"/>"#
        ));
    }

    pub fn x_axis(&mut self, scale: &Scale, title: &str) {
        for (x, label) in scale.ticks() {
            self.rule((x, TOP), (x, self.bottom), r#"class="grid""#);
            self.text(x, self.bottom + 16.0, "middle", &label);
        }
        self.x_title(title);
    }

    pub fn y_axis(&mut self, scale: &Scale, title: &str) {
        for (y, label) in scale.ticks() {
            self.rule((self.left, y), (RIGHT, y), r#"class="grid""#);
            self.text(self.left - 6.0, y + 4.0, "end", &label);
        }
        self.y_title(title);
    }

    pub fn x_title(&mut self, title: &str) {
        self.text(f64::midpoint(self.left, RIGHT), self.bottom + 32.0, "middle", title);
    }

    pub fn y_title(&mut self, title: &str) {
        let middle = f64::midpoint(TOP, self.bottom);
        self.draw(format_args!(r#"<text transform="translate(11 {middle:.1}) rotate(-90)" text-anchor="middle">{}</text>"#, escape(title)));
    }

    pub fn finish(self, description: &str) -> String {
        let (height, description) = (self.bottom + 40.0, escape(description));
        format!(
            r#"<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{description}">{}</svg>"#,
            self.body
        )
    }
}

/// A name in short lines, broken at spaces where it has them.
fn wrap(name: &str) -> Vec<String> {
    let mut lines: Vec<String> = vec![];
    for word in name.split(' ').map(|word| word.chars().collect::<Vec<_>>()) {
        for piece in word.chunks(LETTERS_A_LINE) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + piece.len() < LETTERS_A_LINE => {
                    line.extend([' '].iter().chain(piece))
                }
                _ => lines.push(piece.iter().collect()),
            }
        }
    }
    lines
}
