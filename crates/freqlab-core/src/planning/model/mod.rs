//! Networks, plans, objectives and the plain scorer. Nothing here knows of a search.

mod advice;
mod assignment;
mod bounds;
mod builder;
mod channels;
mod cost;
mod network;
mod objective;
mod problem;
mod room;
mod score;

pub use advice::Trouble;
pub use assignment::Assignment;
pub use bounds::Shortage;
pub use builder::NetworkBuilder;
pub use channels::{Channel, Channels};
pub use cost::Cost;
pub use network::{Cell, Network, Pair};
pub use objective::Objective;
pub use problem::Problem;
pub(crate) use score::Finding;
pub use score::{Rank, Score, Violation};

/// The largest inputs of the general model, beside those of [`crate::limits`].
pub mod limits {
    /// Separations, exact distances and costs, counted as they are listed.
    pub const TERMS: usize = 8_000_000;
    /// One cost or weight.
    pub const COST: u64 = 1_000_000_000_000;
    /// Entries in a planner's table: carriers × channels.
    pub const TABLE: usize = 50_000_000;
}
