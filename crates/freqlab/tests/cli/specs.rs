//! Writing specs, and getting them wrong.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::lab::{Lab, SMALL, assert_has};

#[test]
fn a_mistake_is_shown_at_its_line_with_the_remedy_before_any_work() {
    let lab = Lab::new();
    lab.write("wrong.col", "c optimum 1\np edge 2 1\ne 1 2\n");
    let claim = "[[claim]]\na = 'SM'\nb = 'CB'\nrelation";
    for (spec, expected) in [
        (format!("{SMALL}crossover_rat = 0.4"), &[":14:1", "did you mean `crossover_rate`"][..]),
        (format!("{SMALL}crossover_rate = [0.2, 40]"), &[":14:24", "^^ give a share from 0 to 1"]),
        (format!("{SMALL}crossover_rate = 0,4"), &[":14:", "0.4 for 0,4"]),
        (format!("{SMALL}population = 1e9"), &[":14:", "limit of 10000"]),
        (format!("{SMALL}population = [9, 9]"), &[":14:", "twice"]),
        (format!("{SMALL}seeds = 2"), &[":14:", "above the first"]),
        (format!("{SMALL}{claim} = 'equivalent'"), &[":14:", "`margin` is missing"]),
        (format!("{SMALL}{claim} = 'better'\ninstances = 'x*'"), &[":18:", "no instance is named"]),
        (SMALL.replace("\"CB\"", "\"sm\""), &[":11:", "two algorithms are labelled"]),
        (SMALL.replace("conflict-based", "unifrom"), &[":12:", "did you mean `uniform`"]),
        (SMALL.replace("[{", "['none/*.col', {"), &[":2:14", "matches no file"]),
        (SMALL.replace("[{", "['wrong.col', {"), &[":2:14", "cannot be 1"]),
        (SMALL.replace("[{", "[{ generate = '4.30.20' }, {"), &[":2:", "two instances are named"]),
        (SMALL.replace("seeds = 3", "seeds = 900000"), &["limit of 1000000 jobs"]),
        (SMALL.replace("start_excess", "excess"), &[":6:", "kind = \"fixed\""]),
        (format!("{SMALL}[[algorithm]]\nkind = 'memetic'\npopulation = 0"), &[":16:", "from 1 to"]),
    ] {
        lab.write("spec.toml", &spec);
        let said = lab.run("run spec.toml --out out", 2);
        assert_has(&said.err, &[&["spec.toml:"], expected].concat());
        assert!(!lab.path("out").exists());
    }
}

#[test]
fn lists_multiply_and_each_gets_a_column() {
    let lab = Lab::with_spec(
        "instances = [{ classes = 3, cells = [12, 15], density = 30, draw = 2 }]\n\
         [[algorithm]]\nlabel = 'U'\ncrossover = 'uniform'\nmutation_rate = [0.1, 0.2]\n\
         crossover_rate = [0.2, 0.6]\nevaluations = 500",
    );
    lab.run("run spec.toml", 0);
    let runs = lab.rows("results/spec/runs.csv");
    assert_eq!(runs.len(), 8);
    let shown = ["algorithm", "instance", "mutation_rate", "crossover_rate", "cells"]
        .map(|column| &runs[3][column]);
    assert_eq!(
        shown,
        ["U mutation_rate=0.1 crossover_rate=0.6", "3.15.30-draw2", "0.1", "0.6", "15"]
    );
    assert_has(&lab.read("results/spec/report.html"), &["<h2>Sweep</h2>"]);
}

#[test]
fn a_result_depends_on_no_label_path_evaluator_or_other_row() {
    let lab = Lab::with_spec(SMALL);
    lab.run("run spec.toml --out all", 0);
    lab.run("generate 4.20.20.1 --output other.col", 0);
    lab.write(
        "one.toml",
        "instances = ['other.col']\nseeds = [3]\nprotocol = { tries = 2, start_excess = 4 \
         }\n[[algorithm]]\n\
         generations = 300\ncrossover = 'conflict-based'\npopulation = 50\nevaluator = 'plain'",
    );
    lab.run("run one.toml --out one", 0);
    assert_eq!(
        lab.column("one/runs.csv", "total_checks"),
        lab.column("all/runs.csv", "total_checks")[11..]
    );
}

#[test]
fn every_kind_runs_and_its_plans_verify() {
    let kinds = ["ga", "tabu", "annealing", "greedy", "exact", "memetic", "weighting", "auto"];
    let tables: String = kinds.map(|kind| format!("[[algorithm]]\nkind = '{kind}'\n")).concat();
    let lab = Lab::with_spec(&format!(
        "instances = [{{ generate = ['4.30.20', '5.20.20.1'] }}]\n{tables}"
    ));
    lab.run("run spec.toml --out out", 0);
    let runs = lab.rows("out/runs.csv");
    assert_eq!(runs.len(), 16);
    for run in runs {
        let (kind, name) = (&run["algorithm"], &run["instance"]);
        let verdict = lab
            .run(&format!("verify out/instances/{name}.col out/plans/{kind}/{name}.seed-1.csv"), 0);
        assert_has(&verdict.out, &[&format!("\nfrequencies: {}\n", run["frequencies"])]);
    }
}

