//! The files that an external program's command names, and whether a result still stands for them.
//!
//! They are not part of a job's key, since only running the program shows which of them it writes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

use super::Key;
use crate::spec::Program;

/// The names of interpreters, without their version numbers.
const INTERPRETERS: &[&str] = &[
    "sh", "bash", "dash", "zsh", "env", "python", "pypy", "perl", "ruby", "node", "java", "julia",
    "Rscript", "lua", "php", "pwsh",
];
const SCRIPT_EXTENSIONS: &[&str] =
    &["sh", "bash", "py", "pl", "rb", "js", "jar", "jl", "r", "lua", "php", "ps1"];
/// A file this large is hashed again only if its size or time has changed.
const LARGE: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// Part of the machine, so it may differ between the nodes of a cluster.
    Interpreter,
    /// The program, or a script.
    Code,
    /// Anything else: an input, or a file that the program writes.
    Data,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedFile {
    /// As the command has it.
    pub name: String,
    pub role: Role,
    /// A hash of its content. In a job's record, `None` if it did not exist when the job began.
    pub content: Option<Key>,
    /// Whether it changed while the job ran.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub written: bool,
}

/// A command's files at one moment.
pub struct Snapshot(Vec<(NamedFile, Stamp)>);

type Stamp = (u64, Option<SystemTime>);

impl Snapshot {
    pub fn take(program: &Program) -> Result<Self> {
        let mut files = vec![];
        for name in program.named_files() {
            let path = program.folder.join(name);
            files.push(look(name, &path, if is_script(&path) { Role::Code } else { Role::Data })?);
        }

        let name = &program.command[0];
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let is_known = INTERPRETERS.contains(&stem.trim_end_matches(char::is_numeric));
        let is_on_path = !name.contains(std::path::is_separator);
        let has_script = files.iter().any(|(file, _)| file.role == Role::Code);
        let role =
            if is_known || (is_on_path && has_script) { Role::Interpreter } else { Role::Code };
        files.insert(0, look(name, &program.path, role)?);
        Ok(Self(files))
    }

    pub fn files(self) -> Vec<NamedFile> {
        self.0.into_iter().map(|(file, _)| file).collect()
    }

    /// The files as they were, with a mark on each that has changed or appeared since.
    pub fn compare(self, later: Self) -> Vec<NamedFile> {
        let mut files = vec![];
        for entry in &self.0 {
            files.push(NamedFile { written: !later.0.contains(entry), ..entry.0.clone() });
        }
        for file in later.files() {
            if find(&files, &file.name).is_none() {
                files.push(NamedFile { content: None, written: true, ..file });
            }
        }
        files
    }
}

fn is_script(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    let mut start = [0; 2];
    SCRIPT_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        || File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && &start == b"#!"
}

fn look(name: &str, path: &Path, role: Role) -> Result<(NamedFile, Stamp)> {
    static HASHED: Mutex<BTreeMap<PathBuf, (Stamp, Key)>> = Mutex::new(BTreeMap::new());
    let unreadable = || format!("cannot read {}", path.display());
    let metadata = fs::metadata(path).with_context(unreadable)?;
    let stamp = (metadata.len(), metadata.modified().ok());
    let mut hashed = HASHED.lock().expect("nothing panics under this lock");
    let content = match hashed.get(path) {
        Some(&(known, content)) if known == stamp && metadata.len() >= LARGE => content,
        _ => Key::of(fs::read(path).with_context(unreadable)?),
    };
    hashed.insert(path.into(), (stamp, content));
    Ok((NamedFile { name: name.into(), role, content: Some(content), written: false }, stamp))
}

fn find<'a>(files: &'a [NamedFile], name: &str) -> Option<&'a NamedFile> {
    files.iter().find(|file| file.name == name)
}

/// What a job must have run with, for its result to count.
pub struct Inputs<'a> {
    now: &'a [NamedFile],
    outputs: BTreeSet<String>,
}

impl<'a> Inputs<'a> {
    /// A data file is an output if a job of the present code created it, or if every one wrote to
    /// it. One that changed during only some jobs may have been edited, and so stays an input.
    pub fn new(now: &'a [NamedFile], jobs: &[&[NamedFile]]) -> Self {
        let is_present = |file: &NamedFile| file.role != Role::Code || now.contains(file);
        let jobs: Vec<_> = jobs.iter().filter(|files| files.iter().all(is_present)).collect();
        let written = jobs.iter().copied().copied().flatten().filter(|file| file.written);
        let mut writers = BTreeMap::<&str, usize>::new();
        let mut outputs = BTreeSet::new();
        for file in written.filter(|file| file.role == Role::Data) {
            let count = writers.entry(&file.name).or_default();
            *count += 1;
            if file.content.is_none() || *count == jobs.len() {
                outputs.insert(file.name.clone());
            }
        }
        Self { now, outputs }
    }

    /// The name of an input that is not as a job had it. Code comes first, as the likelier cause.
    pub fn changed<'b>(&'b self, then: &'b [NamedFile]) -> Option<&'b str> {
        let differs = |file: &&NamedFile| {
            file.role != Role::Interpreter
                && !self.outputs.contains(&file.name)
                && find(then, &file.name) != find(self.now, &file.name)
        };
        let changed = then.iter().chain(self.now).filter(differs);
        changed.min_by_key(|file| file.role != Role::Code).map(|file| file.name.as_str())
    }

    /// The interpreter's name, if a job ran under another copy of it.
    pub fn other_interpreter(&self, then: &[NamedFile]) -> Option<&'a str> {
        let interpreter = self.now.iter().find(|file| file.role == Role::Interpreter)?;
        (!then.contains(interpreter)).then_some(&interpreter.name)
    }
}
