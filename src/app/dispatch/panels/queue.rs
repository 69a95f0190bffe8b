//! The rides that need a person, each with what can be done about it.

use std::collections::HashMap;

use egui::{Button, Rect, RichText, ScrollArea, Sense, Stroke, StrokeKind, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::digest::Digest;
use super::{calls, report};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::dispatch::Action;
use crate::app::theme::{GAP, RADIUS, SMALL, palette, regular, strong};
use crate::app::{advise, arrange, widgets};
use crate::day::{Cancelled, Happening};
use crate::live::{Attention, Concern};
use crate::problem::{RideIx, Seconds, Time};
use crate::wording::{count, span};

const CARD: f32 = 60.0;
const BUTTON: f32 = 26.0;
const QUICK_DELAY_MIN: f64 = 10.0;
const SNOOZE: Seconds = Seconds::minutes(10);

/// Until when each ride is left out of the queue.
pub type Snoozed = HashMap<String, Time>;

pub fn dispatch(ride: &str) -> Command {
    report(Happening::Dispatch { ride_id: ride.into() })
}

pub fn delay(ride: &str) -> Command {
    report(Happening::Overrun { ride_id: ride.into(), minutes: QUICK_DELAY_MIN })
}

pub fn show(ui: &mut Ui, desk: &Desk, digest: &Digest, snoozed: &mut Snoozed, out: &mut Output) {
    snoozed.retain(|_, until| desk.now().is_some_and(|now| now < *until));
    ScrollArea::vertical().id_salt("queue").auto_shrink(false).show(ui, |ui| {
        if digest.queue.is_empty() && digest.calls.is_empty() {
            ui.add_space(GAP);
            widgets::muted(ui, "Nothing needs you now. Rides appear here half an hour before their drivers set off.");
        }
        ui.spacing_mut().item_spacing.y = 4.0;
        calls::list(ui, desk, digest, out);
        let (asleep, awake): (Vec<&Attention>, Vec<_>) =
            digest.queue.iter().partition(|item| snoozed.contains_key(&item.ride));
        if !awake.is_empty() {
            widgets::section(ui, &format!("Most urgent first · {}", count(awake.len())));
        }
        for item in awake {
            if card(ui, desk, digest, item, out) {
                snoozed.extend(desk.now().map(|now| (item.ride.clone(), now + SNOOZE)));
            }
        }
        if !asleep.is_empty() && ui.button(format!("{}  Wake {} snoozed", icon::ALARM, count(asleep.len()))).clicked() {
            snoozed.clear();
        }
        let cancelled: Vec<&Cancelled> = desk.booked_day().cancelled.iter().rev().collect();
        if !cancelled.is_empty() {
            widgets::section(ui, &format!("Cancelled · {}", count(cancelled.len())));
            advise::list(ui, "Cancelled", &cancelled, |ui, it| cancellation(ui, desk, it, out));
        }
    });
}

pub fn cancellation(ui: &mut Ui, desk: &Desk, Cancelled { ride, at, by, no_show, .. }: &Cancelled, out: &mut Output) {
    let (what, at) = (if *no_show { "No-show" } else { "Cancelled" }, desk.board().moment(desk.format().time_of(at)));
    let restore = report(Happening::Restore { ride_id: ride.id.clone() });
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            let button = ui.add_enabled(restore.is_enabled(desk), Button::new("Restore"));
            widgets::name(&button, || format!("Restore {}", ride.id));
            out.commands.extend((button.clicked() && !button.double_clicked()).then_some(restore));
            ui.with_layout(egui::Layout::left_to_right(egui::Align::Center), |ui| {
                ui.label(RichText::new(&ride.id).font(strong(12.5)));
                let words = RichText::new(format!("{what} {at} · {by}")).size(SMALL).color(palette(ui).muted);
                ui.add(egui::Label::new(words).truncate());
            });
        });
    });
}

