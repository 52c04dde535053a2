//! Verdicts, end to end. The simulation of their error rate is beside the code that judges.

use crate::lab::{Lab, SMALL, assert_has, said};

/// Random mutation needs far more generations than these, so `weak` ends on more frequencies.
fn spec(seeds: usize, start_excess: usize) -> String {
    let claims = [
        "a = 'strong'\nrelation = 'better'\nb = 'weak'\nover = 'seeds'",
        "a = 'weak'\nrelation = 'no-worse'\nb = 'strong'\nmargin = 0.5",
        "a = 'strong'\nrelation = 'equivalent'\nb = 'twin'\nmargin = 0.5\nover = 'seeds'",
        "a = 'strong'\nrelation = 'better'\nb = 'twin'",
        "a = 'strong'\nrelation = 'better'\nb = 'weak'\ninstances = '*draw[23]'",
        "a = 'weak'\nrelation = 'equivalent'\nb = 'strong'\nmargin = 50",
        "a = 'strong'\nrelation = 'better'\nb = 'weak'\nmeasure = 'success'",
    ];
    format!(
        "instances = [{{ generate = '3.24.25', draw = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] }}]\nseeds \
         = {seeds}\n\
         protocol = {{ start_excess = {start_excess} }}\n\
         [[algorithm]]\nlabel = 'strong'\nkind = 'tabu'\n[[algorithm]]\nlabel = 'twin'\nkind = \
         'exact'\n\
         [[algorithm]]\nlabel = 'weak'\nmutation = 'random'\ngenerations = 20\n{}",
        claims.map(|claim| format!("[[claim]]\n{claim}\n")).concat()
    )
}

#[test]
fn each_claim_gets_the_verdict_that_its_data_supports() {
    let lab = Lab::with_spec(&spec(3, 25));
    assert_has(
        &lab.run("run spec.toml --out out", 0).out,
        &["strong is better than weak", "too few instances: 2"],
    );
    let verdicts = [
        "supported",
        "contradicted",
        "supported",
        "inconclusive",
        "inconclusive",
        "supported",
        "supported",
    ];
    assert_eq!(lab.column("out/claims.csv", "verdict"), verdicts);
}

#[test]
fn unsolved_runs_count_against_an_algorithm_and_never_for_it() {
    let lab = Lab::with_spec(&spec(3, 0));
    lab.run("run spec.toml --out out", 0);
    let claims = lab.rows("out/claims.csv");
    assert_eq!([&claims[0]["verdict"], &claims[5]["verdict"]], ["supported", "inconclusive"]);
    assert_has(&claims[5]["reason"], &["unsolved"]);
}

#[test]
fn one_seed_or_a_partial_run_gives_no_verdict() {
    for (seeds, flags, reason) in [(1, "", "too few seeds"), (3, "--shard 1/2", "not done")] {
        let lab = Lab::with_spec(&spec(seeds, 3));
        assert_has(&lab.run(&format!("run spec.toml --out out {flags}"), 0).out, &[reason]);
        assert_eq!(lab.column("out/claims.csv", "verdict"), ["inconclusive"; 7]);
    }
}

#[test]
fn a_claim_on_time_is_listed_in_table_md_and_withheld_across_vector_codes() {
    let spec = "instances = [{ generate = '4.30.20' }]\nseeds = 6\n\
        protocol = { kind = 'fixed', excess = 3 }\n[[algorithm]]\nlabel = 'A'\n";
    let lab = Lab::with_spec(spec);
    said(
        lab.command("run spec.toml --out out").env("FREQLAB_VECTOR", "baseline").output().unwrap(),
        0,
    );
    let claim = "[[algorithm]]\nlabel = 'B'\ngenerations = 19_999\n\
        [[claim]]\na = 'B'\nrelation = 'better'\nb = 'A'\nmeasure = 'time'\nover = 'seeds'";
    lab.write("spec.toml", format!("{spec}{claim}"));
    lab.run("run spec.toml --out out", 0);
    assert_has(&lab.read("out/table.md"), &["B is better than A in CPU time", "timed-claims.csv"]);
    let codes = lab.column("out/timings.csv", "vector_code");
    let reason = &lab.column("out/timed-claims.csv", "reason")[0];
    // A CPU that has only the baseline gives nothing to mix.
    assert_eq!(reason.contains("differ in vector code"), codes[0] != codes[11], "{reason}");
}

