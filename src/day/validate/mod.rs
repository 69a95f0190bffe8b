//! What a day must hold before the engine sees it. A plan that breaks rules passes: judging it is `schedule`'s job.

mod context;
mod decisions;
mod records;
mod travel;
mod week;

use jiff::tz::TimeZone;

use self::context::{Context, at_most, number};
use super::cause::{Cause, Report};
use super::{Day, FORMAT, LiveState, Plan, Rules, Usual, Weights, limits};

impl Day {
    /// Every reason to refuse this day: none for a good one.
    pub(crate) fn validate(&self) -> Vec<Cause> {
        let mut report = Report::default();
        check(self, &mut report);
        report.finish(self)
    }
}

pub(super) fn check(day: &Day, report: &mut Report) {
    if day.format != FORMAT {
        report.add_at("format", format!("should be {FORMAT}, not {}", day.format));
    }
    let zone = TimeZone::get(&day.timezone).ok().filter(|zone| !zone.is_unknown()).unwrap_or_else(|| {
        report.add_at("timezone", format!("\"{}\" is not a time zone name such as America/New_York", day.timezone));
        TimeZone::UTC
    });
    let context = Context::new(day, zone);
    context.time(report, "now", day.now);
    report.field("travel", |report| travel::check(&day.travel, day.places.len(), report));
    report.field("rules", |report| rules(&day.rules, &context, report));
    day.usual.iter().for_each(|given| report.field("usual", |report| usual(given, report)));
    records::check(day, &context, report);
    decisions::check(day, &context, report);
    if let Some(state) = &day.live {
        report.field("live", |report| live(state, &context, report));
    }
    if let Some(given) = &day.plan {
        report.field("plan", |report| plan(given, &context, report));
    }
}

fn rules(rules: &Rules, context: &Context, report: &mut Report) {
    number(report, "bump_cost", rules.bump_cost, limits::COST);
    number(report, "late_cost_per_min", rules.late_cost_per_min, limits::COST);
    number(report, "upgrade_cost", rules.upgrade_cost, limits::COST);
    number(report, "shift_step_min", rules.shift_step_min, limits::SHIFT_STEP_MIN);
    number(report, "car_change_min", rules.car_change_min, limits::MINUTES);
    number(report, "max_detour_min", rules.max_detour_min, limits::MINUTES);
    number(report, "max_late_min", rules.max_late_min, limits::MINUTES);
    number(report, "max_detour_pct", rules.max_detour_pct, limits::PERCENT);
    number(report, "uneven_cost", rules.uneven_cost, limits::COST);
    number(report, "fair_shift_min", rules.fair_shift_min, limits::MINUTES);
    number(report, "max_upgrade", rules.max_upgrade.map(f64::from), limits::COUNT);
    report.field("weights", |report| {
        let Weights { unserved_per_h, driver, car, upgrade, driving_per_h, waiting_per_h } = rules.weights;
        number(report, "unserved_per_h", unserved_per_h, limits::COST);
        number(report, "driver", driver, limits::COST);
        number(report, "car", car, limits::COST);
        number(report, "upgrade", upgrade, limits::COST);
        number(report, "driving_per_h", driving_per_h, limits::COST);
        number(report, "waiting_per_h", waiting_per_h, limits::COST);
    });
    at_most(report, "reserve", rules.reserve.len(), limits::RESERVES);
    report.each("reserve", &rules.reserve, |report, reserve| {
        context.time(report, "at", reserve.at);
        number(report, "seats", f64::from(reserve.seats), limits::COUNT);
        number(report, "cost_per_seat", reserve.cost_per_seat, limits::COST);
    });
}

fn usual(usual: &Usual, report: &mut Report) {
    let minutes = [
        ("min_shift_min", usual.min_shift_min),
        ("break_min", usual.break_min),
        ("break_after_min", usual.break_after_min),
        ("grace_min", usual.grace_min),
        ("early_min", usual.early_min.unwrap_or(0.0)),
        ("board_min", usual.board_min),
        ("airport_board_min", usual.airport_board_min),
        ("flight_board_min", usual.flight_board_min),
        ("wheelchair_board_min", usual.wheelchair_board_min),
    ];
    minutes.into_iter().for_each(|(field, value)| number(report, field, value, limits::MINUTES));
    number(report, "wage_per_h", usual.wage_per_h, limits::COST);
    number(report, "cost_per_km", usual.cost_per_km, limits::COST);
    number(report, "vip_bump_cost", usual.vip_bump_cost, limits::COST);
}

fn live(live: &LiveState, context: &Context, report: &mut Report) {
    context.plan_times(report, [("clock", live.clock)]);
    number(report, "traffic", live.traffic, limits::FACTOR);
    report.each("past_traffic", &live.past_traffic, |report, past| {
        context.plan_times(report, [("until", past.until)]);
        number(report, "factor", past.factor, limits::FACTOR);
    });
    number(report, "move_cost", live.move_cost, limits::COST);
    context.plan_times(report, live.traffic_until.map(|until| ("traffic_until", until)));
    report.each("late", &live.late, |report, late| number(report, "wait_min", late.wait_min, limits::MINUTES));
    report.each("rung", &live.rung, |report, rung| number(report, "wait_min", rung.wait_min, limits::MINUTES));
    live.planned.iter().for_each(|planned| decisions::approved(planned, "planned", context, report));
    report.each("log", &live.log, |report, entry| context.stamp(report, "at", entry.at));
}

fn plan(plan: &Plan, context: &Context, report: &mut Report) {
    number(report, "cost", plan.cost, f64::MIN..=f64::MAX);
    number(report, "lower_bound", plan.lower_bound, f64::MIN..=f64::MAX);
    report.each("shifts", &plan.shifts, |report, shift| {
        context.plan_times(report, [("start", shift.start), ("end", shift.end)]);
        report.each("tours", &shift.tours, |report, tour| {
            context.plan_times(report, [("leave", tour.leave), ("back", tour.back)]);
            report.each("visits", &tour.visits, |report, visit| {
                context.plan_times(report, [("arrive", visit.arrive), ("start", visit.start), ("end", visit.end)]);
                context.plan_times(report, visit.depart.map(|depart| ("depart", depart)));
            });
        });
    });
}
