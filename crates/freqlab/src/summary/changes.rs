//! What changed from one results folder to another.

use std::collections::BTreeSet;

use super::claims::{Purpose, judge_for};
use super::{Effort, Finding, JobResult, Results};
use crate::grid::{AlgorithmEntry, Manifest};
use crate::spec::{Claim, Measure, Over, Relation, describe_copies, without_copies};

const SIDES: [&str; 2] = ["first", "second"];

/// Two folders as one grid, in which each shared algorithm stands twice.
pub struct Changes<'a> {
    /// How the two studies differ in their design, in sentences.
    pub design: Vec<String>,
    /// Which of the shared instances are left out as copies of others.
    pub copies: Option<String>,
    pub shared: Vec<Shared>,
    /// Has a claim for each algorithm and measure: that the second folder is better.
    joint: Manifest,
    runs: Vec<Option<JobResult<'a>>>,
}

/// An algorithm that both folders have, on the instances that both have finished.
pub struct Shared {
    pub label: String,
    pub jobs: usize,
    /// The jobs with the same value and evaluations in both.
    pub identical: usize,
}

impl<'a> Changes<'a> {
    pub fn new(folders: [&Results<'a>; 2]) -> Self {
        let [first, second] = folders.map(|results| results.manifest);
        let mut design = differences(first, second);
        let labels =
            [first, second].map(|m| m.algorithms.iter().map(|a| a.label.as_str()).collect());
        let names = [first, second].map(|m| m.instances.iter().map(|i| i.name.as_str()).collect());
        let algorithms = matched(labels, "algorithms", &mut design);
        let mut instances = matched(names, "instances", &mut design);
        instances.retain(|&[i, j]| {
            let [old, new] = [&first.instances[i], &second.instances[j]];
            let is_same = old.sha256 == new.sha256 && old.objective == new.objective;
            design.extend(
                (!is_same).then(|| format!("{} is another problem, and is left out", old.name)),
            );
            is_same
        });
        let entries = instances.iter().map(|&[i, _]| &first.instances[i]);
        let copies = describe_copies(entries.map(|entry| (&*entry.name, &*entry.sha256)));
        let instances = without_copies(instances, |&[i, _]| &first.instances[i].sha256);
        let seeds = paired_seeds(first, second);

        let mut joint = first.clone();
        joint.seeds.truncate(seeds.len());
        joint.instances = instances.iter().map(|&[i, _]| first.instances[i].clone()).collect();
        joint.algorithms.clear();
        joint.claims.clear();
        let mut changes = Self { design, copies, shared: vec![], joint, runs: vec![] };
        for pair in algorithms {
            let entries = [0, 1].map(|side| &folders[side].manifest.algorithms[pair[side]]);
            let runs = [0, 1].map(|side| {
                let jobs = instances.iter().flat_map(|i| seeds.iter().map(move |s| (i, s)));
                jobs.map(|(i, s)| folders[side].run(pair[side], i[side], s[side])).collect()
            });
            changes.add(entries, runs, folders.iter().all(|results| results.is_fixed()));
        }
        changes
    }

    fn add(
        &mut self,
        entries: [&AlgorithmEntry; 2],
        runs: [Vec<Option<JobResult<'a>>>; 2],
        is_fixed: bool,
    ) {
        let label = &entries[0].label;
        self.design.extend(changed_settings(entries));
        let outcome =
            |run: JobResult<'_>| (run.value(), run.conflicts(), run.total(Effort::Evaluations));
        let both: Vec<_> = runs[0].iter().zip(&runs[1]).map(|(old, new)| old.zip(*new)).collect();
        let done = || both.iter().flatten();
        let identical = done().filter(|(old, new)| outcome(*old) == outcome(*new)).count();
        self.shared.push(Shared { label: label.clone(), jobs: done().count(), identical });

        let by_instance = self.joint.instances.iter().zip(both.chunks(self.joint.seeds.len()));
        let finished = by_instance.filter(|(_, seeds)| seeds.iter().all(Option::is_some));
        let instances: Vec<String> = finished.map(|(instance, _)| instance.name.clone()).collect();
        let differs = identical < done().count();
        let is_counted = done().all(|(old, new)| outcome(*old).2.and(outcome(*new).2).is_some());
        let is_papers = self.joint.instances.iter().all(|instance| instance.objective.is_none());
        let measures = [
            (Measure::Quality, differs && !(is_fixed && is_papers)),
            (Measure::Success, differs && is_fixed && is_papers),
            (Measure::Conflicts, differs && is_fixed && is_papers),
            (Measure::Evaluations, differs && is_counted),
            (Measure::Time, is_counted),
        ];
        let [b, a] = SIDES.map(|side| format!("{label}\n{side}"));
        for (measure, _) in
            measures.into_iter().filter(|&(_, applies)| applies && !instances.is_empty())
        {
            self.joint.claims.push(Claim {
                name: label.clone(),
                a: a.clone(),
                relation: Relation::Better,
                b: b.clone(),
                measure,
                margin: if measure.is_effort() { 1.0 } else { 0.0 },
                instances: instances.clone(),
                over: Over::Seeds,
            });
        }
        for ((entry, label), runs) in entries.into_iter().zip([b, a]).zip(runs) {
            self.joint.algorithms.push(AlgorithmEntry { label, ..entry.clone() });
            self.runs.extend(runs);
        }
    }

    /// For each algorithm and measure, whether the second folder is better on these instances.
    /// A finding's claim has the algorithm's label as its name.
    pub fn findings(&self) -> Vec<Finding<'_>> {
        judge_for(&Results { manifest: &self.joint, runs: self.runs.clone() }, Purpose::Comparison)
    }
}

/// The indices of each name that both lists have. A name in only one list gets a note.
fn matched(names: [Vec<&str>; 2], what: &str, notes: &mut Vec<String>) -> Vec<[usize; 2]> {
    for (side, other) in [(0, 1), (1, 0)] {
        let only: Vec<&str> =
            names[side].iter().copied().filter(|n| !names[other].contains(n)).collect();
        if !only.is_empty() {
            notes.push(format!("{what} only in the {} folder: {}", SIDES[side], only.join(", ")));
        }
    }
    let place = |name: &&str| names[1].iter().position(|other| other == name);
    names[0].iter().enumerate().filter_map(|(i, name)| Some([i, place(name)?])).collect()
}

/// As many pairs as the shorter list allows. A seed that both have is paired with itself.
fn paired_seeds(first: &Manifest, second: &Manifest) -> Vec<[usize; 2]> {
    let shared_first = |own: &Manifest, other: &Manifest| {
        let others: BTreeSet<u64> = other.seeds.iter().copied().collect();
        let mut places: Vec<usize> = (0..own.seeds.len()).collect();
        places.sort_by_key(|&s| (!others.contains(&own.seeds[s]), own.seeds[s]));
        places
    };
    shared_first(first, second)
        .into_iter()
        .zip(shared_first(second, first))
        .map(Into::into)
        .collect()
}

fn change(what: &str, [old, new]: [String; 2]) -> Option<String> {
    (old != new).then(|| format!("{what}: {old} → {new}"))
}

fn differences(first: &Manifest, second: &Manifest) -> Vec<String> {
    let both = [first, second];
    let seeds = match both.map(|m| m.seeds.len()) {
        [old, new] if old != new => {
            Some(format!("seeds: {old} → {new}, of which {} are compared", old.min(new)))
        }
        _ => (first.seeds != second.seeds).then(|| "seeds: as many, but others".into()),
    };
    let changes = [
        change("build", both.map(|m| format!("{} at {} ({})", m.version, m.commit, m.build))),
        change("machine", both.map(|m| format!("{} ({})", m.cpu, m.vector_code))),
        change("protocol", both.map(|m| m.describe_protocol())),
        seeds,
    ];
    changes.into_iter().flatten().collect()
}

fn changed_settings(entries: [&AlgorithmEntry; 2]) -> Vec<String> {
    let parameters = entries.iter().flat_map(|entry| entry.settings.parameters.keys());
    let keys: BTreeSet<&str> = parameters.map(String::as_str).chain(["kind", "command"]).collect();
    let changed = |key: &str| {
        let values =
            entries.map(|entry| entry.value(key).map_or("unset".into(), |v| v.to_string()));
        change(&format!("{key} of {}", entries[0].label), values)
    };
    keys.into_iter().filter_map(changed).collect()
}
