//! Where a day that is under way stands: how far each driver and each car has come.
//!
//! What a driver who is out is committed to compiles to a first ride at a fixed time, which has no booking (Savelsbergh
//! and Sol's virtual request, 4.1.2). Every method thus plans the rest of a day as it plans a whole one.

use super::{CarIx, DriverIx, Load, PlaceIx, Placement, Problem, RideData, RideIx, Seconds, StopData, StopIx, Time};
use crate::travel::{Clock, Leg};

#[derive(Clone, Debug)]
pub struct Outset {
    /// That of the whole day, so that a time means the same in both.
    pub clock: Clock,
    /// Nobody sets off earlier.
    pub now: Time,
    /// In the order of the day's drivers, and of its cars. Any beyond them have not been out.
    pub drivers: Vec<Start>,
    pub cars: Vec<CarUse>,
    /// Rides that no car can reach in time, each with how long it may be kept waiting.
    pub late: Vec<(String, Seconds)>,
    /// The least that a second of such a wait costs, so that every method shortens it where it can.
    pub wait_cost_per_s: f64,
}

/// A driver's state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Start {
    pub stage: Stage,
    /// The positions among the driver's breaks of those that were taken, or that a delay has left no time for.
    pub breaks_done: Vec<usize>,
    /// Time at the wheel, up to the end of what the driver is committed to.
    pub driving: Seconds,
    pub is_sick: bool,
}

/// `since` is the start of the shift, from which hours count.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Stage {
    #[default]
    Unbegun,
    AtBase {
        since: Time,
        ready: Time,
    },
    Out {
        since: Time,
        outing: Outing,
    },
    /// The shift is over, or it is too late to begin one.
    Finished,
}

/// A tour, as far as it can no longer change.
#[derive(Clone, Debug, PartialEq)]
pub struct Outing {
    pub car: CarIx,
    pub left: Time,
    /// Where and when the driver is next free.
    pub place: PlaceIx,
    pub free: Time,
    /// What it has used of the distance that is paid in any case on the date of `free`.
    pub km: f64,
    pub aboard: Vec<Aboard>,
}

/// A shared ride that is on board when the driver is next free. New work can go between its other stops.
#[derive(Clone, Debug, PartialEq)]
pub struct Aboard {
    pub ride: String,
    pub stops_made: usize,
    pub picked_up: Time,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CarUse {
    #[default]
    Unused,
    /// It has been out, so its fixed cost is paid.
    Used,
    /// It is still out, and takes no more rides.
    BrokenDown,
    /// Nobody can take it any more.
    Gone,
}

/// Of a ride that has begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnderWay {
    pub car: CarIx,
    /// These stops are behind it. They stand at the place and time at which its driver is next free.
    pub stops_made: usize,
    pub time_aboard: Seconds,
}

/// Why a driver can be given no work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absence {
    Sick,
    Finished,
    /// The week gives them none today.
    Off(DriverIx),
}

impl Stage {
    pub fn since(&self) -> Option<Time> {
        match *self {
            Self::AtBase { since, .. } | Self::Out { since, .. } => Some(since),
            Self::Unbegun | Self::Finished => None,
        }
    }

    pub fn outing(&self) -> Option<&Outing> {
        if let Self::Out { outing, .. } = self { Some(outing) } else { None }
    }
}

static FRESH: Start = Start { stage: Stage::Unbegun, breaks_done: Vec::new(), driving: Seconds::ZERO, is_sick: false };

impl Problem {
    pub fn start(&self, driver: DriverIx) -> &Start {
        self.outset.as_ref().and_then(|outset| outset.drivers.get(driver.ix())).unwrap_or(&FRESH)
    }

    pub(super) fn car_use(&self, car: CarIx) -> CarUse {
        let used = self.outset.as_ref().and_then(|outset| outset.cars.get(car.ix()).copied());
        if self.day.is_off_the_road(&self.day.cars[car.ix()]) { CarUse::Gone } else { used.unwrap_or_default() }
    }

    pub fn absence(&self, driver: DriverIx) -> Option<Absence> {
        let start = self.start(driver);
        if start.is_sick || self.day.drivers[driver.ix()].off_sick {
            return Some(Absence::Sick);
        }
        if start.stage == Stage::Unbegun && self.day.why_off(&self.day.drivers[driver.ix()]).is_some() {
            return Some(Absence::Off(driver));
        }
        (start.stage == Stage::Finished).then_some(Absence::Finished)
    }

    /// By how much a driver's time at the wheel exceeds that of their shift here, which lacks earlier tours and counts
    /// all of an outing as driving.
    pub fn driving_left_out(&self, driver: DriverIx) -> Seconds {
        let start = self.start(driver);
        start.driving - start.stage.outing().map_or(Seconds::ZERO, |outing| outing.free - outing.left)
    }

    pub fn stops_made(&self, ride: RideIx) -> usize {
        self[ride].under_way.map_or(0, |under_way| under_way.stops_made)
    }

