//! What `runsheet office` prints for people.

use std::collections::BTreeMap;

use jiff::civil::Date;

use crate::clerk::WeekPlanned;
use crate::cli::report::Page;
use crate::cli::summary::money;
use crate::office::learn::{Lesson, Miss};
use crate::office::trends::{Point, Showing, Trends};
use crate::office::week::Totals;
use crate::office::{Figures, Listing, Stage};
use crate::wording::{count, counted};

fn table<const N: usize>(
    page: &mut Page,
    title: &str,
    align: &str,
    heads: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) {
    let mut rows = rows.peekable();
    if rows.peek().is_some() {
        page.table(title, align, [heads.map(Into::into)].into_iter().chain(rows));
    }
}

fn text(page: Page, if_empty: &str) -> String {
    if page.0.is_empty() { if_empty.into() } else { page.0.join("\n\n") }
}

fn named(date: &Date) -> String {
    date.strftime("%a %F").to_string()
}

pub fn calendar(days: &BTreeMap<Date, Figures>) -> String {
    let (mut page, booked) = (Page::default(), days.iter().filter(|(_, day)| day.rides + day.waiting > 0));
    let rows = booked.map(|(date, day)| {
        let [served, cost] =
            [count(day.served), money(day.cost)].map(|it| if day.state == Stage::Open { String::new() } else { it });
        [named(date), day.state.label().into(), count(day.rides), count(day.waiting), served, cost]
    });
    table(&mut page, "Days", "<<>>>>", ["date", "state", "rides", "waiting", "served", "cost"], rows);
    text(page, "No date has a booking.")
}

pub fn found(all: &[Listing]) -> String {
    let mut page = Page::default();
    let rows = all.iter().map(|it| {
        [&named(&it.date), &it.time, &it.id, &it.passenger, &it.phone, &it.flight, &it.from, &it.to, &it.standing]
            .map(String::clone)
    });
    table(
        &mut page,
        "Bookings",
        "<<<<<<<<<",
        ["date", "time", "id", "passenger", "phone", "flight", "from", "to", "with"],
        rows,
    );
    text(page, "No booking matches.")
}

pub fn week(week: &WeekPlanned) -> String {
    let mut page = Page::default();
    let row = |(name, it): (&str, Totals)| {
        [
            name.into(),
            money(it.cost),
            format!("{} of {}", count(it.served), count(it.rides)),
            format!("{:.0}", it.hours),
            format!("{:.0}", it.overtime_h),
        ]
    };
    let rows = week.before.map(|before| ("before", before)).into_iter().chain([("planned", week.after)]).map(row);
    table(&mut page, "The week", "<>>>>", ["", "cost", "served", "hours", "overtime"], rows);
    page.table("Left as they were", "<<", week.left.iter().map(|(date, why)| [named(date), why.clone()]));
    page.0.push(if week.is_kept {
        format!("Kept the plans of {}.", counted(week.planned.len(), "day"))
    } else {
        "No better plans were found, so nothing has changed.".into()
    });
    text(page, "")
}

pub fn trends(trends: &Trends) -> String {
    let mut page = Page::default();
    let row = |(name, it): (String, &Point)| {
        let [late, empty] = [it.late_min, it.empty_km].map(|figure| format!("{figure:.0}"));
        [
            name,
            count(it.rides),
            count(it.bumped()),
            money(it.cost_per_ride()),
            count(it.late_rides),
            late,
            empty,
            format!("{:.1}%", it.empty_percent()),
        ]
    };
    let all = trends
        .days
        .iter()
        .map(|(date, day)| (named(date), day))
        .chain((!trends.days.is_empty()).then(|| ("all".into(), &trends.total)));
    let heads = ["date", "rides", "unserved", "paid a ride", "late rides", "late min", "empty km", "of all"];
    table(&mut page, "Trends", "<>>>>>>>", heads, all.map(row));
    page.table(
        "Why rides went unserved",
        "><",
        trends.bumps.iter().map(|(cause, rides)| [count(*rides), cause.clone()]),
    );
    let shown =
        |it: Showing| format!("{}, {} served by {}", money(it.cost), count(it.served), counted(it.drivers, "driver"));
    let trials = trends
        .trials
        .iter()
        .map(|(date, it)| [named(date), shown(it.own), shown(it.solver), money(it.own.cost - it.solver.cost)]);
    table(&mut page, "Against the solver", "<>>>", ["date", "as planned", "with nothing locked", "saves"], trials);
    text(page, "None of these dates has a plan.")
}

pub fn lesson(lesson: &Lesson, is_applied: bool) -> String {
    let mut page = Page::default();
    let row = |(name, it): (&str, Miss)| {
        [name.into(), count(it.reports), format!("{:.1}", it.before_min), format!("{:.1}", it.after_min)]
    };
    let title =
        format!("The median error in minutes, on days left out of the fit ({} in all)", counted(lesson.days, "day"));
    table(
        &mut page,
        &title,
        "<>>>",
        ["", "reports", "now", "fitted"],
        [("travel", lesson.travel), ("boarding", lesson.boarding)].into_iter().map(row),
    );
    for (kind, bands) in &lesson.learnt.traffic {
        page.table(
            kind.label(),
            "<>",
            bands.iter().map(|band| [format!("from {}", band.from), format!("{:.2}", band.factor)]),
        );
    }
    page.table(
        "Minutes to board",
        "<>",
        lesson.learnt.boarding.iter().map(|(place, minutes)| [place.clone(), minutes.to_string()]),
    );
    page.0.push(if is_applied { "These hold from now on." } else { "Nothing has changed. --apply takes them." }.into());
    text(page, "")
}
