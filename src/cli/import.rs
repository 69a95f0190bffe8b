//! `runsheet import`: spreadsheets into a day.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgGroup;

use super::attention::heading;
use super::opened::undriven;
use super::summary::counted;
use super::{Failure, print, warn};
use crate::day::{fold, printable};
use crate::exchange::address_book::AddressBook;
use crate::exchange::import::{
    Answer, Changes, DateOrder, Dates, Decimal, Halt, Kind, Question, Repeated, Request, Role, Source, Unit,
    fleet_size, import, with_fleet,
};
use crate::exchange::keeping::Claim;
use crate::exchange::settings::Home;

const MOST_NAMED: usize = 20;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("lists").args(["rides", "drivers", "cars", "places"]).required(true).multiple(true)))]
pub struct Import {
    /// The bookings: CSV, TSV, Excel or ODS
    #[arg(long, value_name = "FILE")]
    rides: Option<PathBuf>,
    /// The drivers
    #[arg(long, value_name = "FILE")]
    drivers: Option<PathBuf>,
    /// The cars
    #[arg(long, value_name = "FILE")]
    cars: Option<PathBuf>,
    /// Named places, with their coordinates
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
    /// Update this day by id, keeping its locks and assignments
    #[arg(long, value_name = "DAY")]
    into: Option<PathBuf>,
    /// The zone of the files' times, such as America/New_York
    #[arg(long, value_name = "ZONE", required_unless_present = "into")]
    timezone: Option<String>,
    /// Where to write the day (.ron or .json); may be the one given to --into
    #[arg(short, long, value_name = "DAY")]
    output: PathBuf,
    /// Which date to take from a file of several: 2026-03-17, or `all`
    #[arg(long, value_parser = dates)]
    date: Option<Dates>,
    /// The order of a date's numbers: dmy, mdy, ymd, or a pattern such as MM/DD/YY
    #[arg(long, value_name = "FORMAT", value_parser = date_order)]
    date_format: Option<DateOrder>,
    /// The unit of distances that name none: km or miles
    #[arg(long, value_name = "UNIT")]
    units: Option<Unit>,
    /// The decimal mark in a number such as 1,234: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// The encoding of files that are not Unicode, such as windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<String>,
    /// Which is meant where the clocks go back and an hour comes twice: first or second
    #[arg(long, value_name = "WHICH")]
    repeated_hour: Option<Repeated>,
    /// A column's meaning, by heading, letter or number: time=Ready, drivers:base=C, or notes= for none
    #[arg(long, value_name = "[LIST:]ROLE=COLUMN")]
    column: Vec<String>,
    /// The sheet of a workbook
    #[arg(long, value_name = "[LIST:]NAME")]
    sheet: Vec<String>,
    /// The row of the headings, or 0 for none
    #[arg(long, value_name = "[LIST:]ROW")]
    header_row: Vec<String>,
    /// With --into, keep what the day has and the files have not
    #[arg(long, requires = "into")]
    keep_gone: bool,
    /// Make up this many drivers and cars [default: enough for the rides, if a new day has neither]
    #[arg(long, value_name = "N")]
    fleet: Option<usize>,
}

fn dates(text: &str) -> Result<Dates, String> {
    if text == "all" {
        return Ok(Dates::All);
    }
    text.parse().map(Dates::One).map_err(|_| "give a date such as 2026-03-17, or all".into())
}

fn date_order(text: &str) -> Result<DateOrder, String> {
    let mut letters: Vec<_> = text.to_lowercase().chars().filter(|letter| "dmy".contains(*letter)).collect();
    letters.dedup();
    letters.into_iter().take(3).collect::<String>().parse()
}

fn encoding(text: &str) -> Result<String, String> {
    let known = encoding_rs::Encoding::for_label_no_replacement(text.as_bytes());
    known.map(|encoding| encoding.name().into()).ok_or_else(|| "give a name such as windows-1252 or shift_jis".into())
}

impl Import {
    fn files(&self) -> impl Iterator<Item = (Kind, &PathBuf)> {
        let paths = [&self.rides, &self.drivers, &self.cars, &self.places];
        Kind::ALL.into_iter().zip(paths).filter_map(|(kind, path)| Some((kind, path.as_ref()?)))
    }

