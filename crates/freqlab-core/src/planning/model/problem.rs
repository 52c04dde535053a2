use std::sync::{Arc, OnceLock};

use sha2::{Digest, Sha256};

use super::network::hex;
use super::{Assignment, Channel, Channels, Cost, Network, Objective, Shortage, limits};
use crate::Error;
use crate::error::refuse;

/// A network and what is asked of it.
#[derive(Clone, Debug)]
pub struct Problem {
    network: Arc<Network>,
    objective: Objective,
    /// Each cell's channels in the start plan, in carrier order, none twice.
    start: Option<Vec<Vec<Channel>>>,
    allowance: Option<Cost>,
    only_separations: bool,
    band: OnceLock<Channels>,
    bound: OnceLock<Cost>,
    pub(super) shortages: OnceLock<Vec<Shortage>>,
}

impl Problem {
    /// A problem. Any can be scored; [`Problem::check`] says whether it can be searched.
    pub fn new(network: impl Into<Arc<Network>>, objective: Objective) -> Self {
        let network = network.into();
        let only_separations = !network.has_soft_costs();
        let band = OnceLock::new();
        Self {
            network,
            objective,
            start: None,
            allowance: None,
            only_separations,
            band,
            bound: OnceLock::new(),
            shortages: OnceLock::new(),
        }
    }

    /// Adds the plan in use today, as rows of a cell and a channel: see [`Assignment::rows`].
    ///
    /// Changes are counted from it, and planners may begin with it. It need not be valid, and a
    /// cell may have more rows or fewer than its demand.
    pub fn with_start(
        self,
        rows: impl IntoIterator<Item = (usize, Channel)>,
    ) -> Result<Self, Error> {
        let mut start = vec![vec![]; self.network.cells()];
        let mut seen = std::collections::HashSet::new();
        for (cell, channel) in rows.into_iter().filter(|&row| seen.insert(row)) {
            self.network.check_cell(cell)?;
            start[cell].push(channel);
        }
        Ok(Self {
            start: Some(start),
            allowance: self.allowance,
            ..Self::new(self.network, self.objective)
        })
    }

    /// Allows so much interference and no more, to trade it against [`Objective::Traffic`].
    ///
    /// Where the network has only separations, those between cells turn soft.
    pub fn with_allowance(self, interference: Cost) -> Self {
        Self {
            start: self.start,
            allowance: Some(interference),
            ..Self::new(self.network, self.objective)
        }
    }

    /// The network.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The most interference that a valid plan may have, if that is limited.
    pub fn allowance(&self) -> Option<Cost> {
        self.allowance
    }

    /// A cell's channels in the start plan. There are none without one.
    pub fn start_of(&self, cell: usize) -> &[Channel] {
        self.start.as_ref().map_or(&[], |start| &start[cell])
    }

    /// The start plan, if there is one, without any rows beyond a cell's demand.
    pub fn start(&self) -> Option<Assignment> {
        let mut plan = Assignment::empty(&self.network);
        for (cell, channels) in self.start.as_ref()?.iter().enumerate() {
            let carriers = self.network.carriers_of(cell);
            carriers.zip(channels).for_each(|(carrier, &channel)| plan[carrier] = Some(channel));
        }
        Some(plan)
    }

    /// Whether the separations between cells are soft. A cell's own separation never is.
    pub fn has_soft_separations(&self) -> bool {
        self.only_separations
            && (self.objective == Objective::Interference || self.allowance.is_some())
    }

    /// Whether a valid plan may leave carriers unserved.
    pub fn allows_unserved(&self) -> bool {
        self.objective == Objective::Traffic
    }

    /// The channels that a search looks at: all that some cell may use, and the fixed ones.
    ///
    /// A network with no band gets one that is wide enough for a greedy plan. A better plan may
    /// lie beyond it, so a search of these channels alone then proves nothing.
    pub fn band(&self) -> &Channels {
        self.band.get_or_init(|| {
            self.channels_up_to(if self.network.has_band() {
                Channel::MAX
            } else {
                self.greedy_end()
            })
        })
    }

