//! Which channels to search where a network has no band, and its channels never end.

use super::{Assignment, Channel, Channels, Objective, Problem, limits};

impl Problem {
    /// The channel up to which a search must look to see every plan that is at most so wide.
    ///
    /// It ends the first stretch of that width which no cell blocks, above every channel that ties
    /// a carrier down. A plan that reaches beyond has no such carrier, and can shift into the stretch.
    pub(crate) fn end_for_width(&self, width: usize) -> Channel {
        let network = self.network();
        let cells = || (0..network.cells()).map(|cell| network.cell(cell));
        let listed = cells().filter_map(|cell| cell.allowed.as_ref()?.highest());
        let started = (0..network.cells()).flat_map(|cell| self.start_of(cell)).copied();
        let tied = listed.chain(started).chain(network.fixed_channels().highest());
        let blocked = cells().flat_map(|cell| cell.blocked.runs()).chain(network.blocked().runs());

        let mut last = tied.max().map_or(0, usize::from);
        for (low, high) in Channels::from_runs(blocked.collect()).runs() {
            if usize::from(low) <= last + width {
                last = last.max(high.into());
            }
        }
        (last + width).try_into().unwrap_or(Channel::MAX)
    }

    /// A width that holds a best plan: a wider gap than any rule can shrink at no loss.
    pub(crate) fn sufficient_width(&self) -> usize {
        self.network().carriers() * (self.network().widest_distance() + 1)
    }

    /// The same problem, whose [`Problem::band`] shows every plan that is at most so wide.
    pub(crate) fn with_room_for(&self, width: usize) -> Self {
        let most = (limits::TABLE / self.network().carriers()).try_into().unwrap_or(Channel::MAX);
        let end = self.end_for_width(width).min(most);
        self.searched_in(self.band().union(&self.channels_up_to(end)))
    }

    /// The channels that some cell may use, and the fixed ones. With no band, they stop at `end`.
    pub(super) fn channels_up_to(&self, end: Channel) -> Channels {
        let network = self.network();
        let served = (0..network.cells()).filter(|&cell| network.cell(cell).demand > 0);
        let open = served.fold(Channels::default(), |all, c| all.union(&network.channels_of(c)));
        let open = if network.has_band() { open } else { open.intersection(&(0..=end).into()) };
        open.union(&network.fixed_channels())
    }

    /// A highest channel that leaves room for a greedy plan. A better plan may lie beyond it.
    pub(super) fn greedy_end(&self) -> Channel {
        let network = self.network();
        let cells = || (0..network.cells()).map(|cell| network.cell(cell));
        let widest = network.widest_distance();

        // Channels that are `widest` apart never clash, so few different ones need that much room.
        let spacing = if self.objective() == Objective::Distinct { widest } else { 1 };
        let mut plan = Assignment::empty(network);
        let mut carriers: Vec<usize> = (0..network.carriers()).collect();
        carriers.sort_by_key(|&carrier| network.fixed(carrier).is_none());
        for carrier in carriers {
            let cell = network.cell_of(carrier);
            let own = std::iter::once((cell, network.cell(cell).co_cell));
            let around = network.neighbours(cell).map(|p| (p.other(), p.widest_separation()));
            let mut barred = vec![];
            for (other, separation) in own.chain(around).filter(|rule| rule.1 > 0) {
                let separation = separation.max(spacing) as Channel - 1;
                let kept =
                    self.start_of(other).iter().filter(|_| self.objective() == Objective::Changes);
                let taken =
                    plan.channels()[network.carriers_of(other)].iter().flatten().chain(kept);
                barred.extend(
                    taken.map(|c| (c.saturating_sub(separation), c.saturating_add(separation))),
                );
            }
            let free = network.channels_of(cell).without(&Channels::from_runs(barred));
            plan[carrier] = network.fixed(carrier).or(free.lowest());
        }
        let listed = cells().filter_map(|cell| cell.allowed.as_ref()?.highest());
        let started = (0..network.cells()).flat_map(|cell| self.start_of(cell)).copied();
        let top = plan.channels().iter().flatten().copied().chain(listed).chain(started).max();
        top.unwrap_or(1).saturating_add(widest as Channel)
    }
}
