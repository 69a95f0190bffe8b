//! The fast path for insertion: what each gap in a shift allows, so that a ride is tried in constant time for each
//! position. It leaves out breaks and cars, so it may pass what `timing` then refuses, but not the other way round.

use super::shift::{Timing, stops_of};

use super::{Shift, Step};
use crate::problem::{DriverData, Load, PlaceIx, PoolIx, Problem, Seconds, StopIx, Time};
use crate::travel::Leg;

/// Gap `i` lies between step `i` of the work and the next, or the way home.
#[derive(Clone, Debug)]
pub(super) struct Gap {
    /// The earliest that step `i` can be over.
    pub free: Time,
    /// The latest arrival at the next step that keeps every later limit.
    pub arrive_by: Time,
    /// An arrival after this makes later stops late or the shift run into overtime, and each second costs at least
    /// `delay_cost`. Only for a driver who gains nothing by starting later.
    pub easy_by: Time,
    pub delay_cost: f64,
    pub from: PlaceIx,
    /// None where the tour ends.
    pub next: Option<StopIx>,
    pub pool: PoolIx,
    pub rides_aboard: u16,
    /// By how much the gap can grow before a ride on board is too long, in the traffic of the earliest times.
    pub spare_aboard: Seconds,
    /// Inside a private ride.
    pub closed: bool,
    pub leg: Leg,
    pub drive: Seconds,
}

#[derive(Clone, Debug)]
pub(super) struct Gaps {
    pub list: Vec<Gap>,
    /// What is on board in each gap. Empty for a shift with no shared ride.
    loads: Vec<Load>,
    /// What is left of the time at the wheel.
    pub spare_drive: Seconds,
    /// No way of timing the work leaves later or is back sooner.
    pub last_leave: Time,
    pub first_back: Time,
    /// What the time of the shift costs now, waiting included.
    pub time_cost: f64,
    pub km: f64,
    /// Distance that is paid for whether driven or not.
    pub spare_km: f64,
}

impl Gaps {
    pub fn new(problem: &Problem, driver: &DriverData, work: &[Step], timing: &Timing) -> Self {
        let mut list: Vec<Gap> = Vec::with_capacity(work.len());
        let (mut clock, mut pool, mut rides_aboard) = (driver.start_earliest, timing.tours[0].pool, 0);
        for (position, &step) in work.iter().enumerate() {
            let from = match step {
                Step::Car(car) => {
                    pool = car;
                    clock += if position == 0 { Seconds::ZERO } else { problem.car_change.unwrap_or(Seconds::ZERO) };
                    driver.base
                }
                Step::Stop(stop) => {
                    let data = &problem[stop];
                    clock = clock.max(data.opens) + data.dwell;
                    rides_aboard = u16::saturating_add_signed(rides_aboard, data.rides_change);
                    data.place
                }
            };
            let next = if let Some(&Step::Stop(stop)) = work.get(position + 1) { Some(stop) } else { None };
            let leg = next.map_or_else(|| problem.leg_home(from, driver), |stop| problem.leg_to(from, &problem[stop]));
            let depart = next.map_or(clock, |stop| clock.max(problem[stop].booked));
            let drive = problem.traffic.duration(&leg, depart);
            let closed = next.is_some_and(|stop| problem[stop].private_leg.is_some());
            list.push(Gap {
                free: clock,
                arrive_by: Time::ORIGIN,
                easy_by: Time::NEVER,
                delay_cost: 0.0,
                from,
                next,
                pool,
                rides_aboard,
                spare_aboard: Seconds::ENDLESS,
                closed,
                leg,
                drive,
            });
            clock = (depart + drive).min(Time::NEVER);
        }
        let mut arrive_by = driver.end_latest.min(driver.start_latest + driver.max_shift);
        let mut last_leave = Time::NEVER;
        for (gap, &step) in list.iter_mut().zip(work).rev() {
            gap.arrive_by = arrive_by;
            last_leave = problem.traffic.latest_departure(&gap.leg, arrive_by);
            arrive_by = match step {
                Step::Stop(stop) => problem[stop].closes.min(last_leave - problem[stop].dwell),
                Step::Car(_) => last_leave - problem.car_change.unwrap_or(Seconds::ZERO),
            };
        }
        if !driver.starts_freely() && timing.tours.len() == 1 {
            note_delay_costs(problem, driver, &mut list);
        }
        if problem.limits_rides {
            note_spare_aboard(problem, work, &mut list);
        }
        let out: Seconds = timing.tours.iter().map(|tour| tour.back - tour.leave).sum();
        let km = list.iter().map(|gap| gap.leg.km).sum();
        let dates = problem.clock.date(timing.hours.end) - problem.clock.date(timing.hours.start) + 1;
        Self {
            list,
            loads: loads(problem, work),
            spare_drive: driver.max_drive - timing.driving,
            last_leave,
            first_back: clock,
            time_cost: timing.hours.total_pay(driver) + driver.wait_cost_per_s * f64::from(out),
            km,
            spare_km: (driver.min_paid_km * f64::from(dates) - km).max(0.0),
        }
    }

