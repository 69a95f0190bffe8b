//! Makes in one day the change that another version of it has been through, and keeps what the day has of its own.

use std::collections::HashMap;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::booking::{adopt_place, same_place};
use crate::day::edit::List;
use crate::day::{Day, Travel};
use crate::wording::counted;

trait Record: Clone + PartialEq + Serialize + DeserializeOwned {}
impl<T: Clone + PartialEq + Serialize + DeserializeOwned> Record for T {}

/// Each field in which `new` differs from `old`.
fn fields<T: Record>(own: &mut T, old: &T, new: &T) {
    if old == new {
        return;
    }
    let [mut merged, old, new] = [&*own, old, new].map(|record| match serde_json::to_value(record) {
        Ok(serde_json::Value::Object(fields)) => fields,
        _ => Default::default(),
    });
    merged.retain(|name, _| new.contains_key(name) || !old.contains_key(name));
    merged.extend(new.into_iter().filter(|(name, value)| old.get(name) != Some(value)));
    if let Ok(merged) = serde_json::from_value(merged.into()) {
        *own = merged;
    }
}

fn value<T: Clone + PartialEq>(own: &mut T, old: &T, new: &T) {
    if old != new {
        own.clone_from(new);
    }
}

/// A record that the day has deleted stays deleted.
fn list<T: Record>(own: &mut Vec<T>, old: &[T], new: &[T], id: fn(&T) -> &str) {
    let [was, is] = [old, new].map(|all| all.iter().map(|record| (id(record), record)).collect::<HashMap<_, _>>());
    own.retain(|record| is.contains_key(id(record)) || !was.contains_key(id(record)));
    for record in own.iter_mut() {
        if let Some((old, new)) = was.get(id(record)).zip(is.get(id(record))) {
            fields(record, old, new);
        }
    }
    for record in new.iter().filter(|record| !was.contains_key(id(record))) {
        if own.iter().all(|other| id(other) != id(record)) {
            own.push(record.clone());
        }
    }
}

/// Each day has ids of its own for its places. Afterwards `old` and `new` name theirs as `day` does.
fn align_places(day: &mut Day, old: &mut Day, new: &mut Day) -> Result<(), String> {
    for place in &new.places {
        // A base that was moved or renamed, and not another place under its id.
        let was = old.places.iter_mut().find(|was| was.id == place.id && **was != *place);
        let is_base =
            new.cars.iter().any(|car| car.base == place.id) || new.drivers.iter().any(|it| it.base == place.id);
        if let Some(was) = was.filter(|_| is_base) {
            day.places.iter_mut().filter(|own| **own == *was).for_each(|own| own.clone_from(place));
            was.clone_from(place);
        }
    }
    for (version, adds) in [(old, false), (new, true)] {
        for place in std::mem::take(&mut version.places) {
            let id = if adds { Some(adopt_place(day, &place)?) } else { same_place(day, &place).map(Into::into) };
            if let Some(id) = id.filter(|id: &String| *id != place.id) {
                version.follow_rename(List::Places, &place.id, &id);
            }
        }
    }
    Ok(())
}

/// Fails if the day would not be valid, with the first cause.
pub fn follow(day: &Day, old: &Day, new: &Day) -> Result<Day, String> {
    let (mut day, mut old, mut new) = (day.clone(), old.clone(), new.clone());
    align_places(&mut day, &mut old, &mut new)?;
    list(&mut day.cars, &old.cars, &new.cars, |car| &car.id);
    list(&mut day.drivers, &old.drivers, &new.drivers, |driver| &driver.id);
    list(&mut day.contractors, &old.contractors, &new.contractors, |firm| &firm.id);
    list(&mut day.rides, &old.rides, &new.rides, |ride| &ride.id);
    list(&mut day.attention, &old.attention, &new.attention, |row| &row.id);
    // A will-call that has been given its time is a ride, whatever its order says.
    day.attention
        .retain(|row| new.attention.iter().all(|it| it.id != row.id) || day.rides.iter().all(|it| it.id != row.id));
    fields(&mut day.rules, &old.rules, &new.rules);
    fields(&mut day.firm, &old.firm, &new.firm);
    value(&mut day.usual, &old.usual, &new.usual);
    value(&mut day.currency, &old.currency, &new.currency);
    value(&mut day.timezone, &old.timezone, &new.timezone);
    let is_promised = day.is_promised();
    let Travel { matrix: _, estimate, traffic, round_s, spread } = &mut day.travel;
    // Other travel times would undo what drivers have been told.
    if !is_promised {
        value(estimate, &old.travel.estimate, &new.travel.estimate);
        value(traffic, &old.travel.traffic, &new.travel.traffic);
        value(round_s, &old.travel.round_s, &new.travel.round_s);
        value(spread, &old.travel.spread, &new.travel.spread);
    }
    day.release_what_is_gone();
    day.forget_rides_gone();
    let plan = day.plan.take();
    day.checked().map(|day| Day { plan, ..day }).map_err(|causes| causes[0].to_string())
}

/// Empty where only the week's limits differ.
pub fn changes_in_words(before: &Day, after: &Day) -> String {
    fn differing<T: PartialEq>(old: &[T], new: &[T]) -> usize {
        if old == new {
            0
        } else {
            new.iter().filter(|it| !old.contains(it)).count().max(old.len().saturating_sub(new.len()))
        }
    }
    let counts = [
        (differing(&before.rides, &after.rides) + differing(&before.attention, &after.attention), "booking"),
        (differing(&before.drivers, &after.drivers), "driver"),
        (differing(&before.cars, &after.cars), "car"),
        (differing(&before.contractors, &after.contractors), "contractor"),
    ];
    let mut parts: Vec<_> = counts.iter().filter(|it| it.0 > 0).map(|&(count, noun)| counted(count, noun)).collect();
    parts.extend((before.travel.traffic != after.travel.traffic).then(|| "the traffic".into()));
    parts.extend((before.rules != after.rules || before.usual != after.usual).then(|| "the rules".into()));
    if parts.is_empty() { String::new() } else { format!("Changed in the office: {}", parts.join(", ")) }
}
