//! What the snapshot leaves out of a live day, in the pieces that the chart and the map draw.

use std::collections::HashMap;

use egui_phosphor::regular as icon;

use crate::app::board::Board;
use crate::app::cargo::Cargo;
use crate::app::work::{Activity, Stretch};
use crate::day::{Day, Driver, PlanShift, Ride};
use crate::live::{CarPosition, Live, RideStatus, on_call_until};
use crate::problem::{DriverIx, Seconds, Time};

/// Stops of one ride that are over or under way.
pub struct Fixed {
    pub ride: String,
    pub route: String,
    pub is_job: bool,
    /// How long the passenger waited past the booked time.
    pub late: Seconds,
    /// Which stop it is of a shared ride.
    pub stop: Option<usize>,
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
    pub cargo: Cargo,
}

struct Row {
    free_from: Time,
    on_call_until: Option<Time>,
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
    shares: bool,
    rows: Vec<Row>,
}

pub fn symbol_for(status: RideStatus, is_job: bool) -> &'static str {
    if is_job && status == RideStatus::OnBoard { icon::WRENCH } else { symbol(status) }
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
        let (open, is_out) = (&live.problem().day.rides, |ix: usize| live.problem().drivers[ix].outing.is_some());
        let rows = day.drivers.iter().enumerate().map(|(ix, driver)| Row {
            on_call_until: on_call_until(live.real(), DriverIx::new(ix), clock.time(&driver.start_earliest)),
            free_from: clock.time(&driver.start_earliest),
            sick: driver.off_sick || day.live.as_ref().is_some_and(|state| state.sick.contains(&driver.id)),
            driven: live.committed(&driver.id).map(|shift| {
                let home_is_fixed = !is_out(ix) || live.is_homeward(ix);
                let until = if is_out(ix) { now } else { Time::MAX };
                Driven::of(live, &routes, driver, &shift, home_is_fixed.then_some(until))
            }),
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
            shares: day.rides.iter().any(|ride| ride.shared && !ride.is_job()),
            rows,
        }
    }

    pub fn driven(&self, driver: DriverIx) -> Option<&Driven> {
        self.rows.get(driver.ix())?.driven.as_ref()
    }

    /// Holds the chart's hours and the order of its rows still as the snapshot shrinks.
    pub fn frame(&self, board: &mut Board) {
        (board.span, board.shares) = (self.span, self.shares);
        for (lane, row) in board.lanes.iter_mut().zip(&self.rows) {
            (lane.free_from, lane.on_call_until) = (row.free_from, row.on_call_until.filter(|_| !row.sick));
        }
    }
}

type Routes<'a> = HashMap<&'a str, (&'a Ride, String)>;

fn routes(day: &Day) -> Routes<'_> {
    let places: HashMap<&str, &str> = day.places.iter().map(|place| (place.id.as_str(), place.label())).collect();
    let route = |ride: &Ride| {
        ride.stops.iter().filter_map(|stop| places.get(stop.place.as_str()).copied()).collect::<Vec<_>>().join(" → ")
    };
    day.rides.iter().map(|ride| (ride.id.as_str(), (ride, route(ride)))).collect()
}

impl Driven {
    /// The last way home is drawn up to `home_until`. Until it has begun it is the snapshot's.
    fn of(live: &Live, routes: &Routes, driver: &Driver, shift: &PlanShift, home_until: Option<Time>) -> Self {
        let (day, clock) = (live.day(), &live.problem().clock);
        let now = clock.time(&live.now());
        let (mut stretches, mut rides, mut cargo, mut car) = (Vec::new(), Vec::<Fixed>::new(), Cargo::default(), None);
        let mut add = |activity, from, to| stretches.extend((from < to).then_some(Stretch { activity, from, to }));
        for (position, tour) in shift.tours.iter().enumerate() {
            car = day.cars.iter().position(|car| car.id == tour.car);
            let (mut free, seats) = (clock.time(&tour.leave), car.map_or(0, |car| day.cars[car].seats));
            for visit in &tour.visits {
                let [arrive, from, to] = [visit.arrive, visit.start, visit.end].map(|when| clock.time(&when));
                let (booking, stop) = (visit.ride.as_deref().and_then(|id| routes.get(id)), visit.stop.unwrap_or(0));
                let goes_on = stop > 0 && booking.is_some_and(|(ride, _)| !ride.shared);
                if let Some(fixed) = rides.last_mut().filter(|_| goes_on) {
                    fixed.to = to;
                } else {
                    let depart = visit.depart.map_or(free, |when| clock.time(&when));
                    add(Activity::Waiting, free, depart);
                    add(if cargo.is_empty() { Activity::Empty } else { Activity::Loaded }, depart, arrive);
                    add(Activity::Waiting, arrive, from);
                    if let Some((ride, route)) = booking {
                        let due = ride.stops.get(stop).and_then(|stop| clock.promised(stop));
                        let late = due.map_or(Seconds::ZERO, |due| (arrive - due).max(Seconds::ZERO));
                        let (is_job, stop) = (ride.is_job(), (ride.shared && !ride.is_job()).then_some(stop));
                        rides.push(Fixed { ride: ride.id.clone(), route: route.clone(), is_job, late, stop, from, to });
                    } else if visit.rest.is_some() {
                        add(Activity::rest(to - from, visit.place.as_ref() != Some(&driver.base)), from, to);
                    }
                }
                if let Some((ride, _)) = booking {
                    cargo.call(ride, stop, (from, to), seats);
                }
                free = to;
            }
            cargo.carry_until(free.max(now), seats);
            let stays = tour.visits.is_empty() && driver.end.as_ref().is_none_or(|end| *end == driver.base);
            if let Some(until) = if position + 1 < shift.tours.len() { Some(Time::MAX) } else { home_until } {
                add(if stays { Activity::Standby } else { Activity::Empty }, free, clock.time(&tour.back).min(until));
            }
        }
        Self { start: clock.time(&shift.start), end: clock.time(&shift.end), car, stretches, rides, cargo }
    }
}
