//! `Task::run` checks each best plan's rank with the plain scorer, in every one of these tests.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use crate::planning::testing::{problem, solved_problems};
use crate::planning::{
    AsSolver, Auto, Channels, Cost, Network, NetworkBuilder, Objective, Outcome, Planner, Problem,
    Rank, Task,
};
use crate::solver::{
    self, Annealing, Budget, Children, ConflictBased, Crossover, Encoding, Evaluator, Ga,
    Generation, Greedy, Memetic, Mutant, Mutation, Mutator, OnePoint, Parents, Selection, Selector,
    Stop, Tabu, Uniform, Unit,
};
use crate::{Random, generate};

fn searches() -> Vec<(&'static str, Box<dyn Planner>)> {
    let ga = Ga::default().population(10);
    let elitist = ga.clone().selection(Selection::Elitist).elite_rate(0.9);
    let memetic = Memetic::default().local_iterations(20);
    vec![
        ("annealing", Box::new(Annealing::default().cooling(10_000))),
        ("tabu", Box::new(Tabu::default())),
        ("memetic", Box::new(memetic.clone())),
        ("memetic CB", Box::new(memetic.crossover(ConflictBased::default()))),
        ("SM", Box::new(ga.clone())),
        ("O2", Box::new(ga.clone().crossover(OnePoint).crossover_unit(Unit::Cell))),
        ("U1", Box::new(ga.clone().crossover(Uniform::default()))),
        ("CB", Box::new(ga.crossover(ConflictBased::default()))),
        ("M&S", Box::new(elitist.mutation_rate(1.0).accept_worse(0.3))),
    ]
}

fn run(problem: &Problem, planner: &dyn Planner, budget: Budget, seed: u64) -> Outcome {
    Task::new(problem, budget).run(planner, &mut Random::new(seed)).unwrap()
}

fn stand_in(name: &str, frequencies: usize, objective: Objective) -> Problem {
    let network = Network::from_instance(&generate(name, 1).unwrap().instance).unwrap();
    Problem::new(network.with_band(Channels::first(frequencies).unwrap()), objective)
}

/// These searches are not complete, so each gets several seeds, and may still miss 2 in 100.
#[test]
fn every_search_matches_brute_force_on_nearly_all_tiny_problems() {
    let budget = Budget::default().evaluations(3000);
    let solvable: Vec<_> = (solved_problems().iter())
        .filter_map(|(seed, problem, optimum)| Some((seed, problem, (*optimum)?)))
        .collect();
    for (name, planner) in searches() {
        let mut missed = vec![];
        for &(seed, problem, optimum) in &solvable {
            let ranks = (0..10).map(|seed| run(problem, &*planner, budget, seed).score.rank());
            if !ranks.inspect(|&rank| assert!(rank >= optimum)).any(|rank| rank == optimum) {
                missed.push((seed, problem.objective()));
            }
        }
        assert!(50 * missed.len() <= solvable.len(), "{name} missed {missed:?}");
    }
}

#[test]
fn every_method_keeps_to_a_budget_of_iterations_and_repeats_itself() {
    let mut methods = searches();
    methods.push(("greedy", Box::new(Greedy)));
    for problem in (0..60).map(|seed| problem(seed, 1 + seed as usize % 25, 12)) {
        for (name, planner) in methods.iter().filter(|_| problem.check().is_ok()) {
            let outcome = run(&problem, &**planner, Budget::default().iterations(30), 1);
            assert!(outcome.counters.iterations <= 30, "{name}");
            assert_eq!(outcome, run(&problem, &**planner, Budget::default().iterations(30), 1));
        }
    }
}

#[test]
fn every_search_has_a_whole_plan_when_it_is_cancelled() {
    let problem = stand_in("8.150.30", 6, Objective::Interference);
    let cancelled = AtomicBool::new(true);
    for (name, planner) in searches() {
        let task = Task::new(&problem, Budget::default()).cancelled_by(&cancelled);
        let outcome = task.run(&*planner, &mut Random::new(1)).unwrap();
        assert_eq!((outcome.stop, outcome.score.unserved), (Stop::Cancelled, 0), "{name}");
    }
}

#[test]
fn every_search_descends_to_the_optimum_of_an_easy_network() {
    for objective in [Objective::Span, Objective::Highest, Objective::Distinct] {
        let problem = stand_in("4.30.15", 12, objective);
        for (name, planner) in searches() {
            let score = run(&problem, &*planner, Budget::default().evaluations(300_000), 1).score;
            assert_eq!((score.faults, score.value), (0, Cost::whole(4)), "{name} on {objective}");
        }
    }
}

