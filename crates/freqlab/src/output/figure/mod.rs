//! Figures as data. Each can be drawn, as SVG or PDF, and listed, as CSV.

mod canvas;
mod dots;
mod drawing;
mod font_tables;
mod heat_map;
mod lettering;
mod lines;
mod pdf;
mod scale;
mod svg;
#[cfg(test)]
mod tests;

pub use dots::{Dots, Mark, Row};
pub use drawing::{COLOURS, Style};
pub use heat_map::HeatMap;
pub use lines::{Axis, Lines, Point, Series};
use maud::Markup;

use super::spreadsheet::{Dialect, Sheet};
use canvas::Canvas;
use drawing::Drawing;
use lettering::Lettering;

pub struct Figure {
    /// Unique in a report, and safe for a file.
    pub name: String,
    pub title: String,
    pub plot: Plot,
}

pub enum Plot {
    Lines(Lines),
    Dots(Dots),
    HeatMap(HeatMap),
}

impl Figure {
    fn drawing(&self, lettering: Lettering) -> Drawing {
        let canvas = Canvas::new(&self.title, lettering);
        match &self.plot {
            Plot::Lines(lines) => lines.draw(canvas),
            Plot::Dots(dots) => dots.draw(canvas),
            Plot::HeatMap(map) => map.draw(canvas),
        }
    }

    pub fn svg(&self) -> Markup {
        svg::render(&self.drawing(Lettering::Any))
    }

    /// The numbers that are drawn.
    pub fn sheet(&self) -> Sheet<'_> {
        match &self.plot {
            Plot::Lines(lines) => lines.sheet(),
            Plot::Dots(dots) => dots.sheet(),
            Plot::HeatMap(map) => map.sheet(),
        }
    }

    /// Each file's extension and content.
    pub fn files(&self, dialect: Dialect) -> [(&'static str, Vec<u8>); 3] {
        [
            ("svg", (self.svg().into_string() + "\n").into_bytes()),
            ("pdf", pdf::render(&self.drawing(Lettering::Standard))),
            ("csv", self.sheet().to_csv(dialect)),
        ]
    }
}
