//! The tasks of earlier submissions that Slurm still holds.

use std::collections::HashSet;
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail};

use super::options::task_list;
use crate::journal::Folder;

/// In the folder of logs. It has a line for each job array: its id as sbatch printed it, a space,
/// and how the grid was split.
pub const SUBMITTED: &str = "submitted.txt";

/// The states of a task that will run no more jobs. Slurm has many others, and adds new ones.
const ENDED: [&str; 10] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "COMPLETING",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

pub struct Queue(Vec<Array>);

struct Array {
    id: String,
    split: String,
    tasks: HashSet<usize>,
}

impl Queue {
    pub fn ask(folder: &Folder) -> Result<Self> {
        let path = folder.path.join("slurm").join(SUBMITTED);
        let mut arrays = vec![];
        for line in fs::read_to_string(&path).unwrap_or_default().lines() {
            let Some((job, split)) = line.split_once(' ') else { continue };
            let (id, cluster) = job.split_once(';').unwrap_or((job, ""));
            let tasks = waiting_tasks(id, cluster).with_context(|| {
                format!(
                    "cannot tell whether job array {id} is still queued. If it has ended, delete \
                     {} and submit again",
                    path.display()
                )
            })?;
            if !tasks.is_empty() {
                arrays.push(Array { id: id.into(), split: split.into(), tasks });
            }
        }
        Ok(Self(arrays))
    }

    /// Refuses to go on if the queued tasks hold other jobs than those of the same number would now.
    pub fn check_split(&self, split: &str) -> Result<()> {
        if let Some(Array { id, .. }) = self.0.iter().find(|array| array.split != split) {
            bail!(
                "job array {id} is still queued for this folder, with another grid or other \
                 --shards: wait for it, or run `scancel {id}`"
            );
        }
        Ok(())
    }

    pub fn holds(&self, task: usize) -> bool {
        self.0.iter().any(|array| array.tasks.contains(&task))
    }

    pub fn arrays(&self) -> Vec<&str> {
        self.0.iter().map(|array| array.id.as_str()).collect()
    }
}

fn waiting_tasks(id: &str, cluster: &str) -> Result<HashSet<usize>> {
    let mut squeue = Command::new("squeue");
    // A user's defaults, such as SQUEUE_PARTITION, would hide jobs that are there.
    for (name, _) in
        env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
    {
        squeue.env_remove(name);
    }
    let output = squeue
        .args(["--noheader", "--array", "--states=all", "--format=%i %T", &format!("--jobs={id}")])
        .args((!cluster.is_empty()).then(|| format!("--clusters={cluster}")))
        .stdin(Stdio::null())
        .output()
        .context("cannot run squeue")?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    // Slurm forgets a job some minutes after its end.
    if !output.status.success() && !complaint.contains("Invalid job id") {
        bail!("squeue failed: {}", complaint.trim());
    }

    let mut tasks = HashSet::new();
    for line in String::from_utf8_lossy(&output.stdout).lines().map(str::trim) {
        let (word, state) = line.split_once(' ').unwrap_or((line, ""));
        // A task is 12_3, or 12_[3-9%2] where tasks are not split. The id alone stands for all.
        let (array, list) = word.split_once('_').unwrap_or((word, "1-1000"));
        let list = list.trim_start_matches('[').split(['%', ']']).next().unwrap_or_default();
        if array == id && !ENDED.contains(&state.trim()) {
            tasks.extend(task_list(list).with_context(|| format!("squeue printed `{word}`"))?);
        }
    }
    Ok(tasks)
}
