//! What one job reached and what it spent. Only this file knows how each model records that.

use crate::journal::{OperatorStage, Provenance, Record, Scored, Try};

/// A way to count what a search spends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    Evaluations,
    Checks,
    CpuSeconds,
}

impl Effort {
    pub const ALL: [Self; 3] = [Self::Evaluations, Self::Checks, Self::CpuSeconds];

    pub fn of(self, attempt: &Try) -> Option<f64> {
        match self {
            Self::Evaluations => attempt.evaluations.map(|n| n as f64),
            Self::Checks => attempt.checks.map(|n| n as f64),
            Self::CpuSeconds => attempt.cpu_seconds,
        }
    }
}

/// A finished job.
#[derive(Clone, Copy)]
pub struct JobResult<'a>(&'a Record);

/// A valid plan, as its model holds it.
pub enum ValidPlan<'a> {
    Frequencies(&'a [u16]),
    Channels(&'a [Option<u32>]),
}

impl<'a> JobResult<'a> {
    pub fn new(record: &'a Record) -> Self {
        Self(record)
    }

    /// The job's quality: the objective's value for its best valid plan. Lower is better.
    pub fn value(self) -> Option<f64> {
        match self.score() {
            Some(score) => (score.violations == 0).then_some(score.value),
            None => self.0.plan.iter().max().map(|&highest| highest.into()),
        }
    }

    /// The frequencies from the lowest channel of its best valid plan to the highest.
    pub fn span(self) -> Option<usize> {
        let value = self.value()?;
        self.score().map_or(Some(value as usize), |_| self.tries()[0].span)
    }

    /// The least value that a job with no valid plan could have had, where that is known: a job
    /// that failed at its first K needs more frequencies than that.
    pub(super) fn least_value(self) -> Option<f64> {
        self.value().or(self.score().is_none().then(|| self.0.tries[0].k as f64 + 1.0))
    }

    /// Whether the job proved that no plan has a lower value.
    pub fn is_optimal(self) -> bool {
        self.score().is_some_and(|score| score.optimal && score.violations == 0)
    }

    /// The parts of the best plan's score, if the job recorded them.
    pub fn score(self) -> Option<&'a Scored> {
        self.0.scored.as_deref()
    }

    pub fn plan(self) -> Option<ValidPlan<'a>> {
        self.value()?;
        Some(match self.score() {
            Some(score) => ValidPlan::Channels(&score.channels),
            None => ValidPlan::Frequencies(&self.0.plan),
        })
    }

    /// What the try that found the best valid plan had spent by then.
    pub fn effort_to_best(self, effort: Effort) -> Option<f64> {
        match self.score() {
            Some(_) => self.effort_to_reach(self.value()?, effort),
            None => effort.of(self.0.tries.iter().rfind(|attempt| attempt.solved())?),
        }
    }

    /// What the job had spent when it first had this value. Only evaluations are traced.
    pub(super) fn effort_to_reach(self, value: f64, effort: Effort) -> Option<f64> {
        let reached = self.progress().into_iter().find(|point| point.1 <= value)?;
        (effort == Effort::Evaluations).then_some(reached.0 as f64)
    }

    /// The effort of all its tries.
    pub fn total(self, effort: Effort) -> Option<f64> {
        self.0.tries.iter().map(|attempt| effort.of(attempt)).sum()
    }

    /// Each better valid plan: the evaluations of the whole job by then, and its value.
    /// Empty if the algorithm counts no evaluations.
    pub fn progress(self) -> Vec<(u64, f64)> {
        let tries = self.tries();
        let Some(best) = self.value().filter(|_| tries[0].evaluations.is_some()) else {
            return vec![];
        };
        if let Some(score) = self.score() {
            return score.trace.clone();
        }
        let mut spent = 0u64;
        let mut points = vec![];
        for (i, attempt) in tries.iter().enumerate() {
            spent = spent.saturating_add(attempt.evaluations.unwrap_or(0));
            if attempt.solved() {
                // Format 1 has no span, but a descent goes on at one below each plan that it finds.
                let span = attempt.span.or(tries.get(i + 1).map(|next| next.k + 1));
                points.push((spent, span.map_or(best, |span| span as f64)));
            }
        }
        points
    }

    /// The fewest conflicts of any try, or faults on the general model.
    pub fn conflicts(self) -> Option<usize> {
        self.0.tries.iter().filter_map(|attempt| attempt.conflicts).min()
    }

    /// One try's fewest conflicts, after so many evaluations of that try.
    pub fn conflict_trace(self, attempt: usize) -> &'a [(u64, usize)] {
        self.0.trace_of(attempt)
    }

    /// The whole job's fewest conflicts over time. It means something only at a fixed K.
    pub fn conflict_progress(self) -> Vec<(u64, f64)> {
        let mut points: Vec<(u64, f64)> = vec![];
        let mut earlier = 0u64;
        for (i, attempt) in self.tries().iter().enumerate() {
            let end = attempt.evaluations.zip(attempt.conflicts);
            for &(spent, conflicts) in self.conflict_trace(i).iter().chain(&end) {
                if points.last().is_none_or(|last| (conflicts as f64) < last.1) {
                    points.push((earlier.saturating_add(spent), conflicts as f64));
                }
            }
            earlier = earlier.saturating_add(attempt.evaluations.unwrap_or(0));
        }
        points
    }

    pub fn operators(self) -> &'a [OperatorStage] {
        &self.0.operators
    }

    pub fn tries(self) -> &'a [Try] {
        &self.0.tries
    }

    /// Whether its last try ended for want of iterations or evaluations.
    pub fn ran_out(self) -> bool {
        self.tries().last().is_some_and(|last| ["iterations", "evaluations"].contains(&&*last.stop))
    }

    pub fn wall_seconds(self) -> f64 {
        self.0.wall_seconds
    }

    /// Whether a time limit ended it before it had had that much time on a core.
    pub fn is_starved(self) -> bool {
        self.0.starved
    }

    /// `None` in a folder of format 1.
    pub fn provenance(self) -> Option<&'a Provenance> {
        self.0.provenance.as_deref()
    }
}
