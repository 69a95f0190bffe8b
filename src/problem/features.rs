//! The rules that a day uses, as far as some fast path or pricer must know of them. Each of those says of every feature
//! how well it does, so a new one is refused by the compiler until all have answered.

use super::{BreakRule, DriverData, DriverIx, PlaceIx, Problem, RideIx, Seconds, Time};

/// Each set of a driver's breaks is a state in pricing.
pub const MOST_BREAKS: usize = 3;

macro_rules! features {
    ($($(#[$doc:meta])* $name:ident: $words:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($(#[$doc])* $name),* }

        impl Feature {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// In a planner's words.
            pub fn words(self) -> &'static str {
                match self { $(Self::$name => $words),* }
            }
        }
    };
}

// Of two that do equal harm to a proof, the first is named.
features! {
    /// More than `MOST_BREAKS`, and leaving them out is no relaxation: see `SavingBreaks`.
    ManySavingBreaks: "more than three breaks in a shift",
    /// The hold of a ride with a limit can move a leg into traffic that costs less.
    SavingHolds: "longest rides, with a cost of driving in changing traffic",
    RideLimitsInTraffic: "longest rides in changing traffic",
    RideLimits: "longest rides",
    DriveLimit: "hours at the wheel",
    /// No break is taken while shared rides are on board.
    EmptyBreaks: "breaks only in an empty car",
    ManyBreaks: "more than three breaks in a shift",
    /// A break can lower a cost or a time: it is no paid waiting, moves a leg into other traffic, or opens a short cut.
    SavingBreaks: "breaks",
    Breaks: "breaks",
    LeastDistance: "the least paid distance",
    /// A driver who may change cars can cover a reserve in a tour of its own.
    ReserveBetweenTours: "the reserve, with changes of car",
    Reserve: "the reserve",
    CarChanges: "changes of car",
    /// A shared ride that is more than a load from one stop to another.
    OddSharedRides: "shared rides",
    SharedRides: "shared rides",
    Spaces: "spaces beside the seats",
    /// A later start may be paid less, or allow a later end.
    FreeStart: "shifts with a free start",
    PaidWaiting: "the cost of waiting",
    /// A leg's cost depends on when it is driven.
    TrafficCosts: "the cost of driving in changing traffic",
    /// Rounding then lets a later car overtake.
    OffGridTraffic: "times between the steps to which travel is rounded",
    OffGrid: "times between the steps to which travel is rounded",
    InstantRides: "rides that take no time",
    Traffic: "traffic",
    Lateness: "the cost of lateness",
    HourlyPay: "pay by the hour",
    CarChoice: "a choice of cars",
    ScarceCars: "scarce cars",
    /// Two drivers who take one car in turn pay for it once.
    SharedCarCosts: "the fixed costs of cars",
    ContractorLimits: "limits on contractors",
    LockedShifts: "locked shifts",
}

/// How well a method does on a feature, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Support {
    Exact,
    /// It sees every legal shift at its cost or below, so it proves a bound, but perhaps a weak one.
    Relaxed,
    /// It finds shifts, and proves nothing.
    Unproven,
    Unsupported,
}

/// The worst support among some features, and the feature that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coverage {
    pub support: Support,
    pub cause: Option<Feature>,
}

impl Coverage {
    pub const EXACT: Self = Self { support: Support::Exact, cause: None };

    pub fn or_worse(self, support: Support, cause: Feature) -> Self {
        if support > self.support { Self { support, cause: Some(cause) } } else { self }
    }

    pub fn is_exact(self) -> bool {
        self.support == Support::Exact
    }

    pub fn proves(self) -> bool {
        self.support <= Support::Relaxed
    }

    pub fn is_usable(self) -> bool {
        self.support < Support::Unsupported
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u64);

impl Features {
    pub fn of_day(problem: &Problem) -> Self {
        Self::of(problem, problem.all_rides(), problem.all_drivers())
    }

    /// Those of a part of the day.
    pub fn of(problem: &Problem, rides: impl Iterator<Item = RideIx>, drivers: impl Iterator<Item = DriverIx>) -> Self {
        let (mut all, mut saving) = (Self::of_rides(problem, rides), Self::default());
        for driver in drivers.map(|driver| &problem[driver]) {
            let own = Self::of_driver(problem, driver);
            all = all.and(own);
            if own.has(Feature::Breaks) {
                let costs = own.has(Feature::PaidWaiting) || own.has(Feature::TrafficCosts);
                let saves = costs || problem.breaks_open_short_cuts();
                saving.note(Feature::SavingBreaks, saves);
                saving.note(Feature::ManySavingBreaks, saves && own.has(Feature::ManyBreaks));
            }
        }
        all.note(Feature::OffGridTraffic, all.has(Feature::OffGrid) && all.has(Feature::Traffic));
        all.note(Feature::SavingHolds, all.has(Feature::RideLimits) && all.has(Feature::TrafficCosts));
        let may_rest_aboard = all.has(Feature::Breaks) && all.has(Feature::SharedRides);
        all.note(Feature::EmptyBreaks, may_rest_aboard && problem.day.rules.breaks_when_empty);
        all.and(saving)
    }

