use std::sync::atomic::AtomicBool;

use jiff::civil::date;
use serde_json::json;
use tempfile::TempDir;

use super::*;
use crate::day::generate::Kind;
use crate::day::{Happening, Place};
use crate::import::{Kind as List, Source};
use crate::office::erase::Whom;
use crate::office::learn::Timings;
use crate::office::{Booking, Diary, Order, Worked, dates, days_after, invent};
use crate::region::invented;
use crate::solve::Options;
use crate::testing::{at, transfer};

pub const TUESDAY: Date = date(2026, 3, 10);

/// One driver on all day, and a night driver until 03:00.
pub fn small_office() -> (TempDir, Clerk) {
    let fleet = json!({
        "format": 1, "timezone": "UTC", "places": [{"id": "Garage", "lat": 50.0, "lon": 6.0}],
        "cars": [{"id": "C1", "base": "Garage", "seats": 4}],
        "drivers": [
            {"id": "D1", "base": "Garage", "start_earliest": at(360), "end_latest": at(1080), "wage_per_h": 20, "min_rest_h": 11},
            {"id": "D2", "base": "Garage", "start_earliest": at(1080), "end_latest": at(1620), "wage_per_h": 20},
        ],
    });
    let folder = tempfile::tempdir().unwrap();
    let post =
        Post { home: Home::at(&folder.path().join("home")), by: "Planner".into(), hosted: Vec::new(), region: None };
    let clerk = post
        .create(&folder.path().join("firm.office"), &Basis::new(&Day::from_json(&fleet.to_string()).unwrap(), TUESDAY));
    (folder, clerk.unwrap())
}

pub fn booking(id: &str, passenger: &str, day: i32, minute: i64) -> Booking {
    let place = |id: &str, lat| Place { id: id.into(), name: String::new(), lat: Some(lat), lon: Some(6.0) };
    let home = format!("House of {passenger}");
    let mut ride = transfer(id, &home, "Clinic", minute);
    (ride["passenger"], ride["phone"]) = (json!(passenger), json!(format!("+49 241 5550{}", passenger.len())));
    let places = vec![place(&home, 50.01), place("Clinic", 50.05)];
    Booking { date: TUESDAY, ride: serde_json::from_value(ride).unwrap(), places }.moved_to(days_after(TUESDAY, day))
}

fn quickly() -> Options {
    Options { iterations: Some(20), threads: 1, ..Options::default() }
}

impl Clerk {
    /// Each booking's id and time, day by day from Tuesday.
    fn listed(&self, days: i32) -> Vec<String> {
        let on = |date| {
            let all = crate::office::Listing::all(&self.day(date).unwrap(), date);
            all.iter().map(|it| format!("{} {}", it.id, it.time).trim().to_owned()).collect::<Vec<_>>().join(", ")
        };
        dates(TUESDAY, days_after(TUESDAY, days - 1)).map(on).collect()
    }

    fn change_day(&self, date: Date, change: impl FnOnce(&mut Day)) {
        let mut sitting = self.sit(date).unwrap();
        let before = sitting.day().unwrap();
        let mut after = Day::clone(&before);
        change(&mut after);
        self.edit(&mut sitting, "Edit", &before, after).unwrap();
        sitting.close().unwrap();
    }

    pub fn plan_from(&self, first: Date) -> WeekPlanned {
        self.plan_week(first, |week| week.planned_together(&quickly(), &AtomicBool::new(false), &|_| {}))
            .unwrap()
            .unwrap()
    }

    fn take_sheet(&self, kind: List, text: &str, drops_gone: bool) -> Imported {
        let (sources, zone) =
            ([Source::of("sheet.csv", text.as_bytes(), Some(kind)).unwrap()], jiff::tz::TimeZone::UTC);
        let mut sheets = Sheets::read(&sources, &zone).unwrap();
        sheets.drops_gone = drops_gone;
        self.import(sheets, &|_| None).unwrap()
    }

