//! What is known of each cell, and the columns that say it.

use crate::format::prelude::*;
use crate::format::sheet::*;
use crate::planning::{Channel, Channels, Cost, NetworkBuilder};

/// A cell, with the line that first names it.
#[derive(Clone, Default)]
pub struct Entry {
    pub name: String,
    pub line: usize,
    pub demand: usize,
    pub co_cell: usize,
    pub allowed: Option<Channels>,
    pub blocked: Channels,
    pub fixed: Vec<Channel>,
    pub weight: Cost,
    pub position: Option<(f64, f64)>,
}

impl Entry {
    pub fn new(name: impl ToString, line: usize) -> Self {
        let name = name.to_string();
        Self { name, line, demand: 1, co_cell: 1, weight: Cost::ONE, ..Self::default() }
    }

    pub fn fits_the_paper(&self) -> bool {
        let has_lists = self.allowed.is_some() || !self.blocked.is_empty();
        !has_lists && self.fixed.is_empty() && self.weight == Cost::ONE
    }

    pub fn add_to(&self, network: &mut NetworkBuilder) -> Result<()> {
        let cell = network.add_cell(&self.name, self.demand)?;
        network.separation(cell, cell, self.co_cell)?.block(cell, &self.blocked)?;
        network.weight(cell, self.weight)?;
        if let Some(allowed) = &self.allowed {
            network.allow(cell, allowed)?;
        }
        self.fixed.iter().try_for_each(|&channel| network.fix(cell, channel).map(drop))
    }

    pub fn read_demand(&mut self, row: Record, column: usize) -> Result<()> {
        let demand = row.whole(column, || format!("the demand of `{}`", short(&self.name)))?;
        self.demand = at_most(demand, limits::FREQUENCIES, "a demand").map_err(|e| row.place(e))?;
        Ok(())
    }
}

#[derive(Default)]
pub struct FactColumns {
    pub demand: Option<usize>,
    co_cell: Option<usize>,
    allowed: Option<usize>,
    blocked: Option<usize>,
    fixed: Option<usize>,
    weight: Option<usize>,
    position: Option<(usize, usize)>,
    pub geographic: bool,
}

impl FactColumns {
    pub fn find(columns: &mut Columns) -> Result<Self> {
        let on_globe = columns.find_both(LONGITUDE, LATITUDE)?;
        let position = if on_globe.is_some() { on_globe } else { columns.find_both(X, Y)? };
        let demand = columns.find(DEMAND)?;
        let header = columns.header;
        if let Some(heading) = demand.map(|i| header.field(i)).filter(|h| has_other_unit(h)) {
            let heading = short(heading);
            refuse_at!(header, "`{heading}` is no count of channels: add a column `demand`");
        }
        Ok(Self {
            demand,
            co_cell: columns.find(CO_CELL)?,
            allowed: columns.find(ALLOWED)?,
            blocked: columns.find(BLOCKED)?,
            fixed: columns.find(FIXED)?,
            weight: columns.find(WEIGHT)?,
            position,
            geographic: on_globe.is_some(),
        })
    }

    /// The columns that a plan depends on.
    pub fn rules(&self) -> impl Iterator<Item = usize> {
        let all = [self.demand, self.co_cell, self.allowed, self.blocked, self.fixed, self.weight];
        all.into_iter().flatten()
    }

    pub fn read(&self, row: Record, cell: &mut Entry, remarks: &mut Remarks) -> Result<()> {
        let name = short(&cell.name);
        let filled = |column: Option<usize>| column.filter(|&i| !is_blank(row.field(i)));
        if let Some(column) = self.demand {
            cell.read_demand(row, column)?;
        }
        if let Some(column) = filled(self.co_cell) {
            let co_cell = row.whole(column, || format!("the co-cell separation of `{name}`"))?;
            let co_cell = at_most(co_cell, limits::SEPARATION, "a co-cell separation");
            cell.co_cell = co_cell.map_err(|error| row.place(error))?;
        }
        if let Some(column) = filled(self.weight) {
            cell.weight = row.cost(column, &format!("the weight of `{name}`"))?;
        }
        let mut list = |column, kind: &str, defaults: [&str; 2]| {
            let is_given = |&i: &usize| !defaults.contains(&&*row.field(i).to_lowercase());
            let Some(field) = filled(column).filter(is_given).map(|i| row.field(i)) else {
                return Ok(None);
            };
            let what = format!("the list of {kind} channels of `{name}`");
            if may_be_date(field) {
                let message = format!("{what} is `{field}`. If that was a date, type them again");
                remarks.warnings.push(row.error(message));
            }
            channel_list(field, &what).map(Some).map_err(|error| row.place(error))
        };
        let set = Channels::from_runs;
        cell.allowed =
            list(self.allowed, "allowed", ["all", "any"])?.map(set).or(cell.allowed.take());
        if let Some(runs) = list(self.blocked, "blocked", ["none", "no"])? {
            cell.blocked = set(runs);
        }
        if let Some(runs) = list(self.fixed, "fixed", ["none", "no"])? {
            cell.fixed = runs.into_iter().flat_map(|(a, b)| a..=b).take(cell.demand + 1).collect();
            if cell.fixed.len() > cell.demand {
                refuse_at!(row, "`{name}` has more fixed channels than its demand: remove some");
            } else if cell.fixed.iter().copied().collect::<Channels>().len() < cell.fixed.len() {
                refuse_at!(row, "`{name}` has a channel fixed twice: remove one");
            }
        }
        // A bad position spoils only the picture.
        match self.position(row) {
            Ok(position) => cell.position = position.or(cell.position),
            Err(error) => remarks.warnings.push(error.and("The position is ignored")),
        }
        Ok(())
    }

    fn position(&self, row: Record) -> Result<Option<(f64, f64)>> {
        let is_given = |&(x, y): &_| !is_blank(row.field(x)) || !is_blank(row.field(y));
        let Some((x, y)) = self.position.filter(is_given) else { return Ok(None) };
        let x = row.real(x, "a coordinate")?;
        let y = row.real(y, "a coordinate")?;
        if self.geographic && (x.abs() > 360.0 || y.abs() > 90.0) {
            refuse_at!(row, "latitude {y} and longitude {x} are not on the globe: write degrees");
        }
        Ok(Some((x, y)))
    }
}
