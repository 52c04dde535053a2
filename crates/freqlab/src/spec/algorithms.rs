//! The `[[algorithm]]` tables, with their sweeps multiplied out.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;
use std::path::PathBuf;

use anyhow::Result;

use super::node::{Node, Source, Table, combinations, count_combinations};
use super::parameters::{Domain, KINDS, Parameter, Value, parameters};
use super::{MOST_NAMES, Network, Settings};

#[derive(Clone)]
pub struct Algorithm {
    pub label: String,
    /// The label of its table in the spec, which all points of a sweep share.
    pub family: String,
    pub settings: Settings,
    /// The parameters that its table gives as lists.
    pub swept: Vec<String>,
    pub program: Option<Program>,
    span: Range<usize>,
}

impl Algorithm {
    /// Something that will run, but probably not as was meant.
    pub fn doubt(&self) -> Option<String> {
        let label = &self.label;
        if self.settings.crosses_nobody() {
            return Some(format!(
                "`{label}` crosses no pair: raise `crossover_rate` or `population`"
            ));
        }
        let words = self.program.iter().flat_map(|program| &program.command);
        let braced =
            words.flat_map(|word| word.match_indices('{').map(|(start, _)| &word[start..]));
        let unknown =
            braced.filter_map(|rest| rest.split_inclusive('}').next()).find(|braced| {
                let name = braced[1..].strip_suffix('}').unwrap_or_default();
                let is_name =
                    !name.is_empty() && name.chars().all(|c| c.is_alphabetic() || "_-".contains(c));
                is_name && !PLACEHOLDERS.contains(braced)
            })?;
        Some(format!(
            "`{label}` passes {unknown} as it stands: the placeholders are {}",
            PLACEHOLDERS.join(", ")
        ))
    }
}

/// What a command may hold in place of the arguments that are otherwise added to it.
pub const PLACEHOLDERS: [&str; 4] = ["{instance}", "{frequencies}", "{seed}", "{time_limit}"];

/// What an `external` algorithm runs.
#[derive(Clone)]
pub struct Program {
    pub path: PathBuf,
    /// The command as the spec has it, the program first.
    pub command: Vec<String>,
    /// The spec's folder, where the program runs.
    pub folder: PathBuf,
}

pub fn read(node: &Node<'_>) -> Result<Vec<Algorithm>> {
    let (mut algorithms, mut labels) = (vec![], HashSet::new());
    for item in node.items()? {
        let table = item.table()?;
        let place = table.get("label").unwrap_or(item);
        for algorithm in expand(table, MOST_NAMES - algorithms.len())? {
            if !labels.insert(algorithm.label.to_lowercase()) {
                let problem = format!("two algorithms are labelled `{}`", algorithm.label);
                return Err(place.error(problem, "give this one another `label`"));
            }
            algorithms.push(algorithm);
        }
    }
    Ok(algorithms)
}

fn expand(table: Table<'_>, room: usize) -> Result<Vec<Algorithm>> {
    let kind = table.get("kind").map_or(Ok("ga"), |kind| kind.choice(KINDS))?;
    let parameters = parameters(kind);
    let mut keys = vec!["label", "kind"];
    keys.extend(
        parameters
            .iter()
            .map(|parameter| parameter.name)
            .chain((kind == "external").then_some("command")),
    );
    let table = table.only(&keys)?;
    let family = table.get("label").map_or(Ok(kind.to_owned()), |label| label.name())?;
    let program = (kind == "external").then(|| read_program(&table)).transpose()?;

    let mut given: Vec<_> =
        parameters.iter().filter_map(|p| Some((p, table.get(p.name)?))).collect();
    given.sort_by_key(|(_, node)| node.span.start);
    let lists =
        given.iter().map(|(parameter, node)| node.distinct(|item| read_value(parameter, item)));
    let lists: Vec<Vec<Value>> = lists.collect::<Result<_>>()?;
    if count_combinations(&lists) > room {
        let problem = format!("the sweeps make more than the limit of {MOST_NAMES} algorithms");
        return Err(table.error(&problem, "shorten the lists, which multiply"));
    }
    let swept: Vec<String> =
        given.iter().filter(|(_, node)| node.is_list()).map(|(p, _)| p.name.into()).collect();

    let point = |values: Vec<Value>| {
        let values: BTreeMap<String, Value> =
            given.iter().map(|(p, _)| p.name.into()).zip(values).collect();
        let label = swept
            .iter()
            .fold(family.clone(), |label, name| format!("{label} {name}={}", values[name]));
        let (family, swept, program) = (family.clone(), swept.clone(), program.clone());
        Algorithm {
            label,
            family,
            settings: Settings::new(kind, values),
            swept,
            program,
            span: table.span.clone(),
        }
    };
    Ok(combinations(&lists).into_iter().map(point).collect())
}

fn read_value(parameter: &Parameter, node: &Node<'_>) -> Result<Value> {
    Ok(Value::Number(match parameter.domain {
        Domain::Choice(ref options) => return Ok(Value::Text(node.choice(options)?.into())),
        Domain::Whole(least, most) => node.whole(least, most)? as f64,
        Domain::Share => node.number(0.0, 1.0, "a share from 0 to 1, such as 0.4 for 40%")?,
        Domain::Number(least, most) => {
            node.number(least, most, &format!("a number from {least} to {most}"))?
        }
        Domain::Seconds => node.seconds()?,
    }))
}

fn read_program(table: &Table<'_>) -> Result<Program> {
    let node = table.require("command", "add `command = [\"program\", \"argument\"]`")?;
    let command: Vec<String> =
        node.items()?.iter().map(|word| Ok(word.text()?.into())).collect::<Result<_>>()?;
    let folder = std::path::absolute(node.source.folder().join("."))?;
    let path = which::which_in(&command[0], std::env::var_os("PATH"), &folder).map_err(|_| {
        let remedy = "name a program on PATH or an executable `./path` from the spec, with each \
            argument as its own item";
        node.error(format!("cannot find the program `{}`", command[0]), remedy)
    })?;
    Ok(Program { path, command, folder })
}

/// Refuses an algorithm that cannot run on some network from its first K.
pub fn check(
    algorithms: &[Algorithm],
    networks: &[Network],
    first: &[usize],
    source: &Source<'_>,
) -> Result<()> {
    for algorithm in algorithms {
        let Some(solver) = algorithm.settings.solver() else { continue };
        for (network, &k) in networks.iter().zip(first) {
            solver.check(&network.instance, k).map_err(|error| {
                let problem = format!("`{}` cannot run on {}", algorithm.label, network.name);
                source.error(algorithm.span.clone(), &problem, &error.to_string())
            })?;
        }
    }
    Ok(())
}
