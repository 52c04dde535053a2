use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use freqlab_core::format::write_dimacs;

use super::overwrite::Overwrite;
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
    #[command(flatten)]
    overwrite: Overwrite,
}

impl Generate {
    pub(super) fn run(self) -> Result<Status> {
        let text = dimacs(&self.name, self.draw)?;
        let Some(path) = &self.output else { return print(text) };
        self.overwrite.check(path, &|_| is_generated(path))?;
        replace_file(path, text.as_bytes())?;
        Ok(Status::Success)
    }
}

/// Whether the command in a file's first comment gives that very file, so that it cannot be lost.
fn is_generated(path: &Path) -> bool {
    let text = fs::read_to_string(path).unwrap_or_default();
    let words: Vec<&str> = text.lines().next().unwrap_or_default().split(' ').collect();
    let (name, draw) = match words[..] {
        ["c", "freqlab", "generate", name] => (name, Ok(1)),
        ["c", "freqlab", "generate", name, "--draw", draw] => (name, draw.parse()),
        _ => return false,
    };
    draw.is_ok_and(|draw| dimacs(name, draw).is_ok_and(|again| again == text))
}

pub fn dimacs(name: &str, draw: u64) -> Result<String> {
    let generated = freqlab_core::generate(name, draw)?;
    Ok(write_dimacs(&generated.instance, &generated.recipe))
}
