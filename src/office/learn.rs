//! Travel and boarding times from what drivers reported (Laurent and Hao, section 2.2). Every figure is a median, so a
//! few wild reports change nothing.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::{Basis, weekday};
use crate::day::{Airports, Day, Happening, TrafficBand, Usual, fold};
use crate::journal::{Change, History};
use crate::problem::{Problem, Seconds};
use crate::schedule::stop_of;

/// An hour of some kind of day, or a place, is fitted from no fewer reports.
const ENOUGH: usize = 10;
const FOLDS: usize = 5;
/// On a shorter way, the minute to which reports are rounded is most of the error.
const SHORTEST_LEG_S: f64 = 180.0;
/// Of a normal distribution, whose median miss this turns into its standard deviation.
const DEVIATIONS_A_MISS: f64 = 1.4826;
const FACTORS: [f64; 2] = [0.5, 4.0];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum DayKind {
    Weekday,
    Saturday,
    /// Or a holiday.
    Sunday,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Learnt {
    pub traffic: BTreeMap<DayKind, Vec<TrafficBand>>,
    /// Minutes to board, by the folded name of the place.
    pub boarding: BTreeMap<String, f64>,
    /// Of travel times about their hour's.
    pub spread: Option<f64>,
}

/// What was reported on one day.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Timings {
    pub legs: Vec<Leg>,
    pub stays: Vec<Stay>,
}

/// From a reported pickup to a reported drop-off.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Leg {
    /// On the local clock, half way.
    pub hour: u8,
    pub free_flow_s: f64,
    pub took_s: f64,
}

/// From when driver and passenger were both due, to the reported pickup.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stay {
    pub place: String,
    pub planned_min: f64,
    pub took_min: f64,
}

/// What the reports suggest, and how it does on days that it was not fitted on.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Lesson {
    pub days: usize,
    pub travel: Miss,
    pub boarding: Miss,
    pub learnt: Learnt,
}

/// The median error, in minutes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Miss {
    pub reports: usize,
    pub before_min: f64,
    pub after_min: f64,
}

impl DayKind {
    pub const ALL: [Self; 3] = [Self::Weekday, Self::Saturday, Self::Sunday];

    pub fn of(date: Date, is_holiday: bool) -> Self {
        match weekday(date) {
            _ if is_holiday => Self::Sunday,
            6 => Self::Saturday,
            7 => Self::Sunday,
            _ => Self::Weekday,
        }
    }

    pub fn label(self) -> &'static str {
        ["Weekdays", "Saturdays", "Sundays and holidays"][self as usize]
    }
}

impl Timings {
    pub fn of(day: &Day, history: &History) -> Self {
        let (mut arrived, mut picked_up, mut dropped_off) = (HashSet::new(), HashSet::new(), HashSet::new());
        for entry in history.entries.iter().filter(|entry| entry.is_done()) {
            match &entry.operation.change {
                Change::Report { event: Happening::Arrive { ride_id } } => _ = arrived.insert(ride_id),
                Change::Report { event: Happening::Pickup { ride_id } } => _ = picked_up.insert(ride_id),
                Change::Report { event: Happening::Dropoff { ride_id } } => _ = dropped_off.insert(ride_id),
                _ => {}
            }
        }
        let mut timings = Self::default();
        if picked_up.is_empty() {
            return timings;
        }
        let problem = Problem::new(Arc::new(day.clone()));
        let tours = day.plan.iter().flat_map(|plan| &plan.shifts).flat_map(|shift| &shift.tours);
        for [visit, next] in tours.flat_map(|tour| tour.visits.array_windows()) {
            let is_pickup = |id: &&String| visit.stop == Some(0) && visit.reported && picked_up.contains(id);
            let Some((id, stop)) = visit.ride.as_ref().filter(is_pickup).zip(stop_of(&problem, visit)) else {
                continue;
            };
            let ([arrive, left, ended], stop) =
                ([visit.arrive, visit.start, next.arrive].map(|it| problem.clock.time(&it)), &problem[stop]);
            if arrived.contains(id) {
                let place = fold(problem.place_label(stop.place));
                let took = (left - arrive.max(stop.earliest)).max(Seconds::ZERO);
                timings.stays.push(Stay {
                    place,
                    planned_min: f64::from(stop.dwell) / 60.0,
                    took_min: f64::from(took) / 60.0,
                });
            }
            let last = stop_of(&problem, next).filter(|&last| last == problem[stop.ride].last && next.reported);
            let leg = last.filter(|_| dropped_off.contains(id)).map(|last| problem.leg_to(stop.place, &problem[last]));
            if let Some(leg) =
                leg.filter(|leg| leg.known.is_none() && (SHORTEST_LEG_S..f64::INFINITY).contains(&leg.free_flow_s))
            {
                let hour = (problem.clock.second_of_day(left + (ended - left) / 2) / Seconds::HOUR) as u8;
                timings.legs.push(Leg { hour, free_flow_s: leg.free_flow_s, took_s: f64::from(ended - left) });
            }
        }
        timings
    }
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    Some((values.get(values.len().checked_sub(1)? / 2)? + values[values.len() / 2]) / 2.0)
}

/// In the middle of the hour.
pub fn factor_at(bands: &[TrafficBand], hour: u8) -> f64 {
    let by_time = |band: &&TrafficBand| band.clock_s();
    let begun = bands.iter().filter(|band| band.clock_s() <= Some(i32::from(hour) * 3600 + 1800)).max_by_key(by_time);
    begun.or(bands.iter().max_by_key(by_time)).map_or(1.0, |band| band.factor)
}

