//! Whole seconds of real time, and their reading on the local clock.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ZonedDateTime};

use super::{Seconds, Time};
use crate::day::edit::Calendar;
use crate::day::{Day, Stop, When};

pub(super) const QUARTER: Seconds = Seconds::minutes(15);
/// How long after the day's last stated time a shift with no limit may go on.
const OPEN_END: Seconds = Seconds::hours(32 * 24);

pub fn seconds(minutes: f64) -> Seconds {
    Seconds::from_f64((minutes * 60.0).round_ties_even()).min(Seconds::ENDLESS)
}

#[derive(Clone, Debug)]
pub struct Clock {
    zone: TimeZone,
    /// The Unix time of `Time::ORIGIN`: a quarter hour, a day or so before the day's first stated time.
    origin: i64,
    /// For each quarter hour, what to add to a time to count local seconds from some local midnight.
    local_shift: Vec<Seconds>,
}

impl Clock {
    pub fn new(day: &Day) -> Self {
        let zone = day.zone();
        let (first, last) = stated_times(day)
            .map(|when| when.unix(&zone))
            .fold(None, |span: Option<(i64, i64)>, at| Some(span.map_or((at, at), |(a, b)| (a.min(at), b.max(at)))))
            .unwrap_or_else(|| {
                let midnight = Calendar::of(day).at_hour(0).unix(&zone);
                (midnight, midnight)
            });
        let quarter = i64::from(QUARTER);
        let origin = (first - i64::from(Seconds::DAY)).div_euclid(quarter) * quarter;
        let quarters = (last - origin + i64::from(OPEN_END)).min(i64::from(Seconds::ENDLESS) / 2) / quarter;
        let since_midnight = Seconds::new(origin.rem_euclid(i64::from(Seconds::DAY)) as i32) + 2 * Seconds::DAY;
        let offset = |unix| Seconds::new(zone.to_offset(timestamp(unix)).seconds());
        let local_shift = (0..quarters).map(|q| since_midnight + offset(origin + q * quarter)).collect();
        Self { zone, origin, local_shift }
    }

    pub fn time(&self, when: &When) -> Time {
        Time::new((when.unix(&self.zone) - self.origin).clamp(Time::ALWAYS.into(), Time::NEVER.into()) as i32)
    }

    /// The time that the passenger was given, from which lateness is told. A driver who is due before it is not
    /// keeping anybody waiting yet.
    pub fn promised(&self, stop: &Stop) -> Option<Time> {
        let [due, earliest, latest] = [stop.due, stop.earliest, stop.latest].map(|when| Some(self.time(&when?)));
        due.map(|due| due.max(earliest.unwrap_or(due))).into_iter().chain(latest).min()
    }

    pub fn zoned(&self, time: Time) -> ZonedDateTime {
        timestamp(self.unix(time)).to_zoned_datetime(self.zone.clone())
    }

    pub fn when(&self, time: Time) -> When {
        When::from(&self.zoned(time))
    }

    /// Any moment, however far from the day, to the second and in the day's zone.
    pub fn in_zone(&self, moment: jiff::Timestamp) -> When {
        let whole = jiff::Timestamp::from_second(moment.as_second()).unwrap_or_default();
        When::from(&whole.to_zoned_datetime(self.zoned(Time::ORIGIN).time_zone().clone()))
    }

    /// The local time as `07:05`, for messages.
    pub fn hhmm(&self, time: Time) -> String {
        let second = self.second_of_day(time);
        format!("{:02}:{:02}", second / Seconds::HOUR, second / Seconds::MINUTE % 60)
    }

    pub fn unix(&self, time: Time) -> i64 {
        self.origin + i64::from(time)
    }

    /// About the last time that the day states.
    pub fn last_stated(&self) -> Time {
        self.horizon() - OPEN_END
    }

    /// No shift ends after this.
    pub fn horizon(&self) -> Time {
        Time::ORIGIN + self.local_shift.len() as i32 * QUARTER
    }

    #[inline]
    fn local(&self, time: Time) -> Seconds {
        time.since_origin() + self.local_shift[quarter_of(time).min(self.local_shift.len() - 1)]
    }

    #[inline]
    pub fn second_of_day(&self, time: Time) -> Seconds {
        self.local(time).rem_euclid(Seconds::DAY)
    }

    /// A number for the local date, rising by one each midnight.
    #[inline]
    pub fn date(&self, time: Time) -> i32 {
        self.local(time).div_euclid(Seconds::DAY)
    }

    /// The last moment up to `time` that is a multiple of `step` by the local clock.
    #[inline]
    pub fn floor(&self, mut time: Time, step: Seconds) -> Time {
        if step == Seconds::ZERO {
            return time;
        }
        // A clock change moves the grid. It falls on a quarter hour, so the way across it goes a quarter at a time.
        loop {
            let second = self.second_of_day(time);
            let past = second % step;
            if self.second_of_day(time - past) == second - past {
                return time - past;
            }
            time -= time.since_origin().rem_euclid(QUARTER) + Seconds::ONE;
        }
    }

    /// The first moment from `time` on that is a multiple of `step` by the local clock.
    #[inline]
    pub fn ceil(&self, mut time: Time, step: Seconds) -> Time {
        if step == Seconds::ZERO {
            return time;
        }
        loop {
            let second = self.second_of_day(time);
            let ahead = ((step - second % step) % step).min(Seconds::DAY - second);
            if self.second_of_day(time + ahead) == (second + ahead) % Seconds::DAY {
                return time + ahead;
            }
            time += QUARTER - time.since_origin().rem_euclid(QUARTER);
        }
    }
}

/// The position in a table with an entry for each quarter hour from the origin on.
#[inline]
pub(super) fn quarter_of(time: Time) -> usize {
    (time.since_origin().max(Seconds::ZERO) / QUARTER) as usize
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
