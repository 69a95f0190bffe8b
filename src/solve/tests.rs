use serde_json::json;

use super::*;
use crate::advice::Lift;
use crate::day::generate::{Kind, generate};
use crate::problem::Placement;
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

#[test]
fn every_plan_keeps_the_rules_and_leaves_no_paying_ride_to_an_idle_driver() {
    for seed in 0..300 {
        let problem = compile(&random_day(seed, 16, 6));
        let roster = solved(&problem, 40).roster;
        assert_sound(&problem, &roster);
        for ride in problem.all_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped) {
            let lift = Lift::new(&problem, &roster, ride);
            for driver in problem.all_drivers().filter(|&driver| roster.shift(driver).is_none()) {
                let change = lift.preview(Placement::Driver(driver)).map_or(0.0, |preview| preview.change);
                assert!(change > -1e-6, "seed {seed}: {driver:?} would save {change} on {ride:?}");
            }
        }
    }
}

fn run(problem: &Problem, start: Roster, options: &Options) -> Roster {
    solve(problem, start, options, &AtomicBool::new(false), &mut |_| {}).roster
}

#[test]
fn a_day_divided_among_threads_is_sound_and_repeats_exactly() {
    for seed in 0..6 {
        let problem = compile(&random_day(seed, 260, 110));
        let options = Options { iterations: Some(1000), threads: 3, seed, ..Options::default() };
        let [first, second] = [(); 2].map(|()| run(&problem, Roster::adopt(&problem, None).0, &options));
        assert_sound(&problem, &first);
        assert_eq!(first.to_plan(&problem), second.to_plan(&problem));
    }
}

#[test]
fn a_solve_keeps_locked_shifts_and_pins_and_never_makes_a_plan_worse() {
    for seed in 0..60 {
        let mut day = random_day(seed, 16, 6);
        let unlocked = compile(&day);
        let plan = solved(&unlocked, 1).roster.to_plan(&unlocked);
        let Some(frozen) = plan.shifts.first().cloned() else { continue };
        day["plan"] = serde_json::to_value(&plan).unwrap();
        day["drivers"][unlocked.names.driver(&frozen.driver).unwrap().ix()]["shift_locked"] = json!(true);
        let problem = compile(&day);
        let start = Roster::adopt(&problem, Some(&plan)).0;
        let pinned: Vec<RideIx> = (0..4).map(RideIx::new).filter(|&ride| problem[ride].locked_to.is_none()).collect();
        let options = Options { iterations: Some(60), threads: 1, pinned, ..Options::default() };
        let after = run(&problem, start.clone(), &options);
        assert_sound(&problem, &after);
        assert!(!start.beats(&after), "seed {seed}");
        assert!(after.to_plan(&problem).shifts.contains(&frozen), "seed {seed}");
        assert!(options.pinned.iter().all(|&ride| after.placement(ride) == start.placement(ride)), "seed {seed}");
    }
}

#[test]
fn two_rides_pay_for_a_driver_that_neither_pays_for_alone() {
    let problem = compile(&on_a_line(json!({
        "rules": {"bump_cost": 100},
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "fixed_cost": 150}],
        "rides": [transfer("R1", "A", "B", 540), transfer("R2", "B", "A", 600)],
    })));
    assert_eq!(solved(&problem, 200).roster.cost(), 170.0);
}

#[test]
fn a_driver_changes_cars_where_two_rides_need_different_ones() {
    let mut grand = transfer("R2", "B", "A", 700);
    grand["category"] = json!(1);
    let problem = compile(&on_a_line(json!({
        "rules": {"max_upgrade": 0, "car_change_min": 15},
        "cars": [{"id": "C1", "base": "A", "seats": 3}, {"id": "C2", "base": "A", "seats": 3, "category": 1}],
        "rides": [transfer("R1", "A", "B", 540), grand],
    })));
    let plan = solved(&problem, 20).roster.to_plan(&problem);
    assert_eq!(plan.shifts[0].tours.iter().map(|tour| tour.car.as_str()).collect::<Vec<_>>(), ["C1", "C2"]);
}

