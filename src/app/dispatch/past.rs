//! What the snapshot leaves out of a live day, in the pieces that the chart and the map draw.

use std::collections::HashMap;

use egui_phosphor::regular as icon;

use crate::app::board::Board;
use crate::app::work::{Activity, Stretch};
use crate::day::{Day, PlanShift, Ride};
use crate::live::{CarPosition, Live, RideStatus, is_head};
use crate::problem::{DriverIx, Time};
use crate::travel::Clock;

/// Stops of one ride that are over or under way.
pub struct Fixed {
    pub ride: String,
    pub route: String,
    pub from: Time,
    pub to: Time,
}

/// The part of a shift that can no longer change.
pub struct Driven {
    pub start: Time,
    pub end: Time,
    pub car: Option<usize>,
    pub stretches: Vec<Stretch>,
    pub rides: Vec<Fixed>,
}

struct Row {
    free_from: Time,
    sick: bool,
    driven: Option<Driven>,
}

pub struct Past {
    pub now: Time,
    pub statuses: HashMap<String, RideStatus>,
    pub cars: Vec<CarPosition>,
    /// Of the whole day, driven and planned.
    pub cost: f64,
    pub rides: usize,
    pub served: usize,
    pub drivers: usize,
    span: (Time, Time),
    rows: Vec<Row>,
}

pub fn symbol(status: RideStatus) -> &'static str {
    match status {
        RideStatus::Unassigned => icon::TRAY,
        RideStatus::Planned => icon::CALENDAR_BLANK,
        RideStatus::Dispatched => icon::PAPER_PLANE_TILT,
        RideStatus::OnTheWay => icon::CAR_PROFILE,
        RideStatus::Waiting => icon::HOURGLASS,
        RideStatus::OnBoard => icon::USER,
        RideStatus::Done => icon::CHECK,
        RideStatus::Farmed => icon::HANDSHAKE,
        RideStatus::Missed => icon::X,
    }
}

impl Past {
    /// The chart keeps the hours that it had, and adds those that the rest of the day needs.
    pub fn of(live: &Live, had: (Time, Time), needs: (Time, Time)) -> Self {
        let (day, clock) = (live.day(), &live.problem().clock);
        let (now, routes) = (clock.time(&live.now()), routes(day));
        let (heads, open): (Vec<&Ride>, Vec<&Ride>) =
            live.problem().day.rides.iter().partition(|ride| is_head(&ride.id));
        let is_out = |driver| heads.iter().any(|head| head.locked_to.as_ref() == Some(driver));
        let rows = day.drivers.iter().map(|driver| Row {
            free_from: clock.time(&driver.start_earliest),
            sick: driver.off_sick || day.live.as_ref().is_some_and(|state| state.sick.contains(&driver.id)),
            driven: live.committed(&driver.id).map(|shift| Driven::of(day, clock, &routes, &shift, is_out(&driver.id))),
        });
        let rows: Vec<Row> = rows.collect();
        let plan = day.plan.as_ref();
        let planned = plan.iter().flat_map(|plan| &plan.shifts).map(|shift| clock.time(&shift.end));
        Self {
            now,
            statuses: live.statuses(),
            cars: live.positions(),
            cost: plan.map_or(0.0, |plan| plan.cost),
            rides: day.rides.len(),
            served: plan.map_or(0, |plan| day.rides.len().saturating_sub(plan.bumped.len())),
            drivers: plan.map_or(0, |plan| plan.shifts.len()),
            span: (had.0.min(now), planned.chain((!open.is_empty()).then_some(needs.1)).fold(had.1, Time::max)),
            rows,
        }
    }

    pub fn driven(&self, driver: DriverIx) -> Option<&Driven> {
        self.rows.get(driver.ix())?.driven.as_ref()
    }

    /// The snapshot also calls a driver sick whose shift is over.
    pub fn is_sick(&self, driver: DriverIx) -> bool {
        self.rows.get(driver.ix()).is_some_and(|row| row.sick)
    }

    /// Holds the chart's hours and the order of its rows still as the snapshot shrinks.
    pub fn frame(&self, board: &mut Board) {
        board.span = self.span;
        board.lanes.iter_mut().zip(&self.rows).for_each(|(lane, row)| lane.free_from = row.free_from);
    }
}

fn routes(day: &Day) -> HashMap<&str, String> {
    let places: HashMap<&str, &str> = day.places.iter().map(|place| (place.id.as_str(), place.label())).collect();
    let route = |ride: &Ride| {
        ride.stops.iter().filter_map(|stop| places.get(stop.place.as_str()).copied()).collect::<Vec<_>>().join(" → ")
    };
    day.rides.iter().map(|ride| (ride.id.as_str(), route(ride))).collect()
}

impl Driven {
    fn of(day: &Day, clock: &Clock, routes: &HashMap<&str, String>, shift: &PlanShift, is_out: bool) -> Self {
        let (mut stretches, mut rides) = (Vec::new(), Vec::<Fixed>::new());
        let mut add = |activity, from, to| stretches.extend((from < to).then_some(Stretch { activity, from, to }));
        for (position, tour) in shift.tours.iter().enumerate() {
            let (mut free, mut last_ride) = (clock.time(&tour.leave), None);
            for visit in &tour.visits {
                let [arrive, from, to] = [visit.arrive, visit.start, visit.end].map(|when| clock.time(&when));
                let goes_on = visit.ride.is_some() && visit.ride.as_ref() == last_ride;
                if let Some(fixed) = rides.last_mut().filter(|_| goes_on) {
                    fixed.to = to;
                } else {
                    let depart = visit.depart.map_or(free, |when| clock.time(&when));
                    add(Activity::Waiting, free, depart);
                    add(if visit.stop > Some(0) { Activity::Loaded } else { Activity::Empty }, depart, arrive);
                    add(Activity::Waiting, arrive, from);
                    match &visit.ride {
                        Some(ride) => {
                            let route = routes.get(ride.as_str()).cloned().unwrap_or_default();
                            rides.push(Fixed { ride: ride.clone(), route, from, to });
                        }
                        None => add(if visit.rest.is_some() { Activity::Break } else { Activity::Waiting }, from, to),
                    }
                }
                (free, last_ride) = (to, visit.ride.as_ref());
            }
            // The way home is fixed only once it has begun. Until then it is the snapshot's.
            if position + 1 < shift.tours.len() || !is_out {
                add(Activity::Empty, free, clock.time(&tour.back));
            }
        }
        let car = shift.tours.last().and_then(|tour| day.cars.iter().position(|car| car.id == tour.car));
        Self { start: clock.time(&shift.start), end: clock.time(&shift.end), car, stretches, rides }
    }
}
