use serde_json::{Value, json};

use super::{Coverage, DriverIx, Feature, Features, Load, Placement, Problem, RideIx, Seconds, Support, Time};
use crate::schedule::{Timeline, What};
use crate::testing::{add_limits, at, compile, on_a_line, random_day, solved, transfer};

fn with(mut record: Value, fields: Value) -> Value {
    record.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    record
}

fn car(id: &str, fields: Value) -> Value {
    with(json!({"id": id, "base": "A", "seats": 4}), fields)
}

fn driver(id: &str, fields: Value) -> Value {
    with(json!({"id": id, "base": "A", "start_earliest": at(360)}), fields)
}

fn ride(id: &str, fields: Value) -> Value {
    with(transfer(id, "B", "D", 480), fields)
}

fn pools(problem: &Problem) -> Vec<usize> {
    problem.pool_of.iter().map(|pool| pool.ix()).collect()
}

/// When each stop opens and closes; empty where it has no such limit.
fn windows(problem: &Problem) -> Vec<[String; 2]> {
    let clock = &problem.clock;
    let read = |time: Time| {
        if (Time::ORIGIN..clock.last_stated() + Seconds::DAY).contains(&time) {
            clock.hhmm(time)
        } else {
            String::new()
        }
    };
    problem.stops.iter().map(|stop| [stop.opens, stop.closes].map(read)).collect()
}

#[test]
fn cars_share_a_pool_unless_they_differ_in_something_that_counts() {
    let rides = [ride("R", json!({"needs": ["ramp"], "takes": {"chair": 1}}))];
    for (fields, pool) in [
        (json!({}), 0),
        (json!({"features": ["radio"]}), 0),
        (json!({"spaces": {"ski": 2}}), 0),
        (json!({"features": ["ramp"]}), 1),
        (json!({"spaces": {"chair": 1}}), 1),
        (json!({"base": "B"}), 1),
        (json!({"seats": 5}), 1),
        (json!({"category": 1}), 1),
        (json!({"cost_per_km": 2}), 1),
        (json!({"fixed_cost": 2}), 1),
        (json!({"off_road": true}), 1),
    ] {
        let cars = [car("C1", json!({})), car("C2", fields.clone()), car("C3", json!({}))];
        assert_eq!(pools(&compile(&on_a_line(json!({"cars": cars, "rides": rides})))), [0, pool, 0], "{fields}");
    }
}

#[test]
fn a_car_that_a_driver_names_stands_alone() {
    let cars = ["C1", "C2", "C3"].map(|id| car(id, json!({})));
    for (field, is_kept) in [("car", true), ("pinned_car", false)] {
        let drivers = [driver("D1", json!({field: "C2"})), driver("D2", json!({}))];
        let problem = compile(&on_a_line(json!({"cars": cars, "drivers": drivers})));
        assert_eq!((pools(&problem), problem.pools[1].kept), (vec![0, 1, 0], is_kept), "{field}");
        assert_eq!(problem.drivers[0].pools, [problem.pool_of[1]], "{field}");
        assert_eq!(problem.drivers[1].pools.contains(&problem.pool_of[1]), !is_kept, "{field}");
    }
}

#[test]
fn a_pool_is_scarce_when_its_base_has_more_drivers_than_it_has_cars() {
    let cars = [car("C1", json!({})), car("C2", json!({})), car("C3", json!({"base": "B"}))];
    for (count, is_scarce) in [(2, false), (3, true)] {
        let drivers: Vec<_> = (0..count).map(|number| driver(&format!("D{number}"), json!({}))).collect();
        let problem = compile(&on_a_line(json!({"cars": cars, "drivers": drivers})));
        assert_eq!([problem.pools[0].scarce, problem.pools[1].scarce], [is_scarce, false]);
    }
}

