//! Where each cell lies on the map, and how large it is drawn.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use freqlab_core::planning::Network;

use super::figure::{WIDTH, text_width};
use super::layout;
use super::point::Point;

/// The size of the cells' names.
pub const FONT: f64 = 11.0;
/// On a map of more cells, only the worst few are named.
pub const MOST_NAMED: usize = 150;
/// Room for labels around the outermost cells.
const MARGIN: Point = Point { x: 60.0, y: 44.0 };

pub struct Places {
    pub points: Vec<Point>,
    pub radii: Vec<f64>,
    pub height: f64,
    /// How many cells lie by their coordinates.
    pub located: usize,
    pub is_magnified: bool,
}

impl Places {
    pub fn new(network: &Network) -> Self {
        let cells = network.cells();
        let known = coordinates(network);
        let located = known.iter().flatten().count();
        let known = if located == 0 { layout::arrange(network) } else { known };
        let mut points = with_the_rest_below(&known);
        let is_magnified = cells > MOST_NAMED && magnify_the_centre(&mut points);

        let tallest = (100.0 * (cells as f64).sqrt()).clamp(160.0, 860.0);
        let (mut points, size) = fitted(&points, Point { x: WIDTH - 2.0 * MARGIN.x, y: tallest });
        let radii = radii(network, size);
        spread(&mut points, &radii);

        let (low, high) = bounds(&points);
        let shift = Point { x: (WIDTH - low.x - high.x) / 2.0, y: MARGIN.y - low.y };
        let on_the_page = |point: Point| Point { x: point.x.clamp(20.0, WIDTH - 20.0), ..point };
        let points = points.into_iter().map(|point| on_the_page(point + shift)).collect();
        Self { points, radii, height: high.y - low.y + 2.0 * MARGIN.y, located, is_magnified }
    }
}

/// Whether the names are so few and short that each can stand in its circle.
pub fn has_names_inside(network: &Network) -> bool {
    let is_short = |cell| text_width(&network.cell(cell).name, FONT) <= 20.0;
    network.cells() <= MOST_NAMED && (0..network.cells()).all(is_short)
}

/// Each cell's place with north up, unless the coordinates tell no two cells apart.
fn coordinates(network: &Network) -> Vec<Option<Point>> {
    let given = (0..network.cells()).map(|cell| network.cell(cell).position);
    let mut points: Vec<_> =
        given.map(|position| position.map(|(x, y)| Point { x, y: -y })).collect();
    let known: Vec<Point> = points.iter().flatten().copied().collect();
    if known.iter().all(|&point| point == known[0]) {
        return vec![None; points.len()];
    }
    let (low, high) = bounds(&known);
    let crosses_date_line = known.iter().all(|point| point.x.abs() > 90.0) && low.x * high.x < 0.0;
    let farthest = [low.x, low.y, high.x, high.y].into_iter().map(f64::abs).fold(0.0, f64::max);
    for point in points.iter_mut().flatten() {
        if network.is_geographic() {
            let longitude = if crosses_date_line { point.x.rem_euclid(360.0) } else { point.x };
            // Meridians draw together towards the poles.
            point.x = longitude * ((low.y + high.y) / 2.0).to_radians().cos();
        }
        *point = Point { x: point.x / farthest, y: point.y / farthest };
    }
    points
}

/// Puts the cells that have no place in rows under the others.
fn with_the_rest_below(known: &[Option<Point>]) -> Vec<Point> {
    let in_a_row = (2 * known.len().isqrt()).max(8);
    let (low, high) = bounds(&known.iter().flatten().copied().collect::<Vec<_>>());
    let extent = (high.x - low.x).max(high.y - low.y);
    let step = if extent > 0.0 { extent / in_a_row as f64 } else { 1.0 };
    let mut spare = (0..).map(|i| Point {
        x: low.x + step * (i % in_a_row) as f64,
        y: high.y + step * (1 + i / in_a_row) as f64,
    });
    known.iter().filter_map(|point| point.or_else(|| spare.next())).collect()
}

/// Stretches a dense core, such as a city among villages, if there is one. Bearings from its
/// middle stay true.
fn magnify_the_centre(points: &mut [Point]) -> bool {
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values[values.len() / 2]
    };
    let x = median(points.iter().map(|point| point.x).collect());
    let y = median(points.iter().map(|point| point.y).collect());
    let centre = Point { x, y };
    let distances: Vec<f64> = points.iter().map(|&point| (point - centre).length()).collect();
    let farthest = distances.iter().copied().fold(0.0, f64::max);
    let core = median(distances);
    let is_dense = core > 0.0 && core < farthest / 4.0;
    for point in points.iter_mut().filter(|_| is_dense) {
        // The scale is even within the core, and shrinks beyond it.
        let offset = *point - centre;
        *point = offset * (1.0 / (offset.length() + 1.5 * core));
    }
    is_dense
}

/// Each circle's area goes with its cell's demand, as far as small ones stay visible.
fn radii(network: &Network, map: Point) -> Vec<f64> {
    let room = (map.x.max(100.0) * map.y.max(100.0) / network.cells() as f64).sqrt();
    let largest = (0.17 * room).clamp(1.5, 13.0);
    let smallest = if has_names_inside(network) { 11.5 } else { 0.55 * largest };
    let demands = || (0..network.cells()).map(|cell| network.cell(cell).demand as f64);
    let highest = demands().fold(1.0, f64::max);
    let largest = if highest > 1.0 { largest.max(1.5 * smallest) } else { largest };
    demands().map(|demand| (largest * (demand / highest).sqrt()).max(smallest)).collect()
}

