//! The public interface, as a program that embeds the engine sees it.

use std::sync::atomic::AtomicBool;
use std::time::Duration;

use runsheet::{Day, Solver};

const DAY: &str = r#"{
    "format": 1, "timezone": "UTC", "places": [{"id": "A"}, {"id": "B"}], "rules": {"bump_cost": 100},
    "travel": {"matrix": {"metres": [[0, 5000], [5000, 0]], "seconds": [[0, 600], [600, 0]]}},
    "cars": [{"id": "C1", "base": "A", "seats": 4, "cost_per_km": 1}],
    "drivers": [{"id": "D1", "base": "A", "start_earliest": "2027-05-11T08:00:00"}],
    "rides": [
        {"id": "R1", "stops": [{"place": "A", "earliest": "2027-05-11T09:00:00", "latest": "2027-05-11T09:00:00"}, {"place": "B"}]},
        {"id": "R2", "stops": [{"place": "B", "earliest": "2027-05-11T07:00:00", "latest": "2027-05-11T07:00:00"}, {"place": "A"}]}
    ]
}"#;

#[test]
fn a_day_is_planned_proven_and_written() {
    let solver = Solver::default().time_limit(Duration::from_secs(2)).threads(1).seed(3);
    let solution = solver.solve(&Day::from_json(DAY).unwrap(), &AtomicBool::new(false)).unwrap();
    assert_eq!(solution.assignments().collect::<Vec<_>>(), [("R1", Some("D1")), ("R2", None)]);
    assert_eq!(solution.cost(), 110.0);
    assert!(solution.keeps_locks() && (109.9..=110.0).contains(&solution.lower_bound().unwrap()));
    let written: serde_json::Value = serde_json::from_str(&solution.to_day().to_json()).unwrap();
    assert_eq!(written["plan"]["shifts"][0]["tours"][0]["car"], "C1");
}

#[test]
fn a_day_that_was_never_validated_is_refused_with_its_fault() {
    let day: Day = serde_json::from_str(&DAY.replace(r#""base": "A", "seats""#, r#""base": "Z", "seats""#)).unwrap();
    let error = Solver::default().solve(&day, &AtomicBool::new(false)).unwrap_err().to_string();
    assert!(error.contains("C1") && error.contains('Z'), "{error}");
}
