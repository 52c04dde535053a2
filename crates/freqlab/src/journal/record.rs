//! What the journal keeps of a finished job.

use freqlab_core::Attempt;
use freqlab_core::solver::{Counters, OperatorCount};
use serde::{Deserialize, Serialize};

use crate::grid::{JobKey, Key, Manifest, NamedFile};
use crate::spec::Settings;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Record {
    pub algorithm: Key,
    pub instance: Key,
    pub seed: u64,
    pub tries: Vec<Try>,
    /// Each gene's frequency in the best valid plan, from 1. Empty if there is none.
    pub plan: Vec<u16>,
    /// Format 1 has only the first try's trace, and has it here.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<(u64, usize)>,
    pub wall_seconds: f64,
    /// Where it ran. Format 1 has this only in the manifest.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub provenance: Option<Box<Provenance>>,
    /// Whether a time limit ended it, though it was suspended or shared its core for much of that.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub starved: bool,
    /// The result of a job on the general model, which leaves `plan` and the traces empty.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scored: Option<Box<Scored>>,
    /// The files that an external program's command named.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<NamedFile>,
    /// Empty unless the spec asks for diagnostics.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub operators: Vec<OperatorStage>,
}

/// What one operator did in one stage, as in [`OperatorCount`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct OperatorStage {
    pub operator: String,
    pub stage: u32,
    pub applications: u64,
    pub better: u64,
    pub worse: u64,
    pub evaluations: u64,
    pub gain: f64,
    pub diversity: f64,
}

impl From<OperatorCount> for OperatorStage {
    fn from(count: OperatorCount) -> Self {
        let OperatorCount {
            stage, applications, better, worse, evaluations, gain, diversity, ..
        } = count;
        let operator = count.operator.into();
        Self { operator, stage, applications, better, worse, evaluations, gain, diversity }
    }
}

impl OperatorStage {
    /// The evaluations that a try had made when the stage began.
    pub fn begins_at(&self) -> f64 {
        (f64::from(self.stage) - 1.0).exp2().floor()
    }
}

/// The build and the machine that ran a job.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Provenance {
    pub version: String,
    pub commit: String,
    pub cpu: String,
    pub vector_code: String,
}

impl Provenance {
    /// The provenance of the run that made the manifest.
    pub fn of(manifest: &Manifest) -> Self {
        Self {
            version: manifest.version.clone(),
            commit: manifest.commit.clone(),
            cpu: manifest.cpu.clone(),
            vector_code: manifest.vector_code.clone(),
        }
    }
}

/// The best plan of a job on the general model, with its score from the plain scorer.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scored {
    /// The hard constraints that the plan breaks. It is valid if there are none.
    pub violations: u64,
    /// The value of the objective.
    pub value: f64,
    pub interference: f64,
    pub unserved: u64,
    /// Whether the value is proven to be the least possible.
    pub optimal: bool,
    /// Each carrier's channel, cell by cell, or `None` if it is unserved.
    pub channels: Vec<Option<u32>>,
    /// The best value of a valid plan so far, after so many evaluations of the whole job.
    pub trace: Vec<(u64, f64)>,
}

/// A figure that the algorithm does not count is `None`, never 0.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Try {
    /// The frequencies that it was allowed.
    pub k: usize,
    /// The frequencies that its plan takes up, if that is valid. Format 1 lacks this.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub span: Option<usize>,
    pub stop: String,
    pub conflicts: Option<usize>,
    pub iterations: Option<u64>,
    pub evaluations: Option<u64>,
    pub checks: Option<u64>,
    pub cpu_seconds: Option<f64>,
    /// Its fewest conflicts, after so many of its evaluations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub trace: Vec<(u64, usize)>,
}

impl Try {
    pub fn new(attempt: &Attempt, settings: &Settings, cpu_seconds: f64) -> Self {
        Self {
            k: attempt.frequencies,
            span: attempt.span,
            stop: attempt.stop.name().into(),
            conflicts: attempt.conflicts,
            trace: attempt.trace.clone(),
            ..Self::counted(attempt.counters, settings, cpu_seconds)
        }
    }

    /// A try of which only the work is filled in.
    pub fn counted(counters: Counters, settings: &Settings, cpu_seconds: f64) -> Self {
        // A user's solver may count nothing, and must not seem to be free for that.
        let is_known = |count: u64| count > 0 || !settings.has_own_kind();
        let counted = settings.counts_evaluations();
        Self {
            iterations: counted.then_some(counters.iterations),
            evaluations: Some(counters.evaluations).filter(|&n| counted && is_known(n)),
            checks: Some(counters.checks).filter(|&n| settings.counts_checks() && is_known(n)),
            cpu_seconds: counted.then_some(cpu_seconds),
            ..Self::default()
        }
    }

    pub fn solved(&self) -> bool {
        self.conflicts == Some(0)
    }
}

impl Record {
    /// The record of a job that has done nothing yet.
    pub fn new((algorithm, instance, seed): JobKey) -> Self {
        Self {
            algorithm,
            instance,
            seed,
            tries: vec![],
            plan: vec![],
            trace: vec![],
            wall_seconds: 0.0,
            provenance: None,
            starved: false,
            scored: None,
            files: vec![],
            operators: vec![],
        }
    }

    /// A try's fewest conflicts, after so many of its evaluations.
    pub fn trace_of(&self, index: usize) -> &[(u64, usize)] {
        if index == 0 && !self.trace.is_empty() { &self.trace } else { &self.tries[index].trace }
    }

    pub fn key(&self) -> JobKey {
        (self.algorithm, self.instance, self.seed)
    }
}