#[test]
fn a_ride_that_nobody_can_reach_spoils_nothing_else() {
    let mut day = on_a_line(json!({"rides": [transfer("R1", "A", "B", 540), transfer("R2", "D", "A", 700)]}));
    (0..3).for_each(|from| day["travel"]["matrix"]["seconds"][from][3] = json!(null));
    let problem = compile(&day);
    assert_eq!(solved(&problem, 50).roster.to_plan(&problem).bumped, ["R2"]);
}

#[test]
fn days_with_nothing_in_them_are_solved() {
    for missing in ["rides", "drivers", "cars"] {
        let mut day = on_a_line(json!({"rides": [transfer("R1", "A", "B", 540)]}));
        day[missing] = json!([]);
        let problem = compile(&day);
        assert_eq!(solved(&problem, 20).roster.cost(), if missing == "rides" { 0.0 } else { 1000.0 });
    }
}

#[test]
fn every_method_keeps_the_rules_and_never_makes_a_plan_worse() {
    use crate::assign::Labels;
    for seed in 0..90 {
        let problem = compile(&random_day(seed, 16, 6));
        let method =
            [Method::Rapid(Labels::Single), Method::Rapid(Labels::Multiple), Method::Ejection][seed as usize % 3];
        let options = Options { method, iterations: Some(200), threads: 1, ..Options::default() };
        let first = run(&problem, Roster::adopt(&problem, None).0, &options);
        assert_sound(&problem, &first);
        assert!(!first.beats(&run(&problem, first.clone(), &options)), "seed {seed}");
    }
}

#[test]
fn a_car_changes_drivers_and_a_driver_changes_cars_where_nothing_else_serves_every_ride() {
    let ride = |id, minutes, needs: [&str; 2]| {
        let mut ride = transfer(id, "A", "B", minutes);
        ride["needs"] = json!(needs);
        ride
    };
    let driver = |id, speaks| json!({"id": id, "base": "A", "start_earliest": at(360), "skills": [speaks]});
    let car = |id, has| json!({"id": id, "base": "A", "seats": 3, "features": [has], "fixed_cost": 50});
    let problem = compile(&on_a_line(json!({
        "rules": {"car_change_min": 15},
        "drivers": [driver("D1", "french"), driver("D2", "german")], "cars": [car("C1", "bar"), car("C2", "screen")],
        "rides": [
            ride("R1", 540, ["french", "bar"]), ride("R2", 540, ["german", "screen"]),
            ride("R3", 600, ["french", "screen"]), ride("R4", 600, ["german", "bar"]),
        ],
    })));
    for method in [Method::Auto, Method::Columns, Method::Ejection] {
        let options = Options { method, iterations: Some(500), threads: 1, ..Options::default() };
        assert_eq!(run(&problem, Roster::empty(&problem), &options).cost(), 100.0, "{method:?}");
    }
}

#[test]
fn auto_proves_a_drayage_day_of_short_shifts_nearly_optimal() {
    let problem = Problem::new(std::sync::Arc::new(generate(Kind::Drayage, 130, 1).unwrap()));
    let outcome = solved(&problem, 3000);
    assert_sound(&problem, &outcome.roster);
    let (cost, bound) = (outcome.roster.cost(), outcome.lower_bound.unwrap());
    assert!(bound <= cost && cost < 1.015 * bound, "{cost} against {bound}");
}

fn proven(problem: &Problem, iterations: u64) -> (f64, f64) {
    let outcome = solved(problem, iterations);
    assert_sound(problem, &outcome.roster);
    (outcome.roster.cost(), outcome.lower_bound.unwrap_or_else(|| panic!("{:?}", outcome.weakness)))
}

fn office_day(edit: impl FnOnce(&mut serde_json::Value)) -> Problem {
    let mut day = serde_json::to_value(generate(Kind::Office, 70, 1).unwrap()).unwrap();
    edit(&mut day);
    compile(&day)
}

