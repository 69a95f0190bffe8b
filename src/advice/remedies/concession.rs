//! The changes to a day that a remedy may ask for.

use crate::day::{Car, Day, Driver, Spaces, When};
use crate::problem::{CarIx, ContractorIx, DriverIx, PlaceIx, Problem, RideIx, Seconds};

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
    /// One more driver, and perhaps one more car like this for them.
    AddDriver(Box<Driver>, Option<CarIx>),
    /// The contractor takes one more ride.
    OneMoreRide(ContractorIx),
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
                let limit = f64::from(problem.driving_left_out(*driver) + problem[*driver].max_drive) / 60.0;
                day.drivers[driver.ix()]
                    .ease(|it| it.max_drive_min = it.max_drive_min.map(|_| limit + f64::from(*minutes)));
            }
            Self::Hours(driver, stretch, minutes) => day.drivers[driver.ix()].ease(|driver| {
                if *stretch == Stretch::Longer {
                    postpone(problem, driver.end_latest.iter_mut().chain(&mut driver.pinned_end), *minutes);
                } else {
                    postpone(problem, driver.pinned_start.iter_mut().chain([&mut driver.start_earliest]), -minutes);
                }
                if *stretch != Stretch::Earlier {
                    driver.max_shift_min = driver.max_shift_min.map(|most| most + f64::from(*minutes));
                }
            }),
            Self::AddCar(like, base) => _ = add_car(day, *like, day.places[base.ix()].id.clone()),
            Self::AddDriver(driver, car) => {
                let car = car.map(|like| add_car(day, like, driver.base.clone()));
                day.drivers.push(Driver { car, ..Driver::clone(driver) });
            }
            Self::OneMoreRide(firm) => day.contractors[firm.ix()].take_more(1),
            Self::MoreSpaces(car, more) => {
                let Car { spaces, extra_spaces, .. } = &mut day.cars[car.ix()];
                for spaces in [spaces, extra_spaces] {
                    more.iter().for_each(|(name, count)| *spaces.entry(name.clone()).or_default() += count);
                }
            }
            Self::LongerRide(long, minutes) => {
                let limit = problem.time_aboard(*long) + problem[*long].max_ride;
                day.rides[long.ix()].max_ride_min = Some(f64::from(limit) / 60.0 + f64::from(*minutes));
            }
            Self::Skills(driver, skills) => day.drivers[driver.ix()].ease(|it| it.skills.extend_from_slice(skills)),
            Self::DropNeeds(needs) => booking.needs.retain(|need| !needs.contains(need)),
            Self::DropBars => booking.barred.clear(),
            Self::Category(category) => booking.category = *category,
            Self::Unlock => booking.locked_to = None,
        }
    }

    /// Whether it is more than the firm can simply decide: it takes from a passenger, or asks a driver for a skill.
    pub fn is_a_favour(&self) -> bool {
        !matches!(
            self,
            Self::Hours(..) | Self::AddCar(..) | Self::AddDriver(..) | Self::OneMoreRide(_) | Self::MoreSpaces(..)
        )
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
                format!("One more {} at {}", kind_of(problem, *like), problem.place_label(*base))
            }
            Self::AddDriver(driver, car) => {
                let [from, until] = [Some(driver.start_earliest), driver.end_latest]
                    .map(|it| it.map(|it| problem.clock.hhmm(problem.clock.time(&it))).unwrap_or_default());
                let with: Vec<String> = driver
                    .skills
                    .iter()
                    .cloned()
                    .chain(car.map(|like| format!("one more {}", kind_of(problem, like))))
                    .collect();
                let with = if with.is_empty() { String::new() } else { format!(", with {}", with.join(" and ")) };
                format!("One more driver from {from} to {until}{with}")
            }
            Self::OneMoreRide(firm) => format!("Let {} take 1 more ride", problem.contractor_id(*firm)),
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
            Self::Category(category) => format!("Book it as {}", problem.day.class_name(*category)),
            Self::Unlock => "Unlock the ride".into(),
        }
    }
}

pub fn extra_id(is_taken: impl Fn(&str) -> bool) -> String {
    (1..=u32::MAX).map(|number| format!("Extra-{number}")).find(|id| !is_taken(id)).unwrap_or_default()
}

/// Returns its id.
fn add_car(day: &mut Day, like: CarIx, base: String) -> String {
    let id = extra_id(|id| day.cars.iter().any(|car| car.id == id));
    day.cars.push(Car { id: id.clone(), base, off_road: false, today_only: true, ..day.cars[like.ix()].clone() });
    id
}

fn kind_of(problem: &Problem, like: CarIx) -> String {
    let car = &problem.day.cars[like.ix()];
    if car.name.is_empty() { format!("car like {}", car.id) } else { car.name.clone() }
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
