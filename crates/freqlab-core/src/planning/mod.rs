//! The general model, for planning real networks.
//!
//! A [`Network`] has cells, and each cell has as many *carriers* as its demand. A plan, the
//! [`Assignment`], gives each carrier a channel or leaves it unserved. A [`Problem`] joins a network
//! to an [`Objective`], and its plain scorer, [`Problem::score`], judges every plan. A [`Planner`]
//! searches for a plan, and [`Task::run`] runs one within a budget. To write a planner of your own,
//! start with [`Search::descend`].
//!
//! ```
//! use freqlab_core::Random;
//! use freqlab_core::planning::{Auto, NetworkBuilder, Objective, Problem, Task};
//! use freqlab_core::solver::Budget;
//!
//! let mut network = NetworkBuilder::new();
//! let north = network.add_cell("North", 2)?;
//! let south = network.add_cell("South", 1)?;
//! network.separation(north, north, 2)?;
//! network.interference(north, south, 0..=0, "0.5".parse()?)?;
//! network.interference(north, south, 1..=1, "0.1".parse()?)?;
//! let network = network.build()?.with_band("62-64".parse()?);
//!
//! let problem = Problem::new(network, Objective::Interference);
//! let budget = Budget::default().evaluations(10_000);
//! let outcome = Task::new(&problem, budget).run(&Auto::default(), &mut Random::new(1))?;
//! assert!(outcome.score.is_valid());
//! assert_eq!(outcome.score.value.to_string(), "0.2");
//! # Ok::<(), freqlab_core::Error>(())
//! ```

mod methods;
mod model;
mod operators;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
mod toolkit;

pub use methods::{Auto, AutoCrossover, Memetic, Strategy};
pub use model::{
    Assignment, Cell, Channel, Channels, Cost, Network, NetworkBuilder, Objective, Pair, Problem,
    Rank, Score, Shortage, Trouble, Violation, limits,
};
pub use toolkit::{
    Annealer, AsSolver, LocalSearch, Outcome, Planner, Round, Search, Table, Task, Team,
};
