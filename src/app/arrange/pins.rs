//! Pinning a shift's ends and its car. A pin is tried on a copy first, since it may push rides off the shift.

use std::sync::Arc;

use super::Question;
use crate::advice;
use crate::app::desk::{Desk, Notice};
use crate::day::{Day, Driver, When};
use crate::problem::{DriverIx, Problem, Seconds, Time};
use crate::wording::span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Start,
    Finish,
}

/// A pin with the plan repaired around it.
pub struct Trial {
    pub label: String,
    /// What becomes of the rides that lose their place.
    pub repairs: Vec<String>,
    pub change: f64,
    day: Day,
}

pub fn any(driver: &Driver) -> bool {
    driver.pinned_start.is_some() || driver.pinned_end.is_some() || driver.pinned_car.is_some()
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Start, Self::Finish];

    pub fn name(self) -> &'static str {
        if self == Self::Start { "Start" } else { "End" }
    }

    pub fn pin(self, desk: &Desk, driver: DriverIx) -> Option<Time> {
        let record = &desk.day().drivers[driver.ix()];
        let pin = if self == Self::Start { record.pinned_start } else { record.pinned_end };
        pin.map(|when| desk.format().time_of(&when))
    }

    /// The nearest time that the driver's limits and the day's shift step allow.
    pub fn nearest(self, desk: &Desk, driver: DriverIx, time: Time) -> Time {
        let (problem, record) = (desk.document.problem(), &desk.day().drivers[driver.ix()]);
        let (clock, step) = (&problem.clock, problem.shift_step);
        let (shortest, longest) = (problem[driver].min_shift, problem[driver].max_shift);
        let at = |when: Option<When>, otherwise| when.map_or(otherwise, |when| clock.time(&when));
        let (opens, closes) = (clock.time(&record.start_earliest), at(record.end_latest, clock.horizon()));
        let starts = (opens, at(record.start_latest, closes).min(closes - shortest));
        let (first, last) = match self {
            Self::Start => starts,
            Self::Finish => {
                (at(record.end_earliest, opens).max(opens + shortest), closes.min(starts.1.saturating_add(longest)))
            }
        };
        clock.floor(time.min(last), step).max(clock.ceil(first, step))
    }
}

impl Desk {
    pub(super) fn pin_end(&mut self, driver: DriverIx, end: End, time: Time) {
        let hours = End::BOTH.map(|each| if each == end { Some(time) } else { each.pin(self, driver) });
        self.pin_hours(driver, hours);
    }

    pub(super) fn pin_hours(&mut self, driver: DriverIx, hours: [Option<Time>; 2]) {
        let (name, format) = (&self.board().lane(driver).name, self.format());
        let limits = &self.document.problem()[driver];
        let label = match hours {
            [Some(start), Some(end)]
                if !(limits.min_shift.max(Seconds::ONE)..=limits.max_shift).contains(&(end - start)) =>
            {
                let rule = match end - start {
                    length if length <= Seconds::ZERO => "end after it starts".into(),
                    length if length < limits.min_shift => format!("last at least {}", span(limits.min_shift)),
                    _ => format!("last at most {}", span(limits.max_shift)),
                };
                self.notice = Some(Notice::Refused(format!("{name}’s shift must {rule}")));
                return;
            }
            [Some(start), Some(end)] => format!("Pin {name}’s hours to {}", format.times(start, end)),
            [Some(start), None] => format!("Pin {name}’s start to {}", format.time(start)),
            [None, Some(end)] => format!("Pin {name}’s end to {}", format.time(end)),
            [None, None] => format!("Unpin {name}’s hours"),
        };
        let [start, end] = hours.map(|time| time.map(|time| self.document.problem().clock.when(time)));
        self.try_pin(label, driver, |record| (record.pinned_start, record.pinned_end) = (start, end));
    }

    pub(super) fn pin_car(&mut self, driver: DriverIx, car: Option<usize>) {
        let name = &self.board().lane(driver).name;
        let car = car.map(|car| self.day().cars[car].id.clone());
        let label = car.as_ref().map_or(format!("Unpin {name}’s car"), |car| format!("Give {name} car {car}"));
        self.try_pin(label, driver, |record| record.pinned_car = car);
    }

    pub(super) fn unpin(&mut self, driver: DriverIx) {
        let label = format!("Unpin {}’s shift", self.board().lane(driver).name);
        self.try_pin(label, driver, |it| (it.pinned_start, it.pinned_end, it.pinned_car) = (None, None, None));
    }

    fn try_pin(&mut self, label: String, driver: DriverIx, edit: impl FnOnce(&mut Driver)) {
        let (before, mut day) = (self.document.roster(), self.document.to_day());
        edit(&mut day.drivers[driver.ix()]);
        if day.drivers[driver.ix()] == self.day().drivers[driver.ix()] {
            return;
        }
        // An override widens a driver's limits for its ride, but a file is held to the driver's own.
        if let Some(cause) = day.validate().first() {
            self.notice = Some(Notice::Refused(format!("“{label}” was not done: {cause}")));
            return;
        }
        let problem = Problem::new(Arc::new(day.clone()));
        let (after, repairs) = advice::repair(&problem, day.plan.as_ref());
        let rides = || problem.all_rides().filter(|&ride| after.placement(ride) != before.placement(ride));
        let held = rides().find(|&ride| self.is_held(ride));
        let obstacle = match held {
            _ if problem[driver].shift_locked => Some("the shift is locked".into()),
            Some(ride) => Some(format!("{} is locked, and would no longer fit", problem.ride_id(ride))),
            None if after.unmet() > before.unmet() => Some("a driver on duty would have no shift".into()),
            None => None,
        };
        if let Some(obstacle) = obstacle {
            self.notice = Some(Notice::Refused(format!("“{label}” was not done: {obstacle}")));
            return;
        }
        day.plan = Some(after.to_plan(&problem));
        let trial = Trial { label, repairs, change: after.cost() - before.cost(), day };
        if trial.repairs.is_empty() { self.keep(trial) } else { self.put(Question::Confirm(trial)) }
    }

    pub(super) fn accept_trial(&mut self) {
        if let Some(Question::Confirm(trial)) = self.take_question() {
            self.keep(trial);
        }
    }

    fn keep(&mut self, Trial { label, change, day, .. }: Trial) {
        let done = format!("Did “{label}”: {}", self.format().change(change));
        self.edit(label, done, |edited| *edited = day);
    }
}
