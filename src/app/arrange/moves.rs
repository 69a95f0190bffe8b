//! Moving rides, forcing a move that was refused, and swapping shifts.

use super::{Question, choices};
use crate::advice::{self, Forced, Preview};
use crate::app::App;
use crate::app::desk::{Dialog, Notice};
use crate::app::drag::{Drag, Landing};
use crate::day::When;
use crate::problem::{DriverIx, Placement, RideIx};

/// A move that breaks rules, waiting for its reason.
pub struct Forcing {
    pub ride: RideIx,
    pub to: Placement,
    pub forced: Forced,
}

impl App {
    pub(in crate::app) fn land(&mut self, drag: Drag) {
        let rides = drag.rides.clone();
        match drag.land(&self.desk.document) {
            Landing::Nowhere => {}
            Landing::Move(to, preview) => self.move_rides(&rides, to, preview),
            Landing::Offer(offer) => self.desk.dialog = Some(Dialog::MakeRoom(Box::new(offer))),
            Landing::Refused(to, reason) => {
                self.refuse(&rides, to, &reason);
                if let &[ride] = &rides[..] {
                    self.offer_to_force(ride, to).ok();
                }
            }
        }
    }

    pub(in crate::app) fn refuse(&mut self, rides: &[RideIx], to: Placement, reason: &str) {
        let (what, name) = (self.desk.name_rides(rides), self.desk.name_of(to));
        let was = if rides.len() == 1 { "was" } else { "were" };
        self.desk.notice = Some(Notice::Refused(format!("{what} {was} not moved to {name}: {reason}")));
    }

    pub(in crate::app) fn move_rides(&mut self, rides: &[RideIx], to: Placement, preview: Preview) {
        let (what, name) = (self.desk.name_rides(rides), self.desk.name_of(to));
        let how = preview.car_change.map(|change| format!(", who {}", change.words(self.desk.document.problem())));
        let (label, done) = match to {
            Placement::Bumped => (format!("Unassign {what}"), format!("Unassigned {what}")),
            _ => (format!("Move {what} to {name}"), format!("Moved {what} to {name}{}", how.unwrap_or_default())),
        };
        self.make(label, &done, &preview);
    }

    fn make(&mut self, label: String, done: &str, preview: &Preview) {
        let moved: Vec<RideIx> = preview.moves.iter().map(|&(ride, _)| ride).collect();
        self.edit(&moved, |desk| {
            let mut roster = desk.document.roster().clone();
            preview.apply(desk.document.problem(), &mut roster);
            desk.document.set_roster(label, roster);
            desk.notice = Some(Notice::Done(format!("{done}: {}", desk.format().change(preview.change))));
        });
    }

    pub(super) fn ask_where_to(&mut self) {
        if let Some(drag) = Drag::of_selection(&self.desk) {
            self.ask(Question::Pick(choices::places(&self.desk, &drag)));
        }
    }

    pub(in crate::app) fn move_selection(&mut self, to: Placement) {
        if let Some(mut drag) = Drag::of_selection(&self.desk) {
            drag.aim_at(&self.desk.document, Some(to));
            self.land(drag);
        }
    }

    /// The error says why the move cannot even be forced.
    fn offer_to_force(&mut self, ride: RideIx, to: Placement) -> Result<(), String> {
        let Placement::Driver(driver) = to else { return Err("only a move to a driver can be forced".into()) };
        let (problem, roster) = (self.desk.document.problem(), self.desk.document.roster());
        let forced = advice::force(problem, roster, ride, driver).map_err(|refusal| refusal.words(problem))?;
        self.ask(Question::Force(Forcing { ride, to, forced }));
        Ok(())
    }

    pub(super) fn force_instead(&mut self) {
        let Some(Dialog::MakeRoom(offer)) = self.desk.dialog.take() else { return };
        if let Err(reason) = self.offer_to_force(offer.ride, offer.to) {
            self.refuse(&[offer.ride], offer.to, &reason);
        }
    }

    pub(super) fn force(&mut self, by: String, reason: &str) {
        let Some(Question::Force(Forcing { ride, to, forced })) = self.take_question() else { return };
        self.desk.user = by;
        let now = jiff::ZonedDateTime::now();
        let at = When::from(&now.round(jiff::Unit::Second).unwrap_or(now));
        self.edit(&[], |desk| {
            let what = format!("{} on {}", desk.ride_id(ride), desk.name_of(to));
            desk.notice = Some(Notice::Done(format!("Forced {what}: {}", desk.format().change(forced.change))));
            desk.document.replace_day(format!("Force {what}"), forced.into_day(&desk.user, at, reason));
        });
    }

    pub(super) fn ask_swap(&mut self) {
        let drivers: Vec<DriverIx> = self.desk.selected_drivers().collect();
        match (&drivers[..], self.desk.selected_driver()) {
            (&[a, b], _) => self.swap(a, b),
            (_, Some(driver)) => self.ask(Question::Pick(choices::swaps(&self.desk, driver))),
            _ => {}
        }
    }

    pub(super) fn swap(&mut self, a: DriverIx, b: DriverIx) {
        let (desk, problem) = (&self.desk, self.desk.document.problem());
        let name = |driver| &desk.board().lane(driver).name;
        let what = format!("the shifts of {} and {}", name(a), name(b));
        match advice::swap_shifts(problem, desk.document.roster(), a, b) {
            Ok(preview) => self.make(format!("Swap {what}"), &format!("Swapped {what}"), &preview),
            Err((driver, refusal)) => {
                let words = format!("Did not swap {what}. {}: {}", name(driver), refusal.words(problem));
                self.desk.notice = Some(Notice::Refused(words));
            }
        }
    }
}
