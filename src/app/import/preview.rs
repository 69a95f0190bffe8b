//! Runs an import off the window's thread, and words its outcome for a person to check.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use rustc_hash::FxHashMap;

use super::listing::{Line, Listing, Tone};
use super::{lacks_fleet, suggested_drivers};
use crate::day::edit::Calendar;
use crate::day::{Day, Firm, Ride, Usual, When, spaces};
use crate::import::{self, Changes, Found, Halt, Kind, Outcome, Request, Source, Understood};
use crate::store::Home;
use crate::store::address_book::AddressBook;
use crate::travel::seconds;
use crate::wording::{Units, count, counted, sentence, span};

const LONGEST_BAR: usize = 80;

pub struct PreviewRequest {
    pub sources: Vec<Source>,
    pub into: Option<Day>,
    pub is_for_office: bool,
    pub timezone: String,
    pub keep_gone: bool,
    pub rules: Option<(Firm, Usual)>,
    pub region: Option<std::sync::Arc<crate::region::Region>>,
    pub home: Home,
    pub units: Units,
}

pub struct Preview {
    pub outcome: Outcome,
    /// The date of the new day, or of the rides that go into the open one.
    pub date: Option<Date>,
    /// The drivers to suggest, if the day would have rides and nobody to drive them.
    pub fleet_size: Option<usize>,
    /// One for each file.
    pub read: Vec<Read>,
    pub attention: Listing,
    pub changes: Listing,
    pub notes: Listing,
    pub summary: String,
    pub zone_seems_wrong: bool,
    /// A time zone and a currency, from the places.
    pub suggested: Option<(&'static str, &'static str)>,
}

/// How a file is understood.
pub struct Read {
    pub rows: Listing,
    pub columns: Listing,
    pub hours: Listing,
    pub left_out: Listing,
}

impl Read {
    fn new(rows: Listing, Understood { columns, hours, left_out }: &Understood) -> Self {
        let columns = columns.iter().map(|column| {
            let (role, tone) = match &column.role {
                Ok(role) => (role.label().into(), Tone::Plain),
                Err(reason) => (format!("Left out: {reason}"), Tone::Warn),
            };
            Line { cells: vec![column.heading.clone(), role, column.examples.join("  ·  ")], tone }
        });
        let most = hours.values().flatten().copied().max().unwrap_or(1);
        let hours = hours.iter().flat_map(|(date, hours)| {
            let date = format!("{} ({})", date.strftime("%a %-d %b %Y"), counted(hours.iter().sum(), "ride"));
            hours.iter().enumerate().filter(|it| *it.1 > 0).map(move |(hour, &rides)| {
                let bar = "|".repeat((rides * most.min(LONGEST_BAR)).div_ceil(most));
                Line::plain(vec![date.clone(), format!("{hour:02}:00"), count(rides), bar])
            })
        });
        let left_out = left_out.iter().map(|it| Line::plain(vec![sentence(&it.numbers()), sentence(&it.reason)]));
        Self {
            rows,
            columns: Listing {
                titles: &[("Column", 1.0), ("Read as", 2.0), ("Values", 3.0)],
                lines: columns.collect(),
            },
            hours: Listing {
                titles: &[("Date", 2.0), ("From", 0.7), ("Rides", 0.7), ("", 4.0)],
                lines: hours.collect(),
            },
            left_out: Listing { titles: &[("Rows", 1.0), ("Why", 2.0)], lines: left_out.collect() },
        }
    }
}

impl PreviewRequest {
    /// Of an office, the fleet on the files' first date stands for all of them.
    fn narrow_to_first_date(&mut self) -> Result<(), Halt> {
        let Ok(zone) = jiff::tz::TimeZone::get(&self.timezone) else { return Ok(()) };
        let first_of = |(index, source)| Ok(import::ManyDates::read(source, index, &zone)?.first_date());
        let firsts: Vec<Option<Date>> = self.sources.iter().enumerate().map(first_of).collect::<Result<_, Halt>>()?;
        for (source, first) in self.sources.iter_mut().zip(&firsts) {
            source.layout.dates =
                source.layout.dates.filter(|it| *it != import::Dates::All).or(first.map(import::Dates::One));
        }
        if let Some(day) = &mut self.into {
            let from = crate::day::edit::Calendar::of(day).date;
            let to = firsts.into_iter().flatten().next().unwrap_or(from);
            *day = Day { name: to.to_string(), ..day.lasting().moved(from, to) };
        }
        Ok(())
    }

