//! All that a server holds: its doors, and the days that are open. Of an office, a date is open while it is live or in use.

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use jiff::civil::Date;
use jiff::tz::TimeZone;
use tokio::sync::Semaphore;

use super::gate::{Doors, held};
use super::served::Served;
use super::{Answer, Denial, Means, blocking, limits};
use crate::day::{Day, When};
use crate::journal::Entry;
use crate::office::{Figures, Stage, days_after};
use crate::store::{Office, is_office};

/// After so long, a date that nobody uses is free for a window to open.
const OPEN_FOR: Duration = Duration::from_secs(45);
const READ_AGAIN_AFTER: Duration = Duration::from_secs(5);

pub struct Hub {
    pub file: PathBuf,
    pub means: Means,
    pub doors: Doors,
    pub zone: TimeZone,
    /// Present for a day file.
    only_date: Option<Date>,
    days: Mutex<BTreeMap<Date, Arc<Served>>>,
    /// Held while a date is opened or closed, which takes too long to hold `days` for.
    opening: Mutex<()>,
    read: Mutex<HashMap<Date, (Instant, Reading)>>,
    /// Where each driver last was, and when. It is kept nowhere else.
    pub whereabouts: Mutex<HashMap<String, ([f64; 2], jiff::Timestamp)>>,
    /// For passwords and quotes, which each take a core.
    pub heavy_work: Semaphore,
    pub streams: Arc<Semaphore>,
}

/// A day to look at.
#[derive(Clone)]
pub struct Reading {
    pub date: Date,
    pub day: Arc<Day>,
    pub entries: Arc<Vec<Arc<Entry>>>,
}

impl Hub {
    pub fn open(file: &Path, means: Means) -> Result<Arc<Self>, String> {
        crate::store::access::Admissions::read(file)?;
        let only = (!is_office(file)).then(|| Served::open(file, &means).map(Arc::new)).transpose()?;
        let zone = match &only {
            Some(day) => day.edition().state.day.zone(),
            None => {
                Office::open(file).and_then(|office| office.look_after().and_then(|()| office.basis()))?.fleet.zone()
            }
        };
        let (opening, read, whereabouts) = Default::default();
        let (only_date, days) =
            (only.as_ref().map(|day| day.date), Mutex::new(only.into_iter().map(|day| (day.date, day)).collect()));
        let (doors, heavy_work, streams) =
            (Doors::new(file.into()), Semaphore::new(2), Semaphore::new(limits::STREAMS).into());
        Ok(Arc::new(Self {
            file: file.into(),
            means,
            doors,
            zone,
            only_date,
            days,
            opening,
            read,
            whereabouts,
            heavy_work,
            streams,
        }))
    }

    pub fn is_office(&self) -> bool {
        self.only_date.is_none()
    }

    pub fn now(&self) -> jiff::Timestamp {
        (self.means.wall_clock)()
    }

    /// So many seconds ago, to the second.
    pub fn ago(&self, seconds: f64) -> When {
        let second = self.now().as_second().saturating_sub(seconds.max(0.0) as i64);
        When::from(&jiff::Timestamp::from_second(second).unwrap_or_default().to_zoned_datetime(self.zone.clone()))
    }

    pub fn today(&self) -> Date {
        self.only_date.unwrap_or_else(|| self.zone.to_datetime(self.now()).date())
    }

    /// Those that a driver may have work on, counted from today.
    pub fn dates(&self, days: std::ops::RangeInclusive<i32>) -> Vec<Date> {
        self.only_date.map_or_else(|| days.map(|days| days_after(self.today(), days)).collect(), |only| vec![only])
    }

    pub fn open_days(&self) -> Vec<Arc<Served>> {
        held(&self.days).values().cloned().collect()
    }

    fn is_open(&self, date: Date) -> Option<Arc<Served>> {
        held(&self.days).get(&date).filter(|day| !day.board.borrow().is_closed).cloned()
    }

    fn check(&self, date: Date) -> Answer<()> {
        match self.only_date {
            Some(only) if only != date => Err(Denial::missing(format!("only {only} is shared here"))),
            _ if !Day::YEARS.contains(&date.year()) => Err(Denial::bad(format!("{date} is no date to plan"))),
            _ => Ok(()),
        }
    }

