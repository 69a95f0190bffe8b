use std::collections::BTreeMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::Router;
use super::insertion::{InsertionSearch, Place};
use super::plan::Plan;
use super::route::Visit;
use crate::day::generate::{Kind, generate};
use crate::problem::{ContractorIx, DriverIx, Placement, Problem, RideIx};
use crate::schedule::{Precision, Roster, Violation};
use crate::search::{Deadline, Threads, first_plan};
use crate::testing::{add_limits, assert_sound, at, compile, on_a_line, random_day, transfer};

fn routed_from(problem: &Problem, start: &Roster, iterations: u64, threads: usize) -> Roster {
    let (mut router, mut best) = (Router::new(problem, 1).expect("a plain day"), start.clone());
    router.improve(start, 1.0, Some(iterations), Deadline::none(), &Threads::new(threads), &mut |roster| {
        assert!(!best.beats(roster));
        best = roster.clone();
        true
    });
    assert_sound(problem, &best);
    for (driver, work) in router.take_routes() {
        assert!(Roster::empty(problem).draft(problem, driver, &work, Precision::Quick).is_ok());
    }
    best
}

fn routed(day: &Value) -> Roster {
    let problem = compile(day);
    routed_from(&problem, &Roster::empty(&problem), 40, 1)
}

/// Two vans at A, at 1 a kilometre.
fn two_vans(fixed_cost: u32, rides: Value) -> Value {
    let car = |id| json!({"id": id, "base": "A", "seats": 4, "cost_per_km": 1});
    let driver = |id| json!({"id": id, "base": "A", "start_earliest": at(360), "fixed_cost": fixed_cost});
    on_a_line(json!({"cars": [car("C1"), car("C2")], "drivers": [driver("D1"), driver("D2")], "rides": rides}))
}

fn parcel(id: &str, from: &str, to: &str, load: u32) -> Value {
    json!({"id": id, "shared": true, "load": load, "stops": [{"place": from}, {"place": to}]})
}

#[test]
fn loads_share_a_van_up_to_its_seats() {
    let cost = |load| routed(&two_vans(100, json!([parcel("L1", "A", "D", 2), parcel("L2", "B", "C", load)]))).cost();
    assert_eq!(cost(2), 100.0 + 60.0);
    assert_eq!(cost(3), 100.0 + 80.0);
}

#[test]
fn nothing_is_carried_past_a_private_ride() {
    let rides = json!([parcel("L1", "A", "D", 1), transfer("R1", "B", "C", 480)]);
    assert_eq!(routed(&two_vans(100, rides)).cost(), 100.0 + 80.0);
}

#[test]
fn a_van_goes_out_for_rides_that_pay_only_together() {
    let mut day = two_vans(100, json!([transfer("R1", "A", "B", 480), transfer("R2", "B", "A", 500)]));
    day["rules"] = json!({"bump_cost": 70});
    assert_eq!(routed(&day).cost(), 120.0);
    day["rules"] = json!({"bump_cost": 55});
    assert_eq!(routed(&day).cost(), 110.0);
}

#[test]
fn a_van_goes_out_even_if_it_takes_many_rides_to_pay_for_it() {
    let shuttle = |n: usize| transfer(&format!("R{n}"), ["A", "B"][n % 2], ["B", "A"][n % 2], 480 + 15 * n as i64);
    let mut day = two_vans(220, (0..12).map(shuttle).collect());
    day["rules"] = json!({"bump_cost": 30});
    assert_eq!(routed(&day).cost(), 220.0 + 120.0);
}

#[test]
fn a_lock_comes_before_cost_and_a_contractor_takes_what_is_cheaper() {
    let mut day = two_vans(100, json!([transfer("R1", "A", "B", 480), transfer("R2", "D", "C", 480)]));
    day["contractors"] = json!([{"id": "K", "cost_per_ride": 30}]);
    day["rides"][0]["locked_to"] = json!("D2");
    let roster = routed(&day);
    assert_eq!(roster.placement(RideIx::new(0)), Placement::Driver(DriverIx::new(1)));
    assert_eq!(roster.placement(RideIx::new(1)), Placement::Contractor(ContractorIx::new(0)));
    assert_eq!(roster.cost(), 120.0 + 30.0);
}

