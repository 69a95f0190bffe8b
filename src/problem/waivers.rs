//! Overrides: the rules are relaxed just as far as a person forced them, so that every method works on unchanged.

use super::{DriverIx, Placement, Problem, RideIx, Seconds, Tag, Time};
use crate::day::Waivers;
use crate::travel::seconds;

/// What a forced ride puts up with.
#[derive(Clone, Debug, Default)]
pub struct Leniency {
    /// Needed and missing, or barred and present.
    pub tags: Vec<Tag>,
    /// This many seats will do, and a car of this category.
    pub seats: Option<i32>,
    pub category: Option<u32>,
}

impl Problem {
    pub(super) fn apply_overrides(&mut self) {
        let day = std::sync::Arc::clone(&self.day);
        for forced in day.overrides_in_force() {
            if let Some((ride, driver)) = self.names.ride(&forced.ride).zip(self.names.driver(&forced.driver)) {
                self.waive(ride, driver, &forced.waives);
            }
        }
    }

    pub fn waive(&mut self, ride: RideIx, driver: DriverIx, waivers: &Waivers) {
        let (booking, data) = (&self.day.rides[ride.ix()], &mut self.rides[ride.ix()]);
        let named = booking.needs.iter().zip(&data.needs).chain(booking.barred.iter().zip(&data.barred));
        let tags = named.filter(|(name, _)| waivers.tags.contains(name)).map(|(_, &tag)| tag).collect();
        let seats = waivers.seats.map(|seats| seats.min(i32::MAX as u32) as i32);
        data.leniency = Some(Box::new(Leniency { tags, seats, category: waivers.category }));
        data.locked_to = Some(Placement::Driver(driver));
        for (space, name) in data.load.spaces.iter_mut().zip(&self.spaces) {
            *space = if waivers.spaces.contains(name) { 0 } else { *space };
        }
        let theirs = |problem: &Self, id: &str| {
            problem.names.ride(id).filter(|&other| problem[other].locked_to == Some(Placement::Driver(driver)))
        };
        for long in &waivers.long {
            if let Some(other) = theirs(self, &long.ride) {
                let left = seconds(long.max_ride_min) - self.time_aboard(other);
                self.rides[other.ix()].max_ride = self[other].max_ride.max(left);
                self.narrow_windows(other);
            }
        }
        for late in &waivers.late {
            let stop = theirs(self, &late.ride).and_then(|other| self[other].stops().nth(late.stop));
            if let Some(stop) = stop.filter(|&stop| !self.is_made(stop)) {
                let latest = &mut self.stops[stop.ix()].latest;
                *latest = self.clock.time(&late.latest).clamp(*latest, self.clock.horizon().max(*latest));
                self.narrow_windows(self[stop].ride);
            }
        }
        let end_latest = self.time_or(waivers.end_latest, Time::ALWAYS).min(self.clock.horizon());
        let wheel = waivers.max_drive_min.map_or(Seconds::ZERO, |most| seconds(most) - self.driving_left_out(driver));
        let data = &mut self.drivers[driver.ix()];
        data.end_latest = data.end_latest.max(end_latest);
        data.max_shift = data.max_shift.max(waivers.max_shift_min.map_or(Seconds::ZERO, seconds));
        data.max_drive = data.max_drive.max(wheel);
        data.breaks.iter_mut().filter(|rule| waivers.breaks.contains(&rule.position)).for_each(super::BreakRule::waive);
    }
}
