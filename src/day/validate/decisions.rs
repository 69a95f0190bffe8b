//! Checks of overrides and approval. They record the past, so the ids that they name may be gone.

use super::context::{Context, at_most, number};
use crate::day::cause::Report;
use crate::day::{Approval, Day, Override, limits};

pub fn check(day: &Day, context: &Context, report: &mut Report) {
    at_most(report, "overrides", day.overrides.len(), limits::RIDES);
    report.each("overrides", &day.overrides, |report, record| forced(record, context, report));
    at_most(report, "cancelled", day.cancelled.len(), limits::RIDES);
    report.each("cancelled", &day.cancelled, |report, cancelled| context.stamp(report, "at", cancelled.at));
    day.approved.iter().for_each(|approval| approved(approval, "approved", context, report));
}

pub fn approved(approval: &Approval, field: &'static str, context: &Context, report: &mut Report) {
    report.field(field, |report| {
        context.stamp(report, "at", approval.at);
        report.field("plan", |report| super::plan(&approval.plan, context, report));
        at_most(report, "rides", approval.rides.len(), limits::RIDES);
        report.each("rides", &approval.rides, |report, ride| {
            report.each("stops", &ride.stops, |report, stop| {
                let times = [("due", stop.due), ("earliest", stop.earliest), ("latest", stop.latest)];
                context.plan_times(report, times.into_iter().filter_map(|(field, time)| Some((field, time?))));
            });
        });
    });
}

fn forced(forced: &Override, context: &Context, report: &mut Report) {
    if let Some(at) = forced.at {
        context.stamp(report, "at", at);
    }
    number(report, "cost_change", forced.cost_change, f64::MIN..=f64::MAX);
    let waives = &forced.waives;
    report.field("waives", |report| {
        context.waived_time(report, "end_latest", waives.end_latest);
        number(report, "max_shift_min", waives.max_shift_min, limits::MINUTES);
        number(report, "max_drive_min", waives.max_drive_min, limits::MINUTES);
        report
            .each("long", &waives.long, |report, it| number(report, "max_ride_min", it.max_ride_min, limits::MINUTES));
        number(report, "seats", waives.seats.map(f64::from), limits::COUNT);
        number(report, "category", waives.category.map(f64::from), limits::COUNT);
        at_most(report, "breaks", waives.breaks.len(), limits::BREAKS);
        report.each("late", &waives.late, |report, late| context.waived_time(report, "latest", Some(late.latest)));
    });
}
