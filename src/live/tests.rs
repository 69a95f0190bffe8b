use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde_json::{Value, json};

use super::*;
use crate::advice::Lift;
use crate::day::{Day, Event, Move, PlanVisit, When};
use crate::problem::{DriverIx, Placement, Problem, RideIx};
use crate::schedule::audit;
use crate::testing::{at, compile, on_a_line, random_day, solved, transfer};

pub(crate) fn when(minutes: i64) -> When {
    at(minutes).parse().unwrap()
}

pub(super) fn go_live(day: &Value) -> Live {
    let problem = compile(day);
    let plan = solved(&problem, 30).roster.to_plan(&problem);
    Live::begin(Day { plan: Some(plan), ..Day::clone(&problem.day) }, when(300), "")
}

#[derive(Debug)]
pub(super) struct Answer {
    pub ignored: Option<String>,
    pub moves: Vec<Move>,
    pub said: Vec<String>,
}

pub(super) fn report(live: &mut Live, minutes: i64, mut event: Value) -> Result<Answer, String> {
    event["at"] = json!(at(minutes));
    let event: Event = serde_json::from_value(event).unwrap();
    live.advance(event.at, &[]);
    let before = live.day().plan.clone().unwrap();
    let (ignored, said) = match live.apply(&event, Duration::ZERO) {
        Ok(Response { words, notes }) => (None, [vec![words], notes].concat()),
        Err(Declined::Ignored(why)) => (Some(why), Vec::new()),
        Err(Declined::Invalid(why)) => return Err(why),
    };
    Ok(Answer { ignored, said, moves: before.moves_to(live.day().plan.as_ref().unwrap()) })
}

impl Live {
    /// The day as driven, if nothing more happens.
    pub(super) fn finish(&self) -> Day {
        let mut live = self.clone();
        live.advance(live.last_end(), &[]);
        Day::clone(live.day())
    }
}

/// The broken rules that a day as driven is not allowed.
pub(crate) fn faults(day: &Day) -> Vec<String> {
    let problem = Problem::new(std::sync::Arc::new(day.clone()));
    let faults = audit(&problem, day.plan.as_ref().unwrap()).faults.into_iter();
    faults.filter(|fault| !["late", "overrun", "break", "live"].contains(&fault.rule)).map(|fault| fault.text).collect()
}

pub(super) fn visits_of(live: &Live, driver: usize) -> Vec<String> {
    let name = |visit: &PlanVisit| {
        format!("{} {}", visit.ride.as_ref().or(visit.via.as_ref()).unwrap(), visit.arrive.local.time())
    };
    heads::visits(&live.day().plan.as_ref().unwrap().shifts[driver]).map(name).collect()
}

#[test]
fn the_report_of_a_day_as_driven_counts_the_wasted_way_and_the_delay() {
    let second = json!({"id": "R2", "stops": [{"place": "C", "earliest": at(600), "due": at(600)}, {"place": "A"}]});
    let mut live = go_live(&on_a_line(json!({"rides": [transfer("R1", "C", "D", 540), second]})));
    report(&mut live, 530, json!({"kind": "cancel", "ride_id": "R1"})).unwrap();
    live.advance(when(700), &[]);
    let mut day = live.finish();
    let figures = review::report(&Problem::new(day.clone().into()));
    // From A to C for nothing, and back to A with R2.
    assert_eq!((figures.distance_km.value, figures.empty_km.value), (40.0, 20.0));
    assert_eq!((figures.served, figures.cost), (vec!["R2".to_owned()], day.plan.as_ref().unwrap().cost));
    assert_eq!((figures.workloads[0].busy_min, figures.late.len()), (40.0, 0));

    let pickup = &mut day.plan.as_mut().unwrap().shifts[0].tours[0].visits[1];
    [pickup.arrive, pickup.start, pickup.end] = [when(607); 3];
    assert_eq!(review::report(&Problem::new(day.into())).late[0].late_min, 7.0);
}

#[test]
fn a_ride_cancelled_on_the_way_is_paid_for_and_one_on_board_goes_on() {
    let mut live =
        go_live(&on_a_line(json!({"rides": [transfer("R1", "C", "D", 540), transfer("R2", "C", "A", 600)]})));
    assert_eq!(report(&mut live, 530, json!({"kind": "cancel", "ride_id": "R1"})).unwrap().ignored, None);
    assert_eq!(visits_of(&live, 0), ["C 09:00:00", "R2 09:55:00", "R2 10:20:00"]);
    assert!(report(&mut live, 605, json!({"kind": "cancel", "ride_id": "R2"})).unwrap().ignored.is_some());
    assert_eq!(report(&mut live, 606, json!({"kind": "cancel", "ride_id": "R9"})).unwrap_err(), "there is no ride R9");
    assert_eq!((faults(&live.finish()), live.finish().plan.unwrap().cost), (vec![], 100.0 + 40.0));
}

