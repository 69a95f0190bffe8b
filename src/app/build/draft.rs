//! A record while it is being edited. It may be invalid; the day only ever takes a valid one.

use std::collections::{BTreeMap, BTreeSet};

use super::attention;
use crate::day::edit::{Calendar, Cause, Edit, Entry};
use crate::day::{Airports, Attention, Day, Place, Usual};
pub use crate::travel::with_entry as put;

pub struct Draft {
    pub entry: Entry,
    /// As the day has it, or as it was first offered.
    pub original: Entry,
    pub is_new: bool,
    /// Picked on the map, and added together with the record.
    pub new_places: Vec<Place>,
    /// The imported row that the record takes the place of.
    pub mends: Option<Attention>,
    pub notes: Notes,
    /// The ids of the records that get the same edit.
    pub others: Vec<String>,
}

/// What the form knows about the fields, by their paths.
#[derive(Default)]
pub struct Notes {
    /// Text that is being typed, or that could not be read.
    pub typed: BTreeMap<String, String>,
    pub unread: BTreeMap<String, String>,
    /// All that were typed in. For several records, typing what the first has already is an edit too.
    pub edited: BTreeSet<String>,
    pub causes: Vec<Cause>,
    /// A new record is not told what it lacks until it is applied.
    pub shows_causes: bool,
}

impl Draft {
    pub fn new(entry: Entry, is_new: bool) -> Self {
        let notes = Notes { shows_causes: !is_new, ..Notes::default() };
        Self { original: entry.clone(), entry, is_new, new_places: Vec::new(), mends: None, notes, others: Vec::new() }
    }

    /// What could be read of a row, with what it lacks already marked.
    pub fn mending(row: &Attention, day: &Day) -> Self {
        let mut entry = match &row.ride {
            Some(ride) => Entry::Ride(ride.clone().into()),
            None => day.blank(attention::list_of(row)),
        };
        let id = match &mut entry {
            Entry::Driver(driver) => Some(&mut driver.id),
            Entry::Car(car) => Some(&mut car.id),
            Entry::Place(place) => Some(&mut place.id),
            _ => None,
        };
        if let Some(id) = id.filter(|_| !row.id.is_empty()) {
            id.clone_from(&row.id);
        }
        let mut draft = Self { mends: Some(row.clone()), ..Self::new(entry, true) };
        draft.notes.shows_causes = true;
        draft.check(day);
        draft
    }

    pub fn is_touched(&self) -> bool {
        self.entry != self.original
            || !self.notes.unread.is_empty()
            || !self.others.is_empty() && !self.notes.edited.is_empty()
    }

    /// The id under which the day has this record.
    pub fn was(&self) -> Option<&str> {
        self.original.key().filter(|_| !self.is_new).map(|(_, id)| id)
    }

    /// Takes in what somebody else has changed in the record meanwhile, under what was typed. Says whether anybody has.
    pub fn follow_record(&mut self, day: &Day) -> bool {
        let now = self.original.key().map_or_else(|| Some(day.settings()), |(list, id)| day.entry(list, id));
        let Some(now) = now.filter(|now| !self.is_new && *now != self.original) else { return false };
        self.entry = now.merged([&self.original, &self.entry]);
        self.original = now;
        true
    }

    /// A ride that has got a time, a flight or another place takes what the firm's rules say of such rides.
    pub fn follow_rules(&mut self, before: &Entry, day: &Day, calendar: &Calendar) {
        if let (Entry::Ride(before), Entry::Ride(ride)) = (before, &mut self.entry) {
            let (usual, airports) = (Usual::of(day), Airports::among(day.places.iter().chain(&self.new_places)));
            usual.terms(before, &airports).follow(usual.terms(ride, &airports), ride, calendar);
        }
    }

    /// `nth` counts a ride's stops, or else the base and then the end. A place that the day lacks comes with the record.
    pub fn choose_place(&mut self, day: &Day, nth: usize, place: Place) {
        let used: Vec<&String> = match &mut self.entry {
            Entry::Ride(ride) => {
                ride.stops.iter_mut().skip(nth).take(1).for_each(|stop| stop.place.clone_from(&place.id));
                ride.stops.iter().map(|stop| &stop.place).collect()
            }
            Entry::Driver(driver) => {
                if nth == 0 { &mut driver.base } else { driver.end.get_or_insert_default() }.clone_from(&place.id);
                driver.end.iter().chain([&driver.base]).collect()
            }
            Entry::Car(car) => {
                car.base.clone_from(&place.id);
                vec![&car.base]
            }
            Entry::Contractor(contractor) => vec![contractor.base.insert(place.id.clone())],
            _ => return,
        };
        let is_new = day.places.iter().chain(&self.new_places).all(|known| known.id != place.id);
        self.new_places.extend(is_new.then_some(place));
        self.new_places.retain(|place| used.contains(&&place.id));
    }

    pub fn put_into(&self, day: Day) -> Result<Day, Vec<Cause>> {
        let (day, edit) =
            (self.put_first_into(day)?, Edit { from: &self.original, to: &self.entry, typed: &self.notes.edited });
        if self.others.is_empty() { Ok(day) } else { day.with_edit_of(&self.others, &edit) }
    }

    fn put_first_into(&self, mut day: Day) -> Result<Day, Vec<Cause>> {
        // A ride with no time would be planned at any hour.
        if self.mends.is_some() && matches!(&self.entry, Entry::Ride(ride) if ride.first_time().is_none()) {
            return Err(vec![Cause {
                record: None,
                field: String::new(),
                text: "give it a pickup time, or a time to arrive by".into(),
            }]);
        }
        let mended = day.attention.extract_if(.., |row| Some(&*row) == self.mends.as_ref());
        day.mended.extend(mended.map(|row| row.fingerprint()));
        for place in &self.new_places {
            day = put(day, None, Entry::Place(place.clone()))?;
        }
        put(day, self.was(), self.entry.clone())
    }

    pub fn check(&mut self, day: &Day) {
        self.notes.causes = self.put_first_into(Day { plan: None, ..day.clone() }).err().unwrap_or_default();
    }
}
