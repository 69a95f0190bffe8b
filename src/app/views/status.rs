//! The last thing that happened, and the chart's legend.

use egui::{Align, Label, Layout, RichText, Ui};
use egui_phosphor::regular as icon;

use super::chart;
use crate::app::command::Output;
use crate::app::desk::{Desk, Notice};
use crate::app::theme::{SMALL, palette};

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output, by_car: bool) {
    let colors = palette(ui);
    let (icon, words, ink) = match &desk.notice {
        _ if desk.drag.is_some() => (icon::HAND_GRABBING, "Drop on a row or the tray. Esc cancels.", colors.muted),
        Some(Notice::Refused(words)) => (icon::WARNING_CIRCLE, words.as_str(), colors.bad),
        Some(Notice::Done(words)) => (icon::CHECK_CIRCLE, words.as_str(), colors.text),
        None if desk.is_solving() => (icon::INFO, "Solving. You can go on editing.", colors.muted),
        None if !desk.shows_chart() => ("", "", colors.muted),
        None if desk.day().drivers.is_empty() && desk.now().is_none() => ("", "", colors.muted),
        None if desk.board().is_blank() && desk.now().is_none() => {
            (icon::INFO, "Press Solve to plan the day.", colors.muted)
        }
        None => (icon::INFO, "Drag a ride to see what moving it would cost.", colors.muted),
    };
    ui.horizontal(|ui| {
        if desk.is_sample() {
            let label = RichText::new(" Sample day ").size(SMALL).color(colors.warn).background_color(colors.warn_wash);
            ui.label(label).on_hover_text("Its bookings are invented. File → Import plans your own.");
        }
        crate::app::share::view::chip(ui, desk, out);
        ui.label(RichText::new(icon).color(ink));
        ui.add(Label::new(RichText::new(words).size(SMALL + 0.5).color(ink)).truncate());
        if desk.shows_chart() && ui.available_width() > chart::LEGEND_WIDTH {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| chart::legend(ui, desk, by_car));
        }
    });
}
