//! The journal: append-only files of finished jobs.
//!
//! Each run creates a file of its own, which nobody else ever writes to, so no file is locked. A
//! file starts with `freqlab journal 2`. Each later line is a CRC-32 in hex, a space, and a record
//! in JSON. A line without its newline is a torn write, and never counts.

mod contents;
mod folder;
mod lock;
mod record;
mod replace;
mod shards;
mod spared;

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
pub use contents::{Contents, Records};
pub use folder::{COPY, Folder};
pub use record::{OperatorStage, Provenance, Record, Scored, Try};
pub use replace::{replace_file, replace_files};
pub use shards::{EndMarks, GridShard};
pub use spared::{ReadFiles, network_at};

const HEADER: &str = "freqlab journal 2\n";
/// The header of format 1, whose records lack some fields but are read in the same way.
const FIRST_HEADER: &str = "freqlab journal 1\n";
/// A killed process loses nothing that it wrote. A power cut may lose what came since a sync.
const SYNC_EVERY: Duration = Duration::from_secs(1);

pub struct Writer {
    folder: PathBuf,
    stem: String,
    /// Created with the first record, so that a run with nothing to do leaves nothing.
    file: Option<File>,
    synced: Instant,
    /// After a failed write, a later record would be glued to the torn one.
    broken: bool,
}

impl Writer {
    fn new(folder: PathBuf, stem: String) -> Self {
        Self { folder, stem, file: None, synced: Instant::now(), broken: false }
    }

    pub fn append(&mut self, record: &Record) -> io::Result<()> {
        if self.broken {
            return Err(io::Error::other("an earlier write failed"));
        }
        let mut text = line(record)?;
        let file = match &mut self.file {
            Some(file) => file,
            None => {
                text.insert_str(0, HEADER);
                self.file.insert(self.create()?)
            }
        };
        file.write_all(text.as_bytes()).inspect_err(|_| self.broken = true)?;
        if self.synced.elapsed() >= SYNC_EVERY { self.sync() } else { Ok(()) }
    }

    /// The first of STEM.log, STEM.2.log and so on that nobody else has made.
    fn create(&self) -> io::Result<File> {
        let mut name = format!("{}.log", self.stem);
        let mut number = 1;
        loop {
            match File::create_new(self.folder.join(name)) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
                created => return created,
            }
            name = format!("{}.{number}.log", self.stem);
        }
    }

    pub fn sync(&mut self) -> io::Result<()> {
        self.file.as_ref().map_or(Ok(()), File::sync_data)?;
        self.synced = Instant::now();
        Ok(())
    }
}

fn line(record: &Record) -> serde_json::Result<String> {
    let json = serde_json::to_string(record)?;
    Ok(format!("{:08x} {json}\n", crc32fast::hash(json.as_bytes())))
}

fn check_header(bytes: &[u8]) -> Result<()> {
    let fits = |header: &[u8]| bytes.starts_with(header) || header.starts_with(bytes);
    if fits(HEADER.as_bytes()) || fits(FIRST_HEADER.as_bytes()) {
        Ok(())
    } else if bytes.starts_with(b"freqlab journal ") {
        bail!("this journal has a format from a later freqlab: upgrade to open it")
    } else {
        bail!("this is not a freqlab journal: move it out of the folder")
    }
}

/// Hands over each sound record, and returns the numbers of the damaged lines.
pub fn parse(bytes: &[u8], found: &mut dyn FnMut(Record)) -> Result<Vec<usize>> {
    check_header(bytes)?;
    let sound = |line: &[u8]| {
        let (sum, json) = std::str::from_utf8(line).ok()?.split_once(' ')?;
        let intact = u32::from_str_radix(sum, 16) == Ok(crc32fast::hash(json.as_bytes()));
        serde_json::from_str(json).ok().filter(|record: &Record| intact && !record.tries.is_empty())
    };
    let mut damaged = vec![];
    for (number, line) in (1..).zip(bytes.split_inclusive(|&byte| byte == b'\n')).skip(1) {
        match line.strip_suffix(b"\n").map(sound) {
            Some(Some(record)) => found(record),
            Some(None) => damaged.push(number),
            None => {}
        }
    }
    Ok(damaged)
}