#[test]
fn greedy_needs_two_channels_for_a_crown_graph() {
    let mut network = NetworkBuilder::new();
    (0..20).for_each(|cell| _ = network.add_cell(&cell.to_string(), 1).unwrap());
    for (a, b) in (0..10).flat_map(|a| (0..10).map(move |b| (a, b))).filter(|(a, b)| a != b) {
        network.separation(2 * a, 2 * b + 1, 1).unwrap();
    }
    let network = network.build().unwrap().with_band("1-10".parse().unwrap());
    let problem = Problem::new(network, Objective::Span);
    for seed in 0..10 {
        assert_eq!(run(&problem, &Greedy, Budget::default(), seed).score.value, Cost::whole(2));
    }
}

#[test]
fn greedy_serves_the_heavier_cell_and_keeps_the_start() {
    let mut network = NetworkBuilder::new();
    let [light, heavy] = ["light", "heavy"].map(|name| network.add_cell(name, 1).unwrap());
    network.separation(light, heavy, 1).unwrap();
    network.weight(heavy, Cost::whole(5)).unwrap();
    let network = network.build().unwrap();
    let traffic = Problem::new(network.clone().with_band("7".parse().unwrap()), Objective::Traffic);
    let changes = Problem::new(network.with_band("7-8".parse().unwrap()), Objective::Changes);
    let changes = changes.with_start([(heavy, 7)]).unwrap();
    for seed in 0..10 {
        let plan = |problem| run(problem, &Greedy, Budget::default(), seed).plan;
        assert_eq!(plan(&traffic).channels(), [None, Some(7)]);
        assert_eq!(plan(&changes).channels(), [Some(8), Some(7)]);
    }
}

#[test]
fn the_ga_counts_its_work_as_on_the_papers_model() {
    let problem = stand_in("8.150.30", 8, Objective::Interference);
    let budget = Budget::default().iterations(10);
    let evaluations = |ga: Ga| run(&problem, &ga, budget, 1).counters.evaluations;
    assert_eq!(evaluations(Ga::default()), 50 + 10 * 5 * 7);
    assert_eq!(evaluations(Ga::default().crossover(OnePoint)), 50 + 10 * (20 + 5 * 7));
}

#[test]
fn a_watcher_sees_each_generation_and_changes_nothing() {
    let problem = stand_in("8.150.30", 6, Objective::Interference);
    let ga = Ga::default().crossover(Uniform::default()).accept_worse(0.0);
    let memetic = Memetic::default().local_iterations(10);
    let budget = Budget::default().iterations(100);
    for (planner, numbers) in [(&ga as &dyn Planner, 0..=100), (&memetic, 1..=5)] {
        let seen = Mutex::new(vec![]);
        let watcher = |generation: &Generation| seen.lock().unwrap().push(*generation);
        let task = Task::new(&problem, budget).generations_watched_by(&watcher);
        let outcome = task.run(planner, &mut Random::new(1)).unwrap();
        assert_eq!(outcome, run(&problem, planner, budget, 1));

        let seen = seen.into_inner().unwrap();
        assert!(seen.iter().map(|generation| generation.number).eq(numbers));
        assert_eq!(seen.last().unwrap().evaluations, outcome.counters.evaluations);
        let lowest = seen.iter().filter_map(|generation| generation.best.value).reduce(f64::min);
        assert_eq!(lowest, Some(outcome.score.value.to_f64()));
    }
}

/// An operator that changes nothing, and notes what it is shown.
#[derive(Clone, Default)]
struct Spy(Arc<Mutex<Vec<u64>>>);

impl Selector for Spy {
    fn select(&self, costs: &[u64], _: &mut Random) -> Vec<usize> {
        self.0.lock().unwrap().extend(costs);
        (0..costs.len()).collect()
    }
}

impl Crossover for Spy {
    fn cross(&self, parents: &Parents<'_>, _: &mut Children<'_>, _: &mut Random) {
        self.0.lock().unwrap().push(parents.frequency(1, 0) as u64);
    }
}

