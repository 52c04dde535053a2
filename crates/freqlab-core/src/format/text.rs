//! From a file to clean text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::refuse;
use crate::{Error, limits};

/// A file's bytes, unless there are more than [`limits::FILE_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let read = || -> std::io::Result<Option<Vec<u8>>> {
        let (file, mut bytes) = (File::open(path)?, vec![]);
        if file.metadata()?.len() > limits::FILE_BYTES {
            return Ok(None);
        }
        // A pipe has no length to check first.
        file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
        Ok((bytes.len() as u64 <= limits::FILE_BYTES).then_some(bytes))
    };
    let message = match read() {
        Ok(Some(bytes)) => return Ok(bytes),
        Ok(None) => format!("the file is over the limit of {} MiB", limits::FILE_BYTES >> 20),
        Err(error) => format!("cannot read the file: {error}. Check the path"),
    };
    Err(Error::new(message).in_file(path))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            refuse!("this is a workbook or a zip archive: save the sheet as CSV, or unpack it")
        }
        [0x1f, 0x8b, ..] => refuse!("this file is compressed: unpack it with gunzip"),
        _ => {}
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if let Some(at) = text.find(|c| c == '\0' || (damaged && c == char::REPLACEMENT_CHARACTER)) {
        let message = format!("this is not {} text: save the file as UTF-8", encoding.name());
        return Err(Error::new(message).at_line(text[..at].matches('\n').count() + 1));
    }
    // DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Reads a whole number. A spreadsheet's `2.0` or `2,00` will do; `1.000` could be a thousand.
pub(super) fn whole_number(field: &str, what: &str) -> Result<usize, Error> {
    let digits = match field.split_once(['.', ',']) {
        Some((_, "000")) => {
            refuse!("{what} `{}` is ambiguous: write it without `.` or `,`", short(field))
        }
        Some((digits, zeros)) if zeros.bytes().all(|digit| digit == b'0') => digits,
        _ => field,
    };
    match digits.parse::<u32>() {
        Ok(number) => Ok(number as usize),
        Err(_) if field.is_empty() => refuse!("{what} is missing: write a whole number"),
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            refuse!("{what} `{}` is far over the limit", short(field))
        }
        Err(_) => refuse!("{what} is `{}`: write a whole number, 0 or more", short(field)),
    }
}

/// A user's text, cut and escaped to fit in a message.
pub(super) fn short(text: &str) -> String {
    let shown = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c });
    shown.chain(text.chars().nth(40).map(|_| '…')).collect()
}
