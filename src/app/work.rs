//! A shift in the pieces that the chart, the map and the inspector draw.

use super::board::named_lines;
use super::cargo::Cargo;
use crate::advice::report::{aboard, at_the_wheel};
use crate::problem::{Problem, RideIx, Seconds, Time};
use crate::schedule::{Shift, Timeline, Visit, What};

/// A break as long as this is a night's rest.
const NIGHT: Seconds = Seconds::hours(6);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    Empty,
    /// Driving between the stops of different rides, with somebody on board.
    Loaded,
    Waiting,
    Break,
    Night {
        away: bool,
    },
    /// Held ready for work that is not booked yet.
    Standby,
}

impl Activity {
    pub fn rest(length: Seconds, away: bool) -> Self {
        if length >= NIGHT { Self::Night { away } } else { Self::Break }
    }
}

pub struct Stretch {
    pub activity: Activity,
    pub from: Time,
    pub to: Time,
}

/// All of a private ride, or one stop of a shared one.
pub struct Block {
    pub ride: RideIx,
    /// The position in the ride of its first stop.
    pub stop: usize,
    pub from: Time,
    pub to: Time,
    pub late: Seconds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallKind {
    /// Where a tour begins or ends.
    Base,
    /// Where a driver who is out will next be free.
    Free,
    Break,
    Night,
    /// `number` counts the shift's stops from 1.
    Stop {
        ride: RideIx,
        number: u32,
    },
}

pub struct Call {
    pub kind: CallKind,
    /// The position in the day's places.
    pub place: usize,
    pub at: Time,
    pub late: Seconds,
    /// Whether anybody is on board on the way here.
    pub loaded: bool,
    /// What is on board after a shared ride's stop.
    pub load: Option<u32>,
}

#[derive(Default)]
pub struct Work {
    pub start: Time,
    pub end: Time,
    /// The length of the overtime, which is the end of the shift.
    pub overtime: Seconds,
    /// Positions in the day's cars. Empty for a shift that is only previewed.
    pub cars: Vec<usize>,
    /// When each car leaves and is back.
    pub tours: Vec<(Time, Time)>,
    pub stretches: Vec<Stretch>,
    pub blocks: Vec<Block>,
    pub calls: Vec<Call>,
    pub cargo: Cargo,
    /// Each ride, with the start of its pickup and its seconds aboard.
    pub aboard: Vec<(RideIx, Time, Seconds)>,
    /// Seconds at the wheel.
    pub driving: Seconds,
    pub rides: usize,
    pub km: f64,
    pub empty_km: f64,
    pub lines: Vec<(&'static str, f64)>,
    pub cost: f64,
}

impl Work {
    pub fn of(problem: &Problem, shift: &Shift) -> Self {
        let timeline = Timeline::of(problem, shift);
        let (mut aboard, driving) = (aboard::carried(problem, &timeline), at_the_wheel(&timeline));
        aboard.retain(|&(ride, ..)| problem.booking(ride).is_some());
        let Timeline { start, end, overtime_from, tours, lines } = timeline;
        let mut work = Self {
            start,
            end,
            aboard,
            driving,
            overtime: end - overtime_from,
            rides: shift.rides(problem).filter(|&ride| problem.booking(ride).is_some()).count(),
            lines: named_lines(&lines),
            cost: lines.total(),
            ..Self::default()
        };
        let base =
            |place: usize, at| Call { kind: CallKind::Base, place, at, late: Seconds::ZERO, loaded: false, load: None };
        let mut stops = 0;
        for (tour, car) in tours.iter().zip(&shift.timing.tours) {
            work.tours.push((tour.leave, tour.back));
            work.calls.push(base(problem[shift.driver].base.ix(), tour.leave));
            for visit in &tour.visits {
                work.add_visit(problem, shift, visit, problem[car.pool].room.seats.unsigned_abs(), &mut stops);
            }
            work.add_stretch(Activity::Empty, tour.visits.last().map_or(tour.leave, |visit| visit.end), tour.home_at);
            work.add_stretch(Activity::Standby, tour.home_at, tour.back);
            work.km += tour.home_km;
            work.empty_km += tour.home_km;
            if problem[shift.driver].end.is_some() {
                work.calls.push(base(tour.home.ix(), tour.home_at));
            }
        }
        work
    }

    fn add_visit(&mut self, problem: &Problem, shift: &Shift, visit: &Visit, seats: u32, stops: &mut u32) {
        let loaded = visit.rides_aboard > 0;
        self.km += visit.km;
        if !loaded {
            self.empty_km += visit.km;
        }
        let (ride, stop) = match visit.what {
            What::Stop(stop) => (Some(problem[stop].ride), problem[stop].index),
            What::Break(_) | What::Wasted => (None, 0),
        };
        // It stands for what a live day has fixed, which is drawn from the real visits.
        if ride.is_some_and(|ride| problem.booking(ride).is_none()) {
            self.calls.clear();
            return self.calls.push(Call {
                kind: CallKind::Free,
                place: visit.place.ix(),
                at: visit.end,
                late: Seconds::ZERO,
                loaded,
                load: None,
            });
        }
        let record = ride.map(|ride| &problem.day.rides[ride.ix()]);
        let load = record.map(|record| self.cargo.call(record, stop, (visit.start, visit.end), seats));
        if ride.is_some_and(|ride| stop < problem.stops_made(ride)) {
            return;
        }
        let load = load.filter(|_| record.is_some_and(|record| record.shared));
        let rest = Activity::rest(visit.end - visit.start, visit.place != problem[shift.driver].base);
        let follows_same_ride = matches!(self.calls.last(), Some(Call { kind: CallKind::Stop { ride: last, .. }, .. }) if Some(*last) == ride);
        if let Some(block) = self.blocks.last_mut().filter(|_| follows_same_ride && load.is_none()) {
            block.to = visit.end;
            block.late += visit.late;
        } else {
            self.add_stretch(if loaded { Activity::Loaded } else { Activity::Empty }, visit.depart, visit.arrive);
            self.add_stretch(Activity::Waiting, visit.arrive, visit.start);
            match ride {
                Some(ride) => {
                    self.blocks.push(Block { ride, stop, from: visit.start, to: visit.end, late: visit.late })
                }
                None => self.add_stretch(rest, visit.start, visit.end),
            }
        }
        *stops += u32::from(ride.is_some());
        let pause = if rest == Activity::Break { CallKind::Break } else { CallKind::Night };
        let kind = ride.map_or(pause, |ride| CallKind::Stop { ride, number: *stops });
        self.calls.push(Call { kind, place: visit.place.ix(), at: visit.start, late: visit.late, loaded, load });
    }

    fn add_stretch(&mut self, activity: Activity, from: Time, to: Time) {
        if from < to {
            self.stretches.push(Stretch { activity, from, to });
        }
    }
}
