//! How long a leg takes at a time of day, forwards and backwards.

use super::clock::{QUARTER, quarter_of};
use super::{Clock, Leg, Seconds, Time, seconds};
use crate::day::Day;

/// Taken off a leg's time, in units of the rounding, so that float error never adds a whole unit.
const FLOAT_ERROR: f64 = 1e-6;

/// A stretch of time with one factor.
#[derive(Clone, Copy, Debug)]
struct Band {
    from: Time,
    until: Time,
    factor: f64,
}

#[derive(Clone, Debug)]
pub struct Traffic {
    /// The band of each quarter hour; empty on a day without traffic.
    bands: Vec<Band>,
    least_factor: f64,
    /// On a live day with traffic events: each factor, for legs that begin before its time. The last has no end.
    reported: Vec<(Time, f64)>,
    pub round_s: Seconds,
    per_round: f64,
    /// Unix time modulo `round_s` at `Time::ORIGIN`: tours leave on multiples in Unix time.
    phase: Seconds,
}

impl Traffic {
    pub fn new(day: &Day, clock: &Clock) -> Self {
        let round_s = Seconds::new(day.travel.round_s.unwrap_or(60) as i32);
        let phase = Seconds::new(clock.unix(Time::ORIGIN).rem_euclid(i64::from(round_s)) as i32);
        let least_factor = day.travel.traffic.iter().map(|band| band.factor).reduce(f64::min).unwrap_or(1.0);
        let (bands, reported) = (bands(day, clock), reported(day, clock));
        Self { bands, least_factor, reported, round_s, per_round: 1.0 / f64::from(round_s), phase }
    }

    /// How many times as long traffic events make a leg that begins then.
    pub fn reported_factor(&self, depart: Time) -> f64 {
        self.reported.iter().find(|&&(until, _)| depart < until).map_or(1.0, |&(_, factor)| factor)
    }

    #[inline]
    fn band(&self, time: Time) -> &Band {
        &self.bands[quarter_of(time).min(self.bands.len() - 1)]
    }

    #[inline]
    fn rounded(&self, seconds: f64) -> Seconds {
        if seconds >= f64::from(Seconds::ENDLESS) {
            return Seconds::ENDLESS;
        }
        let units = seconds * self.per_round - FLOAT_ERROR;
        let whole = units as i32;
        (whole + i32::from(units > f64::from(whole))) * self.round_s
    }

    pub fn changes(&self) -> bool {
        !self.bands.is_empty()
    }

    /// The leg's time when setting off at `depart`; `Seconds::ENDLESS` where there is no way.
    #[inline]
    pub fn duration(&self, leg: &Leg, depart: Time) -> Seconds {
        if self.reported.is_empty() { self.in_bands(leg, depart) } else { self.as_reported(leg, depart) }
    }

    #[inline]
    fn in_bands(&self, leg: &Leg, depart: Time) -> Seconds {
        leg.known.unwrap_or_else(|| self.rounded(self.unrounded(leg, depart)))
    }

    /// Only a whole live day has reports. What is planned on has the present factor in its bands.
    #[cold]
    fn as_reported(&self, leg: &Leg, depart: Time) -> Seconds {
        self.in_bands(&slowed_leg(leg, self.reported_factor(depart)), depart)
    }

    #[inline]
    fn unrounded(&self, leg: &Leg, depart: Time) -> f64 {
        if self.bands.is_empty() || leg.free_flow_s.is_infinite() {
            return leg.free_flow_s;
        }
        let (mut now, mut left) = (depart, leg.free_flow_s);
        loop {
            let band = self.band(now);
            let room = f64::from(band.until - now);
            if left * band.factor <= room || band.until == Time::NEVER {
                return f64::from(now - depart) + left * band.factor;
            }
            (now, left) = (band.until, left - room / band.factor);
        }
    }

    /// As `duration`, but no later departure arrives sooner, even off the grid, where rounding lets one overtake.
    #[inline]
    pub fn soonest(&self, leg: &Leg, depart: Time) -> Seconds {
        let duration = self.duration(leg, depart);
        let steady = leg.known.is_some()
            || duration == Seconds::ENDLESS
            || self.bands.is_empty()
            || depart + duration + self.round_s <= self.band(depart).until;
        if steady { duration } else { Seconds::from_f64(self.unrounded(leg, depart)).min(duration) }
    }

    /// The least and the most that the leg takes, setting off at any time from `from` to `until`.
    pub fn duration_range(&self, leg: &Leg, from: Time, until: Time) -> [Seconds; 2] {
        let first = self.duration(leg, from);
        if until <= from || first == Seconds::ENDLESS || leg.known.is_some() || self.bands.is_empty() {
            return [first; 2];
        }
        let last = self.duration(leg, until);
        let (mut range, mut edge) = ([first.min(last), first.max(last)], self.band(from).until);
        // A time turns only where the departure or the arrival crosses from one band to the next.
        while edge <= until + last {
            let arrives = self.latest_departure(leg, edge);
            for depart in [edge, arrives, arrives + self.round_s].into_iter().filter(|at| (from..until).contains(at)) {
                let duration = self.duration(leg, depart);
                range = [range[0].min(duration), range[1].max(duration)];
            }
            edge = self.band(edge).until;
        }
        range
    }

    /// Whether the traffic stays the same between these times.
    #[inline]
    pub fn is_steady(&self, from: Time, until: Time) -> bool {
        self.bands.is_empty() || until <= self.band(from).until
    }

    pub fn worst_factor(&self) -> f64 {
        self.bands.iter().map(|band| band.factor).reduce(f64::max).unwrap_or(1.0)
    }

