use fastrand::Rng;
use serde_json::{Value, json};

use super::traffic::slowed;
use super::{Estimates, Leg, PlaceIx, Seconds, Time, crow_km, estimated_places};
use crate::problem::Problem;
use crate::testing::{at, compile, on_a_line};

const MINUTE: Seconds = Seconds::MINUTE;
const HOUR: Seconds = Seconds::HOUR;

fn time(problem: &Problem, minutes: i64) -> Time {
    problem.clock.time(&serde_json::from_value(json!(at(minutes))).unwrap())
}

fn free_flow(seconds: Seconds) -> Leg {
    Leg { km: 1.0, free_flow_s: seconds.into(), known: None }
}

fn between(problem: &Problem, from: usize, to: usize) -> Leg {
    problem.roads.leg(PlaceIx::new(from), PlaceIx::new(to))
}

fn line_with(travel: Value) -> Value {
    let mut day = on_a_line(json!({}));
    day["travel"].as_object_mut().unwrap().extend(travel.as_object().unwrap().clone());
    day
}

/// The day, and the midnight at which it begins.
fn from_midnight(zone: &str, date: &str, travel: Value) -> (Problem, Time) {
    let mut day = line_with(travel);
    (day["timezone"], day["drivers"][0]["start_earliest"]) = (json!(zone), json!(format!("{date}T00:00:00")));
    let problem = compile(&day);
    let midnight = problem.clock.time(&problem.day.drivers[0].start_earliest);
    (problem, midnight)
}

#[test]
fn the_clock_skips_an_hour_in_spring_and_repeats_one_in_autumn() {
    for (date, readings, hours) in [
        ("2026-03-08", ["00:00", "01:00", "03:00", "04:00"], 23),
        ("2026-11-01", ["00:00", "01:00", "01:00", "02:00"], 25),
    ] {
        let (Problem { clock, .. }, midnight) = from_midnight("America/New_York", date, json!({}));
        assert_eq!([0, 1, 2, 3].map(|hour| clock.hhmm(midnight + hour * HOUR)), readings);
        let next = midnight + hours * HOUR;
        assert_eq!([next - Seconds::ONE, next].map(|time| clock.date(time) - clock.date(midnight)), [0, 1], "{date}");
        for time in Time::every(Seconds::new(601), midnight..=next) {
            assert_eq!(clock.time(&clock.when(time)), time, "{date} {}", clock.hhmm(time));
        }
    }
}

#[test]
fn the_clock_of_a_day_with_no_times_covers_its_date() {
    let empty = json!({"format": 1, "timezone": "Europe/Paris", "name": "2027-01-02", "places": [], "cars": [], "drivers": [], "rides": []});
    let clock = super::Clock::new(&serde_json::from_value(empty).unwrap());
    let morning = crate::day::When { local: jiff::civil::date(2027, 1, 2).at(8, 0, 0, 0), offset: None };
    assert_eq!(clock.when(clock.time(&morning)).local, morning.local);
}

#[track_caller]
fn assert_grid_follows_the_local_clock(minutes: &[i32]) {
    let days =
        [("America/New_York", "2026-03-08"), ("America/New_York", "2026-11-01"), ("Asia/Kathmandu", "2026-03-10")];
    for (zone, date) in days {
        let (Problem { clock, .. }, midnight) = from_midnight(zone, date, json!({}));
        let odd = midnight + Seconds::new(7);
        assert_eq!((clock.floor(odd, Seconds::ZERO), clock.ceil(odd, Seconds::ZERO)), (odd, odd));
        for step in minutes.iter().map(|&minutes| minutes * MINUTE) {
            let is_on_grid = |&time: &Time| {
                let local = clock.zoned(time);
                (i32::from(local.hour()) * HOUR + i32::from(local.minute()) * MINUTE) % step == Seconds::ZERO
            };
            let grid: Vec<_> = Time::every(15 * MINUTE, midnight..=midnight + 9 * HOUR).filter(is_on_grid).collect();
            for time in Time::every(Seconds::new(150), midnight..=midnight + 5 * HOUR) {
                let expected = [grid.iter().rfind(|&&it| it <= time), grid.iter().find(|&&it| it >= time)];
                let found = [clock.floor(time, step), clock.ceil(time, step)];
                assert_eq!(
                    found.map(Some),
                    expected.map(Option::<&Time>::copied),
                    "{date} {step:?} {}",
                    clock.hhmm(time)
                );
            }
        }
    }
}

