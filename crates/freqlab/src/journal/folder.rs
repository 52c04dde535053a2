//! A results folder: its manifest, its journal files and its locks.

use std::collections::HashMap;
use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::{Record, Writer, parse};
use crate::grid::{JobKey, Manifest, Shard};

pub type Records = HashMap<JobKey, Record>;

/// How the first comment starts in our copy of a network.
pub const COPY: &str = "as run, from";

pub struct Folder {
    pub path: PathBuf,
}

impl Folder {
    /// Waits until no other run is using the folder. Shards can use it together.
    pub fn lock_for(&self, shard: Shard) -> Result<File> {
        self.lock(".run.lock", shard != Shard::WHOLE)
    }

    /// Waits until nobody else is writing the tables.
    pub fn lock_tables(&self) -> Result<File> {
        self.lock(".tables.lock", false)
    }

    fn lock(&self, name: &str, shared: bool) -> Result<File> {
        let path = self.path.join(name);
        let open = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.path))?;
            let file =
                File::options().read(true).write(true).create(true).truncate(false).open(&path)?;
            match if shared { file.try_lock_shared() } else { file.try_lock() } {
                Ok(()) => {}
                Err(TryLockError::Error(error)) => return Err(error),
                Err(TryLockError::WouldBlock) => {
                    eprintln!("waiting for another freqlab to finish with {}", self.path.display());
                    if shared { file.lock_shared() } else { file.lock() }?;
                }
            }
            Ok(file)
        };
        open().with_context(|| {
            format!("cannot create and lock {}: choose another folder with --out", path.display())
        })
    }

    /// Opens this shard's journal file, which stays locked while the writer lives.
    pub fn writer(&self, Shard { index, count }: Shard) -> Result<Writer> {
        let name = format!("journal/{index}-of-{count}.log");
        Writer::resume(self.lock(&name, false)?)
            .with_context(|| self.path.join(name).display().to_string())
    }

    /// Every finished job in the folder, of any spec or build. Of two for one job, the first counts.
    pub fn records(&self) -> Result<Records> {
        let mut records = Records::new();
        for path in self.journal_files()? {
            let read = fs::read(&path).map_err(Into::into).and_then(|bytes| {
                parse(&bytes, &mut |record| _ = records.entry(record.key()).or_insert(record))
            });
            for line in read.with_context(|| path.display().to_string())? {
                eprintln!("warning: {}:{line}: a damaged record does not count", path.display());
            }
        }
        Ok(records)
    }

    /// Moves the journal out of the way, and says where to, if there was one.
    pub fn set_journal_aside(&self) -> Result<Option<PathBuf>> {
        let files = self.journal_files()?;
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

    fn journal_files(&self) -> Result<Vec<PathBuf>> {
        let mut files = match fs::read_dir(self.path.join("journal")) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(vec![]),
            entries => entries
                .and_then(|all| all.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>, _>>()),
        }
        .with_context(|| format!("cannot read the journal in {}", self.path.display()))?;
        files.retain(|file| file.extension().is_some_and(|extension| extension == "log"));
        files.sort();
        Ok(files)
    }

    pub fn manifest(&self) -> Result<Manifest> {
        let path = self.path.join("manifest.json");
        let missing =
            || format!("cannot read {}: give a folder that `freqlab run` wrote", path.display());
        Manifest::parse(&fs::read(&path).with_context(missing)?)
            .with_context(|| path.display().to_string())
    }

    /// Saves a copy of a network, unless that would replace a file of the user's.
    pub fn keep_instance(&self, name: &Path, bytes: &[u8]) -> Result<()> {
        let parent = self.path.join("instances");
        let path = parent.join(name);
        let ours =
            |found: Vec<u8>| found == bytes || found.starts_with(format!("c {COPY}").as_bytes());
        ensure!(
            fs::read(&path).map_or(true, ours),
            "{} is not a copy that freqlab made, and would be replaced: choose another folder \
             with --out",
            path.display()
        );
        fs::create_dir_all(&parent)?;
        replace_file(&path, bytes)
    }

    /// Claims the folder for a grid, unless its tables would replace the user's own.
    pub fn set_manifest(&self, manifest: &Manifest) -> Result<()> {
        let table = self.path.join("table.csv");
        let ours = |text: String| text.replace(';', ",").contains("problem,opt,");
        ensure!(
            !table.exists()
                || fs::read_to_string(&table).is_ok_and(ours)
                || self.manifest().is_ok(),
            "{} is not freqlab's, and would be replaced: choose another folder with --out",
            table.display()
        );
        let path = self.path.join("manifest.json");
        Manifest::check_format(&fs::read(&path).unwrap_or_default())
            .with_context(|| path.display().to_string())?;
        replace_file(&path, &serde_json::to_vec_pretty(manifest)?)
    }
}

/// Writes a file whole or not at all.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        // Renaming would replace a link or a device, and not write to it.
        if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
            return fs::write(path, bytes);
        }
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref());
        let mut draft =
            tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?;
        draft.write_all(bytes)?;
        draft.as_file().sync_data()?;
        Ok(draft.persist(path).map(drop)?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
