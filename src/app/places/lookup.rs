//! Looks unknown addresses up in the background, and takes the matches that need no decision.

use std::collections::HashMap;
use std::sync::atomic::Ordering;

use egui::Context;

use super::pin::Subject;
use super::{Tab, can_edit};
use crate::app::desk::{Desk, Notice};
use crate::day::Place;
use crate::day::edit::List;
use crate::import::place_found;
use crate::services::{Candidate, Geocoder, Server, ServiceError, Verdict, judge};
use crate::store::address_book::AddressBook;
use crate::task::Task;
use crate::travel::{middle, position};
use crate::wording::{count, counted, sentence};

/// What is known of an address that waits for a decision.
pub struct Doubt {
    pub why: String,
    pub candidates: Vec<Candidate>,
}

enum Finding {
    At([f64; 2]),
    Doubt(Doubt),
}

struct Lookup {
    task: Task<Result<(), ServiceError>, (String, Finding)>,
    total: usize,
}

#[derive(Default)]
pub struct State {
    run: Option<Lookup>,
    pub doubts: HashMap<String, Doubt>,
    pub error: Option<String>,
}

impl State {
    pub fn is_running(&self) -> bool {
        self.run.is_some()
    }

    /// Addresses done, of how many.
    pub fn progress(&self) -> Option<(usize, usize)> {
        self.run.as_ref().map(|run| (run.task.reports.len(), run.total))
    }
}

pub fn can_search(desk: &Desk) -> bool {
    desk.region.ready.is_some() || !desk.settings.servers.geocoder.is_empty()
}

/// A match for other words than the booking's is always shown before it is taken.
fn finding(words: &str, candidates: Vec<Candidate>, near: Option<[f64; 2]>, retyped: bool) -> Finding {
    let why = match judge(words, &candidates, near) {
        Verdict::Sure(found) if !retyped => return Finding::At(found.at),
        Verdict::Sure(_) => "This matches your search.",
        Verdict::Doubtful(why) => why,
        Verdict::NotFound => "No such address is known.",
    };
    Finding::Doubt(Doubt { why: why.into(), candidates })
}

impl Desk {
    pub(super) fn look_up_all(&mut self, ctx: &Context) {
        self.show_places(Tab::Addresses);
        let addresses = self.day().unknown_places().into_iter().map(|address| (address.to_owned(), None));
        self.look_up(ctx, addresses.collect());
    }

    pub(super) fn look_up_typed(&mut self, ctx: &Context) {
        if let Some(pin) = self.places.pin.get_mut()
            && let Subject::Address(address) = &pin.subject
        {
            let asked = vec![(address.clone(), Some(pin.words.clone()))];
            self.look_up(ctx, asked);
        }
    }

    /// Each address comes with the words to search for instead, if any.
    fn look_up(&mut self, ctx: &Context, addresses: Vec<(String, Option<String>)>) {
        let (home, servers, region) = (self.home.clone(), self.settings.servers.clone(), self.region.ready.clone());
        let (near, total) = (middle(&self.day().places), addresses.len());
        let task = Task::reporting(ctx, move |cancel, report| {
            // A book that cannot be read is reported when the dialog opens.
            let book = AddressBook::load(&home).unwrap_or_default();
            let server = (!servers.geocoder.is_empty()).then(|| Server::at(&servers.geocoder)).transpose()?;
            let geocoder = server.map(|server| Geocoder::new(server, servers.dialect, servers.lookups_per_s, &home));
            for (address, retyped) in addresses {
                let words = retyped.as_ref().unwrap_or(&address);
                let known = book.find(words).filter(|_| retyped.is_none()).as_ref().and_then(position);
                let doubt = |why: &str| Finding::Doubt(Doubt { why: sentence(why), candidates: Vec::new() });
                let found = match (known, &geocoder) {
                    (Some(at), _) => Finding::At(at),
                    (None, None) => match &region {
                        Some(region) => finding(words, region.addresses.find(words, near), near, retyped.is_some()),
                        None => doubt("It is not in the address book."),
                    },
                    (None, Some(geocoder)) => match geocoder.search(words, near, cancel) {
                        Ok(candidates) => finding(words, candidates, near, retyped.is_some()),
                        Err(ServiceError::Unfit(why)) => doubt(&why),
                        Err(ServiceError::Refused { cause, .. }) => doubt(&format!("The server refused it: {cause}")),
                        Err(error) => return Err(error),
                    },
                };
                if cancel.load(Ordering::Relaxed) {
                    return Err(ServiceError::Cancelled);
                }
                report((address, found));
            }
            Ok(())
        });
        let state = &mut self.places.lookup;
        (state.run, state.error) = (Some(Lookup { task, total }), None);
    }

    pub(super) fn poll_lookup(&mut self) {
        if let Some(outcome) = self.places.lookup.run.as_ref().and_then(|run| run.task.poll()) {
            self.end_lookup(outcome.and_then(|ended| ended.map_err(|error| error.to_string())).err());
        }
    }

    /// Keeps what was found so far, however the run ended.
    pub(super) fn end_lookup(&mut self, error: Option<String>) {
        let state = &mut self.places;
        let Some(run) = state.lookup.run.take() else { return };
        let mut sure = Vec::new();
        for (address, finding) in run.task.reports.try_iter() {
            match finding {
                Finding::At(at) => sure.push((address, at)),
                Finding::Doubt(doubt) => {
                    if let Some(pin) = state.pin.get_mut().as_mut().filter(|pin| pin.subject.is_address(&address)) {
                        pin.offer(&doubt.candidates);
                    }
                    state.lookup.doubts.insert(address, doubt);
                }
            }
        }
        self.settle_addresses(sure);
        if let Some(error) = error {
            self.notice = Some(Notice::Refused(format!("The look-up stopped: {error}")));
            self.places.lookup.error = Some(error);
        }
    }

    /// Makes places of these addresses, and rides of the rows that waited for them, as one step of undo.
    pub(super) fn settle_addresses(&mut self, mut found: Vec<(String, [f64; 2])>) {
        let unknown = self.day().unknown_places();
        found.retain(|(address, _)| unknown.contains(&address.as_str()));
        let label = match &found[..] {
            [] => return,
            _ if !can_edit(self) => return,
            [(address, _)] => format!("Place {address}"),
            _ => format!("Place {} addresses", count(found.len())),
        };
        let (mut day, mut places) = (self.document.to_day(), Vec::new());
        let rides_before = day.rides.len();
        for (address, [lat, lon]) in found {
            let place = Place { id: day.free_id(List::Places), name: address.clone(), lat: Some(lat), lon: Some(lon) };
            match place_found(day.clone(), &address, place.clone()) {
                Ok(with_place) => {
                    day = with_place;
                    places.push(place);
                }
                Err(why) => {
                    let doubt = Doubt { why: sentence(&why), candidates: Vec::new() };
                    self.places.lookup.doubts.insert(address, doubt);
                }
            }
        }
        if places.is_empty() {
            return;
        }
        let (added, rides) = (counted(places.len(), "place"), counted(day.rides.len() - rides_before, "ride"));
        self.edit(label, format!("Added {added} and {rides}"), |edited| *edited = day);
        self.spread_places(&places);
        self.places.book.remember(places);
    }
}
