//! A figure of plain lines, for commands that draw outside a report.

use super::figure::{Axis, Figure, Lines, Plot, Series, Style};
use super::spreadsheet::Dialect;

pub struct LineFigure {
    pub title: String,
    pub x_title: String,
    pub y_title: String,
    pub logarithmic_x: bool,
    /// Each line's name and points.
    pub series: Vec<(String, Vec<(f64, f64)>)>,
}

impl LineFigure {
    /// The extension and the content of each of its files.
    pub fn files(self, dialect: Dialect) -> [(&'static str, Vec<u8>); 3] {
        let series = self.series.into_iter().enumerate().map(|(i, (name, points))| Series {
            name,
            style: Style::Own(i),
            points: points.into_iter().map(Into::into).collect(),
        });
        let lines = Lines {
            x: Axis { is_logarithmic: self.logarithmic_x, ..Axis::linear(&self.x_title) },
            y: Axis::linear(&self.y_title),
            has_steps: false,
            series: series.collect(),
        };
        let figure = Figure { name: String::new(), title: self.title, plot: Plot::Lines(lines) };
        figure.files(dialect)
    }
}
