//! Drives one shift of a file again, at the file's own times, and notes every rule that it breaks.

use smallvec::SmallVec;

use super::fit::Cabin;
use super::holds::Boarded;
use super::pay::Hours;
use super::shift::{Rest, Timing, Tour, Tours};
use super::walk::Walk;
use super::{Lines, Step, Violation, Work};
use crate::day::{PlanShift, PlanTour, PlanVisit};
use crate::problem::{CarIx, DriverIx, Pool, Problem, Seconds, StopIx, Time};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The family of rules: cover, lock, shift, overrun, car, time, late, order, fit, break, live, cost or bound.
    pub rule: &'static str,
    pub text: String,
}

impl Fault {
    /// A delay can break some rules whatever the dispatcher does, and a cancelled ride leaves a wasted way.
    pub fn is_excused_when_driven(rule: &str) -> bool {
        ["late", "overrun", "break", "live"].contains(&rule)
    }
}

pub(super) struct Replay {
    pub work: Work,
    pub timing: Timing,
    pub cars: SmallVec<[CarIx; 2]>,
    pub lines: Lines,
    pub faults: Vec<Fault>,
    /// Some visit sets off later than it could, which a `Shift` cannot say.
    pub waits_needlessly: bool,
}

struct Driving<'a> {
    problem: &'a Problem,
    driver: DriverIx,
    walk: Walk<'a>,
    cabin: Cabin<'a>,
    boarded: Boarded,
    replay: Replay,
}

impl Replay {
    pub fn of(problem: &Problem, driver: DriverIx, shift: &PlanShift) -> Self {
        let (data, clock) = (&problem[driver], &problem.clock);
        let hours = Hours { start: clock.time(&shift.start), end: clock.time(&shift.end) };
        let timing = Timing::bare(hours, Tours::new());
        let (work, cars, lines) = (Work::new(), SmallVec::new(), Lines::default());
        let replay = Self { work, timing, cars, lines, faults: Vec::new(), waits_needlessly: false };
        let (walk, cabin) = (Walk::new(problem, data, hours.start), Cabin::new(problem, data));
        let mut driving = Driving { problem, driver, walk, cabin, boarded: Boarded::default(), replay };

        driving.keep(hours.check_start(data));
        driving.keep(hours.check_end(data));
        let on_grid = |time| clock.floor(time, problem.shift_step) == time;
        driving.need(on_grid(hours.start) && on_grid(hours.end), "shift", || {
            "the shift is off the grid of shift times".into()
        });
        driving.need(!shift.tours.is_empty(), "car", || "the shift has no tour".into());
        if shift.tours.len() > 1 && !problem.may_change_cars(data) {
            driving.keep(Err(Violation::CannotChangeCars));
        }
        let mut ready = hours.start.max(data.leave_earliest);
        for tour in &shift.tours {
            driving.tour(tour, ready);
            ready = driving.walk.clock + problem.car_change.unwrap_or(Seconds::ZERO);
        }
        driving.need(driving.walk.clock <= hours.end, "time", || "back after the shift ends".into());
        driving.keep(driving.walk.check_driving(data.max_drive));
        driving.replay.timing.driving = driving.walk.driving();
        for (rule, window) in data.breaks.iter().map(|rule| rule.window(hours.start)).enumerate() {
            let taken = driving.replay.timing.rests.iter().filter(|rest| rest.rule as usize == rule).count();
            driving.need(taken <= 1, "break", || format!("break {rule} is taken {taken} times"));
            driving.need(taken > 0 || !hours.owe(window), "break", || format!("break {rule} is owed but not taken"));
        }
        let mut replay = driving.replay;
        replay.lines = driving.walk.itemised(hours, driving.cabin.fit);
        replay.timing.cost = replay.lines.total();
        replay
    }
}

