//! The Bookings mode: the tables and forms that a day is built with.

mod apply;
pub mod attention;
mod booking;
mod columns;
mod draft;
mod fields;
mod form;
mod pickers;
mod places;
mod questions;
mod rules;
mod table;
mod value;
mod view;
mod week;

use std::cell::RefCell;
use std::sync::Weak;

use egui_phosphor::regular as icon;

use super::desk::{Desk, Focus, Mode};
use crate::day::edit::{Entry, List};
use crate::day::{Car, Day, Driver};
pub use booking::{Booked, BookingForm, DateField, Hints};
use draft::Draft;
pub use places::PlaceMap;
use questions::{NewDay, Picker};
pub use rules::RulesPage;
pub use view::View;

/// Made anew when another day opens. What is in a cell is typed into by the view, and read by the actions.
#[derive(Default)]
pub struct State {
    tab: Tab,
    draft: RefCell<Option<Draft>>,
    /// The day that the draft was last compared with.
    seen: Weak<Day>,
    new_day: RefCell<Option<NewDay>>,
    /// The last answers, offered again if the question about unsaved changes was cancelled.
    answered: Option<NewDay>,
    tomorrow: Option<Day>,
    picker: RefCell<Option<Picker>>,
    /// The form is open in Plan, in the inspector's place.
    pub is_beside_chart: bool,
    /// A ride or driver to select as soon as the day has it.
    to_select: Option<(List, String)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    List(List),
    Rules,
    Traffic,
    Costs,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    NewDay,
    Tomorrow,
    /// Answers to the questions.
    Create,
    UsePlace,
    Cancel,
    Show(Tab),
    Add(List),
    Open(List, String),
    /// One form for all of these. It shows the values of the last.
    OpenMany(List, Vec<String>),
    /// Opens the form of what is selected in the plan.
    EditSelection,
    Apply,
    Discard,
    Duplicate,
    Delete,
    /// Opens the form for the row at this position among those that need attention.
    Mend(usize),
    DismissRow(usize),
    DismissRows(List),
    ToggleSick,
    ToggleOffRoad,
}

/// In groups, for the menus and the palette.
pub const MENU: &[&[Action]] = &[
    &[Action::NewDay, Action::Tomorrow],
    &[
        Action::Add(List::Rides),
        Action::Add(List::Drivers),
        Action::Add(List::Cars),
        Action::Add(List::Contractors),
        Action::Add(List::Places),
    ],
    &[Action::EditSelection, Action::Duplicate, Action::Delete],
    &[Action::ToggleSick, Action::ToggleOffRoad],
    &[Action::Show(Tab::Rules), Action::Show(Tab::Traffic), Action::Show(Tab::Costs)],
];

impl State {
    fn open_id(&self) -> Option<String> {
        self.draft.borrow().as_ref()?.was().map(String::from)
    }

    /// All that the form edits, ending with the one that it shows.
    fn open_ids(&self) -> Vec<String> {
        self.draft.borrow().iter().flat_map(|draft| draft.others.clone()).chain(self.open_id()).collect()
    }

    /// Whether the form holds something that the day does not.
    pub fn is_touched(&self) -> bool {
        self.draft.borrow().as_ref().is_some_and(Draft::is_touched)
    }

    fn is_new(&self) -> bool {
        self.draft.borrow().as_ref().is_some_and(|draft| draft.is_new)
    }
}

impl Default for Tab {
    fn default() -> Self {
        Self::List(List::Rides)
    }
}

impl Tab {
    const ALL: [Self; 8] = [
        Self::List(List::Rides),
        Self::List(List::Drivers),
        Self::List(List::Cars),
        Self::List(List::Contractors),
        Self::List(List::Places),
        Self::Rules,
        Self::Traffic,
        Self::Costs,
    ];

    fn face(self) -> (&'static str, &'static str) {
        match self {
            Self::List(List::Rides) => (icon::TICKET, "Rides"),
            Self::List(List::Drivers) => (icon::USERS, "Drivers"),
            Self::List(List::Cars) => (icon::CAR, "Cars"),
            Self::List(List::Contractors) => (icon::HANDSHAKE, "Contractors"),
            Self::List(List::Places) => (icon::MAP_PIN, "Places"),
            Self::Rules => (icon::BUILDINGS, "Firm’s rules"),
            Self::Traffic => (icon::TRAFFIC_SIGNAL, "Traffic"),
            Self::Costs => (icon::COINS, "Costs"),
        }
    }
}

/// The record whose form is in view.
fn open_record(desk: &Desk) -> Option<(List, String)> {
    let Tab::List(list) = desk.build.tab else { return None };
    desk.build.open_id().filter(|_| desk.mode == Mode::Bookings || desk.build.is_beside_chart).map(|id| (list, id))
}

fn selected(desk: &Desk) -> Option<Focus> {
    desk.selection.filter(|_| desk.mode == Mode::Plan)
}

