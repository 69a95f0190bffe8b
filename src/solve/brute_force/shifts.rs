//! Every shift that a driver could work on a tiny day of one date, by trying every start, car, leave, stop, hold and break.

use std::collections::BTreeMap;

use serde_json::Value;

use super::rules::{self, Break, LONG, Ride, Roads, Seconds, length, list, number, position, time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Move {
    Car(usize),
    /// The ride, and the position among its stops.
    Stop(usize, usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outing {
    pub car: usize,
    pub leave: Seconds,
    pub back: Seconds,
    /// When the next may take the car.
    pub freed: Seconds,
}

#[derive(Clone, Debug)]
pub struct Shift {
    /// A bit for each ride.
    pub rides: u32,
    pub outings: Vec<Outing>,
    pub cost: f64,
    /// Seconds of waiting and of breaks, for each ride on board. Counted only with `Holding::AnyRide`.
    pub idle_aboard: Seconds,
}

/// Whose first stops are held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// As in the plans that count for a bound.
    LimitedRides,
    AnyRide,
}

/// For each order of cars and stops, the shifts that no other beats in cost, use of cars and cover of reserves.
pub type Shifts = BTreeMap<Vec<Move>, Vec<Shift>>;

/// Where a shift stands.
#[derive(Clone, Copy, Default)]
struct State {
    place: usize,
    clock: Seconds,
    cost: f64,
    km: f64,
    /// For each ride, how many of its stops are made.
    made: [usize; 4],
    /// For each ride, when it left its first stop.
    boarded: [Seconds; 4],
    load: i64,
    driving: Seconds,
    idle_aboard: Seconds,
    rested: u32,
    /// The last visit was a break away from where it began, so the next must be there too.
    arrived: bool,
}

struct Trial<'a> {
    day: &'a Value,
    driver: &'a Value,
    roads: Roads,
    rides: Vec<Ride>,
    /// For each car and ride.
    matches: Vec<Vec<Option<f64>>>,
    /// For each car, its seats and its cost for a kilometre.
    cars: Vec<(i64, f64)>,
    reserves: Vec<Seconds>,
    base: usize,
    end: Option<usize>,
    /// For a second of driving, serving and waiting.
    rates: [f64; 3],
    holding: Holding,
    /// Holds end on its multiples.
    hold_step: Seconds,
    max_drive: Seconds,
    empty_breaks: bool,
    start: Seconds,
    last_end: Seconds,
    breaks: Vec<Break>,
    moves: Vec<Move>,
    outings: Vec<Outing>,
    found: Shifts,
}

pub fn every_shift(day: &Value, driver: usize, holding: Holding) -> Shifts {
    let (driver, place) = (&day["drivers"][driver], |id: &Value| position(&day["places"], id));
    let (cars, base) = (list(&day["cars"]), place(&driver["base"]).unwrap());
    let matches = |car| list(&day["rides"]).iter().map(|ride| rules::match_cost(day, ride, driver, car)).collect();
    let roads = Roads::new(day);
    let rides: Vec<Ride> = list(&day["rides"]).iter().map(|ride| Ride::new(day, &roads, ride)).collect();
    let is_on_grid = rides.iter().all(|ride| ride.stops[0].dwell % roads.round == 0);
    let mut trial = Trial {
        day,
        driver,
        holding,
        hold_step: if is_on_grid { roads.round } else { roads.round / 2 },
        max_drive: length(&driver["max_drive_min"]).unwrap_or(LONG),
        empty_breaks: day["rules"]["breaks_when_empty"] == true,
        roads,
        rides,
        matches: cars.iter().map(matches).collect(),
        cars: cars.iter().map(|car| (car["seats"].as_i64().unwrap(), number(&car["cost_per_km"]))).collect(),
        reserves: list(&day["rules"]["reserve"]).iter().map(|reserve| time(&reserve["at"]).unwrap()).collect(),
        base,
        end: (driver["ends_anywhere"] != true).then(|| place(&driver["end"]).unwrap_or(base)),
        rates: ["drive", "service", "wait"].map(|what| number(&driver[format!("{what}_cost_per_h")]) / 3600.0),
        start: 0,
        last_end: 0,
        breaks: Vec::new(),
        moves: Vec::new(),
        outings: Vec::new(),
        found: Shifts::new(),
    };
    let step = length(&day["rules"]["shift_step_min"]).filter(|&step| step > 0).unwrap_or(trial.roads.round);
    let last = time(&driver["start_latest"]).or(time(&driver["end_latest"])).unwrap();
    for start in (time(&driver["start_earliest"]).unwrap()..=last).filter(|start| start % step == 0) {
        (trial.start, trial.last_end) = (start, rules::last_end(driver, start));
        trial.breaks = list(&driver["breaks"]).iter().map(|rule| Break::new(day, rule, start)).collect();
        trial.set_off(State { place: base, clock: start, ..State::default() });
    }
    trial.found
}

impl Trial<'_> {
    /// Tries a tour in every car, at every time from now on.
    fn set_off(&mut self, state: State) {
        let round = self.roads.round;
        for car in (0..self.cars.len())
            .filter(|&car| rules::may_drive(self.day, self.driver, &self.day["cars"][car]))
            .collect::<Vec<_>>()
        {
            self.moves.push(Move::Car(car));
            for leave in ((state.clock + round - 1) / round * round..=self.last_end).step_by(round as usize) {
                self.outings.push(Outing { car, leave, back: leave, freed: LONG });
                self.go_on(State { clock: leave, ..state }, state.rested);
                self.outings.pop();
            }
            self.moves.pop();
        }
    }

    fn drive(&self, state: State, to: usize, known: Option<Seconds>) -> Option<State> {
        let (km, time) =
            self.roads.leg(state.place, to, state.clock).filter(|_| !state.arrived || to == state.place)?;
        let (time, per_km) = (known.unwrap_or(time), self.cars[self.outings.last()?.car].1);
        let cost = state.cost + per_km * km + self.rates[0] * time as f64;
        let (clock, km, driving) = (state.clock + time, state.km + km, state.driving + time);
        (driving <= self.max_drive).then_some(State { place: to, clock, km, driving, cost, arrived: false, ..state })
    }

    fn aboard(&self, state: State) -> impl Iterator<Item = usize> + Clone {
        (0..self.rides.len()).filter(move |&ride| (1..self.rides[ride].stops.len()).contains(&state.made[ride]))
    }

    fn stand(&self, state: State, length: Seconds) -> State {
        let counted = if self.holding == Holding::AnyRide { self.aboard(state).count() as Seconds } else { 0 };
        State { clock: state.clock + length, idle_aboard: state.idle_aboard + counted * length, ..state }
    }

    fn wait(&self, state: State, until: Seconds) -> State {
        let waited = (until - state.clock).max(0);
        State { cost: state.cost + self.rates[2] * waited as f64, ..self.stand(state, waited) }
    }

    /// Tries all that can come next: the way home, any stop, and any break. The tour began with `rested` taken.
    fn go_on(&mut self, state: State, rested: u32) {
        let untaken = |at: usize| state.rested >> at & 1 == 0;
        let is_missed =
            |(at, rule): (usize, &Break)| untaken(at) && self.start < rule.window.0 && state.clock > rule.window.1;
        if state.clock > self.last_end || self.breaks.iter().enumerate().any(is_missed) {
            return;
        }
        let aboard: Vec<usize> = self.aboard(state).collect();
        if aboard.iter().any(|&ride| state.clock > self.last_start(state, ride)) {
            return;
        }
        let private = aboard.iter().copied().find(|&ride| !self.rides[ride].shared);
        if aboard.is_empty() {
            self.come_home(state, state.rested != rested);
        }
        for ride in 0..self.rides.len() {
            let may_be_next = private.map_or(self.rides[ride].shared || aboard.is_empty(), |private| private == ride);
            let Some(there) = may_be_next.then(|| self.reach(state, ride)).flatten() else { continue };
            self.moves.push(Move::Stop(ride, state.made[ride]));
            let mut next = self.serve(there, ride, None);
            while let Some((start, served)) = next {
                self.go_on(served, rested);
                let may_be_held = self.holding == Holding::AnyRide || self.rides[ride].limit.is_some();
                let hold = (start / self.hold_step + 1) * self.hold_step;
                next = (may_be_held && state.made[ride] == 0).then(|| self.serve(there, ride, Some(hold))).flatten();
            }
            self.moves.pop();
        }
        let may_rest = private.is_none() && (aboard.is_empty() || !self.empty_breaks);
        for rule in (0..self.breaks.len()).filter(|&rule| untaken(rule) && may_rest) {
            for place in 0..list(&self.day["places"]).len() {
                if let Some(state) = self.rest(state, rule, place) {
                    self.go_on(state, rested);
                }
            }
        }
    }

    /// Of the last stop of a ride that is on board.
    fn last_start(&self, state: State, number: usize) -> Seconds {
        let ride = &self.rides[number];
        ride.stops[ride.stops.len() - 1].latest.min(state.boarded[number] + ride.limit.unwrap_or(LONG))
    }

    /// Drives to the ride's next stop, if there is room for it.
    fn reach(&self, mut state: State, number: usize) -> Option<State> {
        let (ride, made, car) = (&self.rides[number], state.made[number], self.outings.last()?.car);
        let stop = ride.stops.get(made)?;
        if made == 0 {
            // A plan in which a driver waits for a booking has a `depart`, and counts for no bound; but it is legal.
            state = self.wait(state, ride.booked);
            (state.cost, state.load) = (state.cost + self.matches[car][number]?, state.load + ride.load);
        }
        let together = self.aboard(state).chain([number]).map(|ride| &self.day["rides"][ride]);
        let fits = || made > 0 || rules::has_spaces(&self.day["cars"][car]["spaces"], together);
        self.drive(state, stop.place, stop.leg.filter(|_| made > 0))
            .filter(|there| there.clock <= stop.latest && there.load <= self.cars[car].0 && fits())
    }

    /// Also returns the start of service.
    fn serve(&self, mut state: State, number: usize, hold: Option<Seconds>) -> Option<(Seconds, State)> {
        let (ride, made) = (&self.rides[number], state.made[number]);
        let stop = &ride.stops[made];
        state = self.wait(state, hold.unwrap_or(0));
        state.cost += ride.late_cost * (state.clock - stop.due).max(0) as f64 + self.rates[1] * stop.dwell as f64;
        state = self.wait(state, stop.earliest);
        let left = ride.load - ride.stops[..made].iter().map(|stop| stop.unload).sum::<i64>();
        state.load -= if made + 1 == ride.stops.len() { left } else { stop.unload };
        state.made[number] += 1;
        if made == 0 {
            state.boarded[number] = state.clock + stop.dwell;
        }
        let in_time = state.clock <= stop.latest.min(self.last_end).min(self.last_start(state, number));
        in_time.then_some((state.clock, State { clock: state.clock + stop.dwell, ..state }))
    }

    /// A break with no places of its own is beside the visit before it or after it, or at base.
    fn rest(&self, state: State, number: usize, place: usize) -> Option<State> {
        let rule = &self.breaks[number];
        let arrived = state.arrived || (rule.places.is_empty() && place != state.place && place != self.base);
        let rested = self.wait(self.drive(state, place, None)?, rule.window.0);
        let cost = rested.cost + if place == self.base { 0.0 } else { rule.away_cost };
        (rested.clock <= rule.window.1 && (rule.places.is_empty() || rule.places.contains(&place))).then_some(State {
            cost,
            rested: state.rested | 1 << number,
            arrived,
            ..self.stand(rested, rule.length)
        })
    }

    /// Staying out costs no less, so it is tried only for a reserve.
    fn come_home(&mut self, state: State, has_rested: bool) {
        let has_served = matches!(self.moves.last(), Some(Move::Stop(..)));
        let stays = self.end.is_none() && state.arrived;
        let Some(home) = self.drive(state, self.end.unwrap_or(state.place), None).filter(|_| !stays) else { return };
        let (tour, returns) = (self.outings.len() - 1, self.end == Some(self.base));
        let held = self.reserves.iter().map(|at| at + 1).filter(|&back| back > home.clock);
        for back in held.chain([home.clock]).collect::<Vec<_>>() {
            let (leave, state) = (self.outings[tour].leave, self.wait(home, back));
            let is_of_use = has_served || has_rested || self.reserves.iter().any(|at| (leave..back).contains(at));
            (self.outings[tour].back, self.outings[tour].freed) =
                (back, if returns { back.max(leave + 1) } else { LONG });
            if is_of_use || (tour == 0 && self.driver["on_duty"] == true) {
                self.finish(state);
            }
            if let Some(change) =
                length(&self.day["rules"]["car_change_min"]).filter(|_| is_of_use && returns && tour < 2)
            {
                self.set_off(State { clock: (back + change).max(leave + 1), ..state });
            }
        }
    }

    fn finish(&mut self, state: State) {
        let Some((end, pay)) = rules::shift(self.day, self.driver, self.start, state.clock) else { return };
        let is_owed = |(at, rule): (usize, &Break)| {
            state.rested >> at & 1 == 0 && self.start < rule.window.0 && end > rule.window.1
        };
        if self.breaks.iter().enumerate().any(is_owed) || !self.keeps_lock() {
            return;
        }
        let mileage = number(&self.driver["pay_per_km"]) * state.km.max(number(&self.driver["min_paid_km"]));
        let rides = (0..self.rides.len()).map(|ride| u32::from(state.made[ride] > 0) << ride).sum();
        let (cost, idle_aboard) = (state.cost + pay + mileage, state.idle_aboard);
        let new = Shift { rides, outings: self.outings.clone(), cost, idle_aboard };
        let beats = |a: &Shift, b: &Shift| {
            let covers = |outing: &Outing, at: &Seconds| (outing.leave..outing.back).contains(at);
            let within = |(a, b): (&Outing, &Outing)| {
                a.leave >= b.leave
                    && a.freed <= b.freed
                    && self.reserves.iter().all(|at| covers(a, at) == covers(b, at))
            };
            a.cost <= b.cost + 1e-9 && a.idle_aboard <= b.idle_aboard && a.outings.iter().zip(&b.outings).all(within)
        };
        let found = self.found.entry(self.moves.clone()).or_default();
        if !found.iter().any(|old| beats(old, &new)) {
            found.retain(|old| !beats(&new, old));
            found.push(new);
        }
    }

    /// A locked shift is the plan's, in its cars, stops and times.
    fn keeps_lock(&self) -> bool {
        let is_theirs = |shift: &&Value| shift["driver"] == self.driver["id"];
        let Some(locked) = list(&self.day["plan"]["shifts"]).iter().find(is_theirs) else { return true };
        let (mut moves, mut times) = (Vec::new(), Vec::new());
        for tour in list(&locked["tours"]) {
            moves.push(Move::Car(position(&self.day["cars"], &tour["car"]).unwrap()));
            let stop = |visit: &Value| {
                Some(Move::Stop(position(&self.day["rides"], &visit["ride"])?, visit["stop"].as_u64()? as usize))
            };
            moves.extend(list(&tour["visits"]).iter().filter_map(stop));
            times.push((time(&tour["leave"]).unwrap(), time(&tour["back"]).unwrap()));
        }
        let own_times = self.outings.iter().map(|outing| (outing.leave, outing.back));
        moves == self.moves && own_times.eq(times) && time(&locked["start"]) == Some(self.start)
    }
}