    /// Goes live, and reports these at these minutes of the day.
    pub fn drive(&self, date: Date, events: Vec<(i64, Happening)>) {
        let mut sitting = self.sit(date).unwrap();
        let changes = [(0, Change::GoLive)]
            .into_iter()
            .chain(events.into_iter().map(|(at, event)| (at, Change::Report { event })));
        for (minute, change) in changes {
            let at = format!("{date}T{:02}:{:02}:00", minute / 60, minute % 60).parse().unwrap();
            let operation = self.client.operation("Dispatcher", at, u64::MAX, change);
            let entry = sitting.with(|session| session.apply(operation)).unwrap().unwrap();
            assert!(entry.is_done(), "{}", entry.text());
        }
        sitting.close().unwrap();
    }
}

#[test]
fn a_booking_is_found_on_any_date_and_moves_without_being_doubled() {
    let (_folder, clerk) = small_office();
    let mut flying = booking("B1", "Zoë Passenger", 40, 600);
    flying.ride.flight = "ZZ 123".into();
    clerk.book(&flying, None).unwrap();
    clerk.book(&booking("B2", "Other", 0, 600), None).unwrap();
    let found = |text| {
        clerk
            .office
            .search(text, TUESDAY, 10)
            .unwrap()
            .iter()
            .map(|it| format!("{} {}", it.id, it.date))
            .collect::<Vec<_>>()
    };
    for text in ["passenger zoe", "0241 555014", "zz123", "ZZ 123", "b1"] {
        assert_eq!(found(text), ["B1 2026-04-19"], "{text}");
    }
    assert_eq!((found("555").len(), found("'; --%").len()), (2, 0));
    assert!(clerk.book(&booking("B2", "Third", 0, 700), None).unwrap_err().contains("another booking B2"));
    clerk.book(&flying.moved_to(days_after(TUESDAY, 1)), Some(flying.date)).unwrap();
    assert_eq!(found("zoe"), ["B1 2026-03-11"]);
    assert_eq!(clerk.office.customers_like("zoë", 5).unwrap()[0].places, flying.places);
    clerk.cancel(days_after(TUESDAY, 1), "B1").unwrap();
    assert_eq!(clerk.listed(2), ["B2 10:00", ""]);
}

#[test]
fn a_standing_order_has_exceptions_and_holidays_and_changes_for_one_day_or_all_that_follow() {
    let (_folder, clerk) = small_office();
    let order = |day, minute| Order {
        booking: booking("S1", "Patient", day, minute),
        weekdays: [1, 3, 5].into(),
        until: None,
        skips: [days_after(TUESDAY, 8)].into(),
        on_holidays: false,
    };
    let set = |order| clerk.change_basis(TUESDAY, |basis| basis.set_order(order)).unwrap();
    set(order(0, 480));
    clerk.book(&booking("S1", "Patient", 1, 510), Some(days_after(TUESDAY, 1))).unwrap();
    clerk.book(&booking("B1", "Other", 6, 900), None).unwrap();
    clerk.cancel(days_after(TUESDAY, 3), "S1").unwrap();
    set(order(2, 420));
    clerk.change_basis(TUESDAY, |basis| Ok(_ = basis.holidays.insert(days_after(TUESDAY, 10)))).unwrap();
    let expected = ["", "S1 08:30", "", "", "", "", "S1 07:00, B1 15:00", "", "", "", "", "", "", "S1 07:00"];
    assert_eq!(clerk.listed(14), expected);
    let calendar = clerk.office.calendar(&(TUESDAY..=days_after(TUESDAY, 13))).unwrap();
    assert_eq!(calendar.values().map(|day| day.rides).collect::<Vec<_>>(), expected.map(|it| it.matches(':').count()));
    let end = |basis: &mut Basis| {
        basis.end_order("S1", days_after(TUESDAY, 6));
        Ok(())
    };
    clerk.change_basis(TUESDAY, end).unwrap();
    assert_eq!(clerk.listed(14).concat(), "S1 08:30B1 15:00");
}

