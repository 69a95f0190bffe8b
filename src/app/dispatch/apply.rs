//! Acts on the Dispatch mode's commands, and shows what the session has accepted.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Context;
use egui_file_dialog::DialogState;

use super::follower::Follower;
use super::session::{News, Session};
use super::step::{Edit, Order, document_of};
use super::{Action, start};
use crate::app::command::Output;
use crate::app::desk::{Desk, Dialog, Mode, Notice};
use crate::app::{App, chooser};
use crate::day::Sample;
use crate::live::Live;
use crate::problem::Time;

const SKIP: Time = 15 * 60;
/// A simulation begins this long before the first shift.
const RUN_UP: Time = 10 * 60;

impl App {
    pub(in crate::app) fn apply_dispatch(&mut self, ctx: &Context, action: Action) {
        if !action.is_enabled(&self.desk) {
            return;
        }
        let Desk { dispatch, user, document, .. } = &mut self.desk;
        let Some(session) = &mut dispatch.session else { return self.begin(ctx, action == Action::Simulate) };
        match action {
            Action::GoLive | Action::Simulate => {}
            Action::EndSimulation => self.end_simulation(),
            Action::PlayOrPause => session.pace.play_or_pause(),
            Action::Speed(speed) => session.pace.speed = speed,
            Action::SkipAhead => session.pace.skip(SKIP),
            Action::ChooseEvents => dispatch.chooser = Some(chooser::to_follow(document)),
            Action::Follow(path) => {
                let path = path.map(|path| std::path::absolute(&path).unwrap_or(path));
                session.orders.push(Order::Follow(path.as_ref().map(|path| path.to_string_lossy().into_owned())));
                (session.follower, session.coming) = (path.map(|path| Follower::start(ctx, path)), Vec::new());
            }
            Action::Report(what) => session.report(what, signature(user)),
            Action::Do(chore) => self.views.panels.asked = Some(chore),
            Action::DropOffer => session.orders.push(Order::DropOffer),
            Action::AutoApply(false) => session.automatic = false,
            Action::AcceptOffer | Action::AutoApply(true) => {
                session.automatic |= action != Action::AcceptOffer;
                let found = session.offer.take().map(|(found, _)| found);
                session.orders.extend(found.map(|found| Order::Accept(found, Some(signature(user)))));
            }
        }
    }

    fn begin(&mut self, ctx: &Context, simulated: bool) {
        if self.files.is_busy() {
            self.desk.notice = Some(Notice::Refused("The day is still being saved. Try again in a moment.".into()));
            return;
        }
        let desk = &mut self.desk;
        let (span, resumed) = (desk.board().span, desk.day().live.is_some());
        // The document would have fitted a live day's past to the rules of a plan.
        let mut day = if resumed { desk.day().clone() } else { desk.document.to_day() };
        let clock = &desk.document.problem().clock;
        let first_start = desk.board().works().map(|work| work.start - RUN_UP).min().unwrap_or(span.0);
        let at = clock.when(clock.floor(if simulated { first_start } else { start::real_time(desk) }, 60));
        let coming = if simulated { Sample::rehearse(&mut day) } else { Vec::new() };
        let mut session = Session::new(Live::begin(day, at));
        let follows = session.live.day().live.as_ref().and_then(|state| state.follows.as_ref());
        session.follower = follows.map(|path| Follower::start(ctx, path.into()));
        let before = desk.document.succeed(document_of(&session.live, span));
        if simulated {
            (session.set_aside, session.pace.playing) = (Some(Box::new(before)), !resumed);
            session.coming = coming;
        } else {
            (desk.document.path, session.path) = (before.path.clone(), before.path);
            session.keeper = desk.keeper.clone();
        }
        (desk.solving, desk.dialog, desk.notice, desk.spotlight) = (None, None, None, None);
        (desk.mode, desk.dispatch.session) = (Mode::Dispatch, Some(session));
        desk.curve.clear();
        desk.follow_day();
        self.views.reset();
    }

    pub(in crate::app) fn end_simulation(&mut self) {
        let desk = &mut self.desk;
        let simulation = desk.dispatch.session.take_if(|session| session.set_aside.is_some());
        let Some(mut document) = simulation.and_then(|session| session.set_aside) else { return };
        document.set_units(desk.format().units);
        (desk.document, desk.advise) = (*document, Default::default());
        desk.notice = Some(Notice::Done("The simulation is over, and the day is as it was".into()));
        desk.follow_day();
        self.views.reset();
    }

    /// Hands what a command made of the snapshot to the live day.
    pub(in crate::app) fn carry_edit_back(&mut self) {
        let Desk { dispatch, document, user, notice, .. } = &mut self.desk;
        let (Some(session), Some(what)) = (&mut dispatch.session, document.undo_label()) else { return };
        let day = Arc::new(document.to_day());
        session.edits.push(Edit { day, by: signature(user), what: what.into(), notice: notice.take() });
    }

    /// Saves the live day, never its snapshot, and in turn with its other writes.
    pub(in crate::app) fn save_live(&mut self, path: PathBuf) {
        let Some(session) = &mut self.desk.dispatch.session else { return };
        let real = session.set_aside.as_ref().and_then(|document| document.path.as_deref());
        if real.is_some_and(|real| is_same_file(real, &path)) {
            self.not_saved("A simulation is never saved over the real day. Choose another name.".into());
        } else {
            (session.save_as, session.failure) = (Some(path), None);
        }
    }

    pub(in crate::app) fn poll_dispatch(&mut self, ctx: &Context, out: &mut Output) {
        if self.desk.watch.is_some() {
            return;
        }
        if self.desk.dispatch.session.is_none() && self.desk.day().live.is_some() {
            // On another date the real clock would run the rest of the day off at once, and write that.
            self.begin(ctx, start::why_not_live(&self.desk).is_some());
        }
        let desk = &mut self.desk;
        if desk.dispatch.session.is_none() {
            return;
        }
        let held = ctx.input(|input| input.pointer.any_down() || input.pointer.any_released())
            || desk.drag.is_some()
            || matches!(desk.dialog, Some(Dialog::MakeRoom(_) | Dialog::Arrange(_)))
            || egui::Popup::is_any_open(ctx);
        let (real_time, span) = (start::real_time(desk), desk.board().span);
        let Some(session) = &mut desk.dispatch.session else { return };
        let news = session.poll(ctx, real_time, span, held);
        if let Some(pause) = session.next_poll(real_time, news.is_some()) {
            ctx.request_repaint_after(pause);
        }
        match news {
            Some(News::Stepped { mut document, notice, saved }) => {
                document.path.clone_from(&session.path);
                desk.document.succeed(*document);
                desk.follow_day();
                desk.notice = notice.or(desk.notice.take());
                if let Some(path) = saved {
                    desk.notice = Some(Notice::Done(format!("Saved {}", path.display())));
                    desk.settings.note_recent(&path);
                    self.files.go_on_after_save(out);
                }
            }
            Some(News::NotSaved(why)) => self.not_saved(why),
            None => {}
        }
    }

    pub(in crate::app) fn poll_events_chooser(&mut self, ctx: &Context) {
        let Some(mut open) = self.desk.dispatch.chooser.take() else { return };
        match chooser::show(ctx, &mut open) {
            DialogState::Open => self.desk.dispatch.chooser = Some(open),
            DialogState::Picked(path) => self.apply_dispatch(ctx, Action::Follow(Some(path))),
            _ => {}
        }
    }
}

fn signature(user: &str) -> String {
    if user.is_empty() { "Dispatcher" } else { user }.into()
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}
