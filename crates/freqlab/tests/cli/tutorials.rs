//! Follows each tutorial as a reader would: saves its files, and runs its commands in a shell.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::lab::{BINARY, Lab, Said, assert_has, repository, said};

/// A tutorial as one shell script. Its other blocks go into the file that the line above names.
fn script(name: &str) -> String {
    let text = fs::read_to_string(repository(&format!("docs/tutorials/{name}.md"))).unwrap();
    let parts: Vec<&str> = text.split("```").collect();
    let mut script = String::new();
    for pair in parts.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        let above = pair[0].trim_end().lines().last().unwrap();
        let write =
            |sign| format!("cat {sign} {} <<'END'\n{block}END\n", above.split('`').nth(1).unwrap());
        script += &match language {
            "sh" => block.to_owned(),
            _ if above.starts_with("Save this as") => write(">"),
            _ if above.starts_with("Add this to") => write(">>"),
            _ => panic!("{name}: say where this block goes:\n{block}"),
        };
    }
    script
}

fn follow(lab: &Lab, script: &str) -> Said {
    let folder = Path::new(BINARY).parent().unwrap().to_owned();
    let known = std::env::var_os("PATH").unwrap();
    let path = std::env::join_paths([folder].into_iter().chain(std::env::split_paths(&known)));
    let mut shell = Command::new("sh");
    shell.args(["-ec", script]).current_dir(lab.path(""));
    shell.env("PATH", path.unwrap()).env("FREQLAB", repository("").canonicalize().unwrap());
    said(shell.output().unwrap(), 0)
}

#[test]
#[ignore = "runs the whole of Table 1"]
fn reproduce_the_paper_and_add_a_sweep() {
    let lab = Lab::new();
    let said = follow(&lab, &script("paper"));
    assert_has(&said.out, &["is no worse than", "exactly the job in the journal"]);
    assert_eq!(lab.rows("study/results/mine/summary.csv").len(), 5);
    for table in ["table.csv", "runs.csv", "attempts.csv"] {
        let committed = fs::read_to_string(repository(&format!("results/table1/{table}"))).unwrap();
        assert!(lab.read(&format!("study/results/table1/{table}")) == committed, "{table}");
    }
}

#[test]
#[ignore = "searches for some seconds"]
fn plan_a_network() {
    let lab = Lab::new();
    let said = follow(&lab, &script("network"));
    assert_has(&said.out, &["worst cell", "changes: ", "unserved carriers"]);
    assert!(!lab.column("study/new.csv", "frequency").contains(&"80".to_owned()));
    assert_has(&lab.read("study/plan.html"), &["<svg"]);
}

#[test]
#[ignore = "builds a crate of its own"]
fn test_a_method_of_your_own() {
    let lab = Lab::new();
    // With this workspace's versions, settings and folder, cargo can reuse what it has built.
    let manifest = fs::read_to_string(repository("Cargo.toml")).unwrap();
    let profiles = manifest.split("\n\n").filter(|table| table.contains("[profile.dev"));
    let target = Path::new(BINARY).ancestors().nth(2).unwrap();
    let profiles = profiles.collect::<Vec<_>>().join("\n");
    let config = fs::read_to_string(repository(".cargo/config.toml")).unwrap();
    let flags = config.lines().find(|line| line.starts_with("rustflags")).unwrap();
    lab.write(
        ".cargo/config.toml",
        format!("[build]\ntarget-dir = {target:?}\n{flags}\n{profiles}"),
    );
    let run = "cp \"$FREQLAB/Cargo.lock\" . && cargo run";
    follow(&lab, &script("own-method").replace("cargo run --release", run));

    let claims = lab.rows("my-method/results/compare/claims.csv");
    assert!(claims[0]["a"].starts_with("mine noise="));
    assert_eq!(claims[0]["verdict"], "supported");
}
