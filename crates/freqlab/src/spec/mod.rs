//! A TOML spec, read and checked whole before any work starts.

mod algorithms;
mod claims;
mod copies;
mod files;
mod instances;
mod network;
mod node;
mod program;
mod protocol;
mod question;
mod question_keys;
mod recipes;
mod reference;
pub mod schema;
mod tuning;
mod wildcard;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub use algorithms::Algorithm;
use anyhow::{Context, Result};
pub use claims::{Claim, Measure, Over, Relation, recipe_of};
pub use copies::{describe_copies, without_copies};
use freqlab_core::format::{decode, read_bytes};
pub use network::Network;
pub use node::suggest;
use node::{Node, Source, TomlTable};
pub use program::{PLACEHOLDERS, Program};
pub use protocol::{PREFIX as PROTOCOL_PREFIX, ProtocolSpec};
pub use question::{Model, Question};
pub use reference::{Published, parse_reference};
use toml::de::DeTable;

pub use crate::registry::Settings;

/// The most jobs in one grid.
pub const MOST_JOBS: usize = 1_000_000;
/// The most algorithms, and the most instances, in one grid.
const MOST_NAMES: usize = 10_000;
const MOST_BYTES: usize = 4 << 20;
const KEYS: &[&str] = &[
    "title",
    "instances",
    "seeds",
    "reference",
    "csv",
    "diagnostics",
    "protocol",
    "tuning",
    "algorithm",
    "claim",
];

#[derive(Clone)]
pub struct Spec {
    pub title: String,
    pub networks: Vec<Network>,
    pub seeds: Vec<u64>,
    pub algorithms: Vec<Algorithm>,
    pub claims: Vec<Claim>,
    pub published: Vec<Published>,
    /// A note on the rows of the reference that match nothing in the grid.
    pub unused_reference: Option<String>,
    /// Whether the CSVs have semicolons and decimal commas.
    pub semicolons: bool,
    /// Whether each job counts what its operators do.
    pub diagnostics: bool,
    /// The race that picks a winner for each sweep: its points, on the training instances.
    pub tuning: Option<Box<Spec>>,
    /// The spec's own file, and every file that it names.
    pub reads: BTreeSet<PathBuf>,
    doubts: Vec<String>,
}