#[test]
fn drivers_are_of_one_kind_unless_a_ride_asks_about_the_difference() {
    let skills = [json!([]), json!(["French"]), json!(["badge"]), json!(["French", "badge"])];
    let drivers: Vec<_> = (0..4).map(|it| driver(&format!("D{it}"), json!({"skills": skills[it]}))).collect();
    for (asked, kinds) in [
        (json!({}), [0, 0, 0, 0]),
        (json!({"needs": ["badge"]}), [0, 0, 2, 2]),
        (json!({"prefers": {"French": 5}}), [0, 1, 0, 1]),
        (json!({"barred": ["D3"]}), [0, 0, 0, 3]),
    ] {
        let problem = compile(&on_a_line(json!({"drivers": drivers, "rides": [ride("R", asked.clone())]})));
        assert_eq!(problem.drivers.iter().map(|driver| driver.kind.ix()).collect::<Vec<_>>(), kinds, "{asked}");
    }
}

#[test]
fn tags_go_beyond_one_word_of_bits() {
    let names: Vec<_> = (0..150).map(|number| format!("tag{number}")).collect();
    let held = [0, 63, 64, 127];
    let drivers = [driver("D1", json!({"skills": held.map(|number| &names[number])}))];
    let rides: Vec<_> = names.iter().map(|name| ride(name, json!({"needs": [name]}))).collect();
    let problem = compile(&on_a_line(json!({"drivers": drivers, "rides": rides})));
    let found = (0..150).filter(|&number| problem.drivers[0].tags.has(problem.rides[number].needs[0]));
    assert_eq!(found.collect::<Vec<_>>(), held);
}

#[test]
fn each_rule_brings_its_own_features_and_no_others() {
    use Feature::*;
    let rest = json!({"minutes": 20, "earliest": at(570), "latest": at(630)});
    let (none, fixed_start) = (|| json!({}), json!({"start_latest": at(360)}));
    let stops = json!([{"place": "B", "earliest": at(480), "dwell_min": 1}, {"place": "D"}]);
    let shared = json!({"shared": true, "stops": stops});
    for (of_ride, of_driver, expected) in [
        (none(), none(), vec![]),
        (shared.clone(), none(), vec![SharedRides]),
        // Only dwells count towards a shared ride's least length.
        (json!({"shared": true}), none(), vec![SharedRides, InstantRides]),
        (with(shared, json!({"load": 0, "takes": {"chair": 1}})), none(), vec![OddSharedRides, SharedRides, Spaces]),
        (json!({"max_ride_min": 30}), none(), vec![RideLimits]),
        (json!({"max_ride_min": 30.5}), none(), vec![RideLimits, OffGrid]),
        (transfer("R", "B", "B", 480), none(), vec![InstantRides]),
        (none(), json!({"wage_per_h": 20}), vec![HourlyPay]),
        (none(), json!({"wage_per_h": 20, "start_latest": at(420)}), vec![FreeStart, HourlyPay]),
        (none(), json!({"max_drive_min": 100}), vec![DriveLimit]),
        (none(), json!({"pay_per_km": 1, "min_paid_km": 30}), vec![LeastDistance]),
        (none(), json!({"breaks": [rest]}), vec![Breaks]),
        (none(), json!({"breaks": [rest], "wait_cost_per_h": 4}), vec![SavingBreaks, Breaks, PaidWaiting]),
    ] {
        let drivers = [driver("D1", with(fixed_start.clone(), of_driver))];
        let day = on_a_line(json!({"rides": [ride("R", of_ride)], "drivers": drivers}));
        let features = Features::of_day(&compile(&day));
        let found: Vec<_> = Feature::ALL.iter().copied().filter(|&feature| features.has(feature)).collect();
        assert_eq!(found, expected, "{day}");
    }
}

#[test]
fn coverage_names_the_first_of_the_worst_features_in_use() {
    let rides = [ride("R", json!({"shared": true, "max_ride_min": 30, "takes": {"chair": 1}}))];
    let problem = compile(&on_a_line(json!({"rides": rides})));
    let support = |feature| match feature {
        Feature::Breaks => Support::Unsupported,
        Feature::SharedRides | Feature::Spaces => Support::Unproven,
        Feature::RideLimits => Support::Relaxed,
        _ => Support::Exact,
    };
    let expected = Coverage { support: Support::Unproven, cause: Some(Feature::SharedRides) };
    assert_eq!(Features::of_day(&problem).coverage(support), expected);
    assert_eq!(Features::of(&problem, [].into_iter(), problem.all_drivers()).coverage(support), Coverage::EXACT);
}

