use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::{Assignment, Channel, Channels, Cost, NetworkBuilder, Objective};
use crate::error::refuse;
use crate::{Error, Instance};

/// A radio network: its cells, the rules between them, and its band.
///
/// Cells count from 0, and carriers are numbered cell by cell. A clone shares the rules.
#[derive(Clone, Debug)]
pub struct Network {
    pub(super) cells: Vec<Cell>,
    pub(super) by_name: Arc<HashMap<String, usize>>,
    pub(super) first_carrier: Vec<usize>,
    pub(super) cell_of: Vec<u32>,
    pub(super) fixed: Vec<Option<Channel>>,
    pub(super) rules: Arc<Rules>,
    pub(super) band: Option<Channels>,
    pub(super) blocked: Channels,
    pub(super) title: Option<String>,
    pub(super) geographic: bool,
}

/// One cell of a [`Network`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cell {
    /// Its id in the file, which plans use.
    pub name: String,
    /// How many carriers it has.
    pub demand: usize,
    /// The least distance between two of its own channels: 1 or more.
    pub co_cell: usize,
    /// What each of its carriers counts for when it is left unserved.
    pub weight: Cost,
    /// Its x and y, or its longitude and latitude if [`Network::is_geographic`].
    pub position: Option<(f64, f64)>,
    /// The only channels that it may use, if it has such a list.
    pub allowed: Option<Channels>,
    /// Channels that it may not use.
    pub blocked: Channels,
    /// What each carrier pays for a channel, in channel order. Other channels are free.
    pub channel_costs: Vec<(Channel, Cost)>,
    /// Whether its first carrier, the control carrier, has separations that the others have not.
    pub has_control: bool,
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    /// Each cell's links, by neighbour: `first_link[c]..first_link[c + 1]`.
    pub links: Vec<Link>,
    pub first_link: Vec<usize>,
    pub steps: Vec<Step>,
}

/// One end of a pair.
#[derive(Clone, Debug, Default)]
pub(super) struct Link {
    pub cell: u32,
    /// By this end's carrier and then the other's: 0 for a first carrier, and 1 for the rest.
    pub separations: [[u16; 2]; 2],
    pub exact: Option<u16>,
    pub steps: Range<u32>,
}

/// The cost of the distances from the end of the step before up to `end`, which is left out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Step {
    pub end: usize,
    pub cost: Cost,
}

/// The rules between a cell and one other. They hold for each pair of their carriers.
#[derive(Clone, Copy, Debug)]
pub struct Pair<'a> {
    pub(super) link: &'a Link,
    pub(super) steps: &'a [Step],
}

impl<'a> Pair<'a> {
    /// The other cell.
    pub fn other(&self) -> usize {
        self.link.cell as usize
    }

    /// The least distance between two carriers, by whether each is the first of its cell.
    pub fn separation(&self, own_first: bool, other_first: bool) -> usize {
        self.link.separations[usize::from(!own_first)][usize::from(!other_first)].into()
    }

    /// The separation that holds between all their carriers.
    pub fn least_separation(&self) -> usize {
        self.link.separations.as_flattened().iter().copied().min().unwrap_or(0).into()
    }

    /// The largest separation between any of their carriers.
    pub fn widest_separation(&self) -> usize {
        self.link.separations.as_flattened().iter().copied().max().unwrap_or(0).into()
    }

    /// The distance that the two must keep exactly, if there is one.
    pub fn exact_distance(&self) -> Option<usize> {
        self.link.exact.map(usize::from)
    }

    /// The soft cost of two carriers at this distance, with both directions added up.
    pub fn cost(&self, distance: usize) -> Cost {
        self.steps.iter().find(|step| distance < step.end).map_or(Cost::ZERO, |step| step.cost)
    }

    /// The distance from which on there is no soft cost.
    pub fn reach(&self) -> usize {
        self.steps.last().map_or(0, |step| step.end)
    }

    /// The soft cost as steps. Each holds below its distance, and from that of the step before.
    pub fn steps(&self) -> impl Iterator<Item = (usize, Cost)> {
        self.steps.iter().map(|step| (step.end, step.cost))
    }

    pub(crate) fn step_costs(self) -> impl Iterator<Item = Cost> + 'a {
        self.steps.iter().map(|step| step.cost)
    }
}

