//! A job's generations: as text, as a table and as figures.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use freqlab_core::solver::{Fitness, Generation};

use crate::journal::{ReadFiles, Record, replace_file};
use crate::output::LineFigure;
use crate::output::spreadsheet::{Datum, Dialect, csv};

/// Past this many rows, every second one is dropped.
const MOST_ROWS: usize = 500_000;
/// The points of a curve in each doubling of the generations.
const POINTS_PER_DOUBLING: u64 = 16;

#[derive(Clone, Copy)]
pub struct Row {
    try_index: usize,
    generation: Generation,
}

/// Collects generations, within a limit on memory.
#[derive(Default)]
pub struct Log {
    rows: Vec<Row>,
    halvings: u32,
}

impl Log {
    pub fn add(&mut self, try_index: usize, generation: &Generation) {
        let is_kept = |number: u64, halvings| number.trailing_zeros() >= halvings;
        if is_kept(generation.number, self.halvings) {
            self.rows.push(Row { try_index, generation: *generation });
        }
        if self.rows.len() > MOST_ROWS && self.halvings < u64::BITS {
            self.halvings += 1;
            self.rows.retain(|row| is_kept(row.generation.number, self.halvings));
        }
    }

    pub fn into_rows(self) -> Vec<Row> {
        self.rows
    }
}

pub struct History {
    pub label: String,
    pub record: Record,
    pub rows: Vec<Row>,
}

/// The objective's value on the general model, and the conflicts on the paper's.
fn cost(fitness: Fitness) -> f64 {
    fitness.value.unwrap_or(fitness.conflicts)
}

impl History {
    fn generations(&self, try_index: usize) -> Vec<&Generation> {
        let first = self.rows.partition_point(|row| row.try_index < try_index);
        let rows = self.rows[first..].iter().take_while(|row| row.try_index == try_index);
        rows.map(|row| &row.generation).collect()
    }

    /// Each try, with generations 0, 1, 2, 4, 8 and so on, and the last.
    pub fn to_text(&self) -> String {
        let mut text = String::new();
        for (index, attempt) in self.record.tries.iter().enumerate() {
            text +=
                &format!("try {} at K = {}, ended by: {}\n", index + 1, attempt.k, attempt.stop);
            let generations = self.generations(index);
            let Some(last) = generations.last() else {
                text += &self.trace(index);
                continue;
            };
            text += "  generation  evaluations         best         mean  diversity\n";
            let is_shown = |g: &&&Generation| g.number.count_ones() <= 1 || g.number == last.number;
            for Generation { number, evaluations, best, mean, diversity, .. } in
                generations.iter().filter(is_shown)
            {
                let [best, mean] = [*best, *mean].map(cost);
                text += &format!(
                    "  {number:10} {evaluations:12} {best:12.3} {mean:12.3} {diversity:10.3}\n"
                );
            }
        }
        text
    }

    /// A row of generations.csv.
    fn data(&self, Row { try_index, generation }: &Row) -> Vec<Datum<'_>> {
        let Generation { best, mean, .. } = *generation;
        let figures = [
            *try_index as f64 + 1.0,
            self.record.tries[*try_index].k as f64,
            generation.number as f64,
            generation.evaluations as f64,
            cost(best),
            cost(mean),
            generation.diversity,
            best.conflicts,
            mean.conflicts,
        ];
        let figures = figures.map(|figure| Datum::Number(rounded(figure)));
        [Datum::from(&self.label)].into_iter().chain(figures).collect()
    }

    /// The best so far, for a method that has no generations.
    fn trace(&self, try_index: usize) -> String {
        let conflicts = self.record.trace_of(try_index).iter().map(|&(at, n)| (at, n as f64));
        let values = self.record.scored.iter().flat_map(|scored| scored.trace.iter().copied());
        let line = |(evaluations, best): (u64, f64)| format!("  {evaluations:12} {best:12}\n");
        let lines: String = conflicts.chain(values).map(line).collect();
        if lines.is_empty() { lines } else { format!("   evaluations         best\n{lines}") }
    }

    /// A figure of one try by generation, averaged over steps that are even on a logarithmic axis.
    fn curve(&self, try_index: Option<usize>, figure: fn(&Generation) -> f64) -> Vec<(f64, f64)> {
        let mut generations = self.generations(try_index.unwrap_or(self.record.tries.len() - 1));
        generations.retain(|generation| generation.number > 0);
        let step = |generation: &Generation| {
            let width = (generation.number.next_power_of_two() / 2 / POINTS_PER_DOUBLING).max(1);
            (width, generation.number / width)
        };
        let point = |group: &[&Generation]| {
            let mean = group.iter().map(|&g| figure(g)).sum::<f64>() / group.len() as f64;
            (group[group.len() - 1].number as f64, rounded(mean))
        };
        generations.chunk_by(|a, b| step(a) == step(b)).map(point).collect()
    }
}

fn rounded(figure: f64) -> f64 {
    (figure * 1e6).round() / 1e6
}

/// Writes generations.csv and three figures, and says whether any algorithm had generations.
pub fn write(
    folder: &Path,
    histories: &[History],
    try_index: Option<usize>,
    dialect: Dialect,
    read: &ReadFiles,
) -> Result<bool> {
    let histories: Vec<&History> = histories.iter().filter(|h| !h.rows.is_empty()).collect();
    let Some(first) = histories.first() else { return Ok(false) };
    for History { label, record, .. } in &histories {
        let tries = record.tries.len();
        let has_try = try_index.is_none_or(|index| index < tries);
        ensure!(has_try, "`{label}` made only {tries} tries: give a lower --try");
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let save = |name: &str, content: &[u8]| {
        replace_file(&read.place_for(folder.join(name), content, false), content)
    };
    save("generations.csv", &to_csv(&histories, dialect))?;

    let unit = if first.record.scored.is_some() { "objective" } else { "conflicts" };
    let draw = |name: &str, title: &str, y_title: &str, figure: fn(&Generation) -> f64| {
        let series = histories.iter().map(|h| (h.label.clone(), h.curve(try_index, figure)));
        let figure = LineFigure {
            title: title.into(),
            x_title: "generation".into(),
            y_title: y_title.into(),
            logarithmic_x: true,
            series: series.collect(),
        };
        let files = figure.files(dialect);
        files.iter().try_for_each(|(extension, bytes)| save(&format!("{name}.{extension}"), bytes))
    };
    draw("best", "The best individual", unit, |generation| cost(generation.best))?;
    draw("mean", "The mean of the population", unit, |generation| cost(generation.mean))?;
    draw("diversity", "Diversity", "share of genes that differ", |generation| {
        generation.diversity
    })?;
    Ok(true)
}

fn to_csv(histories: &[&History], dialect: Dialect) -> Vec<u8> {
    let headings = "algorithm try frequencies generation evaluations best mean diversity \
        best_violations mean_violations";
    let rows =
        histories.iter().flat_map(|history| history.rows.iter().map(|row| history.data(row)));
    csv(&Vec::from_iter(headings.split(' ').map(Into::into)), rows, dialect)
}
