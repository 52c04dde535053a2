//! The chart: a row for each cell and a column for each channel, in panels that fit the page.

use std::ops::Range;

use freqlab_core::planning::{Channel, Channels};
use maud::{Markup, html};

use super::figure::{Figure, Legend, Shades, WIDTH, colour, round, text_width};
use super::scene::{Carrier, Scene};
use super::words::{card, shortened};

/// The room above each panel, for the channel numbers.
const AXIS: f64 = 24.0;
/// The room after each panel, for the counts of unserved carriers.
const GUTTER: f64 = 26.0;
/// A longer panel would leave its channel numbers off the screen.
const MOST_ROWS: usize = 64;

struct Chart<'a> {
    scene: &'a Scene<'a>,
    columns: Vec<Channel>,
    shades: Shades,
    name_width: f64,
    column_width: f64,
    row_height: f64,
    font: f64,
    /// Panels side by side.
    across: usize,
    rows_per_panel: usize,
}

/// There is no chart without a plan or a band.
pub fn draw(scene: &Scene<'_>) -> Option<Figure> {
    let columns = columns(scene)?;
    let has_gaps = columns.windows(2).any(|pair| pair[1] - pair[0] > 1);
    let mut note = String::from("Each row is a cell, and each column is a channel.");
    if has_gaps {
        note += " Channels that no cell may use are left out.";
    }
    let chart = Chart::new(scene, columns);
    let cells = scene.cells.len();
    let panel_height = AXIS + chart.rows_per_panel as f64 * chart.row_height + 8.0;
    let panels = cells.div_ceil(chart.rows_per_panel);
    let drawing = html! {
        @for panel in 0..panels {
            @let x = (panel % chart.across) as f64 * WIDTH / chart.across as f64 + chart.name_width;
            @let y = (panel / chart.across) as f64 * panel_height + AXIS;
            @let first = panel * chart.rows_per_panel;
            g.panel transform={ "translate(" (round(x)) " " (round(y)) ")" } font-size=(chart.font) {
                (chart.panel(first..cells.min(first + chart.rows_per_panel)))
            }
        }
    };
    let height = panels.div_ceil(chart.across) as f64 * panel_height;
    Some(Figure::new("Channels", note, &chart.legend(), drawing, height))
}

/// The channels of the band and of both plans. Gaps are filled unless they would dominate.
fn columns(scene: &Scene<'_>) -> Option<Vec<Channel>> {
    let network = scene.network();
    let held = scene.cells.iter().flat_map(|state| {
        state.carriers.iter().map(|carrier| carrier.channel).chain(state.dropped.iter().copied())
    });
    let fixed = (0..network.carriers()).filter_map(|carrier| network.fixed(carrier));
    let mut shown: Channels = held.chain(fixed).collect();
    if network.has_band() {
        shown = shown.union(network.band().unwrap_or_else(|| scene.problem.band()));
    }
    let whole = shown.lowest()?..=shown.highest()?;
    let is_sparse = network.has_band() && whole.len() > 4 * shown.len();
    Some(if is_sparse { shown.iter().collect() } else { whole.collect() })
}

impl<'a> Chart<'a> {
    fn new(scene: &'a Scene<'a>, columns: Vec<Channel>) -> Self {
        let cells = scene.cells.len();
        let (row_height, font) = if cells <= MOST_ROWS { (15.0, 11.0) } else { (10.0, 9.0) };
        let widths = (0..cells).map(|cell| text_width(&Self::name(scene, cell), font));
        // Capitals and bold type are wider than the estimate.
        let name_width = 1.2 * widths.fold(0.0, f64::max) + 8.0;
        let narrowest_panel = name_width + 5.0 * columns.len() as f64 + GUTTER;
        let across = ((WIDTH / narrowest_panel) as usize).clamp(1, cells.div_ceil(MOST_ROWS));
        let room = WIDTH / across as f64 - name_width - GUTTER;
        let down = cells.div_ceil(across * MOST_ROWS);
        let carriers = scene.cells.iter().flat_map(|state| &state.carriers);
        Self {
            scene,
            shades: Shades::new(carriers.map(|carrier| carrier.interference)),
            name_width,
            column_width: (room / columns.len() as f64).min(24.0),
            row_height,
            font,
            across,
            rows_per_panel: cells.div_ceil(across * down),
            columns,
        }
    }

    fn name(scene: &Scene<'_>, cell: usize) -> String {
        shortened(&scene.network().cell(cell).name, 22)
    }

    fn width(&self) -> f64 {
        round(self.columns.len() as f64 * self.column_width)
    }

    /// The middle of a channel's column.
    fn x(&self, channel: Channel) -> f64 {
        (self.columns.partition_point(|&other| other < channel) as f64 + 0.5) * self.column_width
    }

    fn panel(&self, cells: Range<usize>) -> Markup {
        let height = cells.len() as f64 * self.row_height;
        html! {
            @for channel in self.ticks() {
                @let x = round(self.x(channel));
                text.tick x=(x) y="-6" { (channel) }
                path.grid d={ "M" (x) " -3V" (height) } {}
            }
            @for (row, cell) in cells.enumerate() {
                @let y = (row as f64 + 0.5) * self.row_height;
                g data-cell=(cell) transform={ "translate(0 " (y) ")" } { (self.row(cell, row)) }
            }
            rect.frame width=(self.width()) height=(height) {}
        }
    }

