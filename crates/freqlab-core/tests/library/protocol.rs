//! The limits on a whole run.

use std::cell::Cell;
use std::time::Duration;

use freqlab_core::solver::{Budget, Ga, Stop, Tabu};
use freqlab_core::{Protocol, Random, Run, Solver, generate};

fn run(protocol: Protocol, solver: &dyn Solver, budget: Budget) -> Run {
    let instance = generate("8.150.30", 1).unwrap().instance;
    protocol.run(&instance, solver, budget, &mut Random::new(1)).unwrap()
}

#[test]
fn a_run_stops_within_a_generation_of_its_evaluations() {
    let limit = 200_000;
    // 50 first plans, or 5 mutations that each try up to 19 frequencies.
    let one_step = 5 * 19;
    let per_try = Budget::default().evaluations(80_000);
    for (protocol, budget) in
        [(Protocol::descent(), Budget::default()), (Protocol::fixed(7).tries(9), per_try)]
    {
        let attempts = run(protocol.evaluations(limit), &Ga::default(), budget).attempts;
        let spent: u64 = attempts.iter().map(|attempt| attempt.counters.evaluations).sum();
        assert!((limit..limit + one_step).contains(&spent), "{spent}");
        assert!(attempts.len() >= 3);
    }
}

#[test]
fn the_time_limit_is_read_from_the_given_clock() {
    thread_local!(static READINGS: Cell<u64> = const { Cell::new(0) });
    fn an_hour_per_reading() -> Duration {
        READINGS.set(READINGS.get() + 1);
        Duration::from_secs(3600 * READINGS.get())
    }
    let budget = Budget::default().iterations(100_000);
    let stops = |limit, clock| {
        let protocol = Protocol::fixed(7).tries(2).time_limit(limit).timed_by(clock);
        let attempts = run(protocol, &Tabu::default(), budget).attempts;
        attempts.iter().map(|attempt| attempt.stop).collect::<Vec<_>>()
    };
    assert_eq!(stops(Duration::from_secs(7000), an_hour_per_reading), [Stop::Time]);
    assert_eq!(stops(Duration::from_nanos(1), || Duration::ZERO), [Stop::Iterations; 2]);
}