    /// To change it, or to follow it.
    pub async fn day(self: &Arc<Self>, date: Option<Date>) -> Answer<Arc<Served>> {
        let (hub, date) = (self.clone(), date.unwrap_or_else(|| self.today()));
        self.check(date)?;
        let day = match self.is_open(date) {
            Some(day) => day,
            None => blocking(move || hub.open_date(date)).await?,
        };
        *held(&day.used) = Instant::now();
        Ok(day)
    }

    fn open_date(&self, date: Date) -> Answer<Arc<Served>> {
        let _opening = held(&self.opening);
        if let Some(day) = self.is_open(date) {
            return Ok(day);
        }
        let failed = held(&self.days).remove(&date);
        failed.iter().for_each(|day| day.close());
        if held(&self.days).len() >= limits::DATES_OPEN {
            let spare = self.open_days().into_iter().filter(|day| day.is_spare()).min_by_key(|day| *held(&day.used));
            self.close_day(&*spare.ok_or_else(|| Denial::unavailable("too many dates are open"))?);
        }
        let path = if self.is_office() {
            crate::store::Dated { office: self.file.clone(), date }.path()
        } else {
            self.file.clone()
        };
        // The cause names a path on this computer, which is nothing to a phone.
        let day = Served::open(&path, &self.means)
            .map_err(|why| Denial::unavailable(why.replace(&path.display().to_string(), &date.to_string())));
        day.map(Arc::new).inspect(|day| _ = held(&self.days).insert(date, day.clone()))
    }

    fn close_day(&self, day: &Served) {
        held(&self.days).remove(&day.date);
        held(&self.read).remove(&day.date);
        day.close();
    }

    /// Opens nothing, so that a phone which asks for tomorrow keeps no planner out of it.
    pub async fn read(self: &Arc<Self>, date: Date) -> Answer<Reading> {
        self.check(date)?;
        if let Some(edition) = self.is_open(date).map(|day| day.edition()) {
            return Ok(Reading { date, day: edition.state.day, entries: edition.history });
        }
        let hub = self.clone();
        blocking(move || {
            let mut read = held(&hub.read);
            read.retain(|_, (at, _)| at.elapsed() < READ_AGAIN_AFTER);
            if let Some((_, reading)) = read.get(&date) {
                return Ok(reading.clone());
            }
            let stored = Office::open(&hub.file)
                .and_then(|office| office.day(date))
                .map_err(|_| Denial::unavailable("the office cannot be read"))?;
            let reading = Reading { date, day: stored.day.into(), entries: stored.history.entries };
            if read.len() < limits::DATES_OPEN {
                read.insert(date, (Instant::now(), reading.clone()));
            }
            Ok(reading)
        })
        .await
    }

    /// Keeps an office's live days running and its backup made, and forgets whoever has gone.
    pub async fn keep_house(self: Arc<Self>) {
        loop {
            let hub = self.clone();
            _ = tokio::task::spawn_blocking(move || hub.tidy()).await;
            tokio::time::sleep(Duration::from_secs(5)).await;
        }
    }

    fn tidy(&self) {
        self.doors.rates.forget_the_quiet();
        self.open_days().iter().for_each(|day| super::desks::forget_the_gone(day));
        let Some(office) = self.is_office().then(|| Office::open(&self.file).ok()).flatten() else { return };
        for day in self.open_days() {
            let _opening = held(&self.opening);
            if day.is_spare() && held(&day.used).elapsed() > OPEN_FOR {
                self.close_day(&day);
            }
        }
        let around = office
            .digests::<Figures>(&(days_after(self.today(), -1)..=days_after(self.today(), 1)))
            .unwrap_or_default();
        around.into_iter().filter(|(_, day)| day.state == Stage::Live).for_each(|(date, _)| _ = self.open_date(date));
        office.backup_trouble();
    }

    pub fn close(&self) {
        let _opening = held(&self.opening);
        self.open_days().iter().for_each(|day| self.close_day(day));
    }
}

impl Served {
    fn is_spare(&self) -> bool {
        let board = self.board.borrow();
        let is_running =
            board.edition.state.live().is_some_and(|live| !live.has_ended()) && !board.edition.dispatch.is_stopped;
        board.desks.is_empty() && !is_running && board.edition.solve.running.is_none()
    }
}
