//! The six figures that weights act on, beside those of the plan that this one is compared with.

use egui::{Align, Align2, Layout, Rect, Sense, Stroke, Ui, UiBuilder, pos2, vec2};

use super::Action;
use super::figures::Figures;
use super::parts;
use crate::advice::report::Scorecard;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, SMALL, palette};
use crate::app::widgets::{self, Look};
use crate::wording::count;

pub const HEIGHT: f32 = 220.0;
const ROW: f32 = 23.0;

const NAMES: [&str; 6] = ["Work assigned", "Drivers", "Cars", "Upgrades", "Empty driving", "Waiting"];

fn cells(card: &Scorecard) -> [String; 6] {
    // Rounded down, so that 100% means all.
    let assigned = format!("{:.1}%", (card.assigned_percent * 10.0 + 1e-6).floor() / 10.0);
    let [drivers, cars, upgrades] = [card.drivers, card.cars, card.upgrades as usize].map(count);
    [assigned, drivers, cars, upgrades, parts::span(card.empty_min), parts::span(card.waiting_min)]
}

pub fn show(ui: &mut Ui, rect: Rect, desk: &Desk, figures: &Figures, out: &mut Output) {
    let approved = figures.report.approved.as_ref().map(|approved| (["Approved", "Now"], &approved.scorecard));
    let compared = figures.real_scorecard.as_ref().map(|card| (["Real day", "What if"], card)).or(approved);
    parts::card(ui, rect, "Scorecard", |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.add_space(4.0);
        let [before, now] = compared.map_or(["", "This plan"], |(headings, _)| headings);
        row(ui, ["", before, now], true);
        let before = compared.map(|(_, card)| cells(card)).unwrap_or_default();
        for ((name, before), now) in NAMES.into_iter().zip(before).zip(cells(&figures.report.scorecard)) {
            row(ui, [name, &before, &now], false);
        }
    });
    let corner = UiBuilder::new().max_rect(rect.shrink2(vec2(14.0, 9.0))).layout(Layout::right_to_left(Align::Min));
    widgets::command(&mut ui.new_child(corner), desk, out, Look::Plain, Command::Review(Action::AskWeights));
}

fn row(ui: &mut Ui, [name, before, now]: [&str; 3], is_heading: bool) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    let (colors, painter, y) = (palette(ui), ui.painter(), rect.center().y);
    let (plain, strong, ink) = match is_heading {
        true => (theme::strong(SMALL), theme::strong(SMALL), colors.muted),
        false => (theme::regular(BODY), theme::strong(BODY), colors.text),
    };
    painter.text(rect.left_center(), Align2::LEFT_CENTER, name, plain.clone(), ink);
    painter.text(pos2(rect.right() - 0.32 * rect.width(), y), Align2::RIGHT_CENTER, before, plain, colors.muted);
    painter.text(rect.right_center(), Align2::RIGHT_CENTER, now, strong, ink);
    if !is_heading {
        painter.hline(rect.x_range(), rect.top() + 0.5, Stroke::new(1.0, colors.faint_line));
        widgets::name(&response, || match before {
            "" => format!("{name} in this plan: {now}"),
            _ => format!("{name} in this plan: {now}, against {before}"),
        });
    }
}
