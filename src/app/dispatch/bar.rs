//! The live day's clock and its controls, its figures, and the warning when its file cannot be written.

use egui::{Frame, Panel, RichText, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use super::pace::SPEEDS;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, GAP, palette};
use crate::app::widgets::{self, Look, fact};
use crate::live::RideStatus;
use crate::wording::{count, counted};

pub fn clock(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (Some(session), Some(now)) = (&desk.dispatch.session, desk.now()) else { return };
    let colors = palette(ui);
    ui.label(RichText::new(desk.board().moment(now)).font(theme::strong(20.0)));
    if !desk.dispatch.is_simulation() {
        ui.label(RichText::new(format!("{}  Live", icon::BROADCAST)).color(colors.good));
        return;
    }
    ui.label(RichText::new(format!("{}  Simulation", icon::FLASK)).color(colors.warn));
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 7.0;
    for action in [Action::PlayOrPause, Action::SkipAhead, Action::EndSimulation] {
        widgets::command(ui, desk, out, Look::Icon, Command::Dispatch(action));
    }
    ui.menu_button(format!("{}×  {}", session.pace.speed, icon::CARET_DOWN), |ui| {
        for speed in SPEEDS {
            let look = Look::Choice(speed == session.pace.speed);
            widgets::command(ui, desk, out, look, Command::Dispatch(Action::Speed(speed)));
        }
    });
}

pub fn warning(ui: &mut Ui, desk: &Desk) {
    let Some((why, _)) = desk.dispatch.session.as_ref().and_then(|session| session.failure.as_ref()) else { return };
    let colors = palette(ui);
    let words = format!("{why}\nNothing more is accepted until the day can be written. Save as… moves it elsewhere.");
    Panel::top("not written").frame(Frame::new().fill(colors.bad_wash)).show(ui, |ui| {
        widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, &words);
    });
}

/// The whole day at a glance, for the inspector.
pub fn summary(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    use RideStatus::*;
    let (Some(session), Some(past)) = (&desk.dispatch.session, desk.document.past()) else { return };
    let day = session.live.day();
    widgets::title(ui, if day.name.is_empty() { desk.document.title() } else { day.name.clone() });
    widgets::muted(ui, format!("{} · {}", desk.format().date(past.now), counted(day.rides.len(), "ride")));
    let only_jobs = !day.rides.is_empty() && day.rides.iter().all(|ride| ride.is_job());
    widgets::section(ui, if only_jobs { "Jobs" } else { "Rides" });
    for status in [Done, OnBoard, Waiting, OnTheWay, Dispatched, Planned, Farmed, Unassigned, Missed] {
        let rides = past.statuses.values().filter(|&&it| it == status).count();
        fact(
            ui,
            &format!("{}  {}", super::past::symbol_for(status, only_jobs), status.label_for(only_jobs)),
            count(rides),
        );
    }
    widgets::section(ui, "The day");
    fact(ui, "Cost, driven and planned", desk.format().money(past.cost));
    fact(ui, "Cars on the road", count(past.cars.len()));
    fact(ui, "Re-planning", if session.is_replanning() { "At work" } else { "Waiting" });
    let followed = session.follower.as_ref().and_then(|follower| follower.path.file_name());
    fact(ui, "Events file", followed.map_or("None".into(), |name| name.to_string_lossy().into_owned()));
    ui.add_space(GAP);
    let action = if followed.is_some() { Action::Follow(None) } else { Action::ChooseEvents };
    widgets::command(ui, desk, out, Look::Plain, Command::Dispatch(action));
}
