//! Forms that are not read. Naming them is kinder than failing on their first odd field.

use crate::error::{Result, refuse};

pub const FORMS_READ: &str = "DIMACS, an edge list, a square matrix, neighbour lists, Matrix \
    Market, a planner's tables, COST 259, CALMA or a fixed-spectrum file";

/// How a file starts, what it is, and what to do.
const BINARY: &[(&[u8], &str, &str)] = &[
    (b"PK\x03\x04", "a workbook or a zip archive", "save the sheet as CSV, or unpack it"),
    (b"\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password", "save it as .xlsx or CSV"),
    (b"\x1f\x8b", "compressed", "unpack it with gunzip"),
    (b"BZh91AY", "compressed", "unpack it with bunzip2"),
    (b"\xfd7zXZ", "compressed", "unpack it with unxz"),
    (b"\x28\xb5\x2f\xfd", "compressed", "unpack it with unzstd"),
    (b"7z\xbc\xaf", "a 7-Zip archive", "unpack it"),
    (b"\x93NUMPY", "a binary numpy array", "write it with numpy.savetxt"),
    (b"\x80\x04\x95", "a Python pickle", "write the data as CSV"),
    (b"\x80\x05\x95", "a Python pickle", "write the data as CSV"),
    (b"PAR1\x15", "a Parquet file", "write the table as CSV"),
    (b"MATLAB 5.0 MAT", "a MATLAB file", "write the matrix with writematrix"),
    (b"\x89HDF", "an HDF5 file", "write the data as CSV"),
    (b"SQLite format 3\0", "an SQLite database", "export the table as CSV"),
    (b"%PDF-", "a PDF", "copy its table into a spreadsheet"),
    (b"\x89PNG", "a picture", "give the file that it was drawn from"),
    (b"\xff\xd8\xff", "a picture", "give the file that it was drawn from"),
    (b"version https://git-lfs", "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

pub fn check_bytes(bytes: &[u8]) -> Result<()> {
    match BINARY.iter().find(|(start, ..)| bytes.starts_with(start)) {
        Some((_, what, remedy)) => refuse!("this file is {what}: {remedy}"),
        None => Ok(()),
    }
}

/// What a text is, if it is in a form that is not read.
pub fn name(text: &str) -> Option<&'static str> {
    let lines = text.lines().map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '%', '/']));
    let first = lines.next()?;
    let start = first.chars().chain(lines.flat_map(|line| "\n".chars().chain(line.chars())));
    let start = start.take(400).collect::<String>().to_lowercase();
    let packed: String = start.split_whitespace().collect();
    let starts = |texts: &[&str]| texts.iter().any(|text| packed.starts_with(text));
    let first_word = start.split(|c: char| !c.is_alphabetic()).next().unwrap_or("");
    let is_data = text.trim_end().ends_with(['}', ']']);
    let is_list = packed.strip_prefix('[').is_some_and(|rest| rest.starts_with(char::is_numeric));
    Some(match first_word {
        _ if starts(&["<!doctypehtml", "<html"]) => "a web page",
        _ if starts(&["<"]) && packed.contains("<graphml") => "GraphML",
        _ if starts(&["<"]) && packed.contains("<gexf") => "GEXF",
        _ if starts(&["<?xml"]) => "XML",
        _ if start.contains("[[algorithm]]") || starts(&["instances=["]) => "a spec",
        _ if starts(&["{\"", "{}", "[{", "[\"", "[]"]) && is_data => "JSON",
        _ if (starts(&["[["]) || is_list) && is_data => "JSON or a printed array",
        _ if starts(&["{'", "[(", "['", "{0:", "{1:", "array(["]) => "Python source",
        _ if starts(&["*vertices", "*network"]) => "Pajek",
        _ if starts(&[">>graph6<<", ">>sparse6<<"]) => "graph6",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["name:"]) && packed.contains("dimension:") => "TSPLIB",
        "graph" | "creator" if packed.contains("graph[") && is_data && !packed.contains('{') => {
            "GML"
        }
        "graph" | "digraph" | "strict" if packed.contains('{') && is_data => "Graphviz DOT",
        "param" | "set" | "data" if packed.contains(":=") => "AMPL data",
        _ if packed.contains("=[") && text.trim_end().ends_with(';') => "MiniZinc or OPL data",
        "dm" if text.contains("\nTR ") => "a ROADEF 2001 FAPP file",
        _ if is_wcsp(text) => "toulbar2's WCSP",
        _ => return None,
    })
}

/// WCSP starts `name variables largest-domain functions bound`, then has each domain's size.
fn is_wcsp(text: &str) -> bool {
    let mut lines = text.lines().map(|line| line.split_whitespace().map(|word| word.parse().ok()));
    let mut next = || lines.next().into_iter().flatten().collect::<Vec<Option<usize>>>();
    let [None, Some(variables), largest, Some(_), Some(_)] = next()[..] else { return false };
    let sizes = next();
    sizes.len() == variables && !sizes.contains(&None) && sizes.iter().max() == Some(&largest)
}
