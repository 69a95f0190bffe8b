//! Exact pricing: forward labelling over stops, with what is on board and which rides can no longer be taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::columns::column::Column;
use crate::columns::master::Master;
use crate::columns::pricer::Request;
use crate::problem::{Load, PlaceIx, Problem, RideIx, Seconds, StopIx, Time};
use crate::schedule::{self, Allowances, Eager, Precision, Roster, Step, Stretch, Work, has_room};

/// A set of rides is one word, and the table of least times is cubic in the stops.
pub const MOST_RIDES: usize = 128;
const MOST_STOPS: usize = 400;
/// For one driver and car. Beyond it the pricing gives up, and proves nothing.
const MOST_LABELS: usize = 400_000;
/// One labelling is dear and ends in many shifts, so many are taken from it.
const OFFERS_PER_CREW: usize = 30;
/// A label is too quick to read the clock for each.
const LABELS_PER_CLOCK: u32 = 256;

/// A position among the labelling's stops.
type Call = u16;

pub struct Labelling {
    stops: Vec<StopIx>,
    /// Each ride, with its first call.
    rides: Vec<(RideIx, Call)>,
    /// From the end of one call to the arrival at another, by any way at all: tables may have short cuts.
    least_time: Vec<Seconds>,
    /// For each call, the rides that are out of reach once it ends after each time, by rising times.
    missed: Vec<Vec<(Time, u128)>>,
    /// For each call, the rides that can board before it.
    may_precede: Vec<u128>,
    vacant: Roster,
}

#[derive(Clone)]
struct Label {
    /// None at the base.
    call: Option<Call>,
    place: PlaceIx,
    free: Time,
    value: f64,
    load: Load,
    allowances: Allowances,
    /// At the least, and only for a driver with a limit.
    driving: Seconds,
    /// The next call of each ride on board, in order.
    aboard: SmallVec<[Call; 8]>,
    /// Rides that have been taken, or cannot be any more.
    closed: u128,
    parent: u32,
    beaten: bool,
}

impl Label {
    /// For two labels at the same call with the same loads.
    fn beats(&self, other: &Self) -> bool {
        self.value <= other.value
            && self.free <= other.free
            && self.closed & !other.closed == 0
            && self.driving <= other.driving
            && self.allowances.are_no_less(&other.allowances)
    }
}

impl Labelling {
    pub fn new(master: &Master) -> Option<Self> {
        let problem = master.problem;
        let stops: Vec<StopIx> = master.rides.iter().flat_map(|&ride| problem[ride].stops()).collect();
        if master.rides.len() > MOST_RIDES || stops.len() > MOST_STOPS {
            return None;
        }
        let firsts = stops.iter().enumerate().filter(|(_, stop)| problem[**stop].index == 0);
        let rides = firsts.map(|(call, &stop)| (problem[stop].ride, call as Call)).collect();
        let (least_time, vacant) = (least_times(problem, &stops), Roster::empty(problem));
        let mut table = Self { least_time, stops, rides, missed: Vec::new(), may_precede: Vec::new(), vacant };
        let calls = 0..table.stops.len() as Call;
        table.missed = calls.clone().map(|call| table.missed_after(problem, call)).collect();
        table.may_precede = calls.map(|call| table.boarding_before(problem, call)).collect();
        Some(table)
    }

    fn missed_after(&self, problem: &Problem, call: Call) -> Vec<(Time, u128)> {
        let last_end = |first: Call| problem[self.stops[usize::from(first)]].closes - self.least(call, first);
        let mut limits: Vec<_> =
            self.rides.iter().zip(0..).map(|(ride, at)| (last_end(ride.1), 1_u128 << at)).collect();
        limits.sort_unstable();
        (1..limits.len()).for_each(|at| limits[at].1 |= limits[at - 1].1);
        limits
    }

    fn boarding_before(&self, problem: &Problem, call: Call) -> u128 {
        let is_in_time = |&(ride, first): &(RideIx, Call)| {
            let stop = &problem[problem[ride].first];
            problem[ride].shared && self.may_reach(problem, first, stop.opens + stop.dwell, call)
        };
        self.rides.iter().enumerate().map(|(number, ride)| u128::from(is_in_time(ride)) << number).sum()
    }