#[test]
fn a_van_is_saved_at_the_price_of_a_detour() {
    let problem = compile(&two_vans(500, json!([transfer("R1", "D", "A", 480), transfer("R2", "D", "A", 540)])));
    let router = Router::new(&problem, 1).unwrap();
    let apart = router.plain.roster_with(&problem, Roster::empty(&problem), &[vec![0], vec![1]]).unwrap();
    assert_eq!(apart.cost(), 1120.0);
    assert_eq!(routed_from(&problem, &apart, 10, 1).cost(), 620.0);
}

#[test]
fn the_rough_bound_is_that_of_the_cheapest_predecessors() {
    // Apart, since they are at one time: 100 each, and 30 km out and 30 back.
    let day = two_vans(100, json!([transfer("R1", "D", "A", 480), transfer("R2", "D", "A", 480)]));
    let floor = |day: &Value| Router::new(&compile(day), 1).unwrap().floor(usize::MAX);
    assert!((floor(&day).unwrap() - 320.0).abs() < 0.01 && routed(&day).cost() == 320.0);
    assert_eq!(floor(&two_vans(100, json!([parcel("L1", "A", "D", 2)]))), None);
}

#[test]
fn no_plan_is_below_the_rough_bound_and_divided_plans_are_sound() {
    for seed in 0..6 {
        let problem = Problem::new(generate(Kind::Drayage, [12, 240][seed as usize % 2], seed).unwrap().into());
        let (floor, best) = (
            Router::new(&problem, 1).unwrap().floor(usize::MAX).unwrap(),
            routed_from(&problem, &Roster::empty(&problem), 300, 2),
        );
        assert!(floor > 0.0 && floor <= best.cost(), "seed {seed}: {floor} and {}", best.cost());
    }
}

#[test]
fn days_with_other_rules_are_declined() {
    let plain = two_vans(0, json!([transfer("R1", "A", "B", 480)]));
    assert!(Router::new(&compile(&plain), 1).is_some());
    let changes: [fn(&mut Value); 7] = [
        |day| day["drivers"][0]["wage_per_h"] = json!(20),
        |day| (day["drivers"][0]["max_shift_min"], day["drivers"][0]["start_latest"]) = (json!(300), json!(at(420))),
        |day| day["drivers"][0]["breaks"] = json!([{"minutes": 20, "earliest": at(570), "latest": at(630)}]),
        |day| day["travel"]["traffic"] = json!([{"from": "08:00", "factor": 1.5}]),
        |day| day["contractors"] = json!([{"id": "K", "max_rides": 0}]),
        |day| day["rules"] = json!({"reserve": [{"at": at(600), "seats": 4, "cost_per_seat": 9}]}),
        |day| day["cars"] = json!([day["cars"][0]]),
    ];
    for change in changes {
        let mut day = plain.clone();
        change(&mut day);
        assert!(Router::new(&compile(&day), 1).is_none(), "{day}");
    }
}

/// A random day without the rules that are not plain. Odd seeds have roads with short cuts and gaps.
fn plain_day(seed: u64, rides: usize, drivers: usize) -> Value {
    let (mut day, mut rng) = (random_day(seed, rides, drivers), Rng::with_seed(seed));
    let strip = |record: &mut Value, fields: &[&str]| {
        record.as_object_mut().unwrap().retain(|field, _| !fields.contains(&field.as_str()));
    };
    strip(&mut day["travel"], &["traffic"]);
    strip(&mut day["rules"], &["late_cost_per_min", "car_change_min", "reserve", "weights"]);
    day["contractors"].as_array_mut().into_iter().flatten().for_each(|firm| strip(firm, &["max_rides"]));
    let model = day["cars"].as_array().unwrap().clone();
    day["cars"] = (0..drivers).map(|number| model[number % model.len()].clone()).collect();
    for number in 0..drivers {
        day["cars"][number]["id"] = json!(format!("C{number}"));
        day["cars"][number]["base"] = day["drivers"][number]["base"].clone();
        let driver = &mut day["drivers"][number];
        strip(driver, &["wage_per_h", "overtime_per_h", "wait_cost_per_h", "min_paid_km", "breaks"]);
        driver["car"] = json!(format!("C{number}"));
        if !driver["max_shift_min"].is_null() {
            driver["start_latest"] = driver["start_earliest"].clone();
        }
    }
    for ride in day["rides"].as_array_mut().unwrap() {
        if rng.bool() && ride["stops"].as_array().unwrap().len() < 3 {
            ride["shared"] = json!(true);
            ride["stops"].as_array_mut().unwrap().iter_mut().for_each(|stop| strip(stop, &["leg_min"]));
        } else {
            ride["shared"] = json!(false);
        }
        if let Some(booked) = ride["booked_at"].as_str() {
            ride["booked_at"] = json!(format!("{}17", &booked[..booked.len() - 2]));
        }
    }
    if seed % 2 == 1 {
        let mut way = |from, to| if from == to { Some(0) } else { (rng.u8(..12) > 0).then(|| rng.u32(60..3000)) };
        let seconds: Vec<Vec<_>> = (0..8).map(|from| (0..8).map(|to| way(from, to)).collect()).collect();
        day["travel"]["matrix"] = json!({"seconds": seconds});
    }
    day
}