/// Returns whether it was snoozed.
fn card(ui: &mut Ui, desk: &Desk, digest: &Digest, item: &Attention, out: &mut Output) -> bool {
    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), CARD));
    if !ui.is_rect_visible(rect) {
        return false;
    }
    let (colors, format, problem) = (palette(ui), desk.format(), desk.document.problem());
    let ride = problem.names.ride(&item.ride);
    let driver = item.driver.as_deref().and_then(|id| problem.names.driver(id));
    // A ride under way is no longer in the snapshot, so its driver stands for it.
    let focus = ride.map(Focus::Ride).or(driver.map(Focus::Driver));
    let (words, ink) = match &item.concern {
        Concern::Dispatch => {
            (format!("Sets off at {}", item.sets_off.map(|it| format.time(it)).unwrap_or_default()), colors.accent)
        }
        Concern::Stranded => ("On board a car that is out of service".into(), colors.bad),
        Concern::Declined => ("Declined: give it to somebody else".into(), colors.bad),
        Concern::Unseen => ("Not seen on the driver’s phone yet".into(), colors.warn),
        Concern::Late { by } => (format!("{} late", span(*by)), colors.bad),
        Concern::AtRisk { after, spare } if *spare < Seconds::ZERO => {
            (format!("{} late after {after}", span(-*spare)), colors.bad)
        }
        Concern::AtRisk { after, spare } => (format!("{} to spare after {after}", span(*spare)), colors.warn),
        Concern::Unassigned => {
            let why = ride.map(|ride| desk.board().why_unassigned(problem, desk.document.roster(), ride));
            (why.unwrap_or("Nobody has it").into(), colors.warn)
        }
    };
    let (id, mut is_snoozed) = (ui.id().with(&item.ride), false);
    let response = ui.interact(rect, id, Sense::click());
    widgets::name(&response, || format!("{}: {words}", item.ride));
    let (fill, edge) = match focus {
        Some(focus) if desk.is_selected(focus) => (colors.accent_wash, colors.accent),
        Some(focus) if desk.hover == Some(focus) => (colors.surface, colors.accent),
        _ => (colors.surface, colors.line),
    };
    ui.painter().rect(rect, RADIUS, fill, Stroke::new(1.0, edge), StrokeKind::Inside);

    let mut right = rect.right() - 4.0;
    for (symbol, name, commands) in actions(desk, item, ride).into_iter().chain([(
        icon::ALARM,
        format!("Snooze {} for 10 min", item.ride),
        Vec::new(),
    )]) {
        let place = Rect::from_min_size(pos2(right - BUTTON, rect.top() + 3.0), vec2(BUTTON, 22.0));
        right -= BUTTON + 2.0;
        let leads = symbol == icon::PAPER_PLANE_RIGHT;
        let face = RichText::new(symbol).size(14.0).color(if leads { colors.on_accent } else { colors.text });
        let button =
            if leads { Button::new(face).fill(colors.accent) } else { Button::new(face).frame_when_inactive(false) };
        let mut corner = ui.new_child(egui::UiBuilder::new().id_salt(id.with(&name)).max_rect(place));
        corner.spacing_mut().button_padding = vec2(2.0, 2.0);
        let pressed = corner.put(place, button.small());
        widgets::name(&pressed, || name.clone());
        // After the first click of a double one, another ride lies under the pointer.
        if pressed.clicked() && !pressed.double_clicked() {
            is_snoozed |= commands.is_empty();
            out.commands.extend(commands);
        }
        pressed.on_hover_text(name);
    }

    let (left, end) = (rect.left() + 10.0, rect.right() - 10.0);
    let write = |x: f32, y: f32, end: f32, text: &str, font, ink| {
        widgets::line(ui.painter(), pos2(x, rect.top() + y), end - x, text, font, ink).right() + GAP
    };
    let x = write(left, 14.0, right, &item.ride, strong(12.5), colors.text);
    let facts = [
        item.pickup.map(|time| desk.board().moment(time)),
        driver.map(|driver| desk.board().lane(driver).name.clone()),
    ];
    write(x, 14.0, right, &facts.into_iter().flatten().collect::<Vec<_>>().join(" · "), regular(12.5), colors.text);
    write(left, 32.0, end, digest.ride(&item.ride).map_or("", |line| &line.route), regular(SMALL), colors.muted);
    write(left, 48.0, end, &words, regular(SMALL), ink);
    if response.hovered() {
        out.hover = focus;
    }
    if response.clicked() {
        out.commands.extend(focus.map(Command::Reveal));
        out.commands.extend(ride.is_none().then(|| Command::Dispatch(Action::Open(item.ride.clone()))));
    }
    is_snoozed
}

/// A card's buttons from the right: the icon, the name and what a click does.
fn actions(desk: &Desk, item: &Attention, ride: Option<RideIx>) -> Vec<(&'static str, String, Vec<Command>)> {
    let id = &item.ride;
    let delayed = |id: &str| (icon::TIMER, format!("{id} takes {QUICK_DELAY_MIN} min longer"), vec![delay(id)]);
    let mut actions =
        Vec::from_iter(item.sets_off.map(|_| (icon::PAPER_PLANE_RIGHT, format!("Dispatch {id}"), vec![dispatch(id)])));
    let event = |symbol, words: String, what| (symbol, words, vec![report(what)]);
    actions.extend(match &item.concern {
        Concern::Late { .. } if ride.is_none() => Some(event(
            icon::ARROW_BEND_UP_RIGHT,
            format!("Take {id} back…"),
            Happening::TakeBack { ride_id: id.clone() },
        )),
        Concern::AtRisk { after, .. } if item.sets_off.is_none() => Some(delayed(after)),
        Concern::Stranded => {
            Some(event(icon::LIFEBUOY, format!("Send a rescue for {id}"), Happening::Rescue { ride_id: id.clone() }))
        }
        _ => None,
    });
    let Some(focus) = ride.map(Focus::Ride) else { return actions };
    let on_it = |command| vec![Command::Select(focus), command];
    let ask_where_to = on_it(Command::Arrange(arrange::Action::AskWhereTo));
    actions.push((icon::ARROW_BEND_UP_RIGHT, format!("Move or force {id}…"), ask_where_to));
    if desk.is_locked(focus) {
        actions.push((icon::LOCK_OPEN, format!("Unlock {id}"), on_it(Command::ToggleLock)));
    } else if item.driver.is_some() {
        actions.push((icon::LOCK, format!("Lock {id}"), on_it(Command::ToggleLock)));
    }
    actions
}
