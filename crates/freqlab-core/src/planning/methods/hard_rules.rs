//! Edge weighting and the exact method in a band. They know hard rules, and no costs.

use crate::error::refuse;
use crate::planning::toolkit::hard_rules::HardRules;
use crate::planning::{Planner, Problem, Search};
use crate::solver::{Exact, Weighting};
use crate::{Error, Random, Solver};

/// For `span`, `highest` and `distinct`, on a network without exact distances.
impl Planner for Weighting {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        narrow(self, search, random)
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        check("edge weighting", problem)
    }
}

/// For `span`, `highest` and `distinct`, on a network without exact distances.
impl Planner for Exact {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        narrow(self, search, random)
    }

    fn check(&self, problem: &Problem) -> Result<(), Error> {
        check("the exact method", problem)
    }
}

fn narrow(solver: &dyn Solver, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
    let problem = search.problem();
    let Some(rules) = &*search.build_once(0, || HardRules::new(problem.network())) else {
        // Every carrier is fixed.
        search.offer(&problem.network().fixed_plan());
        return Ok(());
    };
    let roomy = problem.with_room_for(problem.band().len());
    rules.begin(roomy.band(), search, random)?;
    rules.narrow(solver, roomy.band(), u64::MAX, search, random)
}

fn check(method: &str, problem: &Problem) -> Result<(), Error> {
    let objective = problem.objective();
    if !objective.is_spectrum() {
        refuse!(
            "{method} takes the objectives `span`, `highest` and `distinct`: use `auto` for `{objective}`"
        );
    } else if problem.network().has_exact_distances() {
        refuse!("{method} cannot keep exact distances: use `auto`");
    }
    Ok(())
}
