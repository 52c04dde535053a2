//! The `freqlab` command. This library exists for the binary and the fuzzers, and has no stable
//! API: programs should use `freqlab-core`.
//!
//! Data flows one way: `spec` → `grid` → `execute` → `journal` → `summary` → `output`.

mod commands;
mod execute;
mod grid;
mod journal;
mod output;
mod spec;
mod summary;

#[doc(hidden)]
pub use commands::main;

/// Gives the bytes to one of the runner's readers, and says whether it took them.
#[doc(hidden)]
pub fn try_reader(reader: &str, bytes: &[u8]) -> bool {
    match reader {
        "spec" => spec::Spec::parse(bytes, "no such folder/spec.toml".as_ref()).is_ok(),
        "reference" => spec::parse_reference(bytes).is_ok(),
        _ => journal::parse(bytes, &mut |_| {}).is_ok_and(|damaged| damaged.is_empty()),
    }
}
