//! The plan as the views want it, worked out once for each revision.

use std::cell::OnceCell;

use super::map::Spot;
use super::work::Work;
use crate::advice;
use crate::advice::risk::{Exposure, exposures};
use crate::day::edit::Calendar;
use crate::day::{Driver, Ride};
use crate::live::on_call_until;
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Lines, Roster};
use crate::travel::position;
use crate::wording::{CENT, Format, sentence};

const HOUR: Seconds = Seconds::HOUR;
/// One day's work, with its early start and its end after midnight, fits in this.
const LONGEST_DAY: Seconds = Seconds::hours(32);

/// With fewer shared rides, loads are not worth rows of twice the height.
const SHARED_ONE_IN: usize = 4;

/// A driver's row.
pub struct Lane {
    pub driver: DriverIx,
    pub name: String,
    pub free_from: Time,
    pub free_until: Option<Time>,
    /// The end of the regular hours of a driver on duty.
    pub on_call_until: Option<Time>,
    pub work: Option<Work>,
}

/// A car's time away with one driver.
#[derive(Clone)]
pub struct Outing {
    pub driver: DriverIx,
    pub from: Time,
    pub to: Time,
}

pub struct Booking {
    pub placement: Placement,
    /// Positions in the day's places, one for each stop.
    pub places: Vec<usize>,
    /// Where the map marks it.
    pub pickup: Option<Spot>,
    /// "JFK → Midtown".
    pub route: String,
    /// The pickup time that was asked for, or else the appointment.
    pub asked: Option<Time>,
    /// Whether it has an appointment and no pickup time.
    pub is_by_appointment: bool,
    /// Seconds from the end of its pickup to the start of its last stop, where a driver has it.
    pub aboard: Option<Seconds>,
    /// From pickup to the last drop-off, where a driver has it.
    pub driven: Option<(Time, Time)>,
    pub late: Seconds,
    /// Of a plan that is not live yet, where a driver has it.
    pub exposure: Option<Exposure>,
    /// Whether an override put it where it is.
    pub forced: bool,
    why_unassigned: OnceCell<String>,
}

pub struct Board {
    pub format: Format,
    pub lanes: Vec<Lane>,
    pub bookings: Vec<Booking>,
    /// For each of the day's cars, in order of time.
    pub outings: Vec<Vec<Outing>>,
    /// The rides that no driver has, by pickup time.
    pub off_chart: Vec<RideIx>,
    /// Positions in the day's places.
    pub bases: Vec<usize>,
    pub span: (Time, Time),
    /// Whether so many loads may ride together that every row shows what is on board.
    pub shares: bool,
    pub cost: f64,
    pub lines: Lines,
    pub served: usize,
}

/// The lines that are not zero, by name.
pub fn named_lines(lines: &Lines) -> Vec<(&'static str, f64)> {
    lines.iter().filter(|(_, amount)| amount.abs() >= CENT).map(|(line, amount)| (line.label(), amount)).collect()
}

impl Board {
    pub fn new(problem: &Problem, roster: &Roster) -> Self {
        let (day, format) = (&problem.day, Format::new(problem));
        let lane = |(ix, driver): (usize, &Driver)| Lane {
            driver: DriverIx::new(ix),
            name: if driver.name.is_empty() { driver.id.clone() } else { driver.name.clone() },
            free_from: format.time_of(&day.as_allowed(driver).start_earliest),
            free_until: day.as_allowed(driver).end_latest.map(|when| format.time_of(&when)),
            on_call_until: on_call_until(problem, DriverIx::new(ix), format.time_of(&driver.start_earliest)),
            work: roster.shift(DriverIx::new(ix)).map(|shift| Work::of(problem, shift)),
        };
        let booking = |(ix, ride): (usize, &Ride)| {
            let stops: Vec<usize> = problem.rides[ix].stops().map(|stop| problem[stop].place.ix()).collect();
            let (made, pickup) =
                (problem.stops_made(RideIx::new(ix)), stops.first().and_then(|&place| position(&day.places[place])));
            let ahead = stops[made..].iter().map(|&place| day.places[place].label());
            Booking {
                placement: roster.placement(RideIx::new(ix)),
                route: (made > 0).then_some("On board").into_iter().chain(ahead).collect::<Vec<_>>().join(" → "),
                pickup: pickup.map(Spot::from),
                places: stops,
                asked: ride.first_time().map(|when| format.time_of(&when)),
                is_by_appointment: ride.pickup_time().is_none() && ride.appointment().is_some(),
                aboard: None,
                driven: None,
                late: Seconds::ZERO,
                exposure: None,
                forced: false,
                why_unassigned: OnceCell::new(),
            }
        };
        let mut lanes: Vec<Lane> = day.drivers.iter().enumerate().map(lane).collect();
        let mut bookings: Vec<Booking> = day.rides.iter().enumerate().map(booking).collect();
        for ride in day.overrides_in_force().filter_map(|forced| problem.names.ride(&forced.ride)) {
            bookings[ride.ix()].forced = true;
        }
        for exposure in problem.outset.is_none().then(|| exposures(problem, roster)).into_iter().flatten() {
            let ride = exposure.ride;
            bookings[ride.ix()].exposure = Some(exposure);
        }
        let mut outings = vec![Vec::new(); day.cars.len()];
        for (lane, cars) in lanes.iter_mut().zip(roster.cars(problem)) {
            let Some(work) = &mut lane.work else { continue };
            work.cars = cars.iter().map(|car| car.ix()).collect();
            for (&car, &(from, to)) in work.cars.iter().zip(&work.tours) {
                outings[car].push(Outing { driver: lane.driver, from, to });
            }
            work.aboard.iter().for_each(|&(ride, _, aboard)| bookings[ride.ix()].aboard = Some(aboard));
            for block in &work.blocks {
                let booking = &mut bookings[block.ride.ix()];
                booking.driven = Some((booking.driven.map_or(block.from, |(from, _)| from), block.to));
                booking.late += block.late;
            }
        }
        outings.iter_mut().for_each(|outings| outings.sort_by_key(|outing| outing.from));
        let mut off_chart: Vec<RideIx> = (0..bookings.len()).map(RideIx::new).collect();
        off_chart.retain(|ride| !matches!(bookings[ride.ix()].placement, Placement::Driver(_)));
        off_chart.sort_by_key(|ride| bookings[ride.ix()].asked);
        let mut bases: Vec<usize> = problem.drivers.iter().map(|driver| driver.base.ix()).collect();
        bases.sort_unstable();
        bases.dedup();
        Self {
            span: span(problem, &lanes, &bookings),
            served: bookings.iter().filter(|booking| booking.placement != Placement::Bumped).count(),
            shares: day.rides.iter().filter(|ride| ride.shared && !ride.is_job()).count() * SHARED_ONE_IN
                >= day.rides.len().max(1),
            cost: roster.cost(),
            lines: roster.lines(problem),
            format,
            lanes,
            bookings,
            outings,
            off_chart,
            bases,
        }
    }

