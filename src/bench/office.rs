//! An office of a year: opening a date, searching, and a week planned both ways.

use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use jiff::civil::{Date, date};

use super::timed;
use crate::clerk::{Clerk, Post};
use crate::day::generate::Kind;
use crate::office::week::Week;
use crate::office::{dates, days_after, invent};
use crate::session::Session;
use crate::solve::Options;
use crate::store::{Access, Home, Keeper, Ledger};

const FIRST: Date = date(2027, 1, 4);

fn invented(path: &Path, days: i32, rides: usize, seed: u64) -> Result<Clerk, String> {
    let post = Post { home: Home::scratch(), by: "Planner".into(), hosted: Vec::new(), region: None };
    if path.exists() {
        return post.open(path);
    }
    let clerk = post.create(path, &invent::basis(Kind::Office, rides, seed).map_err(|error| error.to_string())?)?;
    dates(FIRST, days_after(FIRST, days - 1))
        .try_for_each(|date| clerk.invent(Kind::Office, rides, seed, date).map(drop))?;
    Ok(clerk)
}

/// Makes the office unless it is there, with a first plan for every day.
pub fn bench_year(path: &Path, rides: usize) -> Result<Vec<(&'static str, Vec<Duration>)>, String> {
    let (is_new, clerk, home) = (!path.exists(), invented(path, 364, rides, 1)?, Home::scratch());
    let first_plan = Options { iterations: Some(0), method: crate::solve::Method::Search, ..Options::default() };
    for week in (0..52).filter(|_| is_new) {
        clerk.plan_week(days_after(FIRST, 7 * week), |week| {
            week.planned_day_by_day(&first_plan, &AtomicBool::new(false), &|_| {})
        })?;
    }
    let some_dates = || (0..364).step_by(9).map(|day| days_after(FIRST, day));
    let open = |date| {
        let path = clerk.office.on(date).path();
        let Ok((stored, Access::Editing(keeper))) = Keeper::default().open(&path) else {
            panic!("{date} does not open")
        };
        Session::open(stored, Ledger::new(&home, Some(path), keeper), &home)
    };
    clerk.office.look_after()?;
    let middle = days_after(FIRST, 182);
    let texts = (1..=20).flat_map(|n| {
        [
            format!("passenger {}", 311 * n),
            format!("555 00{:05}", 613 * n),
            format!("ZZ {}", 211 * n),
            format!("R0704-{n}0"),
            format!("nobody{n}"),
        ]
    });
    Ok(vec![
        ("open a date", timed(some_dates(), open)),
        ("search", timed(texts, |text| clerk.office.search(&text, middle, 100))),
        ("a month of the calendar", timed(some_dates(), |date| clerk.office.calendar(&(date..=days_after(date, 41))))),
        ("a year's trends", timed(0..3, |_| clerk.office.trends(&(FIRST..=days_after(FIRST, 363))))),
        ("a backup", timed(0..1, |_| clerk.office.back_up())),
    ])
}

/// The totals as JSON: day by day, and then together, each in so much time.
pub fn bench_week(rides: usize, seed: u64, time: Duration) -> Result<[String; 2], String> {
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let week = invented(&folder.path().join("week.office"), 7, rides, seed)?.week(FIRST)?.0;
    let options = Options { time_limit: Some(time), ..Options::default() };
    let totals = |week: Option<Week>| serde_json::to_string(&week.map(|week| week.totals())).unwrap_or_default();
    Ok([Week::planned_day_by_day, Week::planned_together]
        .map(|plan| totals(plan(&week, &options, &AtomicBool::new(false), &|_| {}))))
}
