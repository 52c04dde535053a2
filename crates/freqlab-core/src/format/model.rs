//! A network that has been read, and the way from one model to the other.

use std::path::PathBuf;

use super::prelude::*;
use crate::planning::{Cell, Cost, Network, NetworkBuilder, Pair};
use crate::{Instance, InstanceBuilder};

/// A network in the simplest model that holds it.
#[derive(Clone, Debug)]
pub enum Model {
    /// Demands and separations alone.
    Paper(Instance),
    /// With a band, lists of channels, costs or weights as well.
    General(Network),
}

impl Model {
    /// The network in the general model.
    pub fn to_network(&self) -> Result<Network> {
        match self {
            Self::Paper(instance) => Network::from_instance(instance),
            Self::General(network) => Ok(network.clone()),
        }
    }

    /// The network in the paper's model, unless that would lose a constraint or a cost.
    pub fn into_instance(self) -> Result<Instance> {
        let network = match self {
            Self::Paper(instance) => return Ok(instance),
            Self::General(network) => network,
        };
        let mut extras = extras(&network);
        if has_lists(&network) {
            extras.insert(0, "lists of allowed channels, such as `f` lines give");
        }
        if !extras.is_empty() {
            let extras = extras.join(", ");
            refuse!("the network has {extras}, which the paper's model cannot hold");
        }
        separations(&network)
    }
}

pub fn has_lists(network: &Network) -> bool {
    let has_own = |cell: &Cell| cell.allowed.is_some() || !cell.blocked.is_empty();
    network.band().is_some() || !network.blocked().is_empty() || cells(network).any(has_own)
}

/// What a network has beyond demands, separations and lists of channels.
pub fn extras(network: &Network) -> Vec<&'static str> {
    let is_fixed = |carrier| network.fixed(carrier).is_some();
    let found = [
        ("interference costs", pairs(network).any(|(_, pair)| pair.reach() > 0)),
        ("fixed channels", (0..network.carriers()).any(is_fixed)),
        ("weights", cells(network).any(|cell| cell.weight != Cost::ONE)),
    ];
    let found = found.into_iter().filter_map(|(what, is_there)| is_there.then_some(what));
    found.chain(beyond_tables(network)).collect()
}

/// What a network has that a planner's tables have no column for.
pub fn beyond_tables(network: &Network) -> Vec<&'static str> {
    let is_uneven = |pair: Pair<'_>| pair.least_separation() != pair.widest_separation();
    let found = [
        ("separations for control carriers", pairs(network).any(|(_, pair)| is_uneven(pair))),
        ("exact distances", pairs(network).any(|(_, pair)| pair.exact_distance().is_some())),
        ("costs for channels", cells(network).any(|cell| !cell.channel_costs.is_empty())),
        ("costs beyond the adjacent channel", pairs(network).any(|(_, pair)| pair.reach() > 2)),
    ];
    found.into_iter().filter_map(|(what, is_there)| is_there.then_some(what)).collect()
}

/// The names, demands and separations of a network, without the rest.
pub fn separations(network: &Network) -> Result<Instance> {
    let mut builder = InstanceBuilder::new(network.cells())?;
    builder.names(cells(network).map(|cell| cell.name.clone()).collect())?;
    for (index, cell) in cells(network).enumerate() {
        builder.demand(index, cell.demand)?.separation(index, index, cell.co_cell)?;
    }
    for (cell, pair) in pairs(network) {
        builder.separation(cell, pair.other(), pair.least_separation())?;
    }
    builder.build()
}

pub fn cells(network: &Network) -> impl Iterator<Item = &Cell> {
    (0..network.cells()).map(|cell| network.cell(cell))
}

/// Each pair once, with its lower cell.
pub fn pairs(network: &Network) -> impl Iterator<Item = (usize, Pair<'_>)> {
    let all = (0..network.cells()).flat_map(|a| network.neighbours(a).map(move |pair| (a, pair)));
    all.filter(|(cell, pair)| *cell < pair.other())
}

/// Where cells are. The paper's model has no room for this.
#[derive(Clone, Debug, Default)]
pub struct Map {
    pub positions: Vec<(usize, f64, f64)>,
    pub geographic: bool,
}

impl Map {
    pub fn draw_on(&self, network: &mut NetworkBuilder) -> Result<()> {
        for &(cell, x, y) in &self.positions {
            network.position(cell, x, y)?;
        }
        if self.geographic {
            network.geographic();
        }
        Ok(())
    }
}

/// A network from a file, and how the file was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Opened {
    /// The network.
    pub model: Model,
    /// The form that it was read as.
    pub form: Form,
    /// What was skipped or assumed.
    pub notes: Vec<String>,
    /// Doubts, such as a file that may be cut off.
    pub warnings: Vec<Error>,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    pub(super) path: Option<PathBuf>,
    pub(super) map: Map,
}

impl Opened {
    /// As [`Model::to_network`], but a network of the paper's model keeps its cells' positions.
    pub fn to_network(&self) -> Result<Network> {
        let Model::Paper(instance) = &self.model else { return self.model.to_network() };
        let mut network = NetworkBuilder::from_instance(instance)?;
        self.map.draw_on(&mut network)?;
        network.build()
    }

    /// Whether the file says where any cell is.
    pub fn has_positions(&self) -> bool {
        match &self.model {
            Model::Paper(_) => !self.map.positions.is_empty(),
            Model::General(network) => cells(network).any(|cell| cell.position.is_some()),
        }
    }

    /// Lines for the user: the form, then the notes, then the warnings.
    pub fn remarks(&self) -> Vec<String> {
        let name = self.path.as_ref().map_or("the network".into(), |path| path.to_string_lossy());
        let form = format!("read {name} as {}", self.form.description());
        let notes = std::iter::once(&form).chain(&self.notes).map(|note| format!("note: {note}"));
        notes.chain(self.warnings.iter().map(|warning| format!("warning: {warning}"))).collect()
    }
}
