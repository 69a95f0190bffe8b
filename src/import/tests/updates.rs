//! Importing a newer export into a day.

use super::*;
use crate::day::edit::{Calendar, Entry};

#[test]
fn a_newer_export_changes_only_what_it_has_columns_for() {
    let mut day = sample();
    (day.rides[0].locked_to, day.rides[0].stops[0].dwell_min) = (Some("D1".into()), 12.0);
    day.rides[0].passenger = "Room 12".into();
    let newer = RIDES.replace("05:50", "06:20").replace("0075", "0077").replace("0072", "72");
    let outcome = run(&[source(newer)], Some(&day)).unwrap();
    let changed = vec![("0071".into(), vec!["pickup time".into()])];
    let (added, gone) = (vec!["0077".into()], vec!["0075".into()]);
    assert_eq!(outcome.changes, [Changes { kind: Kind::Rides, added, changed, gone, cancelled: vec![], same: 4 }]);
    let ride = &outcome.day.rides[0];
    assert_eq!((ride.locked_to.as_deref(), ride.stops[0].dwell_min, &*ride.passenger), (Some("D1"), 12.0, "Room 12"));
    assert_eq!(ride.stops[0].latest.unwrap().to_string(), "2027-03-16T06:35:00");
}

#[test]
fn the_same_files_again_change_nothing() {
    let sources = [RIDES, DRIVERS, CARS, PLACES].map(source);
    let outcome = run(&sources, Some(&sample())).unwrap();
    assert_eq!(outcome.day, sample());
    assert_eq!(outcome.changes.iter().map(|changes| changes.same).collect::<Vec<_>>(), [6, 3, 2, 6]);
}

#[test]
fn made_up_ids_outlast_new_rows_and_another_order() {
    let day = with_office(rides_at(&["2027-03-16 08:00", "2027-03-16 09:00", "2027-03-16 09:00"])).unwrap().day;
    let newer = rides_at(&["3/16/27 7:00", "3/16/27 9:00", "3/16/27 9:00", "3/16/27 8:00"]);
    let changes = run(&[newer], Some(&day)).unwrap().changes.remove(0);
    assert_eq!((changes.added.len(), changes.same, changes.gone.len()), (1, 3, 0));
}

#[test]
fn a_lock_outlasts_a_spell_of_needing_attention() {
    let mut day = sample();
    day.rides[3].locked_to = Some("D1".into());
    let day = run(&[source(RIDES.replace("12:10", ""))], Some(&day)).unwrap().day;
    assert_eq!((day.rides.len(), day.attention[0].id.as_str()), (5, "0074"));
    let day = run(&[source(RIDES)], Some(&day)).unwrap().day;
    assert_eq!((day.rides[5].locked_to.as_deref(), day.attention.len()), (Some("D1"), 0));
}

#[test]
fn a_row_mended_by_hand_stays_mended() {
    let rides = [source(RIDES.replace("12:10", "will call"))];
    let day = with_office(rides[0].clone()).unwrap().day;
    let (mut ride, calendar) = (day.attention[0].ride.clone().unwrap(), Calendar::of(&day));
    calendar.set_pickup(&mut ride, calendar.at_hour(12));
    let day = crate::travel::with_entry(day, None, Entry::Ride(ride.into())).unwrap();
    assert_eq!((day.rides.len(), day.attention.len()), (6, 0));
    assert_eq!(run(&rides, Some(&day)).unwrap().day, day);
}

#[test]
fn rides_wait_for_places_and_drivers_that_come_later() {
    let day = run(&[source(RIDES)], None).unwrap().day;
    assert_eq!((day.rides.len(), day.attention.len()), (0, 6));
    let day = run(&[source(PLACES)], Some(&day)).unwrap().day;
    assert_eq!(day.attention[0].cause(), "its driver \"D2\" is not in the day");
    let day = run(&[source(DRIVERS)], Some(&day)).unwrap().day;
    assert_eq!((day.rides.len(), day.rides[5].locked_to.as_deref()), (6, Some("D2")));
}

#[test]
fn a_driver_who_is_gone_releases_the_lock_and_it_is_said() {
    let outcome = run(&[source(DRIVERS.replace("D2", "D4"))], Some(&sample())).unwrap();
    assert_eq!((&outcome.changes[0].gone[..], &outcome.day.rides[2].locked_to), (&["D2".to_owned()][..], &None));
    assert_eq!(outcome.notes, ["0073 is no longer locked to D2, who is gone"]);
}

#[test]
fn a_day_has_its_own_id_and_keeps_it() {
    let other = [source(RIDES.replace("0075", "0077"))];
    assert_ne!(with_office(other[0].clone()).unwrap().day.id, sample().id);
    assert_eq!(run(&other, Some(&sample())).unwrap().day.id, sample().id);
}
