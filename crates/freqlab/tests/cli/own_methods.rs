//! The examples, which are whole `freqlab` commands with a user's kind or operator.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;

use crate::lab::{BINARY, Lab, Said, assert_has, repository, said};

const BESIDE_SM: &str = "
instances = [{ generate = '4.30.20', draw = [1, 2, 3, 4, 5, 6] }]
seeds = 10
protocol = { kind = 'fixed', excess = 1 }
[[algorithm]]
label = 'SM'
[[algorithm]]
label = 'MC'
kind = 'min-conflicts'
noise = [0.02, 0.2]
[[claim]]
a = 'MC'
relation = 'better'
b = 'SM'
measure = 'evaluations'
over = 'seeds'
";

/// `cargo test` has built the examples already, but `cargo test --test cli` has not.
fn example(name: &str) -> PathBuf {
    static BUILT: Once = Once::new();
    BUILT.call_once(|| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--examples"]).current_dir(repository(""));
        cargo.args((!cfg!(debug_assertions)).then_some("--release"));
        cargo.arg("--target-dir").arg(Path::new(BINARY).ancestors().nth(2).unwrap());
        said(cargo.output().unwrap(), 0);
    });
    let name = name.to_owned() + std::env::consts::EXE_SUFFIX;
    Path::new(BINARY).with_file_name("examples").join(name)
}

#[track_caller]
fn run(program: &Path, lab: &Lab, words: &str, status: i32) -> Said {
    let mut command = Command::new(program);
    said(command.args(words.split(' ')).current_dir(lab.path("")).output().unwrap(), status)
}

#[test]
fn an_own_kind_gets_sweeps_a_verdict_located_errors_and_the_schema() {
    let own = example("own_method");
    let lab = Lab::with_spec(BESIDE_SM);
    run(&own, &lab, "run spec.toml --out out", 0);
    let noise = lab.column("out/runs.csv", "noise");
    assert_eq!([&noise[0], &noise[60], &noise[120]], ["", "0.02", "0.2"]);
    assert_eq!(lab.column("out/claims.csv", "verdict"), ["supported"; 2]);

    // Anyone's freqlab can remake the tables.
    let tables = lab.tables("out");
    lab.run("report out", 0);
    assert_eq!(lab.tables("out"), tables);

    assert_has(&run(&own, &lab, "schema", 0).out, &["min-conflicts", "chance of a random move"]);
    lab.write("spec.toml", BESIDE_SM.replace("0.2]", "20]"));
    assert_has(&run(&own, &lab, "run spec.toml", 2).err, &["spec.toml:10:16", "share from 0 to 1"]);
}

#[test]
fn an_own_kind_with_one_loop_reaches_the_optimum_with_a_band_and_without() {
    let lab = Lab::new();
    std::fs::copy(repository("instances/set1/8.150.10.col"), lab.path("net.col")).unwrap();
    for band in ["", " --band 1-30", " --band 101-130"] {
        let solve =
            format!("solve net.col --algorithm min-conflicts -j1 --set iterations=100000{band}");
        assert_has(&run(&example("own_method"), &lab, &solve, 0).out, &["\nfrequencies: 8\n"]);
    }
}

#[test]
fn other_code_makes_its_own_jobs_stale_and_no_others() {
    let lab = Lab::with_spec(
        "instances = [{ generate = '4.30.20' }]\n[[algorithm]]\ngenerations = 50\n\
         mutation = ['conflict-based', 'kempe']",
    );
    let own = example("own_mutation");
    assert_has(&run(&own, &lab, "run spec.toml", 0).err, &["running 2 of 2"]);
    assert_has(&run(&own, &lab, "run spec.toml", 0).err, &["running 0 of 2"]);

    // Another process writes the copy: a file that this one had open could be busy in a fork.
    let mut cat = Command::new("sh");
    cat.args(["-c", "cat \"$0\" - > edited && chmod +x edited"]).arg(&own);
    let mut cat =
        cat.current_dir(lab.path("")).stdin(std::process::Stdio::piped()).spawn().unwrap();
    cat.stdin.take().unwrap().write_all(b"an edit").unwrap();
    assert!(cat.wait().unwrap().success());
    let plan = run(&lab.path("edited"), &lab, "run spec.toml --dry-run", 0).out;
    assert_has(&plan, &["conflict-based: 1 of 1 done", "kempe: 0 of 1 done"]);

    lab.write("spec.toml", lab.read("spec.toml").replace(", 'kempe'", ""));
    assert_has(&lab.run("run spec.toml", 0).err, &["running 0 of 1"]);
}

#[test]
fn own_operators_change_the_search_through_their_parameters() {
    for (name, keys) in [
        ("own_mutation", "mutation = 'kempe'\nlongest_chain = [1, 8]"),
        ("own_selection", "selection = 'threshold'\nslack = [0, 1000]"),
    ] {
        let lab = Lab::with_spec(&format!(
            "instances = [{{ generate = '4.30.20' }}]\nseeds = 9\n\
             protocol = {{ kind = 'fixed', excess = 0 }}\n[[algorithm]]\ngenerations = 100\n{keys}"
        ));
        run(&example(name), &lab, "run spec.toml --out out", 0);
        let sum = |rows: &[String]| rows.iter().map(|n| n.parse::<u64>().unwrap()).sum::<u64>();
        let conflicts = lab.column("out/attempts.csv", "conflicts");
        let (first, second) = conflicts.split_at(9);
        assert!(sum(first).abs_diff(sum(second)) > 9, "{name}: {conflicts:?}");
    }
}

#[test]
fn an_own_crossover_runs_on_both_models_with_the_built_in_local_search() {
    let lab = Lab::with_spec(&format!(
        "diagnostics = true\ninstances = [{{ generate = '8.150.20' }}, {{ path = {:?}, band = '62-100' }}]\n\
         protocol = {{ evaluations = 500_000 }}\n[[algorithm]]\nkind = 'memetic'\npopulation = 3\n\
         local_iterations = 30\ncrossover = 'backbone'",
        repository("instances/town")
    ));
    run(&example("own_crossover"), &lab, "run spec.toml --out out", 0);
    assert_eq!(lab.column("out/runs.csv", "solved"), ["1"; 2]);
    let mut improved = lab.rows("out/operators.csv");
    improved.retain(|row| row["operator"] == "crossover" && row["better"] != "0");
    improved.dedup_by_key(|row| row["instance"].clone());
    assert_eq!(improved.len(), 2);
}
