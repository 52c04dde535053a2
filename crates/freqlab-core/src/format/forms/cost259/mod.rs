//! COST 259 scenarios (`.scen`) and assignments (`.ass`), after Eisenblätter's specification of 1998.

mod assignment;
mod scenario;
mod tokens;

pub use assignment::{AssignedCell, parse_assignment, write_assignment};
pub use scenario::{parse_scenario, parse_with_notes};

/// Whether a text starts as a scenario or an assignment does.
pub fn recognise(text: &str) -> bool {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with('#'));
    let start = lines.flat_map(str::chars).filter(|c| !c.is_whitespace()).take(7);
    start.collect::<String>().eq_ignore_ascii_case("FORMAT{")
}
