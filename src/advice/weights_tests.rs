use serde_json::{Value, json};

use super::Preset;
use super::report::{Report, Scorecard};
use crate::day::Weights;
use crate::schedule::{Line, audit};
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

#[test]
fn weights_have_their_own_line_and_the_scorecard_has_what_they_weigh() {
    let mut rides = [transfer("R1", "B", "C", 540), transfer("R2", "C", "D", 600), transfer("R3", "A", "D", 300)];
    rides[1]["category"] = json!(2);
    let weights =
        json!({"unserved_per_h": 100, "driver": 7, "car": 11, "upgrade": 3, "driving_per_h": 6, "waiting_per_h": 12});
    let problem = compile(&on_a_line(json!({
        "rules": {"upgrade_cost": 1, "weights": weights}, "rides": rides,
        "cars": [{"id": "C1", "base": "A", "seats": 4, "category": 2, "fixed_cost": 5}],
    })));
    let roster = solved(&problem, 10).roster;
    assert_sound(&problem, &roster);
    let (lines, report) = (roster.lines(&problem), Report::new(&problem, &roster));
    // Out from 08:50 to 10:40, with 20 minutes loaded. R3 is too early, and would take half an hour.
    let card =
        Scorecard { assigned_percent: 40.0, drivers: 1, cars: 1, upgrades: 2, empty_min: 40.0, waiting_min: 50.0 };
    assert_eq!(report.scorecard, card);
    let shown = [Line::CallOut, Line::Cars, Line::Upgrades, Line::Activity, Line::Bumped, Line::Weights];
    let weighed = 50.0 + 7.0 + 11.0 + 2.0 * 3.0 + 1.5 * 6.0 + 10.0;
    assert_eq!(shown.map(|line| lines[line].round()), [0.0, 5.0, 2.0, 0.0, 1000.0, weighed]);
    assert_eq!((report.bumped[0].cost, report.workloads[0].cost), (1000.0, 112.0));
}

#[test]
fn weights_leave_every_other_line_of_a_plan_as_it_is() {
    for seed in 0..40 {
        let mut day = random_day(seed, 10, 4);
        day["rules"]["weights"] = Value::Null;
        let plain = compile(&day);
        day["rules"]["weights"] =
            json!({"unserved_per_h": 70, "driver": 9, "car": 8, "upgrade": 5, "driving_per_h": 4, "waiting_per_h": 3});
        let weighted = compile(&day);
        let roster = solved(&weighted, 3).roster;
        assert_sound(&weighted, &roster);
        let money = audit(&plain, &roster.to_plan(&weighted)).lines;
        for (line, amount) in roster.lines(&weighted).iter().filter(|(line, _)| *line != Line::Weights) {
            assert!((amount - money[line]).abs() < 1e-6, "seed {seed}: {line:?}");
        }
    }
}

/// One driver would wait for three hours between R1 and R2. R3 does not pay.
fn scorecard_under(preset: Preset, call_out: u32) -> Scorecard {
    let driver =
        |id| json!({"id": id, "base": "A", "start_earliest": at(360), "wage_per_h": 20, "fixed_cost": call_out});
    let car = |id| json!({"id": id, "base": "A", "seats": 4});
    let mut rides = [transfer("R1", "A", "D", 540), transfer("R2", "A", "D", 780), transfer("R3", "D", "A", 900)];
    rides[2]["bump_cost"] = json!(1);
    let mut day =
        on_a_line(json!({"drivers": [driver("D1"), driver("D2")], "cars": [car("C1"), car("C2")], "rides": rides}));
    day["rules"] = json!({"weights": preset.weights(&compile(&day).day)});
    let problem = compile(&day);
    Report::new(&problem, &solved(&problem, 100).roster).scorecard
}

#[test]
fn each_preset_moves_the_plan_its_way() {
    let (cheap, dear) = (scorecard_under(Preset::CostOnly, 10), scorecard_under(Preset::CostOnly, 100));
    assert_eq!((cheap.drivers, dear.drivers, dear.waiting_min, dear.assigned_percent), (2, 1, 180.0, 66.67));
    assert_eq!(scorecard_under(Preset::ServeEverything, 100).assigned_percent, 100.0);
    assert_eq!(scorecard_under(Preset::SmallestFleet, 10).drivers, 1);
    assert!(scorecard_under(Preset::LeastIdling, 100).waiting_min < dear.waiting_min);
    let limousines = scorecard_under(Preset::Limousines, 10);
    assert_eq!((limousines.assigned_percent, limousines.drivers), (100.0, 1));
}

#[test]
fn presets_follow_the_costs_of_the_day_and_are_round() {
    // 8 hours at 60 and 200 km at 1.
    let day = compile(&on_a_line(json!({}))).day;
    let expected = Weights { unserved_per_h: 340.0, driver: 680.0, car: 680.0, ..Weights::default() };
    assert_eq!(Preset::SmallestFleet.weights(&day), expected);
    assert_eq!(Preset::Limousines.weights(&day).waiting_per_h, 2.5);
    assert_eq!(Preset::CostOnly.weights(&day), Weights::default());
    assert_eq!(Preset::SmallestFleet.weights(&compile(&on_a_line(json!({"cars": [], "drivers": []}))).day).car, 100.0);
}

#[test]
fn a_weight_on_driving_is_no_reason_to_leave_or_farm_out_a_ride_with_no_empty_way() {
    let problem = compile(&on_a_line(json!({
        "rules": {"bump_cost": 100, "weights": {"driving_per_h": 6000}},
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "ends_anywhere": true}],
        "contractors": [{"id": "K", "cost_per_ride": 50}], "rides": [transfer("R1", "A", "D", 540)],
    })));
    assert_eq!(solved(&problem, 10).roster.lines(&problem).without_weights().round(), 30.0);
}
