//! Acts on commands.

use egui::Context;

use super::App;
use super::command::{Command, Output};
use super::desk::{Dialog, Focus, Mode, Notice};
use super::document::Document;
use super::drag::{Drag, Landing};
use crate::advice::{self, Preview};
use crate::day::Day;
use crate::problem::{Placement, RideIx};

impl App {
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
        let revision = self.desk.document.revision();
        match command {
            Command::Open | Command::OpenSample | Command::Begin(_) | Command::Quit => self.leave_day(ctx, command),
            Command::OpenPath(path) => self.read(ctx, Some(path)),
            Command::Save => self.save(ctx),
            Command::SaveAs => self.files.choose_where_to_save(&self.desk.document),
            Command::SaveTo(path) => self.write(ctx, path),
            Command::SaveAndGoOn => self.answer_unsaved(ctx, true),
            Command::DiscardAndGoOn => self.answer_unsaved(ctx, false),
            Command::Undo | Command::Redo => self.walk_history(command == Command::Undo),
            Command::Solve => self.start_solve(),
            Command::Stop => self.stop_solve(),
            Command::SolveFor(time) => self.desk.solve_time = time,
            Command::ToggleLock => self.toggle_lock(self.desk.selection),
            Command::ToggleShiftLock => {
                self.toggle_lock(self.desk.selection.and_then(|focus| self.desk.driver_of(focus)).map(Focus::Driver));
            }
            Command::Unassign => self.unassign(),
            Command::Select(focus) => self.desk.selection = Some(focus),
            Command::Reveal(focus) => {
                self.desk.selection = Some(focus);
                self.desk.mode = Mode::Plan;
                self.views.chart.reveal(focus);
            }
            Command::PickUp(ride) => {
                self.desk.selection = Some(Focus::Ride(ride));
                self.desk.drag = Some(Drag::new(&self.desk.document, ride));
                self.desk.notice = None;
            }
            Command::Drop => self.drop_ride(),
            Command::AcceptOffer => {
                if let Some(Dialog::MakeRoom(offer)) = self.desk.dialog.take() {
                    self.move_ride(offer.ride, offer.to, offer.preview);
                }
            }
            Command::Dismiss => self.desk.dialog = None,
            Command::Cancel => {
                if self.desk.dialog.take().is_none()
                    && self.desk.drag.take().is_none()
                    && self.desk.selection.take().is_none()
                {
                    self.desk.spotlight = None;
                }
            }
            Command::Find => self.views.chart.focus_search(),
            Command::ZoomIn => self.views.chart.zoom(1.5),
            Command::ZoomOut => self.views.chart.zoom(1.0 / 1.5),
            Command::ZoomToFit => self.views.chart.fit(),
            Command::ToggleMap => self.views.toggle_map(),
            Command::Theme(theme) => ctx.set_theme(theme),
            Command::Help => self.desk.dialog = Some(Dialog::Help),
            Command::Mode(mode) => (self.desk.mode, self.desk.drag) = (mode, None),
            Command::Spotlight(spotlight) => {
                let rides = spotlight.as_ref().map_or(&[][..], |spotlight| &spotlight.rides);
                self.desk.selection = if let &[only] = rides { Some(Focus::Ride(only)) } else { None };
                (self.desk.mode, self.desk.spotlight) = (Mode::Plan, spotlight);
                self.views.chart.start_over();
            }
            Command::Build(action) => self.apply_build(ctx, action),
            Command::Advise(action) => self.apply_advise(ctx, action),
            Command::Review(action) => self.apply_review(ctx, action),
        }
        self.desk.follow_day();
        if self.desk.document.revision() != revision {
            // Its verdicts were for the plan as it was.
            self.desk.drag = None;
        }
    }

    fn walk_history(&mut self, back: bool) {
        // A solve that went on would at once put back what is undone.
        self.desk.solving = None;
        let document = &mut self.desk.document;
        let (verb, label) = if back { ("Undid", document.undo()) } else { ("Redid", document.redo()) };
        self.desk.notice = label.map(|label| Notice::Done(format!("{verb} “{label}”")));
    }

    fn toggle_lock(&mut self, focus: Option<Focus>) {
        let Some(focus) = focus else { return };
        let desk = &self.desk;
        let lock = !desk.is_locked(focus);
        let (verb, done) = if lock { ("Lock", "Locked") } else { ("Unlock", "Unlocked") };
        let what = match focus {
            Focus::Ride(ride) => desk.ride_id(ride).to_owned(),
            Focus::Driver(driver) => format!("{}’s shift", desk.name_of(Placement::Driver(driver))),
        };
        self.edit(&[], |desk| {
            let label = format!("{verb} {what}");
            let change = if lock { Document::add_lock } else { Document::edit_day };
            let holder = match focus {
                Focus::Ride(ride) => match desk.board().ride(ride).placement {
                    Placement::Driver(driver) => Some(desk.day().drivers[driver.ix()].id.clone()),
                    Placement::Contractor(contractor) => Some(desk.day().contractors[contractor.ix()].id.clone()),
                    Placement::Bumped => None,
                },
                Focus::Driver(_) => None,
            };
            change(&mut desk.document, label, |day: &mut Day| match focus {
                Focus::Driver(driver) => day.drivers[driver.ix()].shift_locked = lock,
                Focus::Ride(ride) => day.rides[ride.ix()].locked_to = holder.filter(|_| lock),
            });
            desk.notice = Some(Notice::Done(format!("{done} {what}")));
        });
    }

    fn unassign(&mut self) {
        let Some(Focus::Ride(ride)) = self.desk.selection else { return };
        let (problem, roster) = (self.desk.document.problem(), self.desk.document.roster());
        match advice::preview(problem, roster, ride, Placement::Bumped) {
            Ok(preview) => self.move_ride(ride, Placement::Bumped, preview),
            Err(refusal) => self.refuse(ride, Placement::Bumped, &refusal.words(problem)),
        }
    }

    fn drop_ride(&mut self) {
        let Some(drag) = self.desk.drag.take() else { return };
        let ride = drag.ride;
        match drag.land(&self.desk.document) {
            Landing::Nowhere => {}
            Landing::Move(to, preview) => self.move_ride(ride, to, preview),
            Landing::Offer(offer) => self.desk.dialog = Some(Dialog::MakeRoom(Box::new(offer))),
            Landing::Refused(to, reason) => self.refuse(ride, to, &reason),
        }
    }

    fn refuse(&mut self, ride: RideIx, to: Placement, reason: &str) {
        let (id, name) = (self.desk.ride_id(ride), self.desk.name_of(to));
        self.desk.notice = Some(Notice::Refused(format!("{id} was not moved to {name}: {reason}")));
    }

    fn move_ride(&mut self, ride: RideIx, to: Placement, preview: Preview) {
        let desk = &self.desk;
        let (id, change) = (desk.ride_id(ride), desk.format().change(preview.change));
        let (label, done) = match to {
            Placement::Bumped => (format!("Unassign {id}"), format!("Unassigned {id}")),
            _ => (format!("Move {id} to {}", desk.name_of(to)), format!("Moved {id} to {}", desk.name_of(to))),
        };
        let moved: Vec<RideIx> = preview.moves.iter().map(|&(ride, _)| ride).chain([ride]).collect();
        self.edit(&moved, |desk| {
            let mut roster = desk.document.roster().clone();
            preview.apply(desk.document.problem(), &mut roster);
            desk.document.set_roster(label, roster);
            desk.notice = Some(Notice::Done(format!("{done}: {change}")));
        });
    }
}
