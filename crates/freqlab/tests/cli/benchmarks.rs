//! Opt-in: `FREQLAB_BENCHMARKS` names a folder of public instances, in a subfolder for each set.

use std::path::PathBuf;

use freqlab_core::format::read_instance;
use freqlab_core::generate;

use crate::lab::{Lab, assert_has};

fn public(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("FREQLAB_BENCHMARKS").expect("set FREQLAB_BENCHMARKS"))
        .join(name)
}

fn fingerprint(name: &str) -> String {
    read_instance(&public(name)).unwrap().instance.fingerprint()
}

#[test]
#[ignore = "needs the public benchmarks"]
fn every_file_loads_without_a_warning_or_is_refused_for_its_f_lines() {
    let files: Vec<_> =
        glob::glob(public("*/*.col*").to_str().unwrap()).unwrap().flatten().collect();
    assert!(files.len() >= 55);
    for file in files {
        match read_instance(&file) {
            Ok(loaded) => assert!(
                loaded.warnings.is_empty() && !file.ends_with("qwhdec.order5.holes10.1.col"),
                "{file:?}"
            ),
            Err(error) => assert_has(&error.to_string(), &["qwhdec", "`f` lines"]),
        }
    }
}

#[test]
#[ignore = "needs the public benchmarks"]
fn twins_are_the_same_network() {
    assert_eq!(fingerprint("dimacs/DSJC125.5.col.b"), fingerprint("dimacs/DSJC125.5.col"));
    assert_eq!(fingerprint("dimacs/le450_15c.col.b"), fingerprint("dimacs/le450_15c.col"));
    assert_eq!(fingerprint("dimacs/GEOM20_crlf_edited-header.col"), fingerprint("geom/GEOM20.col"));
    for name in (1..=9).map(|number| format!("P{number}")) {
        assert_eq!(
            generate(&name, 1).unwrap().instance.fingerprint(),
            fingerprint(&format!("philadelphia/{name}.col"))
        );
    }
}

#[test]
#[ignore = "needs the public benchmarks"]
fn the_paper_s_algorithm_gives_verified_plans_on_real_files() {
    let files =
        [("GEOM30b", public("geom/GEOM30b.col")), ("le450_15a", public("dimacs/le450_15a.col"))];
    let lab = Lab::with_spec(&format!(
        "instances = [{:?}, {:?}]\n[[algorithm]]\nlabel = 'SM'",
        files[0].1, files[1].1
    ));
    lab.run("run spec.toml --out out", 0);
    for (name, file) in files {
        lab.run(&format!("verify {file:?} out/plans/SM/{name}.seed-1.csv"), 0);
    }
}
