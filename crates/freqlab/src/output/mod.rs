//! Every file that a results folder shows its reader. All are functions of the manifest and journal.

mod csv;
mod html;
mod latex;
mod markdown;
mod notation;
mod plans;
mod plots;
mod sheets;
pub mod terminal;
mod verdicts;
mod workbook;

use std::fs;

use anyhow::Result;

use crate::journal::{Folder, replace_file};
use crate::summary::{Finding, Results};

/// Replaces the folder's tables, report and plans.
pub fn write_all(folder: &Folder, results: &Results<'_>, findings: &[Finding<'_>]) -> Result<()> {
    let put = |name: &str, content: &[u8]| replace_file(&folder.path.join(name), content);
    // A file of ours with nothing to show is removed, or it would show an earlier spec's results.
    let withdraw = |name: &str, mark: &str| {
        let path = folder.path.join(name);
        let ours =
            fs::read_to_string(&path).is_ok_and(|text| text.replace(';', ",").contains(mark));
        if ours { fs::remove_file(path) } else { Ok(()) }
    };
    let sheets = sheets::all(results, findings);
    let write_sheets = || {
        for sheet in &sheets {
            let name = format!("{}.csv", sheet.name);
            match sheet.is_shown() {
                true => put(&name, &csv::render(sheet, results.manifest.semicolons)?)?,
                false => withdraw(&name, &sheet.headings.join(","))?,
            }
        }
        let table = notation::table(results);
        put("table.md", markdown::render(&table, results, findings).as_bytes())?;
        put("table.tex", latex::render(&table).as_bytes())?;
        match plots::ranks_file(results) {
            Some(svg) => put("ranks.svg", svg.as_bytes())?,
            None => withdraw("ranks.svg", "mean rank (1 is best)")?,
        }
        put("report.html", html::render(results, findings).as_bytes())?;
        plans::write(&folder.path.join("plans"), results)
    };
    let (written, workbook) = rayon::join(write_sheets, || workbook::render(&sheets));
    written?;
    put("results.xlsx", &workbook?)
}

/// A name made safe for a file on any system. Different names stay different.
pub fn file_name(name: &str) -> String {
    let safe = |c: char| if c.is_alphanumeric() || "()._-= ".contains(c) { c } else { '_' };
    let plain: String = name.chars().map(safe).take(50).collect();
    if plain == name && !name.starts_with(['.', '-']) && !name.ends_with('.') {
        return plain;
    }
    format!("{}~{:08x}", plain.trim_start_matches(['.', '-']), crc32fast::hash(name.as_bytes()))
}
