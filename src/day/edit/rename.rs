//! Everything in a day that names a record by its id.

use super::List;
use crate::day::{Car, Contractor, Day, Driver, Plan, Ride};

struct Rename<'a> {
    list: List,
    from: &'a str,
    to: &'a str,
}

impl Day {
    /// Changes the references, and not the record's own id.
    pub(crate) fn follow_rename(&mut self, list: List, from: &str, to: &str) {
        // Drivers and contractors share one set of ids.
        let rename = Rename { list: if list == List::Contractors { List::Drivers } else { list }, from, to };
        rename.fleet(&mut self.drivers, &mut self.cars, &mut self.contractors);
        let waiting = self.attention.iter_mut().flat_map(|row| &mut row.ride);
        self.rides.iter_mut().chain(waiting).for_each(|ride| rename.ride(ride));
        self.plan.iter_mut().for_each(|plan| rename.plan(plan));
        for forced in &mut self.overrides {
            rename.each(List::Drivers, forced.waives.tags.iter_mut().chain([&mut forced.driver]));
            rename.each(List::Rides, forced.waives.long.iter_mut().map(|long| &mut long.ride));
            rename
                .each(List::Rides, forced.waives.late.iter_mut().map(|late| &mut late.ride).chain([&mut forced.ride]));
        }
        for sheet in &mut self.handed_out {
            [List::Drivers, List::Contractors].into_iter().for_each(|list| rename.each(list, [&mut sheet.to]));
            rename.each(List::Rides, sheet.rides.iter_mut().map(|given| &mut given.ride));
        }
        for replies in &mut self.replies {
            rename.each(List::Drivers, [&mut replies.from]);
            rename.each(List::Rides, replies.seen.iter_mut().map(|seen| &mut seen.ride).chain(&mut replies.declined));
        }
        if let Some(approval) = &mut self.approved {
            rename.plan(&mut approval.plan);
            rename.each(List::Drivers, approval.contractors.iter_mut().map(|it| &mut it.id));
            rename.each(List::Drivers, approval.drivers.iter_mut().map(|it| &mut it.id));
            rename.each(List::Cars, approval.cars.iter_mut().map(|it| &mut it.id));
            rename.fleet(&mut approval.drivers, &mut approval.cars, &mut approval.contractors);
            for ride in &mut approval.rides {
                rename.each(List::Rides, [&mut ride.id]);
                rename.ride(ride);
            }
        }
    }
}

impl Rename<'_> {
    fn each<'a>(&self, list: List, ids: impl IntoIterator<Item = &'a mut String>) {
        if list == self.list {
            ids.into_iter().filter(|id| *id == self.from).for_each(|id| *id = self.to.into());
        }
    }

    fn fleet(&self, drivers: &mut [Driver], cars: &mut [Car], contractors: &mut [Contractor]) {
        self.each(List::Places, cars.iter_mut().map(|car| &mut car.base));
        self.each(List::Places, contractors.iter_mut().flat_map(|contractor| &mut contractor.base));
        for driver in drivers {
            self.each(List::Places, driver.end.iter_mut().chain([&mut driver.base]));
            self.each(List::Places, driver.breaks.iter_mut().flat_map(|rest| &mut rest.places));
            self.each(List::Cars, driver.car.iter_mut().chain(&mut driver.pinned_car));
        }
    }

    fn ride(&self, ride: &mut Ride) {
        self.each(List::Places, ride.stops.iter_mut().map(|stop| &mut stop.place));
        // A driver's id is also a tag.
        self.each(List::Drivers, ride.locked_to.iter_mut().chain(&mut ride.needs).chain(&mut ride.barred));
        if self.list == List::Drivers
            && let Some(cost) = ride.prefers.remove(self.from)
        {
            ride.prefers.insert(self.to.into(), cost);
        }
    }

    fn plan(&self, plan: &mut Plan) {
        self.each(List::Rides, &mut plan.bumped);
        for farmed in &mut plan.farmed {
            self.each(List::Rides, [&mut farmed.ride]);
            self.each(List::Drivers, [&mut farmed.contractor]);
        }
        for shift in &mut plan.shifts {
            self.each(List::Drivers, [&mut shift.driver]);
            for tour in &mut shift.tours {
                self.each(List::Cars, [&mut tour.car]);
                for visit in &mut tour.visits {
                    self.each(List::Rides, &mut visit.ride);
                    self.each(List::Places, visit.place.iter_mut().chain(&mut visit.via));
                }
            }
        }
    }
}
