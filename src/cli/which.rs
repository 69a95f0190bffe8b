//! Which day a command works on: a file, or a date of an office.

use std::path::{Path, PathBuf};

use jiff::civil::Date;

use super::{Failure, warn};
use crate::store::office::share_warning;
use crate::store::{Dated, is_office};

#[derive(clap::Args)]
pub struct Which {
    /// The day (.ron or .json), or with --date an office
    day: PathBuf,
    /// The date in the office, such as 2026-03-17
    #[arg(long, value_parser = date)]
    date: Option<Date>,
}

pub fn date(text: &str) -> Result<Date, String> {
    let date = text.parse().ok().filter(|date: &Date| crate::day::Day::YEARS.contains(&date.year()));
    date.ok_or_else(|| "give a date such as 2026-03-17".into())
}

/// With no date, an office stands for itself.
pub fn dated(file: &Path, date: Option<Date>) -> Result<PathBuf, Failure> {
    is_office(file).then(|| share_warning(file)).flatten().iter().for_each(|warning| warn(warning));
    match date {
        Some(date) if is_office(file) => Ok(Dated { office: file.into(), date }.path()),
        Some(_) => Err(Failure::Office(format!("{}: is no office, so it takes no --date", file.display()))),
        None => Ok(file.into()),
    }
}

impl Which {
    pub fn path(&self) -> Result<PathBuf, Failure> {
        if is_office(&self.day) && self.date.is_none() {
            return Err(Failure::Office(format!(
                "{}: is an office, so give the day as --date 2026-03-17",
                self.day.display()
            )));
        }
        dated(&self.day, self.date)
    }
}