#[test]
fn a_spec_saved_on_windows_gives_the_same_tables() {
    let lab = Lab::with_spec(SMALL);
    lab.run("run spec.toml --out clean", 0);
    let typed = format!(
        "\u{feff}{}",
        SMALL.replace('\n', "\r\n").replace("seeds", "Seeds").replace("conflict-b", "Conflict-B")
    );
    lab.write("spec.toml", typed.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    lab.run("run spec.toml --out typed", 0);
    assert_eq!(lab.tables("typed"), lab.tables("clean"));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_edit_of_a_good_file_makes_its_reader_panic(at: prop::sample::Index, cut in 0..9usize, added in "[ -~\né]{0,6}") {
        for (reader, good) in [
            ("spec", &include_bytes!("../../../../fuzz/seeds/spec/all")[..]),
            ("reference", include_bytes!("../../../../fuzz/seeds/reference/one")),
            ("journal", include_bytes!("../../../../fuzz/seeds/journal/two")),
        ] {
            prop_assert!(freqlab::try_reader(reader, good));
            let (before, after) = good.split_at(at.index(good.len()));
            freqlab::try_reader(reader, &[before, added.as_bytes(), &after[cut.min(after.len())..]].concat());
        }
    }
}

#[test]
fn a_sweep_that_can_change_nothing_is_pointed_out_and_adds_no_noise() {
    let lab = Lab::with_spec(
        "instances = [{ generate = '4.30.20' }]\n[[algorithm]]\ncrossover_rate = [0.2, 0.8]",
    );
    assert_has(&lab.run("run spec.toml --out out", 0).err, &["does nothing without a `crossover`"]);
    let checks = lab.column("out/runs.csv", "total_checks");
    assert_eq!(checks[0], checks[1]);
}

#[test]
fn a_crossover_rate_that_rounds_to_no_pair_is_pointed_out() {
    let lab = Lab::with_spec(
        "instances = [{ generate = '4.30.20' }]\n[[algorithm]]\ncrossover = 'uniform'\n\
         crossover_rate = [0, 0.02, 0.03]",
    );
    let err = lab.run("run spec.toml --dry-run", 0).err;
    assert_has(&err, &["crossover_rate=0.02` crosses no pair"]);
    assert_eq!(err.matches("warning").count(), 1);
}

#[cfg(unix)]
#[test]
fn a_mistyped_placeholder_is_pointed_out() {
    let warnings = |word: &str| {
        let head = "instances = [{ generate = '4.30.20' }]\n[[algorithm]]\nkind = 'external'";
        let spec = format!("{head}\ncommand = ['sh', '{word}']");
        Lab::with_spec(&spec).run("run spec.toml --dry-run", 0).err
    };
    assert_has(&warnings("{seed}:{time-limit}"), &["passes {time-limit}", "{time_limit}"]);
    assert!(!warnings("{instance} {} {print $1} {").contains("warning"));
}

#[test]
fn a_list_of_kinds_is_a_sweep() {
    let head = "instances = [{ generate = '4.30.20' }]\n[[algorithm]]\niterations = 100\n";
    let lab = Lab::with_spec(&format!("{head}kind = ['tabu', 'annealing']"));
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.column("out/runs.csv", "algorithm"), ["tabu", "annealing"]);

    lab.write("spec.toml", format!("{head}label = 'L'\nkind = ['tabu', 'annealing']"));
    assert_has(&lab.run("run spec.toml --out out", 0).err, &["running 0 of 2"]);
    assert_eq!(lab.column("out/runs.csv", "algorithm"), ["L kind=tabu", "L kind=annealing"]);
    assert_eq!(lab.column("out/runs.csv", "kind"), ["tabu", "annealing"]);

    lab.write("spec.toml", format!("{head}kind = ['tabu', 'ga']"));
    assert_has(&lab.run("run spec.toml", 2).err, &[":3:", "the kind `ga` has no `iterations`"]);
}

#[cfg(unix)]
#[test]
fn a_list_of_commands_is_a_sweep() {
    let head = "instances = ['two.col']\nprotocol = { kind = 'fixed', frequencies = 3 }\n\
        [[algorithm]]\nkind = 'external'\n";
    let lab =
        Lab::with_spec(&format!("{head}command = [['sh', 's.sh', '2'], ['sh', 's.sh', '3']]"));
    lab.write("two.col", "p edge 2 1\ne 1 2\n");
    lab.write("s.sh", "printf 'cell,frequency\\n1,1\\n2,%s\\n' $1");
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.column("out/runs.csv", "command"), ["sh s.sh 2", "sh s.sh 3"]);
    assert_eq!(lab.column("out/runs.csv", "frequencies"), ["2", "3"]);

    lab.write("spec.toml", format!("{head}command = ['sh', 's.sh', ['2', '3']]"));
    assert_has(&lab.run("run spec.toml", 2).err, &[":5:", "list whole commands"]);
}
