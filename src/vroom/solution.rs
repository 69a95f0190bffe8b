//! A plan in the form of VROOM's answer.

use serde_json::{Value, json};

use super::Taken;
use super::reading::Task;
use crate::problem::{Placement, Problem, Seconds, Time};
use crate::schedule::{Roster, Shift, Timeline, What};

const SUMS: [&str; 7] = ["cost", "setup", "service", "duration", "waiting_time", "distance", "priority"];

/// VROOM leaves out what it has not got.
pub(super) fn without_nothing(value: &mut Value) {
    match value {
        Value::Object(fields) => {
            fields.retain(|name, it| {
                !(it.is_null() || it == "" || it.as_array().is_some_and(Vec::is_empty) && name != "violations")
            });
            fields.values_mut().for_each(without_nothing);
        }
        Value::Array(all) => all.iter_mut().for_each(without_nothing),
        // It reads no other numbers for most fields.
        Value::Number(number) if number.is_f64() => {
            number.as_f64().filter(|it| it.fract() == 0.0).into_iter().for_each(|it| *value = json!(it as i64))
        }
        _ => {}
    }
}

fn named(Task { kind, job }: &Task) -> Value {
    json!({"type": kind, "id": job.id, "description": job.description, "location": job.location, "location_index": job.location_index})
}

impl Taken {
    fn route(&self, problem: &Problem, shift: &Shift) -> Value {
        let (vehicle, timeline) = (&self.vehicles[shift.driver.ix()], Timeline::of(problem, shift));
        let (mut steps, mut driven, mut km) = (Vec::new(), Seconds::ZERO, 0.0);
        let mut step =
            |mut step: Value, (way, way_km): (Seconds, f64), [arrive, start]: [Time; 2], [setup, service]: [i32; 2]| {
                (driven, km) = (driven + way, km + way_km);
                let figures = [
                    ("arrival", problem.clock.unix(arrive) - self.origin),
                    ("duration", driven.into()),
                    ("distance", (1000.0 * km).round() as i64),
                ];
                let stay =
                    [("waiting_time", (start - arrive).into()), ("setup", setup.into()), ("service", service.into())];
                figures.into_iter().chain(stay).for_each(|(name, figure)| step[name] = json!(figure));
                step["violations"] = json!([]);
                steps.extend(Some(step).filter(|step| step["type"].is_string()));
            };
        for tour in &timeline.tours {
            let start = json!({"type": "start", "location": vehicle.start, "location_index": vehicle.start_index});
            step(start, (Seconds::ZERO, 0.0), [tour.leave; 2], [0; 2]);
            for visit in &tour.visits {
                let stay = (visit.end - visit.start).raw();
                let (what, setup) = match visit.what {
                    What::Stop(stop) => {
                        let ride = problem[stop].ride;
                        let task = self.tasks[ride.ix()][stop.ix() - problem[ride].first.ix()].as_ref();
                        task.map_or((json!({}), 0), |task| (named(task), task.job.setup as i32))
                    }
                    What::Break(nth) => (json!({"type": "break", "id": vehicle.breaks.get(nth).map(|it| it.id)}), 0),
                    What::Wasted => (json!({}), 0),
                };
                step(what, (visit.arrive - visit.depart, visit.km), [visit.arrive, visit.start], [setup, stay - setup]);
            }
            let (end, left) = (
                json!({"type": "end", "location": vehicle.end, "location_index": vehicle.end_index}),
                tour.visits.last().map_or(tour.leave, |it| it.end),
            );
            step(end, (tour.home_at - left, tour.home_km), [tour.home_at; 2], [0; 2]);
        }
        let [setup, service, waiting] = ["setup", "service", "waiting_time"]
            .map(|name| steps.iter().filter_map(|it| it[name].as_i64()).sum::<i64>());
        let priority: u32 = shift.rides(problem).map(|ride| self.priorities[ride.ix()]).sum();
        json!({
            "vehicle": vehicle.id, "description": vehicle.description, "cost": timeline.lines.total().round(), "setup": setup, "service": service,
            "duration": driven.raw(), "waiting_time": waiting, "distance": (1000.0 * km).round(), "priority": priority, "steps": steps, "violations": [],
        })
    }

    /// `problem` is this day's.
    pub fn solution(&self, problem: &Problem, roster: &Roster) -> Value {
        let routes: Vec<Value> = roster.shifts().map(|shift| self.route(problem, shift)).collect();
        let left = problem.all_rides().filter(|&ride| roster.placement(ride) == Placement::Bumped);
        let unassigned: Vec<Value> = left.flat_map(|ride| self.tasks[ride.ix()].iter().flatten().map(named)).collect();
        let mut summary = json!({"routes": routes.len(), "unassigned": unassigned.len(), "violations": []});
        SUMS.into_iter()
            .for_each(|name| summary[name] = json!(routes.iter().filter_map(|it| it[name].as_f64()).sum::<f64>()));
        let mut all = json!({"code": 0, "summary": summary, "unassigned": unassigned, "routes": routes});
        all.as_object_mut().into_iter().flat_map(|fields| fields.values_mut()).for_each(without_nothing);
        all
    }
}
