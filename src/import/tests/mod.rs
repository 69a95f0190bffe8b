//! The import, on the project's sample sheets and on small files written for one case each.

mod columns;
mod files;
mod meanings;
mod mobility;
mod rows;
mod rules;
mod updates;

use super::*;

const ZONE: &str = "America/New_York";
const RIDES: &str = include_str!("../../../assets/sheets/rides.csv");
const DRIVERS: &str = include_str!("../../../assets/sheets/drivers.csv");
const CARS: &str = include_str!("../../../assets/sheets/cars.csv");
const PLACES: &str = include_str!("../../../assets/sheets/places.csv");

fn source(bytes: impl AsRef<[u8]>) -> Source {
    Source::of("sheet.csv", bytes.as_ref(), None).unwrap()
}

fn run(sources: &[Source], into: Option<&Day>) -> Result<Outcome, Halt> {
    import(&Request { sources, into, timezone: ZONE, keep_gone: false, rules: None, address_book: &|_| None })
}

/// These rides, with the sample drivers, cars and places.
fn with_office(rides: Source) -> Result<Outcome, Halt> {
    run(&[rides, source(DRIVERS), source(CARS), source(PLACES)], None)
}

fn sample() -> Day {
    with_office(source(RIDES)).unwrap().day
}

fn question(result: Result<Outcome, Halt>) -> Question {
    match result {
        Err(Halt::Questions(mut questions)) => questions.remove(0),
        other => panic!("no question: {other:?}"),
    }
}

fn answered(mut source: Source, answer: Answer) -> Source {
    source.answer(&answer);
    source
}

/// A ride between two sample places at each of these times.
fn rides_at(times: &[&str]) -> Source {
    let rows = times.iter().map(|time| format!("{time}\tDepot\tFerry Pier\n"));
    source(format!("Pickup time\tFrom\tTo\n{}", rows.collect::<String>()))
}

fn pickups(day: &Day) -> Vec<String> {
    day.rides.iter().map(|ride| ride.pickup_time().unwrap().to_string()).collect()
}

#[test]
fn the_sample_sheets_give_this_day() {
    let day = sample();
    assert_eq!([day.rides.len(), day.drivers.len(), day.cars.len(), day.places.len()], [6, 3, 2, 6]);
    assert_eq!((day.name.as_str(), day.attention.len()), ("2027-03-16", 0));
    let (airport, clinic) = (&day.rides[1], &day.rides[2]);
    assert_eq!((airport.id.as_str(), airport.load(), airport.category), ("0072", 5, 1));
    assert_eq!(airport.stops[0].latest.unwrap().to_string(), "2027-03-16T07:40:00");
    // 12.25 miles.
    assert_eq!((airport.stops[1].place.as_str(), airport.stops[1].leg_km), ("Convention Hall", Some(19.714_464)));
    assert_eq!((clinic.locked_to.as_deref(), clinic.notes.as_str()), (Some("D2"), "=VIP"));
    assert_eq!((day.drivers[0].max_shift_min, day.drivers[0].wage_per_h), (Some(570.0), 23.5));
    assert_eq!(day.drivers[2].end_latest.unwrap().to_string(), "2027-03-17T02:30:00");
    assert_eq!((day.cars[1].category, day.cars[1].seats, day.cars[1].cost_per_km), (1, 6, 0.55));
}

#[test]
fn blank_templates_import_back_with_every_column_known() {
    let book = template_workbook().unwrap();
    for kind in Kind::ALL {
        for sheet in [source(template(kind)), Source::of("blank.xlsx", &book, Some(kind)).unwrap()] {
            assert_eq!(sheet.layout.kind, kind);
            assert!(sheet.layout.columns.iter().all(Option::is_some), "{:?}", sheet.layout);
            assert_eq!(run(&[sheet], Some(&sample())).unwrap().day, sample());
        }
    }
    let filled = template(Kind::Rides) + "7,2027-03-16,08:00,Depot,Ferry Pier,,,,,,'+1 555 0100,,\r\n";
    assert_eq!(with_office(source(filled)).unwrap().day.rides[0].phone, "+1 555 0100");
}

#[test]
fn a_starting_fleet_has_a_driver_for_each_ride_at_once_and_fits_them_all() {
    let rides = "Time,From,To,Pax,Requires\n".to_owned() + &"2027-03-16 08:00,Depot,Ferry Pier,7,ramp\n".repeat(3);
    let later = "2027-03-16 11:00,Depot,Ferry Pier,,\n2027-03-16 22:00,Depot,Ferry Pier,,\n";
    let day = run(&[source(rides + later), source(PLACES)], None).unwrap().day;
    // Three at eight, one of whom takes eleven; one for the evening; one to spare.
    assert_eq!(fleet_size(&day), 5);
    let day = with_fleet(day, 5);
    assert_eq!((day.drivers.len(), day.cars.len(), day.validate()), (5, 5, vec![]));
    assert_eq!((day.cars[0].seats, day.cars[0].base.as_str()), (7, "Depot"));
    assert_eq!(day.drivers[4].skills, ["ramp"]);
}