#[test]
fn an_appointment_or_a_longest_ride_narrows_the_other_stop() {
    let narrowed = |first: Value, last: Value, fields: Value| {
        let stops = [with(json!({"place": "B", "dwell_min": 5}), first), with(json!({"place": "D"}), last)];
        windows(&compile(&on_a_line(json!({"rides": [with(json!({"id": "R", "stops": stops}), fields)]}))))
    };
    let (pickup, appointment) =
        (json!({"earliest": at(480), "latest": at(490)}), json!({"earliest": at(570), "latest": at(600)}));
    let limit = json!({"max_ride_min": 30});
    // The drive of 20 minutes counts as 19: one step of rounding is allowed for.
    assert_eq!(narrowed(pickup.clone(), json!({}), json!({})), [["08:00", "08:10"], ["", ""]]);
    assert_eq!(narrowed(pickup, json!({}), limit.clone()), [["08:00", "08:10"], ["08:24", "08:45"]]);
    assert_eq!(narrowed(json!({}), appointment.clone(), json!({})), [["", "09:36"], ["09:30", "10:00"]]);
    assert_eq!(narrowed(json!({}), appointment.clone(), limit), [["08:55", "09:36"], ["09:30", "10:00"]]);
    // A table may have a quicker way by other stops.
    assert_eq!(narrowed(json!({}), appointment, json!({"shared": true})), [["", "09:55"], ["09:30", "10:00"]]);
}

#[test]
fn narrowed_windows_lie_within_the_stated_ones_and_hold_every_planned_stop() {
    let mut narrowed = 0;
    for seed in 0..12 {
        let mut day = random_day(seed, 6, 3);
        add_limits(&mut day, seed);
        let problem = compile(&day);
        assert!(problem.stops.iter().all(|it| it.earliest <= it.opens && it.closes <= it.latest), "seed {seed}");
        let roster = solved(&problem, 20).roster;
        let tours = roster.shifts().flat_map(|shift| Timeline::of(&problem, shift).tours);
        for visit in tours.flat_map(|tour| tour.visits) {
            let What::Stop(stop) = visit.what else { continue };
            let stop = &problem[stop];
            assert!((stop.opens..=stop.closes).contains(&visit.start), "seed {seed}: {:?} for {stop:?}", visit.start);
            narrowed += usize::from((stop.opens, stop.closes) != (stop.earliest, stop.latest));
        }
    }
    assert!(narrowed > 10, "only {narrowed} planned stops were narrowed");
}

#[test]
fn a_shared_ride_gets_the_larger_detour_unless_it_has_its_own_limit() {
    let shared = |id, to| with(transfer(id, "A", to, 480), json!({"shared": true}));
    let own = with(shared("Own", "D"), json!({"max_ride_min": 33}));
    let rides = [shared("Short", "B"), shared("Long", "D"), own, transfer("Private", "A", "D", 480)];
    let problem = compile(&on_a_line(json!({"rides": rides, "rules": {"max_detour_min": 10, "max_detour_pct": 50}})));
    assert_eq!(
        problem.rides.iter().map(|ride| ride.max_ride).collect::<Vec<_>>(),
        [20 * Seconds::MINUTE, 45 * Seconds::MINUTE, 33 * Seconds::MINUTE, Seconds::ENDLESS]
    );
}

#[test]
fn spaces_are_those_that_rides_take_and_are_freed_at_the_last_stop() {
    let stops = json!([{"place": "A", "earliest": at(480)}, {"place": "B", "unload": 1}, {"place": "C"}]);
    let rides = [ride("R", json!({"stops": stops, "load": 3, "takes": {"chair": 1, "bag": 2, "ski": 0}}))];
    let cars = [car("C1", json!({"spaces": {"chair": 2, "ski": 5}}))];
    let problem = compile(&on_a_line(json!({"rides": rides, "cars": cars})));
    let counts = |load: Load| [load.seats, load.spaces[0].into(), load.spaces[1].into()];
    assert_eq!(problem.spaces, ["bag", "chair"]);
    assert_eq!(counts(problem.pools[0].room), [4, 0, 2]);
    let mut aboard = Load::NONE;
    for (stop, expected) in problem.stops.iter().zip([[3, 2, 1], [2, 2, 1], [0, 0, 0]]) {
        aboard = problem.load_after(&aboard, stop);
        assert_eq!(counts(aboard), expected);
    }
}