#[test]
fn the_grid_of_shifts_follows_the_local_clock() {
    assert_grid_follows_the_local_clock(&[15, 30, 60, 120]);
}

#[test]
fn a_grid_that_does_not_divide_the_hour_follows_the_local_clock() {
    assert_grid_follows_the_local_clock(&[45]);
}

#[test]
fn legs_are_rounded_up_and_tours_leave_on_the_grid() {
    let problem = compile(&line_with(json!({"round_s": 300})));
    let (traffic, eight) = (&problem.traffic, time(&problem, 480));
    assert_eq!(
        [0, 1, 300, 301].map(Seconds::new).map(|seconds| traffic.duration(&free_flow(seconds), eight)),
        [0, 300, 300, 600].map(Seconds::new)
    );
    assert_eq!(
        traffic.duration(&Leg { free_flow_s: 300.000_001, ..free_flow(Seconds::ZERO) }, eight),
        Seconds::new(300)
    );
    assert_eq!(
        traffic.duration(&Leg { known: Some(Seconds::new(70)), ..free_flow(Seconds::new(900)) }, eight),
        Seconds::new(70)
    );
    assert_eq!(
        [0, 1, 299, 300].map(Seconds::new).map(|past| traffic.floor(eight + past) - eight),
        [0, 0, 0, 300].map(Seconds::new)
    );
    assert_eq!(
        [0, 1, 299, 300].map(Seconds::new).map(|past| traffic.ceil(eight + past) - eight),
        [0, 300, 300, 300].map(Seconds::new)
    );
}

/// On a meridian: 0.01° is 1,111.95 m.
fn northwards(travel: Value) -> Problem {
    let places = [("A", 0.0), ("B", 0.01), ("C", 0.1)].map(|(id, lat)| json!({"id": id, "lat": lat, "lon": 0}));
    compile(&on_a_line(json!({"places": places, "travel": travel})))
}

#[test]
fn the_estimate_is_slow_in_town_and_quick_beyond() {
    let problem = northwards(json!({}));
    let estimates = Estimates::of(&problem.day);
    // 1.446 km at 20 km/h; 3 km at 20 km/h and 11.455 km at 50 km/h.
    assert_eq!([estimates.between(0, 1), estimates.between(0, 2)], [[1446.0, 260.0], [14_455.0, 1365.0]]);
    assert_eq!(between(&problem, 2, 0), between(&problem, 0, 2));
    assert_eq!(between(&problem, 1, 1), Leg::STAY);
    assert!(problem.roads.is_metric());
}

#[test]
fn the_estimated_distance_is_the_great_circle_near_and_far() {
    let rng = &mut Rng::with_seed(1);
    for spread in [0.1, 6.0, 80.0] {
        let points: Vec<_> = (0..12).map(|_| [spread * rng.f64(), 2.0 * spread * rng.f64() - 20.0]).collect();
        let places = points.iter().zip('A'..).map(|([lat, lon], id)| json!({"id": id, "lat": lat, "lon": lon}));
        let problem = compile(&on_a_line(json!({"places": places.collect::<Vec<_>>(), "travel": {}})));
        for (from, to) in (0..12).flat_map(|from| (0..12).map(move |to| (from, to))) {
            let error = between(&problem, from, to).km - 1.3 * crow_km(points[from], points[to]);
            assert!(error.abs() < 0.000_501, "spread {spread}, {from} to {to}: {error}");
        }
    }
}

#[test]
fn a_table_replaces_the_estimate_and_only_for_what_it_holds() {
    let metres = json!([[0, 1446, 14_455], [2000, 0, 8000], [9000, 8000, 0]]);
    let seconds = json!([[0, 260, 1365], [100, 0, null], [700, 600, 0]]);
    let both = northwards(json!({"matrix": {"metres": metres, "seconds": seconds}}));
    assert_eq!(between(&both, 1, 0), Leg { km: 2.0, free_flow_s: 100.0, known: None });
    assert_eq!(both.traffic.duration(&between(&both, 1, 2), Time::ORIGIN), Seconds::ENDLESS);
    assert_eq!(estimated_places(&both.day), [0]);
    assert!(!both.roads.is_metric());

    let by_distance = northwards(json!({"matrix": {"metres": metres}}));
    assert_eq!(between(&by_distance, 1, 2), Leg { km: 8.0, free_flow_s: 3.0 * 180.0 + 5.0 * 72.0, known: None });
    let by_time = between(&northwards(json!({"matrix": {"seconds": seconds}})), 1, 0);
    assert_eq!(((by_time.km * 1000.0).round(), by_time.free_flow_s), (1446.0, 100.0));
}