    /// Round channel numbers, as close together as can be read.
    fn ticks(&self) -> Vec<Channel> {
        let highest = self.columns[self.columns.len() - 1];
        let needed = (text_width(&highest.to_string(), self.font) + 8.0) / self.column_width;
        if usize::from(highest - self.columns[0]) >= self.columns.len() {
            return self.columns.iter().copied().step_by(needed.ceil() as usize).collect();
        }
        let mut steps =
            [1, 10, 100, 1000].into_iter().flat_map(|power| [power, 2 * power, 5 * power]);
        let step = steps.find(|&step| f64::from(step) >= needed).unwrap_or(10_000);
        self.columns.iter().copied().filter(|channel| channel % step == 0).collect()
    }

    /// Drawn about y = 0.
    fn row(&self, cell: usize, row: usize) -> Markup {
        let network = self.scene.network();
        let state = &self.scene.cells[cell];
        let baseline = round(0.35 * self.font);
        let is_at_fault = !state.violations.is_empty() || state.unserved > 0;
        let barred = self.barred(cell);
        html! {
            title { (card(self.scene, cell)) }
            rect.row.odd[row % 2 == 1] x=(round(-self.name_width)) y=(-self.row_height / 2.0)
                width=(round(self.name_width + self.width())) height=(self.row_height) {}
            text.name.fault[is_at_fault] x="-4" y=(baseline) { (Self::name(self.scene, cell)) }
            @if !barred.is_empty() { path.blocked d=(barred) {} }
            @for &channel in &state.dropped { (self.mark("dropped", channel)) }
            @for carrier in &state.carriers { (self.carrier(carrier)) }
            @for channel in network.carriers_of(cell).filter_map(|carrier| network.fixed(carrier)) {
                circle.fixed cx=(round(self.x(channel))) r=(round(self.row_height / 6.0)) {}
            }
            @if state.unserved > 0 {
                text.fault x=(self.width() + 3.0) y=(baseline) { "−" (state.unserved) }
            }
        }
    }

    /// A path over the runs of columns that a cell may not use.
    fn barred(&self, cell: usize) -> String {
        let open = self.scene.network().channels_of(cell);
        let runs = self.columns.chunk_by(|&a, &b| open.contains(a) == open.contains(b));
        let outline = |run: &[Channel]| {
            let left = round(self.x(run[0]) - self.column_width / 2.0);
            let right = round(self.x(run[run.len() - 1]) + self.column_width / 2.0);
            let half = self.row_height / 2.0;
            format!("M{left} -{half}H{right}V{half}H{left}z")
        };
        runs.filter(|run| !open.contains(run[0])).map(outline).collect()
    }

    fn carrier(&self, carrier: &Carrier) -> Markup {
        let x = self.x(carrier.channel);
        if carrier.in_conflict {
            return diamond(x, self.row_height / 2.0, carrier.is_new);
        }
        let new = if carrier.is_new { " new" } else { "" };
        if self.scene.is_coloured {
            let mark = self.mark(&format!("coloured{new}"), carrier.channel);
            return html! { g fill=(colour(carrier.channel)) { (mark) } };
        }
        self.mark(&format!("{}{new}", self.shades.class(carrier.interference)), carrier.channel)
    }

    fn mark(&self, class: &str, channel: Channel) -> Markup {
        let width = (0.8 * self.column_width).max(1.0);
        square(class, self.x(channel), width, self.row_height - 3.0)
    }

    fn legend(&self) -> Legend {
        let scene = self.scene;
        let network = scene.network();
        let carriers = || scene.cells.iter().flat_map(|state| &state.carriers);
        let sample = |class: &str| square(class, 0.0, 11.0, 11.0);
        let mut legend = Legend::default();
        if scene.is_coloured {
            let sample = html! { g fill=(colour(1)) { (sample("coloured")) } };
            legend.add(sample, "carrier, in its colour on the map");
        } else if scene.plan.is_some() {
            let meaning =
                if scene.has_interference() { "carrier without interference" } else { "carrier" };
            legend.add(sample("clean"), meaning);
        }
        self.shades.keys().iter().for_each(|(class, meaning)| legend.add(sample(class), meaning));
        let keys = [
            (
                carriers().any(|carrier| carrier.in_conflict),
                diamond(0.0, 7.0, false),
                "breaks a hard rule",
            ),
            (
                (0..scene.cells.len()).any(|cell| !self.barred(cell).is_empty()),
                sample("blocked"),
                "blocked, or not allowed",
            ),
            (
                (0..network.carriers()).any(|c| network.fixed(c).is_some()),
                html! { circle.fixed r="2.5" {} },
                "fixed",
            ),
            (
                carriers().any(|carrier| carrier.is_new),
                sample("clean new"),
                "new since the start plan",
            ),
            (
                scene.cells.iter().any(|state| !state.dropped.is_empty()),
                sample("dropped"),
                "given up",
            ),
            (
                scene.cells.iter().any(|state| state.unserved > 0),
                html! { text.fault x="-8" y="4" { "−1" } },
                "unserved carriers",
            ),
        ];
        for (_, sample, meaning) in keys.into_iter().filter(|key| key.0) {
            legend.add(sample, meaning);
        }
        legend
    }
}

fn square(class: &str, x: f64, width: f64, height: f64) -> Markup {
    html! {
        rect class=(class) x=(round(x - width / 2.0)) y=(-height / 2.0) width=(round(width)) height=(height) {}
    }
}

/// A conflict has a shape of its own, so that it shows without colour too.
fn diamond(x: f64, radius: f64, is_new: bool) -> Markup {
    let outline = format!(
        "M{} -{radius}l{radius} {radius} -{radius} {radius} -{radius} -{radius}z",
        round(x)
    );
    html! { path.conflict.new[is_new] d=(outline) {} }
}
