//! A network's hard rules on the paper's model, whose solvers are the best at keeping them.
//!
//! Each set of a cell's carriers that are alike becomes one cell. A fixed carrier is left out, and
//! closes the channels around it to its neighbours. An [`Embedding`] then numbers the channels.

mod choice;
mod embedding;
mod narrowing;

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use embedding::{Embedding, Variant};

use crate::planning::{Channel, Channels, Network, Search};
use crate::solver::{Budget, Interrupt, Stop, Task};
use crate::{Error, Instance, InstanceBuilder, Random, Solver};

pub struct HardRules {
    instance: Arc<Instance>,
    /// The carrier of each gene.
    carriers: Vec<usize>,
    /// The different sets of channels that cells may use, and each cell's among them.
    lists: Vec<Channels>,
    list_of: Vec<usize>,
    /// The channels on any list.
    usable: Channels,
    /// For each number, the sum over the channels below it of the genes that may use each.
    room_below: Vec<u64>,
    widest_separation: usize,
    /// The last variant of the instance, since finding its lower bound again would be slow.
    variant: Mutex<Option<(Variant, Arc<Instance>)>>,
}

/// How much one search for a plan may take.
#[derive(Clone, Copy)]
pub struct Effort {
    pub iterations: u64,
    /// The share of the budget at which it ends.
    pub until: f64,
}

impl Effort {
    pub fn iterations(iterations: u64) -> Self {
        Self { iterations, until: 1.0 }
    }
}

impl HardRules {
    /// `None` if the network has exact distances, or no carrier that is free to move.
    ///
    /// Every separation counts as hard, and soft costs play no part.
    pub fn new(network: &Network) -> Option<Self> {
        if network.has_exact_distances() {
            return None;
        }
        let free = |head| network.alike(head).filter(|&carrier| network.fixed(carrier).is_none());
        let heads = (0..network.cells()).flat_map(|cell| network.heads(cell));
        let heads: Vec<usize> = heads.filter(|&head| free(head).next().is_some()).collect();

        let mut builder = InstanceBuilder::new(heads.len()).ok()?;
        let mut widest_separation = 1;
        let mut numbers: HashMap<Channels, usize> = HashMap::new();
        let mut lists = vec![];
        let mut list_of = vec![];
        for (cell, &head) in heads.iter().enumerate() {
            let demand = free(head).count();
            builder.demand(cell, demand).ok()?;
            let mut closed = vec![];
            for (other, separation) in separations(network, head) {
                if let Ok(other) = heads.binary_search(&other)
                    && (other < cell || (other == cell && demand > 1))
                {
                    builder.separation(cell, other, separation).ok()?;
                    widest_separation = widest_separation.max(separation);
                }
                let reach = separation as Channel - 1;
                let fixed = network.alike(other).filter_map(|carrier| network.fixed(carrier));
                closed.extend(fixed.map(|c| (c.saturating_sub(reach), c.saturating_add(reach))));
            }
            let list =
                network.channels_of(network.cell_of(head)).without(&Channels::from_runs(closed));
            list_of.push(*numbers.entry(list).or_insert_with_key(|list| {
                lists.push(list.clone());
                lists.len() - 1
            }));
        }
        let instance = builder.build().ok()?;
        Some(Self {
            carriers: heads.into_iter().flat_map(free).collect(),
            usable: Channels::from_runs(lists.iter().flat_map(Channels::runs).collect()),
            room_below: choice::room_below(&instance, &lists, &list_of),
            instance: Arc::new(instance),
            lists,
            list_of,
            widest_separation,
            variant: Mutex::default(),
        })
    }

    pub fn genes(&self) -> u64 {
        self.carriers.len() as u64
    }

    /// Whether a lower bound shows that the rules cannot be kept in these channels.
    pub fn need_more_than(&self, channels: &Channels) -> bool {
        let embedding = Embedding::new(self, channels).ok().flatten();
        embedding.is_none_or(|embedding| embedding.k() < embedding.instance.lower_bound())
    }

    /// Lets a solver look for a plan in these channels, from the search's best plan.
    ///
    /// The search gets its work and its plan. Returns why it ended, and the conflicts that are left.
    /// [`Stop::Cancelled`] stands for any reason from outside, such as a better plan in the team.
    pub fn fit(
        &self,
        solver: &dyn Solver,
        channels: &Channels,
        effort: Effort,
        search: &mut Search<'_>,
        random: &mut Random,
    ) -> Result<(Stop, usize), Error> {
        let Some(embedding) = Embedding::new(self, channels)? else {
            search.count(1);
            return Ok((Stop::Impossible, usize::MAX));
        };
        let previous = search.best().map(|(_, plan)| embedding.encode(plan));
        let budget = Budget::default().iterations(effort.iterations);
        let is_over =
            || search.interruption(search.elapsed(), effort.until).is_some() || search.is_outdone();
        let task = Task {
            previous: previous.as_ref(),
            barred: embedding.barred.as_ref(),
            interrupt: Some(Interrupt(&is_over)),
            ..Task::new(
                &embedding.instance,
                embedding.k(),
                budget.within(search.work_until(effort.until)),
            )?
        };
        let outcome = solver.solve(&task, random)?;

        search.count(outcome.counters.evaluations.max(1));
        search.count_iterations(outcome.counters.iterations);
        if let Some(plan) = &outcome.plan {
            search.offer(&embedding.decode(plan, search.problem().network()));
        }
        Ok((outcome.stop, outcome.trace.last().map_or(usize::MAX, |&(_, conflicts)| conflicts)))
    }
}

/// The sets of carriers that one set must keep a distance from, each by its first carrier.
fn separations(network: &Network, head: usize) -> impl Iterator<Item = (usize, usize)> {
    let cell = network.cell_of(head);
    let own = network.heads(cell).map(move |other| (other, network.cell(cell).co_cell));
    let around = network.neighbours(cell).flat_map(move |pair| {
        let separation =
            move |other| pair.separation(network.is_first(head), network.is_first(other));
        network.heads(pair.other()).map(move |other| (other, separation(other)))
    });
    own.chain(around).filter(|&(_, separation)| separation > 0)
}
