//! The race of `[tuning]`.

use crate::lab::{Lab, assert_has};

/// Without mutation, a search with no crossover cannot improve on its first plans.
const SPEC: &str = r#"
instances = [{ generate = "4.30.20" }]
seeds = 3
[protocol]
evaluations = 20_000
start_excess = 4
[tuning]
instances = [{ generate = "4.30.20", draw = [2, 3, 4, 5] }]
[[algorithm]]
label = "tuned"
population = [2, 5, 9, 14]
mutation_rate = [0, 0.5]
[[algorithm]]
label = "SM"
[[claim]]
a = "tuned"
relation = "better"
b = "SM"
"#;

fn winner(lab: &Lab, folder: &str) -> String {
    let rows = lab.rows(&format!("{folder}/tuning.csv"));
    let winners: Vec<_> = rows.iter().filter(|row| row["winner"] == "1").collect();
    assert_eq!((rows.len(), winners.len()), (8, 1));
    assert_eq!(winners[0]["mutation_rate"], "0.5");
    winners[0]["algorithm"].clone()
}

#[test]
fn only_the_winner_meets_the_test_instances_and_losers_drop_out_early() {
    let lab = Lab::with_spec(SPEC);
    let said = lab.run("run spec.toml --out out", 0);
    assert_has(&said.err, &["mutation_rate = 0.5, at the edge of its grid. Add a higher value"]);
    assert!(!said.err.contains("overlap"));
    assert_has(&said.out, &["tuned is tuned: population=", "tuned is better than SM"]);
    assert!(!lab.read("out/table.tex").contains("population"));
    let winner = winner(&lab, "out");
    let mut labels = lab.column("out/runs.csv", "algorithm");
    labels.dedup();
    assert_eq!(labels, [winner.as_str(), "SM"]);
    assert_eq!(lab.column("out/claims.csv", "a"), [winner]);
    assert_eq!(lab.column("out/tuning.csv", "jobs"), ["12", "12", "6", "6", "3", "3", "3", "3"]);
}

#[test]
fn a_race_that_is_cut_short_resumes_to_the_same_winner() {
    let lab = Lab::with_spec(SPEC);
    lab.run("run spec.toml --out whole", 0);
    let journal = lab.read("whole/tuning/journal/1-of-1.log");
    lab.write("cut/tuning/journal/1-of-1.log", &journal[..journal.len() / 2]);
    assert_has(&lab.run("run spec.toml --out cut --shard 1/2", 2).err, &["--tune-only"]);
    let said = lab.run("run spec.toml --out cut --tune-only -j1", 0);
    assert!(!said.err.contains("running 24 jobs"), "{}", said.err);
    assert_eq!(lab.read("cut/tuning.csv"), lab.read("whole/tuning.csv"));
    lab.run("run spec.toml --out cut --shard 1/2", 0);
    lab.run("run spec.toml --out cut --shard 2/2", 0);
    assert_eq!(lab.read("cut/runs.csv"), lab.read("whole/runs.csv"));
}

#[test]
fn a_merged_folder_has_the_race_and_does_not_run_it_again() {
    let lab = Lab::with_spec(SPEC);
    for part in [1, 2] {
        lab.run(&format!("run spec.toml --out part{part} --tune-only"), 0);
        lab.run(&format!("run spec.toml --out part{part} --shard {part}/2"), 0);
    }
    std::fs::remove_dir_all(lab.path("part1/tuning")).unwrap();
    lab.run("merge part1 part2 --out all/of/it", 0);
    assert_eq!(lab.read("all/of/it/tuning.csv"), lab.read("part2/tuning.csv"));
    let again = lab.run("run spec.toml --out all/of/it", 0).err;
    assert!(again.contains("running 0 of 6") && !again.contains("tuning: running"), "{again}");
    assert_has(&lab.run("merge part1 --out half", 0).err, &["none of these folders has the race"]);
}

#[test]
fn overlap_is_found_by_content_and_a_race_needs_a_sweep() {
    let lab = Lab::with_spec(&SPEC.replace("{ generate = \"4.30.20\" }", "'other name.col'"));
    lab.run("generate 4.30.20 --draw 3 --output 'other name.col'", 0);
    assert_has(&lab.run("run spec.toml --dry-run", 0).err, &["overlap", "4.30.20-draw3"]);
    lab.write("spec.toml", SPEC.replace("[2, 5, 9, 14]", "2").replace("[0, 0.5]", "0.5"));
    assert_has(&lab.run("run spec.toml", 2).err, &["no sweep to tune"]);
}

#[test]
fn every_csv_file_has_a_byte_order_mark_just_if_it_needs_one() {
    let spec = SPEC.replace(
        "{ generate = \"4.30.20\" }",
        "'a.csv', { path = 'a.csv', name = 'b', band = '1-9' }",
    );
    for (csv, label) in [("comma", "réglé"), ("semicolon", "tuned")] {
        let spec = spec.replace("tuned", label).replace("[2, 5, 9, 14]", "5");
        let lab = Lab::with_spec(&format!("csv = '{csv}'{spec}"));
        lab.write("a.csv", "from,to\nŁódź,Graz\nGraz,Nîmes\nNîmes,Łódź\n");
        lab.run("run spec.toml --out out", 0);
        let winner = format!("'{label} mutation_rate=0.5'");
        lab.run(&format!("replay out --algorithm {winner} --instance a --seed 1"), 0);
        let pattern = glob::Pattern::escape(lab.path("out").to_str().unwrap()) + "/**/*.csv";
        let mut marked = vec![];
        for path in glob::glob(&pattern).unwrap().flatten() {
            let text = std::fs::read_to_string(&path).unwrap();
            let rest = text.strip_prefix('\u{feff}');
            assert_eq!(rest.is_some(), !rest.unwrap_or(&text).is_ascii(), "{path:?}");
            marked.extend(rest.map(|_| path.file_name().unwrap().to_str().unwrap().to_owned()));
        }
        assert_has(&marked.join(" "), &["a.seed-1.csv", "b.seed-1.csv"]);
        if csv == "comma" {
            assert_has(&marked.join(" "), &["tuning.csv", "generations.csv", "traces.csv"]);
        }
    }
}

#[test]
fn a_tie_is_called_a_tie_and_not_an_edge() {
    let spec = SPEC.replace("[2, 5, 9, 14]", "5\ngenerations = [50_000, 90_000]");
    let lab = Lab::with_spec(&spec.replace("[0, 0.5]", "0.5"));
    let said = lab.run("run spec.toml --tune-only", 0).err;
    assert_has(&said, &["only tied with `tuned generations=90000`"]);
    assert!(!said.contains("edge"), "{said}");
}
