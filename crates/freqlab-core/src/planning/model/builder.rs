use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::cost::shown;
use super::limits::{COST, TERMS};
use super::network::{Link, Rules, Step};
use super::{Cell, Channel, Channels, Cost, Network};
use crate::error::refuse;
use crate::{Error, Instance, limits};

/// Collects a [`Network`] piece by piece, and checks each piece against the limits.
#[derive(Clone, Debug, Default)]
pub struct NetworkBuilder {
    cells: Vec<Cell>,
    by_name: HashMap<String, usize>,
    carriers: usize,
    fixed: Vec<Vec<Channel>>,
    /// Each under its two cells, the lower first.
    terms: Vec<([u32; 2], Term)>,
    channel_costs: usize,
    title: Option<String>,
    geographic: bool,
}

#[derive(Clone, Copy, Debug)]
enum Term {
    Separations([[u16; 2]; 2]),
    Exact(u16),
    /// The cost is in billionths, as bytes, which keeps a term small.
    Cost {
        nearest: u16,
        farthest: u16,
        cost: [u8; 16],
    },
}

impl NetworkBuilder {
    /// A network with no cells yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The cells and separations of an instance of the paper's model, to which more can be added.
    pub fn from_instance(instance: &Instance) -> Result<Self, Error> {
        let mut builder = Self::new();
        for cell in 0..instance.cells() {
            builder.add_cell(&instance.cell_name(cell), instance.demand(cell))?;
            for (other, separation) in instance.around(cell).filter(|&(other, _)| other <= cell) {
                builder.separation(cell, other, separation)?;
            }
        }
        Ok(builder)
    }

    /// Adds a cell with weight 1 and co-cell separation 1, and returns its index.
    pub fn add_cell(&mut self, name: &str, demand: usize) -> Result<usize, Error> {
        if name.is_empty() {
            refuse!("a cell has no name: give each cell a name of its own");
        } else if self.by_name.contains_key(name) {
            refuse!("cell {} is listed twice: give each cell a name of its own", shown(name));
        } else if self.cells.len() >= limits::CELLS {
            refuse!("the network has more than the limit of {} cells", limits::CELLS);
        } else if demand > limits::FREQUENCIES {
            refuse!("a demand of {demand} is over the limit of {}", limits::FREQUENCIES);
        } else if self.carriers + demand > limits::GENES {
            refuse!("the demands add up to more than the limit of {} carriers", limits::GENES);
        }
        self.carriers += demand;
        self.by_name.insert(name.to_owned(), self.cells.len());
        self.fixed.push(vec![]);
        self.cells.push(Cell {
            name: name.to_owned(),
            demand,
            co_cell: 1,
            weight: Cost::ONE,
            position: None,
            allowed: None,
            blocked: Channels::default(),
            channel_costs: vec![],
            has_control: false,
        });
        Ok(self.cells.len() - 1)
    }

    /// The cell with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// Names the network.
    pub fn title(&mut self, title: &str) -> &mut Self {
        self.title = Some(title.to_owned());
        self
    }

    /// Says that positions are longitude and latitude.
    pub fn geographic(&mut self) -> &mut Self {
        self.geographic = true;
        self
    }

    /// Places a cell, for pictures.
    pub fn position(&mut self, cell: usize, x: f64, y: f64) -> Result<&mut Self, Error> {
        if !(x.is_finite() && y.is_finite()) {
            refuse!("the position ({x}, {y}) is not on the map: write two ordinary numbers");
        }
        self.cell(cell)?.position = Some((x, y));
        Ok(self)
    }

    /// Sets what each of a cell's carriers counts for when it is left unserved.
    pub fn weight(&mut self, cell: usize, weight: Cost) -> Result<&mut Self, Error> {
        self.cell(cell)?.weight = within_limit(weight)?;
        Ok(self)
    }

    /// Limits a cell to these channels. Of several lists, all hold.
    pub fn allow(&mut self, cell: usize, channels: &Channels) -> Result<&mut Self, Error> {
        let allowed = &mut self.cell(cell)?.allowed;
        *allowed = Some(allowed.as_ref().unwrap_or(channels).intersection(channels));
        Ok(self)
    }

    /// Bars a cell from these channels.
    pub fn block(&mut self, cell: usize, channels: &Channels) -> Result<&mut Self, Error> {
        let cell = self.cell(cell)?;
        cell.blocked = cell.blocked.union(channels);
        Ok(self)
    }

    /// Ties the cell's next carrier to a channel.
    pub fn fix(&mut self, cell: usize, channel: Channel) -> Result<&mut Self, Error> {
        let demand = self.cell(cell)?.demand;
        let name = shown(&self.cells[cell].name);
        if self.fixed[cell].len() == demand {
            refuse!("cell {name} has more fixed channels than its demand of {demand}: remove some");
        } else if self.fixed[cell].contains(&channel) {
            refuse!("cell {name} has channel {channel} fixed twice: remove one");
        }
        self.fixed[cell].push(channel);
        Ok(self)
    }

