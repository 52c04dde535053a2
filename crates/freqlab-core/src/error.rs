use std::fmt;
use std::path::{Path, PathBuf};

/// What went wrong and what to do about it, with the file and line where there is one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: String,
    path: Option<PathBuf>,
    sheet: Option<Box<str>>,
    line: Option<usize>,
    unmet_demand: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// An error with no place. The message should end with the remedy.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), path: None, sheet: None, line: None, unmet_demand: false }
    }

    /// Adds the line, counted from 1.
    pub fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Adds the file.
    pub fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.to_owned()), ..self }
    }

    /// Whether a plan was well formed, but gave a cell the wrong number of frequencies.
    pub fn is_unmet_demand(&self) -> bool {
        self.unmet_demand
    }

    /// Adds the file and the workbook's sheet, unless the error has its file already.
    pub(crate) fn placed(self, path: Option<&Path>, sheet: Option<&str>) -> Self {
        if self.path.is_some() {
            return self;
        }
        Self { path: path.map(Path::to_owned), sheet: self.sheet.or(sheet.map(Box::from)), ..self }
    }

    /// Adds a sentence to the message.
    pub(crate) fn and(self, sentence: &str) -> Self {
        Self { message: format!("{}. {sentence}", self.message), ..self }
    }

    pub(crate) fn unmet_demand(message: String) -> Self {
        Self { unmet_demand: true, ..Self::new(message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sheet = self.sheet.as_ref().map(|sheet| format!("[{sheet}]")).unwrap_or_default();
        match (&self.path, self.line) {
            (Some(path), Some(line)) => write!(f, "{}{sheet}:{line}: ", path.display())?,
            (Some(path), None) => write!(f, "{}{sheet}: ", path.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Returns an [`Error`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::Error::new(format!($($message)+)))
    };
}
pub(crate) use refuse;
