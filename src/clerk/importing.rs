//! Sheets of any number of dates, into an office.

use std::collections::{BTreeMap, HashMap, HashSet};

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use super::Clerk;
use crate::day::edit::Calendar;
use crate::day::{Day, Driver, Place, Ride, WorkDay, address_key};
use crate::import::{self, Halt, Kind, ManyDates, Outcome, Request, Rows, Source};
use crate::office::{Basis, Booking, dates, days_after, weekday};
use crate::wording::counted;

/// A booking of the same id and pickup place that is this near in time is the same one, moved over midnight.
const SAME_BOOKING_MIN: f64 = 12.0 * 60.0;

/// Files whose questions have all been answered, so that nothing stops half way.
pub struct Sheets<'a> {
    /// Those of places and of cars, which have no dates.
    lists: Vec<Source>,
    drivers: Option<ManyDates<'a>>,
    rides: Option<ManyDates<'a>>,
    /// Removes what the office has and the sheets have not, but for bookings that were made in the office.
    pub drops_gone: bool,
}

#[derive(Default)]
pub struct Imported {
    pub dates: BTreeMap<Date, import::Changes>,
    /// Rows that need attention.
    pub waiting: usize,
    pub notes: Vec<String>,
    /// The dates whose rows were not taken, and why.
    pub refused: Vec<String>,
    pub named_places: Vec<Place>,
}

type AddressBook<'a> = &'a dyn Fn(&str) -> Option<Place>;

fn request<'a>(into: &'a Day, keep_gone: bool, address_book: AddressBook<'a>) -> Request<'a> {
    Request { sources: &[], into: Some(into), timezone: "", keep_gone, rules: None, address_book }
}

fn is_made_in_office(id: &str) -> bool {
    let number = id.strip_suffix("-R").unwrap_or(id).strip_prefix(['B', 'S']);
    number.is_some_and(|number| number.len() > 3 && number.bytes().all(|byte| byte.is_ascii_digit()))
}

impl Imported {
    pub fn summary(&self) -> String {
        let total = |count: fn(&import::Changes) -> usize| self.dates.values().map(count).sum::<usize>();
        let Some((first, last)) = self.dates.keys().next().zip(self.dates.keys().last()) else {
            return "No bookings".into();
        };
        let mut parts = vec![format!("{} added", counted(total(|it| it.added.len()), "booking"))];
        let others = [
            (total(|it| it.changed.len()), "changed"),
            (total(|it| it.gone.len() + it.cancelled.len()), "removed"),
            (total(|it| it.same), "as they were"),
            (self.waiting, "waiting for attention"),
        ];
        parts.extend(others.iter().filter(|it| it.0 > 0).map(|(count, what)| format!("{count} {what}")));
        format!("{}, on {} from {first} to {last}", parts.join(", "), counted(self.dates.len(), "date"))
    }

    /// The same note of many dates is given once.
    fn take_notes(&mut self, outcome: &mut Outcome) {
        for note in outcome.notes.drain(..) {
            self.notes.extend((!self.notes.contains(&note)).then_some(note));
        }
        self.named_places.append(&mut outcome.named_places);
    }
}

impl<'a> Sheets<'a> {
    pub fn read(sources: &'a [Source], zone: &'a TimeZone) -> Result<Self, Halt> {
        let read = |kind: Kind| {
            let mut of_kind = sources.iter().enumerate().filter(|(_, source)| source.layout.kind == kind);
            match (of_kind.next(), of_kind.next()) {
                (_, Some((_, second))) => Err(Halt::Refused(format!(
                    "{} is a second list of {}: import it afterwards",
                    second.file,
                    kind.noun()
                ))),
                (first, None) => first.map(|(index, source)| ManyDates::read(source, index, zone)).transpose(),
            }
        };
        let [rides, drivers, cars, places] = Kind::ALL.map(read);
        let lists = [places?, cars?].into_iter().flatten().map(|list| list.source().clone()).collect();
        Ok(Self { lists, drivers: drivers?, rides: rides?, drops_gone: false })
    }

    pub fn first_date(&self) -> Option<Date> {
        self.rides.iter().chain(&self.drivers).filter_map(ManyDates::first_date).min()
    }