    /// Whether traffic gets worse and then better again within these times, so that it may pay to rest on the way.
    #[inline]
    pub fn peaks_within(&self, from: Time, until: Time) -> bool {
        if self.bands.is_empty() {
            return false;
        }
        let (mut band, mut risen) = (self.band(from), false);
        while band.until < until.min(Time::NEVER) {
            let next = self.band(band.until);
            if risen && next.factor < band.factor {
                return true;
            }
            (risen, band) = (next.factor > band.factor, next);
        }
        false
    }

    /// The leg takes no less, whenever it is driven.
    #[inline]
    pub fn least_duration(&self, leg: &Leg) -> Seconds {
        leg.known.unwrap_or_else(|| self.rounded(leg.free_flow_s * self.least_factor))
    }

    /// The last departure that arrives by `arrive`. With traffic it is exact among times on the grid of `round_s`.
    #[inline]
    pub fn latest_departure(&self, leg: &Leg, arrive: Time) -> Time {
        if self.reported.is_empty() { self.latest_in_bands(leg, arrive) } else { self.latest_as_reported(leg, arrive) }
    }

    #[cold]
    fn latest_as_reported(&self, leg: &Leg, arrive: Time) -> Time {
        let under = |&(until, factor): &(Time, f64)| {
            self.latest_in_bands(&slowed_leg(leg, factor), arrive)
                .min(self.floor(until.min(Time::NEVER) - Seconds::ONE))
        };
        let is_in_time = |&depart: &Time| depart + self.as_reported(leg, depart) <= arrive;
        self.reported.iter().map(under).filter(is_in_time).max().unwrap_or(Time::ALWAYS)
    }

    #[inline]
    fn latest_in_bands(&self, leg: &Leg, arrive: Time) -> Time {
        if self.bands.is_empty() || leg.known.is_some() || leg.free_flow_s.is_infinite() {
            return (arrive - self.in_bands(leg, arrive)).max(Time::ALWAYS);
        }
        let (mut now, mut left) = (arrive, leg.free_flow_s);
        loop {
            let band = self.band(now - Seconds::ONE);
            let room = f64::from(now - band.from);
            if left * band.factor <= room || band.from == Time::ALWAYS {
                return (arrive - self.rounded(f64::from(arrive - now) + left * band.factor)).max(Time::ALWAYS);
            }
            (now, left) = (band.from, left - room / band.factor);
        }
    }

    /// The last moment up to `time` at which a tour may leave.
    #[inline]
    pub fn floor(&self, time: Time) -> Time {
        time - (time.since_origin() + self.phase).rem_euclid(self.round_s)
    }

    #[inline]
    pub fn ceil(&self, time: Time) -> Time {
        self.floor(time + self.round_s - Seconds::ONE)
    }
}

/// A known duration after a traffic event, in whole minutes.
pub fn slowed(known: Seconds, factor: f64) -> Seconds {
    if factor == 1.0 { known } else { seconds((f64::from(known) / 60.0 * factor - FLOAT_ERROR).ceil()) }
}

fn slowed_leg(leg: &Leg, factor: f64) -> Leg {
    Leg { free_flow_s: leg.free_flow_s * factor, known: leg.known.map(|known| slowed(known, factor)), ..*leg }
}

fn reported(day: &Day, clock: &Clock) -> Vec<(Time, f64)> {
    let Some(live) = day.live.as_ref().filter(|live| live.traffic.is_some() || !live.past_traffic.is_empty()) else {
        return Vec::new();
    };
    let past = live.past_traffic.iter().map(|past| (clock.time(&past.until), past.factor));
    past.chain([(Time::MAX, live.traffic.unwrap_or(1.0))]).collect()
}

fn bands(day: &Day, clock: &Clock) -> Vec<Band> {
    let mut daily: Vec<(Seconds, f64)> =
        day.travel.traffic.iter().filter_map(|band| Some((Seconds::new(band.clock_s()?), band.factor))).collect();
    daily.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let Some(&(_, overnight)) = daily.last() else { return Vec::new() };
    let factors: Vec<f64> = (0..clock.horizon().since_origin() / QUARTER)
        .map(|quarter| {
            let second = clock.second_of_day(Time::ORIGIN + quarter * QUARTER);
            daily.iter().rfind(|(from, _)| *from <= second).map_or(overnight, |band| band.1)
        })
        .collect();
    let mut bands = Vec::with_capacity(factors.len());
    for run in factors.chunk_by(|a, b| a == b) {
        let (first, last) = (bands.len(), bands.len() + run.len());
        let from = if first == 0 { Time::ALWAYS } else { Time::ORIGIN + first as i32 * QUARTER };
        let until = if last == factors.len() { Time::NEVER } else { Time::ORIGIN + last as i32 * QUARTER };
        bands.resize(last, Band { from, until, factor: run[0] });
    }
    bands
}

/// Every leg of the day then takes so many times as long.
pub fn slow_down(day: &mut Day, factor: f64) {
    if day.travel.traffic.is_empty() {
        day.travel.traffic.push(crate::day::TrafficBand { from: "00:00".into(), factor: 1.0 });
    }
    day.travel.traffic.iter_mut().for_each(|band| band.factor *= factor);
    let legs = day.rides.iter_mut().flat_map(|ride| &mut ride.stops).filter_map(|stop| stop.leg_min.as_mut());
    legs.for_each(|minutes| *minutes = f64::from(slowed(super::seconds(*minutes), factor)) / 60.0);
}
