//! Holds the plan of a file, with its own times and cars, against every rule.

use super::fleet::{reserve_cost, seats_out};
use super::replay::{Fault, Replay};
use super::{Line, Lines, farm_out, placement_lines};
use crate::day::Plan;
use crate::problem::{Placement, Problem, RideIx, Time};

#[derive(Clone, Debug, Default)]
pub struct Audit {
    pub faults: Vec<Fault>,
    /// Broken rules that an override covers.
    pub overridden: Vec<Fault>,
    pub lines: Lines,
}

pub fn audit(problem: &Problem, plan: &Plan) -> Audit {
    let mut audit = hold(problem, plan);
    if problem.day.overrides_in_force().next().is_some() {
        audit.overridden = hold(&problem.without_overrides(), plan).faults;
        audit.overridden.retain(|fault| !audit.faults.contains(fault));
    }
    audit
}

fn hold(problem: &Problem, plan: &Plan) -> Audit {
    let mut check = Check { problem, audit: Audit::default(), takers: vec![Vec::new(); problem.rides.len()] };
    check.shifts(plan);
    check.farmed(plan);
    for id in &plan.bumped {
        if let Some(ride) = check.ride(id) {
            check.takers[ride.ix()].push(Placement::Bumped);
            check.audit.lines += placement_lines(problem, ride, Placement::Bumped);
        }
    }
    check.cover();
    let total = check.audit.lines.of_plan();
    if (plan.cost - total).abs() > slack(total) {
        check.fault("cost", format!("the plan says it costs {:.2}, the rules say {total:.2}", plan.cost));
    }
    if plan.lower_bound.is_some_and(|bound| disproves(total, bound)) {
        check.fault("bound", "the lower bound is above the plan's own cost".into());
    }
    check.audit
}

/// By how much two sums of one cost may differ.
fn slack(cost: f64) -> f64 {
    0.05 + 1e-6 * cost
}

/// Whether a legal plan of this cost shows the bound to be false.
pub fn disproves(cost: f64, bound: f64) -> bool {
    bound > cost + slack(cost)
}

struct Check<'a> {
    problem: &'a Problem,
    audit: Audit,
    takers: Vec<Vec<Placement>>,
}

impl Check<'_> {
    fn fault(&mut self, rule: &'static str, text: String) {
        self.audit.faults.push(Fault { rule, text });
    }

    fn ride(&mut self, id: &str) -> Option<RideIx> {
        let ride = self.problem.names.ride(id);
        if ride.is_none() {
            self.fault("cover", format!("the plan names the ride {id}, which the day does not have"));
        }
        ride
    }

    fn shifts(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut worked = vec![0; problem.drivers.len()];
        let mut uses: Vec<Vec<(Time, Time)>> = vec![Vec::new(); problem.pool_of.len()];
        let mut all_tours = Vec::new();
        for shift in &plan.shifts {
            let Some(driver) = problem.names.driver(&shift.driver) else {
                self.fault("cover", format!("the plan names the driver {}, whom the day does not have", shift.driver));
                continue;
            };
            let replay = Replay::of(problem, driver, shift);
            worked[driver.ix()] += 1;
            for ride in super::shift::rides_of(problem, &replay.work) {
                self.takers[ride.ix()].push(Placement::Driver(driver));
            }
            for (car, tour) in replay.cars.iter().zip(&replay.timing.tours) {
                uses[car.ix()]
                    .push((tour.leave, if problem[driver].returns_to_base() { tour.back } else { Time::NEVER }));
            }
            all_tours.extend(replay.timing.tours);
            self.audit.lines += replay.lines;
            self.audit.faults.extend(replay.faults);
        }
        for driver in problem.all_drivers() {
            match worked[driver.ix()] {
                0 if problem[driver].on_duty => {
                    self.fault("cover", format!("{} is on duty but has no shift", problem.driver_id(driver)));
                }
                2.. => self.fault("cover", format!("{} has more than one shift", problem.driver_id(driver))),
                _ => {}
            }
        }
        let cars = problem.day.cars.iter().zip(&problem.pool_of);
        for ((car, &pool), mut uses) in cars.zip(uses).filter(|(_, uses)| !uses.is_empty()) {
            if problem[pool].fixed_cost > 0.0 {
                self.audit.lines[Line::Cars] += car.fixed_cost;
                self.audit.lines[Line::Weights] += problem.day.rules.weights.car;
            }
            uses.sort_unstable();
            for &out in uses.iter().filter(|&&out| problem[pool].check_at_hand(pool, out).is_err()) {
                let at = problem.clock.hhmm(out.0);
                self.fault("car", format!("{} leaves at {at}, and a shift of another day has it meanwhile", car.id));
            }
            for pair in uses.windows(2).filter(|pair| pair[1].0 < pair[0].1) {
                self.fault("car", format!("{} is out twice at {}", car.id, problem.clock.hhmm(pair[1].0)));
            }
        }
        for reserve in &problem.reserves {
            self.audit.lines[Line::Reserve] += reserve_cost(reserve, seats_out(problem, &all_tours, reserve.at));
        }
    }

    fn farmed(&mut self, plan: &Plan) {
        let problem = self.problem;
        let mut given = vec![0; problem.contractors.len()];
        for farmed in &plan.farmed {
            let (Some(ride), name) = (self.ride(&farmed.ride), &farmed.contractor) else { continue };
            let Some(contractor) = problem.names.contractor(name) else {
                self.fault("cover", format!("the plan names the contractor {name}, whom the day does not have"));
                continue;
            };
            match farm_out(problem, ride, contractor) {
                Ok(lines) => self.audit.lines += lines,
                Err(why) => self.fault("fit", format!("{name} cannot take {}: {}", farmed.ride, why.words(problem))),
            }
            self.takers[ride.ix()].push(Placement::Contractor(contractor));
            given[contractor.ix()] += 1;
        }
        for contractor in problem.all_contractors() {
            let (given, most) = (given[contractor.ix()], problem[contractor].max_rides);
            if given > most {
                self.fault(
                    "fit",
                    format!("{} has {given} rides, and takes at most {most}", problem.contractor_id(contractor)),
                );
            }
        }
    }

    fn cover(&mut self) {
        let problem = self.problem;
        for (ride, takers) in problem.booked_rides().zip(std::mem::take(&mut self.takers)) {
            let booking = &problem.day.rides[ride.ix()];
            match takers.len() {
                0 => self.fault("cover", format!("{} is missing from the plan", booking.id)),
                1 => {}
                times => self.fault("cover", format!("{} stands in the plan {times} times", booking.id)),
            }
            if let Some((lock, name)) = problem[ride].locked_to.zip(booking.locked_to.as_ref())
                && takers != [lock]
            {
                self.fault("lock", format!("{} is locked to {name}, who does not serve it", booking.id));
            }
        }
    }
}
