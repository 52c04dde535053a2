//! A network while it is being read. It becomes whichever model holds it.

mod account;
mod facts;

use std::collections::HashMap;
use std::ops::Range;

pub use account::{check_names, check_repeats, check_rows};
pub use facts::{Entry, FactColumns};

use super::model::{Map, Model, Opened};
use super::prelude::*;
use super::sheet::*;
use crate::planning::{Cost, Network, NetworkBuilder};
use crate::{Instance, InstanceBuilder};

/// How many rows of a table get a warning of one kind.
const MOST_WARNINGS: usize = 5;

#[derive(Default)]
pub struct Draft {
    pub form: Form,
    /// The whole network, from a form that needs none of the lists below.
    pub network: Option<Network>,
    pub cells: Vec<Entry>,
    /// Whether the file only counts its cells, from 1.
    pub unnamed: bool,
    pub has_demands: bool,
    pub geographic: bool,
    pub separations: Vec<([u32; 2], u16)>,
    /// Co-channel and adjacent interference.
    pub costs: Vec<([u32; 2], [Cost; 2])>,
    pub optimum: Option<usize>,
    pub place: Place,
    pub lines: Range<usize>,
    /// In a matrix, each cell's column.
    pub columns: Vec<usize>,
    /// Whether the names were checked against a header or a table of cells.
    pub is_listed: bool,
    /// Whether a pair is repeated or says nothing, which hints at another form.
    pub has_needless_rows: bool,
    pub remarks: Remarks,
    /// Why the draft must be refused even though the file fits its form.
    pub doubt: Option<Error>,
}

/// The index of each name that has been read.
pub type Seen<'a> = HashMap<&'a str, usize>;

impl Draft {
    pub fn new(form: Form) -> Self {
        Self { form, ..Self::default() }
    }

    /// A reading of the rows from `first` to the end of `body`.
    pub fn of(form: Form, first: Record, body: &[Record]) -> Self {
        let lines = first.line()..body.last().unwrap_or(&first).line() + 1;
        Self { place: first.sheet.place.clone(), lines, ..Self::new(form) }
    }

    /// Makes the cells 1 to `count`.
    pub fn number_cells(&mut self, count: usize) -> Result<()> {
        check_count(count)?;
        self.cells = (1..=count).map(|number| Entry::new(number, 1)).collect();
        self.unnamed = true;
        Ok(())
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.remarks.notes.push(note.into());
    }

    pub fn warn(&mut self, warning: Error) {
        self.remarks.warnings.push(self.place.of(warning));
    }

