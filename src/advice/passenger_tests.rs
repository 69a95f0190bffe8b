//! Longest rides, spaces and time at the wheel. A, B, C and D are ten minutes apart.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::*;
use crate::day::Day;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Roster, audit};
use crate::testing::{assert_sound, at, compile, on_a_line, solved, transfer};

fn shared(id: &str, from: &str, to: &str, pickup: i64, more: Value) -> Value {
    let mut ride = transfer(id, from, to, pickup);
    ride["shared"] = json!(true);
    ride.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    ride
}

fn appointment(id: &str, from: &str, to: &str, by: i64) -> Value {
    json!({"id": id, "stops": [{"place": from}, {"place": to, "latest": at(by)}]})
}

/// A solved day whose last ride has been added since.
struct Case {
    problem: Problem,
    roster: Roster,
    ride: RideIx,
}

impl Case {
    fn new(rest: Value) -> Self {
        let mut day = on_a_line(rest);
        let problem = compile(&day);
        day["rides"].as_array_mut().unwrap().pop();
        let earlier = compile(&day);
        let roster = Roster::adopt(&problem, Some(&solved(&earlier, 20).roster.to_plan(&earlier))).0;
        Self { ride: RideIx::new(earlier.rides.len()), problem, roster }
    }

    fn verdict(&self) -> Result<Preview, Refusal> {
        preview(&self.problem, &self.roster, self.ride, Placement::Driver(DriverIx::new(0)))
    }

    fn reason(&self) -> String {
        self.verdict().unwrap_err().words(&self.problem)
    }

    fn cause(&self) -> String {
        why_unassigned(&self.problem, &self.roster, self.ride)
    }

    #[track_caller]
    fn assert_remedy(&self, words: &str) {
        let found = remedies(&self.problem, &self.roster, self.ride, &AtomicBool::new(false));
        let all: Vec<_> = found.iter().map(|remedy| &remedy.words).collect();
        let remedy = found.iter().find(|remedy| remedy.words == words).unwrap_or_else(|| panic!("{all:?}"));
        let edited = Problem::new(Arc::new(remedy.day.clone()));
        let plan = remedy.day.plan.as_ref().unwrap();
        assert_eq!((audit(&edited, plan).faults, &plan.bumped), (vec![], &vec![]));
    }

    /// Forces the ride. The saved day, also once solved again, breaks just what was shown, and as an override.
    #[track_caller]
    fn assert_forced(&self, broke: &str) -> Day {
        let forced = force(&self.problem, &self.roster, self.ride, DriverIx::new(0)).unwrap();
        assert_eq!(forced.broke, [broke]);
        let day = Day::from_json(&forced.into_day("desk", at(0).parse().unwrap(), "").to_json()).unwrap();
        let problem = Problem::new(Arc::new(day.clone()));
        let again = solved(&problem, 20).roster;
        assert_sound(&problem, &again);
        for plan in [day.plan.as_ref().unwrap(), &again.to_plan(&problem)] {
            let checked = audit(&problem, plan);
            assert_eq!((checked.faults, &plan.bumped), (vec![], &vec![]));
            assert_eq!(checked.overridden.iter().map(|fault| &fault.text).collect::<Vec<_>>(), [broke]);
        }
        day
    }
}

#[test]
fn a_ride_that_keeps_another_on_board_too_long() {
    let mut second = shared("R2", "B", "D", 550, json!({}));
    second["stops"][0]["dwell_min"] = json!(19);
    let case = Case::new(json!({"rides": [shared("R1", "A", "D", 540, json!({"max_ride_min": 35})), second]}));
    assert_eq!(case.reason(), "R1 would ride 14 min too long");
    case.assert_remedy("Let R1 ride 15 minutes longer");
    let day = case.assert_forced("D1: R1 would ride 14 min too long");
    assert_eq!((day.rides[0].locked_to.as_deref(), day.overrides[0].waives.long[0].max_ride_min), (Some("D1"), 49.0));
}

#[test]
fn a_ride_whose_direct_way_is_too_long() {
    let case = Case::new(json!({"rides": [shared("R1", "A", "D", 540, json!({"max_ride_min": 22}))]}));
    assert_eq!(case.reason(), "R1 would ride 8 min too long");
    assert_eq!(case.cause(), "The direct way takes 30 min, and its longest ride is 22 min");
    case.assert_remedy("Let R1 ride 10 minutes longer");
    case.assert_forced("D1: R1 would ride 8 min too long");
}

