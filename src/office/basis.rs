//! What every date of an office starts from.

use std::collections::{BTreeSet, HashSet};

use jiff::civil::{Date, DateTime};
use serde::{Deserialize, Serialize};

use super::learn::{DayKind, Learnt};
use super::{Order, days_after, follow, weekday};
use crate::day::edit::Calendar;
use crate::day::{Away, Day, Driver, When, digest};

/// No later ride belongs to the evening before.
const NIGHT_ENDS: i8 = 6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Basis {
    /// The drivers, cars, contractors and rules, with their usual hours as on `date`, and the places that they name.
    pub fleet: Day,
    pub date: Date,
    #[serde(default)]
    pub orders: Vec<Order>,
    #[serde(default)]
    pub holidays: BTreeSet<Date>,
    #[serde(default)]
    pub learnt: Learnt,
}

/// Places that only a table can join are all kept, with the table.
fn fleet_of(day: &Day) -> Day {
    let mut fleet = day.lasting();
    if fleet.places.iter().all(|place| place.lat.is_some()) {
        let of_drivers = day.drivers.iter().flat_map(|driver| {
            driver.breaks.iter().flat_map(|rest| &rest.places).chain(&driver.end).chain([&driver.base])
        });
        let bases = day.cars.iter().map(|car| &car.base).chain(day.contractors.iter().flat_map(|firm| &firm.base));
        let named: HashSet<&String> = of_drivers.chain(bases).collect();
        fleet.places.retain(|place| named.contains(&place.id));
        fleet.travel.matrix = Default::default();
    }
    Day { name: String::new(), ..fleet }
}

impl Driver {
    /// By the pattern, and unless on leave.
    pub(super) fn works_on(&self, date: Date) -> bool {
        (self.pattern.is_empty() || self.pattern.iter().any(|day| day.weekday == weekday(date)))
            && Away::on(&self.away, date).is_none()
    }

    pub(crate) fn take_hours_of(&mut self, other: &Self) {
        (self.start_earliest, self.start_latest) = (other.start_earliest, other.start_latest);
        (self.end_earliest, self.end_latest) = (other.end_earliest, other.end_latest);
    }

    /// The pattern's hours take the place of the usual ones, and the window for starting moves with them.
    fn keep_pattern(&mut self, calendar: &Calendar) {
        let Some(day) = self.pattern.iter().find(|day| day.weekday == weekday(calendar.date)) else { return };
        let Some(from) = day.from else { return };
        let at = |days, time| When { local: days_after(calendar.date, days).to_datetime(time), offset: None };
        let (start, end) = (at(0, from), day.until.map(|until| at((until <= from).into(), until)));
        let moved = |time: When| calendar.after(time, calendar.minutes(self.start_earliest, start));
        let end_latest = end.or(self.end_latest.map(moved));
        let is_within = |time: &When| end_latest.is_none_or(|end| calendar.minutes(*time, end) >= 0.0);
        let [start_latest, end_earliest] =
            [self.start_latest, self.end_earliest].map(|it| it.map(moved).filter(is_within));
        (self.start_earliest, self.start_latest) = (start, start_latest);
        (self.end_earliest, self.end_latest) = (end_earliest, end_latest);
        self.min_shift_min = end_latest.map_or(f64::MAX, |end| calendar.minutes(start, end)).min(self.min_shift_min);
    }
}

impl Basis {
    /// With the fleet of a day that is on `date`.
    pub fn new(day: &Day, date: Date) -> Self {
        let (orders, holidays, learnt) = Default::default();
        Self { fleet: Day { id: Day::new_id(), ..fleet_of(day) }, date, orders, holidays, learnt }
    }

    /// `day` is on the basis's own date.
    pub fn set_fleet(&mut self, day: &Day) {
        self.fleet = Day { id: self.fleet.id.clone(), ..fleet_of(day) };
    }

    /// Nobody could take a ride.
    pub fn lacks_fleet(&self) -> bool {
        (self.fleet.drivers.is_empty() || self.fleet.cars.is_empty()) && self.fleet.contractors.is_empty()
    }

    pub fn today(&self) -> Date {
        self.fleet.zone().to_datetime(jiff::Timestamp::now()).date()
    }

    pub fn kind_of(&self, date: Date) -> DayKind {
        DayKind::of(date, self.holidays.contains(&date))
    }

    fn fleet_on(&self, date: Date) -> Day {
        let (mut day, name) = (self.fleet.clone().moved(self.date, date), date.to_string());
        let calendar = Calendar::on(date, &day);
        day.drivers.iter_mut().for_each(|driver| driver.keep_pattern(&calendar));
        Day { id: format!("{:016x}", digest([self.fleet.id.as_str(), &name])), name, ..day }
    }

    /// The date before anybody has touched it: the fleet at that weekday's hours, and the standing orders.
    pub fn on(&self, date: Date) -> Day {
        let mut day = self.fleet_on(date);
        day.travel.spread = self.learnt.spread.or(day.travel.spread);
        if let Some(bands) = self.learnt.traffic.get(&self.kind_of(date)) {
            day.travel.traffic.clone_from(bands);
        }
        for order in self.orders_on(date) {
            // It fails only for a place that the fleet's own table lacks, which no order is saved with.
            _ = order.booking.moved_to(date).add_to(&mut day);
        }
        day
    }

    pub fn orders_on(&self, date: Date) -> impl Iterator<Item = &Order> {
        self.orders.iter().filter(move |order| order.falls_on(date, &self.holidays))
    }

    /// The day that a ride belongs to. In the small hours that is the evening before, if more of its drivers are on then.
    pub fn date_of(&self, time: DateTime) -> Date {
        let (own, eve) = (time.date(), days_after(time.date(), -1));
        if time.hour() >= NIGHT_ENDS {
            return own;
        }
        let [tonight, last_night] = [own, eve].map(|date| {
            let day = self.fleet_on(date);
            let calendar = Calendar::on(date, &day);
            let covers = |driver: &&Driver| {
                let longest = driver.start_latest.zip(driver.max_shift_min).map(|(at, most)| calendar.after(at, most));
                let end = driver.end_latest.or(longest).map(|end| calendar.local(end));
                calendar.local(driver.start_earliest) < time && end.map_or(date == own, |end| time < end)
            };
            day.drivers.iter().filter(|driver| driver.works_on(date)).filter(covers).count()
        });
        if last_night > tonight { eve } else { own }
    }

    /// Takes over what an edit of one day changed for good. A driver's hours hold for their day only.
    pub fn take_back(&mut self, before: &Day, after: &Day, date: Date) -> bool {
        let [old, mut new] = [before, after].map(|day| fleet_of(day).moved(date, self.date));
        for driver in &mut new.drivers {
            if let Some(was) = old.drivers.iter().find(|was| was.id == driver.id) {
                driver.take_hours_of(was);
            }
        }
        let followed = (old != new).then(|| follow(&self.fleet, &old, &new).ok()).flatten();
        let changed = followed.filter(|fleet| *fleet != self.fleet);
        changed.map(|fleet| self.set_fleet(&fleet)).is_some()
    }
}
