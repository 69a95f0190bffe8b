use serde_json::{Value, json};

use super::{Concern, RideStatus};
use crate::day::{Day, Ride, When};
use crate::live::Live;
use crate::problem::Seconds;
use crate::testing::{at, compile, on_a_line, solved, transfer};

fn when(minutes: i64) -> When {
    at(minutes).parse().unwrap()
}

/// D1 leaves A at 07:50 for R1, from B at 08:00 to D at 08:20. `rest` is a day's fields beyond that.
fn live(more: &[Value], rest: Value) -> Live {
    let places: Vec<Value> =
        ["A", "B", "C", "D"].iter().zip(0..).map(|(id, step)| json!({"id": id, "lat": 40 + step, "lon": 7})).collect();
    let rides: Vec<Value> = [transfer("R1", "B", "D", 480)].into_iter().chain(more.iter().cloned()).collect();
    let mut day = on_a_line(json!({"places": places, "rides": rides}));
    day.as_object_mut().unwrap().extend(rest.as_object().unwrap().clone());
    let problem = compile(&day);
    let plan = solved(&problem, 20).roster.to_plan(&problem);
    Live::begin(Day { plan: Some(plan), ..Day::clone(&problem.day) }, when(420), "")
}

fn concerns(live: &Live) -> Vec<(String, Concern)> {
    live.attention().into_iter().map(|item| (item.ride, item.concern)).collect()
}

#[test]
fn a_ride_goes_through_its_statuses_by_the_clock() {
    use RideStatus::*;
    let mut live = live(&[transfer("R2", "D", "A", 510), transfer("R3", "D", "A", 365)], json!({}));
    for (minutes, expected) in [(460, Planned), (475, OnTheWay), (490, OnBoard), (501, Done)] {
        live.advance(when(minutes), &[]);
        assert_eq!(live.statuses()["R1"], expected, "at {minutes}");
    }
    live.advance(when(511), &[]);
    assert_eq!([live.statuses()["R2"], live.statuses()["R3"]], [OnBoard, Missed]);
}

#[test]
fn a_car_moves_along_its_legs_and_is_shown_only_while_it_is_out() {
    let mut live = live(&[], json!({}));
    let expected = [(460, None), (475, Some((40.5, false))), (495, Some((42.5, true))), (515, Some((41.5, false)))];
    for (minutes, expected) in expected.into_iter().chain([(540, None)]) {
        live.advance(when(minutes), &[]);
        assert_eq!(
            live.positions()
                .first()
                .map(|car| (car.at.ends[0][0] + car.at.share * (car.at.ends[1][0] - car.at.ends[0][0]), car.loaded)),
            expected,
            "at {minutes}"
        );
    }
}

#[test]
fn the_queue_has_the_unassigned_first_and_a_dispatch_half_an_hour_ahead() {
    let mut van = transfer("R2", "A", "B", 600);
    van["load"] = json!(9);
    let mut live = live(&[van], json!({}));
    assert_eq!(concerns(&live), [("R2".into(), Concern::Unassigned)]);
    live.advance(when(440), &[]);
    assert_eq!(concerns(&live), [("R2".into(), Concern::Unassigned), ("R1".into(), Concern::Dispatch)]);
    assert_eq!(live.attention()[1].sets_off, Some(live.time_at(when(470))));
}

#[test]
fn a_ride_is_at_risk_behind_one_under_way_and_late_once_its_driver_has_set_off() {
    // From D at 08:20 the driver reaches C at 08:30.
    let stops = json!([{"place": "C", "due": at(506), "earliest": at(506), "latest": at(520)}, {"place": "A"}]);
    let mut live = live(&[json!({"id": "R2", "stops": stops})], json!({}));
    live.advance(when(490), &[]);
    assert_eq!(concerns(&live)[0], ("R2".into(), Concern::AtRisk { after: "R1".into(), spare: Seconds::minutes(-4) }));
    live.advance(when(505), &[]);
    assert_eq!(concerns(&live), [("R2".into(), Concern::Late { by: Seconds::minutes(4) })]);
    live.advance(when(515), &[]);
    assert_eq!(concerns(&live), []);
}

#[test]
fn a_quote_prices_each_taker_and_changes_nothing() {
    let mut live = live(&[], json!({"contractors": [{"id": "K", "cost_per_ride": 500, "seats": 4}]}));
    live.advance(when(490), &[]);
    let before = live.day().clone();
    let ride = |value: Value| serde_json::from_value::<Ride>(value).unwrap();
    // It is on D1's way home, so it costs only the 10 minutes' wait at $60 an hour.
    let quotes = live.quote(&ride(transfer("N", "D", "A", 510)), &[], &[]).unwrap();
    let priced: Vec<_> = quotes.iter().map(|quote| (quote.taker.as_str(), quote.cost.round(), quote.pickup)).collect();
    assert_eq!(priced, [("D1", 10.0, Some(live.time_at(when(510)))), ("K", 500.0, None)]);
    let coach = Ride { load: Some(9), ..ride(transfer("N", "D", "A", 510)) };
    assert_eq!(live.quote(&coach, &[], &[]), Err("No car that could take it has 9 seats".into()));
    assert!(live.quote(&ride(transfer("N", "Nowhere", "A", 510)), &[], &[]).unwrap_err().contains("Nowhere"));
    assert_eq!(live.day(), &before);
}
