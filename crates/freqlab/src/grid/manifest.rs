//! The resolved spec and its provenance: with the journal, all that the tables are made from.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::sync::OnceLock;

use anyhow::{Context, Result, bail, ensure};
use freqlab_core::{Instance, InstanceBuilder};
use serde::{Deserialize, Serialize};

use super::{Key, NamedFile, Snapshot};
use crate::registry::Value;
use crate::spec::{
    Algorithm, Claim, MOST_JOBS, Model, Network, PROTOCOL_PREFIX, ProtocolSpec, Published,
    Settings, Spec,
};

/// Format 2 added jobs on the general model, which a reader of format 1 would misread.
const FORMAT: u32 = 2;

#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    format: u32,
    pub title: String,
    /// With `commit`, `cpu` and `vector_code`: where the folder was first run by this build. Each
    /// job's record has its own, except in format 1.
    pub version: String,
    pub commit: String,
    /// A hash of the code that shapes results.
    pub build: String,
    pub cpu: String,
    pub vector_code: String,
    pub semicolons: bool,
    /// The protocol of every algorithm that has none of its own. See [`Manifest::protocol_of`].
    protocol: ProtocolSpec,
    /// The path of the spec, from the results folder.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub spec: Option<String>,
    /// The paths of the files that the spec reads, from the results folder. No report touches them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub reads: Vec<String>,
    pub seeds: Vec<u64>,
    pub algorithms: Vec<AlgorithmEntry>,
    pub instances: Vec<InstanceEntry>,
    pub claims: Vec<Claim>,
    pub published: Vec<Published>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct AlgorithmEntry {
    pub label: String,
    pub family: String,
    /// Covers the build, the protocol, the settings and any external program's command.
    pub key: Key,
    #[serde(flatten)]
    pub settings: Settings,
    pub swept: Vec<String>,
    pub command: Vec<String>,
    /// Its protocol, if the spec sweeps that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub protocol: Option<ProtocolSpec>,
    /// Whether it is the winner of a race on training instances.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub tuned: bool,
    /// The files that the command names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<NamedFile>,
}

