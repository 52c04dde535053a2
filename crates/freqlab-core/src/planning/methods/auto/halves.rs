//! One long annealing on two threads.
//!
//! Each thread moves half of the variables, and keeps prices only for those. So both the looks and
//! the updates are shared out.

use crate::Random;
use crate::planning::toolkit::compiled::{Compiled, State, sweep};
use crate::planning::toolkit::mailbox::{Mailbox, Move, Proposal};
use crate::planning::toolkit::searcher::anneal::{self, Cooling, Pace, growth, in_batches};
use crate::planning::toolkit::searcher::visits::{STAGE, Visits};
use crate::planning::toolkit::searcher::{Searcher, ValidPlan};

/// With fewer variables the threads collide too often, and do better with a plan each.
const FEWEST: usize = 500;
/// The share of the budget for which a thread waits for the other.
const PATIENCE: f64 = 0.2;
/// How often in an annealing the whole plan is scored, and kept if it is the best.
const CHECKS: f64 = 30.0;
/// The variables between two visits to the mailbox.
const BATCH: usize = 32;
/// A price that rises by this many temperatures at once was not foreseen by the other thread.
const COLLISION: f64 = 3.0;
/// The rounds of averaging that find the two halves.
const SMOOTHING: usize = 100;

impl<'s> Searcher<'_, 's> {
    /// The mailbox and this thread's side of it, if an annealing is worth sharing.
    pub fn mailbox(&self) -> Option<(&'s Mailbox, usize)> {
        // Only the clock keeps two threads at the same temperature.
        let is_timed = self.search.time_left().is_some();
        let variables = self.compiled.movable.len();
        // A row is never split, so a very large one would leave a thread with nothing.
        let splits = self.compiled.rows.iter().all(|row| 2 * row.variables.len() < variables);
        self.search
            .mailbox()
            .filter(|_| is_timed && variables >= FEWEST && splits && self.has_the_rest())
    }

    /// Agrees with another thread on an annealing, if that thread comes.
    pub fn meet(&mut self, cooling: Cooling, until: f64) -> Option<Proposal> {
        let (mailbox, _) = self.mailbox()?;
        let own = Proposal {
            values: self.state.values().to_vec(),
            temperatures: [cooling.hot, cooling.cold, cooling.frozen],
            until,
        };
        let deadline = self.progress() + PATIENCE;
        mailbox.meet(own, || {
            // Counted work brings the deadline nearer under every kind of budget.
            self.place(&self.compiled.movable);
            self.progress() < deadline && !self.is_over()
        })
    }

    /// Anneals this thread's half, and then takes on both.
    pub fn anneal_half(&mut self, agreed: &Proposal) -> Option<ValidPlan> {
        let (mailbox, side) = self.mailbox()?;
        let compiled = self.compiled;
        let [hot, cold, frozen] = agreed.temperatures;
        let cooling = Cooling { hot, cold, frozen };
        // Every member has the same compiled problem by now, so all pairs can share its halves.
        let sides = self.search.build_once(0, || bisect(compiled, self.random));
        let is_own = |row: usize| sides[row] == side;
        let own = compiled.movable.iter().copied().filter(|&v| is_own(compiled.variables[v].row));
        let variables: Vec<usize> = own.collect();
        let part = self.search.build_once(side, || Part(compiled.pricing_only(is_own)));
        let mut half = Half::new(&part.0, &agreed.values, cooling, (mailbox, side));

        let mut visits = Visits::new(&variables, &half.state);
        let mut pace = Pace::sweeps(u64::MAX).until(agreed.until, self);
        let mut record = None;
        let mut next_check = 0.0;
        while pace.advance(self) {
            let temperature = cooling.at(pace.phase);
            for turn in 0..STAGE {
                in_batches(self.search, compiled, visits.turn(turn), BATCH, |batch| {
                    let evaluations = sweep(&mut half.state, batch, temperature, self.random);
                    half.exchange(temperature, self.random);
                    evaluations
                });
            }
            for batch in variables.chunks(anneal::BATCH) {
                if self.search.stop_now().is_none() {
                    half.state.weigh_broken_rules(compiled, batch, growth(&pace), self.random);
                }
            }
            visits.review(&half.state);
            if pace.phase >= next_check {
                self.state.load(half.state.values());
                self.note(&mut record);
                self.keep(&record);
                next_check = pace.phase + 1.0 / CHECKS;
            }
        }
        mailbox.close();

        // The weights that the other half needed are not known here.
        self.reweigh(|_| compiled.heaviest);
        self.state.load(half.state.values());
        self.freeze(&compiled.movable, &mut record);
        self.lighten_rules(cooling);
        record
    }
}

