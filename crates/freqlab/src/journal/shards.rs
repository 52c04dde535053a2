//! What lets a shard do its part without reading the other shards' results.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::grid::{Manifest, Shard};

/// A shard of one particular grid. Its siblings have the same grid and count, and so other jobs.
pub struct GridShard {
    pub shard: Shard,
    /// What follows the index in the name of its journal files, and of its siblings'.
    family: String,
}

impl GridShard {
    pub fn new(manifest: &Manifest, shard: Shard) -> Self {
        let family = match shard {
            Shard::WHOLE => "-of-1".into(),
            _ => format!("-of-{}-{}", shard.count, String::from(manifest.grid_key())),
        };
        Self { shard, family }
    }

    /// How its journal files' names start.
    pub(super) fn stem(&self) -> String {
        format!("{}{}", self.shard.index, self.family)
    }

    pub(super) fn is_file_of_sibling(&self, file_name: &str) -> bool {
        let stem = file_name.split('.').next().unwrap_or_default();
        let index = stem.strip_suffix(&self.family).and_then(|index| index.parse().ok());
        index.is_some_and(|index: usize| index != self.shard.index)
    }
}

/// An empty file for each sibling that has run to its end, so that the last can write the report.
pub struct EndMarks {
    folder: PathBuf,
    own: PathBuf,
    count: usize,
}

impl EndMarks {
    pub fn new(results: &Path, part: &GridShard) -> Self {
        let folder = results.join(format!(".shards/ended{}", part.family));
        Self { own: folder.join(part.shard.index.to_string()), folder, count: part.shard.count }
    }

    /// Takes back this shard's mark, as it has jobs to run after all. If they are `outdated`, then
    /// so are its siblings'.
    pub fn withdraw(&self, outdated: bool) {
        if fs::remove_file(&self.own).is_ok() && outdated {
            _ = fs::remove_dir_all(&self.folder);
        }
    }

    /// Sets this shard's mark, and says whether it was the last that was lacking.
    pub fn set(&self) -> Result<bool> {
        if self.own.exists() {
            return Ok(false);
        }
        let set = || -> std::io::Result<bool> {
            fs::create_dir_all(&self.folder)?;
            File::create(&self.own)?;
            Ok(fs::read_dir(&self.folder)?.count() >= self.count)
        };
        set().with_context(|| format!("cannot write {}", self.own.display()))
    }
}
