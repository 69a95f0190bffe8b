//! The fast path for pricing by paths: the soonest and the least that the way from one stop to the next can be, with
//! breaks on it or none. It is exact for a way with no break that is driven at a known time.

use super::Rates;
use super::walk::lateness;
use crate::problem::{DriverData, Feature, Features, PlaceIx, Problem, Seconds, StopIx, Time};
use crate::travel::{Leg, ROUNDING_KM};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Way {
    pub km: f32,
    /// The least seconds of driving and the most. They differ only where the time of driving has a cost.
    pub drive: [f32; 2],
}

impl Way {
    /// One that costs no more than either, at any rates.
    pub fn either(self, other: Self) -> Self {
        let drive = [self.drive[0].min(other.drive[0]), self.drive[1].max(other.drive[1])];
        Self { km: self.km.min(other.km), drive }
    }

    fn then(self, next: Self) -> Self {
        Self { km: self.km + next.km, drive: [self.drive[0] + next.drive[0], self.drive[1] + next.drive[1]] }
    }
}

/// What ways cost with one driver and car.
#[derive(Clone, Copy)]
pub struct Tariff {
    pub per_km: f32,
    /// Below zero where waiting costs more than driving.
    pub per_drive_s: f32,
}

impl Tariff {
    pub fn new(rates: &Rates) -> Self {
        Self { per_km: rates.per_km as f32, per_drive_s: rates.per_drive_s as f32 }
    }

    #[inline(always)]
    pub fn of(self, way: &Way) -> f32 {
        self.per_km * way.km + self.per_drive_s * way.drive[usize::from(self.per_drive_s < 0.0)]
    }
}

/// The breaks on one way, in any order. Each has a length and its places: none for either end of the way, or a base.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pause(pub Vec<(Seconds, Vec<PlaceIx>)>);

impl Pause {
    pub fn length(&self) -> Seconds {
        self.0.iter().map(|&(length, _)| length).sum()
    }
}

/// A way that is wanted.
#[derive(Clone, Copy)]
pub struct Errand {
    pub from: PlaceIx,
    /// None to stay wherever the car then is.
    pub to: Option<PlaceIx>,
    pub free: Time,
    /// The last leg does not begin earlier.
    pub booked: Time,
    /// No arrival is better than one by then.
    pub on_time: Time,
    /// The cost must hold for any departure within these times.
    pub span: (Time, Time),
}

pub struct Ways<'a> {
    problem: &'a Problem,
    overtaking: bool,
    traffic_costs: bool,
    /// Of the drivers with breaks.
    bases: Vec<PlaceIx>,
    /// A way through a base may be cheaper than the direct one, or quicker in any traffic.
    detours_may_save: bool,
    /// The lowest rates of any driver and car, and the highest for driving.
    lowest: Tariff,
    dearest_drive: f32,
}

impl<'a> Ways<'a> {
    /// Unless `times_vary`, every leg begins at a time that is known.
    pub fn new(problem: &'a Problem, features: Features, drivers: &[&DriverData], times_vary: bool) -> Self {
        let mut bases: Vec<PlaceIx> = drivers.iter().filter(|it| !it.breaks.is_empty()).map(|it| it.base).collect();
        bases.sort_unstable();
        bases.dedup();
        let (mut lowest, mut dearest_drive) = (Tariff { per_km: f32::MAX, per_drive_s: 0.0 }, 0.0_f32);
        for driver in drivers {
            for car in driver.pools.iter().map(|&pool| &problem[pool]) {
                let per_drive_s = Tariff::new(&Rates::new(driver, car)).per_drive_s;
                lowest.per_km = lowest.per_km.min(car.cost_per_km as f32);
                (lowest.per_drive_s, dearest_drive) =
                    (lowest.per_drive_s.min(per_drive_s), dearest_drive.max(per_drive_s));
            }
        }
        let traffic_costs = features.has(Feature::TrafficCosts);
        let detours_may_save =
            !bases.is_empty() && (traffic_costs || lowest.per_drive_s < 0.0 || problem.breaks_open_short_cuts());
        let overtaking = times_vary && features.has(Feature::OffGridTraffic);
        Self { problem, overtaking, traffic_costs, bases, detours_may_save, lowest, dearest_drive }
    }

