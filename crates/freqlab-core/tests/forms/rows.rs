//! A reader accounts for every row, and makes cells only of names.

use crate::assert_verdicts;

const PATH: &str = "a*1 b*1 c*1 a-b:1 b-c:1";
const BUSY: &str = "a*2 b*1 c*3 a-b:2 b-c:3";

#[test]
fn a_row_is_no_comment_because_its_first_name_starts_like_one() {
    assert_verdicts(&[
        ("from;to\n#7;Roof\nRoof;Gate\n", "#7*1 Roof*1 Gate*1 #7-Roof:1 Roof-Gate:1"),
        ("%a %b\n%a c\nc %b\n", "%a*1 %b*1 c*1 %a-%b:1 %a-c:1 %b-c:1"),
        ("from,to\n#ap,Roof\nRoof,Gate\n", "Roof*1 Gate*1 Roof-Gate:1 ! line 2: …`#ap,Roof`…"),
        ("from,to,gap\na,b\n#ap,c\n", "a*1 b*1 a-b:1 ! line 3: …as a comment…"),
        ("from,to\na,b\n#a,c\nb,c\n", &format!("{PATH} ! line 3: …as a comment…")),
        ("1 2\n#1 3\n2 3\n3 4\n", "1*1 2*1 3*1 4*1 1-2:1 2-3:1 3-4:1 ! line 2: …as a comment…"),
        ("# made in May, by Ann\nfrom,to\na,b\n# the hill\nb,c\n", PATH),
    ]);
}

#[test]
fn a_row_that_could_be_data_is_no_title() {
    assert_verdicts(&[
        ("TRX;3;2;1\n;c;a;b\na;0;0;2\nb;3;2;0\nc;0;0;3\n", BUSY),
        (",a,b,c\na,0,2,0\nb,2,0,3\nc,0,3,0\nDemand,2,1,3\n", BUSY),
        ("demands: 2 1 3\na 0 2 0\nb 2 0 3\nc 0 3 0\n", BUSY),
        ("Bedarf,2,1,3\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n", &format!("{PATH} ! line 1: …")),
        ("a,c\nfrom,to\na,b\nb,c\n", "refused: line 1: `a c` names a cell…"),
        ("Network 2024\n\na b\nb c\n", PATH),
    ]);
}

#[test]
fn a_row_that_is_shaped_like_the_others_is_never_skipped_in_silence() {
    let skipped = "… ! line 1: skipped `…could be data…";
    assert_verdicts(&[
        ("x y 2\n\na b 1\nb c 1\na c 3\n", skipped),
        ("x,y\n\na,b\nb,c\n", skipped),
        ("SIZE 5\nARCS 3\n1 2\n2 3\n3 4\n", skipped),
        ("3\nfrom,to\n1,2\n", skipped),
        ("a b 4\nRevision 2024\n", skipped),
        ("a b c\nSecond part\n0 1 0\n1 0 1\n0 1 0\n", skipped),
        ("Site,Neighbours\na,b\nc\nb,a\nTotal\n", "… ! line 5: skipped `Total`…"),
        ("#REF!,q\n1,2\n2,3\n3,4\n", "… ! line 1: this row is read as a header…"),
    ]);
}

#[test]
fn a_title_or_a_comment_is_no_part_of_a_matrix() {
    assert_verdicts(&[
        ("Revision 2024\n0 4 0\n4 0 2\n0 2 0\n", "1*1 2*1 3*1 1-2:4 2-3:2"),
        ("Net 2024 05\n\na 0 1 0\nb 1 0 1\nc 0 1 0\n", &format!("{PATH}…")),
        ("hq,1\n1,2\n2,3\n", "hq*1 1*1 2*1 3*1 hq-1:1 1-2:1 2-3:1…"),
        ("a 0 1 0\n# the hill\nb 1 0 1\nc 0 1 0\n", PATH),
        ("a b c\n# the hill\n0 1 0\n1 0 1\n0 1 0\n", PATH),
        ("Checked by Ann\n0 1 0\n1 0 1\n0 1 0\n", "… ! line 1: this row is read as names…"),
        (",a,b,Total\na,0,3,3\nb,3,0,3\nTotal,3,3,0\n", "a*1 b*1 Total*1 …"),
    ]);
}

#[test]
fn a_matrix_may_have_other_cells_in_its_columns() {
    let pivot = "a*1 b*1 c*1 d*1 a-b:2 b-c:1 b-d:3 ! line 1: the columns are not the cells…";
    assert_verdicts(&[
        ("Source,b,c,d\na,2,,\nb,,1,3\n", pivot),
        ("from,1,2\n0,2,\n1,,3\n", "0*1 1*1 2*1 0-1:2 1-2:3 ! line 1: …"),
        (
            "from,a,b,cc\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
            "refused: line 1: `c` has a row but no column…",
        ),
        (",c,d,e\na,1,1,\nb,,1,1\nc,,1,\n", "refused: line 1: …a row and a column…"),
    ]);
}

