//! How A and B differ on one instance, in each measure.

use super::Purpose;
use crate::spec::{Claim, Measure};
use crate::summary::statistics::mean;
use crate::summary::{Effort, JobResult, Level, Results};

const UNCOUNTED: &str = "a try did not count it";

/// One instance's part in a sample.
#[derive(Clone, Default)]
pub(super) struct Compared {
    pub instance: usize,
    /// A number that it shares with the other draws of its recipe.
    pub recipe: usize,
    pub difference: f64,
    /// How far each seed's own difference is from the instance's.
    pub deviations: Vec<f64>,
    /// For A and for B, whether unsolved jobs make its figure only a lower bound.
    pub understated: [bool; 2],
    /// Whether the figures are compared as shares, and some job's figure is 0.
    pub reaches_zero: bool,
    /// The excess of the K at which they were compared, if the optimum is known.
    pub excess: Option<i64>,
}

/// The short labels of a claim's two algorithms.
pub(super) fn labels(results: &Results<'_>, claim: &Claim) -> [String; 2] {
    [&claim.a, &claim.b].map(|label| {
        let entry = results.manifest.algorithms.iter().find(|known| known.label == *label);
        entry.map_or(label.as_str(), |entry| entry.short_label()).to_owned()
    })
}

/// A and B on one instance.
pub(super) struct Sides<'r, 'a> {
    pub results: &'r Results<'a>,
    pub pair: [usize; 2],
    pub instance: usize,
}

impl<'a> Sides<'_, 'a> {
    fn each_seed<T>(&self, figure: impl Fn(JobResult<'a>) -> T) -> [Vec<T>; 2] {
        self.pair.map(|a| self.results.runs(a, self.instance).map(&figure).collect())
    }

    /// Why a side has no figure here, if so. Leaving the instance out would skew the sample.
    pub fn missing_figure(&self, claim: &Claim, purpose: Purpose) -> Option<String> {
        let uncounted = |effort| match purpose {
            Purpose::Claim => {
                let (_, tallies) = self.results.at_common_level(&self.pair, self.instance)?;
                tallies.iter().position(|tally| tally.total(effort).is_none())
            }
            Purpose::Comparison => {
                self.each_seed(|run| run.total(effort)).iter().position(|all| all.contains(&None))
            }
        };
        let (side, why) = match claim.measure {
            Measure::Quality | Measure::Success => return None,
            Measure::Conflicts => (
                self.each_seed(JobResult::conflicts).iter().position(|all| all.contains(&None))?,
                "a job ended with no plan. Have it give its best plan, or compare `success`",
            ),
            Measure::Evaluations => (uncounted(Effort::Evaluations)?, UNCOUNTED),
            Measure::Checks => (uncounted(Effort::Checks)?, UNCOUNTED),
            Measure::Time => (uncounted(Effort::CpuSeconds)?, UNCOUNTED),
        };
        let label = match purpose {
            Purpose::Claim => &labels(self.results, claim)[side],
            Purpose::Comparison => ["the second folder", "the first folder"][side],
        };
        let instance = &self.results.manifest.instances[self.instance].name;
        Some(format!("{label} has no such figure on {instance}, because {why}"))
    }

    pub fn frequencies(&self) -> Compared {
        let [a, b] = self.each_seed(|run| run.least_value().unwrap_or_default());
        let understated = self.each_seed(JobResult::value).map(|values| values.contains(&None));
        Compared { understated, ..by_seed(&minus(&a, &b)) }
    }

    /// A job without the figure counts as twice the worst that has one, or as 1 if that is 0.
    pub fn share(&self, figure: impl Fn(JobResult<'a>) -> Option<f64>) -> Compared {
        let figures = self.each_seed(figure);
        let worst = figures.iter().flatten().flatten().copied().fold(0.0, f64::max);
        let substitute = if worst > 0.0 { 2.0 * worst } else { 1.0 };
        let understated = figures.each_ref().map(|side| side.contains(&None));
        let [a, b]: [Vec<f64>; 2] =
            figures.map(|side| side.iter().map(|figure| figure.unwrap_or(substitute)).collect());
        // Taken seed by seed, one wild job can count for no more than 100%.
        let share = |(a, b): (&f64, &f64)| if a == b { 0.0 } else { (a - b) / a.max(*b) };
        let shares: Vec<f64> = a.iter().zip(&b).map(share).collect();
        let reaches_zero = a.contains(&0.0) || b.contains(&0.0);
        Compared { understated, reaches_zero, ..by_seed(&shares) }
    }

    /// `None` if the two sides had different K.
    pub fn conflicts(&self) -> Option<Compared> {
        let [a, b] = self.each_seed(|run| run.tries()[0].k);
        (a == b).then(|| self.share(|run| run.conflicts().map(|conflicts| conflicts as f64)))
    }

    pub fn success(&self) -> Option<Compared> {
        // A K that only one side solves is just where their success differs.
        let (level, tallies) = self.results.at_k_solved_by(1, &self.pair, self.instance)?;
        Some(Compared {
            difference: tallies[1].rate() - tallies[0].rate(),
            deviations: minus(&tallies[1].rate_deviations(), &tallies[0].rate_deviations()),
            excess: self.excess(level),
            ..Compared::default()
        })
    }

    /// `None` if neither side had a success.
    pub fn effort(&self, effort: Effort) -> Option<Compared> {
        let (level, tallies) = self.results.at_common_level(&self.pair, self.instance)?;
        let [a, b] = [&tallies[0], &tallies[1]];
        let understated = [a, b].map(|tally| tally.successes() == 0);
        let difference = (a.least_expected(effort)? / b.least_expected(effort)?).ln();
        (understated != [true, true] && difference.is_finite()).then(|| Compared {
            difference,
            deviations: minus(&a.effort_deviations(effort), &b.effort_deviations(effort)),
            understated,
            excess: self.excess(level),
            ..Compared::default()
        })
    }

    /// What whole jobs spent, whatever they reached.
    pub fn spent(&self, effort: Effort) -> Option<Compared> {
        let logs =
            self.each_seed(|run| run.total(effort).filter(|&spent| spent > 0.0).map(f64::ln));
        let [a, b]: [Option<Vec<f64>>; 2] = logs.map(|side| side.into_iter().collect());
        Some(by_seed(&minus(&a?, &b?)))
    }

    fn excess(&self, level: Level) -> Option<i64> {
        let Level::K(k) = level else { return None };
        self.results.goal(self.instance).excess(k as f64)
    }
}

/// From a difference for each seed.
fn by_seed(differences: &[f64]) -> Compared {
    let difference = mean(differences);
    let deviations = differences.iter().map(|own| own - difference).collect();
    Compared { difference, deviations, ..Compared::default() }
}

fn minus(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}
