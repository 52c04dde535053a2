//! Real networks: a band, blocked channels and the six objectives, in commands and in specs.

use serde_json::{Value, json};

use crate::lab::{Lab, NETWORK, assert_has};

const CELLS: &str = "cell,demand,co-cell\nNorth,2,2\nSouth,1,\n";
const PAIRS: &str = "from,to,co-channel,adjacent\nNorth,South,0.5,0.1\n";

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("net.csv", NETWORK);
    lab.write("soft/cells.csv", CELLS);
    lab.write("soft/pairs.csv", PAIRS);
    lab
}

/// Solves within a counted budget, and returns what `verify` says of the saved plan.
fn solved(lab: &Lab, question: &str) -> Value {
    lab.run(&format!("solve {question} --set evaluations=200000 -j1 -o plan.csv"), 0);
    let (network, options) = question.split_once(' ').unwrap();
    lab.json(&format!("verify {network} plan.csv {options}"), 0)
}

#[test]
fn each_objective_reaches_its_optimum() {
    let lab = lab();
    lab.write("old.csv", "cell,frequency\nNorth,10\nNorth,13\nMill,14\n=Quay,11\n");
    for (question, key, least) in [
        ("soft --band 62-64", "interference", json!(0.2)),
        ("net.csv --band 20-40 --blocked 21", "frequencies", json!(6)),
        ("net.csv --objective traffic --frequencies 4", "unserved", json!(1)),
        ("net.csv --objective interference --frequencies 4", "interference", json!(2)),
        ("net.csv --objective changes --start old.csv --band 10-20", "changes", json!(1)),
        ("net.csv --objective distinct --band 1-20", "distinct", json!(4)),
        ("net.csv --objective highest --band 3-20", "highest", json!(8)),
    ] {
        assert_eq!(solved(&lab, question)[key], least, "{question}");
    }
}

#[test]
fn no_carrier_lands_on_a_blocked_channel() {
    let lab = lab();
    solved(&lab, "net.csv --band 62-72 --blocked 62-64,70");
    for channel in lab.column("plan.csv", "frequency") {
        assert!(["65", "66", "67", "68", "69", "71", "72"].contains(&channel.as_str()));
    }
    let said = lab.run("verify net.csv plan.csv --band 62-72 --blocked 65-72,175", 1);
    assert_has(&said.err, &["the band 62-72 does not hold the blocked 175"]);
    assert_has(&said.out, &["invalid", "violations: 4", "which is blocked"]);
}

#[test]
fn a_carrier_that_the_start_plan_marks_as_fixed_stays() {
    let lab = lab();
    let assignment = |cells: &str| {
        format!(
            "FORMAT {{ TYPE ASSIGNMENT; VERSION 1.0; }} GENERAL_INFORMATION {{ NAME a; }} \
             CELLS {{ {cells} }}"
        )
    };
    let question = "soft --band 62-64 --start old.ass";
    lab.write("old.ass", assignment("South { (62, +); }"));
    assert_eq!(solved(&lab, question)["interference"], json!(0.2));
    lab.write("old.ass", assignment("South { (62, 0); }"));
    assert_eq!(solved(&lab, question)["interference"], json!(0.5));
    lab.write("old.ass", assignment("South { (62, +) (64, 0); }"));
    assert_has(&lab.run(&format!("solve {question}"), 2).err, &["old.ass", "fixed channel 64"]);
}

#[test]
fn verify_splits_the_cost_and_names_the_worst_cell() {
    let lab = lab();
    lab.write("plan.csv", "cell,frequency\nNorth,62\nNorth,64\nSouth,62\n");
    let said = lab.run("verify soft plan.csv --band 62-64", 0);
    assert_has(&said.out, &["interference: 0.5 (co-channel 0.5, adjacent 0)", "worst cell: North"]);
    let found = lab.json("verify soft plan.csv", 0);
    for (key, value) in [("violations", 0), ("unserved", 0), ("frequencies", 3), ("distinct", 2)] {
        assert_eq!(found[key], value, "{key}");
    }
    assert_eq!((&found["highest"], found.get("changes")), (&json!(64), None));
}

#[test]
fn too_few_rows_or_too_many_make_a_plan_invalid() {
    let lab = lab();
    lab.write("few.csv", "cell,frequency\nNorth,1\nSouth,5\n");
    let found = lab.json("verify soft few.csv", 1);
    assert_eq!((&found["violations"], &found["unserved"]), (&json!(0), &json!(1)));
    lab.run("verify soft few.csv --objective traffic", 0);
    lab.write("many.csv", "cell,frequency\nNorth,1\nNorth,3\nSouth,5\nSouth,9\n");
    assert_has(&lab.run("verify soft many.csv", 1).out, &["South has 2 channels"]);
}

