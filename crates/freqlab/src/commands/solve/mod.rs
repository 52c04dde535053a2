//! `freqlab solve`: one network, one plan.

mod general;
mod paper;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use super::files::NetworkFile;
use super::method::Method;
use super::overwrite::{Overwrite, check_unread};
use super::question::Asked;
use super::save::PlanFile;
use super::{Status, Threads, catch_interrupt, fail, print, say};
use crate::execute::Request;
use crate::registry::seconds;
use crate::spec::Model;

const DEFAULT_SECONDS: f64 = 10.0;

/// Find the best plan for a network in the time given. Ctrl-C keeps the best so far
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    freqlab solve network.csv --time-limit 30s --output plan.csv\n  \
    freqlab solve town --band 62-124 --blocked 70,75-77 --output plan.xlsx")]
pub struct Solve {
    #[command(flatten)]
    method: Method,
    /// How long to search, by the clock on the wall [default: 10s, unless --set gives a budget]
    #[arg(long, value_name = "TIME")]
    #[arg(value_parser = |text: &str| seconds(text).ok_or("give a time such as 500ms, 30s or 2h"))]
    time_limit: Option<f64>,
    /// The seed of the random choices
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Save the plan here, in place of printing it
    #[arg(long, short, value_name = "PLAN")]
    output: Option<PathBuf>,
    #[command(flatten)]
    overwrite: Overwrite,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file: NetworkFile,
    #[command(flatten)]
    asked: Asked,
}

/// What a search found, on either model.
struct Answer {
    is_valid: bool,
    text: String,
    json: serde_json::Value,
    /// The plan as CSV.
    plan: String,
    /// How saving the plan went, if that was asked for.
    saved: Option<Result<()>>,
}

impl Solve {
    pub(super) fn run(self) -> Result<Status> {
        let started = Instant::now();
        let settings = self.method.settings()?;
        let opened = self.file.open()?;
        let output = self.output.as_deref().map(PlanFile::new).transpose()?;
        if let Some(path) = &self.output {
            check_unread(path, &opened, &[&self.asked.start])?;
            self.overwrite.check(path, &|_| false)?;
        }
        let model = self.asked.model(opened)?;

        let seconds = self.time_limit.or((!settings.has_own_budget).then_some(DEFAULT_SECONDS));
        let request = Request {
            settings: &settings,
            deadline: seconds.map(|seconds| deadline(started, Duration::from_secs_f64(seconds))),
            seed: self.seed,
            threads: self.threads.count(),
            interrupt: &*catch_interrupt()?,
        };
        let style = ProgressStyle::with_template("{spinner} {elapsed} {msg}")?;
        let bar = ProgressBar::new_spinner().with_style(style);
        bar.enable_steady_tick(Duration::from_millis(200));
        let answer = match &model {
            Model::Paper(instance) => {
                let allowed = self.asked.frequencies.map(Into::into);
                paper::answer(instance, allowed, &request, output.as_ref(), &bar)
            }
            Model::General(problem) => general::answer(problem, &request, output.as_ref(), &bar),
        };
        bar.finish_and_clear();
        let answer = answer.with_context(|| self.file.path.display().to_string())?;

        print(match &answer.saved {
            _ if self.json => format!("{}\n", answer.json),
            Some(Ok(())) => answer.text,
            // A plan that could not be saved is printed, not lost.
            _ => answer.text + "\n" + &answer.plan,
        })?;
        if let (Some(Ok(())), Some(path), false) = (&answer.saved, &self.output, self.json) {
            say(format!("wrote {}", path.display()));
        }
        Ok(match answer.saved {
            Some(Err(error)) => fail(&error, Status::Failure),
            _ if answer.is_valid => Status::Success,
            _ => Status::Failure,
        })
    }
}

/// Reading the network counts against the limit, but always leaves the search a tenth of it.
fn deadline(started: Instant, limit: Duration) -> Instant {
    (started + limit).max(Instant::now() + limit / 10)
}
