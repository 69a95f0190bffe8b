//! One step of a live day, off the window's thread: change a copy, write it, and only then hand it back to be shown.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::past::Past;
use crate::app::desk::Notice;
use crate::app::document::Document;
use crate::day::{Day, Event, When};
use crate::live::{Live, Offer, Rejection, Replanned, Response};
use crate::problem::Time;
use crate::store::Keeper;
use crate::wording::{Format, counted, sentence};

const ANSWER_TIME: Duration = Duration::from_millis(50);
const FEED: &str = "Events file";
const PLANNER: &str = "Re-planning";

/// What a person made of the snapshot.
#[derive(Clone)]
pub struct Edit {
    pub day: Arc<Day>,
    pub by: String,
    pub what: String,
    /// Held back until the edit is accepted.
    pub notice: Option<Notice>,
}

#[derive(Clone)]
pub enum Order {
    Report(Event),
    Fed(Event),
    BadLine(String),
    Follow(Option<String>),
    /// Taken by a person, or with no name automatically.
    Accept(Arc<Replanned>, Option<String>),
    Offer(Arc<Replanned>),
    DropOffer,
}

pub struct Step {
    pub live: Live,
    pub edits: Vec<Edit>,
    pub orders: Vec<Order>,
    pub until: When,
    pub offered: Option<Arc<Replanned>>,
    pub span: (Time, Time),
    pub write_to: Option<PathBuf>,
    /// A person asked for this save, so it replaces whatever is there.
    pub replaces: bool,
    pub keeper: Keeper,
}

pub struct Stepped {
    pub live: Live,
    pub document: Document,
    pub offer: Option<(Arc<Replanned>, Offer)>,
    pub notice: Option<Notice>,
}

/// The rest of the day, with what is fixed drawn behind it.
pub fn document_of(live: &Live, span: (Time, Time)) -> Document {
    let mut document = Document::of(live.problem().for_day(live.snapshot().into()).into(), None);
    document.set_past(Past::of(live, span, document.board().span));
    document
}

impl Step {
    /// Fails only if the day cannot be written, and then nothing of the step counts.
    pub fn run(mut self) -> Result<Stepped, String> {
        let mut notice = None;
        for edit in std::mem::take(&mut self.edits) {
            self.live.take_edit(&edit.day, &edit.by, &edit.what);
            notice = edit.notice;
        }
        for order in std::mem::take(&mut self.orders) {
            notice = self.obey(order).or(notice);
        }
        self.live.advance(self.until);
        if let Some(path) = &self.write_to {
            let save = if self.replaces { Keeper::save_over } else { Keeper::save };
            save(&self.keeper, self.live.day(), path).map_err(|error| error.to_string())?;
        }
        let offer = self.offered.and_then(|found| self.live.offer(&found).map(|offer| (found, offer)));
        Ok(Stepped { document: document_of(&self.live, self.span), live: self.live, offer, notice })
    }

    fn obey(&mut self, order: Order) -> Option<Notice> {
        match order {
            Order::Report(event) => Some(self.apply(&event).unwrap_or_else(|why| refusal(&why.to_string()))),
            Order::Fed(mut event) => {
                if event.by.is_empty() {
                    event.by = FEED.into();
                }
                match self.apply(&event) {
                    Ok(notice) => Some(notice),
                    Err(Rejection::Repeat) => None,
                    Err(why) => self.complain(&format!("The event at {} was not taken: {why}", event.at)),
                }
            }
            Order::BadLine(why) => self.complain(&why),
            Order::Follow(path) => {
                self.live.follow(path);
                None
            }
            Order::Accept(found, by) => {
                self.offered = None;
                let Some(offer) = self.live.accept(&found, by.as_deref().unwrap_or(PLANNER)) else {
                    return by.map(|_| refusal("the day has moved on, and that plan is no longer better"));
                };
                let saving = Format::new(self.live.problem()).money(offer.saving);
                Some(Notice::Done(format!("Re-planned: {} moved, saving {saving}", counted(offer.moves.len(), "ride"))))
            }
            Order::Offer(found) => {
                self.offered = Some(found);
                None
            }
            Order::DropOffer => {
                self.offered = None;
                None
            }
        }
    }

    fn apply(&mut self, event: &Event) -> Result<Notice, Rejection> {
        let Response { ignored, .. } = self.live.apply(event, ANSWER_TIME)?;
        let logged = self.live.day().live.as_ref().and_then(|state| state.log.last());
        Ok(match ignored {
            Some(why) => refusal(&why),
            None => Notice::Done(logged.map_or("Accepted", |entry| &entry.text).into()),
        })
    }

    /// Once only, since the file is read from its start again when the day reopens.
    fn complain(&mut self, words: &str) -> Option<Notice> {
        if self.live.day().live.iter().flat_map(|state| &state.log).any(|entry| entry.text == words) {
            return None;
        }
        self.live.note(FEED, words);
        Some(Notice::Refused(words.into()))
    }
}

fn refusal(why: &str) -> Notice {
    Notice::Refused(sentence(why))
}
