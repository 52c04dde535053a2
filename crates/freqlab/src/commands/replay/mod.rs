//! `freqlab replay`: runs a job again, and shows it by generation.

mod history;
mod network;

use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result, ensure};
use history::History;

use super::{Status, catch_interrupt, print, say};
use crate::execute::Work;
use crate::grid::{Job, Manifest};
use crate::journal::{Folder, Record};
use crate::output::file_name;
use crate::output::spreadsheet::Dialect;
use crate::spec::{Model, suggest};

/// Run one job of a results folder again, and show its best, mean and diversity by generation
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    freqlab replay results/table1 --algorithm SM --instance 8.150.20 --seed 1")]
pub struct Replay {
    /// A results folder
    dir: PathBuf,
    /// The algorithm's label. Repeat it to draw several algorithms in the same figures
    #[arg(long, value_name = "LABEL", required = true)]
    algorithm: Vec<String>,
    /// The instance's name
    #[arg(long, value_name = "NAME")]
    instance: String,
    /// The job's seed
    #[arg(long, value_name = "S")]
    seed: u64,
    /// The try to draw, counted from 1 [default: the last]
    #[arg(long = "try", value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    drawn_try: Option<u32>,
    /// The spec, if it has moved since the run
    #[arg(long, value_name = "FILE")]
    spec: Option<PathBuf>,
    /// The folder for the table and the figures [default: DIR/replays/NAME-OF-THE-JOB]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Replay {
    pub(super) fn run(self) -> Result<Status> {
        let folder = Folder { path: self.dir.clone() };
        let manifest = folder.manifest()?;
        let jobs: Vec<Job> = self
            .algorithm
            .iter()
            .map(|label| self.find(&manifest, label))
            .collect::<Result<_>>()?;
        let model = network::find(&folder, &manifest, jobs[0].instance, self.spec.as_deref())?;
        let records = folder.read(&manifest)?.records;

        let mut histories = vec![];
        let mut status = Status::Success;
        for job in jobs {
            let Some(history) = replay(&manifest, job, &model)? else {
                return Ok(Status::Interrupted);
            };
            print(format!("{}\n{}", manifest.describe(job), history.to_text()))?;
            let (is_as_expected, line) = match records.get(&manifest.key(job)) {
                None => (true, "The journal has no record of this job to compare with."),
                Some(record) if is_same(record, &history.record) => {
                    (true, "This is exactly the job in the journal.")
                }
                Some(_) if !manifest.is_repeatable(job.algorithm) => {
                    (true, "This differs from the journal, because a clock ended the job.")
                }
                Some(_) => (false, "This differs from the journal. The code has changed since."),
            };
            print(format!("{line}\n\n"))?;
            if !is_as_expected {
                status = Status::Failure;
            }
            histories.push(history);
        }

        let name = format!("{} {} seed-{}", self.algorithm.join(" "), self.instance, self.seed);
        let out = self.out.unwrap_or_else(|| self.dir.join("replays").join(file_name(&name)));
        let drawn_try = self.drawn_try.map(|number| number as usize - 1);
        let read = folder.read_files(&manifest);
        if history::write(&out, &histories, drawn_try, Dialect::of(&manifest), &read)? {
            say(format!("the table of all generations and its figures are in {}", out.display()));
        }
        Ok(status)
    }

    fn find(&self, manifest: &Manifest, label: &str) -> Result<Job> {
        let labels: Vec<&str> = manifest.algorithms.iter().map(|a| a.label.as_str()).collect();
        let names: Vec<&str> = manifest.instances.iter().map(|i| i.name.as_str()).collect();
        let place = |what: &str, wanted: &str, known: &[&str]| {
            let found = known.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
            let folder = self.dir.display();
            found.with_context(|| {
                format!("{folder} has no {what} `{wanted}`: {}", suggest(wanted, known))
            })
        };
        let seeds: Vec<String> = manifest.seeds.iter().map(u64::to_string).collect();
        let seeds: Vec<&str> = seeds.iter().map(String::as_str).collect();
        let job = Job {
            algorithm: place("algorithm", label, &labels)?,
            instance: place("instance", &self.instance, &names)?,
            seed: place("seed", &self.seed.to_string(), &seeds)?,
        };
        ensure!(
            manifest.algorithms[job.algorithm].command.is_empty(),
            "`{label}` is an external program, whose search we cannot see: replay another algorithm"
        );
        Ok(job)
    }
}

/// Runs the job with the settings that the manifest holds, unless it is interrupted.
fn replay(manifest: &Manifest, job: Job, model: &Model) -> Result<Option<History>> {
    let algorithm = &manifest.algorithms[job.algorithm];
    algorithm.settings.check_known()?;
    let log = Mutex::new(history::Log::default());
    let watcher = |try_index, generation: &_| {
        log.lock().expect("logging does not panic").add(try_index, generation);
    };
    let work = Work {
        key: manifest.key(job),
        fingerprint: &manifest.instances[job.instance].sha256,
        model,
        settings: &algorithm.settings,
        protocol: manifest.protocol_of(job.algorithm),
        source: "",
        program: None,
        watcher: Some(&watcher),
        diagnostics: None,
    };
    let interrupt = catch_interrupt()?;
    let record = work.run(&interrupt)?.record;
    let rows = log.into_inner().expect("logging does not panic").into_rows();
    let history = History { label: algorithm.label.clone(), record, rows };
    Ok((!interrupt.load(Ordering::SeqCst)).then_some(history))
}

fn is_same(a: &Record, b: &Record) -> bool {
    let course = |record: &Record| -> Vec<_> {
        record.tries.iter().map(|t| (t.k, t.conflicts, t.iterations, t.evaluations)).collect()
    };
    course(a) == course(b) && a.plan == b.plan && a.scored == b.scored
}
