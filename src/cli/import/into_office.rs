//! `runsheet import --office`.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use super::words::with_option;
use super::{Import, halted};
use crate::clerk::{Imported, Sheets};
use crate::cli::{BAD_INPUT, Failure, office, print, warn, which};
use crate::day::{Day, Firm, Place, Usual, printable};
use crate::import::{self, Request, Source};
use crate::office::Basis;
use crate::region::Region;

pub fn run(
    args: &Import,
    path: &Path,
    sources: &[Source],
    (rules, region): (Option<(&Firm, &Usual)>, Option<Arc<Region>>),
    address_book: &dyn Fn(&str) -> Option<Place>,
) -> Result<Imported, Failure> {
    let (post, timezone) = (office::post(region), args.timezone.as_deref().unwrap_or_default());
    let known = path.exists().then(|| post.open(path)).transpose().map_err(Failure::Office)?;
    let fleet = known.as_ref().map(|clerk| clerk.office.basis()).transpose()?.map(|basis| basis.fleet);
    if fleet.is_none() && timezone.is_empty() {
        return Err(Failure::Import(format!(
            "{} is a new office, so give its zone as --timezone Europe/Paris",
            path.display()
        )));
    }
    // With no files, this only checks the zone and gives a new day's rules.
    let bare = Request { sources: &[], into: fleet.as_ref(), timezone, keep_gone: true, rules, address_book };
    let empty: Day = import::import(&bare).map_err(|halt| halted(halt, sources))?.day;
    let zone = empty.zone();
    let mut sheets = Sheets::read(sources, &zone).map_err(|halt| halted(halt, sources))?;
    sheets.drops_gone = args.drop_gone;
    let new = || {
        post.create(path, &Basis::new(&empty, sheets.first_date().unwrap_or_else(|| jiff::ZonedDateTime::now().date())))
    };
    let clerk = known.map_or_else(new, Ok).map_err(Failure::Office)?;
    which::dated(path, None)?;
    clerk.import(sheets, address_book).map_err(Failure::Import)
}

pub fn tell(path: &Path, imported: &Imported) -> Result<ExitCode, Failure> {
    imported.notes.iter().chain(&imported.refused).for_each(|note| warn(&printable(&with_option(note))));
    print(&format!("Imported into {}. {}.", path.display(), imported.summary()))?;
    Ok(if imported.refused.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(BAD_INPUT) })
}
