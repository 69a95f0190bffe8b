//! A move, worked out in full before it is made, so that making it does just what was shown.

use std::cell::RefCell;
use std::sync::Arc;

use super::CarChange;
use super::force::as_forced;
use super::refusal::{Refusal, why_not};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Time};
use crate::schedule::{
    Draft, Inserter, Lines, Precision, Roster, Shift, Step, Timeline, Violation, What, Work, farm_out, placement_lines,
    without_rides,
};
use crate::search::Editor;

#[derive(Clone, Debug)]
pub struct Preview {
    /// In the cost of the plan, and by line.
    pub change: f64,
    pub lines: Lines,
    /// The shifts that change; none for a driver who is left with the day off.
    pub shifts: Vec<(DriverIx, Option<Shift>)>,
    /// The ride asked about first, then those that give way to it.
    pub moves: Vec<(RideIx, Placement)>,
    /// What the first of them needs.
    pub car_change: Option<CarChange>,
}

impl Preview {
    /// All that differs between two rosters, given the rides that may have moved.
    pub(super) fn between(problem: &Problem, before: &Roster, after: &Roster, rides: &[RideIx]) -> Self {
        let mut lines = after.shared_lines(problem);
        lines -= before.shared_lines(problem);
        let (mut shifts, mut moves) = (Vec::<(DriverIx, Option<Shift>)>::new(), Vec::new());
        for &ride in rides {
            let (from, to) = (before.placement(ride), after.placement(ride));
            lines += placement_lines(problem, ride, to);
            lines -= placement_lines(problem, ride, from);
            moves.extend((from != to).then_some((ride, to)));
            for placement in [to, from] {
                if let Placement::Driver(driver) = placement
                    && shifts.iter().all(|shift| shift.0 != driver)
                {
                    let cost = |roster: &Roster| {
                        roster.shift(driver).map(|shift| Timeline::of(problem, shift).lines).unwrap_or_default()
                    };
                    lines += cost(after);
                    lines -= cost(before);
                    shifts.push((driver, after.shift(driver).cloned()));
                }
            }
        }
        let car_change = rides.first().and_then(|&ride| CarChange::for_ride(problem, before, after, ride));
        Self { change: lines.total(), lines, shifts, moves, car_change }
    }

    /// The roster must be the one that the preview was made for. The shifts get their kindest times, at the same cost.
    pub fn apply(&self, problem: &Problem, roster: &mut Roster) {
        self.apply_as_timed(problem, roster);
        roster.be_kind(problem, self.shifts.iter().map(|shift| shift.0));
        roster.recount(problem);
        roster.settle_cars(problem);
    }

    /// For a trial, whose times nobody sees.
    pub(super) fn apply_as_timed(&self, problem: &Problem, roster: &mut Roster) {
        for (driver, shift) in &self.shifts {
            roster.set_shift(problem, *driver, shift.clone().map(Arc::new));
        }
        for &(ride, to) in &self.moves {
            roster.place(problem, ride, to);
        }
        roster.recount(problem);
        roster.settle_cars(problem);
    }
}

/// A ride that has been picked up, ready to be tried in many places.
pub struct Lift<'a> {
    problem: &'a Problem,
    before: &'a Roster,
    ride: RideIx,
    /// The roster with the ride bumped.
    without: Result<Roster, Refusal>,
    /// A copy of it in which each move is made and taken back. A copy for every driver is too slow on a large day.
    trial: RefCell<Option<Roster>>,
    /// Likewise, a copy of the problem whose rules are bent and put back.
    bent: RefCell<Option<Problem>>,
}

impl<'a> Lift<'a> {
    pub fn new(problem: &'a Problem, roster: &'a Roster, ride: RideIx) -> Self {
        Self {
            problem,
            before: roster,
            ride,
            without: without(problem, roster, ride),
            trial: RefCell::default(),
            bent: RefCell::default(),
        }
    }

    /// The roster without the ride, if the ride may go to this place at all.
    pub(super) fn freed_for(&self, to: Placement) -> Result<&Roster, Refusal> {
        if self.before.placement(self.ride) == to {
            return Err(Refusal::AlreadyThere);
        }
        if let Some(lock) = self.problem[self.ride].locked_to.filter(|&lock| lock != to) {
            return Err(Refusal::Locked(lock));
        }
        match to {
            Placement::Driver(driver) if let Some(why) = self.problem.absence(driver) => Err(Refusal::Absent(why)),
            Placement::Driver(driver) if self.problem[driver].shift_locked => Err(Refusal::ShiftLocked(driver)),
            _ => self.without.as_ref().map_err(|refusal| *refusal),
        }
    }

