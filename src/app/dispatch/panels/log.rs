//! The latest of what happened and who decided it, newest first.

use egui::{Label, RichText, ScrollArea, Ui};

use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::review::{Action, Page};
use crate::app::theme::{GAP, SMALL, palette};
use crate::app::widgets::{self, Look};

/// The rest is in Review, where it can be searched.
const SHOWN: usize = 50;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let colors = palette(ui);
    widgets::command(ui, desk, out, Look::Plain, Command::Review(Action::Turn(Page::History)));
    ScrollArea::vertical().id_salt("log").auto_shrink(false).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for entry in desk.edition().history.iter().rev().take(SHOWN).filter(|entry| entry.outcome.live) {
            let time = desk.board().moment(desk.format().time_of(&entry.operation.at));
            let fate = if entry.is_refused() { entry.outcome.fate.label() } else { "" };
            let heading: Vec<&str> =
                [&*time, &entry.operation.by, fate].into_iter().filter(|it| !it.is_empty()).collect();
            let ink = if entry.is_refused() { colors.bad } else { colors.muted };
            ui.add(Label::new(RichText::new(heading.join(" · ")).size(SMALL).color(ink)).truncate());
            ui.add(Label::new(entry.text()).wrap());
            ui.add_space(GAP);
        }
    });
}
