//! Rides and their stops, compiled.

use super::tags::Tags;
use super::{Load, PlaceIx, Placement, Problem, Promise, RideIx, Seconds, StopIx, Tag, Time, UnderWay};
use crate::day::{Ride, Rules};
use crate::travel::{Leg, seconds};

pub(super) const DEFAULT_BUMP_COST: f64 = 1000.0;

#[derive(Clone, Debug)]
pub struct RideData {
    pub first: StopIx,
    pub last: StopIx,
    pub load: Load,
    /// The longest time from the end of its first stop to the start of its last, and that time on the direct way.
    pub max_ride: Seconds,
    pub direct: Seconds,
    pub shared: bool,
    pub category: u32,
    /// Each list is in the order of the day's own.
    pub needs: Vec<Tag>,
    pub barred: Vec<Tag>,
    pub prefers: Vec<(Tag, f64)>,
    pub promise: Option<Promise>,
    pub bump_cost: f64,
    pub locked_to: Option<Placement>,
    pub under_way: Option<UnderWay>,
    pub booked_at: Option<Time>,
    pub leniency: Option<Box<super::waivers::Leniency>>,
    /// From the first stop to the last, with no other stop between.
    pub km: f64,
    /// The seconds of that drive at the time asked for, and with its stops: the ride's work.
    pub driving: f64,
    pub work: f64,
    /// The part of `bump_cost` that is weights. It has the ride's own driving, or a weight on driving would be a reason
    /// to leave the ride.
    pub bump_weight: f64,
}

impl RideData {
    /// Whether its lock, if it has one, lets it stand there.
    #[inline]
    pub fn may_go_to(&self, placement: Placement) -> bool {
        self.locked_to.is_none_or(|lock| lock == placement)
    }

    #[inline]
    pub fn stops(&self) -> impl DoubleEndedIterator<Item = StopIx> + ExactSizeIterator + use<> {
        (self.first.ix()..self.last.ix() + 1).map(StopIx::new)
    }
}

#[derive(Clone, Debug)]
pub struct StopData {
    pub ride: RideIx,
    pub place: PlaceIx,
    /// The position among its ride's stops.
    pub index: usize,
    /// Nobody sets off for this stop earlier.
    pub booked: Time,
    /// The time that the passenger was given. Lateness is told from it, however far `latest` has been let out.
    pub asked: Time,
    pub due: Time,
    pub earliest: Time,
    pub latest: Time,
    /// No shift starts this stop outside these times, given the ride's other stops and its limit. They guide searches
    /// and pricers; what a person is told comes from `earliest` and `latest`.
    pub opens: Time,
    pub closes: Time,
    pub dwell: Seconds,
    /// Who boards less who gets off.
    pub seats_change: i32,
    /// 1 where a ride comes on board, and -1 where it ends.
    pub rides_change: i16,
    pub late_cost_per_s: f64,
    /// On a private ride, the way from its previous stop: nothing comes between the two.
    pub private_leg: Option<Leg>,
}

impl StopData {
    /// How long the passenger waits, where the stop starts `by` after its `latest`.
    pub fn wait(&self, by: Seconds) -> Seconds {
        by + (self.latest - self.asked).max(Seconds::ZERO)
    }

    /// Whether these are the times of a pickup that starts later than it could.
    #[inline]
    pub fn is_held(&self, arrive: Time, start: Time) -> bool {
        self.index == 0 && start > arrive.max(self.earliest)
    }
}

pub(super) fn compile(problem: &Problem, tags: &Tags) -> (Vec<RideData>, Vec<StopData>) {
    let mut stops = Vec::new();
    let rides = problem.day.rides.iter().enumerate().map(|(position, ride)| {
        let first = StopIx::new(stops.len());
        let (km, driving) = push_stops(problem, RideIx::new(position), ride, &mut stops);
        let work = driving + stops[first.ix()..].iter().map(|stop| f64::from(stop.dwell)).sum::<f64>();
        let between = stops[first.ix()..].iter().filter(|stop| stop.index > 0 && stop.rides_change == 0);
        let direct = between.fold(Seconds::from_f64(driving).min(Seconds::ENDLESS), |sum, stop| {
            (sum + stop.dwell).min(Seconds::ENDLESS)
        });
        let weights = &problem.day.rules.weights;
        let bump_weight = (weights.unserved_per_h * work + weights.driving_per_h * driving) / 3600.0;
        RideData {
            first,
            last: StopIx::new(stops.len() - 1),
            load: Load::new(ride.load(), &ride.takes, &problem.spaces),
            max_ride: max_ride(ride, direct, &problem.day.rules),
            direct,
            shared: ride.shared,
            leniency: None,
            category: ride.category,
            needs: ride.needs.iter().map(|name| tags.of(name)).collect(),
            barred: ride.barred.iter().map(|name| tags.of(name)).collect(),
            prefers: ride.prefers.iter().map(|(name, &cost)| (tags.of(name), cost)).collect(),
            bump_cost: ride.bump_cost.or(problem.day.rules.bump_cost).unwrap_or(DEFAULT_BUMP_COST) + bump_weight,
            locked_to: ride.locked_to.as_deref().and_then(|id| problem.names.taker(id)),
            promise: None,
            under_way: None,
            booked_at: booked_at(problem, ride),
            km,
            driving,
            work,
            bump_weight,
        }
    });
    (rides.collect(), stops)
}

/// On a day that is under way, nobody sets off for a ride before now.
fn booked_at(problem: &Problem, ride: &Ride) -> Option<Time> {
    ride.booked_at.map(|when| problem.clock.time(&when)).max(problem.outset.as_ref().map(|outset| outset.now))
}

