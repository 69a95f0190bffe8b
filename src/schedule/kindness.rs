//! Among the timings of a shift that cost the same, the one that is kindest to its passengers: breaks where the car is
//! empty, waits before boarding and not after, and no pickup for an appointment sooner than it need be.

use std::cmp::Reverse;
use std::sync::Arc;

use super::exact::best_timing;
use super::fit::work_fit;
use super::holds::Holds;
use super::shift::{Rest, stops_of};
use super::timing::{Attempt, leeway};
use super::{Others, Roster, Shift, Step, Timing};
use crate::problem::{DriverIx, Problem, Seconds, StopData, StopIx, Time};

const SAME_COST: f64 = 1e-6;
/// One hold can make room for another, but seldom more often than this.
const MOST_ROUNDS: usize = 3;
/// Later leaves are tried at most so many times, evenly spread. The best is then refined by halving.
const LEAVES_TRIED: i32 = 96;

/// A timing, and what it is like on board.
#[derive(Clone)]
struct Trial {
    timing: Timing,
    /// Seconds of waiting and of breaks, for each ride that sits through them.
    idle_aboard: i64,
    rests_aboard: bool,
    /// Seconds past `due`, over all stops. Someone who was told a time is not kept waiting for it, even where that is free.
    overdue: i64,
    /// The first stops, with their starts.
    pickups: Vec<(StopIx, Time)>,
}

#[derive(Clone)]
struct Kindness<'a> {
    others: Others<'a>,
    attempt: Attempt<'a>,
    /// What the shift adds to the cost of the plan.
    net: f64,
}

/// Whether all that the ride says is when to be there. With an `earliest` at its end too, it has a wait to do away with.
fn has_only_an_appointment(problem: &Problem, first: &StopData) -> bool {
    let last = &problem[problem[first.ride].last];
    let has_deadline = last.due < Time::NEVER || last.latest < problem.clock.horizon();
    first.rides_change > 0
        && first.earliest == Time::ALWAYS
        && first.due == Time::NEVER
        && last.earliest == Time::ALWAYS
        && has_deadline
}

impl Roster {
    /// Gives these drivers' shifts their kindest times. The cost stays as it is, and so do locked shifts.
    pub fn be_kind(&mut self, problem: &Problem, drivers: impl IntoIterator<Item = DriverIx>) {
        for driver in drivers.into_iter().filter(|&driver| !problem[driver].shift_locked) {
            let Some(shift) = self.shift(driver) else { continue };
            if let Some(timing) = kindest(self.others(problem, driver), shift).filter(|it| *it != shift.timing) {
                let shift = Shift::new(problem, driver, &shift.work, timing);
                self.set_shift(problem, driver, Some(Arc::new(shift)));
            }
        }
    }
}

fn kindest(others: Others, Shift { work, timing, .. }: &Shift) -> Option<Timing> {
    let (problem, driver) = (others.problem, others.driver);
    let mut attempt = Attempt::new(problem, driver, work, work_fit(problem, driver, work).ok()?).ok()?;
    attempt.leaves = timing.tours.iter().map(|tour| tour.leave).collect();
    let back = timing.tours.last()?.back;
    if problem.reserves.iter().any(|reserve| reserve.at + Seconds::ONE == back) {
        attempt.standby = back;
    }
    let kindness = Kindness { others, attempt, net: timing.cost + others.shared_cost(&timing.tours).ok()? };
    let own = kindness.follow(timing, &timing.holds)?;
    let mut anew = kindness.clone();
    let emptied = own.rests_aboard.then(|| anew.with_empty_breaks()).flatten().map(|trial| anew.settle(trial));
    let own = kindness.settle(kindness.with_breaks_moved(own));
    Some(emptied.filter(|it| it.idle_aboard <= own.idle_aboard).unwrap_or(own).timing)
}

