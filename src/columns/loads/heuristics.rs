//! The paper's construction and improvement algorithms. They insert and time by the rules themselves, so they know
//! breaks, nights, guaranteed pay and reserves.

use std::borrow::Cow;

use crate::columns::column::Column;
use crate::columns::pricer::{Priced, Request};
use crate::problem::{DriverIx, Problem, RideIx};
use crate::schedule::{Draft, Roster, Step, Work, rides_of};
use crate::search::Editor;

/// Swaps tried from each starting route.
const SWAPS: usize = 3;
/// A lighter shift is too little of the solution to start from.
const IN_USE: f32 = 0.05;

pub fn price(request: &Request, crews: &[usize]) -> Priced {
    let problem = priced_reserves(request);
    let price = |crews: &[usize]| {
        let editor = Editor::new(&problem, Roster::empty(&problem), request.seed.wrapping_add(crews[0] as u64));
        let (driver, prizes) = (DriverIx::new(0), request.prices.duals.rides.clone());
        let (least, offers) = (request.bars.to_vec(), Vec::new());
        let mut builder = Builder { request, editor, crew: 0, driver, prizes, least, offers };
        let mut crews = crews.to_vec();
        builder.editor.rng.shuffle(&mut crews);
        crews.into_iter().take_while(|_| !request.deadline.passed()).for_each(|crew| builder.price(crew));
        Some((builder.least, builder.offers))
    };
    Priced { is_complete: false, ..request.gather(crews, price, |_, least| least) }
}

/// The day with each reserve at its dual price, so that a shift stays out for one just when that pays.
fn priced_reserves<'a>(request: &Request<'a>) -> Cow<'a, Problem> {
    let mut problem = Cow::Borrowed(request.master.problem);
    for (position, &price) in request.prices.duals.reserves.iter().enumerate() {
        let reserve = &mut problem.to_mut().reserves[position];
        (reserve.seats, reserve.cost_per_seat) = (i32::MAX.into(), price);
    }
    problem
}

/// Edits the shift of one driver at a time, alone in a roster.
struct Builder<'a> {
    request: &'a Request<'a>,
    editor: Editor<'a>,
    crew: usize,
    driver: DriverIx,
    /// Discounted for the rides that earlier crews have taken.
    prizes: Vec<f64>,
    least: Vec<f64>,
    offers: Vec<Column>,
}

impl Builder<'_> {
    fn price(&mut self, crew: usize) {
        let master = self.request.master;
        (self.crew, self.driver) = (crew, master.crews[crew].driver);
        let used = master.columns.iter().zip(&master.weights).filter(|(_, weight)| **weight > IN_USE);
        let (own, others): (Vec<_>, Vec<_>) = used.map(|(column, _)| column).partition(|column| column.crew == crew);
        let mut starts = vec![None, self.editor.rng.choice(&others)];
        starts.extend((0..master.crews[crew].idle.len().min(own.len())).map(|_| self.editor.rng.choice(&own)));
        let known = self.offers.len();
        for start in starts {
            let mark = self.editor.mark();
            if self.begin(start.map_or(&[], |column| &column.work[1..])) {
                self.improve();
            }
            self.editor.settle(mark, f64::NEG_INFINITY);
        }
        for ride in self.offers[known..].last().into_iter().flat_map(|offer| rides_of(master.problem, &offer.work)) {
            self.prizes[ride.ix()] -= (1.0 - self.request.discount) * self.prizes[ride.ix()].abs();
        }
    }

    /// Gives the driver these stops, or with none a ride drawn by chance.
    fn begin(&mut self, stops: &[Step]) -> bool {
        let (master, problem) = (self.request.master, self.editor.problem);
        let Some(&pool) = problem[self.driver].pools.first() else { return false };
        let drawn = self.editor.rng.choice(&master.rides).filter(|_| stops.is_empty());
        let drawn = drawn.into_iter().flat_map(|&ride| problem[ride].stops()).map(Step::Stop);
        let stops = stops.iter().copied().filter(|step| matches!(step, Step::Stop(_))).chain(drawn);
        let work: Work = [Step::Car(pool)].into_iter().chain(stops).collect();
        rides_of(problem, &work).all(|ride| master.may_take(self.crew, ride)) && self.editor.assign(self.driver, work)
    }

    /// A variable depth search: a ride that has been swapped out stays out, whether or not the swap gained.
    fn improve(&mut self) {
        let mut gone = Vec::new();
        for _ in 0..=SWAPS {
            self.offer();
            while self.insert_best(&gone) {
                self.offer();
            }
            let Some(ride) = self.editor.rng.choice(self.rides()) else { return };
            gone.push(ride);
            if !self.editor.remove(self.driver, &[ride]) {
                return;
            }
        }
    }

    fn rides(&self) -> Vec<RideIx> {
        self.editor.roster.shift(self.driver).into_iter().flat_map(|it| it.rides(self.editor.problem)).collect()
    }

    /// Inserts the ride whose price is furthest above its cost, if any is.
    fn insert_best(&mut self, gone: &[RideIx]) -> bool {
        let (master, aboard) = (self.request.master, self.rides());
        let (mut gain, mut best): (f64, Option<Draft>) = (1e-6, None);
        for &ride in &master.rides {
            let worth = self.prizes[ride.ix()] - gain;
            if worth > 0.0
                && master.may_take(self.crew, ride)
                && !aboard.contains(&ride)
                && !gone.contains(&ride)
                && let Some(found) = self.editor.best_below(ride, self.driver, worth)
            {
                (gain, best) = (self.prizes[ride.ix()] - found.change, Some(found.draft));
            }
        }
        best.map(|draft| self.editor.set(self.driver, Some(draft))).is_some()
    }

    fn offer(&mut self) {
        let (problem, roster) = (self.editor.problem, &self.editor.roster);
        let Some(shift) = roster.shift(self.driver) else { return };
        let prizes: f64 = shift.rides(problem).map(|ride| self.request.prices.duals.rides[ride.ix()]).sum();
        let value = roster.net(problem, self.driver) - prizes;
        self.least[self.crew] = self.least[self.crew].min(value);
        if value < self.request.bars[self.crew] - self.request.effort.threshold.min(0.0) - 1e-6 {
            self.offers.push(self.request.master.column(self.crew, &shift.work, shift.timing.clone()));
        }
    }
}
