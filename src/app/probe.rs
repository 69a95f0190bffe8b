//! The window with no display, as the frame benchmark drives it.

use std::path::PathBuf;

use egui::{Context, Pos2, Ui};

use super::App;
use super::command::Command;
use super::opening::Opener;
use crate::store::Home;

/// An offline window that keeps no settings.
pub struct Window(App);

impl Window {
    /// On a day file, or on the sample day.
    pub fn open(ctx: &Context, path: Option<PathBuf>) -> Result<Self, String> {
        App::start(&Opener::at(ctx, Home::scratch()), path, true).map(Self)
    }

    /// Returns once the street map is ready, or has been refused.
    pub fn use_region(&mut self, ctx: &Context, file: PathBuf) -> Result<(), String> {
        self.0.desk.prepare_region(ctx, file, false);
        while self.0.desk.region.progress().is_some() {
            std::thread::sleep(std::time::Duration::from_millis(20));
            self.0.desk.poll_places(ctx);
        }
        self.0.desk.region.error.take().map_or(Ok(()), Err)
    }

    /// Lays out one frame.
    pub fn frame(&mut self, ui: &mut Ui) {
        self.0.frame(ui);
    }

    /// Solves for as long as the window is open.
    pub fn solve(&mut self, ctx: &Context) {
        self.0.desk.solve_time = None;
        self.0.apply(ctx, Command::Solve);
    }

    /// Changes with the plan.
    pub fn revision(&self) -> u64 {
        self.0.desk.document.version()
    }

    /// Whether a ride is in the hand.
    pub fn is_dragging(&self) -> bool {
        self.0.desk.drag.is_some()
    }

    /// The middle of each ride that the chart drew in the last frame.
    pub fn rides_on_screen(&self) -> Vec<Pos2> {
        self.0.views.chart.drawn_rides().map(|rect| rect.center()).collect()
    }
}
