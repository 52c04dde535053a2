//! The only place that calls solvers.

mod clock;
mod external;
mod memory;
mod planning;
mod request;
mod solve;
mod team;
mod tries;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use anyhow::{Context, Result, anyhow};
use freqlab_core::Random;
use freqlab_core::solver::{Diagnostics, Generation};
pub use memory::threads_that_fit;
use rayon::iter::{ParallelBridge, ParallelIterator};
pub use request::Request;
pub use solve::solve;
pub use team::plan;

use crate::grid::{Job, JobKey, Manifest, Snapshot};
use crate::journal::{Provenance, Record, Writer};
use crate::spec::{Model, Program, ProtocolSpec, Settings, Spec};

/// A job that ran to its end.
pub struct Finished {
    pub record: Record,
    /// Something to warn the user of.
    pub doubt: Option<String>,
}

/// Runs jobs on some threads and journals each as it ends, until `stop` is set.
///
/// `ended` hears of every job. Returns how many failed.
pub fn run_jobs(
    (spec, manifest): (&Spec, &Manifest),
    jobs: &[Job],
    threads: usize,
    journal: Writer,
    stop: &AtomicBool,
    ended: impl Fn(Job, Result<Finished>) + Sync,
) -> Result<usize> {
    let journal = Mutex::new(journal);
    let failed = AtomicUsize::new(0);
    let work = |&job: &Job| -> std::io::Result<()> {
        let outcome = catch_unwind(AssertUnwindSafe(|| Work::new(spec, manifest, job).run(stop)));
        // A job that was cut short is not done.
        if stop.load(Ordering::SeqCst) {
            return Ok(());
        }
        match outcome.unwrap_or_else(|_| Err(anyhow!("the solver panicked"))) {
            Ok(mut finished) => {
                finished.record.provenance = Some(Box::new(Provenance::of(manifest)));
                let written =
                    journal.lock().expect("appending does not panic").append(&finished.record);
                written.inspect_err(|_| stop.store(true, Ordering::SeqCst))?;
                ended(job, Ok(finished));
            }
            Err(error) => {
                failed.fetch_add(1, Ordering::Relaxed);
                ended(job, Err(error));
            }
        }
        Ok(())
    };

    // A bridge hands out one job at a time, so no thread sits on a batch of long ones.
    let queue = jobs.iter().take_while(|_| !stop.load(Ordering::SeqCst));
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.min(jobs.len()).max(1)).build()?;
    let written = pool.install(|| queue.par_bridge().try_for_each(work));
    let synced =
        written.and_then(|()| journal.into_inner().expect("appending does not panic").sync());
    synced.context(
        "cannot write the journal. Make room, then run it again, without --fresh, to carry on",
    )?;
    Ok(failed.into_inner())
}

/// Sees each generation, with the index of its try.
type Watcher<'a> = &'a (dyn Fn(usize, &Generation) + Sync);

/// All that one job needs.
pub struct Work<'a> {
    pub key: JobKey,
    /// The model's fingerprint.
    pub fingerprint: &'a str,
    pub model: &'a Model,
    /// Where the network came from, for an external program.
    pub source: &'a str,
    pub settings: &'a Settings,
    pub protocol: ProtocolSpec,
    pub program: Option<&'a Program>,
    pub watcher: Option<Watcher<'a>>,
    pub diagnostics: Option<Diagnostics>,
}

impl<'a> Work<'a> {
    fn new(spec: &'a Spec, manifest: &'a Manifest, job: Job) -> Self {
        let algorithm = &spec.algorithms[job.algorithm];
        Self {
            key: manifest.key(job),
            fingerprint: &manifest.instances[job.instance].sha256,
            model: &spec.networks[job.instance].model,
            source: &spec.networks[job.instance].source,
            settings: &algorithm.settings,
            protocol: algorithm.protocol,
            program: algorithm.program.as_ref(),
            watcher: None,
            diagnostics: spec.diagnostics.then(Diagnostics::default),
        }
    }

    pub fn run(&self, stop: &AtomicBool) -> Result<Finished> {
        let before = self.program.map(Snapshot::take).transpose()?;
        let mut finished = match self.model {
            Model::Paper(instance) => tries::run(self, instance, stop)?,
            Model::General(problem) => planning::run(self, problem, stop)?,
        };
        if let Some((program, before)) = self.program.zip(before) {
            finished.record.files = before.compare(Snapshot::take(program)?);
        }
        let counts = self.diagnostics.iter().flat_map(Diagnostics::counts);
        finished.record.operators = counts.map(Into::into).collect();
        Ok(finished)
    }

    fn seed(&self) -> u64 {
        self.key.2
    }

    /// The stream depends on the network's content, the settings and the seed, and nothing else.
    fn random(&self) -> Random {
        Random::named(&format!("{} {}", self.fingerprint, self.settings.stream()), self.seed())
    }
}
