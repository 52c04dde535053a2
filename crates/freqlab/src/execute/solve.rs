//! One network on several threads, which race at each K and share the winner's plan.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use freqlab_core::solver::{Budget, Greedy, Stop, Tabu, Task};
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
    let mut conflicts = freqlab_core::conflicts(instance, &best.plan).count();

    let (tabu, mut solver) = (Tabu::default(), Some(request.solver));
    while let Some(current) = solver.take() {
        let valid = conflicts == 0;
        if valid {
            improved(&best);
        }
        let k = match request.frequencies {
            Some(k) if !valid => k,
            None if best.plan.frequencies() > best.lower_bound => best.plan.frequencies() - 1,
            _ => break,
        };
        for (attempt, plan) in race(request, current, k, valid.then_some(&best.plan), &mut streams)?
        {
            if attempt.stop == Stop::Impossible {
                best.lower_bound = best.lower_bound.max(k + 1);
                // A fixed K that is too small leaves the number of conflicts to bring down.
                solver = solver.or(request.frequencies.map(|_| &tabu as &dyn Solver));
            } else if attempt.stop == Stop::Solved {
                solver = Some(current);
            }
            if let Some((plan, count)) = plan.zip(attempt.conflicts)
                && (count, plan.frequencies()) < (conflicts, best.plan.frequencies())
            {
                (best.plan, conflicts) = (plan, count);
            }
        }
        let least_possible = k < best.lower_bound && conflicts == 1;
        if least_possible
            || request.interrupt.load(Ordering::SeqCst)
            || Instant::now() >= request.deadline
        {
            break;
        }
    }
    Ok(best)
}

/// One try on each thread. The first to settle the question ends the others.
fn race(
    request: &Request<'_>,
    solver: &dyn Solver,
    k: usize,
    previous: Option<&Plan>,
    streams: &mut [Random],
) -> Result<Vec<(Attempt, Option<Plan>)>> {
    let (settled, watcher) = (AtomicBool::new(false), std::thread::current());
    let budget = Budget::default().time(request.deadline.saturating_duration_since(Instant::now()));
    let task = Task::new(request.instance, k, budget)?.cancelled_by(&settled);
    let task = previous.map_or(task, |plan| task.after(plan));
    let attempt = |random: &mut Random| {
        let made = Attempt::make(solver, &task, random);
        let ends_race = made
            .as_ref()
            .map_or(true, |(attempt, _)| matches!(attempt.stop, Stop::Solved | Stop::Impossible));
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
