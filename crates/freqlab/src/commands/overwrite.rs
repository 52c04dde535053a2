//! What a command's `--output` may replace.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use freqlab_core::format::Opened;
use freqlab_core::planning::Network;

use crate::journal::{ReadFiles, network_at};

#[derive(clap::Args)]
pub struct Overwrite {
    /// Replace the output even if it holds another network
    #[arg(long, requires = "output")]
    force: bool,
}

impl Overwrite {
    /// Refuses an output that holds a network. `is_rewritten` says if that very one is to be saved.
    pub fn check(&self, output: &Path, is_rewritten: &dyn Fn(&Network) -> bool) -> Result<()> {
        ensure!(
            self.force || network_at(output).is_none_or(|found| is_rewritten(&found)),
            "{} holds another network, which would be lost. Give --output another name, or add \
             --force to replace it",
            output.display()
        );
        Ok(())
    }
}

/// Refuses an output that the command reads, as a file of the network or as one of the plans.
pub fn check_unread(output: &Path, network: &Opened, plans: &[&Option<PathBuf>]) -> Result<()> {
    let name = output.display();
    ensure!(
        !ReadFiles::new(&network.files).has(output),
        "{name} is the network itself: give --output another name"
    );
    // A folder with two tables of one name no longer loads.
    let beside = network.files.iter().filter(|_| network.files.len() > 1);
    let namesakes = beside.map(|file| file.with_extension(output.extension().unwrap_or_default()));
    let whole = |path: &Path| std::path::absolute(path).ok();
    ensure!(
        namesakes.map(|path| whole(&path)).all(|path| path != whole(output)),
        "{name} would be taken for one of the network's tables: give --output another name"
    );
    ensure!(
        !ReadFiles::new(plans.iter().copied().flatten()).has(output),
        "{name} is a plan that this command reads, and would be lost: give --output another name"
    );
    Ok(())
}