impl AlgorithmEntry {
    /// The label for a reader. A race's winner stands for its whole sweep, so it takes that name.
    pub fn short_label(&self) -> &str {
        if self.tuned { &self.family } else { &self.label }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct InstanceEntry {
    pub name: String,
    /// Covers the network and its stated optimum.
    pub key: Key,
    pub source: String,
    pub sha256: String,
    pub optimum: Option<usize>,
    /// The objective of a network on the general model. `None` on the paper's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub objective: Option<String>,
    /// The lowest value of that objective that the spec knows of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub best_known: Option<f64>,
    pub swept: BTreeMap<String, Value>,
    /// What was ignored or doubted when its files were read.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    cells: usize,
    /// Empty if all are 1.
    demands: Vec<usize>,
    cell_names: Option<Vec<String>>,
}

impl Manifest {
    pub fn new(spec: &Spec) -> Result<Self> {
        let build = format!("{}-{}", freqlab_core::BUILD, env!("RUNNER_HASH"));
        let cpuinfo = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model =
            cpuinfo.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
        Ok(Self {
            format: FORMAT,
            title: spec.title.clone(),
            version: env!("CARGO_PKG_VERSION").into(),
            commit: env!("COMMIT").into(),
            cpu: model.map_or(std::env::consts::ARCH, |(_, name)| name).into(),
            vector_code: freqlab_core::vector_code().into(),
            semicolons: spec.semicolons,
            protocol: spec.algorithms[0].protocol,
            spec: None,
            reads: vec![],
            seeds: spec.seeds.clone(),
            algorithms: spec
                .algorithms
                .iter()
                .map(|a| AlgorithmEntry::new(a, &build, spec.diagnostics))
                .collect::<Result<_>>()?,
            instances: spec.networks.iter().map(InstanceEntry::new).collect(),
            claims: spec.claims.clone(),
            published: spec.published.clone(),
            build,
        })
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        const DAMAGED: &str = "the manifest is damaged: run the spec again to rewrite it";
        Self::check_format(bytes)?;
        let manifest: Self = serde_json::from_slice(bytes).context(DAMAGED)?;
        let sizes = [manifest.algorithms.len(), manifest.instances.len(), manifest.seeds.len()];
        let jobs = sizes.into_iter().fold(1, usize::saturating_mul);
        ensure!((1..=MOST_JOBS).contains(&jobs), DAMAGED);
        Ok(manifest)
    }

    /// The file's content, to replace what a folder has `stored`. Another machine changes nothing.
    pub fn to_json(&self, stored: &[u8]) -> Result<Vec<u8>> {
        let mut manifest = Self { format: FORMAT, ..self.clone() };
        let json = serde_json::to_vec_pretty(&manifest)?;
        // Every shard comes this way, and most find nothing new.
        if json == stored {
            return Ok(json);
        }
        let stored: serde_json::Value = serde_json::from_slice(stored).unwrap_or_default();
        if stored["build"] == self.build.as_str() {
            let first = |key: &str, ours: &str| stored[key].as_str().unwrap_or(ours).to_owned();
            manifest.commit = first("commit", &self.commit);
            manifest.cpu = first("cpu", &self.cpu);
            manifest.vector_code = first("vector_code", &self.vector_code);
        }
        Ok(serde_json::to_vec_pretty(&manifest)?)
    }

    /// Refuses a manifest from a later release.
    pub fn check_format(bytes: &[u8]) -> Result<()> {
        let document: serde_json::Value = serde_json::from_slice(bytes).unwrap_or_default();
        if let Some(format) = document["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            bail!("this folder has format {format}, from a later freqlab: upgrade to open it");
        }
        Ok(())
    }

    /// Whether the clock plays no part in an algorithm's results.
    pub fn is_repeatable(&self, algorithm: usize) -> bool {
        self.protocol_of(algorithm).time().is_none()
            && !self.algorithms[algorithm].settings.is_timed()
    }

    pub fn protocol_of(&self, algorithm: usize) -> ProtocolSpec {
        self.algorithms[algorithm].protocol.unwrap_or(self.protocol)
    }

    /// Each warning about the instances, once.
    pub fn warnings(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let all = self.instances.iter().flat_map(|instance| &instance.warnings);
        all.map(String::as_str).filter(|&warning| seen.insert(warning)).collect()
    }

    /// The protocols in words.
    pub fn describe_protocol(&self) -> String {
        let has_tries = self.instances.iter().any(|instance| instance.objective.is_none());
        let mut described: Vec<String> = vec![];
        for protocol in (0..self.algorithms.len()).map(|algorithm| self.protocol_of(algorithm)) {
            let text = match has_tries {
                true => protocol.to_string(),
                false => format!("one search per job{}", protocol.describe_budget()),
            };
            if !described.contains(&text) {
                described.push(text);
            }
        }
        described.join("; ")
    }
}

/// A hash of the running program, which changes whenever a user's kind or operator might have.
fn own_code() -> Result<Key> {
    static KEY: OnceLock<std::io::Result<Key>> = OnceLock::new();
    // On Linux this is the running program even if cargo has replaced its file since.
    let read = || fs::read("/proc/self/exe").or_else(|_| fs::read(std::env::current_exe()?));
    let key = KEY.get_or_init(|| read().map(Key::of)).as_ref().copied();
    key.context("cannot read this program, to tell whether your code has changed")
}

impl AlgorithmEntry {
    /// The value of a key that a spec can sweep, unless the key has no effect here.
    pub fn value(&self, key: &str) -> Option<Value> {
        if let Some(key) = key.strip_prefix(PROTOCOL_PREFIX) {
            return self.protocol?.value(key);
        }
        match key {
            "kind" => Some(Value::Text(self.settings.kind.clone())),
            "command" => (!self.command.is_empty()).then(|| Value::Text(self.command.join(" "))),
            _ if self.settings.lacks(key).is_some() => None,
            _ => self.settings.parameters.get(key).cloned(),
        }
    }

    fn new(algorithm: &Algorithm, build: &str, diagnostics: bool) -> Result<Self> {
        let protocol = serde_json::to_string(&algorithm.protocol)?;
        let settings = serde_json::to_string(&algorithm.settings)?;
        let mut identity = format!("{build} {protocol} {settings}");
        let sweeps_protocol = algorithm.swept.iter().any(|key| key.starts_with(PROTOCOL_PREFIX));
        let mut files = vec![];
        if let Some(program) = &algorithm.program {
            files = Snapshot::take(program)?.files();
            identity += &serde_json::to_string(&program.command)?;
            // A program gets its network from our writers, and our readers take its plans.
            identity += freqlab_core::FORMAT_BUILD;
        }
        // A job that ran without them has no counts to show.
        if diagnostics && algorithm.program.is_none() {
            identity += " with diagnostics";
        }
        if algorithm.settings.runs_own_code() {
            identity += &String::from(own_code()?);
        }
        Ok(Self {
            label: algorithm.label.clone(),
            family: algorithm.family.clone(),
            key: Key::of(identity),
            settings: algorithm.settings.clone(),
            swept: algorithm.swept.clone(),
            command: algorithm.program.as_ref().map_or(vec![], |program| program.command.clone()),
            files,
            protocol: sweeps_protocol.then_some(algorithm.protocol),
            tuned: algorithm.is_tuned,
        })
    }
}

impl InstanceEntry {
    fn new(network: &Network) -> Self {
        let sha256 = network.fingerprint().to_owned();
        let (optimum, objective) = match &network.model {
            Model::Paper(instance) => (instance.optimum(), None),
            Model::General(problem) => (None, Some(problem.objective().name().into())),
        };
        let demands = network.model.demands();
        Self {
            name: network.name.clone(),
            key: Key::of(format!("{sha256} {optimum:?}")),
            source: network.source.clone(),
            optimum,
            objective,
            best_known: network.best_known,
            swept: network.swept.clone(),
            warnings: network.warnings.clone(),
            cells: demands.len(),
            demands: if demands.iter().all(|&demand| demand == 1) { vec![] } else { demands },
            cell_names: network.model.names(),
            sha256,
        }
    }

    /// The cells and their demands, without separations: enough to write a plan.
    pub fn outline(&self) -> Result<Instance> {
        let mut outline = InstanceBuilder::new(self.cells)?;
        for (cell, &demand) in self.demands.iter().enumerate() {
            outline.demand(cell, demand)?;
        }
        if let Some(names) = &self.cell_names {
            outline.names(names.clone())?;
        }
        Ok(outline.build()?)
    }

    /// The name of each carrier's cell.
    pub fn carrier_cells(&self) -> impl Iterator<Item = String> {
        (0..self.cells).flat_map(|cell| {
            let name = self.cell_names.as_ref().and_then(|names| names.get(cell).cloned());
            let demand = self.demands.get(cell).copied().unwrap_or(1);
            std::iter::repeat_n(name.unwrap_or_else(|| (cell + 1).to_string()), demand)
        })
    }
}