#[test]
fn a_will_call_waits_until_the_call_on_a_live_day_too() {
    let (_folder, clerk) = small_office();
    let out = booking("B1", "Patient", 0, 480);
    clerk.book(&out, None).unwrap();
    clerk.book(&out.way_back(), None).unwrap();
    clerk.plan_from(TUESDAY);
    clerk.drive(TUESDAY, Vec::new());
    clerk.book(&booking("B2", "Late caller", 0, 0).way_back(), None).unwrap();
    assert_eq!((clerk.listed(1).concat(), clerk.day(TUESDAY).unwrap().rides.len()), ("B1 08:00, B1-R, B2-R".into(), 1));
    let mut called = out.way_back();
    Calendar::on(TUESDAY, &Day::default()).set_pickup(&mut called.ride, at(720).parse().unwrap());
    clerk.book(&called, Some(TUESDAY)).unwrap();
    let standing: Vec<_> = clerk.office.bookings_on(TUESDAY).unwrap().into_iter().map(|it| it.standing).collect();
    assert_eq!(standing, ["D1", "D1", "Will call"]);
}

#[test]
fn a_change_to_the_fleet_lasts_and_one_to_the_day_does_not() {
    let (_folder, clerk) = small_office();
    let (wednesday, friday) = (days_after(TUESDAY, 1), days_after(TUESDAY, 3));
    clerk.book(&booking("B1", "Other", 1, 600), None).unwrap();
    clerk.change_day(TUESDAY, |day| {
        let driver = &mut day.drivers[0];
        (driver.wage_per_h, driver.off_sick, driver.start_earliest) = (25.0, true, at(420).parse().unwrap());
        day.cars.push(crate::day::Car { id: "C2".into(), ..day.cars[0].clone() });
        day.cars.push(crate::day::Car { id: "Hired".into(), today_only: true, ..day.cars[0].clone() });
    });
    let facts = |date| {
        let day = clerk.day(date).unwrap();
        (day.drivers[0].wage_per_h, day.drivers[0].off_sick, day.drivers[0].start_earliest.local.hour(), day.cars.len())
    };
    assert_eq!([TUESDAY, wednesday, friday].map(facts), [(25.0, true, 7, 3), (25.0, false, 6, 2), (25.0, false, 6, 2)]);
    clerk.change_day(friday, |day| day.drivers[0].wage_per_h = 20.0);
    assert_eq!([TUESDAY, wednesday].map(|date| facts(date).0), [20.0, 20.0]);
}

#[test]
fn a_sheet_of_many_dates_gives_each_ride_to_one_day_whichever_side_of_midnight() {
    let (_folder, clerk) = small_office();
    clerk.take_sheet(List::Places, "Name,Latitude,Longitude\nMill,50.01,6\nQuay,50.03,6\n", false);
    let sheet = |rows: &[&str]| {
        rows.iter().fold("Ref,Date,Time,From,To\n".to_owned(), |text, row| format!("{text}{row},Mill,Quay\n"))
    };
    let rows = ["A,2026-03-10,23:50", "B,2026-03-11,00:40", "C,2026-03-11,07:00", "D,2026-03-12,09:00"];
    assert_eq!(
        clerk.take_sheet(List::Rides, &sheet(&rows), false).summary(),
        "4 bookings added, on 3 dates from 2026-03-10 to 2026-03-12"
    );
    assert_eq!(clerk.listed(3), ["A 23:50, B 00:40 +1", "C 07:00", "D 09:00"]);
    assert_eq!(clerk.plan_from(TUESDAY).after.served, 4);

    clerk.book(&booking("B1001", "By phone", 2, 800), None).unwrap();
    clerk.take_sheet(List::Rides, &sheet(&["B,2026-03-11,06:30", "E,2026-03-12,11:00"]), false);
    assert_eq!(clerk.listed(3), ["A 23:50", "C 07:00, B 06:30", "D 09:00, B1001 13:20, E 11:00"]);
    // The same number a day later is another booking.
    clerk.take_sheet(List::Rides, &sheet(&["C,2026-03-12,07:00"]), true);
    assert_eq!(clerk.listed(3), ["A 23:50", "C 07:00, B 06:30", "B1001 13:20, C 07:00"]);
}

