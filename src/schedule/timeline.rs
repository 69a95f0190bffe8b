//! A shift spelt out visit by visit, for drawing and for writing a plan.

use super::fit::work_fit;
use super::replay::Replay;
use super::walk::Walk;
use super::{Lines, Shift, Step, place_of, stop_of};
use crate::day::{PlanShift, PlanTour};
use crate::problem::{DriverData, DriverIx, PlaceIx, Problem, Seconds, StopIx, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum What {
    Stop(StopIx),
    /// The position among the driver's breaks.
    Break(usize),
    /// The way to a ride that was then cancelled or moved. Only a day as driven has one.
    Wasted,
}

#[derive(Clone, Debug)]
pub struct Visit {
    pub what: What,
    pub place: PlaceIx,
    pub depart: Time,
    pub arrive: Time,
    pub start: Time,
    pub end: Time,
    /// How long the passenger waits past the booked time.
    pub late: Seconds,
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
                        (None, Some(&Step::Stop(stop))) => {
                            (What::Stop(stop), walk.serve(stop, timing.holds.until(stop)))
                        }
                        (None, _) => break,
                    };
                debug_assert_eq!(kept, Ok(()));
                let super::walk::Stay { depart, arrive, start, reached, km } = walk.stay;
                let (place, end) = (walk.place, walk.clock);
                let mut visit =
                    Visit { what, place, depart, arrive, start, end, late: Seconds::ZERO, km, rides_aboard };
                if let What::Stop(stop) = what {
                    let data = &problem[stop];
                    visit.late = (reached - data.asked).max(Seconds::ZERO);
                    rides_aboard = usize::saturating_add_signed(rides_aboard, data.rides_change.into());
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
        let lines = walk.itemised(timing.hours, work_fit(problem, driver, &shift.work).unwrap_or_default());
        debug_assert!((lines.total() - timing.cost).abs() <= 1e-6 * (1.0 + timing.cost.abs()));
        let (start, end) = (timing.hours.start, timing.hours.end);
        Self { start, end, overtime_from: end - timing.hours.overtime(driver), tours, lines }
    }

    /// A shift of a file at its own times, whether or not they keep the rules.
    pub fn as_written(problem: &Problem, driver: DriverIx, shift: &PlanShift) -> Self {
        let (data, Replay { timing, lines, .. }) = (&problem[driver], Replay::of(problem, driver, shift));
        let (start, end) = (timing.hours.start, timing.hours.end);
        let tours = shift.tours.iter().map(|tour| TimedTour::as_written(problem, data, tour)).collect();
        Self { start, end, overtime_from: end - timing.hours.overtime(data), tours, lines }
    }
}

impl TimedTour {
    /// A visit to no place of the day is left out.
    fn as_written(problem: &Problem, driver: &DriverData, tour: &PlanTour) -> Self {
        let time = |when| problem.clock.time(&when);
        let (leave, back) = (time(tour.leave), time(tour.back));
        let (mut visits, mut here, mut free, mut rides_aboard) = (Vec::new(), driver.base, leave, 0_usize);
        for written in &tour.visits {
            let Some(place) = place_of(problem, written) else { continue };
            let [arrive, start, end] = [written.arrive, written.start, written.end].map(time);
            let (depart, what) = (written.depart.map_or(free, time), written.rest.map_or(What::Wasted, What::Break));
            let km = problem.roads.leg(here, place).km;
            let mut visit = Visit { what, place, depart, arrive, start, end, late: Seconds::ZERO, km, rides_aboard };
            if let Some(stop) = stop_of(problem, written) {
                let data = &problem[stop];
                (visit.what, visit.km) = (What::Stop(stop), problem.leg_to(here, data).km);
                visit.late = (if data.is_held(arrive, start) { start } else { arrive } - data.asked).max(Seconds::ZERO);
                rides_aboard = rides_aboard.saturating_add_signed(data.rides_change.into());
            }
            visits.push(visit);
            (here, free) = (place, end);
        }
        let (home, home_km) = (driver.end.unwrap_or(here), problem.leg_home(here, driver).km);
        let is_of_this_day = (Time::ORIGIN..=problem.clock.horizon()).contains(&free);
        let home_at = if is_of_this_day { problem.arrival(here, home, free).min(back) } else { back };
        Self { leave, visits, home, home_km, home_at, back }
    }
}