    /// The basis with the sheets' places, cars and drivers. Returns the listed places, which the fleet does not keep.
    fn fleet_into(
        &mut self,
        basis: &mut Basis,
        book: AddressBook,
        imported: &mut Imported,
    ) -> Result<Vec<Place>, String> {
        let (keep_gone, mut day) = (!self.drops_gone, Day { name: basis.date.to_string(), ..basis.fleet.clone() });
        let mut listed = Vec::new();
        if !self.lists.is_empty() {
            let mut outcome = import::import(&Request { sources: &self.lists, ..request(&day, keep_gone, book) })
                .map_err(|halt| match halt {
                    Halt::Refused(cause) => cause,
                    Halt::Questions(questions) => questions[0].text.clone(),
                })?;
            listed.clone_from(&outcome.named_places);
            imported.take_notes(&mut outcome);
            day = outcome.day;
        }
        if let Some(sheet) = &mut self.drivers {
            let by_weekday = sheet.first_date().is_none() && sheet.names_weekdays();
            let all: Vec<(Date, Rows)> = match sheet.first_date() {
                Some(_) => sheet.by_date(DateTime::date).into_iter().collect(),
                None => dates(basis.date, days_after(basis.date, if by_weekday { 6 } else { 0 }))
                    .map(|it| (it, sheet.on_weekday_of(it)))
                    .collect(),
            };
            let (is_usual, mut patterns) =
                (sheet.first_date().is_none() && !by_weekday, HashMap::<String, Vec<WorkDay>>::new());
            for (date, rows) in all {
                let on_date = Day { name: date.to_string(), ..day.clone().moved(basis.date, date) };
                let mut outcome = sheet.import(&request(&on_date, true, book), date, &rows)?;
                imported.take_notes(&mut outcome);
                let named: HashSet<&String> =
                    outcome.found.iter().flat_map(|found| &found.rows).map(|row| &row.1).collect();
                for driver in outcome.day.drivers.iter().filter(|driver| named.contains(&driver.id)) {
                    let (from, until) =
                        (Some(driver.start_earliest.local.time()), driver.end_latest.map(|end| end.local.time()));
                    patterns.entry(driver.id.clone()).or_default().extend((!driver.off_sick).then(|| WorkDay {
                        weekday: weekday(date),
                        from,
                        until,
                    }));
                }
                let mut read = outcome.day.moved(date, basis.date);
                // The hours of one date or weekday are not the driver's usual ones.
                for (driver, was) in read.drivers.iter_mut().zip(&day.drivers).filter(|_| !is_usual) {
                    driver.take_hours_of(was);
                    driver.min_shift_min = was.min_shift_min;
                }
                read.drivers.iter_mut().for_each(|driver| driver.off_sick = false);
                day = read;
            }
            day.drivers.retain(|driver| keep_gone || patterns.is_empty() || patterns.contains_key(&driver.id));
            for driver in day.drivers.iter_mut().filter(|_| by_weekday) {
                driver.pattern = patterns.remove(&driver.id).unwrap_or(std::mem::take(&mut driver.pattern));
                driver.pattern.sort_by_key(|day| day.weekday);
            }
        }
        imported.notes.extend(day.attention.iter().map(|row| format!("Left out of the fleet: {row}")));
        basis.set_fleet(&day.checked().map_err(|causes| causes[0].to_string())?);
        Ok(listed)
    }
}

impl Clerk {
    /// `address_book` is asked for a place that the office does not know.
    pub fn import(&self, mut sheets: Sheets, address_book: AddressBook) -> Result<Imported, String> {
        self.office.look_after()?;
        let mut imported = Imported::default();
        imported.notes.extend(sheets.rides.iter().chain(&sheets.drivers).flat_map(ManyDates::notes).cloned());
        let known = |name: &str| self.office.place_named(name).or_else(|| address_book(name));
        let mut listed = Vec::new();
        self.office
            .change_basis(|basis| sheets.fleet_into(basis, &known, &mut imported).map(|places| listed = places))?;
        self.office.keep_places(&listed)?;

        let basis = self.office.basis()?;
        let rosters = sheets.drivers.iter().filter(|sheet| sheet.first_date().is_some());
        let mut rosters: BTreeMap<Date, Rows> = rosters.flat_map(|sheet| sheet.by_date(DateTime::date)).collect();
        // Cutting out a fleet for each ride in the small hours would take long.
        let dates_of = std::cell::RefCell::new(HashMap::new());
        let date_of = |time: DateTime| *dates_of.borrow_mut().entry(time).or_insert_with(|| basis.date_of(time));
        let mut bookings: BTreeMap<Date, Rows> = sheets.rides.iter().flat_map(|sheet| sheet.by_date(date_of)).collect();
        let all: std::collections::BTreeSet<Date> = rosters.keys().chain(bookings.keys()).copied().collect();
        let mut read = BTreeMap::new();
        for date in all {
            let rows = [rosters.remove(&date), bookings.remove(&date)];
            let count: usize = rows.iter().flatten().map(Rows::count).sum();
            match self.import_date(date, &mut sheets, rows, &known, &mut imported) {
                Ok(ids) => _ = read.insert(date, ids),
                Err(why) => imported.refused.push(format!("{} of {date} not taken: {why}", counted(count, "row"))),
            }
        }
        self.remove_moved(&read, &mut imported)?;
        self.catch_up(days_after(basis.today(), -1))?;
        Ok(imported)
    }