fn random_plain_day(seed: u64, rides: usize, drivers: usize) -> Problem {
    compile(&plain_day(seed, rides, drivers))
}

/// Two days in three have a free start and a longest shift, and so all their times on the grid.
fn plain_day_with_limits(seed: u64, rides: usize, drivers: usize) -> Problem {
    let mut day = plain_day(seed, rides, drivers);
    add_limits(&mut day, seed);
    if !seed.is_multiple_of(3) {
        day["rules"]["shift_step_min"] = json!(0);
        for (driver, number) in day["drivers"].as_array_mut().unwrap().iter_mut().zip(0..) {
            ["start_latest", "min_shift_min", "end_earliest"].into_iter().for_each(|field| driver[field] = json!(null));
            driver["max_shift_min"] = json!(120 + 50 * number);
        }
        for ride in day["rides"].as_array_mut().unwrap() {
            ride["booked_at"] = json!(ride["booked_at"].as_str().map(|time| format!("{}00", &time[..time.len() - 2])));
        }
    }
    compile(&day)
}

#[test]
fn random_plain_days_get_sound_plans_no_worse_than_the_general_first_plan() {
    for seed in 0..120 {
        let problem = random_plain_day(seed, 14, 4);
        let empty = Roster::empty(&problem);
        let first = first_plan(&problem, empty.clone(), seed, Deadline::none());
        let routed = routed_from(&problem, if seed % 3 == 0 { &first } else { &empty }, 30, 1);
        // A search this short may be unlucky, but a longer one must not stay caught.
        let routed = if first.beats(&routed) { routed_from(&problem, &empty, 1000, 1) } else { routed };
        assert!(!first.beats(&routed), "seed {seed}: {} against {}", routed.cost(), first.cost());
    }
}

#[test]
fn a_counted_run_repeats_on_two_threads() {
    let problem = random_plain_day(4, 300, 120);
    let run = || routed_from(&problem, &Roster::empty(&problem), 100, 2).to_plan(&problem);
    assert_eq!(run(), run());
}

/// On roads without short cuts, where nothing is pruned that could have been better.
#[test]
fn the_quick_insertion_finds_what_timing_every_position_finds() {
    for seed in (0..80).step_by(2) {
        let problem = random_plain_day(seed, 16, 3);
        let router = Router::new(&problem, seed).unwrap();
        let (tables, mut plan) = (&router.plain.tables, Plan::new(&router.plain.tables, &[]));
        for (data, job) in tables.jobs.iter().zip(0..) {
            let van = job % tables.vans.len() as u32;
            let route = &plan.routes[van as usize];
            let gaps = route.visits.len() - 1;
            let positions = (0..gaps).flat_map(|first| (first..gaps).map(move |last| (first, last)));
            let costs = positions.filter_map(|(first, last)| {
                let mut longer = route.clone();
                if data.last != data.first {
                    longer.visits.insert(last + 1, Visit::of(tables, data.last));
                }
                longer.visits.insert(first + 1, Visit::of(tables, data.first));
                let (driver, work) = router.plain.work(&problem, van as usize, &longer.nodes().collect::<Vec<_>>());
                let allowed = problem.rides[job as usize].locked_to.is_none_or(|to| to == Placement::Driver(driver));
                Roster::empty(&problem)
                    .draft(&problem, driver, &work, Precision::Quick)
                    .ok()
                    .filter(|_| allowed)
                    .map(|draft| draft.net)
            });
            let least = costs.reduce(f64::min);
            let mut search = InsertionSearch::new(tables, job, f32::INFINITY);
            search.scan(van, route, 0.0, None);
            assert_eq!(search.place.is_some(), least.is_some(), "seed {seed}, job {job}");
            if let Some((place, least)) = search.place.zip(least) {
                plan.insert(job, place);
                assert!((plan.routes[van as usize].cost - least).abs() < 0.5, "seed {seed}, job {job}");
            }
        }
    }
}