    pub fn preview(&self, to: Placement) -> Result<Preview, Refusal> {
        let (problem, ride, without) = (self.problem, self.ride, self.freed_for(to)?);
        let mut shift = None;
        match to {
            Placement::Driver(driver) => {
                let mut inserter = Inserter::new(problem, true);
                inserter.begin(ride, f64::INFINITY);
                inserter.scan(without, driver);
                let found = inserter.best(without, usize::MAX, || false).map(|found| Ok(found.draft));
                let draft = found.unwrap_or_else(|| why_not(problem, without, ride, driver))?;
                shift = Some(Arc::new(Shift::of(problem, draft)));
            }
            Placement::Contractor(contractor) => {
                farm_out(problem, ride, contractor).map_err(Refusal::Breaks)?;
                if !without.takes_more(contractor) {
                    return Err(Refusal::ContractorFull(contractor));
                }
            }
            Placement::Bumped => {}
        }
        Ok(self.trying(without, to, shift, |after| Preview::between(problem, self.before, after, &[ride])))
    }

    /// As `preview`, for a person to read: a wait that it tells is the wait that forcing the move gives.
    pub fn verdict(&self, to: Placement) -> Result<Preview, Refusal> {
        self.preview(to).map_err(|refusal| match (refusal, to, &self.without) {
            (Refusal::Breaks(late @ Violation::Late { .. }), Placement::Driver(driver), Ok(without)) => {
                let mut bent = self.bent.borrow_mut();
                let bent = bent.get_or_insert_with(|| self.problem.clone());
                Refusal::Breaks(as_forced(self.problem, bent, without, self.ride, driver).unwrap_or(late))
            }
            _ => refusal,
        })
    }

    /// When the driver would pick the ride up, once this preview of it is applied.
    pub fn pickup(&self, preview: &Preview, driver: DriverIx) -> Option<Time> {
        let (problem, to) = (self.problem, Placement::Driver(driver));
        let shift = preview.shifts.iter().find(|(changed, _)| *changed == driver)?.1.clone().map(Arc::new);
        self.trying(self.freed_for(to).ok()?, to, shift, |after| {
            after.be_kind(problem, [driver]);
            let mut visits = Timeline::of(problem, after.shift(driver)?).tours.into_iter().flat_map(|tour| tour.visits);
            Some(visits.find(|visit| visit.what == What::Stop(problem[self.ride].first))?.start)
        })
    }

    /// Makes the move, looks, and takes it back.
    fn trying<T>(
        &self,
        without: &Roster,
        to: Placement,
        shift: Option<Arc<Shift>>,
        look: impl FnOnce(&mut Roster) -> T,
    ) -> T {
        let (problem, ride, mut trial) = (self.problem, self.ride, self.trial.borrow_mut());
        let after = trial.get_or_insert_with(|| without.clone());
        let displaced = shift.map(|shift| (shift.driver, after.set_shift(problem, shift.driver, Some(shift))));
        after.place(problem, ride, to);
        let seen = look(after);
        if let Some((driver, shift)) = displaced {
            after.set_shift(problem, driver, shift);
        }
        after.place(problem, ride, Placement::Bumped);
        seen
    }
}

fn without(problem: &Problem, roster: &Roster, ride: RideIx) -> Result<Roster, Refusal> {
    let mut without = roster.clone();
    match roster.placement(ride) {
        Placement::Driver(driver) if problem[driver].shift_locked => return Err(Refusal::ShiftLocked(driver)),
        Placement::Driver(driver) => {
            let work =
                without_rides(problem, roster.shift(driver).map_or(&[], |shift| &shift.work), |other| other == ride);
            let draft = redraft_joined(problem, roster, driver, work).map_err(|why| Refusal::Strands(driver, why))?;
            without.set_shift(problem, driver, draft.map(|draft| Arc::new(Shift::of(problem, draft))));
        }
        _ => _ = without.place(problem, ride, Placement::Bumped),
    }
    Ok(without)
}

/// A ride that had a car to itself may leave two tours in one car, which are made one unless that costs more.
fn redraft_joined(
    problem: &Problem,
    roster: &Roster,
    driver: DriverIx,
    work: Work,
) -> Result<Option<Draft>, Violation> {
    let (mut joined, mut car) = (work.clone(), None);
    joined.retain(|step| !matches!(*step, Step::Car(pool) if car.replace(pool) == Some(pool)));
    let joined =
        (joined.len() < work.len()).then(|| roster.draft(problem, driver, &joined, Precision::Exact).ok()).flatten();
    match (roster.redraft(problem, driver, work, Precision::Exact), joined) {
        (Ok(Some(apart)), Some(joined)) if apart.net < joined.net - 1e-9 => Ok(Some(apart)),
        (_, Some(joined)) => Ok(Some(joined)),
        (apart, None) => apart,
    }
}

pub fn preview(problem: &Problem, roster: &Roster, ride: RideIx, to: Placement) -> Result<Preview, Refusal> {
    Lift::new(problem, roster, ride).verdict(to)
}

/// Gives the ride to this driver, and the rides in its way to whoever takes them for least, or to the tray.
pub fn make_room(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Option<Preview> {
    let without = Lift::new(problem, roster, ride).freed_for(Placement::Driver(driver)).ok()?.clone();
    let mut editor = Editor::new(problem, without, 0);
    let mut rides = editor.insert_and_bump(ride, driver)?;
    rides.insert(0, ride);
    Some(Preview::between(problem, roster, &editor.roster, &rides))
}