    pub fn preview(mut self) -> Result<Preview, Halt> {
        if self.is_for_office {
            self.narrow_to_first_date()?;
        }
        let book = AddressBook::load(&self.home);
        let on_the_map = |text: &str| crate::services::own_map::sure_place(self.region.as_ref()?, text);
        let address_book =
            |text: &str| book.as_ref().ok().and_then(|book| book.find(text)).or_else(|| on_the_map(text));
        let (sources, into, keep_gone) = (&self.sources, self.into.as_ref(), self.keep_gone);
        let mut outcome = import::import(&Request {
            sources,
            into,
            timezone: &self.timezone,
            keep_gone,
            rules: self.rules.as_ref().map(|(firm, usual)| (firm, usual)),
            address_book: &address_book,
        })?;
        if self.is_for_office {
            outcome.forget_other_dates();
        }
        let day = &outcome.day;
        let words = Words::new(day, self.units);
        let has_rides = sources.iter().any(|source| source.layout.kind == Kind::Rides);
        let rides_alone = || Day { timezone: day.timezone.clone(), rides: day.rides.clone(), ..Day::default() };
        let date = match into {
            None => Some(words.calendar.date),
            Some(_) => (has_rides && !day.rides.is_empty()).then(|| Calendar::of(&rides_alone()).date),
        };
        let notes = outcome
            .notes
            .iter()
            .cloned()
            .chain(book.as_ref().err().map(ToString::to_string))
            .map(|note| Line::plain(vec![note]));
        let read = |(source, found): (&Source, &Found)| Read::new(words.rows(source, found), &found.understood);
        Ok(Preview {
            date,
            fleet_size: (lacks_fleet(day) && !self.is_for_office).then(|| suggested_drivers(day)),
            read: sources.iter().zip(&outcome.found).map(read).collect(),
            attention: attention(day),
            changes: changes(&outcome.changes, keep_gone),
            notes: Listing { titles: &[("Note", 1.0)], lines: notes.collect() },
            summary: match outcome.found.iter().map(|found| found.dates.len()).max().filter(|_| self.is_for_office) {
                Some(dates @ 2..) => {
                    format!(
                        "{} go into the office. The one shown has {}",
                        counted(dates, "date"),
                        summary(&outcome, false)
                    )
                }
                _ => summary(&outcome, into.is_some()),
            },
            suggested: import::zone_and_currency(&day.places),
            zone_seems_wrong: zone_seems_wrong(day, words.calendar.date).unwrap_or(false),
            outcome,
        })
    }
}

/// Whether the day's clock is further from the sun over its places than any country's is.
fn zone_seems_wrong(day: &Day, date: Date) -> Option<bool> {
    const MOST_HOURS: f64 = 4.0;
    let noon = TimeZone::get(&day.timezone).ok()?.to_timestamp(date.at(12, 0, 0, 0)).ok()?;
    let noon_utc = noon.as_second().rem_euclid(86_400) as f64 / 3600.0;
    let sun_time = noon_utc + day.places.iter().find_map(|place| place.lon)? / 15.0;
    Some((sun_time.rem_euclid(24.0) - 12.0).abs() > MOST_HOURS)
}

fn singular(kind: Kind) -> &'static str {
    kind.noun().trim_end_matches('s')
}

/// "809 rides, 3 drivers", or against an open day "Rides: 2 added, 1 gone".
fn summary(outcome: &Outcome, is_update: bool) -> String {
    let part = |list: &Changes| {
        if !is_update {
            return counted(list.added.len(), singular(list.kind));
        }
        let counts = [(list.added.len(), "added"), (list.changed.len(), "changed"), (list.gone.len(), "gone")];
        let counts = [&counts[..], &[(list.cancelled.len(), "cancelled")]].concat();
        let counts = counts.iter().filter(|it| it.0 > 0).map(|(number, word)| format!("{} {word}", count(*number)));
        let counts = counts.collect::<Vec<_>>().join(", ");
        format!("{}: {}", sentence(list.kind.noun()), if counts.is_empty() { "no change" } else { &counts })
    };
    outcome.changes.iter().map(part).collect::<Vec<_>>().join(if is_update { " · " } else { ", " })
}

