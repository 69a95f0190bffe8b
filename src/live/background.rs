//! Re-planning beside the live day: column generation on a snapshot, and reconciling what it found.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::asked::expected_from;
use super::{Live, reconcile};
use crate::columns::{PartEffort, Pricing, Resolver};
use crate::day::{Move, Plan};
use crate::problem::{Placement, Problem, RideIx, Seconds, Time};
use crate::schedule::{Roster, Step, Work, rides_of};
use crate::search::{Annealer, Budget, Deadline, Threads, as_familiar_as_can_be, serve_what_pays};
use crate::wording::{Format, counted};

/// Parts are drawn around the rides that are picked up within this (Savelsbergh and Sol's planning horizon). The hour
/// before a driver is told of a ride is the last in which it moves freely.
const HORIZON: Seconds = Seconds::hours(3);
/// The rides in the first part. A plan that has been solved again and again has little left to gain in small ones.
const OPENING_PART: usize = 400;
/// The rest of a re-plan's time is a cool annealing.
const PARTS_SHARE: f64 = 0.85;
const POLISH_HEAT: f64 = 0.15;
/// A smaller saving is not worth a driver's attention.
const LEAST_SAVING: f64 = 0.01;

/// A shift that some relaxation used, by ids, since each snapshot numbers its rides anew: driver, car, rides.
type Remembered = (String, String, Vec<String>);

#[derive(PartialEq, Eq, Hash)]
enum Priced {
    Ride(String),
    /// By its lock, which is its driver.
    Outing(Option<Placement>),
}

fn key(problem: &Problem, ride: RideIx) -> Priced {
    problem.booking(ride).map_or(Priced::Outing(problem[ride].locked_to), |booking| Priced::Ride(booking.id.clone()))
}

/// What one re-plan hands on to the next.
#[derive(Default)]
pub struct WarmStart {
    columns: Vec<Remembered>,
    prices: HashMap<Priced, f64>,
}

pub struct Replan {
    /// It insists on every confirmed ride.
    problem: Problem,
    roster: Roster,
    now: Time,
    warm: Arc<WarmStart>,
    seed: u64,
}

