//! A planner's tables: finding the cells and the pairs in a folder or in a workbook.

use std::path::{Path, PathBuf};

use super::{cells, shape};
use crate::format::draft::*;
use crate::format::prelude::*;
use crate::format::sheet::*;

pub const CELLS: &[&str] = &["cells", "sites", "nodes", "demands"];
pub const PAIRS: &[&str] = &["pairs", "edges", "neighbours", "neighbors", "separations"];
const EXTENSIONS: [&str; 5] = ["csv", "tsv", "txt", "xlsx", "ods"];

/// The tables with one of these names, best first.
pub fn files_named<'a>(files: &'a [PathBuf], names: &[&str]) -> Vec<&'a PathBuf> {
    let spellings = names.iter().flat_map(|name| EXTENSIONS.map(|end| format!("{name}.{end}")));
    spellings.flat_map(|name| files.iter().filter(move |file| is_called(file, &name))).collect()
}

pub fn could_matter(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let is_other =
        [".", "~$", "readme", "licen", "plan."].iter().any(|start| name.starts_with(start));
    let end = name.rsplit_once('.').unwrap_or_default().1;
    !is_other && (EXTENSIONS.contains(&end) || ["xls", "xlsm", "dat", "col", "mtx"].contains(&end))
}

/// The network in a workbook: one sheet, and perhaps others with its cells or more pairs.
pub fn read_workbook(sheets: &[Sheet], options: &Options) -> Result<Draft> {
    let main = network_sheet(sheets, options)?;
    let mut draft = shape::read(main, options)?;
    let mut unread = without(sheets, main);
    if !draft.has_demands
        && options.demands.is_none()
        && let Some(table) = cells_sheet(&unread)?
    {
        cells::join(&mut draft, table)?;
        mark_as_tables(&mut draft);
        unread = without(unread, table);
    }
    for more in sheets_named(&unread, PAIRS) {
        let is_wanted = options.sheet.is_none() && !more.hidden;
        if is_wanted && add_pairs(&mut draft, shape::read(more, options)) {
            unread = without(unread, more);
        }
    }
    report_unread(&mut draft, unread);
    Ok(draft)
}

pub fn join_file(draft: &mut Draft, path: &Path, options: &Options) -> Result<()> {
    let mut join = || {
        let sheets = Sheet::parse(&read_bytes(path)?, Some(path), options, &draft.names())?;
        let table = match (&Sheet::shown(&sheets)?[..], cells_sheet(&Vec::from_iter(&sheets))?) {
            (_, Some(sheet)) | (&[sheet], _) => sheet,
            _ => refuse!("no sheet is a table of cells: name one `cells`"),
        };
        report_unread(draft, without(&sheets, table));
        cells::join(draft, table)
    };
    join().map_err(|error| error.placed(Some(path), None))
}

pub fn mark_as_tables(draft: &mut Draft) {
    if draft.form == Form::Edges {
        draft.form = Form::Tables;
    }
}

/// Adds a second table of pairs among the same cells, and says whether it did. If both have costs,
/// one may be a copy, so it is not added.
pub fn add_pairs(draft: &mut Draft, more: Result<Draft>) -> bool {
    let Ok(mut more) = more else { return false };
    let names = draft.names();
    let is_plain = |cell: &Entry| cell.fits_the_paper() && (cell.demand, cell.co_cell) == (1, 1);
    let find = |cell: &Entry| names.find(&cell.name).filter(|_| is_plain(cell));
    let Some(moved) = more.cells.iter().map(find).collect::<Option<Vec<_>>>() else { return false };
    if more.doubt.is_some() || !more.costs.is_empty() && !draft.costs.is_empty() {
        return false;
    }
    more.rearrange(vec![], &moved);
    draft.separations.extend(more.separations);
    draft.costs.extend(more.costs);
    draft.note(format!("added the pairs of {}", more.place));
    draft.remarks.warnings.extend(more.remarks.warnings);
    true
}

fn report_unread(draft: &mut Draft, sheets: Vec<&Sheet>) {
    let names = draft.names();
    for sheet in sheets.into_iter().filter(|sheet| sheet.len() > 0) {
        let is_data = |text| is_number(text) || is_known(text) || names.find(text).is_some();
        let hidden = if sheet.hidden { "hidden " } else { "" };
        let ignored = format!("ignored {}, a {hidden}sheet", Sheet::names([sheet]));
        if sheet.records().iter().any(|row| row.fields().any(is_data)) {
            let remedy = "If it belongs to the network, move its data to the sheets that are read";
            draft.remarks.warnings.push(sheet.error(ignored).and(remedy));
        } else {
            draft.note(ignored);
        }
    }
}

fn network_sheet<'a>(sheets: &'a [Sheet], options: &Options) -> Result<&'a Sheet> {
    if let Some(name) = &options.sheet {
        return Sheet::named(sheets, name);
    }
    let shown = Sheet::shown(sheets)?;
    let mut found = sheets_named(&shown, PAIRS);
    found.truncate(1);
    if found.is_empty() {
        found = shown.iter().copied().filter(|sheet| shape::is_headed(sheet)).collect();
    }
    if found.is_empty() {
        found = cells_sheet(&shown)?.map_or(shown.clone(), |table| without(shown.clone(), table));
    }
    if found.is_empty() {
        found = sheets_named(&Vec::from_iter(sheets), PAIRS);
    }
    let names = Sheet::names(found.clone());
    match (&found[..], &shown[..]) {
        (&[sheet], _) | (_, &[sheet]) => Ok(sheet),
        _ => refuse!("which of the sheets {names} has the network? Choose with --sheet"),
    }
}

/// The sheet that is the table of cells. A hidden one counts only by its name, and as a last resort.
fn cells_sheet<'a>(sheets: &[&'a Sheet]) -> Result<Option<&'a Sheet>> {
    let named = sheets_named(sheets, CELLS);
    let is_header = |row: Record| row.has(CELL) && cells::has_facts(row);
    let is_table = |sheet: &&Sheet| {
        !sheet.hidden
            && find_header(&sheet.records(), is_header).is_some()
            && !shape::is_headed(sheet)
    };
    let headed: Vec<&Sheet> = sheets.iter().copied().filter(is_table).collect();
    match (named.iter().find(|sheet| !sheet.hidden), &headed[..]) {
        (Some(&sheet), _) | (_, &[sheet]) => Ok(Some(sheet)),
        (_, []) => Ok(named.first().copied()),
        _ => refuse!("which of the sheets {} has the cells? Name it `cells`", Sheet::names(headed)),
    }
}

/// The sheets that have rows and one of these names, best first.
fn sheets_named<'a>(sheets: &[&'a Sheet], names: &[&str]) -> Vec<&'a Sheet> {
    let find = |name: &&str| sheets.iter().find(|sheet| sheet.is_named(name) && sheet.len() > 0);
    names.iter().filter_map(find).copied().collect()
}

fn without<'a>(sheets: impl IntoIterator<Item = &'a Sheet>, other: &Sheet) -> Vec<&'a Sheet> {
    sheets.into_iter().filter(|&sheet| !std::ptr::eq(sheet, other)).collect()
}
