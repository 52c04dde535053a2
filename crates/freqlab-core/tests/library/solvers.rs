//! The generators' proofs, and what every solver and protocol promises.

#[expect(dead_code, reason = "its `main` is not called")]
#[path = "../../examples/paper.rs"]
mod paper;

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use freqlab_core::solver::{
    Annealing, Auto, Budget, ConflictBased, ConflictTable, Exact, Ga, Generation, Greedy, Memetic,
    Meter, OnePoint, Outcome, Selection, Stop, Tabu, Task, Uniform, Unit, Weighting,
};
use freqlab_core::{
    Attempt, Error, Instance, InstanceBuilder, Plan, Protocol, Random, Solver, conflicts, generate,
};

fn solvers() -> Vec<Box<dyn Solver>> {
    vec![
        Box::new(Ga::default()),
        Box::new(Tabu::default()),
        Box::new(Annealing::default().cooling(20_000)),
        Box::new(Memetic::default().local_iterations(100)),
        Box::new(Memetic::default().local_iterations(100).crossover(ConflictBased::default())),
        Box::new(Exact::default()),
        Box::new(Weighting::default()),
        Box::new(Auto::default()),
    ]
}

/// Whether some cells can be given frequencies below `k`, by trying every way.
fn fit(instance: &Instance, cells: &[usize], k: usize, held: &mut Vec<usize>) -> bool {
    let Some(&cell) = cells.get(held.len()) else { return true };
    (0..k).any(|f| {
        let apart = held
            .iter()
            .zip(cells)
            .all(|(g, &other)| f.abs_diff(*g) >= instance.separation(cell, other));
        held.push(f);
        let fits = apart && fit(instance, cells, k, held);
        held.pop();
        fits
    })
}

