//! Every command line that we show, or have released, goes through the real parser.

use std::fs;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::CommandLine;

/// The arguments of each call of freqlab in a shell script.
fn calls(script: &str) -> Vec<Vec<String>> {
    let mut calls = vec![];
    for line in script.replace("\\\n", " ").lines() {
        let words = shlex::split(&line.replace("; ", " ; ")).unwrap_or_default();
        for command in words.split(|word| ["&&", "||", "|", ";", "&"].contains(&word.as_str())) {
            let is_prefix =
                |word: &&String| word.contains('=') || ["time", "nohup"].contains(&word.as_str());
            let mut words = command.iter().skip_while(is_prefix);
            let is_ours = match words.next().map(String::as_str) {
                Some("cargo") => {
                    words.next().is_some_and(|word| word == "run") && words.any(|word| word == "--")
                }
                Some(program) => program.rsplit('/').next() == Some("freqlab"),
                None => false,
            };
            if is_ours {
                let is_redirection =
                    |word: &String| word.starts_with(['>', '<']) || word.starts_with("2>");
                calls.push(words.take_while(|word| !is_redirection(word)).cloned().collect());
            }
        }
    }
    calls
}

/// What the parser has against each call that it refuses.
fn complaints(script: &str) -> Vec<String> {
    let complaint = |call: Vec<String>| {
        let words = std::iter::once("freqlab").chain(call.iter().map(String::as_str));
        let error = CommandLine::try_parse_from(words).err()?;
        let is_answer = matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayVersion);
        (!is_answer).then(|| format!("freqlab {}: {error}", call.join(" ")))
    };
    calls(script).into_iter().filter_map(complaint).collect()
}

#[test]
fn a_missing_argument_or_a_wrong_value_is_noticed() {
    for script in [
        "freqlab merge a b",
        "cd study && freqlab run  # no spec",
        "cargo run --release -- run spec.toml \\\n  --shard 3/2",
        "A=1 target/release/freqlab report | less",
    ] {
        assert_eq!(complaints(script).len(), 1, "{script}");
    }
}

#[test]
fn every_command_s_help_has_an_example_that_parses() {
    let whole = CommandLine::command();
    for command in whole.get_subcommands().chain([&whole]) {
        let name = command.get_name();
        let example = command.get_after_help().map_or(String::new(), ToString::to_string);
        let is_shown = calls(&example).iter().any(|call| call[0] == name || name == "freqlab");
        assert!(is_shown, "{name} has no example");
        assert_eq!(complaints(&example), [""; 0]);
    }
}

#[test]
fn the_commands_in_the_docs_parse() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let mut checked = 0;
    for page in pages.chain([root.join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text.split("```").skip(1).step_by(2);
        for script in blocks.filter_map(|block| block.strip_prefix("sh\n")) {
            assert_eq!(complaints(script), [""; 0], "{}", page.display());
            checked += calls(script).len();
        }
    }
    assert!(checked > 10);
}

/// Never edit these lines: they stand for the scripts that users wrote for release 0.1.0.
#[test]
fn every_option_of_the_first_release_parses() {
    let script = "
        freqlab run spec.toml --out out --jobs 2 --dry-run --fresh
        freqlab run spec.toml -j 2 --shard 2/8
        freqlab submit spec.toml --out out --shards 1000 --jobs 2 --partition p --time 1:00 --mem 2G
        freqlab submit spec.toml -j 2 --memory 2G --sbatch --exclusive --sbatch=-Alab --dry-run
        freqlab submit spec.toml --print
        freqlab report out
        freqlab merge a b --out out
        freqlab solve net.col --ignore-demands --frequencies 9 --time-limit 500ms --seed 2 --jobs 2
        freqlab solve net.col --algorithm tabu --output plan.csv --json
        freqlab solve net.col --algorithm ga -o plan.csv -j 2
        freqlab verify net.col plan.csv --ignore-demands
        freqlab info net.col --ignore-demands --json
        freqlab generate 8.150.10 --draw 2 --output net.col
        freqlab generate P1 -o net.col
        freqlab init study
        freqlab schema
        freqlab completions bash
        freqlab --version";
    assert_eq!(calls(script).len(), 18);
    assert_eq!(complaints(script), [""; 0]);
}
