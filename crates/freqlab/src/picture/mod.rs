//! Pictures of a network and its plan: a map, and a chart of cells against channels.

mod chart;
mod figure;
mod labels;
mod layout;
mod map;
mod places;
mod point;
mod scene;
mod words;

use figure::{Figure, WIDTH, wrap};
use maud::{DOCTYPE, Markup, PreEscaped, html};
pub use scene::Scene;

const MARKS: &str = include_str!("marks.css");
/// The margin around a picture in a file of its own.
const MARGIN: f64 = 16.0;
const LINE: f64 = 19.0;
/// The most lines of advice of each sort.
const ADVISED: usize = 5;

fn figures(scene: &Scene<'_>) -> Vec<Figure> {
    [Some(map::draw(scene)), chart::draw(scene)].into_iter().flatten().collect()
}

/// A web page with nothing to fetch.
pub fn page(scene: &Scene<'_>, title: &str) -> String {
    let advice = scene.plan.map_or(vec![], |plan| scene.problem.advice(plan, ADVISED));
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            (crate::output::head(title, &[include_str!("page.css"), MARKS]))
            body {
                h1 { (title) }
                @for sentence in words::summary(scene) { p { (sentence) } }
                @if !advice.is_empty() {
                    details {
                        summary { "What to look at first" }
                        ul { @for line in &advice { li { (line) } } }
                    }
                }
                @for figure in figures(scene) {
                    h2 { (figure.heading) }
                    p.note { (figure.note) " Point at a cell to read about it." }
                    div.wide {
                        svg viewBox={ "0 0 " (WIDTH) " " (figure.height) } role="img"
                            aria-label=(figure.heading) { (figure.drawing) }
                    }
                }
                div #card hidden {}
                script { (PreEscaped(include_str!("point.js"))) }
            }
        }
    };
    page.into_string()
}

/// One SVG file with both figures, and no script.
pub fn svg(scene: &Scene<'_>, title: &str) -> String {
    let mut stack = Stack::default();
    stack.write("title", &words::shortened(title, 80));
    words::summary(scene).iter().for_each(|sentence| stack.write("", sentence));
    for figure in figures(scene) {
        stack.bottom += LINE;
        stack.write("heading", figure.heading);
        stack.write("note", &figure.note);
        stack.parts.push(html! {
            g transform={ "translate(0 " (stack.bottom + 8.0) ")" } { (figure.drawing) }
        });
        stack.bottom += figure.height;
    }
    let width = WIDTH + 2.0 * MARGIN;
    let height = stack.bottom + 2.0 * MARGIN;
    let file = html! {
        svg xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) }
            width=(width) height=(height) {
            style { (PreEscaped(MARKS)) }
            rect width=(width) height=(height) fill="#fff" {}
            g transform={ "translate(" (MARGIN) " " (MARGIN) ")" } {
                @for part in stack.parts { (part) }
            }
        }
    };
    file.into_string() + "\n"
}

/// Parts of an SVG file, one below the other.
#[derive(Default)]
struct Stack {
    parts: Vec<Markup>,
    bottom: f64,
}

impl Stack {
    fn write(&mut self, class: &str, text: &str) {
        for line in wrap(text, 145) {
            self.bottom += LINE;
            self.parts.push(html! { text class={ "prose " (class) } y=(self.bottom) { (line) } });
        }
    }
}