    /// Adds a cost that each carrier of the cell pays for a channel.
    pub fn channel_cost(
        &mut self,
        cell: usize,
        channel: Channel,
        cost: Cost,
    ) -> Result<&mut Self, Error> {
        self.check_room()?;
        if within_limit(cost)? > Cost::ZERO {
            self.cell(cell)?.channel_costs.push((channel, cost));
            self.channel_costs += 1;
        }
        Ok(self)
    }

    /// Requires a separation between two cells, or within one. Of several, the largest holds.
    pub fn separation(&mut self, a: usize, b: usize, at_least: usize) -> Result<&mut Self, Error> {
        if a != b {
            return self.handover(a, b, [[at_least; 2]; 2]);
        }
        let cell = self.cell(a)?;
        cell.co_cell = cell.co_cell.max(distance(at_least)?.into());
        Ok(self)
    }

    /// Requires separations between two cells that set their first carriers apart from the rest.
    ///
    /// They go by `a`'s carrier and then by `b`'s, with 0 for the first carrier and 1 for the rest.
    pub fn handover(
        &mut self,
        a: usize,
        b: usize,
        at_least: [[usize; 2]; 2],
    ) -> Result<&mut Self, Error> {
        let row = |[first, rest]: [usize; 2]| Ok::<_, Error>([distance(first)?, distance(rest)?]);
        let separations = [row(at_least[0])?, row(at_least[1])?];
        self.add(a, b, Term::Separations(if a < b { separations } else { turned(separations) }))
    }

    /// Requires that two cells, each with one carrier, be exactly this far apart.
    ///
    /// This is for the two directions of a duplex link, so a cell can have only one such partner.
    pub fn exact_distance(
        &mut self,
        a: usize,
        b: usize,
        exactly: usize,
    ) -> Result<&mut Self, Error> {
        if self.cell(a)?.demand != 1 || self.cell(b)?.demand != 1 {
            refuse!("an exact distance joins cells with one carrier each: set both demands to 1");
        }
        self.add(a, b, Term::Exact(distance(exactly)?))
    }

    /// Adds a cost for each pair of the two cells' carriers whose distance is in the range.
    ///
    /// `0..=0` is co-channel interference, and `1..=1` is adjacent. Several costs add up.
    pub fn interference(
        &mut self,
        a: usize,
        b: usize,
        distances: RangeInclusive<usize>,
        cost: Cost,
    ) -> Result<&mut Self, Error> {
        let nearest = distance(*distances.start())?;
        let farthest = distance(*distances.end())?;
        let cost = if distances.is_empty() { Cost::ZERO } else { within_limit(cost)? };
        self.add(a, b, Term::Cost { nearest, farthest, cost: cost.billionths().to_le_bytes() })
    }

    /// The finished network. Give it a band with [`Network::with_band`].
    pub fn build(mut self) -> Result<Network, Error> {
        if self.carriers == 0 {
            refuse!("the network has no carriers: give at least one cell a demand");
        }
        let rules = self.rules()?;
        let mut first_carrier = vec![0];
        let mut cell_of = vec![];
        let mut fixed = vec![];
        for (index, cell) in self.cells.iter_mut().enumerate() {
            cell_of.extend(std::iter::repeat_n(index as u32, cell.demand));
            first_carrier.push(cell_of.len());
            fixed.extend((0..cell.demand).map(|i| self.fixed[index].get(i).copied()));
            let links = &rules.links[rules.first_link[index]..rules.first_link[index + 1]];
            cell.has_control = links.iter().any(|link| link.separations[0] != link.separations[1]);
            if links.iter().filter(|link| link.exact.is_some()).count() > 1 {
                let name = shown(&cell.name);
                refuse!("cell {name} has exact distances to several cells: pair it with only one");
            }
            cell.channel_costs.sort_unstable();
            cell.channel_costs.dedup_by(|next, kept| {
                kept.1 += if next.0 == kept.0 { next.1 } else { Cost::ZERO };
                next.0 == kept.0
            });
        }
        Ok(Network {
            cells: self.cells,
            by_name: Arc::new(self.by_name),
            first_carrier,
            cell_of,
            fixed,
            rules: Arc::new(rules),
            band: None,
            blocked: Channels::default(),
            title: self.title,
            geographic: self.geographic,
        })
    }

