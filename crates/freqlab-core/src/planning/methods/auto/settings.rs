//! The few choices of the default planner that are worth tuning, or taking out to see what they add.

use crate::error::refuse;
use crate::planning::Problem;
use crate::planning::operators::outline;
use crate::solver::{
    Crossover, Partition, PathRelinking, Region, Replacement, Survival, check_share, check_table,
    defaults,
};
use crate::{Error, limits};

/// The default planner, for every objective. It needs no settings.
///
/// It plans its work to fill the budget, so a longer run is not a shorter one carried on. It ends
/// early only with a proof. The members of a [`Team`](crate::planning::Team) pass on their best plans.
///
/// Its settings bear on `interference`, `changes`, and `traffic` with no allowance.
#[derive(Clone, Copy, Debug)]
pub struct Auto {
    pub(super) strategy: Strategy,
    pub(super) population: usize,
    pub(super) child_sweeps: u64,
    pub(super) crossover: AutoCrossover,
    pub(super) crossover_rate: f64,
    pub(super) replacement: Survival,
    pub(super) shifts_costs: bool,
}

/// What [`Auto`] spends its budget on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// A short trial of the other two decides.
    #[default]
    Trial,
    /// One long annealing.
    Annealing,
    /// A population, whose children are annealed in part.
    Population,
}

/// How [`Auto`] makes a child of two plans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AutoCrossover {
    /// The parent is annealed with only its own channels and those of its mate.
    #[default]
    Merge,
    /// It makes no such child.
    None,
    /// By [`Region`]. The carriers in which the parents differ are then annealed.
    Region,
    /// The same by [`PathRelinking`].
    PathRelinking,
    /// The same by [`Partition`].
    Partition,
}

impl AutoCrossover {
    pub(super) fn operator(self) -> Option<Box<dyn Crossover>> {
        match self {
            Self::Merge | Self::None => None,
            Self::Region => Some(Box::new(Region::default())),
            Self::PathRelinking => Some(Box::new(PathRelinking::default())),
            Self::Partition => Some(Box::new(Partition::default())),
        }
    }
}

impl Default for Auto {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            population: defaults::AUTO_POPULATION,
            child_sweeps: defaults::CHILD_SWEEPS,
            crossover: AutoCrossover::default(),
            crossover_rate: defaults::AUTO_CROSSOVER_RATE,
            replacement: Survival::Parent,
            shifts_costs: true,
        }
    }
}

impl Auto {
    /// What it spends its budget on.
    pub fn strategy(self, strategy: Strategy) -> Self {
        Self { strategy, ..self }
    }

    /// The most plans in its population, which shrinks to one over the budget.
    pub fn population(self, population: usize) -> Self {
        Self { population, ..self }
    }

    /// The times that the annealing of a child looks at each carrier that it may move.
    pub fn child_sweeps(self, child_sweeps: u64) -> Self {
        Self { child_sweeps, ..self }
    }

    /// How it makes a child of two plans.
    pub fn crossover(self, crossover: AutoCrossover) -> Self {
        Self { crossover, ..self }
    }

    /// The share of the children that are made so.
    pub fn crossover_rate(self, crossover_rate: f64) -> Self {
        Self { crossover_rate, ..self }
    }

    /// Whom a child replaces.
    pub fn replacement(self, replacement: Survival) -> Self {
        Self { replacement, ..self }
    }

    /// Whether it passes messages between radio links, for first plans and hints.
    pub fn cost_shifting(self, shifts_costs: bool) -> Self {
        Self { shifts_costs, ..self }
    }

    pub(super) fn check_settings(&self, problem: &Problem) -> Result<(), Error> {
        if !(1..=limits::POPULATION).contains(&self.population) || self.child_sweeps == 0 {
            refuse!("give a population from 1 to {}, and at least 1 sweep", limits::POPULATION);
        }
        if self.crossover.operator().is_some() {
            outline(problem.network())?;
        }
        check_table(self.population, problem.network().carriers(), "population × carriers")?;
        check_share("the crossover rate", self.crossover_rate).and(self.replacement.check())
    }
}
