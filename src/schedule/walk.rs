//! A shift, driven step by step: the rules of time, and what driving costs.

use super::fit::Fit;
use super::pay::Hours;
use super::{Line, Lines, Violation};
use crate::problem::{DriverData, PlaceIx, Pool, Problem, Seconds, StopData, StopIx, Time};
use crate::travel::Leg;

#[inline]
pub fn lateness(stop: &StopData, arrive: Time) -> f64 {
    stop.late_cost_per_s * f64::from((arrive - stop.due).max(Seconds::ZERO))
}

/// The times of the last visit, and the way there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stay {
    pub depart: Time,
    pub arrive: Time,
    pub start: Time,
    /// The time that counts for lateness: the arrival, or the start of a stop that was held.
    pub reached: Time,
    pub km: f64,
}

/// A step that breaks a rule is still taken, so that a check can go on.
#[derive(Clone, Copy)]
pub(super) struct Walk<'a> {
    problem: &'a Problem,
    driver: &'a DriverData,
    pub start: Time,
    pub place: PlaceIx,
    pub clock: Time,
    pub stay: Stay,
    pub rides_aboard: i16,
    /// No break is taken with anyone on board.
    pub empty_breaks: bool,
    cost_per_km: f64,
    /// Time within tours, and the parts of it that are not waiting.
    out: f64,
    driving: f64,
    serving: f64,
    resting: f64,
    car_mileage: f64,
    lateness: f64,
    nights: f64,
    date: i32,
    km_of_date: f64,
    paid_km_before: f64,
}

impl<'a> Walk<'a> {
    #[inline]
    pub fn new(problem: &'a Problem, driver: &'a DriverData, start: Time) -> Self {
        Self {
            problem,
            driver,
            start,
            place: driver.base,
            clock: start,
            stay: Stay::default(),
            rides_aboard: 0,
            empty_breaks: problem.day.rules.breaks_when_empty,
            cost_per_km: 0.0,
            out: 0.0,
            driving: 0.0,
            serving: 0.0,
            resting: 0.0,
            car_mileage: 0.0,
            lateness: 0.0,
            nights: 0.0,
            date: if driver.pay_per_km > 0.0 { problem.clock.date(start) } else { 0 },
            km_of_date: 0.0,
            paid_km_before: 0.0,
        }
    }

    #[inline]
    pub fn leave(&mut self, car: &Pool, leave: Time) {
        (self.place, self.clock, self.cost_per_km) = (self.driver.base, leave, car.cost_per_km);
        self.out -= f64::from(leave);
    }

    #[inline]
    pub fn wait_until(&mut self, time: Time) {
        self.clock = self.clock.max(time);
    }

    #[inline]
    fn drive(&mut self, leg: &Leg, to: PlaceIx) -> Result<(), Violation> {
        self.drive_for(self.problem.traffic.duration(leg, self.clock), leg, to)
    }

    #[inline]
    fn drive_for(&mut self, duration: Seconds, leg: &Leg, to: PlaceIx) -> Result<(), Violation> {
        let (from, depart) = (self.place, self.clock);
        let spent = if duration == Seconds::ENDLESS { Seconds::ZERO } else { duration };
        (self.place, self.clock) = (to, (depart + spent).min(Time::NEVER));
        self.stay = Stay { depart, arrive: self.clock, start: self.clock, reached: self.clock, km: leg.km };
        self.driving += f64::from(spent);
        self.car_mileage += self.cost_per_km * leg.km;
        if self.driver.pay_per_km > 0.0 {
            self.turn_date(self.clock);
            self.km_of_date += leg.km;
        }
        if duration == Seconds::ENDLESS { Err(Violation::NoWay { from, to }) } else { Ok(()) }
    }

    #[inline]
    fn turn_date(&mut self, time: Time) {
        let passed = self.problem.clock.date(time) - self.date;
        if passed > 0 {
            let least = self.driver.min_paid_km;
            self.paid_km_before += self.km_of_date.max(least) + f64::from(passed - 1) * least;
            (self.date, self.km_of_date) = (self.date + passed, 0.0);
        }
    }

    #[inline]
    fn stay(&mut self, earliest: Time, length: Seconds) {
        self.stay.start = self.clock.max(earliest);
        self.clock = self.stay.start + length;
    }

    /// The stop is held until `hold`, if that is later than it could start.
    #[inline]
    pub fn serve(&mut self, stop: StopIx, hold: Time) -> Result<(), Violation> {
        let data = &self.problem[stop];
        self.wait_until(data.booked);
        let way = self.drive(&self.problem.leg_to(self.place, data), data.place);
        if hold > self.clock.max(data.earliest) {
            (self.clock, self.stay.reached) = (hold, hold);
        }
        way.and(self.attend(stop, data.earliest, data.dwell))
    }

    /// As `serve`, at the times that came from the road, as far as they follow one another.
    pub fn serve_as_reported(&mut self, stop: StopIx, [arrive, start, end]: [Time; 3]) -> Result<(), Violation> {
        let data = &self.problem[stop];
        let way = self.drive_for(
            (arrive - self.clock).max(Seconds::ZERO),
            &self.problem.leg_to(self.place, data),
            data.place,
        );
        if data.is_held(self.clock, start) {
            self.stay.reached = start;
        }
        way.and(self.attend(stop, start, (end - start).max(Seconds::ZERO)))
    }

