//! How passengers travel and what comes with them, as seats and spaces.

use super::line::Line;
use super::reader::Reader;
use super::vocabulary::{self, mentions, says};
use super::{Role, number};
use crate::day::spaces::{self, CHILD_SEAT, STRETCHER, SUITCASE, WHEELCHAIR};
use crate::day::{Spaces, limits};

/// The columns that count a space, for rides and for cars.
const COUNTED: [(Role, &str); 4] = [
    (Role::Wheelchairs, WHEELCHAIR),
    (Role::Stretchers, STRETCHER),
    (Role::Luggage, SUITCASE),
    (Role::ChildSeats, CHILD_SEAT),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Mobility {
    Walking,
    Wheelchair,
    Stretcher,
}

impl Mobility {
    /// `Power wheelchair` is a wheelchair, but `Non-ambulatory` and `No wheelchair` are not known to be anything.
    pub fn of(cell: &str) -> Option<Self> {
        let all = [("=stretcher", Self::Stretcher), ("=wheelchair", Self::Wheelchair), ("=walking", Self::Walking)];
        let is_hedged = || vocabulary::words(cell).iter().any(|word| says(word, "=unsure"));
        let part = || all.into_iter().find(|it| mentions(cell, it.0)).filter(|_| !is_hedged());
        all.into_iter().find(|it| says(cell, it.0)).or_else(part).map(|it| it.1)
    }

    /// As `of`, but not for `WC`, which may be a will-call.
    pub fn plainly(cell: &str) -> Option<Self> {
        Self::of(cell).filter(|_| !says(cell, "=will-call"))
    }

    fn space(self) -> Option<&'static str> {
        match self {
            Self::Walking => None,
            Self::Wheelchair => Some(WHEELCHAIR),
            Self::Stretcher => Some(STRETCHER),
        }
    }
}

/// How many a cell of `role` stands for: a number, a tick, a word for one of them, or `2 large + 1 small`.
pub fn pieces(role: Role, cell: &str) -> Option<u32> {
    let named = || match (role, Mobility::of(cell)) {
        (Role::Wheelchairs, Some(it)) => Some(it == Mobility::Wheelchair),
        (Role::Stretchers, Some(it)) => Some(it == Mobility::Stretcher),
        (Role::Walking, Some(it)) => Some(it == Mobility::Walking),
        _ => says(cell, "=one").then_some(true),
    };
    let count = match number::bare(cell) {
        Some(count) => (count.fract() == 0.0).then_some(count as u32),
        None if cell.starts_with('-') => None,
        None if cell.contains(|it: char| it.is_ascii_digit()) => sum(cell),
        None => vocabulary::flag(cell).or_else(named).map(u32::from),
    };
    count.filter(|&count| limits::SPACE_COUNT.contains(&count.into()))
}

/// The numbers in a cell, if its words only say of what. `23 kg` and `1-2` are no counts.
fn sum(cell: &str) -> Option<u32> {
    let count = |word: &String| {
        let (digits, thing) = word.split_at(word.find(|it: char| !it.is_ascii_digit()).unwrap_or(word.len()));
        let count = if digits.is_empty() { Some(0) } else { digits.parse::<u16>().ok() };
        count.filter(|_| thing.is_empty() || says(thing, "=pieces") || says(thing, "=one")).map(u32::from)
    };
    let is_range_or_fraction = cell.as_bytes().windows(2).any(|it| it[0].is_ascii_digit() && b"-./:".contains(&it[1]));
    vocabulary::words(cell).iter().map(count).sum::<Option<u32>>().filter(|_| !is_range_or_fraction)
}

impl Reader<'_> {
    /// Whether the sheet has a say on this space.
    pub fn counts_space(&self, name: &str) -> bool {
        let is_mobility = [WHEELCHAIR, STRETCHER].contains(&name) && self.has(Role::Mobility);
        is_mobility || COUNTED.iter().any(|&(role, space)| space == name && self.has(role))
    }
}

impl Line<'_> {
    fn pieces(&mut self, role: Role) -> Option<u32> {
        let cell = Some(self.value(role)).filter(|cell| !cell.is_empty())?;
        pieces(role, cell).or_else(|| self.unreadable(role, "a whole number, or yes or no"))
    }

    /// A count for each space that has a column. A 0 says that the room was stated.
    pub fn spaces(&mut self) -> Spaces {
        let reader = self.reader;
        let listed = COUNTED.into_iter().filter(|it| reader.has(it.0));
        listed.map(|(role, name)| (name.into(), self.pieces(role).unwrap_or(0))).collect()
    }

    fn mobility(&mut self) -> Option<Mobility> {
        let cell = Some(self.value(Role::Mobility)).filter(|cell| !cell.is_empty())?;
        // Some lists of services name the ordinary one by its car.
        let is_ordinary = says(cell, "=no") || vocabulary::numbered(cell, "=category-").is_some();
        let known = Mobility::of(cell).or(is_ordinary.then_some(Mobility::Walking));
        known.or_else(|| self.unreadable(Role::Mobility, "walking, a wheelchair or a stretcher"))
    }

    /// A ride's seats and spaces. A passenger in a wheelchair or on a stretcher takes no seat, and an escort takes one.
    pub fn seats_and_spaces(&mut self) -> (u32, Spaces) {
        let mut takes = self.spaces();
        takes.retain(|_, count| *count > 0);
        if let Some(space) = self.mobility().and_then(Mobility::space) {
            takes.entry(space.into()).or_insert(1);
        }
        let (party, walking) = (self.count(Role::Passengers), self.pieces(Role::Walking));
        let (escorts, unseated) = (self.pieces(Role::Escorts).unwrap_or(0), spaces::unseated(&takes));
        let is_total = vocabulary::words(self.reader.heading(Role::Passengers)).iter().any(|it| says(it, "=total"));
        let seats = match (party, walking.filter(|&walking| walking > 0 || unseated > 0)) {
            (Some(party), _) if is_total => party.saturating_sub(unseated).max(escorts),
            (Some(party), _) => party.saturating_sub(unseated) + escorts,
            (None, Some(walking)) => walking + escorts,
            (None, None) => u32::from(unseated == 0) + escorts,
        };
        (seats, takes)
    }
}
