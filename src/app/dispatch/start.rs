//! Before the day is live: the two ways to begin, and what stands in their way.

use egui::{CentralPanel, Frame, Stroke, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::session::is_today;

const WIDTH: f32 = 520.0;

pub fn why_not_at_all(desk: &Desk) -> Option<String> {
    if desk.edition().behind_trial().is_some() {
        return Some("Keep or drop the what-if first.".into());
    }
    desk.day().drivers.is_empty().then(|| "This day has no drivers. Add them in Bookings.".into())
}

pub fn why_not_live(desk: &Desk) -> Option<String> {
    why_not_at_all(desk).or_else(|| {
        if !is_today(&desk.edition().state, desk.wall_time()) {
            let date = desk.format().date(desk.board().middle());
            return Some(format!("This day is {date}, not today. It can be simulated."));
        }
        (desk.edition().path.is_none() && desk.link.seat.is_none())
            .then(|| "Save the day first: every event is written to its file.".into())
    })
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let live = "Run the day on the real clock. What has been driven is fixed, each event is answered at once, and \
                the rest is re-planned in the background. Every change is on the disk before it is shown, \
                and can be undone.";
    let simulated = "Play the day on a fast clock, and try delays, breakdowns and new bookings. Each sample \
                     brings its own events. Your day and its file are not changed.";
    let choices = [
        ("Dispatch today", live, Action::GoLive, why_not_live(desk)),
        ("Rehearse", simulated, Action::Simulate, why_not_at_all(desk)),
    ];
    let colors = palette(ui);
    CentralPanel::no_frame().frame(Frame::new().fill(colors.panel)).show(ui, |ui| {
        let room = ui.available_rect_before_wrap();
        let column = room.shrink2(egui::vec2((room.width() - WIDTH) / 2.0, room.height() * 0.1));
        ui.scope_builder(egui::UiBuilder::new().max_rect(column), |ui| {
            for (title, words, action, obstacle) in choices {
                let card = Frame::new().fill(colors.surface).stroke(Stroke::new(1.0, colors.line));
                card.corner_radius(10).inner_margin(20).show(ui, |ui| {
                    ui.set_width(ui.available_width());
                    widgets::title(ui, title);
                    widgets::muted(ui, words);
                    ui.add_space(GAP);
                    match obstacle {
                        Some(why) => widgets::callout(ui, (colors.accent, colors.accent_wash), icon::INFO, &why),
                        None => widgets::command(ui, desk, out, Look::Primary, Command::Dispatch(action)),
                    }
                });
                ui.add_space(GAP);
            }
        });
    });
}
