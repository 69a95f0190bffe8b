//! Acts on commands.

use egui::Context;

use super::App;
use super::command::{Command, Output};
use super::desk::{Desk, Dialog, Focus, Mode, Notice};
use super::drag::Drag;
use super::views::folded;
use crate::journal::Change;
use crate::problem::Placement;
use crate::session::{Answer, News, Request};
use crate::wording::Units;

const SOLVE_CLOCK_STEP: std::time::Duration = std::time::Duration::from_millis(100);

impl App {
    /// Takes in what the session has to tell, unless a person has something in hand that it would move.
    pub(super) fn poll_session(&mut self, ctx: &Context, out: &mut Output) {
        let desk = &mut self.desk;
        let is_open = desk.link.reader.gather();
        let is_in_hand = desk.drag.is_some() || matches!(desk.dialog, Some(Dialog::MakeRoom(_) | Dialog::Arrange(_)));
        let is_pressing = ctx.input(|input| input.pointer.any_down() || input.pointer.any_released())
            || egui::Popup::is_any_open(ctx);
        desk.link.hold(is_in_hand || is_pressing || desk.dialog.is_some());
        let may_show = !is_in_hand && (!is_pressing || desk.link.reader.has_answer());
        if let Some(News { edition, presented, answers, .. }) = may_show.then(|| desk.link.reader.take()).flatten() {
            let stage = |desk: &Desk| (desk.live().map(|live| live.has_ended()), desk.edition().is_simulation());
            let (before, showed_chart) = (stage(desk), desk.shows_chart());
            desk.document.update(edition, presented);
            desk.follow_day();
            if stage(desk) != before {
                desk.enter_stage(showed_chart);
                self.views.reset();
            }
            self.desk.follow_up(out);
            answers.into_iter().for_each(|answer| self.hear(answer, out));
        }
        if !is_open && !std::mem::replace(&mut self.is_closed, true) && !self.files.is_quitting() {
            let body = "All that was shown is on the disk. Start Runsheet again to go on.".into();
            self.desk.dialog = Some(Dialog::Message { title: "A fault in Runsheet has closed this day".into(), body });
        }
        if self.desk.is_solving() {
            ctx.request_repaint_after(SOLVE_CLOCK_STEP);
        }
        for command in std::mem::take(&mut self.waiting) {
            self.apply(ctx, command);
        }
    }

    fn hear(&mut self, answer: Answer, out: &mut Output) {
        match answer {
            Answer::Entry(entry) => self.desk.tell(&entry),
            Answer::Saved(path) => self.note_saved(&path, out),
            Answer::NotSaved(why) => self.not_saved(why),
            Answer::Done(words) => self.desk.notice = Some(Notice::Done(words)),
            Answer::Trouble(words) => self.desk.notice = Some(Notice::Refused(words)),
            Answer::Steadied(steadied) => self.desk.tell_steadied(steadied),
            Answer::Lines(_) => {}
            Answer::SolverFailed => {
                let body = "It ended without a result.\nThe plan on the screen is unharmed, and can be saved.".into();
                self.desk.dialog = Some(Dialog::Message { title: "The solver stopped".into(), body });
            }
        }
    }

    pub(super) fn apply_all(&mut self, ctx: &Context, mut out: Output) {
        let desk = &mut self.desk;
        let mut changed = std::mem::replace(&mut desk.hover, out.hover) != out.hover;
        if let Some(drag) = &mut desk.drag {
            changed |= drag.aim_at(&desk.document, out.aim);
            if !ctx.input(|input| input.pointer.primary_down()) {
                out.push(Command::Drop);
            }
        }
        if changed || !out.commands.is_empty() {
            ctx.request_repaint();
        }
        for command in out.commands {
            self.apply(ctx, command);
        }
    }

