//! What every method is built from: tables of prices, the count of work, and the descent.

mod as_solver;
pub mod compiled;
pub mod descent;
pub mod hard_rules;
pub mod individual;
pub mod mailbox;
mod round;
mod scale;
mod search;
mod table;
mod task;
mod team;

pub use as_solver::AsSolver;
pub use round::Round;
pub use scale::Scale;
pub use search::Search;
pub use table::Table;
pub use task::{Outcome, Planner, Task};
pub use team::Team;
