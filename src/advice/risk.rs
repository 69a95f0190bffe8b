//! How a plan stands up to travel times that vary, and what it costs to make it stand up better.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use super::usual_ride_cost;
use crate::day::{Day, Plan};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds};
use crate::schedule::{Roster, Timeline, What};
use crate::search::{Deadline, first_plan};
use crate::solve::{Options, solve};
use crate::travel::slow_down;

/// Until an office has learnt its own.
pub const USUAL_SPREAD: f64 = 0.2;
/// A passenger who waits longer minds.
pub const LATE_AFTER: Seconds = Seconds::minutes(5);
/// A ride that is planned on time and has this chance of being late has a tight connection.
const TIGHT: f64 = 0.2;
/// As a share of the late rides to expect.
const LEAST_GAIN: f64 = 0.02;
const RUNS: usize = 256;

/// Standard normal, and the same on every call, so that a shift's chances change only when it does.
static DRAWS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut normal = || (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos();
    (0..64 * RUNS).map(|_| normal()).collect()
});

#[derive(Clone, Debug, PartialEq)]
pub struct Exposure {
    pub ride: RideIx,
    pub driver: DriverIx,
    /// The ride that the driver comes from.
    pub after: Option<RideIx>,
    /// By the plan, how long before the passenger's time the car is there. Negative if it is late.
    pub spare: Seconds,
    pub chance: f64,
}

impl Exposure {
    pub fn is_tight(&self) -> bool {
        self.chance >= TIGHT && self.spare >= -LATE_AFTER
    }
}

/// For each ride that a driver has, at its most exposed stop. Every leg varies by itself, and a delay is carried
/// through the shift until a wait takes it up.
pub fn exposures(problem: &Problem, roster: &Roster) -> Vec<Exposure> {
    let spread = problem.day.travel.spread.unwrap_or(USUAL_SPREAD);
    let factors: Vec<f64> = DRAWS.iter().map(|draw| (spread * draw).exp()).collect();
    let mut all: Vec<Exposure> = Vec::new();
    for shift in roster.shifts() {
        let (first, mut legs, mut behind, mut after) = (all.len(), factors.chunks(RUNS).cycle(), [0.0; RUNS], None);
        let mut drive = |behind: &mut [f64; RUNS], time: Seconds| {
            let varied = behind.iter_mut().zip(legs.next().unwrap_or_default());
            varied.for_each(|(behind, factor)| *behind += f64::from(time) * (factor - 1.0));
        };
        let wait = |behind: &mut [f64; RUNS], time: Seconds| {
            behind.iter_mut().for_each(|it| *it = (*it - f64::from(time)).max(0.0))
        };
        let timeline = Timeline::of(problem, shift);
        let mut free = timeline.start;
        for tour in &timeline.tours {
            for visit in &tour.visits {
                if visit.depart > free {
                    wait(&mut behind, visit.depart - free);
                }
                drive(&mut behind, visit.arrive - visit.depart);
                let mut may_be_early = false;
                if let What::Stop(stop) = visit.what {
                    let (ride, spare) = (problem[stop].ride, problem[stop].asked - visit.arrive);
                    let chance =
                        behind.iter().filter(|&&it| it > f64::from(spare + LATE_AFTER)).count() as f64 / RUNS as f64;
                    let exposure =
                        Exposure { ride, driver: shift.driver, after: after.filter(|it| *it != ride), spare, chance };
                    match all[first..].iter_mut().find(|known| known.ride == ride) {
                        Some(known) if chance > known.chance => *known = exposure,
                        Some(_) => {}
                        None => all.push(exposure),
                    }
                    (after, may_be_early) =
                        (Some(ride), problem[stop].earliest < visit.arrive && visit.start == visit.arrive);
                }
                if !may_be_early {
                    wait(&mut behind, visit.start - visit.arrive);
                }
                free = visit.end;
            }
            drive(&mut behind, tour.home_at - free);
            free = tour.home_at;
        }
    }
    all
}

/// A plan with more time between its rides.
#[derive(Clone)]
pub struct Slack {
    /// It allows for roads this much slower.
    pub share: f64,
    pub plan: Plan,
    pub cost_change: f64,
    /// How many rides it is expected to bring late.
    pub late_rides: f64,
    pub moved: usize,
}

pub fn expected_late(exposures: &[Exposure]) -> f64 {
    exposures.iter().fold(0.0, |sum, exposure| sum + exposure.chance)
}

