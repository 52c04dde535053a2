//! Panels of lines, with one line for each algorithm on each instance.

use super::svg::{Canvas, RIGHT, Scale, TOP, escape};
use super::{Panel, section};
use crate::summary::Results;

/// More algorithms than this get a panel each, in place of a colour each.
const COLOURS: usize = 8;
const DASHES: [&str; 4] = ["none", "6 3", "2 2", "8 2 2 2"];
const MOST_POINTS: usize = 60;

pub type Line = Vec<(f64, f64)>;

pub struct LinePlot<'a> {
    pub heading: &'a str,
    pub note: &'a str,
    pub x_title: &'a str,
    pub y_title: &'a str,
    pub logarithmic_x: bool,
    /// Values that the y axis always covers.
    pub y_covers: &'a [f64],
    /// Whether a value holds until the next point.
    pub steps: bool,
}

impl LinePlot<'_> {
    /// `lines` gives an instance's caption, and a line for each algorithm.
    pub fn section(
        &self,
        results: &Results<'_>,
        lines: impl Fn(usize) -> Option<(String, Vec<Line>)>,
    ) -> String {
        let algorithms = &results.manifest.algorithms;
        let instances: Vec<_> = results.instances().filter_map(lines).collect();
        if algorithms.len() > COLOURS {
            let coloured = instances.len() <= COLOURS;
            let line = |a: usize, i: usize| (if coloured { i } else { 0 }, &instances[i].1[a]);
            let panel = |a: usize| {
                self.panel(
                    &algorithms[a].label,
                    (0..instances.len()).map(|i| line(a, i)).collect(),
                    &instances,
                )
            };
            let note = format!("{} Each line is an instance.", self.note);
            let legend = legend(instances.iter().filter(|_| coloured).map(|(caption, _)| caption));
            return section(self.heading, &note, &legend, results.algorithms().filter_map(panel));
        }
        let legend = legend(algorithms.iter().map(|algorithm| &algorithm.label));
        let panel = |own: &[(String, Vec<Line>)]| {
            self.panel(&own[0].0, own[0].1.iter().enumerate().collect(), own)
        };
        section(self.heading, self.note, &legend, instances.chunks(1).filter_map(panel))
    }

    /// Draws lines in their colours, on axes that fit all of `scaled_to`.
    fn panel(
        &self,
        caption: &str,
        lines: Vec<(usize, &Line)>,
        scaled_to: &[(String, Vec<Line>)],
    ) -> Option<Panel> {
        lines.iter().find(|(_, line)| line.len() > 1)?;
        let points = || scaled_to.iter().flat_map(|(_, lines)| lines).flatten();
        let mut canvas = Canvas::new(48.0, 170.0);
        let x = Scale::new(points().map(|point| point.0), self.logarithmic_x, (canvas.left, RIGHT));
        let y = Scale::new(
            points().map(|point| point.1).chain(self.y_covers.iter().copied()),
            false,
            (canvas.bottom, TOP),
        );
        canvas.x_axis(&x, self.x_title);
        canvas.y_axis(&y, self.y_title);
        // Faint lines show where a crowd of them is dense.
        let opacity = (COLOURS as f64 / lines.len() as f64).clamp(0.15, 1.0);
        for (colour, line) in lines {
            let Some(last) = line.last() else { continue };
            let mut path = String::new();
            for point in line.iter().step_by(line.len().div_ceil(MOST_POINTS)).chain([last]) {
                let (x, y) = (x.at(point.0), y.at(point.1));
                path += &match (path.is_empty(), self.steps) {
                    (true, _) => format!("M{x:.1} {y:.1}"),
                    (false, true) => format!("H{x:.1}V{y:.1}"),
                    (false, false) => format!("L{x:.1} {y:.1}"),
                };
            }
            canvas.draw(format_args!(
                r#"<path d="{path}" opacity="{opacity:.2}" {}/>"#,
                stroke(colour)
            ));
            canvas.dot((x.at(last.0), y.at(last.1)), 2.2, &format!("var(--c{colour})"));
        }
        Some((caption.into(), canvas.finish(&format!("{}: {caption}", self.heading))))
    }
}

fn stroke(colour: usize) -> String {
    format!(
        r#"fill="none" style="stroke:var(--c{colour})" stroke-width="1.7" stroke-dasharray="{}""#,
        DASHES[colour % DASHES.len()]
    )
}

fn legend<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let key = |(colour, name): (usize, &String)| {
        let line = format!(r#"<path d="M0 5H28" {}/>"#, stroke(colour));
        format!(r#"<span><svg width="28" height="10">{line}</svg> {}</span>"#, escape(name))
    };
    format!("<div class=legend>{}</div>", names.enumerate().map(key).collect::<String>())
}
