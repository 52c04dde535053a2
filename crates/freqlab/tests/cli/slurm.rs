//! `freqlab submit`. The test on a real Slurm is opt-in: `just test-slurm`.
#![cfg(unix)]

use std::process::Command;

use crate::lab::{Lab, SMALL, assert_has, said, wait_until};

#[test]
fn the_script_has_the_options_and_only_the_missing_shards() {
    let lab = Lab::with_spec(SMALL);
    lab.run("run spec.toml --out out --shard 2/3", 0);
    let script = lab
        .run(
            "submit spec.toml --out out --shards 3 --partition p --time 1:00 --mem 2G --dry-run",
            0,
        )
        .out;
    assert_has(&script, &["--array=1,3 ", "--partition=p", "--time=1:00", "--mem=2G", "afterany"]);
    said(Command::new("sh").args(["-n", "-c", &script]).output().unwrap(), 0);
}

#[test]
#[ignore = "needs a running Slurm"]
fn a_cancelled_task_is_made_up_for_and_the_tables_match_a_local_run() {
    let slurm = |program: &str, words: &[&str]| {
        said(Command::new(program).args(words).output().unwrap(), 0).out
    };
    let drain = || wait_until(|| slurm("squeue", &["--noheader"]).is_empty());
    // Seed 2 waits for a file, so that task 2 is surely running when it is cancelled.
    let waiting = "[[algorithm]]\nkind = 'external'\ntime_limit = '10m'\n\
                   command = ['sh', '-c', 'while [ -e hold -a {seed} = 2 ]; do touch held; sleep \
                   0.1; done']";
    let lab = Lab::with_spec(&format!("{SMALL}{waiting}"));
    lab.run("run spec.toml --out local", 0);

    let submit =
        "submit spec.toml --out \"it's 100% out\" --shards 3 --partition main --time 5 --mem 200M";
    lab.write("hold", "");
    let submitted = lab.run(submit, 0).out;
    let array = submitted.lines().find_map(|line| line.strip_prefix("job array: ")).unwrap();
    wait_until(|| lab.path("held").exists());
    assert_has(
        &slurm("scontrol", &["show", "job", &format!("{array}_2")]),
        &["TimeLimit=00:05:00", "MinMemoryNode=200M"],
    );
    slurm("scancel", &[&format!("{array}_2")]);
    drain();
    assert_has(&lab.read("it's 100% out/table.md"), &["16 of 18 jobs"]);

    std::fs::remove_file(lab.path("hold")).unwrap();
    assert_has(&lab.run(&format!("{submit} --dry-run"), 0).out, &["--array=2 "]);
    lab.run(submit, 0);
    drain();
    assert_eq!(lab.tables("it's 100% out"), lab.tables("local"));
    assert_has(&lab.run(submit, 0).err, &["nothing to submit"]);
}
