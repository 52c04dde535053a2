//! Running a program for a limited time. Nothing here knows what it prints.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::Context;
use freqlab_core::format::decode;
use freqlab_core::{Error, limits};
use tempfile::TempDir;

use super::arguments::Arguments;
use super::guard::Guard;
use super::tree::Tree;
use crate::spec::Program;

/// From SIGTERM to SIGKILL.
const GRACE: Duration = Duration::from_secs(1);
const POLL: Duration = Duration::from_millis(2);

/// From the limit to SIGTERM: a program that searches for all its time has yet to print.
fn overrun(limit: Duration) -> Duration {
    (limit / 4).clamp(Duration::from_millis(100), Duration::from_millis(500))
}

/// A program, with a scratch folder that lasts for one job.
pub struct Launcher {
    program: Program,
    scratch: TempDir,
    guard: Guard,
}

/// A run of a program that did not fail.
pub struct Ending {
    pub printed: String,
    /// Whether it printed too much for all to be read.
    pub lacks_start: bool,
    /// Whether it had to be stopped.
    pub cut_off: bool,
    pub wall: Duration,
    /// The time for which it was suspended, or waited for a core.
    pub lost: Duration,
}

impl Launcher {
    pub fn new(program: &Program) -> anyhow::Result<Self> {
        let scratch = TempDir::with_prefix("freqlab-")
            .context("cannot make a scratch folder: make room, or set TMPDIR")?;
        Ok(Self { program: program.clone(), guard: Guard::start(scratch.path()), scratch })
    }

    /// A path in the scratch folder.
    pub fn file(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Writes a scratch file, and returns its path.
    pub fn write(&self, name: &str, text: &str) -> anyhow::Result<String> {
        let path = self.file(name).display().to_string();
        fs::write(self.file(name), text)
            .with_context(|| format!("cannot write {path}: make room, or set TMPDIR"))?;
        Ok(path)
    }

    pub fn run(
        &self,
        arguments: &Arguments,
        limit: Duration,
        is_cancelled: &mut dyn FnMut() -> bool,
    ) -> Result<Ending, Error> {
        let failed = |error| Error::new(format!("cannot run {}: {error}", self.program.command[0]));
        let started = Instant::now();
        let child =
            self.start(arguments.fill(&self.program.command[1..], limit)).map_err(failed)?;
        let (status, lost) = self.supervise(child, limit, is_cancelled).map_err(failed)?;
        if let Some(status) = status.filter(|status| !status.success()) {
            let said = self.tail("stderr", 500).map_err(failed)?;
            return Err(Error::new(format!("the program ended with {status}: {}", said.trim())));
        }
        let printed = self.tail("stdout", limits::FILE_BYTES).map_err(failed)?;
        let lacks_start =
            fs::metadata(self.file("stdout")).map_err(failed)?.len() > limits::FILE_BYTES;
        Ok(Ending {
            printed,
            lacks_start,
            cut_off: status.is_none(),
            wall: started.elapsed(),
            lost,
        })
    }

    fn start(&self, arguments: Vec<String>) -> io::Result<Child> {
        let mut command = Command::new(&self.program.path);
        // Files, unlike pipes, cannot fill up and stall the program.
        command
            .stdin(Stdio::null())
            .stdout(File::create(self.file("stdout"))?)
            .stderr(File::create(self.file("stderr"))?);
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        command.args(arguments).current_dir(&self.program.folder).spawn()
    }

    /// The program's status, unless it had to be stopped, and the time that it lost. Its children
    /// never outlive it.
    fn supervise(
        &self,
        mut child: Child,
        limit: Duration,
        is_cancelled: &mut dyn FnMut() -> bool,
    ) -> io::Result<(Option<ExitStatus>, Duration)> {
        let started = Instant::now();
        let allowed = limit.saturating_add(overrun(limit));
        let mut tree = Tree::new(child.id());
        self.guard.watch(tree.groups());
        let mut status = None;
        while status.is_none() && started.elapsed() < allowed && !is_cancelled() {
            sleep(POLL);
            if tree.follow() {
                self.guard.watch(tree.groups());
            }
            status = child.try_wait()?;
        }
        if status.is_none() && tree.terminate() {
            let asked = Instant::now();
            // A script may end at once, and leave the solver that it started to print.
            while (child.try_wait()?.is_none() || tree.is_alive()) && asked.elapsed() < GRACE {
                sleep(POLL);
            }
        }
        tree.kill();
        self.guard.watch(&[]);
        child.kill()?;
        child.wait()?;
        Ok((status, tree.lost()))
    }

    /// The end of a scratch file, as text. Bytes that are not text spoil only their own line.
    fn tail(&self, name: &str, most: u64) -> io::Result<String> {
        let mut file = File::open(self.file(name))?;
        file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(most)))?;
        let mut bytes = vec![];
        file.take(most).read_to_end(&mut bytes)?;
        Ok(decode(&bytes).unwrap_or_else(|_| String::from_utf8_lossy(&bytes).replace('\r', "\n")))
    }
}
