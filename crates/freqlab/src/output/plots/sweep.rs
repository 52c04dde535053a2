//! Quality and effort over a sweep of two or more parameters, with the figures of the standings.

use super::{Section, figure};
use crate::grid::AlgorithmEntry;
use crate::output::figure::{Figure, HeatMap, Plot};
use crate::output::{Report, notation};
use crate::registry::Value;
use crate::summary::Effort;

pub fn heat_maps(report: &Report<'_>) -> Section {
    let mut figures = vec![];
    if let Some(standings) = &report.standings {
        let algorithms = || report.results.algorithms();
        let (quality, unit) = notation::quality_heading(standings);
        let qualities: Vec<_> = standings.qualities.iter().map(|mean| Some(mean * unit)).collect();
        figures.extend(maps(report, "sweep-quality", &quality, &qualities));
        if standings.unsolved.iter().any(|&jobs| jobs > 0) && report.results.is_fixed() {
            figures.extend(maps(report, "sweep-conflicts", "mean conflicts", &standings.conflicts));
        }
        let efforts: Vec<_> =
            algorithms().map(|a| standings.effort(a, Effort::Evaluations)).collect();
        figures.extend(maps(report, "sweep-evaluations", "expected evaluations", &efforts));
    }
    let note = "The figures of the standings, over two of the swept parameters. Lighter is better, \
        and all maps of one figure share their shades. Evaluations are counted at the same targets \
        in every map: the standings list them.";
    Section::new("Sweep", note, figures.into_iter())
}

/// A map of one figure for each setting of all but the last two parameters.
fn maps(report: &Report<'_>, kind: &str, heading: &str, figures: &[Option<f64>]) -> Vec<Figure> {
    let algorithms = report.results.manifest.algorithms.iter().zip(figures);
    let placed = algorithms.filter_map(|(algorithm, &figure)| Some((place(algorithm)?, figure?)));
    let placed: Vec<(Place, f64)> = placed.collect();
    let all = || placed.iter().map(|&(_, figure)| figure);
    let range = (all().fold(f64::MAX, f64::min), all().fold(f64::MIN, f64::max));

    let mut maps: Vec<(String, HeatMap)> = vec![];
    for (Place { map, keys: [down, across], values }, figure) in placed {
        let titles = [down, across, heading.into()];
        match maps.iter_mut().rfind(|known| known.0 == map && known.1.titles == titles) {
            Some((_, known)) => known.entries.push((values, figure)),
            None => maps.push((map, HeatMap { titles, entries: vec![(values, figure)], range })),
        }
    }
    let drawn = |(name, map): (String, HeatMap)| {
        figure(kind, &name, format!("{name}: {heading}"), Plot::HeatMap(map))
    };
    maps.into_iter().filter(|(_, map)| map.entries.len() > 1).map(drawn).collect()
}

/// Which map an algorithm belongs to, and where in it.
struct Place {
    map: String,
    keys: [String; 2],
    values: [Value; 2],
}

fn place(algorithm: &AlgorithmEntry) -> Option<Place> {
    let (others, keys) = algorithm.swept.split_last_chunk::<2>()?;
    // A parameter that has no effect at this point of the sweep still has its place in the grid.
    let value =
        |key: &String| algorithm.value(key).or(algorithm.settings.parameters.get(key).cloned());
    let settings = others.iter().filter_map(|key| Some(format!(" {key}={}", value(key)?)));
    Some(Place {
        map: algorithm.family.clone() + &settings.collect::<String>(),
        keys: keys.clone(),
        values: [value(&keys[0])?, value(&keys[1])?],
    })
}