    /// Each crew's least value, and its best shifts. None if the time or the room for labels runs out.
    pub fn price(&self, request: &Request, crews: &[usize]) -> Option<(Vec<f64>, Vec<Column>)> {
        let (master, problem) = (request.master, request.master.problem);
        let (mut least, mut offers) = (vec![f64::INFINITY; master.crews.len()], Vec::new());
        for &crew in crews {
            for unit in Eager::all(problem, master.crews[crew].driver) {
                let mut pass = Pass::new(self, request, crew, unit);
                let mut ends = pass.run()?;
                ends.sort_by(|a, b| a.0.total_cmp(&b.0));
                least[crew] = ends.first().map_or(least[crew], |best| best.0.min(least[crew]));
                let wanted = ends.iter().take_while(|end| end.0 < request.bars[crew] - 1e-6).take(OFFERS_PER_CREW);
                for work in wanted.map(|&(_, label)| pass.work(label)) {
                    let draft = self.vacant.draft(problem, unit.driver, &work, Precision::Quick);
                    offers.extend(draft.map(|draft| master.column(crew, &work, draft.timing)));
                }
            }
        }
        Some((least, offers))
    }

    fn may_reach(&self, problem: &Problem, from: Call, free: Time, to: Call) -> bool {
        free + self.least(from, to) <= problem[self.stops[usize::from(to)]].closes
    }

    fn least(&self, from: Call, to: Call) -> Seconds {
        self.least_time[usize::from(from) * self.stops.len() + usize::from(to)]
    }
}

fn least_times(problem: &Problem, stops: &[StopIx]) -> Vec<Seconds> {
    let direct = |from: StopIx, to: StopIx| {
        let follows = from.ix() + 1 == to.ix();
        let leg = problem[to].private_leg.filter(|_| follows);
        problem
            .traffic
            .least_duration(&leg.unwrap_or_else(|| problem.roads.leg(problem[from].place, problem[to].place)))
    };
    let count = stops.len();
    let mut times: Vec<Seconds> =
        stops.iter().flat_map(|&from| stops.iter().map(move |&to| direct(from, to))).collect();
    for via in 0..count {
        let (onwards, dwell) = (times[via * count..][..count].to_vec(), problem[stops[via]].dwell);
        for row in times.chunks_mut(count) {
            let there = (row[via] + dwell).min(Seconds::ENDLESS);
            row.iter_mut().zip(&onwards).for_each(|(time, on)| *time = (there + *on).min(*time));
        }
    }
    times
}

/// The labelling of one driver and car.
struct Pass<'a> {
    table: &'a Labelling,
    request: &'a Request<'a>,
    unit: Eager,
    /// For each ride, its match less its price.
    costs: Vec<f64>,
    labels: Vec<Label>,
    waiting: BinaryHeap<Reverse<(Time, u32)>>,
    /// The labels that are not beaten, by their call and what is on board.
    fronts: FxHashMap<(Call, SmallVec<[Call; 8]>), Vec<u32>>,
}

impl<'a> Pass<'a> {
    fn new(table: &'a Labelling, request: &'a Request, crew: usize, unit: Eager) -> Self {
        let (master, problem) = (request.master, request.master.problem);
        let cost = |&(ride, _): &(RideIx, Call)| {
            let fit = unit.fit(problem, ride).filter(|_| master.may_take(crew, ride));
            fit.map_or(f64::INFINITY, |fit| fit - request.prices.duals.rides[ride.ix()])
        };
        let costs: Vec<f64> = table.rides.iter().map(cost).collect();
        let base = Label {
            call: None,
            place: problem[unit.driver].base,
            free: unit.leave,
            value: master.own_car_cost(unit.pool),
            load: Load::NONE,
            allowances: Allowances::default(),
            driving: Seconds::ZERO,
            aboard: SmallVec::new(),
            closed: costs.iter().enumerate().map(|(ride, cost)| u128::from(cost.is_infinite()) << ride).sum(),
            parent: 0,
            beaten: false,
        };
        let waiting = [Reverse((unit.leave, 0))].into();
        Self { table, request, unit, costs, labels: vec![base], waiting, fronts: FxHashMap::default() }
    }

