//! The genetic algorithm's mutations, on carriers.

use crate::instance::Frequency;
use crate::planning::toolkit::Space;
use crate::planning::toolkit::individual::Individual;
use crate::solver::layout::Layout;
use crate::solver::{Ga, Mutant, Mutation};
use crate::{Instance, Random, bits};

pub struct CarrierMutation<'m> {
    ga: &'m Ga,
    outline: &'m Instance,
    space: &'m Space,
    layout: Layout,
}

impl<'m> CarrierMutation<'m> {
    pub fn new(ga: &'m Ga, outline: &'m Instance, space: &'m Space) -> Self {
        Self { ga, outline, space, layout: Layout::new(outline, outline.genes().div_ceil(64)) }
    }

    /// A mutant, and the evaluations that it took.
    pub fn apply<'s>(&self, parent: &Individual<'s>, random: &mut Random) -> (Individual<'s>, u64) {
        if let Some(mutator) = &self.ga.mutator {
            let in_conflict = parent.in_conflict();
            let genes = parent.genes().to_vec();
            let mut mutant = Mutant::new(self.outline, self.space, genes, &in_conflict);
            mutator.mutate(&mut mutant, random);
            let (genes, work) = mutant.finish();
            return (parent.with_genes(&genes), work.evaluations);
        }
        let (carrier, frequency, evaluations) = match self.ga.mutation {
            Mutation::Random => self.random_move(parent, random),
            Mutation::ConflictBased => self.best_move_in_conflict(parent, random),
        };
        let mut mutant = parent.clone();
        mutant.assign(&[(carrier, frequency)]);
        (mutant, evaluations as u64)
    }

    fn random_move(
        &self,
        parent: &Individual<'_>,
        random: &mut Random,
    ) -> (usize, Frequency, usize) {
        let carrier = *random.choose(&self.space.movable).expect("the round is not over");
        let (&last, rest) = self.space.options(carrier).split_last().expect("it can move");
        let drawn = rest[random.below(rest.len())];
        (carrier, if drawn == parent.genes()[carrier] { last } else { drawn }, 1)
    }

    fn best_move_in_conflict(
        &self,
        parent: &Individual<'_>,
        random: &mut Random,
    ) -> (usize, Frequency, usize) {
        let in_conflict = parent.in_conflict();
        let mut cells = vec![0; in_conflict.len()];
        self.layout.cells_touched(&in_conflict, &mut cells);
        let cell =
            self.outline.cell_of(bits::choose(&cells, random).expect("the round is not over"));
        let mut carriers =
            self.outline.genes_of(cell).filter(|&c| bits::contains(&self.space.is_movable, c));
        let carrier = carriers.nth(random.below(carriers.clone().count())).expect("it is in range");
        let best = random.least_by_key(parent.costs_of_moves(carrier), |&(_, cost)| cost);
        (carrier, best.expect("it can move").0, self.space.options(carrier).len() - 1)
    }
}
