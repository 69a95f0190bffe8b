//! `runsheet office`: what concerns an office as a whole.

mod words;

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use jiff::civil::Date;
use serde::Serialize;

use super::args::seconds;
use super::which::{self, date};
use super::{Failure, print, warn};
use crate::clerk::{Clerk, Post};
use crate::day::edit::Calendar;
use crate::office::Basis;
use crate::office::erase::Whom;
use crate::office::learn::Lesson;
use crate::office::week::Week;
use crate::region::Region;
use crate::solve::Options;
use crate::store::{Home, Stored, login_name, office};

const MOST_FOUND: usize = 100;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Take day files into an office, with their plans and histories. The office is made if need be
    Take {
        office: PathBuf,
        #[arg(required = true)]
        days: Vec<PathBuf>,
    },
    /// List each date's bookings, cover, cost and state
    Days(Span),
    /// Find bookings of any date by name, phone, flight or number
    Find {
        #[command(flatten)]
        office: Asked,
        #[arg(allow_hyphen_values = true)]
        text: String,
    },
    /// Plan seven days together, but for those that are approved or live
    Week {
        #[command(flatten)]
        office: Asked,
        /// The first of them
        #[arg(long, value_name = "DATE", value_parser = date)]
        from: Date,
        /// For all seven
        #[arg(long, value_name = "SECONDS", default_value = "70", value_parser = seconds)]
        time_limit: Duration,
        /// Plan each day with no thought of the next, to compare
        #[arg(long)]
        day_by_day: bool,
    },
    /// Give the cost a ride, lateness, empty kilometres and unserved rides of each date
    Trends {
        #[command(flatten)]
        span: Span,
        /// First let the solver try each day for this long with nothing locked, to compare. No plan is changed
        #[arg(long, value_name = "SECONDS", value_parser = seconds)]
        compare: Option<Duration>,
    },
    /// Write drivers' hours and overtime, and each contractor's rides
    Payroll {
        #[command(flatten)]
        span: Span,
        /// The file to write (.xlsx or .csv)
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
    /// Fit traffic and boarding times to what drivers reported, and show the error before and after
    Learn {
        #[command(flatten)]
        span: Span,
        /// Use them from now on, for days that are not approved yet
        #[arg(long)]
        apply: bool,
    },
    /// Erase passengers' details, from the journal and the backups too
    #[command(group(clap::ArgGroup::new("whom").required(true)))]
    Erase {
        office: PathBuf,
        /// One passenger, by their whole name or their phone
        #[arg(long, value_name = "NAME", group = "whom", allow_hyphen_values = true)]
        passenger: Option<String>,
        /// All passengers of the dates before this one
        #[arg(long, value_name = "DATE", group = "whom", value_parser = date)]
        before: Option<Date>,
    },
    /// Make today's backup anew
    Backup { office: PathBuf },
    /// Put a backup in the office's place. The file that it replaces is kept
    Restore {
        office: PathBuf,
        /// The backup [default: the newest]
        #[arg(long, value_name = "FILE")]
        from: Option<PathBuf>,
    },
}

