//! What a row means: its status, its appointment, its way back, a driver's day, and times that are bare numbers.

use jiff::civil::date;

use super::*;
use crate::day::{Driver, Ride, When};

/// Rides from the depot to the pier on one date, numbered from 1, with these further columns.
pub(super) fn rides(headings: &str, rows: &[&str]) -> Source {
    let rows = (1..).zip(rows).map(|(id, row)| format!("{id},2027-03-16,Depot,Ferry Pier,{row}\n"));
    source(format!("Ref,Date,From,To,{headings}\n{}", rows.collect::<String>()))
}

pub(super) fn read(headings: &str, rows: &[&str]) -> Day {
    with_office(rides(headings, rows)).unwrap().day
}

fn ids(day: &Day) -> [Vec<&str>; 2] {
    [day.rides.iter().map(|it| &*it.id).collect(), day.attention.iter().map(|it| &*it.id).collect()]
}

fn clock(time: Option<When>) -> String {
    time.map(|time| time.local.strftime("%H:%M").to_string()).unwrap_or_default()
}

pub(super) fn drivers(text: &str) -> Vec<Driver> {
    run(&[source(RIDES), source(text), source(CARS), source(PLACES)], None).unwrap().day.drivers
}

#[test]
fn cancelled_bookings_no_shows_and_quotes_are_listed_and_not_planned() {
    let statuses =
        ["Confirmed", "", "CANCELED", "Late cancel", "No-show", "Quote", "Storniert", "Annulée", "Will call"];
    let rows = statuses.map(|status| format!("08:00,{status}"));
    let outcome = with_office(rides("Time,Status", &rows.each_ref().map(String::as_str))).unwrap();
    assert_eq!(ids(&outcome.day), [vec!["1", "2"], vec!["9"]]);
    let reasons: Vec<_> = outcome.found[0].understood.left_out.iter().map(|it| &*it.reason).collect();
    assert_eq!(reasons[1..4], ["4 is cancelled", "5 is a no-show", "6 is a quote"]);
    let flags = [
        ("Cancelled?", "N", "Y"),
        ("is_cancelled", "0", "1"),
        ("Cancelled on", "", "2027-03-01"),
        ("No show", "", "x"),
        ("Confirmed", "yes", "no"),
        ("Notes", "Do not cancel", "Cancelled"),
    ];
    for (heading, kept, dropped) in flags {
        let day = read(&format!("Time,{heading}"), &[&format!("08:00,{kept}"), &format!("09:00,{dropped}")]);
        assert_eq!(ids(&day), [vec!["1"], vec![]], "{heading}");
    }
}

#[test]
fn a_status_that_is_not_known_is_asked_and_remembered_with_the_layout() {
    for status in ["On hold", "Cancellation requested", "Not cancelled", "7"] {
        assert_eq!(question(with_office(rides("Time,Status", &[&format!("08:00,{status}")]))).option, "--status");
    }
    let first = answered(rides("Time,Status", &["08:00,On hold"]), Answer::Status("On hold".into(), Status::Wait));
    let mut next = rides("Time,Status", &["08:00,Booked", "09:00,ON  HOLD"]);
    next.recall(&ron::from_str(&ron::to_string(&first.layout).unwrap()).unwrap());
    assert_eq!(ids(&with_office(next).unwrap().day), [["1"], ["2"]]);
}

#[test]
fn a_cancellation_in_a_newer_export_takes_the_ride_out_even_where_the_gone_are_kept() {
    let day = read("Time,Status", &["08:00,Booked", "09:00,Booked", "10:00,Booked"]);
    let sources = [rides("Time,Status", &["08:00,Cancelled", "09:00,Booked"])];
    let request = Request {
        sources: &sources,
        into: Some(&day),
        timezone: "",
        keep_gone: true,
        rules: None,
        address_book: &|_| None,
    };
    let outcome = import(&request).unwrap();
    assert_eq!(
        (&ids(&outcome.day)[0], &outcome.changes[0].cancelled),
        (&vec!["2", "3"], &vec![("1".into(), "cancelled")])
    );
    let booked_again = "Ref,Time,From,To,Status\n1,2027-03-16 08:00,Depot,Depot,Cancelled\n1,2027-03-16 08:30,Depot,Ferry Pier,Booked\n";
    assert_eq!(pickups(&run(&[source(booked_again)], Some(&day)).unwrap().day), ["2027-03-16T08:30:00"]);
}

