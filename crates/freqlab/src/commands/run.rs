use std::collections::HashSet;

use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;

use anyhow::Result;
use freqlab_core::format::write_dimacs;
use indicatif::{ProgressBar, ProgressStyle};

use super::{Status, Threads, catch_interrupt, fail, print, report, say};
use crate::execute::run_jobs;
use crate::grid::{Job, Manifest, Shard};
use crate::journal::{COPY, Folder, Records};
use crate::output::file_name;
use crate::spec::Spec;

/// Run a spec's grid, or what is left of it, and write its tables and report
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
}

#[derive(clap::Args)]
pub struct Target {
    /// The experiment, in TOML
    pub spec: PathBuf,
    /// The results folder [default: results/<spec name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Target {
    pub fn read(&self) -> Result<(Spec, Manifest, Folder)> {
        let spec = Spec::read(&self.spec)?;
        spec.warnings().iter().for_each(|warning| say(format!("warning: {warning}")));
        let path = self.out.clone().unwrap_or_else(|| {
            Path::new("results").join(self.spec.file_stem().unwrap_or_default())
        });
        let manifest = Manifest::new(&spec)?;
        Ok((spec, manifest, Folder { path }))
    }
}

/// The shard's jobs that have no record. Jobs that differ only in their names are run once.
pub fn missing(manifest: &Manifest, records: &Records, shard: Shard) -> Vec<Job> {
    let mut seen = HashSet::new();
    shard
        .jobs(manifest)
        .filter(|&job| !records.contains_key(&manifest.key(job)) && seen.insert(manifest.key(job)))
        .collect()
}

impl Run {
    pub(super) fn run(self) -> Result<Status> {
        let ((spec, manifest, folder), shard) =
            (self.target.read()?, self.shard.unwrap_or(Shard::WHOLE));
        if self.dry_run {
            let records = if self.fresh { Records::new() } else { folder.records()? };
            return print(describe(&manifest, &records, shard));
        }

        let _lock = folder.lock_for(shard)?;
        folder.set_manifest(&manifest)?;
        if self.fresh
            && let Some(aside) = folder.set_journal_aside()?
        {
            say(format!("the earlier journal is kept in {}", aside.display()));
        }
        keep_derived_instances(&spec, &folder)?;
        let journal = folder.writer(shard)?;
        let jobs = announce(&manifest, &folder.records()?, shard);

        let interrupt = catch_interrupt()?;
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} jobs, {elapsed}")?;
        let bar = ProgressBar::new(jobs.len() as u64).with_style(style);
        bar.enable_steady_tick(std::time::Duration::from_millis(500));
        let failed = run_jobs(
            (&spec, &manifest),
            &jobs,
            self.threads.count(),
            journal,
            &interrupt,
            |job, error| {
                if let Some(error) = error {
                    bar.suspend(|| say(format!("error: {}: {error:#}", manifest.describe(job))));
                }
                bar.inc(1);
            },
        );
        bar.finish_and_clear();

        // The input was good, so from here on an error is a failure.
        Ok(match failed.and_then(|failed| Ok((failed, report::write(&folder)?))) {
            Err(error) => fail(&error, Status::Failure),
            Ok(_) if interrupt.load(Ordering::SeqCst) => {
                say("interrupted: run it again, without --fresh, to carry on");
                Status::Interrupted
            }
            Ok((0, status)) => status,
            Ok((failed, _)) => fail(
                &anyhow::anyhow!("{failed} jobs failed: they are tried again on the next run"),
                Status::Failure,
            ),
        })
    }
}

/// Says what will be reused and what will not, and returns the jobs to run.
fn announce(manifest: &Manifest, records: &Records, shard: Shard) -> Vec<Job> {
    let current: HashSet<_> = manifest.jobs().map(|job| manifest.key(job)).collect();
    let unused = records.keys().filter(|key| !current.contains(key)).count();
    if unused > 0 {
        say(format!(
            "note: {unused} earlier results are for other settings, instances, seeds or builds. \
             They stay in the journal, unused"
        ));
    }
    let jobs = missing(manifest, records, shard);
    say(format!("running {} of {} jobs", jobs.len(), shard.jobs(manifest).count()));
    jobs
}

/// Saves the networks that no file holds, so that their plans can be verified.
fn keep_derived_instances(spec: &Spec, folder: &Folder) -> Result<()> {
    for network in
        spec.networks.iter().filter(|network| network.derived && network.instance.names().is_none())
    {
        let text = write_dimacs(&network.instance, &[format!("{COPY} {}", network.source)]);
        folder.keep_instance((file_name(&network.name) + ".col").as_ref(), text.as_bytes())?;
    }
    Ok(())
}

fn describe(manifest: &Manifest, records: &Records, shard: Shard) -> String {
    let mut counts = vec![(0, 0); manifest.algorithms.len()];
    for job in shard.jobs(manifest) {
        counts[job.algorithm].0 += usize::from(records.contains_key(&manifest.key(job)));
        counts[job.algorithm].1 += 1;
    }
    let names: Vec<&str> =
        manifest.instances.iter().map(|instance| instance.name.as_str()).collect();
    let (algorithms, seeds) = (manifest.algorithms.len(), manifest.seeds.len());
    let mut text = format!("{algorithms} algorithms × {} instances × {seeds} seeds\n", names.len());
    text += &format!("protocol: {}\ninstances: {}\n", manifest.protocol, names.join(", "));
    for (a, (done, all)) in counts.iter().enumerate() {
        let timed = if manifest.is_repeatable(a) { "" } else { " (time limit: not repeatable)" };
        text += &format!("  {}: {done} of {all} done{timed}\n", manifest.algorithms[a].label);
    }
    let (done, all) = counts.iter().fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
    text + &format!("{done} of {all} jobs are done\n")
}
