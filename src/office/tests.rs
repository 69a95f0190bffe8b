use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use jiff::civil::{Date, date};
use serde_json::{Value, json};

use super::learn::{DayKind, Leg, Lesson, Stay, Timings, factor_at};
use super::week::Week;
use super::*;
use crate::advice::preview;
use crate::day::{Day, Pay};
use crate::problem::{Placement, Problem};
use crate::schedule::Roster;
use crate::solve::Options;
use crate::testing::{assert_sound, at, on_a_line, random_day, solved, transfer};

/// The date of `at`.
const TUESDAY: Date = date(2026, 3, 10);

/// D1 may work from 06:00, and has these fields too.
fn day_with(fields: Value, rides: Value) -> Day {
    let mut day = on_a_line(json!({"rides": rides}));
    day["drivers"][0].as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    Day::from_json(&day.to_string()).unwrap()
}

/// D1's shifts in C1: the day, counted from Tuesday, and the hours on it.
fn diary(shifts: &[(i32, f64, f64)]) -> Diary {
    let shift = |&(day, from, to): &(i32, f64, f64)| {
        let midnight =
            crate::day::When { local: days_after(TUESDAY, day).into(), offset: None }.unix(&jiff::tz::TimeZone::UTC);
        let [start, end] = [from, to].map(|hours| midnight + (hours * 3600.0) as i64);
        let (driver, name, cars) = ("D1".into(), String::new(), vec![("C1".into(), start, end)]);
        let (overtime_h, wage_per_h, overtime_per_h) = ((to - from - 10.0).max(0.0), 10.0, 15.0);
        let terms = (Some(20.0), None);
        let worked = Worked {
            driver,
            name,
            start,
            end,
            cars,
            overtime_h,
            wage_per_h,
            overtime_per_h,
            week_overtime_after_h: terms.0,
            contracted_h: terms.1,
        };
        (days_after(TUESDAY, day), vec![worked])
    };
    shifts.iter().map(shift).collect()
}

fn within(mut day: Day, shifts: &[(i32, f64, f64)]) -> Problem {
    day.office = Some(Arc::new(allow(&day, TUESDAY, &diary(shifts), None)));
    assert_eq!(day.validate(), []);
    Problem::new(Arc::new(day))
}

/// Why D1 cannot take an hour's round trip at this minute. Empty if they can.
fn refusal(fields: Value, shifts: &[(i32, f64, f64)], minute: i64) -> String {
    let problem = within(day_with(fields, json!([transfer("R1", "A", "D", minute)])), shifts);
    let (ride, driver) = (problem.names.ride("R1").unwrap(), problem.names.taker("D1").unwrap());
    preview(&problem, &Roster::empty(&problem), ride, driver).err().map(|why| why.words(&problem)).unwrap_or_default()
}

#[test]
fn each_rule_of_the_week_refuses_in_its_own_words_and_only_as_far_as_it_must() {
    let (rest, last_night, tomorrow) = (json!({"min_rest_h": 11}), [(-1, 12.0, 21.5)], [(1, 5.0, 9.0)]);
    assert_eq!([509, 510].map(|minute| refusal(rest.clone(), &last_night, minute)), ["D1 must rest until 08:30", ""]);
    assert_eq!(
        [1020, 1021].map(|minute| refusal(rest.clone(), &tomorrow, minute)),
        ["", "D1 must rest from 18:00, before the next shift"]
    );
    assert_eq!(
        refusal(json!({"min_rest_h": 11, "start_latest": at(480)}), &last_night, 600),
        "D1 must rest until 08:30"
    );

    let either_side = [(-1, 8.0, 17.0), (3, 8.0, 17.0), (-2, 8.0, 17.0)];
    let most = |hours: f64| refusal(json!({"max_week_h": hours}), &either_side, 600);
    assert_eq!(
        [19.0, 18.5, 18.0].map(most),
        ["", "D1 has only 30 min left this week", "D1 has no hours left this week"]
    );
    let in_a_row = |days: u32| {
        refusal(json!({"max_days_in_row": days}), &[(-2, 8.0, 9.0), (-1, 8.0, 9.0), (1, 8.0, 9.0), (3, 8.0, 9.0)], 600)
    };
    assert_eq!([4, 3].map(in_a_row), ["", "D1 may work only 3 days in a row"]);

    assert_eq!(refusal(json!({"pattern": [{"weekday": 1}]}), &[], 600), "D1 does not work on Tuesdays");
    assert_eq!(refusal(json!({"pattern": [{"weekday": 1}], "called_in": true}), &[], 600), "");
    assert_eq!(refusal(json!({"away": [{"from": "2026-03-01", "until": "2026-03-10"}]}), &[], 600), "D1 is on leave");
    assert_eq!(
        refusal(json!({"max_week_h": 18, "called_in": true}), &either_side, 600),
        "D1 has no hours left this week"
    );
}

