//! Two plans, ride by ride and shift by shift. Rides and drivers are matched by id, so the days may differ too.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::edits::{self, Edit};
use super::rounded;
use crate::day::{Approval, Plan, Ride, When};
use crate::problem::Problem;
use crate::schedule::{Line, audit};

/// Where a ride stands. With neither driver nor contractor, it is bumped.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Standing {
    pub driver: Option<String>,
    pub contractor: Option<String>,
    pub car: Option<String>,
    pub pickup: Option<When>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct RideChange {
    pub ride: String,
    pub change: Change,
    /// None where the day does not have the ride.
    pub before: Option<Standing>,
    pub after: Option<Standing>,
}

/// The first of these that applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Change {
    Added,
    Removed,
    Bumped,
    Served,
    Rebooked,
    Moved,
    Retimed,
    OtherCar,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Hours {
    pub start: When,
    pub end: When,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ShiftChange {
    pub driver: String,
    pub before: Option<Hours>,
    pub after: Option<Hours>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LineChange {
    #[serde(serialize_with = "by_key")]
    pub line: Line,
    pub before: f64,
    pub after: f64,
}

fn by_key<S: serde::Serializer>(line: &Line, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(line.key())
}

/// A plan with all that it takes to compare a later one with it. Nobody has signed it yet.
pub fn as_it_stands(problem: &Problem, plan: Plan) -> Approval {
    let (day, lines) = (&problem.day, audit(problem, &plan).lines.iter_of_plan());
    Approval {
        plan,
        rides: day.rides.clone(),
        drivers: day.drivers.clone(),
        cars: day.cars.clone(),
        contractors: day.contractors.clone(),
        lines: lines.map(|(line, amount)| (line.key().into(), rounded(amount))).filter(|line| line.1 != 0.0).collect(),
        ..Approval::default()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Comparison {
    pub cost_before: f64,
    pub cost_change: f64,
    /// Of that, in money that somebody is paid.
    pub paid_change: f64,
    pub lines: Vec<LineChange>,
    pub edits: Vec<Edit>,
    pub served_change: i64,
    /// Only what differs, the gravest kind of change first.
    pub rides: Vec<RideChange>,
    pub shifts: Vec<ShiftChange>,
}

impl Change {
    pub fn label(self) -> &'static str {
        match self {
            Self::Added => "New ride",
            Self::Removed => "Removed",
            Self::Bumped => "No longer served",
            Self::Served => "Now served",
            Self::Rebooked => "Booking changed",
            Self::Moved => "Moved",
            Self::Retimed => "Another time",
            Self::OtherCar => "Another car",
        }
    }
}

impl Standing {
    pub fn taker(&self) -> Option<&str> {
        self.driver.as_deref().or(self.contractor.as_deref())
    }
}

impl Comparison {
    /// From an earlier day and its plan, to a plan for `problem`.
    pub fn new(problem: &Problem, old: &Approval, plan: &Plan) -> Self {
        let (old_rides, old_plan) = (&old.rides, &old.plan);
        let (mut before, mut after) = (standings(problem, old_plan), standings(problem, plan));
        let served = |all: &FxHashMap<&str, Standing>| all.values().filter_map(Standing::taker).count() as i64;
        let served_change = served(&after) - served(&before);
        let booked: FxHashMap<&str, &Ride> = old_rides.iter().map(|ride| (ride.id.as_str(), ride)).collect();
        let mut rides = Vec::new();
        for ride in &problem.day.rides {
            let id = ride.id.as_str();
            let (before, after) = (before.remove(id), after.remove(id).unwrap_or_default());
            // A lock is a decision about the plan, not a part of the booking.
            let rebooked =
                booked.get(id).is_some_and(|&old| Ride { locked_to: ride.locked_to.clone(), ..old.clone() } != *ride);
            if let Some(change) = before.as_ref().map_or(Some(Change::Added), |old| change(old, &after, rebooked)) {
                rides.push(RideChange { ride: id.into(), change, before, after: Some(after) });
            }
        }
        let mut gone: Vec<_> = before.into_iter().collect();
        gone.sort_unstable_by_key(|&(id, _)| id);
        rides.extend(gone.into_iter().map(|(id, old)| RideChange {
            ride: id.into(),
            change: Change::Removed,
            before: Some(old),
            after: None,
        }));
        rides.sort_by_key(|ride| ride.change);
        let (cost_before, cost_change) = (old_plan.cost, rounded(plan.cost - old_plan.cost));
        let (lines, edits) = (line_changes(problem, old, plan), edits::since(old, &problem.day));
        let paid_change = rounded(lines.iter().filter(|it| it.line.is_paid()).map(|it| it.after - it.before).sum());
        Self {
            cost_before,
            cost_change,
            paid_change,
            lines,
            edits,
            served_change,
            rides,
            shifts: shift_changes(problem, old_plan, plan),
        }
    }

    pub fn is_same(&self) -> bool {
        self.rides.is_empty() && self.shifts.is_empty() && self.edits.is_empty() && self.cost_change == 0.0
    }
}

/// Those that are not zero on both sides. An approval that kept no lines is priced by the day as it is now.
fn line_changes(problem: &Problem, old: &Approval, plan: &Plan) -> Vec<LineChange> {
    let repriced = old.lines.is_empty().then(|| audit(problem, &old.plan).lines);
    let before = |line: Line| repriced.map(|lines| lines[line]).or(old.lines.get(line.key()).copied()).unwrap_or(0.0);
    let change = |(line, after)| LineChange { line, before: rounded(before(line)), after: rounded(after) };
    audit(problem, plan).lines.iter_of_plan().map(change).filter(|it| it.before != 0.0 || it.after != 0.0).collect()
}

fn change(old: &Standing, new: &Standing, rebooked: bool) -> Option<Change> {
    match (old.taker(), new.taker()) {
        (Some(_), None) => Some(Change::Bumped),
        (None, Some(_)) => Some(Change::Served),
        _ if rebooked => Some(Change::Rebooked),
        (from, to) if from != to => Some(Change::Moved),
        _ if old.pickup != new.pickup => Some(Change::Retimed),
        _ => (old.car != new.car).then_some(Change::OtherCar),
    }
}

/// The same moment is written the same way, whatever offset its file gave it.
fn local(problem: &Problem, when: &When) -> When {
    problem.clock.when(problem.clock.time(when))
}

fn standings<'a>(problem: &Problem, plan: &'a Plan) -> FxHashMap<&'a str, Standing> {
    let mut all: FxHashMap<_, _> = plan.bumped.iter().map(|ride| (ride.as_str(), Standing::default())).collect();
    for farmed in &plan.farmed {
        all.insert(&farmed.ride, Standing { contractor: Some(farmed.contractor.clone()), ..Standing::default() });
    }
    for (shift, tour) in plan.shifts.iter().flat_map(|shift| shift.tours.iter().map(move |tour| (shift, tour))) {
        for (ride, visit) in tour.visits.iter().filter_map(|visit| Some((visit.ride.as_deref()?, visit))) {
            all.entry(ride).or_insert_with(|| Standing {
                driver: Some(shift.driver.clone()),
                contractor: None,
                car: Some(tour.car.clone()),
                pickup: Some(local(problem, &visit.start)),
            });
        }
    }
    all
}

fn shift_changes(problem: &Problem, old: &Plan, new: &Plan) -> Vec<ShiftChange> {
    let (mut changes, mut position) = (Vec::new(), FxHashMap::default());
    for (plan, is_new) in [(old, false), (new, true)] {
        for shift in &plan.shifts {
            let at = *position.entry(&shift.driver).or_insert(changes.len());
            if at == changes.len() {
                changes.push(ShiftChange { driver: shift.driver.clone(), before: None, after: None });
            }
            let side = if is_new { &mut changes[at].after } else { &mut changes[at].before };
            *side = Some(Hours { start: local(problem, &shift.start), end: local(problem, &shift.end) });
        }
    }
    changes.retain(|shift| shift.before != shift.after);
    changes
}
