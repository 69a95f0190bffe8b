//! Acts on commands.

use egui::Context;

use super::App;
use super::command::{Command, Output};
use super::desk::{Dialog, Focus, Notice};

use super::document::Document;
use super::drag::Drag;
use crate::day::Day;
use crate::problem::Placement;
use crate::store::Keeper;
use crate::wording::{Units, counted};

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
        if self.is_held_by_form(&command) || self.holds_back_save(&command) {
            return;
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
            Command::SaveTo(path) => self.write(ctx, path, Keeper::save_over),
            Command::SaveAndGoOn => self.answer_unsaved(ctx, true),
            Command::DiscardAndGoOn => self.answer_unsaved(ctx, false),
            Command::Undo | Command::Redo => self.walk_history(command == Command::Undo),
            Command::Solve => self.start_solve(Vec::new(), Vec::new()),
            Command::Stop => self.stop_solve(),
            Command::SolveFor(time) => self.desk.solve_time = time,
            Command::ToggleLock => {
                let selected = self.desk.selected().to_vec();
                self.toggle_lock(&selected);
            }
            Command::ToggleShiftLock => self.toggle_lock(self.desk.selected_driver().map(Focus::Driver).as_slice()),
            Command::Unassign => self.move_selection(Placement::Bumped),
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
                    self.land(drag);
                }
            }
            Command::AcceptOffer => {
                if let Some(Dialog::MakeRoom(offer)) = self.desk.dialog.take() {
                    self.move_rides(&[offer.ride], offer.to, offer.preview);
                }
            }
            Command::Dismiss => self.desk.dialog = None,
            Command::Cancel => self.cancel(),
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
                (self.desk.mode, self.desk.spotlight) = (self.desk.chart_mode(), spotlight);
                self.views.chart.start_over();
            }
            Command::ToggleCars => self.views.chart.toggle_cars(),
            Command::Miles(miles) => self.desk.document.set_units(Units { miles, ..self.desk.format().units }),
            Command::TwelveHours(twelve_hours) => {
                self.desk.document.set_units(Units { twelve_hours, ..self.desk.format().units })
            }
            Command::Arrange(action) => self.apply_arrange(ctx, action),
            Command::Build(action) => self.apply_build(ctx, action),
            Command::Import(action) => self.apply_import(ctx, action),
            Command::Advise(action) => self.apply_advise(ctx, action),
            Command::Handout(action) => self.apply_handout(ctx, action),
            Command::BaseMap(action) => self.apply_base_map(ctx, action),
            Command::Review(action) => self.apply_review(ctx, action),
            Command::Places(action) => self.apply_places(ctx, action),
            Command::Dispatch(action) => self.apply_dispatch(ctx, action),
        }
        self.desk.follow_day();
        if self.desk.document.revision() != revision {
            // Its verdicts were for the plan as it was.
            self.desk.drag = None;
            self.carry_edit_back();
        }
    }

    /// Backs out of one thing at a time.
    fn cancel(&mut self) {
        let desk = &mut self.desk;
        if desk.dialog.take().is_some() || desk.drag.take().is_some() {
            return;
        }
        if desk.selection.is_some() {
            desk.select_all([]);
        } else if desk.hours.take().is_none() {
            desk.spotlight = None;
        }
    }

    fn walk_history(&mut self, back: bool) {
        // A solve that went on would at once put back what is undone.
        self.desk.solving = None;
        let document = &mut self.desk.document;
        let (verb, label) = if back { ("Undid", document.undo()) } else { ("Redid", document.redo()) };
        self.desk.notice = label.map(|label| Notice::Done(format!("{verb} “{label}”")));
    }

    /// Locks all of `foci`, or unlocks them if the last is locked. Unlocking a forced ride ends its override.
    fn toggle_lock(&mut self, foci: &[Focus]) {
        let (desk, Some(&last)) = (&self.desk, foci.last()) else { return };
        let lock = !desk.is_locked(last);
        let (verb, done) = if lock { ("Lock", "Locked") } else { ("Unlock", "Unlocked") };
        let what = match (last, foci.len()) {
            (Focus::Ride(ride), 1) => desk.ride_id(ride).to_owned(),
            (Focus::Driver(driver), 1) => format!("{}’s shift", desk.name_of(Placement::Driver(driver))),
            (Focus::Ride(_), count) => counted(count, "ride"),
            (Focus::Driver(_), count) => counted(count, "shift"),
        };
        let mut day = desk.document.to_day();
        for &focus in foci.iter().filter(|&&focus| desk.is_locked(focus) != lock) {
            match focus {
                Focus::Driver(driver) => day.drivers[driver.ix()].shift_locked = lock,
                Focus::Ride(ride) => {
                    day.rides[ride.ix()].locked_to = match desk.board().ride(ride).placement {
                        Placement::Driver(driver) if lock => Some(day.drivers[driver.ix()].id.clone()),
                        Placement::Contractor(firm) if lock => Some(day.contractors[firm.ix()].id.clone()),
                        _ => None,
                    };
                    day.overrides.retain(|forced| forced.ride != desk.ride_id(ride));
                }
            }
        }
        self.edit(&[], |desk| {
            let change = if lock { Document::add_lock } else { Document::edit_day };
            change(&mut desk.document, format!("{verb} {what}"), |edited: &mut Day| *edited = day);
            desk.notice = Some(Notice::Done(format!("{done} {what}")));
        });
    }
}
