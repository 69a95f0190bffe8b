//! What each driver and contractor has been given, and how their work has changed since.

use std::collections::HashMap;

use super::model::record;
use super::{Day, Ride, When, digest};

record! {
    /// The sheet that a driver or a contractor has.
    HandedOut {
        to: String,
        at: When,
    } optional {
        by: String,
        start: Option<When>,
        end: Option<When>,
        cars: Vec<String>,
        rides: Vec<GivenRide>,
    }
}

record! {
    GivenRide {
        ride: String,
        /// Of its times, and of all else that the sheet says about it.
        digest: String,
    } optional {}
}

/// How a sheet would now differ from the one that was handed out.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SheetChanges {
    /// None for somebody who has had no sheet.
    pub since: Option<When>,
    pub added: Vec<String>,
    pub altered: Vec<String>,
    pub removed: Vec<String>,
    pub has_other_hours: bool,
    pub has_other_cars: bool,
}

pub(super) fn given(ride: &Ride, times: impl Iterator<Item = When>) -> GivenRide {
    let times: Vec<String> = times.map(|when| when.local.strftime("%F %R").to_string()).collect();
    let load = format!("{} {:?}", ride.load(), ride.takes);
    let said = [&ride.passenger, &ride.phone, &ride.flight, &ride.notes, &load].into_iter().chain(&ride.needs);
    let all = said.chain(ride.stops.iter().map(|stop| &stop.place)).chain(&times).map(String::as_str);
    GivenRide { ride: ride.id.clone(), digest: format!("{:016x}", digest(all)) }
}

impl Day {
    /// The sheet of everybody who has work, as it would be handed out now.
    pub(crate) fn sheets(&self, at: When, by: &str) -> Vec<HandedOut> {
        let rides: HashMap<&String, &Ride> = self.rides.iter().map(|ride| (&ride.id, ride)).collect();
        let blank = |to: &String| HandedOut { to: to.clone(), at, by: by.into(), ..HandedOut::default() };
        let Some(plan) = &self.plan else { return Vec::new() };
        let driven = plan.shifts.iter().map(|shift| {
            let visits = || shift.tours.iter().flat_map(|tour| &tour.visits);
            let booked =
                visits().filter(|visit| visit.stop == Some(0)).filter_map(|visit| rides.get(visit.ride.as_ref()?));
            let times = |ride: &Ride| {
                visits().filter(|it| it.ride.as_ref() == Some(&ride.id)).map(|it| it.start).collect::<Vec<_>>()
            };
            HandedOut {
                start: Some(shift.start),
                end: Some(shift.end),
                cars: shift.tours.iter().map(|tour| tour.car.clone()).collect(),
                rides: booked.map(|ride| given(ride, times(ride).into_iter())).collect(),
                ..blank(&shift.driver)
            }
        });
        let farmed = self.contractors.iter().map(|firm| {
            let booked = plan.farmed.iter().filter(|it| it.contractor == firm.id).filter_map(|it| rides.get(&it.ride));
            let times = |ride: &Ride| [ride.pickup_time(), ride.appointment()].into_iter().flatten();
            HandedOut { rides: booked.map(|ride| given(ride, times(ride))).collect(), ..blank(&firm.id) }
        });
        driven.chain(farmed.filter(|sheet| !sheet.rides.is_empty())).collect()
    }

    /// Records that these have their sheets. One of them who has no work has been told so.
    pub(crate) fn hand_out(&mut self, to: &[String], at: When, by: &str) {
        let sheets = self.sheets(at, by).into_iter().filter(|sheet| to.contains(&sheet.to));
        self.handed_out.retain(|sheet| !to.contains(&sheet.to));
        self.handed_out.extend(sheets);
    }

    /// By the id of everybody whose work is not what they were given. Empty until something is handed out.
    pub(crate) fn changed_sheets(&self) -> Vec<(String, SheetChanges)> {
        let Some(any) = self.handed_out.first() else { return Vec::new() };
        let (sheets, blank) = (self.sheets(any.at, ""), HandedOut::default());
        let with_work = sheets.iter().map(|new| (&new.to, self.handed_out.iter().find(|old| old.to == new.to), new));
        let without = self.handed_out.iter().filter(|old| sheets.iter().all(|new| new.to != old.to));
        let changes = |(to, old, new): (&String, Option<&HandedOut>, &HandedOut)| {
            let (since, old) = (old.map(|old| old.at), old.unwrap_or(&blank));
            let ids = |from: &HandedOut, is_meant: &dyn Fn(&GivenRide) -> bool| {
                from.rides.iter().filter(|it| is_meant(it)).map(|it| it.ride.clone()).collect()
            };
            let has = |sheet: &HandedOut, given: &GivenRide| sheet.rides.iter().any(|it| it.ride == given.ride);
            let hours = |sheet: &HandedOut| [sheet.start, sheet.end].map(|when| when.map(|when| when.local));
            let changes = SheetChanges {
                since,
                added: ids(new, &|it| !has(old, it)),
                altered: ids(new, &|it| has(old, it) && !old.rides.contains(it)),
                removed: ids(old, &|it| !has(new, it)),
                has_other_hours: hours(old) != hours(new),
                has_other_cars: old.cars != new.cars,
            };
            (changes != SheetChanges { since, ..SheetChanges::default() }).then(|| (to.clone(), changes))
        };
        with_work.chain(without.map(|old| (&old.to, Some(old), &blank))).filter_map(changes).collect()
    }
}
