//! A workbook means what its user sees. These are .ods: the command's tests have .xlsx.

use std::io::{Cursor, Write};

use freqlab_core::format::{Options, parse_network};
use freqlab_core::limits::WORKBOOK_BYTES;
use zip::write::SimpleFileOptions;

use crate::{assert_like, outline, verdict, with};

fn archive(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(vec![]));
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        archive.start_file(name, stored).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn ods(content: &str) -> Vec<u8> {
    archive(&[("content.xml", content)])
}

fn sheet(name: &str, csv: &str) -> String {
    let field = |text| format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>");
    let row = |line: &str| line.split(',').map(|text| field(text.to_owned())).collect::<String>();
    let rows = csv.lines().map(|line| format!("<table:table-row>{}</table:table-row>", row(line)));
    format!("<table:table table:name='{name}'>{}</table:table>", rows.collect::<String>())
}

#[test]
fn a_workbooks_sheets_are_told_apart_by_their_headers() {
    let notes = sheet("Read me", "Made by,Ann\nDate,May");
    let sites = sheet("Tabelle1", "Site,TRX\na,2\nb,1");
    let links = sheet("Tabelle2", "From,To\na,b");
    let more = sheet("Tabelle3", "From,To,Separation\na,b,4");
    let read = |sheets: &[&str], options: &Options| parse_network(&ods(&sheets.concat()), options);

    let opened = read(&[&notes, &sites, &links], &Options::default()).unwrap();
    assert_eq!(outline(&opened), "a*2 b*1 a-b:1");
    assert!(opened.remarks().concat().contains("ignored `Read me`"));
    let error = read(&[&sites, &links, &more], &Options::default()).unwrap_err().to_string();
    assert!(error.contains("`Tabelle2`, `Tabelle3`") && error.contains("--sheet"), "{error}");
    let chosen = read(&[&sites, &links, &more], &with(|o| o.sheet = Some("tabelle3".into())));
    assert_eq!(outline(&chosen.unwrap()), "a*2 b*1 a-b:4");
}

#[test]
fn a_small_workbook_that_unpacks_to_a_huge_one_is_refused() {
    let repeated = ods(
        "<table:table table:name='a'><table:table-row table:number-rows-repeated='1000000'>\
        <table:table-cell table:number-columns-repeated='16000' office:value='1'/></table:table-row></table:table>",
    );
    let stating = |size: u32| {
        let mut bytes = ods(&" ".repeat(1000));
        let entry = bytes.windows(4).position(|word| word == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    for (file, expected) in [
        (repeated, "over the limit"),
        (stating(WORKBOOK_BYTES as u32 + 1), "unpacks to more than the limit"),
        (stating(10), "the workbook cannot be read"),
    ] {
        let error = parse_network(&file, &Options::default()).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

fn read(content: &str) -> String {
    verdict(parse_network(&ods(content), &Options::default()))
}

/// A sheet in which the field `?` is this cell.
fn sheet_with(csv: &str, attributes: &str, content: &str) -> String {
    let cell = format!("<table:table-cell {attributes}>{content}");
    sheet("pairs", csv).replace("<table:table-cell><text:p>?</text:p>", &cell)
}

#[test]
fn a_merged_figure_holds_in_all_of_its_box() {
    let boxed = "table:number-rows-spanned='2' table:number-columns-spanned='2'";
    let matrix = ",a,b,c,d\na,,,?,\nb,,,,9\nc,,,,\nd,,,,";
    let expected = "a*1 b*1 c*1 d*1 a-c:2 a-d:2 b-c:2 b-d:2";
    assert_eq!(read(&sheet_with(matrix, boxed, "<text:p>2</text:p>")), expected);
    let title =
        sheet_with("?\na,b\nb,c", "table:number-columns-spanned='2'", "<text:p>Bay</text:p>");
    assert_eq!(read(&title), "a*1 b*1 c*1 a-b:1 b-c:1");
}

#[test]
fn a_header_may_be_merged_over_two_rows() {
    let tall = "table:number-rows-spanned='2'";
    let pairs = sheet_with("?,?,rule\n,,gap\na,b,2", tall, "<text:p>to</text:p>");
    assert_like(&read(&pairs.replacen(">to<", ">from<", 1)), "a*1 b*1 a-b:2…");
}

#[test]
fn a_row_with_no_separations_in_a_full_matrix_is_warned_of() {
    let titled =
        "Revision,2024\na,4,0,2,0,0,0\nb,2,2,0,3,0,0\nc,1,0,3,0,2,4\nd,2,0,0,2,0,1\ne,3,0,0,4,1,0";
    for (matrix, line) in [(titled, 1), ("a,1,0,1\nHill\nb,1,1,0", 2)] {
        assert_like(&read(&sheet("bay", matrix)), &format!("… ! line {line}: this row lacks…"));
    }
}

#[test]
fn a_formula_counts_only_once_it_is_worked_out() {
    let zero = "table:formula='of:=1-1' office:value-type='float' office:value='0'";
    for (shown, expected) in [
        ("<text:p>0</text:p>", "a*1 b*1 c*1 a-b:2"),
        ("", "refused: line 3: …no value stored…"),
        ("<text:p>#REF!</text:p>", "refused: line 3: …`#REF!`…"),
    ] {
        assert_like(&read(&sheet_with("from,to,gap\na,b,2\nb,c,?", zero, shown)), expected);
    }
}

#[test]
fn a_hidden_sheet_is_read_by_its_name_or_warned_of() {
    let style =
        "<style:style style:name='h'><style:table-properties table:display='false'/></style:style>";
    let hidden =
        |name, csv| sheet(name, csv).replace("table:name", "table:style-name='h' table:name");
    let (cells, pairs) = ("cell,demand\na,2\nb,1", "from,to\na,b");
    for (sheets, expected) in [
        ([sheet("links", pairs), hidden("Sites", cells)], "a*2 b*1 a-b:1"),
        ([hidden("pairs", pairs), sheet("list", cells)], "a*2 b*1 a-b:1"),
        ([sheet("links", pairs), hidden("old", cells)], "a*1 b*1 a-b:1 ! ignored `old`, a hidden…"),
        ([sheet("pairs", pairs), sheet("more", "b,a")], "a*1 b*1 a-b:1 ! ignored `more`…"),
        ([sheet("pairs", pairs), sheet("separations", "a,b,3\nb,a,3")], "a*1 b*1 a-b:3"),
    ] {
        assert_like(&read(&format!("{style}{}", sheets.concat())), expected);
    }
}

#[test]
fn a_password_is_named() {
    let manifest = "<m:file-entry m:full-path='content.xml'><m:encryption-data/></m:file-entry>";
    let file = archive(&[("META-INF/manifest.xml", manifest), ("content.xml", "\u{1}")]);
    assert_like(&verdict(parse_network(&file, &Options::default())), "refused: …has a password…");
}
