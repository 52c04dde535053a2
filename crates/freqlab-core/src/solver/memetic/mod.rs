mod partition;

use std::sync::Arc;

use super::ga::crossover::{Crossover, Mating, Uniform};
use super::ga::layout::Layout;
use super::meter::Meter;
use super::tabu::{Costed, TabuSearch};
use super::{Outcome, Solver, Tabu, Task, Unit, start};
use crate::error::refuse;
use crate::evaluation::plain::mark_conflicts;
use crate::evaluation::pool::Taken;
use crate::instance::Frequency;
use crate::{Error, Instance, Random, bits};

/// Generations between the returns of an old elite.
const CYCLE: usize = 10;

#[derive(Clone, Default)]
enum Escape {
    #[default]
    ByInstance,
    None,
    Partition,
    Crossover(Arc<dyn Crossover>),
}

/// The memetic algorithm that §5 proposes: tabu search does the work, and crossover is the escape.
///
/// It keeps two individuals and brings back old elites, like Moalic and Gondran's HEAD. By default
/// it uses greedy partition crossover on a colouring, and uniform crossover on other networks.
/// An iteration is one move of the tabu search.
#[derive(Clone)]
pub struct Memetic {
    escape: Escape,
    crossover_unit: Unit,
    tabu: Tabu,
    local_iterations: u64,
}

impl Default for Memetic {
    fn default() -> Self {
        Self {
            escape: Escape::ByInstance,
            crossover_unit: Unit::Gene,
            tabu: Tabu::default(),
            local_iterations: 8000,
        }
    }
}

impl Memetic {
    /// Uses one of the genetic algorithm's crossovers.
    pub fn crossover(self, crossover: impl Crossover + 'static) -> Self {
        Self { escape: Escape::Crossover(Arc::new(crossover)), ..self }
    }

    /// Uses Galinier and Hao's greedy partition crossover, which is for colourings only.
    pub fn partition_crossover(self) -> Self {
        Self { escape: Escape::Partition, ..self }
    }

    /// Uses no crossover: the control for whether it helps.
    pub fn no_crossover(self) -> Self {
        Self { escape: Escape::None, ..self }
    }

    /// What the crossover moves in one piece.
    pub fn crossover_unit(self, crossover_unit: Unit) -> Self {
        Self { crossover_unit, ..self }
    }

    /// The settings of the local search.
    pub fn tabu(self, tabu: Tabu) -> Self {
        Self { tabu, ..self }
    }

    /// The iterations of local search that each child gets. The default is 8,000.
    pub fn local_iterations(self, local_iterations: u64) -> Self {
        Self { local_iterations, ..self }
    }

    /// Evolves one pair from scratch until it converges or the meter stops.
    fn evolve_pair(
        &self,
        search: &TabuSearch<'_>,
        task: &Task<'_>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let mut pair = Pair::new(task, random);
        while meter.stop().is_none() && !pair.has_converged(task) {
            self.generation(&mut pair, search, task, meter, random)?;
        }
        Ok(())
    }

    pub(super) fn generation(
        &self,
        pair: &mut Pair,
        search: &TabuSearch<'_>,
        task: &Task<'_>,
        meter: &mut Meter<'_>,
        random: &mut Random,
    ) -> Result<(), Error> {
        let children = self.children(task, &pair.parents, random);
        for (parent, child) in pair.parents.iter_mut().zip(children) {
            if meter.best_cost() == 0 {
                break;
            }
            let child = search.improve(child, self.local_iterations, meter, random)?;
            parent.clone_from(&child.genes);
            if pair.elite.as_ref().is_none_or(|elite| child.cost <= elite.cost) {
                pair.elite = Some(child);
            }
        }
        pair.generations += 1;
        if pair.generations.is_multiple_of(CYCLE) || pair.has_converged(task) {
            // The best of the cycle before last is good, and by now different.
            if let Some(old) = std::mem::replace(&mut pair.old_elite, pair.elite.take()) {
                pair.parents[0] = old.genes;
            }
        }
        Ok(())
    }

    fn children(
        &self,
        task: &Task<'_>,
        parents: &[Vec<Frequency>; 2],
        random: &mut Random,
    ) -> [Vec<Frequency>; 2] {
        let (instance, [a, b]) = (task.instance, parents);
        let crossover: &dyn Crossover = match &self.escape {
            Escape::None => return parents.clone(),
            Escape::Crossover(crossover) => &**crossover,
            Escape::ByInstance if !instance.is_colouring() => &Uniform::default(),
            Escape::ByInstance | Escape::Partition => {
                return [[a, b], [b, a]].map(|parents| partition::cross(parents, task.k, random));
            }
        };
        let layout = Layout::new(instance, instance.genes().div_ceil(64));
        let mut mating = Mating::new(instance, &layout, self.crossover_unit);
        let mut conflicted = [bits::empty(a.len()), bits::empty(a.len())];
        parents
            .iter()
            .zip(&mut conflicted)
            .for_each(|(genes, set)| _ = mark_conflicts(instance, genes, set));
        let mut taken = Taken::new(conflicted[0].len());
        mating.cross(
            crossover,
            Some([&conflicted[0], &conflicted[1]]),
            conflicted[0].len(),
            &mut taken,
            random,
        );
        [0, 1].map(|child| {
            let mut genes = parents[child].clone();
            bits::members(taken.of(child))
                .take_while(|&gene| gene < a.len())
                .for_each(|gene| genes[gene] = parents[1 - child][gene]);
            genes
        })
    }
}

/// The two individuals, and the best of this cycle and of the last.
pub(super) struct Pair {
    parents: [Vec<Frequency>; 2],
    elite: Option<Costed>,
    old_elite: Option<Costed>,
    generations: usize,
}

impl Pair {
    pub fn new(task: &Task<'_>, random: &mut Random) -> Self {
        let parents = [(); 2].map(|()| start::at_random(task.instance, task.k, random));
        Self { parents, elite: None, old_elite: None, generations: 0 }
    }

    /// Whether the individuals share 99% of their genes, so that crossover has nothing to mix.
    pub fn has_converged(&self, task: &Task<'_>) -> bool {
        let [a, b] = &self.parents;
        let shared = match task.instance.is_colouring() {
            true => partition::shared(a, b, task.k),
            false => a.iter().zip(b).filter(|(a, b)| a == b).count(),
        };
        self.generations > 0 && 100 * shared >= 99 * a.len()
    }
}

impl Solver for Memetic {
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
        self.check(task.instance, task.k)?;
        if task.k == 1 {
            return self.tabu.solve(task, random);
        }
        let (search, mut meter) =
            (TabuSearch::new(self.tabu, task.instance, task.k), Meter::new(task));
        while meter.stop().is_none() {
            self.evolve_pair(&search, task, &mut meter, random)?;
        }
        Ok(meter.finish())
    }

    fn check(&self, instance: &Instance, frequencies: usize) -> Result<(), Error> {
        match &self.escape {
            _ if self.local_iterations == 0 => {
                refuse!("give the local search at least 1 iteration")
            }
            Escape::Partition if !instance.is_colouring() => refuse!(
                "partition crossover needs a colouring, with every demand and separation 1: choose another crossover"
            ),
            Escape::Crossover(crossover) => crossover.check()?,
            _ => {}
        }
        self.tabu.check(instance, frequencies)
    }
}
