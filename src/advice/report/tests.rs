use serde_json::{Value, json};

use super::compare::Change;
use super::*;
use crate::schedule::Timeline;
use crate::testing::{at, compile, on_a_line, random_day, solved, transfer};

/// D1 leaves A at 08:50 for R1 (B 09:00 to C), has 2 minutes to spare for R2 (C 09:12 to D), waits there 58 minutes
/// for R3 (D 10:20 to B) and reaches R4 (B to A) at 10:40, 5 minutes late. The shift is 2 hours, the last 30 minutes
/// of them overtime. Metro has R5, and nobody can take R6.
fn worked_day() -> Value {
    let mut rides =
        [("B", "C", 540), ("C", "D", 552), ("D", "B", 620), ("B", "A", 635), ("A", "D", 540), ("A", "C", 545)]
            .into_iter()
            .zip(1..)
            .map(|((from, to, time), number)| transfer(&format!("R{number}"), from, to, time))
            .collect::<Vec<_>>();
    rides[3]["stops"][0] = json!({"place": "B", "due": at(635), "earliest": at(635), "latest": at(650)});
    rides[5]["needs"] = json!(["ramp"]);
    for (ride, taker) in rides.iter_mut().zip(["D1", "D1", "D1", "D1", "Metro"]) {
        ride["locked_to"] = json!(taker);
    }
    let driver = json!({"id": "D1", "base": "A", "start_earliest": at(360), "wage_per_h": 60,
        "overtime_after_min": 90, "overtime_per_h": 120});
    on_a_line(json!({
        "rules": {"bump_cost": 200, "late_cost_per_min": 2}, "rides": rides,
        "drivers": [driver, {"id": "D2", "base": "A", "start_earliest": at(900)}],
        "contractors": [{"id": "Metro", "cost_per_ride": 45}],
    }))
}

fn report_of(day: &Value) -> Value {
    let problem = compile(day);
    serde_json::to_value(Report::new(&problem, &solved(&problem, 30).roster)).unwrap()
}

fn time(minutes: i64) -> String {
    format!("{}+00:00", at(minutes))
}

#[test]
fn the_json_of_a_day_worked_by_hand() {
    let mut report = report_of(&worked_day());
    let (lines, demand) = (report["lines"].take(), report["demand"].take());
    let driven = ["R1", "R2", "R3", "R4"];
    let direct = |ride, pickup, minutes: f64| {
        json!({"ride": ride, "driver": "D1", "pickup": time(pickup), "aboard_min": minutes, "direct_min": minutes,
            "limit_min": null})
    };
    let aboard = [direct("R1", 540, 10.0), direct("R2", 552, 10.0), direct("R3", 620, 20.0), direct("R4", 640, 10.0)];
    let expected = json!({
        "time_aboard": {"aboard_min": 50.0, "direct_min": 50.0, "rides": aboard},
        "currency": "", "cost": 465.0, "paid": 255.0, "fares": null, "without_a_break": [], "cost_per_ride": 93.0, "lines": null, "demand": null,
        "rides": 6, "served": ["R1", "R2", "R3", "R4", "R5"],
        "farmed": [{"ride": "R5", "pickup": time(540), "arrive_by": null, "contractor": "Metro", "cost": 45.0}],
        "bumped": [{"ride": "R6", "pickup": time(545), "arrive_by": null, "cause": "It needs “ramp”, which no driver or car has",
            "lacks": "A driver or car with “ramp”", "cost": 200.0}],
        "late": [{"ride": "R4", "driver": "D1", "late_min": 5.0}],
        "overtime_min": {"value": 30.0, "rides": driven},
        "distance_km": {"value": 60.0, "rides": driven},
        "empty_km": {"value": 10.0, "rides": ["R1"]},
        "drivers": {"used": 1, "available": 2, "busy_percent": 50.0},
        "cars": {"used": 1, "available": 1, "busy_percent": 100.0},
        "scorecard": {"assigned_percent": 80.0, "drivers": 1, "cars": 1, "upgrades": 0, "empty_min": 10.0, "waiting_min": 60.0},
        "workloads": [{"driver": "D1", "start": time(530), "end": time(650), "shift_min": 120.0, "busy_min": 60.0,
            "driving_min": 60.0, "max_drive_min": null, "overtime_min": 30.0, "distance_km": 60.0, "cost": 220.0, "rides": driven}],
        "shortfalls": [{"from": time(545), "to": time(565), "short": 1, "rides": ["R6"]}],
        "idle_gaps": [{"driver": "D1", "from": time(562), "to": time(620), "idle_min": 58.0,
            "last_ride": "R2", "next_ride": "R3"}],
        "tight_connections": [{"driver": "D1", "last_ride": "R1", "next_ride": "R2", "arrive": time(550), "spare_min": 2.0}],
        "overrides": [], "approved": null,
    });
    assert_eq!(report, expected);
    assert_eq!(lines["wages"], json!({"value": 90.0, "rides": driven}));
    assert_eq!(lines["overtime"], json!({"value": 60.0, "rides": driven}));
    assert_eq!(lines["lateness"], json!({"value": 10.0, "rides": ["R4"]}));
    assert_eq!(lines["contractors"], json!({"value": 45.0, "rides": ["R5"]}));
    assert_eq!(lines["bumped"], json!({"value": 200.0, "rides": ["R6"]}));
    assert_eq!(lines["nights"], json!({"value": 0.0, "rides": []}));
    // Four rides touch this quarter hour, but R1 is over before R2 begins.
    let busiest = json!({"from": time(540), "to": time(555), "under_way": 3, "short": 1, "drivers": 1, "cars": 1,
        "rides": ["R1", "R5", "R6", "R2"]});
    assert_eq!(demand[1], busiest);
    let under_way: Vec<_> = demand.as_array().unwrap().iter().map(|slot| slot["under_way"].clone()).collect();
    assert_eq!(under_way, [0, 3, 3, 0, 0, 0, 1, 1, 1]);
}

