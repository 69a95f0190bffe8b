//! How each kind of value is written in a field, and read back from what is typed.

use std::collections::BTreeMap;

use jiff::civil::Date;

use crate::day::edit::{Calendar, clock_time};
use crate::day::{Day, Spaces, When, WorkDay, spaces};
use crate::office::days_after;

pub trait Value: Sized {
    fn write(&self, calendar: &Calendar) -> String;
    /// `text` is trimmed.
    fn read(text: &str, calendar: &Calendar) -> Result<Self, String>;
}

impl Value for String {
    fn write(&self, _: &Calendar) -> String {
        self.clone()
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        Ok(text.into())
    }
}

impl Value for f64 {
    fn write(&self, _: &Calendar) -> String {
        self.to_string()
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        let number = if text.is_empty() { Ok(0.0) } else { text.parse::<Self>() };
        number.ok().filter(|number| number.is_finite()).ok_or_else(|| "type a number such as 12.5".into())
    }
}

impl Value for u32 {
    fn write(&self, _: &Calendar) -> String {
        self.to_string()
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        if text.is_empty() { Ok(0) } else { text.parse().map_err(|_| "type a whole number, 0 or more".into()) }
    }
}

impl Value for When {
    fn write(&self, calendar: &Calendar) -> String {
        calendar.write(*self)
    }

    fn read(text: &str, calendar: &Calendar) -> Result<Self, String> {
        calendar.read(text)
    }
}

/// Reads `2026-03-17`, `17 Mar`, and from the calendar's date on `17`, `fri`, `+3`, `today` and `tomorrow`.
impl Value for Date {
    fn write(&self, _: &Calendar) -> String {
        self.strftime("%a %-d %b %Y").to_string()
    }

    fn read(text: &str, calendar: &Calendar) -> Result<Self, String> {
        let text = text.to_lowercase();
        let words: Vec<&str> = text.split([' ', ',', '.']).filter(|word| !word.is_empty()).collect();
        let names = |date: &Self, word: &str, form: &str| {
            word.len() > 2 && date.strftime(form).to_string().to_lowercase().starts_with(word)
        };
        let is_it = |date: &Self| {
            let is_number = |word: &str| [date.day().into(), date.year()].contains(&word.parse().unwrap_or(0));
            let is_whole = words.iter().any(|word| word.parse() == Ok(date.day()))
                || words.len() == 1 && names(date, words[0], "%A");
            is_whole && words.iter().all(|word| is_number(word) || names(date, word, "%A") || names(date, word, "%B"))
        };
        let year = words.iter().find_map(|word| Self::new(word.parse().ok().filter(|_| word.len() == 4)?, 1, 1).ok());
        let date = match text.as_str() {
            "today" => Some(calendar.date),
            "tomorrow" => Some(days_after(calendar.date, 1)),
            _ if let Some(days) = text.strip_prefix('+') => {
                days.parse::<u8>().ok().map(|it| days_after(calendar.date, it.into()))
            }
            _ => text
                .parse()
                .ok()
                .or_else(|| (0..366).map(|days| days_after(year.unwrap_or(calendar.date), days)).find(is_it)),
        };
        date.filter(|date| Day::YEARS.contains(&date.year()))
            .ok_or_else(|| "type a date such as 17 Mar, fri or +2".into())
    }
}

/// A day of a weekly pattern: `6:00-14:00`, `usual` for the driver's usual hours, or nothing for a day off.
impl Value for WorkDay {
    fn write(&self, _: &Calendar) -> String {
        let times: Vec<_> =
            self.from.iter().chain(&self.until).map(|time| time.strftime("%H:%M").to_string()).collect();
        if times.is_empty() { "usual".into() } else { times.join("-") }
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        let text = text.to_lowercase().replace(' ', "");
        let times: Option<Vec<_>> = text.split(['-', '–']).map(clock_time).collect();
        match times.as_deref() {
            _ if "usual".starts_with(&text) => Ok(Self::default()),
            Some(times @ ([_] | [_, _])) => Ok(Self { weekday: 0, from: Some(times[0]), until: times.get(1).copied() }),
            _ => Err("type hours such as 6:00-14:00, or usual, or nothing for a day off".into()),
        }
    }
}

impl<T: Value> Value for Option<T> {
    fn write(&self, calendar: &Calendar) -> String {
        self.as_ref().map(|value| value.write(calendar)).unwrap_or_default()
    }

    fn read(text: &str, calendar: &Calendar) -> Result<Self, String> {
        (!text.is_empty()).then(|| T::read(text, calendar)).transpose()
    }
}

fn items(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim).filter(|item| !item.is_empty())
}

impl Value for Vec<String> {
    fn write(&self, _: &Calendar) -> String {
        self.join(", ")
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        Ok(items(text).map(String::from).collect())
    }
}

/// Names by their positions, so that an empty one keeps its place.
pub struct Ranks(pub Vec<String>);

impl Value for Ranks {
    fn write(&self, _: &Calendar) -> String {
        self.0.join(", ")
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        Ok(Self(text.split_terminator(',').map(|name| name.trim().into()).collect()))
    }
}

impl Value for BTreeMap<String, f64> {
    fn write(&self, _: &Calendar) -> String {
        self.iter().map(|(tag, cost)| format!("{tag}: {cost}")).collect::<Vec<_>>().join(", ")
    }

    fn read(text: &str, calendar: &Calendar) -> Result<Self, String> {
        let pair = |item: &str| {
            let Some((tag, cost)) = item.rsplit_once(':') else { return Ok((item.into(), crate::day::FAVOURITE_COST)) };
            Ok((tag.trim().into(), f64::read(cost.trim(), calendar)?))
        };
        items(text).map(pair).collect()
    }
}

/// Reads `wheelchair: 1`, `2 suitcases` and `wheelchair`.
impl Value for Spaces {
    fn write(&self, _: &Calendar) -> String {
        self.iter().map(|(name, count)| format!("{name}: {count}")).collect::<Vec<_>>().join(", ")
    }

    fn read(text: &str, _: &Calendar) -> Result<Self, String> {
        let pair = |item: &str| {
            let (name, count) = match (item.rsplit_once(':'), item.split_once(' ')) {
                (Some((name, count)), _) => (name.trim(), count.trim()),
                (_, Some((count, name))) if count.parse::<f64>().is_ok() => (spaces::singular(name.trim()), count),
                _ => (spaces::singular(item), "1"),
            };
            let count = count.parse().ok().filter(|_| name.contains(char::is_alphabetic));
            Ok((name.into(), count.ok_or("give each space a name and a whole number, as in wheelchair: 1")?))
        };
        items(text).map(pair).collect()
    }
}
