//! The names on the map, each where it covers nothing.

use std::cmp::Reverse;

use freqlab_core::planning::Cost;
use maud::{Markup, html};

use super::figure::{WIDTH, round, text_width};
use super::places::{FONT, MOST_NAMED, Places, has_names_inside};
use super::point::Point;
use super::scene::Scene;
use super::words::shortened;

/// How many cells are named on a map of more than [`MOST_NAMED`].
const WORST: usize = 10;

/// A class of text, and the text.
type Line = (&'static str, String);

/// A box, by its centre and half its size.
#[derive(Clone, Copy)]
struct Area {
    centre: Point,
    half: Point,
}

impl Area {
    fn meets(&self, other: &Self) -> bool {
        let gap = self.centre - other.centre;
        gap.x.abs() < self.half.x + other.half.x && gap.y.abs() < self.half.y + other.half.y
    }
}

pub fn draw(scene: &Scene<'_>, places: &Places) -> Markup {
    let circle = |(&centre, &radius)| Area { centre, half: Point { x: radius, y: radius } };
    let circles: Vec<Area> = places.points.iter().zip(&places.radii).map(circle).collect();
    let named = named(scene);
    // On a crowded map, a name may cover the circles that have none.
    let mut taken: Vec<Area> = named.iter().map(|&cell| circles[cell]).collect();
    let is_inside = has_names_inside(scene.network());
    let mut texts = vec![];
    for cell in named {
        let mut lines = lines(scene, cell);
        if is_inside {
            texts.push((circles[cell].centre, "inside", lines.remove(0).1));
        }
        // Where the channels do not fit, the name alone may.
        while !lines.is_empty() {
            if let Some(area) = free_area(circles[cell], &lines, &taken) {
                taken.push(area);
                for (row, (class, line)) in lines.drain(..).enumerate() {
                    let down = FONT * (row as f64 + 0.5) - area.half.y;
                    // A short line keeps to the side of its circle.
                    let room = area.half.x - text_width(&line, FONT) / 2.0;
                    let across = (circles[cell].centre.x - area.centre.x).min(room).max(-room);
                    texts.push((area.centre + Point { x: across, y: down }, class, line));
                }
            }
            lines.pop();
        }
    }
    html! {
        g.labels {
            @for (at, class, line) in texts {
                text class=(class) x=(round(at.x)) y=(round(at.y + 0.35 * FONT)) { (line) }
            }
        }
    }
}

/// The cells to name, the worst first.
fn named(scene: &Scene<'_>) -> Vec<usize> {
    let trouble = |&cell: &usize| {
        let state = &scene.cells[cell];
        (state.violations.len(), state.unserved, state.interference)
    };
    let mut cells: Vec<usize> = (0..scene.cells.len()).collect();
    cells.sort_by_key(|cell| Reverse(trouble(cell)));
    if cells.len() > MOST_NAMED {
        cells.truncate(WORST);
        cells.retain(|cell| trouble(cell) != (0, 0, Cost::ZERO));
    }
    cells
}

/// A cell's name, and its channels if they are few and the map is small.
fn lines(scene: &Scene<'_>, cell: usize) -> Vec<Line> {
    let mut lines = vec![("beside", shortened(&scene.network().cell(cell).name, 18))];
    let carriers = &scene.cells[cell].carriers;
    if scene.cells.len() <= 60 && (1..=5).contains(&carriers.len()) {
        let mut channels: Vec<_> = carriers.iter().map(|carrier| carrier.channel).collect();
        channels.sort_unstable();
        let channels: Vec<_> = channels.iter().map(ToString::to_string).collect();
        lines.push(("channels", format!("({})", channels.join(" "))));
    }
    lines
}

fn free_area(circle: Area, lines: &[Line], taken: &[Area]) -> Option<Area> {
    const SIDES: [(f64, f64); 8] =
        [(0., 1.), (0., -1.), (1., 0.), (-1., 0.), (1., 1.), (-1., 1.), (1., -1.), (-1., -1.)];
    let width = lines.iter().map(|(_, line)| text_width(line, FONT)).fold(0.0, f64::max);
    let half = Point { x: width / 2.0, y: FONT * lines.len() as f64 / 2.0 };
    let reach = circle.half + half + Point { x: 4.0, y: 4.0 };
    let beside =
        |(x, y)| Area { centre: circle.centre + Point { x: reach.x * x, y: reach.y * y }, half };
    let is_on_the_page = |area: &Area| (half.x..WIDTH - half.x).contains(&area.centre.x);
    let mut areas = SIDES.into_iter().map(beside).filter(is_on_the_page);
    areas.find(|area| !taken.iter().any(|other| other.meets(area)))
}
