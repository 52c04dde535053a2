use std::path::PathBuf;

use anyhow::Result;
use freqlab_core::format::read_plan;
use freqlab_core::{Instance, Plan, conflicts};

use super::{InstanceFile, Status, print};

/// The most conflicts that are listed one by one.
pub const LISTED: usize = 1000;

/// Check a plan against a network, with the plain evaluator
#[derive(clap::Args)]
#[command(after_help = "Example:\n  freqlab verify network.csv plan.csv")]
pub struct Verify {
    #[command(flatten)]
    file: InstanceFile,
    /// A CSV with the columns cell and frequency
    plan: PathBuf,
}

impl Verify {
    pub(super) fn run(self) -> Result<Status> {
        let instance = self.file.read()?;
        let fault = match read_plan(&instance, &self.plan) {
            Err(error) if error.is_unmet_demand() => format!("{error}\n"),
            Err(error) => return Err(error.into()),
            Ok(plan) if conflicts(&instance, &plan).next().is_some() => {
                list_conflicts(&instance, &plan)
            }
            Ok(plan) => {
                return print(format!("valid: {} frequencies, no conflicts\n", plan.frequencies()));
            }
        };
        print(format!("invalid: {fault}")).map(|_| Status::Failure)
    }
}

pub fn list_conflicts(instance: &Instance, plan: &Plan) -> String {
    let count = conflicts(instance, plan).count();
    let mut text = format!("conflicts: {count}\n");
    for conflict in conflicts(instance, plan).take(LISTED) {
        let ([a, b], [f, g]) =
            (conflict.cells.map(|cell| instance.cell_name(cell)), conflict.frequencies);
        text += &format!(
            "  cell {a} at {f} and cell {b} at {g} must be {} apart\n",
            conflict.separation
        );
    }
    if count > LISTED { text + &format!("  and {} more\n", count - LISTED) } else { text }
}
