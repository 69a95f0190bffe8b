//! `runsheet import`: spreadsheets into a day.

mod into_office;
mod words;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgGroup;
use jiff::civil::Date;

use self::words::{ask, describe, listed, understood, with_option};
use super::attention::heading;
use super::opened::{Opened, undriven};
use super::summary::counted;
use super::{Failure, print, warn};
use crate::day::{Place, fold, printable};
use crate::import::{
    Answer, Clock, DateOrder, Dates, Decimal, Halt, Hidden, Kind, Repeated, Request, Role, Source, Status, Unit,
    fleet_size, import, with_fleet,
};
use crate::services::own_map;
use crate::settings::Settings;
use crate::store::Claim;
use crate::store::Home;
use crate::store::address_book::AddressBook;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("lists").args(["rides", "drivers", "cars", "places"]).required(true).multiple(true)))]
#[command(group(ArgGroup::new("destination").args(["into", "office"])))]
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
    /// Take every date of the files into this office, which is made if need be
    #[arg(long, value_name = "FILE", conflicts_with_all = ["into", "output", "dry_run", "fleet"])]
    office: Option<PathBuf>,
    /// With --office, remove the drivers, cars and imported bookings of the files' dates that the files no longer have
    #[arg(long, requires = "office")]
    drop_gone: bool,
    /// The zone of the files' times, such as America/New_York
    #[arg(long, value_name = "ZONE", required_unless_present_any = ["into", "office"])]
    timezone: Option<String>,
    /// Where to write the day (.ron or .json); may be the one given to --into
    #[arg(short, long, value_name = "DAY", required_unless_present_any = ["dry_run", "office"])]
    output: Option<PathBuf>,
    /// Show how the files are understood, and write nothing
    #[arg(long)]
    dry_run: bool,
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
    /// The month of dates that give only the day: 2026-03
    #[arg(long, value_parser = month)]
    month: Option<Date>,
    /// How times that are bare numbers were written: hhmm, minutes, seconds, dotted, hours or share
    #[arg(long, value_name = "HOW")]
    times: Option<Clock>,
    /// What to do with a workbook's hidden rows: leave or take
    #[arg(long, value_name = "WHAT")]
    hidden_rows: Option<Hidden>,
    /// What a status means: plan, skip or wait. It is remembered for files with these headings
    #[arg(long, value_name = "[LIST:]STATUS=MEANING")]
    status: Vec<String>,
    /// A column that is not to be used, by heading, letter or number
    #[arg(long, value_name = "[LIST:]COLUMN")]
    leave_out: Vec<String>,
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
    #[arg(long, requires = "destination", conflicts_with = "drop_gone")]
    keep_gone: bool,
    /// Fill in what the files leave open from the firm's rules, as the window has them, or else from sensible ones
    #[arg(long)]
    firm_rules: bool,
    /// Find addresses on this OpenStreetMap extract (.osm.pbf), and take road times from it
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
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