#[test]
fn a_car_changes_pace_where_the_band_changes() {
    let bands =
        json!([{"from": "08:00", "factor": 2}, {"from": "09:00", "factor": 1}, {"from": "22:00", "factor": 0.5}]);
    let problem = compile(&line_with(json!({"traffic": bands})));
    let (traffic, leg, clock) = (&problem.traffic, free_flow(20 * MINUTE), |minutes| time(&problem, minutes));
    // The last band lasts through the night, and the bands repeat on the next day.
    for (depart, minutes) in [(360, 10), (475, 25), (480, 40), (530, 25), (540, 20), (1440 + 480, 40)] {
        assert_eq!(traffic.duration(&leg, clock(depart)), minutes * MINUTE, "{}", at(depart));
    }
    assert_eq!(traffic.least_duration(&leg), 10 * MINUTE);
    assert_eq!(traffic.duration_range(&leg, clock(475), clock(600)), [20 * MINUTE, 40 * MINUTE]);
    assert!(traffic.is_steady(clock(480), clock(540)) && !traffic.is_steady(clock(480), clock(541)));
    assert!(traffic.peaks_within(clock(470), clock(550)) && !traffic.peaks_within(clock(490), clock(550)));
}

#[test]
fn the_rush_hour_keeps_its_clock_time_when_the_clocks_change() {
    let bands = json!({"traffic": [{"from": "08:00", "factor": 2}, {"from": "09:00", "factor": 1}]});
    for (date, rush) in [("2026-03-08", 7), ("2026-11-01", 9)] {
        let (problem, midnight) = from_midnight("America/New_York", date, bands.clone());
        let duration = |hour: i32| problem.traffic.duration(&free_flow(Seconds::new(600)), midnight + hour * HOUR);
        assert_eq!([rush - 1, rush, rush + 1].map(duration), [600, 1200, 600].map(Seconds::new), "{date}");
    }
}

/// A leg in traffic that changes between 07:00 and 11:00, and the departures on the grid around those hours.
fn random_traffic(seed: u64) -> (Problem, Leg, Vec<Time>) {
    let rng = &mut Rng::with_seed(seed);
    let band = |quarter: u32| {
        let from = format!("{:02}:{:02}", quarter / 4, quarter % 4 * 15);
        (quarter == 28 || rng.bool()).then(|| json!({"from": from, "factor": f64::from(rng.u8(5..30)) / 10.0}))
    };
    let bands: Vec<_> = (28..44).filter_map(band).collect();
    let round_s = [30, 60, 300][rng.usize(..3)];
    let problem = compile(&line_with(json!({"traffic": bands, "round_s": round_s})));
    let departures = Time::every(Seconds::new(round_s), time(&problem, 300)..=time(&problem, 720)).collect();
    (problem, free_flow(Seconds::new(rng.i32(1..5000))), departures)
}

#[test]
fn a_later_start_on_the_grid_never_arrives_sooner() {
    for seed in 0..40 {
        let (Problem { traffic, .. }, leg, departures) = random_traffic(seed);
        assert!(departures.iter().map(|&depart| depart + traffic.duration(&leg, depart)).is_sorted(), "seed {seed}");
        assert!(departures.iter().all(|&it| traffic.duration(&leg, it) >= traffic.least_duration(&leg)), "seed {seed}");
    }
}

#[test]
fn the_latest_departure_arrives_in_time_and_the_next_does_not() {
    for seed in 0..40 {
        let (Problem { traffic, .. }, leg, times) = random_traffic(seed);
        let arrival = |depart: Time| depart + traffic.duration(&leg, depart);
        for by in times {
            let depart = traffic.latest_departure(&leg, by);
            assert_eq!(traffic.floor(depart), depart, "seed {seed}");
            assert!(arrival(depart) <= by && by < arrival(depart + traffic.round_s), "seed {seed}, by {by:?}");
        }
    }
}

