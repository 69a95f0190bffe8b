//! The import from start to end: places, cars, drivers and rides in turn, and then the plan.

use std::collections::BTreeSet;
use std::sync::Arc;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use rustc_hash::FxHashSet;

use super::choice::choose_date;
use super::crew::{Crew, Words};
use super::line::Taken;
use super::merge::{self, Merger};
use super::places::{Gazetteer, add_places, point};
use super::reader::Reader;
use super::record::Record;
use super::rides::Rides;
use super::{Found, Halt, Kind, Outcome, Request, Role, Understood, counted, room};
use crate::day::edit::Calendar;
use crate::day::{Airports, Day, FORMAT, Place, Rules, digest, fold, limits};
use crate::problem::Problem;
use crate::schedule::Roster;

/// For a new day: without it, every pickup would be as late as it may be.
const LATE_COST_PER_MIN: f64 = 2.0;

pub fn import(request: &Request) -> Result<Outcome, Halt> {
    let (day, zone) = starting_day(request).map_err(Halt::Refused)?;
    let mut readers: Vec<_> = request.sources.iter().enumerate().map(|(at, it)| Reader::new(it, at, &zone)).collect();
    readers.sort_by_key(|reader| reader.kind() as usize);
    if let Some([first, second]) = readers.windows(2).find(|pair| pair[0].kind() == pair[1].kind()) {
        let (files, noun) = ([first, second].map(|reader| &reader.source.file), first.kind().noun());
        return Err(Halt::Refused(format!(
            "{} and {} are both {noun}: import one after the other",
            files[0], files[1]
        )));
    }
    halt_for_questions(&readers)?;

    let mut found = vec![Found::default(); readers.len()];
    let mut date = request.into.filter(|day| has_date(day)).map(|day| Calendar::of(day).date);
    let mut rides_date = None;
    for reader in readers.iter_mut().filter(|reader| matches!(reader.kind(), Kind::Rides | Kind::Drivers)) {
        let chosen = choose_date(reader, date);
        halt_for_questions(std::slice::from_ref(reader))?;
        if reader.rows.len() > limits::RIDES {
            return Err(Halt::Refused(format!("{}: a day takes at most {} rows", reader.source.file, limits::RIDES)));
        }
        reader.dated = !chosen.counts.is_empty();
        found[reader.index].dates = chosen.counts;
        rides_date = rides_date.or(chosen.date);
        date = rides_date;
    }

    let notes = readers.iter().flat_map(|reader| reader.notes.clone()).collect();
    let outcome = Outcome { day, changes: Vec::new(), notes, found, named_places: Vec::new() };
    let mut importer = Importer { request, outcome };
    if let Some(date) = date.filter(|_| importer.outcome.day.name.is_empty() && request.into.is_none()) {
        importer.outcome.day.name = date.to_string();
    }
    for reader in readers.iter().rev() {
        importer.take(reader, date.unwrap_or_default()).map_err(Halt::Refused)?;
    }
    importer.finish().map_err(Halt::Refused)
}

/// For a reader whose rows are already those of one date.
pub(super) fn import_rows(request: &Request, reader: &Reader, date: Date) -> Result<Outcome, String> {
    let (day, found) = (starting_day(request)?.0, vec![Found::default(); reader.index + 1]);
    let outcome = Outcome { day, changes: Vec::new(), notes: Vec::new(), found, named_places: Vec::new() };
    let mut importer = Importer { request, outcome };
    importer.take(reader, date)?;
    importer.finish()
}

fn has_date(day: &Day) -> bool {
    !day.rides.is_empty() || !day.drivers.is_empty() || day.name.get(..10).is_some_and(|it| it.parse::<Date>().is_ok())
}

pub(super) fn halt_for_questions(readers: &[Reader]) -> Result<(), Halt> {
    let questions: Vec<_> = readers.iter().flat_map(|reader| reader.questions.clone()).collect();
    if questions.is_empty() { Ok(()) } else { Err(Halt::Questions(questions)) }
}

fn starting_day(request: &Request) -> Result<(Day, TimeZone), String> {
    let stated = request.timezone.trim();
    let name = request.into.map_or(stated, |day| &day.timezone);
    let zone = TimeZone::get(name).ok().filter(|zone| !zone.is_unknown());
    let zone = zone.ok_or_else(|| format!("\"{name:.60}\" is not a time zone name such as America/New_York"))?;
    let mut day = match request.into {
        Some(day) if day.live.is_some() => return Err("this day is being driven: book new rides in Dispatch".into()),
        Some(_) if !stated.is_empty() && !stated.eq_ignore_ascii_case(name) => {
            return Err(format!("the day's time zone is {name}, and not {stated:.60}"));
        }
        Some(day) => day.clone(),
        None => Day {
            format: FORMAT,
            timezone: zone.iana_name().unwrap_or(name).into(),
            rules: Rules { late_cost_per_min: LATE_COST_PER_MIN, ..Rules::of_a_new_day() },
            ..Day::default()
        },
    };
    if let Some((firm, usual)) = request.rules.filter(|_| day.usual.is_none()) {
        (day.firm, day.usual) = (firm.clone(), Some(usual.clone()));
    }
    Ok((day, zone))
}

