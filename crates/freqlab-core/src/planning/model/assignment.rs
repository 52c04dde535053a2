use std::ops::{Index, IndexMut};

use super::{Channel, Channels, Network};
use crate::error::refuse;
use crate::{Error, Plan};

/// A plan: the channel of each carrier, or `None` for one that is unserved. Index it by carrier.
///
/// Methods that take a network expect the one that the plan was made for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Assignment(Vec<Option<Channel>>);

impl Assignment {
    /// A plan that serves no carrier.
    pub fn empty(network: &Network) -> Self {
        Self(vec![None; network.carriers()])
    }

    /// A plan from each carrier's channel.
    pub fn new(network: &Network, channels: Vec<Option<Channel>>) -> Result<Self, Error> {
        if channels.len() != network.carriers() {
            refuse!("{} channels for {} carriers", channels.len(), network.carriers());
        }
        Ok(Self(channels))
    }

    /// A plan from rows of a cell and a channel, which fill each cell's carriers in order.
    pub fn from_rows(
        network: &Network,
        rows: impl IntoIterator<Item = (usize, Channel)>,
    ) -> Result<Self, Error> {
        let mut plan = Self::empty(network);
        let mut free: Vec<_> = (0..network.cells()).map(|cell| network.carriers_of(cell)).collect();
        for (cell, channel) in rows {
            network.check_cell(cell)?;
            let Some(carrier) = free[cell].next() else {
                let cell = network.cell(cell);
                return Err(Error::unmet_demand(format!(
                    "cell {} has more frequencies than its demand of {}: remove the extra rows",
                    cell.name, cell.demand
                )));
            };
            plan[carrier] = Some(channel);
        }
        Ok(plan)
    }

    /// The cell and the channel of each served carrier, in carrier order.
    pub fn rows(&self, network: &Network) -> impl Iterator<Item = (usize, Channel)> {
        let served = self.0.iter().enumerate();
        served.filter_map(|(carrier, &channel)| Some((network.cell_of(carrier), channel?)))
    }

    /// The channels that any carrier is on.
    pub(crate) fn used(&self) -> Channels {
        self.0.iter().flatten().copied().collect()
    }

    /// Each carrier's channel.
    pub fn channels(&self) -> &[Option<Channel>] {
        &self.0
    }
}

/// A plan of the paper's model, for [`Network::from_instance`] of its instance.
impl From<&Plan> for Assignment {
    fn from(plan: &Plan) -> Self {
        Self(plan.iter().map(|frequency| Some(frequency as Channel)).collect())
    }
}

impl Index<usize> for Assignment {
    type Output = Option<Channel>;

    fn index(&self, carrier: usize) -> &Option<Channel> {
        &self.0[carrier]
    }
}

impl IndexMut<usize> for Assignment {
    fn index_mut(&mut self, carrier: usize) -> &mut Option<Channel> {
        &mut self.0[carrier]
    }
}
