use serde_json::{Value, json};

use super::*;
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, transfer};

const BOTH: [Labels; 2] = [Labels::Single, Labels::Multiple];

fn labelled(labels: Labels, day: &Value) -> Rapid {
    Rapid::with(labels, Arc::new(compile(day)), &Threads::new(1), Deadline::none())
}

fn tours(rapid: &Rapid) -> Vec<Vec<&str>> {
    rapid.tours.rides.iter().map(|tour| tour.iter().map(|&ride| rapid.problem.ride_id(ride)).collect()).collect()
}

/// A truck at A and one at D, whose duties end anywhere.
fn two_trucks(rides: &[Value]) -> Value {
    let car = |id, base| json!({"id": id, "base": base, "seats": 1, "cost_per_km": 1});
    let driver = |id, base| json!({"id": id, "base": base, "start_earliest": at(360), "ends_anywhere": true});
    on_a_line(json!({
        "rules": {"bump_cost": 100}, "rides": rides,
        "cars": [car("C1", "A"), car("C2", "D")], "drivers": [driver("D1", "A"), driver("D2", "D")],
    }))
}

fn any_time(id: &str, from: &str, to: &str) -> Value {
    json!({"id": id, "stops": [{"place": from, "earliest": at(360), "latest": at(900)}, {"place": to}]})
}

#[test]
fn the_matching_is_as_cheap_as_the_dense_solver_finds_and_its_prices_support_it() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let (height, width) = (rng.usize(1..9), rng.usize(9..12));
        let mut arc = |row, column| (row == column || rng.bool()).then(|| (column, f64::from(rng.i8(..))));
        let rows: Vec<Vec<_>> =
            (0..height).map(|row| (0..width).filter_map(|column| arc(row, column)).collect()).collect();
        let mut dense = vec![1e6; height * width];
        (0..height).for_each(|row| rows[row].iter().for_each(|&(column, cost)| dense[row * width + column] = cost));
        let best = lsap::solve(height, width, &dense, false).unwrap().1;
        let matching::Matching { taken, prices } = matching::cheapest(&rows, width);
        let least: f64 = best.iter().enumerate().map(|(row, column)| dense[row * width + column]).sum();
        assert_eq!(taken.iter().map(|taken| taken.1).sum::<f64>(), least);
        for (row, &(own, paid)) in rows.iter().zip(&taken) {
            assert!(row.iter().all(|&(column, cost)| cost + prices[column] >= paid + prices[own] - 1e-9));
        }
    }
}

#[test]
fn the_nearer_truck_leaves_a_load_to_the_other_where_that_serves_both() {
    // Only D1 is in time for R2, so D2 must come over for R1.
    let day = two_trucks(&[transfer("R1", "B", "C", 380), transfer("R2", "A", "B", 375)]);
    for labels in BOTH {
        assert_eq!(tours(&labelled(labels, &day)), [["R2"], ["R1"]], "{labels:?}");
    }
}

#[test]
fn two_loads_that_would_feed_each_other_get_a_real_driver() {
    let mut day = two_trucks(&[any_time("R1", "B", "C"), any_time("R2", "C", "B")]);
    day["drivers"].as_array_mut().unwrap().pop();
    for labels in BOTH {
        assert_eq!(tours(&labelled(labels, &day)), [["R1", "R2"]], "{labels:?}");
    }
}

#[test]
fn a_ride_is_priced_at_its_way_or_at_its_bump_where_nobody_can_serve_it() {
    let prices =
        labelled(Labels::Single, &two_trucks(&[transfer("R1", "A", "C", 400), transfer("R2", "B", "C", 361)])).prices();
    assert!((prices[0] - 20.0).abs() < 0.5 && (prices[1] - 100.0).abs() < 1e-9, "{prices:?}");
}

#[test]
fn an_update_follows_loads_that_come_and_go_and_a_driver_who_falls_sick() {
    for labels in BOTH {
        let mut day = two_trucks(&[transfer("R1", "A", "B", 400), transfer("R2", "D", "C", 400)]);
        let mut rapid = labelled(labels, &day);
        day["rides"] = json!([transfer("R3", "C", "D", 500), transfer("R2", "D", "C", 400)]);
        rapid.update(Arc::new(compile(&day)));
        assert_eq!(tours(&rapid), [vec![], vec!["R2", "R3"]], "{labels:?}");
        day["drivers"][1]["off_sick"] = json!(true);
        rapid.update(Arc::new(compile(&day)));
        assert_eq!(tours(&rapid), [vec!["R2", "R3"], vec![]], "{labels:?}");
    }
}

#[test]
fn on_any_day_the_plan_keeps_the_rules_before_and_after_an_update() {
    for seed in 0..120 {
        let mut day = random_day(seed, 16, 6);
        let mut rapid = labelled(BOTH[seed as usize % 2], &day);
        for _ in 0..2 {
            assert_sound(&rapid.problem, &rapid.roster(&Roster::empty(&rapid.problem), Deadline::none()));
            assert!(rapid.prices().iter().all(|price| price.is_finite()), "seed {seed}");
            day["rides"].as_array_mut().unwrap().swap_remove(3);
            day["drivers"][0]["start_earliest"] = json!(at(300));
            rapid.update(Arc::new(compile(&day)));
        }
    }
}
