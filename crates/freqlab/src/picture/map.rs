//! The map: a circle for each cell, and lines between cells.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use freqlab_core::planning::{Cost, Pair};
use maud::{Markup, html};

use super::figure::{Figure, Legend, Shades, colour, round};
use super::labels;
use super::layout::Strengths;
use super::places::{MOST_NAMED, Places};
use super::scene::{CellState, Scene};
use super::words::{self, LISTED};

/// More lines than these would hide the cells.
const MOST_RULES: usize = 1500;
const MOST_DISTURBED: usize = 150;
const MOST_CONFLICTS: usize = 1500;

type Link = (usize, usize);

struct Map<'a> {
    scene: &'a Scene<'a>,
    places: Places,
    shades: Shades,
    rules: BTreeSet<Link>,
    /// The pairs with interference, the worst first.
    disturbed: Vec<(Cost, Link)>,
}

pub fn draw(scene: &Scene<'_>) -> Figure {
    let places = Places::new(scene.network());
    let map = Map {
        scene,
        shades: Shades::new(scene.cells.iter().map(|state| state.interference)),
        rules: rules(scene, &places),
        disturbed: disturbed(scene),
        places,
    };
    Figure::new("Map", map.note(), &map.legend(), map.drawing(), map.places.height)
}

/// Every pair with a rule if they are few, and otherwise each cell's strongest and nearest.
fn rules(scene: &Scene<'_>, places: &Places) -> BTreeSet<Link> {
    let network = scene.network();
    let strengths = Strengths::new(network);
    let each = if network.pairs() <= MOST_RULES {
        usize::MAX
    } else {
        (MOST_RULES / network.cells()).clamp(2, 6)
    };
    let mut rules = BTreeSet::new();
    for cell in 0..network.cells() {
        let distance =
            |pair: Pair<'_>| (places.points[cell] - places.points[pair.other()]).length();
        let mut pairs: Vec<_> = network.neighbours(cell).collect();
        pairs.sort_by(|&a, &b| {
            strengths.of(b).total_cmp(&strengths.of(a)).then(distance(a).total_cmp(&distance(b)))
        });
        let others = pairs.iter().take(each).map(Pair::other);
        rules.extend(others.map(|other| (cell.min(other), cell.max(other))));
    }
    rules
}

fn disturbed(scene: &Scene<'_>) -> Vec<(Cost, Link)> {
    let mut pairs = vec![];
    for (cell, state) in scene.cells.iter().enumerate() {
        let later = state.sources.iter().filter(|&&(other, _)| other > cell);
        pairs.extend(later.map(|&(other, cost)| (cost, (cell, other))));
    }
    pairs.sort_by_key(|&(cost, _)| Reverse(cost));
    pairs
}

