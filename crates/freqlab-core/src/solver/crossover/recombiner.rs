//! Applies a crossover with its unit and encoding.

use super::{Children, Crossover, FrequencyOf, Masks, Parents, Unit};
use crate::instance::Frequency;
use crate::solver::Counters;
use crate::solver::layout::Layout;
use crate::solver::space::SearchSpace;
use crate::{Instance, Random, bits};

pub struct Recombiner<'a> {
    instance: &'a Instance,
    space: &'a dyn SearchSpace,
    layout: Layout,
    unit: Unit,
    cells: Vec<u64>,
}

impl<'a> Recombiner<'a> {
    /// `words` is the length of a set of genes.
    pub fn new(
        instance: &'a Instance,
        space: &'a dyn SearchSpace,
        unit: Unit,
        words: usize,
    ) -> Self {
        Self { instance, space, layout: Layout::new(instance, words), unit, cells: vec![0; words] }
    }

    /// Fills in the genes that each child takes from the other parent.
    ///
    /// `words` is as in `new`. Where the caller has it as a constant, the loops unroll.
    #[inline(always)]
    pub fn cross(
        &self,
        crossover: &dyn Crossover,
        frequency: &FrequencyOf<'_>,
        conflicted: Option<[&[u64]; 2]>,
        (words, wanted): (usize, usize),
        masks: &mut Masks,
        random: &mut Random,
    ) {
        masks.sets[0][..words].fill(0);
        masks.mirrored = true;
        let starts = (self.unit == Unit::Cell).then_some(&self.layout.starts[..]);
        let Self { instance, space, .. } = *self;
        let parents = Parents { instance, space, starts, frequency, conflicted };
        let mut children = Children { masks, instance, space, genes: instance.genes(), wanted };
        crossover.cross(&parents, &mut children, random);
        if self.unit == Unit::Cell {
            self.layout.follow_first(&mut masks.sets[0][..words]);
            if !masks.mirrored {
                self.layout.follow_first(&mut masks.sets[1][..words]);
            }
        }
    }

    /// One or two children of two plans, and the work that the crossover counted.
    ///
    /// `in_conflict` gives that set of genes for parent 0 or 1, if the crossover reads it.
    pub fn children(
        &self,
        crossover: &dyn Crossover,
        parents: [&[Frequency]; 2],
        in_conflict: impl FnMut(usize) -> Vec<u64>,
        wanted: usize,
        random: &mut Random,
    ) -> (Vec<Vec<Frequency>>, Counters) {
        let sets = crossover.reads_conflicts().then(|| [0, 1].map(in_conflict));
        let sets = sets.as_ref().map(|[first, second]| [&first[..], &second[..]]);
        let space = self.space;
        let frequency = |parent: usize, gene: usize| space.number(parents[parent][gene]);
        let words = self.cells.len();
        let mut masks = Masks::new(words);
        self.cross(crossover, &frequency, sets, (words, wanted), &mut masks, random);
        masks.take_children(parents, wanted)
    }

    /// The one child of a plan and a mate, or a new random plan in the mate's place.
    pub fn child(
        &self,
        crossover: &dyn Crossover,
        parent: &[Frequency],
        mate: Option<&[Frequency]>,
        random: &mut Random,
    ) -> (Vec<Frequency>, Counters) {
        let drawn = if mate.is_none() { self.space.random_plan(random) } else { vec![] };
        let parents = [parent, mate.unwrap_or(&drawn)];
        let in_conflict = |side: usize| self.space.in_conflict(parents[side]);
        let (mut children, work) = self.children(crossover, parents, in_conflict, 1, random);
        (children.remove(0), work)
    }

    /// Where mixing would put a cell in conflict with itself, the child takes the whole cell.
    pub fn keep_cells_valid(
        &mut self,
        masks: &mut Masks,
        frequency: impl Fn(usize, usize) -> usize,
    ) {
        for (child, mask) in masks.split().iter_mut().enumerate() {
            self.layout.cells_touched(mask, &mut self.cells);
            for cell in bits::members(&self.cells).map(|last| self.instance.cell_of(last)) {
                let genes = self.instance.genes_of(cell);
                let held = |gene| frequency(child ^ usize::from(bits::contains(mask, gene)), gene);
                let clashes = |a| {
                    (genes.start..a)
                        .any(|b| held(a).abs_diff(held(b)) < self.instance.co_cell(cell))
                };
                if genes.clone().any(clashes) {
                    bits::put_range(mask, genes, true);
                }
            }
        }
    }
}
