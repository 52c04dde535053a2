//! Each job's best plan, as `plans/ALGORITHM/INSTANCE.seed-N.csv`.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use freqlab_core::Plan;
use freqlab_core::format::write_plan;

use super::file_name;
use crate::grid::InstanceEntry;
use crate::summary::Results;

pub fn write(folder: &Path, results: &Results<'_>) -> Result<()> {
    let manifest = results.manifest;
    let inside = |folder: &Path| {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    let is_plan = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.strip_suffix(".csv")
            .and_then(|name| name.rsplit_once(".seed-"))
            .is_some_and(|(_, seed)| seed.parse::<u64>().is_ok())
    };
    let mut earlier: HashSet<_> =
        inside(folder).flat_map(|parent| inside(&parent)).filter(is_plan).collect();
    let outlines: Vec<_> =
        manifest.instances.iter().map(InstanceEntry::outline).collect::<Result<_>>()?;

    for (job, run) in results.finished().filter(|(_, run)| !run.plan.is_empty()) {
        let outline = &outlines[job.instance];
        let text = write_plan(
            outline,
            &Plan::new(outline, run.plan.iter().map(|&frequency| frequency.into()))?,
        );
        let parent = folder.join(file_name(&manifest.algorithms[job.algorithm].label));
        let path = parent.join(format!(
            "{}.seed-{}.csv",
            file_name(&manifest.instances[job.instance].name),
            run.seed
        ));
        if !earlier.remove(&path) || fs::read(&path).ok().as_deref() != Some(text.as_bytes()) {
            let written = fs::write(&path, &text)
                .or_else(|_| fs::create_dir_all(&parent).and_then(|()| fs::write(&path, &text)));
            written.with_context(|| format!("cannot write {}", path.display()))?;
        }
    }
    // The rest belong to jobs outside this grid, whose plans the journal still holds.
    for path in earlier {
        fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
    }
    Ok(())
}