#[test]
fn a_band_that_is_too_narrow_names_the_cells_that_need_more() {
    let lab = lab();
    for question in ["--band 5-7", "--frequencies 3"] {
        let said = lab.run(&format!("solve net.csv {question} --time-limit 50ms"), 1);
        assert_has(&said.out, &["valid: no", "too few channels: ", "North"]);
    }
}

#[test]
fn a_question_that_cannot_be_searched_says_what_it_lacks() {
    let lab = lab();
    for (options, expected) in [
        ("--objective interference", "needs a band"),
        ("--objective changes", "the plan to start from"),
        ("--band 9-3", "9-3"),
        ("--band 1-9 --objective traffic --algorithm exact", "use `auto` for `traffic`"),
        ("--set mutation_rate=0.5", "try --algorithm ga"),
        ("--algorithm ga --set populaton=5", "did you mean `population`?"),
        ("--algorithm ga --set mutation_rate=2", "a share from 0 to 1"),
    ] {
        assert_has(&lab.run(&format!("solve net.csv {options}"), 2).err, &[expected]);
    }
}

#[test]
fn set_reaches_the_search_and_a_counted_budget_repeats() {
    let lab = Lab::new();
    lab.run("generate 8.150.30 --output hard.col", 0);
    let solve = |rate| {
        let set = format!("--set generations=50 --set mutation_rate={rate}");
        lab.json(&format!("solve hard.col --algorithm ga --frequencies 9 -j1 {set}"), 1)
    };
    assert_eq!(solve(0.5), solve(0.5));
    let descend = |generations| {
        let words = format!("solve hard.col --algorithm tabu -j1 --set iterations={generations}");
        lab.json(&words, 0)["frequencies"].as_u64().unwrap()
    };
    assert!(descend(5000) < descend(1));
}

const SPEC: &str = r#"
instances = [{ path = "net.csv", frequencies = [4, 6] }, { path = "soft", band = "62-64" }]
seeds = 2
[protocol]
objective = "interference"
evaluations = 20_000
[[algorithm]]
kind = ["auto", "annealing", "tabu", "memetic", "ga"]
"#;

#[test]
fn a_spec_runs_every_method_on_real_networks_within_the_job_s_budget() {
    let lab = lab();
    lab.write("spec.toml", SPEC);
    lab.run("run spec.toml --out out", 0);
    let rows = lab.rows("out/runs.csv");
    assert_eq!(rows.len(), 5 * 3 * 2);
    for row in rows {
        let least = match row["instance"].as_str() {
            "net frequencies=4" => "2",
            "net frequencies=6" => "0",
            _ => "0.2",
        };
        assert_eq!(row["objective"], least, "{row:?}");
        assert!(row["total_evaluations"].parse::<u64>().unwrap() < 21_000, "{row:?}");
    }
    let plan = "out/plans/tabu/soft.seed-2.csv";
    assert_eq!(lab.json(&format!("verify soft {plan} --band 62-64"), 0)["interference"], 0.2);

    lab.run("run spec.toml --out shards --shard 2/2 -j1", 0);
    lab.run("run spec.toml --out shards --shard 1/2", 0);
    assert_eq!(lab.read("shards/runs.csv"), lab.read("out/runs.csv"));
}

#[test]
fn a_spec_that_mixes_up_the_two_models_is_refused_at_its_line() {
    let lab = lab();
    for (instance, rest, expected) in [
        ("{ path = 'soft' }", "", "needs a band"),
        ("{ path = 'net.csv', frequencies = 9 }", "", "a band needs an objective"),
        ("{ path = 'net.csv', band = '1-9', optimum = 6 }", "", "use `best_known`"),
        ("{ path = 'net.csv', band = '1-9', frequencies = 9 }", "", "the band is given twice"),
        ("{ path = 'soft', band = '1-9' }", "kind = 'exact'", "use `auto` for `interference`"),
        ("{ path = 'net.csv', objective = 'changes', start = 'no.csv' }", "", "no such plan"),
    ] {
        lab.write("spec.toml", format!("instances = [{instance}]\n[[algorithm]]\n{rest}"));
        assert_has(&lab.run("run spec.toml", 2).err, &["spec.toml:", expected]);
    }
}

#[test]
fn a_margin_in_frequencies_is_not_taken_for_a_share() {
    let lab = lab();
    lab.write(
        "spec.toml",
        "instances = [{ path = 'soft', band = '62-64' }]\n[[algorithm]]\nkind = ['greedy', 'tabu']\n\
         [[claim]]\na = 'greedy'\nrelation = 'no-worse'\nb = 'tabu'\nmeasure = 'excess'\nmargin = 0.5",
    );
    assert_has(&lab.run("run spec.toml", 2).err, &["spec.toml:8", "measure = \"objective\""]);
}
