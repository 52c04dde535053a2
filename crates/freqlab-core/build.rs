//! Hashes the sources, so that results from an edited solver are never taken for current ones.

use freqlab_source_hash::hash;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=src");
    // A job's key covers the network that a reader gave, so it need not cover the reader.
    let solvers = hash("src/lib.rs".as_ref(), &["src/format"])?;
    println!("cargo::rustc-env=SOURCE_HASH={solvers:016x}");
    println!("cargo::rustc-env=FORMAT_HASH={:016x}", hash("src/format/mod.rs".as_ref(), &[])?);
    Ok(())
}
