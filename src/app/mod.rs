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
mod link;
mod manual;
mod map;
mod menus;
mod needs;
mod office;
mod opener;
mod opening;
mod places;
#[cfg(feature = "bench")]
pub mod probe;
mod review;
mod selection;
mod share;
mod steadied;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod welcome;
mod widgets;
mod work;

use std::path::PathBuf;

use egui::{Context, Ui, ViewportBuilder, ViewportCommand};

use crate::day::Sample;
use crate::store::{Dated, Home, Orphan};
use command::{Command, Output};
use desk::{Desk, Dialog};
use files::Files;
use opening::{Opener, Opening};
use views::Views;

/// What the window opens on.
pub enum Start {
    AsLeft,
    File(PathBuf),
    /// A server's address, and in an office perhaps a date.
    Shared(String, Option<jiff::civil::Date>),
}

/// Returns when the window is closed.
pub fn run(start: Start, map: Option<PathBuf>, offline: bool) -> Result<(), String> {
    // The day is opened first, so that a bad file is reported where the command was typed.
    let ctx = Context::default();
    let opener = Opener::at(&ctx, Home::of_user());
    let mut app = match start {
        Start::AsLeft => App::start(&opener, None, offline)?,
        Start::File(path) => App::start(&opener, Some(path), offline)?,
        Start::Shared(address, date) => {
            let mut app = App::on(&opener, opener.day(share::blank("Not signed in"))?, offline);
            // Work that a crash left is offered at the next ordinary start.
            app.desk.orphans.clear();
            app.desk.ask_to_join(Some(address), date);
            app
        }
    };
    map.into_iter().for_each(|file| app.desk.prepare_region(&ctx, file, true));
    let left = app.desk.settings.window.clone();
    let viewport = ViewportBuilder::default()
        .with_app_id("runsheet")
        .with_icon(eframe::icon_data::from_png_bytes(include_bytes!("../../assets/icon.png")).unwrap_or_default())
        .with_inner_size(left.size.unwrap_or((1366.0, 768.0)))
        .with_min_inner_size([1024.0, 600.0])
        .with_maximized(left.size.is_none());
    let viewport = ViewportBuilder { position: left.position.map(Into::into), ..viewport };
    let options = eframe::NativeOptions { viewport, ..Default::default() };
    eframe::run_native_ext("Runsheet", options, Some(ctx), Box::new(move |_| Ok(Box::new(app))))
        .map_err(|error| format!("the window could not open: {error}"))
}

struct App {
    desk: Desk,
    views: Views,
    files: Files,
    memory: keep::Memory,
    title: String,
    /// Commands that wait for the session to answer earlier ones.
    waiting: Vec<Command>,
    /// The session has ended.
    is_closed: bool,
}

impl App {
    /// On a day file, or else on the last one, or else with a welcome over a sample.
    fn start(opener: &Opener, path: Option<PathBuf>, offline: bool) -> Result<Self, String> {
        let is_named = path.is_some();
        let opening = path.map_or_else(|| opener.sample(Sample::CarService), |path| opener.file(path))?;
        let mut app = Self::on(opener, opening, offline);
        // Work that a crash left is asked about first.
        if !is_named && app.desk.orphans.is_empty() {
            match app
                .desk
                .settings
                .recent
                .first()
                .filter(|last| Dated::of(last).map_or(last.exists(), |it| it.office.exists()))
                .map(|last| opener.file(last.clone()))
            {
                Some(Ok(last)) => {
                    app.show_opened(&opener.ctx, last);
                    keep::Memory::turn_to_last_mode(&mut app.desk);
                }
                Some(Err(body)) => app.desk.dialog = Some(Dialog::Message { title: files::NOT_OPENED.into(), body }),
                None => app.desk.dialog = Some(Dialog::Welcome),
            }
        }
        Ok(app)
    }

    fn on(
        opener: &Opener,
        Opening { document, link, keeper, dialog, shows_office, .. }: Opening,
        offline: bool,
    ) -> Self {
        theme::install(&opener.ctx);
        let mut app = Self {
            desk: Desk::new(document, link, opener.home.clone(), opener.wall_clock.clone()),
            views: Views::new(&opener.ctx, offline),
            files: Files::keeping(keeper),
            memory: keep::Memory::default(),
            title: String::new(),
            waiting: Vec::new(),
            is_closed: false,
        };
        app.memory.recall(&opener.ctx, &mut app.desk);
        (app.desk.dialog, app.desk.orphans) = (dialog, Orphan::all(&opener.home));
        app.greet_day(&opener.ctx, shows_office);
        app
    }

    fn is_writing(&self) -> bool {
        self.files.is_busy()
            || self.memory.is_writing()
            || self.desk.link.is_waiting() && !self.is_closed && !self.desk.is_cut_off()
    }

    fn may_close(&self) -> bool {
        self.files.is_quitting() && !self.is_writing()
    }

    /// Lays out one frame, and acts on what the user did in it.
    fn frame(&mut self, ui: &mut Ui) {
        let ctx = ui.ctx().clone();
        let mut out = Output::default();
        self.poll_session(&ctx, &mut out);
        self.desk.poll_build();
        self.desk.poll_advise(&ctx);
        self.desk.poll_review(&ctx);
        self.desk.poll_places(&ctx);

        let modal_is_open = ctx.memory(|memory| memory.top_modal_layer().is_some());
        if self.desk.dialog.is_none()
            && !self.files.is_choosing()
            && !self.desk.dispatch.is_choosing()
            && !self.desk.review.is_choosing()
            && !self.desk.handout.is_open()
            && !self.desk.base_map.is_open()
            && !self.desk.region.is_choosing()
            && !self.desk.office.is_choosing()
            && !modal_is_open
        {
            keys::read_keys(&ctx, &self.desk, &mut out);
        }
        self.views.show(ui, &self.desk, &mut out);
        self.poll_files(&ctx, &mut out);
        self.poll_import(&ctx, &mut out);
        self.poll_office(&ctx, &mut out);
        self.desk.poll_events_chooser(&ctx);
        self.desk.poll_history_export(&ctx);
        self.desk.poll_handout(&ctx);
        self.desk.poll_share();
        self.poll_base_map(&ctx);
        self.desk.poll_region_chooser(&ctx);
        self.apply_all(&ctx, out);
        self.memory.poll(&ctx, &mut self.desk);
        self.update_title(&ctx);
        if self.may_close() {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }

    fn update_title(&mut self, ctx: &Context) {
        let desk = &self.desk;
        let changed = if desk.edition().is_saved { "" } else { "• " };
        let sample = if desk.is_sample() { " (sample)" } else { "" };
        let simulated = if desk.edition().is_simulation() { " (simulation)" } else { sample };
        let watched = if desk.link.can_write() { "" } else { " (read-only)" };
        let title = format!("{changed}{}{simulated}{watched} – Runsheet", desk.title());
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
            // The session goes on while nothing is drawn, and its news must not pile up.
            let mut out = Output::default();
            self.poll_session(ctx, &mut out);
            self.apply_all(ctx, out);
        }
        let would_lose_work = self.desk.has_unsaved_work()
            || self.desk.build.is_touched()
            || self.is_writing()
            || self.desk.link.server.is_some();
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