impl Map<'_> {
    fn drawing(&self) -> Markup {
        let worst = self.disturbed.first().map_or(1.0, |(cost, _)| cost.to_f64());
        let widest = if self.scene.cells.len() > MOST_NAMED { 2.5 } else { 4.0 };
        html! {
            path.rule d=(self.path(&self.rules)) {}
            @for (cost, link) in self.disturbed.iter().take(MOST_DISTURBED) {
                @let width = round(0.6 + widest * cost.to_f64() / worst);
                path.disturbed d=(self.path([link])) stroke-width=(width) {}
            }
            path.broken d=(self.path(self.scene.conflicts.iter().take(MOST_CONFLICTS))) {}
            path #pointed {}
            @for cell in 0..self.scene.cells.len() { (self.cell(cell)) }
            (labels::draw(self.scene, &self.places))
        }
    }

    fn path<'b>(&self, links: impl IntoIterator<Item = &'b Link>) -> String {
        let at = |cell: usize| {
            let point = self.places.points[cell];
            format!("{} {}", round(point.x), round(point.y))
        };
        links.into_iter().map(|&(a, b)| format!("M{}L{}", at(a), at(b))).collect()
    }

    fn cell(&self, cell: usize) -> Markup {
        let state = &self.scene.cells[cell];
        let x = round(self.places.points[cell].x);
        let y = round(self.places.points[cell].y);
        let radius = self.places.radii[cell];
        let ring = (radius / 4.0).clamp(1.0, 2.5);
        let (class, fill) = match state.carriers.first() {
            None => ("idle", None),
            Some(carrier) if self.scene.is_coloured => ("coloured", Some(colour(carrier.channel))),
            Some(_) => (self.shades.class(state.interference), None),
        };
        let rings = RINGS.iter().filter(|(_, _, applies)| applies(state));
        html! {
            g data-cell=(cell) data-partners=(self.partners(cell)) {
                title { (words::card(self.scene, cell)) }
                circle class={ "cell " (class) } cx=(x) cy=(y) r=(round(radius)) fill=[fill] {}
                @for (outward, (class, ..)) in rings.enumerate() {
                    @let radius = round(radius + ring * (0.5 + outward as f64));
                    circle class=(class) cx=(x) cy=(y) r=(radius) stroke-width=(round(ring)) {}
                }
            }
        }
    }

    /// The cells that disturb this one most, or its neighbours if there is no plan.
    fn partners(&self, cell: usize) -> String {
        let network = self.scene.network();
        let state = &self.scene.cells[cell];
        let violated =
            state.violations.iter().take(LISTED).flat_map(|violation| violation.carriers());
        let mut partners: BTreeSet<usize> =
            violated.map(|&carrier| network.cell_of(carrier)).collect();
        partners.extend(state.sources.iter().take(LISTED).map(|&(other, _)| other));
        if self.scene.plan.is_none() && network.pairs() <= 100_000 {
            partners.extend(network.neighbours(cell).map(|pair| pair.other()));
        }
        partners.remove(&cell);
        partners.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")
    }

    fn legend(&self) -> Legend {
        let mut legend = Legend::default();
        let circle = |class: &str| html! { circle class={ "cell " (class) } r="6" {} };
        let line = |class: &str| html! { path class=(class) d="M-8 0H8" stroke-width="2" {} };
        if self.scene.is_coloured {
            let sample = html! { circle.cell.coloured r="6" fill=(colour(1)) {} };
            legend.add(sample, "cell, coloured by its channel");
        } else if self.scene.plan.is_some() {
            let meaning =
                if self.scene.has_interference() { "cell without interference" } else { "cell" };
            legend.add(circle("clean"), meaning);
        } else {
            legend.add(circle("idle"), "cell");
        }
        self.shades.keys().iter().for_each(|(class, meaning)| legend.add(circle(class), meaning));
        for (class, meaning, applies) in RINGS {
            if self.scene.cells.iter().any(applies) {
                legend.add(html! { circle class=(class) r="6" stroke-width="2" {} }, meaning);
            }
        }
        for (class, what, drawn, all) in [
            ("rule", "a rule", self.rules.len(), self.scene.network().pairs()),
            ("disturbed", "interference", MOST_DISTURBED, self.disturbed.len()),
            ("broken", "a conflict", MOST_CONFLICTS, self.scene.conflicts.len()),
        ] {
            let which = if class == "disturbed" { "the worst " } else { "" };
            if drawn < all {
                legend.add(line(class), &format!("pair with {what} ({which}{drawn} of {all})"));
            } else if all > 0 {
                legend.add(line(class), &format!("pair with {what}"));
            }
        }
        legend
    }

    fn note(&self) -> String {
        let cells = self.scene.cells.len();
        let mut note = String::from(match self.places.located {
            0 => {
                "There are no coordinates to go by, so cells with strong rules between them are drawn near each other."
            }
            _ => "Cells lie by their coordinates, and are moved apart where they would overlap.",
        });
        if self.places.is_magnified {
            note += " The crowded centre is enlarged, so the scale is not even.";
        }
        if (1..cells).contains(&self.places.located) {
            note += " Those with no coordinates are in rows at the bottom.";
        }
        if self.places.radii.iter().any(|&radius| radius != self.places.radii[0]) {
            note += " A larger circle has more demand.";
        }
        if cells > MOST_NAMED && self.scene.plan.is_some() {
            note += " Only the worst cells are named.";
        } else if cells <= 60
            && self.scene.cells.iter().any(|s| (1..=5).contains(&s.carriers.len()))
        {
            note += " Brackets hold up to five channels, where there is room.";
        }
        note
    }
}

/// A ring around a cell: its class, its meaning, and when it is drawn.
type Ring = (&'static str, &'static str, fn(&CellState) -> bool);

const RINGS: [Ring; 3] = [
    ("violating", "breaks a hard rule", |state| !state.violations.is_empty()),
    ("unserved", "has unserved carriers", |state| state.unserved > 0),
    ("changed", "changed from the start plan", CellState::has_changed),
];
