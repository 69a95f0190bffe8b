//! The selection: one ride or driver, or several of one kind.

use std::mem::discriminant;

use super::desk::{Desk, Focus};
use crate::problem::{DriverIx, RideIx};
use crate::wording;

impl Desk {
    /// The last chosen comes last.
    pub fn selected(&self) -> &[Focus] {
        if self.group.last() == self.selection.as_ref() { &self.group } else { self.selection.as_slice() }
    }

    pub fn is_selected(&self, focus: Focus) -> bool {
        self.selected().contains(&focus)
    }

    pub fn selected_rides(&self) -> impl Iterator<Item = RideIx> {
        self.selected().iter().filter_map(|focus| if let Focus::Ride(ride) = focus { Some(*ride) } else { None })
    }

    pub fn selected_drivers(&self) -> impl Iterator<Item = DriverIx> {
        self.selected().iter().filter_map(|focus| if let Focus::Driver(driver) = focus { Some(*driver) } else { None })
    }

    /// The one driver who is, or who serves, all that is selected.
    pub fn selected_driver(&self) -> Option<DriverIx> {
        let driver = self.driver_of(self.selection?);
        driver.filter(|_| self.selected().iter().all(|&focus| self.driver_of(focus) == driver))
    }

    /// Keeps those of the last one's kind.
    pub fn select_all(&mut self, foci: impl IntoIterator<Item = Focus>) {
        self.group = foci.into_iter().collect();
        self.selection = self.group.last().copied();
        let kind = self.selection.as_ref().map(discriminant);
        self.group.retain(|focus| Some(discriminant(focus)) == kind);
    }

    pub fn toggle_selected(&mut self, focus: Focus) {
        let added = (!self.is_selected(focus)).then_some(focus);
        self.select_all(self.selected().to_vec().into_iter().filter(|&other| other != focus).chain(added));
    }

    /// "R7", or "3 rides".
    pub fn name_rides(&self, rides: &[RideIx]) -> String {
        wording::name_rides(self.document.problem(), rides)
    }
}
