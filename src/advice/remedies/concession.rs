//! The changes to a day that a remedy may ask for.

use crate::day::{Car, Day, Spaces, When};
use crate::problem::{CarIx, DriverIx, PlaceIx, Problem, RideIx, Seconds};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stretch {
    Earlier,
    Longer,
    /// For a shift that is already as long as it may be.
    Both,
    /// More time at the wheel, in the same hours.
    Driving,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Concession {
    /// Every time of the ride moves by this many minutes.
    Retime(i32),
    Hours(DriverIx, Stretch, i32),
    /// One more car like this one, at this base.
    AddCar(CarIx, PlaceIx),
    /// This car has so many more spaces.
    MoreSpaces(CarIx, Spaces),
    /// This ride, which may be another, may last so many minutes longer.
    LongerRide(RideIx, i32),
    Skills(DriverIx, Vec<String>),
    DropNeeds(Vec<String>),
    DropBars,
    Category(u32),
    Unlock,
}

impl Concession {
    /// `day` is a copy of the problem's.
    pub fn make(&self, problem: &Problem, ride: RideIx, day: &mut Day) {
        let booking = &mut day.rides[ride.ix()];
        match self {
            Self::Retime(minutes) => {
                let times =
                    booking.stops.iter_mut().flat_map(|stop| [&mut stop.due, &mut stop.earliest, &mut stop.latest]);
                postpone(problem, times.flatten(), *minutes);
            }
            Self::Hours(driver, Stretch::Driving, minutes) => {
                let most = &mut day.drivers[driver.ix()].max_drive_min;
                let limit = problem.driving_left_out(*driver) + problem[*driver].max_drive;
                *most = most.map(|_| f64::from(limit) / 60.0 + f64::from(*minutes));
            }
            Self::Hours(driver, stretch, minutes) => {
                let driver = &mut day.drivers[driver.ix()];
                if *stretch == Stretch::Longer {
                    postpone(problem, driver.end_latest.iter_mut().chain(&mut driver.pinned_end), *minutes);
                } else {
                    postpone(problem, driver.pinned_start.iter_mut().chain([&mut driver.start_earliest]), -minutes);
                }
                if *stretch != Stretch::Earlier {
                    driver.max_shift_min = driver.max_shift_min.map(|most| most + f64::from(*minutes));
                }
            }
            Self::AddCar(like, base) => {
                let mut ids = (1..).map(|number| format!("Extra-{number}"));
                let id = ids.find(|id| day.cars.iter().all(|car| car.id != *id)).unwrap_or_default();
                let base = day.places[base.ix()].id.clone();
                day.cars.push(Car { id, base, off_road: false, ..day.cars[like.ix()].clone() });
            }
            Self::MoreSpaces(car, more) => {
                for (name, count) in more {
                    *day.cars[car.ix()].spaces.entry(name.clone()).or_default() += count;
                }
            }
            Self::LongerRide(long, minutes) => {
                let limit = problem.time_aboard(*long) + problem[*long].max_ride;
                day.rides[long.ix()].max_ride_min = Some(f64::from(limit) / 60.0 + f64::from(*minutes));
            }
            Self::Skills(driver, skills) => day.drivers[driver.ix()].skills.extend_from_slice(skills),
            Self::DropNeeds(needs) => booking.needs.retain(|need| !needs.contains(need)),
            Self::DropBars => booking.barred.clear(),
            Self::Category(category) => booking.category = *category,
            Self::Unlock => booking.locked_to = None,
        }
    }

    pub fn words(&self, problem: &Problem, ride: RideIx) -> String {
        match self {
            Self::Retime(minutes) => {
                let booking = &problem.day.rides[ride.ix()];
                let is_appointment = booking.pickup_time().is_none() && booking.appointment().is_some();
                let what = if is_appointment { "Arrive" } else { "Pick up" };
                format!("{what} {} minutes {}", minutes.abs(), if *minutes < 0 { "earlier" } else { "later" })
            }
            Self::Hours(driver, stretch, minutes) => {
                let driver = problem.driver_id(*driver);
                match stretch {
                    Stretch::Earlier => format!("Let {driver} start {minutes} minutes earlier"),
                    Stretch::Longer => format!("Let {driver} work {minutes} minutes longer"),
                    Stretch::Driving => format!("Give {driver} {minutes} minutes more at the wheel"),
                    Stretch::Both => format!("Let {driver} start {minutes} minutes earlier and work that much longer"),
                }
            }
            Self::AddCar(like, base) => {
                let (car, base) = (&problem.day.cars[like.ix()], problem.place_label(*base));
                let kind = if car.name.is_empty() { format!("car like {}", car.id) } else { car.name.clone() };
                format!("One more {kind} at {base}")
            }
            Self::MoreSpaces(car, more) => {
                let space = |(name, &count)| format!("{count} more {name} space{}", if count == 1 { "" } else { "s" });
                let more: Vec<String> = more.iter().map(space).collect();
                format!("A car with {} in place of {}", more.join(" and "), problem.day.cars[car.ix()].id)
            }
            Self::LongerRide(long, minutes) => format!("Let {} ride {minutes} minutes longer", problem.ride_id(*long)),
            Self::Skills(driver, skills) => {
                format!("Qualify {} for {}", problem.driver_id(*driver), skills.join(" and "))
            }
            Self::DropNeeds(needs) => format!("Drop the need for {}", needs.join(" and ")),
            Self::DropBars => format!("Lift the bar on {}", problem.day.rides[ride.ix()].barred.join(" and ")),
            Self::Category(category) => format!("Book it as category {category}"),
            Self::Unlock => "Unlock the ride".into(),
        }
    }
}

/// Moves times by real minutes. One that had no offset gets one only where a clock change makes it ambiguous.
fn postpone<'a>(problem: &Problem, times: impl Iterator<Item = &'a mut When>, minutes: i32) {
    for when in times {
        let time = problem.clock.time(when) + Seconds::minutes(minutes);
        let exact = problem.clock.when(time);
        let local = When { offset: None, ..exact };
        *when = if when.offset.is_none() && problem.clock.time(&local) == time { local } else { exact };
    }
}
