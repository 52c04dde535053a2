//! The methods on the general model. Each solver of the paper's model is also a
//! [`Planner`](super::Planner), with the same settings.

mod annealing;
mod auto;
mod ga;
mod greedy;
mod hard_rules;
mod memetic;
#[cfg(test)]
mod memetic_tests;
#[cfg(test)]
mod proof_tests;
mod tabu;
#[cfg(test)]
mod tests;

pub use auto::{Auto, AutoCrossover, Strategy};
pub use memetic::Memetic;
