//! Longest rides, spaces, hours at the wheel and breaks in an empty car, on days worked by hand.

use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use crate::problem::{ContractorIx, DriverIx, Problem, RideIx, Seconds};
use crate::testing::{assert_sound, at, compile, on_a_line, transfer};

pub fn shared(id: &str, first: Value, last: Value) -> Value {
    json!({"id": id, "shared": true, "stops": [first, last]})
}

pub fn window(place: &str, earliest: i64, latest: i64) -> Value {
    json!({"place": place, "earliest": at(earliest), "latest": at(latest)})
}

pub fn with(mut record: Value, field: &str, value: Value) -> Value {
    record[field] = value;
    record
}

/// The first driver makes the next stop of each of these rides in turn. A refusal comes in a dispatcher's words.
pub fn driven(problem: &Problem, rides: &[usize]) -> Result<Roster, String> {
    let (driver, mut roster) = (DriverIx::new(0), Roster::empty(problem));
    let mut stops: Vec<_> = problem.rides.iter().map(|ride| ride.stops()).collect();
    let steps = rides.iter().map(|&ride| Step::Stop(stops[ride].next().unwrap()));
    let work: Work = [Step::Car(problem[driver].pools[0])].into_iter().chain(steps).collect();
    let draft = roster.draft(problem, driver, &work, Precision::Exact).map_err(|fault| fault.words(problem))?;
    roster.set_shift(problem, driver, Some(Arc::new(Shift::of(problem, draft))));
    roster.recount(problem);
    assert_sound(problem, &roster);
    Ok(roster)
}

/// When each of the first driver's visits starts.
pub fn starts(problem: &Problem, roster: &Roster) -> String {
    let visits = Timeline::of(problem, roster.shift(DriverIx::new(0)).unwrap()).tours.remove(0).visits;
    let name = |visit: &Visit| if matches!(visit.what, What::Break(_)) { "break " } else { "" };
    visits.iter().map(|it| format!("{}{}", name(it), problem.clock.hhmm(it.start))).collect::<Vec<_>>().join(", ")
}

/// The starts, or the refusal.
fn verdict(day: &Value, rides: &[usize]) -> String {
    let problem = compile(day);
    driven(&problem, rides).map_or_else(|words| words, |roster| starts(&problem, &roster))
}

/// What `check` says, under the rules of `strict`, of a shift that was timed under those of `lax`.
fn faults(lax: &Value, strict: &Value, rides: &[usize]) -> Vec<String> {
    let problem = compile(lax);
    let plan = driven(&problem, rides).unwrap().to_plan(&problem);
    audit(&compile(strict), &plan).faults.into_iter().map(|fault| format!("{}: {}", fault.rule, fault.text)).collect()
}

/// The car is at B from 08:10. R2 boards there, is ten minutes from C, and cannot get off before 10:00.
fn with_a_wait(latest: i64, limit: Option<i64>) -> Value {
    let second = json!({"id": "R2", "max_ride_min": limit, "stops": [window("B", 480, latest), window("C", 600, 630)]});
    on_a_line(json!({"rides": [transfer("R1", "A", "B", 480), second]}))
}

#[test]
fn a_first_stop_is_held_just_as_long_as_the_limit_needs() {
    assert_eq!(verdict(&with_a_wait(590, None), &[0, 0, 1, 1]), "08:00, 08:10, 08:10, 10:00");
    assert_eq!(verdict(&with_a_wait(590, Some(25)), &[0, 0, 1, 1]), "08:00, 08:10, 09:35, 10:00");
    assert_eq!(verdict(&with_a_wait(575, Some(25)), &[0, 0, 1, 1]), "08:00, 08:10, 09:35, 10:00");
}

