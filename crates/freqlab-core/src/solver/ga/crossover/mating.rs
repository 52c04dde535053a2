//! What surrounds any crossover: its unit, the encoding, and the cheapest way to build a child.

use super::{Children, Crossover, Parents};
use crate::solver::ga::Unit;
use crate::solver::ga::layout::Layout;
use crate::{Instance, Random, bits};

pub struct Mating<'a> {
    instance: &'a Instance,
    layout: &'a Layout,
    unit: Unit,
    /// The genes in which the parents differ. The caller fills this in first.
    pub differences: Vec<u64>,
    children: Children,
    scratch: Vec<u64>,
}

impl<'a> Mating<'a> {
    pub fn new(instance: &'a Instance, layout: &'a Layout, unit: Unit) -> Self {
        let set = || bits::empty(instance.genes());
        let children = Children { taken: [set(), set()] };
        Self { instance, layout, unit, differences: set(), children, scratch: set() }
    }

    /// The genes, of those that differ, that a child takes from the other parent.
    pub fn taken(&self, child: usize) -> &[u64] {
        &self.children.taken[child]
    }

    #[inline(always)]
    pub fn cross(
        &mut self,
        crossover: &dyn Crossover,
        conflicted: [&[u64]; 2],
        random: &mut Random,
    ) {
        self.children.words().for_each(|(first, second)| (*first, *second) = (0, 0));
        let starts = (self.unit == Unit::Cell).then_some(&self.layout.starts[..]);
        let parents = Parents { instance: self.instance, starts, conflicted };
        crossover.cross(&parents, &mut self.children, random);
        for taken in &mut self.children.taken {
            if self.unit == Unit::Cell {
                self.layout.follow_first(taken);
            }
            taken.iter_mut().zip(&self.differences).for_each(|(taken, differs)| *taken &= differs);
        }
    }

    /// Where mixing would put a cell in conflict with itself, the child takes the whole cell.
    pub fn keep_cells_valid(&mut self, frequency: impl Fn(usize, usize) -> usize) {
        for (child, taken) in self.children.taken.iter_mut().enumerate() {
            self.layout.cells_touched(taken, &mut self.scratch);
            for cell in bits::members(&self.scratch).map(|last| self.instance.cell_of(last)) {
                let genes = self.instance.genes_of(cell);
                let held = |gene| frequency(child ^ usize::from(bits::contains(taken, gene)), gene);
                let clashes = |a| {
                    (genes.start..a)
                        .any(|b| held(a).abs_diff(held(b)) < self.instance.co_cell(cell))
                };
                if genes.clone().any(clashes) {
                    genes.for_each(|gene| {
                        bits::put(taken, gene, bits::contains(&self.differences, gene))
                    });
                }
            }
        }
    }

    /// The parent that a child is nearer to, and the number and set of genes in which they differ.
    #[inline(always)]
    pub fn shortest_route(&mut self, child: usize) -> (usize, usize, &[u64]) {
        let (taken, route) = (&self.children.taken[child], &mut self.scratch);
        let (changed, differing) = (bits::count(taken), bits::count(&self.differences));
        let flip = 2 * changed > differing;
        let all = u64::from(flip).wrapping_neg();
        for ((route, taken), differs) in route.iter_mut().zip(taken).zip(&self.differences) {
            *route = taken ^ differs & all;
        }
        (child ^ usize::from(flip), changed.min(differing - changed), route)
    }
}
