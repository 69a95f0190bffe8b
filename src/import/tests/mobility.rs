//! Wheelchairs, escorts, luggage, longest rides and hours at the wheel.

use super::meanings::{drivers, read, rides};
use super::*;
use crate::day::spaces::in_words;

/// Each ride's seats and spaces.
fn taken(day: &Day) -> Vec<String> {
    day.rides.iter().map(|ride| format!("{} {}", ride.load(), in_words(&ride.takes)).trim().into()).collect()
}

fn role_of(heading: &str, headings: &str, rows: &[&str]) -> Option<Role> {
    let sheet = rides(headings, rows);
    sheet.layout.columns[sheet.headings().iter().position(|it| it == heading).unwrap()]
}

#[test]
fn a_passenger_in_a_wheelchair_takes_its_space_and_no_seat() {
    for heading in ["Mobility", "Space type", "Level of service", "LOS", "Trip type", "Xyz"] {
        let rows = ["08:00,AMB,", "08:00,WC,1", "08:00,Power wheelchair,", "08:00,Stretcher,2", "08:00,,yes"];
        let day = read(&format!("Time,{heading},Escorts"), &rows);
        assert_eq!(taken(&day), ["1", "1 1 wheelchair", "0 1 wheelchair", "2 1 stretcher", "2"], "{heading}");
    }
    let day = read("Time,Pax,Wheelchair", &["08:00,3,Y", "08:00,3,2", "08:00,1,no", "08:00,,Manual"]);
    assert_eq!(taken(&day), ["2 1 wheelchair", "1 2 wheelchairs", "1", "0 1 wheelchair"]);
    let day = read("Time,Total passengers,Wheelchair,Escort", &["08:00,2,Y,Y", "08:00,2,N,Y"]);
    assert_eq!(taken(&day), ["1 1 wheelchair", "2"]);
}

#[test]
fn what_cannot_be_read_waits_or_is_asked() {
    let day = read("Time,Mobility,Bags", &["08:00,AMB,2 large + 1 small", "08:00,Non-ambulatory,1", "08:00,AMB,23 kg"]);
    assert_eq!((taken(&day), day.attention.len()), (vec!["1 3 suitcases".into()], 2));
    for cell in ["1-2", "1.5", "-1", "10001", "99999999999"] {
        assert_eq!(read("Time,Bags", &["08:00,1", &format!("08:00,{cell}")]).attention.len(), 1, "{cell}");
    }
    assert!(question(with_office(rides("Time,Mobility", &["08:00,Q7"]))).text.contains("wheelchair space"));
}

#[test]
fn wc_is_settled_by_its_cells_or_its_neighbours_and_otherwise_asked() {
    let (chair, call) = (Some(Role::Wheelchairs), Some(Role::WillCall));
    assert_eq!(role_of("WC", "Time,WC", &["08:00,2", "09:00,0"]), chair);
    assert_eq!(role_of("WC", "Time,AMB,WC", &["08:00,0,1", "09:00,1,0"]), chair);
    assert_eq!(role_of("WC", "Time,WC,Will call", &["08:00,Y,N", "09:00,N,Y"]), chair);
    assert_eq!(role_of("Will call", "Time,WC,Will call", &["08:00,Y,N", "09:00,N,Y"]), call);
    assert_eq!(role_of("WC", "Time,WC,Wheelchair", &["08:00,Y,N", "09:00,N,Y"]), call);
    assert_eq!(role_of("Wheelchair", "Time,WC,Wheelchair", &["08:00,Y,N", "09:00,N,Y"]), chair);
    assert_eq!(role_of("W/C", "Time,W/C", &[",Y", "09:00,N"]), call);
    assert_eq!(role_of("Trip type", "Time,Trip type", &["08:00,WC", "09:00,Return"]), Some(Role::Leg));
    assert_eq!(role_of("Mobility", "Time,Mobility", &["08:00,WC", "09:00,"]), Some(Role::Mobility));
    for (headings, rows) in [("Time,WC", ["08:00,Y", "09:00,N"]), ("Time,Type", ["08:00,WC", "09:00,"])] {
        let asked = question(with_office(rides(headings, &rows)));
        assert!(asked.text.contains("will-calls or wheelchairs"), "{}", asked.text);
        let day = with_office(answered(rides(headings, &rows), asked.choices[1].1.clone())).unwrap().day;
        assert_eq!(taken(&day), ["0 1 wheelchair", "1"]);
    }
}

