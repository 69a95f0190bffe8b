//! Work on the office, on a thread of its own and one job at a time, and what the window does when it is done.

use std::sync::atomic::AtomicBool;

use egui::Context;
use jiff::civil::Date;

use super::Page;
use crate::app::build::BookingForm;
use crate::app::desk::{Desk, Dialog, Mode, Notice};
use crate::app::review::approval::outside_the_plan;
use crate::clerk::{Clerk, WeekPlanned};
use crate::office::{Booking, short_date};
use crate::task::Task;
use crate::wording::{count, counted};

pub struct Job {
    pub words: &'static str,
    pub done: Option<f64>,
    pub task: Task<Result<Done, String>, f64>,
}

/// What a job leaves to be done in the window.
pub enum Done {
    Nothing,
    Say(String),
    /// With the date to turn the calendar to.
    Booked(String, Date),
    Tell {
        title: String,
        lines: Vec<String>,
        turn_to: Option<Date>,
    },
    Edit(Box<Booking>),
    /// With how many bookings of those days wait outside their plans.
    Week(WeekPlanned, usize),
}

impl Desk {
    pub(in crate::app) fn start_office_job(
        &mut self,
        ctx: &Context,
        words: &'static str,
        work: impl FnOnce(&Clerk, &AtomicBool, &dyn Fn(f64)) -> Result<Done, String> + Send + 'static,
    ) {
        if self.dated().is_some() {
            self.start_job_behind(ctx, words, work);
            (self.notice, self.mode) = (None, Mode::Office);
        }
    }

    /// The window stays where it is.
    fn start_job_behind(
        &mut self,
        ctx: &Context,
        words: &'static str,
        work: impl FnOnce(&Clerk, &AtomicBool, &dyn Fn(f64)) -> Result<Done, String> + Send + 'static,
    ) {
        let Some(dated) = self.dated() else { return };
        let post = self.post();
        let task = Task::reporting(ctx, move |stop, progress| work(&post.open(&dated.office)?, stop, progress));
        self.office.job = Some(Job { words, done: None, task });
    }

    fn start_spreading(&mut self, ctx: &Context) {
        let all = std::mem::take(&mut self.office.to_spread);
        self.start_job_behind(ctx, "Placing addresses", move |clerk, _, _| {
            let rides = all.iter().map(|(from, places)| clerk.spread_places(places, *from));
            Ok(match rides.sum::<Result<usize, _>>()? {
                0 => Done::Nothing,
                rides => Done::Say(format!("That also added {} on other dates", counted(rides, "ride"))),
            })
        });
    }

    pub(super) fn turn_office(&mut self, page: Option<Page>, date: Option<Date>) {
        if let Some(query) = self.office.query.get_mut() {
            (query.page, query.chosen) = (page.unwrap_or(query.page), date.unwrap_or(query.chosen));
            query.look_again();
        }
    }

    fn finish_job(&mut self, done: Result<Done, String>) {
        self.turn_office(None, None);
        match done {
            Ok(Done::Nothing) => {}
            Ok(Done::Say(words)) => self.notice = Some(Notice::Done(words)),
            Ok(Done::Booked(words, date)) => {
                (self.notice, *self.office.form.get_mut()) = (Some(Notice::Done(words)), None);
                self.turn_office(None, Some(date));
            }
            Ok(Done::Tell { title, lines, turn_to }) => {
                self.dialog = Some(Dialog::Message { title, body: lines.join("\n") });
                self.turn_office(turn_to.map(|_| Page::Calendar), turn_to);
            }
            Ok(Done::Edit(booking)) => {
                *self.office.form.get_mut() =
                    self.office.glance().map(|glance| BookingForm::of_booking(&glance.basis, &booking));
            }
            Ok(Done::Week(week, waiting)) => self.dialog = Some(self.week_in_words(&week, waiting)),
            Err(body) => {
                self.dialog = Some(Dialog::Message {
                    title: "That could not be done".into(),
                    body: crate::wording::sentence(&body),
                })
            }
        }
    }

    fn week_in_words(&self, week: &WeekPlanned, waiting: usize) -> Dialog {
        let figures = |it: crate::office::week::Totals| {
            let (cost, served) =
                (self.format().whole_money(it.cost), format!("{} of {} served", count(it.served), count(it.rides)));
            format!(
                "{cost}, with {served} in {} hours, {} of them overtime",
                count(it.hours.round() as usize),
                count(it.overtime_h.round() as usize)
            )
        };
        let mut lines =
            Vec::from_iter((week.after.rides > 0).then(|| format!("Planned together: {}.", figures(week.after))));
        lines.extend(
            week.before
                .filter(|before| before.rides > 0)
                .map(|before| format!("As the days were: {}.", figures(before))),
        );
        lines.extend(
            (week.after.served < week.after.rides)
                .then(|| "The cost has a penalty for each ride that is not served.".into()),
        );
        lines.extend((waiting > 0).then(|| outside_the_plan(waiting)));
        lines.extend(week.left.iter().map(|(date, why)| format!("{} stays as it is: it is {why}.", short_date(*date))));
        let title = match week.planned.len() {
            _ if week.after.rides == 0 => "These days have nothing to plan".into(),
            0 => "No better plans were found".into(),
            days => format!("Planned {}", counted(days, "day")),
        };
        Dialog::Message { title, body: lines.join("\n") }
    }

    pub(super) fn poll_job(&mut self, ctx: &Context) {
        if let Some(job) = &mut self.office.job {
            job.done = job.task.reports.try_iter().last().or(job.done);
            if let Some(done) = job.task.poll() {
                self.office.job = None;
                self.finish_job(done.flatten());
            }
        }
        if !self.office.to_spread.is_empty() && !self.office.is_working() && !self.link.is_waiting() {
            self.start_spreading(ctx);
        }
    }
}