/// The compiled problem with prices for one half.
struct Part(Compiled);

/// A plan with prices for one half, which follows the moves in the other half.
pub struct Half<'m> {
    pub state: State<'m>,
    mailbox: &'m Mailbox,
    side: usize,
    received: Vec<Move>,
    /// The moves that were posted before the other thread was last heard from, and those since.
    posted: [Vec<Move>; 2],
    prices: Vec<i32>,
}

impl<'m> Half<'m> {
    pub fn new(
        part: &'m Compiled,
        values: &[usize],
        cooling: Cooling,
        (mailbox, side): (&'m Mailbox, usize),
    ) -> Self {
        let mut state = State::new(part, cooling.first_weight());
        state.load(values);
        state.log = Some(vec![]);
        Self { state, mailbox, side, received: vec![], posted: [vec![], vec![]], prices: vec![] }
    }

    /// Posts this half's moves and follows the other's.
    ///
    /// Two neighbours may have taken the same free channel at once. Left there, they would jump to
    /// any channel that is less bad, and shake up all around them. So they take their cheapest.
    pub fn exchange(&mut self, temperature: f64, random: &mut Random) {
        let Self { state, posted, prices, received, .. } = self;
        let Some(log) = &mut state.log else { return };
        if self.mailbox.exchange(self.side, log, received) {
            posted[1].append(log);
        }
        if received.is_empty() {
            // The other thread may be asleep. It will mend the collisions when it wakes.
            posted[1].drain(..posted[1].len().saturating_sub(2 * BATCH));
            return;
        }
        let recent = || posted.iter().flatten().map(|&(variable, _)| variable as usize);
        prices.clear();
        prices.extend(recent().map(|variable| state.price(variable)));
        for (variable, value) in received.drain(..) {
            state.follow(variable as usize, value as usize);
        }
        for (variable, before) in recent().zip(prices.iter()) {
            let price = state.price(variable);
            if f64::from(price - before) > COLLISION * temperature
                && let Some(value) = state.cheapest_other(variable, random)
                && state.price_at(variable, value) < price
            {
                state.assign(variable, value);
            }
        }
        posted.swap(0, 1);
        posted[1].clear();
    }
}

/// A side for each row, such that rivals are mostly on the same one.
///
/// Random heights are averaged over rivals until they vary slowly across the network. The lower half
/// is one side. This is spectral bisection.
pub fn bisect(compiled: &Compiled, random: &mut Random) -> Vec<usize> {
    let row_of = |variable: usize| compiled.variables[variable].row;
    let mut heights: Vec<f64> = compiled.rows.iter().map(|_| random.unit()).collect();
    for _ in 0..SMOOTHING {
        for (index, row) in compiled.rows.iter().enumerate() {
            let around = row.rivals.iter().map(|rival| heights[row_of(rival.variable as usize)]);
            heights[index] = (heights[index] + around.sum::<f64>()) / (1 + row.rivals.len()) as f64;
        }
        // Without this, rounding would hide the differences that are left.
        let mean = heights.iter().sum::<f64>() / heights.len() as f64;
        heights.iter_mut().for_each(|height| *height -= mean);
    }
    let mut order: Vec<usize> = compiled.movable.iter().copied().map(row_of).collect();
    order.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
    let mut sides = vec![0; heights.len()];
    order[order.len() / 2..].iter().for_each(|&row| sides[row] = 1);
    sides
}