/// The driver whose form is in view, or who is selected in the plan.
fn driver_in_hand(desk: &Desk) -> Option<&Driver> {
    match (open_record(desk), selected(desk)) {
        (Some((List::Drivers, id)), _) => desk.day().drivers.iter().find(|driver| driver.id == id),
        (_, Some(focus)) => desk.day().drivers.get(desk.driver_of(focus)?.ix()),
        _ => None,
    }
}

/// The car whose form is in view, or that the selected ride or driver goes in.
fn car_in_hand(desk: &Desk) -> Option<&Car> {
    let id = match open_record(desk) {
        Some((List::Cars, id)) => id,
        _ => {
            let (focus, driver) = (selected(desk)?, driver_in_hand(desk)?);
            let shift = desk.document.plan().shifts.into_iter().find(|shift| shift.driver == driver.id)?;
            let ride = if let Focus::Ride(ride) = focus { Some(desk.ride_id(ride)) } else { None };
            let mut tours = shift.tours.into_iter();
            tours.find(|tour| ride.is_none() || tour.visits.iter().any(|visit| visit.ride.as_deref() == ride))?.car
        }
    };
    desk.day().cars.iter().find(|car| car.id == id)
}

/// The record that a toggle would leave, and the words for it.
fn toggled(desk: &Desk, action: &Action) -> Option<(Entry, String)> {
    if *action == Action::ToggleSick {
        let driver = driver_in_hand(desk)?;
        let words = format!("Mark {} {}", driver.id, if driver.off_sick { "fit for work" } else { "off sick" });
        return Some((Entry::Driver(Driver { off_sick: !driver.off_sick, ..driver.clone() }.into()), words));
    }
    let car = car_in_hand(desk)?;
    let words = format!("Mark {} {} the road", car.id, if car.off_road { "back on" } else { "off" });
    Some((Entry::Car(Car { off_road: !car.off_road, ..car.clone() }), words))
}

impl Action {
    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let open = || match (open_record(desk), desk.build.open_ids().len()) {
            (Some((list, _)), many @ 2..) => crate::wording::counted(many, list.noun()),
            (record, _) => record.map_or("the record".into(), |(_, id)| id),
        };
        let toggle = |otherwise: &str| toggled(desk, self).map_or(otherwise.into(), |(_, words)| words);
        match self {
            Self::NewDay => (icon::FILE_PLUS, "New day…".into()),
            Self::Tomorrow => (icon::CALENDAR_PLUS, "Start tomorrow…".into()),
            Self::Create => (icon::CHECK, "Create the day".into()),
            Self::UsePlace => (icon::CHECK, "Use this place".into()),
            Self::Cancel => (icon::X, "Cancel".into()),
            Self::Show(tab) => (tab.face().0, format!("Edit the {}", tab.face().1.to_lowercase())),
            Self::Add(list) => (icon::PLUS, format!("Add a {}", list.noun())),
            Self::Open(_, id) => (icon::PENCIL_SIMPLE, format!("Edit {id}")),
            Self::OpenMany(..) => (icon::PENCIL_SIMPLE, "Edit together".into()),
            Self::EditSelection => (
                icon::PENCIL_SIMPLE,
                match selected(desk) {
                    Some(Focus::Ride(_)) => "Edit booking",
                    Some(Focus::Driver(_)) => "Edit driver",
                    None => "Edit the selection",
                }
                .into(),
            ),
            Self::Apply => (icon::CHECK, "Apply".into()),
            Self::Discard if desk.build.is_touched() || desk.build.is_new() => (icon::X, "Discard".into()),
            Self::Discard => (icon::X, "Close".into()),
            Self::Duplicate => (icon::COPY, format!("Duplicate {}", open())),
            Self::Delete => (icon::TRASH, format!("Delete {}", open())),
            Self::Mend(_) => (icon::PENCIL_SIMPLE, "Fix".into()),
            Self::DismissRow(_) => (icon::X, "Dismiss".into()),
            Self::DismissRows(_) => (icon::X, "Dismiss all".into()),
            Self::ToggleSick => (icon::THERMOMETER, toggle("Mark the driver off sick")),
            Self::ToggleOffRoad => (icon::WRENCH, toggle("Mark the car off the road")),
        }
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let state = &desk.build;
        match self {
            Self::Create if state.tomorrow.is_some() => true,
            Self::Create => state.new_day.borrow().as_ref().and_then(NewDay::day).is_some(),
            Self::UsePlace => state.picker.borrow().as_ref().is_some_and(Picker::has_chosen),
            Self::EditSelection => selected(desk).is_some(),
            Self::Apply => state.is_touched() || state.is_new(),
            Self::Discard => state.is_touched() || matches!(state.tab, Tab::List(_)),
            Self::Duplicate => open_record(desk).is_some() && state.open_ids().len() == 1,
            Self::Delete => open_record(desk).is_some(),
            Self::ToggleSick | Self::ToggleOffRoad => toggled(desk, self).is_some(),
            _ => true,
        }
    }
}