#[test]
fn a_day_with_no_rides_has_no_ratios_to_divide() {
    let report = report_of(&on_a_line(json!({})));
    assert_eq!((&report["cost_per_ride"], &report["demand"]), (&Value::Null, &json!([])));
    assert_eq!(report["cars"]["busy_percent"], 0.0);
}

#[test]
fn a_comparison_names_each_kind_of_change() {
    let old = compile(&worked_day());
    let old_plan = solved(&old, 30).roster.to_plan(&old);
    assert!(Comparison::new(&old, &as_it_stands(&old, old_plan.clone()), &old_plan).is_same());

    let mut day = worked_day();
    day["rides"][0]["locked_to"] = json!("Metro");
    day["rides"][1]["passenger"] = json!("Room 12");
    day["rides"][2] = transfer("R7", "A", "B", 1000);
    day["rides"][4] = json!({"id": "R5", "stops": day["rides"][4]["stops"], "needs": ["ramp"]});
    day["rides"][5]["needs"] = json!([]);
    let new = compile(&day);
    let plan = solved(&new, 30).roster.to_plan(&new);
    let comparison = Comparison::new(&new, &as_it_stands(&old, old_plan.clone()), &plan);
    let changes: Vec<_> = comparison.rides.iter().map(|ride| (ride.ride.as_str(), ride.change)).collect();
    use Change::*;
    let expected = [
        ("R7", Added),
        ("R3", Removed),
        ("R5", Bumped),
        ("R6", Served),
        ("R2", Rebooked),
        ("R1", Moved),
        ("R4", Retimed),
    ];
    assert_eq!(changes, expected);
    let moved = json!({"ride": "R1", "change": "moved",
        "before": {"driver": "D1", "contractor": null, "car": "C1", "pickup": time(540)},
        "after": {"driver": null, "contractor": "Metro", "car": null, "pickup": null}});
    assert_eq!(json!(comparison.rides[5]), moved);
    let shorter = json!({"driver": "D1", "before": {"start": time(530), "end": time(650)},
        "after": {"start": time(532), "end": time(645)}});
    assert_eq!(json!(comparison.shifts[0]), shorter);
    assert_eq!((comparison.cost_before, comparison.served_change), (465.0, 0));
    assert_eq!(comparison.cost_change, plan.cost - 465.0);
}

#[test]
fn a_written_shift_reads_back_as_the_timeline_that_it_came_from() {
    for seed in 0..60 {
        let problem = compile(&random_day(seed, 14, 4));
        let roster = solved(&problem, 5).roster;
        for (shift, written) in roster.shifts().zip(&roster.to_plan(&problem).shifts) {
            let (read, made) = (Timeline::as_written(&problem, shift.driver, written), Timeline::of(&problem, shift));
            assert_eq!(format!("{read:?}"), format!("{made:?}"), "seed {seed}");
        }
    }
}

