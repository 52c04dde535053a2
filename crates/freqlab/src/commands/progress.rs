//! Running jobs while the user watches.

use std::collections::HashSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};

use super::{is_quiet, say};
use crate::execute::{Finished, run_jobs, threads_that_fit};
use crate::grid::{Job, Manifest};
use crate::journal::Writer;
use crate::spec::{Model, Spec};

/// A progress bar for so many steps, which keeps its clock running.
pub fn bar(steps: Option<usize>, template: &str) -> Result<ProgressBar> {
    if is_quiet() {
        return Ok(ProgressBar::hidden());
    }
    let bar = steps.map_or_else(ProgressBar::no_length, |steps| ProgressBar::new(steps as u64));
    bar.set_style(ProgressStyle::with_template(template)?);
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    Ok(bar)
}

/// As many of the wanted threads as there is memory for.
pub fn fit_in_memory<'a>(wanted: usize, models: impl IntoIterator<Item = &'a Model>) -> usize {
    let threads = if wanted > 1 { wanted.min(threads_that_fit(models)) } else { 1 };
    if threads < wanted {
        say(format!("note: the free memory is enough for {threads} of the {wanted} threads"));
    }
    threads
}

/// Runs the jobs under a progress bar.
pub fn work(
    (spec, manifest): (&Spec, &Manifest),
    jobs: &[Job],
    threads: usize,
    journal: Writer,
    interrupt: &AtomicBool,
) -> Result<Mishaps> {
    let threads = fit_in_memory(threads.min(jobs.len()), spec.networks.iter().map(|n| &n.model));
    let bar = bar(Some(jobs.len()), "{wide_bar} {pos}/{len} jobs, {elapsed}")?;
    let starved = AtomicUsize::new(0);
    let has_counts = AtomicBool::new(false);
    let doubted = Mutex::new(HashSet::new());
    let ended = |job: Job, finished: Result<Finished>| {
        let tell = |level: &str, what: String| {
            bar.suspend(|| say(format!("{level}: {}: {what}", manifest.describe(job))));
        };
        match finished {
            Err(error) => tell("error", format!("{error:#}")),
            Ok(Finished { record, doubt }) => {
                starved.fetch_add(record.starved.into(), Ordering::Relaxed);
                has_counts.fetch_or(!record.operators.is_empty(), Ordering::Relaxed);
                // Once for each algorithm is enough.
                if let Some(doubt) = doubt
                    && doubted.lock().is_ok_and(|mut doubted| doubted.insert(job.algorithm))
                {
                    tell("warning", doubt);
                }
            }
        }
        bar.inc(1);
    };
    let failed = run_jobs((spec, manifest), jobs, threads, journal, interrupt, ended);
    bar.finish_and_clear();
    if spec.diagnostics && !jobs.is_empty() && !has_counts.into_inner() {
        say("warning: these jobs made no child and no mutant, so the diagnostics have nothing to \
            show. They need `ga` or `memetic`, and a search that outlasts its first population");
    }
    Ok(Mishaps { failed: failed?, starved: starved.into_inner() })
}

/// How many jobs went wrong, in each way.
pub struct Mishaps {
    pub failed: usize,
    pub starved: usize,
}
