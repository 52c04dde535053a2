//! Simulated annealing, with a weight for each hard rule that grows while the rule is broken.

use super::visits::{STAGE, Visits};
use super::{Searcher, ValidPlan};
use crate::planning::Search;
use crate::planning::toolkit::compiled::{Compiled, sweep};

use crate::solver::Stop;

/// The variables between two looks at the budget.
pub const BATCH: usize = 256;
/// The share of an annealing at its end, which goes from cold to frozen.
const TAIL: f64 = 0.08;
/// A rule's first weight, as a multiple of the first temperature.
const FIRST_WEIGHT: f64 = 2.5;
/// A rule that stayed broken for a whole annealing at the first rate would grow e to this power.
const GROWTH: f64 = 7.0;
/// The last rate is e to this power times the first.
const URGENCY: f64 = 3.0;
/// The most that a rule's weight grows in one stage, as a share of it.
const FASTEST_GROWTH: f64 = 0.25;
/// The steps per variable that may go to mending a frozen plan.
const LAST_REPAIR: u64 = 20;

/// Temperatures, in compiled units.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    /// The plan takes its shape between these two.
    pub hot: f64,
    pub cold: f64,
    /// Here the smallest costs have settled too.
    pub frozen: f64,
}

impl Cooling {
    /// The weight of every rule at the start.
    pub fn first_weight(&self) -> i32 {
        (self.hot * FIRST_WEIGHT) as i32
    }

    /// The temperature at a phase from 0 to 1.
    pub fn at(&self, phase: f64) -> f64 {
        let between = |from: f64, to: f64, share| from * libm::pow(to / from, share);
        match phase - (1.0 - TAIL) {
            ..0.0 => between(self.hot, self.cold, phase / (1.0 - TAIL)),
            beyond => between(self.cold, self.frozen, beyond / TAIL),
        }
    }
}

/// How far an annealing has come. It ends after its sweeps, or at a share of the budget.
pub struct Pace {
    sweeps: u64,
    from: f64,
    until: f64,
    done: u64,
    pub phase: f64,
    /// How much the phase grew with the last stage.
    step: f64,
}

impl Pace {
    pub fn sweeps(sweeps: u64) -> Self {
        Self { sweeps, from: 0.0, until: f64::INFINITY, done: 0, phase: 0.0, step: 0.0 }
    }

    /// The same, but quicker if it must be, to end when this share of the budget is spent.
    pub fn until(self, until: f64, searcher: &Searcher<'_, '_>) -> Self {
        Self { from: searcher.progress(), until, ..self }
    }

    /// Goes on to the next stage, if there is one.
    pub fn advance(&mut self, searcher: &mut Searcher<'_, '_>) -> bool {
        let mut phase = self.done as f64 / self.sweeps as f64;
        if self.until.is_finite() {
            let spent = (searcher.progress() - self.from) / (self.until - self.from);
            phase = if self.until > self.from { phase.max(spent) } else { 1.0 };
        }
        self.done += STAGE;
        self.step = phase - self.phase;
        self.phase = phase;
        // With no costs, any valid plan is as good as another.
        let is_done =
            searcher.best.is_some() && searcher.compiled.problem.objective().is_spectrum();
        phase < 1.0 && !is_done && searcher.search.stop().is_none()
    }
}

impl Searcher<'_, '_> {
    /// Anneals these variables, and returns the best valid plan that it met.
    pub fn anneal(
        &mut self,
        variables: &[usize],
        cooling: Cooling,
        mut pace: Pace,
    ) -> Option<ValidPlan> {
        let mut record = None;
        let mut visits = Visits::new(variables, &self.state);
        while pace.advance(self) {
            self.stage(&visits, cooling.at(pace.phase), &mut record);
            self.weigh_broken_rules(variables, growth(&pace));
            visits.review(&self.state);
            if pace.phase < 0.5 {
                self.cost_halfway = self.state.cost();
            }
        }
        self.freeze(variables, &mut record);
        record
    }

    /// Makes the rules as light as they can be at the start of an annealing.
    ///
    /// A plan changes most freely when it can break a rule for a moment.
    pub fn lighten_rules(&mut self, cooling: Cooling) {
        self.reweigh(|_| cooling.first_weight());
    }

    /// Some sweeps at one temperature.
    pub fn stage(&mut self, visits: &Visits, temperature: f64, record: &mut Option<ValidPlan>) {
        for turn in 0..STAGE {
            self.sweep(visits.turn(turn), temperature);
            self.note(record);
        }
        self.keep(record);
    }

    /// Gives each variable one chance to move, unless the search must stop.
    fn sweep(&mut self, variables: &[usize], temperature: f64) {
        let Self { compiled, state, search, random, .. } = self;
        in_batches(search, compiled, variables, BATCH, |batch| {
            sweep(state, batch, temperature, random)
        });
    }

    /// Takes the plan in hand down to a valid local minimum, if it can.
    pub fn freeze(&mut self, variables: &[usize], record: &mut Option<ValidPlan>) {
        if self.search.stop() == Some(Stop::Cancelled) {
            // The plan in hand is still warm, and a moment's work can make it the best.
            self.offer_least_broken();
        }
        let visits = Visits::new(variables, &self.state);
        self.stage(&visits, 0.0, record);
        if !self.state.keeps_rules()
            && self.repair(LAST_REPAIR * variables.len() as u64, |w| 1 + w / 4)
        {
            self.note(record);
            self.stage(&visits, 0.0, record);
        }
    }

    /// Each rule that one of these variables breaks grows by this share of its weight.
    pub fn weigh_broken_rules(&mut self, variables: &[usize], growth: f64) {
        for batch in variables.chunks(BATCH) {
            // With large demands, finding a batch's clashes is slow.
            if self.state.keeps_rules()
                || (batch.len() == BATCH && self.search.stop_now().is_some())
            {
                return;
            }
            self.state.weigh_broken_rules(self.compiled, batch, growth, self.random);
        }
    }
}

/// Sweeps the variables in batches of at most `size`, for as long as the search lasts.
///
/// `sweep` returns its evaluations. The last batch shrinks to what a counted budget has left.
#[inline]
pub fn in_batches(
    search: &mut Search<'_>,
    compiled: &Compiled,
    mut variables: &[usize],
    size: usize,
    mut sweep: impl FnMut(&[usize]) -> u64,
) {
    while !variables.is_empty() && search.stop().is_none() {
        let size = search.steps_left(compiled.most_values as u64).min(size as u64) as usize;
        let batch;
        (batch, variables) = variables.split_at(size.min(variables.len()));
        search.count(sweep(batch));
        search.count_iterations(batch.len() as u64);
    }
}

/// How fast a broken rule gets heavier. That is slow at first, and fast once the plan has set.
pub fn growth(pace: &Pace) -> f64 {
    (GROWTH * pace.step * libm::exp(URGENCY * pace.phase)).min(FASTEST_GROWTH)
}
