//! Why a ride cannot go somewhere.

use super::sharing::sharings;
use crate::problem::{Absence, ContractorIx, DriverIx, Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Draft, Precision, Roster, Shift, Step, Violation, Work, first_clash, ride_fit, worst_missed};

/// Past this, "late" misleads: the driver is simply doing something else.
pub(super) const HOPELESSLY_LATE: Seconds = Seconds::minutes(45);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    AlreadyThere,
    Absent(Absence),
    Locked(Placement),
    ShiftLocked(DriverIx),
    /// The driver who has the ride cannot do the rest without it.
    Strands(DriverIx, Violation),
    ContractorFull(ContractorIx),
    StartsAt(Time),
    EndsAt(Time),
    /// The other days leave the driver no later start, no earlier end, or no more hours.
    RestsUntil(DriverIx),
    RestsFrom(DriverIx),
    WeekIsFull(DriverIx),
    Busy(RideIx),
    /// No car suits both the ride and this one, which the driver has.
    NoCarForBoth(RideIx),
    /// Others fill a space for this stretch of the shift, wholly or but for too few.
    SpaceTaken {
        space: usize,
        some_free: bool,
        from: Time,
        until: Time,
    },
    Breaks(Violation),
}

impl Refusal {
    /// Puts near misses first: by how much time they miss, and then by how easily the obstacle is put out of the way.
    pub fn distance(&self) -> (u8, Seconds) {
        use Violation::*;
        match *self {
            Self::Breaks(
                Late { by, .. } | EndsLate { by } | TooLong { by } | DrivesTooLong { by } | RidesTooLong { by, .. },
            ) => (if by > HOPELESSLY_LATE { 2 } else { 0 }, by),
            Self::Breaks(Break { .. } | NoCarFree { .. }) | Self::NoCarForBoth(_) | Self::SpaceTaken { .. } => {
                (1, Seconds::ZERO)
            }
            Self::Busy(_) | Self::ContractorFull(_) | Self::ShiftLocked(_) => (3, Seconds::ZERO),
            Self::Absent(_) => (5, Seconds::ZERO),
            _ => (4, Seconds::ZERO),
        }
    }

    /// A short phrase that reads well in a driver's row, or after their name and a colon.
    pub fn words(&self, problem: &Problem) -> String {
        match *self {
            Self::Absent(Absence::Sick) => "off sick".into(),
            Self::Absent(Absence::Finished) => "finished for the day".into(),
            Self::Absent(Absence::Off(driver)) => {
                let record = &problem.day.drivers[driver.ix()];
                format!("{} {}", record.id, problem.day.why_off(record).unwrap_or_default())
            }
            Self::RestsUntil(driver) => {
                let until = problem.clock.hhmm(problem[driver].start_earliest);
                format!("{} must rest until {until}", problem.driver_id(driver))
            }
            Self::RestsFrom(driver) => {
                let from = problem.clock.hhmm(problem[driver].end_latest);
                format!("{} must rest from {from}, before the next shift", problem.driver_id(driver))
            }
            Self::WeekIsFull(driver) => {
                let left = crate::schedule::duration(problem[driver].max_shift);
                format!("{} has only {left} left this week", problem.driver_id(driver))
            }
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
            Self::SpaceTaken { space, some_free, from, until } => {
                let (name, [from, until]) = (&problem.spaces[space], [from, until].map(|it| problem.clock.hhmm(it)));
                let lack = if some_free { format!("too few {name} spaces") } else { format!("no {name} space") };
                format!("{lack} between {from} and {until}")
            }
            Self::Breaks(violation) => violation.words(problem),
        }
    }
}

/// How far one position is from taking the ride; the nearest is first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Miss {
    /// The stops' times can be kept, and another rule is broken: by this much, if it is the time at the wheel.
    Rule(Seconds),
    /// A stop is late, or a ride too long.
    Time(Seconds),
    Hopeless,
}

impl Miss {
    fn of_rule(violation: Violation) -> Self {
        Self::Rule(if let Violation::DrivesTooLong { by } = violation { by } else { Seconds::ZERO })
    }
}

