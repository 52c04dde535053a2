//! What every method is built from: tables of prices, the count of work, and the descent.

pub mod compiled;
pub mod descent;
pub mod individual;
pub mod mailbox;
pub mod round;
mod search;
mod table;
mod task;

pub use search::Search;
pub use table::Table;
pub use task::{Outcome, Planner, Task, Team};
