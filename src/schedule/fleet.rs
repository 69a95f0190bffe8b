//! What shifts share: how many cars of each pool are out at each moment, and how many seats at each reserve.

use std::sync::Arc;

use super::shift::Tour;
use super::{Tolls, Violation};
use crate::problem::{DriverData, Pool, PoolIx, Problem, ReserveData, Seconds, Time};

/// When a tour keeps its car from others. A standby of no length still needs a car at that moment.
#[inline]
pub fn occupied(driver: &DriverData, tour: &Tour) -> (Time, Time) {
    (tour.leave, if driver.returns_to_base() { tour.back.max(tour.leave + Seconds::ONE) } else { Time::NEVER })
}

#[inline]
pub fn seats_out(problem: &Problem, tours: &[Tour], at: Time) -> i64 {
    tours
        .iter()
        .filter(|tour| tour.leave <= at && at < tour.back)
        .map(|tour| i64::from(problem[tour.pool].room.seats))
        .sum()
}

#[inline]
pub(super) fn reserve_cost(reserve: &ReserveData, seats_out: i64) -> f64 {
    reserve.cost_per_seat * (reserve.seats - seats_out).max(0) as f64
}

/// From `at` until the next mark, `out` cars are out.
#[derive(Clone, Copy, Debug)]
struct Mark {
    at: Time,
    out: i32,
    /// How many tours begin or end here. A mark stays while any does, even where the count does not change.
    edges: i32,
}

#[derive(Clone, Debug, Default)]
struct Usage {
    marks: Vec<Mark>,
    /// Kept only for cars with a fixed cost: this many are used at all.
    peak: i32,
}

impl Usage {
    /// From, until, and how many cars are out.
    fn stretches(&self) -> impl Iterator<Item = (Time, Time, i32)> {
        self.marks.windows(2).map(|pair| (pair[0].at, pair[1].at, pair[0].out))
    }

    fn mark(&mut self, at: Time) -> usize {
        let position = self.marks.partition_point(|mark| mark.at < at);
        if self.marks.get(position).is_none_or(|mark| mark.at != at) {
            let out = position.checked_sub(1).map_or(0, |before| self.marks[before].out);
            self.marks.insert(position, Mark { at, out, edges: 0 });
        }
        position
    }

    /// Returns for how long of this stretch the tour is, or was, one car more than `size`.
    fn count(&mut self, (from, until): (Time, Time), change: i32, size: i32) -> f64 {
        let (first, last) = (self.mark(from), self.mark(until));
        let over = self.marks[first..=last].windows(2).filter(|pair| pair[0].out + change.max(0) > size);
        let borrowed = over.map(|pair| f64::from(pair[1].at - pair[0].at)).sum();
        self.marks[first..last].iter_mut().for_each(|mark| mark.out += change);
        for position in [last, first] {
            self.marks[position].edges += change;
            if self.marks[position].edges == 0 {
                self.marks.remove(position);
            }
        }
        borrowed
    }
}

impl Pool {
    /// Cars that another day's shifts have cannot be borrowed.
    #[inline]
    pub(super) fn check_at_hand(&self, pool: PoolIx, (from, until): (Time, Time)) -> Result<(), Violation> {
        match self.at_hand {
            (back, _) if from < back => Err(Violation::NoCarFree { pool, at: from, until: back }),
            (_, taken) if until > taken => Err(Violation::NoCarFree { pool, at: taken.max(from), until: Time::NEVER }),
            _ => Ok(()),
        }
    }
}

/// Cars that are neither scarce nor paid for need no counting.
#[inline]
fn counted(pool: &Pool) -> bool {
    pool.scarce || pool.fixed_cost > 0.0
}

#[derive(Clone, Debug)]
pub struct Fleet {
    pools: Vec<Usage>,
    pub seats_out: Vec<i64>,
    /// Present while a search lets tours borrow cars that are not there.
    pub tolls: Option<Arc<Tolls>>,
}

