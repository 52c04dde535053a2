//! Tabu search.

use crate::planning::toolkit::local_search::plain_tabu;
use crate::planning::{Planner, Problem, Search};
use crate::solver::Tabu;
use crate::{Error, Random};

/// The genes in conflict are the carriers that break a hard rule or, where none does, those that
/// add to the objective's value. An iteration prices at most 32 of them, drawn at random.
impl Planner for Tabu {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        search.descend(random, |round, random| {
            let plan = round.first_plan(random);
            plain_tabu::improve(self, round, plan, u64::MAX, random);
        })
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        self.check_settings().and(problem.check_size())
    }
}
