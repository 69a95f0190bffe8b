//! Everything that views may read.

use std::cell::RefCell;
use std::sync::Arc;
use std::time::Duration;

use super::board::Board;
use super::command::Command;
use super::document::Document;
use super::drag::{Drag, Offer};
use super::link::Link;
use super::{advise, arrange, build, dispatch, review};
use crate::advice::Refusal;
use crate::day::{Day, Weights};
use crate::live::Live;
use crate::problem::{DriverIx, Placement, Problem, RideIx, Time};
use crate::session::{Edition, Steadied, WallClock};
use crate::settings::Settings;
use crate::store::{Home, Orphan, login_name};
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
    Office,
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
    /// `then` is not easily taken back.
    Confirm {
        title: &'static str,
        body: &'static str,
        then: Command,
    },
    Steadied(Box<Steadied>),
    MakeRoom(Box<Offer>),
    /// With what has been typed into it.
    Arrange(Box<(arrange::Question, RefCell<arrange::View>)>),
    /// As they are being chosen.
    Weights(Weights),
    /// With who approves, and their note, as they are being typed.
    Approve(RefCell<[String; 2]>),
    Help,
    Welcome,
}

/// The last thing that happened, for the status bar.
#[derive(Clone)]
pub enum Notice {
    Done(String),
    Refused(String),
}

pub struct Desk {
    pub document: Document,
    pub link: Link,
    pub mode: Mode,
    pub home: Home,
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
    pub region: super::places::region::State,
    pub dispatch: dispatch::State,
    pub office: super::office::State,
    pub share: super::share::State,
    pub wall_clock: WallClock,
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
    /// How long Solve runs; until it is stopped if `None`.
    pub solve_time: Option<Duration>,
    pub dialog: Option<Dialog>,
    pub notice: Option<Notice>,
}

impl Desk {
    pub fn new(document: Document, link: Link, home: Home, wall_clock: WallClock) -> Self {
        Self {
            indexed: document.problem().clone(),
            document,
            mode: Mode::Plan,
            home,
            link,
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
            region: Default::default(),
            dispatch: dispatch::State::default(),
            office: Default::default(),
            share: Default::default(),
            wall_clock,
            spotlight: None,
            selection: None,
            group: Vec::new(),
            hours: None,
            hover: None,
            drag: None,
            solve_time: Some(DEFAULT_SOLVE_TIME),
            dialog: None,
            notice: None,
        }
    }

    /// Turns to another day, keeping the user's settings. Returns the link to the last.
    pub fn open(&mut self, mut document: Document, link: Link) -> Link {
        document.set_units(self.format().units);
        let new = Self::new(document, link, self.home.clone(), self.wall_clock.clone());
        let old = std::mem::replace(self, new);
        let office = |desk: &Self| desk.dated().map(|dated| dated.office);
        if office(&old) == office(self) {
            self.office = old.office;
        }
        (self.solve_time, self.user, self.settings) = (old.solve_time, old.user, old.settings);
        self.region = old.region;
        old.link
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
        if let Some(spotlight) = &mut self.spotlight {
            spotlight.rides = spotlight.rides.iter().filter_map(ride).collect();
        }
    }

    pub fn edition(&self) -> &Edition {
        &self.document.edition
    }

    pub fn live(&self) -> Option<&Live> {
        self.edition().state.live()
    }

    /// At a shared day, by the server's clock.
    pub fn wall_time(&self) -> jiff::Timestamp {
        let by_server = self.link.seat.as_ref().and_then(|seat| jiff::Timestamp::now().checked_add(seat.ahead).ok());
        by_server.unwrap_or_else(|| (self.wall_clock)())
    }

    /// The time on the live day's clock.
    pub fn now(&self) -> Option<Time> {
        self.document.past().map(|past| past.now)
    }

    /// Until it is saved as the user's own.
    pub fn is_sample(&self) -> bool {
        self.document.began_as_sample && self.edition().path.is_none()
    }

    pub fn is_solving(&self) -> bool {
        self.edition().solve.running.is_some()
    }

    /// Whether closing the day would lose anything.
    pub fn has_unsaved_work(&self) -> bool {
        !self.edition().is_saved || self.link.is_waiting() && !self.edition().is_simulation()
    }

    /// The mode that has the chart.
    pub fn chart_mode(&self) -> Mode {
        if self.live().is_some() { Mode::Dispatch } else { Mode::Plan }
    }

    pub fn shows_chart(&self) -> bool {
        self.mode == self.chart_mode()
    }

    /// Why a driver can be given no work, if so.
    pub fn absence(&self, driver: DriverIx) -> Option<String> {
        let problem = self.document.problem();
        problem.absence(driver).map(|why| crate::wording::sentence(&Refusal::Absent(why).words(problem)))
    }

    pub fn day(&self) -> &Day {
        &self.document.problem().day
    }

    /// All of the day, where `day` is only the rest of a live one.
    pub fn booked_day(&self) -> &Day {
        &self.edition().state.day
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
