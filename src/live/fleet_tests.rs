//! Live days of roadside units and of trucks with shared loads. A, B, C and D are ten minutes apart.

use serde_json::{Value, json};

use super::tests::{faults, go_live, report, visits_of, when};
use super::*;
use crate::testing::{at, on_a_line};

fn job(id: &str, place: &str) -> Value {
    json!({"kind": "book", "ride": {"id": id, "load": 0, "stops": [{"place": place, "dwell_min": 20}]}})
}

fn unit(end: &str) -> Value {
    json!([{"id": "U1", "base": "A", "end": end, "on_duty": true, "start_earliest": at(480), "start_latest": at(480),
        "overtime_from": at(720), "drive_cost_per_h": 60}])
}

fn load(id: &str, from: &str, to: &str, pickup: i64, drop_by: i64) -> Value {
    let first = json!({"place": from, "earliest": at(pickup), "latest": at(pickup + 10)});
    json!({"id": id, "load": 2, "shared": true, "stops": [first, {"place": to, "latest": at(drop_by)}]})
}

#[test]
fn a_unit_at_home_is_on_call_until_its_hours_end() {
    let mut live = go_live(&on_a_line(json!({"drivers": unit("B"), "rides": []})));
    report(&mut live, 540, job("J1", "D")).unwrap();
    live.advance(when(620), &[]);
    report(&mut live, 620, json!({"kind": "overrun", "ride_id": "J1", "minutes": 5})).unwrap();
    assert_eq!(faults(&live.finish()), Vec::<String>::new());
    report(&mut live, 660, job("J2", "C")).unwrap();
    assert_eq!(visits_of(&live, 0), ["B 08:10:00", "J1 09:20:00", "B 10:05:00", "J2 11:10:00"]);
    live.advance(when(710), &[]);
    assert_eq!(live.day().plan.as_ref().unwrap().shifts[0].end.local, when(700).local, "waiting adds no hours");
    report(&mut live, 730, job("J3", "C")).unwrap();
    assert_eq!(live.statuses()["J3"], RideStatus::Unassigned);
    assert_eq!(faults(&live.finish()), Vec::<String>::new());
}

#[test]
fn a_unit_on_the_way_home_turns_round_where_it_is() {
    let mut day = on_a_line(json!({"drivers": unit("A"), "rides": []}));
    day["places"] = json!([{"id": "A", "lat": 0, "lon": 0}, {"id": "D", "lat": 0, "lon": 0.5396}]);
    day["travel"] = json!({"estimate": {"detour": 1, "town_kmh": 61, "open_kmh": 61}});
    let mut live = go_live(&day);
    report(&mut live, 500, job("J1", "D")).unwrap();
    // An hour's drive and the work end at 09:40. Ten minutes later the unit is ten minutes from D.
    report(&mut live, 590, job("J2", "D")).unwrap();
    assert_eq!(visits_of(&live, 0).last().unwrap(), "J2 10:00:00");
    assert_eq!((live.day().places.len(), live.day().validate(), faults(&live.finish())), (3, vec![], vec![]));
}

#[test]
fn a_new_load_joins_those_on_board_as_far_as_there_is_room() {
    let mut day = on_a_line(json!({"rides": [load("L1", "A", "D", 540, 900)]}));
    day["rides"][0]["stops"] = json!([day["rides"][0]["stops"][0], {"place": "B"}, {"place": "D"}]);
    (day["cars"], day["rules"]) = (json!([{"id": "C1", "base": "A", "seats": 4}]), json!({"max_late_min": 0}));
    let mut live = go_live(&day);
    for id in ["L2", "L3"] {
        report(&mut live, 545, json!({"kind": "book", "ride": load(id, "C", "D", 555, 575)})).unwrap();
    }
    let statuses = live.statuses();
    assert_eq!(
        ["L1", "L2", "L3"].map(|id| statuses[id]),
        [RideStatus::OnBoard, RideStatus::Planned, RideStatus::Unassigned]
    );
    assert_eq!(visits_of(&live, 0)[..3], ["L1 09:00:00", "L1 09:10:00", "L2 09:20:00"]);
    assert_eq!(faults(&live.finish()), Vec::<String>::new());
}

#[test]
fn a_load_on_board_is_delivered_though_it_is_too_late_or_the_truck_breaks_down() {
    let mut day = on_a_line(json!({"rides": [load("L1", "A", "D", 540, 570), load("L2", "C", "D", 560, 900)]}));
    day["rides"][0]["stops"][0]["latest"] = json!(at(540));
    day["cars"] = json!([{"id": "C1", "base": "A", "seats": 4}]);
    let mut live = go_live(&day);
    report(&mut live, 545, json!({"kind": "pickup", "ride_id": "L1"})).unwrap();
    report(&mut live, 545, json!({"kind": "breakdown", "car_id": "C1"})).unwrap();
    assert_eq!(visits_of(&live, 0), ["L1 09:00:00", "L1 09:35:00"]);
    assert_eq!((live.cut.rigid.len(), live.statuses()["L2"]), (1, RideStatus::Unassigned));
}
