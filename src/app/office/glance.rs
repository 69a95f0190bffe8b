//! Reads what the pages show, off the window's thread.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use egui::Context;
use jiff::civil::Date;

use super::Page;
use crate::app::build::{BookingForm, Hints};
use crate::app::desk::{Desk, Mode};
use crate::clerk::{Clerk, Post};
use crate::office::learn::Lesson;
use crate::office::trends::Trends;
use crate::office::{Basis, Figures, Listing, days_after, monday_of};
use crate::store::office::{backups, share_warning};
use crate::task::Task;

pub const MOST_FOUND: usize = 100;
const MOST_HINTS: u32 = 4;
/// Older reports are of other roadworks.
const DAYS_LEARNT_FROM: i32 = 180;

/// All that a glance depends on.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    pub page: Page,
    /// The calendar shows its month.
    pub chosen: Date,
    pub search: String,
    /// For trends and the payroll.
    pub first: Date,
    pub last: Date,
    typed: String,
    /// The open day's version, and how often the office has been changed from here.
    seen: (u64, u32),
}

pub struct Glance {
    pub basis: Basis,
    pub today: Date,
    pub is_empty: bool,
    pub calendar: BTreeMap<Date, Figures>,
    /// What the search has found, or else the chosen date's bookings.
    pub listings: Vec<Listing>,
    pub trends: Option<Trends>,
    pub lesson: Option<Lesson>,
    pub backups: Vec<PathBuf>,
    pub hints: Hints,
    pub warning: Option<String>,
    pub of: Query,
}

impl Query {
    pub fn new(chosen: Date) -> Self {
        let (first, last) = (days_after(monday_of(chosen), -21), days_after(monday_of(chosen), 6));
        Self { page: Page::Calendar, chosen, search: String::new(), first, last, typed: String::new(), seen: (0, 0) }
    }

    /// Whole weeks.
    pub fn month(&self) -> RangeInclusive<Date> {
        monday_of(self.chosen.first_of_month())..=days_after(monday_of(self.chosen.last_of_month()), 6)
    }

    pub fn range(&self) -> RangeInclusive<Date> {
        self.first.min(self.last)..=self.last.max(self.first)
    }

    pub fn look_again(&mut self) {
        self.seen.1 += 1;
    }

    fn read(self, clerk: &Clerk, today: Date) -> Result<Glance, String> {
        clerk.settle()?;
        let (office, is_typing) = (&clerk.office, !self.typed.trim().is_empty());
        let basis = office.basis()?;
        let listings = match self.search.trim() {
            "" if office.dates()?.contains(&self.chosen) => office.bookings_on(self.chosen)?,
            "" => Listing::all(&basis.on(self.chosen), self.chosen),
            text => office.search(text, today, MOST_FOUND)?,
        };
        let last_driven = office.dates()?.last().map_or(today, |last| today.min(*last));
        let timings = (self.page == Page::Learning)
            .then(|| office.digests(&(days_after(last_driven, -DAYS_LEARNT_FROM)..=Date::MAX)));
        let hints = || {
            Ok::<_, String>(Hints {
                customers: office.customers_like(&self.typed, MOST_HINTS)?,
                places: office.places_like(&self.typed, MOST_HINTS)?,
            })
        };
        Ok(Glance {
            today,
            is_empty: office.dates()?.is_empty() && basis.orders.is_empty(),
            calendar: office.calendar(&self.month())?,
            listings,
            trends: (self.page == Page::Trends).then(|| office.trends(&self.range())).transpose()?,
            lesson: timings.transpose()?.and_then(|timings| Lesson::new(&basis, &timings)),
            hints: is_typing.then(hints).transpose()?.unwrap_or_default(),
            warning: share_warning(office.path()).or_else(|| office.backup_trouble()),
            backups: backups(office.path()),
            basis,
            of: self,
        })
    }
}

impl Desk {
    pub(super) fn post(&self) -> Post {
        let own = || Vec::from_iter(self.dated().map(|dated| dated.date).zip(self.link.handle()));
        let hosted = self.link.server.as_ref().map_or_else(own, |server| server.hosted());
        Post { home: self.home.clone(), by: self.signature(), hosted, region: self.region_for_roads().cloned() }
    }

    pub(super) fn poll_glance(&mut self, ctx: &Context) {
        let Some(dated) = self.dated() else { return };
        let (today, version) = (self.booked_day().zone().to_datetime(self.wall_time()).date(), self.document.version());
        if let Some(read) = self.office.reading.as_ref().and_then(Task::poll) {
            (self.office.reading, self.office.glance) = (None, Some(read.flatten()));
        }
        let (post, is_shown, state) = (self.post(), self.mode == Mode::Office, &mut self.office);
        let query = state.query.get_mut().get_or_insert_with(|| Query::new(dated.date));
        query.typed = state.form.get_mut().as_mut().map(|form| form.typed.get_mut().clone()).unwrap_or_default();
        query.seen.0 = version;
        if let Some(Ok(glance)) = &state.glance
            && let Some(repeats) = state.wants_form.take()
        {
            *state.form.get_mut() = Some(BookingForm::new(&glance.basis, query.chosen, repeats));
            ctx.request_repaint();
        }
        if !is_shown {
            // Another window may change the office meanwhile.
            state.asked = None;
        } else if state.reading.is_none() && state.asked.as_ref() != Some(query) {
            let query = state.asked.insert(query.clone()).clone();
            state.reading = Some(Task::spawn(ctx, move |_| query.read(&post.open(&dated.office)?, today)));
        }
    }
}
