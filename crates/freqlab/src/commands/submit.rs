use std::env;
use std::path::{Path, absolute};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::run::{Target, missing};
use super::{Status, fail, print, report, say};
use crate::grid::Shard;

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
    /// Cores for each task
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: u16,
    /// Slurm's partition
    #[arg(long)]
    partition: Option<String>,
    /// Slurm's time limit for each task
    #[arg(long)]
    time: Option<String>,
    /// Slurm's memory for each task
    #[arg(long, visible_alias = "memory")]
    mem: Option<String>,
    /// Another option for sbatch, such as --sbatch=--account=lab. May be repeated
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Print the script that would submit the jobs, and submit nothing
    #[arg(long, visible_alias = "print")]
    dry_run: bool,
}

impl Submit {
    pub(super) fn run(self) -> Result<Status> {
        let (_, manifest, folder) = self.target.read()?;
        let (records, count) = (folder.records()?, usize::from(self.shards));
        let tasks: Vec<String> = (1..=count)
            .filter(|&index| !missing(&manifest, &records, Shard { index, count }).is_empty())
            .map(|index| index.to_string())
            .collect();
        if self.dry_run {
            return print(if tasks.is_empty() {
                "#!/bin/sh\n# Every job is done.\n".into()
            } else {
                self.script(&tasks, &folder.path)?
            });
        }
        ensure!(
            tasks.is_empty() || which::which("sbatch").is_ok(),
            "cannot find sbatch: submit from a cluster's login node, or use --dry-run"
        );
        // Locking as a shard does waits for a whole run, whose manifest must not change under it.
        let _lock = folder.lock_for(Shard { index: 1, count: 2 })?;
        folder.set_manifest(&manifest)?;
        if tasks.is_empty() {
            say("every job is done, so there is nothing to submit");
            return report::write(&folder);
        }
        let submitted = Command::new("sh")
            .arg("-c")
            .arg(self.script(&tasks, &folder.path)?)
            .stdin(Stdio::null())
            .status()?;
        Ok(if submitted.success() {
            Status::Success
        } else {
            fail(&anyhow::anyhow!("sbatch refused the jobs"), Status::Failure)
        })
    }

    fn script(&self, tasks: &[String], folder: &Path) -> Result<String> {
        let quote = |word: &str| Ok::<_, anyhow::Error>(shlex::try_quote(word)?.into_owned());
        let path =
            |path: &Path| quote(absolute(path)?.to_str().context("Slurm needs paths in UTF-8")?);
        let (freqlab, spec, out) =
            (path(&env::current_exe()?)?, path(&self.target.spec)?, path(folder)?);
        let logs = path(&folder.join("slurm"))?;

        let passed = [("partition", &self.partition), ("time", &self.time), ("mem", &self.mem)];
        let passed = passed
            .into_iter()
            .filter_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?)));
        let options: String = passed
            .chain(self.sbatch.clone())
            .map(|option| Ok(format!(" {}", quote(&option)?)))
            .collect::<Result<_>>()?;
        let (tasks, shards, cores) = (tasks.join(","), self.shards, self.jobs);
        Ok(format!(
            r#"#!/bin/sh
set -e
mkdir -p {logs}
cd {logs}

array=$(sbatch --parsable --job-name=freqlab --array={tasks} --cpus-per-task={cores} --output=task-%A-%a.log{options} <<'END_OF_JOB'
#!/bin/sh
exec {freqlab} run {spec} --out {out} --jobs {cores} --shard "$SLURM_ARRAY_TASK_ID/{shards}"
END_OF_JOB
)
echo "job array: ${{array%%;*}}"

# afterany: a failed or cancelled task still gets its partial report.
report=$(sbatch --parsable --job-name=freqlab-report --dependency="afterany:${{array%%;*}}" --output=report-%j.log{options} <<'END_OF_JOB'
#!/bin/sh
exec {freqlab} report {out}
END_OF_JOB
)
echo "report job: ${{report%%;*}}"
"#
        ))
    }
}