#[test]
fn counts_captions_and_markers_are_no_cells() {
    let ring = "1*1 2*1 3*1 1-2:1 1-3:1 2-3:1";
    assert_verdicts(&[
        ("vertices,4\nedges,3\n1,2\n2,3\n3,1\n", "1*1 2*1 3*1 4*1 1-2:1 1-3:1 2-3:1"),
        ("n=4 m=3\n0 1\n1 2\n2 0\n", "0*1 1*1 2*1 3*1 0-1:1 0-2:1 1-2:1"),
        ("Number of sites: 4\na b\nb c\n", &format!("{PATH} ! line 1: …")),
        ("KNOTEN = 9\n1 2\n2 3\n3 1\n", &format!("{ring} ! line 1: …could be data…")),
        ("size 9\n1 2\n2 3\n3 1\n", &format!("{ring} ! line 1: …read as a header…")),
        ("1 2\n2 3\n3 1\n0 0\n", "…! line 4: `0` and its neighbour…"),
        ("[demands]\n2 2 3\nMatrix\n0 2 0\n2 0 3\n0 3 0\n", "1*2 2*2 3*3 1-2:2 2-3:3"),
        ("Demands:\n2 2 3\nThe matrix:\n0 2 0\n2 0 3\n0 3 0\n", "1*2 2*2 3*3 1-2:2 2-3:3"),
        ("1 2 #\n2 3 #\n3 1 #\n", ring),
        ("1: 2 -1\n2: 1 3 -1\n3: 2 -1\n", "1*1 2*1 3*1 1-2:1 2-3:1 ! line 1: …`-1`…"),
        ("a,b,*\nb,a,c,*\nc,b,*\n", &format!("{PATH} ! line 1: ignored the `*`…")),
        ("from,to\nSite 1,Site 2\n", "Site 1*1 Site 2*1 Site 1-Site 2:1"),
        ("from,to\na,b\nb,\"a, c\"\n", "… ! line 3: `a, c` is read as one cell…"),
        ("p ab 2\nab c 1\n", "p*1 ab*1 c*1 p-ab:2 ab-c:1"),
        ("from,to\na,b\nb,?\n", "refused: line 3: `?` stands where a cell's name belongs…"),
        ("from,to\n1,2\n2,3\n3,all\n", "…! line 4: `all` is read as a cell…"),
        ("from,to\na,b\nfrom,to\nb,c\n", "…! line 3: `from` is read as a cell…"),
        ("a b\nb c\nsecond half\nc d\n", "…! line 3: `second` and its neighbour…"),
    ]);
}

#[test]
fn what_a_spreadsheet_has_spoilt_is_no_name() {
    assert_verdicts(&[
        ("from,to\na,b\n#REF!,b\n", "refused: line 3: …`#REF!`, is an error value…"),
        ("site;neighbours\na;b, #NV\nb;a\n", "refused: line 2: …an error value…"),
        ("from,to\n2025-03-01,b\n", "refused: line 2: …is a date…"),
        ("from,to\n2025-3-1,1.2\n", "2025-3-1*1 1.2*1 2025-3-1-1.2:1…"),
        ("a,b,1.0000000000000002\nb,c,0.9999999999999999\n", PATH),
        ("from,to\n2-Jan,b\n", "…! line 2: `2-Jan` looks like a date…"),
        ("a,b,1.0000000000001137\nb,c,1\n", PATH),
        ("a,b,2.99999\nb,c,1\n", "refused: line 1: …write a whole number…"),
    ]);
}

#[test]
fn a_column_that_differs_between_the_rows_of_a_cell_is_not_the_cells() {
    assert_verdicts(&[
        (
            "site,neighbour,priority\na,b,9\nb,c,1\na,c,2\n",
            "refused: line 4: …`priority`…`co-channel`…",
        ),
        ("site,neighbour,co-site\na,b,\na,c,2\n", "refused: line 3: …`co-site`…"),
        ("site,neighbour,priority\nb,a,9\nb,c,9\n", "b*1 a*1 c*1 b-a:1 b-c:1"),
    ]);
}

#[test]
fn names_with_spaces_and_lists_without_names_are_read() {
    assert_verdicts(&[
        ("Old Mill New Quay 2\nNew Quay Far End 3\n", "…Old Mill-New Quay:2 New Quay-Far End:3"),
        (
            "(1, 2) (1, 3) {'weight': 4}\n(1, 2) (2, 2) {'weight': 1}\n",
            "…(1, 2)-(1, 3):4 (1, 2)-(2, 2):1",
        ),
        ("Second part\n3 1\n2\n1\n\n", "refused: this is ambiguous: it may be METIS…"),
        ("a b 1 *\nb c 1 *\na c 1 *\nc d 1 *\n", "refused: …"),
        ("2 3 5\n1 3\n1 2\n\n1\n", "1*1 2*1 3*1 4*1 5*1 1-2:1 1-3:1 1-5:1 2-3:1"),
    ]);
}

#[test]
fn when_no_form_fits_no_reading_is_blamed() {
    assert_verdicts(&[
        ("Old Mill Quay\nOld Mill Far End\nQuay Far End\n", "refused: …fit no form…Quote names…"),
        ("2,2,3\nThe matrix\n0,2,0\n2,0,3\n0,3,0\n", "refused: line 2: …`The matrix`…"),
        ("Mast 1 Hall\nHall Mast 2\n", "refused: …Quote names…"),
        ("V 1 2\nV 2 2\nV 3 2\nC 1 2 0 0 4 4 4 4\nC 2 3 0 0 1 1 1 1\n", "refused: …fit no form…"),
        ("DM 0 7\nDM 0 9\nTR 1 0 0\n", "refused: this is a ROADEF 2001 FAPP file…"),
        ("pair 2 3 1 10\n3 2\n2 0 1 0 1\n0 0 5\n", "refused: this is toulbar2's WCSP…"),
    ]);
}
