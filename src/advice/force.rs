//! Forces a ride on a driver against the rules, going no further than it takes.

use std::sync::Arc;

use super::refusal::HOPELESSLY_LATE;
use super::sharing::sharings;
use super::{Lift, Refusal};
use crate::day::{Day, LateStop, LongRide, Override, Waivers, When};
use crate::problem::{DriverIx, Placement, Problem, RideIx, Seconds};
use crate::schedule::{
    Draft, Misfit, Precision, Roster, Shift, Step, Timeline, Violation, What, Work, audit, first_clash, worst_missed,
};

/// A delay runs on from stop to stop, and each is a waiver of its own.
const MOST_WAIVERS: usize = 60;
/// Among positions, a broken rule that is not about time counts as this much delay.
const RULE_WEIGHT: Seconds = Seconds::minutes(30);

/// So many positions with the car empty are worked out in full, and so many with company.
const MOST_POSITIONS: usize = 4;

/// A move that breaks rules, worked out in full.
#[derive(Clone, Debug)]
pub struct Forced {
    /// The rules that it breaks, in words.
    pub broke: Vec<String>,
    pub change: f64,
    /// With the plan, the locks, and the override last among its own.
    day: Day,
}

impl Forced {
    pub fn into_day(mut self, by: &str, at: When, reason: &str) -> Day {
        if let Some(record) = self.day.overrides.last_mut() {
            (record.by, record.at, record.reason) = (by.into(), Some(at), reason.into());
            (record.cost_change, record.broke) = ((self.change * 100.0).round() / 100.0, self.broke);
        }
        self.day
    }
}

