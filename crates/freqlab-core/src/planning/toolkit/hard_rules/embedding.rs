//! Some of a network's channels as the frequencies 1 to K of the paper's model.
//!
//! A gap in the channels stays as barred frequencies, but no more of them than the widest separation
//! needs. Channels on a grid, such as every 14th, are numbered along it, and separations shrink to
//! match. So where no two channels are too close, the network turns into a colouring.
//!
//! The colouring methods know no barred colours. There, a colour that some cells may not take gets a
//! *marker*: one more cell, which is a neighbour of those cells and of every other marker.

use std::sync::Arc;

use super::HardRules;
use crate::instance::Frequency;
use crate::planning::toolkit::mailbox::lock;
use crate::planning::{Assignment, Channel, Channels, Network};
use crate::solver::Barred;
use crate::{Error, Instance, InstanceBuilder, Plan, limits};

pub struct Embedding<'r> {
    rules: &'r HardRules,
    pub instance: Arc<Instance>,
    pub barred: Option<Barred>,
    /// The channels in order, and the frequency of each, counted from 0.
    channels: Vec<Channel>,
    frequencies: Vec<usize>,
    variant: Variant,
}

/// How an embedding's instance differs from that of the hard rules.
#[derive(Clone, PartialEq)]
pub struct Variant {
    /// The channels from one frequency to the next.
    grid: usize,
    marked: Vec<Channel>,
}

impl<'r> Embedding<'r> {
    /// `None` if some cell may use none of the channels.
    pub fn new(rules: &'r HardRules, channels: &Channels) -> Result<Option<Self>, Error> {
        let channels: Vec<Channel> = channels.intersection(&rules.usable).iter().collect();
        if rules.lists.iter().any(|list| !channels.iter().any(|&channel| list.contains(channel))) {
            return Ok(None);
        }
        let widest = rules.widest_separation;
        let gaps = || channels.windows(2).map(|two| usize::from(two[1] - two[0]));
        let grid = gaps().filter(|&gap| gap < widest).reduce(gcd).unwrap_or(widest);
        let mut frequencies = vec![0];
        gaps().for_each(|gap| {
            frequencies.push(frequencies[frequencies.len() - 1] + gap.min(widest).div_ceil(grid))
        });

        let is_colouring = grid == widest && rules.instance.cells() == rules.instance.genes();
        let is_closed_to_some =
            |&channel: &Channel| !rules.lists.iter().all(|l| l.contains(channel));
        let marked = channels.iter().copied().filter(|c| is_colouring && is_closed_to_some(c));
        let variant = Variant { grid, marked: marked.collect() };
        let instance = rules.instance_of(&variant)?;
        let mut embedding = Self { rules, instance, barred: None, channels, frequencies, variant };
        crate::solver::check_table(rules.lists.len(), embedding.k(), "cells × frequencies")?;
        embedding.barred = if is_colouring { None } else { embedding.find_barred() };
        Ok(Some(embedding))
    }

    pub fn k(&self) -> usize {
        self.frequencies[self.frequencies.len() - 1] + 1
    }

    /// A plan to start from. Its genes that have no place in these channels are beyond K.
    ///
    /// The plan keeps its channels, or moves as a whole to the start of these: whichever fits better.
    pub fn encode(&self, plan: &Assignment) -> Plan {
        let used = plan.used();
        let stretch = (used.lowest().unwrap_or(0)..=used.highest().unwrap_or(0)).into();
        let can_rename = self.variant.grid == self.rules.widest_separation;
        let held = if can_rename { used } else { stretch }.intersection(&self.rules.usable);
        let held: Vec<Channel> = held.iter().collect();

        let beyond = self.k().min(limits::FREQUENCIES) as Frequency;
        let genes_by = |order: &[Channel]| -> Vec<Frequency> {
            let frequency = |(gene, &carrier): (usize, &usize)| {
                let at = order.binary_search(&plan[carrier]?).ok()?;
                let list = &self.rules.lists[self.rules.list_of[self.rules.instance.cell_of(gene)]];
                list.contains(*self.channels.get(at)?).then(|| self.frequencies[at] as Frequency)
            };
            self.rules.carriers.iter().enumerate().map(|g| frequency(g).unwrap_or(beyond)).collect()
        };
        let misfits = |genes: &[Frequency]| genes.iter().filter(|&&gene| gene == beyond).count();
        let [kept, moved] = [genes_by(&self.channels), genes_by(&held)];
        let mut genes = if misfits(&kept) <= misfits(&moved) { kept } else { moved };
        genes.extend(self.marked_frequencies().map(|frequency| frequency as Frequency));
        Plan { genes }
    }

