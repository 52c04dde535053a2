//! A labelled row for each series, with marks along one axis.

use super::canvas::{Canvas, LINE, TO_BASELINE};
use super::drawing::{Anchor, Drawing, INK, Shape, Stroke, Style};
use super::lines::Axis;
use super::scale::AxisScale;
use crate::output::spreadsheet::{Datum, Sheet, row};

const WIDEST_NAME: f64 = 160.0;
/// The room for the column of unsolved jobs.
const UNSOLVED: f64 = 48.0;

pub struct Dots {
    pub x: Axis,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub name: String,
    pub style: Style,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy)]
pub enum Mark {
    /// A dot whose area is the share of jobs with this value. Unsolved jobs have none.
    Jobs { value: Option<f64>, share: f64 },
    /// A dot on a bar.
    Mean { value: f64, low: f64, high: f64 },
    /// A cross.
    Published(f64),
}

impl Mark {
    /// Its name, and its value, share, low end and high end.
    fn parts(self) -> (&'static str, [Option<f64>; 4]) {
        match self {
            Self::Jobs { value: None, share } => ("unsolved", [None, Some(share), None, None]),
            Self::Jobs { value, share } => ("jobs", [value, Some(share), None, None]),
            Self::Mean { value, low, high } => ("mean", [Some(value), None, Some(low), Some(high)]),
            Self::Published(value) => ("published", [Some(value), None, None, None]),
        }
    }
}

impl Dots {
    pub(super) fn draw(&self, mut canvas: Canvas) -> Drawing {
        let marks = || self.rows.iter().flat_map(|row| &row.marks);
        let values =
            marks().map(|mark| mark.parts().1).flat_map(|[x, _, low, high]| [x, low, high]);
        let x = AxisScale::new(values.flatten().chain(self.x.covers.iter().copied()), false);
        let names: Vec<_> =
            self.rows.iter().map(|row| canvas.lettering.wrap(&row.name, WIDEST_NAME)).collect();
        let height = |lines: &Vec<String>| LINE * lines.len() as f64 + 5.0;
        canvas.left = 20.0
            + names.iter().flatten().map(|line| canvas.lettering.room(line)).fold(0.0, f64::max);
        canvas.bottom = canvas.top + names.iter().map(height).sum::<f64>();
        let unsolved = canvas.right - 8.0;
        if marks().any(|mark| matches!(mark, Mark::Jobs { value: None, .. })) {
            canvas.right -= UNSOLVED;
            canvas.x_label(unsolved, "unsolved");
        }
        canvas.x_axis(&x, &self.x.title);

        let mut top = canvas.top;
        for (row, lines) in self.rows.iter().zip(&names) {
            let y = top + height(lines) / 2.0;
            let first = y + TO_BASELINE - LINE * (lines.len() - 1) as f64 / 2.0;
            for (i, line) in lines.iter().enumerate() {
                canvas.text((canvas.left - 14.0, first + LINE * i as f64), Anchor::End, line);
            }
            canvas.grid_line((canvas.left, y), (canvas.right, y));
            let colour = row.style.colour();
            for &mark in &row.marks {
                match mark {
                    Mark::Jobs { value, share } => {
                        let x = value.map_or(unsolved, |value| canvas.x(&x, value));
                        canvas.dot((x, y), (7.0 * share.sqrt()).max(1.2), colour);
                    }
                    Mark::Mean { value, low, high } => {
                        let points = [low, high].map(|end| (canvas.x(&x, end), y)).into();
                        canvas.add(Shape::Line { points, stroke: Stroke::solid(colour, 2.0) });
                        canvas.dot((canvas.x(&x, value), y), 4.0, colour);
                    }
                    Mark::Published(value) => {
                        let x = canvas.x(&x, value);
                        for arm in [-4.5, 4.5] {
                            let stroke = Stroke::solid(INK, 1.5);
                            canvas.rule((x - 4.5, y - arm), (x + 4.5, y + arm), stroke);
                        }
                    }
                }
            }
            top += height(lines);
        }
        canvas.finish(&[])
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        let mut rows = vec![];
        for row in &self.rows {
            for (mark, figures) in row.marks.iter().map(|mark| mark.parts()) {
                let [value, share, low, high] = figures.map(|n| n.map(Datum::whole_or_rounded));
                rows.push(row![&row.name, mark, value, share, low, high]);
            }
        }
        Sheet::with_headings(&["series", "mark", &self.x.title, "share", "low", "high"], rows)
    }
}