fn attention(day: &Day) -> Listing {
    let lines = day.attention.iter().map(|row| Line {
        cells: vec![row.file.clone(), row.row.to_string(), row.id.clone(), sentence(&row.cause())],
        tone: Tone::Plain,
    });
    Listing { titles: &[("File", 1.6), ("Row", 0.5), ("Id", 0.8), ("Cause", 5.0)], lines: lines.collect() }
}

/// What is gone comes first: it is what would be lost.
fn changes(lists: &[Changes], keep_gone: bool) -> Listing {
    let line = |tone, what: &str, list: &Changes, id: &str, detail: &str| Line {
        cells: vec![what.into(), format!("{} {id}", sentence(singular(list.kind))), detail.into()],
        tone,
    };
    let fate = if keep_gone { "Not in the file, and kept" } else { "Not in the file" };
    let mut lines = Vec::new();
    for list in lists {
        let out = |(id, what): &(String, _)| line(Tone::Bad, "Out of the plan", list, id, &format!("It is {what}"));
        lines.extend(list.cancelled.iter().map(out));
        lines.extend(list.gone.iter().map(|id| line(Tone::Bad, "Gone", list, id, fate)));
    }
    for list in lists {
        let changed = list.changed.iter().map(|(id, fields)| (id, sentence(&fields.join(", ").replace('_', " "))));
        lines.extend(changed.map(|(id, fields)| line(Tone::Warn, "Changed", list, id, &fields)));
    }
    for list in lists {
        lines.extend(list.added.iter().map(|id| line(Tone::Good, "Added", list, id, "")));
    }
    Listing { titles: &[("Change", 1.0), ("Record", 2.0), ("What", 5.0)], lines }
}

/// Writes records so that a misreading shows: dates with their month's name, distances with their unit.
struct Words<'a> {
    day: &'a Day,
    calendar: Calendar,
    places: FxHashMap<&'a str, &'a str>,
    units: Units,
}

impl<'a> Words<'a> {
    fn new(day: &'a Day, units: Units) -> Self {
        let places = day.places.iter().map(|place| (place.id.as_str(), place.label())).collect();
        Self { day, calendar: Calendar::of(day), places, units }
    }

    fn time(&self, time: Option<When>) -> String {
        let pattern = if self.units.twelve_hours { "%-d %b %Y, %-I:%M%P" } else { "%-d %b %Y, %H:%M" };
        time.map(|time| self.calendar.local(time).strftime(pattern).to_string()).unwrap_or_default()
    }

    fn place(&self, id: &str) -> String {
        self.places.get(id).copied().unwrap_or(id).into()
    }

    fn ride(&self, ride: &Ride) -> Vec<String> {
        let ends = [ride.stops.first(), ride.destination()];
        let [from, to] = ends.map(|stop| stop.map(|stop| stop.called(&self.place(&stop.place))).unwrap_or_default());
        let km = ends[1].and_then(|stop| stop.leg_km).map(|km| format!("{km:.1} km"));
        let lock = ride.locked_to.as_ref().map(|holder| format!("locked to {holder}"));
        let texts = [&ride.passenger, &ride.flight, &ride.notes].into_iter().chain(&ride.needs).cloned();
        let (when, by) = match (ride.pickup_time(), ride.appointment()) {
            (None, by @ Some(_)) => (format!("by {}", self.time(by)), None),
            (pickup, by) => (self.time(pickup), by.map(|time| format!("arrive by {}", self.calendar.write(time)))),
        };
        let longest = ride.max_ride_min.map(|minutes| format!("{} at most", span(seconds(minutes))));
        let via = ride.stops.iter().skip(1).rev().skip(1).rev().map(|stop| format!("via {}", self.place(&stop.place)));
        let way = [spaces::in_words(&ride.takes)]
            .into_iter()
            .chain(by)
            .chain(longest)
            .chain(via)
            .chain(ride.shared.then(|| "shared".into()))
            .chain(ride.vip.then(|| "VIP".into()));
        let more: Vec<_> = way.chain(km).chain(lock).chain(texts).filter(|text| !text.is_empty()).collect();
        vec![when, from, to, ride.load().to_string(), more.join(" · ")]
    }

