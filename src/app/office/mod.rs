//! The Office mode: the calendar, bookings for any date, standing orders, trends, and the care of the file.

mod apply;
mod calendar;
mod glance;
mod job;
mod learning;
mod next_step;
mod orders;
mod trends;
mod upkeep;
pub mod view;

use std::cell::RefCell;
use std::path::PathBuf;

use egui_file_dialog::FileDialog;
use egui_phosphor::regular as icon;
use jiff::civil::Date;

use super::build::BookingForm;
use super::desk::Desk;
use crate::day::Place;
use crate::office::erase::Whom;
use crate::office::{days_after, short_date};
use crate::store::Dated;
use crate::task::Task;
use glance::{Glance, Query};
pub use job::Done;
use job::Job;

/// Stays while the window turns from one date of an office to another. What is in a cell is changed by the views.
#[derive(Default)]
pub struct State {
    /// None until an office is open.
    query: RefCell<Option<Query>>,
    /// The last that was read. It stays in view while the next is.
    glance: Option<Result<Glance, String>>,
    reading: Option<Task<Result<Glance, String>>>,
    asked: Option<Query>,
    form: RefCell<Option<BookingForm>>,
    job: Option<Job>,
    chooser: Option<(WhenPicked, FileDialog)>,
    /// The form of a new booking opens as soon as the office has been read.
    wants_form: Option<bool>,
    /// This date's waiting rows are shown as soon as it is open.
    wants_attention: Option<Date>,
    /// Addresses that were settled on one date, until the others have had them.
    to_spread: Vec<(Date, Vec<Place>)>,
}

type WhenPicked = fn(Vec<PathBuf>) -> Option<Action>;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Page {
    #[default]
    Calendar,
    Orders,
    Trends,
    Learning,
    Upkeep,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    ChooseNew,
    Create(PathBuf),
    ChooseDays,
    TakeIn(Vec<PathBuf>),
    Show(Page),
    Open(Date),
    /// Opens a date at the imported rows that are not rides yet.
    Attend(Date),
    AddFleet,
    /// So many days on from the open one.
    Step(i32),
    NewBooking,
    NewOrder,
    Edit(Date, String),
    /// By its position among the standing orders.
    EditOrder(usize),
    Save,
    CloseForm,
    /// The form's booking, or its standing order from the form's date on.
    AskToCancel,
    Cancel,
    SetHoliday(Date, bool),
    PlanWeek(Date),
    Stop,
    Compare,
    ChoosePayroll,
    Payroll(PathBuf),
    TakeLesson,
    BackUp,
    AskToRestore(PathBuf),
    Restore(PathBuf),
    AskToErase(Whom),
    Erase(Whom),
}

pub const MENU: &[&[Action]] = &[
    &[Action::ChooseNew, Action::ChooseDays],
    &[Action::NewBooking, Action::NewOrder],
    &[Action::Step(-1), Action::Step(1)],
    &[Action::Show(Page::Calendar), Action::Show(Page::Trends), Action::ChoosePayroll, Action::Show(Page::Upkeep)],
];

impl State {
    pub fn is_choosing(&self) -> bool {
        self.chooser.is_some()
    }

    pub fn is_working(&self) -> bool {
        self.job.is_some()
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.job.is_some() || !self.to_spread.is_empty() || self.reading.is_some() || self.asked != *self.query.borrow()
    }

    #[cfg(test)]
    pub fn form_date(&self) -> Option<Date> {
        self.form_is(BookingForm::date)
    }

    fn glance(&self) -> Option<&Glance> {
        self.glance.as_ref()?.as_ref().ok()
    }

    fn form_is<T>(&self, look: impl FnOnce(&BookingForm) -> T) -> Option<T> {
        self.form.borrow().as_ref().map(look)
    }
}

impl Desk {
    /// Present if the open day is a date of an office whose file is here.
    pub fn dated(&self) -> Option<Dated> {
        match self.link.server.as_ref().zip(self.link.seat.as_ref()) {
            Some((server, seat)) => seat.is_office.then(|| Dated { office: server.file().into(), date: seat.date }),
            None => Dated::of(self.edition().path.as_deref()?),
        }
    }

    /// Also where the office is a server's.
    pub fn office_date(&self) -> Option<Date> {
        let shared = self.link.seat.as_ref().filter(|seat| seat.is_office);
        shared.map(|seat| seat.date).or_else(|| self.dated().map(|dated| dated.date))
    }