#[test]
fn a_car_that_is_still_out_or_in_the_workshop_takes_nobody() {
    assert_eq!(
        refusal(json!({"id": "D1", "start_earliest": at(0)}), &[(-1, 20.0, 26.0)], 60),
        "D1 must rest until 02:00"
    );
    let served = |minute: i64, away: Value| {
        let mut day = day_with(json!({"id": "D2", "start_earliest": at(0)}), json!([transfer("R1", "A", "D", minute)]));
        day.cars[0].away = serde_json::from_value(away).unwrap();
        let problem = within(day, &[(-1, 20.0, 26.0), (1, 1.0, 5.0)]);
        solved(&problem, 20).roster.shifts().count() == 1
    };
    assert_eq!([119, 120, 1440, 1441].map(|minute| served(minute, json!([]))), [false, true, true, false]);
    assert!(!served(600, json!([{"from": "2026-03-10", "until": "2026-03-10"}])));
}

#[test]
fn no_method_uses_a_car_outside_the_hours_that_the_other_days_leave_it() {
    for seed in 0..30 {
        let (mut day, mut rng) =
            (Day::from_json(&random_day(seed, 14, 4).to_string()).unwrap(), fastrand::Rng::with_seed(seed));
        let mut time = |from: i64| rng.bool().then(|| at(from + 15 * rng.i64(0..12)).parse().unwrap());
        let car = |car: &crate::day::Car| crate::day::Allowed {
            id: car.id.clone(),
            from: time(480),
            until: time(780),
            ..Default::default()
        };
        let mut cars: Vec<_> = day.cars.iter().map(car).collect();
        cars.sort_by(|a, b| a.id.cmp(&b.id));
        day.drivers.iter_mut().for_each(|driver| driver.on_duty = false);
        day.rides.iter_mut().for_each(|ride| ride.locked_to = None);
        day.office = Some(Arc::new(crate::day::FromOffice { cars, ..Default::default() }));
        let problem = Problem::new(Arc::new(day));
        assert_sound(&problem, &solved(&problem, 40).roster);
    }
}

#[test]
fn weekly_overtime_and_contracted_hours_become_the_days_pay() {
    let pay = |fields: Value, shifts: &[_]| {
        let mut terms = json!({"wage_per_h": 10, "overtime_per_h": 15, "max_shift_min": 600});
        terms.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
        let pay = within(day_with(terms, json!([])), shifts).day.allowed_to_driver("D1").and_then(|it| it.pay);
        pay.map(|Pay { wage_per_h, overtime_after_min, overtime_per_h }| {
            (wage_per_h, overtime_after_min, overtime_per_h)
        })
    };
    // Of twelve hours, two are the day's own overtime, and do not count twice.
    let (weekly, worked) = (json!({"week_overtime_after_h": 20}), [(-1, 6.0, 18.0), (2, 6.0, 13.0), (3, 6.0, 13.0)]);
    assert_eq!(pay(weekly.clone(), &worked[..1]), None);
    assert_eq!(pay(weekly.clone(), &worked[..2]), Some((10.0, Some(180.0), Some(15.0))));
    assert_eq!(pay(weekly, &worked), Some((15.0, None, None)));
    // 36 hours less Monday's 12, over Tuesday to Sunday.
    assert_eq!(pay(json!({"contracted_h": 36}), &worked[..1]), Some((0.0, Some(240.0), Some(10.0))));
    assert_eq!(pay(json!({"contracted_h": 12}), &worked[..1]), None);
}

#[test]
fn the_payroll_counts_each_hour_of_overtime_once_and_pays_a_contract_in_full() {
    let mut diary = diary(&[(-1, 6.0, 18.0), (2, 6.0, 13.0), (3, 6.0, 13.0), (6, 6.0, 10.0)]);
    diary.values_mut().flatten().for_each(|shift| shift.contracted_h = Some(30.0));
    let figures = |range| -> Vec<_> {
        payroll::weeks(&diary, &range, &[]).iter().map(|it| (it.hours, it.overtime_h, it.unworked_h, it.pay)).collect()
    };
    assert_eq!(
        figures(date(2026, 3, 9)..=date(2026, 3, 16)),
        [(26.0, 6.0, 4.0, 200.0 + 90.0 + 40.0), (4.0, 0.0, 0.0, 40.0)]
    );
    assert_eq!(figures(date(2026, 3, 13)..=date(2026, 3, 13)), [(7.0, 4.0, 0.0, 90.0)]);
}

#[test]
fn planned_together_monday_leaves_the_hours_that_friday_needs() {
    // Only D1 has the badge, is the cheaper, and has an hour for the week.
    let drivers = json!([
        {"id": "D1", "base": "A", "start_earliest": at(360), "wage_per_h": 10, "skills": ["badge"], "max_week_h": 1},
        {"id": "D2", "base": "A", "start_earliest": at(360), "wage_per_h": 20},
    ]);
    let day = |days: i32, needs: Value| {
        let mut ride = transfer("R1", "A", "D", 600);
        ride["needs"] = needs;
        let day = Day::from_json(&on_a_line(json!({"drivers": drivers, "rides": [ride]})).to_string()).unwrap();
        (days_after(TUESDAY, days), day.moved(TUESDAY, days_after(TUESDAY, days)))
    };
    let week = Week { days: vec![day(-1, json!([])), day(3, json!(["badge"]))], diary: Diary::new() };
    let (options, never) = (Options { iterations: Some(30), threads: 1, ..Options::default() }, AtomicBool::new(false));
    let costs = [Week::planned_day_by_day, Week::planned_together]
        .map(|plan| plan(&week, &options, &never, &|_| {}).unwrap().totals().cost);
    assert_eq!(costs, [70.0 + 1000.0, 80.0 + 70.0]);
    assert!(week.planned_together(&options, &AtomicBool::new(true), &|_| {}).is_none());
}