    /// The way and the arrival; none where there is no way.
    #[inline]
    fn drive(&self, leg: &Leg, depart: Time, span: (Time, Time)) -> Option<(Way, Time)> {
        let traffic = &self.problem.traffic;
        let duration = if self.overtaking { traffic.soonest(leg, depart) } else { traffic.duration(leg, depart) };
        let mut drive = [duration; 2];
        if self.traffic_costs {
            drive = traffic.duration_range(leg, span.0, span.1.max(depart));
            if self.overtaking && span.0 < span.1 {
                drive = [(drive[0] - traffic.round_s).max(Seconds::ZERO), drive[1] + traffic.round_s];
            }
        }
        (duration < Seconds::ENDLESS)
            .then(|| (Way { km: leg.km as f32, drive: drive.map(Seconds::to_f32) }, depart + duration))
    }

    /// Some stops in a row, from the start of the first, which is at `start` or as late as `last_start`. Returns the
    /// way, the lateness after the first stop, and the end.
    pub fn through(&self, (first, last): (StopIx, StopIx), start: Time, last_start: Time) -> Option<(Way, f64, Time)> {
        let (problem, dwell) = (self.problem, self.problem[first].dwell);
        let (mut whole, mut late, mut clock, mut last_clock) = (Way::default(), 0.0, start + dwell, last_start + dwell);
        for pair in problem.stops[first.ix()..=last.ix()].windows(2) {
            let (stop, leg) = (&pair[1], problem.leg_to(pair[0].place, &pair[1]));
            let (way, arrive) = self.drive(&leg, clock, (clock, last_clock)).filter(|way| way.1 <= stop.latest)?;
            let last_arrival =
                if last_clock == clock { arrive } else { last_clock + Seconds::from_f64(way.drive[1].into()) };
            (whole, late) = (whole.then(way), late + lateness(stop, arrive));
            [clock, last_clock] = [arrive, last_arrival].map(|arrive| arrive.max(stop.earliest) + stop.dwell);
        }
        Some((whole, late, clock))
    }

    /// The soonest arrival and the cheapest way, which need not be the same. The windows of the breaks are left out.
    #[inline]
    pub fn between(&self, errand: &Errand, pause: &Pause) -> Option<(Way, Time)> {
        if pause.0.is_empty() {
            return self.last_leg(errand, errand.from, errand.free);
        }
        let (all, begun, mut best) = ((1 << pause.0.len()) - 1, (Way::default(), errand.free), None);
        self.rest(errand, (pause, all), &[], errand.from, begun, &mut best);
        let may_be_sooner = |arrive| arrive > errand.on_time && self.problem.traffic.peaks_within(errand.free, arrive);
        if self.detours_may_save || best.is_none_or(|(_, arrive)| may_be_sooner(arrive)) {
            self.rest(errand, (pause, all), &self.bases, errand.from, begun, &mut best);
        }
        best
    }

    #[inline]
    fn last_leg(&self, errand: &Errand, from: PlaceIx, free: Time) -> Option<(Way, Time)> {
        let leg = errand.to.map_or(Leg::STAY, |to| self.problem.roads.leg(from, to));
        self.drive(&leg, free.max(errand.booked), (errand.span.0.max(errand.booked), errand.span.1))
    }

    /// Tries each of the breaks that are `left` next, from `here`.
    fn rest(
        &self,
        errand: &Errand,
        (pause, left): (&Pause, u32),
        bases: &[PlaceIx],
        here: PlaceIx,
        (so_far, free): (Way, Time),
        best: &mut Option<(Way, Time)>,
    ) {
        if left == 0 {
            let Some((way, arrive)) = self.last_leg(errand, here, free) else { return };
            let way = so_far.then(way);
            *best = Some(best.map_or((way, arrive), |best| (self.cheaper(best.0, way), best.1.min(arrive))));
            return;
        }
        let ends = [here, errand.to.unwrap_or(here)];
        for (position, (length, listed)) in pause.0.iter().enumerate().filter(|(at, _)| left >> at & 1 == 1) {
            let places = if listed.is_empty() { [&ends[..], bases] } else { [&listed[..], &[]] };
            for &place in places.into_iter().flatten() {
                if let Some((way, arrive)) = self.drive(&self.problem.roads.leg(here, place), free, errand.span) {
                    let rested = (so_far.then(way), arrive + *length);
                    self.rest(errand, (pause, left & !(1 << position)), bases, place, rested, best);
                }
            }
        }
    }

    /// A way that costs no driver more than either of these.
    fn cheaper(&self, known: Way, other: Way) -> Way {
        let (further, longer) = (other.km - known.km, [0, 1].map(|end| other.drive[end] - known.drive[end]));
        let saving = (-self.dearest_drive * longer[0]).max(-self.lowest.per_drive_s * longer[1]);
        if further >= -ROUNDING_KM as f32 && saving <= self.lowest.per_km * further.max(0.0) {
            return known;
        }
        known.either(other)
    }
}
