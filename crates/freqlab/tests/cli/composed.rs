//! The memetic algorithm from its parts, and the diagnostics.

use crate::lab::{Lab, assert_has, repository};

fn lab(head: &str, algorithms: &str) -> Lab {
    let town = repository("instances/town");
    Lab::with_spec(&format!(
        "{head}\ninstances = [{{ generate = '8.150.30' }}, {{ path = {town:?}, band = '62-92' }}]\n\
         protocol = {{ start_excess = 0, tries = 1 }}\n{algorithms}"
    ))
}

#[test]
fn every_key_changes_the_search_on_both_models() {
    let tables = [
        "",
        "population = [1, 3]",
        "local_search = ['annealing', 'weighting', 'none']",
        "crossover = ['none', 'region', 'path-relinking', 'conflict-based']",
        "mutation = ['random', 'conflict-based']",
        "mate = 'random'",
        "replacement = ['parent', 'worse-parent', 'worst', 'diverse']",
    ];
    let table = |(number, keys)| {
        format!(
            "[[algorithm]]\nlabel = 'M{number}'\nkind = 'memetic'\nlocal_iterations = 5\niterations = 60\n{keys}\n"
        )
    };
    let lab =
        lab("diagnostics = true", &tables.into_iter().enumerate().map(table).collect::<String>());
    lab.run("run spec.toml --out out", 0);
    for row in lab.rows("out/runs.csv") {
        let is_general = row["instance"] == "town" || row["algorithm"].contains("annealing");
        assert_eq!(row["total_checks"].is_empty(), is_general, "{row:?}");
    }
    // Each algorithm has a stream of its own, so only the counts show that a key has arrived.
    let counts = lab.rows("out/operators.csv");
    for instance in ["8.150.30", "town"] {
        let sum = |label: &str, operator: &str, column: &str| -> f64 {
            let is_wanted = |row: &&std::collections::BTreeMap<_, String>| {
                row["algorithm"] == label
                    && row["operator"] == operator
                    && row["instance"].starts_with(instance)
            };
            counts.iter().filter(is_wanted).map(|row| row[column].parse::<f64>().unwrap()).sum()
        };
        let each = |label, operator| {
            sum(label, operator, "evaluations") / sum(label, operator, "applications")
        };
        assert_eq!(each("M0", "crossover"), 1.0);
        assert!(each("M3 crossover=path-relinking", "crossover") > 10.0);
        assert_eq!(each("M2 local_search=none", "local-search"), 1.0);
        assert!(
            each("M4 mutation=conflict-based", "mutation") > each("M4 mutation=random", "mutation")
        );
        for label in ["M1 population=1", "M3 crossover=none"] {
            assert!(
                sum(label, "crossover", "applications") == 0.0 && each(label, "offspring") > 1.0
            );
        }
    }
}

#[test]
fn diagnostics_change_no_result_and_reach_the_report() {
    let algorithms = "[[algorithm]]\ncrossover = ['uniform', 'region']\nmate = ['member', 'random']\n\
        generations = 20\n[[algorithm]]\nkind = 'memetic'\npopulation = 4\nlocal_iterations = 5\niterations = 60\n\
        [[algorithm]]\nkind = 'auto'\nstrategy = 'population'\nchild_sweeps = 8\nevaluations = 3_000_000";
    let lab = lab("", algorithms);
    lab.run("run spec.toml --out out", 0);
    let plain = lab.tables("out");
    assert!(!lab.path("out/operators.csv").exists());

    lab.write("spec.toml", format!("diagnostics = true\n{}", lab.read("spec.toml")));
    lab.run("run spec.toml --out out", 0);
    assert_eq!(lab.tables("out"), plain);
    let mut counted = lab.column("out/operators.csv", "algorithm");
    counted.dedup();
    assert_eq!(counted.len(), 6);
    assert_has(
        &lab.read("out/report.html"),
        &["better-crossover-town", "gain-offspring-8.150.30", "diversity-town"],
    );
}

#[test]
fn a_setting_of_auto_that_cannot_matter_is_warned_of() {
    let lab = lab("", "[[algorithm]]\nkind = 'auto'\npopulation = 5");
    assert!(!lab.run("run spec.toml --dry-run", 0).err.contains("sets `population`"));
    lab.write("spec.toml", lab.read("spec.toml").replace("band =", "objective = 'span', band ="));
    assert_has(
        &lab.run("run spec.toml --dry-run", 0).err,
        &["sets `population`, which does nothing"],
    );
    lab.write("net.csv", crate::lab::NETWORK);
    assert_has(&lab.run("solve net.csv --set population=5", 0).err, &["which does nothing"]);
}

#[test]
fn diagnostics_with_nothing_to_count_say_so() {
    let lab = lab("diagnostics = true", "[[algorithm]]\nkind = 'greedy'");
    assert_has(&lab.run("run spec.toml", 0).err, &["the diagnostics have nothing to show"]);
}
