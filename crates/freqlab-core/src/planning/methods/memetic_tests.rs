//! The composed memetic algorithm, and the diagnostics against a plain recount.

use std::sync::{Arc, Mutex};

use crate::planning::testing::{problem, solved_problems};
use crate::planning::{
    Annealer, Assignment, Channels, LocalSearch, Memetic, Network, Objective, Planner, Problem,
    Rank, Round, Task,
};
use crate::solver::{
    self, Budget, Children, Contest, Crossover, Diagnostics, Encoding, Fitness, Ga, Mate, Mutant,
    Mutation, Mutator, Parents, Partition, PathRelinking, Region, Replacement, Selection, Survival,
    Tabu, Uniform,
};
use crate::{Attempt, Instance, Plan, Random, conflicts, generate};

/// Each local search, with other parts each time.
fn compositions() -> Vec<(&'static str, Memetic)> {
    let memetic = Memetic::default().population(3).local_iterations(40);
    let weighting = memetic.clone().weighting().crossover(Partition).mutation(Mutation::Random);
    let annealing = memetic.clone().annealing(Annealer::default()).crossover(Region::default());
    vec![
        ("tabu", memetic.crossover(PathRelinking).replacement(Survival::Diverse(0.5))),
        ("weighting", weighting.mutation_strength(0.5).replacement(Survival::WorseParent)),
        ("annealing", annealing.mate(Mate::Random).replacement(Survival::Parent)),
        ("one annealing", Memetic::default().population(1).annealing(Annealer::default())),
    ]
}

#[test]
fn each_composition_matches_brute_force_on_nearly_all_tiny_problems() {
    let budget = Budget::default().evaluations(8000);
    let solvable = solved_problems().iter().filter(|solved| solved.2.is_some()).step_by(2);
    for (name, memetic) in compositions() {
        let misses = |(_, problem, optimum): &&(u64, Problem, Option<Rank>)| {
            let run = |seed| Task::new(problem, budget).run(&memetic, &mut Random::new(seed));
            (0..5).all(|seed| Some(run(seed).unwrap().score.rank()) != *optimum)
        };
        let missed: Vec<_> = solvable.clone().filter(misses).map(|solved| solved.0).collect();
        assert!(20 * missed.len() <= solvable.clone().count(), "{name} missed {missed:?}");
    }
}

#[test]
fn each_composition_keeps_to_its_budget_and_repeats_itself() {
    let idle = ("none", Memetic::default().population(3).no_local_search().no_crossover());
    for problem in (0..36).map(|seed| problem(seed, 1 + seed as usize % 25, 12)) {
        for (name, memetic) in
            compositions().iter().chain([&idle]).filter(|_| problem.check().is_ok())
        {
            let task = Task::new(&problem, Budget::default().iterations(300));
            let outcome = task.run(memetic, &mut Random::new(1)).unwrap();
            assert!(outcome.counters.iterations <= 300, "{name}");
            assert_eq!(outcome, task.run(memetic, &mut Random::new(1)).unwrap(), "{name}");
        }
    }
}

#[test]
fn each_composition_solves_the_papers_problem() {
    for (recipe, k) in [("8.150.10", 9), ("4.75.05.10", 18)] {
        let instance = generate(recipe, 1).unwrap().instance;
        let task = solver::Task::new(&instance, k, Budget::default().iterations(100_000)).unwrap();
        for (name, memetic) in compositions() {
            let memetic =
                if name == "one annealing" { memetic } else { memetic.local_iterations(20_000) };
            let (attempt, _) = Attempt::make(&memetic, &task, &mut Random::new(1)).unwrap();
            assert_eq!(attempt.conflicts, Some(0), "{name} on {recipe}");
        }
    }
}