    pub(super) fn apply(&mut self, ctx: &Context, command: Command) {
        if self.desk.is_held_by_form(&command) || self.desk.holds_back_save(&command) {
            return;
        }
        if command.needs_latest() && self.desk.link.is_waiting() && !self.desk.edition().is_stalled() && !self.is_closed
        {
            return self.waiting.push(command);
        }
        if let Some(why) = command.barred(&self.desk) {
            self.desk.notice = Some(Notice::Refused(why.into()));
            return;
        }
        match command {
            Command::Open | Command::OpenRecent(_) | Command::OpenSample(_) | Command::Begin(_) | Command::Quit => {
                self.leave_day(ctx, command)
            }
            Command::OpenPath(path) | Command::EditHere(path) => self.read(ctx, path),
            Command::Keep(action) => self.apply_keep(ctx, &action),
            Command::Save => self.save(ctx),
            Command::SaveAs => self.files.choose_where_to_save(&self.desk.document),
            Command::SaveTo(path) => self.write(ctx, path, true),
            Command::SaveAndGoOn => self.answer_unsaved(ctx, true),
            Command::DiscardAndGoOn => self.answer_unsaved(ctx, false),
            Command::Undo | Command::Redo => self.desk.take_back(command == Command::Undo),
            Command::Solve => self.desk.solve(&[], &[], self.desk.booked_day().is_promised()),
            Command::SolveInFull => self.desk.solve(&[], &[], false),
            Command::TakeFullReplan => self.desk.take_full_replan(),
            Command::Stop => self.desk.ask(Request::Stop),
            Command::SolveFor(time) => self.desk.solve_time = time,
            Command::ToggleLock => self.desk.toggle_lock(self.desk.selected().to_vec()),
            Command::ToggleShiftLock => {
                self.desk.toggle_lock(Vec::from_iter(self.desk.selected_driver().map(Focus::Driver)))
            }
            Command::Unassign => self.desk.move_selection(Placement::Bumped),
            Command::Select(focus) => self.desk.select_all([focus]),
            Command::Reveal(focus) => {
                self.desk.select_all([focus]);
                self.desk.mode = self.desk.chart_mode();
                self.views.chart.reveal(focus);
            }
            Command::PickUp(ride) => {
                let (desk, focus) = (&mut self.desk, Focus::Ride(ride));
                let others = desk.selected().iter().filter(|&&other| other != focus && desk.is_selected(focus));
                desk.select_all(others.copied().chain([focus]).collect::<Vec<_>>());
                (desk.drag, desk.notice) = (Drag::of_selection(desk), None);
            }
            Command::Drop => {
                if let Some(drag) = self.desk.drag.take() {
                    self.desk.land(drag);
                }
            }
            Command::AcceptOffer => {
                if let Some(Dialog::MakeRoom(offer)) = self.desk.dialog.take() {
                    self.desk.give(&[offer.ride], offer.to, true);
                }
            }
            Command::Dismiss => self.desk.dialog = None,
            Command::Cancel => {
                self.desk.cancel();
                self.views.panels.find(Some(String::new()));
            }
            Command::Find if self.desk.live().is_some() => self.views.panels.find(None),
            Command::Find => self.views.chart.focus_search(),
            Command::ZoomIn => self.views.chart.zoom(1.5),
            Command::ZoomOut => self.views.chart.zoom(1.0 / 1.5),
            Command::ZoomToFit => self.views.chart.fit(),
            Command::ToggleMap => self.desk.settings.window.is_map_folded = Some(!folded(ctx, &self.desk)[0]),
            Command::ToggleTray => self.desk.settings.window.is_tray_folded = Some(!folded(ctx, &self.desk)[1]),
            Command::Manual => {
                self.desk.notice =
                    Some(super::manual::open(&self.desk.home).map_or_else(Notice::Refused, Notice::Done));
            }
            Command::Theme(theme) => ctx.set_theme(theme),
            Command::Help => self.desk.dialog = Some(Dialog::Help),
            Command::Mode(mode) => self.desk.turn_to(mode).into_iter().for_each(|focus| self.views.chart.reveal(focus)),
            Command::Spotlight(spotlight) => {
                let rides = spotlight.as_ref().map_or(&[][..], |spotlight| &spotlight.rides);
                self.desk.selection = if let &[only] = rides { Some(Focus::Ride(only)) } else { None };
                (self.desk.mode, self.desk.spotlight) = (self.desk.chart_mode(), spotlight);
                self.views.chart.start_over();
            }
            Command::ToggleCars => self.views.chart.toggle_cars(),
            Command::Miles(miles) => self.desk.document.set_units(Units { miles, ..self.desk.format().units }),
            Command::TwelveHours(twelve_hours) => {
                self.desk.document.set_units(Units { twelve_hours, ..self.desk.format().units })
            }
            Command::Arrange(action) => self.apply_arrange(ctx, action),
            Command::Share(action) => self.apply_share(ctx, action),
            Command::Office(action) => self.apply_office(ctx, action),
            Command::Build(super::build::Action::Tomorrow) if self.desk.office_date().is_some() => {
                self.apply_office(ctx, super::office::Action::Step(1))
            }
            Command::Build(action) => self.desk.apply_build(action).into_iter().for_each(|next| self.apply(ctx, next)),
            Command::Import(action) => self.apply_import(ctx, action),
            Command::Advise(action) => self.desk.apply_advise(action),
            Command::Handout(action) => self.desk.apply_handout(ctx, action),
            Command::BaseMap(action) => self.apply_base_map(ctx, action),
            Command::Review(action) => self.desk.apply_review(action),
            Command::Places(action) => self.desk.apply_places(ctx, action),
            Command::Dispatch(super::dispatch::Action::Do(chore)) => self.views.panels.asked = Some(chore),
            Command::Dispatch(super::dispatch::Action::Open(id)) => self.views.panels.find(Some(id)),
            Command::Dispatch(action) => self.desk.apply_dispatch(action),
        }
    }
}

