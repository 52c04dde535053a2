//! Tabu search.

mod moves;

use fearless_simd::dispatch;
use moves::{ColouringMoves, GeneralMoves, Graph, Moves};

use super::{Candidate, Meter, Outcome, Solver, Task, check_table, defaults, start};
use crate::error::refuse;
use crate::instance::Frequency;
use crate::{Error, Instance, Random, vector};

/// Tabu search: Hertz and de Werra's TabuCol with Galinier and Hao's tenure, for any network.
///
/// Each iteration makes the best move of any gene in conflict. The cell may not take its old
/// frequency again for a while, unless that gives the best plan so far.
/// See [`defaults`] for its settings.
#[derive(Clone, Copy, Debug)]
pub struct Tabu {
    tenure: usize,
    tenure_factor: f64,
}

impl Default for Tabu {
    fn default() -> Self {
        Self { tenure: defaults::TENURE, tenure_factor: defaults::TENURE_FACTOR }
    }
}

impl Tabu {
    /// A move is tabu for a random number of iterations below this.
    pub fn tenure(self, tenure: usize) -> Self {
        Self { tenure, ..self }
    }

    /// A move is tabu for this much longer per gene in conflict.
    pub fn tenure_factor(self, tenure_factor: f64) -> Self {
        Self { tenure_factor, ..self }
    }

    /// The iterations for which a move is tabu, with this many genes in conflict.
    #[inline(always)]
    pub(crate) fn draw_tenure(&self, conflicted: usize, random: &mut Random) -> usize {
        random.below(self.tenure) + (self.tenure_factor * conflicted as f64) as usize
    }

    pub(crate) fn check_settings(&self) -> Result<(), Error> {
        if self.tenure > 100_000 || !(0.0..=100.0).contains(&self.tenure_factor) {
            refuse!("give a tenure up to 100000 and a tenure factor from 0 to 100");
        }
        Ok(())
    }
}

impl Solver for Tabu {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        self.check(task.instance, task.k)?;
        let mut meter = Meter::new(task);
        let genes = start::at_random(task.instance, task.k, random);
        TabuSearch::new(*self, task.instance, task.k).improve(
            genes,
            u64::MAX,
            &mut meter,
            random,
        )?;
        Ok(meter.finish())
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        self.check_settings()?;
        check_table(instance.cells(), frequencies, "cells × frequencies")
    }
}

/// Tabu search made ready for one instance and K, to improve many plans.
pub(crate) struct TabuSearch<'a> {
    settings: Tabu,
    instance: &'a Instance,
    k: usize,
    graph: Option<Graph>,
}

impl<'a> TabuSearch<'a> {
    pub fn new(settings: Tabu, instance: &'a Instance, k: usize) -> Self {
        Self { settings, instance, k, graph: Graph::new(instance, k) }
    }

    /// The last of the best plans that this many iterations pass through.
    pub fn improve(
        &self,
        genes: Vec<Frequency>,
        iterations: u64,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<Candidate, Error> {
        let end = meter.iterations().saturating_add(iterations);
        let mut best = Candidate { genes, conflicts: usize::MAX };
        meter.count_plans(1);
        meter.expect_slow_steps();
        let finished = self.graph.as_ref().is_some_and(|graph| {
            dispatch!(vector::level(), simd => match ColouringMoves::new(simd, graph, &best.genes) {
                Some(moves) => self.search(moves, end, &mut best, meter, random),
                None => false,
            })
        });
        if !finished {
            let moves = GeneralMoves::new(self.instance, self.k, &best.genes)?;
            dispatch!(vector::level(), _ => self.search(moves, end, &mut best, meter, random));
        }
        Ok(best)
    }

    /// Returns false if the table overflows before the search ends.
    #[inline(always)]
    fn search(
        &self,
        mut moves: impl Moves,
        end: u64,
        best: &mut Candidate,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> bool {
        let settings = self.settings;
        let others = self.k as u64 - 1;
        loop {
            if moves.conflicts() <= best.conflicts {
                best.conflicts = moves.conflicts();
                best.genes.copy_from_slice(moves.genes());
                meter.offer_genes(best.conflicts, &best.genes);
            }
            if meter.stop().is_some() || meter.iterations() >= end || others == 0 {
                return true;
            }
            let scan = moves.scan(best.conflicts, random);
            meter.count_iteration();
            meter.count(scan.conflicted as u64 * others, scan.degree_sum * others);
            let tenure = settings.draw_tenure(scan.conflicted, random);
            if let Some(step) = scan.best
                && !moves.apply(step, tenure)
            {
                return false;
            }
        }
    }
}
