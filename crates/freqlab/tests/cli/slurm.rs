//! `freqlab submit`. The tests on a real Slurm are opt-in: `just test-slurm`.
#![cfg(unix)]

use std::fs;
use std::process::Command;

use crate::lab::{Lab, SMALL, assert_has, said, wait_until};

const SUBMIT: &str = "submit spec.toml --out out --shards 3";

/// A lab whose `sbatch` notes its arguments and then runs `answer`, and whose queue is empty.
fn lab_with_sbatch(answer: &str) -> Lab {
    let lab = Lab::with_spec(SMALL);
    lab.write_program("bin/sbatch", &format!("cat >/dev/null; echo \"$* \" >>calls; {answer}"));
    lab.write_program("bin/squeue", "echo 'error: Invalid job id specified' >&2; exit 1");
    lab
}

fn calls(lab: &Lab) -> Vec<String> {
    lab.read("out/slurm/calls").lines().map(Into::into).collect()
}

#[test]
fn the_script_has_the_options_and_only_the_missing_shards() {
    let lab = Lab::with_spec(SMALL);
    lab.run("run spec.toml --out out --shard 2/3", 0);
    let options = "--partition p --time 1:00 --mem 2G --max-running 1 --dry-run";
    let script = lab.run(&format!("{SUBMIT} {options}"), 0).out;
    assert_has(
        &script,
        &["--array=1,3%1 ", "--partition=p", "--time=1:00", "--mem=2G", "afterany"],
    );
    said(Command::new("sh").args(["-n", "-c", &script]).output().unwrap(), 0);
}

#[test]
fn the_job_id_is_found_within_a_site_s_banner() {
    let lab =
        lab_with_sbatch("echo '== Welcome, 3 days of uptime =='; echo '4711;north'; echo bye");
    assert_has(&lab.run_with("bin", SUBMIT, 0).out, &["job array: 4711\n"]);
    assert_has(&calls(&lab)[1], &["--dependency=afterany:4711 "]);
}

#[test]
fn the_report_job_gets_the_account_but_not_the_array_s_other_options() {
    let lab = lab_with_sbatch("echo 4711");
    lab.run("run spec.toml --out out --shard 2/3", 0);
    let options = "--sbatch=--array=1-3%2 --sbatch=--dependency=afterok:99 --sbatch=--gres=gpu:1 \
                   --sbatch=-A --sbatch=lab --report-sbatch=--mem=4G";
    lab.run_with("bin", &format!("{SUBMIT} {options}"), 0);
    let [array, report] = calls(&lab).try_into().unwrap();
    assert_has(&array, &["--array=1,3%2 ", "afterok:99", "--gres=gpu:1", "-A lab"]);
    assert!(!array.contains("4G"));
    assert_has(&report, &[" -A lab --mem=4G --dependency=afterany:4711 "]);
    assert!(["--array", "afterok", "gres"].iter().all(|option| !report.contains(option)));
}

#[test]
fn a_refusal_says_what_was_queued() {
    for (answer, expected) in [
        ("exit 1", "nothing was queued"),
        ("case $* in *report*) exit 1; esac; echo 4711", "run `freqlab report out` when"),
        ("echo Welcome", "printed no job id"),
    ] {
        assert_has(&lab_with_sbatch(answer).run_with("bin", SUBMIT, 1).err, &[expected]);
    }
}

#[test]
fn a_second_submission_adds_only_the_tasks_that_have_left_the_queue() {
    let lab = lab_with_sbatch("echo $((4710 + $(wc -l <calls)))");
    lab.run_with("bin", SUBMIT, 0);
    lab.write_program("bin/squeue", "echo 4711_1; echo '4711_[2-3%1]'");
    assert_has(&lab.run_with("bin", SUBMIT, 0).err, &["already queued as job array 4711"]);
    let other_split = lab.run_with("bin", "submit spec.toml --out out --shards 4", 2);
    assert_has(&other_split.err, &["scancel 4711"]);
    lab.write_program("bin/squeue", "echo 'Unable to contact the controller' >&2; exit 1");
    assert_has(&lab.run_with("bin", SUBMIT, 2).err, &["cannot tell whether job array 4711"]);
    assert_eq!(calls(&lab).len(), 2);

    lab.write_program("bin/squeue", "echo 4711_3");
    lab.run_with("bin", SUBMIT, 0);
    assert_has(&calls(&lab)[2], &["--array=1,2 "]);
    assert_has(&calls(&lab)[3], &["afterany:4713:4711 "]);
}

