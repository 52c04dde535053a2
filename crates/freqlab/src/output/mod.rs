//! Every file that a results folder shows its reader, made from the manifest and the journal.

pub mod changes;
mod figure;
mod file_name;
mod html;
mod latex;
mod ledger;
mod line_figure;
mod markdown;
mod notation;
mod plans;
mod plots;
mod sheets;
pub mod spreadsheet;
mod table;
pub mod terminal;
mod verdicts;
mod winners;

use anyhow::Result;
use figure::Style;
pub use file_name::file_name;
pub use html::head;
use ledger::Ledger;
pub use line_figure::LineFigure;
pub use notation::xml_safe;
pub use sheets::race;
use spreadsheet::{Dialect, Sheet};

use crate::journal::{Folder, ReadFiles};
use crate::summary::{Finding, Ranks, Results, Spread, Standings, TradeOff, judge};

/// The summaries that several outputs show, so that all show the same figures.
pub struct Report<'a> {
    results: &'a Results<'a>,
    findings: Vec<Finding<'a>>,
    standings: Option<Standings>,
    /// The algorithms in the order of the standings.
    best_first: Vec<usize>,
    ranks: Option<Ranks>,
    spreads: Vec<Spread<'a>>,
    trade_offs: Vec<TradeOff>,
    /// How each algorithm is drawn.
    styles: Vec<Style>,
}

impl<'a> Report<'a> {
    pub fn new(results: &'a Results<'a>) -> Self {
        let standings = Standings::new(results, &results.finished_instances());
        let best_first =
            standings.as_ref().map_or(results.algorithms().collect(), Standings::order);
        Self {
            results,
            findings: judge(results),
            styles: plots::styles(results.algorithms().len(), &best_first),
            standings,
            best_first,
            ranks: Ranks::new(results),
            spreads: results.spreads(),
            trade_offs: TradeOff::all(results),
        }
    }

    fn label(&self, algorithm: usize) -> &'a str {
        &self.results.manifest.algorithms[algorithm].label
    }

    fn short_label(&self, algorithm: usize) -> &'a str {
        self.results.manifest.algorithms[algorithm].short_label()
    }

    fn name(&self, instance: usize) -> &'a str {
        &self.results.manifest.instances[instance].name
    }

    /// Replaces the folder's tables, figures, report and plans. Returns the files that look like
    /// a part of them, but are not.
    pub fn write(&self, folder: &Folder, race: Option<Sheet<'a>>) -> Result<Vec<String>> {
        let mut sheets = vec![];
        let mut unwritten = Vec::from_iter(self.ranks.is_none().then(|| "ranks.svg".to_owned()));
        for (name, sheet) in sheets::all(self).into_iter().chain([(sheets::RACE, race)]) {
            match sheet {
                Some(sheet) => sheets.push((name, sheet)),
                None => unwritten.push(format!("{name}.csv")),
            }
        }

        let mut ledger = Ledger::open(&folder.path, folder.read_files(self.results.manifest));
        let (written, workbook) =
            rayon::join(|| self.write_files(&sheets, &mut ledger), || spreadsheet::xlsx(&sheets));
        let written = written
            .and_then(|()| ledger.put("results.xlsx", &workbook?))
            .and_then(|()| ledger.remove_the_rest());
        written.and(ledger.close())?;

        unwritten.retain(|name| folder.path.join(name).exists());
        Ok(unwritten)
    }

    fn write_files(&self, sheets: &[(&str, Sheet<'_>)], ledger: &mut Ledger) -> Result<()> {
        let dialect = Dialect::of(self.results.manifest);
        for (name, sheet) in sheets {
            ledger.put(&format!("{name}.csv"), &sheet.to_csv(dialect))?;
        }
        let (headings, rows) = sheets::traces(self.results);
        ledger.put("traces.csv", &spreadsheet::csv(&headings, rows, dialect))?;
        let table = table::ResultsTable::new(self);
        ledger.put("table.md", markdown::render(self, &table).as_bytes())?;
        ledger.put("table.tex", latex::render(&table).as_bytes())?;

        let sections = plots::sections(self);
        ledger
            .put("report.html", html::render(self, &table, &sections).into_string().as_bytes())?;
        for figure in sections.iter().flat_map(|section| &section.figures) {
            for (extension, content) in figure.files(dialect) {
                let name = format!("{}.{extension}", figure.name);
                ledger.put(&format!("figures/{name}"), &content)?;
                // The first release had this one figure, and users' documents point at it.
                if name == "ranks.svg" {
                    ledger.put(&name, &content)?;
                }
            }
        }
        plans::write(self.results, ledger)
    }
}

/// Writes a race's table before the rest of the report exists.
pub fn write_race(
    folder: &Folder,
    race: &Sheet<'_>,
    dialect: Dialect,
    read: ReadFiles,
) -> Result<()> {
    let mut ledger = Ledger::open(&folder.path, read);
    let written = ledger.put(&format!("{}.csv", sheets::RACE), &race.to_csv(dialect));
    written.and(ledger.close())
}
