//! Everything that views may read.

use std::sync::Arc;
use std::time::Duration;

use super::board::Board;
use super::command::Command;
use super::document::Document;
use super::drag::{Drag, Offer};
use super::solving::{Curve, Solving};
use super::{advise, arrange, build, dispatch, review};
use crate::day::{Day, Weights};
use crate::problem::{Absence, DriverIx, Placement, Problem, RideIx, Time};
use crate::settings::Settings;
use crate::store::{Home, login_name};
use crate::store::{Keeper, Orphan};
use crate::wording::Format;

pub const DEFAULT_SOLVE_TIME: Duration = Duration::from_secs(30);

/// What can be selected or pointed at, alike in the chart, the map and the lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Focus {
    Ride(RideIx),
    Driver(DriverIx),
}

/// What fills the window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Bookings,
    Plan,
    Dispatch,
    Review,
}

/// Rides that the chart picks out, hiding the rows that have none of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Spotlight {
    pub title: String,
    pub rides: Vec<RideIx>,
}

/// A question or message that holds the window until it is answered.
pub enum Dialog {
    /// `then` would lose changes that are not saved.
    Unsaved {
        then: Command,
    },
    Message {
        title: String,
        body: String,
    },
    MakeRoom(Box<Offer>),
    Arrange(Box<arrange::Question>),
    /// As they are being chosen.
    Weights(Weights),
    Help,
}

/// The last thing that happened, for the status bar.
#[derive(Clone)]
pub enum Notice {
    Done(String),
    Refused(String),
}

pub struct Desk {
    pub document: Document,
    pub mode: Mode,
    pub home: Home,
    pub keeper: Keeper,
    /// Present if the day is read-only here.
    pub watch: Option<super::keep::Watch>,
    /// Work that crashes left, still to be asked about.
    pub orphans: Vec<Orphan>,
    /// Saved whenever they change.
    pub settings: Settings,
    /// Who signs overrides and approvals.
    pub user: String,
    pub build: build::State,
    pub import: super::import::State,
    pub advise: advise::State,
    pub handout: super::handout::State,
    pub base_map: super::map::choice::State,
    pub review: review::State,
    pub places: super::places::State,
    pub dispatch: dispatch::State,
    pub wall_clock: fn() -> jiff::Timestamp,
    /// The day that the selection and the like point into.
    indexed: Arc<Problem>,
    pub spotlight: Option<Spotlight>,
    /// The ride or driver chosen last.
    pub selection: Option<Focus>,
    /// All that are selected, so long as it ends with `selection`.
    pub group: Vec<Focus>,
    pub hours: Option<(Time, Time)>,
    pub hover: Option<Focus>,
    pub drag: Option<Drag>,
    pub solving: Option<Solving>,
    /// How long Solve runs; until it is stopped if `None`.
    pub solve_time: Option<Duration>,
    pub curve: Curve,
    pub bound_curve: Curve,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
}

impl Desk {
    pub fn new(mut document: Document, home: Home) -> Self {
        let repairs = document.take_repairs();
        let dialog = (!repairs.is_empty())
            .then(|| Dialog::Message { title: "The plan in this file was repaired".into(), body: repairs.join("\n") });
        Self {
            indexed: document.problem().clone(),
            document,
            mode: Mode::Plan,
            home,
            keeper: Keeper::default(),
            watch: None,
            orphans: Vec::new(),
            settings: Settings::default(),
            user: login_name(),
            build: build::State::default(),
            import: Default::default(),
            advise: advise::State::default(),
            handout: Default::default(),
            base_map: Default::default(),
            review: review::State::default(),
            places: Default::default(),
            dispatch: dispatch::State::default(),
            wall_clock: jiff::Timestamp::now,
            spotlight: None,
            selection: None,
            group: Vec::new(),
            hours: None,
            hover: None,
            drag: None,
            solving: None,
            solve_time: Some(DEFAULT_SOLVE_TIME),
            curve: Curve::default(),
            bound_curve: Curve::default(),
            dialog,
            notice: None,
        }
    }

