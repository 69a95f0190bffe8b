//! The window. Views read the [`Desk`] and return commands; `apply` is the one place that acts on them.

mod advise;
mod apply;
mod arrange;
mod board;
mod build;
mod cargo;
mod chooser;
mod command;
mod desk;
mod dispatch;
mod document;
mod drag;
mod fallback_fonts;
mod files;
mod handout;
mod import;
mod keep;
mod keys;
mod map;
mod menus;
mod opener;
mod places;
#[cfg(feature = "bench")]
pub mod probe;
mod review;
mod selection;
mod solving;
mod task;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;
mod work;

use std::path::PathBuf;

use egui::{Context, Ui, ViewportBuilder, ViewportCommand};

use crate::day::Day;
use crate::store::Home;
use crate::store::{Keeper, Orphan};
use command::{Command, Output};
use desk::Desk;
use document::Document;
use files::{Files, Opening};
use views::Views;

/// Opens the window on a day file, or on the sample day, and returns when it is closed.
pub fn run(day: Option<PathBuf>, offline: bool) -> Result<(), String> {
    let opened = Opening::of(&Keeper::default(), day)?;
    let viewport = ViewportBuilder::default()
        .with_app_id("runsheet")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default())
        .with_inner_size([1366.0, 768.0])
        .with_min_inner_size([1024.0, 600.0])
        .with_maximized(true);
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    let create: eframe::AppCreator =
        Box::new(move |creation| Ok(Box::new(App::start(&creation.egui_ctx, opened, Home::of_user(), offline))));
    eframe::run_native("Runsheet", options, create).map_err(|error| format!("the window could not open: {error}"))
}

struct App {
    desk: Desk,
    views: Views,
    files: Files,
    autosaver: keep::Autosaver,
    memory: keep::Memory,
    title: String,
}

impl App {
    /// An offline window on a day file, or on the sample day.
    #[cfg(any(test, feature = "bench"))]
    fn open(ctx: &Context, path: Option<PathBuf>) -> Result<Self, String> {
        Ok(Self::start(ctx, Opening::of(&Keeper::default(), path)?, Home::scratch(), true))
    }

    #[cfg(test)]
    fn new(ctx: &Context, day: Day, path: Option<PathBuf>, offline: bool) -> Self {
        Self::start(ctx, Opening::Editing(Document::open(day, path), Keeper::default()), Home::scratch(), offline)
    }

    fn start(ctx: &Context, opening: Opening, home: Home, offline: bool) -> Self {
        theme::install(ctx);
        let blank = Day { timezone: "UTC".into(), ..Day::default() };
        let mut app = Self {
            autosaver: keep::Autosaver::new(&home),
            desk: Desk::new(Document::open(blank, None), home),
            views: Views::new(ctx, offline),
            files: Files::default(),
            memory: keep::Memory::default(),
            title: String::new(),
        };
        app.recall_settings(ctx);
        let notice = app.desk.notice.take();
        app.show_opened(ctx, opening);
        (app.desk.notice, app.desk.orphans) = (notice, Orphan::all(&app.desk.home));
        app
    }

    fn is_writing(&self) -> bool {
        self.files.is_busy() || self.autosaver.is_writing() || self.memory.is_writing()
    }

    fn may_close(&self) -> bool {
        self.files.is_quitting() && !self.is_writing() && !self.autosaver.has_copy()
    }

    /// Lays out one frame, and acts on what the user did in it.
    fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        let mut out = Output::default();
        self.poll_dispatch(&ctx, &mut out);
        self.poll_build(&ctx);
        self.poll_advise(&ctx);
        self.poll_review(&ctx);
        self.poll_places(&ctx);
        self.desk.follow_day();
        self.poll_solver(&ctx);

        let modal_is_open = ctx.memory(|memory| memory.top_modal_layer().is_some());
        if self.desk.dialog.is_none()
            && !self.files.is_choosing()
            && !self.desk.dispatch.is_choosing()
            && !self.desk.handout.is_open()
            && !self.desk.base_map.is_open()
            && !modal_is_open
        {
            keys::read_keys(&ctx, &self.desk, &mut out);
        }
        self.views.show(ui, &self.desk, &mut out);
        self.poll_files(&ctx, &mut out);
        self.poll_import(&ctx, &mut out);
        self.poll_events_chooser(&ctx);
        self.poll_handout(&ctx);
        self.poll_base_map(&ctx);
        self.apply_all(&ctx, out);
        self.poll_keep(&ctx);
        self.update_title(&ctx);
        if self.may_close() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn update_title(&mut self, ctx: &Context) {
        let desk = &self.desk;
        let changed = if desk.dispatch.live().is_none() && desk.document.is_changed() { "• " } else { "" };
        let simulated = if desk.dispatch.is_simulation() { " (simulation)" } else { "" };
        let watched = if desk.watch.is_some() { " (read-only)" } else { "" };
        let title = format!("{changed}{}{simulated}{watched} – Runsheet", desk.document.title());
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
        let would_lose_work = self.desk.has_unsaved_work() || self.desk.build.is_touched() || self.is_writing();
        if ctx.input(|input| input.viewport().close_requested()) && would_lose_work && !self.may_close() {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.apply(ctx, Command::Quit);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}
