//! Selecting by keyboard, and solving only what is selected.

use super::Way;
use crate::app::App;
use crate::app::desk::{Desk, Focus};
use crate::problem::{DriverIx, Placement, RideIx};

fn rides_of(desk: &Desk, driver: DriverIx) -> Vec<RideIx> {
    let (problem, shift) = (desk.document.problem(), desk.document.roster().shift(driver));
    shift.iter().flat_map(|shift| shift.rides(problem)).filter(|&ride| problem.booking(ride).is_some()).collect()
}

/// The item after or before `from`; with no `from`, the first or the last.
fn beside<T: Copy + PartialEq>(items: &[T], from: Option<T>, forward: bool) -> Option<T> {
    match (items.iter().position(|&item| Some(item) == from), forward) {
        (Some(at), true) => items.get(at + 1),
        (Some(at), false) => items.get(at.checked_sub(1)?),
        (None, true) => items.first(),
        (None, false) => items.last(),
    }
    .copied()
}

impl App {
    pub(super) fn step(&mut self, way: Way, extend: bool) {
        let desk = &self.desk;
        let driver = desk.selection.and_then(|focus| desk.driver_of(focus));
        let ride = if let Some(Focus::Ride(ride)) = desk.selection { Some(ride) } else { None };
        let next = match way {
            Way::Up | Way::Down => beside(&self.views.chart.rows(desk), driver, way == Way::Down).map(Focus::Driver),
            Way::Earlier | Way::Later => {
                let rides = driver.map_or_else(|| desk.board().off_chart.clone(), |driver| rides_of(desk, driver));
                beside(&rides, ride, way == Way::Later).map(Focus::Ride)
            }
        };
        let Some(next) = next else { return };
        let kept = if extend { desk.selected().to_vec() } else { Vec::new() };
        self.desk.select_all(kept.into_iter().filter(|&focus| focus != next).chain([next]));
        self.views.chart.reveal(next);
    }

    pub(super) fn select_next_unassigned(&mut self) {
        let rides: Vec<RideIx> = self.desk.board().rides_with(Placement::Bumped).collect();
        if let Some(ride) = beside(&rides, self.desk.selected_rides().last(), true).or(rides.first().copied()) {
            self.desk.select_all([Focus::Ride(ride)]);
            self.views.chart.reveal(Focus::Ride(ride));
        }
    }
}

impl Desk {
    pub(super) fn select_rides_of(&mut self, driver: DriverIx) {
        let rides = rides_of(self, driver);
        self.select_all(rides.into_iter().map(Focus::Ride));
    }

    /// Selected drivers may also take unassigned rides. Selected hours narrow whatever else is selected.
    pub(super) fn resolve_selection(&mut self) {
        let (desk, problem) = (&*self, self.document.problem());
        let (by_driver, by_ride) = (desk.selected_drivers().next().is_some(), desk.selected_rides().next().is_some());
        let stays = |&ride: &RideIx| {
            let booking = desk.board().ride(ride);
            let pickup = booking.driven.map(|(from, _)| from).or(booking.asked);
            desk.hours.zip(pickup).is_some_and(|((from, to), pickup)| !(from..=to).contains(&pickup))
                || by_ride && !desk.is_selected(Focus::Ride(ride))
                || by_driver && matches!(booking.placement, Placement::Contractor(_))
        };
        let pinned: Vec<RideIx> = problem.all_rides().filter(stays).collect();
        let frozen = problem.all_drivers().filter(|&driver| by_driver && !desk.is_selected(Focus::Driver(driver)));
        let frozen: Vec<DriverIx> = frozen.collect();
        self.solve(&pinned, &frozen, self.booked_day().is_promised());
    }
}