    /// With those that belong to the whole day. A quick look, which leaves out what takes both a ride and a driver.
    pub fn of_rides(problem: &Problem, rides: impl Iterator<Item = RideIx>) -> Self {
        let (mut all, traffic) = (Self::default(), &problem.traffic);
        all.note(Feature::Traffic, traffic.changes());
        all.note(Feature::Reserve, !problem.reserves.is_empty());
        let limited = problem.contractors.iter().any(|firm| (firm.max_rides as usize) < problem.rides.len());
        all.note(Feature::ContractorLimits, limited);
        for ride in rides.map(|ride| &problem[ride]) {
            let simple = ride.stops().len() <= 2 && ride.load.seats > 0 && ride.leniency.is_none();
            all.note(Feature::SharedRides, ride.shared);
            all.note(Feature::OddSharedRides, ride.shared && !simple);
            all.note(Feature::Spaces, ride.load.takes_space());
            if ride.max_ride < Seconds::ENDLESS {
                all.note(Feature::RideLimits, true);
                all.note(Feature::RideLimitsInTraffic, traffic.changes());
                all.note(Feature::OffGrid, !on_grid(problem, &[], &[ride.max_ride]));
            }
            let mut least_length = Seconds::ZERO;
            for stop in ride.stops().map(|stop| &problem[stop]) {
                let lengths = [stop.dwell, stop.private_leg.and_then(|leg| leg.known).unwrap_or(Seconds::ZERO)];
                all.note(Feature::OffGrid, !on_grid(problem, &[stop.earliest, stop.booked], &lengths));
                all.note(Feature::Lateness, stop.late_cost_per_s > 0.0 && stop.due < stop.latest);
                let drive = stop.private_leg.map_or(Seconds::ZERO, |leg| traffic.least_duration(&leg));
                least_length = (least_length + stop.dwell + drive).min(Seconds::ENDLESS);
            }
            all.note(Feature::InstantRides, least_length < Seconds::MINUTE);
        }
        all
    }

    pub fn of_driver(problem: &Problem, driver: &DriverData) -> Self {
        let (mut all, cars) = (Self::default(), || driver.pools.iter().map(|&pool| &problem[pool]));
        let off_grid = |rule: &BreakRule| {
            let (opens, closes) = rule.window(driver.start_earliest);
            !on_grid(problem, &[opens, closes], &[rule.length, problem.shift_step, driver.min_shift])
        };
        all.note(Feature::Breaks, !driver.breaks.is_empty());
        all.note(Feature::ManyBreaks, driver.breaks.len() > MOST_BREAKS);
        all.note(Feature::OffGrid, driver.breaks.iter().any(off_grid));
        all.note(Feature::DriveLimit, driver.max_drive < driver.max_shift);
        all.note(Feature::LeastDistance, driver.has_least_distance());
        all.note(Feature::CarChanges, problem.may_change_cars(driver));
        all.note(Feature::ReserveBetweenTours, problem.may_change_cars(driver) && !problem.reserves.is_empty());
        all.note(Feature::FreeStart, driver.starts_freely());
        all.note(Feature::PaidWaiting, driver.wait_cost_per_s > 0.0);
        all.note(Feature::TrafficCosts, problem.traffic_costs(driver));
        all.note(Feature::HourlyPay, driver.paid_by_shift());
        all.note(Feature::CarChoice, driver.pools.len() > 1);
        all.note(Feature::ScarceCars, cars().any(|car| car.scarce));
        all.note(Feature::SharedCarCosts, driver.returns_to_base() && cars().any(|it| it.fixed_cost > 0.0 && !it.kept));
        all.note(Feature::LockedShifts, driver.shift_locked);
        all
    }

    fn note(&mut self, feature: Feature, is_used: bool) {
        self.0 |= u64::from(is_used) << feature as u64;
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u64 & 1 == 1
    }

    pub fn coverage(self, support: fn(Feature) -> Support) -> Coverage {
        let used = Feature::ALL.iter().filter(|&&feature| self.has(feature));
        used.fold(Coverage::EXACT, |worst, &feature| worst.or_worse(support(feature), feature))
    }
}

fn on_grid(problem: &Problem, moments: &[Time], lengths: &[Seconds]) -> bool {
    // A moment that is not stated, or a waived one, is far outside the day.
    moments.iter().all(|&time| !(Time::ORIGIN..Time::NEVER).contains(&time) || problem.traffic.floor(time) == time)
        && lengths.iter().all(|&length| length % problem.traffic.round_s == Seconds::ZERO)
}

impl Problem {
    #[inline]
    pub fn may_change_cars(&self, driver: &DriverData) -> bool {
        self.car_change.is_some() && driver.returns_to_base()
    }

    /// Whether a leg can cost this driver less for being driven at another time.
    #[inline]
    pub fn traffic_costs(&self, driver: &DriverData) -> bool {
        self.traffic.changes() && driver.drive_cost_per_s != driver.wait_cost_per_s
    }

    /// Whether some way is quicker or shorter through a base or a place that is listed for a break.
    pub fn breaks_open_short_cuts(&self) -> bool {
        *self.short_cuts.get_or_init(|| self.break_places().into_iter().any(|place| self.roads.is_short_cut(place)))
    }

    /// Whether it can be quicker by more than the break takes.
    pub fn breaks_save_time(&self) -> bool {
        *self.time_saved.get_or_init(|| {
            let shortest = self.drivers.iter().flat_map(|driver| &driver.breaks).map(|rule| rule.length).min();
            let saves = |place| {
                self.roads.seconds_saved(place) * self.traffic.worst_factor() > shortest.unwrap_or(Seconds::ZERO).into()
            };
            self.breaks_open_short_cuts() && self.break_places().into_iter().any(saves)
        })
    }

    fn break_places(&self) -> Vec<PlaceIx> {
        let resting = self.drivers.iter().filter(|driver| !driver.breaks.is_empty());
        let listed = |driver: &DriverData| driver.breaks.iter().flat_map(|rule| rule.places.clone()).collect();
        let mut places: Vec<PlaceIx> = resting.flat_map(|it| [listed(it), vec![it.base]].concat()).collect();
        places.sort_unstable();
        places.dedup();
        places
    }
}
