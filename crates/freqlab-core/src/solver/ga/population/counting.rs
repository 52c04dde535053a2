//! What a watcher and the diagnostics are told. It is kept out of the loop, which has no need of it.

use super::Population;
use crate::solver::diagnostics::{Operator, Tally};
use crate::solver::ga::pool::{Member, Pool};
use crate::solver::generation::{Watcher, diversity};
use crate::solver::{Counters, Fitness};

pub fn fitness(member: Member) -> Fitness {
    Fitness::of_conflicts(member.conflicts as usize)
}

impl<P: Pool> Population<'_, P> {
    #[cold]
    #[inline(never)]
    pub(super) fn show(&self, watcher: Watcher<'_>, work: Counters) {
        let members = self.members.iter();
        let plans: Vec<_> = members.clone().map(|member| self.genes(member.slot())).collect();
        let fitness: Vec<_> = members.copied().map(fitness).collect();
        watcher.show(work.iterations, work.evaluations, &fitness, diversity(&plans));
    }

    #[inline(never)]
    pub(super) fn count_generation(&mut self, evaluations: u64) {
        let Self { tally: Some(tally), members, pool, task, .. } = self else { return };
        let genes = task.instance.genes();
        tally.begin_generation(evaluations, members.len(), |a, b| {
            let [a, b] = [a, b].map(|place| members[place].slot());
            let differs = |&gene: &usize| pool.frequency(a, gene) != pool.frequency(b, gene);
            (0..genes).filter(differs).count() as f64 / genes as f64
        });
    }

    /// The children of twins count too, as neither better nor worse.
    #[inline(never)]
    pub(super) fn count_children(&mut self, mated: usize, evaluations: u64) {
        let Some(tally) = &mut self.tally else { return };
        tally.apply(Operator::Crossover, 2 * self.couples.len(), evaluations);
        for couple in &self.couples[..mated] {
            let best = Fitness::of_conflicts(
                couple.parents[0].conflicts.min(couple.parents[1].conflicts) as usize,
            );
            for child in couple.children {
                tally.compare(Operator::Crossover, fitness(child), best);
            }
        }
    }
}

#[inline(never)]
pub fn count_mutant(tally: &mut Tally<'_>, mutant: Member, parent: Member, evaluations: u64) {
    tally.apply(Operator::Mutation, 1, evaluations);
    tally.compare(Operator::Mutation, fitness(mutant), fitness(parent));
}
