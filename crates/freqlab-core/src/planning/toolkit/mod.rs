//! What every method is built from: tables of prices, the count of work, the descent, and
//! the local searches.

mod as_solver;
mod built;
pub mod compiled;
pub mod descent;
pub mod hard_rules;
pub mod individual;
mod links;
pub mod local_search;
pub mod mailbox;
mod round;
mod scale;
mod search;
pub mod searcher;
mod space;
mod table;
mod task;
mod team;

pub use as_solver::AsSolver;
pub use local_search::{Annealer, LocalSearch};
pub use round::Round;
pub use scale::Scale;
pub use search::Search;
pub use space::Space;
pub use table::Table;
pub use task::{Outcome, Planner, Task};
pub use team::Team;
