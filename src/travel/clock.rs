//! Whole seconds of real time, and their reading on the local clock.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use crate::day::{Day, When};

/// Seconds since the clock's origin, or a length of time in seconds.
pub type Time = i32;

/// Later than any time of a day, and small enough that a few of them can be added.
pub const NEVER: Time = Time::MAX / 8;

pub(super) const QUARTER: Time = 900;
const DAY: Time = 86_400;
/// How long after the day's last stated time a shift with no limit may go on.
const OPEN_END: i64 = 32 * DAY as i64;

pub fn seconds(minutes: f64) -> Time {
    ((minutes * 60.0).round_ties_even() as Time).min(NEVER)
}

#[derive(Clone, Debug)]
pub struct Clock {
    zone: TimeZone,
    /// The Unix time of `Time` 0: a quarter hour, a day or so before the day's first stated time.
    origin: i64,
    /// For each quarter hour, what to add to a time to count local seconds from some local midnight.
    local_shift: Vec<Time>,
}

impl Clock {
    pub fn new(day: &Day) -> Self {
        let zone = TimeZone::get(&day.timezone).unwrap_or(TimeZone::UTC);
        let (first, last) = stated_times(day)
            .map(|when| when.unix(&zone))
            .fold(None, |span: Option<(i64, i64)>, at| Some(span.map_or((at, at), |(a, b)| (a.min(at), b.max(at)))))
            .unwrap_or_default();
        let quarter = i64::from(QUARTER);
        let origin = (first - i64::from(DAY)).div_euclid(quarter) * quarter;
        let quarters = (last - origin + OPEN_END).min(i64::from(NEVER) / 2) / quarter;
        let since_midnight = origin.rem_euclid(i64::from(DAY)) as Time + 2 * DAY;
        let local_shift =
            (0..quarters).map(|q| since_midnight + zone.to_offset(timestamp(origin + q * quarter)).seconds()).collect();
        Self { zone, origin, local_shift }
    }

    pub fn time(&self, when: &When) -> Time {
        (when.unix(&self.zone) - self.origin).clamp(i64::from(-NEVER), i64::from(NEVER)) as Time
    }

    pub fn zoned(&self, time: Time) -> ZonedDateTime {
        timestamp(self.unix(time)).to_zoned_datetime(self.zone.clone())
    }

    pub fn when(&self, time: Time) -> When {
        When::from(&self.zoned(time))
    }

    /// The local time as `07:05`, for messages.
    pub fn hhmm(&self, time: Time) -> String {
        let second = self.second_of_day(time);
        format!("{:02}:{:02}", second / 3600, second / 60 % 60)
    }

    pub fn unix(&self, time: Time) -> i64 {
        self.origin + i64::from(time)
    }

    /// About the last time that the day states.
    pub fn last_stated(&self) -> Time {
        self.horizon() - OPEN_END as Time
    }

    /// No shift ends after this.
    pub fn horizon(&self) -> Time {
        self.local_shift.len() as Time * QUARTER
    }

    #[inline]
    fn local(&self, time: Time) -> Time {
        time + self.local_shift[((time.max(0) / QUARTER) as usize).min(self.local_shift.len() - 1)]
    }

    #[inline]
    pub fn second_of_day(&self, time: Time) -> Time {
        self.local(time).rem_euclid(DAY)
    }

    /// A number for the local date, rising by one each midnight.
    #[inline]
    pub fn date(&self, time: Time) -> i32 {
        self.local(time).div_euclid(DAY)
    }

    /// The last moment up to `time` that is a multiple of `step` by the local clock.
    #[inline]
    pub fn floor(&self, mut time: Time, step: Time) -> Time {
        if step == 0 {
            return time;
        }
        // A clock change moves the grid. It falls on a quarter hour, so the way across it goes a quarter at a time.
        loop {
            let second = self.second_of_day(time);
            let past = second % step;
            if self.second_of_day(time - past) == second - past {
                return time - past;
            }
            time -= time.rem_euclid(QUARTER) + 1;
        }
    }

    /// The first moment from `time` on that is a multiple of `step` by the local clock.
    #[inline]
    pub fn ceil(&self, mut time: Time, step: Time) -> Time {
        if step == 0 {
            return time;
        }
        loop {
            let second = self.second_of_day(time);
            let ahead = ((step - second % step) % step).min(DAY - second);
            if self.second_of_day(time + ahead) == (second + ahead) % DAY {
                return time + ahead;
            }
            time += QUARTER - time.rem_euclid(QUARTER);
        }
    }
}

fn timestamp(unix: i64) -> Timestamp {
    Timestamp::from_second(unix).unwrap_or(if unix < 0 { Timestamp::MIN } else { Timestamp::MAX })
}

fn stated_times(day: &Day) -> impl Iterator<Item = When> {
    let drivers = day.drivers.iter().flat_map(|d| {
        [
            Some(d.start_earliest),
            d.start_latest,
            d.end_earliest,
            d.end_latest,
            d.overtime_from,
            d.pinned_start,
            d.pinned_end,
        ]
        .into_iter()
        .chain(d.breaks.iter().flat_map(|rule| [rule.earliest, rule.latest]))
    });
    let stops = day.rides.iter().flat_map(|ride| &ride.stops).flat_map(|stop| [stop.due, stop.earliest, stop.latest]);
    drivers.chain(stops).chain(day.rules.reserve.iter().map(|reserve| Some(reserve.at))).chain([day.now]).flatten()
}
