//! What drivers are paid for their hours, by the rules of the day and of the week.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;

use super::{Diary, Worked, dates, days_after, monday_of, weekday};
use crate::day::Driver;

pub struct PaidShift<'a> {
    pub date: Date,
    pub shift: &'a Worked,
    /// The day's own, and whatever of the rest lies beyond the week's threshold.
    pub overtime_h: f64,
}

/// One driver's part of one week.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize)]
pub struct PaidWeek {
    pub driver: String,
    pub name: String,
    pub monday: Date,
    pub shifts: usize,
    pub hours: f64,
    pub overtime_h: f64,
    /// Contracted and not worked. They count on the week's Sunday.
    pub unworked_h: f64,
    pub pay: f64,
}

impl PaidShift<'_> {
    pub fn pay(&self) -> f64 {
        (self.shift.hours() - self.overtime_h) * self.shift.wage_per_h + self.overtime_h * self.shift.overtime_per_h
    }
}

/// The dates that a diary needs for these to be paid.
pub fn whole_weeks(range: &RangeInclusive<Date>) -> RangeInclusive<Date> {
    monday_of(*range.start())..=days_after(monday_of(*range.end()), 6)
}

pub fn shifts<'a>(diary: &'a Diary, range: &RangeInclusive<Date>) -> Vec<PaidShift<'a>> {
    let (mut regular, mut paid) = (BTreeMap::<(Date, &str), f64>::new(), Vec::new());
    for (&date, worked) in diary.range(whole_weeks(range)) {
        for shift in worked {
            let (so_far, today) =
                (regular.entry((monday_of(date), &shift.driver)).or_default(), shift.hours() - shift.overtime_h);
            *so_far += today;
            let by_week = shift.week_overtime_after_h.map_or(0.0, |after| (*so_far - after).clamp(0.0, today.max(0.0)));
            paid.extend(range.contains(&date).then_some(PaidShift {
                date,
                shift,
                overtime_h: shift.overtime_h + by_week,
            }));
        }
    }
    paid
}

/// `fleet` has those who may have a contract and no shift. A week with no plan at all is not paid.
pub fn weeks(diary: &Diary, range: &RangeInclusive<Date>, fleet: &[Driver]) -> Vec<PaidWeek> {
    let mut all = BTreeMap::<(Date, String), PaidWeek>::new();
    let mut add = |monday: Date, driver: &str, name: &str, add: &dyn Fn(&mut PaidWeek)| {
        let new = || PaidWeek { driver: driver.into(), name: name.into(), monday, ..PaidWeek::default() };
        add(all.entry((monday, driver.into())).or_insert_with(new));
    };
    for paid in shifts(diary, range) {
        add(monday_of(paid.date), &paid.shift.driver, &paid.shift.name, &|week| {
            (week.shifts, week.hours) = (week.shifts + 1, week.hours + paid.shift.hours());
            (week.overtime_h, week.pay) = (week.overtime_h + paid.overtime_h, week.pay + paid.pay());
        });
    }
    for monday in dates(*range.start(), *range.end()).filter(|date| weekday(*date) == 7).map(monday_of) {
        let worked: Vec<&Worked> = diary.range(monday..=days_after(monday, 6)).flat_map(|(_, shifts)| shifts).collect();
        let of_fleet = fleet.iter().map(|it| (&it.id, (&it.name, it.contracted_h, it.wage_per_h)));
        let of_shifts = worked.iter().map(|it| (&it.driver, (&it.name, it.contracted_h, it.wage_per_h)));
        let terms: BTreeMap<_, _> = of_fleet.filter(|_| !worked.is_empty()).chain(of_shifts).collect();
        for (driver, (name, contracted, wage)) in terms {
            let hours = || worked.iter().filter(|it| it.driver == *driver).map(|it| it.hours()).sum::<f64>();
            if let Some(unworked) = contracted.map(|paid| paid - hours()).filter(|&unworked| unworked > 0.0) {
                add(monday, driver, name, &|week| (week.unworked_h, week.pay) = (unworked, week.pay + unworked * wage));
            }
        }
    }
    all.into_values().collect()
}
