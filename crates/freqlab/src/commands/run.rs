use std::collections::HashSet;
use std::sync::atomic::Ordering;

use anyhow::{Result, ensure};
use freqlab_core::format::write_dimacs;

use super::progress::work;
use super::target::Target;
use super::tune::Race;
use super::{Status, Threads, catch_interrupt, fail, print, report, say};
use crate::grid::{Job, Manifest, Shard};
use crate::journal::{COPY, Contents, EndMarks, Folder, GridShard, ReadFiles};
use crate::output::file_name;
use crate::spec::Spec;

const INTERRUPTED: &str = "interrupted: run it again, without --fresh, to carry on";

/// Up to this many jobs × shards, it is cheap for every shard to write the report.
const SMALL_STUDY: usize = 10_000;

/// Run a spec's grid, or what is left of it, and write its tables and report
///
/// A spec's `time_limit` is wall time. A job that loses over a quarter of it, by being suspended or
/// sharing its core, is marked as starved, and the next run does it again.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  freqlab run experiments/table1.toml --out results/mine")]
pub struct Run {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    threads: Threads,
    /// Check the spec, and print the grid and what is already done
    #[arg(long)]
    dry_run: bool,
    /// Set the journal aside and run every job again
    #[arg(long, conflicts_with = "shard")]
    fresh: bool,
    /// Run only part I of N equal parts, counted from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Only run the jobs, and leave the tables and report to `freqlab report`
    #[arg(long)]
    no_report: bool,
    /// Only run the race of the spec's [tuning], so that shards can then run the grid
    #[arg(long, conflicts_with_all = ["shard", "dry_run"])]
    tune_only: bool,
}

impl Run {
    pub(super) fn run(self) -> Result<Status> {
        let (mut spec, folder) = self.target.open()?;
        ensure!(
            spec.tuning.is_some() || !self.tune_only,
            "the spec has no [tuning]: leave out --tune-only"
        );
        if let Some(race) = Race::of(&spec, &folder)? {
            if self.dry_run {
                print(race.describe())?;
                race.set_winners(&mut spec)?;
            } else if self.shard.is_some() {
                race.require_winners(&mut spec)?;
            } else {
                let interrupt = catch_interrupt()?;
                if let Err(error) = race.run(self.threads.count(), self.fresh, &interrupt) {
                    return Ok(fail(&error, Status::Failure));
                } else if interrupt.load(Ordering::SeqCst) {
                    say(INTERRUPTED);
                    return Ok(Status::Interrupted);
                }
                race.require_winners(&mut spec)?;
            }
        }
        if self.tune_only {
            return Ok(Status::Success);
        }
        let manifest = self.target.manifest(&spec, &folder)?;
        self.run_grid(spec, manifest, folder)
    }

    fn run_grid(&self, spec: Spec, manifest: Manifest, folder: Folder) -> Result<Status> {
        let shard = self.shard.unwrap_or(Shard::WHOLE);
        let part = GridShard::new(&manifest, shard);
        if self.dry_run {
            let contents = if self.fresh {
                Contents::default()
            } else {
                folder.read_part(&manifest, &part)?
            };
            report::say_changed(&contents);
            return print(describe(&manifest, &contents, shard));
        }

        let _lock = folder.lock_for(shard)?;
        // One shard is enough to save the networks, and there is always a first.
        if folder.set_manifest(&manifest)? || shard.index == 1 {
            keep_derived_instances(&spec, &folder)?;
        }
        if self.fresh
            && let Some(aside) = folder.set_journal_aside()?
        {
            say(format!("the earlier journal is kept in {}", aside.display()));
        }
        let journal = folder.writer(&part)?;
        let marks = EndMarks::new(&folder.path, &part);
        let contents = folder.read_part(&manifest, &part)?;
        let jobs = announce(&manifest, &contents, shard);
        if !jobs.is_empty() {
            marks.withdraw(!contents.changed.is_empty());
        }
        drop(contents);

        let interrupt = catch_interrupt()?;
        let finish = || -> Result<Status> {
            let tally = work((&spec, &manifest), &jobs, self.threads.count(), journal, &interrupt)?;
            let interrupted = interrupt.load(Ordering::SeqCst);
            let is_last = shard == Shard::WHOLE || (!interrupted && marks.set()?);
            let is_small = manifest.jobs().len().saturating_mul(shard.count) <= SMALL_STUDY;
            if !self.no_report && (is_last || is_small) {
                report::write(&folder)?;
            } else {
                report::say_starved(tally.starved);
                let later = if self.no_report { "" } else { "The last shard to end writes them. " };
                say(format!(
                    "the tables were not written. {later}`freqlab report {}` writes them now",
                    folder.path.display()
                ));
            }
            if interrupt.load(Ordering::SeqCst) {
                say(INTERRUPTED);
                return Ok(Status::Interrupted);
            }
            let failed = tally.failed;
            ensure!(failed == 0, "{failed} jobs failed: they are tried again on the next run");
            Ok(Status::Success)
        };
        // The input was good, so from here on an error is a failure.
        Ok(finish().unwrap_or_else(|error| fail(&error, Status::Failure)))
    }
}