impl Spec {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_bytes(path)?, path)
    }

    /// Doubts about the instance files, settings that change nothing, and claims with no hope.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings: Vec<String> =
            self.networks.iter().flat_map(|n| n.warnings.clone()).collect();
        warnings.dedup();
        warnings.extend(self.doubts.clone());
        warnings.extend(self.tuning.iter().flat_map(|race| race.warnings()));
        let settled: Vec<_> = self.algorithms.iter().filter(|a| !a.is_tuned).cloned().collect();
        warnings.extend(algorithms::idle_parameters(&settled));
        warnings.extend(settled.iter().filter_map(Algorithm::doubt));
        if !self.networks.iter().any(|network| network.model.is_plain_sum()) {
            let doubt = |a: &Algorithm| {
                Some(format!("`{}` {}", a.family, a.settings.doubt_without_a_sum()?))
            };
            warnings.extend(settled.iter().filter_map(doubt).collect::<BTreeSet<_>>());
        }
        warnings.extend(self.doubts_about_the_sample());
        warnings
    }

    /// Copies among the instances, and the claims that have too few instances or seeds.
    fn doubts_about_the_sample(&self) -> Vec<String> {
        let all = || self.networks.iter().map(|network| (&*network.name, network.fingerprint()));
        let hopeless = self.claims.iter().filter_map(|claim @ Claim { a, b, instances, .. }| {
            let own = all().filter(|(name, _)| instances.iter().any(|own| own == name));
            let (names, _): (Vec<_>, Vec<_>) = without_copies(own, |own| own.1).into_iter().unzip();
            let shortfall = claim.shortfall(&names, self.seeds.len())?;
            Some(format!("the claim on `{a}` and `{b}` can get no verdict: {shortfall}"))
        });
        describe_copies(all()).into_iter().chain(hopeless).collect()
    }

    /// Paths in the spec are relative to `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> Result<Self> {
        let too_long =
            || format!("{}: a spec is at most 4 MiB: is this another file?", path.display());
        let text = decode((bytes.len() <= MOST_BYTES).then_some(bytes).with_context(too_long)?);
        let text = text.map_err(|error| error.in_file(path))?;
        let source = Source { path, text: &text, reads: BTreeSet::from([path.into()]).into() };
        let document = DeTable::parse(&text).map_err(|error| {
            let remedy = "write `key = value`, with text in straight quotes, 0.4 for 0,4, and # \
                before a title";
            source.error(error.span().unwrap_or(0..0), error.message(), remedy)
        })?;
        let root = source.root(document.get_ref())?.only(KEYS)?;

        let seeds = root.get("seeds").map_or(Ok(vec![1]), |node| read_seeds(&node))?;
        let protocol = root.get("protocol").map(read_protocol).transpose()?;
        let algorithms = algorithms::read(
            &root.require("algorithm", "add an [[algorithm]] table")?,
            &protocol::read(protocol.as_ref())?,
            root.get("tuning").is_some(),
        )?;
        let read_networks = |listed: &Node<'_>, seeds: &[u64]| -> Result<Vec<Network>> {
            let room = MOST_JOBS / seeds.len() / algorithms.len();
            let networks = instances::read(listed, protocol.as_ref(), room)?;
            algorithms::check(
                &algorithms,
                &networks,
                &root.get("protocol").unwrap_or(listed.clone()),
            )?;
            Ok(networks)
        };
        let listed =
            root.require("instances", "add `instances = [\"network.col\"]` above the first table")?;
        let networks = read_networks(&listed, &seeds)?;

        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let csv = root.get("csv").map(|node| node.choice(&["comma", "semicolon"])).transpose()?;
        let mut spec = Self {
            title: root.get("title").map_or(Ok(stem.into_owned()), |node| node.name())?,
            doubts: protocol.iter().flat_map(|table| idle_keys(table, &networks)).collect(),
            algorithms: algorithms.clone(),
            claims: vec![],
            published: vec![],
            unused_reference: None,
            semicolons: csv == Some("semicolon"),
            diagnostics: false,
            tuning: None,
            reads: BTreeSet::new(),
            networks,
            seeds,
        };
        if let Some(node) = root.get("tuning") {
            let table = node.table()?.only(tuning::KEYS)?;
            let seeds = table.get("seeds").map_or(Ok(spec.seeds.clone()), |n| read_seeds(&n))?;
            let listed = table.require("instances", "add the networks to train on")?;
            let training = read_networks(&listed, &seeds)?;
            spec.set_up_race(training, seeds, &node)?;
        }
        // The race has no need of them.
        spec.diagnostics = root.get("diagnostics").map_or(Ok(false), |node| node.flag())?;
        if let Some(node) = root.get("claim") {
            spec.claims = claims::read(&node, &spec.algorithms, &spec.networks)?;
        }
        if let Some(node) = root.get("reference") {
            (spec.published, spec.unused_reference) =
                reference::read(&node, &spec.algorithms, &spec.networks)?;
        }
        spec.reads = source.reads.take();
        Ok(spec)
    }
}

/// The keys of `[protocol]`: its own, and those that it holds for every instance.
fn protocol_keys() -> Vec<&'static str> {
    let shared = question_keys::KEYS.iter().filter(|key| !protocol::KEYS.contains(key));
    protocol::KEYS.iter().chain(shared).copied().collect()
}

fn read_protocol(node: Node<'_>) -> Result<TomlTable<'_>> {
    node.table()?.only(&protocol_keys())
}

/// A warning for each key of the protocol that no instance has any use for.
fn idle_keys(protocol: &TomlTable<'_>, networks: &[Network]) -> Vec<String> {
    let has_tries = networks.iter().any(|network| matches!(network.model, Model::Paper(_)));
    let idle = ["tries", "start_excess"].into_iter().filter(|key| protocol.get(key).is_some());
    let warn = |key| {
        format!("`{key}` does nothing here. Beyond the paper's problem, a job is a single search")
    };
    idle.filter(|_| !has_tries).map(warn).collect()
}

fn read_seeds(node: &Node<'_>) -> Result<Vec<u64>> {
    if !node.is_list() {
        return Ok((1..=node.whole(1, MOST_JOBS as u64)?).collect());
    }
    // Spreadsheets keep 15 digits.
    node.distinct(|seed| seed.whole(0, 999_999_999_999_999))
}