impl Fleet {
    pub fn new(problem: &Problem) -> Self {
        Self {
            pools: vec![Usage::default(); problem.pools.len()],
            seats_out: vec![0; problem.reserves.len()],
            tolls: None,
        }
    }

    /// Adds a driver's tours (`change` 1) or takes them away (-1), and returns the change in cost.
    pub fn count(&mut self, problem: &Problem, driver: &DriverData, tours: &[Tour], change: i32) -> f64 {
        let mut cost = 0.0;
        for tour in tours.iter().filter(|tour| counted(&problem[tour.pool])) {
            let (usage, fixed_cost) = (&mut self.pools[tour.pool.ix()], problem[tour.pool].fixed_cost);
            let borrowed = usage.count(occupied(driver, tour), change, problem[tour.pool].cars.len() as i32);
            if let Some(tolls) = &self.tolls {
                cost += f64::from(change) * (borrowed * tolls.loan_rate + tolls.of(tour.pool, occupied(driver, tour)));
            }
            if fixed_cost > 0.0 {
                let peak = usage.marks.iter().map(|mark| mark.out).max().unwrap_or(0);
                cost += fixed_cost * f64::from(peak - usage.peak);
                usage.peak = peak;
            }
        }
        for (reserve, seats) in problem.reserves.iter().zip(&mut self.seats_out) {
            cost -= reserve_cost(reserve, *seats);
            *seats += i64::from(change) * seats_out(problem, tours, reserve.at);
            cost += reserve_cost(reserve, *seats);
        }
        cost
    }

    pub fn cars_cost(&self, problem: &Problem) -> f64 {
        problem.pools.iter().zip(&self.pools).map(|(pool, usage)| pool.fixed_cost * f64::from(usage.peak)).sum()
    }

    pub fn reserve_cost(&self, problem: &Problem) -> f64 {
        problem.reserves.iter().zip(&self.seats_out).map(|(reserve, &seats)| reserve_cost(reserve, seats)).sum()
    }

    #[inline]
    pub fn lends(&self) -> bool {
        self.tolls.is_some()
    }

    #[inline]
    pub fn toll(&self, pool: PoolIx, tour: &Tour) -> f64 {
        self.tolls.as_ref().map_or(0.0, |tolls| tolls.of(pool, (tour.leave, tour.back)))
    }

    pub fn tolls_cost(&self, problem: &Problem) -> f64 {
        let Some(tolls) = &self.tolls else { return 0.0 };
        let costs = self.pools.iter().enumerate().flat_map(|(pool, usage)| {
            let size = problem.pools[pool].cars.len() as i32;
            usage.stretches().map(move |(from, until, out)| {
                f64::from(out) * tolls.of(PoolIx::new(pool), (from, until))
                    + tolls.loan_rate * f64::from((out - size).max(0)) * f64::from(until - from)
            })
        });
        costs.sum()
    }

    pub fn adjust_tolls(&mut self, problem: &Problem, loan_rate: f64, step: f64) {
        let tolls = Arc::make_mut(self.tolls.get_or_insert_with(|| Arc::new(Tolls::new(problem))));
        tolls.loan_rate = loan_rate;
        for (position, pool) in problem.pools.iter().enumerate().filter(|(_, pool)| pool.scarce) {
            tolls.adjust(position, pool.cars.len() as i32, self.pools[position].stretches(), step);
        }
    }

    pub fn peak(&self, pool: PoolIx) -> usize {
        self.pools[pool.ix()].peak as usize
    }

    /// Shares the free cars out among `parts` planners who work at the same time, and takes away all but the share of
    /// `part`. What each then does with its own share and its own shifts fits together.
    pub fn keep_share(&mut self, problem: &Problem, part: usize, parts: usize, turn: usize) {
        for (position, pool) in problem.pools.iter().enumerate().filter(|(_, pool)| pool.scarce) {
            let (usage, size) = (&mut self.pools[position], pool.cars.len() as i32);
            for edge in [Time::ALWAYS, Time::NEVER + Seconds::ONE] {
                usage.mark(edge);
            }
            let rank = ((part + position + turn) % parts) as i32;
            for mark in &mut usage.marks {
                mark.out = mark.out.max(size - (size - mark.out + rank) / parts as i32);
                mark.edges += 1;
            }
            if pool.fixed_cost > 0.0 {
                usage.peak = usage.marks.iter().map(|mark| mark.out).max().unwrap_or(0);
            }
        }
    }
}