/// Locks, a missing road and a missing car are not rules that a person can waive.
pub fn force(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Result<Forced, Refusal> {
    let without = Lift::new(problem, roster, ride).freed_for(Placement::Driver(driver))?.clone();
    let mut bent = problem.clone();
    let Bent { waivers, draft, .. } =
        least_bent(problem, &mut bent, &without, ride, driver).0.map_err(Refusal::Breaks)?;
    let mut after = without;
    after.set_shift(&bent, driver, Some(Arc::new(Shift::of(&bent, draft))));
    let giver = if let Placement::Driver(giver) = roster.placement(ride) { Some(giver) } else { None };
    after.be_kind(&bent, giver.into_iter().chain([driver]));
    after.recount(&bent);

    let (id, name) = (problem.ride_id(ride), problem.driver_id(driver));
    let mut day = Day { plan: Some(after.to_plan(&bent)), ..Day::clone(&problem.day) };
    let record = Override { ride: id.into(), driver: name.into(), waives: waivers, ..Override::default() };
    for booking in day.rides.iter_mut().filter(|it| it.id == id || record.rides_delayed().any(|other| *other == it.id))
    {
        booking.locked_to = Some(name.into());
    }
    day.overrides.retain(|earlier| earlier.ride != id);
    day.overrides.push(record);
    let known = audit(problem, &roster.to_plan(problem)).faults;
    let faults = day.plan.iter().flat_map(|plan| audit(problem, plan).faults).filter(|fault| !known.contains(fault));
    Ok(Forced { broke: faults.map(|fault| fault.text).collect(), change: after.cost() - roster.cost(), day })
}

/// What a refusal for lateness comes to once the move is worked out as `force` would make it: the longest wait, or what
/// keeps a position with a short one from being forced. `scratch` is a copy of the problem, and is left as it was.
pub(super) fn as_forced(
    problem: &Problem,
    scratch: &mut Problem,
    without: &Roster,
    ride: RideIx,
    driver: DriverIx,
) -> Option<Violation> {
    let (best, obstacle) = least_bent(problem, scratch, without, ride, driver);
    let timeline = best.map(|best| Timeline::of(scratch, &Shift::of(scratch, best.draft)));
    restore(scratch, problem, without, ride, driver);
    let visits = timeline.iter().flat_map(|timeline| &timeline.tours).flat_map(|tour| &tour.visits);
    let late = visits.filter_map(|visit| match visit.what {
        What::Stop(stop) if visit.start > problem[stop].latest => Some((stop, visit.start - problem[stop].latest)),
        _ => None,
    });
    match late.max_by_key(|&(stop, by)| problem[stop].wait(by)) {
        Some((stop, by)) if by <= HOPELESSLY_LATE || obstacle.is_none() => Some(Violation::Late { stop, by }),
        _ => obstacle,
    }
}

struct Bent {
    waivers: Waivers,
    draft: Draft,
    /// By how much its stops are missed, the weight of its waivers, and its cost.
    rank: (Seconds, Seconds, f64),
}

/// Takes back the waivers of a move.
fn restore(bent: &mut Problem, problem: &Problem, without: &Roster, ride: RideIx, driver: DriverIx) {
    bent.drivers[driver.ix()].clone_from(&problem[driver]);
    for ride in without.shift(driver).into_iter().flat_map(|shift| shift.rides(problem)).chain([ride]) {
        bent.rides[ride.ix()].clone_from(&problem[ride]);
        problem[ride].stops().for_each(|stop| bent.stops[stop.ix()].clone_from(&problem[stop]));
    }
}

/// The best position, whose waivers `bent` is left with, and what kept one with less delay from being forced.
fn least_bent(
    problem: &Problem,
    bent: &mut Problem,
    without: &Roster,
    ride: RideIx,
    driver: DriverIx,
) -> (Result<Bent, Violation>, Option<Violation>) {
    let (mut best, mut obstacle) = (None::<Bent>, None);
    for (work, tour) in positions(problem, without, ride, driver) {
        let missed = missed_by(problem, driver, &work);
        if best.as_ref().is_some_and(|best| best.rank.0 < missed) {
            continue;
        }
        let mut bending = Bending { problem: bent, ride, driver, waivers: Waivers::default(), weight: Seconds::ZERO };
        match bending.until_it_fits(without, &work, tour) {
            Ok(draft) if best.as_ref().is_some_and(|best| best.rank <= (missed, bending.weight, draft.net)) => {}
            Ok(draft) => {
                best = Some(Bent { rank: (missed, bending.weight, draft.net), waivers: bending.waivers, draft })
            }
            Err(violation) => obstacle = obstacle.or(best.is_none().then_some(violation)),
        }
        restore(bent, problem, without, ride, driver);
    }
    if let Some(Bent { waivers, .. }) = &best {
        let delayed = waivers.late.iter().map(|it| &it.ride).chain(waivers.long.iter().map(|it| &it.ride));
        for other in delayed.filter_map(|id| problem.names.ride(id)) {
            bent.rides[other.ix()].locked_to = Some(Placement::Driver(driver));
        }
        bent.waive(ride, driver, waivers);
    }
    (best.ok_or(obstacle.unwrap_or(Violation::NoCar)), obstacle)
}

/// The work with the ride at each point where the car is empty, and the step that begins its tour; for an idle driver,
/// in each of their cars; and for a shared ride, beside the others too. The few with the least delay come out.
fn positions(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Vec<(Work, usize)> {
    let stops = || problem[ride].stops().map(Step::Stop);
    let Some(shift) = roster.shift(driver) else {
        return problem[driver]
            .pools
            .iter()
            .rev()
            .map(|&pool| ([Step::Car(pool)].into_iter().chain(stops()).collect(), 0))
            .collect();
    };
    let tour_at = |at: usize| shift.work[..at].iter().rposition(|step| matches!(step, Step::Car(_))).unwrap_or(0);
    let alone = shift.cuts().map(|(cut, _)| {
        let mut work = Work::from_slice(&shift.work);
        work.insert_many(cut, stops());
        (work, tour_at(cut))
    });
    // No override gives a seat that is taken, or a share in a private ride.
    let may_give_way = |work: &Work| {
        let fault = roster.draft(problem, driver, work, Precision::Quick).err();
        !matches!(fault, Some(Violation::Overfull { .. } | Violation::NotAlone { .. }))
    };
    let shared = sharings(problem, shift, ride).filter(|it| may_give_way(&it.work));
    let least_delayed = |mut positions: Vec<(Work, usize)>| {
        let too_long = |work: &Work| match first_clash(problem, driver, work) {
            Some(Violation::RidesTooLong { by, .. }) => by,
            _ => Seconds::ZERO,
        };
        positions.sort_by_cached_key(|(work, _)| (missed_by(problem, driver, work), too_long(work)));
        positions.into_iter().take(MOST_POSITIONS)
    };
    least_delayed(alone.collect())
        .chain(least_delayed(shared.map(|it| (it.work, tour_at(it.pickup))).collect()))
        .collect()
}

/// Positions are ranked by this first, as refusals rank them.
fn missed_by(problem: &Problem, driver: DriverIx, work: &Work) -> Seconds {
    worst_missed(problem, driver, work).map_or(Seconds::ZERO, |(_, all)| all)
}

struct Bending<'a> {
    /// With the waivers so far.
    problem: &'a mut Problem,
    ride: RideIx,
    driver: DriverIx,
    waivers: Waivers,
    weight: Seconds,
}

impl Bending<'_> {
    fn until_it_fits(&mut self, roster: &Roster, work: &Work, tour: usize) -> Result<Draft, Violation> {
        let mut violation = Violation::NoCar;
        for _ in 0..MOST_WAIVERS {
            self.problem.waive(self.ride, self.driver, &self.waivers);
            violation =
                match roster.draft_with_best_car(self.problem, self.driver, work.clone(), tour, Precision::Exact) {
                    Ok(draft) => return Ok(draft),
                    // Where no other car helps, what counts is what is wrong with this one.
                    Err(found @ (Violation::Unfit { .. } | Violation::NoCarFree { .. })) => {
                        roster.draft(self.problem, self.driver, work, Precision::Exact).err().unwrap_or(found)
                    }
                    Err(found) => found,
                };
            self.give_way(violation, work[tour])?;
        }
        Err(violation)
    }

    fn give_way(&mut self, violation: Violation, car: Step) -> Result<(), Violation> {
        let Self { problem, waivers, .. } = self;
        let (booking, driver) = (&problem.day.rides[self.ride.ix()], &problem[self.driver]);
        let mut weight = RULE_WEIGHT;
        match (violation, car) {
            (Violation::Unfit { ride, why }, Step::Car(pool)) if ride == self.ride => match why {
                Misfit::Seats => waivers.seats = Some(problem[pool].room.seats as u32),
                Misfit::Space(space) => waivers.spaces.push(problem.spaces[space].clone()),
                Misfit::CategoryTooLow | Misfit::CategoryTooHigh => waivers.category = Some(problem[pool].category),
                Misfit::Lacks(tag) => waivers.tags.push(booking.needs[tag].clone()),
                Misfit::Barred(tag) => waivers.tags.push(booking.barred[tag].clone()),
                Misfit::OtherCar | Misfit::OffSick | Misfit::BrokenDown => return Err(violation),
            },
            (Violation::Late { stop, by }, _) if !problem.is_made(stop) => {
                let (late, index, latest) =
                    (problem[stop].ride, problem[stop].index, problem.clock.when(problem[stop].latest + by));
                let id = problem.ride_id(late).to_owned();
                waivers.late.retain(|earlier| (&earlier.ride, earlier.stop) != (&id, index));
                waivers.late.push(LateStop { ride: id, stop: index, latest });
                problem.rides[late.ix()].locked_to = Some(Placement::Driver(self.driver));
                weight = by;
            }
            (Violation::NoSpace { space, .. }, _) if problem[self.ride].load.spaces[space] > 0 => {
                waivers.spaces.push(problem.spaces[space].clone())
            }
            (Violation::RidesTooLong { ride: long, by }, _) => {
                let id = problem.ride_id(long).to_owned();
                waivers.long.retain(|earlier| earlier.ride != id);
                let longest = problem.time_aboard(long) + problem[long].max_ride + by;
                waivers.long.push(LongRide { ride: id, max_ride_min: f64::from(longest) / 60.0 });
                problem.rides[long.ix()].locked_to = Some(Placement::Driver(self.driver));
                weight = by;
            }
            (Violation::DrivesTooLong { by }, _) => {
                let most = problem.driving_left_out(self.driver) + driver.max_drive + by;
                (waivers.max_drive_min, weight) = (Some(f64::from(most) / 60.0), by)
            }
            (Violation::EndsLate { by }, _) => {
                (waivers.end_latest, weight) = (Some(problem.clock.when(driver.end_latest + by)), by)
            }
            (Violation::TooLong { by }, _) => {
                (waivers.max_shift_min, weight) = (Some(f64::from(driver.max_shift + by) / 60.0), by)
            }
            (Violation::Break { rule }, _) => waivers.breaks.push(driver.breaks[rule].position),
            _ => return Err(violation),
        }
        self.weight = self.weight.saturating_add(weight);
        Ok(())
    }
}
