//! An individual of the genetic algorithm: a plan that knows its own cost.
//!
//! A [`Table`](crate::planning::Table) prices every move of one plan, which is too much to keep for
//! a whole population. Here a move, or the prices of one carrier, takes a pass over its neighbours.

use super::Round;
use crate::planning::{Assignment, Channel, Channels, Cost, Objective, Pair, Problem, Rank};

#[derive(Clone)]
pub struct Individual<'a> {
    problem: &'a Problem,
    plan: Assignment,
    /// For each carrier, the hard rules that it breaks with others, and the others that it disturbs.
    violations: Vec<u32>,
    disturbed: Vec<u32>,
    totals: Totals,
    start_rows: usize,
}

/// What a plan's rank is made of, or one carrier's part of that.
#[derive(Clone, Copy, Default)]
struct Totals {
    violations: usize,
    interference: Cost,
    unserved: usize,
    unserved_weight: Cost,
    /// The rows of the start plan that it keeps.
    kept: usize,
}

impl Totals {
    fn replace(self, old: Self, new: Self) -> Self {
        Self {
            violations: self.violations + new.violations - old.violations,
            interference: (self.interference + new.interference).saturating_sub(old.interference),
            unserved: self.unserved + new.unserved - old.unserved,
            unserved_weight: (self.unserved_weight + new.unserved_weight)
                .saturating_sub(old.unserved_weight),
            kept: self.kept + new.kept - old.kept,
        }
    }
}

/// The rules between two carriers.
#[derive(Clone, Copy)]
struct Rule<'a> {
    /// `None` within a cell.
    pair: Option<Pair<'a>>,
    separation: usize,
    /// From this distance on, the two cost each other nothing.
    reach: usize,
}

impl Rule<'_> {
    /// The violations and the interference at a distance.
    #[inline]
    fn at(&self, distance: usize, problem: &Problem) -> (u32, Cost) {
        let shortfall = self.separation.saturating_sub(distance);
        let Some(pair) = self.pair else { return (u32::from(shortfall > 0), Cost::ZERO) };
        let is_too_close = shortfall > 0 && !problem.has_soft_separations();
        let is_wrong = pair.exact_distance().is_some_and(|exactly| distance != exactly);
        let cost = if problem.has_only_separations() {
            Cost::ONE * shortfall
        } else {
            pair.cost(distance)
        };
        (u32::from(is_too_close) + u32::from(is_wrong), cost)
    }
}

/// Visits each served carrier that shares a rule with this one, with its channel.
#[inline]
fn for_each_neighbour<'a>(
    problem: &'a Problem,
    channel_of: impl Fn(usize) -> Option<Channel>,
    carrier: usize,
    mut visit: impl FnMut(usize, Channel, Rule<'a>),
) {
    let network = problem.network();
    let cell = network.cell_of(carrier);
    let co_cell = network.cell(cell).co_cell;
    for other in network.carriers_of(cell).filter(|&other| other != carrier) {
        let Some(channel) = channel_of(other) else { continue };
        visit(other, channel, Rule { pair: None, separation: co_cell, reach: co_cell });
    }
    let is_first = network.is_first(carrier);
    for pair in network.neighbours(cell) {
        let soft_reach = pair.exact_distance().map_or(pair.reach(), |_| usize::MAX / 2);
        let others = network.carriers_of(pair.other());
        for other in others.clone() {
            let Some(channel) = channel_of(other) else { continue };
            let separation = pair.separation(is_first, other == others.start);
            let reach = separation.max(soft_reach);
            visit(other, channel, Rule { pair: Some(pair), separation, reach });
        }
    }
}

/// How many others a carrier on this channel would break a rule with, or disturb.
pub fn conflicts_on(
    problem: &Problem,
    channel_of: impl Fn(usize) -> Option<Channel>,
    carrier: usize,
    channel: Channel,
) -> usize {
    let mut conflicts = 0;
    for_each_neighbour(problem, channel_of, carrier, |_, other, rule| {
        conflicts +=
            usize::from(rule.at(channel.abs_diff(other).into(), problem) != (0, Cost::ZERO));
    });
    conflicts
}

