//! "Optimal" and "impossible" against brute force, where a proof is easiest to get wrong.

use std::sync::LazyLock;

use crate::Random;
use crate::planning::testing::{Sort, optimum, optimum_in, problem_of, solved_problems};
use crate::planning::{Auto, Cost, Objective, Planner, Problem, Rank, Task};
use crate::solver::{Annealing, Budget, Exact, Greedy, Stop, Tabu, Weighting};

type Solved = (u64, Problem, Option<Rank>);

/// No rule names a channel above 10, or a distance above 3. So three carriers gain nothing above 17.
static BOUNDLESS: LazyLock<Vec<Solved>> = LazyLock::new(|| {
    let solve = |seed| {
        let problem = problem_of(Sort::Boundless, seed, 3, 6);
        let optimum = optimum_in(&problem, &(0..=17).into());
        (seed, problem, optimum)
    };
    (0..240).map(solve).collect()
});

static LOPSIDED: LazyLock<Vec<Solved>> = LazyLock::new(|| {
    let solve = |seed| {
        let problem = problem_of(Sort::Lopsided, seed, 5, 4);
        let optimum = optimum(&problem);
        (seed, problem, optimum)
    };
    (0..160).map(solve).collect()
});

fn takes<'a>(planner: &'a dyn Planner) -> impl Iterator<Item = &'static Solved> + 'a {
    let all = BOUNDLESS.iter().chain(&*LOPSIDED).chain(solved_problems());
    all.filter(|(_, problem, _)| problem.check().and(planner.check(problem)).is_ok())
}

/// The rank of the planner's plan if that is valid, and why it stopped.
fn run(planner: &dyn Planner, problem: &Problem, evaluations: u64) -> (Option<Rank>, Stop) {
    let budget = Budget::default().evaluations(evaluations);
    let outcome = Task::new(problem, budget).run(planner, &mut Random::new(1)).unwrap();
    (outcome.score.is_valid().then(|| outcome.score.rank()), outcome.stop)
}

#[test]
fn auto_reaches_the_optimum_of_every_objective_and_proves_it() {
    for (seed, problem, optimum) in takes(&Auto::default()) {
        let stop = if optimum.is_some() { Stop::Solved } else { Stop::Impossible };
        assert_eq!(run(&Auto::default(), problem, 1_000_000), (*optimum, stop), "seed {seed}");
    }
}

#[test]
fn the_hard_cases_are_among_the_problems() {
    let is_cut_off = |(_, problem, least): &&Solved| optimum(problem) != *least;
    assert!(BOUNDLESS.iter().filter(is_cut_off).count() >= 3);
    let values = || LOPSIDED.iter().filter_map(|solved| Some(solved.2?.value));
    assert!(values().any(|value| value > Cost::whole(1_000_000)));
    assert!(values().any(|value| value > Cost::ZERO && value * 100 < Cost::ONE));
}

#[test]
fn no_planner_claims_what_is_untrue_whatever_its_budget() {
    let (annealing, tabu) = (Annealing::default(), Tabu::default());
    for planner in
        [&Auto::default() as &dyn Planner, &Exact, &Weighting, &Greedy, &tabu, &annealing]
    {
        for (seed, problem, optimum) in takes(planner) {
            for evaluations in [3, 1000] {
                match run(planner, problem, evaluations) {
                    (rank, Stop::Solved) => assert_eq!(rank, *optimum, "seed {seed}"),
                    (_, Stop::Impossible) => assert_eq!(None, *optimum, "seed {seed}"),
                    _ => {}
                }
            }
            assert!(optimum.is_none_or(|least| problem.lower_bound() <= least.value), "{seed}");
        }
    }
}

/// For `distinct`, both only guess at the channels. Weighting cannot rule a stretch of the band out,
/// so a small budget may all go to the wrong one.
#[test]
fn exact_and_weighting_find_the_least_span_and_the_lowest_top_in_any_band() {
    for (planner, most_missed) in [(&Exact as &dyn Planner, 0), (&Weighting, 10)] {
        let is_complete = |(_, problem, optimum): &&Solved| {
            optimum.is_some() && problem.objective() != Objective::Distinct
        };
        let is_reached = |(_, problem, optimum): &Solved| run(planner, problem, 5000).0 == *optimum;
        let reached: Vec<bool> = takes(planner).filter(is_complete).map(is_reached).collect();
        let missed = reached.iter().filter(|&&is_reached| !is_reached).count();
        assert!(reached.len() > 100 && missed <= most_missed, "{missed} of {}", reached.len());
    }
}