fn month(text: &str) -> Result<Date, String> {
    format!("{text}-01").parse().map_err(|_| "give a month such as 2026-03".into())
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

    fn correct(&self, source: &mut Source, settings: &Settings) -> Result<(), String> {
        let kind = source.layout.kind;
        let answers = [
            self.encoding.clone().map(Answer::Encoding),
            self.date.map(Answer::Dates),
            self.date_format.map(Answer::DateOrder),
            self.units.map(Answer::Unit),
            self.decimal.map(Answer::Decimal),
            self.repeated_hour.map(Answer::Repeated),
            self.month.map(Answer::Month),
            self.times.map(Answer::Clock),
            self.hidden_rows.map(Answer::Hidden),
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
        if let Some(known) = settings.layouts.get(&source.key()) {
            source.layout.statuses = known.statuses.clone();
        }
        for stated in self.values(kind, &self.status)? {
            let parts =
                stated.rsplit_once('=').and_then(|(text, meaning)| Some((text, meaning.parse::<Status>().ok()?)));
            let (text, status) = parts.ok_or_else(|| format!("--status {stated}: give STATUS=plan, =skip or =wait"))?;
            source.answer(&Answer::Status(text.into(), status));
        }
        for name in self.values(kind, &self.leave_out)? {
            let column = column(source, name)?;
            source.layout.assign(column, None);
        }
        self.values(kind, &self.column)?.into_iter().try_for_each(|stated| assign(source, stated))
    }
}

fn column(source: &Source, name: &str) -> Result<usize, String> {
    source.find_column(name).ok_or_else(|| format!("has no column \"{name}\", only: {}", source.headings().join(", ")))
}

/// The window's other choices for such files stay as they are.
fn remember_statuses(home: &Home, sources: &[Source]) -> Result<(), String> {
    let mut settings = Settings::load(home)?;
    for source in sources.iter().filter(|source| !source.layout.statuses.is_empty()) {
        let known = settings.layouts.entry(source.key()).or_insert_with(|| source.layout.clone());
        known.statuses = source.layout.statuses.clone();
    }
    settings.save(home)
}

fn assign(source: &mut Source, stated: &str) -> Result<(), String> {
    let roles = source.layout.kind.roles();
    let parts = stated.split_once('=').and_then(|(role, name)| Some((role.parse::<Role>().ok()?, name)));
    let (role, name) = parts.filter(|(role, _)| roles.contains(role)).ok_or_else(|| {
        let keys: Vec<_> = roles.iter().map(|role| role.key()).collect();
        format!("--column {stated}: give ROLE=COLUMN, where ROLE is one of {}", keys.join(", "))
    })?;
    if !name.is_empty() {
        let column = column(source, name)?;
        source.layout.assign(column, Some(role));
    }
    while let Some(column) = source.layout.column(role).filter(|_| name.is_empty()) {
        source.layout.assign(column, None);
    }
    Ok(())
}

fn halted(halt: Halt, sources: &[Source]) -> Failure {
    Failure::Import(match halt {
        Halt::Refused(cause) => cause,
        Halt::Questions(questions) => questions.iter().map(|it| ask(it, sources)).collect::<Vec<_>>().join("\n"),
    })
}

fn remember(args: &Import, home: &Home, sources: &[Source], book: Option<&mut AddressBook>, places: &[Place]) {
    if let Some(book) = book.filter(|_| !places.is_empty()) {
        places.iter().for_each(|place| book.remember(place));
        book.save().unwrap_or_else(|error| warn(&error.to_string()));
    }
    if !args.status.is_empty() {
        remember_statuses(home, sources).unwrap_or_else(|error| warn(&error));
    }
}

pub fn run(args: &Import) -> Result<ExitCode, Failure> {
    let output = args.output.as_deref().filter(|_| !args.dry_run).map(Claim::take).transpose()?;
    let home = Home::of_user();
    let settings = Settings::load(&home).inspect_err(|error| warn(error)).unwrap_or_default();
    // A book that cannot be read is left as it is, and the files may not need it.
    let mut book = AddressBook::load(&home).inspect_err(|error| warn(&error.to_string())).ok();
    let into = args.into.as_deref().map(|path| undriven(path).map(|stored| Opened::new(stored, path)));
    let mut into = into.transpose()?;
    let read = |(kind, path): (Kind, &PathBuf)| {
        let mut source = Source::read(path, Some(kind))?;
        args.correct(&mut source, &settings).map_err(|cause| format!("{}: {cause}", source.file))?;
        Ok(source)
    };
    let sources: Result<Vec<_>, String> = args.files().map(read).collect();
    let sources = sources.map_err(|cause| Failure::Import(printable(&cause)))?;
    let usual = settings.usual.clone().unwrap_or_else(crate::day::Usual::sensible);
    let region = args.map.as_deref().map(super::map::open).transpose()?.map(std::sync::Arc::new);
    let on_the_map = |address: &str| own_map::sure_place(region.as_ref()?, address);
    let address_book = |name: &str| book.as_ref().and_then(|book| book.find(name)).or_else(|| on_the_map(name));
    let rules = args.firm_rules.then_some((&settings.firm, &usual));
    if let Some(office) = &args.office {
        let imported = into_office::run(args, office, &sources, (rules, region.clone()), &address_book)?;
        remember(args, &home, &sources, book.as_mut(), &imported.named_places);
        return into_office::tell(office, &imported);
    }
    let request = Request {
        rules,
        sources: &sources,
        into: into.as_ref().map(|opened| &*opened.session.state().day),
        timezone: args.timezone.as_deref().unwrap_or_default(),
        keep_gone: args.keep_gone,
        address_book: &address_book,
    };
    let outcome = import(&request).map_err(|halt| halted(halt, &sources))?;
    let mut day = outcome.day;
    if let Some(region) = region.as_ref().filter(|_| !args.dry_run && !day.places.is_empty()) {
        let tables = own_map::tables(region, &day, &Default::default())?;
        tables.suspects.iter().for_each(|suspect| warn(&format!("place {suspect}")));
        day.travel.matrix = tables.matrix.into();
    }
    let before = [day.drivers.len(), day.cars.len()];
    let rides_alone = into.is_none() && args.drivers.is_none() && args.cars.is_none();
    if let Some(size) = args.fleet.or_else(|| rides_alone.then(|| fleet_size(&day))) {
        day = with_fleet(day, size);
    }
    for (source, found) in sources.iter().zip(&outcome.found) {
        // Programs read the standard output of a real import.
        let text = understood(source, &found.understood);
        if args.dry_run { print(&text)? } else { warn(&text) }
    }
    if let Some(output) = &output {
        if let Some(opened) = &mut into {
            let files: Vec<&str> = sources.iter().map(|source| source.file.as_str()).collect();
            opened.edit(&format!("Import {}", files.join(", ")), &day)?;
        }
        into.as_ref().map_or_else(|| Ok(output.save(&day)?), |opened| opened.save(output))?;
        remember(args, &home, &sources, book.as_mut(), &outcome.named_places);
    }

    outcome.notes.iter().for_each(|note| warn(&printable(&with_option(note))));
    if !day.attention.is_empty() {
        warn(&(heading(&day) + &listed(day.attention.iter().map(ToString::to_string).collect())));
    }
    let changes: Vec<_> = outcome.changes.iter().map(|changes| describe(changes, into.is_some())).collect();
    print(&match into {
        Some(_) => changes.join("\n"),
        None => format!(
            "{} {} for {}.",
            if args.dry_run { "Would import" } else { "Imported" },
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
