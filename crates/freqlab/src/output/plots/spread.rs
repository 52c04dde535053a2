//! Every seed's excess, by algorithm and instance.

use std::collections::BTreeMap;

use super::Panel;
use super::svg::{Canvas, RIGHT, Scale};
use crate::journal::Record;
use crate::summary::Results;

pub fn section(results: &Results<'_>) -> String {
    let note = "A dot's area is the share of seeds with that result. Instances where every run \
        ended alike are left out.";
    super::section(
        "Excess over seeds",
        note,
        "",
        results.instances().filter_map(|i| panel(results, i)),
    )
}

fn panel(results: &Results<'_>, instance: usize) -> Option<Panel> {
    let (manifest, network) = (results.manifest, &results.manifest.instances[instance]);
    let all =
        || results.algorithms().flat_map(|a| results.runs(a, instance)).map(Record::frequencies);
    let first = all().next()?;
    all().find(|&other| other != first)?;

    let shown =
        |frequencies: usize| network.excess(frequencies).unwrap_or(frequencies as i64) as f64;
    let labels: Vec<&str> =
        manifest.algorithms.iter().map(|algorithm| algorithm.label.as_str()).collect();
    let (mut canvas, rows) = Canvas::with_rows(&labels);
    let any_unsolved = all().any(|frequencies| frequencies.is_none());
    let right = if any_unsolved { RIGHT - 50.0 } else { RIGHT };
    let x = Scale::new(
        all().flatten().map(shown).chain(network.optimum.map(|_| 0.0)),
        false,
        (canvas.left, right),
    );
    canvas.x_axis(&x, if network.optimum.is_some() { "excess" } else { "frequencies" });
    if any_unsolved {
        canvas.text(RIGHT - 12.0, canvas.bottom + 16.0, "middle", "unsolved");
    }
    for (algorithm, y) in rows.into_iter().enumerate() {
        let mut seeds = BTreeMap::new();
        results
            .runs(algorithm, instance)
            .for_each(|run| *seeds.entry(run.frequencies()).or_insert(0.0) += 1.0);
        canvas.rule((canvas.left, y), (right, y), r#"class="grid""#);
        for (frequencies, count) in seeds {
            let radius = (7.0 * (count / manifest.seeds.len() as f64).sqrt()).max(1.2);
            match frequencies {
                Some(frequencies) => canvas.dot((x.at(shown(frequencies)), y), radius, "var(--c0)"),
                None => canvas.dot((RIGHT - 12.0, y), radius, "var(--c1)"),
            }
        }
    }
    Some((network.name.clone(), canvas.finish(&format!("Excess over seeds on {}", network.name))))
}
