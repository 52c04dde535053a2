use std::path::PathBuf;

use anyhow::Result;
use freqlab_core::planning::{Assignment, Problem};

use super::files::NetworkFile;
use super::plan_report::PlanReport;
use super::question::Asked;
use super::{Status, print};

/// Check a plan against a network, and say what it costs
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    freqlab verify network.csv plan.csv\n  \
    freqlab verify town plan.csv --band 62-124 --json")]
pub struct Verify {
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    file: NetworkFile,
    /// A table with the columns cell and frequency, or a COST 259 assignment
    #[arg(help_heading = None::<&str>)]
    plan: PathBuf,
    #[command(flatten)]
    asked: Asked,
}

impl Verify {
    pub(super) fn run(self) -> Result<Status> {
        let problem = self.asked.problem(self.file.open()?.model.to_network()?)?;
        let (plan, surplus) = self.read_plan(&problem)?;
        let report = PlanReport::of_file(&problem, &plan, surplus);
        print(if self.json { format!("{}\n", report.to_json()) } else { report.to_text() })?;
        Ok(if report.is_valid() { Status::Success } else { Status::Failure })
    }

    /// The plan, and a violation in words for each cell that has more rows than its demand.
    fn read_plan(&self, problem: &Problem) -> Result<(Assignment, Vec<String>)> {
        let network = problem.network();
        let mut held = self.file.open_held(&self.plan, network)?;
        let mut surplus = vec![];
        for (cell, channels) in held.channels.iter_mut().enumerate() {
            let cell = network.cell(cell);
            if channels.len() > cell.demand {
                surplus.push(format!(
                    "violation: cell {} has {} channels, but its demand is {}. The rest are not scored",
                    cell.name,
                    channels.len(),
                    cell.demand
                ));
                channels.truncate(cell.demand);
            }
        }
        Ok((held.to_plan(network).map_err(|error| error.in_file(&self.plan))?, surplus))
    }
}
