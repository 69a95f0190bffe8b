//! The window. Views read the [`Desk`] and return commands; `apply` is the one place that acts on them.

mod advise;
mod apply;
mod arrange;
mod board;
mod build;
mod chooser;
mod command;
mod desk;
mod dispatch;
mod document;
mod drag;
mod files;
mod format;
mod map;
mod menus;
mod review;
mod selection;
mod solving;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod work;

use std::path::PathBuf;

use egui::{Context, Ui, ViewportBuilder, ViewportCommand};

use crate::day::Day;
use command::{Command, Output};
use desk::Desk;
use files::Files;
use views::Views;

/// Opens the window on a day file, or on the sample day, and returns when it is closed.
pub fn run(day: Option<PathBuf>, offline: bool) -> Result<(), String> {
    let opened = files::read_or_sample(day.as_deref())?;
    let viewport = ViewportBuilder::default()
        .with_app_id("runsheet")
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([1024.0, 600.0])
        .with_maximized(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator =
        Box::new(move |creation| Ok(Box::new(App::new(&creation.egui_ctx, opened, day, offline))));
    eframe::run_native("Runsheet", options, create).map_err(|error| format!("the window could not open: {error}"))
}

/// Public for the frame benchmark only.
#[doc(hidden)]
pub struct App {
    desk: Desk,
    views: Views,
    files: Files,
    title: String,
}

impl App {
    /// An offline window on a day file, or on the sample day.
    pub fn open(ctx: &Context, path: Option<PathBuf>) -> Result<Self, String> {
        Ok(Self::new(ctx, files::read_or_sample(path.as_deref())?, path, true))
    }

    fn new(ctx: &Context, day: Day, path: Option<PathBuf>, offline: bool) -> Self {
        theme::install(ctx);
        let desk = Desk::new(document::Document::open(day, path));
        Self { desk, views: Views::new(ctx, offline), files: Files::default(), title: String::new() }
    }

    /// Lays out one frame, and acts on what the user did in it.
    pub fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        let mut out = Output::default();
        self.poll_dispatch(&ctx, &mut out);
        self.poll_build(&ctx);
        self.poll_advise(&ctx);
        self.poll_review(&ctx);
        self.desk.follow_day();
        self.poll_solver(&ctx);

        let modal_is_open = ctx.memory(|memory| memory.top_modal_layer().is_some());
        if self.desk.dialog.is_none()
            && !self.files.is_choosing()
            && !self.desk.dispatch.is_choosing()
            && !modal_is_open
        {
            command::read_keys(&ctx, &self.desk, &mut out);
        }
        self.views.show(ui, &self.desk, &mut out);
        self.poll_files(&ctx, &mut out);
        self.poll_events_chooser(&ctx);
        self.apply_all(&ctx, out);
        self.update_title(&ctx);
    }

    pub fn is_dragging(&self) -> bool {
        self.desk.drag.is_some()
    }

    /// The middle of each ride that the chart drew in the last frame.
    pub fn rides_on_screen(&self) -> Vec<egui::Pos2> {
        self.views.chart.drawn_rides().map(|rect| rect.center()).collect()
    }

    fn update_title(&mut self, ctx: &Context) {
        let desk = &self.desk;
        let changed = if desk.dispatch.live().is_none() && desk.document.is_changed() { "• " } else { "" };
        let simulated = if desk.dispatch.is_simulation() { " (simulation)" } else { "" };
        let title = format!("{changed}{}{simulated} – Runsheet", desk.document.title());
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
    }
}

impl eframe::App for App {
    /// Runs even while the window is minimised, when it can still be closed.
    fn logic(&mut self, ctx: &Context, _: &mut eframe::Frame) {
        if ctx.input(|input| input.viewport().visible() == Some(false)) {
            // A live day goes on while nothing is drawn.
            let mut out = Output::default();
            self.poll_dispatch(ctx, &mut out);
            self.apply_all(ctx, out);
        }
        let would_lose_work = self.desk.has_unsaved_work() || self.desk.build.is_touched() || self.files.is_busy();
        if ctx.input(|input| input.viewport().close_requested()) && would_lose_work && !self.files.may_close() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.apply(ctx, Command::Quit);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}
