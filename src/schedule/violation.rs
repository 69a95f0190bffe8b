//! The ways in which a shift can break a rule, and a dispatcher's words for each.

use crate::problem::{PlaceIx, PoolIx, Problem, RideIx, Seconds, StopIx, Time};

/// Why a driver and car, or a contractor, do not suit a ride.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    Seats,
    /// The position in the problem's `spaces`.
    Space(usize),
    CategoryTooLow,
    CategoryTooHigh,
    /// The position in the ride's `needs`.
    Lacks(usize),
    /// The position in the ride's `barred`.
    Barred(usize),
    /// It is on board another car.
    OtherCar,
    OffSick,
    BrokenDown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    Unfit {
        ride: RideIx,
        why: Misfit,
    },
    Overfull {
        ride: RideIx,
    },
    /// Those on board already fill the space at this position in the problem's `spaces`.
    NoSpace {
        ride: RideIx,
        space: usize,
    },
    RidesTooLong {
        ride: RideIx,
        by: Seconds,
    },
    DrivesTooLong {
        by: Seconds,
    },
    /// A stop out of its ride's order, or one left out.
    OutOfOrder {
        ride: RideIx,
    },
    /// A private ride shares the car.
    NotAlone {
        ride: RideIx,
    },
    Late {
        stop: StopIx,
        by: Seconds,
    },
    NoWay {
        from: PlaceIx,
        to: PlaceIx,
    },
    StartsOutsideLimits,
    EndsEarly,
    EndsLate {
        by: Seconds,
    },
    TooLong {
        by: Seconds,
    },
    Break {
        rule: usize,
    },
    /// Every car of the pool is out from `at` until `until`.
    NoCarFree {
        pool: PoolIx,
        at: Time,
        until: Time,
    },
    NoCar,
    CannotChangeCars,
}

/// A length of time as `18 min` or `2 h 05`, rounded up.
pub fn duration(seconds: Seconds) -> String {
    match seconds.minutes_up() {
        minutes @ ..120 => format!("{minutes} min"),
        minutes => format!("{} h {:02}", minutes / 60, minutes % 60),
    }
}

impl Violation {
    /// The family of rules, as `check` names it.
    pub fn rule(&self) -> &'static str {
        match self {
            Self::Unfit { .. } | Self::Overfull { .. } | Self::NoSpace { .. } => "fit",
            Self::OutOfOrder { .. } | Self::NotAlone { .. } => "order",
            Self::Late { .. } | Self::RidesTooLong { .. } => "late",
            Self::NoWay { .. } => "time",
            Self::StartsOutsideLimits | Self::EndsEarly => "shift",
            Self::EndsLate { .. } | Self::TooLong { .. } | Self::DrivesTooLong { .. } => "overrun",
            Self::Break { .. } => "break",
            Self::NoCarFree { .. } | Self::NoCar | Self::CannotChangeCars => "car",
        }
    }

    /// A short phrase that reads well after a driver's name and a colon.
    pub fn words(&self, problem: &Problem) -> String {
        match *self {
            Self::Unfit { ride, why } => why.words(problem, ride),
            Self::Overfull { ride } => format!("no room on board for {}", problem.ride_id(ride)),
            Self::NoSpace { ride, space } => {
                format!("no {} space free for {}", problem.spaces[space], problem.ride_id(ride))
            }
            Self::RidesTooLong { ride, by } => {
                format!("{} would ride {} too long", problem.ride_id(ride), duration(by))
            }
            Self::DrivesTooLong { by } => format!("{} too long at the wheel", duration(by)),
            Self::OutOfOrder { ride } => format!("the stops of {} are not all made in order", problem.ride_id(ride)),
            Self::NotAlone { ride } => format!("{} would share the car with a private ride", problem.ride_id(ride)),
            Self::Late { stop, by } => {
                let (stop, by) = (&problem[stop], duration(problem[stop].wait(by)));
                match (stop.index, problem.ride_id(stop.ride)) {
                    (0, ride) => format!("{by} late for {ride}"),
                    (_, ride) => format!("{by} late at {} with {ride}", problem.place_label(stop.place)),
                }
            }
            Self::NoWay { from, to } => {
                format!("no way from {} to {}", problem.place_label(from), problem.place_label(to))
            }
            Self::StartsOutsideLimits => "the shift cannot start within its limits".into(),
            Self::EndsEarly => "the shift ends too early".into(),
            Self::EndsLate { by } => format!("back {} after the latest end of shift", duration(by)),
            Self::TooLong { by } => format!("shift {} too long", duration(by)),
            Self::Break { .. } => "no time left for the break".into(),
            Self::NoCarFree { pool, at, until } => {
                let name = &problem.day.cars[problem[pool].cars[0].ix()].name;
                let (car, at) = (if name.is_empty() { "car" } else { name }, problem.clock.hhmm(at));
                if until >= Time::NEVER {
                    format!("no {car} free from {at}")
                } else {
                    format!("no {car} free from {at} to {}", problem.clock.hhmm(until))
                }
            }
            Self::NoCar => "no car to take".into(),
            Self::CannotChangeCars => "cannot change cars".into(),
        }
    }
}

impl Misfit {
    fn words(self, problem: &Problem, ride: RideIx) -> String {
        let (id, Some(ride)) = (problem.ride_id(ride), problem.booking(ride)) else {
            return "is out in another car".into();
        };
        match self {
            Self::OtherCar => format!("{id} is on board another car"),
            Self::OffSick => "off sick".into(),
            Self::BrokenDown => "the car has broken down".into(),
            Self::Seats => format!("too few seats for {id} (needs {})", ride.load()),
            Self::Space(space) => match (&problem.spaces[space], ride.takes[&problem.spaces[space]]) {
                (name, 1) => format!("no {name} space"),
                (name, count) => format!("too few {name} spaces for {} (needs {count})", ride.id),
            },
            Self::CategoryTooLow => format!("{} needs a better car", ride.id),
            Self::CategoryTooHigh => format!("the car is too big an upgrade for {}", ride.id),
            Self::Lacks(tag) => format!("no {}", ride.needs[tag]),
            Self::Barred(tag) => format!("{} bars {}", ride.id, ride.barred[tag]),
        }
    }
}