#[test]
fn an_overrun_a_breakdown_or_sickness_hands_the_next_ride_over() {
    let events = [
        json!({"kind": "overrun", "ride_id": "R1", "minutes": 40}),
        json!({"kind": "breakdown", "car_id": "C1"}),
        json!({"kind": "sick", "driver_id": "D1"}),
    ];
    for event in events {
        let driver = |id: &str, car: &str, cost: u32| json!({"id": id, "base": "A", "car": car, "start_earliest": at(360), "fixed_cost": cost});
        let car = |id: &str| json!({"id": id, "base": "A", "seats": 4});
        let mut live = go_live(&on_a_line(json!({
            "cars": [car("C1"), car("C2")], "drivers": [driver("D1", "C1", 10), driver("D2", "C2", 20)],
            "rides": [transfer("R1", "A", "D", 540), transfer("R2", "C", "A", 600)],
        })));
        let moves = report(&mut live, 550, event).unwrap().moves;
        assert_eq!(moves.iter().map(Move::to_string).collect::<Vec<_>>(), ["R2 from D1 to D2"]);
        assert_eq!(faults(&live.finish()), Vec::<String>::new());
    }
}

#[test]
fn real_times_and_traffic_move_what_follows() {
    let mut live = go_live(&on_a_line(json!({"rides": [transfer("R1", "B", "D", 540)]})));
    report(&mut live, 535, json!({"kind": "traffic", "factor": 1.5})).unwrap();
    assert_eq!(visits_of(&live, 0), ["R1 09:00:00", "R1 09:30:00"]);
    report(&mut live, 547, json!({"kind": "pickup", "ride_id": "R1"})).unwrap();
    assert_eq!(visits_of(&live, 0)[1], "R1 09:37:00");
    report(&mut live, 570, json!({"kind": "dropoff", "ride_id": "R1"})).unwrap();
    assert_eq!(live.day().plan.as_ref().unwrap().shifts[0].tours[0].back.local, when(570 + 45).local);
}

#[test]
fn a_driver_on_the_way_home_turns_out_again_from_base() {
    let mut live = go_live(&on_a_line(json!({"rides": [transfer("R1", "A", "D", 540)]})));
    report(&mut live, 580, json!({"kind": "book", "ride": transfer("R2", "B", "C", 610)})).unwrap();
    assert_eq!(visits_of(&live, 0), ["R1 09:00:00", "R1 09:30:00", "A 10:00:00", "R2 10:10:00", "R2 10:20:00"]);
    assert_eq!(faults(&live.finish()), Vec::<String>::new());
}

/// Each shift's start, and its visits that have ended, with their cars.
fn past(live: &Live, until: When) -> Vec<String> {
    let clock = &live.problem().clock;
    let over = |when: &When| clock.time(when) < clock.time(&until);
    let shifts = live.day().plan.iter().flat_map(|plan| &plan.shifts);
    let tours = shifts.flat_map(|shift| shift.tours.iter().map(move |tour| (shift, tour)));
    let visits = tours.flat_map(|(shift, tour)| tour.visits.iter().map(move |visit| (shift, tour, visit)));
    let ended = visits.filter(|(.., visit)| over(&visit.end) && visit.via.is_none());
    ended
        .map(|(shift, tour, visit)| format!("{} {} {} {} {visit:?}", shift.driver, shift.start, tour.car, tour.leave))
        .collect()
}

