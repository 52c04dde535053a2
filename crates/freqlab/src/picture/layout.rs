//! Positions for a network that has no coordinates.
//!
//! Distances on the page are fitted to path lengths in the network, by nudging one pair of cells at a
//! time in ever smaller steps. The stream of random numbers is fixed, so the result is repeatable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use freqlab_core::Random;
use freqlab_core::planning::{Cost, Network, Pair};

use super::point::Point;

/// What is left of the step after each round.
const COOLING: f64 = 0.8;
/// On a large network, paths are measured from only some cells, to keep within these limits.
const MOST_SPRINGS: usize = 300_000;
const MOST_LINKS_FOLLOWED: usize = 30_000_000;
/// The length of the strongest link. A weak one is up to four times as long.
const SHORTEST: f64 = 100.0;

/// How strongly a rule ties two cells, from 0 to 1.
pub struct Strengths {
    separation: usize,
    cost: Cost,
}

impl Strengths {
    pub fn new(network: &Network) -> Self {
        let pairs = || (0..network.cells()).flat_map(|cell| network.neighbours(cell));
        Self {
            separation: pairs().map(|pair| pair.widest_separation()).max().unwrap_or(0).max(1),
            cost: pairs().map(|pair| pair.cost(0)).max().unwrap_or_default(),
        }
    }

    pub fn of(&self, pair: Pair<'_>) -> f64 {
        let hard = pair.widest_separation() as f64 / self.separation as f64;
        let soft = pair.cost(0).to_f64() / self.cost.to_f64().max(f64::MIN_POSITIVE);
        if pair.exact_distance().is_some() { 1.0 } else { hard.max(soft) }
    }
}

/// Two cells, and the distance that they should have.
struct Spring {
    cells: [usize; 2],
    length: f64,
}

/// A cell with no neighbours gets no position.
pub fn arrange(network: &Network) -> Vec<Option<Point>> {
    let mut random = Random::new(1);
    let is_linked = |cell: usize| network.neighbours(cell).len() > 0;
    let linked: Vec<usize> = (0..network.cells()).filter(|&cell| is_linked(cell)).collect();
    let mut springs = springs(network, &linked, &mut random);
    let longest = springs.iter().map(|spring| spring.length).fold(1.0, f64::max);
    let mut points: Vec<Point> = (0..network.cells())
        .map(|_| Point { x: random.unit() * longest, y: random.unit() * longest })
        .collect();

    // At first each step sets a spring to its full length. Later, long springs pull less.
    let mut step = longest * longest;
    while step > 0.02 {
        random.shuffle(&mut springs);
        for &Spring { cells: [a, b], length } in &springs {
            let gap = points[a] - points[b];
            let distance = gap.length().max(1e-9);
            let share = (step / (length * length)).min(1.0);
            let shift = gap * (share * (distance - length) / (2.0 * distance));
            points[a] = points[a] - shift;
            points[b] = points[b] + shift;
        }
        step *= COOLING;
    }
    let axis = longest_axis(&linked.iter().map(|&cell| points[cell]).collect::<Vec<_>>());
    let across = Point { x: -axis.y, y: axis.x };
    let turned = |point: Point| Point { x: point.dot(axis), y: point.dot(across) };
    (0..network.cells()).map(|cell| is_linked(cell).then(|| turned(points[cell]))).collect()
}

fn springs(network: &Network, linked: &[usize], random: &mut Random) -> Vec<Spring> {
    let cells = network.cells();
    let strengths = Strengths::new(network);
    let link = |pair: Pair<'_>| (pair.other(), (SHORTEST / strengths.of(pair).max(0.25)) as u32);
    let links: Vec<Vec<_>> =
        (0..cells).map(|cell| network.neighbours(cell).map(link).collect()).collect();

    let mut sources = linked.to_vec();
    random.shuffle(&mut sources);
    let affordable = (MOST_SPRINGS / cells).min(MOST_LINKS_FOLLOWED / (2 * network.pairs() + 1));
    sources.truncate(affordable.max(10));
    let paths: Vec<_> = sources.iter().map(|&source| path_lengths(&links, source)).collect();
    // Parts with no path between them lie about as far apart as the ends of the longest path.
    let unconnected =
        paths.iter().flatten().flatten().max().map_or(0, |&far| far).max(2 * SHORTEST as u32);

    let spring = |a, b, length: u32| Spring { cells: [a, b], length: f64::from(length) / SHORTEST };
    let mut springs = vec![];
    for (&source, lengths) in sources.iter().zip(&paths) {
        let others = linked.iter().copied().filter(|&other| other != source);
        springs.extend(
            others.map(|other| spring(source, other, lengths[other].unwrap_or(unconnected))),
        );
    }
    if sources.len() < linked.len() {
        for (cell, mut own) in links.into_iter().enumerate() {
            random.shuffle(&mut own);
            own.sort_by_key(|&(_, length)| length);
            springs
                .extend(own.into_iter().take(8).map(|(other, length)| spring(cell, other, length)));
        }
    }
    springs
}

/// Dijkstra's algorithm.
fn path_lengths(links: &[Vec<(usize, u32)>], source: usize) -> Vec<Option<u32>> {
    let mut lengths = vec![None; links.len()];
    lengths[source] = Some(0);
    let mut queue = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((length, cell))) = queue.pop() {
        if lengths[cell] < Some(length) {
            continue;
        }
        for &(other, step) in &links[cell] {
            if lengths[other].is_none_or(|known| length + step < known) {
                lengths[other] = Some(length + step);
                queue.push(Reverse((length + step, other)));
            }
        }
    }
    lengths
}

/// The direction in which the points spread most. It is to run across the page.
fn longest_axis(points: &[Point]) -> Point {
    let centre = points.iter().fold(Point::default(), |sum, &point| sum + point)
        * (1.0 / points.len() as f64);
    let mut axis = Point { x: 1.0, y: 0.0 };
    for _ in 0..50 {
        let pull = |&point: &Point| (point - centre) * (point - centre).dot(axis);
        let next = points.iter().map(pull).fold(axis * 1e-9, |sum, pull| sum + pull);
        axis = next * (1.0 / next.length());
    }
    axis
}
