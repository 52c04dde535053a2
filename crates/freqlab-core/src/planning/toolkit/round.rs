//! What a method works on: a plan, the moves that are open to it, and the cost to bring down.

use crate::Random;
use crate::planning::{
    Assignment, Channel, Channels, Cost, Objective, Problem, Rank, Search, Table,
};

/// One step of [`Search::descend`]: a search among the plans that use only some channels.
///
/// It holds a plan, prices every move from it, and keeps the best plan that it has held. Its costs
/// are ranks, so a plan with fewer faults is always the cheaper.
pub struct Round<'r, 'a> {
    pub(crate) search: &'r mut Search<'a>,
    table: &'r mut Table<'a>,
    /// The channels that are open, if the round has closed any.
    pub(super) channels: Option<&'r Channels>,
    /// What each carrier may take.
    options: Vec<Vec<Option<Channel>>>,
    /// The carriers with more than one option.
    movable: Vec<usize>,
    /// For a round that only seeks a valid plan: the count of evaluations at which it gives up.
    gives_up_at: Option<u64>,
    has_met_valid_plan: bool,
    began_at: u64,
}

impl<'r, 'a> Round<'r, 'a> {
    /// A round that brings down the objective's value for as long as the search lasts.
    pub(crate) fn whole(search: &'r mut Search<'a>, table: &'r mut Table<'a>) -> Self {
        let carriers = 0..search.problem().network().carriers();
        let options = carriers.map(|carrier| table.options(carrier).to_vec()).collect();
        Self::new(search, table, options, None)
    }

    /// A round that seeks any valid plan in these channels, for so many evaluations.
    ///
    /// `None` if they leave some carrier without an option.
    pub(crate) fn within(
        search: &'r mut Search<'a>,
        table: &'r mut Table<'a>,
        channels: &'r Channels,
        evaluations: u64,
    ) -> Option<Self> {
        let is_open = |option: &Option<Channel>| option.is_none_or(|c| channels.contains(c));
        let open = |carrier| {
            let open: Vec<_> = table.options(carrier).iter().copied().filter(is_open).collect();
            (!open.is_empty()).then_some(open)
        };
        let options =
            (0..search.problem().network().carriers()).map(open).collect::<Option<_>>()?;
        let end = search.counters().evaluations.saturating_add(evaluations);
        Some(Self { channels: Some(channels), ..Self::new(search, table, options, Some(end)) })
    }

    fn new(
        search: &'r mut Search<'a>,
        table: &'r mut Table<'a>,
        options: Vec<Vec<Option<Channel>>>,
        gives_up_at: Option<u64>,
    ) -> Self {
        let began_at = search.counters().evaluations;
        let movable = (0..options.len()).filter(|&carrier| options[carrier].len() > 1).collect();
        Self {
            search,
            table,
            options,
            began_at,
            channels: None,
            movable,
            gives_up_at,
            has_met_valid_plan: false,
        }
    }