#[test]
fn events_locks_drags_and_late_results_lose_no_ride_or_lock_and_leave_the_past() {
    let (mut taken, mut dragged) = (0, 0);
    for seed in 0..80 {
        let mut day = random_day(seed, 16, 6);
        day["drivers"].as_array_mut().unwrap().iter_mut().for_each(|driver| driver["on_duty"] = json!(false));
        day["rides"].as_array_mut().unwrap().iter_mut().for_each(|ride| ride["locked_to"] = json!(null));
        let (mut live, mut rng, mut pending) = (go_live(&day), fastrand::Rng::with_seed(seed), None::<Replanned>);
        for (step, minutes) in (390..800).step_by(13).enumerate() {
            live.advance(when(minutes), &[]);
            let (before, id) = (past(&live, live.now()), format!("R{}", rng.usize(..16)));
            let locks = |live: &Live| {
                live.day()
                    .rides
                    .iter()
                    .filter_map(|ride| Some((ride.id.clone(), ride.locked_to.clone()?)))
                    .collect::<Vec<_>>()
            };
            let (held, mut booked) = (locks(&live), random_day(seed, 17 + step, 6)["rides"][16 + step].clone());
            booked["locked_to"] = json!(null);
            let (problem, action) = (live.problem().clone(), rng.u8(..10));
            let ride = RideIx::new(rng.usize(..problem.rides.len().max(1)));
            match action {
                0 => _ = report(&mut live, minutes, json!({"kind": "book", "ride": booked})),
                1 => _ = report(&mut live, minutes, json!({"kind": "cancel", "ride_id": id})),
                2 => _ = report(&mut live, minutes, json!({"kind": "retime", "ride_id": id, "minutes": 30})),
                3 if step % 8 == 0 => _ = report(&mut live, minutes, json!({"kind": "breakdown", "car_id": "C1"})),
                3 => _ = report(&mut live, minutes, json!({"kind": "dispatch", "ride_id": id})),
                4 | 5 if !problem.rides.is_empty() => {
                    let to = Placement::Driver(DriverIx::new(rng.usize(..6)));
                    let (Ok(preview), mut roster) =
                        (Lift::new(&problem, live.roster(), ride).preview(to), live.roster().clone())
                    else {
                        continue;
                    };
                    preview.apply(&problem, &mut roster);
                    live.take_edit(&Day { plan: Some(roster.to_plan(&problem)), ..Day::clone(&problem.day) }, "moved");
                    assert_eq!(
                        live.roster().placement(ride),
                        to,
                        "seed {seed}: {}\n{:?}",
                        problem.ride_id(ride),
                        roster.to_plan(&problem)
                    );
                    dragged += 1;
                }
                6 => {
                    pending = Some(live.replan(Default::default(), 0).run(
                        Duration::from_millis(4),
                        1,
                        &AtomicBool::new(false),
                    ))
                }
                7 => {
                    if let Some((plan, _)) = pending.take().and_then(|it| live.reconciled(&it.base, &it.solved)) {
                        live.take_plan(Some(&plan), "");
                        taken += 1;
                    }
                }
                _ => {
                    // A delay that is reported late does alter what had been taken for the past.
                    _ = report(&mut live, minutes, json!({"kind": "overrun", "ride_id": id, "minutes": 15}));
                    continue;
                }
            }
            assert_eq!(past(&live, live.now()), before, "seed {seed}, minute {minutes}, action {action}");
            let broken: Vec<_> =
                faults(live.day()).into_iter().filter(|fault| !fault.contains("is locked to")).collect();
            assert_eq!(broken, Vec::<String>::new(), "seed {seed}, minute {minutes}, action {action}");
            let takers: std::collections::HashMap<_, _> = live.day().plan.as_ref().unwrap().takers().collect();
            for (ride, name) in locks(&live) {
                assert!(takers[ride.as_str()].is_none_or(|taker| taker == name), "seed {seed}: {ride} left its lock");
            }
            assert!(
                action == 1 || (action == 3 && step % 8 == 0) || held.iter().all(|lock| locks(&live).contains(lock)),
                "seed {seed}"
            );
        }
        let reopened = Live::open(Day::from_json(&live.day().to_json()).unwrap().into());
        assert_eq!((reopened.now(), past(&reopened, live.now())), (live.now(), past(&live, live.now())));
    }
    assert!(taken > 0 && dragged > 50, "{taken} results taken, {dragged} drags");
}

#[test]
fn pricing_on_a_live_day_knows_the_breaks_that_drivers_who_are_out_still_owe() {
    use crate::columns::{Pricing, bound_by};
    let breaks = json!([{"minutes": 30, "after_min": 30, "before_min": 240}]);
    let driver = json!({"id": "D1", "base": "A", "start_earliest": at(480), "start_latest": at(480), "wage_per_h": 60, "breaks": breaks});
    let rides = [("R1", 540, 120), ("R2", 660, 55), ("R3", 715, 60)].map(|(id, minutes, length)| {
        let mut ride = transfer(id, "A", "A", minutes);
        ride["stops"][1]["leg_min"] = json!(length);
        ride
    });
    let mut live = go_live(&on_a_line(
        json!({"rules": {"bump_cost": 500, "max_late_min": 0}, "drivers": [driver], "rides": [rides[0]]}),
    ));
    live.advance(when(560), &[]);
    for ride in &rides[1..] {
        report(&mut live, 560, json!({"kind": "book", "ride": ride})).unwrap();
    }
    // It is too late to rest before R1, so the break takes the place of one of the others.
    let problem = live.problem();
    assert_eq!(problem.all_rides().filter(|&ride| live.roster().placement(ride) == Placement::Bumped).count(), 1);
    let bound = bound_by(Pricing::Paths, problem).unwrap();
    assert!(bound > 500.0 && bound <= live.roster().cost(), "{bound}");
}
