//! Networks and plans in the forms that people have.

mod plans;
mod random;
mod rows;
mod shapes;
mod specified;
mod strays;
mod tables;
mod workbooks;

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use freqlab_core::Error;
use freqlab_core::format::{Opened, Options, open, parse_network};

fn parse(text: &str) -> Result<Opened, Error> {
    parse_network(text.as_bytes(), &Options::default())
}

fn with(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn as_form(name: &str) -> Options {
    with(|options| options.form = Some(name.parse().unwrap()))
}

/// A network in one line: each cell's name and demand, then each pair and its separation.
fn outline(opened: &Opened) -> String {
    let network = opened.to_network().unwrap();
    let name = |cell: usize| &network.cell(cell).name;
    let cells = 0..network.cells();
    let mut words: Vec<String> =
        cells.clone().map(|cell| format!("{}*{}", name(cell), network.cell(cell).demand)).collect();
    for cell in cells {
        for pair in network.neighbours(cell).filter(|pair| pair.other() > cell) {
            words.push(format!(
                "{}-{}:{}",
                name(cell),
                name(pair.other()),
                pair.least_separation()
            ));
        }
    }
    words.join(" ")
}

/// The outline and then the warnings, or else the error.
fn verdict(read: Result<Opened, Error>) -> String {
    match read {
        Ok(opened) => {
            opened.warnings.iter().fold(outline(&opened), |text, own| format!("{text} ! {own}"))
        }
        Err(error) => format!("refused: {error}"),
    }
}

/// Checks each file's verdict. `…` in what is expected stands for any text.
#[track_caller]
fn assert_verdicts(cases: &[(&str, &str)]) {
    let found = cases.iter().map(|(file, expected)| (verdict(parse(file)), expected));
    let wrong: Vec<_> = found.filter(|(found, expected)| !is_like(found, expected)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn assert_like(found: &str, expected: &str) {
    assert!(is_like(found, expected), "expected {expected}\n   found {found}");
}

fn is_like(found: &str, expected: &str) -> bool {
    let mut parts = expected.split('…');
    let mut rest = found.strip_prefix(parts.next().unwrap());
    for part in parts {
        rest = rest.and_then(|rest| Some(rest.split_once(part)?.1));
    }
    rest.is_some_and(|rest| rest.is_empty() || expected.ends_with('…'))
}

/// A folder of files, which is removed when dropped.
struct Folder(PathBuf);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let name = format!("{}-{}", std::process::id(), MADE.fetch_add(1, Ordering::Relaxed));
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::create_dir_all(&path).unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(path.join(name), text).unwrap());
        Self(path)
    }

    fn open(&self) -> Result<Opened, Error> {
        open(&self.0, &Options::default())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
    }
}
