use freqlab_core::format::{Model, parse_network};

use crate::{as_form, outline, parse, with};

const RING: &str = "1*1 2*1 3*1 4*1 5*1 1-2:1 1-5:1 2-3:1 3-4:1 4-5:1";
const RING_FROM_0: &str = "0*1 1*1 2*1 3*1 4*1 0-1:1 0-4:1 1-2:1 2-3:1 3-4:1";
const PATH: &str = "a*1 b*1 c*1 a-b:1 b-c:1";
const WIDE: &str = "a*1 b*1 c*1 a-b:2 b-c:3";
const BUSY: &str = "a*2 b*1 c*3 a-b:2 b-c:3";
const ROWS: &str = "0 1 0 0 1\n1 0 1 0 0\n0 1 0 1 0\n0 0 1 0 1\n1 0 0 1 0\n";

#[track_caller]
fn assert_all(form: &str, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(file, expected)| {
        let read = parse(file).map(|opened| (opened.form.to_string(), outline(&opened)));
        (read != Ok((form.into(), expected.into()))).then(|| format!("{file:?}: {read:?}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn edge_lists() {
    assert_all(
        "edges",
        &[
            ("0 1\n1 2\n2 3\n3 4\n4 0\n", RING_FROM_0),
            ("# a ring\n% of five\n1\t2\n2\t3\n3\t4\n4\t5\n5\t1\n", RING),
            ("0 1\n1 2\n2 0\n", "0*1 1*1 2*1 0-1:1 0-2:1 1-2:1"),
            (
                "1.0e+00 2.0e+00\n2.0e+00 3.0e+00\n1.0e+00 3.0e+00\n",
                "1*1 2*1 3*1 1-2:1 1-3:1 2-3:1",
            ),
            ("a b\nb c\n", PATH),
            ("c b\nb e\n", "c*1 b*1 e*1 c-b:1 b-e:1"),
            ("Our network\n\na b\nb c\n", PATH),
            ("a b {}\nb c {}\n", PATH),
            ("a b {'weight': 2}\nb c {'colour': 'red', 'weight': 3.0}\n", WIDE),
            ("a,b,2\nb,c,3\n", WIDE),
            ("u,v,w\na,b,2\nb,c,3\n", WIDE),
            ("Von;Nach\n1;2\n2;3\n3;4\n4;5\n5;1\n", RING),
            ("Separation,TO,From,Remark\n2,b,a,hill\n3,c,b,\n5,,Total,\n", WIDE),
            ("Pairs\n,,,\n,from,to,separation\n,a,b,2E+00\n,b,c,3.0\n", WIDE),
            (",source,target,weight\n0,a,b,2\n1,b,c,3\n", WIDE),
            (
                "Source,Target,Type,Id,Label,timeset,Weight\na,b,Undirected,0,,,2.0\nb,c,Undirected,1,,,3.0\n",
                WIDE,
            ),
            (",0,1,2\n0,1,2,1\n1,2,3,1\n2,3,4,1\n3,4,5,1\n4,5,1,1\n", RING),
            ("# source target\na b\nb c\n", PATH),
            ("site,neighbour,separation\na,b,2\nb,c,3\n", WIDE),
            ("10 20\n20 35\n35 70\n", "10*1 20*1 35*1 70*1 10-20:1 20-35:1 35-70:1"),
        ],
    );
    assert_all(
        "counted-edges",
        &[
            ("5 5\n0 1\n1 2\n2 3\n3 4\n4 0\n", RING_FROM_0),
            ("5\n5\n1 2\n2 3\n3 4\n4 5\n5 1\n", RING),
            ("5 5 5\n1 2\n2 3\n3 4\n4 5\n5 1\n", RING),
            ("4\n0 1\n", "0*1 1*1 2*1 3*1 0-1:1"),
            ("4 2\n1 4 2\n4 2 3\n", "1*1 2*1 3*1 4*1 1-4:2 2-4:3"),
        ],
    );
}

#[test]
fn matrices() {
    let numpy = ROWS.replace('0', "0.000e+00").replace('1', "1.000e+00");
    assert_all(
        "bare-matrix",
        &[
            (&ROWS.replace(' ', ","), RING),
            (&format!("5\n{ROWS}"), RING),
            (&format!("5 5\n{ROWS}"), RING),
            (&format!("# a ring\n{numpy}"), RING),
            (&ROWS.replace('0', "False").replace('1', "True"), RING),
            (&ROWS.replace(' ', ",")[1..], RING),
            ("0 1 1\n1 0 1\n1 1 0\n", "1*1 2*1 3*1 1-2:1 1-3:1 2-3:1"),
        ],
    );
    assert_all(
        "named-matrix",
        &[
            (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\n", WIDE),
            (";c;a;b\na;0;0;2\nb;3;2;0\nc;0;0;3\n", WIDE),
            ("a,b,c\n0,2,0\n2,0,3\n0,3,0\n", WIDE),
            ("a,0,2,0\nb,2,0,3\nc,0,3,0\n", WIDE),
            ("\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 2 0 3\n\"c\" 0 3 0\n", WIDE),
            (",0,1,2\na,0,2,0\nb,2,0,3\nc,0,3,0\n", WIDE),
            (",a,b,c,Total\na,0,2,0,2\nb,2,0,3,5\nc,0,3,0,3\nTotal,2,5,3,10\n", WIDE),
            (&format!("0 1 2 3 4\n{ROWS}"), RING_FROM_0),
        ],
    );
    assert_all(
        "demand-matrix",
        &[
            ("Site,a,b,c,TRX,Remarks\na,,2,,2,hill\nb,,,3,1,\nc,,,,3,new\nTotal,,,,6,\n", BUSY),
            ("id,name,x,y,demand,a,b,c\n7,a,0,0,2,0,2,0\n8,b,1,0,1,2,0,3\n9,c,2,0,3,0,3,0\n", BUSY),
            ("demand,a,b,c\n2,0,2,0\n1,2,0,3\n3,0,3,0\n", BUSY),
            ("c,b,a,demand,cell\n0,2,0,2,a\n3,0,2,1,b\n0,3,0,3,c\n", BUSY),
            ("cell,demand,o\u{308},b\nö,2,0,1\nb,1,1,0\n", "ö*2 b*1 ö-b:1"),
            ("a 2 0 2 0\nb 1 2 0 3\nc 3 0 3 0\n", BUSY),
            ("3\n2 2 3\n0 2 0\n2 0 3\n0 3 0\n", "1*2 2*2 3*3 1-2:2 2-3:3"),
            ("cell,demand,a,b\na,1,0.000,2.000\nb,1,2.000,0.000\n", "a*1 b*1 a-b:2"),
            ("1e+00,2e+00,0e+00,2e+00\n2e+00,1e+00,2e+00,0e+00\n", "1*2 2*1 1-2:2"),
            ("#1,2,0,2\nb,1,2,0\n", "#1*2 b*1 #1-b:2"),
            ("a,2,0\n%b,1,2,0\n", "a*2 %b*1 a-%b:2"),
            ("cell,demand,1,2\n0,2,0,1\nTotal,1,1,0\n", "0*2 Total*1 0-Total:1"),
            ("cell,demand,a,total\na,2,0,1\ntotal,1,1,0\n", "a*2 total*1 a-total:1"),
        ],
    );
}

#[test]
fn neighbour_lists_and_matrix_market() {
    assert_all(
        "neighbours",
        &[
            ("a; b\nb; a, c\nc; b\n", PATH),
            ("a: b\nb: a c\nc: b\n", PATH),
            ("Neighbours,Site\nb,a\na c,b\nb,c\n", PATH),
            ("Made in May, by Ann\n\na; b, c\nb; a, c\nc; a, b\n", "a*1 b*1 c*1 a-b:1 a-c:1 b-c:1"),
            ("a,b\nb,a,c\nc,b\n", PATH),
            ("# networkx\n0 1 4\n1 2\n2 3\n3 4\n4\n", RING_FROM_0),
            ("0 1 4\n1 0 2\n2 1 3\n3 2 4\n4 3 0\n", RING_FROM_0),
            ("5\n1 2 2 5\n2 2 1 3\n3 2 2 4\n4 2 3 5\n5 2 4 1\n", RING),
            ("site,neighbours\na,b\nb,\"a, c\"\nc,b\n", PATH),
            (
                "Site,TRX,Neighbour 1,Neighbour 2\na,2,b,\nb,1,a,c\nc,3,b,\n",
                "a*2 b*1 c*3 a-b:1 b-c:1",
            ),
        ],
    );
    let star = "1*1 2*1 3*1 4*1 1-2:1 2-4:1";
    assert_all("metis", &[("4 2\n2\n1 4\n\n2\n", star), ("4 2\n2\n% hub\n1 4\n\n2\n", star)]);
    let banner = "%%MatrixMarket matrix";
    assert_all(
        "matrix-market",
        &[
            (
                &format!("{banner} coordinate pattern symmetric\n5 5 5\n2 1\n3 2\n4 3\n5 4\n5 1\n"),
                RING,
            ),
            (
                &format!("{banner} array real symmetric\n%\n3 3\n0\n2e0\n0\n0\n3\n0\n"),
                "1*1 2*1 3*1 1-2:2 2-3:3",
            ),
        ],
    );
    assert_all("dimacs", &[("p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 4 5\ne 5 1\n\0", RING)]);
}

#[test]
fn the_second_column_is_the_demand_only_if_it_may_be() {
    let file = |heading: &str| format!("site,{heading},a,b\na,11,0,1\nb,12,1,0\n");
    for (file, expected, warning) in [
        (file("id"), "a*1 b*1 a-b:1", "`id` is not read as the demand"),
        (file("height"), "a*1 b*1 a-b:1", "`height` is not read as the demand"),
        (",Unnamed: 0,0,1\n0,0,0,1\n1,1,1,0\n".into(), "0*1 1*1 0-1:1", "`Unnamed: 0` is not read"),
        (file("Bedarf"), "a*11 b*12 a-b:1", "`Bedarf` is read as the demand"),
    ] {
        let opened = parse(&file).unwrap();
        assert_eq!(outline(&opened), expected);
        assert!(opened.warnings[0].to_string().contains(warning), "{:?}", opened.warnings);
    }
    assert_eq!(parse(&file("TRX")).unwrap().warnings, []);
}

#[test]
fn a_file_with_two_readings_names_both_and_the_option_chooses() {
    for (file, readings) in [
        (
            "4 3\n1 2\n2 3\n1 4\n",
            [
                ("counted-edges", "1*1 2*1 3*1 4*1 1-2:1 1-4:1 2-3:1"),
                ("edges", "1*1 2*1 3*1 4*1 1-2:1 1-4:1 2-3:1 3-4:1"),
            ],
        ),
        (
            "1 2 3\n2 3 1\n3 1 2\n",
            [
                ("bare-matrix", "1*1 2*1 3*1 1-2:2 1-3:3 2-3:1"),
                ("edges", "1*1 2*1 3*1 1-2:3 1-3:2 2-3:1"),
            ],
        ),
        (
            ",2,1\n2,,3\n1,3,\n",
            [("bare-matrix", "1*1 2*1 3*1 1-2:2 1-3:1 2-3:3"), ("named-matrix", "2*1 1*1 2-1:3")],
        ),
        (
            "3 0 1 0\n1 1 0 2\n2 0 2 0\n",
            [
                ("named-matrix", "3*1 1*1 2*1 3-1:1 1-2:2"),
                ("demand-matrix", "1*3 2*1 3*2 1-2:1 2-3:2"),
            ],
        ),
    ] {
        let error = parse(file).unwrap_err().to_string();
        for (form, expected) in readings {
            assert!(error.contains(&format!("--form {form}")), "{error}");
            assert_eq!(outline(&parse_network(file.as_bytes(), &as_form(form)).unwrap()), expected);
        }
    }
    let file = "3\n1 2\n";
    assert!(parse(file).unwrap_err().to_string().contains("--count-from 0 or --count-from 1"));
    for (first, expected) in [(0, "0*1 1*1 2*1 1-2:1"), (1, "1*1 2*1 3*1 1-2:1")] {
        let options = with(|options| options.count_from = Some(first));
        assert_eq!(outline(&parse_network(file.as_bytes(), &options).unwrap()), expected);
    }
}

#[test]
fn a_refusal_gives_the_true_cause() {
    let market = "%%MatrixMarket matrix coordinate pattern general\n";
    let cases = [
        ("e\t1\t2\ne\t2\t3\n", "line 1: no header"),
        (
            "{\n \"demand\": [2, 1]\n}\n",
            "this is JSON, which is not read: give a network as DIMACS",
        ),
        ("graph G {\n a -- b\n}\n", "Graphviz"),
        ("p edge 2 1\ne 1\0 2\n", "line 2: there is a NUL byte"),
        ("cell,demand\na,1\nb,2\n", "a table of cells"),
        ("cell,frequency\na,1\nb,2\n", "this is a plan"),
        ("from,to,weight\na,b,0.25\n", "head its column `co-channel`"),
        ("from,to\na,b\nc,\n", "line 3: a cell's name is missing"),
        ("0 1\n1 2\n2 3 4 5\n3 0\n0 2\n", "line 3: a pair is two cells"),
        ("Von,Nach\na,b\nb,c\n", "may be a header or a pair"),
        ("a; b, x\nb; a, c\nc; b\n", "line 1: the neighbour `x` has no row"),
        ("0 1 1\n1 0 1\n1 2 0\n", "line 2: `2` and `3` have separation 1 here but 2"),
        ("0 1 0 0\n1 0 1 0\n0 1 0\n0 0 1 0\n", "line 3: `3` has 3 separations but there are 4"),
        ("4 9\n0 1\n1 2\n2 3\n3 0\n", "--form counted-edges"),
        ("Dear reader, this file has\nno network in it at all\n", "fit no form"),
        ("#N/A,1,0\n1,0,1\n0,1,0\n", "line 1: the separation of `1` and `1` is `#N/A`"),
        ("200001\n0 1\n", "the limit of 200000"),
        (&format!("{market}2 2 2\n1 2\n"), "line 2: 2 entries are counted but there are 1"),
        (&format!("{market}9 9 20000001\n"), "over the limit"),
    ];
    let wrong = cases.iter().filter_map(|&(file, expected)| {
        let found = parse(file).map_or_else(|error| error.to_string(), |read| outline(&read));
        (!found.contains(expected)).then(|| format!("{file:?}: {found}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>().join("\n"), "");
}

#[test]
fn what_is_ignored_or_doubted_is_said() {
    for (file, remark) in [
        ("from,to,remark\na,b,x\n", "note: ignored the column `remark`"),
        ("from,to,seprtn\na,b,2\n", "warning: line 1: ignored the column `seprtn`"),
        ("from,to\nAsh,Elm\nash,Oak\n", "`ash` and `Ash` are read as two cells"),
        ("from,to,separation\na,b,2\nb,c,n/a\n", "line 3: this pair has no separation"),
        ("from,to\n0,1\n1,3\n", "2 is in no pair"),
        ("from,to,separation\na,b,1\nb,a,2\n", "the larger holds"),
    ] {
        let remarks = parse(file).unwrap().remarks().join("\n");
        assert!(remarks.contains(remark), "{remarks}");
    }
}

#[test]
fn a_code_page_is_doubted_until_it_is_given() {
    let file = b"from,to\n\xa3\xf3d\x9f,Opole\n";
    let guessed = parse_network(file, &with(|_| ())).unwrap();
    assert!(guessed.warnings[0].to_string().contains("--encoding"));
    let told = parse_network(file, &with(|o| o.encoding = Some("cp1250".into()))).unwrap();
    assert_eq!((outline(&told).as_str(), told.warnings), ("Łódź*1 Opole*1 Łódź-Opole:1", vec![]));
}

#[test]
fn f_lines_are_allowed_channels() {
    let opened = parse("p edge 2 1\ne 1 2\nf 1 1 2 3 4 5 6 9\n").unwrap();
    let Model::General(network) = opened.model else { panic!("the lists were dropped") };
    assert_eq!(network.channels_of(0).to_string(), "1-6,9");
    assert_eq!(network.cell(1).allowed, None);
}
