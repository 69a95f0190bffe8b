//! Cuts a live day at its clock and makes its plan whole again, after anything has changed.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Instant;

use super::cut::Cut;
use super::heads::visits;
use super::impossible::release_unkept;
use super::{Live, give_back};
use crate::advice::why_unassigned;
use crate::day::{Bump, Move, Place, Plan, PlanShift};
use crate::problem::{Placement, Problem, RideIx};
use crate::schedule::{Roster, held_until};
use crate::search::{Annealer, Deadline, Editor, Threads};

/// A short annealing for a ride that is left over starts this cool, so that it moves few others.
const RESCUE_HEAT: f64 = 0.1;

/// Why a plan is mended.
#[derive(Clone, Copy)]
pub(super) struct Occasion<'a> {
    /// A plan for the rest of the day, in place of the day's own.
    pub tails: Option<&'a Plan>,
    /// The plan as drivers know it, where an event has changed the day's.
    pub told: Option<&'a Plan>,
    /// Rides that need a place, beside those that lose theirs.
    pub loose: &'a [String],
    /// Rides that go back to those who had them, if they can.
    pub wishes: &'a [Move],
    /// What has happened, for the cause of any ride that is bumped.
    pub words: &'a str,
    pub deadline: Deadline<'a>,
    /// There may be room now for confirmed rides that had no car already.
    pub retries: bool,
}

impl Default for Occasion<'_> {
    fn default() -> Self {
        Self { tails: None, told: None, loose: &[], wishes: &[], words: "", deadline: Deadline::none(), retries: false }
    }
}

impl Live {
    /// Returns words for each lock and duty that had to be released. Their rides may then go to anybody.
    pub(super) fn mend(&mut self, occasion: Occasion) -> Vec<String> {
        let before = self.recut(&occasion);
        let told = Some(occasion.told.unwrap_or(&before));
        let released = release_unkept(Arc::make_mut(&mut self.day));
        if !released.is_empty() {
            self.recut(&Occasion { tails: None, told, ..occasion });
        }
        let was_bumped: HashSet<&String> = told.iter().flat_map(|plan| &plan.bumped).collect();
        let is_confirmed = |id: &&String| {
            self.day.live.iter().flat_map(|state| &state.bumped).any(|it| it.confirmed && it.ride == **id)
        };
        let is_given_up = |id: &String| {
            occasion.tails.is_some_and(|plan| plan.bumped.contains(id)) && !was_bumped.contains(id)
                || occasion.wishes.iter().any(|wish| wish.ride == *id && wish.to.is_none())
        };
        let is_wanted =
            |id: &&String| !is_given_up(id) && (!was_bumped.contains(id) || occasion.retries && is_confirmed(id));
        let wanted: Vec<String> =
            self.day.plan.iter().flat_map(|plan| &plan.bumped).filter(is_wanted).cloned().collect();
        self.find_cars(&wanted, &Occasion { told, ..occasion });
        self.note_bumps(occasion.words, &was_bumped);
        self.forget_calls();
        released
    }

    /// Returns the plan as it was.
    pub(super) fn recut(&mut self, occasion: &Occasion) -> Plan {
        let own = self.day.plan.clone().unwrap_or_default();
        let tails = occasion.tails.unwrap_or(&own);
        let told: HashMap<_, _> = occasion.told.unwrap_or(tails).takers().collect();
        self.hold_late_cars(tails, occasion.tails.is_some());
        let mut rigid = Vec::new();
        let (problem, mut roster) = loop {
            self.cut = Arc::new(Cut::new(&self.day, Some(&self.cut), rigid.clone()));
            let problem = self.cut.snapshot(&self.day, tails, &told);
            let roster = Roster::adopt(&problem, problem.day.plan.as_ref()).0;
            let roster = give_back(&problem, roster, occasion.wishes);
            let wanted = |&ride: &RideIx| {
                let id = problem.ride_id(ride);
                let is_given_up = occasion.wishes.iter().any(|wish| wish.ride == id && wish.to.is_none());
                let placed = || told.get(id).is_some_and(Option::is_some) || occasion.loose.iter().any(|it| it == id);
                roster.placement(ride) == Placement::Bumped
                    && (problem[ride].locked_to.is_some() || placed() && !is_given_up)
            };
            let is_carried = |ride: RideIx| problem[ride].under_way.is_some() && problem.booking(ride).is_some();
            let mut loose: Vec<RideIx> = problem.all_rides().filter(wanted).collect();
            loose.sort_by_key(|&ride| (problem.booking(ride).is_some(), !is_carried(ride), problem.urgency(ride)));
            let roster = respond(&problem, roster, &loose, self.seed, occasion.deadline);
            let dropped =
                problem.all_rides().filter(|&ride| is_carried(ride) && roster.placement(ride) == Placement::Bumped);
            let known = rigid.len();
            let carriers = dropped.filter_map(|ride| match problem[ride].locked_to? {
                Placement::Driver(driver) => Some(driver),
                _ => None,
            });
            rigid.extend(carriers.filter(|driver| !self.cut.rigid.contains(driver)));
            if rigid.len() == known && !self.cut.lead_home(Arc::make_mut(&mut self.day), &problem, &roster) {
                break (problem, roster);
            }
        };
        roster.keep_duties(&problem);
        hold_again(&problem, &mut roster, tails);
        roster.settle_cars(&problem);
        let (plan, faults) = self.cut.splice(roster.to_plan(&problem));
        let is_passed =
            |place: &&Place| plan.shifts.iter().flat_map(visits).any(|it| it.via.as_ref() == Some(&place.id));
        let day = Arc::make_mut(&mut self.day);
        let waypoints = &self.cut.real.day.places[day.places.len()..];
        day.places.extend(waypoints.iter().filter(is_passed).cloned());
        day.plan = Some(plan);
        (self.problem, self.roster, self.faults) = (Arc::new(problem), roster, faults);
        self.seed += 1;
        own
    }

