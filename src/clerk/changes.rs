//! The operation that books or cancels a ride, whether its day is live or still a plan.

use crate::day::{Day, Happening};
use crate::journal::{Change, Difference, Patch};
use crate::office::Booking;
use crate::region::Region;
use crate::services::own_map;

/// Gives the new places of `after` their road times. None if nothing differs.
pub fn to_edit(label: &str, before: &Day, after: &mut Day, region: Option<&Region>) -> Option<Change> {
    region.into_iter().for_each(|region| _ = own_map::follow_places(region, before, after));
    let patch = Some(Box::new(Patch::between(before, after))).filter(|patch| !patch.is_empty())?;
    Some(edit_of(before, label.into(), patch))
}

/// A live day takes an edit only as a remedy.
pub fn edit_of(day: &Day, label: String, patch: Box<Patch>) -> Change {
    if day.live.is_some() { Change::Remedy { label, patch, rest: None } } else { Change::Edit { label, patch } }
}

/// In the place of the day's booking of the same id, if it has one. None if that is just the same.
pub fn to_book(day: &Day, booking: &Booking, region: Option<&Region>) -> Result<Option<Change>, String> {
    let (mut edited, id) = (day.clone(), &booking.ride.id);
    let is_known = day.rides.iter().any(|own| own.id == *id);
    if day.live.is_none() || booking.is_will_call() {
        booking.add_to(&mut edited)?;
        return Ok(to_edit(&format!("{} {id}", if is_known { "Change" } else { "Book" }), day, &mut edited, region));
    }
    let (ride, places) = (Box::new(booking.ride_in(&mut edited)?), edited.places.split_off(day.places.len()));
    let ways = region.map(|region| own_map::ways_of_new(region, day, &places)).unwrap_or_default();
    let event = if is_known { Happening::Edit { ride, places, ways } } else { Happening::Book { ride, places, ways } };
    Ok(Some(Change::Report { event }))
}

/// None if the day has no such booking.
pub fn to_cancel(day: &Day, id: &str, label: &str) -> Option<Change> {
    if day.live.is_some() && day.rides.iter().any(|ride| ride.id == id) {
        return Some(Change::Report { event: Happening::Cancel { ride_id: id.into() } });
    }
    let mut edited = day.clone();
    edited.attention.retain(|row| row.id != id || row.ride.is_none());
    edited.rides.retain(|ride| ride.id != id);
    edited.forget_rides_gone();
    to_edit(label, day, &mut edited, None)
}
