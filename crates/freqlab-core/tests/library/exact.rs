//! The exact method in a process whose environment works against it.
//!
//! Each test runs itself again in a child process, since it cannot change its own surroundings.

use std::process::Command;

use freqlab_core::solver::{Budget, Exact, Task};
use freqlab_core::{Random, Solver, generate};

/// What `work` returns in a child that runs this test after a line of shell.
fn in_child(test: &str, setup: &str, work: fn() -> String) -> String {
    if std::env::var_os("FREQLAB_TEST_CHILD").is_some() {
        eprint!("{}", work());
        std::process::exit(0);
    }
    let output = Command::new("sh")
        .args(["-c", &format!("{setup}; exec \"$0\" --exact --nocapture exact::{test}")])
        .arg(std::env::current_exe().unwrap())
        .env("FREQLAB_TEST_CHILD", "1")
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn the_engines_variables_change_nothing() {
    let work = || {
        let instance = generate("8.150.20", 1).unwrap().instance;
        let task = Task::new(&instance, 10, Budget::default().iterations(2000)).unwrap();
        format!("{:?}", Exact::default().solve(&task, &mut Random::new(1)).unwrap())
    };
    let setup = "export CADICAL_PHASE=0 CADICAL_RESTART=0 CADICAL_SHUFFLE=1 CADICAL_SEED=7";
    assert_eq!(in_child("the_engines_variables_change_nothing", setup, work), work());
}

#[test]
#[cfg(target_os = "linux")]
fn a_run_keeps_its_plan_under_a_cap_on_memory() {
    use freqlab_core::solver::{Greedy, Outcome, Stop};
    use freqlab_core::{Error, Protocol};

    /// The greedy method makes the first try, and the exact method makes the rest.
    struct GreedyThenExact;
    impl Solver for GreedyThenExact {
        fn solve(&self, task: &Task<'_>, random: &mut Random) -> Result<Outcome, Error> {
            match task.previous() {
                None => {
                    Ok(Outcome::new(Stop::Solved, Some(Greedy::plan(task.instance(), random)?)))
                }
                Some(_) => Exact::default().solve(task, random),
            }
        }
    }
    let work = || {
        // Its model has over 4 million clauses, which take far more than the cap.
        let instance = generate("15.1000.20", 1).unwrap().instance;
        let budget = Budget::default().iterations(10);
        let protocol = Protocol::descent_from_excess(40).tries(1);
        let run = protocol.run(&instance, &GreedyThenExact, budget, &mut Random::new(1)).unwrap();
        let stops: Vec<_> = run.attempts.iter().map(|attempt| attempt.stop.name()).collect();
        format!("{stops:?}, with a plan: {}", run.plan.is_some())
    };
    for cap in ["ulimit -v 300000", "ulimit -d 220000"] {
        let said = in_child("a_run_keeps_its_plan_under_a_cap_on_memory", cap, work);
        assert_eq!(said, r#"["solved", "memory"], with a plan: true"#, "{cap}");
    }
}
