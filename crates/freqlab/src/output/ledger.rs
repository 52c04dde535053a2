//! The record of the files that a report wrote, so that the next removes those and no others.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};

use crate::journal::{ReadFiles, replace_file};

/// Each line is a file's CRC-32 in hex, a space, and its path within the folder.
const RECORD: &str = ".written";

/// By the path in lower case, since some disks do not tell cases apart.
type Files = BTreeMap<String, (String, u32)>;

pub struct Ledger {
    folder: PathBuf,
    /// These are neither replaced nor removed, even if a report wrote them.
    read: ReadFiles,
    earlier: Files,
    written: Files,
}

impl Ledger {
    pub fn open(folder: &Path, read: ReadFiles) -> Self {
        let entry = |line: &str| {
            let (sum, name) = line.split_once(' ')?;
            let sum = u32::from_str_radix(sum, 16).ok()?;
            let is_inside = Path::new(name).components().all(|c| matches!(c, Component::Normal(_)));
            is_inside.then(|| (name.to_lowercase(), (name.to_owned(), sum)))
        };
        let record = fs::read_to_string(folder.join(RECORD)).unwrap_or_default();
        let earlier = record.lines().filter_map(entry).collect();
        Self { folder: folder.into(), read, earlier, written: Files::new() }
    }

    /// Writes a file, unless it has this content already.
    pub fn put(&mut self, name: &str, content: &[u8]) -> Result<()> {
        let earlier = self.earlier.remove(&name.to_lowercase());
        if let Some((other, sum)) = earlier.as_ref().filter(|(other, _)| other != name) {
            self.remove(other, *sum)?;
        }
        let mut path = self.folder.join(name);
        let found = fs::read(&path).ok();
        let is_current = found.as_deref() == Some(content);
        if found.is_some() && !is_current {
            path = self.read.place_for(path, content, earlier.is_some());
        }
        let parent = name.rsplit_once('/').map(|(parent, _)| parent);
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let name = parent.map_or(file.to_string(), |parent| format!("{parent}/{file}"));
        self.earlier.remove(&name.to_lowercase());
        self.written.insert(name.to_lowercase(), (name, crc32fast::hash(content)));
        if is_current {
            return Ok(());
        }
        let Some(parent) = parent else { return replace_file(&path, content) };
        // Plans and figures are many, and waiting for the disk after each would be slow.
        let make_folder = |_| fs::create_dir_all(self.folder.join(parent));
        let write = || fs::write(&path, content);
        let written = write().or_else(|error| make_folder(error).and_then(|()| write()));
        written.with_context(|| format!("cannot write {}", path.display()))
    }

    /// Removes what is left of the last report, which would show an earlier spec's results.
    pub fn remove_the_rest(&mut self) -> Result<()> {
        std::mem::take(&mut self.earlier)
            .values()
            .try_for_each(|(name, sum)| self.remove(name, *sum))
    }

    /// Saves the record.
    pub fn close(self) -> Result<()> {
        let files = self.written.values().chain(self.earlier.values());
        let record: String = files.map(|(name, sum)| format!("{sum:08x} {name}\n")).collect();
        replace_file(&self.folder.join(RECORD), record.as_bytes())
    }

    /// A file that someone has changed since is theirs, and stays.
    fn remove(&self, name: &str, sum: u32) -> Result<()> {
        let path = self.folder.join(name);
        let is_unchanged = fs::read(&path).is_ok_and(|found| crc32fast::hash(&found) == sum);
        if is_unchanged && !self.read.has(&path) {
            fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        if let Some((parent, _)) = name.rsplit_once('/') {
            // This fails unless the folder is empty.
            _ = fs::remove_dir(self.folder.join(parent));
        }
        Ok(())
    }
}
