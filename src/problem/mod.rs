//! A day compiled for speed: dense typed indices, whole seconds and tag bit sets.
//!
//! The day's weights are compiled into its costs, so that no method knows of them. `Lines` has them apart again.

mod drivers;
mod features;
mod load;
mod names;
mod outset;
mod pools;
mod promises;
mod rides;
mod tags;
#[cfg(test)]
mod tests;
mod waivers;

use std::ops::Index;
use std::sync::{Arc, OnceLock};

pub use drivers::{BreakRule, ContractorData, DriverData};
pub use features::{Coverage, Feature, Features, MOST_BREAKS, Support};
pub use load::Load;
pub use names::Names;
pub use outset::{Aboard, Absence, CarUse, Outing, Outset, Stage, Start, UnderWay};
pub use pools::Pool;
pub use promises::{NOTICE, Promise, PromisedHours, Promises};
pub use rides::{RideData, StopData};
pub use tags::{Tag, TagSet};

use crate::day::{Day, Ride};
use crate::travel::{Clock, Leg, Roads, Traffic, index, seconds};
pub use crate::travel::{PlaceIx, Seconds, Time};

index!(
    RideIx,
    /// Stops are numbered through the whole day, each ride's in a row.
    StopIx,
    DriverIx,
    CarIx,
    PoolIx,
    ContractorIx
);

/// Where a ride stands in a plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Placement {
    Driver(DriverIx),
    Contractor(ContractorIx),
    Bumped,
}

#[derive(Clone, Copy, Debug)]
pub struct ReserveData {
    pub at: Time,
    pub seats: i64,
    pub cost_per_seat: f64,
}

#[derive(Clone, Debug)]
pub struct Problem {
    pub day: Arc<Day>,
    /// Present for the rest of a day that is under way. `day` then has only the rides that are not over.
    pub outset: Option<Arc<Outset>>,
    pub promises: Option<Arc<Promises>>,
    pub names: Arc<Names>,
    pub clock: Clock,
    pub roads: Roads,
    pub traffic: Traffic,
    /// The day's, and after them the outing of each driver who is out.
    pub rides: Vec<RideData>,
    pub stops: Vec<StopData>,
    pub drivers: Vec<DriverData>,
    pub pools: Vec<Pool>,
    /// The pool of each car.
    pub pool_of: Vec<PoolIx>,
    pub contractors: Vec<ContractorData>,
    pub reserves: Vec<ReserveData>,
    pub now: Option<Time>,
    pub shift_step: Seconds,
    pub max_upgrade: u32,
    pub upgrade_cost: f64,
    pub car_change: Option<Seconds>,
    /// The kinds of space that rides take.
    pub spaces: Vec<String>,
    /// Some ride has a longest time on board.
    pub limits_rides: bool,
    /// See `breaks_open_short_cuts` and `breaks_save_time`, which read a whole table.
    short_cuts: OnceLock<bool>,
    time_saved: OnceLock<bool>,
}

impl Problem {
    /// The day must have passed validation.
    pub fn new(day: Arc<Day>) -> Self {
        Self::with(day, None, None)
    }

    pub fn with(day: Arc<Day>, outset: Option<Arc<Outset>>, promises: Option<Arc<Promises>>) -> Self {
        let mut problem = Self::compile(day, outset, promises);
        problem.apply_overrides();
        problem
    }

    /// An edited copy of the day, from the same outset and with the same promises.
    pub fn for_day(&self, day: Arc<Day>) -> Self {
        Self::with(day, self.outset.clone(), self.promises.clone())
    }

    pub fn without_overrides(&self) -> Self {
        Self::compile(self.day.clone(), self.outset.clone(), self.promises.clone())
    }

    fn compile(day: Arc<Day>, outset: Option<Arc<Outset>>, promises: Option<Arc<Promises>>) -> Self {
        let clock = outset.as_ref().map_or_else(|| Clock::new(&day), |outset| outset.clock.clone());
        let rules = &day.rules;
        let reserves = rules.reserve.iter().map(|reserve| ReserveData {
            at: clock.time(&reserve.at),
            seats: i64::from(reserve.seats),
            cost_per_seat: reserve.cost_per_seat,
        });
        let mut problem = Self {
            names: Arc::new(Names::new(&day)),
            roads: Roads::new(&day),
            traffic: Traffic::new(&day, &clock),
            rides: Vec::new(),
            stops: Vec::new(),
            drivers: Vec::new(),
            pools: Vec::new(),
            pool_of: Vec::new(),
            contractors: Vec::new(),
            reserves: reserves.collect(),
            now: day.now.map(|now| clock.time(&now)),
            shift_step: seconds(rules.shift_step_min),
            max_upgrade: rules.max_upgrade.unwrap_or(u32::MAX),
            upgrade_cost: rules.upgrade_cost + rules.weights.upgrade,
            car_change: rules.car_change_min.map(seconds),
            spaces: day.spaces_taken().into_iter().map(Into::into).collect(),
            limits_rides: false,
            short_cuts: OnceLock::new(),
            time_saved: OnceLock::new(),
            clock,
            outset,
            promises,
            day: Arc::clone(&day),
        };
        let tags = tags::Tags::new(&day);
        (problem.rides, problem.stops) = rides::compile(&problem, &tags);
        problem.limits_rides = problem.rides.iter().any(|ride| ride.max_ride < Seconds::ENDLESS);
        problem.allow_late_cars();
        problem.all_rides().for_each(|ride| problem.narrow_windows(ride));
        (problem.pools, problem.pool_of) = pools::compile(&problem, &tags);
        problem.drivers = drivers::compile(&problem, &tags);
        problem.contractors = drivers::compile_contractors(&problem, &tags);
        problem.compile_promises();
        problem.compile_outings();
        problem.sort_drivers_into_kinds();
        problem
    }

