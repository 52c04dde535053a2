use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use super::halves::Half;
use super::*;
use crate::planning::testing::{problem, solved_problems};
use crate::planning::toolkit::compiled::{BARRED, State, counts_interference, sweep};
use crate::planning::toolkit::mailbox::Mailbox;
use crate::planning::toolkit::searcher::Cooling;
use crate::planning::{Cost, Objective, Outcome, Score, Task, Team};
use crate::solver::{Budget, Stop};

/// `auto` without its exact search, which would settle every tiny problem.
struct Heuristics;

impl Planner for Heuristics {
    fn plan(&self, search: &mut Search<'_>, random: &mut Random) -> Result<(), Error> {
        let compiled = Compiled::new(&with_room(search.problem()), None);
        improve(&Auto::default(), Searcher::begin(&compiled, search, random));
        Ok(())
    }
}

fn run(planner: &dyn Planner, problem: &Problem, evaluations: u64) -> Outcome {
    let budget = Budget::default().evaluations(evaluations);
    Task::new(problem, budget).run(planner, &mut Random::new(1)).unwrap()
}

fn searchable(
    seeds: u64,
    carriers: usize,
    channels: usize,
) -> impl Iterator<Item = (u64, Problem)> {
    let problems = (0..seeds).map(move |seed| (seed, problem(seed, carriers, channels)));
    problems.filter(|(_, problem)| problem.check().is_ok())
}

#[test]
fn its_heuristics_reach_the_optimum_of_every_objective() {
    let mut missed = vec![];
    for (seed, problem, optimum) in solved_problems().iter().filter(|p| p.1.check().is_ok()) {
        let score = run(&Heuristics, problem, if optimum.is_some() { 100_000 } else { 2000 }).score;
        if score.is_valid().then(|| score.rank()) != *optimum {
            missed.push((seed, problem.objective(), score.rank(), optimum));
        }
    }
    assert_eq!(missed, []);
}

#[test]
fn prices_agree_with_the_plain_scorer_on_every_vector_width() {
    let mut valid = 0;
    for (seed, problem) in searchable(360, 8, 70).chain(searchable(360, 6, 9)) {
        let compiled = Compiled::new(&problem, None);
        let levels = crate::vector::levels();
        let mut state = State::new(&compiled, 3);
        state.level = levels[seed as usize / 6 % levels.len()].1;
        let random = &mut Random::new(seed);
        let is_open =
            |variable, value| compiled.base[compiled.row_of(variable).start + value] < BARRED;
        for &variable in &compiled.movable {
            state.assign(variable, state.cheapest_other(variable, random).unwrap());
        }
        if (0..compiled.variables.len()).any(|v| !is_open(v, state.values()[v])) {
            continue;
        }
        let units = |cost: Cost| (cost.billionths() as f64 * compiled.scale).round() as i64;
        let mut offset = None;
        for _ in 0..30 {
            let Some(&variable) = random.choose(&compiled.movable) else { break };
            let value = random.below(compiled.row_of(variable).values);
            if is_open(variable, value) {
                let foreseen = state.energy()
                    + i64::from(state.price_at(variable, value) - state.price(variable));
                state.assign(variable, value);
                assert_eq!(state.energy(), foreseen, "seed {seed}");
            }
            if compiled.rules.len() > 1 {
                state.set_weight(
                    1 + random.below(compiled.rules.len() - 1),
                    1 + random.below(9) as i32,
                );
            }
            sweep(&mut state, &[variable], f64::from(compiled.dearest), random);

            let plan = compiled.plan(state.values());
            let score = problem.score(&plan);
            let served = problem.network().carriers() - score.unserved;
            let rows: usize =
                (0..problem.network().cells()).map(|c| problem.start_of(c).len()).sum();
            if state.value().is_some() != score.is_valid() {
                // A fixed carrier of a link can sit on a blocked channel, which no move can mend.
                let violations = problem.violations(&plan, 9);
                assert!(
                    violations
                        .iter()
                        .any(|v| matches!(v, crate::planning::Violation::NotAllowed { .. })),
                    "seed {seed}"
                );
            }
            valid += usize::from(score.is_valid());
            let cost = match problem.objective() {
                // A cost that no allowance could hold is capped.
                _ if problem.allowance().is_some() && !score.is_valid() => continue,
                _ if counts_interference(&problem) => score.interference,
                Objective::Traffic => score.value,
                Objective::Changes if score.is_valid() => {
                    Cost::ONE * (served + score.changes.unwrap() - rows)
                }
                Objective::Changes => continue,
                _ => Cost::ZERO,
            };
            // What the fixed variables pay is left out.
            let difference = units(cost) - state.cost();
            assert_eq!(difference, *offset.get_or_insert(difference), "seed {seed}");
        }
    }
    assert!(valid > 3000, "{valid}");
}