pub struct Replanned {
    pub base: Plan,
    pub solved: Plan,
    pub warm: Arc<WarmStart>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Offer {
    /// Negative where it serves more.
    pub saving: f64,
    pub moves: Vec<Move>,
}

impl Offer {
    /// "3 rides moved, saving $41.20".
    pub fn words(&self, format: &Format) -> String {
        let served = self.moves.iter().filter(|it| it.from.is_none()).count();
        let what = match (served, self.moves.len() - served) {
            (0, 0) => "shifts retimed".into(),
            (0, moved) => format!("{} moved", counted(moved, "ride")),
            (served, 0) => format!("a car for {}", counted(served, "more ride")),
            (served, moved) => format!("a car for {}, {moved} moved", counted(served, "more ride")),
        };
        format!("{what}, {} {}", if self.saving < 0.0 { "costing" } else { "saving" }, format.money(self.saving.abs()))
    }
}

impl Replan {
    pub fn run(self, time: Duration, threads: usize, stop: &AtomicBool) -> Replanned {
        let (problem, threads) = (&self.problem, Threads::new(threads));
        let budget = Budget::new(Deadline { at: Instant::now().checked_add(time), stop }, None);
        let mut best = serve_what_pays(problem, self.roster.clone(), budget.deadline);
        let mut resolver = Resolver::new(problem, PartEffort::HURRIED, self.seed);
        resolver.opening = Some(OPENING_PART);
        resolver.focus = problem
            .all_rides()
            .filter(|&ride| problem[ride].locked_to.is_none() && expected_from(problem, ride) <= self.now + HORIZON)
            .collect();
        resolver.columns = self.warm.columns.iter().filter_map(|column| recall(problem, column)).collect();
        resolver.prices = problem.all_rides().map(|ride| self.warm.prices.get(&key(problem, ride)).copied()).collect();
        let parts = budget.share(PARTS_SHARE);
        // Heuristic pricing is too slow for the moment that a re-plan has.
        let priced = Pricing::of(problem, &problem.all_rides().collect::<Vec<_>>()) != Pricing::Loads;
        while priced && !parts.is_over() && resolver.improve(&mut best, None, &threads, &parts).is_some() {}
        Annealer::new(problem, &threads, self.seed).cool(
            best.clone(),
            POLISH_HEAT,
            None,
            budget.deadline,
            &mut |found| {
                if found.beats(&best) {
                    best = found.clone();
                }
                true
            },
        );
        let best = as_familiar_as_can_be(problem, &self.roster, best, Deadline::none());
        let columns = resolver.columns.iter().filter_map(|(driver, work)| {
            let Step::Car(pool) = *work.first()? else { return None };
            let rides = rides_of(problem, work).filter_map(|ride| Some(problem.booking(ride)?.id.clone())).collect();
            Some((
                problem.driver_id(*driver).to_owned(),
                problem.day.cars[problem[pool].cars[0].ix()].id.clone(),
                rides,
            ))
        });
        let prices = problem.all_rides().zip(&resolver.prices);
        let prices = prices.filter_map(|(ride, &price)| Some((key(problem, ride), price?))).collect();
        Replanned {
            base: self.roster.to_plan(problem),
            solved: best.to_plan(problem),
            warm: Arc::new(WarmStart { columns: columns.collect(), prices }),
        }
    }
}

/// With the rides that are still open.
fn recall(problem: &Problem, (driver, car, rides): &Remembered) -> Option<(crate::problem::DriverIx, Work)> {
    let (driver, pool) = (problem.names.driver(driver)?, problem.pool_of[problem.names.car(car)?.ix()]);
    let rides = problem[driver].outing.into_iter().chain(rides.iter().filter_map(|id| problem.names.ride(id)));
    let stops = rides.flat_map(|ride| problem[ride].stops()).map(Step::Stop);
    let work: Work = [Step::Car(pool)].into_iter().chain(stops).collect();
    (work.len() > 1 && problem[driver].pools.contains(&pool)).then_some((driver, work))
}

impl Live {
    /// A ride that has a car comes before a confirmed one that has none, and that before any saving.
    fn insisting(&self) -> Problem {
        let bumps = self.day.live.iter().flat_map(|state| &state.bumped);
        let confirmed: HashSet<&str> = bumps.filter(|bump| bump.confirmed).map(|bump| bump.ride.as_str()).collect();
        self.problem.insisting(|ride| match self.roster.placement(ride) {
            Placement::Bumped => confirmed.contains(self.problem.ride_id(ride)).into(),
            _ => 2,
        })
    }

    pub fn replan(&self, warm: Arc<WarmStart>, seed: u64) -> Replan {
        let problem = self.insisting();
        Replan {
            roster: self.roster.clone().recounted(&problem),
            problem,
            now: self.cut.now,
            warm,
            seed: self.seed + (seed << 32),
        }
    }

    /// The result, with every event, lock and drag that came meanwhile kept, if it is then better than the plan. It never
    /// takes a ride's car away.
    pub fn reconciled(&self, base: &Plan, solved: &Plan) -> Option<(Plan, Offer)> {
        let (problem, held, own) = (&self.problem, self.insisting(), self.roster.to_plan(&self.problem));
        let solved = self.cut.tails(&problem.day.rides, problem.outset.as_ref()?, solved);
        let (merged, present) = (reconcile(&held, base, &own, &solved), self.roster.clone().recounted(&held));
        let gains = (merged.unmet(), merged.cost() + LEAST_SAVING) <= (present.unmet(), present.cost());
        (gains && merged.serves_all_of(&present)).then(|| {
            let plan = merged.to_plan(problem);
            let offer = Offer { saving: own.cost - plan.cost, moves: own.moves_to(&plan) };
            (plan, offer)
        })
    }
}
