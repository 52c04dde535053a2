//! Networks with no band, with one huge cost or weight, or of great size.

use crate::lab::{Lab, assert_has, repository};

/// The town's two tables, with more columns and rows.
fn town(lab: &Lab, heading: &str, entry: impl Fn(&str) -> &str, more: [&str; 2]) {
    let read = |name| std::fs::read_to_string(repository("instances/town").join(name)).unwrap();
    let cells = read("cells.csv");
    let extend = |(row, line): (usize, &str)| {
        format!("{line},{}\n", if row == 0 { heading } else { entry(line) })
    };
    lab.write("net/cells.csv", cells.lines().enumerate().map(extend).collect::<String>() + more[0]);
    lab.write("net/pairs.csv", read("pairs.csv") + more[1]);
}

fn value(lab: &Lab, question: &str) -> f64 {
    lab.json(&format!("solve net {question} -j1 --set evaluations=3000000"), 0)["value"]
        .as_f64()
        .unwrap()
}

#[test]
fn with_no_band_the_best_channels_may_lie_beyond_a_blocked_stretch() {
    let lab = Lab::new();
    lab.write("net/cells.csv", "cell,demand,blocked,fixed\nA,1,,10\nB,1,2-12,\n");
    lab.write("net/pairs.csv", "from,to,separation\nA,B,1\n");
    let found = lab.json("solve net -j1", 0);
    assert_eq!((&found["value"], &found["optimal"]), (&4.into(), &true.into()));

    // Too many carriers for the exhaustive search.
    lab.write("net/cells.csv", "cell,demand\nA,20\nB,10\n");
    assert_eq!(value(&lab, "--blocked 3-10,35,60-70"), 30.0);
}

#[test]
fn one_heavy_weight_does_not_spoil_the_rest_of_the_plan() {
    let lab = Lab::new();
    let question = "--band 62-85 --max-interference 2";
    town(&lab, "weight", |_| "1", ["", ""]);
    let alike = value(&lab, question);
    town(&lab, "weight", |row| if row.starts_with("Market") { "1000000" } else { "1" }, ["", ""]);
    let heavy = value(&lab, question);
    assert!(heavy <= alike + 4.0, "{heavy} against {alike}");
}

#[test]
fn one_large_cost_does_not_spoil_the_rest_of_the_plan() {
    let lab = Lab::new();
    town(&lab, "allowed", |_| "", ["", ""]);
    let alone = value(&lab, "--band 62-100");
    for (cells, paid) in [
        ("X,1,1,9,9,70\nY,1,1,9,9,70\n", 1e6),
        ("X,2,1,9,9,70-72\nY,2,1,9,9,70-72\n", 1e6),
        ("X,1,1,9,9,\nY,1,1,9,9,\n", 0.0),
    ] {
        town(&lab, "allowed", |_| "", [cells, "X,Y,,1000000,\n"]);
        let rest = value(&lab, "--band 62-100") - paid;
        assert!((0.0..1.3 * alone).contains(&rest), "{cells}: {rest} against {alone}");
    }
}

#[test]
fn fixed_channels_that_clash_are_named_as_the_cause() {
    let lab = Lab::new();
    lab.write("net/cells.csv", "cell,demand,fixed\nA,2,5\nB,1,5\n");
    lab.write("net/pairs.csv", "from,to,separation\nA,B,1\n");
    for objective in ["span", "traffic"] {
        let said = lab.run(&format!("solve net --band 1-9 --objective {objective}"), 1).out;
        assert_has(&said, &["free a fixed channel", "cell A has channel 5 and cell B has 5"]);
        assert!(!said.contains("--objective"), "{said}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn there_are_only_as_many_threads_as_fit_in_memory() {
    let lab = Lab::new();
    town(&lab, "weight", |_| "1", ["", ""]);
    let solve = "solve net --band 62-100 --set evaluations=10000 --jobs 1000";
    assert_has(&lab.run_limited("ulimit -v 1000000", solve, 0).err, &["of the 1000 threads"]);
}
