//! `Weighting` and `Auto`, as a user of the library sees them.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use freqlab_core::solver::{Auto, Budget, Stop, Task, Weighting};
use freqlab_core::{Attempt, Instance, InstanceBuilder, Plan, Protocol, Random, Solver, generate};

fn solvers() -> [Box<dyn Solver>; 2] {
    [Box::new(Weighting::default()), Box::new(Auto::default())]
}

fn instance(name: &str) -> Instance {
    generate(name, 1).unwrap().instance
}

fn iterations(limit: u64) -> Budget {
    Budget::default().iterations(limit)
}

fn attempt(solver: &dyn Solver, task: Task<'_>) -> (Attempt, Plan) {
    let (attempt, plan) = Attempt::make(solver, &task, &mut Random::new(1)).unwrap();
    (attempt, plan.expect("every try gives a plan"))
}

#[test]
fn a_descent_reaches_the_optimum_of_a_colouring_and_of_a_network() {
    for (solver, name) in solvers().iter().flat_map(|s| [(s, "8.150.10"), (s, "P2")]) {
        let instance = instance(name);
        let run = Protocol::descent().run(
            &instance,
            &**solver,
            iterations(1_000_000),
            &mut Random::new(1),
        );
        assert_eq!(run.unwrap().plan.map(|plan| plan.frequencies()), instance.optimum(), "{name}");
    }
}

#[test]
fn auto_finds_a_periodic_plan() {
    let instance = instance("P6");
    let task = Task::new(&instance, 180, iterations(1_000_000)).unwrap();
    assert_eq!(attempt(&Auto::default(), task).0.stop, Stop::Solved);
}

#[test]
fn a_counted_budget_is_spent_exactly_and_repeatably() {
    let instance = instance("P8");
    for solver in solvers() {
        let task = Task::new(&instance, 500, iterations(5000)).unwrap();
        let [a, b] = [(); 2].map(|()| solver.solve(&task, &mut Random::new(1)).unwrap());
        assert_eq!((a.stop, a.counters.iterations), (Stop::Iterations, 5000));
        assert_eq!(a.trace.last().map(|point| point.1), attempt(&*solver, task).0.conflicts);
        assert_eq!(a, b);
    }
}

#[test]
fn a_try_that_ends_at_once_still_gives_a_plan() {
    let instance = instance("P3");
    let cancel = AtomicBool::new(true);
    let task = |budget| Task::new(&instance, 258, budget).unwrap();
    for solver in solvers() {
        for (task, stop) in [
            (task(Budget::default().time(Duration::ZERO)), Stop::Time),
            (task(iterations(0)), Stop::Iterations),
            (task(Budget::default()).cancelled_by(&cancel), Stop::Cancelled),
        ] {
            assert_eq!(attempt(&*solver, task).0.stop, stop);
        }
    }
}

#[test]
fn too_few_frequencies_give_the_fewest_conflicts() {
    // Four genes that need to be 3 apart, and a neighbour with no demand.
    let mut network = InstanceBuilder::new(2).unwrap();
    network.demand(0, 4).unwrap().demand(1, 0).unwrap();
    network.separation(0, 0, 3).unwrap().separation(0, 1, 2).unwrap();
    let instance = network.build().unwrap();
    for (k, fewest) in [(1, 6), (3, 6), (4, 2), (7, 1), (9, 1)] {
        let task = Task::new(&instance, k, Budget::default()).unwrap();
        let (attempt, _) = attempt(&Auto::default(), task);
        assert_eq!((attempt.stop, attempt.conflicts), (Stop::Impossible, Some(fewest)), "{k}");
    }
    let task = Task::new(&instance, 1, Budget::default()).unwrap();
    assert_eq!(attempt(&Weighting::default(), task).0.stop, Stop::GaveUp);
}

#[test]
fn a_previous_plan_is_the_start_unless_it_is_for_another_instance() {
    let instance = InstanceBuilder::new(3).unwrap().build().unwrap();
    let previous = Plan::new(&instance, [1, 4, 2]).unwrap();
    let other = InstanceBuilder::new(2).unwrap().build().unwrap();
    for solver in solvers() {
        let task = |instance| Task::new(instance, 4, Budget::default()).unwrap().after(&previous);
        assert_eq!(attempt(&*solver, task(&instance)).1, previous);
        assert!(solver.solve(&task(&other), &mut Random::new(1)).is_err());
    }
}

#[test]
fn a_table_over_the_limit_is_refused() {
    let instance = InstanceBuilder::new(10_000).unwrap().build().unwrap();
    for solver in solvers() {
        assert!(solver.check(&instance, 60_000).is_err());
    }
}
