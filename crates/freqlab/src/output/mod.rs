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
    // A file with nothing to show is removed, or it would show an earlier spec's results.
    let put = |name: &str, content: Option<&[u8]>| match (content, folder.path.join(name)) {
        (Some(content), path) => replace_file(&path, content),
        (None, path) if path.exists() => Ok(fs::remove_file(path)?),
        _ => Ok(()),
    };
    let sheets = sheets::all(results, findings);
    let write_sheets = || {
        for sheet in &sheets {
            let text = sheet
                .is_shown()
                .then(|| csv::render(sheet, results.manifest.semicolons))
                .transpose()?;
            put(&format!("{}.csv", sheet.name), text.as_deref())?;
        }
        let table = notation::table(results);
        put("table.md", Some(markdown::render(&table, results, findings).as_bytes()))?;
        put("table.tex", Some(latex::render(&table).as_bytes()))?;
        put("ranks.svg", plots::ranks_file(results).as_deref().map(str::as_bytes))?;
        put("report.html", Some(html::render(results, findings).as_bytes()))?;
        plans::write(&folder.path.join("plans"), results)
    };
    let (written, workbook) = rayon::join(write_sheets, || workbook::render(&sheets));
    written?;
    put("results.xlsx", Some(&workbook?))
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
