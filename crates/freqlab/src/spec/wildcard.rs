//! Globs over files. The glob crate's own walk panics at a name that is not UTF-8.

use std::fs;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, Result};
use glob::{MatchOptions, Pattern, PatternError};

/// What stands between two slashes of a glob.
pub enum Segment<'a> {
    Literal(Component<'a>),
    Pattern(Pattern),
    /// `**`
    AnyFolders,
}

pub fn parts(glob: &str) -> Result<Vec<Segment<'_>>, PatternError> {
    let part = |component| match component {
        Component::Normal(name) if name == "**" => Ok(Segment::AnyFolders),
        Component::Normal(name) if name.to_string_lossy().contains(['*', '?', '[']) => {
            Pattern::new(&name.to_string_lossy()).map(Segment::Pattern)
        }
        literal => Ok(Segment::Literal(literal)),
    };
    Path::new(glob).components().map(part).collect()
}

/// The paths from `start` that match, in order. Only a written dot matches a hidden name.
pub fn expand(start: &Path, parts: &[Segment<'_>]) -> Result<Vec<PathBuf>> {
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let Some((first, rest)) = parts.split_first() else {
        return Ok(start.exists().then(|| start.to_owned()).into_iter().collect());
    };
    let mut found = vec![];
    match first {
        Segment::Literal(name) => found = expand(&start.join(name), rest)?,
        Segment::Pattern(pattern) => {
            for (name, path) in entries(start)? {
                if pattern.matches_with(&name, options) {
                    found.extend(expand(&path, rest)?);
                }
            }
        }
        Segment::AnyFolders => {
            found = expand(start, rest)?;
            for (name, path) in entries(start)? {
                if !name.starts_with('.') && path.is_dir() {
                    found.extend(expand(&path, parts)?);
                }
            }
        }
    }
    Ok(found)
}

/// The name and path of all that a folder holds. Anything but a folder holds nothing.
fn entries(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let listed = folder.join(".");
    let mut entries = vec![];
    if listed.is_dir() {
        let unreadable = || format!("cannot list {}", listed.display());
        for entry in fs::read_dir(&listed).with_context(unreadable)? {
            let name = entry.with_context(unreadable)?.file_name();
            entries.push((name.to_string_lossy().into_owned(), folder.join(name)));
        }
    }
    entries.sort();
    Ok(entries)
}
