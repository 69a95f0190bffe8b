//! The form for the road and address servers.

use egui::{DragValue, RichText, Ui};

use super::dialog::field;
use crate::app::desk::{Desk, Notice};
use crate::app::theme::{self, BODY, GAP, palette};
use crate::app::widgets;
use crate::services::{Dialect, Osrm, REQUESTS_PER_S, Server, Servers, ServiceError};
use crate::wording::sentence;

fn fault(address: &str) -> Option<ServiceError> {
    (!address.trim().is_empty()).then(|| Server::check(address).err()).flatten()
}

pub fn can_save(desk: &Desk) -> bool {
    let typed = desk.places.servers.borrow();
    *typed != desk.settings.servers && fault(&typed.osrm).or(fault(&typed.geocoder)).is_none()
}

pub fn save(desk: &mut Desk) {
    let typed = desk.places.servers.get_mut();
    *typed = Servers { osrm: typed.osrm.trim().into(), geocoder: typed.geocoder.trim().into(), ..*typed };
    desk.settings.servers = typed.clone();
    (desk.places.shapes, desk.notice) = (Default::default(), Some(Notice::Done("Saved the servers".into())));
}

pub fn show(ui: &mut Ui, desk: &Desk) {
    let mut typed = desk.places.servers.borrow_mut();
    let about = "An OSRM server gives times and distances along the roads. It is sent the places’ coordinates. \
                 Without one, times are estimates.";
    address(ui, "Road server", about, &mut typed.osrm, "http://localhost:5000");
    if let Ok(url) = Server::check(&typed.osrm) {
        let mut shown = typed.osrm_requests_per_s.unwrap_or_else(|| Osrm::usual_rate(&url));
        if ui.horizontal(|ui| rate(ui, "Road requests a second, at most", &mut shown)).inner {
            typed.osrm_requests_per_s = Some(shown);
        }
    }
    ui.add_space(2.0 * GAP);
    let about = "It is sent your customers’ addresses, so name your own server or a provider that you have terms with. \
                 The public Nominatim does not allow this use.";
    let example = if typed.dialect == Dialect::Photon { "http://localhost:2322" } else { "http://localhost:8080" };
    address(ui, "Address server", about, &mut typed.geocoder, example);
    ui.horizontal(|ui| {
        ui.radio_value(&mut typed.dialect, Dialect::Photon, "Photon");
        ui.radio_value(&mut typed.dialect, Dialect::Nominatim, "Nominatim");
        ui.add_space(2.0 * GAP);
        rate(ui, "Requests a second, at most", &mut typed.lookups_per_s);
    });
}

/// Whether it was changed.
fn rate(ui: &mut Ui, name: &str, per_s: &mut f64) -> bool {
    let label = ui.label(name);
    ui.add(DragValue::new(per_s).range(REQUESTS_PER_S).speed(0.05)).labelled_by(label.id).changed()
}

fn address(ui: &mut Ui, name: &str, about: &str, text: &mut String, example: &str) {
    let label = ui.label(RichText::new(name).font(theme::strong(BODY)));
    widgets::muted(ui, about);
    let field = field(text).hint_text(format!("None. For example {example}")).desired_width(480.0);
    let is_typing = ui.add(field).labelled_by(label.id).has_focus();
    if let Some(fault) = fault(text) {
        ui.colored_label(if is_typing { palette(ui).muted } else { palette(ui).bad }, sentence(&fault.to_string()));
    }
}