#[test]
fn a_ride_that_no_hold_keeps_short_enough_is_refused_by_what_is_left() {
    assert_eq!(verdict(&with_a_wait(561, Some(25)), &[0, 0, 1, 1]), "R2 would ride 14 min too long");
    let mut day = with_a_wait(600, Some(7));
    day["rides"][1]["stops"][1] = json!({"place": "C"});
    assert_eq!(verdict(&day, &[0, 0, 1, 1]), "R2 would ride 3 min too long");
}

#[test]
fn a_limit_leaves_out_the_dwell_at_both_ends() {
    let mut day = with_a_wait(590, Some(10));
    (day["rides"][1]["stops"][0]["dwell_min"], day["rides"][1]["stops"][1]["dwell_min"]) = (json!(6), json!(9));
    assert_eq!(verdict(&day, &[0, 0, 1, 1]), "08:00, 08:10, 09:44, 10:00");
}

#[test]
fn a_held_stop_is_late_from_its_start() {
    let mut day = with_a_wait(590, Some(25));
    (day["rules"], day["rides"][1]["stops"][0]["due"]) = (json!({"late_cost_per_min": 2}), json!(at(570)));
    let problem = compile(&day);
    let plan = driven(&problem, &[0, 0, 1, 1]).unwrap().to_plan(&problem);
    assert_eq!(audit(&problem, &plan).lines[Line::Lateness].round(), 10.0);
}

/// R1 is on board while the car waits for R2, which cannot get off before 10:00.
fn two_limits() -> Value {
    let first = with(shared("R1", window("A", 480, 600), json!({"place": "C"})), "max_ride_min", json!(40));
    let second = with(shared("R2", window("B", 480, 600), window("D", 600, 630)), "max_ride_min", json!(50));
    let driver = json!({"id": "D1", "base": "A", "start_earliest": at(420)});
    on_a_line(json!({"drivers": [driver], "rides": [first, second, transfer("R3", "A", "A", 420)]}))
}

#[test]
fn one_hold_calls_for_another() {
    assert_eq!(verdict(&two_limits(), &[2, 2, 0, 1, 0, 1]), "07:00, 07:00, 08:40, 09:10, 09:20, 10:00");
}

#[test]
fn a_break_on_board_lengthens_a_hold_that_a_later_ride_calls_for() {
    let mut day = two_limits();
    day["rides"][1]["stops"][0]["latest"] = json!(at(550));
    day["rides"][0]["stops"][1]["place"] = json!("D");
    day["drivers"][0]["breaks"] = json!([{"minutes": 5, "earliest": at(500), "latest": at(560), "places": ["C"]}]);
    day["rides"][2] = transfer("R3", "A", "A", 495);
    day["rides"][0]["stops"][0]["latest"] = json!(at(535));
    day["drivers"][0]["breaks"][0]["earliest"] = json!(at(555));
    assert_eq!(verdict(&day, &[2, 2, 0, 1, 0, 1]), "08:15, 08:15, 08:55, 09:10, break 09:20, 09:35, 10:00");
}

#[test]
fn a_ride_waits_for_the_traffic_to_ease_or_goes_before_it() {
    let ride = json!({"id": "R1", "max_ride_min": 35, "stops": [window("A", 510, 600), {"place": "D"}]});
    let mut day = on_a_line(json!({"rides": [ride, transfer("R2", "D", "A", 720)]}));
    day["drivers"][0]["wage_per_h"] = json!(0);
    day["travel"]["traffic"] = json!([{"from": "08:00", "factor": 2}, {"from": "09:00", "factor": 1}]);
    day["rides"][0]["stops"][0]["latest"] = json!(at(530));
    // Ten minutes before nine do the work of five.
    assert_eq!(verdict(&day, &[0, 0]), "08:50, 09:25");
    (day["rides"][0]["stops"][0]["latest"], day["drivers"][0]["wage_per_h"]) = (json!(at(600)), json!(60));
    day["travel"]["traffic"] = json!([{"from": "09:00", "factor": 2}, {"from": "12:00", "factor": 1}]);
    assert_eq!(verdict(&day, &[0, 0, 1, 1]), "08:35, 09:10, 12:00, 12:30");
}

