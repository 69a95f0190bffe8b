//! The rest of a live day as an ordinary day, so that every method works on it unchanged. What a driver is committed
//! to becomes one locked ride at a fixed time (Savelsbergh and Sol's virtual request, 4.1.2).

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::asked::expected_from;
use super::carried::{carry, is_made, stops_made};
use super::heads::{Head, contractor_is_called, visits};
use super::idle::{is_idle, set_off, waypoint};
use crate::day::{Day, Farmed, LiveState, Plan, PlanShift, PlanTour, PlanVisit, Ride, Stop, TrafficBand, When};
use crate::problem::{DriverIx, NEVER, PlaceIx, Problem, RideIx, Time};
use crate::schedule::{Precision, Roster, Step, Violation, Work, place_of};
use crate::travel::{seconds, slowed};

/// No id of a person's begins with a control character.
const HEAD: &str = "\u{1}";
/// Marks a driver or a car that takes no more rides.
const WITHDRAWN: &str = "withdrawn";
/// A driver is told of a ride this long before its pickup. From then on, moving it costs more and more.
const NOTICE: Time = 2 * 3600;

pub fn is_head(ride_id: &str) -> bool {
    ride_id.starts_with(HEAD)
}

pub fn head_id(driver_id: &str) -> String {
    format!("{HEAD}{driver_id}")
}

/// A real day, parted at one moment.
#[derive(Clone)]
pub struct Cut {
    /// The real day. Of its live record it has only the traffic.
    pub real: Arc<Problem>,
    pub now: Time,
    /// For each driver; with what is fixed of their shift.
    pub heads: Vec<(Head, Option<PlanShift>)>,
    /// For each driver, whether they are on duty with nothing left to do.
    pub idle: Vec<bool>,
    /// Drivers whose loads on board cannot be planned within the rules any more, and are delivered as they stand.
    pub rigid: Vec<DriverIx>,
    pub called: Vec<Farmed>,
    /// For each driver, the position among their real breaks of each that the snapshot has.
    pub breaks: Vec<Vec<usize>>,
}

impl Cut {
    pub fn new(day: &Day, state: &LiveState, rigid: Vec<DriverIx>) -> Self {
        let (traffic, past_traffic) = (state.traffic, state.past_traffic.clone());
        let live = Some(LiveState { clock: state.clock, traffic, past_traffic, ..LiveState::default() });
        let mut real = Arc::new(Problem::new(Arc::new(Day { live, approved: None, ..day.clone() })));
        let (now, mut heads) = (real.clock.time(&state.clock), vec![(Head::Unbegun, None); day.drivers.len()]);
        let (mut idle, mut waypoints) = (vec![false; day.drivers.len()], Vec::new());
        for shift in day.plan.iter().flat_map(|plan| &plan.shifts) {
            if let Some(driver) = real.names.driver(&shift.driver) {
                let head = Head::of(&real, driver, shift, now, rigid.contains(&driver));
                heads[driver.ix()] = (head, head.fixed(shift));
                idle[driver.ix()] = is_idle(&real, driver, head, shift);
                if idle[driver.ix()] {
                    waypoints.extend(
                        waypoint(&real, driver, shift, now).zip(set_off(&real, driver, shift)).map(|it| (driver, it)),
                    );
                }
            }
        }
        if !waypoints.is_empty() {
            let mut wider = Day::clone(&real.day);
            wider.places.extend(waypoints.iter().map(|(_, (place, _))| place.clone()));
            real = Arc::new(Problem::new(Arc::new(wider)));
            for (position, (driver, (_, (from, left)))) in waypoints.into_iter().enumerate() {
                if let Head::Out { place, free, .. } = &mut heads[driver.ix()].0 {
                    *place = PlaceIx::new(day.places.len() + position);
                    *free = real.arrival(from, *place, left).max(now);
                }
            }
        }
        let is_called = |farmed: &&Farmed| {
            let known = real.names.ride(&farmed.ride).zip(real.names.contractor(&farmed.contractor));
            known.is_some_and(|(ride, firm)| contractor_is_called(&real, ride, firm, now))
        };
        let called = day.plan.iter().flat_map(|plan| &plan.farmed).filter(is_called).cloned().collect();
        let untaken = |(driver, (_, fixed)): (&crate::day::Driver, &(Head, Option<PlanShift>))| {
            (0..driver.breaks.len())
                .filter(|&rule| !fixed.iter().flat_map(visits).any(|visit| visit.rest == Some(rule)))
                .collect()
        };
        Self { breaks: day.drivers.iter().zip(&heads).map(untaken).collect(), real, now, heads, idle, rigid, called }
    }