#[derive(clap::Args)]
pub struct Asked {
    /// The office
    office: PathBuf,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
pub struct Span {
    #[command(flatten)]
    asked: Asked,
    /// The first date [default: the office's first]
    #[arg(long, value_name = "DATE", value_parser = date)]
    from: Option<Date>,
    /// The last date [default: the office's last]
    #[arg(long, value_name = "DATE", value_parser = date)]
    to: Option<Date>,
}

pub fn post(region: Option<Arc<Region>>) -> Post {
    Post { home: Home::of_user(), by: login_name(), hosted: Vec::new(), region }
}

fn open(path: &Path) -> Result<Clerk, String> {
    let clerk = post(None).open(&which::dated(path, None).map_err(|failure| failure.to_string())?)?;
    clerk.settle().map(|()| clerk)
}

impl Asked {
    fn answer<T: Serialize>(&self, result: &T, words: impl FnOnce(&T) -> String) -> Result<String, String> {
        if self.json { serde_json::to_string(result).map_err(|error| error.to_string()) } else { Ok(words(result)) }
    }
}

impl Span {
    fn open(&self) -> Result<(Clerk, RangeInclusive<Date>), String> {
        let clerk = open(&self.asked.office)?;
        let (dates, today) = (clerk.office.dates()?, clerk.office.basis()?.today());
        let last = self.to.or(dates.last().copied().max(self.from)).unwrap_or(today);
        let first = self.from.unwrap_or(dates.first().map_or(last, |first| last.min(*first)));
        if first > last { Err(format!("--from {first} is after --to {last}")) } else { Ok((clerk, first..=last)) }
    }
}

fn take(office: &Path, days: &[PathBuf]) -> Result<String, String> {
    let taken = days.iter().map(|file| {
        let stored = Stored::read(file)?;
        stored.unread.iter().for_each(|why| warn(why));
        let new = || post(None).create(office, &Basis::new(&stored.day, Calendar::of(&stored.day).date));
        let clerk = if office.exists() { open(office) } else { new() }?;
        let date = clerk.take_in(stored).map_err(|why| format!("{}: was not taken in: {why}", file.display()))?;
        Ok(format!("{} is now {date} in {}.", file.display(), office.display()))
    });
    Ok(taken.collect::<Result<Vec<_>, String>>()?.join("\n"))
}

fn answer(command: &Command) -> Result<String, String> {
    let (never, for_so_long) =
        (AtomicBool::new(false), |limit| Options { time_limit: Some(limit), ..Options::default() });
    match command {
        Command::Take { office, days } => take(office, days),
        Command::Days(span) => {
            let (clerk, range) = span.open()?;
            span.asked.answer(&clerk.office.calendar(&range)?, words::calendar)
        }
        Command::Find { office: asked, text } => {
            let office = open(&asked.office)?.office;
            asked.answer(&office.search(text, office.basis()?.today(), MOST_FOUND)?, |found| words::found(found))
        }
        Command::Week { office: asked, from, time_limit, day_by_day } => {
            let plan = if *day_by_day { Week::planned_day_by_day } else { Week::planned_together };
            let planned =
                open(&asked.office)?.plan_week(*from, |week| plan(week, &for_so_long(*time_limit), &never, &|_| {}))?;
            asked.answer(&planned.unwrap_or_default(), words::week)
        }
        Command::Trends { span, compare } => {
            let (clerk, range) = span.open()?;
            compare.iter().try_for_each(|&limit| clerk.try_solver(&range, &for_so_long(limit), &never, &|_| {}))?;
            span.asked.answer(&clerk.office.trends(&range)?, words::trends)
        }
        Command::Payroll { span, output } => {
            let (clerk, range) = span.open()?;
            let files: Vec<_> = crate::handout::payroll::write(&clerk.office, &range, output)?
                .iter()
                .map(|it| it.display().to_string())
                .collect();
            crate::handout::payroll::warning(&clerk.office, &range)?.iter().for_each(|it| warn(it));
            span.asked.answer(&files, |files| files.join("\n"))
        }
        Command::Learn { span, apply } => {
            let (clerk, range) = span.open()?;
            let basis = clerk.office.basis()?;
            let lesson = Lesson::new(&basis, &clerk.office.digests(&range)?).ok_or(Lesson::TOO_FEW)?;
            if *apply {
                clerk.take_lesson(&lesson)?;
            }
            span.asked.answer(&lesson, |lesson| words::lesson(lesson, *apply))
        }
        Command::Erase { office, passenger, before } => {
            let whom = before.map_or_else(|| Whom::Passenger(passenger.clone().unwrap_or_default()), Whom::Before);
            Ok(format!(
                "Erased the passengers' details of {}.",
                crate::wording::counted(office::erase(office, &whom)?, "booking")
            ))
        }
        Command::Backup { office } => Ok(open(office)?.office.back_up()?.display().to_string()),
        Command::Restore { office, from } => {
            let (backup, aside) = office::restore(office, from.as_deref())?;
            let kept = aside.map(|aside| format!(" The file that it replaced is {}.", aside.display()));
            Ok(format!("Restored {}.{}", backup.display(), kept.unwrap_or_default()))
        }
    }
}

pub fn run(command: &Command) -> Result<ExitCode, Failure> {
    print(&answer(command).map_err(Failure::Office)?).map(|()| ExitCode::SUCCESS)
}
