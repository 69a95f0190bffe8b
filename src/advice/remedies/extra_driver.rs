//! One more driver: like those at a base, with the skills that the ride needs, and for no longer than it takes.

use super::concession::{Concession, extra_id};
use super::trial::Trials;
use super::{MOST_TRIED, Remedy, car_types, skills_needed};
use crate::day::{Day, Driver};
use crate::problem::{Problem, Seconds, Time};

/// How long before the pickup the shift may begin.
const LEAD: Seconds = Seconds::hours(4);

/// With open hours, so that other rides can be given to them too. `settle_hours` closes them.
pub fn extra_driver(trials: &Trials) -> Option<Remedy> {
    let &Trials { problem, ride, ref day, .. } = trials;
    let (data, mut models) = (&problem[ride], Vec::from_iter(day.drivers.iter().filter(|it| !it.today_only)));
    let last = problem[data.first].closes.min(problem.clock.last_stated());
    let pickup = if problem[data.first].opens > Time::ORIGIN { problem[data.first].opens } else { last - data.direct };
    models.sort_by(|a, b| a.base.cmp(&b.base).then(a.wage_per_h.total_cmp(&b.wage_per_h)));
    let usual = models.chunk_by(|a, b| a.base == b.base).map(|at_base| at_base[at_base.len() / 2]);
    let mut usual: Vec<(f64, &Driver)> = usual
        .filter_map(|it| {
            Some((problem.roads.leg(problem.names.place(&it.base)?, problem[data.first].place).free_flow_s, it))
        })
        .collect();
    usual.sort_by(|a, b| a.0.total_cmp(&b.0));
    let like = usual.first()?.1;
    let driver = Box::new(Driver {
        id: extra_id(|id| problem.names.taker(id).is_some()),
        base: like.base.clone(),
        start_earliest: problem.clock.when((pickup - LEAD).max(Time::ORIGIN)),
        skills: skills_needed(trials),
        today_only: true,
        min_shift_min: like.min_shift_min,
        max_shift_min: like.max_shift_min,
        max_drive_min: like.max_drive_min,
        wage_per_h: like.wage_per_h,
        overtime_per_h: like.overtime_per_h,
        overtime_after_min: like.overtime_after_min,
        fixed_cost: like.fixed_cost,
        drive_cost_per_h: like.drive_cost_per_h,
        service_cost_per_h: like.service_cost_per_h,
        wait_cost_per_h: like.wait_cost_per_h,
        pay_per_km: like.pay_per_km,
        min_paid_km: like.min_paid_km,
        breaks: like.breaks.clone(),
        ends_anywhere: like.ends_anywhere,
        ..Driver::default()
    });
    let mut cars = [None].into_iter().chain(car_types(problem).into_iter().map(Some)).take(1 + MOST_TRIED);
    cars.find_map(|car| trials.attempt(Concession::AddDriver(driver.clone(), car)).filter(|it| it.taker == driver.id))
}

/// Gives an extra driver the hours that the day's plan has for them, in the day and in the concession.
pub fn settle_hours(concession: &mut Concession, problem: &Problem, day: &mut Day) {
    let Concession::AddDriver(driver, _) = concession else { return };
    let Some(shift) = day.plan.iter().flat_map(|plan| &plan.shifts).find(|shift| shift.driver == driver.id) else {
        return;
    };
    let [start, end] = [shift.start, shift.end].map(|when| problem.clock.time(&when));
    let quarter = Seconds::minutes(15);
    let hours = (
        problem.clock.when(problem.clock.floor(start, quarter)),
        Some(problem.clock.when(problem.clock.ceil(end, quarter))),
    );
    for driver in day.drivers.iter_mut().filter(|it| it.id == shift.driver).chain([&mut **driver]) {
        (driver.start_earliest, driver.end_latest) = hours;
    }
}
