mod options;
mod queue;
mod script;

use std::process::{Command, Stdio};

use anyhow::{Result, anyhow, ensure};
use options::Options;
use queue::Queue;
use script::{NO_JOB_ID, REPORT_REFUSED, Submission};

use super::run::keep_derived_instances;
use super::target::Target;
use super::{Status, fail, print, report, say};
use crate::grid::{Manifest, Shard};
use crate::journal::Folder;

/// Run what is left of a spec's grid as a Slurm job array, with a report job after it
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  freqlab submit experiments/rivals.toml --shards 20 --partition \
        short --time 1:00:00 --mem 2G"
)]
pub struct Submit {
    #[command(flatten)]
    target: Target,
    /// Array tasks to split the grid into
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u16).range(1..=1000))]
    shards: u16,
    #[command(flatten)]
    options: Options,
    /// Print the script that would submit the jobs, and submit nothing
    #[arg(long, visible_alias = "print")]
    dry_run: bool,
}

/// What there is to submit.
enum Pending {
    AllDone,
    /// There is nothing to submit, for this reason.
    Queued(String),
    Script(String),
}

impl Submit {
    pub(super) fn run(self) -> Result<Status> {
        let (spec, manifest, folder) = self.target.read()?;
        if self.dry_run {
            return print(match self.work(&manifest, &folder)? {
                Pending::AllDone => "#!/bin/sh\n# Every job is done.\n".into(),
                Pending::Queued(reason) => format!("#!/bin/sh\n# Nothing to submit: {reason}.\n"),
                Pending::Script(script) => script,
            });
        }
        let _lock = folder.lock_submissions()?;
        let work = self.work(&manifest, &folder)?;
        ensure!(
            !matches!(work, Pending::Script(_)) || which::which("sbatch").is_ok(),
            "cannot find sbatch: submit from a cluster's login node, or use --dry-run"
        );
        folder.set_manifest(&manifest)?;
        keep_derived_instances(&spec, &folder)?;
        match work {
            Pending::AllDone => {
                say("every job is done, so there is nothing to submit");
                report::write(&folder)
            }
            Pending::Queued(reason) => {
                say(format!("{reason}, so there is nothing to submit"));
                Ok(Status::Success)
            }
            Pending::Script(script) => submit(&script, &folder),
        }
    }

    fn work(&self, manifest: &Manifest, folder: &Folder) -> Result<Pending> {
        let count = usize::from(self.shards);
        // A task that has left the queue by now has also written all that it ever will.
        let queue = Queue::ask(folder);
        let contents = folder.read(manifest)?;
        report::say_changed(&contents);
        let mut tasks: Vec<usize> = (1..=count)
            .filter(|&index| !contents.missing(manifest, Shard { index, count }).is_empty())
            .collect();
        if tasks.is_empty() {
            return Ok(Pending::AllDone);
        }

        let queue = queue?;
        let split = format!("{count}/{}", String::from(manifest.grid_key()));
        queue.check_split(&split)?;
        tasks.retain(|&task| !queue.holds(task));
        if tasks.is_empty() {
            let arrays = queue.arrays().join(", ");
            return Ok(Pending::Queued(format!(
                "what is left is already queued as job array {arrays}"
            )));
        }
        let submission = Submission {
            spec: &self.target.spec,
            folder: &folder.path,
            shards: count,
            split: &split,
            array_options: self.options.for_array(&tasks)?,
            report_options: self.options.for_report(),
            cores: self.options.jobs,
            earlier_arrays: queue.arrays(),
        };
        Ok(Pending::Script(submission.script()?))
    }
}

fn submit(script: &str, folder: &Folder) -> Result<Status> {
    let status = Command::new("sh").arg("-c").arg(script).stdin(Stdio::null()).status()?;
    let report = format!("`freqlab report {}`", folder.path.display());
    let error = match status.code() {
        Some(0) => return Ok(Status::Success),
        Some(REPORT_REFUSED) => anyhow!(
            "the job array is queued, but sbatch refused the report job. Do not submit again: run \
             {report} when the array has ended"
        ),
        Some(NO_JOB_ID) => anyhow!(
            "sbatch took the job array but printed no job id, so no report job was queued. If \
             squeue shows the array, run {report} when it has ended"
        ),
        _ => anyhow!("sbatch refused the job array, so nothing was queued"),
    };
    Ok(fail(&error, Status::Failure))
}
