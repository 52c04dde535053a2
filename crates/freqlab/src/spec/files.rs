//! The entries of `instances` that name files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;
use freqlab_core::format::{self, Form, Options, is_network};
use freqlab_core::solver::Greedy;
use freqlab_core::{Instance, Random, limits};

use super::network::{GivenNetwork, check_room};
use super::node::{Node, TomlTable};
use super::wildcard;

pub const KEYS: &[&str] = &[
    "path",
    "name",
    "optimum",
    "best_known",
    "ignore_demands",
    "form",
    "encoding",
    "sheet",
    "demands_file",
    "count_from",
];

/// The networks in the files that match a path or a glob, unless there are more than `room`.
pub fn read(
    pattern: &Node<'_>,
    table: Option<&TomlTable<'_>>,
    room: usize,
) -> Result<Vec<GivenNetwork>> {
    let get = |key| table.and_then(|table| table.get(key));
    let options = table.map_or(Ok(Options::default()), read_options)?;
    let paths = matching_paths(pattern)?;
    check_room(pattern, paths.len(), room)?;

    let load = |path: &PathBuf| {
        let opened = format::open(path, &options)?;
        opened.files.iter().for_each(|file| pattern.source.note_read(file));
        let name = get("name").map_or_else(|| Ok(name_of(path)), |name| name.name())?;
        let warnings = opened.warnings.iter().map(ToString::to_string).collect();
        let model = match opened.model {
            format::Model::Paper(instance) => {
                format::Model::Paper(with_optimum(instance, &name, get("optimum"), pattern)?)
            }
            general => general,
        };
        let source = path.strip_prefix(pattern.source.folder()).unwrap_or(path);
        Ok(GivenNetwork {
            name,
            model,
            source: source.display().to_string(),
            is_derived: options.ignore_demands,
            swept: BTreeMap::new(),
            warnings,
        })
    };
    paths.iter().map(load).collect()
}

fn read_options(table: &TomlTable<'_>) -> Result<Options> {
    let text = |key| table.get(key).map(|node| node.text().map(String::from)).transpose();
    let mut options = Options::default();
    options.encoding = text("encoding")?;
    options.sheet = text("sheet")?;
    if let Some(node) = table.get("form") {
        options.form = Some(node.choice(Form::NAMES)?.parse()?);
    }
    if let Some(node) = table.get("demands_file") {
        options.demands = Some(node.source.folder().join(node.text()?));
    }
    if let Some(node) = table.get("count_from") {
        options.count_from = Some(node.whole(0, 1)? as usize);
    }
    if let Some(node) = table.get("ignore_demands") {
        options.ignore_demands = node.flag()?;
    }
    Ok(options)
}

fn matching_paths(node: &Node<'_>) -> Result<Vec<PathBuf>> {
    let folder = node.source.folder();
    let pattern = node.text()?;
    if is_network(&folder.join(pattern)) {
        return Ok(vec![folder.join(pattern)]);
    }
    let parts = wildcard::parts(pattern)
        .map_err(|error| node.error("this is not a valid glob", error.msg))?;
    let mut paths = wildcard::expand(folder, &parts)?;
    paths.retain(|path| is_network(path));
    if paths.is_empty() {
        let from = std::path::absolute(folder.join("."))?;
        let remedy = match pattern.contains("benchmarks/") {
            true => "if it is a public benchmark, fetch it first with scripts/download.py".into(),
            false => format!(
                "give a path from {}, or write {{ generate = \"8.150.10\" }} for a made-up network",
                from.display()
            ),
        };
        return Err(node.error(format!("`{pattern}` matches no file"), remedy));
    }
    let key = |path: &Path| format!("{} {}", path.with_file_name("").display(), name_of(path));
    paths.sort_by(|a, b| natord::compare(&key(a), &key(b)));
    Ok(paths)
}

/// The file's name without the extension of a format. `8.150.10` has none.
fn name_of(path: &Path) -> String {
    format::stem(path).replace(char::is_control, "_")
}

/// A wrong optimum would make every excess wrong, so one that is easily refuted is refused.
fn with_optimum(
    mut instance: Instance,
    name: &str,
    stated: Option<Node<'_>>,
    pattern: &Node<'_>,
) -> Result<Instance> {
    if let Some(node) = &stated {
        instance = instance.with_optimum(node.whole(1, limits::FREQUENCIES as u64)? as usize);
    }
    let Some(optimum) = instance.optimum() else { return Ok(instance) };
    let least = instance.lower_bound();
    let most = Greedy::plan(&instance, &mut Random::new(0))?.span();
    if !(least..=most).contains(&optimum) {
        let problem = format!("the optimum of {name} cannot be {optimum}");
        let remedy = format!(
            "a bound and a greedy plan put it from {least} to {most}: correct or remove it"
        );
        return Err(stated.as_ref().unwrap_or(pattern).error(problem, remedy));
    }
    Ok(instance)
}