    /// In an office, other dates may wait for the same addresses.
    pub fn spread_places(&mut self, places: &[Place]) {
        self.office.to_spread.extend(self.dated().map(|dated| (dated.date, places.to_vec())));
    }

    /// It has no fleet, and nothing has been booked on any date.
    pub fn office_is_bare(&self) -> bool {
        let day = self.booked_day();
        day.drivers.is_empty()
            && day.cars.is_empty()
            && day.rides.is_empty()
            && self.office.glance().is_some_and(|it| it.is_empty)
    }
}

impl Page {
    const ALL: [Self; 5] = [Self::Calendar, Self::Orders, Self::Trends, Self::Learning, Self::Upkeep];

    fn face(self) -> (&'static str, &'static str) {
        match self {
            Self::Calendar => (icon::CALENDAR_DOTS, "Calendar"),
            Self::Orders => (icon::REPEAT, "Standing orders"),
            Self::Trends => (icon::CHART_LINE_UP, "Trends and payroll"),
            Self::Learning => (icon::GRADUATION_CAP, "Learnt times"),
            Self::Upkeep => (icon::SHIELD_CHECK, "Backups and erasing"),
        }
    }
}

impl Action {
    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let (is_order, is_new) = desk.office.form_is(|form| (form.is_order(), form.id().is_none())).unwrap_or_default();
        let (icon, words) = match self {
            Self::ChooseNew | Self::Create(_) => (icon::BUILDINGS, "New office…"),
            Self::ChooseDays | Self::TakeIn(_) => (icon::FILE_ARROW_DOWN, "Take in day files…"),
            Self::Show(page) => page.face(),
            Self::Open(date) => return (icon::CHART_BAR_HORIZONTAL, format!("Open {}", short_date(*date))),
            Self::Attend(_) => (icon::WARNING, "See to them"),
            Self::AddFleet => (icon::USERS, "Add a starting fleet"),
            Self::Step(..0) => (icon::CARET_LEFT, "The day before"),
            Self::Step(_) => (icon::CARET_RIGHT, "The next day"),
            Self::NewBooking => (icon::PLUS, "New booking"),
            Self::NewOrder => (icon::REPEAT, "New standing order"),
            Self::Edit(..) | Self::EditOrder(_) => (icon::PENCIL_SIMPLE, "Change"),
            Self::Save if is_new => (icon::CHECK, "Book"),
            Self::Save if is_order => (icon::CHECK, "Change all that follow"),
            Self::Save => (icon::CHECK, "Save the change"),
            Self::CloseForm => (icon::X, "Discard"),
            Self::AskToCancel | Self::Cancel if is_order => (icon::TRASH, "End the order"),
            Self::AskToCancel | Self::Cancel => (icon::TRASH, "Cancel the booking"),
            Self::SetHoliday(_, true) => (icon::CONFETTI, "Mark as a holiday"),
            Self::SetHoliday(_, false) => (icon::CONFETTI, "No holiday after all"),
            Self::PlanWeek(first) => {
                return (icon::PLAY, format!("Plan the week to {}", short_date(days_after(*first, 6))));
            }
            Self::Stop => (icon::STOP, "Give up"),
            Self::Compare => (icon::SCALES, "Try the solver on these days"),
            Self::ChoosePayroll | Self::Payroll(_) => (icon::FILE_XLS, "Payroll…"),
            Self::TakeLesson => (icon::CHECK, "Use these times from now on"),
            Self::BackUp => (icon::FLOPPY_DISK, "Back up now"),
            Self::AskToRestore(_) | Self::Restore(_) => (icon::CLOCK_COUNTER_CLOCKWISE, "Restore"),
            Self::AskToErase(Whom::Before(_)) => (icon::ERASER, "Erase the old ones"),
            Self::AskToErase(_) => (icon::ERASER, "Erase this passenger"),
            Self::Erase(_) => (icon::ERASER, "Erase"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        let state = &desk.office;
        match self {
            Self::ChooseNew | Self::Create(_) => !state.is_working(),
            Self::Step(_) | Self::Open(_) if desk.office_date().is_some() => !state.is_working(),
            _ if desk.dated().is_none() => false,
            Self::Show(_) | Self::CloseForm | Self::NewBooking | Self::NewOrder | Self::EditOrder(_) => true,
            Self::Stop => state.is_working(),
            Self::AskToErase(Whom::Passenger(name)) if name.trim().is_empty() => false,
            _ => !state.is_working(),
        }
    }
}
