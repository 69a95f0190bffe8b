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