    /// Those values of an option that are for one list. With no `LIST:` a value is for the first list given.
    fn values<'a>(&self, kind: Kind, values: &'a [String]) -> Result<Vec<&'a str>, String> {
        let mut own = Vec::new();
        for value in values {
            let prefixed = |kind: Kind| Some((kind, value.strip_prefix(kind.noun())?.strip_prefix(':')?));
            let first = self.files().next().map_or(kind, |file| file.0);
            let (list, rest) = Kind::ALL.into_iter().find_map(prefixed).unwrap_or((first, value));
            if self.files().all(|file| file.0 != list) {
                return Err(format!("\"{value}\" is for a file of {0}, and --{0} gives none", list.noun()));
            }
            own.extend((list == kind).then_some(rest));
        }
        Ok(own)
    }

    fn correct(&self, source: &mut Source) -> Result<(), String> {
        let kind = source.layout.kind;
        let answers = [
            self.encoding.clone().map(Answer::Encoding),
            self.date.map(Answer::Dates),
            self.date_format.map(Answer::DateOrder),
            self.units.map(Answer::Unit),
            self.decimal.map(Answer::Decimal),
            self.repeated_hour.map(Answer::Repeated),
        ];
        answers.iter().flatten().for_each(|answer| source.answer(answer));
        for name in self.values(kind, &self.sheet)? {
            let names: Vec<_> = source.sheets.iter().map(|sheet| sheet.name.as_str()).collect();
            let sheet = names.iter().position(|other| fold(other) == fold(name));
            source.choose(kind, sheet.ok_or_else(|| format!("has no sheet \"{name}\", only: {}", names.join(", ")))?);
        }
        for number in self.values(kind, &self.header_row)? {
            let header = source.sheet().rows.iter().position(|row| row.number.to_string() == number);
            if header.is_none() && number != "0" {
                return Err(format!("has no headings in row {number}"));
            }
            source.set_header(header);
        }
        self.values(kind, &self.column)?.into_iter().try_for_each(|stated| assign(source, stated))
    }
}

fn assign(source: &mut Source, stated: &str) -> Result<(), String> {
    let roles = source.layout.kind.roles();
    let parts = stated.split_once('=').and_then(|(role, name)| Some((role.parse::<Role>().ok()?, name)));
    let (role, name) = parts.filter(|(role, _)| roles.contains(role)).ok_or_else(|| {
        let keys: Vec<_> = roles.iter().map(|role| role.key()).collect();
        format!("--column {stated}: give ROLE=COLUMN, where ROLE is one of {}", keys.join(", "))
    })?;
    match (source.find_column(name), source.layout.column(role)) {
        (Some(column), _) => source.layout.assign(column, Some(role)),
        (None, Some(column)) if name.is_empty() => source.layout.assign(column, None),
        (None, None) if name.is_empty() => {}
        (None, _) => return Err(format!("has no column \"{name}\", only: {}", source.headings().join(", "))),
    }
    Ok(())
}

fn ask(question: &Question, sources: &[Source]) -> String {
    let value = |answer: &Answer| match answer {
        Answer::DateOrder(order) => order.key().into(),
        Answer::Unit(unit) => unit.key().into(),
        Answer::Decimal(mark) => mark.key().into(),
        Answer::Repeated(which) => which.key().into(),
        Answer::Encoding(name) => name.clone(),
        Answer::Dates(Dates::One(date)) => date.to_string(),
        Answer::Dates(Dates::All) => "all".into(),
    };
    let option = question.option;
    let choice = |(label, answer): &(String, Answer)| format!("{option} {:<14}{label}", value(answer));
    let mut lines: Vec<_> = question.choices.iter().map(choice).collect();
    if lines.is_empty() {
        let list = sources[question.source].layout.kind.noun();
        lines.push(if option == "--date" {
            "--date YYYY-MM-DD".into()
        } else {
            format!("{option} {list}:ROLE=COLUMN")
        });
    }
    printable(&question.text) + &listed(lines)
}

