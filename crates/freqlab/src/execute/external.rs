//! Any program as a solver.

use std::fs::{self, File};
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use freqlab_core::format::{parse_instance, parse_plan, read_bytes, write_dimacs};
use freqlab_core::solver::{Outcome, Stop, Task};
use freqlab_core::{Error, Instance, Random, Solver, conflicts};
use tempfile::TempDir;

use crate::spec::{PLACEHOLDERS, Program};

/// Added to the seed for each earlier try at the same K.
const RETRY_STEP: u64 = 1_000_003;

/// One job's use of a program.
pub struct External {
    program: Program,
    /// The network as the program sees it, with numbers for names.
    numbered: Instance,
    scratch: TempDir,
    seed: u64,
    failures: AtomicU64,
}

impl External {
    pub fn new(program: &Program, instance: &Instance, seed: u64) -> anyhow::Result<Self> {
        let (scratch, text) = (TempDir::new()?, write_dimacs(instance, &[]));
        fs::write(scratch.path().join("instance.col"), &text)?;
        let numbered = parse_instance(text.as_bytes())?.instance;
        Ok(Self { program: program.clone(), numbered, scratch, seed, failures: AtomicU64::new(0) })
    }

    fn start(&self, task: &Task<'_>, limit: Duration) -> io::Result<Child> {
        let file = |name| self.scratch.path().join(name);
        let values = [
            file("instance.col").display().to_string(),
            task.frequencies().to_string(),
            (self.seed + RETRY_STEP * self.failures.load(Ordering::Relaxed)).to_string(),
            format!("{:.3}", limit.as_secs_f64()),
        ];
        let fill = |word: &String| {
            PLACEHOLDERS.iter().zip(&values).fold(word.clone(), |w, (p, v)| w.replace(p, v))
        };
        let words = &self.program.command[1..];
        let mut arguments: Vec<String> = words.iter().map(fill).collect();
        if arguments == words {
            arguments.extend(values);
        }
        let mut command = Command::new(&self.program.path);
        // Files, unlike pipes, cannot fill up and stall the program.
        command
            .stdin(Stdio::null())
            .stdout(File::create(file("stdout"))?)
            .stderr(File::create(file("stderr"))?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.args(arguments).current_dir(&self.program.folder).spawn()
    }

    fn outcome(&self, status: Option<ExitStatus>) -> Result<Outcome, Error> {
        let printed = read_bytes(&self.scratch.path().join("stdout"))?;
        let plan = parse_plan(&self.numbered, &printed);
        match status {
            // Only a whole, valid plan counts from a program that was cut off.
            None => {
                let valid =
                    plan.ok().filter(|plan| conflicts(&self.numbered, plan).next().is_none());
                Ok(Outcome::new(Stop::Time, valid))
            }
            Some(status) if !status.success() => {
                let said = read_bytes(&self.scratch.path().join("stderr"))?;
                let last = String::from_utf8_lossy(&said[said.len().saturating_sub(500)..]);
                Err(Error::new(format!("the program ended with {status}: {}", last.trim())))
            }
            Some(_) if printed.trim_ascii().is_empty() => Ok(Outcome::new(Stop::GaveUp, None)),
            Some(_) => match plan {
                Ok(plan) => Ok(Outcome::new(Stop::Solved, Some(plan))),
                Err(error) => {
                    Err(Error::new(format!("the program's output is not a plan: {error}")))
                }
            },
        }
    }
}

impl Solver for External {
    fn solve(&self, task: &Task<'_>, _: &mut Random) -> Result<Outcome, Error> {
        let limit = task.time_limit().unwrap_or(Duration::MAX);
        let status = self.start(task, limit).and_then(|child| supervise(child, limit, task));
        let status = status
            .map_err(|e| Error::new(format!("cannot run {}: {e}", self.program.command[0])))?;
        let outcome = self.outcome(status)?;
        match outcome.plan {
            Some(_) => self.failures.store(0, Ordering::Relaxed),
            None => _ = self.failures.fetch_add(1, Ordering::Relaxed),
        }
        Ok(outcome)
    }
}

/// The program's status, or `None` if it had to be killed. Its children never outlive it.
fn supervise(mut child: Child, limit: Duration, task: &Task<'_>) -> io::Result<Option<ExitStatus>> {
    let started = Instant::now();
    let mut status = child.try_wait()?;
    while status.is_none() && started.elapsed() < limit && !task.is_cancelled() {
        std::thread::sleep(Duration::from_millis(2));
        status = child.try_wait()?;
    }
    #[cfg(unix)]
    {
        use rustix::process::{Pid, Signal, kill_process_group};
        // This fails only if the group is already gone.
        _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
    }
    child.kill()?;
    child.wait()?;
    Ok(status)
}
