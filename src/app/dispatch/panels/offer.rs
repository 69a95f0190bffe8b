//! What re-planning in the background has found, and whether it is applied without asking.

use egui::{Button, RichText, ScrollArea, Stroke, Ui, vec2};
use egui_phosphor::regular as icon;

use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::dispatch::Action;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::live::Offer;
use crate::wording::sentence;

fn summary(desk: &Desk, offer: &Offer) -> String {
    sentence(&offer.words(desk.format()))
}

/// One line below the other tabs while there is an offer. Returns whether it was clicked.
pub fn banner(ui: &mut Ui, desk: &Desk) -> bool {
    let (Some(offer), colors) = (desk.edition().dispatch.offer.as_deref(), palette(ui)) else { return false };
    let words = RichText::new(format!("{}  {}…", icon::SPARKLE, summary(desk, offer))).color(colors.good);
    let button = Button::new(words).fill(colors.good_wash).stroke(Stroke::new(1.0, colors.good)).truncate();
    ui.add(button.min_size(vec2(ui.available_width(), 28.0))).clicked()
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (colors, mut automatic) = (palette(ui), !desk.edition().dispatch.asks_first);
    ui.add_space(GAP / 2.0);
    if widgets::tick(ui, &mut automatic, "Apply improvements automatically").changed() {
        out.push(Command::Dispatch(Action::AutoApply(automatic)));
    }
    ui.add_space(GAP / 2.0);
    let Some(offer) = desk.edition().dispatch.offer.as_deref() else {
        widgets::command(ui, desk, out, Look::Plain, Command::Dispatch(Action::ReplanNow));
        let then = if automatic { "taken at once, and noted in the log" } else { "listed here for you to decide" };
        return widgets::muted(
            ui,
            format!("The rest of the day is re-planned in the background. A better plan is {then}."),
        );
    };
    widgets::muted(ui, "Nobody loses a car, or waits past what they were told.");
    widgets::callout(ui, (colors.good, colors.good_wash), icon::SPARKLE, &summary(desk, offer));
    ui.horizontal_wrapped(|ui| {
        widgets::command(ui, desk, out, Look::Primary, Command::Dispatch(Action::AcceptOffer));
        widgets::command(ui, desk, out, Look::Plain, Command::Dispatch(Action::DropOffer));
    });
    ScrollArea::vertical().id_salt("offer").auto_shrink(false).show(ui, |ui| {
        for change in &offer.moves {
            let focus = desk.document.problem().names.ride(&change.ride).map(Focus::Ride);
            let response = ui.add(Button::new(change.to_string()).frame_when_inactive(false).truncate());
            if response.hovered() {
                out.hover = focus;
            }
            out.commands.extend(focus.filter(|_| response.clicked()).map(Command::Reveal));
        }
    });
}
