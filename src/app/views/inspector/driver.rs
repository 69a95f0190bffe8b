//! A driver and their shift.

use egui::{Align2, RichText, Sense, Ui, vec2};
use egui_phosphor::regular as icon;

use crate::app::advise::panel;
use crate::app::cargo::mark;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{self, BODY, palette, regular, strong};
use crate::app::widgets::{self, Look, fact};
use crate::app::work::{Call, CallKind};
use crate::day::spaces;
use crate::problem::{DriverIx, Seconds, Time};
use crate::wording;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output, driver: DriverIx) {
    let (day, lane) = (desk.day(), desk.board().lane(driver));
    let record = &desk.booked_day().drivers[driver.ix()];
    widgets::title(ui, &lane.name);
    widgets::muted(ui, day.places.iter().find(|place| place.id == record.base).map_or("", |place| place.label()));
    ui.add_space(4.0);
    widgets::command(ui, desk, out, Look::Plain, Command::ToggleLock);
    widgets::section(ui, "Shift");
    summary(ui, desk, driver);
    if let Some(limit) = record.max_drive_min.filter(|_| lane.work.is_none() || desk.now().is_some()) {
        fact(ui, "At the wheel", format!("{} at most", wording::span(crate::travel::seconds(limit))));
    }
    if !record.phone.is_empty() {
        fact(ui, "Phone", &record.phone);
    }
    if !record.skills.is_empty() {
        fact(ui, "Skills", record.skills.join(", "));
    }
    if let Some(why) = desk.absence(driver) {
        return widgets::muted(ui, format!("{why}."));
    }
    if lane.work.is_none() {
        widgets::muted(ui, "Not working. Pick a ride below, or drop one on this row, to call the driver in.");
    }
    panel::for_driver(ui, desk, out, driver);
    if let Some(work) = &lane.work {
        // A snapshot's cost leaves out what has been driven.
        if desk.now().is_none() {
            widgets::section(ui, "Cost");
            widgets::ledger(ui, &work.lines, work.cost, |amount| desk.format().money(amount));
        }
        itinerary(ui, desk, out, driver);
    }
}

pub fn tip(ui: &mut Ui, desk: &Desk, driver: DriverIx) {
    ui.set_width(250.0);
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.label(RichText::new(&desk.board().lane(driver).name).font(theme::strong(BODY)));
    summary(ui, desk, driver);
}

fn summary(ui: &mut Ui, desk: &Desk, driver: DriverIx) {
    let (lane, format) = (desk.board().lane(driver), desk.format());
    let from = || format!("from {}", desk.board().moment(lane.free_from));
    fact(ui, "Available", lane.free_until.map_or_else(from, |until| desk.board().period(lane.free_from, until)));
    let Some(work) = &lane.work else { return };
    fact(ui, "Works", desk.board().period(work.start, work.end));
    fact(ui, "Length", wording::span(work.end - work.start));
    if work.overtime > Seconds::ZERO {
        fact(ui, "Overtime", wording::span(work.overtime));
    }
    let cars = work.cars.iter().map(|&car| &desk.day().cars[car]);
    fact(
        ui,
        "Car",
        cars.map(|car| format!("{} {}", car.id, car.name).trim().into()).collect::<Vec<String>>().join(", "),
    );
    let mut room: Vec<_> = work.cars.iter().map(|&car| spaces::in_words(&desk.day().cars[car].spaces)).collect();
    room.dedup();
    if room.iter().any(|words| !words.is_empty()) {
        fact(ui, "Room for", room.join("; "));
    }
    if let Some(level) = work.cargo.fullest().filter(|_| desk.board().shares) {
        fact(ui, "Most on board", level.fill());
    }
    if desk.now().is_some() {
        return fact(ui, "Rides to come", wording::count(work.rides));
    }
    fact(ui, "At the wheel", wording::span_of(work.driving, desk.day().drivers[driver.ix()].max_drive_min));
    fact(ui, "Rides", wording::count(work.rides));
    fact(ui, "Distance", format!("{} · {} empty", format.distance(work.km), format.distance(work.empty_km)));
}

