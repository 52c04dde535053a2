//! The first half of building a [`Compiled`]: its variables, their values, and what each value costs.

use std::collections::HashMap;
use std::ops::Range;

use super::{Compiled, LANES, NOWHERE, Row, Rule, Variable};
use crate::planning::{Assignment, Channel, Channels, Cost, Objective, Problem};

/// A compiled problem that has no costs or rules yet.
pub struct Layout<'a> {
    pub problem: &'a Problem,
    pub compiled: Compiled,
    /// Each carrier's row and axis.
    pub places: Vec<(usize, usize)>,
    /// The axes that have channel 0 for the unserved value alone, and for all others.
    pub if_unserved: usize,
    pub if_served: usize,
    band: Vec<Channel>,
    /// The axes of the duplex links at each distance, and their number of values.
    duplex: HashMap<usize, ([usize; 2], usize)>,
}

impl<'a> Layout<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let network = problem.network();
        let band: Vec<Channel> = problem.band().iter().collect();
        let touches = |low: usize| band.get(low + 1).is_some_and(|&next| next - band[low] == 1);
        let adjacent = (0..band.len())
            .map(|value| [value > 0 && touches(value - 1), true, touches(value), false])
            .map(|lanes| lanes.map(|is_in_reach| -i32::from(is_in_reach)));
        let compiled = Compiled {
            problem: problem.clone(),
            variables: vec![],
            movable: vec![],
            rows: vec![],
            most_values: 1,
            rules: vec![Rule::default()],
            axes: vec![],
            adjacent: adjacent.collect(),
            rivals: vec![],
            base: vec![],
            cheapest: 1,
            dearest: 1,
            heaviest: 1,
            scale: 1.0,
            allowance: None,
        };
        let places = vec![(0, 0); network.carriers()];
        let duplex = HashMap::new();
        let mut layout =
            Self { problem, compiled, places, if_unserved: 0, if_served: 0, band, duplex };
        let channels: Vec<_> = layout.band.iter().copied().map(Some).chain([None]).collect();
        layout.add_axis(channels.iter().copied());
        layout.if_unserved = layout.add_axis(channels.iter().map(|c| c.is_none().then_some(0)));
        layout.if_served = layout.add_axis(channels.iter().map(|c| c.and(Some(0))));

        for cell in 0..network.cells() {
            let link =
                network.neighbours(cell).find_map(|p| Some((p.other(), p.exact_distance()?)));
            match link {
                Some((other, _)) if other < cell => {}
                Some((other, distance)) => layout.add_link([cell, other], distance),
                None => {
                    network.heads(cell).for_each(|head| layout.add_carriers(network.alike(head)))
                }
            }
        }
        layout
    }

    /// Ties the variables of these carriers to their values in a plan.
    pub fn fix(&mut self, carriers: &[usize], plan: &Assignment) {
        let mut stays = vec![false; plan.channels().len()];
        carriers.iter().for_each(|&carrier| stays[carrier] = true);
        for variable in 0..self.compiled.variables.len() {
            let Variable { carrier, partner, .. } = self.compiled.variables[variable];
            if stays[carrier] || partner.is_some_and(|partner| stays[partner]) {
                self.compiled.variables[variable].fixed = self.compiled.find_value(plan, variable);
            }
        }
    }

    /// What each value of a row costs by itself, or `None` where it is barred.
    pub fn costs(&self, row: &Row) -> Vec<Option<Cost>> {
        let problem = self.problem;
        let network = problem.network();
        let Variable { carrier, partner, .. } = self.compiled.variables[row.variables.start];
        let cell = network.cell_of(carrier);
        let Some(partner) = partner else {
            let allowed = network.channels_of(cell);
            let channels = (0..row.values).map(|value| self.compiled.channels(row, value)[0]);
            return channels.map(|channel| self.cost(cell, &allowed, channel)).collect();
        };
        let carriers = [carrier, partner];
        let allowed = carriers.map(|carrier| problem.channels_for(carrier));
        let pair = network.pair(cell, network.cell_of(partner)).expect("the two are linked");
        let distance = pair.exact_distance().unwrap_or(0);
        let shortfall = pair.widest_separation().saturating_sub(distance);
        let between = match problem.has_soft_separations() {
            true => Some(Cost::ONE * shortfall),
            false if shortfall > 0 => None,
            false if counts_interference(problem) => Some(pair.cost(distance)),
            false => Some(Cost::ZERO),
        };
        let cost_of = |value| {
            let channels = self.compiled.channels(row, value);
            let mut sum = if channels.contains(&None) { Cost::ZERO } else { between? };
            for end in 0..2 {
                if network.fixed(carriers[end]).is_some() {
                    channels[end]?;
                }
                sum += self.cost(network.cell_of(carriers[end]), &allowed[end], channels[end])?;
            }
            Some(sum)
        };
        (0..row.values).map(cost_of).collect()
    }

    fn cost(&self, cell: usize, allowed: &Channels, channel: Option<Channel>) -> Option<Cost> {
        let problem = self.problem;
        let network = problem.network();
        match channel {
            None if problem.allowance().is_some() => Some(Cost::ZERO),
            None => problem.allows_unserved().then_some(network.cell(cell).weight),
            Some(channel) if !allowed.contains(channel) => None,
            Some(channel) if counts_interference(problem) => {
                Some(network.channel_cost(cell, channel))
            }
            // A valid plan keeps one row of the start for each carrier that does not pay this.
            Some(channel) if problem.objective() == Objective::Changes => {
                Some(Cost::ONE * usize::from(!problem.start_of(cell).contains(&channel)))
            }
            Some(_) => Some(Cost::ZERO),
        }
    }

    fn add_axis(&mut self, channels: impl Iterator<Item = Option<Channel>>) -> usize {
        let axes = &mut self.compiled.axes;
        let start = axes.len();
        axes.extend(channels.map(|channel| channel.map_or(NOWHERE, i32::from)));
        axes.resize(axes.len().next_multiple_of(LANES) + LANES, NOWHERE);
        start
    }

    fn add_row(&mut self, axes: [usize; 2], values: usize, variables: usize) -> usize {
        self.compiled.most_values = self.compiled.most_values.max(values);
        let rows = &mut self.compiled.rows;
        // The first row leaves room for a vector that begins before it.
        let start = rows.last().map_or(LANES, |last| last.span().end.next_multiple_of(LANES));
        let first = self.compiled.variables.len();
        let variables = first..first + variables;
        rows.push(Row { start, values, axes, variables, own_separation: 1, ..Row::default() });
        rows.len() - 1
    }

    fn add_carriers(&mut self, carriers: Range<usize>) {
        let row = self.add_row([0, 0], self.band.len() + 1, carriers.len());
        for carrier in carriers {
            let fixed = self.problem.network().fixed(carrier);
            let fixed = fixed.and_then(|channel| self.band.binary_search(&channel).ok());
            self.compiled.variables.push(Variable { row, carrier, partner: None, fixed });
            self.places[carrier] = (row, 0);
        }
    }

    fn add_link(&mut self, cells: [usize; 2], distance: usize) {
        if !self.duplex.contains_key(&distance) {
            let values = self.link_values(distance);
            let axes = [0, 1].map(|end| self.add_axis(values.iter().map(|value| value[end])));
            self.duplex.insert(distance, (axes, values.len()));
        }
        let (axes, values) = self.duplex[&distance];
        let row = self.add_row(axes, values, 1);
        let [carrier, partner] = cells.map(|c| self.problem.network().carriers_of(c).start);
        self.compiled.variables.push(Variable {
            row,
            carrier,
            partner: Some(partner),
            fixed: None,
        });
        self.places[carrier] = (row, axes[0]);
        self.places[partner] = (row, axes[1]);
    }

    /// The pairs of channels that a duplex link can have.
    fn link_values(&self, distance: usize) -> Vec<[Option<Channel>; 2]> {
        let mut values = vec![];
        for &own in &self.band {
            let others = [own.checked_sub(distance as u16), own.checked_add(distance as u16)];
            let others = others.into_iter().flatten();
            let others = others.filter(|other| self.band.binary_search(other).is_ok());
            values.extend(others.map(|other| [Some(own), Some(other)]));
            if self.problem.allows_unserved() {
                values.extend([[Some(own), None], [None, Some(own)]]);
            }
        }
        values.dedup();
        values.push([None, None]);
        values
    }
}

/// Whether soft costs bear on a plan's rank.
pub fn counts_interference(problem: &Problem) -> bool {
    problem.objective() == Objective::Interference || problem.allowance().is_some()
}
