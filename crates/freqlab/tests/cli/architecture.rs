//! docs/architecture.md says where things are, and what may use what.

use std::fs;
use std::path::Path;

use crate::lab::repository;

/// The text in backticks in one column of the table under a heading.
fn column(heading: &str, column: usize) -> Vec<String> {
    let page = fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').nth(column));
    let names: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    assert!(names.len() > 3, "{heading}");
    names.into_iter().map(Into::into).collect()
}

#[test]
fn each_section_of_the_paper_has_its_file() {
    for path in column("The paper in the code", 2) {
        assert!(repository("crates/freqlab-core/src").join(&path).exists(), "{path}");
    }
}

/// A file's code, without its comments and its tests.
fn code(path: &Path) -> String {
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// The text up to the brace that closes one which is already open.
fn within_braces(text: &str) -> &str {
    let mut depth = 1;
    let closes = |c: char| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    };
    text.split(closes).next().unwrap()
}

/// The names that follow each use of a path, such as `a` in `path::a::b`, and all in `path::{a, b}`.
fn named_in<'a>(code: &'a str, path: &str) -> Vec<&'a str> {
    let uses = code.match_indices(path).filter(|&(at, _)| !code[..at].ends_with("::"));
    let names = |(at, _): (usize, _)| match code[at + path.len()..].strip_prefix('{') {
        Some(list) => within_braces(list).split(',').collect(),
        None => vec![&code[at + path.len()..]],
    };
    uses.flat_map(names).filter_map(|name| words(name).next()).collect()
}

#[test]
fn a_layer_uses_only_those_above_it() {
    for (heading, folder, module) in [
        ("The library", "freqlab-core/src", "crate::"),
        ("The general model", "freqlab-core/src/planning", "crate::planning::"),
        ("The readers", "freqlab-core/src/format", "crate::format::"),
        ("The command", "freqlab/src", "crate::"),
    ] {
        let layers = column(heading, 0);
        let root = repository("crates").join(folder);
        let top = code(&root.join(if module == "crate::" { "lib.rs" } else { "mod.rs" }));
        for (i, layer) in layers.iter().enumerate() {
            // A lower layer can be reached by its own name, or by one that the top module takes from it.
            let below = &layers[i + 1..];
            let exported = below.iter().flat_map(|lower| named_in(&top, &format!("{lower}::")));
            let barred: Vec<&str> = exported.chain(below.iter().map(String::as_str)).collect();

            let escaped = glob::Pattern::escape(root.join(layer).to_str().unwrap());
            let patterns = [format!("{escaped}.rs"), format!("{escaped}/**/*.rs")];
            let paths: Vec<_> =
                patterns.iter().flat_map(|p| glob::glob(p).unwrap()).flatten().collect();
            assert!(!paths.is_empty(), "{layer}");
            for path in paths.iter().filter(|path| !path.to_str().unwrap().ends_with("tests.rs")) {
                let depth =
                    path.strip_prefix(&root).unwrap().iter().filter(|&part| part != "mod.rs");
                let ways = [module.to_owned(), "super::".repeat(depth.count())];
                // A released path stays, as a re-export.
                let code = code(path).replace("pub use crate::", "");
                let used = ways.iter().flat_map(|way| named_in(&code, way));
                let wrong: Vec<_> = used.filter(|name| barred.contains(name)).collect();
                assert!(wrong.is_empty(), "{path:?} uses {wrong:?}");
            }
        }
    }
}
