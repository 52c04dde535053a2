//! What a form's specification allows is read.

use freqlab_core::format::{parse_held, parse_network};

use crate::{assert_verdicts, outline, parse, with};

const SCENARIO: &str = "FORMAT { TYPE SCENARIO; VERSION 1; }
    GENERAL_INFORMATION { SPECTRUM (1, 9); CO_SITE_SEPARATION 2; DEFAULT_CO_CELL_SEPARATION 3; }
    CELLS { a { Pier; 1; 2; CCS 2; LBC 9; } b { Dock; 1; 1; } }
    CELL_RELATIONS { a b { DT 4; DA 0.5; UT 7 1; } }";

#[test]
fn a_scenario_may_have_own_co_cell_separations_and_other_ratings() {
    let opened = parse(SCENARIO).unwrap();
    let network = opened.to_network().unwrap();
    assert_eq!([0, 1].map(|cell| network.cell(cell).co_cell), [2, 3]);
    let pair = network.neighbours(0).next().unwrap();
    assert_eq!([0, 1].map(|distance| pair.cost(distance).to_string()), ["0.5", "0"]);
    assert!(opened.notes[0].contains("only DA counts"));
}

#[test]
fn an_assignment_may_have_more_cells_than_its_scenario_but_not_only_others() {
    let network = parse(SCENARIO).unwrap().to_network().unwrap();
    let read = |cells| {
        let text =
            format!("FORMAT {{ TYPE ASSIGNMENT; }} GENERAL_INFORMATION {{ }} CELLS {{ {cells} }}");
        parse_held(&text, &network).unwrap()
    };
    let held = read("z { (1,+); } b { (4,+); }");
    assert!(held.to_plan(&network).unwrap().rows(&network).eq([(1, 4)]));
    assert_eq!(held.notes, ["warning: left out z, which the network lacks"]);
    let held = read("z { (1,+); } y { (2,+); } b { (4,+); }");
    assert_eq!(held.notes, ["warning: left out 2 cells such as z, which the network lacks"]);
    assert!(read("z { (1,+); }").to_plan(&network).is_err());
}

#[test]
fn dimacs_may_have_descriptors_tight_comments_and_solutions() {
    let graph = "cFILE: path\np edge 3 2\nx MIN_CAP 1\ne 1 2\nc=====\nd 1 L1\nv 4\ne 2 3\n";
    assert_verdicts(&[
        (graph, "1*1 2*1 3*1 1-2:1 2-3:1"),
        ("p edge 3 1\ne 1 2\na 2 3\n", "refused: line 3: a line starts with `a`…"),
    ]);
    let network = parse(graph).unwrap().to_network().unwrap();
    let held = parse_held("c by hand\ns col 2\nb 2\nl 3 2\nl 1 2\nl 2 1\n", &network).unwrap();
    assert!(held.rows().eq([(0, 2), (1, 1), (2, 2)]));
}

#[test]
fn an_encoding_may_have_the_name_that_python_or_windows_gives_it() {
    for (labels, bytes, name) in [
        ("cp932 MS932 shift_jis", &b"\x8e\x52"[..], "山"),
        ("cp936 windows-936", b"\xd6\xd0", "中"),
        ("cp949 euc_kr", b"\xbb\xea", "산"),
        ("cp950", b"\xa4\x73", "山"),
        ("cp874", b"\xa1", "ก"),
        ("mac_roman MacRoman", b"\x8e", "é"),
        ("latin_1 latin-9 iso8859_15", b"\xe9", "é"),
        ("utf_8_sig utf_16_le cp65001", b"\xc3\xa9", "é"),
    ] {
        for label in labels.split(' ') {
            let options = with(|options| options.encoding = Some(label.into()));
            let opened = parse_network(&[b"from,to\nb,", bytes, b"\n"].concat(), &options).unwrap();
            assert_eq!(outline(&opened), format!("b*1 {name}*1 b-{name}:1"), "{label}");
        }
    }
}
