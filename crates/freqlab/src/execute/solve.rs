//! One network on several threads, which race at each K and share the winner's plan.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use freqlab_core::solver::{Budget, Greedy, Stop, Task};
use freqlab_core::{Attempt, Instance, Plan, Random, Solver};

pub struct Request<'a> {
    pub instance: &'a Instance,
    pub solver: &'a dyn Solver,
    /// A fixed K, in place of a descent.
    pub frequencies: Option<usize>,
    pub deadline: Instant,
    pub seed: u64,
    pub threads: usize,
    pub interrupt: &'a AtomicBool,
}

pub struct Solution {
    /// Valid, unless K was fixed and too few.
    pub plan: Plan,
    pub lower_bound: usize,
}

/// `improved` hears of each better valid plan.
pub fn solve(request: &Request<'_>, improved: impl Fn(&Solution)) -> Result<Solution> {
    let instance = request.instance;
    let mut streams: Vec<_> =
        (0..request.threads).map(|i| Random::named(&format!("thread {i}"), request.seed)).collect();
    let plan = match request.frequencies {
        Some(k) => {
            Greedy::default()
                .solve(&Task::new(instance, k, Budget::default())?, &mut streams[0])?
                .plan
        }
        None => Some(Greedy::plan(instance, &mut streams[0])?),
    };
    let mut best = Solution {
        plan: plan.context("greedy always gives a plan")?,
        lower_bound: instance.lower_bound(),
    };
    let cost = |plan: &Plan| freqlab_core::conflicts(instance, plan).count();

    loop {
        let valid = cost(&best.plan) == 0;
        if valid {
            improved(&best);
        }
        let k = match request.frequencies {
            Some(k) if !valid => k,
            None if best.plan.frequencies() > best.lower_bound => best.plan.frequencies() - 1,
            _ => return Ok(best),
        };
        let mut solved = false;
        for (attempt, plan) in race(request, k, valid.then_some(&best.plan), &mut streams)? {
            if attempt.stop == Stop::Impossible {
                best.lower_bound = best.lower_bound.max(k + 1);
            }
            solved |= attempt.stop == Stop::Solved;
            let rank = |plan: &Plan| (cost(plan), plan.frequencies());
            if let Some(plan) = plan.filter(|plan| rank(plan) < rank(&best.plan)) {
                best.plan = plan;
            }
        }
        if !solved || request.interrupt.load(Ordering::SeqCst) || Instant::now() >= request.deadline
        {
            return Ok(best);
        }
    }
}

/// One try on each thread. The first to settle the question ends the others.
fn race(
    request: &Request<'_>,
    k: usize,
    previous: Option<&Plan>,
    streams: &mut [Random],
) -> Result<Vec<(Attempt, Option<Plan>)>> {
    let (settled, watcher) = (AtomicBool::new(false), std::thread::current());
    let budget = Budget::default().time(request.deadline.saturating_duration_since(Instant::now()));
    let task = Task::new(request.instance, k, budget)?.cancelled_by(&settled);
    let task = previous.map_or(task, |plan| task.after(plan));
    let attempt = |random: &mut Random| {
        let made = Attempt::make(request.solver, &task, random);
        let ends_race = match made.as_ref().map(|(attempt, _)| attempt.stop) {
            // With a fixed K, the others may still find fewer conflicts.
            Ok(Stop::Impossible) => request.frequencies.is_none(),
            Ok(Stop::Solved) | Err(_) => true,
            Ok(_) => false,
        };
        settled.fetch_or(ends_race, Ordering::SeqCst);
        watcher.unpark();
        made
    };
    std::thread::scope(|scope| {
        let threads: Vec<_> =
            streams.iter_mut().map(|random| scope.spawn(|| attempt(random))).collect();
        while !settled.load(Ordering::SeqCst) && !threads.iter().all(|thread| thread.is_finished())
        {
            std::thread::park_timeout(Duration::from_millis(20));
            settled.fetch_or(request.interrupt.load(Ordering::SeqCst), Ordering::SeqCst);
        }
        threads
            .into_iter()
            .map(|thread| Ok(thread.join().ok().context("the solver panicked")??))
            .collect()
    })
}
