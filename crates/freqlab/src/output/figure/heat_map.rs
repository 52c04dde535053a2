//! A shaded entry for each pair of two parameters' values.

use super::canvas::{Canvas, TO_BASELINE};
use super::drawing::{Anchor, Colour, Drawing, INK, PAPER, Shape};
use crate::output::notation::brief;
use crate::output::spreadsheet::{Sheet, row};
use crate::registry::Value;

/// Light to dark in one hue, which needs no colour vision.
const RAMP: [[f64; 3]; 2] = [[236.0, 244.0, 251.0], [8.0, 69.0, 130.0]];

const WIDEST_LABEL: f64 = 150.0;

pub struct HeatMap {
    /// The parameters that change down and across, and then the figure in the entries.
    pub titles: [String; 3],
    /// Each entry's two parameters and its figure.
    pub entries: Vec<([Value; 2], f64)>,
    /// The figures that get the lightest and the darkest shade.
    pub range: (f64, f64),
}

impl HeatMap {
    pub(super) fn draw(&self, mut canvas: Canvas) -> Drawing {
        let [rows, columns] = [0, 1].map(|side| self.values(side));
        let lettering = canvas.lettering;
        let widest = |values: &[&Value]| {
            values.iter().map(|value| lettering.room(&value.to_string())).fold(0.0, f64::max)
        };
        let height = (130.0 / rows.len() as f64).max(22.0);
        canvas.left = 28.0 + widest(&rows).min(WIDEST_LABEL);
        canvas.bottom = canvas.top + height * rows.len() as f64;
        let width = (canvas.right - canvas.left) / columns.len() as f64;

        for ([down, across], figure) in &self.entries {
            let x =
                canvas.left + width * columns.iter().take_while(|&&v| v != across).count() as f64;
            let y = canvas.top + height * rows.iter().take_while(|&&v| v != down).count() as f64;
            let depth = (figure - self.range.0) / (self.range.1 - self.range.0).max(1e-9);
            let corners = vec![(x, y), (x + width, y), (x + width, y + height), (x, y + height)];
            canvas.add(Shape::Area { corners, colour: shade(depth), is_faint: false });
            let text = brief(*figure);
            if lettering.room(&text) < width {
                let at = (x + width / 2.0, y + height / 2.0 + TO_BASELINE);
                let colour = if depth > 0.6 { PAPER } else { INK };
                canvas.add(Shape::Text { at, anchor: Anchor::Middle, text, colour });
            }
        }
        for (i, value) in rows.iter().enumerate() {
            let y = canvas.top + height * (i as f64 + 0.5) + TO_BASELINE;
            let label = lettering.fitted(&value.to_string(), WIDEST_LABEL);
            canvas.text((canvas.left - 6.0, y), Anchor::End, &label);
        }
        let every = ((widest(&columns) + 4.0) / width).ceil() as usize;
        for (i, value) in columns.iter().enumerate().step_by(every) {
            canvas.x_label(canvas.left + width * (i as f64 + 0.5), &value.to_string());
        }
        canvas.y_title(&self.titles[0]);
        canvas.x_title(&self.titles[1]);
        canvas.finish(&[])
    }

    /// One parameter's values, in the order in which they first appear.
    fn values(&self, side: usize) -> Vec<&Value> {
        let mut values = vec![];
        for (parameters, _) in &self.entries {
            if !values.contains(&&parameters[side]) {
                values.push(&parameters[side]);
            }
        }
        values
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        let rows = self.entries.iter().cloned();
        let rows = rows.map(|([down, across], figure)| row![down, across, figure]);
        Sheet::with_headings(&self.titles.each_ref().map(String::as_str), rows.collect())
    }
}

fn shade(depth: f64) -> Colour {
    [0, 1, 2].map(|c| (RAMP[0][c] + depth * (RAMP[1][c] - RAMP[0][c])).round() as u8)
}
