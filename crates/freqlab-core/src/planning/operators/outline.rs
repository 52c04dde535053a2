use crate::planning::Network;
use crate::{Error, Instance, InstanceBuilder, limits};

/// The network as an operator sees it, with a gene for each carrier.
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
