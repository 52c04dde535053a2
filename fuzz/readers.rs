//! Feeds arbitrary bytes to the reader that `READER` names. Run with `just fuzz READER`.

#![no_main]

use std::sync::LazyLock;

use freqlab_core::Instance;
use freqlab_core::format::{parse_instance, parse_plan, write_dimacs, write_plan};

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").expect("set READER"));
static NETWORKS: LazyLock<[Instance; 2]> = LazyLock::new(|| {
    [&include_bytes!("seeds/matrix/full")[..], include_bytes!("seeds/dimacs/band")]
        .map(|file| parse_instance(file).unwrap().instance)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match READER.as_str() {
    // One function reads all three, so only the seeds differ.
    "dimacs" | "binary" | "matrix" => {
        if let Ok(loaded) = parse_instance(bytes) {
            let again = parse_instance(write_dimacs(&loaded.instance, &[]).as_bytes()).unwrap();
            assert_eq!(again.instance.fingerprint(), loaded.instance.fingerprint());
        }
    }
    "plan" => {
        for network in &*NETWORKS {
            if let Ok(plan) = parse_plan(network, bytes) {
                parse_plan(network, write_plan(network, &plan).as_bytes()).unwrap();
            }
        }
    }
    reader => _ = freqlab::try_reader(reader, bytes),
});
