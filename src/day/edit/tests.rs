use serde_json::json;

use super::*;

const NO_GUESS: Guess = &|_, _| None;

/// The night before New York's clocks go forward.
fn day() -> Day {
    let at = "2026-03-07T09:00:00-05:00";
    let visit = json!({"ride": "R1", "stop": 0, "arrive": at, "start": at, "end": at});
    let tour = json!({"car": "C1", "leave": at, "back": at, "visits": [visit]});
    let plan = json!({"cost": 0, "shifts": [{"driver": "D1", "start": at, "end": at, "tours": [tour]}]});
    let ride = json!({"id": "R1", "stops": [{"place": "P1", "due": at}], "locked_to": "D1", "prefers": {"D1": 5}});
    let day = json!({
        "format": 1, "timezone": "America/New_York",
        "places": [{"id": "P0", "lat": 1, "lon": 1}, {"id": "P1", "lat": 2, "lon": 2}],
        "travel": {"matrix": {"seconds": [[0, 1], [2, 0]]}},
        "cars": [{"id": "C1", "base": "P1", "seats": 3}],
        "drivers": [{"id": "D1", "base": "P1", "start_earliest": at, "pinned_start": at, "pinned_car": "C1"}],
        "rides": [ride], "plan": plan,
        "overrides": [{"ride": "R1", "driver": "D1", "waives": {
            "late": [{"ride": "R1", "stop": 0, "latest": at}], "long": [{"ride": "R1", "max_ride_min": 40}],
        }}],
        "approved": {"at": at, "plan": plan, "rides": [ride]},
    });
    serde_json::from_value(day).unwrap()
}

fn replaced(from: &str, to: &str) -> Day {
    serde_json::from_str(&serde_json::to_string(&day()).unwrap().replace(from, to)).unwrap()
}

#[test]
fn a_new_id_reaches_every_mention_of_the_old() {
    for (list, id) in [(List::Rides, "R1"), (List::Drivers, "D1"), (List::Cars, "C1"), (List::Places, "P1")] {
        let expected = replaced(id, "New");
        assert_eq!(day().with_entry(Some(id), expected.entry(list, "New").unwrap(), NO_GUESS), Ok(expected));
    }
}

#[test]
fn a_taken_id_is_refused() {
    let entry = day().entry(List::Places, "P0").unwrap();
    assert_eq!(day().with_entry(Some("P1"), entry, NO_GUESS).unwrap_err()[0].field, "id");
}

#[test]
fn what_others_rely_on_is_not_deleted() {
    assert_eq!(day().without(List::Places, &["P1"]).unwrap_err(), "it is used by car C1, driver D1, ride R1");
    assert_eq!(day().without(List::Drivers, &["D1"]).unwrap_err(), "it holds a lock on ride R1");
    assert!(day().without(List::Rides, &["R1"]).unwrap().overrides.is_empty());
}

#[test]
fn the_travel_tables_follow_the_places() {
    let copy = day().entry(List::Places, "P0").unwrap().duplicate(&day());
    assert!(day().with_entry(None, copy.clone(), NO_GUESS).is_err());
    let day = day().with_entry(None, copy, &|from, _| Some([0.0, if from.id == "P2" { 8.0 } else { 7.0 }])).unwrap();
    let seconds = day.without(List::Places, &["P0"]).unwrap().travel.matrix.seconds.clone();
    assert_eq!(seconds, Some(vec![vec![Some(0.0), Some(7.0)], vec![Some(8.0), Some(0.0)]]));
}

#[test]
fn tomorrow_keeps_clock_times_across_a_clock_change_and_forgets_today() {
    let next = day().tomorrow().unwrap();
    assert_eq!(next.drivers[0].start_earliest.to_string(), "2026-03-08T09:00:00");
    assert!(next.rides.is_empty() && next.overrides.is_empty() && next.plan.is_none() && next.approved.is_none());
    assert_eq!((next.drivers[0].pinned_start, &next.drivers[0].pinned_car), (None, &None));
}

#[test]
fn times_are_read_as_people_type_them() {
    let calendar = Calendar::of(&day());
    let read = |text| calendar.read(text).map(|time| calendar.write(time)).unwrap_or_default();
    let typed = ["9", "930", "9.30 PM", "12am", "1:30+1", "2026-03-06 23:00", "2026-03-07T15:00+00:00"];
    assert_eq!(typed.map(read), ["09:00", "09:30", "21:30", "00:00", "01:30 +1", "23:00 -1", "10:00"]);
    assert_eq!(["", "25", "9:3", "13pm", "é9", "9+"].map(read), [""; 6]);
}

#[test]
fn pins_are_held_to_the_drivers_limits_but_decisions_may_name_what_is_gone() {
    let mut day = day();
    day.rides.clear();
    day.overrides[0].driver = "Gone".into();
    assert_eq!(day.validate(), []);
    day.drivers[0].pinned_start = "2026-03-07T08:00".parse().ok();
    day.drivers[0].pinned_car = Some("Gone".into());
    day.overrides[0].waives.max_shift_min = Some(-1.0);
    let fields: Vec<_> = day.validate().into_iter().map(|cause| cause.field).collect();
    assert_eq!(fields, ["overrides[0].waives.max_shift_min", "pinned_car", "pinned_start"]);
}

#[test]
fn passengers_rules_follow_a_rename_and_go_into_tomorrow() {
    use crate::day::{LongRide, Override, Sample};
    let mut day = Sample::Patients.day();
    let (was, mut forced) = (day.rides[0].id.clone(), Override::default());
    forced.waives.long.push(LongRide { ride: was.clone(), max_ride_min: 90.0 });
    day.overrides.push(forced);
    day.follow_rename(List::Rides, &was, "First");
    assert_eq!(day.overrides[0].waives.long[0].ride, "First");

    let next = day.tomorrow().unwrap();
    assert!(next.cars == day.cars && next.rules == day.rules && next.drivers[0].max_drive_min.is_some());
    assert!(Day::empty(jiff::civil::date(2027, 1, 4), "UTC", "").unwrap().rules.breaks_when_empty);
}