    /// The cells after the row and the id, by id.
    fn records(&self, kind: Kind) -> FxHashMap<&'a str, Vec<String>> {
        let number = |number: Option<f64>| number.map(|it| it.to_string()).unwrap_or_default();
        let day = self.day;
        match kind {
            Kind::Rides => day.rides.iter().map(|it| (&*it.id, self.ride(it))).collect(),
            Kind::Drivers => FxHashMap::from_iter(day.drivers.iter().map(|it| {
                let from = if it.off_sick { "Not available".into() } else { self.time(Some(it.start_earliest)) };
                let until = self.time(it.end_latest);
                let driving = it.max_drive_min.map(|minutes| format!("{} at the wheel", span(seconds(minutes))));
                let also = Vec::from_iter(driving.into_iter().chain(it.skills.clone())).join(", ");
                (&*it.id, vec![self.place(&it.base), from, until, format!("{:.2}", it.wage_per_h), also])
            })),
            Kind::Cars => FxHashMap::from_iter(day.cars.iter().map(|it| {
                let (seats, category, cost) = (it.seats.to_string(), day.class_name(it.category), it.cost_per_km);
                let (room, features) = (spaces::in_words(&it.spaces), it.features.join(", "));
                (&*it.id, vec![self.place(&it.base), seats, room, category, format!("{cost:.2}"), features])
            })),
            Kind::Places => {
                day.places.iter().map(|it| (&*it.id, vec![it.name.clone(), number(it.lat), number(it.lon)])).collect()
            }
        }
    }

    fn rows(&self, source: &Source, found: &Found) -> Listing {
        let (kind, records) = (source.layout.kind, self.records(source.layout.kind));
        let waiting = self.day.attention.iter().filter(|row| row.file == source.file && row.list == kind.noun());
        let mut lines: Vec<(usize, Line)> = Vec::from_iter(waiting.map(|row| {
            let cells = vec![row.row.to_string(), row.id.clone(), format!("Needs attention: {}", row.cause())];
            (row.row as usize, Line { cells, tone: Tone::Warn })
        }));
        lines.extend(found.rows.iter().filter_map(|(row, id)| {
            let cells = [row.to_string(), id.clone()].into_iter().chain(records.get(id.as_str())?.iter().cloned());
            Some((*row, Line::plain(cells.collect())))
        }));
        lines.sort_by_key(|(row, _)| *row);
        lines.dedup_by_key(|(row, _)| *row);
        Listing { titles: titles(kind), lines: lines.into_iter().map(|(_, line)| line).collect() }
    }
}

fn titles(kind: Kind) -> &'static [(&'static str, f32)] {
    match kind {
        Kind::Rides => {
            &[("Row", 0.65), ("Ride", 1.1), ("Pickup", 2.3), ("From", 1.8), ("To", 1.8), ("Load", 0.7), ("Also", 1.5)]
        }
        Kind::Drivers => &[
            ("Row", 0.5),
            ("Driver", 1.0),
            ("Base", 1.5),
            ("From", 1.7),
            ("Until", 1.7),
            ("An hour", 0.9),
            ("Also", 2.2),
        ],
        Kind::Cars => &[
            ("Row", 0.5),
            ("Car", 1.0),
            ("Base", 2.0),
            ("Seats", 0.7),
            ("Spaces", 2.5),
            ("Class", 1.0),
            ("A km", 1.0),
            ("Features", 2.0),
        ],
        Kind::Places => &[("Row", 0.5), ("Place", 3.0), ("Name", 3.0), ("Latitude", 1.5), ("Longitude", 1.5)],
    }
}
