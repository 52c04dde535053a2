//! A claim's data: how much worse A is than B on each instance.

use std::collections::BTreeMap;

use super::Purpose;
use super::sides::{Compared, Sides};
use crate::spec::{Claim, Measure, Over, recipe_of};
use crate::summary::statistics::{MeanDifference, Unseen, mean};
use crate::summary::{Effort, JobResult, Results, Scale};

/// A fixed list of fewer recipes or instances than this is short.
const SHORT_LIST: usize = 6;

/// What a difference is measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Frequencies,
    /// A share of the higher of the two figures, which suits any order of magnitude.
    Share,
    /// A share of the tries.
    Rate,
    /// A ratio of efforts, which is tested as its logarithm.
    Ratio,
}

impl Unit {
    pub(super) fn margin(self, claim: &Claim) -> f64 {
        if self == Self::Ratio { claim.margin.ln() } else { claim.margin }
    }
}

pub(super) struct Sample {
    pub unit: Unit,
    pub over: Over,
    /// Whether the ratios are of costs per success, and not of what whole jobs spent.
    pub is_expected_cost: bool,
    /// Whether a job may make more than one try at a K.
    pub has_restarts: bool,
    pub compared: Vec<Compared>,
    /// Why these data can give no verdict, however many they are.
    pub obstacle: Option<String>,
}

/// The places in the grid of a claim's two algorithms, and of its instances without any copies.
pub(super) fn scope(results: &Results<'_>, claim: &Claim) -> ([usize; 2], Vec<usize>) {
    let manifest = results.manifest;
    let find = |label: &str| manifest.algorithms.iter().position(|known| known.label == label);
    let named = |&i: &usize| claim.instances.contains(&manifest.instances[i].name);
    match find(&claim.a).zip(find(&claim.b)) {
        Some(pair) => (pair.into(), results.distinct(results.instances().filter(named))),
        None => ([0, 0], vec![]),
    }
}

impl Sample {
    pub fn new(results: &Results<'_>, claim: &Claim, purpose: Purpose) -> Self {
        let (pair, instances) = scope(results, claim);
        let scale = results.scale(instances.iter().copied());
        let unit = match (claim.measure, scale) {
            (Measure::Quality, Scale::Frequencies) => Unit::Frequencies,
            (Measure::Quality | Measure::Conflicts, _) => Unit::Share,
            (Measure::Success, _) => Unit::Rate,
            _ => Unit::Ratio,
        };
        let is_expected_cost = unit == Unit::Ratio && purpose == Purpose::Claim;
        let obstacle = unsuited(results, claim, scale).filter(|_| purpose == Purpose::Claim);
        let has_restarts = pair.iter().any(|&a| results.manifest.protocol_of(a).tries > 1);
        let mut sample = Self {
            unit,
            over: claim.over,
            is_expected_cost,
            has_restarts,
            compared: vec![],
            obstacle: obstacle.map(Into::into),
        };
        let mut recipes = BTreeMap::new();
        for instance in instances.into_iter().filter(|_| obstacle.is_none()) {
            if !pair.iter().all(|&algorithm| results.has_all_seeds(algorithm, instance)) {
                sample.obstacle = Some("some of its jobs are not done".into());
                continue;
            }
            let sides = Sides { results, pair, instance };
            if let Some(reason) = sides.missing_figure(claim, purpose) {
                sample.compared.clear();
                sample.obstacle = Some(reason);
                break;
            }
            let effort =
                |effort| if is_expected_cost { sides.effort(effort) } else { sides.spent(effort) };
            let compared = match claim.measure {
                Measure::Quality if unit == Unit::Frequencies => Some(sides.frequencies()),
                Measure::Quality => Some(sides.share(JobResult::value)),
                Measure::Conflicts => sides.conflicts(),
                Measure::Success => sides.success(),
                Measure::Evaluations => effort(Effort::Evaluations),
                Measure::Checks => effort(Effort::Checks),
                Measure::Time => effort(Effort::CpuSeconds),
            };
            let name = recipe_of(&results.manifest.instances[instance].name);
            let recipe = *recipes.entry(name).or_insert(instance);
            sample.compared.extend(compared.map(|found| Compared { instance, recipe, ..found }));
        }
        sample
    }

    pub fn ties(&self) -> usize {
        const ROUNDING: f64 = 1e-12;
        let solved = self.compared.iter().filter(|compared| compared.understated == [false; 2]);
        solved.filter(|compared| compared.difference.abs() < ROUNDING).count()
    }

