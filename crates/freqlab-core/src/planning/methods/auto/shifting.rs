//! Cost shifting, by Kolmogorov's sequential tree-reweighted message passing (TRW-S).
//!
//! Each variable tells each neighbour the least that every value of the neighbour would cost on its
//! side. On sparse networks of radio links these messages often point at a plan close to the optimum,
//! which annealing cannot find.

use fearless_simd::dispatch;

use super::evolve::Breeding;
use crate::planning::toolkit::compiled::{BARRED, Compiled, LANES, Reach, spread};
use crate::planning::toolkit::searcher::Searcher;

/// The most entries in all messages together.
const ENTRIES: usize = 10_000_000;
/// The passes between two plans, and the plans in a row that may fail to improve.
const PASSES: usize = 10;
const IDLE: usize = 30;

/// What one variable knows of one neighbour.
struct Edge {
    other: usize,
    /// This edge's place among the neighbour's.
    back: usize,
    /// The costs that the variable causes there, for a table that holds only the neighbour's row.
    terms: Vec<(Reach, i32)>,
    /// The neighbour's message, for each of the variable's values.
    heard: Vec<i32>,
}

pub struct Messages<'m> {
    compiled: &'m Compiled,
    edges: Vec<Vec<Edge>>,
}

impl<'m> Messages<'m> {
    /// Blank messages, if each row is one variable and all its costs are of the general kind.
    pub fn new(compiled: &'m Compiled) -> Option<Self> {
        let rows = &compiled.rows;
        let entries: usize = rows.iter().map(|r| r.values * (r.terms.len() + r.rules.len())).sum();
        let is_general = entries > 0
            && rows.iter().all(|row| row.co_channel.is_empty() && row.nearby.is_empty());
        if !is_general || rows.len() != compiled.variables.len() || entries > ENTRIES {
            return None;
        }
        let mut edges: Vec<Vec<Edge>> = vec![];
        for row in rows {
            let rules = row.rules.iter().map(|&(reach, _)| (reach, compiled.dearest));
            let terms = row.terms.iter().copied().chain(rules);
            let mut terms: Vec<_> =
                terms.map(|(r, cost)| (Reach { start: 0, ..r }, cost)).collect();
            terms.sort_by_key(|term| term.0.row);
            let edge = |terms: &[(Reach, i32)]| Edge {
                other: terms[0].0.row as usize,
                back: 0,
                terms: terms.to_vec(),
                heard: vec![0; row.values],
            };
            edges.push(terms.chunk_by(|a, b| a.0.row == b.0.row).map(edge).collect());
        }
        for own in 0..edges.len() {
            for at in 0..edges[own].len() {
                edges[own][at].back =
                    edges[edges[own][at].other].partition_point(|e| e.other < own);
            }
        }
        Some(Self { compiled, edges })
    }

    /// Each value that a variable may take, after what it costs with all messages added.
    fn beliefs(&self, variable: usize) -> Vec<(i32, usize)> {
        let mut costs = self.compiled.base[self.compiled.rows[variable].span()].to_vec();
        for edge in &self.edges[variable] {
            costs.iter_mut().zip(&edge.heard).for_each(|(cost, heard)| *cost += heard);
        }
        let fixed = self.compiled.variables[variable].fixed;
        let is_open = |&(cost, value): &(i32, usize)| fixed.map_or(cost < BARRED, |f| value == f);
        costs.into_iter().zip(0..).filter(is_open).collect()
    }

    fn favourites(&self, variable: usize) -> Vec<usize> {
        let mut beliefs = self.beliefs(variable);
        beliefs.sort_unstable();
        beliefs.into_iter().map(|(_, value)| value).collect()
    }

    /// Sends a variable's messages to its later neighbours, or to its earlier ones.
    fn send(&mut self, variable: usize, is_forward: bool) -> u64 {
        let edges = &self.edges[variable];
        let later = edges.iter().filter(|edge| edge.other > variable).count();
        let share = later.max(edges.len() - later).max(1) as i32;
        let mut beliefs = self.beliefs(variable);
        let lowest = beliefs.iter().map(|belief| belief.0).min().unwrap_or(0);
        beliefs.iter_mut().for_each(|belief| belief.0 = (belief.0 - lowest) / share);

        let mut priced = 0;
        for at in 0..edges.len() {
            let edge = &self.edges[variable][at];
            if (edge.other > variable) == is_forward {
                let offers = beliefs.iter().map(|&(cost, value)| (cost - edge.heard[value], value));
                let message = self.message(edge, offers.collect());
                priced += message.len() as u64;
                let (other, back) = (edge.other, edge.back);
                self.edges[other][back].heard = message;
            }
        }
        priced
    }

    /// For each of the neighbour's values, the cheapest offer with the cost between the two added.
    fn message(&self, edge: &Edge, mut offers: Vec<(i32, usize)>) -> Vec<i32> {
        let values = self.compiled.rows[edge.other].values;
        let mut message = vec![BARRED; values];
        let mut costs = vec![0; values + LANES];
        offers.sort_unstable();
        dispatch!(crate::vector::level(), simd => {
            let mut highest = BARRED;
            for &(offer, value) in &offers {
                if offer >= highest {
                    break;
                }
                costs.fill(offer);
                for (reach, cost) in &edge.terms {
                    spread(simd, [&mut costs], &self.compiled.axes, reach, value, *cost);
                }
                message.iter_mut().zip(&costs).for_each(|(least, &cost)| *least = cost.min(*least));
                highest = message.iter().copied().fold(i32::MIN, i32::max);
            }
        });
        let lowest = message.iter().copied().min().unwrap_or(0);
        message.iter_mut().for_each(|cost| *cost -= lowest);
        message
    }
}

impl Searcher<'_, '_> {
    /// Passes messages until this share of the budget is spent, or the plans stop improving.
    ///
    /// The population gets the plans, and the values that the messages favour as hints.
    pub fn shift_costs(&mut self, until: f64, breeding: &mut Breeding) {
        let Some(mut messages) = Messages::new(self.compiled) else { return };
        let variables = 0..self.compiled.variables.len();
        let forward = variables.clone().map(|variable| (variable, true));
        let pass = forward.chain(variables.clone().rev().map(|variable| (variable, false)));
        let mut idle = 0;
        while idle < IDLE && self.progress() < until {
            for (variable, is_forward) in std::iter::repeat_n(pass.clone(), PASSES).flatten() {
                if self.search.stop().is_some() {
                    return;
                }
                self.search.count(messages.send(variable, is_forward));
            }
            let before = breeding.best();
            let mut found = None;
            self.follow(&messages);
            self.freeze(&self.compiled.movable, &mut found);
            breeding.add(self, found);
            idle = if breeding.best() == before { idle + 1 } else { 0 };
        }
        breeding.hints = variables.map(|variable| messages.favourites(variable)).collect();
    }

    /// Gives each variable in turn its best value, given those before it and the messages of the rest.
    fn follow(&mut self, messages: &Messages<'_>) {
        let compiled = self.compiled;
        self.clear();
        for &variable in &compiled.movable {
            let is_open = |edge: &&Edge| {
                edge.other > variable && compiled.variables[edge.other].fixed.is_none()
            };
            let later = messages.edges[variable].iter().filter(is_open);
            let price = |&value: &usize| {
                let heard: i32 = later.clone().map(|edge| edge.heard[value]).sum();
                self.state.price_at(variable, value) + heard
            };
            let best = self.random.least_by_key(0..compiled.row_of(variable).values, price);
            best.inspect(|&value| self.state.assign(variable, value));
        }
    }
}
