//! The solvers, and the one trait that they all meet.

mod annealing;
mod auto;
mod exact;
mod ga;
mod greedy;
mod memetic;
mod meter;
mod start;
mod tabu;
mod task;
mod weighting;

pub use annealing::Annealing;
pub use auto::Auto;
pub use exact::Exact;
pub use ga::crossover::{Children, ConflictBased, Crossover, OnePoint, Parents, Uniform};
pub use ga::{Encoding, Evaluator, Ga, Mutation, Selection, Unit};
pub use greedy::Greedy;
pub use memetic::Memetic;
pub use tabu::Tabu;
pub use task::{Budget, Counters, Outcome, Stop, Task};
pub use weighting::Weighting;

use crate::{Error, Instance, Random};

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

fn check_share(name: &str, share: f64) -> Result<(), Error> {
    if !(0.0..=1.0).contains(&share) {
        crate::error::refuse!("{name} is {share}: give a share from 0 to 1");
    }
    Ok(())
}
