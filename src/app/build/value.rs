//! How each kind of value is written in a field, and read back from what is typed.

use std::collections::BTreeMap;

use crate::day::edit::Calendar;
use crate::day::{Spaces, When, spaces};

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
