//! From a file to clean text.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{foreign, short};
use crate::error::{Result, refuse};
use crate::{Error, limits};

/// A file's bytes, unless there are more than [`limits::FILE_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let read = || -> std::io::Result<Option<Vec<u8>>> {
        let file = File::open(path)?;
        let mut bytes = vec![];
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

pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder)
        .map_err(|error| Error::new(format!("cannot read the folder: {error}. Check the path")))?;
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    files.sort();
    Ok(files)
}

pub fn is_called(file: &Path, name: &str) -> bool {
    file.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// Decodes UTF-8, UTF-16 or Windows-1252, drops a byte-order mark, and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    decode_as(bytes, None).map(|(text, _)| text)
}

/// As [`decode`], but text that is not Unicode is in the encoding with this label. Without one,
/// such text comes with a warning.
pub fn decode_as(bytes: &[u8], label: Option<&str>) -> Result<(String, Option<Error>)> {
    foreign::check_bytes(bytes)?;
    let chosen = label.map(encoding).transpose()?;
    if let Some(text) = utf32(bytes) {
        return Ok((tidy(&text)?, None));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes, chosen), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if let Some(at) = text.find(char::REPLACEMENT_CHARACTER).filter(|_| damaged) {
        let message = format!("this is not {} text: save the file as UTF-8", encoding.name());
        return Err(Error::new(message).at_line(line_of(&text, at)));
    }
    let text = tidy(&text)?;
    let doubt = (chosen.is_none() && encoding == WINDOWS_1252).then(|| guessed(&text)).flatten();
    Ok((text, doubt))
}

/// What Python and Windows call some encodings, and their labels on the web.
const ALIASES: &str = "cp932=shift_jis cp936=gbk cp949=euc-kr cp950=big5 cp65001=utf8 latin9=l9 \
    macroman=macintosh maccyrillic=x-mac-cyrillic";

fn encoding(label: &str) -> Result<&'static Encoding> {
    let label = label.trim().to_ascii_lowercase();
    let hyphened = label.replace('_', "-").replace("-sig", "").replace("16-", "16");
    let packed = hyphened.replace('-', "");
    let page = packed.replace("windows", "cp").replace("ms", "cp");
    let alias = ALIASES.split(' ').find_map(|pair| pair.strip_prefix(&page)?.strip_prefix('='));
    let windows = page.replace("cp", "windows-");
    let spellings = [&label, &hyphened, &packed, alias.unwrap_or(""), &windows];
    match spellings.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes())) {
        Some(encoding) => Ok(encoding),
        None => refuse!(
            "the encoding `{}` is unknown: give one such as windows-1250, windows-1251, \
             iso-8859-15, macintosh, shift_jis or gbk, or save the file as UTF-8",
            short(&label)
        ),
    }
}

fn guess(bytes: &[u8], chosen: Option<&'static Encoding>) -> &'static Encoding {
    match (bytes, chosen) {
        ([1..=255, 0, 1..=255, 0, ..], _) => UTF_16LE,
        ([0, 1..=255, 0, 1..=255, ..], _) => UTF_16BE,
        (_, Some(wide)) if !wide.is_ascii_compatible() && bytes.contains(&0) => wide,
        // A plan in UTF-8 may go with a network in a code page.
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => chosen.unwrap_or(WINDOWS_1252),
    }
}

fn utf32(bytes: &[u8]) -> Option<String> {
    let order = match bytes {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return None,
    };
    bytes.chunks(4).map(|unit| char::from_u32(order(unit.try_into().ok()?))).collect()
}

fn tidy(text: &str) -> Result<String> {
    // DOS tools end a file with Ctrl-Z, and C programs with NUL.
    let end = text.trim_end_matches(['\u{1a}', '\0', '\n', '\r']).len();
    let end = text[end..].find(['\u{1a}', '\0']).map_or(text.len(), |mark| end + mark);
    let text = text[..end].trim_start_matches('\u{feff}');
    if let Some(at) = text.find('\0') {
        let message = "there is a NUL byte here, so this is no text file or a damaged one: \
                       remove the byte, or export the file again";
        return Err(Error::new(message).at_line(line_of(text, at)));
    }
    if !text.contains('\r') {
        return Ok(text.to_owned());
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Shows the first word that another code page would spell differently.
fn guessed(text: &str) -> Option<Error> {
    let word = text.split(['\n', '\t', ' ', ',', ';', '"']).find(|word| !word.is_ascii())?;
    let message = format!(
        "this is not UTF-8, so it was read as Windows-1252, which gives `{}`. If that is garbled, \
         give the code page with --encoding, such as --encoding windows-1250",
        short(word)
    );
    Some(Error::new(message).at_line(line_of(text, text.find(word)?)))
}

fn line_of(text: &str, at: usize) -> usize {
    text[..at].matches('\n').count() + 1
}
