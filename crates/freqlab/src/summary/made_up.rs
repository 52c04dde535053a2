//! Studies with results written by hand, so that tests know the right summaries.

use serde_json::json;

use super::Results;
use crate::grid::{AlgorithmEntry, InstanceEntry, Job, Key, Manifest};
use crate::journal::{Record, Records, Scored, Try};
use crate::spec::{Claim, Measure, Over, Relation, Spec};

pub const DESCENT: &str = "kind = 'descent'";
pub const FIXED: &str = "kind = 'fixed', frequencies = 10";
/// The optimum of every instance of [`Study::new`].
pub const OPTIMUM: usize = 10;

pub struct Study {
    pub manifest: Manifest,
    pub records: Records,
}

impl Study {
    pub fn of_spec(spec: &str) -> Self {
        let spec = Spec::parse(spec.as_bytes(), "spec.toml".as_ref()).unwrap();
        Self { manifest: Manifest::new(&spec).unwrap(), records: Records::new() }
    }

    pub fn new(protocol: &str, labels: &[&str], names: &[impl AsRef<str>], seeds: usize) -> Self {
        let mut study = Self::of_spec(&format!(
            "instances = [{{ generate = '4.20.20' }}]\nseeds = {seeds}\n\
             protocol = {{ {protocol} }}\n[[algorithm]]"
        ));
        let key = |i: usize| Key::try_from(format!("{i:x}")).unwrap();
        let algorithm = study.manifest.algorithms.remove(0);
        for (i, &label) in labels.iter().enumerate() {
            let label = label.to_owned();
            let entry =
                AlgorithmEntry { key: key(i), family: label.clone(), label, ..algorithm.clone() };
            study.manifest.algorithms.push(entry);
        }
        let instance = study.manifest.instances.remove(0);
        for (i, name) in names.iter().enumerate() {
            let mut entry: InstanceEntry = instance.clone();
            entry.key = key(i);
            entry.sha256 = i.to_string();
            entry.name = name.as_ref().into();
            entry.optimum = Some(OPTIMUM);
            study.manifest.instances.push(entry);
        }
        study
    }

    /// A and B on instances that are named by their numbers.
    pub fn of_two(protocol: &str, instances: usize, seeds: usize) -> Self {
        let names: Vec<String> = (0..instances).map(|i| i.to_string()).collect();
        Self::new(protocol, &["A", "B"], &names, seeds)
    }

    pub fn with_objective(mut self) -> Self {
        for instance in &mut self.manifest.instances {
            instance.objective = Some("interference".into());
            instance.optimum = None;
        }
        self
    }

    pub fn filled(mut self, mut record: impl FnMut(Job) -> Record) -> Self {
        self.records =
            self.manifest.jobs().map(|job| (self.manifest.key(job), record(job))).collect();
        self
    }

    /// A claim on two of its algorithms, over all its instances.
    pub fn claim(&self, [a, b]: [usize; 2], relation: Relation, measure: Measure) -> Claim {
        Claim {
            name: String::new(),
            a: self.manifest.algorithms[a].label.clone(),
            relation,
            b: self.manifest.algorithms[b].label.clone(),
            measure,
            margin: if measure.is_effort() { 1.0 } else { 0.0 },
            instances: self.manifest.instances.iter().map(|i| i.name.clone()).collect(),
            over: Over::Instances,
        }
    }

    pub fn results(&self) -> Results<'_> {
        Results::new(&self.manifest, &self.records)
    }
}

/// A try whose checks are ten times its evaluations, which each take a millisecond.
pub fn tried(k: usize, conflicts: usize, evaluations: u64) -> Try {
    serde_json::from_value(json!({
        "k": k,
        "span": (conflicts == 0).then_some(k),
        "stop": if conflicts == 0 { "solved" } else { "evaluations" },
        "conflicts": conflicts,
        "iterations": evaluations / 10,
        "evaluations": evaluations,
        "checks": 10 * evaluations,
        "cpu_seconds": evaluations as f64 / 1e3,
    }))
    .unwrap()
}

pub fn job(tries: impl Into<Vec<Try>>) -> Record {
    let tries: Vec<Try> = tries.into();
    let plan = Vec::from_iter(tries.iter().filter_map(|attempt| attempt.span).min());
    serde_json::from_value(json!({
        "algorithm": "0", "instance": "0", "seed": 0,
        "tries": tries, "plan": plan, "trace": [], "wall_seconds": 0,
    }))
    .unwrap()
}

/// A job on the general model, which reaches its value after 100 of its 1,000 evaluations.
pub fn scored(violations: u64, value: f64) -> Record {
    let score = Scored {
        violations,
        value,
        interference: value,
        unserved: 0,
        optimal: false,
        channels: vec![Some(1); 20],
        trace: if violations == 0 { vec![(10, 2.0 * value), (100, value)] } else { vec![] },
    };
    let tries = [tried(50, violations as usize, 1000)];
    Record { plan: vec![], scored: Some(score.into()), ..job(tries) }
}
