//! Deciding on the map where an address or a place is.

use egui::{Context, Ui};

use super::Tab;
use crate::app::desk::{Desk, Notice};
use crate::app::map::{MapView, Marker, MarkerKind, Scene};
use crate::app::theme::palette;
use crate::day::Place;
use crate::day::edit::{Entry, List};
use crate::services::Candidate;
use crate::travel::{self, crow_km, middle, position};

/// The map opens on the places within this distance of the day's middle.
const HOME_KM: f64 = 100.0;

#[derive(PartialEq)]
pub enum Subject {
    Address(String),
    Place(String),
}

pub struct Pin {
    pub subject: Subject,
    pub at: Option<[f64; 2]>,
    /// What to search for.
    pub words: String,
    map: Option<MapView>,
}

impl Subject {
    pub fn is_address(&self, address: &str) -> bool {
        matches!(self, Self::Address(own) if own == address)
    }
}

impl Pin {
    /// Starts again from the best of these.
    pub fn offer(&mut self, candidates: &[Candidate]) {
        (self.at, self.map) = (candidates.first().map(|best| best.at), None);
    }

    /// Fills the space that is left. A click puts the pin down, on a candidate if there is one under it.
    pub fn map(&mut self, ui: &mut Ui, desk: &Desk, candidates: &[Candidate]) {
        let (colors, places) = (palette(ui), &desk.day().places);
        let marker = |at: [f64; 2], kind, emphasised, color| Marker {
            at: at.into(),
            kind,
            label: String::new(),
            emphasised,
            color,
        };
        let numbered = candidates.iter().zip(1..).map(|(candidate, number)| {
            let chosen = self.at == Some(candidate.at);
            marker(candidate.at, MarkerKind::Stop(number), chosen, if chosen { colors.accent } else { colors.muted })
        });
        let mut markers: Vec<_> = numbered.collect();
        markers
            .extend(places.iter().filter_map(position).map(|at| marker(at, MarkerKind::Pickup, false, colors.muted)));
        let view = self.map.get_or_insert_with(|| {
            let (mut view, centre) = (MapView::another(ui.ctx()), middle(places));
            let is_home = |at: &[f64; 2]| centre.is_none_or(|centre| crow_km(centre, *at) < HOME_KM);
            view.fit(&markers.iter().map(|marker| marker.at.earth).filter(is_home).chain(self.at).collect::<Vec<_>>());
            view
        });
        let by_hand = self.at.filter(|&at| candidates.iter().all(|candidate| candidate.at != at));
        let moving = places.iter().find(|place| matches!(&self.subject, Subject::Place(id) if *id == place.id));
        markers.extend(moving.and_then(position).map(|at| marker(at, MarkerKind::Unassigned, true, colors.warn)));
        markers.extend(by_hand.map(|at| marker(at, MarkerKind::Base, true, colors.accent)));
        let response = view.show(ui, &Scene { markers, miles: desk.format().units.miles, ..Scene::default() });
        if let Some([lat, lon]) = response.clicked_at {
            let point = [lat, (lon + 180.0).rem_euclid(360.0) - 180.0].map(|degrees| (degrees * 1e5).round() / 1e5);
            self.at = Some(response.clicked.and_then(|index| candidates.get(index)).map_or(point, |found| found.at));
        }
    }
}

impl Desk {
    pub(super) fn choose(&mut self, tab: Tab, subject: Subject) {
        self.show_places(tab);
        let (Subject::Address(words) | Subject::Place(words)) = &subject;
        let (state, words) = (&mut self.places, words.clone());
        let doubt = state.lookup.doubts.get(&words).filter(|_| tab == Tab::Addresses);
        let at = doubt.and_then(|doubt| doubt.candidates.first()).map(|best| best.at);
        *state.pin.get_mut() = Some(Pin { subject, at, words, map: None });
    }

    /// While addresses are shown, one of those that are still unknown is always chosen.
    pub(super) fn follow_pin(&mut self) {
        if self.places.tab != Some(Tab::Addresses) {
            return;
        }
        let unknown = self.day().unknown_places();
        let is_chosen = |address: &&str| self.places.pin.borrow().iter().any(|pin| pin.subject.is_address(address));
        if !unknown.iter().any(is_chosen) {
            match unknown.first().map(|address| address.to_string()) {
                Some(address) => self.choose(Tab::Addresses, Subject::Address(address)),
                None => *self.places.pin.get_mut() = None,
            }
        }
    }

    pub(super) fn use_pin(&mut self, ctx: &Context) {
        let Some(Pin { subject, at: Some(at), .. }) = self.places.pin.take() else { return };
        match subject {
            Subject::Address(address) => self.settle_addresses(vec![(address, at)]),
            Subject::Place(id) => self.move_place(ctx, &id, |_| at),
        }
    }

    /// Moves a place that was in doubt, and asks for its row and column again.
    pub(super) fn move_place(&mut self, ctx: &Context, id: &str, to: impl FnOnce([f64; 2]) -> [f64; 2]) {
        let Some(Entry::Place(place)) = self.day().entry(List::Places, id) else { return };
        let Some([lat, lon]) = position(&place).map(to) else { return };
        let place = Place { lat: Some(lat), lon: Some(lon), ..place };
        match travel::with_entry(self.document.to_day(), Some(id), Entry::Place(place.clone())) {
            Ok(day) => {
                self.edit(format!("Move {}", place.label()), format!("Moved {}", place.label()), |edited| {
                    *edited = day
                });
                *self.places.pin.get_mut() = None;
                self.places.book.remember(vec![place]);
                self.fetch_roads(ctx, false);
            }
            Err(causes) => {
                self.notice = causes.first().map(|cause| Notice::Refused(format!("{id} was not moved: {cause}")));
            }
        }
    }
}
