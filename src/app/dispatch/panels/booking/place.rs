//! The places of a booking by phone: one of the day's, an address, or a click on the map.

use egui::{Align2, Button, RichText, Sense, Ui, vec2};
use egui_phosphor::regular as icon;

use super::super::fields;
use super::draft::new_place;
use crate::app::build::PlaceMap;
use crate::app::desk::Desk;
use crate::app::theme::{SMALL, palette};
use crate::app::widgets;
use crate::day::Place;
use crate::services::own_map;
use crate::travel::position;

const NAMES: [&str; 3] = ["From", "To", "By way of"];
const NO_PLACE: &str = "No such place. Click the pin, and then the map.";

#[derive(Default)]
pub struct PlaceFields {
    /// The field that a click on the map fills.
    picking: Option<usize>,
    map: PlaceMap,
    /// For each field, what was found for its text.
    found: [Found; 3],
}

#[derive(Default)]
struct Found {
    typed: String,
    sure: Option<Place>,
    others: Vec<Place>,
}

/// As `new_place` reads it.
fn with_coordinates(name: &str, [lat, lon]: [f64; 2]) -> String {
    format!("{name} {lat:.6}, {lon:.6}").trim_start().into()
}

impl PlaceFields {
    /// Returns the place's id. One that the day does not have is added to `new`.
    pub fn field(
        &mut self,
        ui: &mut Ui,
        desk: &Desk,
        (nth, focus): (usize, bool),
        typed: &mut String,
        new: &mut Vec<Place>,
    ) -> Option<String> {
        let (day, name) = (desk.booked_day(), NAMES[nth]);
        let field = fields::text(ui, name, "A place or an address", typed, focus).rect;
        let pin = Button::new(icon::MAP_PIN).small().selected(self.picking == Some(nth)).sense(Sense::CLICK);
        let pin = ui.place(Align2::RIGHT_BOTTOM.anchor_size(field.right_top() - vec2(0.0, 2.0), vec2(28.0, 18.0)), pin);
        widgets::name(&pin, || format!("On the map: {name}"));
        if pin.on_hover_text("Click it on the map").clicked() {
            self.picking = Some(nth).filter(|_| self.picking != Some(nth));
        }
        let found = &mut self.found[nth];
        if found.typed != *typed {
            let sure = desk.region.ready.as_ref().and_then(|region| own_map::sure_place(region, typed));
            *found = Found { typed: typed.clone(), sure, others: desk.other_places(typed) };
        }
        let known: Vec<_> = day.places.iter().map(|place| (&*place.id, place.label().to_owned())).collect();
        let matches = fields::matches(typed, &known);
        let is_exact =
            matches!(matches[..], [(id, label)] if *id == typed.trim() || label.eq_ignore_ascii_case(typed.trim()));
        // Main Street 1 is not the day's Main Street 12.
        let sure = found.sure.as_ref().filter(|_| !is_exact).and_then(position).map(|at| with_coordinates(typed, at));
        if let Some(place) = new_place(day, sure.as_ref().unwrap_or(typed), new) {
            let words = format!("{} New place: {}", icon::MAP_PIN, place.name);
            ui.label(RichText::new(words).size(SMALL).color(palette(ui).good));
            new.push(place.clone());
            return Some(place.id);
        }
        let id = (!matches.is_empty() || found.others.is_empty()).then(|| fields::suggest(ui, typed, &known, NO_PLACE));
        let others = found.others.iter().filter(|_| !is_exact).map(Place::label);
        if let Some(place) = widgets::suggestions(ui, others).map(|nth| &found.others[nth]) {
            *typed = with_coordinates(place.label(), position(place)?);
        }
        id.flatten()
    }

    /// Only while a place is being picked.
    pub fn map(&mut self, ui: &mut Ui, desk: &Desk, typed: [&mut String; 3]) {
        let Some(nth) = self.picking else { return };
        widgets::section(ui, &format!("{}: click one of the day’s places, or anywhere else", NAMES[nth]));
        let (places, miles) = (desk.booked_day().places.iter(), desk.format().units.miles);
        if let Some(click) =
            ui.allocate_ui(vec2(ui.available_width(), 300.0), |ui| self.map.show(ui, places, None, miles)).inner
        {
            *typed[nth] = click.on.map_or_else(|| with_coordinates("", click.at), |place| place.id.clone());
            self.picking = None;
        }
    }
}