impl Mutator for Spy {
    fn mutate(&self, _: &mut Mutant<'_>, _: &mut Random) {}
}

#[test]
fn the_ga_refuses_worse_offspring_only_when_told_to() {
    let problem = stand_in("8.150.30", 8, Objective::Interference);
    for accept_worse in [0.0, 1.0] {
        let spy = Spy::default();
        let ga = Ga::default().population(1).mutation(Mutation::Random).selector(spy.clone());
        run(&problem, &ga.accept_worse(accept_worse), Budget::default().iterations(100), 1);
        let costs = spy.0.lock().unwrap();
        assert_eq!(costs.windows(2).any(|step| step[1] > step[0]), accept_worse == 1.0);
    }
}

#[test]
fn a_crossover_sees_real_channels() {
    let network = stand_in("8.150.30", 8, Objective::Interference).network().clone();
    let problem =
        Problem::new(network.with_band("62,64".parse().unwrap()), Objective::Interference);
    let spy = Spy::default();
    run(&problem, &Ga::default().crossover(spy.clone()), Budget::default().iterations(3), 1);
    let seen: Channels = spy.0.lock().unwrap().iter().map(|&channel| channel as u16).collect();
    assert_eq!(seen, "62,64".parse().unwrap());
}

#[test]
fn settings_without_a_meaning_or_out_of_range_are_refused() {
    let problem = stand_in("4.30.15", 4, Objective::Interference);
    let refused: [(&dyn Planner, &str); 7] = [
        (&crate::solver::Weighting, "use `auto`"),
        (&Ga::default().encoding(Encoding::CoCell), "encoding"),
        (&Ga::default().evaluator(Evaluator::Plain), "evaluator"),
        (&Ga::default().population(0), "population"),
        (&Memetic::default().population(0), "population"),
        (&Memetic::default().tabu(Tabu::default().tenure_factor(-1.0)), "tenure"),
        (&Annealing::default().cooling(0), "cools"),
    ];
    for (planner, word) in refused {
        assert!(planner.check(&problem).unwrap_err().to_string().contains(word), "{word}");
    }
}

/// Moves a gene in conflict to its best other frequency, as the built-in mutation does.
struct BestOther;

impl Mutator for BestOther {
    fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random) {
        let gene = mutant.random_gene_in_conflict(random);
        let others = (1..=mutant.highest_frequency()).filter(|&f| f != mutant.frequency(gene));
        let priced: Vec<_> = others.collect();
        let best = random.least_by_key(priced, |&f| mutant.conflicts_at(gene, f));
        best.inspect(|&frequency| mutant.assign(gene, frequency));
    }
}

#[test]
fn a_users_mutation_works_in_a_band_with_gaps() {
    let network = stand_in("4.30.15", 4, Objective::Distinct).network().clone();
    let problem =
        Problem::new(network.with_band("7,9,20-22,40".parse().unwrap()), Objective::Distinct);
    let ga = Ga::default().population(10);
    let budget = Budget::default().evaluations(100_000);
    let rank = |ga: Ga| run(&problem, &ga, budget, 1).score.rank();
    assert_eq!(rank(ga.clone().mutator(BestOther)), Rank { faults: 0, value: Cost::whole(4) });
    assert!(rank(ga.mutator(Spy::default())).faults > 0);
}

#[test]
fn a_planner_runs_on_the_papers_model_and_stops_at_its_first_valid_plan() {
    let instance = generate("4.30.15", 1).unwrap().instance;
    let solver = AsSolver::new(Box::new(Tabu::default()));
    let attempt = |k| {
        let task = solver::Task::new(&instance, k, Budget::default().iterations(2000)).unwrap();
        crate::Attempt::make(&solver, &task, &mut Random::new(1)).unwrap().0
    };
    let [too_few, enough, loose] = [3, 4, 12].map(attempt);
    assert_eq!(
        [too_few.stop, enough.stop, loose.stop],
        [Stop::Iterations, Stop::Solved, Stop::Solved]
    );
    assert!(too_few.conflicts > Some(0) && loose.counters.iterations < 20);
}

#[test]
fn every_method_has_a_valid_plan_for_traffic_whatever_the_allowance() {
    let network = stand_in("8.150.30", 5, Objective::Traffic).network().clone();
    let problem = Problem::new(network, Objective::Traffic).with_allowance(Cost::whole(2));
    for (name, planner) in searches() {
        let score = run(&problem, &*planner, Budget::default().evaluations(500), 1).score;
        assert!(score.is_valid() && score.unserved < 150, "{name}");
    }
}

/// Twenty cells in a row, each with so many carriers, and with costs or without.
fn with_large_demand(demand: usize, objective: Objective) -> Problem {
    let mut network = NetworkBuilder::new();
    for cell in 0..20 {
        network.add_cell(&cell.to_string(), demand).unwrap();
        network.separation(cell, cell, 2).unwrap();
        for other in cell.saturating_sub(3)..cell {
            match objective {
                Objective::Interference => network.interference(cell, other, 0..=1, Cost::ONE),
                _ => network.separation(cell, other, 1 + other % 2),
            }
            .unwrap();
        }
    }
    let band = Channels::first(12 * demand / 5).unwrap();
    Problem::new(network.build().unwrap().with_band(band), objective)
}

#[test]
fn budgets_hold_for_large_demands() {
    let mut methods = searches();
    methods.push(("auto", Box::new(Auto::default())));
    for objective in [Objective::Interference, Objective::Span, Objective::Traffic] {
        let problem = with_large_demand(40, objective);
        // One step of tabu search prices 32 carriers.
        let step = 32 * problem.band().len() as u64;
        for (name, planner) in &methods {
            let spent = run(&problem, &**planner, Budget::default().evaluations(5000), 1).counters;
            assert!(spent.evaluations <= 5000 + step, "{name} on {objective}: {spent:?}");
        }
    }
}
