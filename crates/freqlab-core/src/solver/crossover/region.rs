use std::collections::BinaryHeap;

use super::{Children, Crossover, Parents};
use crate::solver::{check_share, defaults};
use crate::{Error, Random};

/// Region crossover: a child takes a connected region of cells from the other parent.
///
/// The region grows from a random cell, always by the cell that is most strongly tied to it. So few
/// rules cross its border, and both parents' parts stay nearly as good as they were.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    share: f64,
}

impl Default for Region {
    fn default() -> Self {
        Self { share: defaults::REGION_SHARE }
    }
}

impl Region {
    /// The share of the genes that the region holds. See [`defaults`].
    pub fn share(self, share: f64) -> Self {
        Self { share }
    }

    fn grow(&self, parents: &Parents<'_>, random: &mut Random) -> Vec<usize> {
        let instance = parents.instance();
        let mut centres: Vec<usize> = (0..instance.cells()).collect();
        random.shuffle(&mut centres);
        let mut pull = vec![0.0f64; instance.cells()];
        let mut is_inside = vec![false; instance.cells()];
        // The bits of a positive number sort as the number does. The place in the draw breaks ties.
        let mut places = vec![0; instance.cells()];
        centres.iter().enumerate().for_each(|(place, &cell)| places[cell] = place);
        let mut border: BinaryHeap<(u64, usize)> = (0..centres.len()).map(|at| (0, at)).collect();

        let mut genes = vec![];
        while (genes.len() as f64) < self.share * instance.genes() as f64
            && let Some((_, place)) = border.pop()
        {
            let cell = centres[place];
            if !std::mem::replace(&mut is_inside[cell], true) {
                genes.extend(instance.genes_of(cell));
                for (other, strength) in parents.ties(cell).into_iter().filter(|t| !is_inside[t.0])
                {
                    pull[other] += strength;
                    border.push((pull[other].to_bits(), places[other]));
                }
            }
        }
        genes
    }
}

impl Crossover for Region {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        let region = self.grow(parents, random);
        for child in 0..children.wanted() {
            let mate = parents.mate_of(child);
            region.iter().for_each(|&gene| children.assign(child, gene, mate[gene]));
        }
    }

    fn reads_conflicts(&self) -> bool {
        false
    }

    fn check(&self) -> Result<(), Error> {
        check_share("the region's share", self.share)
    }
}
