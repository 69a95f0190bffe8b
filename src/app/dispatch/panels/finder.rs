//! "Where is my car?": one search for a ride in any status.

use egui::{Frame, Key, Label, Margin, RichText, ScrollArea, Stroke, TextEdit, Ui};
use egui_phosphor::regular as icon;

use super::digest::{Digest, Line};
use super::{queue, report};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{BODY, RADIUS, palette, strong};
use crate::app::widgets;
use crate::day::{Happening, Ride, fold};
use crate::live::RideStatus;
use crate::wording::count;

const MOST_SHOWN: usize = 12;
/// Fewer digits are more likely part of a ride's id or a flight.
const LEAST_PHONE_DIGITS: usize = 4;

#[derive(Default)]
pub struct Finder {
    typed: String,
    wants_keys: bool,
    /// The version and the words that these were found for, by their positions in the day's rides.
    found: (u64, String, Vec<usize>),
}

/// A phone number is found however it is spaced, and so is a flight.
fn is_meant(ride: &Ride, typed: &str) -> bool {
    let bare = |text: &str| fold(text).replace(|letter: char| !letter.is_alphanumeric(), "");
    let (sought, all) = (bare(typed), fold(&format!("{} {}", ride.id, ride.passenger)));
    let is_number = sought.len() >= LEAST_PHONE_DIGITS && sought.bytes().all(|it| it.is_ascii_digit());
    !sought.is_empty()
        && (fold(typed).split_whitespace().all(|word| all.contains(word))
            || bare(&ride.flight).contains(&sought)
            || is_number && bare(&ride.phone).contains(sought.trim_start_matches('0')))
}

impl Finder {
    pub fn seek(&mut self, ride: Option<String>) {
        self.wants_keys = ride.is_none();
        self.typed = ride.unwrap_or_default();
    }

    /// Returns whether something is sought.
    pub fn field(&mut self, ui: &mut Ui) -> bool {
        let glass = RichText::new(icon::MAGNIFYING_GLASS).color(palette(ui).muted);
        let field = TextEdit::singleline(&mut self.typed)
            .prefix(glass)
            .hint_text("Name, phone, flight or ride")
            .char_limit(200);
        let response = ui.add(field.margin(Margin::symmetric(8, 5)).desired_width(f32::INFINITY));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label("Find a ride"));
        if std::mem::take(&mut self.wants_keys) {
            response.request_focus();
        }
        let escapes =
            ui.input(|input| input.key_pressed(Key::Escape)) && ui.memory(|it| it.top_modal_layer().is_none());
        if escapes
            || !self.typed.trim().is_empty() && ui.button(format!("{}  Back to the queue", icon::ARROW_LEFT)).clicked()
        {
            self.typed.clear();
        }
        !self.typed.trim().is_empty()
    }

    /// Returns a ride whose booking is to be edited.
    pub fn results<'a>(&mut self, ui: &mut Ui, desk: &'a Desk, digest: &Digest, out: &mut Output) -> Option<&'a Ride> {
        let (day, typed, mut edited) = (desk.booked_day(), self.typed.trim(), None);
        if (self.found.0, self.found.1.as_str()) != (desk.document.version(), typed) {
            let exact = day.rides.iter().position(|ride| ride.id.eq_ignore_ascii_case(typed));
            let mut found: Vec<usize> = (0..day.rides.len())
                .filter(|&at| exact.map_or_else(|| is_meant(&day.rides[at], typed), |it| it == at))
                .collect();
            found.sort_by_key(|&at| {
                (digest.rides[at].status == RideStatus::Done, day.rides[at].first_time().map(|it| it.local))
            });
            self.found = (desk.document.version(), typed.into(), found);
        }
        let (found, cancelled) =
            (&self.found.2, Vec::from_iter(day.cancelled.iter().filter(|it| is_meant(&it.ride, typed))));
        ScrollArea::vertical().id_salt("found").auto_shrink(false).show(ui, |ui| {
            for (ride, line) in found.iter().take(MOST_SHOWN).map(|&at| (&day.rides[at], &digest.rides[at])) {
                let frame = Frame::new().fill(palette(ui).surface).stroke(Stroke::new(1.0, palette(ui).line));
                if frame.corner_radius(RADIUS).inner_margin(8).show(ui, |ui| card(ui, desk, ride, line, out)).inner {
                    edited = Some(ride);
                }
            }
            cancelled.iter().take(MOST_SHOWN).for_each(|it| queue::cancellation(ui, desk, it, out));
            match found.len() {
                0 if cancelled.is_empty() => widgets::muted(ui, "No ride matches."),
                many if many > MOST_SHOWN => widgets::muted(ui, format!("And {} more.", count(many - MOST_SHOWN))),
                _ => {}
            }
        });
        edited
    }
}

/// Returns whether the booking is to be edited.
fn card(ui: &mut Ui, desk: &Desk, ride: &Ride, line: &Line, out: &mut Output) -> bool {
    use RideStatus::*;
    let (names, board, status) = (&desk.document.problem().names, desk.board(), line.status);
    ui.set_width(ui.available_width());
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 16.0;
    ui.label(RichText::new(format!("{} · {}", ride.id, status.label_for(ride.is_job()))).font(strong(BODY)));
    let booked = ride.first_time().map(|when| format!("booked for {}", board.moment(desk.format().time_of(&when))));
    let about =
        [&ride.passenger, &ride.phone, &ride.flight].into_iter().cloned().chain(booked).filter(|it| !it.is_empty());
    ui.add(Label::new(about.collect::<Vec<_>>().join(" · ")).wrap());
    widgets::muted(ui, &line.route);
    let taker = line.taker.as_deref().and_then(|id| names.taker(id));
    let verb = match status {
        OnBoard => "arrives at",
        Done => "arrived at",
        _ => "picks up at",
    };
    let car = line
        .expected
        .as_ref()
        .map(|(car, time)| format!(" in {car} {verb} {}", board.moment(*time)))
        .unwrap_or_default();
    taker
        .into_iter()
        .for_each(|taker| _ = ui.label(RichText::new(format!("{}{car}", desk.name_of(taker))).font(strong(BODY))));
    ui.add_space(4.0);
    let driver = line.taker.as_deref().and_then(|id| names.driver(id));
    let focus = names.ride(&ride.id).map(Focus::Ride).or(driver.map(Focus::Driver));
    let ride_id = ride.id.clone();
    let next = match status {
        OnTheWay | Waiting | Dispatched | Farmed => Some(("Take back", report(Happening::TakeBack { ride_id }))),
        OnBoard if !ride.is_job() => Some(("Rescue", report(Happening::Rescue { ride_id }))),
        _ => None,
    };
    let buttons = ui.horizontal(|ui| {
        for (words, command) in focus.map(|focus| ("Show", Command::Reveal(focus))).into_iter().chain(next) {
            if ui.add_enabled(command.is_enabled(desk), egui::Button::new(words)).clicked() {
                out.push(command);
            }
        }
        !matches!(status, OnBoard | Done)
            && desk.link.can_write()
            && !desk.has_ended()
            && ui.button("Edit booking").clicked()
    });
    buttons.inner
}