/// The fleet as one driver finds it: with every shift but their own.
#[derive(Clone, Copy)]
pub struct Others<'a> {
    pub(super) problem: &'a Problem,
    pub(super) fleet: &'a Fleet,
    pub(super) driver: &'a DriverData,
    pub(super) own: &'a [Tour],
}

impl Others<'_> {
    /// How many cars others have out, from the mark in force at `from` on.
    #[inline]
    fn counts(&self, pool: PoolIx, from: Time) -> impl Iterator<Item = (Time, i32)> {
        let marks = &self.fleet.pools[pool.ix()].marks;
        marks[marks.partition_point(|mark| mark.at <= from).saturating_sub(1)..].iter().map(move |mark| {
            let mine = self.own.iter().any(|tour| {
                let (leave, until) = occupied(self.driver, tour);
                tour.pool == pool && leave <= mark.at && mark.at < until
            });
            (mark.at, mark.out - i32::from(mine))
        })
    }

    /// The most cars that others have out during a stretch of time, and what it costs to borrow one where they have all.
    #[inline]
    pub(super) fn most_out(&self, pool: PoolIx, (from, until): (Time, Time)) -> Result<(i32, f64), Violation> {
        self.problem[pool].check_at_hand(pool, (from, until))?;
        let (size, mut most, mut loan) = (self.problem[pool].cars.len() as i32, 0, 0.0);
        let mut counts = self.counts(pool, from);
        while let Some((at, out)) = counts.next().filter(|&(at, _)| at < until) {
            most = most.max(out);
            if out >= size {
                let (at, freed) = (at.max(from), counts.find(|&(_, out)| out < size).map_or(Time::NEVER, |(at, _)| at));
                let rate = self.fleet.tolls.as_ref().map(|tolls| tolls.loan_rate).ok_or(Violation::NoCarFree {
                    pool,
                    at,
                    until: freed,
                })?;
                loan += rate * f64::from(freed.min(until) - at);
            }
        }
        Ok((most, loan + self.fleet.tolls.as_ref().map_or(0.0, |tolls| tolls.of(pool, (from, until)))))
    }

    /// What these tours add to the lines for cars and reserve, if they find cars.
    #[inline]
    pub(super) fn shared_cost(&self, tours: &[Tour]) -> Result<f64, Violation> {
        let (problem, mut cost) = (self.problem, 0.0);
        let mut bought = smallvec::SmallVec::<[PoolIx; 2]>::new();
        for tour in tours.iter().filter(|tour| counted(&problem[tour.pool])) {
            let (most, loan) = self.most_out(tour.pool, occupied(self.driver, tour))?;
            cost += loan;
            let fixed_cost = problem[tour.pool].fixed_cost;
            let at_peak = || self.counts(tour.pool, Time::ALWAYS).all(|(_, out)| out <= most);
            if fixed_cost > 0.0 && !bought.contains(&tour.pool) && at_peak() {
                cost += fixed_cost;
                bought.push(tour.pool);
            }
        }
        for (position, reserve) in problem.reserves.iter().enumerate() {
            let seats = self.seats_out(position);
            cost += reserve_cost(reserve, seats + seats_out(problem, tours, reserve.at)) - reserve_cost(reserve, seats);
        }
        Ok(cost)
    }

    #[inline]
    pub(super) fn seats_out(&self, reserve: usize) -> i64 {
        self.fleet.seats_out[reserve] - seats_out(self.problem, self.own, self.problem.reserves[reserve].at)
    }
}