    fn when(&self, time: Time) -> When {
        self.real.clock.when(time)
    }

    /// Its plan has the tails of `tails`, a real plan or a snapshot's, but not yet their times. `told` gives each
    /// ride's driver as they know it.
    pub fn snapshot(&mut self, state: &LiveState, tails: &Plan, told: &HashMap<&str, Option<&str>>) -> Problem {
        let mut day = Day { live: None, approved: None, plan: None, ..Day::clone(&self.real.day) };
        if let Some(factor) = state.traffic {
            slow_down(&mut day, factor);
        }
        // This keeps the origin of the clock, and binds nothing.
        day.now = day.now.or(Some(self.when(86_400)));
        day.rules.reserve.retain(|reserve| self.real.clock.time(&reserve.at) >= self.now);
        for firm in &mut day.contractors {
            let called = self.called.iter().filter(|farmed| farmed.contractor == firm.id).count();
            firm.max_rides = firm.max_rides.map(|most| most.saturating_sub(called as u32));
        }
        self.open_rides(&mut day, state, told);
        self.keep_waivers(&mut day);
        self.deduct_used(&mut day);
        let kinds = self.cars(&mut day, state);
        self.drivers(&mut day, state, &kinds);
        day.plan = Some(self.with_heads(&day, tails));
        loop {
            let problem = Problem::new(Arc::new(day));
            match self.stretched_limits(&problem) {
                Some(stretched) => day = stretched,
                None => return problem,
            }
        }
    }

    fn open_rides(&self, day: &mut Day, state: &LiveState, told: &HashMap<&str, Option<&str>>) {
        let (real, shifts) = (&self.real, self.heads.iter().filter_map(|head| head.1.as_ref()));
        let driven = shifts.flat_map(visits).filter_map(|visit| visit.ride.as_deref());
        let taken: HashSet<&str> = driven.chain(self.called.iter().map(|farmed| farmed.ride.as_str())).collect();
        let withdrawals = !state.sick.is_empty() || !state.broken_cars.is_empty();
        let mut rides = real.all_rides();
        let has_passed = |ride: RideIx| real[ride].stops().any(|stop| real[stop].latest < self.now);
        day.rides.retain_mut(|ride| {
            let Some(ix) = rides.next().filter(|&ix| !has_passed(ix) && !taken.contains(ride.id.as_str())) else {
                return false;
            };
            ride.booked_at = Some(self.when(real[ix].booked_at.map_or(self.now, |booked| booked.max(self.now))));
            ride.barred.extend(withdrawals.then(|| WITHDRAWN.to_owned()));
            let nearness = 1.0 - f64::from((expected_from(real, ix) - self.now).max(0)) / f64::from(NOTICE);
            if let Some(&Some(taker)) = told.get(ride.id.as_str()).filter(|_| nearness > 0.0 && state.move_cost > 0.0) {
                *ride.prefers.entry(taker.to_owned()).or_default() += state.move_cost * nearness.powi(3);
            }
            true
        });
    }

