//! The command line: one file a command.

mod compare;
mod convert;
#[cfg(test)]
mod documented;
mod files;
mod generate;
mod info;
mod init;
mod interrupt;
mod merge;
mod method;
mod overwrite;
mod plan_report;
mod progress;
mod question;
mod replay;
mod report;
mod run;
mod save;
mod show;
mod solve;
mod submit;
mod target;
mod tune;
mod verify;

use std::io::Write;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use clap::{CommandFactory, Parser};
use interrupt::catch_interrupt;

static QUIET: AtomicBool = AtomicBool::new(false);

/// Experiments on the Frequency Assignment Problem.
#[derive(Parser)]
#[command(name = "freqlab", version)]
#[command(
    after_help = "Example:\n  freqlab init study && freqlab run study/experiments/table1.toml"
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Show no notes and no progress. Results, warnings and errors are still shown
    #[arg(long, short, global = true, display_order = 900)]
    quiet: bool,
}

#[derive(clap::Subcommand)]
enum Command {
    Run(run::Run),
    Submit(submit::Submit),
    Report(report::Report),
    Merge(merge::Merge),
    Compare(compare::Compare),
    Replay(replay::Replay),
    Solve(solve::Solve),
    Verify(verify::Verify),
    Show(show::Show),
    Info(info::Info),
    Convert(convert::Convert),
    Generate(generate::Generate),
    Init(init::Init),
    /// Print the JSON schema of a spec, for editors
    #[command(after_help = "Example:\n  freqlab schema > spec.schema.json")]
    Schema,
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  freqlab completions bash > \
            ~/.local/share/bash-completion/completions/freqlab")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

/// How a command ended. An error that it returns is bad input or usage.
#[derive(Clone, Copy, PartialEq)]
enum Status {
    Success = 0,
    Failure = 1,
    BadInput = 2,
    Interrupted = 130,
}

/// Runs the command line, unless the registry could not be `installed`.
pub fn main(installed: Result<()>) -> ExitCode {
    let status = installed.and_then(|()| run(CommandLine::parse()));
    ExitCode::from(status.unwrap_or_else(|error| fail(&error, Status::BadInput)) as u8)
}

fn run(line: CommandLine) -> Result<Status> {
    QUIET.store(line.quiet, Ordering::Relaxed);
    match line.command {
        Command::Run(command) => command.run(),
        Command::Submit(command) => command.run(),
        Command::Report(command) => command.run(),
        Command::Merge(command) => command.run(),
        Command::Compare(command) => command.run(),
        Command::Replay(command) => command.run(),
        Command::Solve(command) => command.run(),
        Command::Verify(command) => command.run(),
        Command::Show(command) => command.run(),
        Command::Info(command) => command.run(),
        Command::Convert(command) => command.run(),
        Command::Generate(command) => command.run(),
        Command::Init(command) => command.run(),
        Command::Schema => print(format!("{:#}\n", crate::spec::schema::schema())),
        Command::Completions { shell } => {
            let mut script = vec![];
            clap_complete::generate(shell, &mut CommandLine::command(), "freqlab", &mut script);
            print(script)
        }
    }
}

fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

fn fail(error: &anyhow::Error, status: Status) -> Status {
    say(format!("error: {error:#}"));
    status
}

/// Writes to standard output. A reader that has left, such as `head`, is no error.
fn print(text: impl AsRef<[u8]>) -> Result<Status> {
    let mut out = std::io::stdout();
    match out.write_all(text.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(Status::Success),
    }
}

/// Writes a line to standard error. `--quiet` lets through only a warning or an error.
fn say(line: impl AsRef<str>) {
    let line = line.as_ref();
    if !is_quiet() || line.starts_with("warning: ") || line.starts_with("error: ") {
        // A log on a full disk must not end the work.
        _ = writeln!(std::io::stderr(), "{line}");
    }
}

#[derive(clap::Args)]
struct Threads {
    /// Threads to use [default: all cores, as far as memory allows]
    #[arg(long, short, alias = "threads", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Threads {
    fn count(&self) -> usize {
        self.jobs
            .map_or_else(|| std::thread::available_parallelism().map_or(1, Into::into), Into::into)
    }
}