    pub fn time_aboard(&self, ride: RideIx) -> Seconds {
        self[ride].under_way.map_or(Seconds::ZERO, |under_way| under_way.time_aboard)
    }

    /// Whether the stop lies behind its driver. No plan for the rest of the day lists it.
    pub fn is_made(&self, stop: StopIx) -> bool {
        self[stop].index < self.stops_made(self[stop].ride)
    }

    /// The stops that the work of a driver who is out begins with.
    pub fn made_stops(&self, driver: DriverIx) -> impl Iterator<Item = StopIx> {
        let aboard = self.start(driver).stage.outing().into_iter().flat_map(|outing| &outing.aboard);
        let rides = self[driver].outing.into_iter().chain(aboard.filter_map(|aboard| self.names.ride(&aboard.ride)));
        rides.flat_map(|ride| self[ride].stops().take(self.stops_made(ride)))
    }

    pub(super) fn allow_late_cars(&mut self) {
        let Some(outset) = self.outset.clone() else { return };
        for (id, wait) in &outset.late {
            for stop in self.names.ride(id).into_iter().flat_map(|ride| self.rides[ride.ix()].stops()) {
                let stop = &mut self.stops[stop.ix()];
                (stop.due, stop.latest) = (stop.asked, stop.latest.max(stop.asked + *wait).min(self.clock.horizon()));
                stop.late_cost_per_s = stop.late_cost_per_s.max(outset.wait_cost_per_s);
            }
        }
    }

    /// Gives each driver who is out their first ride, and ties what is on board to them.
    pub(super) fn compile_outings(&mut self) {
        let Some(outset) = self.outset.clone() else { return };
        for (driver, start) in self.all_drivers().zip(&outset.drivers) {
            let Some(outing) = start.stage.outing() else { continue };
            self.drivers[driver.ix()].outing = Some(self.add_outing(driver, outing));
            outing.aboard.iter().for_each(|aboard| self.carry(driver, outing, aboard));
        }
    }

    fn add_outing(&mut self, driver: DriverIx, outing: &Outing) -> RideIx {
        let (ride, first) = (RideIx::new(self.rides.len()), StopIx::new(self.stops.len()));
        let (base, length) = (self[driver].base, outing.free - outing.left);
        let way = Leg { km: outing.km, known: Some(length), ..self.roads.leg(base, outing.place) };
        self.stops.push(StopData { rides_change: 1, ..made_stop(ride, 0, base, outing.left) });
        let end =
            StopData { rides_change: -1, private_leg: Some(way), ..made_stop(ride, 1, outing.place, Time::ORIGIN) };
        self.stops.push(StopData { earliest: Time::ALWAYS, latest: self.clock.horizon(), ..end });
        self.rides.push(RideData {
            first,
            last: StopIx::new(first.ix() + 1),
            load: Load::NONE,
            max_ride: Seconds::ENDLESS,
            direct: length,
            shared: false,
            category: 0,
            needs: Vec::new(),
            barred: Vec::new(),
            prefers: Vec::new(),
            promise: None,
            bump_cost: super::rides::DEFAULT_BUMP_COST,
            locked_to: Some(Placement::Driver(driver)),
            under_way: Some(UnderWay { car: outing.car, stops_made: 2, time_aboard: Seconds::ZERO }),
            booked_at: None,
            leniency: None,
            km: outing.km,
            driving: length.into(),
            work: length.into(),
            bump_weight: 0.0,
        });
        self.narrow_windows(ride);
        ride
    }

    fn carry(&mut self, driver: DriverIx, outing: &Outing, aboard: &Aboard) {
        let Some(ride) = self.names.ride(&aboard.ride) else { return };
        let (data, time_aboard) = (&mut self.rides[ride.ix()], outing.free - aboard.picked_up);
        let made = &mut self.stops[data.first.ix()..][..aboard.stops_made];
        data.load.seats = made.iter().map(|stop| stop.seats_change).sum();
        for (index, stop) in made.iter_mut().enumerate() {
            *stop = made_stop(ride, index, outing.place, outing.free);
        }
        (made[0].seats_change, made[0].rides_change) = (data.load.seats, 1);
        if data.max_ride < Seconds::ENDLESS {
            data.max_ride = (data.max_ride - time_aboard).max(Seconds::ZERO);
        }
        (data.locked_to, data.booked_at) = (Some(Placement::Driver(driver)), None);
        data.under_way = Some(UnderWay { car: outing.car, stops_made: aboard.stops_made, time_aboard });
        self.narrow_windows(ride);
    }
}

fn made_stop(ride: RideIx, index: usize, place: PlaceIx, at: Time) -> StopData {
    StopData {
        ride,
        place,
        index,
        booked: Time::ALWAYS,
        asked: Time::NEVER,
        due: Time::NEVER,
        earliest: at,
        latest: at,
        opens: at,
        closes: at,
        dwell: Seconds::ZERO,
        seats_change: 0,
        rides_change: 0,
        late_cost_per_s: 0.0,
        private_leg: None,
    }
}