    /// An override lapses with its ride, so the times that it relaxed for the rest of the shift become the snapshot's own.
    fn keep_waivers(&self, day: &mut Day) {
        let real = &self.real;
        for forced in real.day.overrides_in_force() {
            let is_open = day.rides.iter().any(|ride| ride.id == forced.ride);
            let Some(ix) = real.names.driver(&forced.driver).filter(|_| !is_open) else { continue };
            for late in &forced.waives.late {
                let waived = real.names.ride(&late.ride).and_then(|ride| real[ride].stops().nth(late.stop));
                let open = day.rides.iter_mut().find(|ride| ride.id == late.ride);
                if let Some((stop, waived)) = open.and_then(|ride| ride.stops.get_mut(late.stop)).zip(waived) {
                    stop.latest = stop.latest.map(|_| self.when(real[waived].latest));
                }
            }
            for long in &forced.waives.long {
                let open = day.rides.iter_mut().find(|ride| ride.id == long.ride);
                if let Some((ride, waived)) =
                    open.zip(real.names.ride(&long.ride).filter(|&it| real[it].max_ride < NEVER))
                {
                    ride.max_ride_min = Some(f64::from(real[waived].max_ride) / 60.0);
                }
            }
            let driver = &mut day.drivers[ix.ix()];
            if forced.waives.end_latest.is_some() {
                driver.end_latest = driver.end_latest.map(|_| self.when(real[ix].end_latest));
            }
            if forced.waives.max_shift_min.is_some() {
                driver.max_shift_min = driver.max_shift_min.map(|_| f64::from(real[ix].max_shift) / 60.0);
            }
        }
    }

    /// Gives each car a tag that only cars just like it have, by which a head keeps its kind of car. Returns the tags.
    fn cars(&self, day: &mut Day, state: &LiveState) -> Vec<String> {
        // A car that has been out weighs no more, just as it costs no more.
        let weight = std::mem::take(&mut day.rules.weights.car);
        let tag = |(position, car): (usize, &mut crate::day::Car)| {
            car.fixed_cost += weight;
            let (mut used, mut out, mut gone) = (false, false, false);
            for (driver, (head, fixed)) in self.heads.iter().enumerate() {
                for (tour, _) in
                    fixed.iter().flat_map(|shift| shift.tours.iter().enumerate()).filter(|(_, tour)| tour.car == car.id)
                {
                    let under_way = matches!(head, Head::Out { tour: current, .. } if *current == tour);
                    (used, out) = (true, out || under_way);
                    gone |= !under_way && !self.real.drivers[driver].returns_to_base();
                }
            }
            let broken = state.broken_cars.contains(&car.id);
            let paid = used && car.fixed_cost > 0.0;
            car.off_road |= gone || (broken && !out);
            car.fixed_cost = if used { 0.0 } else { car.fixed_cost };
            let tag =
                format!("{HEAD}{} {paid} {}", self.real.pool_of[position].ix(), if broken { &car.id } else { "" });
            car.features.extend([tag.clone()].into_iter().chain(broken.then(|| WITHDRAWN.to_owned())));
            tag
        };
        day.cars.iter_mut().enumerate().map(tag).collect()
    }