#[test]
fn an_address_that_is_settled_on_one_date_makes_rides_on_the_others() {
    let (_folder, clerk) = small_office();
    clerk.take_sheet(List::Places, "Name,Latitude,Longitude\nMill,50.01,6\n", false);
    let rows = "Ref,Date,Time,From,To\nA,2026-03-10,09:00,Mill,Quay\nB,2026-03-11,09:00,QUAY,Mill\n\
                C,2026-03-12,09:00,Mill,Quay\nD,2026-03-12,10:00,Mill,Elsewhere\n";
    assert_eq!(clerk.take_sheet(List::Rides, rows, false).waiting, 4);
    let quay = [Place { id: "Quay".into(), name: String::new(), lat: Some(50.03), lon: Some(6.0) }];
    assert_eq!([(); 2].map(|()| clerk.spread_places(&quay, TUESDAY)), [Ok(2), Ok(0)]);
    let counts = |day| clerk.day(days_after(TUESDAY, day)).map(|day| (day.rides.len(), day.attention.len())).unwrap();
    assert_eq!([0, 1, 2].map(counts), [(0, 1), (1, 0), (1, 1)]);
}

#[test]
fn a_starting_fleet_serves_the_rides_of_every_date_and_the_payroll_says_what_is_only_planned() {
    let (_folder, clerk) = small_office();
    clerk.change_day(TUESDAY, |day| (day.drivers, day.cars) = Default::default());
    assert!(clerk.office.basis().unwrap().lacks_fleet() && clerk.add_starting_fleet().is_err());
    for (id, day, minute) in [("B1", 0, 420), ("B2", 2, 1200), ("B3", 2, 1200), ("B4", 2, 1200)] {
        clerk.book(&booking(id, "Patient", day, minute), None).unwrap();
    }
    assert!(clerk.add_starting_fleet().unwrap() >= 3);
    assert_eq!(clerk.plan_from(TUESDAY).after.served, 4);
    let warning = |days| crate::handout::payroll::warning(&clerk.office, &days).unwrap();
    let expected = "It has the planned hours of 2 days not ended yet, from Tue 10 Mar on.";
    assert_eq!(warning(TUESDAY..=days_after(TUESDAY, 6)).as_deref(), Some(expected));
    assert_eq!(warning(days_after(TUESDAY, 3)..=days_after(TUESDAY, 6)), None);
}

#[test]
fn a_week_is_planned_on_the_roads_of_the_region() {
    let (folder, mut clerk) = small_office();
    let file = folder.path().join("town.osm.pbf");
    std::fs::write(&file, invented::file(&invented::town().blocks())).unwrap();
    let watch = crate::region::Watch { cancel: &AtomicBool::new(false), report: &|_| {} };
    clerk.post.region = Some(Region::prepare(&file, &Default::default(), &watch).unwrap().into());
    let move_to = |place: &mut Place, east| [place.lat, place.lon] = invented::at(east, 0.0).map(Some);
    clerk.change_day(TUESDAY, |day| move_to(&mut day.places[0], 100.0));
    let mut in_town = booking("B1", "Patient", 1, 600);
    in_town.places.iter_mut().zip([50.0, 200.0]).for_each(|(place, east)| move_to(place, east));
    clerk.book(&in_town, None).unwrap();
    assert_eq!(clerk.plan_from(TUESDAY).after.served, 1);
    let day = clerk.day(days_after(TUESDAY, 1)).unwrap();
    assert!(*day.travel.matrix != Default::default() && !lacks_roads(&day));
}

