//! Checks of what ties a day to its week.

use super::context::{Context, at_most, number};
use crate::day::cause::Report;
use crate::day::limits::{self, COST, MINUTES, REST_H, WEEK_H};
use crate::day::{Away, Day, Driver};

pub fn driver(driver: &Driver, report: &mut Report) {
    number(report, "min_rest_h", driver.min_rest_h, REST_H);
    number(report, "max_week_h", driver.max_week_h, WEEK_H);
    number(report, "week_overtime_after_h", driver.week_overtime_after_h, WEEK_H);
    number(report, "contracted_h", driver.contracted_h, WEEK_H);
    number(report, "max_days_in_row", driver.max_days_in_row.map(f64::from), 1.0..=limits::DAYS_IN_A_ROW.into());
    at_most(report, "pattern", driver.pattern.len(), 7);
    report.each("pattern", &driver.pattern, |report, day| number(report, "weekday", f64::from(day.weekday), 1.0..=7.0));
    away(&driver.away, report);
}

pub fn away(all: &[Away], report: &mut Report) {
    at_most(report, "away", all.len(), limits::AWAY);
    report.each("away", all, |report, away| {
        if away.until < away.from {
            report.add_at("until", format!("is before the first day, {}", away.from));
        }
    });
}

pub fn office(day: &Day, context: &Context, report: &mut Report) {
    let Some(office) = &day.office else { return };
    report.field("office", |report| {
        for (list, all) in [("drivers", &office.drivers), ("cars", &office.cars)] {
            if !all.is_sorted_by_key(|allowed| &allowed.id) {
                report.add_at(list, "are not in order of id");
            }
            report.each(list, all, |report, allowed| {
                context.plan_times(report, allowed.from.map(|time| ("from", time)));
                context.plan_times(report, allowed.until.map(|time| ("until", time)));
                number(report, "most_min", allowed.most_min, MINUTES);
                let pay = allowed.pay.unwrap_or_default();
                report.field("pay", |report| {
                    number(report, "wage_per_h", pay.wage_per_h, COST);
                    number(report, "overtime_per_h", pay.overtime_per_h, COST);
                    number(report, "overtime_after_min", pay.overtime_after_min, MINUTES);
                });
            });
        }
    });
}