    fn drivers(&self, day: &mut Day, state: &LiveState, car_kinds: &[String]) {
        for (position, (driver, (head, fixed))) in day.drivers.iter_mut().zip(&self.heads).enumerate() {
            let (data, sick) = (&self.real.drivers[position], state.sick.contains(&driver.id));
            driver.breaks = self.breaks[position].iter().map(|&rule| driver.breaks[rule].clone()).collect();
            driver.leave_earliest = Some(self.when(self.now));
            let Some(shift) = fixed.as_ref().filter(|_| *head != Head::Over) else {
                let too_late = self.real.clock.ceil(self.now, self.real.shift_step) > data.start_latest;
                driver.off_sick |= sick || too_late || *head == Head::Over;
                if !driver.off_sick && data.start_earliest < self.now {
                    driver.start_earliest = self.when(self.now);
                }
                continue;
            };
            (driver.pinned_start, driver.on_duty) = (Some(shift.start), true);
            driver.skills.extend(sick.then(|| WITHDRAWN.to_owned()));
            driver.shift_locked &= !sick;
            match *head {
                Head::AtBase { ready, .. } => driver.leave_earliest = Some(self.when(ready)),
                Head::Out { tour, place, free, .. } => {
                    let tour = &shift.tours[tour];
                    let Some(car) = self.real.names.car(&tour.car) else { continue };
                    let leave = Stop {
                        place: driver.base.clone(),
                        earliest: Some(tour.leave),
                        latest: Some(tour.leave),
                        ..Stop::default()
                    };
                    let minutes = f64::from(free - self.real.clock.time(&tour.leave)) / 60.0;
                    let end = Stop {
                        place: day.places[place.ix()].id.clone(),
                        leg_min: Some(minutes),
                        leg_km: Some(self.km_on_last_date(data.base, tour, free)),
                        ..Stop::default()
                    };
                    driver.leave_earliest = Some(tour.leave);
                    day.rides.push(Ride {
                        id: head_id(&driver.id),
                        stops: vec![leave, end],
                        load: Some(0),
                        category: day.cars[car.ix()].category,
                        needs: vec![car_kinds[car.ix()].clone()],
                        locked_to: Some(driver.id.clone()),
                        ..Ride::default()
                    });
                    let (place, at) = (day.places[place.ix()].id.clone(), Some(self.when(free)));
                    let here = Stop { place, earliest: at, latest: at, ..Stop::default() };
                    day.rides.extend(self.carried(position).into_iter().map(|(ride, made)| Ride {
                        max_ride_min: self.real.names.ride(&ride.id).and_then(|ride| self.ride_left(ride)),
                        ..carry(ride, made, &here, &driver.id, &car_kinds[car.ix()])
                    }));
                }
                Head::Unbegun | Head::Over => {}
            }
        }
    }

    /// What a head has used up of the distance that is paid in any case on the date when it ends.
    fn km_on_last_date(&self, mut from: PlaceIx, tour: &PlanTour, free: Time) -> f64 {
        let (real, clock) = (&self.real, &self.real.clock);
        let km = |visit: &PlanVisit| {
            let to = place_of(real, visit).unwrap_or(from);
            let km = real.roads.leg(std::mem::replace(&mut from, to), to).km;
            if clock.date(clock.time(&visit.arrive)) == clock.date(free) { km } else { 0.0 }
        };
        tour.visits.iter().map(km).sum()
    }

    /// Of `tails`, the stops of rides that are still open, behind each driver's head.
    pub fn with_heads(&self, day: &Day, tails: &Plan) -> Plan {
        let open = day.rides.iter().filter(|ride| !is_head(&ride.id) && stops_made(ride) == 0);
        let open: HashSet<&str> = open.map(|ride| ride.id.as_str()).collect();
        let sources: HashMap<&str, &PlanShift> =
            tails.shifts.iter().map(|shift| (shift.driver.as_str(), shift)).collect();
        let shift = |(position, (head, fixed)): (usize, &(Head, Option<PlanShift>))| {
            let driver = Some(&day.drivers[position]).filter(|driver| !driver.off_sick)?;
            let source = sources.get(driver.id.as_str()).copied();
            let mut shift = PlanShift {
                tours: source.map(|source| source.tours.clone()).unwrap_or_default(),
                ..fixed.as_ref().or(source)?.clone()
            };
            let standby = visits(&shift).next().is_none();
            let carried = self.carried(position);
            let is_open = |id: &str| open.contains(id) || carried.iter().any(|(ride, _)| ride.id == id);
            shift.tours.retain_mut(|tour| {
                tour.visits.retain(|visit| visit.ride.as_deref().is_some_and(is_open) && !is_made(&carried, visit));
                standby || !tour.visits.is_empty()
            });
            if let (Head::Out { .. }, Some(current)) = (head, fixed.as_ref().and_then(|fixed| fixed.tours.last())) {
                let head_id = head_id(&driver.id);
                let made = [(&head_id, 2)].into_iter().chain(carried.iter().map(|&(ride, made)| (&ride.id, made)));
                let stops = made.flat_map(|(id, made)| (0..made).map(move |stop| (Some(id.clone()), Some(stop))));
                let visits = stops.map(|(ride, stop)| PlanVisit { ride, stop, ..PlanVisit::default() }).collect();
                let mut first = PlanTour { visits, ..current.clone() };
                let changes = self.real.may_change_cars(&self.real.drivers[position]);
                if shift.tours.first().is_some_and(|next| !changes || next.car == first.car) {
                    first.visits.extend(shift.tours.remove(0).visits);
                }
                shift.tours.insert(0, first);
            }
            Some(shift).filter(|shift| !shift.tours.is_empty())
        };
        let farmed = tails.farmed.iter().filter(|farmed| open.contains(farmed.ride.as_str())).cloned().collect();
        Plan { shifts: self.heads.iter().enumerate().filter_map(shift).collect(), farmed, ..Plan::default() }
    }

