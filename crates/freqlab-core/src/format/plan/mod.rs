//! Plans: the channels that each cell holds.

mod table;

use std::path::Path;

use super::forms::{cost259, dimacs};
use super::prelude::*;
use super::sheet::*;
use super::write::Table;
use crate::planning::{Assignment, Channel, Network};
use crate::{Instance, Plan};

/// What a plan's file gives each cell. It may not fit the network: see [`Held::to_plan`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Held {
    /// Each cell's channels in the file's order, with `None` for a carrier marked as unserved.
    pub channels: Vec<Vec<Option<Channel>>>,
    /// The rows whose cell the network does not have.
    pub strangers: Vec<Stranger>,
    /// Lines for the user, on what was skipped or assumed.
    pub notes: Vec<String>,
    /// The carriers that the file marks as fixed, each as its cell and its place in the cell.
    fixed: Vec<(usize, usize)>,
    /// What [`Held::to_plan`] says about the first of the strangers.
    stranger_error: Option<Error>,
}

/// A row of a plan whose cell is not in the network.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stranger {
    /// The cell's name.
    pub name: String,
    /// The row's line.
    pub line: usize,
    /// Its channels.
    pub channels: Vec<Channel>,
}

struct Cells {
    names: Vec<String>,
    index: Names,
    demands: Vec<usize>,
    lowest: usize,
    has_zero: bool,
}

impl Cells {
    fn new(cells: impl Iterator<Item = (String, usize)>, lowest: usize) -> Self {
        let (names, demands): (Vec<String>, _) = cells.unzip();
        Self { index: Names::new(&names), names, demands, lowest, has_zero: false }
    }

    fn of_instance(instance: &Instance) -> Self {
        Self::new((0..instance.cells()).map(|c| (instance.cell_name(c), instance.demand(c))), 1)
    }

    fn of_network(network: &Network) -> Self {
        let cells = super::model::cells(network).map(|cell| (cell.name.clone(), cell.demand));
        let has_zero = (0..network.cells()).any(|cell| network.channels_of(cell).contains(0));
        Self { has_zero, ..Self::new(cells, 0) }
    }

    fn no_such(&self, name: &str) -> Error {
        let (name, own) = (short(name), listed(&self.names));
        let counts_from =
            |first: usize| (first..).zip(&self.names).all(|(i, n)| n.parse() == Ok(i));
        Error::new(match (0..2).find(|&first| counts_from(first)) {
            Some(first) => {
                let last = first + self.names.len() - 1;
                format!("there is no cell {name}: they count from {first} to {last}")
            }
            None => format!("the network has no cell `{name}`: use its own names, which are {own}"),
        })
    }
}

impl Held {
    fn new(cells: &Cells) -> Self {
        let channels = vec![vec![]; cells.names.len()];
        Self { channels, strangers: vec![], notes: vec![], fixed: vec![], stranger_error: None }
    }

    fn add(&mut self, cells: &Cells, name: &str, line: usize, channels: Vec<Option<Channel>>) {
        if let Some(cell) = cells.index.find(name) {
            return self.channels[cell].extend(channels);
        }
        self.stranger_error.get_or_insert_with(|| cells.no_such(name).at_line(line));
        let channels = channels.into_iter().flatten().collect();
        self.strangers.push(Stranger { name: name.into(), line, channels });
    }

    /// Each cell with each channel that it holds.
    pub fn rows(&self) -> impl Iterator<Item = (usize, Channel)> {
        let cells = self.channels.iter().enumerate();
        cells.flat_map(|(cell, held)| held.iter().flatten().map(move |&channel| (cell, channel)))
    }

    /// Makes the strangers a warning in the notes, in place of an error.
    #[doc(hidden)]
    pub fn leave_out_strangers(&mut self) {
        if let (Some(_), [first, ..]) = (self.stranger_error.take(), &self.strangers[..]) {
            let (count, name) = (self.strangers.len(), short(&first.name));
            let cells = if count == 1 { name } else { format!("{count} cells such as {name}") };
            self.notes.push(format!("warning: left out {cells}, which the network lacks"));
        }
    }

    /// The plan, unless it has a stranger or gives a cell more than its demand.
    pub fn to_plan(&self, network: &Network) -> Result<Assignment> {
        self.stranger_error.clone().map_or(Ok(()), Err)?;
        let mut plan = Assignment::from_rows(network, self.rows())?;
        // An unserved carrier keeps its place, which matters if it is the control carrier.
        for (cell, held) in self.channels.iter().enumerate().take(network.cells()) {
            if held.len() <= network.cell(cell).demand {
                network.carriers_of(cell).zip(held).for_each(|(carrier, &own)| plan[carrier] = own);
            }
        }
        Ok(plan)
    }

    /// The channels that the file marks as fixed and the network does not fix already.
    pub fn to_fixed(&self, network: &Network) -> Result<Assignment> {
        let mut fixed = Assignment::empty(network);
        for &(cell, place) in &self.fixed {
            let Some(channel) = self.channels[cell][place] else { continue };
            if network.carriers_of(cell).any(|carrier| network.fixed(carrier) == Some(channel)) {
                continue;
            }
            match network.carriers_of(cell).nth(place) {
                Some(carrier) if network.fixed(carrier).is_none() => fixed[carrier] = Some(channel),
                _ => refuse!(
                    "cell {} has no carrier left for its fixed channel {channel}: \
                     change that flag from 0 to +",
                    short(&network.cell(cell).name)
                ),
            }
        }
        Ok(fixed)
    }

