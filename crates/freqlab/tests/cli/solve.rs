//! `solve`, `verify` and `info`.

use serde_json::{Value, json};

use crate::lab::{Lab, NETWORK, assert_has};

fn lab() -> Lab {
    let lab = Lab::new();
    lab.write("net.csv", NETWORK);
    lab
}

#[test]
fn solve_stops_at_a_proven_optimum_and_its_plan_verifies() {
    let lab = lab();
    let said = lab.run("solve net.csv --time-limit 100h --output plan.csv", 0);
    assert_has(
        &said.out,
        &["valid: yes\n", "\nfrequencies: 6\n", "lower bound: 6\noptimal: yes\n"],
    );
    assert_has(&lab.read("plan.csv"), &["cell,frequency\nNorth,", "\n'=Quay,"]);
    assert_has(&lab.run("verify net.csv plan.csv", 0).out, &["valid: yes", "frequencies: 6"]);

    let single: Value =
        serde_json::from_str(&lab.run("solve net.csv --ignore-demands --json", 0).out).unwrap();
    assert_eq!((&single["frequencies"], single["plan"].as_array().unwrap().len()), (&json!(4), 3));
}

#[test]
fn too_few_frequencies_give_the_conflicts_and_status_1() {
    let lab = lab();
    for algorithm in ["auto", "exact", "ga", "greedy"] {
        let words = format!(
            "solve net.csv --frequencies 2 --time-limit 50ms --algorithm {algorithm} -o plan.csv"
        );
        assert_has(
            &lab.run(&words, 1).out,
            &["No valid plan exists", "lower bound: 5", "must be at least 3 apart"],
        );
        assert_has(&lab.run("verify net.csv plan.csv", 1).out, &["invalid"]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_keeps_the_best_plan() {
    let lab = Lab::new();
    lab.run("generate 15.300.30 --output hard.col", 0);
    for algorithm in ["ga", "exact"] {
        let run = lab.start(&format!(
            "solve hard.col --algorithm {algorithm} --time-limit 100h -j1 -o {algorithm}.csv"
        ));
        // A signal that came before the handler would simply end the process.
        crate::lab::wait_until(|| {
            let status = std::fs::read_to_string(format!("/proc/{}/status", run.id())).unwrap();
            let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            u64::from_str_radix(caught.trim(), 16).unwrap() & 2 != 0
        });
        std::thread::sleep(std::time::Duration::from_millis(300));
        crate::lab::signal(&run, "INT");
        crate::lab::said(run.wait_with_output().unwrap(), 0);
        lab.run(&format!("verify hard.col {algorithm}.csv"), 0);
    }
}

#[test]
fn solve_refuses_an_output_that_would_lose_work() {
    let lab = lab();
    assert_has(&lab.run("solve net.csv --output missing/plan.csv", 2).err, &["cannot write"]);
    assert_has(&lab.run("solve net.csv --output ./net.csv", 2).err, &["the network itself"]);
    assert_eq!(lab.read("net.csv"), NETWORK);
    lab.run("convert net.csv --output tables", 0);
    assert_has(
        &lab.run("solve tables -o tables/cells.xlsx", 2).err,
        &["one of the network's tables"],
    );
}

#[test]
fn verify_tells_an_invalid_plan_from_a_malformed_one() {
    let lab = lab();
    for (plan, status, expected) in [
        ("North,1\nMill,3\n=Quay,5", 1, "unserved carriers: North (1 of 2)"),
        ("North,1\nNorth,4\nMill,5\n=Quay,7", 1, "cell North has channel 4 and cell Mill has 5"),
        ("North,1\nSouth,4", 2, "plan.csv:3: the network has no cell `South`"),
        ("North,0", 1, "they count from 1"),
    ] {
        lab.write("plan.csv", format!("cell,frequency\n{plan}"));
        let said = lab.run("verify net.csv plan.csv", status);
        assert_has(&(said.out + &said.err), &[expected]);
        lab.run("verify net.csv plan.csv --json", status);
    }
}

#[test]
fn info_counts_cells_genes_and_edges() {
    let info: Value = serde_json::from_str(&lab().run("info net.csv --json", 0).out).unwrap();
    assert_eq!(
        ["cells", "genes", "edges", "lower_bound"].map(|key| info[key].as_u64().unwrap()),
        [3, 4, 3, 5]
    );
}

#[test]
#[cfg(target_os = "linux")]
fn huge_headers_are_refused_under_a_memory_cap() {
    let lab = Lab::new();
    for file in [
        "p edge 4000000000 1",
        "p edge 5 4000000000",
        "p band 1 1\ne 1 1 99999",
        "p edge 1 0\nn 1 4000000000",
        "99999999999\np edge 5 1",
        "16\np edge 200000 1\n",
    ] {
        lab.write("huge.col", file);
        assert_has(&lab.run_limited("ulimit -v 2097152", "info huge.col", 2).err, &["huge.col"]);
    }
}