    /// The cell with this name, which is added if it is new.
    pub fn cell<'a>(&mut self, seen: &mut Seen<'a>, name: &'a str, row: Record) -> Result<usize> {
        if let Some(&cell) = seen.get(name) {
            return Ok(cell);
        }
        if name.is_empty() {
            refuse_at!(row, "a cell's name is missing: fill it in");
        } else if let Some(fault) = spoilt(name) {
            refuse_at!(row, "a cell's name, `{}`, is {fault}", short(name));
        }
        check_count(self.cells.len() + 1).map_err(|error| row.place(error))?;
        seen.insert(name, self.cells.len());
        // numpy writes the name 1 as `1.000000000000000000e+00`.
        let number = as_id(name).filter(|_| name.contains('+'));
        let name = number.map_or_else(|| name.to_owned(), |number| number.to_string());
        self.cells.push(Entry::new(name, row.line()));
        Ok(self.cells.len() - 1)
    }

    /// A cell for each row, named by one of its columns.
    pub fn add_rows(&mut self, rows: &[Record], column: usize) -> Result<()> {
        let mut seen = Seen::new();
        for (index, &row) in rows.iter().enumerate() {
            let first = self.cell(&mut seen, row.field(column), row)?;
            if first != index {
                let (name, line) = (short(row.field(column)), rows[first].line());
                refuse_at!(row, "`{name}` is also the cell on line {line}: rename one");
            }
        }
        Ok(())
    }

    /// Reads the facts of the first cells, one from each row.
    pub fn read_facts(&mut self, columns: &FactColumns, rows: &[Record]) -> Result<()> {
        let mut carriers = 0;
        let most_warnings = self.remarks.warnings.len() + MOST_WARNINGS;
        for (cell, &row) in self.cells.iter_mut().zip(rows) {
            columns.read(row, cell, &mut self.remarks)?;
            self.remarks.warnings.truncate(most_warnings);
            carriers += cell.demand;
            at_most(carriers, limits::GENES, "a total demand").map_err(|error| row.place(error))?;
        }
        self.has_demands |= columns.demand.is_some();
        self.geographic |= columns.geographic;
        Ok(())
    }

    pub fn read_demands<'a>(
        &mut self,
        fields: impl Iterator<Item = (Record<'a>, usize)>,
    ) -> Result<()> {
        self.has_demands = true;
        self.cells.iter_mut().zip(fields).try_for_each(|(cell, (row, i))| cell.read_demand(row, i))
    }

    pub fn separate(&mut self, a: usize, b: usize, at_least: usize) -> Result<()> {
        let at_least = at_most(at_least, limits::SEPARATION, "a separation")?;
        self.separations.push(([a as u32, b as u32], at_least as u16));
        Ok(())
    }

    pub fn names(&self) -> Names {
        Names::new(self.cells.iter().map(|cell| &cell.name))
    }

    /// Each cell's number, if all go by number.
    pub fn ids(&self) -> Option<Vec<usize>> {
        self.cells.iter().map(|cell| as_id(&cell.name)).collect()
    }

    /// A cell's name, for a message.
    pub fn name(&self, cell: usize) -> String {
        short(&self.cells[cell].name)
    }

    pub fn pair(&self, [a, b]: [usize; 2]) -> String {
        format!("`{}` and `{}`", self.name(a), self.name(b))
    }

    /// An error at the line that first names a cell.
    pub fn error_at(&self, cell: usize, message: String) -> Error {
        self.place.of(Error::new(message).at_line(self.cells[cell].line))
    }

    /// Replaces the cells. `moved` has the new index of each old one.
    pub fn rearrange(&mut self, cells: Vec<Entry>, moved: &[usize]) {
        let separations = self.separations.iter_mut().map(|(pair, _)| pair);
        for pair in separations.chain(self.costs.iter_mut().map(|(pair, _)| pair)) {
            *pair = pair.map(|cell| moved[cell as usize] as u32);
        }
        self.cells = cells;
    }

    /// Puts cells that go by number in order. All of `also` become cells, listed or not.
    pub fn sort_by_number(&mut self, also: Range<usize>) -> Result<()> {
        let Some(ids) = self.ids() else { return Ok(()) };
        check_count(also.len().max(1)).map_err(|error| self.place.of(error))?;
        let mut all: Vec<usize> = ids.iter().copied().chain(also).collect();
        all.sort_unstable();
        all.dedup();
        let moved: Vec<usize> = ids.iter().map(|id| all.partition_point(|own| own < id)).collect();
        let mut cells: Vec<Entry> = all.iter().map(|id| Entry::new(id, 1)).collect();
        for (old, &new) in std::mem::take(&mut self.cells).into_iter().zip(&moved).rev() {
            cells[new] = Entry { name: all[new].to_string(), ..old };
        }
        self.rearrange(cells, &moved);
        Ok(())
    }

    pub fn ignore_demands(&mut self) {
        for cell in self.cells.iter_mut().filter(|cell| cell.demand != 1) {
            cell.demand = 1;
            cell.fixed.truncate(1);
            self.optimum = None;
        }
    }

    pub fn finish(mut self) -> Result<Opened> {
        self.doubt.clone().map_or(Ok(()), Err)?;
        let whole = self.network.take().map(Model::General);
        let model = whole.map_or_else(|| self.to_model(), Ok).map_err(|e| self.place.of(e))?;
        let (map, Remarks { notes, warnings }) = (self.map(), self.remarks);
        Ok(Opened { model, form: self.form, notes, warnings, files: vec![], path: None, map })
    }

    pub fn to_model(&self) -> Result<Model> {
        if self.costs.is_empty() && self.cells.iter().all(|cell| cell.fits_the_paper()) {
            self.to_instance().map(Model::Paper)
        } else {
            self.to_network().map(Model::General)
        }
    }

    fn map(&self) -> Map {
        let cells = self.cells.iter().enumerate();
        let positions = cells.filter_map(|(i, cell)| cell.position.map(|(x, y)| (i, x, y)));
        Map { positions: positions.collect(), geographic: self.geographic }
    }

    fn to_instance(&self) -> Result<Instance> {
        let mut builder = InstanceBuilder::new(self.cells.len())?;
        for (index, cell) in self.cells.iter().enumerate() {
            builder.demand(index, cell.demand).map_err(|error| error.at_line(cell.line))?;
            builder.separation(index, index, cell.co_cell)?;
        }
        for &([a, b], separation) in &self.separations {
            builder.separation(a as usize, b as usize, separation.into())?;
        }
        if !self.unnamed {
            builder.names(self.cells.iter().map(|cell| cell.name.clone()).collect())?;
        }
        builder.optimum = self.optimum;
        builder.build()
    }

    fn to_network(&self) -> Result<Network> {
        let mut builder = NetworkBuilder::new();
        for cell in &self.cells {
            cell.add_to(&mut builder)?;
        }
        for &([a, b], separation) in &self.separations {
            builder.separation(a as usize, b as usize, separation.into())?;
        }
        for &([a, b], [co_channel, adjacent]) in &self.costs {
            builder.interference(a as usize, b as usize, 0..=0, co_channel)?;
            builder.interference(a as usize, b as usize, 1..=1, adjacent)?;
        }
        self.map().draw_on(&mut builder)?;
        builder.build()
    }
}

fn check_count(cells: usize) -> Result<()> {
    if !(1..=limits::CELLS).contains(&cells) {
        refuse!("{cells} cells: a network has from 1 to the limit of {}", limits::CELLS);
    }
    Ok(())
}