fn bounds(points: &[Point]) -> (Point, Point) {
    let corner = |pick: fn(f64, f64) -> f64| {
        let pick = |a: Point, b: Point| Point { x: pick(a.x, b.x), y: pick(a.y, b.y) };
        points.iter().copied().reduce(pick).unwrap_or_default()
    };
    (corner(f64::min), corner(f64::max))
}

/// The points scaled into a frame without distortion, and the size that they take up.
fn fitted(points: &[Point], frame: Point) -> (Vec<Point>, Point) {
    let (low, high) = bounds(points);
    let size = high - low;
    let scale = (frame.x / size.x.max(1e-12)).min(frame.y / size.y.max(1e-12));
    (points.iter().map(|&point| (point - low) * scale).collect(), size * scale)
}

/// Moves circles apart until each can be pointed at. The sectors of a site end up side by side.
fn spread(points: &mut [Point], radii: &[f64]) {
    const GAP: f64 = 1.0;
    for (cell, point) in points.iter_mut().enumerate() {
        // The golden angle, so that cells at one place start out in different directions.
        let (sine, cosine) = (TAU * 0.382 * cell as f64).sin_cos();
        *point = *point + Point { x: cosine, y: sine } * 0.01;
    }
    // Only circles in the same or adjoining squares of this size can touch.
    let side = 2.0 * radii.iter().copied().fold(0.0, f64::max) + GAP;
    let square = |point: Point| ((point.x / side).floor() as i64, (point.y / side).floor() as i64);
    for _ in 0..100 {
        let mut squares = BTreeMap::<_, Vec<usize>>::new();
        let mut deepest: f64 = 0.0;
        for a in 0..points.len() {
            let (x, y) = square(points[a]);
            let around = (x - 1..=x + 1).flat_map(|x| squares.range((x, y - 1)..=(x, y + 1)));
            for &b in around.flat_map(|(_, cells)| cells.iter().rev().take(20)) {
                let gap = points[a] - points[b];
                let overlap = radii[a] + radii[b] + GAP - gap.length();
                if overlap > 0.0 {
                    let shift = gap * (overlap / 2.0 / gap.length().max(1e-9));
                    points[a] = points[a] + shift;
                    points[b] = points[b] - shift;
                    deepest = deepest.max(overlap);
                }
            }
            squares.entry(square(points[a])).or_default().push(a);
        }
        if deepest < GAP / 2.0 {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use freqlab_core::planning::NetworkBuilder;

    use super::*;

    fn places(cells: usize, describe: impl Fn(&mut NetworkBuilder, usize)) -> Places {
        let mut network = NetworkBuilder::new();
        (0..cells).for_each(|cell| _ = network.add_cell(&format!("c{cell}"), 1).unwrap());
        (0..cells).for_each(|cell| describe(&mut network, cell));
        Places::new(&network.build().unwrap())
    }

    #[test]
    fn north_is_up_and_a_degree_of_longitude_is_half_as_long_at_60_north() {
        let corners = [(179.5, 59.5), (-179.5, 59.5), (179.5, 60.5)];
        let Places { points, .. } = places(3, |network, cell| {
            network.geographic().position(cell, corners[cell].0, corners[cell].1).unwrap();
        });
        let east = points[1].x - points[0].x;
        let north = points[0].y - points[2].y;
        assert!(north > 0.0 && (east / north - 0.5).abs() < 0.01, "{points:?}");
    }

    #[test]
    fn cells_at_one_site_or_with_no_coordinates_do_not_hide_each_other() {
        let Places { points, radii, located, .. } = places(14, |network, cell| {
            if cell < 12 {
                network.position(cell, (cell / 6) as f64, 0.0).unwrap();
            }
        });
        assert_eq!(located, 12);
        for a in 0..14 {
            assert!((0..a).all(|b| (points[a] - points[b]).length() > radii[a] + radii[b]));
        }
    }

    #[test]
    fn a_chain_without_coordinates_is_laid_out_in_order() {
        let Places { points, .. } = places(12, |network, cell| {
            network.separation(cell, cell.saturating_sub(1), 1).unwrap();
        });
        assert!(points.is_sorted_by(|a, b| a.x < b.x) || points.is_sorted_by(|a, b| a.x > b.x));
    }

    #[test]
    fn a_city_among_villages_is_enlarged_and_an_even_spread_is_not() {
        let grid = |outlier: f64| {
            places(400, move |network, cell| {
                let far = if cell == 399 { outlier } else { 1.0 };
                network.position(cell, (cell % 20) as f64 * far, (cell / 20) as f64).unwrap();
            })
        };
        assert!(!grid(1.0).is_magnified);
        let Places { points, is_magnified, .. } = grid(100.0);
        assert!(is_magnified && points[219].x - points[200].x > WIDTH / 3.0);
    }

    #[test]
    fn lone_cells_stay_on_the_page() {
        for cells in [1, 2, 40] {
            let Places { points, height, .. } = places(cells, |_, _| {});
            assert!(
                points.iter().all(|p| (0.0..WIDTH).contains(&p.x) && (0.0..height).contains(&p.y))
            );
        }
    }
}
