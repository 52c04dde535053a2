//! Other people's programs as algorithms.
#![cfg(unix)]

use crate::lab::{Lab, assert_has};

fn lab_with(script: &str, time_limit: &str) -> Lab {
    let lab = Lab::with_spec(&format!(
        "instances = ['pair.csv']\nseeds = [7]\nprotocol = {{ kind = 'fixed', frequencies = 3 }}\n\
         [[algorithm]]\nkind = 'external'\ncommand = ['sh', 'solver.sh', '$HOME; x']\ntime_limit \
         = '{time_limit}'\n\
         [[algorithm]]\nkind = 'greedy'"
    ));
    lab.write("pair.csv", "A,1,0,2\nB,1,2,0\n");
    lab.write("solver.sh", script);
    lab
}

#[test]
fn a_program_gets_its_arguments_untouched_and_an_edit_reruns_it() {
    let lab =
        lab_with("echo \"$1|$(head -1 \"$2\")|$3|$4|$5\" > seen; printf '1,3\\n2,1\\n'", "60s");
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.read("seen"), "$HOME; x|p band 2 1|3|7|60.000\n");
    assert_eq!(lab.read("out/plans/external/pair.seed-7.csv"), "cell,frequency\nA,3\nB,1\n");
    assert_eq!(lab.column("out/runs.csv", "evaluations")[0], "");

    lab.write("solver.sh", "true");
    assert_has(&lab.run("run spec.toml --out out", 0).err, &["running 1 of 2"]);
    assert_eq!(lab.column("out/runs.csv", "solved"), ["0", "1"]);
}

#[test]
fn a_wrong_plan_or_a_crash_fails_its_job_and_the_rest_finish() {
    for (script, expected) in [
        ("printf '1,1\\n2,2\\n'", "has 1 conflicts"),
        ("printf '1,1\\n2,9\\n'", "uses frequency 9"),
        ("printf '1,1\\n'", "not a plan"),
        ("echo out of luck >&2; exit 3", "out of luck"),
    ] {
        let lab = lab_with(script, "60s");
        assert_has(
            &lab.run("run spec.toml --out out", 1).err,
            &["external on pair, seed 7", expected],
        );
        assert_eq!(lab.column("out/runs.csv", "algorithm"), ["greedy"]);
    }
}

#[test]
fn a_program_is_killed_at_its_limit() {
    let lab = lab_with("sleep 100000", "100ms");
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.column("out/runs.csv", "last_stop"), ["time", "solved"]);
}