#[test]
fn a_will_call_waits_for_its_time() {
    let day = read(
        "Time,Will call,Notes",
        &["08:00,N,", "14:00,Y,", "W/C,,", "15:00,,will call", "00:00,N,return", "09:00,,Will call on arrival"],
    );
    assert_eq!(ids(&day), [["1", "5", "6"], ["2", "3", "4"]]);
    assert!(
        day.attention
            .iter()
            .all(|row| row.cause().contains("will-call") && row.ride.as_ref().unwrap().first_time().is_none())
    );
    assert_eq!(
        ids(&read("Time,Leg", &["00:00,Outbound", "00:00,Return", "11:00,Return"])),
        [vec!["1", "3"], vec!["2"]]
    );
    let back =
        source("Ref,Date,Time,From,To\n1,2027-03-16,08:00,Depot,Ferry Pier\n2,2027-03-16,00:00,Ferry Pier,Depot\n");
    assert_eq!(ids(&with_office(back).unwrap().day), [["1"], ["2"]]);
}

#[test]
fn a_return_time_books_the_way_back() {
    let day = read("Time,Return time", &["08:00,11:30", "09:00,00:00", "10:00,", "22:00,01:00"]);
    assert_eq!(ids(&day), [vec!["1", "1-R", "2", "3", "4", "4-R"], vec!["2-R"]]);
    assert_eq!((&*day.rides[1].stops[0].place, &*pickups(&day)[5]), ("Ferry Pier", "2027-03-17T01:00:00"));
}

#[test]
fn an_appointment_is_a_time_to_arrive_by() {
    let day = read("Pickup time,Appointment", &[",10:00", "09:00,10:00", "00:00,10:00", "12:00,00:00", "12:00,10:00"]);
    let times = |ride: &Ride| [ride.pickup_time(), ride.stops[1].earliest, ride.stops[1].latest].map(clock).join(" ");
    let read: Vec<_> = day.rides.iter().map(times).collect();
    assert_eq!(read, [" 09:30 10:00", "09:00  10:00", " 09:30 10:00", "12:00  "]);
    assert!(day.attention[0].cause().contains("soon after the pickup"));
    let changes = run(&[rides("Pickup time,Appointment", &[",10:00", "09:00,10:20"])], Some(&day)).unwrap().changes;
    assert_eq!(changes[0].changed, [("2".into(), vec!["appointment".into()])]);
}

#[test]
fn a_ride_may_be_shared_stop_on_the_way_and_have_its_own_grace() {
    let day = read(
        "Time,Shared,Via 2,Via 1,Grace (min)",
        &["08:00,Y,Airport North,Convention Hall,5", "09:00-09:40,N,,,", "10:00,,Pier 9,,0"],
    );
    let places: Vec<_> = day.rides[0].stops.iter().map(|stop| &*stop.place).collect();
    assert_eq!(places, ["Depot", "Convention Hall", "Airport North", "Ferry Pier"]);
    assert_eq!(
        day.rides.iter().map(|it| (it.shared, clock(it.stops[0].latest))).collect::<Vec<_>>(),
        [(true, "08:05".into()), (false, "09:40".into())]
    );
    let pier = Place { id: "P9".into(), lat: Some(40.76), lon: Some(-73.97), ..Place::default() };
    let ride = place_found(day, "pier 9", pier).unwrap().rides.remove(2);
    assert_eq!((&*ride.stops[1].place, clock(ride.stops[0].latest)), ("P9", "10:00".into()));
}

#[test]
fn a_driver_who_is_not_available_gets_no_work() {
    let columns = [
        ("Available?", "0", "1"),
        ("Working", "", "x"),
        ("Sick", "yes", ""),
        ("Status", "Holiday", "Active"),
        ("Shift", "OFF", "6-14"),
    ];
    for (heading, off, on) in columns {
        let read = drivers(&format!("Driver,Base,{heading}\nD2,Depot,{off}\nD3,Depot,{on}\n"));
        assert_eq!(read.iter().map(|it| it.off_sick).collect::<Vec<_>>(), [true, false], "{heading}");
    }
    let outcome = run(&[source("Driver,Base,Available\nD2,Depot,no\n")], Some(&sample())).unwrap();
    assert!(outcome.notes.contains(&"0073 is not locked to D2, who is not available".into()), "{:?}", outcome.notes);
}