#[test]
fn a_drivers_sheet_gives_weekly_rules_a_pattern_or_a_roster() {
    let (_folder, clerk) = small_office();
    for heading in ["min_rest_h", "Min rest", "Minimum rest (hours)", "Rest between shifts"] {
        let sheet = format!(
            "Driver,Base,{heading},Max hours per week,Max days in a row,Contracted hours\nD2,Garage,9,45,5,30\n"
        );
        clerk.change_day(TUESDAY, |day| day.drivers[1].min_rest_h = None);
        clerk.take_sheet(List::Drivers, &sheet, false);
        let driver = clerk.day(TUESDAY).unwrap().drivers[1].clone();
        assert_eq!(
            (driver.min_rest_h, driver.max_week_h, driver.max_days_in_row, driver.contracted_h),
            (Some(9.0), Some(45.0), Some(5), Some(30.0)),
            "{heading}"
        );
        assert_eq!((driver.breaks.len(), driver.max_shift_min), (0, None));
    }
    let starts = |id: usize| -> Vec<_> {
        let start = |date| {
            clerk.day(date).map(|day| {
                (day.why_off(&day.drivers[id]).is_none() && !day.drivers[id].off_sick)
                    .then(|| day.drivers[id].start_earliest.local.hour())
            })
        };
        dates(TUESDAY, days_after(TUESDAY, 2)).map(|date| start(date).unwrap()).collect()
    };
    clerk.take_sheet(
        List::Drivers,
        "Driver,Base,Weekday,From,Until\nD3,Garage,Tuesday,05:00,13:00\nD3,Garage,Thursday,09:00,17:00\n",
        false,
    );
    assert_eq!((starts(0), starts(2)), (vec![Some(6); 3], vec![Some(5), None, Some(9)]));
    clerk.take_sheet(
        List::Drivers,
        "Driver,Base,Date,From,Until\nD1,Garage,2026-03-10,08:00,16:00\nD2,Garage,2026-03-11,10:00,16:00\n",
        false,
    );
    assert_eq!(starts(0), [Some(8), None, Some(6)]);
}

/// Holds the week's rules against the shifts alone, with none of the code that makes the limits.
fn assert_rules_between_days(diary: &Diary) {
    let all: Vec<(Date, &Worked)> =
        diary.iter().flat_map(|(&date, shifts)| shifts.iter().map(move |it| (date, it))).collect();
    for &(date, shift) in &all {
        let own = || all.iter().filter(|other| other.1.driver == shift.driver);
        assert!(
            own().all(|other| other.0 <= date || other.1.start - shift.end >= 11 * 3600),
            "{} rests after {date}",
            shift.driver
        );
        assert!(own().map(|other| other.1.end - other.1.start).sum::<i64>() <= 40 * 3600, "{}'s hours", shift.driver);
        assert!(
            own().filter(|other| (0..6).contains(&(other.0 - date).get_days())).count() < 6,
            "{} in a row",
            shift.driver
        );
        for (later, (car, _, back)) in
            all.iter().filter(|other| other.0 > date).flat_map(|other| shift.cars.iter().map(move |car| (other.1, car)))
        {
            assert!(later.cars.iter().all(|(other, leave, _)| other != car || leave >= back), "{car} after {date}");
        }
    }
}

#[test]
fn a_week_keeps_the_rules_between_its_days_however_it_is_planned() {
    for seed in 1..=2 {
        let (folder, post) = (tempfile::tempdir().unwrap(), small_office().1.post);
        let mut basis = invent::basis(Kind::Sedan, 24, seed).unwrap();
        // With free starts and late ends, last night's finish matters.
        basis.fleet.drivers.iter_mut().for_each(|it| {
            (it.start_earliest, it.start_latest, it.end_latest) =
                (Calendar::on(basis.date, &Day::default()).at_hour(3), None, None)
        });
        basis.fleet.drivers.truncate(6);
        let (clerk, monday) =
            (post.create(&folder.path().join("week.office"), &basis).unwrap(), days_after(TUESDAY, -1));
        let week = monday..=days_after(monday, 6);
        dates(monday, *week.end()).for_each(|date| _ = clerk.invent(Kind::Sedan, 24, seed, date).unwrap());
        for day in [3, 0, 6, 2, 1, 5, 4, 2] {
            let mut sitting = clerk.sit(days_after(monday, day)).unwrap();
            let state = sitting.with(|session| session.state().clone()).unwrap();
            let solved = crate::testing::solved(state.problem(), 20).roster.to_plan(state.problem());
            _ = clerk.apply(&mut sitting, state.found(solved, false));
            sitting.close().unwrap();
            assert_rules_between_days(&clerk.office.digests(&week).unwrap());
        }
        let planned = clerk.plan_from(monday);
        let diary: Diary = clerk.office.digests(&week).unwrap();
        assert_rules_between_days(&diary);
        assert!(planned.after.hours > 150.0 && planned.before.is_some(), "{planned:?}");
        for (&date, shifts) in &diary {
            let day = clerk.day(date).unwrap();
            assert_eq!(&Worked::all(&day, day.plan.as_ref().unwrap()), shifts, "opening {date} changes no shift");
        }
    }
}