    /// The value of each whole tour that no other beats, with its last label.
    fn run(&mut self) -> Option<Vec<(f64, u32)>> {
        let (problem, table, mut ends) = (self.request.master.problem, self.table, Vec::new());
        while let Some(Reverse((_, position))) = self.waiting.pop() {
            if self.labels.len() > MOST_LABELS || (position % LABELS_PER_CLOCK == 0 && self.request.deadline.passed()) {
                return None;
            }
            let label = self.labels[position as usize].clone();
            if label.beaten {
                continue;
            }
            let (driver, home) =
                (&problem[self.unit.driver], problem.leg_home(label.place, &problem[self.unit.driver]));
            if label.aboard.is_empty()
                && self.may_link(&label, None)
                && label.driving + problem.traffic.least_duration(&home) <= driver.max_drive
            {
                let ending = self.unit.close(problem, label.place, label.free);
                ends.extend(ending.map(|ending| (label.value + ending, position)));
            }
            label.aboard.iter().for_each(|&call| self.extend(&label, position, call, None));
            let shared = |call: &Call| problem[problem[table.stops[usize::from(*call)]].ride].shared;
            let mut open =
                label.aboard.iter().fold(!label.closed, |open, &call| open & table.may_precede[usize::from(call)]);
            while label.aboard.first().is_none_or(shared)
                && let Some(&(ride, call)) = table.rides.get(open.trailing_zeros() as usize)
            {
                let number = open.trailing_zeros() as usize;
                open &= open - 1;
                if has_room(&problem[self.unit.pool].room, &label.load, &problem[ride].load) {
                    self.extend(&label, position, call, Some(number));
                }
            }
        }
        Some(ends)
    }

    fn may_link(&self, from: &Label, to: Option<StopIx>) -> bool {
        self.request.master.may_link(from.call.map(|call| self.table.stops[usize::from(call)]), to)
    }

    /// Drives on to a call. `boards` is the number of its ride, if that begins there.
    fn extend(&mut self, from: &Label, parent: u32, call: Call, boards: Option<usize>) {
        let (problem, table) = (self.request.master.problem, self.table);
        let stop = table.stops[usize::from(call)];
        let data = &problem[stop];
        let way = Stretch::to(problem, from.place, from.free, data).filter(|_| self.may_link(from, Some(stop)));
        let Some((way, arrive)) = way else { return };
        let free = arrive.max(data.opens) + data.dwell;
        let mut aboard: SmallVec<[Call; 8]> = from.aboard.iter().copied().filter(|&next| next != call).collect();
        if stop != problem[data.ride].last {
            aboard.insert(aboard.partition_point(|&next| next < call), call + 1);
        }
        if !aboard.iter().all(|&next| table.may_reach(problem, call, free, next))
            || self.unit.pay(problem, free).is_none()
        {
            return;
        }
        let (ride, driver) = (&problem[data.ride], &problem[self.unit.driver]);
        let way_time = problem.traffic.least_duration(&problem.leg_to(from.place, data));
        let driving = if driver.max_drive < Seconds::ENDLESS { from.driving + way_time } else { Seconds::ZERO };
        let mut allowances = from.allowances.clone();
        let last_call = call + (ride.last.ix() - stop.ix()) as Call;
        let limit = if data.rides_change > 0 { ride.max_ride } else { Seconds::ENDLESS };
        let (ends_ride, start, latest, dwell) = (data.rides_change < 0, free - data.dwell, data.closes, data.dwell);
        let visit = schedule::Call { ride: last_call.into(), limit, ends_ride, way: way_time, start, latest, dwell };
        if driving > driver.max_drive
            || !allowances.pass(visit)
            || !allowances.can_end(free, |last_call| table.least(call, last_call as Call))
        {
            return;
        }
        let limits = &table.missed[usize::from(call)];
        let missed = limits[..limits.partition_point(|limit| limit.0 < free)].last().map_or(0, |limit| limit.1);
        let cost = self.unit.rates.of(&Stretch { service: data.dwell, ..way });
        let label = Label {
            call: Some(call),
            place: data.place,
            free,
            value: from.value + cost + boards.map_or(0.0, |number| self.costs[number]),
            load: problem.load_after(&from.load, data),
            allowances,
            driving,
            closed: from.closed | missed | boards.map_or(0, |number| 1 << number),
            aboard,
            parent,
            beaten: false,
        };
        let (front, labels) = (self.fronts.entry((call, label.aboard.clone())).or_default(), &mut self.labels);
        if front.iter().any(|&other| labels[other as usize].beats(&label)) {
            return;
        }
        front.retain(|&other| {
            labels[other as usize].beaten = label.beats(&labels[other as usize]);
            !labels[other as usize].beaten
        });
        front.push(labels.len() as u32);
        self.waiting.push(Reverse((free, labels.len() as u32)));
        labels.push(label);
    }

    fn work(&self, last: u32) -> Work {
        let labels = std::iter::successors(self.labels.get(last as usize), |it| self.labels.get(it.parent as usize));
        let stops = labels.map_while(|label| Some(Step::Stop(self.table.stops[usize::from(label.call?)])));
        let mut work: Work = stops.chain([Step::Car(self.unit.pool)]).collect();
        work.reverse();
        work
    }
}
