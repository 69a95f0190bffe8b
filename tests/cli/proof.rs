use super::*;

/// One ride at nine, and a driver with a break.
fn one_ride(day: &mut Value) {
    let at = |time: &str| format!("2026-03-10T{time}:00");
    let breaks = json!([{"minutes": 30, "after_min": 60, "before_min": 120}]);
    *day = json!({
        "format": 1, "timezone": "UTC", "places": [{"id": "A", "lat": 1, "lon": 1}], "cars": [{"id": "C", "base": "A", "seats": 3}],
        "drivers": [{"id": "D", "base": "A", "start_earliest": at("06:00"), "wage_per_h": 20, "breaks": breaks}],
        "rides": [{"id": "R", "stops": [{"place": "A", "earliest": at("09:00"), "latest": at("09:00")}, {"place": "A", "leg_min": 90}]}],
    });
}

#[test]
fn a_day_of_one_ride_and_a_break_is_called_optimal() {
    let office = Office::with(|day| {
        one_ride(day);
        day["drivers"][0]["min_shift_min"] = json!(180);
    });
    let ran = office.run("solve day.json -o out.json --iterations 500");
    assert!(ran.out.contains("60.00") && ran.out.contains("This plan is optimal."), "{}", ran.out);
}

#[test]
fn a_bound_is_dropped_once_its_day_has_been_edited_by_hand() {
    let office = Office::with(one_ride);
    office.summary("solve day.json -o out.ron --iterations 500");
    office.summary("solve out.ron -o out.json --iterations 500");
    type Edit = fn(&mut Value);
    let edits: [(Edit, bool); 4] = [
        (|day| day["name"] = json!("Tuesday"), true),
        (
            |day| {
                day["drivers"]
                    .as_array_mut()
                    .unwrap()
                    .push(json!({"id": "Free", "base": "A", "start_earliest": "2026-03-10T06:00:00"}))
            },
            false,
        ),
        (|day| day["rides"][0]["bump_cost"] = json!(1), false),
        (|day| day["travel"] = json!({"matrix": {"seconds": [[0]]}}), false),
    ];
    assert!(office.summary("check out.ron")["lower_bound"].is_number());
    for (edit, stays) in edits {
        let mut day: Value = serde_json::from_str(&office.text("out.json")).unwrap();
        edit(&mut day);
        fs::write(office.0.path().join("edited.json"), day.to_string()).unwrap();
        assert_eq!(office.summary("check edited.json")["lower_bound"].is_number(), stays, "{day}");
    }
}

#[test]
fn solve_says_why_it_has_no_proof() {
    let (office, line) = (Office::with(one_ride), "solve day.json -o out.json --iterations 50 --method search");
    assert_eq!(office.summary(line)["proof_note"], json!("No proof: this method proves nothing."));
    assert!(office.run(line).out.contains("No proof: this method proves nothing."));
}