impl Slack {
    /// Plans the day as if all roads were slower, and times that plan on the real ones. None if it would cost a ride its car,
    /// or make little difference. A driver still leaves base just in time, so a first leg gains nothing.
    pub fn of(problem: &Problem, roster: &Roster, share: f64, options: &Options, stop: &AtomicBool) -> Option<Self> {
        let (mut slow, before) = (Day::clone(&problem.day), roster.to_plan(problem));
        slow_down(&mut slow, 1.0 + share);
        let is_served = |ride: RideIx| roster.placement(ride) != Placement::Bumped;
        // A ride that is on time only on the real roads is better a little late than left out.
        let grace = (share * f64::from(Seconds::HOUR)) as i32;
        for stop in slow.rides.iter_mut().flat_map(|ride| &mut ride.stops) {
            stop.due = stop.due.or(stop.latest);
            stop.latest =
                stop.latest.map(|latest| problem.clock.when(problem.clock.time(&latest) + Seconds::new(grace)));
        }
        let per_min = usual_ride_cost(problem, roster) / f64::from(LATE_AFTER) * 60.0;
        slow.rules.late_cost_per_min =
            if slow.rules.late_cost_per_min > 0.0 { slow.rules.late_cost_per_min } else { per_min };
        let slow = Problem::new(Arc::new(slow)).insisting(|ride| is_served(ride).into());
        let found =
            solve(&slow, Roster::adopt(&slow, Some(&before)).0, options, stop, &mut |_| {}).roster.to_plan(&slow);
        let real = first_plan(problem, Roster::adopt(problem, Some(&found)).0, 0, Deadline { at: None, stop });
        let keeps_all = problem.all_rides().all(|ride| !is_served(ride) || real.placement(ride) != Placement::Bumped);
        let (plan, late_rides) = (real.to_plan(problem), expected_late(&exposures(problem, &real)));
        let (cost_change, moved) = (real.cost() - roster.cost(), before.moves_to(&plan).len());
        let helps = late_rides < (1.0 - LEAST_GAIN) * expected_late(&exposures(problem, roster));
        (keeps_all && helps && real.unmet() <= roster.unmet()).then_some(Self {
            share,
            plan,
            cost_change,
            late_rides,
            moved,
        })
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::testing::{assert_sound, at, compile, on_a_line, solved, transfer};

    /// R1 takes 30 minutes, and R2 begins where it ends, `gap` minutes later. A second driver, based there, costs 100 more.
    fn connection(gap: i64, spread: f64) -> (Problem, Roster) {
        let driver = |id| json!({"id": id, "base": "A", "start_earliest": at(540), "fixed_cost": 100});
        let car = |id| json!({"id": id, "base": "A", "seats": 4});
        let rides = [transfer("R1", "A", "D", 540), transfer("R2", "D", "C", 570 + gap)];
        let mut day = on_a_line(
            json!({"rides": rides, "drivers": [driver("D1"), driver("D2")], "cars": [car("C1"), car("C2")], "rules": {"late_cost_per_min": 50}}),
        );
        (day["drivers"][1]["base"], day["cars"][1]["base"]) = (json!("D"), json!("D"));
        day["travel"]["spread"] = json!(spread);
        let problem = compile(&day);
        let roster = solved(&problem, 20).roster;
        (problem, roster)
    }

    #[test]
    fn the_chance_of_lateness_is_that_of_the_spread() {
        // Late if the 30 minutes take over 35 or 45: ln(35/30) and ln(45/30) are 0.51 and 1.35 times 0.3.
        for (gap, spread, chance) in [(0, 0.3, 0.304), (10, 0.3, 0.088), (0, 0.0, 0.0)] {
            let (problem, roster) = connection(gap, spread);
            let [first, second] = &exposures(&problem, &roster)[..] else { panic!("two rides") };
            assert_eq!(
                (first.chance, second.after, second.spare),
                (0.0, Some(first.ride), Seconds::minutes(gap as i32))
            );
            assert!((second.chance - chance).abs() < 0.06 && second.is_tight() == (chance > TIGHT), "{second:?}");
        }
    }

    #[test]
    fn slack_has_a_price_and_keeps_every_ride() {
        let (problem, roster) = connection(0, 0.3);
        let options = Options { iterations: Some(20), threads: 1, ..Options::default() };
        let slack = Slack::of(&problem, &roster, 0.2, &options, &AtomicBool::new(false)).unwrap();
        assert_eq!((slack.cost_change, slack.plan.shifts.len(), slack.plan.bumped.len()), (100.0, 2, 0));
        assert_eq!(slack.late_rides, 0.0);
        assert_sound(&problem, &Roster::adopt(&problem, Some(&slack.plan)).0);
    }
}
