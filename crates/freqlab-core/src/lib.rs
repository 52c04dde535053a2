//! The Frequency Assignment Problem: give each radio cell its frequencies, keep the required
//! separations, and use as few as possible.
//!
//! An [`Instance`] comes from a file ([`mod@format`]), from [`generate`] or from an
//! [`InstanceBuilder`]. A [`Solver`] makes one try at a given number of frequencies. A [`Protocol`]
//! strings tries together and checks every [`Plan`] against [`conflicts`].
//!
//! ```
//! use freqlab_core::solver::{Budget, Ga, Uniform};
//! use freqlab_core::{Protocol, Random, generate};
//!
//! let instance = generate("8.150.10", 1)?.instance;
//! let scm = Ga::default().crossover(Uniform::default());
//! let budget = Budget::default().iterations(20_000);
//! let run = Protocol::descent().run(&instance, &scm, budget, &mut Random::new(1))?;
//! assert_eq!(run.plan.map(|plan| plan.frequencies()), instance.optimum());
//! # Ok::<(), freqlab_core::Error>(())
//! ```
//!
//! The library starts no threads, prints nothing and writes no files.

#![warn(missing_docs)]

mod bits;
mod error;
mod evaluation;
pub mod format;
mod instance;
pub mod limits;
mod memory;
pub mod planning;
mod protocol;
mod random;
pub mod solver;
#[cfg(test)]
mod testing;
mod vector;

pub use error::Error;
pub use evaluation::{Conflict, conflicts};
pub use instance::{Generated, Instance, InstanceBuilder, Plan, generate};
#[doc(hidden)]
pub use memory::threads_that_fit;
pub use protocol::{Attempt, Protocol, Run};
pub use random::Random;
pub use solver::Solver;
pub use vector::vector_code;

/// A hash of this library's code, apart from [`mod@format`]. It changes whenever a solver might.
pub const BUILD: &str = env!("SOURCE_HASH");

/// A hash of the code in [`mod@format`].
#[doc(hidden)]
pub const FORMAT_BUILD: &str = env!("FORMAT_HASH");
