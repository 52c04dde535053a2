//! Binary DIMACS (`.col.b`): a length, a text preamble, then the lower triangle as bits.

use super::dimacs::Reader;
use crate::format::prelude::*;

/// The preamble's length and the bytes after that line, if the file starts like a binary one.
pub fn recognise(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let end = bytes.iter().take(24).position(|&byte| byte == b'\n')?;
    let length = std::str::from_utf8(&bytes[..end]).ok()?.trim().parse().ok()?;
    let rest = &bytes[end + 1..];
    // Under a count, a list may start with a cell called `c`. It has no `p` line.
    let preamble = String::from_utf8_lossy(&rest[..rest.len().min(length)]);
    let is_dimacs = super::dimacs::recognise(&preamble) || rest.len() < length && length > 20;
    (matches!(rest, [b'c' | b'p', b' ' | b'\n', ..]) && is_dimacs).then_some((length, rest))
}

pub fn parse(length: usize, bytes: &[u8]) -> Result<Reader> {
    let Some((preamble, mut triangle)) = bytes.split_at_checked(length) else {
        refuse!("the file ends inside its preamble of {length} bytes: download it again");
    };
    // The blank line stands for the length, so that line numbers are the file's.
    let mut reader = Reader::read(&format!("\n{}", String::from_utf8_lossy(preamble)))?;
    let cells = reader.draft.cells.len();
    if reader.band {
        refuse!("a binary file cannot hold separations: write `p band` networks as text");
    }
    let expected: usize = (0..cells).map(|row| row / 8 + 1).sum();
    if triangle.len() != expected {
        refuse!(
            "{cells} cells take {expected} bytes after the preamble, but there are {}: the file is \
             cut off or damaged, so download it again",
            triangle.len()
        );
    }
    for a in 0..cells {
        let row;
        (row, triangle) = triangle.split_at(a / 8 + 1);
        for (i, &byte) in row.iter().enumerate().filter(|&(_, &byte)| byte != 0) {
            for b in (8 * i..=a).take(8).filter(|b| byte & 0x80 >> (b % 8) != 0) {
                reader.connect(a, b, 1)?;
            }
        }
    }
    Ok(reader)
}