impl Driving<'_> {
    fn need(&mut self, holds: bool, rule: &'static str, text: impl FnOnce() -> String) {
        if !holds {
            self.replay
                .faults
                .push(Fault { rule, text: format!("{}: {}", self.problem.driver_id(self.driver), text()) });
        }
    }

    fn keep(&mut self, verdict: Result<(), Violation>) {
        let problem = self.problem;
        match verdict {
            Err(Violation::Break { rule }) if self.walk.empty_breaks && self.walk.rides_aboard > 0 => {
                self.need(false, "break", || format!("break {rule} is taken with a passenger on board"))
            }
            Err(Violation::Break { rule }) => {
                self.need(false, "break", || format!("break {rule} is at the wrong time or place"))
            }
            Err(violation) => self.need(false, violation.rule(), || violation.words(problem)),
            Ok(()) => {}
        }
    }

    fn tour(&mut self, tour: &PlanTour, ready: Time) {
        let problem = self.problem;
        let Some(car) = problem.names.car(&tour.car) else {
            return self.need(false, "car", || format!("the day has no car {}", tour.car));
        };
        let (pool, leave, back) =
            (problem.pool_of[car.ix()], problem.clock.time(&tour.leave), problem.clock.time(&tour.back));
        self.need(problem[self.driver].pools.contains(&pool), "car", || format!("{} is not theirs to take", tour.car));
        let in_time = leave >= ready && problem.traffic.floor(leave) == leave;
        self.need(in_time, "time", || format!("{} leaves too early, or off the grid of leaving times", tour.car));
        self.walk.leave(&problem[pool], leave);
        self.replay.work.push(Step::Car(pool));
        if self.replay.timing.tours.is_empty() {
            for stop in problem.made_stops(self.driver) {
                let in_time = self.walk.serve(stop, Time::ALWAYS);
                self.board(stop, &problem[pool], in_time);
            }
        }
        for visit in &tour.visits {
            self.visit(visit, &problem[pool]);
        }
        let (emptied, way_home) = (self.cabin.end_tour(), self.walk.go_home());
        self.keep(emptied);
        self.keep(way_home);
        let home_at = self.walk.clock;
        self.need(back >= home_at, "time", || {
            format!("{} cannot be back before {}", tour.car, problem.clock.hhmm(home_at))
        });
        self.walk.park(back);
        self.replay.timing.tours.push(Tour { pool, leave, back });
        self.replay.cars.push(car);
    }

    fn visit(&mut self, visit: &PlanVisit, car: &Pool) {
        let (problem, free) = (self.problem, self.walk.clock);
        let depart = visit.depart.map_or(free, |when| problem.clock.time(&when));
        self.need(depart >= free, "time", || format!("sets off at {} before being free", problem.clock.hhmm(depart)));
        self.walk.wait_until(depart);
        let known = match (&visit.ride, visit.rest, &visit.via) {
            (Some(ride), ..) => self.stop(ride, visit, car, free),
            (None, Some(rule), _) => self.rest(rule, visit.place.as_deref(), free),
            (None, None, Some(place)) => self.via(place, visit),
            (None, None, None) => None,
        };
        let Some(what) = known else {
            let name =
                visit.ride.as_ref().or(visit.place.as_ref()).or(visit.via.as_ref()).map_or("nothing", String::as_str);
            return self.need(false, "cover", || format!("a visit for {name} is no stop, break or place of this day"));
        };
        let stated = [visit.arrive, visit.start, visit.end].map(|when| problem.clock.time(&when));
        let right = [self.walk.stay.arrive, self.walk.stay.start, self.walk.clock];
        self.need(stated == right, "time", || {
            let [arrive, start, end] = right.map(|time| problem.clock.zoned(time).time());
            format!("{what} should arrive at {arrive}, start at {start} and end at {end}")
        });
    }

    fn stop(&mut self, id: &str, visit: &PlanVisit, car: &Pool, free: Time) -> Option<String> {
        let index = visit.stop?;
        let stop = self.problem[self.problem.names.ride(id)?].stops().nth(index)?;
        let booked = self.problem[stop].booked;
        self.need(self.walk.clock >= booked, "time", || format!("sets off for {id} before it is booked"));
        self.replay.waits_needlessly |= self.walk.clock > free.max(booked);
        let hold = if index == 0 { self.problem.clock.time(&visit.start) } else { Time::ALWAYS };
        self.need(!visit.reported, "live", || format!("the reported times of {id} belong to a day as driven"));
        let in_time = if visit.reported {
            let times = [visit.arrive, visit.start, visit.end].map(|when| self.problem.clock.time(&when));
            self.walk.serve_as_reported(stop, times)
        } else {
            self.walk.serve(stop, hold)
        };
        self.board(stop, car, in_time);
        if self.walk.stay.reached > self.walk.stay.arrive {
            // A booking that was brought forward leaves a hold that only costs.
            let (data, ride) = (&self.problem[stop], &self.problem[self.problem[stop].ride]);
            self.replay.waits_needlessly |= hold > data.due && ride.max_ride == Seconds::ENDLESS;
            self.replay.timing.holds.set(stop, hold);
        }
        Some(format!("stop {index} of {id}"))
    }

    /// Takes note of a stop that the walk has served.
    fn board(&mut self, stop: StopIx, car: &Pool, in_time: Result<(), Violation>) {
        let aboard = self.cabin.stop(stop, car);
        let within_limit = self.boarded.note(self.problem, stop, &self.walk);
        [in_time, aboard, within_limit].into_iter().for_each(|verdict| self.keep(verdict));
        self.replay.work.push(Step::Stop(stop));
    }

    fn rest(&mut self, position: usize, place: Option<&str>, free: Time) -> Option<String> {
        let rule = self.problem[self.driver].breaks.iter().position(|rule| rule.position == position)?;
        let place = self.problem.names.place(place?)?;
        self.replay.waits_needlessly |= self.walk.clock > free;
        let rested = self.walk.rest(rule, place);
        self.keep(rested);
        self.need(self.cabin.private_aboard().is_none(), "break", || format!("break {rule} interrupts a private ride"));
        self.replay.timing.rests.push(Rest { before: self.replay.work.len() as u32, rule: rule as u32, place });
        Some(format!("break {rule}"))
    }

    fn via(&mut self, id: &str, visit: &PlanVisit) -> Option<String> {
        let (place, arrive) = (self.problem.names.place(id)?, self.problem.clock.time(&visit.arrive));
        let way = if visit.reported { self.walk.go_as_reported(place, arrive) } else { self.walk.go(place) };
        self.keep(way);
        self.need(self.cabin.private_aboard().is_none(), "order", || "a detour interrupts a private ride".into());
        self.need(false, "live", || format!("the wasted way to {id} belongs to a day as driven"));
        Some(format!("the way to {id}"))
    }
}