    /// The one gap of a driver who is not working, in a car of this pool.
    pub fn idle(driver: &DriverData, pool: PoolIx, reuse: &mut Self) {
        reuse.list.clear();
        reuse.list.push(Gap {
            free: driver.start_earliest,
            arrive_by: driver.end_latest.min(driver.start_latest + driver.max_shift),
            easy_by: Time::NEVER,
            delay_cost: 0.0,
            from: driver.base,
            next: None,
            pool,
            rides_aboard: 0,
            spare_aboard: Seconds::ENDLESS,
            closed: false,
            leg: Leg::STAY,
            drive: Seconds::ZERO,
        });
        (reuse.spare_km, reuse.spare_drive) = (driver.min_paid_km, driver.max_drive);
    }

    /// For a gap that is not inside a private ride.
    #[inline]
    pub fn aboard(&self, gap: usize) -> &Load {
        self.loads.get(gap).unwrap_or(&Load::NONE)
    }

    pub fn none() -> Self {
        Self {
            list: Vec::new(),
            loads: Vec::new(),
            spare_drive: Seconds::ENDLESS,
            last_leave: Time::NEVER,
            first_back: Time::ALWAYS,
            time_cost: 0.0,
            km: 0.0,
            spare_km: 0.0,
        }
    }
}

fn loads(problem: &Problem, work: &[Step]) -> Vec<Load> {
    let after = |aboard: &mut Load, step: &Step| {
        if let Step::Stop(stop) = *step {
            *aboard = problem.load_after(aboard, &problem[stop]);
        }
        Some(*aboard)
    };
    let is_shared = stops_of(problem, work).any(|stop| stop.index > 0 && stop.private_leg.is_none());
    if is_shared { work.iter().scan(Load::NONE, after).collect() } else { Vec::new() }
}

fn note_spare_aboard(problem: &Problem, work: &[Step], gaps: &mut [Gap]) {
    for (first, step) in work.iter().enumerate() {
        let Step::Stop(stop) = *step else { continue };
        let ride = &problem[problem[stop].ride];
        if stop == ride.first && ride.max_ride < Seconds::ENDLESS {
            let passed = gaps[first..].iter().take_while(|gap| gap.next.is_some_and(|next| next != ride.last)).count();
            let Some(span) = gaps.get_mut(first..=first + passed) else { continue };
            let dwells: Seconds =
                span[..passed].iter().filter_map(|gap| gap.next).map(|next| problem[next].dwell).sum();
            let spare = span.iter().fold(ride.max_ride - dwells, |spare, gap| (spare - gap.drive).max(Seconds::ZERO));
            span.iter_mut().for_each(|gap| gap.spare_aboard = gap.spare_aboard.min(spare));
        }
    }
}

fn note_delay_costs(problem: &Problem, driver: &DriverData, gaps: &mut [Gap]) {
    // The last departure on the gap's leg that costs nothing more, and the cost of each second after it.
    let mut onwards = None;
    for gap in gaps.iter_mut().rev() {
        let arrive = gap.free + gap.drive;
        let (mut easy_by, mut cost) = (arrive.max(driver.overtime_from), driver.overtime_per_s - driver.wage_per_s);
        if let Some((stop, (leave_by, later_cost))) = gap.next.map(|stop| &problem[stop]).zip(onwards) {
            let own = if stop.late_cost_per_s > 0.0 { arrive.max(stop.due) } else { Time::NEVER };
            let later: Time = if later_cost > 0.0 { leave_by - stop.dwell } else { Time::NEVER };
            easy_by = own.min(later);
            cost = f64::from(own == easy_by) * stop.late_cost_per_s + f64::from(later == easy_by) * later_cost;
            (gap.easy_by, gap.delay_cost) = (easy_by, cost);
        }
        onwards = Some((easy_by - gap.drive, cost));
    }
}

impl Shift {
    /// The positions in the work at which the car is empty, each with the earliest time at which the driver is free
    /// there. A cut at `i` parts the work before step `i`.
    pub fn cuts(&self) -> impl DoubleEndedIterator<Item = (usize, Time)> {
        let empty = self.gaps.list.iter().enumerate().filter(|(_, gap)| gap.rides_aboard == 0);
        empty.map(|(position, gap)| (position + 1, gap.free))
    }

    /// Whether the work of `tail` from its cut on might follow this shift's work up to its own cut.
    #[inline]
    pub fn may_lead(&self, problem: &Problem, cut: usize, tail: &Shift, tail_cut: usize) -> bool {
        let (gap, next) = (&self.gaps.list[cut - 1], tail.gaps.list[tail_cut - 1].next);
        next.map(|stop| &problem[stop]).is_none_or(|stop| {
            gap.free <= stop.closes && problem.arrival(gap.from, stop.place, gap.free) <= stop.closes
        })
    }
}
