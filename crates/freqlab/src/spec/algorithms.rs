//! The `[[algorithm]]` tables, with their sweeps multiplied out.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use anyhow::Result;
use freqlab_core::Error;

use super::node::{Node, TomlTable, combinations, count_combinations};
use super::protocol::{PREFIX, Protocols};
use super::{MOST_NAMES, Model, Network, Program, ProtocolSpec};
use crate::registry::{Kind, Settings, Value, installed};

/// A swept command that is longer than this goes by its number in labels.
const LONGEST_COMMAND: usize = 60;

#[derive(Clone)]
pub struct Algorithm {
    pub label: String,
    /// The label of its table in the spec, which all points of a sweep share.
    pub family: String,
    pub settings: Settings,
    /// The keys that its table gives as lists.
    pub swept: Vec<String>,
    pub program: Option<Program>,
    pub protocol: ProtocolSpec,
    /// Whether a race picks its settings. Until then, it goes by its sweep's label.
    pub is_tuned: bool,
    span: Range<usize>,
}

impl Algorithm {
    /// Something that will run, but probably not as was meant.
    pub fn doubt(&self) -> Option<String> {
        let of_program = || self.program.as_ref()?.doubt();
        let doubt = self.settings.doubt().map(String::from).or_else(of_program)?;
        Some(format!("`{}` {doubt}", self.label))
    }

    /// The same algorithm, as the point of a sweep at which `key` has this value.
    fn at(mut self, key: &str, value: impl std::fmt::Display) -> Self {
        self.label = format!("{} {key}={value}", self.label);
        self.swept.push(key.into());
        self
    }

    /// The same algorithm under a protocol, some of whose keys are `swept`.
    fn under(mut self, protocol: ProtocolSpec, swept: &[&str], is_raced: bool) -> Self {
        for (key, value) in swept.iter().filter_map(|key| Some((key, protocol.value(key)?))) {
            // The prefix is only needed where the algorithm sweeps a key of the same name.
            let prefix = if self.swept.iter().any(|own| own == key) { PREFIX } else { "" };
            let suffix = format!(" {prefix}{key}={value}");
            self.label += &suffix;
            self.swept.push(format!("{PREFIX}{key}"));
            // A larger budget would always win, so each protocol has a race of its own.
            if is_raced {
                self.family += &suffix;
            }
        }
        Self { protocol, ..self }
    }

    pub(super) fn tuned_as(self, label: &str) -> Self {
        Self { label: label.into(), is_tuned: true, ..self }
    }
}

/// Each table's algorithms, under each protocol.
pub fn read(node: &Node<'_>, protocols: &Protocols, is_raced: bool) -> Result<Vec<Algorithm>> {
    let mut algorithms: Vec<Algorithm> = vec![];
    let mut labels = HashSet::new();
    for item in node.items()? {
        let table = item.table()?;
        let place = table.get("label").unwrap_or(item.clone());
        let room = (MOST_NAMES - algorithms.len()) / protocols.points.len();
        let mut points = vec![];
        for kind in read_kinds(&table)? {
            points.extend(expand(item.table()?, kind, room - points.len())?);
        }
        for protocol in &protocols.points {
            for point in &points {
                let algorithm = point.clone().under(*protocol, &protocols.swept, is_raced);
                if !labels.insert(algorithm.label.to_lowercase()) {
                    let problem = format!("two algorithms are labelled `{}`", algorithm.label);
                    return Err(place.error(problem, "give this one another `label`"));
                }
                algorithms.push(algorithm);
            }
        }
    }
    Ok(algorithms)
}

/// The table's kinds. Each must take every key of the table, so that none quietly ignores one.
fn read_kinds(table: &TomlTable<'_>) -> Result<Vec<&'static Kind>> {
    let registered = installed().kinds();
    let Some(node) = table.get("kind") else { return Ok(vec![&registered[0]]) };
    let names: Vec<&str> = registered.iter().map(|kind| kind.name).collect();
    let names = node.distinct(|name| name.choice(&names))?;
    let kinds: Vec<&Kind> = names.iter().filter_map(|name| installed().find(name)).collect();
    for key in kinds.iter().flat_map(|kind| keys(kind)) {
        let lacking = kinds.iter().find(|kind| !keys(kind).contains(&key));
        if let Some((node, kind)) = table.get(key).zip(lacking) {
            let problem = format!("the kind `{}` has no `{key}`", kind.name);
            return Err(node.error(problem, "give that kind an [[algorithm]] of its own"));
        }
    }
    Ok(kinds)
}

/// The keys that a table of this kind may have.
pub fn keys(kind: &Kind) -> Vec<&'static str> {
    let parameters = kind.parameters().map(|parameter| parameter.name);
    let command = kind.runs_program.then_some("command");
    ["label", "kind"].into_iter().chain(parameters).chain(command).collect()
}