    /// A driver who is out must get home, though a delay has taken them past the end of their shift, a break or their
    /// time at the wheel. None where all of them can.
    fn stretched_limits(&mut self, problem: &Problem) -> Option<Day> {
        let (vacant, mut day) = (Roster::empty(problem), None::<Day>);
        for (position, (_, fixed)) in
            self.heads.iter().enumerate().filter(|(_, head)| matches!(head.0, Head::Out { .. }))
        {
            let (ix, data) = (DriverIx::new(position), &problem.drivers[position]);
            let car = fixed.as_ref().and_then(|shift| problem.names.car(&shift.tours.last()?.car));
            let Some((ride, car)) = problem.names.ride(&head_id(problem.driver_id(ix))).zip(car) else {
                continue;
            };
            let work: Work = [Step::Car(problem.pool_of[car.ix()])]
                .into_iter()
                .chain(problem[ride].stops().map(Step::Stop))
                .collect();
            let Err(
                fault @ (Violation::EndsLate { .. }
                | Violation::TooLong { .. }
                | Violation::DrivesTooLong { .. }
                | Violation::Break { .. }),
            ) = vacant.draft(problem, ix, &work, Precision::Exact)
            else {
                continue;
            };
            let driver = &mut day.get_or_insert_with(|| Day::clone(&problem.day)).drivers[position];
            match fault {
                Violation::EndsLate { by } if data.end_latest + by < problem.clock.horizon() => {
                    (driver.pinned_end, driver.end_latest) = (None, Some(problem.clock.when(data.end_latest + by)));
                }
                Violation::TooLong { by } => driver.max_shift_min = Some(f64::from(data.max_shift + by) / 60.0),
                Violation::DrivesTooLong { by } => driver.max_drive_min = Some(f64::from(data.max_drive + by) / 60.0),
                Violation::Break { rule } => {
                    driver.breaks.remove(rule);
                    self.breaks[position].remove(rule);
                }
                _ => return None,
            }
        }
        day
    }
}

/// All legs of the snapshot lie ahead, so the present traffic goes into its own travel times.
fn slow_down(day: &mut Day, factor: f64) {
    if day.travel.traffic.is_empty() {
        day.travel.traffic.push(TrafficBand { from: "00:00".into(), factor: 1.0 });
    }
    day.travel.traffic.iter_mut().for_each(|band| band.factor *= factor);
    let legs = day.rides.iter_mut().flat_map(|ride| &mut ride.stops).filter_map(|stop| stop.leg_min.as_mut());
    legs.for_each(|minutes| *minutes = f64::from(slowed(seconds(*minutes), factor)) / 60.0);
}