#[test]
fn each_stand_in_has_a_plan_at_its_optimum_and_a_proof_that_none_is_smaller() {
    let folder = |set| {
        std::fs::read_dir(format!("{}/../../instances/{set}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let names: Vec<_> = folder("set1")
        .chain(folder("set2"))
        .map(|file| file.unwrap().path().file_stem().unwrap().to_owned())
        .collect();
    assert_eq!(names.len(), 25);
    for name in names.iter().map(|name| name.to_str().unwrap()) {
        let made = generate(name, 1).unwrap();
        let instance = &made.instance;
        let plan = made.plan.unwrap();
        let shape: Vec<usize> = name.split('.').map(|part| part.parse().unwrap()).collect();
        let edges = (shape[2] * shape[1] * (shape[1] - 1)) as f64 / 200.0;
        assert_eq!((instance.cells(), instance.edges()), (shape[1], edges.round() as usize));
        assert_eq!(
            (conflicts(instance, &plan).count(), Some(plan.frequencies())),
            (0, instance.optimum())
        );

        // The clique's genes all differ, which is proof enough unless the optimum is 11.
        let genes: Vec<usize> =
            made.clique.iter().flat_map(|&cell| vec![cell; instance.demand(cell)]).collect();
        assert!(genes.iter().all(|&a| genes.iter().all(|&b| instance.separation(a, b) > 0)));
        assert!(
            genes.len() == plan.frequencies()
                || !fit(instance, &genes, plan.frequencies() - 1, &mut vec![]),
            "{name}"
        );
    }
}

#[test]
fn the_bounds_meet_the_optimum_on_most_of_philadelphia_and_never_pass_it() {
    let networks = (1..=9).map(|number| generate(&format!("P{number}"), 1).unwrap().instance);
    let gaps: Vec<_> = networks
        .map(|network| network.optimum().unwrap().checked_sub(network.lower_bound()).unwrap())
        .collect();
    assert!(gaps.iter().filter(|&&gap| gap == 0).count() >= 7, "{gaps:?}");
}

#[test]
fn every_search_descends_to_the_optimum_of_an_easy_network() {
    for name in ["4.30.15", "5.24.10.1"] {
        let instance = generate(name, 1).unwrap().instance;
        for (i, solver) in solvers().iter().enumerate() {
            let run = Protocol::descent().run(
                &instance,
                &**solver,
                Budget::default().iterations(20_000),
                &mut Random::new(1),
            );
            assert_eq!(
                run.unwrap().plan.map(|plan| plan.frequencies()),
                instance.optimum(),
                "solver {i} on {name}"
            );
        }
    }
}

#[test]
fn every_search_keeps_to_its_budget_and_stops_when_cancelled() {
    let instance = generate("20.200.50", 1).unwrap().instance;
    let cancelled = AtomicBool::new(true);
    for (i, solver) in solvers().iter().enumerate() {
        let attempt =
            |task: Task<'_>| Attempt::make(&**solver, &task, &mut Random::new(1)).unwrap().0;
        let task = |k, budget| Task::new(&instance, k, budget).unwrap();
        let short = attempt(task(22, Budget::default().iterations(50)));
        assert_eq!((short.stop, short.counters.iterations), (Stop::Iterations, 50), "solver {i}");
        assert_eq!(
            attempt(task(22, Budget::default().evaluations(60))).stop,
            Stop::Evaluations,
            "solver {i}"
        );
        assert_eq!(
            attempt(task(22, Budget::default()).cancelled_by(&cancelled)).stop,
            Stop::Cancelled,
            "solver {i}"
        );
        assert_ne!(
            attempt(task(1, Budget::default().evaluations(1000))).stop,
            Stop::Solved,
            "solver {i}"
        );
    }
}

#[test]
fn tabu_search_carries_on_when_its_byte_table_overflows() {
    // With two colours, a class of a complete bipartite graph has over 127 neighbours of a cell.
    let mut builder = InstanceBuilder::new(220).unwrap();
    (0..150).for_each(|a| (150..220).for_each(|b| _ = builder.separation(a, b, 1).unwrap()));
    let run = Protocol::fixed(2).run(
        &builder.build().unwrap(),
        &Tabu::default(),
        Budget::default().iterations(5000),
        &mut Random::new(1),
    );
    assert!(run.unwrap().plan.is_some());
}

#[test]
fn greedy_colours_a_crown_graph_with_two_colours() {
    // Taking cells in a fixed order can need as many colours as there are pairs.
    let mut builder = InstanceBuilder::new(20).unwrap();
    (0..10).for_each(|a| {
        (0..10)
            .filter(|&b| b != a)
            .for_each(|b| _ = builder.separation(2 * a, 2 * b + 1, 1).unwrap())
    });
    assert_eq!(
        Greedy::plan(&builder.build().unwrap(), &mut Random::new(1)).unwrap().frequencies(),
        2
    );
}

#[test]
fn the_descent_goes_down_at_a_success_and_ends_when_every_try_fails() {
    let instance = generate("8.150.30", 1).unwrap().instance;
    let run = Protocol::descent()
        .run(&instance, &Ga::default(), Budget::default().iterations(1500), &mut Random::new(1))
        .unwrap();
    let levels: Vec<_> = run.attempts.chunk_by(|a, b| a.frequencies == b.frequencies).collect();
    let (last, solved) = levels.split_last().unwrap();
    for (k, tries) in (0..=20).rev().zip(solved) {
        assert_eq!(
            (tries[0].frequencies, tries.iter().position(|t| t.stop == Stop::Solved)),
            (k, Some(tries.len() - 1))
        );
    }
    assert_eq!(last.iter().map(|attempt| attempt.stop).collect::<Vec<_>>(), [Stop::Iterations; 5]);
    assert_eq!(run.plan.unwrap().frequencies(), last[0].frequencies + 1);
}

#[test]
fn a_solver_that_claims_a_wrong_plan_is_caught() {
    struct Boaster;
    impl Solver for Boaster {
        fn solve(&self, task: &Task<'_>, _: &mut Random) -> Result<Outcome, Error> {
            Ok(Outcome::new(
                Stop::Solved,
                Some(Plan::new(task.instance(), vec![1; task.instance().genes()])?),
            ))
        }
    }
    let run = Protocol::descent().run(
        &generate("2.4.50", 1).unwrap().instance,
        &Boaster,
        Budget::default(),
        &mut Random::new(1),
    );
    assert!(run.unwrap_err().to_string().contains("3 conflicts"));
}

/// `just bench agreement` makes the same comparison on larger networks.
#[test]
fn the_tuned_ga_needs_as_many_evaluations_as_the_plain_one() {
    // The standard error of each ratio is then about 1%.
    const SEEDS: u64 = 600;
    let instance = generate("4.24.20.1", 1).unwrap().instance;
    let task = Task::new(&instance, 22, Budget::default().iterations(20_000)).unwrap();
    let sm = Ga::default;
    let tuned = [
        sm(),
        sm().crossover(OnePoint::default()),
        sm().crossover(OnePoint::default()).crossover_unit(Unit::Cell),
        sm().crossover(Uniform::default()),
        sm().crossover(Uniform::default()).crossover_unit(Unit::Cell),
        sm().crossover(ConflictBased::default()),
        sm().selection(Selection::Elitist).elite_rate(0.98).mutation_rate(1.0).accept_worse(0.3),
    ];
    for (method, ga) in paper::METHODS.into_iter().zip(tuned) {
        let mut plain_sum = 0;
        let mut tuned_sum = 0;
        for seed in 1..=SEEDS {
            let mut plain = paper::Search::new(&instance, task.frequencies(), method, seed);
            assert!(plain.run());
            plain_sum += plain.evaluations;
            tuned_sum += ga.solve(&task, &mut Random::new(seed)).unwrap().counters.evaluations;
        }
        let ratio = tuned_sum as f64 / plain_sum as f64;
        assert!((ratio - 1.0).abs() < 0.05, "{method}: {ratio}");
    }
}

#[test]
fn a_watcher_sees_each_generation_and_changes_nothing() {
    let instance = generate("8.150.10", 1).unwrap().instance;
    let scm = Ga::default().crossover(Uniform::default());
    let memetic = Memetic::default().local_iterations(10);
    for (solver, first) in [(&Ga::default() as &dyn Solver, 0), (&scm, 0), (&memetic, 1)] {
        let task = Task::new(&instance, 10, Budget::default()).unwrap();
        let seen = Mutex::new(vec![]);
        let watcher = |generation: &Generation| seen.lock().unwrap().push(*generation);
        let outcome = solver.solve(&task.generations_watched_by(&watcher), &mut Random::new(1));
        let outcome = outcome.unwrap();
        assert_eq!(outcome, solver.solve(&task, &mut Random::new(1)).unwrap());

        let seen = seen.into_inner().unwrap();
        let last = seen.last().unwrap();
        assert!(seen.iter().map(|generation| generation.number).eq(first..=last.number));
        assert_eq!(last.evaluations, outcome.counters.evaluations);
        assert_eq!(last.best.conflicts, 0.0);
        assert!(seen[0].best < seen[0].mean && seen[0].diversity > last.diversity);
        if first == 0 {
            assert_eq!(last.number, outcome.counters.iterations);
            // Two random genes are the same one time in K.
            assert!((seen[0].diversity - 0.9).abs() < 0.01);
        }
    }
}

#[test]
fn the_conflict_table_agrees_with_the_plain_evaluator_after_every_move() {
    let instance = generate("5.24.10.1", 1).unwrap().instance;
    let task = Task::new(&instance, 7, Budget::default()).unwrap();
    let mut random = Random::new(1);
    let mut table = ConflictTable::new(&task, task.random_plan(&mut random)).unwrap();
    for _ in 0..300 {
        let gene = random.below(instance.genes());
        let frequency = 1 + random.below(7);
        let foretold =
            table.conflicts() + table.conflicts_at(gene, frequency) - table.conflicts_of(gene);
        table.assign(gene, frequency);
        assert_eq!(table.plan().iter().nth(gene), Some(frequency));
        assert_eq!([table.conflicts(), foretold], [conflicts(&instance, table.plan()).count(); 2]);
    }
    let too_high = Plan::new(&instance, vec![8; instance.genes()]).unwrap();
    assert!(ConflictTable::new(&task, too_high).unwrap_err().to_string().contains("K is 7"));
}

#[test]
fn an_own_solver_reads_its_budget_and_carries_on_from_the_previous_plan() {
    struct Squeezer;
    impl Solver for Squeezer {
        fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
            assert_eq!(task.budget().evaluation_limit(), Some(99));
            assert_eq!(task.budget().iteration_limit(), None);
            let Some(plan) = task.previous_within_k(random) else {
                let plan = Plan::new(task.instance(), 1..=task.instance().genes())?;
                return Ok(Outcome::new(Stop::Solved, Some(plan)));
            };
            assert_eq!(task.previous().unwrap().span(), task.frequencies() + 1);
            let mut meter = Meter::new(task);
            meter.count_plans(1);
            meter.offer(conflicts(task.instance(), &plan).count(), &plan);
            Ok(meter.finish())
        }
    }
    let instance = InstanceBuilder::new(5).unwrap().build().unwrap().with_optimum(1);
    let budget = Budget::default().evaluations(99);
    let run = Protocol::descent().run(&instance, &Squeezer, budget, &mut Random::new(1)).unwrap();
    assert_eq!(run.plan.unwrap().span(), 1);
    assert_eq!(run.attempts[1].trace, [(1, 0)]);
}
