//! What heads have used up of their drivers' time at the wheel, and of the longest rides of those on board.

use super::heads::{Head, visits};
use super::snapshot::Cut;
use crate::day::{Day, Override};
use crate::problem::{DriverIx, NEVER, RideIx, Time};
use crate::schedule::Timeline;
use crate::travel::seconds;

fn minutes(time: Time) -> f64 {
    f64::from(time) / 60.0
}

impl Cut {
    /// The real time at the wheel less the snapshot's, which has no earlier tour and counts all of a head as driving.
    fn driving_left_out(&self, driver: DriverIx) -> Time {
        let (real, (head, Some(fixed))) = (&self.real, &self.heads[driver.ix()]) else { return 0 };
        let mut left_out = 0;
        for (position, timed) in Timeline::as_written(real, driver, fixed).tours.iter().enumerate() {
            let (from, left) = timed.visits.last().map_or((real[driver].base, timed.leave), |it| (it.place, it.end));
            left_out += timed.visits.iter().map(|visit| (visit.arrive - visit.depart).max(0)).sum::<Time>();
            left_out += match *head {
                Head::Out { tour, place, free, .. } if tour == position => {
                    real.arrival(from, place, left).min(free) - left - (free - timed.leave)
                }
                _ => timed.home_at - left,
            };
        }
        left_out
    }

    /// How long a ride has been on board when the head that carries it ends.
    fn time_aboard(&self, id: &str) -> Option<Time> {
        self.heads.iter().enumerate().find_map(|(driver, (head, fixed))| {
            let Head::Out { free, .. } = *head else { return None };
            let pickup = visits(fixed.as_ref()?).find(|visit| visit.ride.as_deref() == Some(id))?;
            let is_carried = self.carried(driver).iter().any(|(ride, _)| ride.id == id);
            is_carried.then(|| free - self.real.clock.time(&pickup.end))
        })
    }

    /// What is left of the limit of a ride on board, in minutes.
    pub fn ride_left(&self, ride: RideIx) -> Option<f64> {
        let limit = Some(self.real[ride].max_ride).filter(|&limit| limit < NEVER)?;
        Some(minutes((limit - self.time_aboard(self.real.ride_id(ride))?).max(0)))
    }

    /// Gives a snapshot's drivers, and its overrides, the limits that are left.
    pub fn deduct_used(&self, day: &mut Day) {
        for driver in self.real.all_drivers().filter(|&driver| self.real[driver].max_drive < NEVER) {
            let left = self.real[driver].max_drive - self.driving_left_out(driver);
            day.drivers[driver.ix()].max_drive_min = Some(minutes(left.max(0)));
        }
        day.overrides.iter_mut().for_each(|forced| self.move_limits(forced, -1));
    }

    /// An override of a snapshot, as the real day is to hold it.
    pub fn real_override(&self, forced: &Override) -> Override {
        let is_same = |own: &&Override| Override { waives: own.waives.clone(), ..forced.clone() } == **own;
        self.real.day.overrides.iter().find(is_same).cloned().unwrap_or_else(|| {
            let mut forced = forced.clone();
            self.move_limits(&mut forced, 1);
            forced
        })
    }

    fn move_limits(&self, forced: &mut Override, sign: Time) {
        let moved = |limit: f64, used: Time| minutes((seconds(limit) + sign * used).max(0));
        let Some(driver) = self.real.names.driver(&forced.driver) else { return };
        if let Some(limit) = &mut forced.waives.max_drive_min {
            *limit = moved(*limit, self.driving_left_out(driver));
        }
        for long in &mut forced.waives.long {
            long.max_ride_min = moved(long.max_ride_min, self.time_aboard(&long.ride).unwrap_or(0));
        }
    }
}
