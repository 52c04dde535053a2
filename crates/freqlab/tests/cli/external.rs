//! Other people's programs as algorithms.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::lab::{BINARY, Lab, assert_has, said, signal, wait_until};

const RUN: &str = "run spec.toml --out out";
/// Valid plans for the pair, of 3 and of 4 frequencies.
const NARROW: &str = "printf 'cell,frequency\\n1,3\\n2,1\\n'";
const WIDE: &str = "printf 'cell,frequency\\n1,4\\n2,1\\n'";

/// Two cells that must be 2 apart, a script with an awkward argument, and a built-in algorithm.
fn lab_with(script: &str, time_limit: &str) -> Lab {
    let lab = Lab::with_spec(&format!(
        "instances = ['pair.csv']\nseeds = [7]\nprotocol = {{ kind = 'fixed', frequencies = 4 }}\n\
         [[algorithm]]\nkind = 'external'\ncommand = ['sh', 'solver.sh', '$HOME; x']\ntime_limit \
         = '{time_limit}'\n\
         [[algorithm]]\nkind = 'greedy'"
    ));
    lab.write("pair.csv", "A,1,0,2\nB,1,2,0\n");
    lab.write("solver.sh", script);
    lab
}

fn edit_spec(lab: &Lab, from: &str, to: &str) {
    let spec = lab.read("spec.toml");
    assert_has(&spec, &[from]);
    lab.write("spec.toml", spec.replace(from, to));
}

#[test]
fn a_program_gets_its_arguments_untouched_and_an_edit_reruns_it() {
    let lab =
        lab_with("echo \"$1|$(head -1 \"$2\")|$3|$4|$5\" > seen; printf '1,3\\n2,1\\n'", "60s");
    lab.run(RUN, 0);
    assert_eq!(lab.read("seen"), "$HOME; x|p band 2 1|4|7|60.000\n");
    assert_eq!(lab.read("out/plans/external/pair.seed-7.csv"), "cell,frequency\nA,3\nB,1\n");
    assert_eq!(lab.column("out/runs.csv", "evaluations")[0], "");

    lab.write("solver.sh", "true");
    assert_has(&lab.run(RUN, 0).err, &["`solver.sh` has changed", "running 1 of 2"]);
    assert_eq!(lab.column("out/runs.csv", "solved"), ["0", "1"]);
}

#[test]
fn a_wrong_plan_or_a_crash_fails_its_job_and_the_rest_finish() {
    for (script, expected) in [
        ("printf '1,1\\n2,9\\n'", "uses frequency 9"),
        ("printf '1,1\\n'", "not a plan"),
        ("echo out of luck >&2; exit 3", "out of luck"),
    ] {
        let lab = lab_with(script, "60s");
        assert_has(&lab.run(RUN, 1).err, &["external on pair, seed 7", expected]);
        assert_eq!(lab.column("out/runs.csv", "algorithm"), ["greedy"]);
    }
}

#[test]
fn a_plan_with_conflicts_is_an_unsolved_try_and_no_plan_has_no_figure() {
    let log = "echo $4 >> seeds";
    for (script, conflicts) in [(format!("{log}; printf '1,1\\n2,2\\n'"), "1"), (log.into(), "")] {
        let lab = lab_with(&script, "60s");
        edit_spec(&lab, "frequencies = 4", "frequencies = 4, tries = 2");
        lab.run(RUN, 0);
        let run = &lab.rows("out/runs.csv")[0];
        assert_eq!([&run["solved"], &run["conflicts"]], ["0", conflicts]);
        assert_eq!(lab.read("seeds"), "7\n1000010\n");
    }
}

#[test]
fn a_plan_that_may_be_better_is_not_left_out_in_silence() {
    for (second, expected) in [
        ("cell,frequency\\n1,0\\n2,2", Some("uses frequency 0")),
        ("cell,frequency\\n1,1\\n2,3.25", Some("`2,3.25`")),
        ("cell,frequency\\n1,1\\n2,9", None),
    ] {
        let lab = lab_with(&format!("{WIDE}; printf '{second}\\n'"), "60s");
        let said = lab.run(RUN, 0).err;
        assert_eq!(said.contains("is left out"), expected.is_some(), "{said}");
        assert_has(&said, expected.as_slice());
    }
}

#[test]
fn a_program_is_killed_at_its_limit_even_if_it_ignores_the_request() {
    let lab = lab_with("trap '' TERM; sleep 100000", "100ms");
    lab.run(RUN, 0);
    assert_eq!(lab.column("out/runs.csv", "last_stop"), ["time", "solved"]);
}

#[test]
fn the_best_whole_plan_counts_wherever_it_stands() {
    let conflict = "printf 'cell,frequency\\n1,1\\n2,2\\n'";
    for script in [
        format!("{NARROW}; echo looking for a better one"),
        format!("{WIDE}; {NARROW}; {WIDE}"),
        format!("{conflict}; {NARROW}; {conflict}; printf 'cell,frequency\\n1,1\\n'"),
        format!("printf 'caf\\351 \\377\\n'; {NARROW}"),
    ] {
        let lab = lab_with(&script, "60s");
        lab.run(RUN, 0);
        assert_eq!(lab.column("out/runs.csv", "frequencies")[0], "3", "{script}");
    }
}

