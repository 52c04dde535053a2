//! Mean ranks with the critical difference.

use super::svg::{Canvas, RIGHT, Scale};
use crate::summary::{Ranks, Results};

/// The colour has a fallback, for when the plot is a file of its own.
const COLOUR: &str = "var(--c0,#0072b2)";

pub fn section(results: &Results<'_>) -> String {
    let Some(ranks) = Ranks::new(results) else { return String::new() };
    let p = if ranks.friedman_p < 0.001 {
        "< 0.001".into()
    } else {
        format!("= {:.3}", ranks.friedman_p)
    };
    let note = format!(
        "Ranks by mean frequencies over {} instances. Each bar is Nemenyi's critical difference \
         of {:.2} wide, so two \
         algorithms differ at the 5% level if their bars do not overlap. Friedman's test of any \
         difference gives p {p}.",
        ranks.instances, ranks.critical_difference
    );
    super::section(
        "Mean ranks",
        &note,
        "",
        [("All instances".into(), draw(results, &ranks))].into_iter(),
    )
}

/// The plot as a file, for papers.
pub fn file(results: &Results<'_>) -> Option<String> {
    let style = "<style>text{font:11px sans-serif}.grid{stroke:#d8dee4}</style><rect \
        width=\"100%\" height=\"100%\" fill=\"#fff\"/>";
    let svg = draw(results, &Ranks::new(results)?).replacen('>', &format!(">{style}"), 1);
    Some(svg.replacen("<svg", "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"490\"", 1) + "\n")
}

fn draw(results: &Results<'_>, ranks: &Ranks) -> String {
    let mut order: Vec<usize> = results.algorithms().collect();
    order.sort_by(|&a, &b| ranks.means[a].total_cmp(&ranks.means[b]));
    let labels: Vec<&str> =
        order.iter().map(|&a| results.manifest.algorithms[a].label.as_str()).collect();
    let (mut canvas, rows) = Canvas::with_rows(&labels);
    let last = order.len() as f64;
    let x = Scale::new([1.0, last], false, (canvas.left, RIGHT));
    canvas.x_axis(&x, "mean rank (1 is best)");
    for (mean, y) in order.iter().map(|&a| ranks.means[a]).zip(rows) {
        let [from, to] = [-0.5, 0.5]
            .map(|side| x.at((mean + side * ranks.critical_difference).clamp(1.0, last)));
        canvas.rule(
            (from, y),
            (to, y),
            &format!(r#"style="stroke:{COLOUR}" stroke-width="3" opacity=".5""#),
        );
        canvas.dot((x.at(mean), y), 4.0, COLOUR);
    }
    canvas.finish("Mean ranks with the critical difference")
}
