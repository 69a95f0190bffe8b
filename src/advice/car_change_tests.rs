use serde_json::{Value, json};

use super::{Preview, Refusal, preview};
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::Roster;
use crate::testing::{assert_sound, compile, on_a_line, transfer};

/// Each with its pickup and its needs.
type Rides<'a> = &'a [(i64, &'a [&'a str])];

/// C1 has a bar and C2 a ramp. Each ride goes from base to B and takes ten minutes, and so does the way back.
fn day(car_change_min: Value, rides: Rides) -> Problem {
    let car = |id, feature| json!({"id": id, "base": "A", "seats": 4, "features": [feature]});
    let rides = rides.iter().map(|&(minutes, needs)| {
        let mut ride = transfer(&format!("R{minutes}"), "A", "B", minutes);
        ride["needs"] = json!(needs);
        ride
    });
    let (cars, rides) = ([car("C1", "bar"), car("C2", "ramp")], rides.collect::<Value>());
    compile(&on_a_line(json!({"rules": {"car_change_min": car_change_min}, "cars": cars, "rides": rides})))
}

/// Drops the rides on the driver one by one, and gives the last drop.
fn drop_all(problem: &Problem) -> Result<(Preview, Roster), Refusal> {
    let (mut roster, mut last) = (Roster::empty(problem), None);
    for ride in problem.all_rides() {
        last.insert(preview(problem, &roster, ride, Placement::Driver(DriverIx::new(0)))?).apply(problem, &mut roster);
        assert_sound(problem, &roster);
    }
    Ok((last.unwrap(), roster))
}

fn cars(problem: &Problem, roster: &Roster) -> Vec<String> {
    roster.to_plan(problem).shifts[0]
        .tours
        .iter()
        .map(|tour| format!("{}×{}", tour.car, tour.visits.len() / 2))
        .collect()
}

#[test]
fn a_drop_changes_cars_where_nothing_else_fits_the_ride() {
    let cases: [(Rides, &str, &[&str]); 5] = [
        (&[(540, &["bar"]), (600, &["ramp"])], "changes to C2 at base", &["C1×1", "C2×1"]),
        (&[(600, &["bar"]), (540, &["ramp"])], "takes C2, then changes to C1 at base", &["C2×1", "C1×1"]),
        (
            &[(540, &["bar"]), (660, &["bar"]), (600, &["ramp"])],
            "changes to C2 at base, then to C1",
            &["C1×1", "C2×1", "C1×1"],
        ),
        // With no time to change back, the next ride comes along; and likewise the one before.
        (&[(540, &["bar"]), (620, &[]), (600, &["ramp"])], "changes to C2 at base", &["C1×1", "C2×2"]),
        (&[(660, &["bar"]), (580, &[]), (600, &["ramp"])], "takes C2, then changes to C1 at base", &["C2×2", "C1×1"]),
    ];
    for (rides, words, tours) in cases {
        let problem = day(json!(15), rides);
        let (dropped, roster) = drop_all(&problem).unwrap();
        assert_eq!(dropped.car_change.unwrap().words(&problem), words);
        assert_eq!(cars(&problem, &roster), tours);
        assert!(matches!(drop_all(&day(Value::Null, rides)), Err(Refusal::NoCarForBoth(_))), "{words}");
    }
}

#[test]
fn no_change_is_made_without_the_need_or_the_time_for_it() {
    let problem = day(json!(15), &[(540, &["bar"]), (600, &[])]);
    let (dropped, roster) = drop_all(&problem).unwrap();
    assert_eq!((dropped.car_change, cars(&problem, &roster)), (None, vec!["C1×2".into()]));
    assert!(drop_all(&day(json!(15), &[(540, &["bar"]), (574, &["ramp"])])).is_err());
    assert!(drop_all(&day(json!(15), &[(540, &["bar"]), (575, &["ramp"])])).is_ok());
}

#[test]
fn taking_the_ride_away_takes_its_changes_of_car_away() {
    let problem = day(json!(15), &[(540, &["bar"]), (660, &["bar"]), (600, &["ramp"])]);
    let (_, mut roster) = drop_all(&problem).unwrap();
    preview(&problem, &roster, RideIx::new(2), Placement::Bumped).unwrap().apply(&problem, &mut roster);
    assert_eq!(cars(&problem, &roster), ["C1×2"]);
}
