//! Turns the master's columns into shifts of a plan.

use std::sync::Arc;

use super::column::{Column, fingerprint, translate};
use super::master::{Farmed, Master};
use crate::problem::{ContractorIx, Placement, RideIx};
use crate::schedule::{Precision, Roster, Shift};
use crate::search::{Deadline, Editor};

impl Master<'_> {
    /// Makes a column a shift of the roster, if its rides, a driver and a car are still to be had. Call `tidy` after.
    pub fn fix(&mut self, column: &Column) -> bool {
        let (problem, crew) = (self.problem, &self.crews[column.crew]);
        let Some(&driver) = crew.idle.last().filter(|_| self.allows(column)) else { return false };
        let (work, timing) = translate(problem, &column.work, &column.timing, crew.driver, driver);
        let mut shift = Shift::new(problem, driver, &work, timing);
        if !self.roster.has_cars_for(problem, &shift) {
            // Tours may overlap between two rows of the grid.
            let Ok(draft) = self.roster.draft(problem, driver, &work, Precision::Exact) else { return false };
            shift = Shift::of(problem, draft);
        }
        self.roster.set_shift(problem, driver, Some(Arc::new(shift)));
        self.crews[column.crew].idle.pop();
        self.shifts = (self.shifts.0.saturating_sub(1), self.shifts.1.saturating_sub(1));
        column.rides.iter().for_each(|ride| self.is_open[ride.ix()] = false);
        true
    }

    pub fn farm(&mut self, ride: RideIx, firm: ContractorIx) {
        if self.is_open[ride.ix()] && self.roster.takes_more(firm) {
            self.roster.place(self.problem, ride, Placement::Contractor(firm));
            self.is_open[ride.ix()] = false;
        }
    }

    /// Takes what fits of these shifts and farmings, and lets the search place the rest.
    pub fn complete<'c>(mut self, shifts: impl Iterator<Item = &'c Column>, farmed: Farmed) -> Roster {
        let problem = self.problem;
        shifts.for_each(|column| _ = self.fix(column));
        farmed.into_iter().for_each(|(ride, firm)| self.farm(ride, firm));
        self.rides.retain(|ride| self.is_open[ride.ix()]);
        self.rides.sort_by_key(|&ride| problem.urgency(ride));
        let mut editor = Editor::new(problem, self.roster, 0);
        editor.drivers = self.drivers;
        editor.insert_each(&self.rides, Deadline::none());
        editor.roster.keep_duties(problem);
        editor.roster
    }

    /// Rules out a column that `fix` finds no car for.
    pub fn ban(&mut self, column: &Column) {
        self.banned.push(fingerprint(column));
    }
}