#[test]
fn the_days_limit_is_for_shared_rides_with_none_of_their_own() {
    let ride = |id| shared(id, window("A", 480, 490), json!({"place": "D"}));
    let rides = [ride("R1"), with(ride("R2"), "max_ride_min", json!(31)), with(ride("R3"), "shared", json!(false))];
    let limits = |rules: Value| -> Vec<_> {
        compile(&on_a_line(json!({"rules": rules, "rides": rides}))).rides.iter().map(|ride| ride.max_ride).collect()
    };
    assert_eq!(limits(json!({})), [Seconds::ENDLESS, 31 * Seconds::MINUTE, Seconds::ENDLESS]);
    assert_eq!(limits(json!({"max_detour_min": 10})), [40 * Seconds::MINUTE, 31 * Seconds::MINUTE, Seconds::ENDLESS]);
    assert_eq!(
        limits(json!({"max_detour_min": 10, "max_detour_pct": 45})),
        [44 * Seconds::MINUTE, 31 * Seconds::MINUTE, Seconds::ENDLESS]
    );
}

#[test]
fn the_audit_takes_a_held_first_stop_and_no_other() {
    let problem = compile(&with_a_wait(590, Some(25)));
    let plan = driven(&problem, &[0, 0, 1, 1]).unwrap().to_plan(&problem);
    assert_eq!(Roster::adopt(&problem, Some(&plan)).0.to_plan(&problem), plan);
    let started = |visit: usize, minutes: i32| -> Vec<String> {
        let mut plan = plan.clone();
        let visits = &mut plan.shifts[0].tours[0].visits;
        let moved = |when| problem.clock.when(problem.clock.time(&when) + Seconds::minutes(minutes));
        (visits[visit].start, visits[visit].end) = (moved(visits[visit].start), moved(visits[visit].end));
        if visit == 2 {
            visits[3].arrive = moved(visits[3].arrive);
        }
        audit(&problem, &plan).faults.into_iter().map(|fault| fault.text).collect()
    };
    assert_eq!(started(2, 15), [""; 0]);
    assert_eq!(started(2, -5), ["D1: R2 would ride 5 min too long"]);
    assert_eq!(started(2, 16)[0], "D1: 1 min late for R2");
    assert_eq!(started(1, 1), ["D1: stop 1 of R1 should arrive at 08:10:00, start at 08:10:00 and end at 08:10:00"]);
}

/// R1 goes from A to C and R2 from B to D, each with one of these.
fn with_spaces(spaces: Value, takes: [Value; 2]) -> Value {
    let [first, second] = takes;
    let first = with(shared("R1", window("A", 480, 480), json!({"place": "C"})), "takes", first);
    let second = with(shared("R2", window("B", 480, 540), json!({"place": "D"})), "takes", second);
    on_a_line(json!({"cars": [{"id": "C1", "base": "A", "seats": 4, "spaces": spaces}], "rides": [first, second]}))
}

#[test]
fn a_space_is_filled_from_the_first_stop_to_the_last() {
    let chairs = |count| with_spaces(json!({"wheelchair": count}), [(); 2].map(|()| json!({"wheelchair": 1})));
    assert_eq!(verdict(&chairs(2), &[0, 1, 0, 1]), "08:00, 08:10, 08:20, 08:30");
    assert_eq!(verdict(&chairs(1), &[0, 1, 0, 1]), "no wheelchair space free for R2");
    assert_eq!(verdict(&chairs(1), &[0, 0, 1, 1]), "08:00, 08:20, 08:30, 08:50");
    assert_eq!(faults(&chairs(2), &chairs(1), &[0, 1, 0, 1]), ["fit: D1: no wheelchair space free for R2"]);
    let unlike = with_spaces(json!({"wheelchair": 1, "bag": 1}), [json!({"wheelchair": 1}), json!({"bag": 1})]);
    assert_eq!(verdict(&unlike, &[0, 1, 0, 1]), "08:00, 08:10, 08:20, 08:30");
}

