//! What ships, what the docs show, and what earlier releases stored.

use std::fs;
use std::path::{Path, PathBuf};

use crate::lab::{Lab, NETWORK, assert_has, repository};

fn files(pattern: &str) -> Vec<PathBuf> {
    let root = glob::Pattern::escape(repository("").to_str().unwrap());
    let found: Vec<_> = glob::glob(&format!("{root}{pattern}"))
        .unwrap()
        .flatten()
        .filter(|path| path.is_file())
        .collect();
    assert!(!found.is_empty(), "{pattern}");
    found
}

fn tail(path: &Path, parts: usize) -> String {
    path.iter().skip(path.iter().count() - parts).collect::<PathBuf>().display().to_string()
}

#[test]
fn init_writes_the_repository_s_experiments_and_regenerates_its_instances() {
    let lab = Lab::new();
    lab.run("init .", 0);
    assert_eq!(files("instances/*/*").len(), 25 + 9 + 2);
    for (pattern, depth) in [("instances/*/*", 3), ("experiments/*", 2), ("scripts/download*", 2)] {
        for file in files(pattern) {
            assert!(
                lab.read(&tail(&file, depth)) == fs::read_to_string(&file).unwrap(),
                "{file:?}"
            );
        }
    }
    assert!(
        lab.run("schema", 0).out == lab.read("experiments/spec.schema.json"),
        "run `freqlab schema` again"
    );

    lab.write("experiments/smoke.toml", "mine");
    lab.run("init .", 2);
    assert_eq!(lab.read("experiments/smoke.toml"), "mine");
}

#[test]
fn the_shipped_specs_are_valid() {
    let lab = Lab::new();
    for spec in files("experiments/*.toml")
        .iter()
        .filter(|spec| !fs::read_to_string(spec).unwrap().contains("../benchmarks"))
    {
        assert_has(&lab.run(&format!("run {spec:?} --dry-run"), 0).out, &["jobs are done"]);
    }
}

#[test]
fn the_committed_smoke_test_and_a_row_of_table_1_are_reproduced() {
    let lab = Lab::new();
    let committed =
        |name: &str| fs::read_to_string(repository(&format!("results/{name}"))).unwrap();
    lab.run(&format!("run {:?} --out smoke", repository("experiments/smoke.toml")), 0);
    assert_eq!(lab.read("smoke/attempts.csv"), committed("smoke/attempts.csv"));

    let spec = fs::read_to_string(repository("experiments/table1.toml")).unwrap();
    lab.write(
        "spec.toml",
        spec.replace("\"../instances/set1/*.col\"", "{ generate = '8.150.10' }")
            .replace("reference =", "#"),
    );
    lab.run("run spec.toml --out row", 0);
    assert!(committed("table1/table.csv").starts_with(&lab.read("row/table.csv")));
}

/// A copy of a fixture, whose tables have been made again and found as they were stored.
///
/// Never regenerate these fixtures: they stand for what users have stored.
fn reopened(format: &str, tables: &[&str]) -> Lab {
    let lab = Lab::new();
    let folder = format!("crates/freqlab/tests/fixtures/{format}");
    for file in files(&format!("{folder}/**/*")) {
        let name = file.strip_prefix(repository(&folder)).unwrap();
        lab.write(name.to_str().unwrap(), fs::read(&file).unwrap());
    }
    let tables: Vec<_> = tables.iter().map(|name| format!("results/{name}.csv")).collect();
    let stored: Vec<_> = tables.iter().map(|name| lab.rows(name)).collect();
    tables.iter().for_each(|name| fs::remove_file(lab.path(name)).unwrap());
    lab.run("report results", 0);
    // Later releases may add columns, and reword sentences.
    let is_sentence = |column: &str| ["claim", "reason", "remedy", "warning"].contains(&column);
    for (name, stored) in tables.iter().zip(stored) {
        for column in stored[0].keys().filter(|column| !is_sentence(column)) {
            let stored: Vec<_> = stored.iter().map(|row| row[column].clone()).collect();
            // Format 2 left this column empty for a job with a band.
            if column != "frequencies" || !stored.concat().is_empty() {
                assert_eq!(lab.column(name, column), stored);
            }
        }
    }
    lab
}

#[test]
fn a_spec_and_a_results_folder_of_format_1_still_open() {
    let lab = reopened("format-1", &["table", "runs", "attempts", "claims", "comparison"]);
    lab.run("verify network.csv results/plans/TS/network.seed-1.csv", 0);
    lab.run("verify network.csv plan.csv", 0);
    lab.run("run spec.toml --out results", 0);
}

#[test]
fn a_spec_and_a_results_folder_of_format_2_still_open() {
    let tables =
        ["table", "runs", "attempts", "claims", "summary", "traces", "trade-off", "tuning"];
    let lab = reopened("format-2", &tables);
    for plan in ["results/plans/auto/town.seed-1.csv", "plan.ass"] {
        assert_has(&lab.run(&format!("verify town {plan} --band 62-66"), 0).out, &["0.35"]);
    }
    lab.run("verify town plan.csv --band 62-66", 0);
    lab.run("run spec.toml --out results", 0);
}

#[test]
fn completions_know_the_options() {
    assert_has(&Lab::new().run("completions bash", 0).out, &["--ignore-demands"]);
}

#[test]
fn the_specs_networks_and_recipes_in_the_docs_are_valid() {
    let lab = Lab::new();
    lab.run("init .", 0);
    lab.write("experiments/network.csv", NETWORK);
    let (justfile, mut checked) = (fs::read_to_string(repository("justfile")).unwrap(), 0);
    for page in [files("docs/*.md"), files("README.md")].concat() {
        let text = fs::read_to_string(&page).unwrap();
        for (language, block) in
            text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            match language {
                "toml" => {
                    lab.write("experiments/shown.toml", block);
                    lab.run("run experiments/shown.toml --dry-run", 0);
                }
                "csv" | "dimacs" => {
                    lab.write("shown", block);
                    lab.run("info shown", 0);
                }
                _ => continue,
            }
            checked += 1;
        }
        for recipe in text
            .split("just ")
            .skip(1)
            .zip(text.split("just "))
            .filter(|(_, before)| before.ends_with(['`', '\n']))
        {
            let name = recipe.0.split([' ', '`', '\n']).next().unwrap();
            assert!(
                justfile.lines().any(|line| line.split([' ', ':']).next() == Some(name)),
                "{page:?}: just {name}"
            );
        }
    }
    assert!(checked > 5);
}

#[test]
fn the_spec_reference_names_every_parameter() {
    let schema: serde_json::Value = serde_json::from_str(&Lab::new().run("schema", 0).out).unwrap();
    let reference = fs::read_to_string(repository("docs/specs.md")).unwrap();
    for kind in schema["properties"]["algorithm"]["items"]["anyOf"].as_array().unwrap() {
        kind["properties"]
            .as_object()
            .unwrap()
            .keys()
            .for_each(|key| assert_has(&reference, &[&format!("`{key}`")]));
    }
}