    /// Merges the terms of each pair into one link, and lists it under both cells.
    fn rules(&mut self) -> Result<Rules, Error> {
        let mut terms = std::mem::take(&mut self.terms);
        terms.sort_unstable_by_key(|term| term.0);
        let pairs = || terms.chunk_by(|a, b| a.0 == b.0);
        let demand = |cell: u32| self.cells[cell as usize].demand as u64;

        let mut first_link = vec![0; self.cells.len() + 1];
        let mut constraints: u64 =
            self.cells.iter().map(|c| (c.demand * c.demand.saturating_sub(1) / 2) as u64).sum();
        for [a, b] in pairs().map(|terms| terms[0].0) {
            first_link[a as usize + 1] += 1;
            first_link[b as usize + 1] += 1;
            constraints += demand(a) * demand(b);
        }
        if constraints > limits::CONSTRAINTS {
            let limit = limits::CONSTRAINTS;
            refuse!(
                "{constraints} pairs of carriers have a rule, which is over the limit of {limit}"
            );
        }
        (1..first_link.len()).for_each(|cell| first_link[cell] += first_link[cell - 1]);

        let mut next = first_link.clone();
        let mut links = vec![Link::default(); first_link[self.cells.len()]];
        let mut steps = vec![];
        for terms in pairs() {
            let [a, b] = terms[0].0;
            let Some(mut link) = merge(terms.iter().map(|term| term.1), &mut steps) else {
                let [a, b] = [a, b].map(|cell| shown(&self.cells[cell as usize].name));
                refuse!("cells {a} and {b} have two different exact distances: remove one");
            };
            for (cell, other) in [(a, b), (b, a)] {
                // A cell with one carrier has only a first.
                if demand(cell) <= 1 {
                    link.separations[1] = link.separations[0];
                }
                if demand(other) <= 1 {
                    link.separations = link.separations.map(|[first, _]| [first; 2]);
                }
                links[next[cell as usize]] = Link { cell: other, ..link.clone() };
                next[cell as usize] += 1;
                link.separations = turned(link.separations);
            }
        }
        Ok(Rules { links, first_link, steps })
    }

    fn add(&mut self, a: usize, b: usize, term: Term) -> Result<&mut Self, Error> {
        self.cell(a.max(b))?;
        self.check_room()?;
        if matches!(term, Term::Separations([[0, 0], [0, 0]]))
            || matches!(term, Term::Cost { cost, .. } if cost == [0; 16])
        {
            return Ok(self);
        } else if a == b {
            let name = shown(&self.cells[a].name);
            refuse!("cell {name} is paired with itself: only a separation can hold within a cell");
        }
        self.terms.push(([a.min(b) as u32, a.max(b) as u32], term));
        Ok(self)
    }

    fn check_room(&self) -> Result<(), Error> {
        if self.terms.len() + self.channel_costs >= TERMS {
            refuse!("the network has more than the limit of {TERMS} separations and costs");
        }
        Ok(())
    }

    fn cell(&mut self, cell: usize) -> Result<&mut Cell, Error> {
        let cells = self.cells.len();
        let missing =
            || Error::new(format!("there is no cell with index {cell} among {cells} cells"));
        self.cells.get_mut(cell).ok_or_else(missing)
    }
}

/// One link for the terms of a pair, unless two exact distances differ. Its costs go to `steps`.
fn merge(terms: impl Iterator<Item = Term>, steps: &mut Vec<Step>) -> Option<Link> {
    let mut link = Link::default();
    let mut changes: Vec<(usize, i128)> = vec![];
    for term in terms {
        match term {
            Term::Separations(separations) => {
                let own = link.separations.as_flattened_mut().iter_mut();
                own.zip(separations.as_flattened()).for_each(|(own, &new)| *own = new.max(*own));
            }
            Term::Exact(exactly) if *link.exact.get_or_insert(exactly) != exactly => return None,
            Term::Exact(_) => {}
            Term::Cost { nearest, farthest, cost } => {
                let cost = i128::from_le_bytes(cost);
                changes.extend([(nearest.into(), cost), (usize::from(farthest) + 1, -cost)]);
            }
        }
    }
    changes.sort_unstable();
    let start = steps.len() as u32;
    let mut level = 0;
    for changes in changes.chunk_by(|a, b| a.0 == b.0) {
        let end = changes[0].0;
        let change: i128 = changes.iter().map(|change| change.1).sum();
        if end > 0 && change != 0 {
            steps.push(Step { end, cost: Cost::from_billionths(level as u128) });
        }
        level += change;
    }
    Some(Link { steps: start..steps.len() as u32, ..link })
}

/// The separations as the other cell sees them.
fn turned([[a, b], [c, d]]: [[u16; 2]; 2]) -> [[u16; 2]; 2] {
    [[a, c], [b, d]]
}

fn distance(distance: usize) -> Result<u16, Error> {
    if distance > limits::SEPARATION {
        refuse!("a distance of {distance} is over the limit of {}", limits::SEPARATION);
    }
    Ok(distance as u16)
}

fn within_limit(cost: Cost) -> Result<Cost, Error> {
    if cost > Cost::whole(COST) {
        refuse!("{cost} is over the limit of {COST} for a cost or a weight: scale them all down");
    }
    Ok(cost)
}