impl Network {
    /// An instance of the paper's model, with no band yet.
    pub fn from_instance(instance: &Instance) -> Result<Self, Error> {
        let mut builder = NetworkBuilder::new();
        let mut rules = Rules { first_link: vec![0], ..Rules::default() };
        for cell in 0..instance.cells() {
            builder.add_cell(&instance.cell_name(cell), instance.demand(cell))?;
            builder.separation(cell, cell, instance.co_cell(cell))?;
            // The links are in order already, and there may be more of them than a builder takes.
            rules.links.extend(instance.neighbours(cell).map(|(other, separation)| Link {
                cell: other as u32,
                separations: [[separation as u16; 2]; 2],
                ..Link::default()
            }));
            rules.first_link.push(rules.links.len());
        }
        Ok(Self { rules: Arc::new(rules), ..builder.build()? })
    }

    /// The same network in another band. Blocked channels stay blocked.
    pub fn with_band(self, band: Channels) -> Self {
        Self { band: Some(band), ..self }
    }

    /// The same network with these channels blocked as well, for every cell.
    pub fn with_blocked(self, channels: &Channels) -> Self {
        Self { blocked: self.blocked.union(channels), ..self }
    }

    /// The same network with each carrier that `fixed` serves tied to its channel there.
    pub fn with_fixed(mut self, fixed: &Assignment) -> Self {
        for (own, &channel) in self.fixed.iter_mut().zip(fixed.channels()) {
            *own = channel.or(*own);
        }
        self
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells.len()
    }

    /// The number of carriers: the sum of the demands.
    pub fn carriers(&self) -> usize {
        self.cell_of.len()
    }

    /// The number of pairs of different cells that have a rule.
    pub fn pairs(&self) -> usize {
        self.rules.links.len() / 2
    }

    /// A cell.
    pub fn cell(&self, cell: usize) -> &Cell {
        &self.cells[cell]
    }

    /// The cell with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The carriers of a cell.
    pub fn carriers_of(&self, cell: usize) -> Range<usize> {
        self.first_carrier[cell]..self.first_carrier[cell + 1]
    }

    /// The cell of a carrier.
    pub fn cell_of(&self, carrier: usize) -> usize {
        self.cell_of[carrier] as usize
    }

    /// Whether a carrier is the first of its cell.
    pub fn is_first(&self, carrier: usize) -> bool {
        self.first_carrier[self.cell_of(carrier)] == carrier
    }

    /// The carriers that could swap channels with this one to no effect, itself included.
    pub fn alike(&self, carrier: usize) -> Range<usize> {
        let cell = self.cell_of(carrier);
        let all = self.carriers_of(cell);
        match self.cells[cell].has_control {
            true if carrier == all.start => carrier..carrier + 1,
            true => all.start + 1..all.end,
            false => all,
        }
    }

    /// The channel that a carrier must keep. In a plan, any carrier [alike](Self::alike) may have it.
    pub fn fixed(&self, carrier: usize) -> Option<Channel> {
        self.fixed[carrier]
    }