#[test]
fn a_program_may_print_its_plan_when_it_is_asked_to_end() {
    let script = format!("last() {{ {NARROW}; exit 143; }}; trap last TERM; sleep 600 & wait");
    let lab = lab_with(&script, "1s");
    lab.run(RUN, 0);
    assert_eq!(lab.column("out/runs.csv", "frequencies")[0], "3");
}

#[test]
fn a_banner_without_a_plan_is_a_failed_try_and_earlier_plans_stay() {
    let lab = lab_with(&format!("echo Toy solver; [ $3 -lt 4 ] || {WIDE}"), "60s");
    edit_spec(&lab, "kind = 'fixed', frequencies = 4", "tries = 1, start_excess = 1");
    edit_spec(&lab, "'pair.csv'", "{ path = 'pair.csv', optimum = 3 }");
    lab.run(RUN, 0);
    assert_eq!(lab.column("out/runs.csv", "frequencies")[0], "4");

    lab.write("solver.sh", "echo No licence");
    assert_has(&lab.run(RUN, 0).err, &["warning", "printed `No licence`, but no plan"]);
}

#[test]
fn a_file_that_the_program_writes_makes_nothing_stale_but_an_input_does() {
    for exists in [false, true] {
        let lab = lab_with(&format!("echo run $5 >> ${{1#*=}}; {NARROW}"), "60s");
        edit_spec(&lab, "'$HOME; x'", "'--log=notes.txt', 'tuning.ini'");
        edit_spec(&lab, "[7]", "3");
        lab.write("tuning.ini", "depth 1");
        if exists {
            lab.write("notes.txt", "");
        }
        lab.run(RUN, 0);
        assert_has(&lab.run(RUN, 0).err, &["running 0 of 6", "6 of 6"]);

        lab.write("tuning.ini", "depth 2");
        assert_has(&lab.run(RUN, 0).err, &["`tuning.ini` has changed", "running 3 of 6"]);
    }
}

#[test]
fn shards_with_different_interpreters_fill_one_table() {
    let lab = lab_with(NARROW, "60s");
    edit_spec(&lab, "['sh',", "['python3',");
    edit_spec(&lab, "[7]", "2");
    lab.write_program("one/python3", "exec sh \"$@\"");
    lab.write_program("two/python3", "exec sh \"$@\" # a later patch level");
    lab.run_with("one", &format!("{RUN} --shard 1/2"), 0);
    let last = lab.run_with("two", &format!("{RUN} --shard 2/2"), 0);
    assert_has(&last.err, &["the interpreter `python3` was not the same file"]);
    assert_eq!(lab.column("out/runs.csv", "frequencies"), ["3"; 4]);
}

#[test]
fn a_list_of_commands_is_a_sweep() {
    let lab = lab_with(&format!("if [ $1 = wide ]; then {WIDE}; else {NARROW}; fi"), "60s");
    let commands = "[['sh', 'solver.sh', 'wide'], ['sh', 'solver.sh', 'narrow']]";
    edit_spec(&lab, "['sh', 'solver.sh', '$HOME; x']", commands);
    lab.run(RUN, 0);
    assert_eq!(lab.column("out/runs.csv", "frequencies")[..2], ["4", "3"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_and_its_scratch_folder_go_when_freqlab_is_killed() {
    for (name, status) in [("HUP", Some(130)), ("KILL", None)] {
        let lab = lab_with("sleep 600 & echo $! > draft; mv draft child; wait", "10m");
        fs::create_dir(lab.path("scratch")).unwrap();
        let mut run = lab.command(RUN).env("TMPDIR", lab.path("scratch")).spawn().unwrap();
        wait_until(|| lab.path("child").exists());
        signal(&run, name);
        assert_eq!(run.wait().unwrap().code(), status);

        let status = format!("/proc/{}/status", lab.read("child").trim());
        wait_until(|| !fs::read_to_string(&status).is_ok_and(|text| !text.contains("zombie")));
        wait_until(|| fs::read_dir(lab.path("scratch")).unwrap().count() == 0);
    }
}

#[test]
fn a_run_under_nohup_carries_on_after_a_hangup() {
    let lab = lab_with(&format!("kill -HUP $PPID; {NARROW}"), "60s");
    let mut nohup = Command::new("nohup");
    nohup.arg(BINARY).args(RUN.split(' ')).current_dir(lab.path(""));
    said(nohup.output().unwrap(), 0);
    assert_eq!(lab.column("out/runs.csv", "frequencies")[0], "3");
}

#[test]
fn a_budget_that_cannot_bind_a_program_is_refused() {
    for budget in ["cpu_time = '5s'", "evaluations = 1000"] {
        let lab = lab_with(NARROW, "60s");
        edit_spec(&lab, "frequencies = 4", &format!("frequencies = 4, {budget}"));
        assert_has(&lab.run(RUN, 2).err, &["a `time_limit` instead"]);
    }
}