#[test]
fn a_ride_whose_own_times_are_too_far_apart_for_the_limit_of_the_day() {
    let mut ride = shared("R1", "A", "B", 540, json!({}));
    ride["stops"][1]["earliest"] = json!(at(580));
    let case = Case::new(json!({"rules": {"max_detour_min": 10}, "rides": [ride]}));
    assert_eq!(case.cause(), "At its times it would ride 20 min too long, even alone");
    case.assert_remedy("Let R1 ride 20 minutes longer");
}

#[test]
fn a_space_that_is_taken_is_named_with_its_times() {
    let chair = |id, from, to, pickup| shared(id, from, to, pickup, json!({"takes": {"wheelchair": 1}}));
    let case = Case::new(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 4, "spaces": {"wheelchair": 1}}],
        "rides": [chair("R0", "A", "B", 480), chair("R1", "A", "D", 550), chair("R2", "B", "C", 560)],
    }));
    assert_eq!(case.reason(), "no wheelchair space between 09:10 and 09:40");
    assert_eq!(case.cause(), "Whoever has time for it has no wheelchair space left");
    case.assert_remedy("A car with 1 more wheelchair space in place of C1");
    case.assert_forced("D1: no wheelchair space free for R2");
}

#[test]
fn a_space_that_no_car_has_enough_of() {
    let case = Case::new(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 4, "spaces": {"suitcase": 2}}],
        "rides": [shared("R1", "A", "B", 540, json!({"takes": {"suitcase": 5}}))],
    }));
    assert_eq!(case.cause(), "No car that could take it has 5 suitcase spaces");
    case.assert_remedy("A car with 3 more suitcase spaces in place of C1");
    case.assert_forced("D1: too few suitcase spaces for R1 (needs 5)");
}

#[test]
fn a_driver_who_would_be_too_long_at_the_wheel() {
    for breaks in [json!([]), json!([{"minutes": 30, "earliest": at(570), "latest": at(640)}])] {
        let case = Case::new(json!({
            "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 75, "breaks": breaks}],
            "rides": [transfer("R1", "A", "D", 540), transfer("R2", "A", "C", 660)],
        }));
        assert_eq!(case.reason(), "25 min too long at the wheel");
        assert_eq!(case.cause(), "Whoever has time for it would be too long at the wheel");
        case.assert_remedy("Give D1 25 minutes more at the wheel");
        case.assert_forced("D1: 25 min too long at the wheel");
    }
    let drivers = json!([{"id": "D1", "base": "A", "start_earliest": at(360), "max_drive_min": 50}]);
    let case = Case::new(json!({"drivers": drivers, "rides": [transfer("R1", "A", "D", 540)]}));
    assert_eq!(case.cause(), "It alone is more time at the wheel than any suitable driver may have");
}

#[test]
fn an_appointment_before_the_shift_is_refused_and_remedied_as_one() {
    let case = Case::new(json!({"rides": [appointment("R1", "A", "B", 355)]}));
    assert_eq!(case.reason(), "cannot start before 06:00");
    case.assert_remedy("Arrive 15 minutes later");
}

#[test]
fn a_move_and_a_repair_pick_up_for_an_appointment_as_late_as_is_safe() {
    let rides = [transfer("R1", "A", "B", 480), appointment("R2", "B", "C", 600), transfer("R3", "C", "A", 660)];
    let case = Case::new(json!({"rides": [rides[0], rides[2], rides[1]]}));
    let pickup = |problem: &Problem, roster: &Roster| {
        let visits = roster.to_plan(problem).shifts.remove(0).tours.remove(0).visits;
        visits.iter().find(|visit| visit.ride.as_deref() == Some("R2")).unwrap().start.local.time().to_string()
    };
    let (problem, mut roster) = (&case.problem, case.roster.clone());
    assert_eq!(problem.clock.hhmm(rides_that_fit(problem, &roster, DriverIx::new(0))[0].pickup), "09:50");
    case.verdict().unwrap().apply(problem, &mut roster);
    assert_eq!(pickup(problem, &roster), "09:50:00");

    let mut day = Day::clone(&problem.day);
    day.rides[2].stops[1].latest = at(570).parse().ok();
    let edited = Problem::new(Arc::new(day));
    assert_eq!(pickup(&edited, &repair(&edited, Some(&roster.to_plan(problem))).0), "09:20:00");
}
