//! What a crossover decides: a mask of genes for each child.

use crate::bits;
use crate::instance::Frequency;
use crate::solver::Counters;
use crate::solver::space::differences;

/// The genes that each of two children takes from the other parent, as [`crate::bits`] sets.
#[derive(Clone)]
pub struct Masks {
    pub sets: [Vec<u64>; 2],
    /// The parents exchange genes, so the first set holds for both children.
    pub mirrored: bool,
    /// Each child, gene and frequency that overrides the sets.
    pub assigned: Vec<(usize, usize, Frequency)>,
    /// What the crossover has priced.
    pub work: Counters,
}

impl Masks {
    pub fn new(words: usize) -> Self {
        let sets = [vec![0; words], vec![0; words]];
        Self { sets, mirrored: false, assigned: vec![], work: Counters::default() }
    }

    #[inline(always)]
    pub fn of(&self, child: usize) -> &[u64] {
        &self.sets[if self.mirrored { 0 } else { child }]
    }

    /// Both sets, to be changed apart.
    #[inline(always)]
    pub fn split(&mut self) -> &mut [Vec<u64>; 2] {
        if std::mem::take(&mut self.mirrored) {
            let [first, second] = &mut self.sets;
            second.copy_from_slice(first);
        }
        &mut self.sets
    }

    /// Whether the sets say all that there is to say.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.assigned.is_empty() && self.work.evaluations == 0
    }

    /// The first so many children, and the crossover's work. The masks are then plain again.
    pub fn take_children(
        &mut self,
        parents: [&[Frequency]; 2],
        wanted: usize,
    ) -> (Vec<Vec<Frequency>>, Counters) {
        let mut children: Vec<_> = parents[..wanted].iter().map(|genes| genes.to_vec()).collect();
        let differing = differences(parents[0], parents[1]);
        for (side, child) in children.iter_mut().enumerate() {
            for (at, (differs, taken)) in differing.iter().zip(self.of(side)).enumerate() {
                for gene in bits::ones(differs & taken).map(|bit| 64 * at + bit) {
                    child[gene] = parents[1 - side][gene];
                }
            }
        }
        for (side, gene, frequency) in self.assigned.drain(..).filter(|entry| entry.0 < wanted) {
            children[side][gene] = frequency;
        }
        (children, std::mem::take(&mut self.work))
    }
}
