//! Events that change the drivers, the cars or the contractors.

use super::bookings::delay;
use super::happenings::{Amendment, Declined};
use super::heads::{Head, visits};
use crate::day::edit::Entry;
use crate::day::{Car, Driver};
use crate::problem::{CarIx, DriverIx, Seconds};

/// A driver who is called in can start within this.
const CALL_IN_WINDOW: Seconds = Seconds::hours(2);

impl Amendment<'_> {
    fn car(&self, id: &str) -> Result<CarIx, Declined> {
        self.cut.real.names.car(id).ok_or_else(|| Declined::Invalid(format!("there is no car {id}")))
    }

    /// Frees every ride of a driver whose passenger has not boarded.
    fn release(&mut self, driver: DriverIx) {
        let (name, fixed) = (self.cut.real.driver_id(driver), &self.cut.heads[driver.ix()].1);
        let pickups = fixed.iter().flat_map(visits).filter(|visit| visit.stop == Some(0));
        let mut kept: Vec<&str> = pickups.filter_map(|visit| visit.ride.as_deref()).collect();
        // The last first, so that no way is driven for a ride that is freed next.
        kept.reverse();
        kept.retain(|id| self.withdraw(id, false).is_err());
        for ride in self
            .day
            .rides
            .iter_mut()
            .filter(|ride| ride.locked_to.as_deref() == Some(name) && !kept.contains(&ride.id.as_str()))
        {
            ride.locked_to = None;
            self.state.dispatched.retain(|other| *other != ride.id);
        }
        self.day.drivers[driver.ix()].shift_locked = false;
    }

    pub(super) fn add_driver(&mut self, driver: &Driver) -> Result<String, Declined> {
        self.enter(None, Entry::Driver(Box::new(Driver { today_only: true, ..driver.clone() })))?;
        Ok(format!("{} joins the drivers", driver.id))
    }

    pub(super) fn add_car(&mut self, car: &Car) -> Result<String, Declined> {
        self.enter(None, Entry::Car(Car { today_only: true, ..car.clone() }))?;
        Ok(format!("{} joins the cars", car.id))
    }

    pub(super) fn capacity(&mut self, id: &str, rides: u32) -> Result<String, Declined> {
        let firm = self.day.contractors.iter().find(|firm| firm.id == id).cloned();
        let mut firm = firm.ok_or_else(|| Declined::Invalid(format!("there is no contractor {id}")))?;
        let most = firm.max_rides.ok_or_else(|| Declined::Ignored(format!("{id} takes any number of rides")))?;
        firm.take_more(rides);
        self.enter(Some(id), Entry::Contractor(firm))?;
        Ok(format!("{id} now takes up to {} rides", most.saturating_add(rides)))
    }

    pub(super) fn extend(&mut self, id: &str, minutes: f64) -> Result<String, Declined> {
        let (ix, by) = (self.driver(id)?, delay(minutes)?);
        let mut driver = self.day.drivers[ix.ix()].clone();
        if by <= Seconds::ZERO {
            return Err(Declined::Invalid("a shift is lengthened by more than 0 minutes".into()));
        } else if self.cut.heads[ix.ix()].0 == Head::Over {
            return Err(Declined::Ignored(format!("{id} has worked their shift")));
        } else if driver.end_latest.or(driver.pinned_end).is_none() && driver.max_shift_min.is_none() {
            return Err(Declined::Ignored(format!("the shift of {id} has no limit")));
        }
        driver.ease(|driver| {
            driver
                .end_latest
                .iter_mut()
                .chain(&mut driver.pinned_end)
                .for_each(|end| *end = self.when(self.time(*end) + by));
            (driver.max_shift_min, driver.shift_locked) = (driver.max_shift_min.map(|most| most + minutes), false);
        });
        self.enter(Some(id), Entry::Driver(Box::new(driver)))?;
        Ok(format!("{id} may work {minutes} min longer"))
    }

    pub(super) fn repair(&mut self, id: &str) -> Result<String, Declined> {
        let car = self.car(id)?;
        if !std::mem::take(&mut self.day.cars[car.ix()].off_road) && !self.state.broken_cars.iter().any(|it| it == id) {
            return Err(Declined::Ignored(format!("{id} has not broken down")));
        }
        self.state.broken_cars.retain(|other| other != id);
        Ok(format!("{id} is back on the road"))
    }

    /// A driver who is out has the car brought to them, and their whole tour counts as made in it.
    pub(super) fn swap_car(&mut self, id: &str, car_id: &str) -> Result<String, Declined> {
        let (ix, car) = (self.driver(id)?, self.day.cars[self.car(car_id)?.ix()].clone());
        let (head, mut driver) = (self.cut.heads[ix.ix()].0, self.day.drivers[ix.ix()].clone());
        let obstacle = match head {
            Head::Over => Some(format!("{id} has worked their shift")),
            _ if self.day.is_off_the_road(&car) || self.state.broken_cars.contains(&car.id) => {
                Some(format!("{car_id} is off the road"))
            }
            _ if car.base != driver.base => Some(format!("{car_id} is not at the base of {id}")),
            _ => None,
        };
        obstacle.map_or(Ok(()), |why| Err(Declined::Invalid(why)))?;
        let from = if let Head::Out { tour, .. } | Head::AtBase { tours: tour, .. } = head { tour } else { 0 };
        let shifts = self.day.plan.iter_mut().flat_map(|plan| &mut plan.shifts).filter(|shift| shift.driver == id);
        shifts
            .flat_map(|shift| shift.tours.iter_mut().skip(from).take(1))
            .for_each(|tour| tour.car.clone_from(&car.id));
        (driver.car, driver.pinned_car) = (driver.car.map(|_| car.id.clone()), (from == 0).then(|| car.id.clone()));
        self.enter(Some(id), Entry::Driver(Box::new(driver)))?;
        Ok(format!("{id} goes on in {car_id}"))
    }

    pub(super) fn breakdown(&mut self, id: &str) -> Result<String, Declined> {
        self.car(id)?;
        for (driver, (head, fixed)) in self.cut.real.all_drivers().zip(&self.cut.heads) {
            if matches!(head, Head::Out { .. })
                && fixed.as_ref().and_then(|shift| shift.tours.last()).is_some_and(|tour| tour.car == id)
            {
                self.release(driver);
            }
        }
        self.day.drivers.iter_mut().for_each(|driver| _ = driver.pinned_car.take_if(|car| car == id));
        self.state.broken_cars.retain(|other| other != id);
        self.state.broken_cars.push(id.into());
        Ok(format!("{id} has broken down"))
    }

    pub(super) fn sick(&mut self, id: &str) -> Result<String, Declined> {
        let driver = self.driver(id)?;
        self.release(driver);
        self.state.sick.retain(|other| other != id);
        self.state.sick.push(id.into());
        if self.cut.heads[driver.ix()].0 == Head::Unbegun {
            self.day.drivers[driver.ix()].on_duty = false;
        }
        Ok(format!("{id} is off sick"))
    }

    pub(super) fn call_in(&mut self, id: &str) -> Result<String, Declined> {
        let (ix, now) = (self.driver(id)?, self.cut.now);
        let (data, head) = (&self.cut.real[ix], self.cut.heads[ix.ix()].0);
        if head == Head::Over {
            return Err(Declined::Ignored(format!("{id} has worked their shift")));
        }
        let allowed = self.day.allowed_to_driver(id).filter(|it| !it.off.is_empty() && head == Head::Unbegun);
        if let Some(allowed) = allowed.filter(|it| !it.may_be_called) {
            return Err(Declined::Invalid(format!("{id} {}", allowed.off)));
        }
        self.day.drivers[ix.ix()].called_in |= allowed.is_some();
        self.state.sick.retain(|other| other != id);
        if head == Head::Unbegun {
            let (earliest, latest) =
                (self.when(data.start_earliest.min(now)), self.when(data.start_latest.max(now + CALL_IN_WINDOW)));
            let end = self.when(data.end_latest + (now + CALL_IN_WINDOW - data.start_latest).max(Seconds::ZERO));
            self.day.drivers[ix.ix()].ease(|driver| {
                (driver.off_sick, driver.start_earliest, driver.pinned_start, driver.pinned_end) =
                    (false, earliest, None, None);
                (driver.start_latest, driver.end_latest) =
                    (driver.start_latest.map(|_| latest), driver.end_latest.map(|_| end));
            });
        }
        Ok(format!("{id} is called in"))
    }
}
