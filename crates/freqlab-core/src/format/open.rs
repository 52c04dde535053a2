//! From a path to a network: which reader a file or a folder goes to.

use std::path::{Path, PathBuf};

use super::draft::*;
use super::forms::tables::{self, CELLS, PAIRS, files_named};
use super::forms::{calma, cost259, dimacs, dimacs_binary, fixed_spectrum, market, shape};
use super::model::{self, Opened};
use super::prelude::*;
use super::sheet::*;
use crate::planning::Network;

/// Reads a network from a file, a workbook or a folder. Its form is told from its content.
pub fn open(path: &Path, options: &Options) -> Result<Opened> {
    let mut files = vec![path.to_owned()];
    let read = if path.is_dir() { folder(path, options, &mut files) } else { file(path, options) };
    let place = |error: Error| error.placed(Some(path), None);
    let mut opened = read.and_then(|draft| finish(draft, options)).map_err(place)?;
    opened.files = files.into_iter().chain(options.demands.clone()).collect();
    opened.warnings.extend(unread_files(path, &opened));
    opened.warnings = opened.warnings.into_iter().map(place).collect();
    opened.path = Some(path.into());
    Ok(opened)
}

/// As [`open`], for a file's bytes.
pub fn parse_network(bytes: &[u8], options: &Options) -> Result<Opened> {
    finish(parse(bytes, None, options)?, options)
}

/// Whether a path is a file, or a folder that holds a part of a network.
pub fn is_network(path: &Path) -> bool {
    let files = files_in(path).unwrap_or_default();
    let has_table = !files_named(&files, CELLS).is_empty();
    path.is_file() || has_table || files.iter().any(|file| calma::is_part(file))
}

fn file(path: &Path, options: &Options) -> Result<Draft> {
    parse(&read_bytes(path)?, Some(path), options).map_err(|error| error.placed(Some(path), None))
}

/// Sets `files` to those that were read.
fn folder(path: &Path, options: &Options, files: &mut Vec<PathBuf>) -> Result<Draft> {
    let all = files_in(path)?;
    *files = all.iter().filter(|file| calma::is_part(file)).cloned().collect();
    if options.form.map_or(!files.is_empty(), |form| form == Form::Calma) {
        return Ok(general(calma::read_calma(path)?, Form::Calma));
    }
    let [all_cells, all_pairs] = [CELLS, PAIRS].map(|names| files_named(&all, names));
    let name = |file: &Path| stem(file).to_lowercase();
    for found in [&all_cells, &all_pairs] {
        if let [a, b, ..] = found[..]
            && name(a) == name(b)
        {
            refuse!("both {} and {} are here: keep one", a.display(), b.display());
        }
    }
    let cells = all_cells.first().copied().or(options.demands.as_ref());
    let (Some(cells), [pairs, more @ ..]) = (cells, &all_pairs[..]) else {
        let missing = if cells.is_none() { "cells.csv" } else { "pairs.csv" };
        refuse!(
            "{missing} is missing: a folder holds cells.csv and pairs.csv, or CALMA's four files"
        );
    };
    let read = |path| match file(path, options)? {
        Draft { network: Some(_), form, .. } => Err(own_demands(form)),
        draft => Ok(draft),
    };
    let mut draft = read(pairs)?;
    tables::join_file(&mut draft, cells, options)?;
    tables::mark_as_tables(&mut draft);
    let added = more.iter().filter(|more| tables::add_pairs(&mut draft, read(more)));
    *files = [pairs, &cells].into_iter().chain(added).map(|&file| file.clone()).collect();
    Ok(draft)
}

/// Warnings of the tables in a folder that were not read, or of cells.csv beside a lone pairs.csv.
fn unread_files(path: &Path, opened: &Opened) -> Vec<Error> {
    let mut files = files_in(path).unwrap_or_default();
    let mut remedy = "If it belongs to the network, move its data to the files that are read";
    if opened.form == Form::Edges
        && opened.files.len() == 1
        && !files_named(&opened.files, PAIRS).is_empty()
    {
        let beside = files_in(&path.with_file_name(".")).unwrap_or_default();
        files = files_named(&beside, CELLS).into_iter().cloned().collect();
        remedy = "To read both, give their folder";
    }
    files.retain(|file| tables::could_matter(file) && !opened.files.contains(file));
    let names = files.iter().flat_map(|file| file.file_name());
    names.map(|name| Error::new(format!("{} was not read. {remedy}", name.display()))).collect()
}