    /// The problem.
    pub fn problem(&self) -> &'a Problem {
        self.search.problem()
    }

    /// Counts evaluations: one for each move or plan whose cost the method looks at.
    #[inline]
    pub fn count(&mut self, evaluations: u64) {
        self.search.count(evaluations);
    }

    /// Counts a move or a generation.
    #[inline]
    pub fn count_iteration(&mut self) {
        self.search.count_iteration();
    }

    /// Whether the method should return. Ask it before each quick step.
    pub fn is_over(&mut self) -> bool {
        let spent = self.search.counters().evaluations;
        self.search.stop().is_some()
            || self.movable.is_empty()
            || self.gives_up_at.is_some_and(|end| self.has_met_valid_plan || spent >= end)
    }

    /// The same for slow steps: it always reads the clock.
    pub(crate) fn is_over_now(&mut self) -> bool {
        self.search.stop_now().is_some() || self.is_over()
    }

    /// Whether the round only seeks a valid plan, and ends at the first.
    pub(crate) fn seeks_validity(&self) -> bool {
        self.gives_up_at.is_some()
    }

    /// The evaluations since the round began.
    pub(crate) fn evaluations(&self) -> u64 {
        self.search.counters().evaluations - self.began_at
    }

    /// The evaluations that the round may take, if it is cut short before the search ends.
    pub(crate) fn length(&self) -> Option<u64> {
        self.gives_up_at.filter(|&end| end < u64::MAX).map(|end| end - self.began_at)
    }

    /// The plan to begin with: the best so far, or else the problem's start, or else a random one.
    pub fn first_plan(&self, random: &mut Random) -> Assignment {
        let best = self.search.best().map(|(_, plan)| plan.clone());
        let start = || self.problem().start().map(|plan| self.problem().adapt(&plan));
        let Some(mut plan) = best.or_else(start) else { return self.random_plan(random) };
        for (carrier, options) in self.options.iter().enumerate() {
            if !options.contains(&plan[carrier]) {
                plan[carrier] = options[random.below(options.len())];
            }
        }
        plan
    }

    /// A plan with a random option for each carrier.
    pub fn random_plan(&self, random: &mut Random) -> Assignment {
        let mut plan = self.plan().clone();
        for (carrier, options) in self.options.iter().enumerate() {
            plan[carrier] = options[random.below(options.len())];
        }
        plan
    }

    /// The plan in hand.
    pub fn plan(&self) -> &Assignment {
        self.table.plan()
    }

    /// Takes a new plan in hand, which counts as one evaluation.
    pub fn evaluate(&mut self, plan: &Assignment) {
        self.search.count(1);
        for (carrier, &option) in plan.channels().iter().enumerate() {
            self.table.assign(carrier, option);
        }
        self.offer();
    }

    /// Moves a carrier to one of its options.
    pub fn assign(&mut self, carrier: usize, option: Option<Channel>) {
        self.table.assign(carrier, option);
        self.offer();
    }

    fn offer(&mut self) {
        let rank = self.table.rank();
        self.search.offer_ranked(rank, self.table.plan());
        self.has_met_valid_plan |= rank.faults == 0;
    }

    /// Offers the search a plan that is not in hand. The plan and its rank are worked out only if
    /// a rank of at least `least` could be the best.
    pub(crate) fn offer_other(&mut self, least: Rank, make: impl FnOnce() -> (Rank, Assignment)) {
        self.has_met_valid_plan |= least.faults == 0;
        if self.search.is_better(least) {
            let (rank, plan) = make();
            self.search.offer_ranked(rank, &plan);
        }
    }

    /// The cost of the plan in hand.
    pub fn cost(&self) -> Rank {
        self.cost_after(0, self.plan()[0])
    }

    /// The cost if a carrier moved to one of its options. The method counts this look.
    #[inline]
    pub fn cost_after(&self, carrier: usize, option: Option<Channel>) -> Rank {
        let table = &self.table;
        charge(self.problem(), self.seeks_validity(), table.rank_after(carrier, option), || {
            (table.interference() + table.price(carrier, option).1)
                .saturating_sub(table.price(carrier, self.plan()[carrier]).1)
        })
    }

    /// What a carrier may take, in channel order, and with `None` last if it is among them.
    pub fn options(&self, carrier: usize) -> &[Option<Channel>] {
        &self.options[carrier]
    }

    /// Where a carrier could move to.
    pub fn moves(&self, carrier: usize) -> impl Iterator<Item = Option<Channel>> {
        let held = self.plan()[carrier];
        self.options[carrier].iter().copied().filter(move |&option| option != held)
    }

    /// A random carrier that can move, and another of its options at random.
    pub fn random_move(&self, plan: &Assignment, random: &mut Random) -> (usize, Option<Channel>) {
        let carrier = self.movable[random.below(self.movable.len())];
        let (last, rest) = self.options[carrier].split_last().expect("the carrier can move");
        let drawn = rest[random.below(rest.len())];
        (carrier, if drawn == plan[carrier] { *last } else { drawn })
    }

    /// The carriers that break a hard rule, or else those that add to the cost, or else all.
    ///
    /// Only those that can move are listed, in order. There is one at least, until the round is over.
    pub fn carriers_in_conflict(&self) -> Vec<usize> {
        let problem = self.problem();
        let price = |carrier: usize| self.table.price(carrier, self.plan()[carrier]);
        let breaks_a_rule = |carrier: usize| price(carrier).0 > 0;
        let adds_to_cost = |carrier: usize| {
            let Some(channel) = self.plan()[carrier] else { return true };
            let is_changed = problem.objective() == Objective::Changes
                && !problem.start_of(problem.network().cell_of(carrier)).contains(&channel);
            is_changed || minds_interference(problem) && price(carrier).1 > Cost::ZERO
        };
        let movable = self.movable.iter().copied();
        let mut carriers: Vec<_> = movable.clone().filter(|&c| breaks_a_rule(c)).collect();
        if carriers.is_empty() {
            carriers.extend(movable.clone().filter(|&c| adds_to_cost(c)));
        }
        if carriers.is_empty() {
            carriers.extend(movable);
        }
        carriers
    }
}

pub fn minds_interference(problem: &Problem) -> bool {
    problem.objective() == Objective::Interference || problem.allowance().is_some()
}

/// What a round charges for a plan with this rank and interference.
#[inline]
pub fn charge(
    problem: &Problem,
    seeks_validity: bool,
    rank: Rank,
    interference: impl FnOnce() -> Cost,
) -> Rank {
    let value = if seeks_validity { Cost::ZERO } else { rank.value };
    let Some(allowance) = problem.allowance() else { return Rank { value, ..rank } };
    // Any excess is one fault, so only the interference itself can show the way back.
    let interference = interference();
    Rank { value: if interference > allowance { interference } else { value }, ..rank }
}
