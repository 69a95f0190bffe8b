//! Why a ride cannot go somewhere.

use crate::problem::{ContractorIx, DriverIx, Placement, Problem, RideIx, Time};
use crate::schedule::{Draft, Precision, Roster, Step, Violation, Work, first_clash, ride_fit};

/// Past this, "late" misleads: the driver is simply doing something else.
const HOPELESSLY_LATE: Time = 45 * 60;
/// Only the wording depends on how many ways of sharing are tried.
const MOST_SHARINGS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    AlreadyThere,
    OffSick,
    Locked(Placement),
    ShiftLocked(DriverIx),
    /// The driver who has the ride cannot do the rest without it.
    Strands(DriverIx, Violation),
    ContractorFull(ContractorIx),
    StartsAt(Time),
    EndsAt(Time),
    Busy(RideIx),
    /// No car suits both the ride and this one, which the driver has.
    NoCarForBoth(RideIx),
    Breaks(Violation),
}

impl Refusal {
    /// A short phrase that reads well in a driver's row, or after their name and a colon.
    pub fn words(&self, problem: &Problem) -> String {
        match *self {
            Self::OffSick => "off sick".into(),
            Self::AlreadyThere => "already here".into(),
            Self::Locked(Placement::Driver(driver)) => format!("locked to {}", problem.driver_id(driver)),
            Self::Locked(Placement::Contractor(firm)) => format!("locked to {}", problem.contractor_id(firm)),
            Self::Locked(Placement::Bumped) => "held in the tray".into(),
            Self::ShiftLocked(driver) => format!("{}'s shift is locked", problem.driver_id(driver)),
            Self::Strands(driver, why) => format!("without it, {}: {}", problem.driver_id(driver), why.words(problem)),
            Self::ContractorFull(firm) => format!("takes no more than {} rides", problem[firm].max_rides),
            Self::StartsAt(time) => format!("cannot start before {}", problem.clock.hhmm(time)),
            Self::EndsAt(time) => format!("must finish by {}", problem.clock.hhmm(time)),
            Self::Busy(ride) => format!("busy with {}", problem.ride_id(ride)),
            Self::NoCarForBoth(ride) => format!("no car suits both this and {}", problem.ride_id(ride)),
            Self::Breaks(violation) => violation.words(problem),
        }
    }
}

/// Times the ride at every point of the shift where the car is empty, and gives the failure that comes nearest to
/// fitting. This is the plain evaluation, so should one of them fit after all, that is returned.
pub(super) fn why_not(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Result<Draft, Refusal> {
    let (data, booking) = (&problem[driver], &problem[ride]);
    if problem[booking.first].latest < data.start_earliest {
        return Err(Refusal::StartsAt(data.start_earliest));
    }
    if problem[booking.first].earliest > data.end_latest {
        return Err(Refusal::EndsAt(data.end_latest));
    }
    let idle = [Step::Car(*data.pools.first().ok_or(Refusal::Breaks(Violation::NoCar))?)];
    let misfits = data.pools.iter().map(|&pool| ride_fit(problem, ride, data, pool).err());
    if let Some(why) = misfits.collect::<Option<Vec<_>>>().and_then(|misfits| misfits.last().copied()) {
        return Err(Refusal::Breaks(Violation::Unfit { ride, why }));
    }
    let shift = roster.shift(driver);
    let old = shift.map_or(&idle[..], |shift| &shift.work);
    let cuts = shift.into_iter().flat_map(|shift| shift.cuts()).map(|cut| cut.0).chain(shift.is_none().then_some(1));
    let mut nearest = (Time::MAX, Refusal::Breaks(Violation::NoCar));
    for cut in cuts {
        let mut work = Work::from_slice(old);
        work.insert_many(cut, booking.stops().map(Step::Stop));
        let tour = old[..cut].iter().rposition(|step| matches!(step, Step::Car(_))).unwrap_or(0);
        if let Some(failure) = clash(problem, driver, ride, &work, cut) {
            nearest = if failure.0 < nearest.0 { failure } else { nearest };
            continue;
        }
        // Beginning with a car that suits the ride, the first to be refused is the other ride.
        let suits = |pool: &_| ride_fit(problem, ride, data, *pool).is_ok();
        if !matches!(&work[tour], Step::Car(pool) if suits(pool)) {
            work[tour] = data.pools.iter().copied().find(suits).map_or(work[tour], Step::Car);
        }
        let failure = match roster.draft_with_best_car(problem, driver, work, tour, Precision::Exact) {
            Ok(draft) => return Ok(draft),
            Err(Violation::Unfit { ride: other, .. }) if other != ride => (0, Refusal::NoCarForBoth(other)),
            Err(other) => (0, Refusal::Breaks(other)),
        };
        if failure.0 < nearest.0 {
            nearest = failure;
        }
    }
    let blames_time = matches!(nearest.1, Refusal::Busy(_) | Refusal::Breaks(Violation::Late { .. }));
    if blames_time && booking.shared && lacks_only_room(problem, roster, ride, driver, old) {
        return Err(Refusal::Breaks(Violation::Overfull { ride }));
    }
    Err(nearest.1)
}

/// Whether there is time for a shared ride among the loads of this work, and too little room beside them.
fn lacks_only_room(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx, old: &[Step]) -> bool {
    let stops: Work = problem[ride].stops().map(Step::Stop).collect();
    let in_time = |work: &Work| first_clash(problem, driver, work).is_none();
    let with_pickup = |at: usize| Work::from_iter(old[..at].iter().chain(&stops[..1]).chain(&old[at..]).copied());
    let pickups: Vec<usize> = (1..old.len()).filter(|&at| in_time(&with_pickup(at))).collect();
    let spans = (0..old.len()).flat_map(|span| pickups.iter().map(move |&at| (at, at + span)));
    spans.filter(|&(_, drop)| drop <= old.len()).take(MOST_SHARINGS).any(|(at, drop)| {
        let mut work = with_pickup(at);
        work.insert_from_slice(drop + 1, &stops[1..]);
        in_time(&work)
            && matches!(roster.draft(problem, driver, &work, Precision::Exact), Err(Violation::Overfull { .. }))
    })
}

/// Why the times alone rule out the ride at step `cut` of this work, whatever the car and the breaks, and by how much.
fn clash(problem: &Problem, driver: DriverIx, ride: RideIx, work: &[Step], cut: usize) -> Option<(Time, Refusal)> {
    let violation = first_clash(problem, driver, work)?;
    let Violation::Late { stop, by } = violation else { return Some((Time::MAX - 1, Refusal::Breaks(violation))) };
    let before = if let Step::Stop(before) = work[cut - 1] { Some(problem[before].ride) } else { None };
    let other = if problem[stop].ride == ride { before } else { Some(problem[stop].ride) };
    Some((by, other.filter(|_| by > HOPELESSLY_LATE).map_or(Refusal::Breaks(violation), Refusal::Busy)))
}
