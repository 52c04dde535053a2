//! Plans for a search to start from.

use crate::instance::{Frequency, too_close};
use crate::{Instance, Random};

/// Every gene at random.
pub fn at_random(instance: &Instance, k: usize, random: &mut Random) -> Vec<Frequency> {
    (0..instance.genes()).map(|_| random.below(k) as Frequency).collect()
}

/// Every cell at random among the ways to keep its co-cell separation, which must fit in `k`.
pub fn spaced_at_random(instance: &Instance, k: usize, random: &mut Random) -> Vec<Frequency> {
    let mut genes = Vec::with_capacity(instance.genes());
    for cell in (0..instance.cells()).filter(|&cell| instance.demand(cell) > 0) {
        // Draw distinct frequencies from a band without the gaps, then put the gaps back.
        let demand = instance.demand(cell);
        let gap = instance.co_cell(cell) - 1;
        let band = k - (demand - 1) * gap;
        let mut held = 0;
        for frequency in 0..band {
            if random.below(band - frequency) < demand - held {
                genes.push((frequency + held * gap) as Frequency);
                held += 1;
            }
        }
        random.shuffle(&mut genes[instance.genes_of(cell)]);
    }
    genes
}

/// The plan with each gene beyond `k` moved to where it has the fewest conflicts.
pub fn squeezed(
    instance: &Instance,
    k: usize,
    genes: &[Frequency],
    random: &mut Random,
) -> Vec<Frequency> {
    let mut genes = genes.to_vec();
    let mut prices = vec![0u32; k];
    let add = |prices: &mut [u32], frequency: Frequency, separation| {
        if usize::from(frequency) < k {
            prices[too_close(frequency.into(), separation, k)].iter_mut().for_each(|p| *p += 1);
        }
    };
    for cell in 0..instance.cells() {
        let is_beyond = |&gene: &usize| usize::from(genes[gene]) >= k;
        let beyond: Vec<usize> = instance.genes_of(cell).filter(is_beyond).collect();
        let Some(&first) = beyond.first() else { continue };
        prices.fill(0);
        for (neighbour, separation) in instance.gene_neighbours(first) {
            add(&mut prices, genes[neighbour], separation);
        }
        for gene in beyond {
            let first = random.below(k);
            let cheapest = (first..k).chain(0..first).min_by_key(|&frequency| prices[frequency]);
            genes[gene] = cheapest.unwrap_or(0) as Frequency;
            add(&mut prices, genes[gene], instance.co_cell(cell));
        }
    }
    genes
}
