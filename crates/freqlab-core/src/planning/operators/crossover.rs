//! Lets the crossovers of the paper's model work on carriers.

use crate::planning::{Assignment, Network};
use crate::solver::Crossover;
use crate::solver::crossover::{Masks, Recombiner};
use crate::{Error, Instance, InstanceBuilder, Random, bits, limits};

/// The network as a crossover sees it, with a gene for each carrier.
///
/// Two cells that have any rule get the separation from which on they cost each other nothing.
pub fn outline(network: &Network) -> Result<Instance, Error> {
    let mut outline = InstanceBuilder::new(network.cells())?;
    let within_limit = |separation: usize| separation.clamp(1, limits::SEPARATION);
    for cell in 0..network.cells() {
        outline.demand(cell, network.cell(cell).demand)?;
        outline.separation(cell, cell, within_limit(network.cell(cell).co_cell))?;
        for pair in network.neighbours(cell).filter(|pair| pair.other() < cell) {
            let separation = pair.widest_separation().max(pair.reach());
            outline.separation(cell, pair.other(), within_limit(separation))?;
        }
    }
    outline.build()
}

/// The children of two plans, each given with its carriers in conflict.
pub fn children(
    crossover: &dyn Crossover,
    recombiner: &Recombiner<'_>,
    parents: [&Assignment; 2],
    in_conflict: [&[usize]; 2],
    random: &mut Random,
) -> [Assignment; 2] {
    let carriers = parents[0].channels().len();
    let sets = in_conflict.map(|in_conflict| {
        let mut set = bits::empty(carriers);
        in_conflict.iter().for_each(|&carrier| bits::put(&mut set, carrier, true));
        set
    });
    let channel = |parent: usize, carrier: usize| parents[parent][carrier].map_or(0, usize::from);
    let words = sets[0].len();
    let mut masks = Masks::new(words);
    recombiner.cross(crossover, &channel, Some([&sets[0], &sets[1]]), words, &mut masks, random);
    [0, 1].map(|side| {
        let mut child = parents[side].clone();
        for carrier in masks.genes_of(side, carriers) {
            child[carrier] = parents[1 - side][carrier];
        }
        child
    })
}
