//! From sets of genes to sets of cells and back, a word at a time.

use crate::{Instance, bits};

/// Where each cell's genes begin and end in a set of genes.
pub struct Layout {
    first: Vec<u64>,
    last: Vec<u64>,
    /// The first gene of each cell that has one.
    pub starts: Vec<usize>,
}

impl Layout {
    pub fn new(instance: &Instance) -> Self {
        let empty = bits::empty(instance.genes());
        let mut layout = Self { first: empty.clone(), last: empty, starts: vec![] };
        for genes in (0..instance.cells()).map(|c| instance.genes_of(c)).filter(|g| !g.is_empty()) {
            bits::put(&mut layout.first, genes.start, true);
            bits::put(&mut layout.last, genes.end - 1, true);
            layout.starts.push(genes.start);
        }
        layout
    }

    /// Fills `cells` with the last gene of each cell that has any of `genes`.
    #[inline(always)]
    pub fn cells_touched(&self, genes: &[u64], cells: &mut [u64]) {
        // Adding ones to a cell's other genes carries into its last if any of them is set.
        let mut carry = false;
        for ((cells, &genes), &last) in cells.iter_mut().zip(genes).zip(&self.last) {
            *cells = (add(genes & !last, !last, &mut carry) | genes) & last;
        }
    }

    /// Gives every gene the membership of its cell's first gene.
    #[inline(always)]
    pub fn follow_first(&self, genes: &mut [u64]) {
        // Adding 1 at a cell's first gene carries through the ones up to its last.
        let mut carry = false;
        for ((genes, &first), &last) in genes.iter_mut().zip(&self.first).zip(&self.last) {
            *genes = add(*genes & first, !last, &mut carry) ^ !last;
        }
    }
}

#[inline(always)]
fn add(a: u64, b: u64, carry: &mut bool) -> u64 {
    let sum = u128::from(a) + u128::from(b) + u128::from(*carry);
    *carry = sum >> 64 != 0;
    sum as u64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::testing::network;

    #[test]
    fn the_word_tricks_agree_with_a_loop_over_cells() {
        for (seed, demand) in (0..).zip([1, 2, 5, 150].repeat(5)) {
            let (instance, mut random) = (network(seed, 70, demand, 1, 0.0), Random::new(seed));
            let (layout, mut genes) = (Layout::new(&instance), bits::empty(instance.genes()));
            (0..instance.genes()).for_each(|gene| bits::put(&mut genes, gene, random.chance(0.2)));
            let (mut touched, mut followed) = (genes.clone(), genes.clone());
            layout.cells_touched(&genes, &mut touched);
            layout.follow_first(&mut followed);
            for gene in 0..instance.genes() {
                let cell = instance.genes_of(instance.cell_of(gene));
                assert_eq!(bits::contains(&followed, gene), bits::contains(&genes, cell.start));
                let any = cell.clone().any(|other| bits::contains(&genes, other));
                assert_eq!(bits::contains(&touched, gene), any && gene + 1 == cell.end);
            }
        }
    }
}
