//! The frequencies that each cell may not take.
//!
//! The paper's model has none. They let its strongest solvers work in a band with gaps, for the
//! general model. Only [`Greedy`](super::Greedy), [`Weighting`](super::Weighting),
//! [`Exact`](super::Exact) and [`Auto`](super::Auto) heed them, and never on a colouring.

use crate::instance::Frequency;

#[derive(Debug)]
pub struct Barred {
    /// A mask for each frequency: all ones where it is barred, ready to be laid over prices.
    masks: Vec<Vec<u16>>,
    mask_of: Vec<usize>,
}

impl Barred {
    /// `lists` say whether each frequency is barred, and `list_of` gives each cell one of them.
    pub fn new(lists: &[Vec<bool>], list_of: Vec<usize>) -> Self {
        let mask = |list: &Vec<bool>| list.iter().map(|&bars| u16::MAX * u16::from(bars)).collect();
        Self { masks: lists.iter().map(mask).collect(), mask_of: list_of }
    }

    #[inline(always)]
    pub fn mask(&self, cell: usize) -> &[u16] {
        &self.masks[self.mask_of[cell]]
    }

    #[inline(always)]
    pub fn bars(&self, cell: usize, frequency: usize) -> bool {
        self.mask(cell)[frequency] != 0
    }

    pub fn frequencies(&self, cell: usize) -> impl Iterator<Item = usize> {
        (0..self.mask(cell).len()).filter(move |&frequency| self.bars(cell, frequency))
    }

    /// Whether every cell may take some frequency below `k`.
    pub fn leaves_all_a_frequency(&self, k: usize) -> bool {
        self.masks.iter().all(|mask| mask[..k].contains(&0))
    }

    pub fn is_open_to_any(&self, frequency: Frequency) -> bool {
        self.masks.iter().any(|mask| mask[usize::from(frequency)] == 0)
    }
}