#[test]
fn the_figures_of_random_days_add_up() {
    for seed in 0..60 {
        let problem = compile(&random_day(seed, 14, 4));
        let roster = solved(&problem, 5).roster;
        let report = Report::new(&problem, &roster);
        assert!((report.cost - roster.cost()).abs() < 0.01, "seed {seed}");
        assert!((report.lines.iter().map(|(_, line)| line.value).sum::<f64>() - report.cost).abs() < 0.1);
        let driven: usize = report.workloads.iter().map(|shift| shift.rides.len()).sum();
        assert_eq!(
            (driven + report.farmed.len(), report.served.len() + report.bumped.len()),
            (report.served.len(), 14)
        );
        assert_eq!(report.shortfalls.iter().map(|run| run.rides.len()).sum::<usize>(), report.bumped.len());
        assert!(report.demand.iter().all(|slot| slot.short <= slot.under_way && slot.cars <= slot.drivers));
        for shift in &report.workloads {
            let gaps = report.idle_gaps.iter().filter(|gap| gap.driver == shift.driver);
            assert!(
                shift.busy_min + gaps.map(|gap| gap.idle_min).sum::<f64>() <= shift.shift_min + 0.05,
                "seed {seed}"
            );
        }
        for (line, figure) in &report.lines {
            let by_ride = matches!(line, Line::Lateness | Line::Mismatch | Line::Upgrades | Line::Contractors);
            assert!(!by_ride || (figure.value > 0.0) != figure.rides.is_empty(), "seed {seed}: {line:?}");
        }
    }
}

#[test]
fn time_aboard_is_set_against_the_direct_time_with_the_worst_ride_first() {
    let stop = |place, minutes| json!({"place": place, "earliest": at(minutes), "latest": at(minutes)});
    let report = report_of(&on_a_line(json!({"rides": [
        {"id": "R1", "shared": true, "stops": [stop("A", 550), stop("B", 560)]},
        {"id": "R2", "shared": true, "max_ride_min": 45, "stops": [stop("B", 540), {"place": "C"}]},
        {"id": "R3", "needs": ["ramp"], "stops": [{"place": "A"}, {"place": "D", "latest": at(720)}]},
    ]})));
    let worst = json!({"ride": "R2", "driver": "D1", "pickup": time(540), "aboard_min": 30.0, "direct_min": 10.0, "limit_min": 45.0});
    let aboard = &report["time_aboard"];
    assert_eq!(
        [&aboard["aboard_min"], &aboard["direct_min"], &aboard["rides"][0]],
        [&json!(40.0), &json!(20.0), &worst]
    );
    assert_eq!(report["workloads"][0]["driving_min"], 60.0);
    assert_eq!([&report["bumped"][0]["pickup"], &report["bumped"][0]["arrive_by"]], [&json!(null), &json!(time(720))]);
    assert_eq!([&report["shortfalls"][0]["from"], &report["shortfalls"][0]["to"]], [&time(690), &time(720)]);
}

#[test]
fn a_comparison_parts_money_paid_from_penalties_and_names_edits_to_the_fleet() {
    let mut day = worked_day();
    let old = compile(&day);
    let before = as_it_stands(&old, solved(&old, 30).roster.to_plan(&old));
    (day["contractors"][0]["skills"], day["drivers"][1]["off_sick"]) = (json!(["ramp"]), json!(true));
    day["drivers"][0]["end_latest"] = json!(at(1020));
    let new = compile(&day);
    let comparison = Comparison::new(&new, &before, &solved(&new, 30).roster.to_plan(&new));
    assert_eq!((comparison.cost_change, comparison.paid_change), (-155.0, 45.0));
    let edits: Vec<_> = comparison.edits.iter().map(|it| format!("{} {}", it.id, it.change)).collect();
    assert_eq!(edits, ["D1 latest end none → 17:00", "D2 off sick", "Metro skills none → ramp"]);
}

#[test]
fn a_long_shift_is_named_unless_it_has_a_break() {
    let mut day = on_a_line(json!({"rides": [transfer("R1", "A", "B", 480), transfer("R2", "A", "B", 900)]}));
    assert_eq!(report_of(&day)["without_a_break"][0]["shift_min"], 440.0);
    day["drivers"][0]["breaks"] = json!([{"minutes": 30, "after_min": 180, "before_min": 360}]);
    assert_eq!(report_of(&day)["without_a_break"], json!([]));
}