#[test]
fn a_ride_in_the_small_hours_belongs_to_the_day_whose_drivers_are_on() {
    let night = json!({"start_earliest": at(1080), "end_latest": at(1440 + 180), "pattern": [{"weekday": 2}, {"weekday": 3, "from": "01:00", "until": "09:00"}]});
    let basis = Basis::new(&day_with(night, json!([])), TUESDAY);
    let day_of = |day: i8, hour, minute| basis.date_of(date(2026, 3, day).at(hour, minute, 0, 0)).day();
    assert_eq!(
        [day_of(10, 23, 50), day_of(11, 0, 20), day_of(11, 1, 30), day_of(11, 3, 30), day_of(12, 0, 20)],
        [10, 10, 11, 11, 12]
    );
}

#[test]
fn a_day_keeps_its_own_changes_when_it_follows_the_office() {
    let old = day_with(json!({}), json!([transfer("S1", "A", "B", 600), transfer("S2", "A", "B", 700)]));
    let (mut own, mut new) = (old.clone(), old.clone());
    (own.drivers[0].off_sick, own.rides[0].notes) = (true, "Side door".into());
    own.rides.remove(1);
    (new.drivers[0].wage_per_h, new.rides[0].load, new.rides[1].load) = (70.0, Some(2), Some(3));
    let day = follow(&own, &old, &new).unwrap();
    assert_eq!((day.drivers[0].off_sick, day.drivers[0].wage_per_h), (true, 70.0));
    assert_eq!(
        day.rides.iter().map(|it| (&*it.id, &*it.notes, it.load)).collect::<Vec<_>>(),
        [("S1", "Side door", Some(2))]
    );
}

#[test]
fn what_is_learnt_does_better_on_days_left_out_and_wild_reports_change_nothing() {
    let basis = Basis::new(&day_with(json!({}), json!([])), TUESDAY);
    let reports = |wild: usize| -> BTreeMap<Date, Timings> {
        let day = |date: Date| {
            let factor = |hour| if weekday(date) < 6 && hour == 8 { 1.6 } else { 1.1 };
            let leg = |nth: usize| {
                let hour = [8, 14][nth % 2];
                Leg {
                    hour,
                    free_flow_s: 1200.0,
                    took_s: if nth < wild { 30_000.0 } else { 1200.0 * factor(hour) + [-10.0, 0.0, 10.0][nth % 3] },
                }
            };
            let stay =
                |nth| Stay { place: "clinic".into(), planned_min: 3.0, took_min: if nth < wild { 200.0 } else { 9.0 } };
            (date, Timings { legs: (0..30).map(leg).collect(), stays: (0..8).map(stay).collect() })
        };
        dates(TUESDAY, days_after(TUESDAY, 13)).map(day).collect()
    };
    let [lesson, with_wild] = [0, 2].map(|wild| Lesson::new(&basis, &reports(wild)).unwrap());
    let factors = [DayKind::Weekday, DayKind::Sunday]
        .map(|kind| [8, 14, 20].map(|hour| factor_at(&lesson.learnt.traffic[&kind], hour)));
    assert_eq!((factors, lesson.learnt.boarding["clinic"]), ([[1.6, 1.1, 1.0], [1.1, 1.1, 1.0]], 9.0));
    assert!(lesson.travel.before_min > 2.0 && lesson.travel.after_min < 0.2, "{:?}", lesson.travel);
    assert_eq!((lesson.boarding.before_min, lesson.boarding.after_min, &with_wild.learnt), (6.0, 0.0, &lesson.learnt));
    assert_eq!(Lesson::new(&basis, &reports(0).into_iter().take(1).collect()), None);
}

#[test]
fn an_exported_day_has_the_weeks_limits_in_its_own_fields() {
    let day = day_with(json!({"min_rest_h": 11, "max_week_h": 12}), json!([transfer("R1", "A", "D", 600)]));
    let problem = within(day, &[(-1, 12.0, 21.5)]);
    let roster = solved(&problem, 10).roster;
    let planned = problem.day.with_plan(roster.to_plan(&problem));
    let file: Value = serde_json::from_str(&planned.standing_alone().to_json()).unwrap();
    assert_eq!(
        (&file["drivers"][0]["start_earliest"], &file["drivers"][0]["max_shift_min"]),
        (&json!(at(510) + "+00:00"), &json!(150))
    );
    assert_ne!(roster.placement(problem.names.ride("R1").unwrap()), Placement::Bumped);
    assert!(
        within(day_with(json!({"pattern": [{"weekday": 1}]}), json!([])), &[]).day.standing_alone().drivers.is_empty()
    );
}
