//! The Review mode: the plan in figures, what-ifs and approval.

use egui::{Context, Ui};

use super::App;
use super::command::Output;
use super::desk::Desk;

/// Made anew when another day opens.
#[derive(Default)]
pub struct State {}

/// What only the view itself needs, such as text being typed. Made anew when another day opens.
#[derive(Default)]
pub struct View {}

#[derive(Clone, Debug, PartialEq)]
pub enum Action {}

/// In groups, for the menus and the palette.
pub const MENU: &[&[Action]] = &[];

impl Action {
    /// The icon and the words.
    pub fn face(&self, _desk: &Desk) -> (&'static str, String) {
        match *self {}
    }

    pub fn is_enabled(&self, _desk: &Desk) -> bool {
        match *self {}
    }
}

impl View {
    /// Fills the window between the toolbar and the status bar.
    pub fn show(&mut self, ui: &mut Ui, _desk: &Desk, _out: &mut Output) {
        egui::CentralPanel::default().show(ui, |_| {});
    }

    /// Drawn each frame, in every mode.
    pub fn dialogs(&mut self, _ui: &mut Ui, _desk: &Desk, _out: &mut Output) {}
}

impl App {
    pub(super) fn apply_review(&mut self, _ctx: &Context, action: Action) {
        match action {}
    }

    /// Called each frame before the views, for results from the background.
    pub(super) fn poll_review(&mut self, _ctx: &Context) {}
}