/// An operator, the conflicts of its plan, and those of the best plan that it was made from.
type Seen = (&'static str, usize, usize);

/// Operators that change a plan at random, and score what they are given and what they make.
#[derive(Clone)]
struct Recount {
    instance: Arc<Instance>,
    seen: Arc<Mutex<Vec<Seen>>>,
    writes: bool,
}

impl Recount {
    fn new(writes: bool) -> Self {
        let instance = generate("8.150.30", 1).unwrap().instance.into();
        Self { instance, seen: Arc::default(), writes }
    }

    fn conflicts(&self, plan: &[usize]) -> usize {
        conflicts(&self.instance, &Plan::new(&self.instance, plan.iter().copied()).unwrap()).count()
    }

    fn note(&self, operator: &'static str, made: &[usize], from: &[&[usize]]) {
        let best = from.iter().map(|plan| self.conflicts(plan)).min().unwrap();
        self.seen.lock().unwrap().push((operator, self.conflicts(made), best));
    }

    /// The better plans, the worse ones and the gain must be the same by both counts.
    #[track_caller]
    fn assert_agrees(&self, diagnostics: &Diagnostics, operator: &str) {
        let seen = self.seen.lock().unwrap();
        let seen = seen.iter().filter(|seen| seen.0 == operator);
        let recount = seen.fold([0; 3], |[better, worse, gain], &(_, made, from)| {
            [
                better + usize::from(made < from),
                worse + usize::from(made > from),
                gain + from.saturating_sub(made),
            ]
        });
        let counts = diagnostics.counts().into_iter().filter(|count| count.operator == operator);
        let count = counts.fold([0; 3], |[better, worse, gain], count| {
            [
                better + count.better as usize,
                worse + count.worse as usize,
                gain + count.gain as usize,
            ]
        });
        assert!(count == recount && !count.contains(&0), "{operator}: {count:?} {recount:?}");
    }
}

impl Crossover for Recount {
    fn cross(&self, parents: &Parents<'_>, children: &mut Children<'_>, random: &mut Random) {
        let plans = [parents.plan(0), parents.plan(1)];
        for child in 0..children.wanted() {
            let mut plan = plans[child].clone();
            for gene in [(); 3].map(|()| random.below(plan.len())) {
                if self.writes {
                    plan[gene] = *random.choose(&parents.frequencies()).unwrap();
                    children.assign(child, gene, plan[gene]);
                } else {
                    plan[gene] = plans[1 - child][gene];
                    children.take(child, gene);
                }
            }
            self.note("crossover", &plan, &[&plans[0], &plans[1]]);
        }
    }
}

impl Mutator for Recount {
    fn mutate(&self, mutant: &mut Mutant<'_>, random: &mut Random) {
        let plan =
            |mutant: &Mutant<'_>| (0..150).map(|gene| mutant.frequency(gene)).collect::<Vec<_>>();
        let parent = plan(mutant);
        mutant.assign(random.below(150), 1 + random.below(mutant.highest_frequency()));
        self.note("mutation", &plan(mutant), &[&parent]);
    }
}

impl LocalSearch for Recount {
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        _: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        let numbers = |plan: &Assignment| -> Vec<usize> {
            plan.channels().iter().flatten().map(|&c| c.into()).collect()
        };
        round.evaluate(&plan);
        let (carrier, channel) = round.random_move(&plan, random);
        round.assign(carrier, channel);
        self.note("local-search", &numbers(round.plan()), &[&numbers(&plan)]);
        (round.plan().clone(), round.cost())
    }

    fn begin(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        _: u64,
        _: &mut Random,
    ) -> (Assignment, Rank) {
        round.evaluate(&plan);
        (plan, round.cost())
    }
}

impl Replacement for Recount {
    fn choose(&self, contest: &Contest<'_>, random: &mut Random) -> Option<usize> {
        let conflicts = |fitness: Fitness| fitness.value.unwrap_or(fitness.conflicts) as usize;
        let [a, b] = contest.parents().map(|parent| conflicts(contest.fitness(parent)));
        self.seen.lock().unwrap().push(("offspring", conflicts(contest.child()), a.min(b)));
        Survival::Parent.choose(contest, random)
    }
}

