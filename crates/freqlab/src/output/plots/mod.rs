//! The report's plots, as inline SVG. Each is left out when the data cannot support it.
//!
//! Many algorithms or instances make more small panels, never a more crowded one.

mod curves;
mod heat_map;
mod lines;
mod ranks;
mod spread;
mod svg;

pub use ranks::file as ranks_file;
pub use svg::escape;

use crate::summary::Results;

/// Panels past these are folded away.
const OPEN_PANELS: usize = 12;
const MOST_PANELS: usize = 120;

/// A caption and its SVG.
type Panel = (String, String);

pub fn sections(results: &Results<'_>) -> String {
    [
        spread::section,
        curves::run_lengths,
        curves::convergence,
        curves::success,
        heat_map::section,
        ranks::section,
    ]
    .map(|section| section(results))
    .join("\n")
}

fn section(heading: &str, note: &str, legend: &str, panels: impl Iterator<Item = Panel>) -> String {
    let figure = |(caption, svg): Panel| {
        format!("<figure><figcaption>{}</figcaption>{svg}</figure>\n", escape(&caption))
    };
    let figures: Vec<String> = panels.take(MOST_PANELS).map(figure).collect();
    let (open, folded) = figures.split_at(figures.len().min(OPEN_PANELS));
    let shown = match open {
        [] => return String::new(),
        [only] => only.clone(),
        _ => format!("<div class=panels>{}</div>", open.concat()),
    };
    let mut html = format!("<h2>{heading}</h2><p class=note>{}</p>{legend}{shown}", escape(note));
    if !folded.is_empty() {
        let limit = if figures.len() == MOST_PANELS { ", which is the most shown" } else { "" };
        html += &format!(
            "<details><summary>{} more{limit}</summary><div class=panels>{}</div></details>",
            folded.len(),
            folded.concat()
        );
    }
    html
}
