//! Files as people have them.

use freqlab_core::format::{parse_instance, parse_plan, write_dimacs, write_plan};
use freqlab_core::{Instance, InstanceBuilder, Plan};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const BAND: &str = "p band 3 4\ne 1 1 3\ne 1 2 2\ne 1 3 1\ne 2 3 2\nn 1 2\n";
const MATRIX: &str = "cell,demand,Nörd,Mill,Quay\nNörd,2,3,2,1\nMill,1,2,0,2\nQuay,1,1,2,0\n";
const PLAN: &str = "cell,frequency\nNörd,1\nNörd,4\nMill,7\nQuay,2\n";

#[track_caller]
fn network(file: impl AsRef<[u8]>) -> Instance {
    parse_instance(file.as_ref()).unwrap().instance
}

fn as_saved(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let texts = [
        format!("\u{feff}{text}"),
        format!("Our network\n\n{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
        text.replace([',', ' '], ";"),
        text.replace([',', ' '], "\t"),
        text.to_uppercase(),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        text.chars().map(|latin| latin as u8).collect(),
    ];
    texts.map(String::into_bytes).into_iter().chain(encoded).collect()
}

#[test]
fn however_a_file_is_saved_it_reads_the_same() {
    let clean = network(MATRIX);
    for file in [as_saved(BAND), as_saved(MATRIX)].concat() {
        assert_eq!(
            network(&file).fingerprint(),
            clean.fingerprint(),
            "{}",
            String::from_utf8_lossy(&file)
        );
    }
    for file in as_saved(PLAN) {
        assert_eq!(write_plan(&clean, &parse_plan(&clean, &file).unwrap()), PLAN);
    }
}

#[test]
fn every_layout_of_the_matrix_is_the_same_network() {
    for file in [
        "A,2,3,2,1\nB,1,,,2\nC,1,,,\n",
        "A,2,3\nB,1,2\nC,1,1,2\n",
        "A,2,3,2,1\nB,1,0,0,2\nC,1,0,0,0\n",
        "name,traffic,C,A,B\nA,2,1,3,2\nB,1,2,2,0\nC,1,0,1,2\n",
        ";;1;2;3\nA;2,0;3,00;2;1\nB;1;2;0;2\nC;1;1;2;0\n",
    ] {
        assert_eq!(network(file).fingerprint(), network(BAND).fingerprint(), "{file}");
    }
}

#[test]
fn the_quirks_of_dimacs_files_are_read_as_meant() {
    let path = network("p edge 3 2\ne 1 2\ne 2 3\n").fingerprint();
    for file in [
        &b"p col 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 3"[..],
        b"p edges  3 4 9\n\ne  1  2\ne 2 3\n",
        b"11\np edge 3 2\n\x00\x80\x40",
    ] {
        let loaded = parse_instance(file).unwrap();
        assert_eq!((loaded.instance.fingerprint(), loaded.warnings), (path.clone(), vec![]));
    }
    assert_eq!(network("p band 2 2\ne 1 2 5\ne 2 1 3\n").separation(0, 1), 5);
    assert_eq!(network("c optimum 3\np edge 1 0\nn 1 3\n").optimum(), Some(3));
    assert!(
        parse_instance(b"p edge 3 3\ne 1 2\n").unwrap().warnings[0].to_string().contains("cut off")
    );
}

#[test]
fn a_bad_file_is_refused_at_its_line_with_the_cause() {
    for (file, expected) in [
        ("p edge 2 1\ne 1 3", "line 2: there is no cell 3"),
        ("p edge 2 1\ne 1 2 4", "line 2: under `p edge`"),
        ("p band 2 1\ne 1 2", "line 2: under `p band`"),
        ("p edge 2 0\nf 1 2", "such as `f` lines give"),
        ("p edge 2 0\nn 1 2\nn 1 3", "line 3: cell 1 has demand 3"),
        ("e 1 2\n", "line 1: no header"),
        ("11\np edge 3 2\n\0", "cut off"),
        ("A,1,0,2\n\nB,1,3,0", "line 1: `A` and `B` have separation 2 here but 3 on line 3"),
        ("A,1,0,2,1\nB,1,2,0,1\nC,1,0,1,0", "`A` and `C` have separation 1 here but 0"),
        ("A,1,0,2,1\nB,1,0,2\nC,1,0", "line 3: the row of `C` ends before the diagonal"),
        ("A,1,0\nA,1,1,0", "line 2: `A` is also the cell on line 1"),
        ("A;1;0;1.000\nB;1", "ambiguous"),
        ("A,1,0,-1\nB,1", "line 1: the separation of `A` and `B` is `-1`"),
        ("cell,demand,A,B\nA,1,0,1", "line 1: the column `B` has no row"),
        (&format!("A{}", ",".repeat(300_000)), "line 1: over the limit"),
        ("", "no cells"),
    ] {
        let error = parse_instance(file.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{file}: {error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn what_is_written_reads_back(
        names in prop::collection::btree_set("[!-~é]([ -~]{0,4}[!-~])?", 1..8),
        edges in prop::collection::vec((0..8usize, 0..8usize, 0..5usize), 0..20),
        demand in 1..4usize,
    ) {
        let cells = names.len();
        let mut builder = InstanceBuilder::new(cells).unwrap();
        builder.names(names.into_iter().collect()).unwrap().demand(0, demand).unwrap();
        for (a, b, separation) in edges {
            builder.separation(a % cells, b % cells, separation).unwrap();
        }
        let instance = builder.build().unwrap();
        prop_assert_eq!(network(write_dimacs(&instance, &[])).fingerprint(), instance.fingerprint());
        let plan = Plan::new(&instance, 1..=instance.genes()).unwrap();
        prop_assert_eq!(parse_plan(&instance, write_plan(&instance, &plan).as_bytes()), Ok(plan));
    }

    #[test]
    fn an_edited_file_is_refused_or_gives_a_sound_network(
        at: prop::sample::Index,
        cut in 0..5usize,
        added in prop::collection::vec(prop_oneof![any::<u8>(), b'0'..=b'9', Just(b'\n')], 0..5),
    ) {
        for good in [BAND.as_bytes(), MATRIX.as_bytes(), PLAN.as_bytes(), b"11\np edge 3 2\n\x00\x80\x40"] {
            let (before, after) = good.split_at(at.index(good.len()));
            let file = [before, &added, &after[cut.min(after.len())..]].concat();
            if let Ok(loaded) = parse_instance(&file) {
                prop_assert_eq!(network(write_dimacs(&loaded.instance, &[])).fingerprint(), loaded.instance.fingerprint());
            }
            if let Ok(plan) = parse_plan(&network(MATRIX), &file) {
                prop_assert_eq!(plan.iter().len(), 4);
            }
        }
    }
}