/// Runs a method on the paper's model or on the general one, and returns its counts and its evaluations.
fn diagnose<M: Planner + crate::Solver>(
    method: &M,
    instance: &Instance,
    is_general: bool,
) -> (Diagnostics, u64) {
    let diagnostics = Diagnostics::default();
    let budget = Budget::default().iterations(100);
    let random = &mut Random::new(1);
    let work = if is_general {
        let network =
            Network::from_instance(instance).unwrap().with_band(Channels::first(6).unwrap());
        let problem = Problem::new(network, Objective::Interference);
        Task::new(&problem, budget).diagnosed_by(&diagnostics).run(method, random).unwrap().counters
    } else {
        let task = solver::Task::new(instance, 6, budget).unwrap().diagnosed_by(&diagnostics);
        Attempt::make(method, &task, random).unwrap().0.counters
    };
    (diagnostics, work.evaluations)
}

#[test]
fn the_counts_of_the_genetic_algorithm_agree_with_a_plain_recount() {
    for (is_general, writes) in [(false, false), (false, true), (true, false), (true, true)] {
        let recount = Recount::new(writes);
        let ga = Ga::default().population(10).crossover(recount.clone()).mutator(recount.clone());
        let (diagnostics, evaluations) = diagnose(&ga, &recount.instance, is_general);
        recount.assert_agrees(&diagnostics, "crossover");
        recount.assert_agrees(&diagnostics, "mutation");

        // A generation has 4 children and a mutant. The first begins after 10 evaluations.
        let crossed =
            diagnostics.counts().into_iter().filter(|count| count.operator == "crossover");
        let stages: Vec<_> = crossed.map(|count| (count.stage, count.applications / 4)).collect();
        assert_eq!(stages, [(4, 2), (5, 3), (6, 6), (7, 13), (8, 26), (9, 50)]);
        assert_eq!(
            diagnostics.counts().iter().map(|count| count.evaluations).sum::<u64>(),
            evaluations - 10
        );
    }
}

#[test]
fn diversity_is_that_of_random_plans_without_selection_and_0_among_copies() {
    let instance = generate("8.150.30", 1).unwrap().instance;
    for is_general in [false, true] {
        // Two random plans in 6 frequencies differ in five genes of six.
        for (elite_rate, expected) in [(1.0, 5.0 / 6.0), (0.1, 0.0)] {
            let ga =
                Ga::default().population(10).selection(Selection::Elitist).elite_rate(elite_rate);
            let counts = diagnose(&ga, &instance, is_general).0.counts();
            assert!(
                counts.len() > 3 && counts.iter().all(|c| (c.diversity - expected).abs() < 0.06)
            );
        }
    }
}

#[test]
fn the_counts_of_the_memetic_algorithm_agree_with_a_plain_recount() {
    for (is_general, is_own) in [(false, false), (false, true), (true, true)] {
        let recount = Recount::new(true);
        let memetic = Memetic::default().population(2).replacement(recount.clone());
        let memetic =
            memetic.crossover(recount.clone()).mutation(recount.clone()).mutation_strength(0.001);
        let memetic =
            if is_own { memetic.local_search(recount.clone()) } else { memetic.no_local_search() };
        let (diagnostics, evaluations) = diagnose(&memetic, &recount.instance, is_general);
        let offspring =
            diagnostics.counts().into_iter().filter(|count| count.operator == "offspring");
        assert_eq!(offspring.map(|count| count.evaluations).sum::<u64>(), evaluations - 2);
        let operators = ["crossover", "mutation", "offspring", "local-search"];
        operators[..3 + usize::from(is_own)]
            .iter()
            .for_each(|name| recount.assert_agrees(&diagnostics, name));
    }
}

