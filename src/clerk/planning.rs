//! Planning a week, trying the solver against the plans that were made, and filling an office with invented days.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicBool, Ordering};

use jiff::civil::Date;
use serde::Serialize;

use super::Clerk;
use crate::day::Day;
use crate::day::generate::Kind;
use crate::office::trends::Trial;
use crate::office::week::{Totals, Week};
use crate::office::{self, Stage, dates, days_after, invent, short_date};
use crate::solve::Options;
use crate::store::editor_of;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct WeekPlanned {
    pub planned: Vec<Date>,
    /// Dates that stay as they are, and why.
    pub left: Vec<(Date, String)>,
    /// Present if all of them had a plan.
    pub before: Option<Totals>,
    pub after: Totals,
    /// False where the plans that the days had were better.
    pub is_kept: bool,
}

impl Clerk {
    /// Seven days from `first`. One that drivers have been promised stays as it is, and the others work round it.
    pub fn week(&self, first: Date) -> Result<(Week, Vec<(Date, String)>), String> {
        self.settle()?;
        let (last, mut days, mut left) = (days_after(first, 6), Vec::new(), Vec::new());
        for date in dates(first, last) {
            let day = self.day(date)?;
            let editor = editor_of(&self.office.on(date).path()).filter(|_| self.host_of(date).is_none());
            match (Stage::of(&day), editor) {
                (stage @ (Stage::Approved | Stage::Live | Stage::Ended), _) => {
                    left.push((date, stage.label().to_lowercase()))
                }
                (_, Some(editor)) => left.push((date, format!("open for editing by {editor}"))),
                _ if day.rides.is_empty() => {}
                _ => days.push((date, Day::clone(&day))),
            }
        }
        let diary = self.office.digests(&(*office::reach(first).start()..=*office::reach(last).end()))?;
        Ok((Week { days, diary }, left))
    }

    /// `plan` is one of the week's own methods. None if that was stopped, and then nothing has changed.
    pub fn plan_week(
        &self,
        first: Date,
        plan: impl FnOnce(&Week) -> Option<Week>,
    ) -> Result<Option<WeekPlanned>, String> {
        dates(first, days_after(first, 6)).try_for_each(|date| self.give_roads(date))?;
        let (week, mut left) = self.week(first)?;
        let before = week.days.iter().all(|(_, day)| Stage::of(day) == Stage::Planned).then(|| week.totals());
        let Some(solved) = plan(&week) else { return Ok(None) };
        let (after, mut planned) = (solved.totals(), Vec::new());
        let is_kept = before.is_none_or(|before| after.cost < before.cost);
        for (date, day) in solved.days.into_iter().filter(|_| is_kept) {
            let kept = self.sit(date).and_then(|mut sitting| {
                let now = sitting.day()?;
                if Stage::of(&now) > Stage::Planned {
                    return Err(format!("{} meanwhile", Stage::of(&now).label().to_lowercase()));
                }
                // The limits come with the plan, since the other days may still have their old ones.
                let basis = now.office.as_ref().map_or(0, |office| office.basis);
                let office = day.office.map(|office| crate::day::FromOffice { basis, ..(*office).clone() }.into());
                let mut edited = Day { office, plan: day.plan, ..Day::clone(&now) };
                edited.forget_rides_gone();
                self.edit(&mut sitting, &format!("Plan the week from {}", short_date(first)), &now, edited)?;
                sitting.close()
            });
            match kept {
                Ok(()) => planned.push(date),
                Err(why) => left.push((date, why)),
            }
        }
        Ok(Some(WeekPlanned { planned, left, before, after, is_kept }))
    }

    /// Changes no plan. Each day gets the time of `options`.
    pub fn try_solver(
        &self,
        range: &RangeInclusive<Date>,
        options: &Options,
        stop: &AtomicBool,
        progress: &dyn Fn(f64),
    ) -> Result<(), String> {
        let all: Vec<Date> = self.office.dates()?.into_iter().filter(|date| range.contains(date)).collect();
        for (done, &date) in all.iter().enumerate() {
            let trial = Trial::of(&self.office.day(date)?.day, options, stop);
            if stop.load(Ordering::Relaxed) {
                break;
            }
            trial.iter().try_for_each(|trial| self.office.keep_trial(date, trial))?;
            progress((done + 1) as f64 / all.len() as f64);
        }
        Ok(())
    }

    /// For an office made from `invent::basis` of the same kind, size and seed. Returns how many rides it booked.
    pub fn invent(&self, kind: Kind, rides: usize, seed: u64, date: Date) -> Result<usize, String> {
        let invented = invent::bookings(kind, rides, seed, date).map_err(|error| error.to_string())?;
        let mut sitting = self.sit(date)?;
        let day = sitting.day()?;
        let (mut edited, count) = (Day::clone(&day), invented.rides.len());
        edited
            .places
            .extend(invented.places.into_iter().filter(|place| day.places.iter().all(|own| own.id != place.id)));
        edited.rides = invented.rides;
        self.edit(&mut sitting, "Invent bookings", &day, edited)?;
        sitting.close().map(|()| count)
    }
}
