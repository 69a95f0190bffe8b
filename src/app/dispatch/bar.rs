//! The live day's clock and its controls, its figures, and the warning when its file cannot be written.

use egui::{Frame, Panel, RichText, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, GAP, palette};
use crate::app::widgets::{self, Look, fact};
use crate::live::RideStatus;
use crate::session::SPEEDS;
use crate::wording::{count, counted};

pub fn clock(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (Some(now), status, colors) = (desk.now(), &desk.edition().dispatch, palette(ui)) else { return };
    ui.label(RichText::new(desk.board().moment(now)).font(theme::strong(20.0)));
    let Some((_, chosen)) = status.pace else {
        let (symbol, words, ink) = match status.is_stopped {
            _ if desk.has_ended() => (icon::FLAG_CHECKERED, "Ended", colors.muted),
            true => (icon::PAUSE, "Not today", colors.warn),
            false => (icon::BROADCAST, "Live", colors.good),
        };
        ui.label(RichText::new(format!("{symbol}  {words}")).color(ink));
        return;
    };
    ui.label(RichText::new(format!("{}  Simulation", icon::FLASK)).color(colors.warn));
    ui.spacing_mut().item_spacing.x = 2.0;
    ui.spacing_mut().button_padding.x = 7.0;
    for action in [Action::PlayOrPause, Action::SkipAhead, Action::EndSimulation] {
        widgets::command(ui, desk, out, Look::Icon, Command::Dispatch(action));
    }
    ui.menu_button(format!("{chosen}×  {}", icon::CARET_DOWN), |ui| {
        for speed in SPEEDS {
            let look = Look::Choice(speed == chosen);
            widgets::command(ui, desk, out, look, Command::Dispatch(Action::Speed(speed)));
        }
    });
}

pub fn warning(ui: &mut Ui, desk: &Desk) {
    let Some(why) = &desk.edition().unwritten else { return };
    let colors = palette(ui);
    let words = format!("{why}\nNothing more is accepted until the day can be written. Save as… moves it elsewhere.");
    Panel::top("not written").frame(Frame::new().fill(colors.bad_wash)).show(ui, |ui| {
        widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, &words);
    });
}

/// The whole day at a glance, for the inspector.
pub fn summary(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    use RideStatus::*;
    let (Some(past), day, status) = (desk.document.past(), desk.booked_day(), &desk.edition().dispatch) else { return };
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
    fact(ui, "Re-planning", if status.is_replanning { "At work" } else { "Waiting" });
    let followed = day.live.as_ref().and_then(|state| std::path::Path::new(state.follows.as_ref()?).file_name());
    fact(ui, "Events file", followed.map_or("None".into(), |name| name.to_string_lossy().into_owned()));
    ui.add_space(GAP);
    let follow = if followed.is_some() { Action::Follow(None) } else { Action::ChooseEvents };
    for action in [follow, Action::Simulate, Action::AskToEnd, Action::GoLive] {
        if action.is_enabled(desk) {
            widgets::command(ui, desk, out, Look::Plain, Command::Dispatch(action));
        }
    }
}
