//! The solvers, the one trait that they all meet, and the parts to build another from.
//!
//! A search of your own reads its [`Task`], prices moves with a [`ConflictTable`], and reports to
//! a [`Meter`], which counts its work as ours is counted and tells it when to stop:
//!
//! ```
//! use freqlab_core::solver::{Budget, ConflictTable, Meter, Outcome, Task};
//! use freqlab_core::{Error, Protocol, Random, Solver, generate};
//!
//! /// A random gene takes a random frequency, unless that adds conflicts.
//! struct HillClimber;
//!
//! impl Solver for HillClimber {
//!     fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
//!         let mut meter = Meter::new(task);
//!         let mut table = ConflictTable::new(task, task.random_plan(random))?;
//!         meter.count_plans(1);
//!         meter.offer(table.conflicts(), table.plan());
//!         while meter.stop().is_none() {
//!             let gene = random.below(task.instance().genes());
//!             let frequency = 1 + random.below(task.frequencies());
//!             meter.count_iteration();
//!             meter.count_frequencies(gene, 1);
//!             if table.conflicts_at(gene, frequency) <= table.conflicts_of(gene) {
//!                 table.assign(gene, frequency);
//!                 meter.offer(table.conflicts(), table.plan());
//!             }
//!         }
//!         Ok(meter.finish())
//!     }
//! }
//!
//! let instance = generate("8.150.10", 1)?.instance;
//! let budget = Budget::default().iterations(100_000);
//! let run = Protocol::fixed(10).run(&instance, &HillClimber, budget, &mut Random::new(1))?;
//! assert!(run.plan.is_some());
//! # Ok::<(), Error>(())
//! ```
//!
//! To change one operator of the [`Ga`] or of [`Memetic`], implement [`Crossover`], [`Mutator`],
//! [`Selector`] or [`Replacement`]. Each runs on both models.

mod annealing;
mod auto;
mod barred;
mod conflict_table;
pub(crate) mod crossover;
pub mod defaults;
pub(crate) mod diagnostics;
mod exact;
mod ga;
pub(crate) mod generation;
mod greedy;
pub(crate) mod layout;
pub(crate) mod memetic;
mod meter;
pub(crate) mod space;
mod start;
mod stopwatch;
pub(crate) mod symmetry;
pub(crate) mod tabu;
mod task;
pub(crate) mod weighting;

pub use annealing::Annealing;
pub use auto::Auto;
pub(crate) use barred::Barred;
pub use conflict_table::ConflictTable;
pub use crossover::{
    Children, ConflictBased, Crossover, Mate, OnePoint, Parents, Partition, PathRelinking, Region,
    Uniform, Unit,
};
pub use diagnostics::{Diagnostics, OperatorCount};
pub use exact::Exact;
pub use ga::{Encoding, Evaluator, Ga, Mutant, Mutation, Mutator, Selection, Selector};
pub use generation::{Fitness, Generation};
pub use greedy::Greedy;
pub use memetic::{Contest, Replacement, Survival};
pub use meter::Meter;
pub(crate) use meter::extend_trace;
pub(crate) use stopwatch::{Stopwatch, Stride};
pub use tabu::Tabu;
pub(crate) use task::Interrupt;
pub use task::{Budget, Counters, Outcome, Stop, Task};
pub use weighting::Weighting;

use crate::error::refuse;
use crate::instance::Frequency;
pub use crate::planning::Memetic;
use crate::{Error, Instance, Random, limits};

/// A way to look for a plan with a given number of frequencies.
pub trait Solver: Send + Sync {
    /// Makes one try. Without a time limit, the same task and stream give the same outcome.
    fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error>;

    /// Refuses settings that are out of range, or an instance that cannot be run with up to this
    /// many frequencies. The built-in solvers check again in [`Solver::solve`].
    fn check(&self, _instance: &Instance, _frequencies: usize) -> Result<(), Error> {
        Ok(())
    }
}

/// A plan with its number of conflicts.
#[derive(Clone)]
pub(crate) struct Candidate {
    pub genes: Vec<Frequency>,
    pub conflicts: usize,
}

pub(crate) fn check_share(name: &str, share: f64) -> Result<(), Error> {
    if !(0.0..=1.0).contains(&share) {
        refuse!("{name} is {share}: give a share from 0 to 1");
    }
    Ok(())
}

/// Refuses a table that would not fit in memory, before it is allocated.
pub(crate) fn check_table(rows: usize, columns: usize, what: &str) -> Result<(), Error> {
    if rows.saturating_mul(columns) > limits::TABLE {
        refuse!(
            "{what} is {rows} × {columns}, over the limit of {}: make one smaller",
            limits::TABLE
        );
    }
    Ok(())
}

/// Term `n`, from 1, of Luby's 1, 1, 2, 1, 1, 2, 4, …, which gives every length an equal share.
pub(crate) fn luby(mut n: u64) -> u64 {
    while !(n + 1).is_power_of_two() {
        n -= (1 << n.ilog2()) - 1;
    }
    n.div_ceil(2)
}

#[cold]
fn no_such_frequency(frequency: usize, k: usize) -> ! {
    panic!("there is no frequency {frequency}: they count from 1 to {k}")
}