#[test]
fn a_driver_has_a_break_and_a_place_to_end() {
    let read = drivers(
        "Driver,Shift,Break,Ends at\nD1,22:00-06:00,45,Ferry Pier\nD2,06:00-14:00,10:00-10:20,anywhere\nD3,,no,Depot\n",
    );
    assert_eq!(read[0].end_latest.unwrap().to_string(), "2027-03-17T06:00:00");
    let (by_length, by_clock) = (&read[0].breaks[0], &read[1].breaks[0]);
    assert_eq!(
        (by_length.minutes, by_length.after_min, read[0].end.as_deref()),
        (45.0, Some(180.0), Some("Ferry Pier"))
    );
    assert_eq!((by_clock.minutes, clock(by_clock.latest), read[1].ends_anywhere), (20.0, "10:00".into(), true));
    assert_eq!((read[2].breaks.len(), &read[2].end), (0, &None));
    let rest = drivers("Driver,Start,Break from,Break until,Break (min)\nD2,06:00,11:00,13:00,30\n")
        .remove(0)
        .breaks
        .remove(0);
    assert_eq!((rest.minutes, clock(rest.earliest), clock(rest.latest)), (30.0, "11:00".into(), "12:30".into()));
}

#[test]
fn a_column_of_numbers_is_read_one_way_as_a_whole() {
    let times = |source| {
        with_office(source).unwrap().day.rides.iter().map(|it| clock(it.pickup_time())).collect::<Vec<_>>().join(" ")
    };
    let columns: [(_, &[_], _); 8] = [
        ("Time", &["18.3", "9.15", "0.3", "7"], "18:30 09:15 00:30 07:00"),
        ("Time", &["8.75", "9.5", "0.25"], "08:45 09:30 00:15"),
        ("Time", &["0.25", "0.5"], "06:00 12:00"),
        ("Time", &["480", "510", "20"], "08:00 08:30 00:20"),
        ("Time", &["830", "2145", "30"], "08:30 21:45 00:30"),
        ("Time", &["800", "930", "1015"], "08:00 09:30 10:15"),
        ("Pickup (minutes since midnight)", &["600", "720"], "10:00 12:00"),
        ("Pickup time (seconds)", &["30600"], "08:30"),
    ];
    for (heading, cells, expected) in columns {
        assert_eq!(times(rides(heading, cells)), expected, "{cells:?}");
    }
    for cells in [["600", "720"], ["8.5", "9.25"], ["0.30", "0.45"]] {
        assert_eq!(question(with_office(rides("Time", &cells))).option, "--times", "{cells:?}");
    }
    assert_eq!(times(answered(rides("Time", &["600", "720"]), Answer::Clock(Clock::Minutes))), "10:00 12:00");
}

#[test]
fn a_day_of_the_month_needs_its_month_stated() {
    let sheet = "Day,Time,From,To\n16,08:00,Depot,Ferry Pier\n";
    assert_eq!(question(with_office(source(sheet))).option, "--month");
    let stated = [
        answered(source(sheet), Answer::Month(date(2027, 3, 1))),
        answered(source(format!("{sheet}17,09:00,Depot,Ferry Pier\n")), Answer::Dates(Dates::One(date(2027, 3, 16)))),
        source(format!("Fahrten im März 2027\n{sheet}")),
        source("Year,Month,Day,Time,From,To\n2027,Mar,16,08:00,Depot,Ferry Pier\n"),
    ];
    for rides in stated {
        assert_eq!(pickups(&with_office(rides).unwrap().day), ["2027-03-16T08:00:00"]);
    }
}

#[test]
fn a_row_of_units_is_passed_over_and_gives_its_units() {
    let sheet =
        "Date,Time,From,To,Distance,Duration\ndd/mm/yyyy,hh:mm,,,miles,(h)\n16/03/2027,08:00,Depot,Ferry Pier,10,0.5\n";
    let outcome = with_office(source(sheet)).unwrap();
    let stop = &outcome.day.rides[0].stops[1];
    assert_eq!((stop.leg_km, stop.leg_min, outcome.day.attention.len()), (Some(16.093_44), Some(30.0), 0));
    assert_eq!(outcome.found[0].understood.left_out[0].rows, [2]);
}