#[test]
fn reports_become_timings_and_an_erased_passenger_is_nowhere_in_any_file() {
    let (folder, clerk) = small_office();
    clerk.book(&booking("B1", "Quintessa", 0, 480), None).unwrap();
    clerk.book(&booking("B2", "Other", 0, 700), None).unwrap();
    let order = Order {
        booking: booking("S1", "Quintessa", 1, 600),
        weekdays: [3].into(),
        until: None,
        skips: [].into(),
        on_holidays: false,
    };
    clerk.change_basis(TUESDAY, |basis| basis.set_order(order)).unwrap();
    clerk.plan_from(TUESDAY);
    let (ride_id, Booking { ride, places, .. }) = (|| "B1".to_owned(), booking("B3", "Quintessa", 0, 900));
    let book = Happening::Book { ride: ride.into(), places, ways: Vec::new() };
    let (arrive, pickup, dropoff) = (
        Happening::Arrive { ride_id: ride_id() },
        Happening::Pickup { ride_id: ride_id() },
        Happening::Dropoff { ride_id: ride_id() },
    );
    clerk.drive(
        TUESDAY,
        vec![
            (479, arrive),
            (487, pickup),
            (507, dropoff),
            (520, book),
            (530, Happening::Cancel { ride_id: "B3".into() }),
        ],
    );
    let timings: Timings = clerk.office.digests(&(TUESDAY..=TUESDAY)).unwrap().remove(&TUESDAY).unwrap();
    assert_eq!((timings.stays[0].took_min, timings.legs[0].took_s, timings.legs[0].hour), (7.0, 1200.0, 8));

    let (path, backup, cost) = (
        clerk.office.path().to_owned(),
        clerk.office.back_up().unwrap(),
        clerk.day(TUESDAY).unwrap().plan.clone().unwrap().cost,
    );
    let post = clerk.post.clone();
    drop(clerk);
    assert_eq!(crate::store::office::erase(&path, &Whom::Passenger("quintessa".into())).unwrap(), 3);
    for file in [&path, &backup] {
        let bytes = std::fs::read(file).unwrap().to_ascii_lowercase();
        assert!(!bytes.windows(9).any(|it| it == b"quintessa"), "{}", file.display());
        let office = post.open(file).unwrap().office;
        let whole = |date| office.day(date).map(|it| it.history.put_into(it.day).to_json()).unwrap();
        let all = dates(TUESDAY, days_after(TUESDAY, 8)).map(whole).collect::<String>();
        assert!(!all.contains("Quintessa") && !all.contains("55509") && all.contains("House of Other"), "{all}");
        assert!(
            office.customers_like("quint", 5).unwrap().is_empty() && office.places_like("quint", 5).unwrap().is_empty()
        );
        assert_eq!(office.day(TUESDAY).unwrap().day.plan.unwrap().cost, cost);
    }
    assert_eq!(crate::store::office::erase(&path, &Whom::Before(days_after(TUESDAY, 1))).unwrap(), 3);
    assert!(post.open(&path).unwrap().office.search("other", TUESDAY, 5).unwrap().is_empty());
    drop(folder);
}