/// The shift's calls in order, numbered as on the map.
pub fn itinerary(ui: &mut Ui, desk: &Desk, out: &mut Output, driver: DriverIx) {
    let lane = desk.board().lane(driver);
    let Some(work) = &lane.work else { return };
    widgets::section(ui, &format!("{}’s route", lane.name));
    ui.spacing_mut().item_spacing.y = 0.0;
    let mut date = String::new();
    for call in &work.calls {
        if desk.board().has_several_days() && date != desk.format().date(call.at) {
            date = desk.format().date(call.at);
            ui.add_space(4.0);
            ui.label(RichText::new(&date).font(strong(theme::SMALL)).color(palette(ui).muted));
        }
        call_row(ui, desk, out, driver, call);
    }
}

/// Empty unless one of several tours leaves then.
fn car_taken(desk: &Desk, driver: DriverIx, at: Time) -> String {
    let work = desk.board().lane(driver).work.iter().filter(|work| work.cars.len() > 1);
    let taken = work.flat_map(|work| work.tours.iter().zip(&work.cars)).find(|((leave, _), _)| *leave == at);
    taken.map(|(_, &car)| format!("Takes {}", desk.day().cars[car].id)).unwrap_or_default()
}

fn call_row(ui: &mut Ui, desk: &Desk, out: &mut Output, driver: DriverIx, call: &Call) {
    let colors = palette(ui);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 23.0), Sense::click());
    if !ui.is_rect_visible(rect) {
        return;
    }
    let (place, time) = (desk.day().places[call.place].label(), desk.format().time(call.at));
    let (focus, note) = match call.kind {
        CallKind::Stop { ride, .. } => (Focus::Ride(ride), desk.ride_id(ride)),
        CallKind::Break => (Focus::Driver(driver), "Break"),
        CallKind::Night => (Focus::Driver(driver), "Night"),
        CallKind::Free => (Focus::Driver(driver), "Free"),
        CallKind::Base => (Focus::Driver(driver), ""),
    };
    let note = match call.kind {
        CallKind::Base => car_taken(desk, driver, call.at),
        CallKind::Stop { ride, .. } => format!("{}{note}", mark(&desk.day().rides[ride.ix()].takes)),
        _ => note.into(),
    };
    let note = call.load.map_or(note.clone(), |load| format!("{note}  {} {load}", icon::PACKAGE));
    let painter = ui.painter();
    let badge = rect.left_center() + vec2(9.0, 0.0);
    if let CallKind::Stop { number, .. } = call.kind {
        if [desk.selection, desk.hover].contains(&Some(focus)) {
            let wash = if desk.selection == Some(focus) { colors.accent_wash } else { colors.shift };
            painter.rect_filled(rect.expand2(vec2(6.0, 0.0)), 0, wash);
        }
        painter.circle_filled(badge, 8.5, colors.accent);
        painter.text(badge, Align2::CENTER_CENTER, number, strong(10.0), colors.on_accent);
    } else {
        let symbol = match call.kind {
            CallKind::Break => icon::COFFEE,
            CallKind::Night => icon::MOON,
            CallKind::Free => icon::CAR_PROFILE,
            _ => icon::GARAGE,
        };
        painter.text(badge, Align2::CENTER_CENTER, symbol, regular(15.0), colors.muted);
    }
    painter.text(rect.left_center() + vec2(26.0, 0.0), Align2::LEFT_CENTER, &time, regular(12.0), colors.muted);
    let (note, ink) =
        if call.late > Seconds::ZERO { (format!("{} {note}", icon::CLOCK), colors.bad) } else { (note, colors.muted) };
    let note = painter.text(rect.right_center(), Align2::RIGHT_CENTER, note, regular(12.0), ink);
    let at = rect.left_center() + vec2(if desk.format().units.twelve_hours { 84.0 } else { 68.0 }, 0.0);
    widgets::line(painter, at, note.left() - at.x - 6.0, place, regular(12.5), colors.text);
    widgets::name(&response, || format!("{time} {place}"));
    if response.hovered() {
        out.hover = Some(focus);
    }
    if response.clicked() {
        out.push(Command::Reveal(focus));
    }
}
