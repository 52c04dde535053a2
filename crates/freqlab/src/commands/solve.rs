//! `freqlab solve`: one network, one plan.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use freqlab_core::Instance;
use freqlab_core::format::write_held;
use freqlab_core::planning::{Assignment, Cost, Network, Problem, Rank};
use freqlab_core::solver::Stop;
use indicatif::ProgressBar;

use super::files::NetworkFile;
use super::method::Method;
use super::overwrite::{Overwrite, check_unread};
use super::plan_report::{PlanReport, Proof};
use super::progress::{bar, fit_in_memory};
use super::question::Asked;
use super::save::PlanFile;
use super::{Status, Threads, catch_interrupt, fail, print, say};
use crate::execute::{self, Request};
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
        let problem = self.asked.problem(opened.model.to_network()?)?;
        let model = match self.asked.question().on_the_papers_model(&opened.model) {
            Some(instance) => Model::Paper(instance),
            None => Model::General(problem.clone()),
        };
        drop(opened);
        if let Some(doubt) = settings.doubt_without_a_sum().filter(|_| !model.is_plain_sum()) {
            say(format!("warning: `{}` {doubt}", settings.kind));
        }

        let seconds = self.time_limit.or((!settings.has_own_budget).then_some(DEFAULT_SECONDS));
        let request = Request {
            settings: &settings,
            deadline: seconds.map(|seconds| deadline(started, Duration::from_secs_f64(seconds))),
            seed: self.seed,
            threads: fit_in_memory(self.threads.count(), [&model]),
            interrupt: &*catch_interrupt()?,
        };
        let bar = bar(None, "{spinner} {elapsed} {msg}")?;
        let found = match &model {
            Model::Paper(instance) => self.search_paper(instance, &request, &bar),
            Model::General(problem) => search_general(problem, &request, &bar),
        };
        bar.finish_and_clear();
        let (plan, proof) = found.with_context(|| self.file.path.display().to_string())?;

        if matches!(model, Model::Paper(_)) && !proof.is_impossible {
            problem.assume_no_shortage();
        }
        let network = problem.network();
        let in_file = match model {
            Model::Paper(_) => &in_rising_order(network, &plan),
            Model::General(_) => &plan,
        };
        let saved = output.map(|output| output.save(network, in_file));
        let report = PlanReport::of_search(&problem, &plan, proof);
        print(match saved {
            _ if self.json => format!("{}\n", report.to_json()),
            Some(Ok(())) => report.to_text(),
            // A plan that could not be saved is printed, not lost.
            _ => report.to_text() + "\n" + &write_held(network, in_file),
        })?;
        if let (Some(Ok(())), Some(path), false) = (&saved, &self.output, self.json) {
            say(format!("wrote {}", path.display()));
        }
        Ok(match saved {
            Some(Err(error)) => fail(&error, Status::Failure),
            _ if report.is_valid() => Status::Success,
            _ => Status::Failure,
        })
    }

    fn search_paper(
        &self,
        instance: &Instance,
        request: &Request<'_>,
        bar: &ProgressBar,
    ) -> Result<(Assignment, Proof)> {
        let allowed = self.asked.frequencies.map(usize::from);
        let show = |span| bar.set_message(format!("span {span}"));
        let found = execute::solve(instance, allowed, request, |best| show(best.plan.span()))?;
        let proof = Proof {
            lower_bound: Cost::whole(found.lower_bound as u64),
            is_impossible: allowed.is_some_and(|k| k < found.lower_bound),
        };
        Ok((Assignment::from(&found.plan), proof))
    }
}

fn search_general(
    problem: &Problem,
    request: &Request<'_>,
    bar: &ProgressBar,
) -> Result<(Assignment, Proof)> {
    let show = |Rank { faults, value }| match faults {
        0 => bar.set_message(format!("{} {value}", problem.objective())),
        _ => bar.set_message(format!("no valid plan yet: {faults} rules are broken")),
    };
    let found = execute::plan(problem, &*request.settings.planner()?, request, show)?;
    let proof = Proof {
        lower_bound: if found.optimal { found.score.value } else { problem.lower_bound() },
        is_impossible: found.stop == Stop::Impossible,
    };
    Ok((found.plan, proof))
}

/// The plan with each cell's channels sorted, for a network whose carriers are all alike.
fn in_rising_order(network: &Network, plan: &Assignment) -> Assignment {
    let mut rows: Vec<_> = plan.rows(network).collect();
    rows.sort_unstable();
    Assignment::from_rows(network, rows).expect("the rows are those of a plan")
}

/// Reading the network counts against the limit, but always leaves the search a tenth of it.
fn deadline(started: Instant, limit: Duration) -> Instant {
    (started + limit).max(Instant::now() + limit / 10)
}
