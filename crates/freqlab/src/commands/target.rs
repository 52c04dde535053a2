//! The spec and the results folder that a command works on.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::say;
use super::tune::Race;
use crate::grid::Manifest;
use crate::journal::Folder;
use crate::spec::Spec;

#[derive(clap::Args)]
pub struct Target {
    /// The experiment, in TOML
    pub spec: PathBuf,
    /// The results folder [default: results/<spec name>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Target {
    /// The spec as it is written, before any race has picked its winners.
    pub fn open(&self) -> Result<(Spec, Folder)> {
        let spec = Spec::read(&self.spec)?;
        spec.warnings().iter().for_each(|warning| say(format!("warning: {warning}")));
        spec.unused_reference.iter().for_each(|note| say(format!("note: {note}")));
        let default = || Path::new("results").join(self.spec.file_stem().unwrap_or_default());
        Ok((spec, Folder { path: self.out.clone().unwrap_or_else(default) }))
    }

    /// The grid, for a command that cannot run a race itself.
    pub fn read(&self) -> Result<(Spec, Manifest, Folder)> {
        let (mut spec, folder) = self.open()?;
        if let Some(race) = Race::of(&spec, &folder)? {
            race.require_winners(&mut spec)?;
        }
        let manifest = self.manifest(&spec, &folder)?;
        Ok((spec, manifest, folder))
    }

    pub fn manifest(&self, spec: &Spec, folder: &Folder) -> Result<Manifest> {
        let mut manifest = Manifest::new(spec)?;
        manifest.spec = path_from(&folder.path, &self.spec);
        manifest.reads = spec.reads.iter().filter_map(|f| path_from(&folder.path, f)).collect();
        Ok(manifest)
    }
}

/// The way from a folder to a file, which stays right when the two are moved together.
pub fn path_from(folder: &Path, file: &Path) -> Option<String> {
    let folder = resolved(folder)?;
    let file = resolved(file)?;
    let (steps_up, shared) = folder.ancestors().enumerate().find(|(_, up)| file.starts_with(up))?;
    let up: PathBuf = std::iter::repeat_n("..", steps_up).collect();
    up.join(file.strip_prefix(shared).ok()?).to_str().map(Into::into)
}

/// A path without links, of which the last parts need not exist yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let path = std::path::absolute(path).ok()?;
    let existing = path.ancestors().find(|ancestor| ancestor.exists())?;
    Some(
        existing
            .canonicalize()
            .ok()?
            .join(path.strip_prefix(existing).ok()?)
            .components()
            .collect(),
    )
}
