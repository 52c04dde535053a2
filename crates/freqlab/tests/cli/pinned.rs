//! A seed and a counted budget keep giving the same runs, for every kind but `auto`.
//!
//! The expected lines come from the release at commit 4575176. Never renew them.

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::lab::{Lab, repository};

fn fixture(name: &str) -> std::path::PathBuf {
    repository("crates/freqlab/tests/fixtures/pinned").join(name)
}

fn digest(value: &Value) -> String {
    Sha256::digest(value.to_string())[..6].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// A line for each job: its names, its evaluations, and a digest of its tries and its plan.
fn jobs_of(spec: &str) -> Vec<String> {
    let lab = Lab::new();
    lab.run(&format!("run {:?} --out out", fixture(spec)), 0);
    let manifest: Value = lab.read("out/manifest.json").parse().unwrap();
    let name = |list: &str, key: &Value, field: &str| {
        let entry = manifest[list].as_array().unwrap().iter().find(|entry| entry["key"] == *key);
        entry.unwrap()[field].as_str().unwrap().to_owned()
    };
    let line = |record: &Value| {
        let tries = record["tries"].as_array().unwrap();
        let spent: u64 = tries.iter().filter_map(|one| one["evaluations"].as_u64()).sum();
        let figures = ["k", "stop", "conflicts", "iterations", "evaluations", "checks"];
        let mut run: Vec<&Value> = tries.iter().flat_map(|one| figures.map(|f| &one[f])).collect();
        run.extend([&record["plan"], &record["scored"]["channels"], &record["scored"]["value"]]);
        format!(
            "{} | {} | {spent} | {}",
            name("instances", &record["instance"], "name"),
            name("algorithms", &record["algorithm"], "label"),
            digest(&run.into_iter().cloned().collect())
        )
    };
    let mut lines: Vec<String> = lab.records("out").iter().map(line).collect();
    lines.sort();
    lines
}

#[track_caller]
fn assert_pinned(name: &str, lines: &[String]) {
    let pinned = std::fs::read_to_string(fixture(name)).unwrap();
    let changed: Vec<_> = pinned.lines().zip(lines).filter(|(old, new)| old != new).collect();
    assert_eq!((changed, lines.len()), (vec![], pinned.lines().count()));
}

#[test]
fn jobs_on_the_papers_model() {
    assert_pinned("paper.txt", &jobs_of("paper.toml"));
}

#[test]
fn jobs_on_the_general_model() {
    assert_pinned("general.txt", &jobs_of("general.toml"));
}

#[test]
fn solve_however_its_question_is_spelt() {
    let lab = Lab::new();
    let mut lines = vec![];
    for question in ["", "--frequencies 19", "--band 1-40", "--objective span", "--blocked 5"] {
        for kind in ["ga", "tabu", "annealing", "memetic", "greedy"] {
            let budget = if kind == "greedy" { "" } else { "--set evaluations=5000" };
            let network = fixture("spaced.col");
            let words = format!("solve {network:?} {question} --algorithm {kind} {budget}");
            let output = lab.command(&format!("{words} --seed 7 -j1 --json")).output().unwrap();
            let report: Value = serde_json::from_slice(&output.stdout).unwrap();
            let (span, plan) = (&report["frequencies"], digest(&report["plan"]));
            lines.push(format!("{kind} {question} | {span} | {plan}"));
        }
    }
    assert_pinned("solve.txt", &lines);
}