    /// A cause is worked out when a ride loses its place. Later it would only be that the time has passed.
    fn note_bumps(&mut self, occasion: &str, was_bumped: &HashSet<&String>) {
        let (problem, day) = (&self.problem, Arc::make_mut(&mut self.day));
        let (Some(plan), Some(state)) = (&day.plan, &mut day.live) else { return };
        let mut unexplained: HashSet<&str> = plan.bumped.iter().map(String::as_str).collect();
        state.bumped.retain(|bump| unexplained.remove(bump.ride.as_str()));
        for id in plan.bumped.iter().filter(|id| unexplained.contains(id.as_str())) {
            let why = problem.names.ride(id).map(|ride| why_unassigned(problem, &self.roster, ride));
            let why = why.unwrap_or_else(|| "Its time had passed".into());
            let cause = if occasion.is_empty() { why } else { format!("{occasion}. {why}") };
            state.bumped.push(Bump { ride: id.clone(), cause, confirmed: !was_bumped.contains(id) });
        }
    }
}

/// Every tail is timed anew at each moment, which loses the holds that only kindness asks for. A locked shift gets them
/// back too, if it had any.
fn hold_again(problem: &Problem, roster: &mut Roster, tails: &Plan) {
    roster.be_kind(problem, problem.all_drivers());
    let had_hold = |shift: &&PlanShift| visits(shift).any(|visit| held_until(problem, visit).is_some());
    let holders = tails.shifts.iter().filter(had_hold).filter_map(|shift| problem.names.driver(&shift.driver));
    let locked: Vec<_> = holders.filter(|&driver| problem[driver].shift_locked).collect();
    if !locked.is_empty() {
        let mut unlocked = problem.clone();
        locked.iter().for_each(|driver| unlocked.drivers[driver.ix()].shift_locked = false);
        roster.be_kind(&unlocked, locked);
    }
    roster.recount(problem);
}

/// The paper's Respond. No ride that has a car loses it to one of these, unless that is locked. Rip-up and redo moves
/// many rides, so it runs only for a ride that is left over, and counts only if it serves more.
fn respond(problem: &Problem, roster: Roster, loose: &[RideIx], seed: u64, deadline: Deadline) -> Roster {
    if loose.is_empty() {
        return roster;
    }
    let held = &problem
        .insisting(|ride| if roster.placement(ride) == Placement::Bumped { loose.contains(&ride).into() } else { 2 });
    let mut editor = Editor::new(held, roster.recounted(held), seed);
    let left = editor.insert_each(loose, Deadline::none());
    // A lock is released if it cannot be kept, so it gets all the time that it takes.
    let (locked, free) = left.into_iter().partition(|&ride| problem[ride].locked_to.is_some());
    editor.make_room_for(locked, Deadline::none());
    editor.make_room_for(free, deadline);
    let mut best = editor.roster;
    if let Some(end) = deadline.at.filter(|_| loose.iter().any(|&ride| best.placement(ride) == Placement::Bumped)) {
        // Writing the plan takes time too.
        let deadline = deadline.or(Instant::now() + end.saturating_duration_since(Instant::now()) / 2);
        Annealer::new(held, &Threads::new(1), seed).cool(best.clone(), RESCUE_HEAT, None, deadline, &mut |found| {
            let serves_more = found.beats(&best) && found.serves_all_of(&best) && !best.serves_all_of(found);
            if serves_more {
                best = found.clone();
            }
            !serves_more
        });
    }
    best.recounted(problem)
}
