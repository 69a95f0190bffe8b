//! Dates, numbers and places in a row: what is read, what is asked, and what waits.

use jiff::civil::date;

use super::*;

#[test]
fn one_moment_in_many_spellings() {
    let spellings = [
        "2027-03-16T18:00",
        "2027/3/16 6 PM",
        "16/03/2027 18:00:00.000",
        "Tuesday, March 16th, 2027 at 6:00pm",
        "16-Mar-27 18h00",
        "16. März 2027 18.00",
        "6:00 PM 3/16/27",
        "2027-03-16T22:00:00Z",
        "2027-03-17 03:30 +05:30",
        "2027-03-16 18:00 EDT",
        "46462.75",
        "46462,75",
        "1805234400",
    ];
    for text in spellings {
        assert_eq!(pickups(&with_office(rides_at(&[text])).unwrap().day), ["2027-03-16T18:00:00"], "{text}");
    }
    let twelves = rides_at(&["2027-03-16 12:05 AM", "2027-03-16 12:05 PM"]);
    assert_eq!(pickups(&with_office(twelves).unwrap().day), ["2027-03-16T00:05:00", "2027-03-16T12:05:00"]);
}

#[test]
fn a_date_that_reads_two_ways_is_asked() {
    let rides = rides_at(&["03/04/2027 08:00"]);
    let asked = question(with_office(rides.clone()));
    assert_eq!((asked.option, asked.choices[0].0.as_str()), ("--date-format", "Day, month, year: 3 April 2027"));
    let rides = answered(rides, Answer::DateOrder(DateOrder::MonthFirst));
    assert_eq!(pickups(&with_office(rides).unwrap().day), ["2027-03-04T08:00:00"]);
}

#[test]
fn a_date_with_no_year_takes_that_of_the_date_asked_for() {
    let rides = rides_at(&["03/16 08:00", "Mar 16 9:00", "03/17 09:00"]);
    assert_eq!(question(with_office(rides.clone())).option, "--date");
    let rides = answered(rides, Answer::Dates(Dates::One(date(2027, 3, 16))));
    assert_eq!(pickups(&with_office(rides).unwrap().day), ["2027-03-16T08:00:00", "2027-03-16T09:00:00"]);
}

#[test]
fn mangled_dates_are_asked_and_one_date_of_many_is_taken() {
    let rides = rides_at(&["2003/9/27 8:00", "2003/10/27 9:00", "3/24/27 7:00"]);
    assert!(question(with_office(rides.clone())).text.contains("\"2003/9/27 8:00\" is ambiguous"));
    let rides = answered(rides, Answer::DateOrder(DateOrder::MonthFirst));
    assert_eq!(question(with_office(rides.clone())).choices.len(), 4);
    let absent = answered(rides.clone(), Answer::Dates(Dates::One(date(2027, 3, 1))));
    assert!(question(with_office(absent)).text.contains("no row is dated 2027-03-01"));
    let outcome = with_office(answered(rides, Answer::Dates(Dates::One(date(2027, 3, 9))))).unwrap();
    assert_eq!(pickups(&outcome.day), ["2027-03-09T08:00:00"]);
    assert!(outcome.notes[0].contains("2 rows of 2 other dates left out"), "{:?}", outcome.notes);
}

#[test]
fn a_repeated_hour_is_asked_and_a_skipped_one_waits() {
    let rides = rides_at(&["2027-11-07 01:50"]);
    assert_eq!(question(with_office(rides.clone())).option, "--repeated-hour");
    let stop = |which| {
        with_office(answered(rides.clone(), Answer::Repeated(which))).unwrap().day.rides.remove(0).stops.remove(0)
    };
    assert_eq!(stop(Repeated::Second).earliest.unwrap().to_string(), "2027-11-07T01:50:00-05:00");
    assert_eq!(stop(Repeated::First).latest.unwrap().to_string(), "2027-11-07T01:05:00-05:00");
    let day = with_office(rides_at(&["2027-03-14 02:30", "2027-03-14 03:30"])).unwrap().day;
    assert!(day.rides.len() == 1 && day.attention[0].cause().contains("the clocks go forward"));
}

#[test]
fn money_and_units_are_converted_and_doubtful_ones_asked() {
    let cars = |text: &str| run(&[source(text), source(PLACES)], None);
    let car = cars("Car;Seats;Cost per mile;Fixed cost\nC1;4;1,609344 €;1.250,50 €\n").unwrap().day.cars.remove(0);
    assert_eq!((car.cost_per_km, car.fixed_cost, car.base.as_str()), (1.0, 1250.5, "Depot"));
    assert_eq!(question(cars("Car;Seats;Fixed cost\nC1;4;1.250\n")).option, "--decimal");
    assert_eq!(question(with_office(source(RIDES.replace("Miles", "Distance")))).option, "--units");
    // A tenth of a degree north is 11.1 km, so a way of 9 is not in kilometres.
    let rides = "Time,Lat,Lon,Lat,Lon,Distance\n".to_owned() + &"2027-03-16 08:00,40.7,-74,40.8,-74,9\n".repeat(5);
    assert_eq!(run(&[source(rides)], None).unwrap().found[0].unit, Some(Unit::Miles));
}

#[test]
fn each_row_that_cannot_be_planned_waits_with_its_row_and_cause() {
    let rides = "Id,Time,Pickup lat,Pickup lon,To,Pax\n\n\
        1,2027-03-16 08:00,40.75,-73.98,Depot,1\n\
        2,2027-03-16 08:00,0,0,Depot,1\n\
        3,2027-03-16 08:00,-73.98,40.75,Depot,1\n\
        4,on request,40.75,-73.98,Depot,1\n\
        5,2027-03-16 08:00,40.75,-73.98,Total Fitness,1\n\
        6,2027-03-16 08:00,40.75,-73.98,Depot,two\n\
        1,2027-03-16 09:00,40.75,-73.98,Depot,1\n\
        8,2027-03-16 09:00,40.75,-73.98,Depot,1,2\n";
    let day = with_office(source(rides)).unwrap().day;
    let causes = ["0, 0", "swapped", "is not a time", "not a known place", "whole number", "same id", "more cells"];
    assert_eq!((day.rides.len(), day.attention.len()), (1, causes.len()));
    for ((row, cause), number) in day.attention.iter().zip(causes).zip(4..) {
        assert!(row.row == number && row.cause().contains(cause) && row.cells.len() >= 6, "{row}");
    }
    assert_eq!(day.unknown_places(), ["Total Fitness"]);
    let gym = Place { id: "Gym".into(), lat: Some(40.76), lon: Some(-73.97), ..Place::default() };
    let day = place_found(day, "total fitness", gym).unwrap();
    assert_eq!((day.rides[1].id.as_str(), day.rides[1].stops[1].place.as_str(), day.attention.len()), ("5", "Gym", 6));
}

#[test]
fn the_address_book_places_what_the_files_do_not() {
    let address_book =
        |name: &str| Some(Place { id: name.into(), lat: Some(40.7), lon: Some(-74.0), ..Place::default() });
    let sources = [rides_at(&["2027-03-16 08:00"])];
    let request = Request {
        sources: &sources,
        into: None,
        timezone: ZONE,
        keep_gone: false,
        rules: None,
        address_book: &address_book,
    };
    let day = import(&request).unwrap().day;
    assert_eq!((day.rides.len(), day.places.len()), (1, 2));
}
