//! Why a day could not be read or written.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use super::cause::{Cause, printable};
use super::{FORMAT, limits};

/// Why a day could not be read or written. Its text names the file, and every record and field at fault.
#[derive(Debug)]
pub struct DayError {
    path: Option<PathBuf>,
    reason: Reason,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Reason {
    #[error("cannot be read: {0}")]
    Read(io::Error),
    #[error("cannot be written: {0}")]
    Write(io::Error),
    #[error("the name of a day file ends in .ron or .json")]
    Ending,
    #[error("is larger than the limit of {} MB", limits::FILE_BYTES >> 20)]
    TooLarge,
    #[error("is empty")]
    Empty,
    #[error("line {line} is not UTF-8 or UTF-16 text; save the file as UTF-8")]
    Encoding { line: usize },
    #[error("is not valid {language}: {}", printable(.detail))]
    Syntax { language: &'static str, detail: String },
    #[error("is in the newer format {0}, and this Runsheet reads format {FORMAT}; update Runsheet to open it")]
    Newer(f64),
    #[error("is a live day or a day as driven, and its past cannot be planned again")]
    Driven,
    #[error("{}", list(.0))]
    Invalid(Vec<Cause>),
}

fn list(causes: &[Cause]) -> String {
    match causes {
        [only] => only.to_string(),
        _ => causes
            .iter()
            .fold(format!("{} things to mend:", causes.len()), |text, cause| text + &format!("\n  {cause}")),
    }
}

impl Reason {
    pub(super) fn in_file(self, path: &Path) -> DayError {
        DayError { path: Some(path.to_owned()), reason: self }
    }

    pub(super) fn in_text(self) -> DayError {
        DayError { path: None, reason: self }
    }
}

impl fmt::Display for DayError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path {
            Some(path) => write!(out, "{}: {}", path.display(), self.reason),
            None => write!(out, "the day: {}", self.reason),
        }
    }
}

impl std::error::Error for DayError {}
