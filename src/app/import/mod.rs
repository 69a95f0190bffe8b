//! Bringing spreadsheets in: dropping or choosing files, checking how they are read, and taking the result.

mod apply;
mod controls;
mod dialog;
mod grid;
mod into_office;
mod listing;
mod options;
mod preview;
mod wizard;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::path::PathBuf;

use egui_file_dialog::FileDialog;
use egui_phosphor::regular as icon;

use super::desk::Desk;
use crate::day::Day;
use crate::day::edit::List;
use crate::import::fleet_size;
use crate::task::Task;
pub use dialog::show as dialogs;
use wizard::{File, Wizard};

/// What is in the cell is changed by the dialog, and read by the actions.
#[derive(Default)]
pub struct State {
    /// Once the import has arrived, the addresses that it left in doubt are shown with their matches.
    looks_up: bool,
    wizard: RefCell<Option<Wizard>>,
    /// In the order in which the files were given.
    reading: VecDeque<Task<Result<Vec<File>, String>>>,
    chooser: Option<(Purpose, FileDialog)>,
    /// The open day is being saved before the import replaces it.
    awaits_save: bool,
    /// Files being written. Each ends with words for the status bar, if it has any.
    writing: Vec<Task<Result<Option<String>, String>>>,
}

#[derive(Clone, Copy)]
enum Purpose {
    Sources,
    Templates,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Choose,
    ChooseMore,
    Read(Vec<PathBuf>),
    /// Rows from a spreadsheet, for a list of the open day.
    Paste(List, String),
    /// Turns to the firm's rules, or back to the files.
    ShowRules(bool),
    /// A day file was dropped.
    OpenDay(PathBuf),
    Take,
    Cancel,
    AddFleet,
    ChooseTemplates,
    /// A workbook, or if the name ends in `.csv` a file for each list.
    SaveTemplates(PathBuf),
}

pub const MENU: &[&[Action]] = &[&[Action::Choose, Action::ChooseTemplates]];

impl State {
    pub fn is_open(&self) -> bool {
        self.wizard.borrow().is_some()
    }

    /// Whether files are being read or written, or the preview is behind the choices.
    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        let is_previewing = self.wizard.borrow().as_ref().is_some_and(Wizard::is_working);
        is_previewing || !self.reading.is_empty() || !self.writing.is_empty()
    }
}

impl Desk {
    /// An import that was under way when an office was made goes on, into that office.
    pub fn resume_import(&mut self, before: State) {
        let Some(was) = before.wizard.into_inner() else { return };
        let mut wizard = Wizard::new(self);
        was.files.into_iter().for_each(|file| wizard.add(file));
        *self.import.wizard.get_mut() = Some(wizard);
    }
}

impl Action {
    /// The icon and the words.
    pub fn face(&self, desk: &Desk) -> (&'static str, String) {
        let (icon, words) = match self {
            Self::ChooseMore => (icon::PLUS, "Add files…"),
            Self::ShowRules(true) => (icon::ARROW_RIGHT, "Next: your rules"),
            Self::ShowRules(false) => (icon::ARROW_LEFT, "Back to the files"),
            Self::Choose | Self::Read(_) | Self::Paste(..) => (icon::DOWNLOAD_SIMPLE, "Import…"),
            Self::OpenDay(_) => (icon::FOLDER_OPEN, "Open"),
            Self::Take if desk.import.wizard.borrow().as_ref().is_some_and(|it| it.solves(desk)) => {
                (icon::PLAY, "Import and solve")
            }
            Self::Take => (icon::CHECK, "Import"),
            Self::Cancel => (icon::X, "Cancel"),
            Self::AddFleet if desk.dated().is_some() => return super::office::Action::AddFleet.face(desk),
            Self::AddFleet => (icon::USERS, "Add a starting fleet and solve"),
            Self::ChooseTemplates | Self::SaveTemplates(_) => (icon::FILE_XLS, "Save blank templates…"),
        };
        (icon, words.into())
    }

    pub fn is_enabled(&self, desk: &Desk) -> bool {
        match self {
            Self::Paste(list, _) => may_change_day(desk) && *list != List::Contractors,
            Self::Take | Self::ShowRules(true) => {
                desk.import.reading.is_empty()
                    && !desk.office.is_working()
                    && desk.import.wizard.borrow().as_ref().is_some_and(|it| it.is_ready(desk))
            }
            Self::AddFleet => may_change_day(desk) && lacks_fleet(desk.day()),
            _ => true,
        }
    }
}

fn lacks_fleet(day: &Day) -> bool {
    !day.rides.is_empty() && (day.drivers.is_empty() || day.cars.is_empty())
}

/// Drivers who lack only cars get one each.
fn suggested_drivers(day: &Day) -> usize {
    if day.drivers.is_empty() { fleet_size(day) } else { day.drivers.len() }
}

/// A live day changes only by events, and a watched one not at all.
fn may_change_day(desk: &Desk) -> bool {
    desk.live().is_none() && desk.link.can_write()
}
