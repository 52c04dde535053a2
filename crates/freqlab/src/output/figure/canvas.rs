//! A figure's frame: its title, its axes and its legend.

use super::drawing::{Anchor, At, Colour, Drawing, GRID, INK, Shape, Stroke, Style};
use super::lettering::{Lettering, width};
use super::scale::AxisScale;

const WIDTH: f64 = 350.0;
const MARGIN: f64 = 6.0;
pub const LINE: f64 = 13.0;
/// From the middle of a text's height down to its baseline.
pub const TO_BASELINE: f64 = 4.0;

pub struct Canvas {
    drawing: Drawing,
    pub lettering: Lettering,
    /// The edges of the plotting area.
    pub left: f64,
    pub right: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Canvas {
    pub fn new(title: &str, lettering: Lettering) -> Self {
        let drawing = Drawing {
            title: Lettering::Any.shown(title),
            width: WIDTH,
            height: 0.0,
            shapes: vec![],
        };
        let mut canvas =
            Self { drawing, lettering, left: 0.0, right: WIDTH - 18.0, top: 2.0, bottom: 0.0 };
        for line in lettering.wrap(title, WIDTH - 2.0 * MARGIN) {
            canvas.top += LINE;
            canvas.text((MARGIN, canvas.top), Anchor::Start, &line);
        }
        canvas.top += LINE;
        canvas
    }

    pub fn add(&mut self, shape: Shape) {
        self.drawing.shapes.push(shape);
    }

    pub fn text(&mut self, at: At, anchor: Anchor, text: &str) {
        self.add(Shape::Text { at, anchor, text: text.into(), colour: INK });
    }

    pub fn rule(&mut self, from: At, to: At, stroke: Stroke) {
        self.add(Shape::Line { points: vec![from, to], stroke });
    }

    pub fn grid_line(&mut self, from: At, to: At) {
        self.rule(from, to, Stroke::solid(GRID, 0.8));
    }

    pub fn dot(&mut self, at: At, radius: f64, colour: Colour) {
        self.add(Shape::Dot { at, radius, colour });
    }

    pub fn x(&self, scale: &AxisScale, value: f64) -> f64 {
        scale.at(value, (self.left, self.right))
    }

    pub fn y(&self, scale: &AxisScale, value: f64) -> f64 {
        scale.at(value, (self.bottom, self.top))
    }

    pub fn x_axis(&mut self, scale: &AxisScale, title: &str) {
        let ticks = scale.ticks();
        let widest = ticks.iter().map(|tick| self.lettering.room(&tick.1)).fold(0.0, f64::max);
        let room = (self.right - self.left) / (ticks.len() - 1) as f64;
        let every = ((widest + MARGIN) / room).ceil() as usize;
        for (i, (value, label)) in ticks.into_iter().enumerate() {
            let x = self.x(scale, value);
            self.grid_line((x, self.top), (x, self.bottom));
            if i % every == 0 {
                self.x_label(x, &label);
            }
        }
        self.x_title(title);
    }

    /// Also sets the left edge, to leave room for the labels.
    pub fn y_axis(&mut self, scale: &AxisScale, title: &str) {
        let ticks = scale.ticks();
        self.left =
            28.0 + ticks.iter().map(|tick| self.lettering.room(&tick.1)).fold(14.0, f64::max);
        for (value, label) in ticks {
            let y = self.y(scale, value);
            self.grid_line((self.left, y), (self.right, y));
            self.text((self.left - MARGIN, y + TO_BASELINE), Anchor::End, &label);
        }
        self.y_title(title);
    }

    pub fn x_label(&mut self, x: f64, label: &str) {
        self.text((x, self.bottom + 16.0), Anchor::Middle, label);
    }

    pub fn x_title(&mut self, title: &str) {
        let middle = f64::midpoint(self.left, self.right);
        self.text((middle, self.bottom + 31.0), Anchor::Middle, title);
    }

    pub fn y_title(&mut self, title: &str) {
        self.text((14.0, f64::midpoint(self.top, self.bottom)), Anchor::Upwards, title);
    }

    /// Ends the figure, with a key to these series under it.
    pub fn finish(mut self, legend: &[(&str, Style)]) -> Drawing {
        const SAMPLE: f64 = 26.0;
        let mut x = WIDTH;
        let mut y = self.bottom + 35.0;
        for &(name, style) in legend {
            let lines = self.lettering.wrap(name, WIDTH - SAMPLE - 2.0 * MARGIN);
            if x + SAMPLE + self.lettering.room(name) > WIDTH - MARGIN {
                x = MARGIN;
                y += LINE;
            }
            let middle = y - TO_BASELINE;
            self.rule((x, middle), (x + SAMPLE - 4.0, middle), style.stroke());
            for (i, line) in lines.iter().enumerate() {
                y += if i > 0 { LINE } else { 0.0 };
                self.text((x + SAMPLE, y), Anchor::Start, line);
            }
            x += SAMPLE + self.lettering.room(name) + 2.0 * MARGIN;
        }
        let height = (y + MARGIN).ceil();
        for shape in &mut self.drawing.shapes {
            if let Shape::Text { at, anchor, text, .. } = shape {
                *text = keep_on_page(self.lettering, text, at, *anchor, height);
            }
        }
        Drawing { height, ..self.drawing }
    }
}

/// The text as it is shown. One that would cross the page's edge is moved, or else shortened.
fn keep_on_page(
    lettering: Lettering,
    text: &str,
    at: &mut At,
    anchor: Anchor,
    height: f64,
) -> String {
    let (middle, page) = match anchor {
        Anchor::Start => return lettering.fitted(text, WIDTH - at.0),
        Anchor::End => return lettering.fitted(text, at.0),
        Anchor::Middle => (&mut at.0, WIDTH),
        Anchor::Upwards => (&mut at.1, height),
    };
    let text = lettering.fitted(text, page);
    let half = width(&text) / 2.0;
    *middle = middle.max(half).min(page - half);
    text
}
