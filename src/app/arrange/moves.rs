//! Moving rides, forcing a move that was refused, and swapping shifts.

use super::{Question, choices};
use crate::advice::{self, Forced};
use crate::app::desk::{Desk, Dialog, Notice};
use crate::app::drag::{Drag, Landing};
use crate::journal::Change;
use crate::problem::{DriverIx, Placement, RideIx};
use crate::wording::not_moved;

/// A move that breaks rules, waiting for its reason.
pub struct Forcing {
    pub ride: RideIx,
    pub to: Placement,
    pub forced: Forced,
}

impl Desk {
    pub(in crate::app) fn land(&mut self, drag: Drag) {
        let rides = drag.rides.clone();
        match drag.land(&self.document) {
            Landing::Nowhere => {}
            Landing::Move(to) => self.give(&rides, to, false),
            Landing::Offer(offer) => self.dialog = Some(Dialog::MakeRoom(offer)),
            Landing::Refused(to, reason) => {
                self.refuse(&rides, to, &reason);
                if let &[ride] = &rides[..] {
                    self.offer_to_force(ride, to).ok();
                }
            }
        }
    }

    fn refuse(&mut self, rides: &[RideIx], to: Placement, reason: &str) {
        self.notice = Some(Notice::Refused(not_moved(self.document.problem(), rides, to, reason)));
    }

    pub(in crate::app) fn give(&mut self, rides: &[RideIx], to: Placement, make_room: bool) {
        let rides = rides.iter().map(|&ride| self.ride_id(ride).into()).collect();
        let to = (to != Placement::Bumped).then(|| advice::taker_id(self.document.problem(), to).into());
        self.change(Change::Give { rides, to, make_room });
    }

    pub(super) fn ask_where_to(&mut self) {
        if let Some(drag) = Drag::of_selection(self) {
            self.put(Question::Pick(choices::places(self, &drag)));
        }
    }

    pub(in crate::app) fn move_selection(&mut self, to: Placement) {
        if let Some(mut drag) = Drag::of_selection(self) {
            drag.aim_at(&self.document, Some(to));
            self.land(drag);
        }
    }

    /// The error says why the move cannot even be forced.
    fn offer_to_force(&mut self, ride: RideIx, to: Placement) -> Result<(), String> {
        let Placement::Driver(driver) = to else { return Err("only a move to a driver can be forced".into()) };
        let (problem, roster) = (self.document.problem(), self.document.roster());
        let forced = advice::force(problem, roster, ride, driver).map_err(|refusal| refusal.words(problem))?;
        self.put(Question::Force(Forcing { ride, to, forced }));
        Ok(())
    }

    pub(super) fn force_instead(&mut self) {
        let Some(Dialog::MakeRoom(offer)) = self.dialog.take() else { return };
        if let Err(reason) = self.offer_to_force(offer.ride, offer.to) {
            self.refuse(&[offer.ride], offer.to, &reason);
        }
    }

    pub(super) fn force(&mut self, by: String, reason: &str) {
        let Some(Question::Force(Forcing { ride, to, .. })) = self.take_question() else { return };
        self.user = by;
        let (ride, driver) = (self.ride_id(ride).into(), advice::taker_id(self.document.problem(), to).into());
        self.change(Change::Force { ride, driver, reason: reason.into() });
    }

    pub(super) fn ask_swap(&mut self) {
        let drivers: Vec<DriverIx> = self.selected_drivers().collect();
        match (&drivers[..], self.selected_driver()) {
            (&[a, b], _) => self.swap(a, b),
            (_, Some(driver)) => self.put(Question::Pick(choices::swaps(self, driver))),
            _ => {}
        }
    }

    pub(super) fn swap(&mut self, a: DriverIx, b: DriverIx) {
        let drivers = [a, b].map(|driver| self.document.problem().driver_id(driver).into());
        self.change(Change::Swap { drivers });
    }
}
