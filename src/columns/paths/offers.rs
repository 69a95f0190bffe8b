//! Turns the best paths into columns, timed by the rules themselves.

use crate::columns::column::{Column, Standing};
use crate::columns::pricer::Request;
use crate::problem::{Problem, RideIx, Seconds, Time};
use crate::schedule::{Hours, Precision, Roster, Step, Timing, Tours, Work, rides_of, time_at};

/// How many offers of one thread may share a ride, on average.
const MOST_USES: usize = 5;
/// A shift may cost this share more than its path by float error alone.
const FLOAT_ERROR: f64 = 2e-5;

/// A shift as the pricer sees it.
pub struct Found {
    pub crew: usize,
    /// How far its value is below the crew's bar.
    pub gain: f64,
    /// With tolls and reserves at their prices, and without the prices of its rides.
    pub cost: f64,
    pub work: Work,
    pub start: Time,
    pub tours: Tours,
}

/// The best, as long as their rides are not in too many already.
pub fn select(request: &Request, vacant: &Roster, mut found: Vec<Found>) -> Vec<Column> {
    let master = request.master;
    found.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    let (mut uses, mut offered) = (vec![0; master.is_open.len()], vec![false; master.crews.len()]);
    let mut columns = Vec::new();
    for found in found {
        let rides = || rides_of(master.problem, &found.work);
        if offered[found.crew] && rides().map(|ride| uses[ride.ix()]).sum::<usize>() > MOST_USES * rides().count() {
            continue;
        }
        let legal = legal_column(request, vacant, &found);
        let is_whole = legal.as_ref().is_some_and(|column| column.work.len() == found.work.len());
        let excess = |column: &Column| request.prices.tolled_cost(column) - found.cost;
        let is_faithful = is_whole && legal.iter().all(|it| excess(it) <= FLOAT_ERROR * (100.0 + found.cost.abs()));
        let standing = if is_whole { Standing::Cheapened } else { Standing::Illegal };
        let relaxed = (request.proving && !is_faithful).then(|| relaxed_column(request, &found, standing));
        if legal.is_some() || relaxed.is_some() {
            offered[found.crew] = true;
            rides().for_each(|ride| uses[ride.ix()] += 1);
        }
        columns.extend(legal.into_iter().chain(relaxed));
    }
    columns
}

/// At the path's own times, or else at the best that the rules allow.
fn legal_column(request: &Request, vacant: &Roster, found: &Found) -> Option<Column> {
    let (master, problem) = (request.master, request.master.problem);
    let (driver, work) = (master.crews[found.crew].driver, without_repeats(problem, &found.work));
    let leaves = found.tours.iter().map(|tour| problem.traffic.floor(tour.leave));
    let held = found
        .tours
        .last()
        .map(|tour| tour.back)
        .filter(|back| problem.reserves.iter().any(|it| it.at + Seconds::ONE == *back));
    let timed = |precision| {
        let timing = time_at(problem, &problem[driver], &work, (found.start, held), leaves.clone(), precision).ok()?;
        Some(master.column(found.crew, &work, timing))
    };
    let is_as_priced = |column: &Column| request.prices.tolled_cost(column) <= found.cost + 1e-2;
    let quick = timed(Precision::Quick);
    if problem[driver].breaks.is_empty() || quick.as_ref().is_some_and(is_as_priced) {
        quick
    } else {
        timed(Precision::Exact)
    }
    .or_else(|| {
        Some(master.column(found.crew, &work, vacant.draft(problem, driver, &work, Precision::Quick).ok()?.timing))
    })
}

/// In wide windows a path can come back to a ride.
fn without_repeats(problem: &Problem, work: &[Step]) -> Work {
    let (mut once, mut finished) = (Work::new(), Vec::<RideIx>::new());
    for &step in work {
        let Step::Stop(stop) = step else {
            once.push(step);
            continue;
        };
        let ride = problem[stop].ride;
        once.extend((!finished.contains(&ride)).then_some(step));
        finished.extend((stop == problem[ride].last).then_some(ride));
    }
    once
}

/// The path at its own cost, whatever the rules say. With these the master settles at the pricer's own optimum, where
/// without them every crew would count the pricer's worst error against the bound.
fn relaxed_column(request: &Request, found: &Found, standing: Standing) -> Column {
    let hours = Hours { start: found.start, end: found.tours.last().map_or(found.start, |tour| tour.back) };
    let timing = Timing::bare(hours, found.tours.clone());
    let column = request.master.column(found.crew, &found.work, timing);
    Column { cost: column.cost + found.cost - request.prices.tolled_cost(&column), standing, ..column }
}