#[test]
fn compare_tells_a_change_from_noise() {
    let lab = Lab::new();
    let run = |folder: &str, seeds: &str, generations: usize| {
        let spec = format!(
            "instances = [{{ generate = '3.24.25', draw = [1, 2, 3, 4] }}]\nseeds = {seeds}\n\
             protocol = {{ start_excess = 25 }}\n[[algorithm]]\nlabel = 'GA'\n\
             mutation = 'random'\ngenerations = {generations}"
        );
        lab.write("spec.toml", spec);
        lab.run(&format!("run spec.toml --out {folder}"), 0);
    };
    run("short", "5", 5);
    run("reseeded", "[6, 7, 8, 9, 10]", 5);
    run("long", "5", 200);
    assert_has(
        &lab.run("compare short short", 0).out,
        &["GA: identical results in all of 20 jobs"],
    );
    assert_has(&lab.run("compare short reseeded", 0).out, &["frequencies: within noise"]);
    let better = ["generations of GA: 5 → 200", "frequencies: the second is better"];
    assert_has(&lab.run("compare short long", 0).out, &better);
    assert_has(&lab.run("compare long short", 0).out, &["frequencies: the second is worse"]);

    lab.write("spec.toml", SMALL);
    lab.run("run spec.toml --out other", 0);
    assert_has(&lab.run("compare short other", 2).err, &["no finished job in common"]);
}

#[test]
fn a_swept_protocol_pairs_algorithms_under_the_same_budget() {
    let spec = SMALL.replace("tries = 2", "evaluations = [2000, 4000]");
    let lab = Lab::with_spec(&format!("{spec}[[claim]]\na = 'SM'\nrelation = 'better'\nb = 'CB'"));
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.column("out/claims.csv", "a"), ["SM evaluations=2000", "SM evaluations=4000"]);
    assert_eq!(lab.column("out/claims.csv", "b"), ["CB evaluations=2000", "CB evaluations=4000"]);
    assert_eq!(lab.column("out/claims.csv", "warning"), ["", ""]);
}

#[test]
fn copies_are_named_and_count_once_also_in_a_race() {
    let lab = Lab::with_spec(
        "instances = [{ generate = '3.12.30', draw = [1, 2] }, 'one.col', 'two.csv']\nseeds = 3\n\
         protocol = { evaluations = 300 }\ntuning = { instances = ['one.col', 'two.csv'] }\n\
         [[algorithm]]\nlabel = 'A'\npopulation = [2, 4]\n[[algorithm]]\nkind = 'greedy'\n\
         [[claim]]\na = 'A'\nrelation = 'better'\nb = 'greedy'",
    );
    lab.run("generate 3.12.30 --output one.col", 0);
    lab.run("convert one.col --output two.csv", 0);
    let copies = "one is a copy of 3.12.30; two is a copy of 3.12.30";
    assert_has(&lab.run("run spec.toml --out out", 0).err, &[copies, "too few instances: 2,"]);
    assert_has(&lab.read("out/report.html"), &[copies]);
    assert_eq!(lab.column("out/claims.csv", "instances"), ["2"]);
    assert_eq!(lab.column("out/summary.csv", "instances"), ["2"; 2]);
    assert_eq!(lab.column("out/tuning.csv", "jobs"), ["3"; 2]);
}

#[test]
fn the_rows_of_a_reference_that_match_nothing_are_named() {
    let lab = Lab::with_spec(&format!("reference = 'theirs.csv'{}", crate::lab::SMALL));
    let used = "instance,algorithm,excess,evaluations\n4.30.20,sm,1,\n";
    lab.write("theirs.csv", used);
    assert!(!lab.run("run spec.toml --dry-run", 0).err.contains("left out"));
    lab.write("theirs.csv", format!("{used}4.30.20,BC,1,\n4.30.2,CB,1,\n4.30.2,SM,1,\n"));
    assert_has(
        &lab.run("run spec.toml --dry-run", 0).err,
        &["1 of its 4 rows", "no algorithm `BC`.", "no instance `4.30.2`."],
    );
}
