use super::*;
use crate::day::{Firm, Usual};

#[test]
fn the_firms_rules_fill_in_what_the_sheets_leave_open() {
    let sheet = |kind, text: &str| Source::of("list.csv", text.as_bytes(), Some(kind)).unwrap();
    let sources = [
        sheet(Kind::Places, "Name,Latitude,Longitude\nGarage,40.70,-73.90\nJFK Terminal 4,40.64,-73.78"),
        sheet(Kind::Cars, "Id,Vehicle type,Seats,Cost per km\nC1,Saloon,4,\nC2,MPV,7,0.5"),
        sheet(
            Kind::Drivers,
            "Id,Name,Mobile,From,Until,Hourly rate,Break\nD1,Day desk,555 0101,06:00,18:00,,\nD2,Relief,555 0102,06:00,09:00,25,no",
        ),
        sheet(
            Kind::Rides,
            "Id,Date,Pickup time,Pickup,Drop-off,Flight,VIP,Fare,Preferred driver,Barred driver\n\
             R1,2026-03-17,09:00,JFK Terminal 4,Garage,BA 117,yes,$85.50,Day desk,Relief\n\
             R2,2026-03-17,11:00,Garage,JFK Terminal 4,BA 178,,on account,,",
        ),
    ];
    let (firm, usual) = (Firm::default(), Usual::sensible());
    let rules = Some((&firm, &usual));
    let request =
        Request { sources: &sources, into: None, timezone: ZONE, keep_gone: false, rules, address_book: &|_| None };
    let day = import(&request).unwrap().day;
    let drivers = day.drivers.iter().map(|it| (it.phone.as_str(), it.wage_per_h, it.min_shift_min, it.breaks.len()));
    assert_eq!(Vec::from_iter(drivers), [("555 0101", 20.0, 240.0, 1), ("555 0102", 25.0, 180.0, 0)]);
    assert_eq!((day.cars[0].cost_per_km, day.cars[1].cost_per_km, day.class_name(2)), (0.3, 0.5, "MPV".into()));
    let rides = day.rides.iter().map(|it| (it.stops[0].dwell_min, it.vip, it.bump_cost, it.fare));
    assert_eq!(Vec::from_iter(rides), [(20.0, true, Some(5000.0), Some(85.5)), (3.0, false, None, None)]);
    let first = &day.rides[0];
    assert_eq!((Vec::from_iter(first.prefers.keys()), &first.barred), (vec![&"D1".into()], &vec!["D2".into()]));
    assert_eq!(first.stops[0].due.unwrap().to_string(), "2026-03-17T08:55:00");
}
