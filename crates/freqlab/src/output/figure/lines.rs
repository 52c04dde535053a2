//! A line for each series, with a band for its spread.

use super::canvas::Canvas;
use super::drawing::{At, Drawing, Shape, Style};
use super::scale::AxisScale;
use crate::output::spreadsheet::{Datum, Sheet, row};

const HEIGHT: f64 = 160.0;
/// A line of up to so many points has a dot on each.
const MOST_DOTS: usize = 15;

pub struct Lines {
    pub x: Axis,
    pub y: Axis,
    /// Whether a value holds until the next point.
    pub has_steps: bool,
    pub series: Vec<Series>,
}

#[derive(Clone)]
pub struct Axis {
    pub title: String,
    pub is_logarithmic: bool,
    /// Values that the axis includes even if no point is near them.
    pub covers: &'static [f64],
}

pub struct Series {
    pub name: String,
    pub style: Style,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The low and high ends of its spread.
    pub band: Option<(f64, f64)>,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y, band: None }
    }
}

impl Axis {
    pub fn linear(title: &str) -> Self {
        Self { title: title.into(), is_logarithmic: false, covers: &[] }
    }

    pub fn logarithmic(title: &str) -> Self {
        Self { is_logarithmic: true, ..Self::linear(title) }
    }

    pub fn covering(self, covers: &'static [f64]) -> Self {
        Self { covers, ..self }
    }

    fn scale(&self, values: impl Iterator<Item = f64>) -> AxisScale {
        AxisScale::new(values.chain(self.covers.iter().copied()), self.is_logarithmic)
    }
}

impl Lines {
    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.series.iter().flat_map(|series| &series.points)
    }

    pub(super) fn draw(&self, mut canvas: Canvas) -> Drawing {
        let ends = self.points().filter_map(|point| point.band).flat_map(<[f64; 2]>::from);
        let x = self.x.scale(self.points().map(|point| point.x));
        let y = self.y.scale(self.points().map(|point| point.y).chain(ends));
        canvas.bottom = canvas.top + HEIGHT;
        canvas.y_axis(&y, &self.y.title);
        canvas.x_axis(&x, &self.x.title);

        let drawn = self.series.iter().filter(|series| !series.points.is_empty());
        let (crowd, named): (Vec<_>, Vec<_>) = drawn.partition(|s| s.style == Style::Other);
        let place = |canvas: &Canvas, a: f64, b: f64| (canvas.x(&x, a), canvas.y(&y, b));
        for series in &named {
            let edge = |end: fn((f64, f64)) -> f64| {
                let points = series.points.iter();
                self.path(points.filter_map(|p| Some(place(&canvas, p.x, end(p.band?)))).collect())
            };
            let mut corners = edge(|band| band.0);
            corners.extend(edge(|band| band.1).iter().rev());
            if !corners.is_empty() {
                canvas.add(Shape::Area { corners, colour: series.style.colour(), is_faint: true });
            }
        }
        for series in crowd.iter().chain(&named) {
            let points: Vec<At> = series.points.iter().map(|p| place(&canvas, p.x, p.y)).collect();
            let is_sparse = !self.has_steps && points.len() <= MOST_DOTS;
            let stroke = series.style.stroke();
            for &at in &points[if is_sparse { 0 } else { points.len() - 1 }..] {
                canvas.dot(at, stroke.width + 0.6, stroke.colour);
            }
            canvas.add(Shape::Line { points: self.path(points), stroke });
        }

        let mut legend: Vec<_> = named.iter().map(|s| (s.name.as_str(), s.style)).collect();
        legend.extend(crowd.first().map(|_| ("others", Style::Other)));
        canvas.finish(&legend)
    }

    fn path(&self, points: Vec<At>) -> Vec<At> {
        if !self.has_steps {
            return points;
        }
        let steps = points.windows(2).flat_map(|pair| [(pair[1].0, pair[0].1), pair[1]]);
        let mut path: Vec<At> = points.first().copied().into_iter().chain(steps).collect();
        path.dedup();
        path
    }

    pub(super) fn sheet(&self) -> Sheet<'_> {
        let has_bands = self.points().any(|point| point.band.is_some());
        let mut headings = vec!["series", &self.x.title, &self.y.title];
        headings.extend(["low", "high"].into_iter().filter(|_| has_bands));
        let mut rows = vec![];
        for series in &self.series {
            for point in &series.points {
                let (low, high) = point.band.unzip();
                let [x, y, low, high] = [Some(point.x), Some(point.y), low, high]
                    .map(|n| n.map(Datum::whole_or_rounded));
                let mut cells = row![&series.name, x, y, low, high];
                cells.truncate(headings.len());
                rows.push(cells);
            }
        }
        Sheet::with_headings(&headings, rows)
    }
}
