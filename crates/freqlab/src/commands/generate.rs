use std::path::PathBuf;

use anyhow::Result;
use freqlab_core::format::write_dimacs;

use super::{Status, print};
use crate::journal::replace_file;

/// Make a stand-in for one of the paper's instances, or a Philadelphia network
#[derive(clap::Args)]
#[command(after_help = "Example:\n  freqlab generate 8.150.20 --draw 2 --output mine.col")]
pub struct Generate {
    /// nf.nc.d (set 1), nf.nc.d.p (set 2), or P1 to P9
    name: String,
    /// Which random instance of that shape
    #[arg(long, value_name = "N", default_value_t = 1)]
    draw: u64,
    /// Save it here, in place of printing it
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Generate {
    pub(super) fn run(self) -> Result<Status> {
        let text = dimacs(&self.name, self.draw)?;
        match self.output {
            Some(path) => replace_file(&path, text.as_bytes()).map(|()| Status::Success),
            None => print(text),
        }
    }
}

pub fn dimacs(name: &str, draw: u64) -> Result<String> {
    let generated = freqlab_core::generate(name, draw)?;
    Ok(write_dimacs(&generated.instance, &generated.recipe))
}
