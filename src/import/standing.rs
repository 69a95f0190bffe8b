//! Whether a row is to be planned, by its status and its flags.

use super::line::Line;
use super::vocabulary::{self, Meaning, mentions, says};
use super::{Kind, Role, Status};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Standing {
    Planned,
    WillCall,
    /// With what it is, to follow "it is".
    Dropped(&'static str),
}

const CANCELLED: Standing = Standing::Dropped("cancelled");
const NO_SHOW: Standing = Standing::Dropped("a no-show");
const QUOTE: Standing = Standing::Dropped("a quote");
const ABSENT: Standing = Standing::Dropped("not available");

/// The columns that say who is in, and the words that they may use for yes and no.
pub const CONFIRMED: (Role, [Meaning; 2]) = (Role::Confirmed, ["=planned", "=cancelled"]);
pub const AVAILABLE: (Role, [Meaning; 2]) = (Role::Available, ["=available", "=off"]);

pub fn flag(text: &str, words: [Meaning; 2]) -> Option<bool> {
    vocabulary::flag(text).or_else(|| words.iter().position(|meaning| says(text, meaning)).map(|at| at == 0))
}

impl Standing {
    /// `Late cancel` is cancelled, but `Cancellation requested` is not known to be.
    pub fn of_ride(status: &str) -> Option<Self> {
        let all = [("=cancelled", CANCELLED), ("=no-show", NO_SHOW), ("=quote", QUOTE), ("=will-call", Self::WillCall)];
        let whole = all.into_iter().chain([("=planned", Self::Planned)]).find(|it| says(status, it.0));
        let words = vocabulary::words(status);
        let is_hedged =
            |meaning| words.iter().any(|word| says(word, "=unsure") && (meaning != "=no-show" || word != "no"));
        let part = || [all[0], all[1], all[3]].into_iter().find(|it| mentions(status, it.0) && !is_hedged(it.0));
        whole.or_else(|| part().filter(|_| words.len() <= 5)).map(|found| found.1)
    }

    pub fn of_crew(status: &str) -> Option<Self> {
        [("=off", ABSENT), ("=available", Self::Planned)].into_iter().find(|it| says(status, it.0)).map(|it| it.1)
    }

    pub fn of(kind: Kind, status: &str) -> Option<Self> {
        if kind == Kind::Rides { Self::of_ride(status) } else { Self::of_crew(status) }
    }
}

impl Line<'_> {
    /// `None` for an empty cell. `words` are the meanings that say yes and no in this column.
    pub fn flag(&mut self, role: Role, words: [Meaning; 2]) -> Option<bool> {
        let text = Some(self.value(role)).filter(|text| !text.is_empty())?;
        flag(text, words).or_else(|| self.unreadable(role, "yes or no"))
    }

    /// As `flag`. In a column that only ticks the rows that say yes, the others say no.
    fn ticked(&mut self, (role, words): (Role, [Meaning; 2])) -> Option<bool> {
        if !self.value(role).is_empty() {
            return self.flag(role, words);
        }
        match self.reader.flags_said.get(&role).copied().unwrap_or_default() {
            [true, false] => Some(false),
            [true, true] => {
                self.lack(role, format!("{} is empty, where other rows say yes or no", self.reader.heading(role)));
                None
            }
            [false, _] => None,
        }
    }

    fn status(&self) -> Standing {
        let text = self.value(Role::Status);
        match self.reader.source.layout.status(text) {
            Some(Status::Plan) => Standing::Planned,
            Some(Status::Skip) => Standing::Dropped("not to be planned"),
            Some(Status::Wait) => Standing::WillCall,
            None => Standing::of(self.reader.kind(), text).unwrap_or(Standing::Planned),
        }
    }

    pub fn standing(&mut self) -> Standing {
        if self.reader.kind() == Kind::Rides { self.booking() } else { self.presence() }
    }

    fn booking(&mut self) -> Standing {
        // A column of cancellations may give the day or the reason instead of a tick.
        let cancellation = self.value(Role::Cancelled);
        let is_cancelled = vocabulary::flag(cancellation)
            .unwrap_or_else(|| !cancellation.is_empty() && !says(cancellation, "=planned"));
        let in_words = [Role::Time, Role::Notes, Role::Leg].map(|role| self.value(role));
        let reasons = [
            (is_cancelled || in_words.iter().any(|text| says(text, "=cancelled")), CANCELLED),
            (self.flag(Role::NoShow, ["=no-show", "=planned"]) == Some(true), NO_SHOW),
            (self.flag(Role::Quote, ["=quote", "=planned"]) == Some(true), QUOTE),
            (self.ticked(CONFIRMED) == Some(false), Standing::Dropped("not confirmed")),
        ];
        match (self.status(), reasons.into_iter().find(|reason| reason.0)) {
            (dropped @ Standing::Dropped(_), _) | (_, Some((_, dropped))) => dropped,
            _ if self.flag(Role::WillCall, ["=will-call", "=planned"]) == Some(true) && self.takes_will_call() => {
                Standing::WillCall
            }
            _ if in_words[..2].iter().any(|text| says(text, "=will-call")) && self.reads_as_will_call() => {
                Standing::WillCall
            }
            _ if says(in_words[2], "=will-call") || mentions(in_words[0], "=will-call") => Standing::WillCall,
            (status, None) => status,
        }
    }

    /// On a row that books a way out and a way back, the will-call is the way back.
    fn takes_will_call(&self) -> bool {
        self.row.is_return || !self.reader.has(Role::ReturnTime)
    }

    /// `TBC` in the notes of a ride with a time may be about anything.
    fn reads_as_will_call(&self) -> bool {
        says(self.value(Role::Time), "=will-call") || (self.value(Role::Notes).len() > 3 && self.takes_will_call())
    }

    fn presence(&mut self) -> Standing {
        let is_absent = self.ticked(AVAILABLE) == Some(false)
            || self.flag(Role::Off, ["=off", "=available"]) == Some(true)
            || [Role::From, Role::Until, Role::Notes].iter().any(|&role| says(self.value(role), "=off"));
        if is_absent { ABSENT } else { self.status() }
    }
}
