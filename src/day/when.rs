//! A date-time as the file gives it: local to the day's zone, or with an offset.

use std::fmt;
use std::str::FromStr;

use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ZonedDateTime};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct When {
    pub local: DateTime,
    pub offset: Option<Offset>,
}

impl When {
    /// Unix seconds. A local time that a clock change repeats or skips is read by the offset before the change.
    pub fn unix(&self, zone: &TimeZone) -> i64 {
        let moment = match self.offset {
            Some(offset) => offset.to_timestamp(self.local),
            None => zone.to_timestamp(self.local),
        };
        // Only years near ±9999 fail, and validation refuses a day that spans so long.
        moment.unwrap_or(Timestamp::MAX).as_second()
    }
}

impl From<&ZonedDateTime> for When {
    fn from(moment: &ZonedDateTime) -> Self {
        Self { local: moment.datetime(), offset: Some(moment.offset()) }
    }
}

impl FromStr for When {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let refusal = || format!("\"{text:.60}\" is not a date and time such as 2026-03-10T09:30:00");
        let pieces = Pieces::parse(text.trim()).map_err(|_| refusal())?;
        // A date alone is a time that got lost on the way, far more often than it is midnight.
        let local = pieces.date().to_datetime(pieces.time().ok_or_else(refusal)?);
        Ok(Self { local, offset: pieces.to_numeric_offset() })
    }
}

impl fmt::Display for When {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.local)?;
        let Some(offset) = self.offset else { return Ok(()) };
        let (sign, seconds) = (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs());
        write!(out, "{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60)?;
        if seconds % 60 == 0 { Ok(()) } else { write!(out, ":{:02}", seconds % 60) }
    }
}

impl Serialize for When {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for When {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
    }
}
