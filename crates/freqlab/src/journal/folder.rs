//! A results folder: its manifest and its journal files.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{Contents, GridShard, ReadFiles, Writer, parse, replace_file};
use crate::grid::{Manifest, Shard};

/// How the first comment starts in our copy of a network.
pub const COPY: &str = "as run, from";

#[derive(Clone)]
pub struct Folder {
    pub path: PathBuf,
}

impl Folder {
    pub fn writer(&self, part: &GridShard) -> Result<Writer> {
        let journal = self.path.join("journal");
        fs::create_dir_all(&journal)
            .with_context(|| format!("cannot create {}", journal.display()))?;
        Ok(Writer::new(journal, part.stem()))
    }

    /// The whole journal.
    pub fn read(&self, manifest: &Manifest) -> Result<Contents> {
        self.read_part(manifest, &GridShard::new(manifest, Shard::WHOLE))
    }

    /// The journal without the files of a shard's siblings.
    pub fn read_part(&self, manifest: &Manifest, part: &GridShard) -> Result<Contents> {
        let mut records = vec![];
        for path in self.journal_files(|name| !part.is_file_of_sibling(name))? {
            let read = fs::read(&path)
                .map_err(Into::into)
                .and_then(|bytes| parse(&bytes, &mut |record| records.push(record)));
            for line in read.with_context(|| path.display().to_string())? {
                let place = format!("{}:{line}", path.display());
                _ = writeln!(
                    std::io::stderr(),
                    "warning: {place}: a damaged record does not count"
                );
            }
        }
        Ok(Contents::new(manifest, records))
    }

    /// Moves the journal out of the way, and says where to, if there was one.
    pub fn set_journal_aside(&self) -> Result<Option<PathBuf>> {
        let files = self.journal_files(|_| true)?;
        _ = fs::remove_dir_all(self.path.join(".shards"));
        let mut places = (1..).map(|n| self.path.join(format!("journal/set-aside-{n}")));
        let Some(aside) = places.find(|place| !place.exists()).filter(|_| !files.is_empty()) else {
            return Ok(None);
        };
        fs::create_dir(&aside)?;
        for file in files {
            fs::rename(&file, aside.join(file.file_name().unwrap_or_default()))?;
        }
        Ok(Some(aside))
    }

    /// A shard's files come in the order in which they were made.
    fn journal_files(&self, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<PathBuf>> {
        let unreadable = || format!("cannot read the journal in {}", self.path.display());
        let entries = match fs::read_dir(self.path.join("journal")) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(vec![]),
            entries => entries.with_context(unreadable)?,
        };
        let mut files = vec![];
        for entry in entries {
            let entry = entry.with_context(unreadable)?;
            let name = entry.file_name().to_string_lossy().into_owned();
            // macOS leaves a hidden `._NAME` beside each file that it copies to another system.
            if name.ends_with(".log") && !name.starts_with('.') && is_wanted(&name) {
                files.push((name.len(), entry.path()));
            }
        }
        files.sort();
        Ok(files.into_iter().map(|(_, path)| path).collect())
    }

    pub fn manifest(&self) -> Result<Manifest> {
        let path = self.path.join("manifest.json");
        let missing =
            || format!("cannot read {}: give a folder that `freqlab run` wrote", path.display());
        Manifest::parse(&fs::read(&path).with_context(missing)?)
            .with_context(|| path.display().to_string())
    }

    /// The files that a manifest's spec reads.
    pub fn read_files(&self, manifest: &Manifest) -> ReadFiles {
        ReadFiles::new(manifest.reads.iter().map(|path| self.path.join(path)))
    }

    /// Saves a copy of a network, unless that would replace a file of the user's.
    pub fn keep_instance(&self, name: &Path, bytes: &[u8], read: &ReadFiles) -> Result<()> {
        let parent = self.path.join("instances");
        let path = parent.join(name);
        let found = fs::read(&path).ok();
        if found.as_deref() == Some(bytes) {
            return Ok(());
        }
        ensure!(
            found.is_none_or(|found| found.starts_with(format!("c {COPY}").as_bytes())),
            "{} is not a copy that freqlab made, and would be replaced: choose another folder \
             with --out",
            path.display()
        );
        ensure!(
            !read.has(&path),
            "the spec reads {}, which would be replaced: choose another folder with --out",
            path.display()
        );
        fs::create_dir_all(&parent)?;
        replace_file(&path, bytes)
    }

    /// Claims the folder for a grid, unless its tables would replace the user's own. Says whether
    /// that changed anything.
    pub fn set_manifest(&self, manifest: &Manifest) -> Result<bool> {
        let path = self.path.join("manifest.json");
        let stored = fs::read(&path).unwrap_or_default();
        let json = manifest.to_json(&stored)?;
        if json == stored {
            return Ok(false);
        }
        let table = self.path.join("table.csv");
        let ours = |text: String| text.replace(';', ",").contains("problem,opt,");
        ensure!(
            !table.exists()
                || fs::read_to_string(&table).is_ok_and(ours)
                || self.manifest().is_ok(),
            "{} is not freqlab's, and would be replaced: choose another folder with --out",
            table.display()
        );
        Manifest::check_format(&stored).with_context(|| path.display().to_string())?;
        replace_file(&path, &json)?;
        Ok(true)
    }
}
