use serde_json::json;

use super::*;
use crate::day::Plan;
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::testing::{assert_sound, at, compile, on_a_line, random_day, solved, transfer};

/// The first driver does every ride, one after another, in their first car.
fn timed(problem: &Problem) -> Result<Timeline, Violation> {
    let driver = DriverIx::new(0);
    let stops = problem.rides.iter().flat_map(|ride| ride.stops()).map(Step::Stop);
    let work: Work = [Step::Car(problem[driver].pools[0])].into_iter().chain(stops).collect();
    let draft = Roster::empty(problem).draft(problem, driver, &work, Precision::Exact)?;
    Ok(Timeline::of(problem, &Shift::of(problem, draft)))
}

fn hours(problem: &Problem, timeline: &Timeline) -> [String; 2] {
    [timeline.start, timeline.end].map(|time| problem.clock.hhmm(time))
}

#[test]
fn a_shift_leaves_just_in_time_and_pays_overtime() {
    let problem = compile(&on_a_line(json!({
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "wage_per_h": 60, "overtime_after_min": 45, "overtime_per_h": 120}],
        "rides": [transfer("R1", "B", "D", 540)],
    })));
    let timeline = timed(&problem).unwrap();
    assert_eq!(hours(&problem, &timeline), ["08:50", "09:50"]);
    assert_eq!(
        [Line::Wages, Line::Overtime, Line::Mileage].map(|line| timeline.lines[line].round()),
        [45.0, 30.0, 60.0]
    );
}

#[test]
fn a_little_lateness_is_taken_where_it_saves_a_step_of_pay() {
    let day = |late_cost: f64| {
        let stop = json!({"place": "B", "due": at(545), "earliest": at(555), "latest": at(555)});
        compile(&on_a_line(
            json!({"rules": {"shift_step_min": 30, "late_cost_per_min": late_cost}, "rides": [{"id": "R1", "stops": [stop]}]}),
        ))
    };
    let (cheap, dear) = (day(1.0), day(10.0));
    assert_eq!(hours(&cheap, &timed(&cheap).unwrap()), ["09:00", "09:30"]);
    assert_eq!(timed(&cheap).unwrap().lines[Line::Lateness], 5.0);
    assert_eq!(hours(&dear, &timed(&dear).unwrap()), ["08:30", "09:30"]);
}

#[test]
fn traffic_changes_pace_within_a_leg() {
    let mut day = on_a_line(json!({"rides": [transfer("R1", "A", "D", 530)]}));
    day["travel"]["traffic"] = json!([{"from": "00:00", "factor": 1}, {"from": "09:00", "factor": 2}]);
    let problem = compile(&day);
    // Ten of the thirty minutes are done by nine; the other twenty take forty.
    assert_eq!(problem.clock.hhmm(timed(&problem).unwrap().tours[0].visits[1].arrive), "09:40");
}

#[test]
fn a_shift_across_a_clock_change_is_paid_in_real_time() {
    let stop = |time: &str| json!({"place": "A", "earliest": time, "latest": time});
    let problem = compile(&on_a_line(json!({
        "timezone": "America/New_York", "rules": {"shift_step_min": 60},
        "drivers": [{"id": "D1", "base": "A", "start_earliest": "2026-03-08T00:00:00", "wage_per_h": 10}],
        "rides": [{"id": "R1", "stops": [stop("2026-03-08T01:10:00"), stop("2026-03-08T03:20:00")]}],
    })));
    let timeline = timed(&problem).unwrap();
    assert_eq!(hours(&problem, &timeline), ["01:00", "04:00"]);
    assert_eq!(timeline.lines[Line::Wages], 20.0);
}

#[test]
fn a_break_goes_between_rides_or_names_itself() {
    let day = |second: i64| {
        compile(&on_a_line(json!({
            "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "breaks": [{"minutes": 30, "earliest": at(550), "latest": at(570)}]}],
            "rides": [transfer("R1", "A", "B", 540), transfer("R2", "B", "D", second)],
        })))
    };
    let visits = timed(&day(580)).unwrap().tours.remove(0).visits;
    assert_eq!(visits.iter().position(|visit| visit.what == What::Break(0)), Some(2));
    assert_eq!(timed(&day(579)).unwrap_err(), Violation::Break { rule: 0 });
}

#[test]
fn lateness_is_told_in_a_dispatchers_words() {
    let problem = compile(&on_a_line(json!({"rides": [transfer("R1", "A", "D", 540), transfer("R2", "B", "A", 572)]})));
    assert_eq!(timed(&problem).unwrap_err().words(&problem), "18 min late for R2");
}