impl Basis {
    pub fn traffic_on(&self, kind: DayKind) -> &[TrafficBand] {
        self.learnt.traffic.get(&kind).unwrap_or(&self.fleet.travel.traffic)
    }
}

impl Learnt {
    /// What has too few reports stays as the office has it.
    fn fit(basis: &Basis, days: &[(&Date, &Timings)]) -> Self {
        let (mut ratios, mut stays) = (BTreeMap::<_, Vec<f64>>::new(), BTreeMap::<_, Vec<f64>>::new());
        for &(&date, timings) in days {
            for leg in &timings.legs {
                ratios.entry((basis.kind_of(date), leg.hour)).or_default().push(leg.took_s / leg.free_flow_s);
            }
            timings.stays.iter().for_each(|stay| stays.entry(&stay.place).or_default().push(stay.took_min));
        }
        ratios.retain(|_, all| all.len() >= ENOUGH);
        let mut learnt = basis.learnt.clone();
        for kind in DayKind::ALL.into_iter().filter(|kind| ratios.keys().any(|key| key.0 == *kind)) {
            let band = |hour: u8| {
                let fitted = ratios.get(&(kind, hour)).cloned().and_then(median);
                let rounded = fitted.map(|factor| (factor.clamp(FACTORS[0], FACTORS[1]) * 20.0).round() / 20.0);
                TrafficBand {
                    from: format!("{hour:02}:00"),
                    factor: rounded.unwrap_or_else(|| factor_at(basis.traffic_on(kind), hour)),
                }
            };
            let mut bands: Vec<_> = (0..24).map(band).collect();
            bands.dedup_by_key(|band| band.factor);
            learnt.traffic.insert(kind, bands);
        }
        let misses = ratios.values().flat_map(|all| {
            let middle = median(all.clone()).unwrap_or(1.0);
            all.iter().map(move |ratio| (ratio / middle).ln().abs())
        });
        let spread =
            median(misses.filter(|miss| !miss.is_nan()).collect()).map(|miss| (DEVIATIONS_A_MISS * miss).min(1.0));
        learnt.spread = spread.map(|spread| (spread * 100.0).round() / 100.0).or(learnt.spread);
        let frequent = stays.into_iter().filter(|(_, all)| all.len() >= ENOUGH);
        learnt.boarding.extend(frequent.filter_map(|(place, all)| Some((place.clone(), median(all)?.round()))));
        learnt
    }

    /// Gives the learnt time to each pickup that has the firm's usual one, or what was learnt `before`.
    pub fn board(&self, before: &Self, day: &mut Day) {
        if self.boarding.is_empty() {
            return;
        }
        let (usual, airports) = (Usual::of(day), Airports::among(&day.places));
        let names: BTreeMap<_, _> = day.places.iter().map(|place| (&place.id, fold(place.label()))).collect();
        for ride in day.rides.iter_mut().filter(|ride| !ride.is_job() && ride.takes.is_empty()) {
            let usual = usual.terms(ride, &airports).board_min;
            let Some((stop, name)) = ride.stops.first_mut().and_then(|it| names.get(&it.place).map(|name| (it, name)))
            else {
                continue;
            };
            if stop.dwell_min == usual || Some(&stop.dwell_min) == before.boarding.get(name) {
                stop.dwell_min = self.boarding.get(name).copied().unwrap_or(stop.dwell_min);
            }
        }
    }
}

impl Miss {
    fn of(errors: &[[f64; 2]]) -> Self {
        let [before_min, after_min] =
            [0, 1].map(|which| median(errors.iter().map(|it| it[which].abs()).collect()).unwrap_or(0.0));
        Self { reports: errors.len(), before_min, after_min }
    }
}

impl Lesson {
    pub const TOO_FEW: &str =
        "There is nothing to learn from yet: it takes reported pickups and drop-offs on two days or more.";

    /// None with fewer than two days of reports, as none could be left out.
    pub fn new(basis: &Basis, timings: &BTreeMap<Date, Timings>) -> Option<Self> {
        let days: Vec<_> = timings.iter().filter(|(_, it)| !it.legs.is_empty() || !it.stays.is_empty()).collect();
        let folds = Some(days.len().min(FOLDS)).filter(|&folds| folds > 1)?;
        let (mut travel, mut boarding) = (Vec::new(), Vec::new());
        for fold in 0..folds {
            let part = |is_left_out: bool| {
                days.iter().enumerate().filter(move |(nth, _)| (nth % folds == fold) == is_left_out).map(|it| *it.1)
            };
            let fitted = Basis { learnt: Learnt::fit(basis, &part(false).collect::<Vec<_>>()), ..basis.clone() };
            for (&date, timings) in part(true) {
                travel.extend(timings.legs.iter().map(|leg| {
                    [basis, &fitted].map(|it| {
                        (leg.free_flow_s * factor_at(it.traffic_on(it.kind_of(date)), leg.hour) - leg.took_s) / 60.0
                    })
                }));
                boarding.extend(timings.stays.iter().map(|stay| {
                    [basis, &fitted]
                        .map(|it| it.learnt.boarding.get(&stay.place).unwrap_or(&stay.planned_min) - stay.took_min)
                }));
            }
        }
        Some(Self {
            days: days.len(),
            travel: Miss::of(&travel),
            boarding: Miss::of(&boarding),
            learnt: Learnt::fit(basis, &days),
        })
    }
}