#[test]
fn a_day_with_breaks_grace_shared_rides_and_a_reserve_is_proven_nearly_optimal() {
    let problem = office_day(|day| {
        day["rules"]["reserve"] =
            json!([{"at": day["rides"][0]["stops"][0]["earliest"], "seats": 30, "cost_per_seat": 3}])
    });
    assert!(problem.rides.iter().any(|ride| ride.shared));
    let (cost, bound) = proven(&problem, 4000);
    assert!(bound <= cost && cost < 1.015 * bound, "{cost} against {bound}");
}

#[test]
fn one_odd_ride_or_driver_costs_a_day_neither_its_bound_nor_much_of_it() {
    let oddities: [fn(&mut serde_json::Value); 4] = [
        |day| day["rides"][0]["stops"] = json!([{"place": "JFK", "dwell_min": 20}]),
        |day| day["rides"][0]["stops"][0]["dwell_min"] = json!(2.25),
        |day| (day["drivers"][0]["pay_per_km"], day["drivers"][0]["min_paid_km"]) = (json!(0.2), json!(100)),
        |day| {
            day["drivers"][0]["breaks"] = (1..=4)
                .map(|hour| json!({"minutes": 5, "after_min": 100 * hour, "before_min": 100 * hour + 90}))
                .collect()
        },
    ];
    for (number, oddity) in oddities.into_iter().enumerate() {
        let (cost, bound) = proven(&office_day(oddity), 3000);
        assert!(bound <= cost && cost < 1.03 * bound, "oddity {number}: {cost} against {bound}");
    }
}

#[test]
fn every_method_starts_later_where_the_shift_may_not_end_before_its_time() {
    use crate::assign::Labels;
    let problem = compile(&on_a_line(json!({
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "end_earliest": at(480), "wage_per_h": 60}],
        "rides": [{"id": "R1", "stops": [{"place": "B", "earliest": at(400), "latest": at(560)}]}],
    })));
    for method in [Method::Auto, Method::Search, Method::Columns, Method::Ejection, Method::Rapid(Labels::Single)] {
        let options = Options { method, iterations: Some(50), threads: 1, ..Options::default() };
        // 20 minutes and 20 km, from 07:40 on.
        assert_eq!(run(&problem, Roster::empty(&problem), &options).cost().round(), 40.0, "{method:?}");
    }
}

#[test]
fn a_tour_of_no_length_with_no_time_to_change_cars_is_priced_once() {
    let instant =
        json!({"id": "R1", "stops": [{"place": "A", "earliest": at(540), "latest": at(555)}, {"place": "A"}]});
    let problem =
        compile(&on_a_line(json!({"rules": {"car_change_min": 0}, "rides": [instant, transfer("R2", "B", "B", 600)]})));
    // From 09:15 to 10:10, and 20 km.
    assert_eq!(solved(&problem, 500).roster.cost().round(), 75.0);
}

#[test]
fn a_solve_names_what_keeps_it_from_a_proof() {
    let weakness = |kind, method| {
        let problem = Problem::new(std::sync::Arc::new(generate(kind, 30, 1).unwrap()));
        let options = Options { method, iterations: Some(100), threads: 1, ..Options::default() };
        let outcome = solve(&problem, Roster::empty(&problem), &options, &AtomicBool::new(false), &mut |_| {});
        outcome.weakness.unwrap().words(outcome.lower_bound.is_some())
    };
    assert_eq!(weakness(Kind::Sedan, Method::Search), "No proof: this method proves nothing.");
    let freight = "No proof: a day of mostly shared rides or wide pickup windows cannot be proven with the reserve.";
    assert_eq!(weakness(Kind::Freight, Method::Auto), freight);
}

#[test]
fn a_bound_above_a_plans_cost_is_withdrawn_and_reported() {
    let problem = compile(&on_a_line(json!({"rides": [transfer("R1", "A", "B", 540)]})));
    let (best, report) = (solved(&problem, 10).roster, &mut |_: Progress| {});
    let mut found = Findings { began: Instant::now(), best, proven: -1.0, may_prove: true, gap_percent: 0.0, report };
    found.prove(Some(41.0));
    assert_eq!((found.best.cost(), found.bound(), found.weakness(None)), (40.0, None, Some(Weakness::Disproved)));
}