struct Importer<'a> {
    request: &'a Request<'a>,
    outcome: Outcome,
}

impl Importer<'_> {
    fn take(&mut self, reader: &Reader, date: Date) -> Result<(), String> {
        let day = self.outcome.day.clone();
        let (words, places) = (Words::of(&day), Gazetteer::new(&day, reader, self.request.address_book));
        match reader.kind() {
            Kind::Places => {
                let taken: Vec<_> = reader.lines().map(|line| places.listed(line)).collect();
                let mut listed = self.merge(reader, &day.places, taken);
                let ids: FxHashSet<_> = self.outcome.found[reader.index].rows.iter().map(|row| &row.1).collect();
                self.outcome.named_places.extend(listed.iter().filter(|place| ids.contains(&place.id)).cloned());
                let new = listed.split_off(day.places.len());
                let moved = listed.iter().zip(&day.places).any(|(now, was)| point(now) != point(was));
                if moved && *day.travel.matrix != Default::default() {
                    self.outcome.notes.push("Places have moved: fetch the day's road times again".into());
                }
                self.outcome.day.places = listed;
                self.add_places(new)?;
            }
            Kind::Cars => {
                let mut crew = Crew { day: &day, calendar: Calendar::of(&day), words, places };
                let taken = reader.lines().map(|line| crew.car(line)).collect();
                self.outcome.day.firm.classes = crew.words.classes;
                self.add_places(crew.places.new)?;
                self.outcome.day.cars = self.merge(reader, &day.cars, taken);
                self.name_absent(reader, |day| day.cars.iter().filter(|it| it.off_road).map(|it| &*it.id).collect());
            }
            Kind::Drivers => {
                let mut crew = Crew { day: &day, calendar: Calendar::of(&day), words, places };
                let taken = reader.lines().map(|line| crew.driver(line, date)).collect();
                self.add_places(crew.places.new)?;
                self.outcome.day.drivers = self.merge(reader, &day.drivers, taken);
                self.name_absent(reader, |day| day.drivers.iter().filter(|it| it.off_sick).map(|it| &*it.id).collect());
            }
            Kind::Rides => {
                let mut rides = Rides::new(reader, date, day.usual.as_ref(), words, places);
                let mut taken: Vec<_> = reader.lines().map(|line| rides.read(line)).collect();
                let is_named = |place: &&Place| place.id.contains(char::is_alphabetic) && !place.id.ends_with(')');
                self.outcome.named_places.extend(rides.places.new.iter().filter(is_named).cloned());
                self.add_places(rides.places.new)?;
                self.outcome.day.firm.classes = rides.words.classes;
                if let Some(usual) = &day.usual {
                    let (calendar, airports) = (Calendar::of(&day), Airports::among(&self.outcome.day.places));
                    for Taken { record, .. } in &mut taken {
                        let terms = usual.terms(record, &airports);
                        terms.as_read().follow(terms, record, &calendar);
                    }
                }
                self.outcome.day.rides = self.merge(reader, &day.rides, taken);
                self.outcome.found[reader.index].count_hours(&self.outcome.day);
                if let Some(first) = rides.untimed.first() {
                    self.outcome.notes.push(format!(
                        "{}: the drop-off time of {} (first: row {first}) is not a time soon after the pickup, \
                         so the duration is estimated",
                        reader.source.file,
                        counted(rides.untimed.len(), "row"),
                    ));
                }
            }
        }
        self.take_currency(reader);
        self.outcome.notes.extend(self.outcome.day.release_what_is_gone());
        Ok(())
    }

    fn name_absent(&mut self, reader: &Reader, absent: impl Fn(&Day) -> Vec<&str>) {
        let ids = absent(&self.outcome.day).join(", ");
        if !ids.is_empty() {
            self.outcome.notes.push(format!("{}: not available, and given no work: {ids:.400}", reader.source.file));
        }
    }

    fn add_places(&mut self, places: Vec<Place>) -> Result<(), String> {
        self.outcome.day = add_places(std::mem::take(&mut self.outcome.day), places)?;
        Ok(())
    }

    fn merge<T: Record>(&mut self, reader: &Reader, old: &[T], taken: Vec<Taken<T>>) -> Vec<T> {
        let day = &mut self.outcome.day;
        // A sheet with no rows is a blank template far more often than it is a day with everything cancelled.
        let keep_gone = self.request.keep_gone || taken.is_empty();
        let merger = Merger { reader, calendar: Calendar::of(day), keep_gone, mended: &day.mended };
        let merged = merger.merge(old, &day.attention, taken);
        day.attention.retain(|row| row.list != reader.kind().noun());
        day.attention.splice(..0, merged.attention);
        self.outcome.changes.insert(0, merged.changes);
        let found = &mut self.outcome.found[reader.index];
        (found.date_order, found.unit, found.rows) = (reader.date_order, reader.unit, merged.rows);
        if !merged.left_out.is_empty() {
            let (file, rows) = (&reader.source.file, counted(merged.left_out.len(), "row"));
            self.outcome.notes.push(format!("{file}: {rows} listed and not planned, for a status such as cancelled"));
        }
        found.understood = Understood::of(reader, merged.left_out);
        merged.records
    }

    fn take_currency(&mut self, reader: &Reader) {
        let cells =
            |row| [Role::Wage, Role::DistanceCost, Role::FixedCost, Role::Fare].map(|role| reader.text(row, role));
        let signs = [('$', "$"), ('€', "EUR"), ('£', "GBP"), ('₹', "INR")];
        let sign = |cell: &str| signs.into_iter().find(|sign| cell.contains(sign.0));
        if self.outcome.day.currency.is_empty()
            && let Some((_, currency)) = reader.rows.iter().copied().flat_map(cells).find_map(sign)
        {
            self.outcome.day.currency = currency.into();
        }
    }

    /// Rows of an earlier import may have waited for a place or a driver that has come now.
    fn admit_waiting(&mut self) {
        let day = &mut self.outcome.day;
        let words = Words::of(day);
        let names = day.places.iter().flat_map(|place| [&place.name, &place.id].map(|it| (fold(it), place.id.clone())));
        let places: rustc_hash::FxHashMap<_, _> = names.collect();
        let admitted = merge::admit(day, |lack| match lack.unknown_place() {
            Some(name) => places.get(&fold(name)).cloned(),
            None => words.taker(&lack.name).filter(|_| lack.field == Role::Driver.key()),
        });
        if !admitted.is_empty() {
            self.outcome.notes.push(format!("No longer in need of attention: {:.400}", admitted.join(", ")));
        }
    }

    fn finish(mut self) -> Result<Outcome, String> {
        self.admit_waiting();
        let Outcome { day, notes, .. } = &mut self.outcome;
        notes.extend(room::provide(day));
        if self.request.into.is_none() {
            // From its contents and not by chance, so that the same files always give the same day.
            let contents = serde_json::to_string(&(&day.rides, &day.drivers, &day.places)).unwrap_or_default();
            day.id = format!("{:016x}", digest([day.name.as_str(), &contents]));
        }
        day.forget_rides_gone();
        *day = merge::checked(std::mem::take(day))?;
        let unchanged = self.request.into.is_some_and(|was| {
            (&was.rides, &was.drivers, &was.cars, &was.places) == (&day.rides, &day.drivers, &day.cars, &day.places)
        });
        if day.plan.is_some() && !unchanged {
            let problem = Problem::new(Arc::new(day.clone()));
            let (roster, notices) = Roster::adopt(&problem, day.plan.as_ref());
            day.plan = Some(roster.to_plan(&problem));
            notes.extend(notices);
        }
        let offered: FxHashSet<_> = day.tags_on_offer().collect();
        let unmet = day.rides.iter().flat_map(|ride| &ride.needs).filter(|tag| !offered.contains(tag));
        let unmet: BTreeSet<_> = unmet.map(String::as_str).collect();
        if !unmet.is_empty() && !day.drivers.is_empty() {
            notes.push(format!("Rides require what no driver or car has: {:.200}", Vec::from_iter(unmet).join(", ")));
        }
        let named = day.rides.iter().flat_map(|ride| ride.prefers.keys().chain(&ride.barred));
        let unknown: BTreeSet<_> = named.filter(|tag| !offered.contains(tag)).map(String::as_str).collect();
        if !unknown.is_empty() && !day.drivers.is_empty() {
            notes.push(format!(
                "Rides prefer or bar somebody who is not in the day: {:.200}",
                Vec::from_iter(unknown).join(", ")
            ));
        }
        let pickup = day.rides.iter().filter_map(|ride| Some(ride.first_time()?.local.date())).min();
        let start = day.drivers.iter().map(|driver| driver.start_earliest.local.date()).min();
        if let Some((pickup, start)) = pickup.zip(start).filter(|&(pickup, start)| {
            !(0..=1).contains(&(pickup - start).get_days())
                || day.drivers.iter().all(|it| it.end_latest.is_some_and(|end| end.local.date() < pickup))
        }) {
            notes.push(format!("The rides begin on {pickup}, and the drivers' hours on {start}"));
        }
        Ok(self.outcome)
    }
}
