//! Dates and times as people and spreadsheets write them.

use jiff::SignedDuration;
use jiff::civil::{Date, Time, date};
use jiff::tz::Offset;
use unicode_normalization::UnicodeNormalization;

use super::{DateOrder, number, vocabulary};
use crate::day::limits::YEARS;

const FILLER: [&str; 15] = ["st", "nd", "rd", "th", "er", "of", "at", "de", "um", "om", "t", "feira", "年", "月", "日"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum WrittenDate {
    Known(Date),
    /// Three numbers, whose order the rest of the file or the user must settle.
    Numbers {
        parts: [i16; 3],
        dashed: bool,
    },
    /// `03/04`, or a day and then a month that was `named`.
    Yearless {
        parts: [i16; 2],
        named: bool,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stamp {
    pub date: Option<WrittenDate>,
    /// Since midnight by the clock. Timetables write 25:30 for half past one in the night.
    pub time: Option<SignedDuration>,
    pub offset: Option<Offset>,
    /// Such as `est`.
    pub zone_name: Option<String>,
}

fn real_date(year: i16, month: i16, day: i16) -> Option<Date> {
    let year = if year < 100 { year + if year < 70 { 2000 } else { 1900 } } else { year };
    Date::new(year, month.try_into().ok()?, day.try_into().ok()?).ok().filter(|_| YEARS.contains(&year))
}

impl WrittenDate {
    pub fn read(self, order: DateOrder) -> Option<Date> {
        let [a, b, c] = match self {
            Self::Known(date) => return Some(date),
            Self::Numbers { parts, .. } => parts,
            Self::Yearless { .. } => return None,
        };
        // A spreadsheet that took 1/2/13 for a year, a month and a day wrote it back as 2001/2/13.
        let first = if self.may_be_mangled() { a - 2000 } else { a };
        match order {
            _ if first > 31 => real_date(a, b, c),
            DateOrder::YearMonthDay => real_date(a, b, c),
            DateOrder::MonthFirst => real_date(c, first, b),
            DateOrder::DayFirst => real_date(c, b, first),
        }
    }

    pub fn in_year(self, year: i16) -> Self {
        match self {
            Self::Yearless { parts: [day, month], named: true } => {
                real_date(year, month, day).map_or(self, Self::Known)
            }
            Self::Yearless { parts: [a, b], .. } => Self::Numbers { parts: [a, b, year], dashed: false },
            _ => self,
        }
    }

    /// Later years are left alone: 2026/3/17 is an ordinary date.
    pub fn may_be_mangled(self) -> bool {
        matches!(self, Self::Numbers { parts: [2001..=2012, ..], dashed: false })
    }

    /// Nobody writes a short year first, but with dashes.
    pub fn suggests(self, order: DateOrder) -> bool {
        let short_year_first = matches!(self, Self::Numbers { parts: [..=31, ..], dashed: false });
        self.read(order).is_some() && !(order == DateOrder::YearMonthDay && short_year_first)
    }
}

/// Runs of digits, runs of letters, and single signs. A space is a sign only to part two numbers.
fn tokens(text: &str) -> Vec<&str> {
    let class = |c: char| (c.is_ascii_digit(), c.is_alphabetic());
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let run = rest.find(|c| class(c) != class(first)).unwrap_or(rest.len());
        let (token, after) = rest.split_at(if class(first) == (false, false) { first.len_utf8() } else { run });
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

fn is_number(token: &str) -> bool {
    !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_digit())
}

impl Stamp {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > 80 {
            return None;
        }
        let text = text
            .nfkc()
            .collect::<String>()
            .to_lowercase()
            .replace("a.m.", "am")
            .replace("p.m.", "pm")
            .replace('−', "-");
        let text = text.replace("noon", "12:00").replace("12 12:00", "12:00");
        let text = text.split('[').next()?;
        let tokens = tokens(text);
        if let Some(stamp) = Self::bare_number(text.trim()) {
            return Some(stamp);
        }
        let numbers_before = |at: usize| tokens[..at].iter().filter(|token| is_number(token)).count();
        let starts_time = |&at: &usize| match tokens[at..] {
            [hour, ":" | "h" | "am" | "pm" | "a" | "p" | "uhr", ..] => is_number(hour),
            [hour, ".", _] | [hour, ".", _, "am" | "pm" | "uhr" | "h"] => {
                is_number(hour) && (at == 0 || numbers_before(at) >= 2 && tokens[at - 1] != ".")
            }
            [hour, ".", _, ".", _] => is_number(hour) && numbers_before(at) == 3,
            _ => false,
        };
        let Some(at) = (0..tokens.len()).find(starts_time) else {
            return Some(Self { date: Some(written_date(&tokens)?), ..Self::default() });
        };
        let (mut stamp, after) = Self::clock(&tokens[at..])?;
        let date = match (&tokens[..at], after) {
            ([], []) => return Some(stamp),
            (date, []) | ([], date) => date,
            _ => return None,
        };
        stamp.date = Some(written_date(date)?);
        Some(stamp)
    }

    /// `0615`, `20260317`, a spreadsheet's days since 1900 or share of a day, or Unix seconds.
    fn bare_number(text: &str) -> Option<Self> {
        let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
        let number: i64 = whole.parse().ok().filter(|_| is_number(whole) && is_number(fraction))?;
        let share: f64 = format!("0.{fraction}").parse().ok()?;
        let time = Some(SignedDuration::from_secs((share * 86_400.0).round() as i64));
        let after = |start: Date, days: i64| {
            Some(WrittenDate::Known(start.checked_add(SignedDuration::from_hours(days * 24)).ok()?))
        };
        let stamp = Self::default();
        Some(match (whole.len(), whole == text) {
            (1, _) if number == 0 => Self { time, ..stamp },
            (5, bare) if number > 25_568 => {
                Self { date: after(date(1899, 12, 30), number), time: time.filter(|_| !bare), ..stamp }
            }
            (1 | 2, true) if number <= 24 => Self { time: Some(SignedDuration::from_hours(number)), ..stamp },
            (3 | 4, true) if number <= 2400 && number % 100 < 60 => {
                Self { time: Some(SignedDuration::from_mins(number / 100 * 60 + number % 100)), ..stamp }
            }
            (8, true) => {
                let date = real_date((number / 10_000) as i16, (number / 100 % 100) as i16, (number % 100) as i16)?;
                Self { date: Some(WrittenDate::Known(date)), ..stamp }
            }
            (10 | 13, _) => {
                let seconds = if whole.len() == 13 { number / 1000 } else { number };
                let time = Some(SignedDuration::from_secs(seconds % 86_400));
                Self { date: after(date(1970, 1, 1), seconds / 86_400), time, offset: Some(Offset::UTC), ..stamp }
            }
            _ => return None,
        })
    }

    /// Reads a time of day and its zone, and gives back what follows.
    fn clock<'a>(tokens: &'a [&'a str]) -> Option<(Self, &'a [&'a str])> {
        let (mut hour, mut rest) = (tokens[0].parse::<u8>().ok()?, &tokens[1..]);
        let mut seconds = 0;
        for worth in [60, 1] {
            if let [":" | "." | "h", part, after @ ..] = rest
                && is_number(part)
            {
                seconds += worth * part.parse::<i64>().ok().filter(|&value| part.len() == 2 && value < 60)?;
                rest = after;
            }
        }
        if let ["." | ",", fraction, after @ ..] = rest
            && is_number(fraction)
        {
            (seconds, rest) = (seconds + i64::from(fraction.starts_with(['5', '6', '7', '8', '9'])), after);
        }
        match rest {
            ["am" | "a", after @ ..] if hour <= 12 => (hour, rest) = (hour % 12, after),
            ["pm" | "p", after @ ..] if (1..24).contains(&hour) => (hour, rest) = (hour % 12 + 12, after),
            ["am" | "a" | "pm" | "p" | ":", ..] => return None,
            ["h" | "hrs" | "uhr", after @ ..] => rest = after,
            _ => {}
        }
        let time = (hour < 30).then(|| SignedDuration::from_secs(i64::from(hour) * 3600 + seconds))?;
        let mut stamp = Self { time: Some(time), ..Self::default() };
        if let ["z" | "utc" | "gmt", after @ ..] = rest {
            (stamp.offset, rest) = (Some(Offset::UTC), after);
        }
        match rest {
            [sign @ ("+" | "-"), digits @ ..] => (stamp.offset, rest) = (Some(offset(sign, &digits.concat())?), &[]),
            [name] if name.chars().all(char::is_alphabetic) => (stamp.zone_name, rest) = (Some((*name).into()), &[]),
            _ => {}
        }
        Some((stamp, rest))
    }

    pub fn on(&self, date: Date) -> Option<jiff::civil::DateTime> {
        date.to_datetime(Time::midnight()).checked_add(self.time?).ok()
    }
}

/// The two ends of `06:00-14:00`, or else the whole text and nothing.
pub fn range(text: &str) -> (&str, &str) {
    let is_time = |text: &str| Stamp::parse(text).is_some_and(|it| it.time.is_some() && it.date.is_none());
    let ends = ["-", "–", "—", " to ", " bis "].into_iter().find_map(|sign| text.split_once(sign));
    let ends = ends.map(|(from, to)| (from.trim(), to.trim())).filter(|&(from, to)| {
        // 555-0100 is a phone number.
        let are_alike = number::bare(from).is_none() || from.len().max(to.len()) <= 2 || from.len() == to.len();
        are_alike && is_time(from) && is_time(to)
    });
    ends.unwrap_or((text, ""))
}

/// The month that a text names, and its year if it has one: `March`, `Bookings, March 2026` or `2026-03`.
pub fn month(text: &str) -> Option<(i8, Option<i16>)> {
    let words = vocabulary::words(text);
    let year = words.iter().filter_map(|word| word.parse().ok()).find(|year| YEARS.contains(year));
    // In a sentence with no year, `may` and `out` are no months.
    let named = words.iter().find_map(|word| vocabulary::month(word)).filter(|_| year.is_some() || words.len() == 1);
    let numbered = || words.iter().filter_map(|word| word.parse().ok()).find(|month| (1..=12).contains(month));
    let is_numbers = words.len() <= 2 && words.iter().all(|word| is_number(word));
    Some((named.or_else(|| numbered().filter(|_| is_numbers))?, year))
}

fn offset(sign: &str, digits: &str) -> Option<Offset> {
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "0"),
    };
    let minutes = i32::from(hours.parse::<u8>().ok()?) * 60 + i32::from(minutes.parse::<u8>().ok()?);
    Offset::from_seconds(if sign == "-" { -60 } else { 60 } * minutes).ok().filter(|_| minutes <= 14 * 60)
}

fn written_date(tokens: &[&str]) -> Option<WrittenDate> {
    let (mut numbers, mut month) = (Vec::new(), None);
    for &token in tokens.iter().filter(|token| !["/", "-", ".", ","].contains(token)) {
        if is_number(token) {
            numbers.push(token.parse::<i16>().ok().filter(|_| token.len() != 3)?);
        } else if let Some(named) = vocabulary::month(token) {
            month = Some(i16::from(named));
        } else if vocabulary::weekday(token).is_none() && !FILLER.contains(&token) {
            return None;
        }
    }
    // Beside three numbers, `mar` is a Tuesday. Numbers parted by commas alone are one large number.
    let month = month.filter(|_| numbers.len() < 3 || !tokens.contains(&"mar"));
    if month.is_none() && tokens.iter().all(|token| is_number(token) || *token == ",") && tokens.contains(&",") {
        return None;
    }
    match (month, &numbers[..]) {
        (Some(month), &[year @ (32..), day] | &[day, year]) => real_date(year, month, day).map(WrittenDate::Known),
        (Some(month), &[day @ ..=31]) => Some(WrittenDate::Yearless { parts: [day, month], named: true }),
        (None, &[a @ ..=31, b @ ..=31]) if tokens.contains(&"/") => {
            Some(WrittenDate::Yearless { parts: [a, b], named: false })
        }
        (None, &[a, b, c]) => Some(WrittenDate::Numbers { parts: [a, b, c], dashed: tokens.contains(&"-") }),
        _ => None,
    }
}