/// The quickest of all ways that pass no place twice.
fn quickest(problem: &Problem, from: usize, to: usize, passed: u32) -> f64 {
    let others = (0..problem.day.places.len()).filter(|&via| via != from && via != to && passed >> via & 1 == 0);
    others
        .map(|via| between(problem, from, via).free_flow_s + quickest(problem, via, to, passed | 1 << from))
        .fold(between(problem, from, to).free_flow_s, f64::min)
}

#[test]
fn the_way_round_a_gap_is_the_quickest_there_is() {
    let (mut long_ways, mut cut_off) = (0, 0);
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let mut cell = |is_stay: bool| if is_stay { Some(0) } else { (rng.u8(..3) == 0).then(|| 60 * rng.u32(..9)) };
        let seconds: Vec<Vec<_>> = (0..6).map(|from| (0..6).map(|to| cell(from == to)).collect()).collect();
        let places: Vec<_> = ('A'..='F').map(|id| json!({"id": id, "lat": 0, "lon": 0})).collect();
        let problem = compile(&on_a_line(json!({"places": places, "travel": {"matrix": {"seconds": seconds}}})));
        for (from, to) in (0..6).flat_map(|from| (0..6).map(move |to| (from, to))) {
            let way = problem.roads.way_round(PlaceIx::new(from), PlaceIx::new(to));
            let least = quickest(&problem, from, to, 0);
            if seconds[from][to].is_some() || least.is_infinite() {
                assert_eq!(way, [], "seed {seed}, {from} to {to}");
                cut_off += usize::from(least.is_infinite());
                continue;
            }
            let places: Vec<_> = [from].into_iter().chain(way.iter().map(|via| via.ix())).chain([to]).collect();
            let taken: f64 = places.windows(2).map(|pair| between(&problem, pair[0], pair[1]).free_flow_s).sum();
            assert_eq!(taken, least, "seed {seed}, {places:?}");
            long_ways += usize::from(way.len() > 1);
        }
    }
    assert!(long_ways > 20 && cut_off > 20, "{long_ways} ways by several places, {cut_off} with no way");
}

/// Free flow until 08:00, three times as slow until 09:00, and one and a half times since.
fn after_two_reports(travel: Value) -> Problem {
    let mut day = line_with(travel);
    let past = json!([{"until": at(480), "factor": 1}, {"until": at(540), "factor": 3}]);
    day["live"] = json!({"clock": at(600), "traffic": 1.5, "past_traffic": past});
    compile(&day)
}

#[test]
fn a_leg_takes_the_traffic_that_was_reported_when_it_began() {
    let problem = after_two_reports(json!({}));
    let minutes =
        |leg: Leg| [479, 480, 539, 540, 2000].map(|it| problem.traffic.duration(&leg, time(&problem, it)) / MINUTE);
    assert_eq!(minutes(free_flow(10 * MINUTE)), [10, 30, 30, 15, 15]);
    assert_eq!(minutes(Leg { known: Some(7 * MINUTE), ..free_flow(Seconds::ONE) }), [7, 21, 21, 11, 11]);
    assert_eq!(minutes(Leg::STAY), [0; 5]);
    let slower = |seconds, factor| slowed(Seconds::new(seconds), factor);
    assert_eq!([slower(70, 1.0), slower(600, 1.1), slower(70, 2.0)], [70, 660, 180].map(Seconds::new));
}

#[test]
fn reported_traffic_comes_on_top_of_the_daily_bands() {
    let problem = after_two_reports(json!({"traffic": [{"from": "00:00", "factor": 2}]}));
    let (traffic, leg, ten) = (&problem.traffic, free_flow(10 * MINUTE), time(&problem, 600));
    assert_eq!(traffic.duration(&leg, ten), 30 * MINUTE);
    assert_eq!(traffic.latest_departure(&leg, ten + 30 * MINUTE), ten);
}

#[test]
fn the_latest_departure_arrives_in_time_across_a_report() {
    let problem = after_two_reports(json!({}));
    let (traffic, leg, by) = (&problem.traffic, free_flow(10 * MINUTE), time(&problem, 545));
    assert_eq!(problem.clock.hhmm(traffic.latest_departure(&leg, by)), "08:35");
}
