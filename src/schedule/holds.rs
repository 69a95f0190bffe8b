//! The longest ride. A first stop is held, so that the car waits before the passenger boards and not after.

use smallvec::SmallVec;

use super::shift::Rest;
use super::walk::Walk;
use super::{Step, Violation};
use crate::problem::{DriverData, Problem, RideIx, Seconds, StopIx, Time};

/// How often the stops of one shift are put off. Only a wait for the traffic to ease, minute by minute, comes near it.
const MOST_RAISES: usize = 1500;

/// First stops, each with the time before which its service does not start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Holds(Vec<(StopIx, Time)>);

impl Holds {
    #[inline]
    pub fn until(&self, stop: StopIx) -> Time {
        self.0.iter().find(|hold| hold.0 == stop).map_or(Time::ALWAYS, |hold| hold.1)
    }

    pub fn set(&mut self, stop: StopIx, until: Time) {
        self.0.retain(|hold| hold.0 != stop);
        self.0.push((stop, until));
    }
}

/// When each ride on board that has a limit left its first stop.
#[derive(Clone, Default)]
pub(super) struct Boarded(SmallVec<[(RideIx, Time); 4]>);

impl Boarded {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// For the stop that the walk has just served.
    #[inline]
    pub fn note(&mut self, problem: &Problem, stop: StopIx, walk: &Walk) -> Result<(), Violation> {
        let (ride, change) = (problem[stop].ride, problem[stop].rides_change);
        if change > 0 && problem[ride].max_ride < Seconds::ENDLESS {
            self.0.push((ride, walk.clock));
        } else if change < 0
            && let Some(at) = self.0.iter().position(|it| it.0 == ride)
        {
            return problem[ride].check_time_aboard(ride, walk.stay.start - self.0.swap_remove(at).1);
        }
        Ok(())
    }
}

impl crate::problem::RideData {
    #[inline]
    fn check_time_aboard(&self, ride: RideIx, aboard: Seconds) -> Result<(), Violation> {
        if aboard > self.max_ride { Err(Violation::RidesTooLong { ride, by: aboard - self.max_ride }) } else { Ok(()) }
    }
}

/// The times of some work that are settled before its holds are.
#[derive(Clone, Copy)]
pub(super) struct Frame<'a> {
    pub start: Time,
    /// For each tour; one that is missing leaves as soon as it can.
    pub leaves: &'a [Time],
    pub rests: &'a [Rest],
    /// Breaks are yet to be placed, and one may bring the car to a pickup before that is booked.
    pub may_go_ahead: bool,
    /// Those that are known to be needed, perhaps by a later part of the work.
    pub holds: &'a Holds,
}

/// One step, at its earliest so far.
#[derive(Clone, Copy)]
struct Timed {
    hold: Time,
    end: Time,
    /// All the waiting up to its start.
    waited: Seconds,
}

/// The least holds under which no ride is too long. They are the least for any later leave too.
///
/// Each stop starts as soon as it can. Where a ride comes out too long, its first stop is put off by just that much,
/// and the work is walked again from there. A later start never arrives sooner, so nothing that is skipped could do.
pub(super) fn least_holds(
    problem: &Problem,
    driver: &DriverData,
    work: &[Step],
    frame: Frame,
) -> Result<Holds, Violation> {
    let stop_at = |position: usize| if let Step::Stop(stop) = work[position] { Some(&problem[stop]) } else { None };
    let unheld = Timed { hold: Time::ALWAYS, end: frame.leaves[0], waited: Seconds::ZERO };
    let mut timed: SmallVec<[Timed; 48]> = SmallVec::from_elem(unheld, work.len());
    for &(stop, until) in &frame.holds.0 {
        if let Some(position) = work.iter().position(|&step| step == Step::Stop(stop)) {
            timed[position].hold = until;
        }
    }
    // The ride for which stops were put off, while they are walked again.
    let (mut position, mut raises, mut cause) = (1, 0, None::<(usize, Violation)>);
    while position < work.len() {
        let mut place = stop_at(position - 1).map_or(driver.base, |stop| stop.place);
        let Timed { end: mut clock, mut waited, .. } = timed[position - 1];
        for rest in frame.rests.iter().filter(|rest| rest.before as usize == position) {
            let rule = &driver.breaks[rest.rule as usize];
            let (arrive, (opens, closes)) = (problem.arrival(place, rest.place, clock), rule.window(frame.start));
            if arrive > closes {
                return Err(Violation::Break { rule: rest.rule as usize });
            }
            (place, clock, waited) =
                (rest.place, arrive.max(opens) + rule.length, waited + (opens - arrive).max(Seconds::ZERO));
        }
        let Some(stop) = stop_at(position) else {
            let tour = work[..position].iter().filter(|step| matches!(step, Step::Car(_))).count();
            let ready = problem.arrival(place, driver.base, clock).min(Time::NEVER)
                + problem.car_change.unwrap_or(Seconds::ZERO);
            timed[position].end = ready.max(frame.leaves.get(tour).copied().unwrap_or(Time::ALWAYS));
            position += 1;
            continue;
        };
        let depart = if frame.may_go_ahead { clock } else { clock.max(stop.booked) };
        let drive = problem.traffic.duration(&problem.leg_to(place, stop), depart);
        if drive == Seconds::ENDLESS {
            return Err(Violation::NoWay { from: place, to: stop.place });
        }
        let (ride, start) = (&problem[stop.ride], (depart + drive).max(stop.earliest).max(timed[position].hold));
        if start > stop.latest {
            let (stop, by) = (StopIx::new(ride.first.ix() + stop.index), start - stop.latest);
            return Err(match cause {
                Some((_, Violation::RidesTooLong { ride, by: whole })) => {
                    Violation::RidesTooLong { ride, by: by.min(whole) }
                }
                _ => Violation::Late { stop, by },
            });
        }
        (timed[position].end, timed[position].waited) = (start + stop.dwell, waited + (start - clock) - drive);
        let first = (stop.rides_change < 0 && ride.max_ride < Seconds::ENDLESS)
            .then(|| work[..position].iter().rposition(|&step| step == Step::Stop(ride.first)));
        if let Some(Some(first)) = first
            && let Err(fault) = ride.check_time_aboard(stop.ride, start - timed[first].end)
        {
            let pickup = &problem[ride.first];
            let may_ease = !problem.traffic.is_steady(timed[first].end, pickup.closes + pickup.dwell + ride.max_ride);
            let is_all_driving = timed[position].waited == timed[first].waited;
            if (is_all_driving && !may_ease) || raises == MOST_RAISES {
                return Err(fault);
            }
            if cause.is_none() || is_all_driving {
                cause = Some((position.max(cause.map_or(0, |it| it.0)), fault));
            }
            timed[first].hold = start - ride.max_ride - pickup.dwell;
            (position, raises) = (first, raises + 1);
            continue;
        }
        cause.take_if(|cause| cause.0 <= position);
        position += 1;
    }
    let mut holds = frame.holds.clone();
    for (&step, timed) in work.iter().zip(&timed).filter(|(_, timed)| timed.hold > Time::ALWAYS) {
        if let Step::Stop(stop) = step {
            holds.set(stop, timed.hold);
        }
    }
    Ok(holds)
}