impl<'a> Individual<'a> {
    /// Every carrier must be on one of its options.
    pub fn new(problem: &'a Problem, plan: &Assignment) -> Self {
        let network = problem.network();
        let carriers = network.carriers();
        let weights = (0..carriers).map(|carrier| network.cell(network.cell_of(carrier)).weight);
        let mut individual = Self {
            problem,
            plan: Assignment::empty(network),
            violations: vec![0; carriers],
            disturbed: vec![0; carriers],
            start_rows: (0..network.cells()).map(|cell| problem.start_of(cell).len()).sum(),
            totals: Totals {
                unserved: carriers,
                unserved_weight: weights.sum(),
                ..Totals::default()
            },
        };
        individual.become_plan(plan);
        individual
    }

    pub fn plan(&self) -> &Assignment {
        &self.plan
    }

    /// The number of carriers that another plan has on other channels.
    pub fn distance(&self, plan: &Assignment) -> usize {
        self.plan.channels().iter().zip(plan.channels()).filter(|(a, b)| a != b).count()
    }

    /// Moves each carrier that differs.
    pub fn become_plan(&mut self, plan: &Assignment) {
        for (carrier, &option) in plan.channels().iter().enumerate() {
            self.assign(carrier, option);
        }
    }

    pub fn assign(&mut self, carrier: usize, to: Option<Channel>) {
        let from = self.plan[carrier];
        if from == to {
            return;
        }
        let mut old = self.own_part(carrier, from);
        let mut new = self.own_part(carrier, to);
        let Self { problem, plan, violations, disturbed, .. } = self;
        for_each_neighbour(
            problem,
            |other| plan[other],
            carrier,
            |other, channel, rule| {
                for (option, part, sign) in [(from, &mut old, -1), (to, &mut new, 1)] {
                    let distance = option.map_or(usize::MAX, |own| own.abs_diff(channel).into());
                    if distance >= rule.reach {
                        continue;
                    }
                    let (broken, cost) = rule.at(distance, problem);
                    part.violations += broken as usize;
                    part.interference += cost;
                    for end in [carrier, other] {
                        violations[end] = violations[end].wrapping_add_signed(sign * broken as i32);
                        let disturbs = i32::from(cost > Cost::ZERO);
                        disturbed[end] = disturbed[end].wrapping_add_signed(sign * disturbs);
                    }
                }
            },
        );
        self.totals = self.totals.replace(old, new);
        self.plan[carrier] = to;
    }

    /// What the round would charge for the plan with the carrier on each of its options.
    pub fn costs_of_options(&self, carrier: usize, round: &Round<'_, '_>) -> Vec<Rank> {
        let options = round.options(carrier);
        let mut parts: Vec<_> = options.iter().map(|&to| self.own_part(carrier, to)).collect();
        // Only `None` is out of order, and it comes last.
        let channels: Vec<usize> = options.iter().flatten().map(|&c| c.into()).collect();
        for_each_neighbour(
            self.problem,
            |other| self.plan[other],
            carrier,
            |_, channel, rule| {
                let channel = usize::from(channel);
                let first = channels.partition_point(|&own| own + rule.reach <= channel);
                let near = channels[first..].iter().take_while(|&&own| own < channel + rule.reach);
                for (own, part) in near.zip(&mut parts[first..]) {
                    let (broken, cost) = rule.at(own.abs_diff(channel), self.problem);
                    part.violations += broken as usize;
                    part.interference += cost;
                }
            },
        );
        let held = options.iter().position(|&option| option == self.plan[carrier]);
        let old = parts[held.expect("a carrier is on one of its options")];
        parts.into_iter().map(|new| self.cost_of(self.totals.replace(old, new), round)).collect()
    }

    /// What the round charges for the plan.
    pub fn cost(&self, round: &Round<'_, '_>) -> Rank {
        self.cost_of(self.totals, round)
    }

    /// The plan's rank by the objective.
    pub fn rank(&self) -> Rank {
        let used = || self.plan.channels().iter().flatten().copied();
        let highest = || used().max().map_or(0, usize::from);
        let spectrum = match self.problem.objective() {
            Objective::Distinct => used().collect::<Channels>().len(),
            Objective::Highest => highest(),
            Objective::Span => used().min().map_or(0, |lowest| highest() + 1 - usize::from(lowest)),
            _ => return self.rank_of(self.totals),
        };
        Rank { value: Cost::ONE * spectrum, ..self.rank_of(self.totals) }
    }