#[test]
fn the_columns_are_known_in_every_language() {
    let languages = [
        ("Mobility aid,Companions,No. of bags,Car seats,Max ride time", "wheelchair", "Max driving hours"),
        ("Mobilität,Begleitpersonen,Gepäck,Kindersitze,Maximale Fahrzeit", "Rollstuhl", "Max. Lenkzeit"),
        (
            "Mobilité,Accompagnateurs,Bagages,Sièges enfant,Durée max du trajet",
            "Fauteuil roulant",
            "Heures de conduite",
        ),
        ("Movilidad,Acompañantes,Maletas,Sillas infantiles,Duración máxima", "Silla de ruedas", "Horas de conducción"),
        ("Mobilidade,Acompanhantes,Malas,Cadeirinhas,Duração máxima", "Cadeira de rodas", "Horas de condução"),
        ("Hulpmiddel,Begeleiders,Koffers,Kinderzitjes,Maximale reistijd", "Rolstoel", "Maximale rijtijd"),
    ];
    for (headings, chair, driving) in languages {
        let day = read(&format!("Time,{headings}"), &[&format!("08:00,{chair},2,3,1,45")]);
        assert_eq!(taken(&day), ["2 1 child seat, 3 suitcases, 1 wheelchair"], "{headings}");
        assert_eq!(day.rides[0].max_ride_min, Some(45.0), "{headings}");
        let driver = &drivers(&format!("Driver,Base,Max hours,{driving}\nD2,Depot,10,7.5\n"))[0];
        assert_eq!((driver.max_shift_min, driver.max_drive_min), (Some(600.0), Some(450.0)), "{driving}");
    }
}

#[test]
fn room_that_no_car_lists_is_provided_or_its_lack_is_named() {
    let booked = || rides("Time,Wheelchair,Stretcher,Luggage", &["08:00,1,0,3", "09:00,0,1,0"]);
    let outcome = with_office(booked()).unwrap();
    let room = |day: &Day| day.cars.iter().map(|car| in_words(&car.spaces)).collect::<Vec<_>>();
    assert_eq!(room(&outcome.day), ["12 suitcases, 1 wheelchair", "18 suitcases"], "only C1 has a ramp");
    for words in ["so C1 got 1", "every car was given enough", "No car has the stretcher spaces for 1 ride (2)"] {
        assert!(outcome.notes.iter().any(|note| note.contains(words)), "{:?}", outcome.notes);
    }
    let cars = source("Car,Base,Seats,WC spaces,Luggage capacity\nC1,Depot,4,2,\nC2,Depot,4,,0\n");
    let stated = run(&[booked(), cars, source(PLACES)], None).unwrap();
    assert_eq!(room(&stated.day), ["2 wheelchairs", ""]);
    assert!(stated.notes.iter().any(|note| note.contains("No car has the suitcase spaces")));

    let day = with_fleet(run(&[booked(), source(PLACES)], None).unwrap().day, 1);
    assert_eq!(room(&day), ["1 stretcher, 3 suitcases, 1 wheelchair"]);
    assert!(day.rules.breaks_when_empty);
}

#[test]
fn a_newer_export_changes_only_what_it_has_columns_for() {
    let first = || rides("Time,Pax,Mobility,Bags,Max ride time", &["08:00,2,WC,1,40", "09:00,3,AMB,2,"]);
    let day = with_office(first()).unwrap().day;
    let update = |sheet| run(&[sheet], Some(&day)).unwrap();
    assert_eq!(update(first()).day, day);
    assert_eq!(update(rides("Time,Pax", &["08:00,2", "09:00,3"])).day, day);
    let newer = update(rides("Time,Mobility,Max ride time", &["08:00,AMB,1:00", "09:00,Wheelchair,"]));
    assert_eq!(taken(&newer.day), ["2 1 suitcase", "2 2 suitcases, 1 wheelchair"]);
    assert_eq!(newer.day.rides[0].max_ride_min, Some(60.0));
    assert_eq!(newer.changes[0].changed[0].1, ["passengers", "spaces", "longest ride"]);
}