    /// The channels that a search may give a carrier: the fixed one, or its cell's in the band.
    pub fn channels_for(&self, carrier: usize) -> Channels {
        match self.network.fixed(carrier) {
            Some(channel) => (channel..=channel).into(),
            None => {
                self.network.channels_of(self.network.cell_of(carrier)).intersection(self.band())
            }
        }
    }

    /// The same as a list, with `None` last if the carrier may go unserved or has no channel.
    pub(crate) fn options(&self, carrier: usize) -> Vec<Option<Channel>> {
        let channels = self.channels_for(carrier);
        let is_optional = self.allows_unserved() && self.network.fixed(carrier).is_none();
        let unserved = (is_optional || channels.is_empty()).then_some(None);
        channels.iter().map(Some).chain(unserved).collect()
    }

    /// A plan as a search can hold it: each fixed channel is on its own carrier, and a carrier on a
    /// channel that it may not use is unserved.
    pub fn adapt(&self, plan: &Assignment) -> Assignment {
        let network = self.network();
        let mut plan = plan.clone();
        for carrier in 0..network.carriers() {
            let Some(fixed) = network.fixed(carrier) else { continue };
            let movable =
                || network.alike(carrier).filter(|&c| c >= carrier || network.fixed(c).is_none());
            let holder = movable().find(|&other| plan[other] == Some(fixed));
            if let Some(other) = holder.or_else(|| movable().find(|&other| plan[other].is_none())) {
                plan[other] = plan[carrier];
            }
            plan[carrier] = Some(fixed);
        }
        for cell in 0..network.cells() {
            let allowed = network.channels_of(cell);
            for carrier in network.carriers_of(cell).filter(|&c| network.fixed(c).is_none()) {
                plan[carrier] =
                    plan[carrier].filter(|&c| allowed.contains(c) && self.band().contains(c));
            }
        }
        plan
    }

    /// Refuses a problem that cannot be searched, such as least interference with no band.
    pub fn check(&self) -> Result<(), Error> {
        let objective = self.objective;
        let needs_band = matches!(objective, Objective::Interference | Objective::Traffic);
        if needs_band && !self.network.has_band() {
            refuse!(
                "the objective `{objective}` needs a band: give one, or a number of frequencies"
            );
        } else if objective == Objective::Changes && self.start.is_none() {
            refuse!("the objective `changes` needs the plan to start from: give one");
        } else if objective != Objective::Traffic && self.allowance.is_some() {
            refuse!("an allowance of interference goes with the objective `traffic`: use that one");
        } else if self.band().is_empty() {
            refuse!("no cell may use any channel of the band: widen it, or block fewer channels");
        }
        // Few channels can be sought without a table of all.
        if objective.is_spectrum() { Ok(()) } else { self.check_size() }
    }

    /// Refuses a problem for which a table of every carrier on every channel would be too large.
    pub(crate) fn check_size(&self) -> Result<(), Error> {
        let carriers = self.network.carriers();
        let channels = self.band().len();
        if carriers * channels > limits::TABLE {
            refuse!(
                "{carriers} carriers × {channels} channels is over the limit of {}: narrow the band",
                limits::TABLE
            );
        }
        Ok(())
    }

    /// A value that no valid plan is below.
    pub fn lower_bound(&self) -> Cost {
        *self.bound.get_or_init(|| super::bounds::lower_bound(self))
    }

    /// SHA-256, in hex, of the network's fingerprint, the objective, the start and the allowance.
    pub fn fingerprint(&self) -> String {
        let mut hash = Sha256::new();
        hash.update(format!("{} {}", self.network.fingerprint(), self.objective));
        self.allowance.inspect(|allowance| hash.update(format!(" within {allowance}")));
        for (cell, channels) in self.start.iter().flatten().enumerate() {
            channels.iter().for_each(|channel| hash.update(format!(" {cell}:{channel}")));
        }
        hex(hash)
    }

    /// Whether the shortfall of separations is what counts as interference.
    pub(crate) fn has_only_separations(&self) -> bool {
        self.only_separations
    }

    pub(super) fn searched_in(&self, band: Channels) -> Self {
        Self { band: band.into(), ..self.clone() }
    }

    pub(super) fn has_start(&self) -> bool {
        self.start.is_some()
    }
}