#[test]
fn a_task_in_any_state_but_an_ended_one_is_still_queued() {
    let lab = lab_with_sbatch("echo 4711");
    lab.run_with("bin", SUBMIT, 0);
    for state in ["STOPPED", "REQUEUE_HOLD", "SIGNALING", "SOME_NEW_STATE"] {
        // Like the real one, it lists only the states that it is asked for.
        let listed = format!("echo 4711_1 {state}; echo 4711_2 CANCELLED; echo 4711_3 TIMEOUT");
        lab.write_program("bin/squeue", &format!("case $* in *--states=all*) {listed}; esac"));
        let script = lab.run_with("bin", &format!("{SUBMIT} --dry-run"), 0).out;
        assert_has(&script, &["--array=2,3 "]);
    }
}

fn slurm(program: &str, words: &[&str]) -> String {
    said(Command::new(program).args(words).output().unwrap(), 0).out
}

/// Submits, and returns the ids of the job array and the report job.
fn submit(lab: &Lab, words: &str) -> [String; 2] {
    let printed = lab.run(words, 0).out;
    ["job array: ", "report job: "]
        .map(|start| printed.lines().find_map(|line| line.strip_prefix(start)).unwrap().into())
}

fn wait_for(job: &str) {
    wait_until(|| {
        std::thread::sleep(std::time::Duration::from_millis(200));
        slurm("squeue", &["--noheader", "--jobs", job]).is_empty()
    });
}

/// Shard 2 of 3 stops at its last two jobs for as long as the file `hold` exists.
fn lab_that_holds() -> Lab {
    let waiting = "[[algorithm]]\nkind = 'external'\ntime_limit = '10m'\n\
                   command = ['sh', '-c', 'while [ -e hold -a {seed} = 2 ]; do touch held; sleep \
                   0.1; done']";
    let lab = Lab::with_spec(&format!("{SMALL}{waiting}"));
    lab.run("run spec.toml --out local", 0);
    lab.write("hold", "");
    lab
}

/// Checks that the held shard was cut short, and that submitting again makes up for it.
fn assert_made_up_for(lab: &Lab, words: &str) {
    assert_has(&lab.read("out/table.md"), &["16 of 18 jobs"]);
    fs::remove_file(lab.path("hold")).unwrap();
    assert_has(&lab.run(&format!("{words} --dry-run"), 0).out, &["--array=2 "]);
    wait_for(&submit(lab, words)[1]);
    assert_eq!(lab.tables("out"), lab.tables("local"));
    assert_eq!(lab.records("out").len(), 18);
    assert_has(&lab.run(words, 0).err, &["every job is done"]);
}

#[test]
#[ignore = "needs a running Slurm"]
fn a_queued_task_is_not_submitted_twice_and_a_cancelled_one_is_made_up_for() {
    let lab = lab_that_holds();
    let words = format!("{SUBMIT} --partition main --time 5 --mem 200M");
    let [array, report] = submit(&lab, &words);
    assert_has(&lab.run(&words, 0).err, &[&format!("already queued as job array {array}")]);
    wait_until(|| lab.path("held").exists());
    assert_has(&lab.run(&words, 0).err, &["already queued"]);

    let task = format!("{array}_2");
    assert_has(&slurm("scontrol", &["show", "job", &task]), &["=00:05:00", "MinMemoryNode=200M"]);
    slurm("scancel", &[&task]);
    wait_for(&report);
    assert_made_up_for(&lab, &words);
}

#[test]
#[ignore = "needs a running Slurm"]
fn a_task_that_slurm_kills_at_its_time_limit_is_made_up_for() {
    let lab = lab_that_holds();
    let words = format!("{SUBMIT} --time 1 --mem 200M");
    let [array, report] = submit(&lab, &words);
    wait_for(&report);
    assert_has(&lab.read(&format!("out/slurm/task-{array}-2.log")), &["DUE TO TIME LIMIT"]);
    assert_made_up_for(&lab, &words);
}

#[test]
#[ignore = "needs a running Slurm"]
fn tasks_run_and_leave_logs_in_folders_whose_names_slurm_would_expand() {
    let lab = Lab::with_spec(SMALL);
    lab.run("run spec.toml --out local", 0);
    for folder in ["run%j", "my%20study", "back\\slash", "it's 100% $out"] {
        let out = shlex::try_quote(folder).unwrap();
        let words = format!("submit spec.toml --out {out} --shards 2 --max-running 1 --mem 200M");
        let [array, report] = submit(&lab, &words);
        wait_for(&report);
        assert_eq!(lab.tables(folder), lab.tables("local"), "{folder}");
        assert_has(&lab.read(&format!("{folder}/slurm/task-{array}-2.log")), &["running 6 of 6"]);
        assert_has(&lab.read(&format!("{folder}/slurm/report-{report}.log")), &["12 of 12"]);
    }
}
