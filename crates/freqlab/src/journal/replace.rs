//! Writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_files(&[(path, bytes)])
}

/// No file is replaced until the new content of all is on the disk.
pub fn replace_files(files: &[(&Path, &[u8])]) -> Result<()> {
    let failed = |path: &Path| format!("cannot write {}", path.display());
    let mut drafts = vec![];
    for &(path, bytes) in files {
        drafts.push(draft(path, bytes).with_context(|| failed(path))?);
    }
    for (&(path, bytes), draft) in files.iter().zip(drafts) {
        let written = match draft {
            Some(draft) => draft.persist(path).map(drop).map_err(Into::into),
            None => fs::write(path, bytes),
        };
        written.with_context(|| failed(path))?;
    }
    Ok(())
}

/// A file beside `path` with its new content. There is none for a link or a device, since renaming
/// would replace it and not write to it.
fn draft(path: &Path, bytes: &[u8]) -> io::Result<Option<NamedTempFile>> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    } else if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
        return Ok(None);
    }
    let folder = std::path::absolute(path)?.with_file_name("");
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?;
    draft.write_all(bytes)?;
    draft.as_file().sync_data()?;
    Ok(Some(draft))
}
