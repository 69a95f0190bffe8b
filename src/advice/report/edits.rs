//! What has been changed in the drivers, the cars and the contractors, in words.

use std::collections::BTreeSet;

use serde::Serialize;
use serde_json::Value;

use crate::day::edit::Calendar;
use crate::day::{Approval, Day};

/// Decisions about the plan, which the shifts show, and notes of what holds for one day.
const UNLISTED: [&str; 9] = [
    "shift_locked",
    "pinned_start",
    "pinned_end",
    "pinned_car",
    "leave_earliest",
    "eased",
    "today_only",
    "extra_spaces",
    "extra_rides",
];
const NAMES: [(&str, &str); 14] = [
    ("start_earliest", "earliest start"),
    ("start_latest", "latest start"),
    ("end_earliest", "earliest end"),
    ("end_latest", "latest end"),
    ("min_shift_min", "least minutes paid"),
    ("max_shift_min", "most minutes in a shift"),
    ("max_drive_min", "most minutes at the wheel"),
    ("wage_per_h", "wage"),
    ("overtime_per_h", "overtime rate"),
    ("max_rides", "most rides"),
    ("category", "class"),
    ("off_road", "off the road"),
    ("notice_min", "minutes of notice"),
    ("overtime_after_min", "minutes before overtime"),
];

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Edit {
    /// "driver", "car" or "contractor".
    pub record: &'static str,
    pub id: String,
    pub change: String,
}

/// An approval from a file that kept no fleet has none.
pub(super) fn since(before: &Approval, day: &Day) -> Vec<Edit> {
    if before.drivers.is_empty() && before.cars.is_empty() {
        return Vec::new();
    }
    let calendar = Calendar::of(day);
    let drivers = between("driver", &before.drivers, &day.drivers, &calendar);
    let cars = between("car", &before.cars, &day.cars, &calendar);
    [drivers, cars, between("contractor", &before.contractors, &day.contractors, &calendar)].concat()
}

fn between<T: Serialize + PartialEq>(record: &'static str, old: &[T], new: &[T], calendar: &Calendar) -> Vec<Edit> {
    let only_in = |these: &[T], those: &[T]| -> Vec<Value> {
        let differing = these.iter().enumerate().filter(|&(at, it)| those.get(at) != Some(it) && !those.contains(it));
        differing.filter_map(|(_, it)| serde_json::to_value(it).ok()).collect()
    };
    let (old, new) = (only_in(old, new), only_in(new, old));
    let edit = |of: &Value, change: String| Edit { record, id: of["id"].as_str().unwrap_or_default().into(), change };
    let changed = new.iter().map(|now| match old.iter().find(|was| was["id"] == now["id"]) {
        Some(was) => edit(now, fields(was, now, calendar)),
        None => edit(now, "added".into()),
    });
    let gone = old.iter().filter(|was| new.iter().all(|now| now["id"] != was["id"]));
    changed.filter(|edit| !edit.change.is_empty()).chain(gone.map(|was| edit(was, "removed".into()))).collect()
}

fn fields(was: &Value, now: &Value, calendar: &Calendar) -> String {
    let names: BTreeSet<&String> =
        [was, now].into_iter().filter_map(Value::as_object).flat_map(|it| it.keys()).collect();
    let changed = names.into_iter().filter(|name| was[name] != now[name] && !UNLISTED.contains(&name.as_str()));
    let words = |field: &String| {
        let name = NAMES.iter().find(|it| it.0 == field).map_or_else(|| field.replace('_', " "), |it| it.1.into());
        match [&was[field], &now[field]] {
            [_, Value::Bool(true)] => name,
            [Value::Bool(true), _] => format!("no longer {name}"),
            _ if field == "breaks" => "other breaks".into(),
            [was, now] => format!("{name} {} → {}", written(was, calendar), written(now, calendar)),
        }
    };
    changed.map(words).collect::<Vec<_>>().join("; ")
}

fn written(value: &Value, calendar: &Calendar) -> String {
    match value {
        Value::Null => "none".into(),
        Value::String(text) => text.parse().map_or_else(|_| text.clone(), |time| calendar.write(time)),
        Value::Array(items) => items.iter().map(|it| written(it, calendar)).collect::<Vec<_>>().join(", "),
        Value::Object(counts) => {
            counts.iter().map(|(name, count)| format!("{count} {name}")).collect::<Vec<_>>().join(", ")
        }
        other => other.as_f64().map_or_else(|| other.to_string(), |number| number.to_string()),
    }
}