/// R is forced on D1, and the other ride is locked to nobody.
fn overridden(waives: Value, locked_to: Option<&str>) -> Problem {
    let asks = json!({"needs": ["badge", "ramp"], "takes": {"bag": 1, "chair": 1}, "max_ride_min": 25});
    let rides = [ride("R", with(asks.clone(), json!({"locked_to": locked_to}))), ride("Other", asks)];
    let limits = json!({"end_latest": at(600), "max_shift_min": 200, "max_drive_min": 100});
    let drivers = [driver("D1", limits.clone()), driver("D2", limits)];
    let overrides = json!([{"ride": "R", "driver": "D1", "waives": waives}]);
    compile(&on_a_line(json!({"rides": rides, "drivers": drivers, "overrides": overrides})))
}

fn shift_limits(problem: &Problem, driver: usize) -> (String, i32, i32) {
    let driver = &problem.drivers[driver];
    (problem.clock.hhmm(driver.end_latest), driver.max_shift / Seconds::MINUTE, driver.max_drive / Seconds::MINUTE)
}

fn wide_waivers() -> Value {
    json!({
        "tags": ["ramp"], "seats": 2, "spaces": ["chair"], "end_latest": at(630), "max_shift_min": 240, "max_drive_min": 120,
        "late": [{"ride": "R", "stop": 0, "latest": at(492)}, {"ride": "Other", "stop": 0, "latest": at(492)}],
        "long": [{"ride": "R", "max_ride_min": 40}, {"ride": "Other", "max_ride_min": 40}],
    })
}

#[test]
fn an_override_relaxes_what_it_names_for_its_own_driver_only() {
    let problem = overridden(wide_waivers(), Some("D1"));
    let (forced, other) = (&problem.rides[0], &problem.rides[1]);
    let leniency = forced.leniency.as_ref().unwrap();
    assert_eq!((&leniency.tags[..], leniency.seats, leniency.category), (&forced.needs[1..], Some(2), None));
    assert_eq!((&forced.load.spaces[..2], &other.load.spaces[..2]), (&[1, 0][..], &[1, 1][..]));
    assert_eq!(windows(&problem), [["08:00", "08:12"], ["08:19", "08:52"], ["08:00", "08:00"], ["08:19", "08:25"]]);
    assert_eq!([0, 1].map(|it| shift_limits(&problem, it)), [("10:30".into(), 240, 120), ("10:00".into(), 200, 100)]);
}

#[test]
fn an_override_tightens_nothing_and_lapses_without_its_lock() {
    let tighter = json!({
        "end_latest": at(500), "max_shift_min": 60, "max_drive_min": 30,
        "late": [{"ride": "R", "stop": 0, "latest": at(470)}], "long": [{"ride": "R", "max_ride_min": 21}],
    });
    for (waives, locked_to) in [(tighter, Some("D1")), (wide_waivers(), Some("D2")), (wide_waivers(), None)] {
        let problem = overridden(waives, locked_to);
        assert_eq!(problem.rides[0].leniency.is_some(), locked_to == Some("D1"));
        assert_eq!(windows(&problem)[..2], [["08:00", "08:00"], ["08:19", "08:25"]], "{locked_to:?}");
        assert_eq!(shift_limits(&problem, 0), ("10:00".into(), 200, 100), "{locked_to:?}");
    }
}

#[test]
fn more_locks_leave_those_of_the_day_alone() {
    let locks = [0, 1].map(|ride| (RideIx::new(ride), Placement::Bumped));
    let problem = overridden(json!({}), Some("D1")).with_locks(locks, &[DriverIx::new(1)]);
    let expected = [Some(Placement::Driver(DriverIx::new(0))), Some(Placement::Bumped)];
    assert_eq!([0, 1].map(|ride| problem.rides[ride].locked_to), expected);
    assert_eq!([0, 1].map(|driver| problem.drivers[driver].shift_locked), [false, true]);
}