/// Times the ride at every point of the shift where the car is empty, and a shared one beside the others too, and gives
/// the failure that comes nearest to fitting. Should one of them fit after all, that is returned.
pub(super) fn why_not(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Result<Draft, Refusal> {
    nearest_miss(problem, roster, ride, driver).map_err(|refusal| by_the_week(problem, ride, driver, refusal))
}

/// Says so where the limit that is in the way comes from the driver's other days.
fn by_the_week(problem: &Problem, ride: RideIx, driver: DriverIx, refusal: Refusal) -> Refusal {
    let (data, record) = (&problem[driver], &problem.day.drivers[driver.ix()]);
    let Some(allowed) = problem.day.allowed_to_driver(&record.id) else { return refusal };
    let rested = allowed.from.map(|from| problem.clock.ceil(problem.clock.time(&from), problem.shift_step));
    let is_resting = rested == Some(data.start_earliest);
    let is_too_soon = || {
        let pickup = &problem[problem[ride].first];
        problem.arrival(data.base, pickup.place, data.start_earliest) > pickup.closes
    };
    match refusal {
        Refusal::StartsAt(_) if is_resting => Refusal::RestsUntil(driver),
        Refusal::Breaks(Violation::Late { .. }) if is_resting && is_too_soon() => Refusal::RestsUntil(driver),
        Refusal::EndsAt(_) | Refusal::Breaks(Violation::EndsLate { .. }) if allowed.until.is_some() => {
            Refusal::RestsFrom(driver)
        }
        Refusal::Breaks(Violation::TooLong { .. }) if allowed.most_min.is_some() => Refusal::WeekIsFull(driver),
        other => other,
    }
}

fn nearest_miss(problem: &Problem, roster: &Roster, ride: RideIx, driver: DriverIx) -> Result<Draft, Refusal> {
    let (data, booking) = (&problem[driver], &problem[ride]);
    if problem[booking.first].closes < data.start_earliest {
        return Err(Refusal::StartsAt(data.start_earliest));
    }
    if problem[booking.first].opens.max(problem[booking.last].earliest) > data.end_latest {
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
    let mut misses = Vec::new();
    for cut in cuts {
        let mut work = Work::from_slice(old);
        work.insert_many(cut, booking.stops().map(Step::Stop));
        let tour = old[..cut].iter().rposition(|step| matches!(step, Step::Car(_))).unwrap_or(0);
        if let Some(failure) = clash(problem, driver, ride, &work, cut) {
            misses.push(failure);
            continue;
        }
        // Beginning with a car that suits the ride, the first to be refused is the other ride.
        let suits = |pool: &_| ride_fit(problem, ride, data, *pool).is_ok();
        if !matches!(&work[tour], Step::Car(pool) if suits(pool)) {
            work[tour] = data.pools.iter().copied().find(suits).map_or(work[tour], Step::Car);
        }
        misses.push(match roster.draft_with_best_car(problem, driver, work, tour, Precision::Exact) {
            Ok(draft) => return Ok(draft),
            Err(Violation::Unfit { ride: other, .. }) if other != ride => {
                (Miss::Rule(Seconds::ZERO), Refusal::NoCarForBoth(other))
            }
            Err(other) => (Miss::of_rule(other), Refusal::Breaks(other)),
        });
    }
    if let Some(shift) = shift.filter(|_| !misses.iter().any(|miss| matches!(miss.0, Miss::Rule(_)))) {
        misses.extend(nearest_sharing(problem, roster, ride, shift));
    }
    Err(match misses.into_iter().min_by_key(|miss| miss.0).map_or(Refusal::Breaks(Violation::NoCar), |miss| miss.1) {
        // A free car would not make the driver any earlier.
        Refusal::Breaks(Violation::NoCarFree { .. }) if data.start_earliest > problem[booking.first].asked => {
            Refusal::StartsAt(data.start_earliest)
        }
        refusal => refusal,
    })
}

/// What keeps a shared ride from going along with the others, where there is time for its stops.
fn nearest_sharing(problem: &Problem, roster: &Roster, ride: RideIx, shift: &Shift) -> Option<(Miss, Refusal)> {
    use Violation::*;
    let mut too_long = Vec::new();
    for sharing in sharings(problem, shift, ride) {
        let Err(fault) = roster.draft(problem, shift.driver, &sharing.work, Precision::Quick) else { continue };
        let refusal = match fault {
            RidesTooLong { by, .. } if by <= HOPELESSLY_LATE => {
                too_long.push((Miss::Time(by), Refusal::Breaks(fault)));
                continue;
            }
            // Room is the reason only where more of it would help.
            Overfull { .. } | NoSpace { .. } if first_clash(problem, shift.driver, &sharing.work).is_some() => continue,
            Overfull { .. } => Refusal::Breaks(Overfull { ride }),
            NoSpace { space, .. } => sharing.space_taken(problem, shift, ride, space).unwrap_or(Refusal::Breaks(fault)),
            DrivesTooLong { .. } | EndsLate { .. } | TooLong { .. } | Break { .. } => Refusal::Breaks(fault),
            _ => continue,
        };
        return Some((Miss::of_rule(fault), refusal));
    }
    too_long.into_iter().min_by_key(|miss| miss.0)
}

/// Why the times alone rule out the ride at step `cut` of this work, whatever the car and the breaks, and by how much.
fn clash(problem: &Problem, driver: DriverIx, ride: RideIx, work: &[Step], cut: usize) -> Option<(Miss, Refusal)> {
    let missed = worst_missed(problem, driver, work);
    Some(match missed.map(|(worst, _)| worst).or_else(|| first_clash(problem, driver, work))? {
        Violation::Late { stop, .. } if problem.is_made(stop) => (Miss::Hopeless, Refusal::Busy(problem[stop].ride)),
        late @ Violation::Late { stop, by } => {
            let before = if let Step::Stop(before) = work[cut - 1] { Some(problem[before].ride) } else { None };
            let other = if problem[stop].ride == ride { before } else { Some(problem[stop].ride) };
            let is_hopeless = by > HOPELESSLY_LATE;
            let starts = problem[driver].start_earliest;
            let refusal = match other {
                Some(other) if is_hopeless => Refusal::Busy(other),
                None if is_hopeless && starts > problem[stop].asked => Refusal::StartsAt(starts),
                _ => Refusal::Breaks(late),
            };
            (Miss::Time(missed.map_or(by, |(_, all)| all)), refusal)
        }
        long @ Violation::RidesTooLong { by, .. } => (Miss::Time(by), Refusal::Breaks(long)),
        other => (Miss::Hopeless, Refusal::Breaks(other)),
    })
}