/// One kind's algorithms, unless there are more than `room`.
fn expand(table: TomlTable<'_>, kind: &Kind, room: usize) -> Result<Vec<Algorithm>> {
    let table = table.only(&keys(kind))?;
    let mut given: Vec<_> =
        kind.parameters().filter_map(|p| Some((p, table.get(p.name)?))).collect();
    given.sort_by_key(|(_, node)| node.span.start);
    let lists = given.iter().map(|(p, node)| node.distinct(|item| item.value(&p.domain)));
    let lists: Vec<Vec<Value>> = lists.collect::<Result<_>>()?;
    let bases = bases(&table, kind)?;
    if count_combinations(&lists).saturating_mul(bases.len()) > room {
        let problem = format!("the sweeps make more than the limit of {MOST_NAMES} algorithms");
        return Err(table.error(&problem, "shorten the lists, which multiply"));
    }

    let point = |base: &Algorithm, values: &[Value]| {
        let mut algorithm = base.clone();
        let mut parameters = BTreeMap::new();
        for ((parameter, node), value) in given.iter().zip(values) {
            parameters.insert(parameter.name.into(), value.clone());
            if node.is_list() {
                algorithm = algorithm.at(parameter.name, value);
            }
        }
        Algorithm { settings: Settings::new(kind, parameters), ..algorithm }
    };
    let points = combinations(&lists);
    Ok(bases.iter().flat_map(|base| points.iter().map(|values| point(base, values))).collect())
}

/// The table's algorithms of one kind before any parameter is set: one, or one per command.
fn bases(table: &TomlTable<'_>, kind: &Kind) -> Result<Vec<Algorithm>> {
    let label = table.get("label").map(|label| label.name()).transpose()?;
    let family = label.clone().unwrap_or(kind.name.into());
    let mut base = Algorithm {
        label: family.clone(),
        family,
        settings: Settings::new(kind, BTreeMap::new()),
        swept: vec![],
        program: None,
        protocol: ProtocolSpec::default(),
        is_tuned: false,
        span: table.span.clone(),
    };
    // Without a label, each kind goes by its own name.
    if label.is_some() && table.get("kind").is_some_and(|kinds| kinds.is_list()) {
        base = base.at("kind", kind.name);
    }
    if !kind.runs_program {
        return Ok(vec![base]);
    }
    let (programs, is_sweep) = Program::read_all(table)?;
    let with_program = |(program, number): (Program, usize)| {
        let text = program.command.join(" ");
        let fits = text.chars().count() <= LONGEST_COMMAND && !text.contains(char::is_control);
        let algorithm = Algorithm { program: Some(program), ..base.clone() };
        match is_sweep {
            true if fits => algorithm.at("command", text),
            true => algorithm.at("command", number),
            false => algorithm,
        }
    };
    Ok(programs.into_iter().zip(1..).map(with_program).collect())
}

/// The parameters that are set, but have no effect at any point of their sweep.
pub fn idle_parameters(algorithms: &[Algorithm]) -> Vec<String> {
    let mut warnings = vec![];
    for points in algorithms.chunk_by(|a, b| a.family == b.family) {
        let mut seen = HashSet::new();
        let changed = points.iter().flat_map(|point| point.settings.changed());
        for name in changed.map(|parameter| parameter.name).filter(|&name| seen.insert(name)) {
            let lacking: Option<Vec<_>> =
                points.iter().map(|point| point.settings.lacks(name)).collect();
            warnings.extend(lacking.map(|what| {
                let family = &points[0].family;
                format!("`{family}` sets `{name}`, which does nothing without {}", what[0])
            }));
        }
    }
    warnings
}

/// Refuses an algorithm that cannot run on some network. `protocol` is where to point for a bad K.
pub fn check(algorithms: &[Algorithm], networks: &[Network], protocol: &Node<'_>) -> Result<()> {
    let mut protocols: Vec<ProtocolSpec> = vec![];
    for algorithm in algorithms {
        if !protocols.contains(&algorithm.protocol) {
            protocols.push(algorithm.protocol);
        }
        let ProtocolSpec { evaluations, cpu_time, .. } = algorithm.protocol;
        if algorithm.program.is_some() && (evaluations.is_some() || cpu_time.is_some()) {
            let problem = format!("`{}` is a program, whose work we cannot count", algorithm.label);
            let remedy = "give the [protocol] a `time_limit` instead";
            return Err(protocol.source.error(algorithm.span.clone(), &problem, remedy));
        }
    }
    for spec in protocols {
        for network in networks {
            let first_k = match &network.model {
                Model::Paper(instance) => spec.protocol().first_frequencies(instance),
                Model::General(problem) => Ok(problem.band().len()),
            };
            let cannot = |error: Error| {
                protocol.error(format!("cannot start on {}", network.name), error.to_string())
            };
            let first_k = first_k.map_err(cannot)?;
            for algorithm in algorithms.iter().filter(|a| a.protocol == spec && a.program.is_none())
            {
                check_method(&algorithm.settings, &network.model, first_k).map_err(|error| {
                    let problem = format!("`{}` cannot run on {}", algorithm.label, network.name);
                    protocol.source.error(algorithm.span.clone(), &problem, &error.to_string())
                })?;
            }
        }
    }
    Ok(())
}

fn check_method(settings: &Settings, model: &Model, first_k: usize) -> Result<(), Error> {
    match model {
        Model::Paper(instance) => settings.solver()?.check(instance, first_k),
        Model::General(problem) => settings.planner()?.check(problem),
    }
}
