//! A scratch folder to run `freqlab` in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

pub const BINARY: &str = env!("CARGO_BIN_EXE_freqlab");

/// 2 algorithms × 2 instances × 3 seeds.
pub const SMALL: &str = r#"
instances = [{ generate = ["4.30.20", "4.20.20.1"] }]
seeds = 3
[protocol]
tries = 2
start_excess = 4
[[algorithm]]
label = "SM"
generations = 300
[[algorithm]]
label = "CB"
crossover = "conflict-based"
generations = 300
"#;

pub const NETWORK: &str = "cell,demand,North,Mill,=Quay\nNorth,2,3,2,1\nMill,1,,,2\n=Quay,1,,,\n";

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub struct Lab(tempfile::TempDir);

pub struct Said {
    pub out: String,
    pub err: String,
}

impl Lab {
    /// The path has a space and brackets, to catch missing quotes and escapes.
    pub fn new() -> Self {
        Self(tempfile::Builder::new().prefix("my lab [1] ").tempdir().unwrap())
    }

    pub fn with_spec(spec: &str) -> Self {
        let lab = Self::new();
        lab.write("spec.toml", spec);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn rows(&self, name: &str) -> Vec<BTreeMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str, column: &str) -> Vec<String> {
        self.rows(name).iter().map(|row| row[column].clone()).collect()
    }

    /// The files that must not depend on how a grid was run.
    pub fn tables(&self, folder: &str) -> Vec<String> {
        ["table.csv", "table.md", "table.tex", "runs.csv", "attempts.csv", "success.csv"]
            .map(|name| self.read(&format!("{folder}/{name}")))
            .into()
    }

    /// Every record in a results folder's journal, whether it counts or not.
    pub fn records(&self, folder: &str) -> Vec<serde_json::Value> {
        let mut records = vec![];
        for file in fs::read_dir(self.path(folder).join("journal")).unwrap() {
            let text = fs::read_to_string(file.unwrap().path()).unwrap();
            let lines = text.split_inclusive('\n').skip(1).filter(|line| line.ends_with('\n'));
            records.extend(lines.map(|line| line[9..].parse::<serde_json::Value>().unwrap()));
        }
        records
    }

    /// Writes a shell script that can be run by its name.
    #[cfg(unix)]
    pub fn write_program(&self, name: &str, script: &str) {
        // Another thread's child could inherit a file that this process writes, and keep it busy.
        self.write("draft", format!("#!/bin/sh\n{script}\n"));
        let install = "mkdir -p \"$(dirname \"$0\")\" && cp draft \"$0\" && chmod +x \"$0\"";
        let mut shell = Command::new("sh");
        said(shell.args(["-c", install, name]).current_dir(self.0.path()).output().unwrap(), 0);
    }

    /// Runs freqlab with the programs in one of the lab's folders first on its PATH.
    #[cfg(unix)]
    #[track_caller]
    pub fn run_with(&self, programs: &str, words: &str, status: i32) -> Said {
        let path = format!("{}:{}", self.path(programs).display(), std::env::var("PATH").unwrap());
        said(self.command(words).env("PATH", path).output().unwrap(), status)
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(shlex::split(words).unwrap()).current_dir(self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// Runs freqlab, and checks its exit status.
    #[track_caller]
    pub fn run(&self, words: &str, status: i32) -> Said {
        said(self.command(words).output().unwrap(), status)
    }

    /// Runs freqlab with `--json`.
    #[track_caller]
    pub fn json(&self, words: &str, status: i32) -> serde_json::Value {
        self.run(&format!("{words} --json"), status).out.parse().unwrap()
    }

    pub fn start(&self, words: &str) -> Child {
        self.command(words).spawn().unwrap()
    }

    /// Runs freqlab after some shell commands that set limits.
    #[track_caller]
    pub fn run_limited(&self, limits: &str, words: &str, status: i32) -> Said {
        let script = format!("{limits}; exec \"$0\" {words}");
        said(
            Command::new("sh")
                .args(["-c", &script, BINARY])
                .current_dir(self.0.path())
                .output()
                .unwrap(),
            status,
        )
    }
}

#[track_caller]
pub fn said(output: Output, status: i32) -> Said {
    let [out, err] = [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
    assert_eq!(output.status.code(), Some(status), "{out}{err}");
    Said { out, err }
}

#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

/// The limit is only there to end a test that would hang.
#[track_caller]
pub fn wait_until(mut ready: impl FnMut() -> bool) {
    let waited = (0..60_000).find(|_| {
        std::thread::sleep(Duration::from_millis(3));
        ready()
    });
    assert!(waited.is_some(), "gave up waiting");
}

pub fn signal(child: &Child, name: &str) {
    let sent = Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status();
    assert!(sent.unwrap().success());
}
