//! Local searches: each improves a given plan within a given effort.

mod annealer;
pub mod plain_tabu;

pub use annealer::Annealer;

use super::compiled::Compiled;
use super::searcher::Searcher;
use super::{Round, round};
use crate::instance::Frequency;
use crate::planning::{Assignment, Channel, Cost, Rank};
use crate::solver::memetic::Kernel;
use crate::solver::tabu::TabuSearch;
use crate::solver::{self, Interrupt, Meter, Tabu, Weighting};
use crate::{Error, Instance, Random};

/// A way to improve a plan, for [`Memetic`](crate::solver::Memetic) or for a method of your own.
///
/// [`Tabu`], [`Annealer`] and [`Weighting`] are built in, and use the fast tables of `auto`.
///
/// ```
/// use freqlab_core::Random;
/// use freqlab_core::planning::{Assignment, LocalSearch, Rank, Round};
/// use freqlab_core::solver::Memetic;
///
/// /// A random carrier takes a random channel, unless that costs more.
/// struct HillClimber;
///
/// impl LocalSearch for HillClimber {
///     fn improve(
///         &self,
///         round: &mut Round<'_, '_>,
///         plan: Assignment,
///         iterations: u64,
///         random: &mut Random,
///     ) -> (Assignment, Rank) {
///         round.evaluate(&plan);
///         for _ in 0..iterations {
///             if round.is_over() {
///                 break;
///             }
///             let (carrier, channel) = round.random_move(round.plan(), random);
///             round.count(1);
///             round.count_iteration();
///             if round.cost_after(carrier, channel) <= round.cost() {
///                 round.assign(carrier, channel);
///             }
///         }
///         (round.plan().clone(), round.cost())
///     }
/// }
///
/// let memetic = Memetic::default().population(10).local_search(HillClimber);
/// ```
pub trait LocalSearch: Send + Sync {
    /// Searches from a plan for so many iterations, or until the round is over. It returns a plan
    /// with its cost in the round. With `u64::MAX` iterations, it has the whole round.
    ///
    /// The work is counted in the round, and the search keeps the plan if it is the best so far.
    /// Afterwards, any plan may be the one in hand.
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank);

    /// The same for a first plan, which has nothing in it that is worth keeping.
    fn begin(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        self.improve(round, plan, iterations, random)
    }

    /// Refuses settings that are out of range.
    fn validate(&self) -> Result<(), Error> {
        Ok(())
    }
}

impl LocalSearch for Box<dyn LocalSearch> {
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        (**self).improve(round, plan, iterations, random)
    }

    fn begin(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        (**self).begin(round, plan, iterations, random)
    }

    fn validate(&self) -> Result<(), Error> {
        (**self).validate()
    }
}

/// It returns the last of the best plans that it passes through.
impl LocalSearch for Tabu {
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        let kernel = |instance, k| Kernel::Tabu(TabuSearch::new(*self, instance, k));
        if let Some(found) = by_kernel(round, kernel, &plan, iterations, random) {
            found
        } else if round.problem().allowance().is_some() {
            // The fast table has no price for traffic unless an annealing sets one.
            plain_tabu::improve(self, round, plan, iterations, random)
        } else {
            by_searcher(round, &plan, random, |searcher| {
                searcher.take_on(&plan);
                searcher.tabu(self, iterations)
            })
        }
    }

    fn validate(&self) -> Result<(), Error> {
        self.check_settings()
    }
}

/// It weights only the hard rules. Once the plan is valid, it makes any move that costs no more.
impl LocalSearch for Weighting {
    fn improve(
        &self,
        round: &mut Round<'_, '_>,
        plan: Assignment,
        iterations: u64,
        random: &mut Random,
    ) -> (Assignment, Rank) {
        by_kernel(round, |_, _| Kernel::Weighting, &plan, iterations, random).unwrap_or_else(|| {
            by_searcher(round, &plan, random, |searcher| {
                searcher.take_on(&plan);
                searcher.repair_and_descend(iterations)
            })
        })
    }
}

/// Lets one of the paper's kernels do the work, if the round is a try on the paper's model.
fn by_kernel<'a>(
    round: &mut Round<'_, 'a>,
    kernel: impl FnOnce(&'a Instance, usize) -> Kernel<'a>,
    plan: &Assignment,
    iterations: u64,
    random: &mut Random,
) -> Option<(Assignment, Rank)> {
    let search = &*round.search;
    let instance = search.paper()?;
    let k = search.problem().band().len();
    let is_over = || search.interruption(search.elapsed(), 1.0).is_some();
    let task = solver::Task {
        interrupt: Some(Interrupt(&is_over)),
        ..solver::Task::new(instance, k, search.work_until(1.0)).ok()?
    };
    let gene = |option: &Option<Channel>| option.unwrap_or(1).clamp(1, k as Channel) - 1;
    let genes: Vec<Frequency> = plan.channels().iter().map(gene).collect();
    let mut meter = Meter::new(&task);
    let best = kernel(instance, k).improve(genes, iterations, &mut meter, random).ok()?;
    let work = meter.counters();

    round.count(work.evaluations);
    round.search.count_iterations(work.iterations);
    let plan = crate::Plan { genes: best.genes };
    let rank = Rank { faults: best.conflicts, value: Cost::ONE * plan.span() };
    let plan = Assignment::from(&plan);
    round.offer_other(rank, || (rank, plan.clone()));
    Some((plan, Rank { value: Cost::ZERO, ..rank }))
}

/// Lets `work` search the compiled problem, within the round's channels, and return each variable's value.
fn by_searcher(
    round: &mut Round<'_, '_>,
    plan: &Assignment,
    random: &mut Random,
    work: impl FnOnce(&mut Searcher<'_, '_>) -> Vec<usize>,
) -> (Assignment, Rank) {
    let problem = round.problem();
    let compiled = round.search.build_once(1, || Compiled::new(problem, None));
    let mut searcher = Searcher::quiet(&compiled, round.search, random);
    round.channels.inspect(|open| searcher.keep_to(open));
    let mut found = compiled.plan(&work(&mut searcher));

    // A duplex link with no pair of open channels has no value to take.
    for carrier in 0..found.channels().len() {
        if !round.options(carrier).contains(&found[carrier]) {
            found[carrier] = plan[carrier];
        }
    }
    let score = problem.score(&found);
    round.count(1);
    round.offer_other(score.rank(), || (score.rank(), found.clone()));
    (found, round::charge(problem, round.seeks_validity(), score.rank(), || score.interference))
}
