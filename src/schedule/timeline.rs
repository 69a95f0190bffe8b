//! A shift spelt out visit by visit, for drawing and for writing a plan.

use super::fit::work_fit;
use super::walk::Walk;
use super::{Lines, Shift, Step};
use crate::problem::{PlaceIx, Problem, StopIx, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum What {
    Stop(StopIx),
    /// The position among the driver's breaks.
    Break(usize),
}

#[derive(Clone, Debug)]
pub struct Visit {
    pub what: What,
    pub place: PlaceIx,
    pub depart: Time,
    pub arrive: Time,
    pub start: Time,
    pub end: Time,
    /// Seconds past the stop's `due`.
    pub late: Time,
    /// The way here: its length, and the number of rides on board.
    pub km: f64,

    pub rides_aboard: usize,
}

#[derive(Clone, Debug)]
pub struct TimedTour {
    pub leave: Time,
    pub visits: Vec<Visit>,
    /// The way from the last visit to where the tour ends.
    pub home: PlaceIx,
    pub home_km: f64,
    pub home_at: Time,
    /// Later than `home_at` on standby.
    pub back: Time,
}

#[derive(Clone, Debug)]
pub struct Timeline {
    pub start: Time,
    pub end: Time,
    /// The shift's end where there is no overtime.
    pub overtime_from: Time,
    pub tours: Vec<TimedTour>,
    pub lines: Lines,
}

impl Timeline {
    pub fn of(problem: &Problem, shift: &Shift) -> Self {
        let (driver, timing) = (&problem[shift.driver], &shift.timing);
        let mut walk = Walk::new(problem, driver, timing.hours.start);
        let (mut rests, mut position) = (timing.rests.iter().peekable(), 0);
        let tours = timing.tours.iter().map(|tour| {
            walk.leave(&problem[tour.pool], tour.leave);
            let (mut visits, mut rides_aboard) = (Vec::new(), 0);
            position += 1;
            loop {
                let (what, kept) =
                    match (rests.next_if(|rest| rest.before as usize == position), shift.work.get(position)) {
                        (Some(rest), _) => (What::Break(rest.rule as usize), walk.rest(rest.rule as usize, rest.place)),
                        (None, Some(&Step::Stop(stop))) => (What::Stop(stop), walk.serve(stop)),
                        (None, _) => break,
                    };
                debug_assert_eq!(kept, Ok(()));
                let super::walk::Stay { depart, arrive, start, km } = walk.stay;
                let (place, end) = (walk.place, walk.clock);
                let mut visit = Visit { what, place, depart, arrive, start, end, late: 0, km, rides_aboard };
                if let What::Stop(stop) = what {
                    let data = &problem[stop];
                    visit.late = (arrive - data.due).max(0);

                    rides_aboard =
                        rides_aboard + usize::from(data.index == 0) - usize::from(stop == problem[data.ride].last);
                    position += 1;
                }
                visits.push(visit);
            }
            let way_home = walk.go_home();
            debug_assert_eq!(way_home, Ok(()));
            let (home, home_km, home_at) = (walk.place, walk.stay.km, walk.clock);
            walk.park(tour.back);
            TimedTour { leave: tour.leave, visits, home, home_km, home_at, back: tour.back }
        });
        let tours = tours.collect();
        let lines = walk.lines(timing.hours, work_fit(problem, driver, &shift.work).unwrap_or_default());
        debug_assert!((lines.total() - timing.cost).abs() <= 1e-6 * (1.0 + timing.cost.abs()));
        let (start, end) = (timing.hours.start, timing.hours.end);
        Self { start, end, overtime_from: end - timing.hours.overtime(driver), tours, lines }
    }
}