    /// The instances on which unsolved jobs make one side's figure only a lower bound.
    pub fn understated(&self, side: usize) -> usize {
        self.compared.iter().filter(|compared| compared.understated[side]).count()
    }

    pub fn mean_difference(&self) -> MeanDifference {
        MeanDifference::new(&self.differences(), self.unseen())
    }

    /// The unseen difference that the test allows for. The simulation holds these to real studies.
    fn unseen(&self) -> Unseen {
        let is_over_seeds = self.over == Over::Seeds;
        let seeds = self.compared.first().map_or(0, |compared| compared.deviations.len()) as f64;
        // A short list may have nothing but hard instances.
        let is_short = match self.over {
            Over::Instances => false,
            Over::Recipes => self.by_recipe().len() < SHORT_LIST,
            Over::Seeds => self.compared.len() < SHORT_LIST,
        };
        // One job's failed tries can outweigh the successes of many other jobs.
        let one_job = 2.0 * seeds.sqrt();
        let (seen, bound) = match self.unit {
            // If one figure is 0, any difference is 100% of the higher one.
            Unit::Share if self.compared.iter().any(|c| c.reaches_zero) => {
                return Unseen::Within(1.0);
            }
            Unit::Rate if is_over_seeds && self.has_restarts => return Unseen::Within(one_job),
            Unit::Rate => return Unseen::Within(1.0),
            Unit::Share => (0.5, 0.25),
            Unit::Frequencies => (3.0, 2.0),
            Unit::Ratio => (15f64.ln(), 10f64.ln()),
        };
        let factor = match is_short {
            _ if is_over_seeds && self.is_expected_cost => one_job,
            true => 2.0,
            false => 1.0,
        };
        Unseen::Beyond { seen: factor * seen, bound: factor * bound }
    }

    /// The test's sample: a difference per instance, draw or seed. Its mean is the effect.
    pub fn differences(&self) -> Vec<f64> {
        match self.over {
            Over::Instances => self.compared.iter().map(|compared| compared.difference).collect(),
            Over::Recipes => without_spread_between(&self.by_recipe()),
            Over::Seeds => {
                let seeds = |c: &Compared| c.deviations.iter().map(|d| c.difference + d).collect();
                without_spread_between(&self.compared.iter().map(seeds).collect::<Vec<_>>())
            }
        }
    }

    pub fn by_recipe(&self) -> Vec<Vec<f64>> {
        let mut recipes: BTreeMap<usize, Vec<f64>> = BTreeMap::new();
        for compared in &self.compared {
            recipes.entry(compared.recipe).or_default().push(compared.difference);
        }
        recipes.into_values().collect()
    }
}

/// Moves each fixed group onto the mean of the groups' means, so that only the spread within them
/// is left. That spread is widened, since a group lies closer to its own mean than to the true one.
fn without_spread_between(groups: &[Vec<f64>]) -> Vec<f64> {
    let means: Vec<f64> = groups.iter().map(|group| mean(group)).collect();
    let overall = mean(&means);
    let mean_size = groups.iter().map(Vec::len).sum::<usize>() as f64 / groups.len() as f64;
    let mut moved = vec![];
    for (group, own_mean) in groups.iter().zip(means) {
        let size = group.len() as f64;
        let widening = (size / (size - 1.0).max(1.0)).sqrt() * mean_size / size;
        moved.extend(group.iter().map(|value| overall + widening * (value - own_mean)));
    }
    moved
}

/// Why the jobs do not record what a claim is about, if they do not.
fn unsuited(results: &Results<'_>, claim: &Claim, scale: Scale) -> Option<&'static str> {
    let has_target = claim.measure.is_effort() || claim.measure == Measure::Success;
    let is_target_given = results.is_fixed() && scale == Scale::Frequencies;
    match (claim.measure, scale) {
        _ if claim.over == Over::Seeds && has_target && !is_target_given => Some(
            "other seeds might reach another target, so success and cost over seeds need \
             `kind = \"fixed\"` under [protocol]. Or claim it over recipes or instances",
        ),
        (Measure::Checks | Measure::Time, Scale::Gap) => Some(
            "a job with an objective traces only its evaluations: compare those, or compare \
             quality under a time limit",
        ),
        (Measure::Quality, Scale::Gap) if claim.margin >= 1.0 => {
            Some("an objective is compared by shares: write a margin such as 0.05 for 5%")
        }
        (Measure::Conflicts, Scale::Frequencies) if !results.is_fixed() => {
            Some("conflicts can be compared only at one K: use `kind = \"fixed\"` under [protocol]")
        }
        _ => None,
    }
}