fn max_ride(ride: &Ride, direct: Seconds, rules: &Rules) -> Seconds {
    let by_share = rules.max_detour_pct.map(|percent| (f64::from(direct) * percent / 100.0 / 60.0).ceil());
    let detour = [rules.max_detour_min, by_share].into_iter().flatten().reduce(f64::max).filter(|_| ride.shared);
    let minutes = ride.max_ride_min.or(detour.map(|detour| f64::from(direct) / 60.0 + detour));
    minutes.filter(|it| !ride.is_job() && it * 60.0 < f64::from(Seconds::ENDLESS)).map_or(Seconds::ENDLESS, seconds)
}

/// When the ride would set off: at its pickup time, or else just in time for its appointment.
fn time_asked(problem: &Problem, ride: &Ride) -> Time {
    let (None, Some(by)) = (ride.pickup_time(), ride.appointment()) else {
        return problem.time_or(ride.pickup_time(), Time::ORIGIN);
    };
    let back = |by: Time, pair: &[crate::day::Stop]| {
        let [from, to] = [0, 1].map(|end| problem.known_place(&pair[end].place));
        let road = problem.roads.leg(from, to);
        let leg = Leg { known: pair[1].leg_min.map(seconds).or(road.known), ..road };
        (problem.traffic.latest_departure(&leg, by) - seconds(pair[0].dwell_min)).max(Time::ORIGIN)
    };
    ride.stops.windows(2).rev().fold(problem.clock.time(&by), back)
}

impl Problem {
    /// Works out `opens` and `closes`. Only a ride with a limit or with no last pickup time gains by it.
    pub(super) fn narrow_windows(&mut self, ride: RideIx) {
        let RideData { first, last, max_ride, .. } = self.rides[ride.ix()];
        let (stops, traffic) = (&mut self.stops[first.ix()..=last.ix()], &self.traffic);
        stops.iter_mut().for_each(|stop| (stop.opens, stop.closes) = (stop.earliest, stop.latest));
        let (end, horizon) = (stops.len() - 1, self.clock.horizon());
        if max_ride == Seconds::ENDLESS && (stops[0].latest < horizon || stops[end].latest >= horizon) {
            return;
        }
        // In a table, a shared ride may be quicker by way of other stops.
        let least = |from: &StopData, to: &StopData| {
            let road = self.roads.is_metric().then(|| self.roads.leg(from.place, to.place));
            to.private_leg
                .or(road)
                .map_or(Seconds::ZERO, |leg| traffic.least_duration(&leg) - traffic.round_s)
                .max(Seconds::ZERO)
        };
        if max_ride < Seconds::ENDLESS {
            stops[0].opens = stops[0].opens.max(stops[end].earliest - max_ride - stops[0].dwell);
            stops[end].closes = stops[end].closes.min(stops[0].latest + stops[0].dwell + max_ride);
        }
        for at in (0..end).rev() {
            let way = least(&stops[at], &stops[at + 1]) + stops[at].dwell;
            stops[at].closes = stops[at].closes.min(stops[at + 1].closes - way).max(Time::ALWAYS);
        }
        for at in 0..end {
            let way = least(&stops[at], &stops[at + 1]) + stops[at].dwell;
            let opens =
                if stops[at].opens > Time::ALWAYS { (stops[at].opens + way).min(Time::NEVER) } else { Time::ALWAYS };
            stops[at + 1].opens = stops[at + 1].opens.max(opens);
        }
    }
}

/// Returns the ride's own distance, and the seconds that it takes to drive.
fn push_stops(problem: &Problem, ix: RideIx, ride: &Ride, stops: &mut Vec<StopData>) -> (f64, f64) {
    let late_cost_per_s = ride.late_cost_per_min.unwrap_or(problem.day.rules.late_cost_per_min) / 60.0;
    let (mut aboard, mut km, mut previous) = (0, 0.0, None);
    let (mut clock, mut driving) = (time_asked(problem, ride), 0.0);
    for (index, stop) in ride.stops.iter().enumerate() {
        let place = problem.known_place(&stop.place);
        let leg = previous.map(|from| {
            let road = problem.roads.leg(from, place);
            Leg { km: stop.leg_km.unwrap_or(road.km), known: stop.leg_min.map(seconds).or(road.known), ..road }
        });
        let boards = if index == 0 { ride.load() as i32 } else { 0 };
        let seats_change = if index + 1 == ride.stops.len() { -aboard } else { boards - stop.unload as i32 };
        stops.push(StopData {
            ride: ix,
            place,
            index,
            booked: (index == 0).then(|| booked_at(problem, ride)).flatten().unwrap_or(Time::ALWAYS),
            asked: problem.clock.promised(stop).unwrap_or(Time::NEVER),
            due: problem.time_or(stop.due, Time::NEVER),
            earliest: problem.time_or(stop.earliest, Time::ALWAYS),
            latest: problem.time_or(stop.latest, problem.clock.horizon()),
            opens: Time::ALWAYS,
            closes: Time::NEVER,
            dwell: seconds(stop.dwell_min),
            seats_change,
            rides_change: i16::from(index == 0) - i16::from(index + 1 == ride.stops.len()),
            late_cost_per_s,
            private_leg: leg.filter(|_| !ride.shared),
        });
        aboard += seats_change;
        km += leg.map_or(0.0, |leg| leg.km);
        let drive = leg
            .map(|leg| problem.traffic.duration(&leg, clock))
            .filter(|&drive| drive < Seconds::ENDLESS)
            .unwrap_or(Seconds::ZERO);
        driving += f64::from(drive);
        clock = ((clock + drive).max(problem.time_or(stop.earliest, Time::ORIGIN)) + seconds(stop.dwell_min))
            .min(problem.clock.horizon());
        previous = Some(place);
    }
    (km, driving)
}
