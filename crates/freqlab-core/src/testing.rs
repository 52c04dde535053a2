//! Small random networks and brute force, for the unit tests.

use crate::{Instance, InstanceBuilder, Random};

/// Demands are uneven and may be 0, unless the largest is 1.
pub fn network(
    seed: u64,
    cells: usize,
    demand: usize,
    separation: usize,
    density: f64,
) -> Instance {
    let mut random = Random::new(seed);
    let mut network = InstanceBuilder::new(cells).unwrap();
    for a in 0..cells {
        if a > 0 && demand > 1 {
            network.demand(a, random.below(demand + 1)).unwrap();
        }
        for b in 0..=a {
            if a == b || random.chance(density) {
                network.separation(a, b, 1 + random.below(separation)).unwrap();
            }
        }
    }
    network.build().unwrap()
}

/// The optimum, by trying every plan.
pub fn optimum(instance: &Instance) -> usize {
    fn extend(instance: &Instance, k: usize, genes: &mut Vec<usize>) -> bool {
        if genes.len() == instance.genes() {
            return true;
        }
        let cell = instance.cell_of(genes.len());
        let from =
            if instance.genes_of(cell).start == genes.len() { 0 } else { genes[genes.len() - 1] };
        (from..k).any(|f| {
            let apart = |(g, other): (usize, &usize)| {
                f.abs_diff(*other) >= instance.separation(cell, instance.cell_of(g))
            };
            if !genes.iter().enumerate().all(apart) {
                return false;
            }
            genes.push(f);
            let solved = extend(instance, k, genes);
            genes.pop();
            solved
        })
    }
    (1..).find(|&k| extend(instance, k, &mut vec![])).unwrap()
}

/// Networks small enough for [`optimum`]: colourings, then ones with demands and separations.
pub fn tiny_networks() -> impl Iterator<Item = Instance> {
    (0..240).map(|seed| {
        let density = [0.3, 0.6, 1.0][seed as usize % 3];
        match seed / 80 {
            0 => network(seed, 8, 1, 1, density),
            1 => network(seed, 5, 1, 4, density),
            _ => network(seed, 4, 2, 4, density),
        }
    })
}