/// Notes the share of genes in which the two parents differ.
#[derive(Clone, Default)]
struct Matchmaker(Arc<Mutex<Vec<f64>>>);

impl Crossover for Matchmaker {
    fn cross(&self, parents: &Parents<'_>, _: &mut Children<'_>, _: &mut Random) {
        let differing = parents.plan(0).into_iter().zip(parents.plan(1)).filter(|(a, b)| a != b);
        self.0.lock().unwrap().push(differing.count() as f64 / 150.0);
    }
}

#[test]
fn a_random_mate_is_far_away_even_when_the_population_has_converged() {
    let instance = generate("8.150.30", 1).unwrap().instance;
    for is_general in [false, true] {
        for mate in [Mate::Member, Mate::Random] {
            let [in_ga, in_memetic] = [(); 2].map(|()| Matchmaker::default());
            diagnose(
                &Ga::default().selection(Selection::Elitist).crossover(in_ga.clone()).mate(mate),
                &instance,
                is_general,
            );
            let memetic =
                Memetic::default().population(3).tabu(Tabu::default()).local_iterations(2);
            diagnose(&memetic.crossover(in_memetic.clone()).mate(mate), &instance, is_general);
            for seen in [in_ga, in_memetic] {
                let last = *seen.0.lock().unwrap().last().unwrap();
                assert_eq!(last > 0.6, mate == Mate::Random, "{last} with {mate:?}");
            }
        }
    }
}

#[test]
fn written_children_keep_the_co_cell_encoding() {
    let instance = generate("4.75.05.10", 1).unwrap().instance;
    let task = solver::Task::new(&instance, 16, Budget::default().iterations(30)).unwrap();
    let ga = Ga::default().population(6).encoding(Encoding::CoCell).mutation_rate(0.0);
    let (_, plan) = Attempt::make(
        &ga.crossover(Uniform::default()).mate(Mate::Random),
        &task,
        &mut Random::new(1),
    )
    .unwrap();
    assert!(
        conflicts(&instance, &plan.unwrap()).all(|conflict| conflict.cells[0] != conflict.cells[1])
    );
}

#[test]
fn tabu_search_and_weighting_return_no_worse_plan_than_they_are_given() {
    // The fast table ranks an invalid plan otherwise if it has a torn duplex link, too much
    // interference, or two carriers on one row of the start plan.
    let is_ranked_alike = |problem: &Problem| {
        !problem.network().has_exact_distances()
            && problem.allowance().is_none()
            && problem.objective() != Objective::Changes
    };
    let problems = (0..120).map(|seed| problem(seed, 30, 9));
    let mut improved = 0;
    for problem in problems.filter(|problem| problem.check().is_ok() && is_ranked_alike(problem)) {
        let tabu = Memetic::default().population(3).local_iterations(8).crossover(Partition);
        for memetic in [tabu.clone(), tabu.weighting()] {
            let diagnostics = Diagnostics::default();
            let task = Task::new(&problem, Budget::default().iterations(2000));
            task.diagnosed_by(&diagnostics).run(&memetic, &mut Random::new(1)).unwrap();
            for count in diagnostics.counts().iter().filter(|c| c.operator == "local-search") {
                assert_eq!(count.worse, 0, "{}", problem.objective());
                improved += count.better;
            }
        }
    }
    assert!(improved > 1000, "{improved}");
}

#[test]
fn one_annealing_spends_little_of_a_large_budget_on_an_easy_try() {
    let instance = generate("8.150.20", 1).unwrap().instance;
    let task =
        solver::Task::new(&instance, 20, Budget::default().evaluations(100_000_000)).unwrap();
    let memetic = Memetic::default().population(1).annealing(Annealer::default());
    let (attempt, _) = Attempt::make(&memetic, &task, &mut Random::new(1)).unwrap();
    assert!(attempt.conflicts == Some(0) && attempt.counters.evaluations < 200_000, "{attempt:?}");
}