    pub fn middle(&self) -> Time {
        self.span.0 + (self.span.1 - self.span.0) / 2
    }

    pub fn has_several_days(&self) -> bool {
        self.span.1 - self.span.0 > LONGEST_DAY
    }

    /// The time, with its weekday where the clock alone would not tell.
    pub fn moment(&self, time: Time) -> String {
        let clock = self.format.time(time);
        if self.has_several_days() { format!("{} {clock}", self.format.weekday(time)) } else { clock }
    }

    /// "09:20" for a pickup time, or "by 10:00" for a ride with only an appointment.
    pub fn booked_for(&self, ride: RideIx) -> Option<String> {
        let booking = self.ride(ride);
        booking.asked.map(|time| format!("{}{}", if booking.is_by_appointment { "by " } else { "" }, self.moment(time)))
    }

    pub fn period(&self, from: Time, to: Time) -> String {
        match self.has_several_days() {
            false => self.format.times(from, to),
            true if self.format.date(from) == self.format.date(to) => {
                format!("{}–{}", self.moment(from), self.format.time(to))
            }
            true => format!("{} – {}", self.moment(from), self.moment(to)),
        }
    }

    pub fn lane(&self, driver: DriverIx) -> &Lane {
        &self.lanes[driver.ix()]
    }

    pub fn ride(&self, ride: RideIx) -> &Booking {
        &self.bookings[ride.ix()]
    }

    pub fn works(&self) -> impl Iterator<Item = &Work> {
        self.lanes.iter().filter_map(|lane| lane.work.as_ref())
    }

    /// Whether nothing has been planned yet.
    pub fn is_blank(&self) -> bool {
        self.served == 0
    }

    /// The rides with a contractor, or with nobody.
    pub fn rides_with(&self, holder: Placement) -> impl Iterator<Item = RideIx> {
        self.off_chart.iter().copied().filter(move |&ride| self.ride(ride).placement == holder)
    }

    /// Worked out when first asked for, since it tries every driver.
    pub fn why_unassigned(&self, problem: &Problem, roster: &Roster, ride: RideIx) -> &str {
        self.ride(ride).why_unassigned.get_or_init(|| sentence(&advice::why_unassigned(problem, roster, ride)))
    }
}

/// The hours that the chart covers. It leans on the day rather than the plan, so that it holds still during a solve.
fn span(problem: &Problem, lanes: &[Lane], bookings: &[Booking]) -> (Time, Time) {
    let closing = lanes.iter().map(|lane| lane.free_until.unwrap_or(Time::MAX)).max().unwrap_or(Time::MAX);
    let asked =
        bookings.iter().filter_map(|booking| booking.asked).flat_map(|time| [time, closing.min(time + 3 * HOUR)]);
    let worked = lanes.iter().filter_map(|lane| lane.work.as_ref()).flat_map(|work| [work.start, work.end]);
    let on_call = lanes.iter().filter_map(|lane| lane.on_call_until).filter(|&end| end < problem.clock.horizon());
    let times = asked.chain(worked).chain(on_call).chain(lanes.iter().map(|lane| lane.free_from));
    let morning = || problem.clock.time(&Calendar::of(&problem.day).at_hour(8));
    let (first, last) = (times.clone().min().unwrap_or_else(morning), times.max().unwrap_or_default());
    (first - HOUR / 3, last.max(first + 2 * HOUR) + HOUR / 3)
}