fn parse(bytes: &[u8], path: Option<&Path>, options: &Options) -> Result<Draft> {
    if is_workbook(bytes) {
        let sheets = Sheet::parse(bytes, path, options, &Names::default())?;
        return tables::read_workbook(&sheets, options);
    } else if options.sheet.is_some() {
        refuse!("this is no workbook, so it has no sheets: leave out --sheet");
    }
    let is =
        |form: Form, looks: &dyn Fn() -> bool| options.form.map_or_else(looks, |own| own == form);
    let binary = dimacs_binary::recognise(bytes).filter(|_| is(Form::Dimacs, &|| true));
    let text = if binary.is_some() { &[] } else { bytes };
    let (text, doubt) = decode_as(text, options.encoding.as_deref())?;
    let mut draft = if let Some((length, rest)) = binary {
        dimacs_binary::parse(length, rest)?.finish()
    } else if is(Form::Cost259, &|| cost259::recognise(&text)) {
        let mut remarks = Remarks::default();
        let network = cost259::parse_with_notes(&text, &mut remarks.notes)?;
        Draft { remarks, ..general(network, Form::Cost259) }
    } else if is(Form::FixedSpectrum, &|| fixed_spectrum::recognise(&text)) {
        general(fixed_spectrum::parse_fixed_spectrum(&text)?, Form::FixedSpectrum)
    } else if is(Form::Calma, &|| calma::recognise(&text)) {
        refuse!("this is one of CALMA's four files: give their folder")
    } else if is(Form::MatrixMarket, &|| market::recognise(&text)) {
        market::parse(&text)?
    } else if is(Form::Dimacs, &|| dimacs::recognise(&text)) {
        dimacs::Reader::read(&text)?.finish()
    } else {
        let mut draft = shape::read_text(&text, path, options)?;
        doubt.into_iter().for_each(|doubt| draft.warn(doubt));
        draft
    };
    draft.place.path = path.map(Path::to_owned);
    Ok(draft)
}

fn general(network: Network, form: Form) -> Draft {
    Draft { network: Some(network), ..Draft::new(form) }
}

fn own_demands(form: Form) -> Error {
    let form = form.description();
    Error::new(format!("{form} has demands of its own, which cannot be replaced or ignored"))
}

fn finish(mut draft: Draft, options: &Options) -> Result<Opened> {
    if let Some(network) = &draft.network {
        let has_demands = model::cells(network).any(|cell| cell.demand != 1);
        if options.demands.is_some() || options.ignore_demands && has_demands {
            return Err(own_demands(draft.form));
        }
        return draft.finish();
    }
    if let Some(path) = &options.demands {
        draft.doubt.take().map_or(Ok(()), Err)?;
        let replaces = std::mem::take(&mut draft.has_demands);
        tables::join_file(&mut draft, path, options)?;
        if !draft.has_demands {
            draft.warn(Error::new("there is no column of demands: head it `demand`").in_file(path));
        } else if replaces {
            let path = path.display();
            draft.note(format!("took the demands from {path}, in place of the network's own"));
        }
        draft.has_demands |= replaces;
    }
    if options.ignore_demands {
        draft.ignore_demands();
    } else if !draft.has_demands && draft.form != Form::Dimacs {
        draft.note("there are no demands, so each cell needs one frequency");
    }
    let is_list = matches!(draft.form, Form::Neighbours | Form::Edges | Form::Tables);
    let has_co_cell = draft.cells.iter().any(|cell| cell.co_cell > 1)
        || draft.separations.iter().any(|([a, b], _)| a == b);
    if is_list && !has_co_cell && draft.cells.iter().any(|cell| cell.demand > 1) {
        draft.note(
            "a cell's own channels need only differ. To keep them further apart, give the cells a \
             column `co-cell`",
        );
    }
    if draft.cells.is_empty() {
        return Err(draft.place.of(Error::new("no cells found: add rows under the header")));
    }
    check_names(&mut draft)?;
    draft.finish()
}

/// A network's name: that of its folder, or of its file without a known extension.
pub fn stem(path: &Path) -> String {
    const EXTENSIONS: &str = ".col.b .col .csv .tsv .txt .xlsx .ods .scen .ctr .mtx .edgelist \
        .edges .adjlist .graph .dimacs .dat";
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let name = whole.file_name().unwrap_or_default().to_string_lossy();
    let lower = name.to_ascii_lowercase();
    let known = EXTENSIONS.split(' ').find(|end| lower.ends_with(end) && lower.len() > end.len());
    let cut = known.filter(|_| !path.is_dir()).map_or(0, str::len);
    name[..name.len() - cut].to_owned()
}
