//! The invented days that are built in, each already planned and with events to simulate.

use super::read::Syntax;
use super::{Day, Event, EventLines, Happening};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    CarService,
    Roadside,
    Freight,
    Drayage,
    Limousines,
    Patients,
}

impl Sample {
    pub const ALL: [Self; 6] =
        [Self::CarService, Self::Roadside, Self::Freight, Self::Drayage, Self::Limousines, Self::Patients];

    /// The day's and the events'.
    fn texts(self) -> [&'static str; 2] {
        macro_rules! assets {
            ($name:literal) => {
                [
                    include_str!(concat!("../../assets/", $name, ".ron")),
                    include_str!(concat!("../../assets/", $name, ".events.jsonl")),
                ]
            };
        }
        match self {
            Self::CarService => assets!("sample"),
            Self::Roadside => assets!("roadside"),
            Self::Freight => assets!("freight"),
            Self::Drayage => assets!("drayage"),
            Self::Limousines => assets!("limousines"),
            Self::Patients => assets!("patients"),
        }
    }

    pub fn day(self) -> Day {
        Day::parse(self.texts()[0], Syntax::Ron).expect("a test reads the embedded samples")
    }

    /// In order of time.
    pub fn events(self) -> Vec<Event> {
        let lines = EventLines::of(self.texts()[1]);
        lines.into_iter().map(|line| line.event.expect("a test reads the embedded events")).collect()
    }

    /// The events of a sample, known by its name. Rides that they book are taken out of the day, to come in their time.
    pub fn rehearse(day: &mut Day) -> Vec<Event> {
        let events = Self::ALL.into_iter().find(|it| it.day().name == day.name).map(Self::events).unwrap_or_default();
        let is_booked_later =
            |id: &str| events.iter().any(|event| matches!(&event.what, Happening::Book { ride, .. } if ride.id == id));
        if day.live.is_none() {
            day.rides.retain(|ride| !is_booked_later(&ride.id));
            if day.rides.is_empty() {
                day.plan = None;
            }
        }
        events
    }
}
