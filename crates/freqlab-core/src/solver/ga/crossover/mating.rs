//! What surrounds any crossover: its unit and the encoding.

use super::{Children, Crossover, Parents};
use crate::evaluation::pool::Taken;
use crate::solver::ga::Unit;
use crate::solver::ga::layout::Layout;
use crate::{Instance, Random, bits};

pub struct Mating<'a> {
    instance: &'a Instance,
    layout: &'a Layout,
    unit: Unit,

    cells: Vec<u64>,
}

impl<'a> Mating<'a> {
    pub fn new(instance: &'a Instance, layout: &'a Layout, unit: Unit) -> Self {
        Self { instance, layout, unit, cells: layout.empty() }
    }

    /// Fills `taken` with the genes that each child takes from the other parent.
    ///
    /// `padded` is the length of its sets. Where that is a constant, the loops unroll.
    #[inline(always)]
    pub fn cross(
        &mut self,
        crossover: &dyn Crossover,
        conflicted: Option<[&[u64]; 2]>,
        padded: usize,
        taken: &mut Taken,
        random: &mut Random,
    ) {
        taken.sets[0][..padded].fill(0);
        taken.mirrored = true;
        let starts = (self.unit == Unit::Cell).then_some(&self.layout.starts[..]);
        let parents = Parents { instance: self.instance, starts, conflicted };
        let mut children = Children { taken, genes: self.instance.genes() };
        crossover.cross(&parents, &mut children, random);
        if self.unit == Unit::Cell {
            self.layout.follow_first(&mut taken.sets[0][..padded]);
            if !taken.mirrored {
                self.layout.follow_first(&mut taken.sets[1][..padded]);
            }
        }
    }

    /// Where mixing would put a cell in conflict with itself, the child takes the whole cell.
    pub fn keep_cells_valid(
        &mut self,
        taken: &mut Taken,
        frequency: impl Fn(usize, usize) -> usize,
    ) {
        for (child, taken) in taken.split().iter_mut().enumerate() {
            self.layout.cells_touched(taken, &mut self.cells);
            for cell in bits::members(&self.cells).map(|last| self.instance.cell_of(last)) {
                let genes = self.instance.genes_of(cell);
                let held = |gene| frequency(child ^ usize::from(bits::contains(taken, gene)), gene);
                let clashes = |a| {
                    (genes.start..a)
                        .any(|b| held(a).abs_diff(held(b)) < self.instance.co_cell(cell))
                };
                if genes.clone().any(clashes) {
                    bits::put_range(taken, genes, true);
                }
            }
        }
    }
}