impl Desk {
    /// For when the day has gone live, has ended or is a plan again.
    pub fn enter_stage(&mut self, showed_chart: bool) {
        (self.advise, self.spotlight) = Default::default();
        match self.live().map(|live| live.has_ended()) {
            Some(true) => (self.mode, self.review.page) = (Mode::Review, super::review::Page::Turnout),
            Some(false) if self.link.can_write() || self.mode != Mode::Review => self.mode = Mode::Dispatch,
            None if showed_chart => self.mode = Mode::Plan,
            _ => {}
        }
    }

    /// Backs out of one thing at a time.
    fn cancel(&mut self) {
        if self.dialog.take().is_some() || self.drag.take().is_some() {
            return;
        }
        if self.build.is_beside_chart && !self.build.is_touched() {
            self.apply_build(super::build::Action::Discard);
        } else if self.selection.is_some() {
            self.select_all([]);
        } else if self.hours.take().is_none() {
            self.spotlight = None;
        }
    }

    fn take_back(&mut self, is_undo: bool) {
        let last = if is_undo { &self.edition().undo } else { &self.edition().redo };
        let Some((revision, _)) = *last else { return };
        self.drag = None;
        self.change(if is_undo { Change::Undo { revision } } else { Change::Redo { revision } });
    }

    /// Locks all of `foci`, or unlocks them if the last is locked.
    fn toggle_lock(&mut self, foci: Vec<Focus>) {
        let Some(locked) = foci.last().map(|&last| !self.is_locked(last)) else { return };
        let (mut rides, mut drivers) = (Vec::new(), Vec::new());
        for focus in foci {
            match focus {
                Focus::Ride(ride) => rides.push(self.ride_id(ride).into()),
                Focus::Driver(driver) => drivers.push(self.document.problem().driver_id(driver).into()),
            }
        }
        self.change(Change::Lock { rides, drivers, locked });
    }
}