#[test]
fn plain_days_with_limits_get_sound_plans() {
    for seed in 0..60 {
        let problem = plain_day_with_limits(seed, 14, 4);
        let empty = Roster::empty(&problem);
        assert!(routed_from(&problem, &empty, 30, 1).beats(&empty), "seed {seed}");
    }
}

#[test]
fn the_test_of_the_limits_agrees_with_the_full_rules_at_every_position() {
    let mut verdicts = BTreeMap::new();
    for seed in 0..300 {
        let problem = plain_day_with_limits(seed, 24, 3);
        let [plain, mut lax] = [(); 2].map(|()| Router::new(&problem, seed).expect("a plain day").plain);
        lax.tables.has_limits = false;
        let (tables, mut plan) = (&plain.tables, Plan::new(&plain.tables, &[]));
        for (data, job) in tables.jobs.iter().zip(0..).filter(|it| problem.rides[it.1 as usize].locked_to.is_none()) {
            let van = job % tables.vans.len() as u32;
            let (route, mut least) = (&plan.routes[van as usize], None::<(f64, Place)>);
            let gaps = route.visits.len() - 1;
            let ends = |first| first..if data.last == data.first { first + 1 } else { gaps };
            for place in (0..gaps).flat_map(|first| ends(first).map(move |last| Place { van, first, last })) {
                let mut longer = route.clone();
                if data.last != data.first {
                    longer.visits.insert(place.last + 1, Visit::of(tables, data.last));
                }
                longer.visits.insert(place.first + 1, Visit::of(tables, data.first));
                let (driver, work) = plain.work(&problem, van as usize, &longer.nodes().collect::<Vec<_>>());
                let [quick, exact] = [Precision::Quick, Precision::Exact].map(|precision| {
                    Roster::empty(&problem).draft(&problem, driver, &work, precision).map(|it| it.net)
                });
                let case =
                    || format!("seed {seed}, job {job}, {place:?}, {work:?}: {exact:?}\n{}", problem.day.to_json());
                // Routes are handed over at the quick precision.
                assert_eq!(quick.is_ok(), exact.is_ok(), "{quick:?}, {}", case());
                assert_eq!(longer.refresh(tables, van), exact.is_ok(), "{}", case());
                if longer.refresh(&lax.tables, van) {
                    assert_eq!(route.limits.allow(tables, &route.visits, job, place), exact.is_ok(), "{}", case());
                    *verdicts.entry(limit_broken(exact.err())).or_insert(0) += 1;
                }
                if let Ok(cost) = exact
                    && least.is_none_or(|least| cost < least.0)
                {
                    least = Some((cost, place));
                }
            }
            // Short cuts may hide a place from the scan.
            let mut search = InsertionSearch::new(tables, job, f32::INFINITY);
            search.scan(van, route, 0.0, None);
            assert!(seed % 2 == 1 || search.place.is_some() == least.is_some(), "seed {seed}, job {job}");
            if let Some((cost, place)) = least {
                plan.insert(job, search.place.filter(|_| seed % 2 == 0).unwrap_or(place));
                assert!((plan.routes[van as usize].cost - cost).abs() < 0.5, "seed {seed}, job {job}");
            }
        }
    }
    for limit in ["none", "ride", "space", "driving", "shift"] {
        assert!(verdicts.get(limit).is_some_and(|&count| count > 50), "{verdicts:?}");
    }
}

fn limit_broken(fault: Option<Violation>) -> &'static str {
    match fault {
        None => "none",
        Some(Violation::RidesTooLong { .. }) => "ride",
        Some(Violation::NoSpace { .. }) => "space",
        Some(Violation::DrivesTooLong { .. }) => "driving",
        Some(Violation::TooLong { .. }) => "shift",
        Some(_) => "another",
    }
}
