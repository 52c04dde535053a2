//! Each job's best valid plan, as `plans/ALGORITHM/INSTANCE.seed-N.csv`.

use anyhow::Result;
use freqlab_core::format::Table;
use freqlab_core::{Instance, Plan};

use super::file_name;
use super::ledger::Ledger;
use super::spreadsheet::{Dialect, Sheet, row};
use crate::grid::InstanceEntry;
use crate::summary::{Results, ValidPlan};

pub fn write(results: &Results<'_>, ledger: &mut Ledger) -> Result<()> {
    let manifest = results.manifest;
    let mut outlines: Vec<Option<Instance>> = results.instances().map(|_| None).collect();
    for (job, run) in results.finished() {
        let instance = &manifest.instances[job.instance];
        let content = match run.plan() {
            None => continue,
            Some(ValidPlan::Channels(channels)) => write_channels(instance, channels),
            Some(ValidPlan::Frequencies(frequencies)) => {
                let outline = match &mut outlines[job.instance] {
                    Some(outline) => outline,
                    none => none.insert(instance.outline()?),
                };
                let plan = Plan::new(outline, frequencies.iter().map(|&f| f.into()))?;
                Sheet::from(&Table::of_paper_plan(outline, &plan)).to_csv(Dialect::Comma)
            }
        };
        let algorithm = file_name(&manifest.algorithms[job.algorithm].label);
        let seed = manifest.seeds[job.seed];
        let name = format!("plans/{algorithm}/{}.seed-{seed}.csv", file_name(&instance.name));
        ledger.put(&name, &content)?;
    }
    Ok(())
}

/// A row for each carrier that is served.
fn write_channels(instance: &InstanceEntry, channels: &[Option<u32>]) -> Vec<u8> {
    let carriers = instance.carrier_cells().zip(channels);
    let rows = carriers.filter_map(|(cell, &channel)| Some(row![cell, u64::from(channel?)]));
    Sheet::new("cell frequency", rows).to_csv(Dialect::Comma)
}