    /// The rules between a cell and each of its neighbours, in order.
    pub fn neighbours(&self, cell: usize) -> impl ExactSizeIterator<Item = Pair<'_>> + Clone {
        self.links_of(cell).iter().map(|link| self.view(link))
    }

    /// The one of [`Network::neighbours`] at this place.
    #[inline]
    pub(crate) fn neighbour(&self, cell: usize, place: usize) -> Pair<'_> {
        self.view(&self.links_of(cell)[place])
    }

    /// The rules between two different cells, if there are any.
    pub fn pair(&self, cell: usize, other: usize) -> Option<Pair<'_>> {
        let links = self.links_of(cell);
        let at = links.binary_search_by_key(&other, |link| link.cell as usize).ok()?;
        Some(self.view(&links[at]))
    }

    /// The band, before any channel is blocked, if the network has one.
    pub fn band(&self) -> Option<&Channels> {
        self.band.as_ref()
    }

    /// The channels that are blocked for every cell.
    pub fn blocked(&self) -> &Channels {
        &self.blocked
    }

    /// Whether the channels are limited: by a band, or by a list for every cell.
    pub fn has_band(&self) -> bool {
        self.band.is_some() || self.cells.iter().all(|c| c.demand == 0 || c.allowed.is_some())
    }

    /// The channels that a cell may use. With no band and no list, these start at 1 and never end.
    pub fn channels_of(&self, cell: usize) -> Channels {
        let cell = &self.cells[cell];
        let open = match (&self.band, &cell.allowed) {
            (Some(band), Some(allowed)) => band.intersection(allowed),
            (Some(only), None) | (None, Some(only)) => only.clone(),
            (None, None) => (1..=Channel::MAX).into(),
        };
        open.without(&self.blocked.union(&cell.blocked))
    }

    /// What a carrier of the cell pays for a channel.
    pub fn channel_cost(&self, cell: usize, channel: Channel) -> Cost {
        let costs = &self.cells[cell].channel_costs;
        costs.binary_search_by_key(&channel, |entry| entry.0).map_or(Cost::ZERO, |at| costs[at].1)
    }

    /// Whether any pair or channel has a cost.
    pub fn has_soft_costs(&self) -> bool {
        !self.rules.steps.is_empty() || self.cells.iter().any(|c| !c.channel_costs.is_empty())
    }

    /// Least interference for a network with soft costs, and otherwise the least span.
    pub fn default_objective(&self) -> Objective {
        if self.has_soft_costs() { Objective::Interference } else { Objective::Span }
    }

    /// The name that the file gives the network, if any.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// Whether positions are longitude and latitude.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// SHA-256, in hex, of all that bears on a score. Names, positions and file layout play no part.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        for (index, cell) in self.cells.iter().enumerate() {
            let co_cell = if cell.demand > 1 { cell.co_cell } else { 0 };
            let channels = self.channels_of(index);
            let mut line = format!("\n{} {co_cell} {} [{channels}]", cell.demand, cell.weight);
            for carrier in self.carriers_of(index) {
                _ = write!(line, " f{}", self.fixed[carrier].map_or(-1, i32::from));
            }
            for (channel, cost) in &cell.channel_costs {
                _ = write!(line, " c{channel}:{cost}");
            }
            hash.update(line);
            for pair in self.neighbours(index).filter(|pair| pair.other() > index) {
                hash.update(pair.link.cell.to_le_bytes());
                pair.link
                    .separations
                    .as_flattened()
                    .iter()
                    .for_each(|s| hash.update(s.to_le_bytes()));
                hash.update(pair.link.exact.map_or(-1, i32::from).to_le_bytes());
                hash.update((pair.steps.len() as u32).to_le_bytes());
                for step in pair.steps {
                    hash.update((step.end as u32).to_le_bytes());
                    hash.update(step.cost.billionths().to_le_bytes());
                }
            }
        }
        hex(hash)
    }

    pub(crate) fn fixed_channels(&self) -> Channels {
        self.fixed.iter().flatten().copied().collect()
    }

    /// The plan that serves the fixed carriers and no others.
    pub(crate) fn fixed_plan(&self) -> Assignment {
        Assignment::new(self, self.fixed.clone()).expect("there is an entry for each carrier")
    }

    pub(crate) fn has_exact_distances(&self) -> bool {
        self.rules.links.iter().any(|link| link.exact.is_some())
    }

    /// The largest distance that any hard rule names.
    pub(crate) fn widest_distance(&self) -> usize {
        let pairs = self.rules.links.iter().map(|link| self.view(link));
        let between = pairs.map(|p| p.widest_separation().max(p.exact_distance().unwrap_or(0)));
        between.chain(self.cells.iter().map(|cell| cell.co_cell)).max().unwrap_or(1)
    }

    /// The first of each set of a cell's carriers that are alike.
    pub(crate) fn heads(&self, cell: usize) -> Range<usize> {
        let all = self.carriers_of(cell);
        all.start..all.end.min(all.start + 1 + usize::from(self.cells[cell].has_control))
    }

    pub(super) fn check_cell(&self, cell: usize) -> Result<(), Error> {
        if cell >= self.cells() {
            refuse!("there is no cell with index {cell} among {} cells", self.cells());
        }
        Ok(())
    }

    fn links_of(&self, cell: usize) -> &[Link] {
        &self.rules.links[self.rules.first_link[cell]..self.rules.first_link[cell + 1]]
    }

    fn view<'a>(&'a self, link: &'a Link) -> Pair<'a> {
        Pair { link, steps: &self.rules.steps[link.steps.start as usize..link.steps.end as usize] }
    }
}

pub(super) fn hex(hash: Sha256) -> String {
    hash.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
}