#[test]
fn a_car_has_only_the_spaces_that_it_lists() {
    let day = with_spaces(json!({"bag": 2}), [json!({"wheelchair": 1}), json!({"bag": 3})]);
    assert_eq!(verdict(&day, &[0, 0]), "no wheelchair space");
    assert_eq!(verdict(&day, &[1, 1]), "too few bag spaces for R2 (needs 3)");
}

#[test]
fn a_contractor_who_lists_no_spaces_has_room_for_anything() {
    let mut day = with_spaces(json!({}), [json!({"wheelchair": 1}), json!({})]);
    day["contractors"] = json!([{"id": "K"}, {"id": "L", "spaces": {}}, {"id": "M", "spaces": {"wheelchair": 1}}]);
    let problem = compile(&day);
    let takes = |ride| [0, 1, 2].map(|firm| farm_out(&problem, RideIx::new(ride), ContractorIx::new(firm)).is_ok());
    assert_eq!([takes(0), takes(1)], [[true, false, true], [true; 3]]);
}

#[test]
fn time_at_the_wheel_is_loaded_or_empty_but_never_standing() {
    let day = |minutes: i64| {
        let mut day = with_a_wait(590, None);
        day["drivers"][0]["max_drive_min"] = json!(minutes);
        day
    };
    assert_eq!(verdict(&day(40), &[0, 0, 1, 1]), "08:00, 08:10, 08:10, 10:00");
    assert_eq!(verdict(&day(33), &[0, 0, 1, 1]), "7 min too long at the wheel");
    assert_eq!(faults(&day(40), &day(33), &[0, 0, 1, 1]), ["overrun: D1: 7 min too long at the wheel"]);
}

#[test]
fn a_driver_sets_off_before_the_traffic_to_stay_within_their_hours() {
    let mut day = on_a_line(json!({"rides": [transfer("R1", "D", "D", 600)]}));
    day["travel"]["traffic"] = json!([{"from": "09:00", "factor": 2}, {"from": "10:00", "factor": 1}]);
    day["drivers"][0]["max_drive_min"] = json!(70);
    let problem = compile(&day);
    let roster = driven(&problem, &[0, 0]).unwrap();
    // Twenty minutes in free flow and twenty in traffic leave thirty for the way home.
    assert_eq!(problem.clock.hhmm(roster.shift(DriverIx::new(0)).unwrap().timing.tours[0].leave), "08:40");
}

#[test]
fn a_day_can_forbid_breaks_with_anyone_on_board() {
    let mut lax = on_a_line(json!({"rides": [shared("R1", window("A", 480, 480), window("B", 540, 540))]}));
    lax["drivers"][0]["breaks"] = json!([{"minutes": 20, "earliest": at(500), "latest": at(500)}]);
    let strict = with(lax.clone(), "rules", json!({"breaks_when_empty": true}));
    assert_eq!(verdict(&lax, &[0, 0]), "08:00, break 08:20, 09:00");
    assert_eq!(verdict(&strict, &[0, 0]), "no time left for the break");
    assert_eq!(faults(&lax, &strict, &[0, 0]), ["break: D1: break 0 is taken with a passenger on board"]);
}

#[test]
fn a_break_may_bring_the_car_to_a_limited_ride_before_it_is_booked() {
    let ride = with(with(transfer("R1", "C", "D", 540), "booked_at", json!(at(535))), "max_ride_min", json!(15));
    let mut day = on_a_line(json!({"rides": [ride]}));
    assert_eq!(verdict(&day, &[0, 0]), "15 min late for R1");
    day["drivers"][0]["breaks"] = json!([{"minutes": 20, "earliest": at(520), "latest": at(520)}]);
    assert_eq!(verdict(&day, &[0, 0]), "break 08:40, 09:00, 09:10");
}