    #[inline]
    fn attend(&mut self, stop: StopIx, earliest: Time, dwell: Seconds) -> Result<(), Violation> {
        let data = &self.problem[stop];
        self.lateness += lateness(data, self.stay.reached);
        self.stay(earliest, dwell);
        self.rides_aboard = self.rides_aboard.saturating_add(data.rides_change);
        self.serving += f64::from(dwell);
        let by = self.stay.start - data.latest;
        if by > Seconds::ZERO { Err(Violation::Late { stop, by }) } else { Ok(()) }
    }

    pub fn rest(&mut self, rule: usize, place: PlaceIx) -> Result<(), Violation> {
        let data = &self.driver.breaks[rule];
        let (opens, closes) = data.window(self.start);
        let way = self.go(place);
        self.stay(opens, data.length);
        self.resting += f64::from(data.length);
        if place != self.driver.base {
            self.nights += data.away_cost;
        }
        way?;
        let allowed = self.stay.start <= closes && (data.places.is_empty() || data.places.contains(&place));
        if allowed && !(self.empty_breaks && self.rides_aboard > 0) { Ok(()) } else { Err(Violation::Break { rule }) }
    }

    #[inline]
    pub fn go(&mut self, place: PlaceIx) -> Result<(), Violation> {
        self.drive(&self.problem.roads.leg(self.place, place), place)
    }

    pub fn go_as_reported(&mut self, place: PlaceIx, arrive: Time) -> Result<(), Violation> {
        self.drive_for((arrive - self.clock).max(Seconds::ZERO), &self.problem.roads.leg(self.place, place), place)
    }

    #[inline]
    pub fn go_home(&mut self) -> Result<(), Violation> {
        self.go(self.driver.end.unwrap_or(self.place))
    }

    /// Ends the tour: the car is back at `back`.
    #[inline]
    pub fn park(&mut self, back: Time) {
        self.clock = back;
        self.out += f64::from(back);
    }

    #[inline]
    pub fn driving(&self) -> Seconds {
        Seconds::from_f64(self.driving).min(Seconds::ENDLESS)
    }

    #[inline]
    pub fn has_been_late(&self) -> bool {
        self.lateness > 0.0
    }

    #[inline]
    pub fn check_driving(&self, most: Seconds) -> Result<(), Violation> {
        if self.driving() > most { Err(Violation::DrivesTooLong { by: self.driving() - most }) } else { Ok(()) }
    }

    /// Ranks two walks that have made the same stops, by all that a later clock does not tell.
    pub fn cost_so_far(&self) -> f64 {
        let driver = self.driver;
        self.car_mileage
            + self.lateness
            + self.nights
            + driver.pay_per_km * (self.paid_km_before + self.km_of_date)
            + (driver.drive_cost_per_s - driver.wait_cost_per_s) * self.driving
    }

    /// Whether this walk, given `allowance`, ends no dearer than the other when both go on alike.
    pub fn is_no_dearer(&self, other: &Self, allowance: f64) -> bool {
        let driver = self.driver;
        let cost = |walk: &Self| walk.cost_so_far() + driver.wait_cost_per_s * (walk.out - walk.resting);
        let more = cost(self) - cost(other);
        // The distance of the date so far may turn out to be paid in any case.
        let if_spare = more - driver.pay_per_km * (self.km_of_date - other.km_of_date);
        more <= allowance && (!driver.has_least_distance() || (self.date == other.date && if_spare <= allowance))
    }

    #[inline]
    fn waiting(&self) -> f64 {
        self.out - self.driving - self.serving - self.resting
    }

    /// As `lines`, for people to read: the weights have a line of their own.
    pub fn itemised(self, hours: Hours, fit: Fit) -> Lines {
        let (weights, mut lines) = (&self.problem.day.rules.weights, self.lines(hours, fit));
        lines.part_weight(Line::CallOut, weights.driver);
        let (driving, waiting) = (weights.driving_per_h / 3600.0, weights.waiting_per_h / 3600.0);
        lines.part_weight(Line::Activity, driving * self.driving + waiting * self.waiting());
        if weights.upgrade > 0.0 {
            lines.part_weight(Line::Upgrades, fit.upgrades * (weights.upgrade / self.problem.upgrade_cost));
        }
        lines
    }

    /// The cost of the whole shift, once its last tour is parked.
    #[inline]
    pub fn lines(mut self, hours: Hours, fit: Fit) -> Lines {
        let driver = self.driver;
        let mut lines = Lines::default();
        (lines[Line::Wages], lines[Line::Overtime]) = hours.pay(driver);
        lines[Line::Workload] = hours.uneven_cost(driver);
        lines[Line::CallOut] = driver.fixed_cost;
        lines[Line::Mileage] = self.car_mileage;
        if driver.pay_per_km > 0.0 {
            self.turn_date(hours.end);
            lines[Line::Mileage] += driver.pay_per_km * (self.paid_km_before + self.km_of_date.max(driver.min_paid_km));
        }
        lines[Line::Activity] = driver.drive_cost_per_s * self.driving
            + driver.service_cost_per_s * self.serving
            + driver.wait_cost_per_s * self.waiting();
        (lines[Line::Nights], lines[Line::Lateness]) = (self.nights, self.lateness);
        (lines[Line::Mismatch], lines[Line::Upgrades]) = (fit.mismatch, fit.upgrades);
        lines[Line::Change] = fit.change + hours.change_cost(driver);
        lines
    }
}
