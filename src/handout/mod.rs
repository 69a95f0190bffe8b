//! What is handed out from a plan: printed sheets, the roster, calendars and routes.
//!
//! All of it is read from the plan as the day holds it, so a live day or a day as driven keeps its own times.

mod calendar;
mod itineraries;
mod jobs;
mod names;
pub mod payroll;
mod pdf;
mod review;
mod roster;
mod routes;
mod sheets;
mod system_fonts;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use calendar::feed;
pub use system_fonts::{INTER, SystemFonts};

use crate::day::{Day, Ride, printable, replace_file};
use crate::store::access::{Holder, Linker, Medium};
use crate::wording::Units;
use itineraries::{Itineraries, Itinerary, Who};

/// How many things a warning names before it only counts.
const MOST_NAMED: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Sheets,
    Jobs,
    Review,
    Excel,
    Csv,
    Calendar,
    Routes,
}

impl Kind {
    pub fn ending(self) -> &'static str {
        match self {
            Self::Sheets | Self::Jobs | Self::Review => "pdf",
            Self::Excel => "xlsx",
            Self::Csv => "csv",
            Self::Calendar => "ics",
            Self::Routes => "geojson",
        }
    }

    pub fn of_file(path: &Path) -> Option<Self> {
        let kinds = [Self::Sheets, Self::Excel, Self::Csv, Self::Calendar, Self::Routes];
        kinds.into_iter().find(|kind| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case(kind.ending())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub enum Paper {
    A4,
    Letter,
}

impl Paper {
    /// The currency is the best hint that a day gives of its country.
    pub fn usual_for(day: &Day) -> Self {
        if ["USD", "CAD", "MXN"].contains(&day.currency.as_str()) { Self::Letter } else { Self::A4 }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Whose {
    #[default]
    All,
    /// A file for each driver and contractor with work, named after the one asked for: `run.pdf` gives `run-D1.pdf`.
    Each,
    /// In one file, those whose work is not what they were given.
    Changed,
    /// The id of a driver or a contractor.
    One(String),
}

pub struct Order {
    pub kind: Kind,
    pub whose: Whose,
    pub paper: Paper,
    pub units: Units,
    /// Marks the sheets and calendars, so that a newer one can be told from an older.
    pub issued: jiff::Timestamp,
    /// It is a what-if or a simulation, and every page says so.
    pub is_what_if: bool,
    /// Gives each run sheet a new link to its driver's page, as a QR code.
    pub links: Option<Linker>,
    /// For routes along the roads.
    pub region: Option<std::sync::Arc<crate::region::Region>>,
}

#[derive(Debug, Default)]
pub struct Written {
    pub files: Vec<PathBuf>,
    pub warnings: Vec<String>,
    /// The drivers and contractors who know their work once they have these files.
    pub told: Vec<String>,
}

/// A name to offer, such as `roster-2026-03-10-D1.csv`.
pub fn file_name(day: &Day, noun: &str, id: Option<&str>, kind: Kind) -> String {
    let parts = [noun.to_owned()].into_iter().chain(date_of(day)).chain(names::distinct(id.into_iter()));
    format!("{}.{}", joined(parts, "-"), kind.ending())
}

/// The date with the most pickups, which no change of plan moves. Drivers may be free from the evening before.
fn date_of(day: &Day) -> Option<String> {
    let pickups = day.rides.iter().filter_map(Ride::first_time);
    let mut dates: Vec<_> = pickups.map(|when| when.local.date()).collect();
    dates.sort_unstable();
    let busiest = dates.chunk_by(|a, b| a == b).rev().max_by_key(|same| same.len()).map(|same| same[0]);
    let first_driver = || day.drivers.iter().map(|driver| driver.start_earliest.local.date()).min();
    busiest.or_else(first_driver).map(|date| date.to_string())
}

/// Writes `path`, or with [`Whose::Each`] files beside it.
pub fn write(day: Day, order: &Order, path: &Path) -> Result<Written, String> {
    let all = Itineraries::new(day, order.units);
    let mut written = Written { files: Vec::new(), warnings: all.warnings(), told: Vec::new() };
    let files = files_for(&all, order, path, &mut written.warnings)?;
    if let Some(folder) = path.parent().filter(|_| order.whose == Whose::Each) {
        std::fs::create_dir_all(folder).map_err(|error| format!("{} cannot be made: {error}", folder.display()))?;
    }
    let (mut press, mut unplaced) = (pdf::Press::default(), BTreeSet::new());
    if matches!(order.kind, Kind::Sheets | Kind::Calendar) {
        written.told.extend(files.iter().flat_map(|(_, itineraries)| itineraries).map(|it| it.id.clone()));
        let has_work = |id: &&String| all.itineraries.iter().any(|itinerary| itinerary.id == **id);
        let is_for_all = !matches!(order.whose, Whose::One(_));
        let off: Vec<String> =
            all.changes.iter().map(|(id, _)| id).filter(|id| is_for_all && !has_work(id)).cloned().collect();
        written.warnings.extend(naming("These had a sheet and have no work now, so tell them", off.clone()));
        written.told.extend(off);
    }
    let mut print = |mut document: pdf::Document| {
        if order.is_what_if {
            document.footer = format!("A what-if, and not the real plan · {}", document.footer);
            document.sections.iter_mut().for_each(|section| section.title = format!("What-if: {}", section.title));
        }
        press.print(&document, order.paper)
    };
    for (path, itineraries) in files {
        let bytes = match order.kind {
            Kind::Sheets => links(order, &itineraries).and_then(|links| {
                let mut document = sheets::document(&all, &itineraries, order.issued);
                document.sections.iter_mut().zip(links).for_each(|(section, link)| section.link = link);
                print(document)
            }),
            Kind::Jobs => print(jobs::document(&all, &itineraries, order.issued)),
            Kind::Review => print(review::document(&all, order.issued)),
            Kind::Excel => roster::excel(&all, &itineraries),
            Kind::Csv => roster::csv(&all, &itineraries).map_err(|error| error.to_string()),
            Kind::Calendar => Ok(calendar::text(&all, &itineraries, order.issued).into_bytes()),
            Kind::Routes => {
                Ok(routes::geojson(&all, &itineraries, order.region.as_deref(), &mut unplaced).to_string().into_bytes())
            }
        };
        bytes.and_then(|bytes| replace_file(&path, &bytes).map_err(|error| error.to_string())).map_err(|cause| {
            let before = written.files.len();
            let before = if before > 0 { format!(". Files written before it: {before}") } else { String::new() };
            format!("{} cannot be written: {cause}{before}", path.display())
        })?;
        written.files.push(path);
    }
    let missing = press.missing().map(|letter| format!("{letter} (U+{:04X})", u32::from(letter)));
    written.warnings.extend(naming("No font on this computer has these characters, printed as “?”", missing));
    written.warnings.extend(naming("These places have no coordinates, so they are not drawn", unplaced));
    Ok(written)
}

fn links(order: &Order, itineraries: &[&Itinerary]) -> Result<Vec<Option<String>>, String> {
    let Some(linker) = order.links.as_ref().filter(|_| !order.is_what_if) else { return Ok(Vec::new()) };
    let holder = |it: &&Itinerary| match it.who {
        Who::Driver => Some(Holder::Driver(it.id.clone())),
        Who::Contractor => Some(Holder::Contractor(it.id.clone())),
        Who::Nobody => None,
    };
    let mut links = linker(&itineraries.iter().filter_map(holder).collect::<Vec<_>>(), Medium::Paper)?.into_iter();
    Ok(itineraries.iter().map(|it| holder(it).and_then(|_| links.next())).collect())
}

type Files<'a> = Vec<(PathBuf, Vec<&'a Itinerary>)>;

fn files_for<'a>(
    all: &'a Itineraries,
    order: &Order,
    path: &Path,
    warnings: &mut Vec<String>,
) -> Result<Files<'a>, String> {
    let for_takers = matches!(order.kind, Kind::Sheets | Kind::Calendar) || order.whose != Whose::All;
    let itineraries: Vec<_> =
        all.itineraries.iter().filter(|itinerary| !for_takers || itinerary.who != Who::Nobody).collect();
    let day = all.day();
    let takers = || day.drivers.iter().map(|it| it.id.as_str()).chain(day.contractors.iter().map(|it| it.id.as_str()));
    match &order.whose {
        Whose::One(id) => match itineraries.iter().find(|itinerary| itinerary.id == *id) {
            Some(&itinerary) => Ok(vec![(path.to_owned(), vec![itinerary])]),
            None if takers().any(|taker| taker == id) => Err(format!("{} has no work in this plan", printable(id))),
            None => Err(format!("the day has no driver or contractor \"{}\"", printable(id))),
        },
        _ if for_takers && itineraries.is_empty() => Err("Nobody has any work yet: solve the day first".into()),
        Whose::Changed if all.day().handed_out.is_empty() => Err("Nothing has been handed out yet".into()),
        Whose::Changed => {
            let changed: Vec<_> = itineraries.into_iter().filter(|it| all.changes_of(&it.id).is_some()).collect();
            let off = naming(
                "No sheet has changed, but these have no work now",
                all.changes.iter().map(|(id, _)| id.clone()),
            );
            if changed.is_empty() {
                Err(off.unwrap_or("No sheet has changed".into()))
            } else {
                Ok(vec![(path.to_owned(), changed)])
            }
        }
        Whose::All => Ok(vec![(path.to_owned(), itineraries)]),
        Whose::Each => {
            let (mut files, mut stale) = (Vec::new(), Vec::new());
            for (id, name) in takers().zip(names::distinct(takers())) {
                let file = names::beside(path, &name, order.kind.ending());
                match itineraries.iter().find(|itinerary| itinerary.id == id) {
                    Some(&itinerary) => files.push((file, vec![itinerary])),
                    None => stale.extend(file.exists().then(|| file.display().to_string())),
                }
            }
            warnings.extend(naming("These older files are for people who have no work now", stale));
            Ok(files)
        }
    }
}

/// A sentence that ends in a list, unless the list is empty.
fn naming(lead: &str, things: impl IntoIterator<Item = String>) -> Option<String> {
    let things: Vec<_> = things.into_iter().collect();
    let (named, others) = things.split_at(things.len().min(MOST_NAMED));
    let more = if others.is_empty() { String::new() } else { format!(" and {} more", others.len()) };
    (!named.is_empty()).then(|| format!("{lead}: {}{more}.", printable(&named.join(", "))))
}

/// The parts that say something, with `between` between them.
fn joined<S: AsRef<str>>(parts: impl IntoIterator<Item = S>, between: &str) -> String {
    let parts = parts.into_iter().map(|part| part.as_ref().to_owned());
    parts.filter(|part| !part.trim().is_empty()).collect::<Vec<_>>().join(between)
}