    /// The network's plan. A gene in a gap, which only a plan with conflicts has, takes the next channel.
    pub fn decode(&self, plan: &Plan, network: &Network) -> Assignment {
        let (genes, markers) = plan.genes.split_at(self.rules.carriers.len());
        let mut meaning = vec![None; self.k()];
        let mut is_spare = vec![true; self.k()];
        for (&colour, frequency) in markers.iter().zip(self.marked_frequencies()) {
            is_spare[*meaning[usize::from(colour)].get_or_insert(frequency)] = false;
        }
        let spare = (0..self.k()).filter(|&frequency| is_spare[frequency]);
        meaning.iter_mut().filter(|m| m.is_none()).zip(spare).for_each(|(m, f)| *m = Some(f));

        let mut assignment = network.fixed_plan();
        for (&carrier, &gene) in self.rules.carriers.iter().zip(genes) {
            let at = self.frequencies.partition_point(|&f| Some(f) < meaning[usize::from(gene)]);
            assignment[carrier] = Some(self.channels[at]);
        }
        assignment
    }

    fn marked_frequencies(&self) -> impl Iterator<Item = usize> {
        let at = |marked: &Channel| self.channels.partition_point(|channel| channel < marked);
        self.variant.marked.iter().map(move |marked| self.frequencies[at(marked)])
    }

    fn find_barred(&self) -> Option<Barred> {
        let bars = |list: &Channels| {
            let mut bars = vec![true; self.k()];
            for (&channel, &frequency) in self.channels.iter().zip(&self.frequencies) {
                bars[frequency] = !list.contains(channel);
            }
            bars
        };
        let lists: Vec<Vec<bool>> = self.rules.lists.iter().map(bars).collect();
        let bars_any = lists.iter().any(|bars| bars.contains(&true));
        bars_any.then(|| Barred::new(&lists, self.rules.list_of.clone()))
    }
}

impl HardRules {
    fn instance_of(&self, variant: &Variant) -> Result<Arc<Instance>, Error> {
        let mut last = lock(&self.variant);
        if variant.grid == 1 && variant.marked.is_empty() {
            return Ok(self.instance.clone());
        } else if let Some((_, instance)) = last.as_ref().filter(|last| last.0 == *variant) {
            return Ok(instance.clone());
        }
        let cells = self.instance.cells();
        let mut builder = InstanceBuilder::new(cells + variant.marked.len())?;
        for cell in 0..cells {
            builder.demand(cell, self.instance.demand(cell))?;
            for (other, separation) in self.instance.around(cell).filter(|&(o, _)| o <= cell) {
                builder.separation(cell, other, separation.div_ceil(variant.grid))?;
            }
        }
        for (marker, &channel) in (cells..).zip(&variant.marked) {
            let is_closed = |&cell: &usize| !self.lists[self.list_of[cell]].contains(channel);
            for other in (0..cells).filter(is_closed).chain(cells..marker) {
                builder.separation(marker, other, 1)?;
            }
        }
        Ok(last.insert((variant.clone(), Arc::new(builder.build()?))).1.clone())
    }
}

fn gcd(a: usize, b: usize) -> usize {
    if b == 0 { a } else { gcd(b, a % b) }
}
