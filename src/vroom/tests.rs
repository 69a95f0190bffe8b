use std::sync::Arc;

use serde_json::{Value, json};

use super::*;
use crate::problem::Problem;
use crate::testing::{assert_sound, compile, on_a_line, solved, transfer};

/// Four places along a road, 100 seconds apart, and a van at the first.
fn on_a_road(rest: Value) -> Value {
    let durations: Vec<Vec<i64>> = (0..4).map(|a: i64| (0..4).map(|b| 100 * (a - b).abs()).collect()).collect();
    let mut problem = json!({"vehicles": [{"id": 7, "start_index": 0, "end_index": 0}], "matrices": {"car": {"durations": durations}}});
    problem.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
    problem
}

fn answer(problem: &Value) -> (Value, Vec<String>) {
    let taken = Taken::from_json(&problem.to_string()).unwrap();
    let problem = Problem::new(Arc::new(taken.day.clone()));
    let roster = solved(&problem, 50).roster;
    assert_sound(&problem, &roster);
    (taken.solution(&problem, &roster), taken.losses.lines().collect())
}

fn steps(answer: &Value, field: &str) -> Value {
    answer["routes"][0]["steps"].as_array().unwrap().iter().map(|step| step[field].clone()).collect()
}

#[test]
fn jobs_and_shipments_come_back_at_vrooms_times_and_cost() {
    for origin in [0, 1_773_100_000] {
        let job =
            json!({"id": 1, "location_index": 3, "service": 60, "time_windows": [[origin + 1000, origin + 1000]]});
        let shipment = json!({"pickup": {"id": 2, "location_index": 2, "time_windows": [[origin + 1160, 4_294_967_295_u32]]}, "delivery": {"id": 3, "location_index": 1}});
        let (answer, losses) = answer(&on_a_road(json!({"jobs": [job], "shipments": [shipment]})));
        assert_eq!(steps(&answer, "type"), json!(["start", "job", "pickup", "delivery", "end"]));
        assert_eq!(steps(&answer, "arrival"), json!([700, 1000, 1160, 1260, 1360].map(|it| origin + it)));
        assert_eq!(
            (&answer["summary"]["cost"], &answer["summary"]["service"], losses.len()),
            (&json!(600), &json!(60), 0)
        );
    }
}

#[test]
fn a_van_is_loaded_once_and_priority_and_skills_decide_what_is_left() {
    let job = |id: u32, priority: u32, skills: &[u32]| json!({"id": id, "location_index": id, "delivery": [2, 1], "priority": priority, "skills": skills});
    let van = json!({"id": 7, "start_index": 0, "end_index": 0, "capacity": [9, 1], "skills": [1]});
    let answer =
        answer(&on_a_road(json!({"vehicles": [van], "jobs": [job(1, 0, &[]), job(2, 5, &[1]), job(3, 9, &[2])]}))).0;
    assert_eq!(steps(&answer, "id"), json!([null, 2, null]));
    assert_eq!((&answer["summary"]["unassigned"], &answer["summary"]["priority"]), (&json!(2), &json!(5)));
}

#[test]
fn what_is_not_carried_over_is_named_and_what_is_wrong_is_refused() {
    let van = json!({"id": 7, "start": [6.0, 50.0], "max_tasks": 3});
    let job = |id: u32| json!({"id": id, "location": [6.01, 50.0], "time_windows": [[0, 10], [500, 9000]]});
    let (answer, losses) = answer(&json!({"vehicles": [van], "jobs": [job(1), job(2)]}));
    assert_eq!(answer["summary"]["unassigned"], 0);
    assert!(
        losses[0].ends_with("only the widest is kept (2 times)") && losses[1] == "vehicles.max_tasks is left out",
        "{losses:?}"
    );
    for (rest, cause) in [
        (json!({"vehicles": []}), "vehicles: there are none"),
        (json!({"jobs": [{"id": 1, "location_index": 4}]}), "job 1: the matrix has no row 4"),
        (json!({"jobs": [{"id": 1, "location_index": 1, "service": -1}]}), "jobs[0].service"),
        (json!({"jobs": [{"id": 1, "location_index": 1, "time_windows": [[u64::MAX, 0]]}]}), "outside the years"),
        (json!({"matrices": {"car": {"durations": [[0, 1], [1]]}}}), "matrix"),
    ] {
        let refusal = Taken::from_json(&on_a_road(rest).to_string()).err().unwrap();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn a_day_that_is_written_and_read_again_keeps_its_rides_private() {
    let rides = [transfer("R1", "B", "D", 540), transfer("R2", "C", "D", 550), transfer("R3", "D", "A", 600)];
    let (written, losses) = problem_of(&compile(&on_a_line(json!({"rides": rides})))).unwrap();
    assert!(losses.lines().any(|line| line.starts_with("wages")));
    let (answer, lost) = answer(&written);
    // 60 km at 1.00, and an hour of driving at 60.00.
    assert_eq!(
        (&answer["summary"]["cost"], &answer["summary"]["unassigned"], lost.len()),
        (&json!(12_000), &json!(2), 0)
    );
}
