//! The files that no command may replace: those that it reads, and other networks.

use std::collections::HashSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use freqlab_core::format::{self, Opened, Options, Row};
use freqlab_core::planning::Network;

/// The files that a command or its spec reads.
pub struct ReadFiles(HashSet<PathBuf>);

impl ReadFiles {
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        Self(paths.into_iter().filter_map(|path| path.as_ref().canonicalize().ok()).collect())
    }

    /// Whether a path leads to one of them, however it is spelt.
    pub fn has(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| self.0.contains(&real))
    }

    /// Where to save an output whose name the user did not choose. That is `path`, unless the file
    /// there has to be spared. `is_ours` says that an earlier run is known to have written it.
    pub fn place_for(&self, path: PathBuf, content: &[u8], is_ours: bool) -> PathBuf {
        let reason = if self.has(&path) {
            "the spec reads it"
        } else if !is_ours && !is_earlier_version(&path, content) && network_at(&path).is_some() {
            "it holds a network"
        } else {
            return path;
        };
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let beside = self.place_for(path.with_extension(format!("new.{extension}")), content, true);
        _ = writeln!(
            std::io::stderr(),
            "warning: {} is left as it is, because {reason}. The new file is {}",
            path.display(),
            beside.display()
        );
        beside
    }
}

/// Whether a text file starts with the same word. Some tables of results can be read as networks.
fn is_earlier_version(path: &Path, content: &[u8]) -> bool {
    let first_word = |bytes: &[u8]| {
        let mut words = bytes.split(|byte| !byte.is_ascii_alphabetic());
        words.find(|word| !word.is_empty()).map(<[u8]>::to_vec)
    };
    let is_workbook = content.starts_with(b"PK");
    !is_workbook && fs::read(path).is_ok_and(|found| first_word(&found) == first_word(content))
}

/// The network that a file holds, alone or together with the other files in its folder.
pub fn network_at(path: &Path) -> Option<Network> {
    if !path.is_file() || is_plan(path) {
        return None;
    }
    let open = |path: &Path| format::open(path, &Options::default()).ok();
    let folder = std::path::absolute(path).ok()?.with_file_name("");
    let is_part = |opened: &Opened| ReadFiles::new(&opened.files).has(path);
    let network = open(&folder).filter(is_part).or_else(|| open(path))?.to_network().ok()?;
    // Almost any word reads as a network of one cell.
    (network.pairs() > 0 || network.carriers() > network.cells()).then_some(network)
}

/// A plan's two columns could be read as a list of edges too.
fn is_plan(path: &Path) -> bool {
    let sheets = format::read_bytes(path).and_then(|bytes| format::parse_sheets(&bytes));
    let is_header = |row: &Row| row.column("cell").and(row.column("frequency")).is_some();
    sheets.is_ok_and(|sheets| sheets.iter().all(|rows| rows.iter().any(is_header)))
}