#[test]
fn each_date_of_a_shift_is_paid_its_least_distance() {
    let problem = compile(&on_a_line(json!({
        "cars": [{"id": "C1", "base": "A", "seats": 1}],
        "drivers": [{"id": "D1", "base": "A", "start_earliest": at(360), "pay_per_km": 1, "min_paid_km": 25}],
        "rides": [transfer("R1", "A", "B", 1400), transfer("R2", "B", "D", 1500)],
    })));
    assert_eq!(timed(&problem).unwrap().lines[Line::Mileage], 25.0 + 50.0);
}

fn example() -> (Problem, Plan) {
    let problem = compile(&serde_json::from_str(include_str!("../../tests/fixtures/format-1.json")).unwrap());
    let plan = problem.day.plan.clone().unwrap();
    (problem, plan)
}

#[test]
fn a_sound_plan_is_adopted_and_written_back_unchanged() {
    let (problem, plan) = example();
    assert_eq!(audit(&problem, &plan).faults, []);
    let (roster, notices) = Roster::adopt(&problem, Some(&plan));
    assert_eq!((roster.to_plan(&problem), notices), (plan, vec![]));
}

#[test]
fn the_audit_names_each_kind_of_damage_and_adoption_mends_it() {
    type Damage = fn(&mut Plan);
    let cases: [(&str, Damage); 9] = [
        ("cost", |plan| plan.cost += 1.0),
        ("bound", |plan| plan.lower_bound = Some(1e6)),
        ("cover", |plan| plan.bumped.push("R2".into())),
        ("lock", |plan| plan.shifts[0].driver = "D2".into()),
        ("fit", |plan| plan.shifts[0].tours[1].car = "C1".into()),
        ("order", |plan| plan.shifts[0].tours[0].visits.swap(1, 2)),
        ("break", |plan| _ = plan.shifts[0].tours[0].visits.pop()),
        ("time", |plan| plan.shifts[0].tours[0].back = plan.shifts[0].start),
        ("shift", |plan| plan.shifts[0].start = plan.shifts[0].tours[0].leave),
    ];
    for (rule, damage) in cases {
        let (problem, mut plan) = example();
        damage(&mut plan);
        let faults = audit(&problem, &plan).faults;
        assert!(faults.iter().any(|fault| fault.rule == rule), "{rule}: {faults:?}");
        assert_sound(&problem, &Roster::adopt(&problem, Some(&plan)).0);
    }
}

/// The least change over every position of the ride's stops in a one-tour shift, each timed by the plain evaluation.
fn plain_insertion(
    problem: &Problem,
    roster: &Roster,
    driver: DriverIx,
    work: &Work,
    stops: &[Step],
    from: usize,
) -> Option<f64> {
    let Some((&stop, later)) = stops.split_first() else {
        return Some(
            roster.draft_with_best_car(problem, driver, work.clone(), 0, Precision::Exact).ok()?.net
                - roster.net(problem, driver),
        );
    };
    let changes = (from..=work.len()).filter_map(|position| {
        let mut longer = work.clone();
        longer.insert(position, stop);
        plain_insertion(problem, roster, driver, &longer, later, position + 1)
    });
    changes.min_by(f64::total_cmp)
}

#[test]
fn the_fast_evaluation_finds_what_the_plain_one_does() {
    let mut feasible = 0;
    for seed in 0..250 {
        let mut day = random_day(seed, 12, 4);
        day["rules"]["car_change_min"] = json!(null);
        let problem = compile(&day);
        let mut editor = crate::search::Editor::new(&problem, solved(&problem, 5).roster, seed);
        let ride = RideIx::new(seed as usize % 12);
        if !editor.lift(ride) {
            continue;
        }
        assert_eq!(editor.roster.placement(ride), Placement::Bumped);
        let (roster, stops) = (&editor.roster, problem[ride].stops().map(Step::Stop).collect::<Vec<_>>());
        for driver in problem.all_drivers().filter(|&driver| !problem[driver].pools.is_empty()) {
            let idle = [Step::Car(problem[driver].pools[0])];
            let work = Work::from_slice(roster.shift(driver).map_or(&idle, |shift| &shift.work));
            let plain = plain_insertion(&problem, roster, driver, &work, &stops, 1);
            let mut inserter = Inserter::new(&problem, true);
            inserter.begin(ride, f64::INFINITY);
            inserter.scan(roster, driver);
            let fast = inserter.best(roster, usize::MAX, || false).map(|found| found.change);
            let agree = plain.zip(fast).map_or(plain == fast, |(plain, fast)| (plain - fast).abs() < 1e-6);
            assert!(agree, "seed {seed}, {driver:?}: plain {plain:?}, fast {fast:?}");
            feasible += usize::from(plain.is_some());
        }
    }
    assert!(feasible > 200, "only {feasible} insertions were feasible");
}