    fn to_paper_plan(&self, instance: &Instance) -> Result<Plan> {
        self.stranger_error.clone().map_or(Ok(()), Err)?;
        let given = |cell: usize| self.channels[cell].iter().flatten().count();
        let mut wrong = (0..instance.cells()).filter(|&cell| given(cell) != instance.demand(cell));
        let Some(cell) = wrong.next() else {
            return Plan::new(instance, self.rows().map(|(_, channel)| channel.into()));
        };
        let more = Some(wrong.count()).filter(|&more| more > 0);
        let more = more.map_or(String::new(), |n| format!(", and {n} more cells are off too"));
        let (name, demand, held) = (instance.cell_name(cell), instance.demand(cell), given(cell));
        Err(Error::unmet_demand(format!("cell {name} has demand {demand} but holds {held}{more}")))
    }
}

/// Reads a plan from a table, a workbook, a DIMACS solution or a COST 259 assignment.
pub fn open_held(path: &Path, network: &Network, options: &Options) -> Result<Held> {
    open(path, &Cells::of_network(network), options)
}

/// As [`open_held`], for a text.
pub fn parse_held(text: &str, network: &Network) -> Result<Held> {
    parse(text.as_bytes(), &Cells::of_network(network), &Options::default())
}

/// Reads a plan that meets every demand, in the forms of [`open_held`], with its [`Held::notes`].
pub fn open_plan(
    path: &Path,
    instance: &Instance,
    options: &Options,
) -> Result<(Plan, Vec<String>)> {
    let held = open(path, &Cells::of_instance(instance), options)?;
    Ok((held.to_paper_plan(instance).map_err(|error| error.in_file(path))?, held.notes))
}

/// Reads a plan for this instance from a file.
pub fn read_plan(instance: &Instance, path: &Path) -> Result<Plan> {
    open_plan(path, instance, &Options::default()).map(|(plan, _)| plan)
}

/// Reads a plan with the columns `cell` and `frequency`. Cells go by name if the network has names.
pub fn parse_plan(instance: &Instance, bytes: &[u8]) -> Result<Plan> {
    parse(bytes, &Cells::of_instance(instance), &Options::default())?.to_paper_plan(instance)
}

/// The plan as CSV, with a row for each carrier that is served.
pub fn write_held(network: &Network, plan: &Assignment) -> String {
    Table::of_plan(network, plan).to_text(",")
}

/// The plan as CSV, with each cell's frequencies in rising order.
pub fn write_plan(instance: &Instance, plan: &Plan) -> String {
    Table::of_paper_plan(instance, plan).to_text(",")
}

fn open(path: &Path, cells: &Cells, options: &Options) -> Result<Held> {
    let mut held = parse(&read_bytes(path)?, cells, options).map_err(|e| e.in_file(path))?;
    held.stranger_error = held.stranger_error.map(|error| error.in_file(path));
    for note in &mut held.notes {
        *note = note.replacen(": ", &format!(": {}: ", path.display()), 1);
    }
    Ok(held)
}

fn parse(bytes: &[u8], cells: &Cells, options: &Options) -> Result<Held> {
    if is_workbook(bytes) {
        let sheets = Sheet::parse(bytes, None, options, &cells.index)?;
        let sheet = match &options.sheet {
            Some(name) => Sheet::named(&sheets, name)?,
            None => choose(&Sheet::shown(&sheets)?)?,
        };
        return table::read(sheet, cells);
    }
    let (text, doubt) = decode_as(bytes, options.encoding.as_deref())?;
    let solution = dimacs::solution_rows(&text).filter(|_| cells.index.find("l").is_none());
    let text = &solution.unwrap_or(text);
    if cost259::recognise(text) {
        let mut held = Held::new(cells);
        for cell in cost259::parse_assignment(text)? {
            if let Some(index) = cells.index.find(&cell.id) {
                let places = (0..cell.fixed.len()).filter(|&place| cell.fixed[place]);
                held.fixed.extend(places.map(|place| (index, place)));
            }
            held.add(cells, &cell.id, cell.line, cell.channels);
        }
        // The specification lets an assignment cover more cells than the scenario.
        if held.rows().next().is_some() {
            held.leave_out_strangers();
        }
        return Ok(held);
    }
    // A cell's name may look like JSON, or hold a colon as lists do.
    let foreign = foreign::name(text);
    let is_odd = foreign.is_some() || cells.names.iter().any(|name| name.contains(':'));
    let mut held = match (is_odd.then(|| table::read(&Sheet::from_csv(text)?, cells)), foreign) {
        (Some(Ok(held)), _) if held.strangers.is_empty() => held,
        (_, Some(what)) => refuse!("this is {what}, which is not read: {}", table::LAYOUT),
        _ => table::read(&Sheet::from_text(text, &cells.index)?, cells)?,
    };
    // A garbled name finds no cell, so the code page is in doubt only then.
    let doubt = doubt.filter(|_| !held.strangers.is_empty());
    held.notes.extend(doubt.map(|doubt| format!("warning: {doubt}")));
    Ok(held)
}

fn choose<'a>(sheets: &[&'a Sheet]) -> Result<&'a Sheet> {
    let named = sheets.iter().copied().find(|sheet| sheet.is_named("plan") || sheets.len() == 1);
    let headed = Vec::from_iter(sheets.iter().copied().filter(|sheet| table::has_header(sheet)));
    let names = Sheet::names(sheets.to_vec());
    match (named, &headed[..]) {
        (Some(sheet), _) | (None, &[sheet]) => Ok(sheet),
        _ => refuse!("which of the sheets {names} is the plan? Name it `plan`"),
    }
}