#[test]
fn a_sweep_is_the_same_on_every_vector_width_and_never_climbs_when_frozen() {
    for (seed, problem) in searchable(60, 40, 20) {
        let compiled = Compiled::new(&problem, None);
        let mut plans = vec![];
        for (_, level) in crate::vector::levels() {
            let mut state = State::new(&compiled, compiled.dearest);
            state.level = level;
            let random = &mut Random::new(seed);
            for &variable in &compiled.movable {
                state.assign(variable, state.cheapest_other(variable, random).unwrap());
            }
            for &variable in compiled.movable.iter().cycle().take(400) {
                let before = state.energy();
                sweep(&mut state, &[variable], 0.0, random);
                assert!(state.energy() <= before, "seed {seed}");
            }
            sweep(&mut state, &compiled.movable, f64::from(compiled.dearest), random);
            plans.push(state.values().to_vec());
        }
        assert!(plans.iter().all(|plan| *plan == plans[0]), "seed {seed}");
    }
}

#[test]
fn it_is_repeatable_and_uses_its_budget_unless_it_has_a_proof() {
    let mut unproven = 0;
    for (seed, problem) in searchable(48, 40, 12) {
        let outcome = run(&Auto::default(), &problem, 100_000);
        assert_eq!(outcome, run(&Auto::default(), &problem, 100_000), "seed {seed}");
        if !matches!(outcome.stop, Stop::Solved | Stop::Impossible) {
            assert!((100_000..105_000).contains(&outcome.counters.evaluations), "seed {seed}");
            unproven += 1;
        }
    }
    assert!(unproven > 10, "{unproven}");
}

/// The paper's kind of network in a band that is too narrow for it.
fn crowded() -> Problem {
    let instance = crate::generate("15.300.20", 1).unwrap().instance;
    let network = crate::planning::Network::from_instance(&instance).unwrap();
    Problem::new(
        network.with_band(crate::planning::Channels::first(9).unwrap()),
        Objective::Interference,
    )
}

#[test]
fn with_no_limit_it_goes_on_until_it_is_cancelled() {
    let problem = crowded();
    let cancel = AtomicBool::new(false);
    let plans = AtomicUsize::new(0);
    let watcher = |_| cancel.store(plans.fetch_add(1, Relaxed) >= 3, Relaxed);
    let task = Task::new(&problem, Budget::default()).cancelled_by(&cancel).watched_by(&watcher);
    let outcome = task.run(&Auto::default(), &mut Random::new(1)).unwrap();
    assert_eq!((outcome.stop, outcome.score.faults), (Stop::Cancelled, 0));
}

#[test]
fn each_member_of_a_team_does_about_as_well_as_a_run_alone() {
    let problem = crowded();
    let alone = run(&Auto::default(), &problem, 3_000_000).score.value;
    let team = Team::new(2);
    let task = Task::new(&problem, Budget::default().evaluations(3_000_000));
    std::thread::scope(|scope| {
        for member in 0..2 {
            let task = task.in_team(&team, member);
            scope.spawn(move || {
                let outcome =
                    task.run(&Auto::default(), &mut Random::new(member as u64 + 1)).unwrap();
                assert!(outcome.score.value * 10 < alone * 11, "{} {alone}", outcome.score.value);
            });
        }
    });
}

const WARM: Cooling = Cooling { hot: 40.0, cold: 20.0, frozen: 1.0 };