    /// The same problem with some more shifts and rides locked, if need be to the tray.
    pub fn with_locks(&self, locks: impl IntoIterator<Item = (RideIx, Placement)>, shifts: &[DriverIx]) -> Self {
        let mut problem = self.clone();
        shifts.iter().for_each(|driver| problem.drivers[driver.ix()].shift_locked = true);
        for (ride, placement) in locks {
            problem.rides[ride.ix()].locked_to.get_or_insert(placement);
        }
        problem.sort_drivers_into_kinds();
        problem
    }

    fn sort_drivers_into_kinds(&mut self) {
        let mut drivers = std::mem::take(&mut self.drivers);
        drivers::sort_into_kinds(self, &mut drivers);
        self.drivers = drivers;
    }

    /// All rides but the outings.
    pub fn booked_rides(&self) -> impl Iterator<Item = RideIx> + use<> {
        (0..self.day.rides.len()).map(RideIx::new)
    }

    /// None for an outing.
    pub fn booking(&self, ride: RideIx) -> Option<&Ride> {
        self.day.rides.get(ride.ix())
    }

    pub fn all_rides(&self) -> impl Iterator<Item = RideIx> + use<> {
        (0..self.rides.len()).map(RideIx::new)
    }

    pub fn all_drivers(&self) -> impl Iterator<Item = DriverIx> + use<> {
        (0..self.drivers.len()).map(DriverIx::new)
    }

    pub fn all_contractors(&self) -> impl Iterator<Item = ContractorIx> + use<> {
        (0..self.contractors.len()).map(ContractorIx::new)
    }

    /// An outing has no id, and is called by words that read well in its place.
    pub fn ride_id(&self, ride: RideIx) -> &str {
        self.booking(ride).map_or("the ride under way", |booking| &booking.id)
    }

    pub fn driver_id(&self, driver: DriverIx) -> &str {
        &self.day.drivers[driver.ix()].id
    }

    pub fn contractor_id(&self, contractor: ContractorIx) -> &str {
        &self.day.contractors[contractor.ix()].id
    }

    pub fn place_label(&self, place: PlaceIx) -> &str {
        self.day.places[place.ix()].label()
    }

    /// The way to a stop from wherever the car is.
    #[inline]
    pub fn leg_to(&self, from: PlaceIx, stop: &StopData) -> Leg {
        stop.private_leg.unwrap_or_else(|| self.roads.leg(from, stop.place))
    }

    #[inline]
    pub fn arrival(&self, from: PlaceIx, to: PlaceIx, depart: Time) -> Time {
        depart + self.traffic.duration(&self.roads.leg(from, to), depart)
    }

    /// The order in which loose rides are given places: locked ones first, and then by time.
    pub fn urgency(&self, ride: RideIx) -> (bool, Time) {
        let first = &self[self[ride].first];
        (
            self[ride].locked_to.is_none(),
            if first.latest == self.clock.horizon() { first.due.min(first.closes) } else { first.latest },
        )
    }

    /// What is on board after a stop.
    #[inline]
    pub fn load_after(&self, aboard: &Load, stop: &StopData) -> Load {
        let spaces = match stop.rides_change {
            _ if self.spaces.is_empty() => aboard.spaces,
            0 => aboard.spaces,
            1.. => aboard.plus(&self[stop.ride].load).spaces,
            _ => aboard.minus(&self[stop.ride].load).spaces,
        };
        Load { seats: aboard.seats.saturating_add(stop.seats_change), spaces }
    }

    /// The way to the end of a tour.
    #[inline]
    pub fn leg_home(&self, from: PlaceIx, driver: &DriverData) -> Leg {
        driver.end.map_or(Leg::STAY, |end| self.roads.leg(from, end))
    }

    fn time_or(&self, when: Option<crate::day::When>, default: Time) -> Time {
        when.map_or(default, |when| self.clock.time(&when))
    }

    fn known_place(&self, id: &str) -> PlaceIx {
        self.names.place(id).expect("validation has checked every place")
    }
}

macro_rules! indexed_by {
    ($($index:ty => $field:ident: $output:ty),*) => {$(
        impl Index<$index> for Problem {
            type Output = $output;

            #[inline]
            fn index(&self, index: $index) -> &$output {
                &self.$field[index.ix()]
            }
        }
    )*};
}
indexed_by!(
    RideIx => rides: RideData,
    StopIx => stops: StopData,
    DriverIx => drivers: DriverData,
    PoolIx => pools: Pool,
    ContractorIx => contractors: ContractorData
);