impl Kindness<'_> {
    /// The best leave and holds, going on from a trial at the attempt's own leaves.
    fn settle(&self, trial: Trial) -> Trial {
        let problem = self.attempt.problem;
        let has_appointments = trial.pickups.iter().any(|&(stop, _)| has_only_an_appointment(problem, &problem[stop]));
        let mut anew = self.clone();
        let later = has_appointments.then(|| anew.leaving_later(&trial)).flatten().map(|it| anew.with_holds(it));
        let own = self.with_holds(trial);
        later.filter(|it| it.idle_aboard <= own.idle_aboard).unwrap_or(own)
    }

    fn with_holds(&self, mut best: Trial) -> Trial {
        for _ in 0..MOST_ROUNDS {
            let before = best.pickups.clone();
            for pickup in 0..before.len() {
                best = self.holding(&best, pickup).unwrap_or(best);
            }
            if best.pickups == before {
                break;
            }
        }
        best
    }

    fn net(&self, timing: &Timing) -> Option<f64> {
        Some(timing.cost + self.others.shared_cost(&timing.tours).ok()?)
    }

    /// The timing with these holds, if it keeps the rules at the same cost. A hold is never a way to save.
    fn follow(&self, timing: &Timing, holds: &Holds) -> Option<Trial> {
        let (mut idle_aboard, mut rests_aboard, mut overdue, mut pickups) = (0, false, 0, Vec::new());
        let (problem, mut free) = (self.attempt.problem, timing.hours.start);
        let run = self.attempt.follow(timing, holds, self.attempt.work.len(), |stop, aboard, walk| {
            let until = if stop.is_some() { walk.stay.start } else { walk.clock };
            idle_aboard += i64::from(aboard) * i64::from(walk.stay.depart - free + (until - walk.stay.arrive));
            free = walk.clock;
            overdue += stop.map_or(0, |stop| i64::from((walk.stay.reached - problem[stop].due).max(Seconds::ZERO)));
            rests_aboard |= stop.is_none() && aboard > 0;
            pickups.extend(stop.filter(|&stop| problem[stop].rides_change > 0).map(|stop| (stop, walk.stay.start)));
        });
        let timing = self.attempt.finish(run.ok()?).ok()?;
        ((self.net(&timing)? - self.net).abs() <= SAME_COST).then_some(Trial {
            timing,
            idle_aboard,
            rests_aboard,
            overdue,
            pickups,
        })
    }

    /// Goes on from a timing that was found anew, unless it is dearer.
    fn adopt(&mut self, timing: &Timing) -> Option<Trial> {
        self.net = self.net(timing).filter(|&net| net <= self.net + SAME_COST)?;
        self.attempt.leaves = timing.tours.iter().map(|tour| tour.leave).collect();
        self.follow(timing, &timing.holds)
    }

    fn with_empty_breaks(&mut self) -> Option<Trial> {
        let attempt = Attempt { empty_breaks: true, ..self.attempt.clone() };
        self.adopt(&best_timing(self.others, &attempt, self.net + SAME_COST)?.0)
    }

    /// A break that someone has to sit through goes where the fewest do.
    fn with_breaks_moved(&self, mut best: Trial) -> Trial {
        let Attempt { problem, driver, work, .. } = self.attempt;
        let stop_at =
            |position| if let Some(&Step::Stop(stop)) = work.get(position) { Some(&problem[stop]) } else { None };
        for own in best.timing.rests.clone() {
            if !best.rests_aboard {
                break;
            }
            let (from, mut least) = (best.timing.clone(), None);
            for before in (1..=work.len()).filter(|&at| stop_at(at).is_none_or(|next| next.private_leg.is_none())) {
                let is_listed = !driver.breaks[own.rule as usize].places.is_empty();
                for beside in [before - 1, before].into_iter().filter_map(stop_at) {
                    let mut timing = from.clone();
                    timing.rests.retain(|rest| *rest != own);
                    let place = if is_listed { own.place } else { beside.place };
                    timing.rests.push(Rest { before: before as u32, place, ..own });
                    timing.rests.sort_by_key(|rest| rest.before);
                    let Some(trial) = self.follow(&timing, &from.holds).filter(|it| it.overdue <= best.overdue) else {
                        continue;
                    };
                    let idle_with_holds = |trial: &Trial| self.with_holds(trial.clone()).idle_aboard;
                    let idle = idle_with_holds(&trial);
                    if idle < *least.get_or_insert_with(|| idle_with_holds(&best)) {
                        (least, best) = (Some(idle), trial);
                    }
                }
            }
        }
        best
    }

    /// Where time is paid, a hold costs, and the whole shift has to move.
    fn leaving_later(&mut self, now: &Trial) -> Option<Trial> {
        let Attempt { problem, driver, work, .. } = self.attempt;
        let tour = work[1..].split(|step| matches!(step, Step::Car(_))).next()?;
        let (leave, traffic) = (now.timing.tours[0].leave, &problem.traffic);
        let last = leeway(problem, driver, tour, &self.attempt.holds).last;
        let last = traffic.floor(stops_of(problem, tour).map(|stop| stop.due).fold(last, Time::min));
        let step = ((last - leave) / LEAVES_TRIED / traffic.round_s).max(1) * traffic.round_s;
        // A shift of as many steps of pay as before is most likely to start on one.
        let leaves = Time::every_backwards(step, leave + Seconds::ONE..=last);
        let mut leaves: Vec<_> =
            leaves.flat_map(|it| [it, traffic.ceil(problem.clock.floor(it, problem.shift_step))]).collect();
        leaves.retain(|&later| later > leave);
        leaves.sort_by_key(|&leave| Reverse(leave));
        leaves.dedup();
        let mut attempt =
            Attempt { empty_breaks: self.attempt.empty_breaks || !now.rests_aboard, ..self.attempt.clone() };
        let mut timed = |leave| {
            attempt.leaves[0] = leave;
            let timing = attempt
                .drive()
                .ok()
                .filter(|it| self.net(it).is_some_and(|net| (net - self.net).abs() <= SAME_COST))?;
            self.follow(&timing, &timing.holds).filter(|it| it.overdue <= now.overdue).map(|_| timing)
        };
        let mut best = leaves.into_iter().find_map(&mut timed);
        let mut good = best.as_ref().map_or(leave, |timing| timing.tours[0].leave);
        let mut bad = good + step;
        while bad - good > traffic.round_s {
            let middle = good + (bad - good) / traffic.round_s / 2 * traffic.round_s;
            match timed(middle) {
                Some(timing) => (good, best) = (middle, Some(timing)),
                None => bad = middle,
            }
        }
        self.adopt(&best?)
    }

    /// The best hold for one pickup, the others staying as they are. The idle time on board falls and then rises with it.
    fn holding(&self, now: &Trial, pickup: usize) -> Option<Trial> {
        let (problem, (stop, start)) = (self.attempt.problem, now.pickups[pickup]);
        let (data, unit) = (&problem[stop], problem.traffic.round_s);
        let is_open = has_only_an_appointment(problem, data);
        if now.idle_aboard == 0 && !is_open {
            return None;
        }
        let held = |units: i32| {
            let mut holds = now.timing.holds.clone();
            holds.set(stop, start + units * unit);
            self.follow(&now.timing, &holds).filter(|trial| trial.overdue <= now.overdue)
        };
        let gains = |units: i32| match (held(units - 1), held(units)) {
            (Some(less), Some(more)) => more.idle_aboard < less.idle_aboard + i64::from(is_open),
            _ => false,
        };
        let (mut good, mut bad) = (0, (data.closes.min(data.due) - start) / unit + 1);
        while bad - good > 1 {
            let middle = good + (bad - good) / 2;
            *(if gains(middle) { &mut good } else { &mut bad }) = middle;
        }
        (good > 0).then(|| held(good))?.filter(|trial| trial.idle_aboard <= now.idle_aboard)
    }
}