#[test]
fn two_halves_that_take_turns_keep_the_prices_of_the_whole() {
    let mut moved = 0;
    for (seed, problem) in searchable(120, 40, 12) {
        let compiled = Compiled::new(&problem, None);
        let random = &mut Random::new(seed);
        let mut whole = State::new(&compiled, WARM.first_weight());
        for &variable in &compiled.movable {
            whole.assign(variable, whole.cheapest_other(variable, random).unwrap());
        }
        let sides = halves::bisect(&compiled, random);
        let own = [0, 1].map(|side| {
            let is_own = |&variable: &usize| sides[compiled.variables[variable].row] == side;
            compiled.movable.iter().copied().filter(is_own).collect::<Vec<_>>()
        });
        let mailbox = Mailbox::default();
        let parts = [0, 1].map(|side| compiled.pricing_only(|row| sides[row] == side));
        let mut both =
            [0, 1].map(|side| Half::new(&parts[side], whole.values(), WARM, (&mailbox, side)));
        for _ in 0..10 {
            for side in 0..2 {
                sweep(&mut both[side].state, &own[side], f64::from(compiled.dearest), random);
            }
            // No price rises by this much, so neither half answers with a move.
            [0, 1, 0].into_iter().for_each(|side| both[side].exchange(1e12, random));
            assert_eq!(both[0].state.values(), both[1].state.values(), "seed {seed}");
            moved += usize::from(whole.values() != both[0].state.values());
            whole.load(both[0].state.values());
            for (half, variables) in both.iter().zip(&own) {
                for &variable in variables {
                    let prices = |state: &State<'_>| state.view(variable).prices.to_vec();
                    assert_eq!(prices(&half.state), prices(&whole), "seed {seed}");
                }
            }
        }
    }
    assert!(moved > 500, "{moved}");
}

#[test]
fn neighbours_that_take_one_channel_at_once_part_again() {
    let network = crate::format::parse_fixed_spectrum("0 1 R > 0\n").unwrap();
    let band = crate::planning::Channels::first(3).unwrap();
    let problem = Problem::new(network.with_band(band), Objective::Interference);
    let compiled = Compiled::new(&problem, None);
    let mailbox = Mailbox::default();
    let parts = [0, 1].map(|side| compiled.pricing_only(|row| row == side));
    let mut both = [0, 1].map(|side| Half::new(&parts[side], &[0, 1], WARM, (&mailbox, side)));
    (0..2).for_each(|side| both[side].state.assign(side, 2));
    let random = &mut Random::new(1);
    [0, 1].into_iter().for_each(|side| both[side].exchange(1.0, random));
    let values = both[1].state.values();
    assert!(values[0] == 2 && values[1] != 2, "{values:?}");
}

/// Runs `auto` as a team of two who take turns, and returns its score and its length in ticks.
///
/// A member's clock goes on by a tick whenever it is read, and then the other has its turn. So the
/// machine's load changes nothing.
fn take_turns(problem: &Problem, evaluations: u64, cancel_at: u64) -> (Score, u64) {
    let team = Team::new(2);
    let clocks = Mutex::new([0, 0]);
    let passed = Condvar::new();
    let cancel = AtomicBool::new(false);
    let work = |member: usize| {
        let clock = || {
            let mut clocks = clocks.lock().unwrap();
            clocks[member] += 1;
            passed.notify_all();
            let is_ahead =
                |ticks: &mut [u64; 2]| (ticks[member], member) > (ticks[1 - member], 1 - member);
            let now = passed.wait_while(clocks, is_ahead).unwrap()[member];
            cancel.fetch_or(now >= cancel_at, Relaxed);
            Duration::from_millis(now)
        };
        let budget = Budget::default().time(Duration::from_secs(3600)).evaluations(evaluations);
        let task = Task::new(problem, budget).timed_by(&clock).cancelled_by(&cancel);
        let run =
            || task.in_team(&team, member).run(&Auto::default(), &mut Random::new(member as u64));
        // A member that fails must still let the other go on.
        let outcome = catch_unwind(AssertUnwindSafe(run));
        let ticks = std::mem::replace(&mut clocks.lock().unwrap()[member], u64::MAX);
        passed.notify_all();
        (outcome.unwrap().unwrap().score, ticks)
    };
    let best = std::thread::scope(|scope| {
        let other = scope.spawn(|| work(1));
        work(0).min(other.join().unwrap())
    });
    assert!(team.mailboxes[0].have_met());
    best
}

#[test]
fn two_threads_anneal_one_plan_between_them_and_keep_it_when_cancelled() {
    let instance = crate::generate("15.600.10", 1).unwrap().instance;
    let network = crate::planning::Network::from_instance(&instance).unwrap();
    let band = crate::planning::Channels::first(9).unwrap();
    let problem = Problem::new(network.with_band(band), Objective::Interference);
    let alone = run(&Auto::default(), &problem, 15_000_000).score.value;
    let (whole, ticks) = take_turns(&problem, 15_000_000, u64::MAX);
    let (cancelled, _) = take_turns(&problem, 15_000_000, ticks * 9 / 10);
    for score in [whole, cancelled] {
        assert!(score.is_valid() && score.value <= alone, "{} {alone}", score.value);
    }
}