    /// Returns the ids of the sheet's bookings.
    fn import_date<'a>(
        &self,
        date: Date,
        sheets: &mut Sheets<'a>,
        [roster, bookings]: [Option<Rows<'a>>; 2],
        book: AddressBook,
        imported: &mut Imported,
    ) -> Result<HashSet<String>, String> {
        let mut sitting = self.sit(date)?;
        let before = sitting.day()?;
        let (mut day, mut files, mut ids) = (Day::clone(&before), Vec::new(), HashSet::new());
        if let Some((sheet, rows)) = sheets.drivers.as_mut().zip(roster) {
            let outcome = sheet.import(&request(&day, true, book), date, &rows)?;
            let named: HashSet<&String> =
                outcome.found.iter().flat_map(|found| &found.rows).map(|row| &row.1).collect();
            // A sheet of one date gives the usual hours. One of several is a roster, and who is not on it is off.
            let is_roster = sheet.by_date(DateTime::date).len() > 1;
            day = outcome.day;
            day.drivers.iter_mut().for_each(|it: &mut Driver| it.off_sick |= is_roster && !named.contains(&it.id));
            day.release_what_is_gone();
            files.push(sheet.source().file.as_str());
        }
        let mut changes = None;
        if let Some((sheet, rows)) = sheets.rides.as_mut().zip(bookings) {
            let mut outcome = sheet.import(&request(&day, true, book), date, &rows)?;
            imported.take_notes(&mut outcome);
            ids.extend(outcome.found.iter().flat_map(|found| &found.rows).map(|row| row.1.clone()));
            let changes = changes.insert(outcome.changes.swap_remove(0));
            day = outcome.day;
            let is_gone =
                |ride: &mut Ride| sheets.drops_gone && !ids.contains(&ride.id) && !is_made_in_office(&ride.id);
            changes.gone.extend(day.rides.extract_if(.., is_gone).map(|ride| ride.id));
            day.forget_rides_gone();
            files.push(sheet.source().file.as_str());
        }
        if !day.rides.is_empty() && day.drivers.is_empty() && day.cars.is_empty() {
            imported.notes.extend(imported.dates.is_empty().then(|| "The office has no drivers or cars yet".into()));
        }
        let waiting = day.attention.len();
        imported.notes.extend(self.edit(&mut sitting, &format!("Import {}", files.join(", ")), &before, day)?);
        sitting.close()?;
        imported.waiting += waiting;
        imported.dates.extend(changes.map(|changes| (date, changes)));
        Ok(ids)
    }

    /// Takes a booking that the sheet has added on one date off the date that the office had it on. Ids may be used again
    /// each day, so it must be the same pickup, and either near in time or missing from the sheet's rows of its old date.
    fn remove_moved(&self, read: &BTreeMap<Date, HashSet<String>>, imported: &mut Imported) -> Result<(), String> {
        let mut added = HashMap::<&String, Vec<Date>>::new();
        imported
            .dates
            .iter()
            .for_each(|(&date, it)| it.added.iter().for_each(|id| added.entry(id).or_default().push(date)));
        let Some((&first, &last)) = read.keys().next().zip(read.keys().last()).filter(|_| !added.is_empty()) else {
            return Ok(());
        };
        let is_unique = |id: &String| read.values().filter(|ids| ids.contains(id)).count() == 1;
        let around = days_after(first, -1)..=days_after(last, 1);
        for old in self.office.dates()?.into_iter().filter(|date| around.contains(date)) {
            let unread = self
                .office
                .bookings_on(old)?
                .into_iter()
                .filter(|it| !it.is_cancelled && read.get(&old).is_none_or(|ids| !ids.contains(&it.id)));
            for listing in unread {
                for &new in added.get(&listing.id).into_iter().flatten() {
                    let is_plain = read.contains_key(&old) && is_unique(&listing.id);
                    if !is_plain && (new - old).get_days().abs() > 1 {
                        continue;
                    }
                    let [was, is] =
                        [old, new].map(|date| Booking::find(&self.office.day(date).ok()?.day, date, &listing.id));
                    let Some((was, is)) = was.zip(is) else { continue };
                    let pickup =
                        |it: &Booking| (address_key(it.label_of(it.ride.stops.first())), it.ride.passenger.clone());
                    let apart = was
                        .ride
                        .first_time()
                        .zip(is.ride.first_time())
                        .map(|(was, is)| Calendar::on(old, &Day::default()).minutes(was, is));
                    if pickup(&was) == pickup(&is)
                        && (is_plain || apart.is_some_and(|minutes| minutes.abs() < SAME_BOOKING_MIN))
                    {
                        imported.notes.push(match self.cancel(old, &listing.id) {
                            Ok(_) => format!("{} has moved from {old} to {new}", listing.id),
                            Err(why) => format!("{} has moved to {new}, but is still on {old} too: {why}", listing.id),
                        });
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}