/// Notes show in the window too, so they name no option themselves.
fn with_option(note: &str) -> String {
    let options = [("state the encoding", " with --encoding"), ("state the unit", " with --units")];
    note.to_owned() + options.into_iter().find(|(ending, _)| note.ends_with(ending)).map_or("", |found| found.1)
}

/// One to a line, and of a long list only the start.
fn listed(lines: Vec<String>) -> String {
    let more = (lines.len() > MOST_NAMED).then(|| format!("and {} more", lines.len() - MOST_NAMED));
    lines.into_iter().take(MOST_NAMED).chain(more).map(|line| format!("\n  {}", printable(&line))).collect()
}

fn describe(Changes { kind, added, changed, gone, same }: &Changes, is_update: bool) -> String {
    let noun = kind.noun();
    if !is_update {
        return counted(added.len(), noun.trim_end_matches('s'));
    }
    let counts = format!("{} added, {} changed, {} gone, {same} the same", added.len(), changed.len(), gone.len());
    let added = listed(added.iter().map(|id| format!("added {id}")).collect());
    let changed = listed(changed.iter().map(|(id, what)| format!("changed {id}: {}", what.join(", "))).collect());
    format!("{noun}: {counts}{added}{changed}{}", listed(gone.iter().map(|id| format!("gone {id}")).collect()))
}

pub fn run(args: &Import) -> Result<ExitCode, Failure> {
    let output = Claim::take(&args.output)?;
    // A book that cannot be read is left as it is, and the files may not need it.
    let mut book = AddressBook::load(&Home::of_user()).inspect_err(|error| warn(&error.to_string())).ok();
    let into = args.into.as_deref().map(undriven).transpose()?;
    let read = |(kind, path): (Kind, &PathBuf)| {
        let mut source = Source::read(path, Some(kind))?;
        args.correct(&mut source).map_err(|cause| format!("{}: {cause}", source.file))?;
        Ok(source)
    };
    let sources: Result<Vec<_>, String> = args.files().map(read).collect();
    let sources = sources.map_err(|cause| Failure::Import(printable(&cause)))?;
    let request = Request {
        sources: &sources,
        into: into.as_deref(),
        timezone: args.timezone.as_deref().unwrap_or_default(),
        keep_gone: args.keep_gone,
        address_book: &|name| book.as_ref()?.find(name),
    };
    let outcome = import(&request).map_err(|halt| match halt {
        Halt::Refused(cause) => Failure::Import(cause),
        Halt::Questions(questions) => {
            Failure::Import(questions.iter().map(|it| ask(it, &sources)).collect::<Vec<_>>().join("\n"))
        }
    })?;
    let mut day = outcome.day;
    let before = [day.drivers.len(), day.cars.len()];
    let rides_alone = into.is_none() && args.drivers.is_none() && args.cars.is_none();
    if let Some(size) = args.fleet.or_else(|| rides_alone.then(|| fleet_size(&day))) {
        day = with_fleet(day, size);
    }
    output.save(&day)?;
    if let Some(book) = book.as_mut().filter(|_| !outcome.named_places.is_empty()) {
        outcome.named_places.iter().for_each(|place| book.remember(place));
        book.save().unwrap_or_else(|error| warn(&error.to_string()));
    }

    outcome.notes.iter().for_each(|note| warn(&printable(&with_option(note))));
    if !day.attention.is_empty() {
        warn(&(heading(&day) + &listed(day.attention.iter().map(ToString::to_string).collect())));
    }
    let changes: Vec<_> = outcome.changes.iter().map(|changes| describe(changes, into.is_some())).collect();
    print(&match into {
        Some(_) => changes.join("\n"),
        None => format!(
            "Imported {} for {}.",
            changes.join(", "),
            if day.name.is_empty() { "a new day" } else { &day.name }
        ),
    })?;
    if before != [day.drivers.len(), day.cars.len()] {
        let (drivers, cars) =
            (counted(day.drivers.len() - before[0], "driver"), counted(day.cars.len() - before[1], "car"));
        print(&format!("Made up a starting fleet of {drivers} and {cars}; --fleet sets its size."))?;
    }
    Ok(ExitCode::SUCCESS)
}
