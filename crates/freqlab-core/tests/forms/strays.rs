//! Stray rows, markers, odd names and merges never silently make a random network another one.

use freqlab_core::format::{Opened, Options, parse_network};
use freqlab_core::{Error, Random};

use crate::random::{Rows, SHAPES, SPACED_SHAPES, Sample, Shape, texts, truth};
use crate::workbooks::ods;
use crate::{Folder, verdict};

/// `|` stands between the fields.
const STRAY_ROWS: &[&str] = &[
    "Second part",
    "Separations:",
    "END",
    "Total|17",
    "LINKS|=|3",
    "Checked by|Ann",
    "Revision|2024",
    "from|to",
    "# a remark",
    "-----",
    "-1|-1",
    "#N/A|#N/A",
];
const MARKERS: &[&str] = &["#", "-1", "*", "/", "end"];
const ODD_NAMES: &[&str] =
    &["#1", "#ap", "%5", "//x", "Total", "from", "demand", "Old Mill", "007", "NA", "a:b", "#REF!"];

fn pick<'a>(items: &[&'a str], random: &mut Random) -> &'a str {
    items[random.below(items.len())]
}

/// A sample's rows after one mishap, and the lines that a warning of it may name.
fn disturbed(shape: Shape, sample: &mut Sample, random: &mut Random) -> (Rows, Vec<usize>) {
    let has_words = sample.names[0].parse::<usize>().is_err();
    if has_words && random.chance(0.4) {
        let name = pick(ODD_NAMES, random);
        let cell = random.below(sample.names.len());
        sample.names[cell] = name.into();
        let rows = (shape.write)(sample, random);
        let lines = (1..).zip(&rows).filter(|(_, row)| row.iter().any(|field| field == name));
        let lines = lines.map(|(line, _)| line).collect();
        return (rows, lines);
    }
    let mut rows = (shape.write)(sample, random);
    // A few stay whole, since some forms refuse every mishap.
    if random.chance(0.05) {
        return (rows, vec![]);
    } else if random.chance(0.25) {
        let marker = pick(MARKERS, random);
        let first = random.below(2);
        rows[first..].iter_mut().for_each(|row| row.push(marker.into()));
        let lines = (1..=rows.len()).collect();
        return (rows, lines);
    }
    let stray = pick(STRAY_ROWS, random);
    let at = random.below(rows.len() + 1);
    // A header right above rows of two fields is no stray: it says what they are. And with only
    // two cells, a title of two words cannot be told from their names.
    let is_table = (0..).zip(&rows).all(|(i, row)| row.len() == if i < at { 1 } else { 2 });
    if stray == "from|to" && is_table || sample.names.len() == 2 {
        return (rows, vec![]);
    }
    rows.insert(at, texts(&stray.split('|').collect::<Vec<_>>()));
    (rows, vec![at + 1])
}

/// A sheet in which some equal fields, one above the other, are merged.
fn merged_sheet(name: &str, rows: &Rows, random: &mut Random) -> String {
    let mut rows = rows.clone();
    let mut xml = format!("<table:table table:name='{name}'>");
    for line in 0..rows.len() {
        xml += "<table:table-row>";
        for column in 0..rows[line].len() {
            let text = rows[line][column].clone();
            // A row that is wholly covered is no row of its own, so its second field stays.
            let may_merge = column != 1 && !text.is_empty() && random.chance(0.5);
            let is_same = |row: &&mut Vec<String>| {
                may_merge && row.len() > 1 && row.get(column) == Some(&text)
            };
            let below = rows[line + 1..].iter_mut().take_while(is_same);
            let span = 1 + below.map(|row| row[column].clear()).count();
            xml += &format!(
                "<table:table-cell table:number-rows-spanned='{span}'><text:p>{text}</text:p></table:table-cell>"
            );
        }
        xml += "</table:table-row>";
    }
    xml + "</table:table>"
}

fn joined(rows: &Rows, delimiter: &str) -> String {
    let quoted = |field: &String| match delimiter == " " && field == "Old Mill" {
        true => format!("\"{field}\""),
        false => field.clone(),
    };
    rows.iter()
        .map(|row| row.iter().map(quoted).collect::<Vec<_>>().join(delimiter) + "\n")
        .collect()
}

/// Saves the rows in one of the ways that their form allows, and reads them.
fn read(shape: Shape, sample: &Sample, rows: &Rows, random: &mut Random) -> Result<Opened, Error> {
    let is_table = shape.form != "matrix-market" && SHAPES.iter().any(|own| own.form == shape.form);
    let delimiter = if is_table { pick(&[" ", ",", ";", "\t"], random) } else { " " };
    let text = joined(rows, delimiter);
    let names = sample.names.iter();
    match (shape.form, random.below(4)) {
        ("calma", _) => {
            let links: String = names.map(|name| format!("{name} 0\n")).collect();
            let files =
                [("dom.txt", "0 1 1"), ("var.txt", &links), ("ctr.txt", &text), ("cst.txt", "")];
            Folder::with(&files).open()
        }
        ("edges", 0) => {
            let cells: String = names.map(|name| format!("{name},1\n")).collect();
            Folder::with(&[("cells.csv", &format!("cell,demand\n{cells}")), ("pairs.csv", &text)])
                .open()
        }
        (_, 1) if is_table => {
            parse_network(&ods(&merged_sheet("bay", rows, random)), &Options::default())
        }
        _ => parse_network(text.as_bytes(), &Options::default()),
    }
}

#[test]
fn a_disturbed_network_is_read_rightly_refused_or_warned_of_by_line() {
    let rounds = std::env::var("ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let mut random = Random::new(2);
    let mut faults = vec![];
    let [mut right, mut refused, mut warned] = [0; 3];
    for &shape in SHAPES.iter().chain(SPACED_SHAPES) {
        let right_before = right;
        for _ in 0..rounds {
            let mut sample = Sample::new(shape, &mut random);
            // The rows `0 1` and `1 0` are one network in several forms, with other numbers.
            if sample.names == ["0", "1"] {
                continue;
            }
            let (rows, lines) = disturbed(shape, &mut sample, &mut random);
            let names_line = |warning: &Error| {
                let text = warning.to_string();
                let marks = |line| [format!("line {line}: "), format!(":{line}: ")];
                let is_named = |line| marks(line).iter().any(|mark| text.contains(mark));
                // A stray row may cut off the rows above it, and then those are named.
                let mut above = 1..lines.first().copied().unwrap_or(0);
                lines.iter().copied().any(is_named)
                    || text.contains(": skipped `") && above.any(is_named)
            };
            match read(shape, &sample, &rows, &mut random) {
                Ok(opened) if truth(&opened) == sample.truth() => right += 1,
                Ok(opened) if opened.warnings.iter().any(names_line) => warned += 1,
                Err(_) => refused += 1,
                read => faults.push(format!(
                    "{} {:?}: {}",
                    shape.form,
                    joined(&rows, "|"),
                    verdict(read)
                )),
            }
        }
        assert!(right > right_before, "no {} is read at all", shape.form);
    }
    println!("{right} right, {refused} refused, {warned} warned of, {} silent", faults.len());
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
