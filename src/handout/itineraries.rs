//! A stored plan as the work of each driver and contractor, step by step.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{date_of, joined, naming};
use crate::advice::report::at_the_wheel;
use crate::day::{Day, PlanShift, Ride, SheetChanges, When};
use crate::problem::{DriverIx, PlaceIx, Problem, RideIx, Seconds, Time};
use crate::schedule::{Lines, Timeline, Visit, What, audit};
use crate::wording::{Format, Units};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Who {
    Driver,
    Contractor,
    /// Holds the unassigned rides.
    Nobody,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Act {
    Leave,
    /// With its position among the ride's stops.
    Stop(RideIx, usize),
    /// With its position among the driver's breaks.
    Break(usize),
    /// The way to a ride that was then cancelled or moved.
    Wasted,
    Return,
}

#[derive(Clone, Copy, Debug)]
pub struct Stay {
    pub arrive: Time,
    pub start: Time,
    pub end: Time,
}

impl Stay {
    fn at(time: Time) -> Self {
        Self { arrive: time, start: time, end: time }
    }
}

pub struct Entry {
    pub act: Act,
    pub place: PlaceIx,
    /// A ride that no driver has is at the times that were asked for, if any.
    pub stay: Option<Stay>,
    /// The way here.
    pub km: f64,
    /// Seconds past the stop's `due`.
    pub late: Seconds,
    pub car: String,
}

pub struct Itinerary {
    pub who: Who,
    pub id: String,
    pub name: String,
    pub hours: Option<(Time, Time)>,
    /// Seconds at the wheel, and the driver's limit in minutes.
    pub driving: (Seconds, Option<f64>),
    pub entries: Vec<Entry>,
}

impl Itinerary {
    pub fn title(&self) -> String {
        id_and_name(&self.id, &self.name)
    }

    /// In order of pickup, each with its stops.
    pub fn rides(&self) -> impl Iterator<Item = (RideIx, Vec<&Entry>)> {
        let (mut rides, mut positions) = (Vec::new(), FxHashMap::default());
        for entry in &self.entries {
            let Act::Stop(ride, _) = entry.act else { continue };
            let position = *positions.entry(ride).or_insert_with(|| {
                rides.push((ride, Vec::new()));
                rides.len() - 1
            });
            rides[position].1.push(entry);
        }
        rides.into_iter()
    }

    pub fn km(&self) -> f64 {
        self.entries.iter().fold(0.0, |km, entry| km + entry.km)
    }

    pub fn cars(&self) -> Vec<&str> {
        self.entries.iter().filter(|entry| entry.act == Act::Leave).map(|entry| entry.car.as_str()).collect()
    }
}

pub struct Itineraries {
    pub problem: Problem,
    pub format: Format,
    pub date: Option<String>,
    /// Drivers in the day's order, then contractors, then nobody. Only those with work.
    pub itineraries: Vec<Itinerary>,
    pub lines: Lines,
    /// The rules that the plan breaks. A live day is taken as it turned out, and has none.
    pub faults: Vec<String>,
    /// By the car's id, in order of time: when it leaves or is parked, and the position of its driver's itinerary.
    pub car_moves: FxHashMap<String, Vec<(Time, Act, usize)>>,
    /// By whose sheet they are to.
    pub changes: Vec<(String, SheetChanges)>,
}

impl Itineraries {
    pub fn changes_of(&self, id: &str) -> Option<&SheetChanges> {
        self.changes.iter().find(|(to, _)| to == id).map(|(_, changes)| changes)
    }

    pub fn new(mut day: Day, units: Units) -> Self {
        let is_planned = day.plan.is_some();
        let mut plan = day.plan.take().unwrap_or_default();
        if !is_planned {
            plan.bumped = day.rides.iter().map(|ride| ride.id.clone()).collect();
        }
        let problem = Problem::new(Arc::new(Day { plan: Some(plan.clone()), ..day }));
        let (day, names) = (&problem.day, &problem.names);
        let mut shifts: Vec<_> = plan.shifts.iter().filter_map(|it| Some((names.driver(&it.driver)?, it))).collect();
        shifts.sort_by_key(|&(driver, _)| driver);
        let mut itineraries: Vec<_> =
            shifts.into_iter().map(|(driver, shift)| driven(&problem, driver, shift)).collect();
        for firm in &day.contractors {
            let farmed = plan.farmed.iter().filter(|farmed| farmed.contractor == firm.id);
            let entries = as_asked(&problem, farmed.filter_map(|farmed| names.ride(&farmed.ride)).collect());
            let (id, name) = (firm.id.clone(), firm.name.clone());
            itineraries.push(Itinerary {
                who: Who::Contractor,
                id,
                name,
                hours: None,
                driving: (Seconds::ZERO, None),
                entries,
            });
        }
        let mut taken = vec![false; day.rides.len()];
        itineraries.iter().flat_map(Itinerary::rides).for_each(|(ride, _)| taken[ride.ix()] = true);
        let entries = as_asked(&problem, problem.all_rides().filter(|ride| !taken[ride.ix()]).collect());
        itineraries.push(Itinerary {
            who: Who::Nobody,
            id: String::new(),
            name: String::new(),
            hours: None,
            driving: (Seconds::ZERO, None),
            entries,
        });
        itineraries.retain(|itinerary| !itinerary.entries.is_empty());

        let audit = audit(&problem, &plan);
        let is_judged = is_planned && day.live.is_none();
        let faults = audit.faults.into_iter().filter(|_| is_judged).map(|fault| fault.text).collect();
        let mut format = Format::new(&problem);
        format.units = units;
        Self {
            date: date_of(day),
            changes: day.changed_sheets(),
            car_moves: car_moves(&itineraries),
            problem,
            format,
            itineraries,
            lines: audit.lines,
            faults,
        }
    }

    pub fn day(&self) -> &Day {
        &self.problem.day
    }

    pub fn firm(&self) -> String {
        joined([&self.day().firm.name, &self.day().firm.phone], "\n")
    }

    pub fn ride(&self, ride: RideIx) -> &Ride {
        &self.day().rides[ride.ix()]
    }

    pub fn place(&self, entry: &Entry) -> String {
        let place = self.problem.place_label(entry.place);
        if let Act::Stop(ride, stop) = entry.act { self.ride(ride).stops[stop].called(place) } else { place.into() }
    }

    /// "by 10:00", for a ride with an appointment.
    pub fn by(&self, ride: &Ride) -> Option<String> {
        ride.appointment().map(|when| format!("by {}", self.format.time(self.format.time_of(&when))))
    }

    pub fn of(&self, who: Who) -> impl Iterator<Item = &Itinerary> {
        self.itineraries.iter().filter(move |itinerary| itinerary.who == who)
    }

    /// The car's id with its name.
    pub fn car(&self, id: &str) -> String {
        id_and_name(id, self.problem.names.car(id).map_or("", |car| &self.day().cars[car.ix()].name))
    }

    pub fn verb(&self, act: Act) -> &'static str {
        match act {
            Act::Leave => "Leave",
            Act::Stop(ride, _) if self.ride(ride).stops.len() == 1 => "Job",
            Act::Stop(_, 0) => "Pick up",
            Act::Stop(ride, stop) if stop + 1 == self.ride(ride).stops.len() => "Drop off",
            Act::Stop(..) => "Stop",
            Act::Break(_) => "Break",
            Act::Wasted => "Called off",
            Act::Return => "Park",
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let unassigned = self.of(Who::Nobody).flat_map(Itinerary::rides).map(|(ride, _)| self.ride(ride).id.clone());
        let broken = naming("The plan breaks rules, and is handed out as it stands", self.faults.clone());
        let waiting = self.day().attention.iter().map(|row| format!("{} row {}", row.file, row.row));
        let waiting = naming("Rows that need attention, and are not in the plan", waiting);
        [broken, naming("Unassigned, so on nobody’s sheet", unassigned), waiting].into_iter().flatten().collect()
    }
}

fn car_moves(itineraries: &[Itinerary]) -> FxHashMap<String, Vec<(Time, Act, usize)>> {
    let mut moves = FxHashMap::<String, Vec<_>>::default();
    for (position, itinerary) in itineraries.iter().enumerate() {
        for entry in itinerary.entries.iter().filter(|entry| matches!(entry.act, Act::Leave | Act::Return)) {
            moves
                .entry(entry.car.clone())
                .or_default()
                .extend(entry.stay.map(|stay| (stay.start, entry.act, position)));
        }
    }
    moves.values_mut().for_each(|moves| moves.sort_by_key(|&(time, act, _)| (time, act == Act::Leave)));
    moves
}

fn id_and_name(id: &str, name: &str) -> String {
    if name.split_whitespace().any(|word| word == id) || name == id { name.into() } else { joined([id, name], " · ") }
}

/// With no pickup time, it is the appointment that a contractor must keep, and not the wait allowed before it.
fn asked(ride: &Ride, position: usize) -> Option<When> {
    let (stop, is_last) = (&ride.stops[position], position + 1 == ride.stops.len());
    let appointment = ride.appointment().filter(|_| is_last && ride.pickup_time().is_none());
    appointment.or(stop.earliest).or(stop.due).or(stop.latest)
}

fn driven(problem: &Problem, driver: DriverIx, shift: &PlanShift) -> Itinerary {
    let (timeline, mut entries) = (Timeline::as_written(problem, driver, shift), Vec::new());
    for (tour, written) in timeline.tours.iter().zip(&shift.tours) {
        let mut note = |act, place, stay, km, late| {
            entries.push(Entry { act, place, stay: Some(stay), km, late, car: written.car.clone() });
        };
        note(Act::Leave, problem[driver].base, Stay::at(tour.leave), 0.0, Seconds::ZERO);
        for &Visit { what, place, arrive, start, end, km, late, .. } in &tour.visits {
            let act = match what {
                What::Stop(stop) => Act::Stop(problem[stop].ride, problem[stop].index),
                What::Break(rule) => Act::Break(rule),
                What::Wasted => Act::Wasted,
            };
            note(act, place, Stay { arrive, start, end }, km, late);
        }
        note(Act::Return, tour.home, Stay::at(tour.back), tour.home_km, Seconds::ZERO);
    }
    let (name, hours) = (problem.day.drivers[driver.ix()].name.clone(), Some((timeline.start, timeline.end)));
    let driving = (at_the_wheel(&timeline), problem.day.drivers[driver.ix()].max_drive_min);
    Itinerary { who: Who::Driver, id: shift.driver.clone(), name, hours, driving, entries }
}

fn as_asked(problem: &Problem, mut rides: Vec<RideIx>) -> Vec<Entry> {
    let time = |ride: RideIx, stop: usize| asked(&problem.day.rides[ride.ix()], stop).map(|it| problem.clock.time(&it));
    rides.sort_by_key(|&ride| problem.day.rides[ride.ix()].first_time().map(|it| problem.clock.time(&it)));
    let mut entries: Vec<Entry> = Vec::new();
    for stop in rides.into_iter().flat_map(|ride| problem[ride].stops()).map(|stop| &problem[stop]) {
        let km = entries.last().filter(|_| stop.index > 0).map_or(0.0, |last| problem.leg_to(last.place, stop).km);
        let (act, stay) = (Act::Stop(stop.ride, stop.index), time(stop.ride, stop.index).map(Stay::at));
        entries.push(Entry { act, place: stop.place, stay, km, late: Seconds::ZERO, car: String::new() });
    }
    entries
}