    /// Turns to another day, keeping the user's settings.
    pub fn open(&mut self, mut document: Document) {
        document.set_units(self.format().units);
        let (solve_time, wall_clock, user) = (self.solve_time, self.wall_clock, std::mem::take(&mut self.user));
        let settings = std::mem::take(&mut self.settings);
        *self = Self { solve_time, wall_clock, user, settings, ..Self::new(document, self.home.clone()) };
    }

    /// After records were added or removed, finds the selection and the like again by their ids.
    pub fn follow_day(&mut self) {
        let now = self.document.problem().clone();
        if Arc::ptr_eq(&now, &self.indexed) {
            return;
        }
        let before = std::mem::replace(&mut self.indexed, now.clone());
        let ride = |ride: &RideIx| now.names.ride(before.ride_id(*ride));
        let driver = |driver: &DriverIx| now.names.driver(before.driver_id(*driver));
        let time = |time| now.clock.time(&before.clock.when(time));
        let focus = |focus: Focus| match focus {
            Focus::Ride(was) => ride(&was).map(Focus::Ride),
            Focus::Driver(was) => driver(&was).map(Focus::Driver),
        };
        self.select_all(self.selected().to_vec().into_iter().filter_map(focus));
        (self.hours, self.hover, self.drag) = (self.hours.map(|(from, to)| (time(from), time(to))), None, None);
        if let Some(solving) = &mut self.solving {
            solving.frozen = solving.frozen.iter().filter_map(driver).collect();
        }
        let lists = self.spotlight.iter_mut().map(|spotlight| &mut spotlight.rides);
        for rides in lists.chain(self.solving.iter_mut().map(|solving| &mut solving.pinned)) {
            *rides = rides.iter().filter_map(ride).collect();
        }
    }

    /// The mode that has the chart.
    pub fn chart_mode(&self) -> Mode {
        if self.dispatch.live().is_some() { Mode::Dispatch } else { Mode::Plan }
    }

    pub fn shows_chart(&self) -> bool {
        self.mode == self.chart_mode()
    }

    /// Why a driver can be given no work, if so.
    pub fn absence(&self, driver: DriverIx) -> Option<&'static str> {
        self.document.problem().absence(driver).map(|why| match why {
            Absence::Sick => "Off sick",
            Absence::Finished => "Finished for the day",
        })
    }

    pub fn day(&self) -> &Day {
        &self.document.problem().day
    }

    /// The records as their people wrote them. A live day's snapshot adds tags of its own.
    pub fn booked_day(&self) -> &Day {
        self.dispatch.live().map_or(self.day(), |live| live.day())
    }

    pub fn board(&self) -> &Board {
        self.document.board()
    }

    pub fn format(&self) -> &Format {
        &self.board().format
    }

    /// The driver who is, or who serves, `focus`.
    pub fn driver_of(&self, focus: Focus) -> Option<DriverIx> {
        match focus {
            Focus::Driver(driver) => Some(driver),
            Focus::Ride(ride) => match self.board().ride(ride).placement {
                Placement::Driver(driver) => Some(driver),
                _ => None,
            },
        }
    }

    /// Whether `focus` carries a lock of its own.
    pub fn is_locked(&self, focus: Focus) -> bool {
        match focus {
            Focus::Ride(ride) => self.day().rides[ride.ix()].locked_to.is_some(),
            Focus::Driver(driver) => self.day().drivers[driver.ix()].shift_locked,
        }
    }

    /// Whether the ride is locked, by itself or with its shift.
    pub fn is_held(&self, ride: RideIx) -> bool {
        let shift = self.driver_of(Focus::Ride(ride)).map(Focus::Driver);
        shift.into_iter().chain([Focus::Ride(ride)]).any(|focus| self.is_locked(focus))
    }

    pub fn ride_id(&self, ride: RideIx) -> &str {
        &self.day().rides[ride.ix()].id
    }

    pub fn name_of(&self, placement: Placement) -> &str {
        crate::wording::name_of(self.document.problem(), placement)
    }
}