    /// As [`Round::carriers_in_conflict`].
    pub fn carriers_in_conflict(&self, round: &Round<'_, '_>) -> Vec<usize> {
        let network = self.problem.network();
        let breaks_a_rule = |carrier: usize| {
            self.violations[carrier] > 0 || self.orphans(carrier, self.plan[carrier]) > 0
        };
        let has_cost = |carrier: usize, channel| {
            self.disturbed[carrier] > 0
                || network.channel_cost(network.cell_of(carrier), channel) > Cost::ZERO
        };
        round.in_conflict(&self.plan, breaks_a_rule, has_cost)
    }

    fn cost_of(&self, totals: Totals, round: &Round<'_, '_>) -> Rank {
        round.charge(self.rank_of(totals), || totals.interference)
    }

    /// The rank, but with no value for the objectives that only a whole plan has.
    fn rank_of(&self, totals: Totals) -> Rank {
        let problem = self.problem;
        let is_over = problem.allowance().is_some_and(|allowance| totals.interference > allowance);
        let missing = if problem.allows_unserved() { 0 } else { totals.unserved };
        let value = match problem.objective() {
            Objective::Interference => totals.interference,
            Objective::Traffic => totals.unserved_weight,
            Objective::Changes => Cost::ONE * (self.start_rows - totals.kept),
            _ => Cost::ZERO,
        };
        Rank { faults: totals.violations + usize::from(is_over) + missing, value }
    }

    /// What a carrier adds on an option, apart from its rules with single other carriers.
    fn own_part(&self, carrier: usize, option: Option<Channel>) -> Totals {
        let network = self.problem.network();
        let cell = network.cell_of(carrier);
        let violations = self.orphans(carrier, option);
        let Some(channel) = option else {
            let unserved_weight = network.cell(cell).weight;
            return Totals { violations, unserved: 1, unserved_weight, ..Totals::default() };
        };
        let is_barred =
            network.fixed(carrier).is_some() && !network.channels_of(cell).contains(channel);
        let keeps_a_row = self.problem.start_of(cell).contains(&channel)
            && network.carriers_of(cell).all(|c| c == carrier || self.plan[c] != option);
        Totals {
            violations: violations + usize::from(is_barred),
            interference: network.channel_cost(cell, channel),
            kept: keeps_a_row.into(),
            ..Totals::default()
        }
    }

    /// The carriers that are served without their control carrier because of this option.
    fn orphans(&self, carrier: usize, option: Option<Channel>) -> usize {
        let network = self.problem.network();
        let cell = network.cell_of(carrier);
        if !network.cell(cell).has_control {
            return 0;
        }
        let own = &self.plan.channels()[network.carriers_of(cell)];
        match (network.is_first(carrier), option) {
            (true, None) => own[1..].iter().flatten().count(),
            (false, Some(_)) => usize::from(own[0].is_none()),
            _ => 0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::planning::testing::problem;
    use crate::planning::{Search, Table, Task};
    use crate::solver::Budget;

    #[test]
    fn it_agrees_with_the_plain_scorer_and_the_table_after_every_move() {
        let problems = (0..300).map(|seed| problem(seed, 1 + seed as usize % 12, 9));
        for problem in problems.filter(|problem| problem.check().is_ok()) {
            let mut search = Search::new(Task::new(&problem, Budget::default()));
            let mut table = Table::new(&problem).unwrap();
            let mut round = Round::within(&mut search, &mut table, problem.band(), 1).unwrap();
            walk(&problem, &mut round);
            if !problem.objective().is_spectrum() {
                walk(&problem, &mut Round::whole(&mut search, &mut table));
            }
        }
    }

    fn walk(problem: &Problem, round: &mut Round<'_, '_>) {
        let mut random = Random::new(1);
        let mut individual = Individual::new(problem, &round.random_plan(&mut random));
        for _ in 0..20 {
            round.return_to(individual.plan());
            assert_eq!(individual.rank(), problem.score(individual.plan()).rank());
            assert_eq!(individual.cost(round), round.cost());
            let in_conflict = individual.carriers_in_conflict(round);
            assert_eq!(in_conflict, round.carriers_in_conflict());

            let carrier = random.below(problem.network().carriers());
            let options = round.options(carrier);
            let costs = options.iter().map(|&option| round.cost_after(carrier, option));
            assert!(costs.eq(individual.costs_of_options(carrier, round)));
            individual.assign(carrier, *random.choose(options).unwrap());
        }
    }
}
