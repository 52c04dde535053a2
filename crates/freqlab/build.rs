//! Embeds the files that `init` writes, the commit, and a hash of the code that shapes results.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Code that cannot change a job's result, so that editing it makes no job stale. It presents
/// results, picks jobs, or reads something that a job's key covers.
const OUTSIDE_JOBS: [&str; 14] = [
    "src/commands",
    "src/output",
    "src/picture",
    "src/race",
    "src/summary",
    "src/spec/claims",
    "src/spec/copies",
    "src/spec/files",
    "src/spec/instances",
    "src/spec/node",
    "src/spec/recipes",
    "src/spec/reference",
    "src/spec/schema",
    "src/spec/wildcard",
];
/// What `init` writes, from the workspace's root. Links in this crate put them in its package.
const SHIPPED: [&str; 4] =
    ["experiments/*.*", "instances/town/*.*", "scripts/download.py", "scripts/downloads.csv"];

fn main() -> Result<(), Box<dyn Error>> {
    // A package holds its own copies of the workspace's files.
    let packaged = Path::new("Cargo.toml.orig").exists();
    let root = Path::new(if packaged { "." } else { "../.." });
    let watched =
        SHIPPED.map(|glob| glob.trim_end_matches("/*.*")).into_iter().chain(["Cargo.lock"]);
    for path in watched.map(|path| root.join(path)) {
        println!("cargo::rerun-if-changed={}", path.display());
    }
    println!("cargo::rerun-if-changed=src");

    let code = freqlab_source_hash::hash("src/lib.rs".as_ref(), &OUTSIDE_JOBS)?;
    let versions =
        freqlab_source_hash::hash_bytes(&fs::read(root.join("Cargo.lock")).unwrap_or_default());
    println!("cargo::rustc-env=RUNNER_HASH={:016x}", code ^ versions);
    println!("cargo::rustc-env=COMMIT={}", commit(packaged).unwrap_or("unknown".into()));

    let mut list = String::new();
    for pattern in SHIPPED {
        for path in files(&root.join(pattern))? {
            let name = path.strip_prefix(root).unwrap_or(&path);
            list += &format!("({name:?}, {:?}),", fs::read_to_string(&path)?);
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("shipped.rs"), format!("&[{list}]"))?)
}

fn files(pattern: &Path) -> Result<Vec<PathBuf>, Box<dyn Error>> {
    Ok(glob::glob(&pattern.to_string_lossy())?.collect::<Result<_, _>>()?)
}

fn commit(packaged: bool) -> Option<String> {
    if packaged {
        let info = fs::read_to_string(".cargo_vcs_info.json").ok()?;
        return info.split('"').skip_while(|&word| word != "sha1").nth(2).map(Into::into);
    }
    let git = |arguments: &[&str]| {
        let output = Command::new("git").args(arguments).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    let log = git(&["rev-parse", "--git-path", "logs/HEAD"])?;
    if Path::new(&log).exists() {
        println!("cargo::rerun-if-changed={log}");
    }
    let edited = !git(&["status", "--porcelain", "--", ".."])?.is_empty();
    Some(git(&["rev-parse", "HEAD"])? + if edited { " with edits" } else { "" })
}