/// Says what will be reused and what will not, and returns the jobs to run.
fn announce(manifest: &Manifest, contents: &Contents, shard: Shard) -> Vec<Job> {
    let algorithms: HashSet<_> = manifest.algorithms.iter().map(|entry| entry.key).collect();
    let instances: HashSet<_> = manifest.instances.iter().map(|entry| entry.key).collect();
    let seeds: HashSet<_> = manifest.seeds.iter().collect();
    let is_unused = |(algorithm, instance, seed): &&_| {
        !(algorithms.contains(algorithm) && instances.contains(instance) && seeds.contains(seed))
    };
    let unused = contents.records.keys().filter(is_unused).count();
    if unused > 0 {
        say(format!(
            "note: {unused} earlier results are for other settings, instances, seeds or builds. \
             They stay in the journal, unused"
        ));
    }
    report::say_changed(contents);
    let jobs = contents.missing(manifest, shard);
    let starved = jobs.iter().filter(|&&job| contents.records.contains_key(&manifest.key(job)));
    let again = match starved.count() {
        0 => String::new(),
        starved => format!(", {starved} of them again because they were starved"),
    };
    say(format!("running {} of {} jobs{again}", jobs.len(), shard.jobs(manifest).len()));
    jobs
}

/// Saves the networks that no file holds, so that their plans can be verified.
pub(super) fn keep_derived_instances(spec: &Spec, folder: &Folder) -> Result<()> {
    let read = ReadFiles::new(&spec.reads);
    for network in &spec.networks {
        let Some(copy) = network.copy.as_ref().filter(|copy| copy.names().is_none()) else {
            continue;
        };
        let text = write_dimacs(copy, &[format!("{COPY} {}", network.source)]);
        let name = file_name(&network.name) + ".col";
        folder.keep_instance(name.as_ref(), text.as_bytes(), &read)?;
    }
    Ok(())
}

fn describe(manifest: &Manifest, contents: &Contents, shard: Shard) -> String {
    let mut counts = vec![(0, 0); manifest.algorithms.len()];
    for job in shard.jobs(manifest) {
        counts[job.algorithm].0 += usize::from(contents.is_done(&manifest.key(job)));
        counts[job.algorithm].1 += 1;
    }
    let names: Vec<&str> =
        manifest.instances.iter().map(|instance| instance.name.as_str()).collect();
    let algorithms = manifest.algorithms.len();
    let seeds = manifest.seeds.len();
    let mut text = format!("{algorithms} algorithms × {} instances × {seeds} seeds\n", names.len());
    text +=
        &format!("protocol: {}\ninstances: {}\n", manifest.describe_protocol(), names.join(", "));
    for (a, (done, all)) in counts.iter().enumerate() {
        let timed = if manifest.is_repeatable(a) { "" } else { " (time limit: not repeatable)" };
        text += &format!("  {}: {done} of {all} done{timed}\n", manifest.algorithms[a].label);
    }
    let (done, all) = counts.iter().fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    text + &format!("{done} of {all} jobs are done\n")
}
