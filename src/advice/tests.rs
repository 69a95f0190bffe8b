use serde_json::json;

use super::*;
use crate::problem::{DriverIx, Placement, RideIx};
use crate::schedule::audit;
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

#[test]
fn every_preview_is_the_real_change_line_by_line() {
    let (mut moves, mut with_room_made) = (0, 0);
    for seed in 0..120 {
        let problem = compile(&random_day(seed, 14, 4));
        let (mut roster, mut rng) = (solved(&problem, 10).roster, fastrand::Rng::with_seed(seed));
        let drivers = problem.all_drivers().map(Placement::Driver);
        let places: Vec<_> =
            drivers.chain(problem.all_contractors().map(Placement::Contractor)).chain([Placement::Bumped]).collect();
        for _ in 0..25 {
            let (ride, to) = (RideIx::new(rng.usize(..14)), places[rng.usize(..places.len())]);
            let shown = match (Lift::new(&problem, &roster, ride).preview(to), to) {
                (Ok(shown), _) => Some(shown),
                (Err(_), Placement::Driver(driver)) => {
                    make_room(&problem, &roster, ride, driver).inspect(|_| with_room_made += 1)
                }
                (Err(_), _) => None,
            };
            let Some(shown) = shown else { continue };
            let before = audit(&problem, &roster.to_plan(&problem)).lines;
            shown.apply(&problem, &mut roster);
            assert_sound(&problem, &roster);
            assert_eq!(roster.placement(ride), to);
            for (line, after) in audit(&problem, &roster.to_plan(&problem)).lines.iter() {
                assert!((after - before[line] - shown.lines[line]).abs() < 1e-6, "seed {seed}: {line:?}");
            }
            moves += 1;
        }
    }
    assert!(moves > 500 && with_room_made > 50, "{moves} moves, {with_room_made} with room made");
}

#[test]
fn refusals_and_the_tray_give_their_causes() {
    let with = |mut ride: serde_json::Value, field: &str, value: serde_json::Value| {
        ride[field] = value;
        ride
    };
    let problem = compile(&on_a_line(json!({"rides": [
        with(transfer("R0", "A", "D", 540), "locked_to", json!("D1")),
        transfer("R1", "B", "A", 572),
        with(transfer("R2", "A", "B", 800), "needs", json!(["ramp"])),
        with(transfer("R3", "A", "B", 800), "load", json!(9)),
        transfer("R4", "A", "B", 300),
        with(transfer("R5", "A", "D", 900), "bump_cost", json!(1)),
    ]})));
    let roster = solved(&problem, 50).roster;
    let refusal = |ride, to| Lift::new(&problem, &roster, RideIx::new(ride)).preview(to).unwrap_err().words(&problem);
    let first = Placement::Driver(DriverIx::new(0));
    assert_eq!(refusal(0, Placement::Bumped), "locked to D1");
    assert_eq!(
        [1, 2, 4].map(|ride| refusal(ride, first)),
        ["18 min late for R1", "no ramp", "cannot start before 06:00"]
    );
    assert_eq!(
        [1, 2, 3, 4, 5].map(|ride| why_unassigned(&problem, &roster, RideIx::new(ride))),
        [
            "Every suitable driver is busy",
            "It needs “ramp”, which no driver or car has",
            "No car that could take it has 9 seats",
            "No suitable driver can reach it within their hours",
            "Serving it costs more than leaving it"
        ]
    );
}

#[test]
fn a_second_driver_is_refused_while_the_only_car_is_out() {
    let driver = |id: &str| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": 10});
    let rides = [transfer("R0", "A", "D", 540), transfer("R1", "B", "A", 560)];
    let problem = compile(&on_a_line(json!({"drivers": [driver("D1"), driver("D2")], "rides": rides})));
    let roster = solved(&problem, 20).roster;
    let left = problem.all_rides().find(|&ride| roster.placement(ride) == Placement::Bumped).unwrap();
    assert_eq!(why_unassigned(&problem, &roster, left), "No suitable car is free");
}

#[test]
fn a_shared_load_that_has_time_but_no_room_is_told_so() {
    let load = |id: &str, from: &str, minutes: i64, load: u8| {
        let mut ride = transfer(id, from, "D", minutes);
        (ride["shared"], ride["load"], ride["bump_cost"]) = (true.into(), load.into(), (1000 * u32::from(load)).into());
        ride
    };
    let rides = [load("R1", "A", 540, 3), load("R2", "B", 550, 2), load("R3", "D", 545, 2)];
    let problem = compile(&on_a_line(json!({"rides": rides})));
    let roster = solved(&problem, 5).roster;
    let words = |ride| {
        let to = Placement::Driver(DriverIx::new(0));
        preview(&problem, &roster, RideIx::new(ride), to).unwrap_err().words(&problem)
    };
    assert_eq!([words(1), words(2)], ["no room on board for R2", "25 min late for R3"]);
}
