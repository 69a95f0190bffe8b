//! A day as text, and saving it.

use std::path::Path;

use super::error::Reason;
use super::file::{check_replaceable, replace_file};
use super::read::{Syntax, ron_options};
use super::{Day, DayError, layout};

impl Day {
    /// Writes the day as RON or JSON, by the name's ending. The file is replaced whole or not at all.
    pub fn write(&self, path: &Path) -> Result<(), DayError> {
        let text = match Syntax::of(path).ok_or_else(|| Reason::Ending.in_file(path))? {
            Syntax::Json => self.to_json(),
            Syntax::Ron => self.to_ron(),
        };
        replace_file(path, text.as_bytes()).map_err(|error| Reason::Write(error).in_file(path))
    }

    pub(crate) fn has_ending(path: &Path) -> bool {
        Syntax::of(path).is_some()
    }

    /// Fails as `write` would, but changes nothing: for finding out before a long solve.
    pub(crate) fn check_writable(path: &Path) -> Result<(), DayError> {
        Syntax::of(path).ok_or_else(|| Reason::Ending.in_file(path))?;
        check_replaceable(path).map_err(|error| Reason::Write(error).in_file(path))
    }

    /// The day as JSON text, a record to a line.
    pub fn to_json(&self) -> String {
        layout::spread(&serde_json::to_string(&self.without_stale_bound()).expect("a day's maps have text for keys"))
    }

    pub(crate) fn to_ron(&self) -> String {
        let compact =
            ron_options().to_string(&self.without_stale_bound()).expect("a day nests less deeply than the limit");
        format!("#![enable(implicit_some)]\n{}", layout::spread(&compact))
    }
}
