//! The Hand out dialog.

use egui::{Align, ComboBox, Frame, Grid, Id, Layout, Modal, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::{Action, Form};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::handout::{Kind, Paper, Whose};
use crate::wording::counted;

const KINDS: [(Kind, &str, &str); 7] = [
    (Kind::Sheets, "Run sheets", "PDF, each driver on a new page"),
    (Kind::Jobs, "Job list", "PDF of all jobs by time, for the desk"),
    (Kind::Review, "Supervisor’s review", "PDF of the figures and what needs a decision"),
    (Kind::Excel, "Roster for Excel", "Rides, shifts and every step"),
    (Kind::Csv, "Roster as CSV", "A row for each ride"),
    (Kind::Calendar, "Calendar", "Shifts, rides and breaks, for a phone"),
    (Kind::Routes, "Routes", "GeoJSON, for a map program"),
];

/// Returns whether the user backed out.
pub fn modal(ui: &Ui, title: &str, contents: impl FnOnce(&mut Ui)) -> bool {
    let modal = Modal::new(Id::new(title)).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
    let shown = modal.show(ui.ctx(), |ui| {
        ui.set_width(480.0);
        widgets::title(ui, title);
        ui.add_space(GAP / 2.0);
        contents(ui);
    });
    shown.should_close()
}

/// Laid out from the right. Enter gives the first.
pub fn answers(ui: &mut Ui, desk: &Desk, out: &mut Output, commands: impl IntoIterator<Item = Command>) {
    let is_entered = ui.memory(|memory| memory.focused().is_none()) && ui.input(|it| it.key_pressed(egui::Key::Enter));
    let buttons = |ui: &mut Ui| {
        for (position, command) in commands.into_iter().enumerate() {
            if position == 0 && is_entered && command.is_enabled(desk) {
                out.push(command.clone());
            }
            widgets::command(ui, desk, out, if position == 0 { Look::Primary } else { Look::Plain }, command);
        }
    };
    ui.add_space(1.5 * GAP);
    ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), buttons));
}

pub fn show(ui: &Ui, desk: &Desk, out: &mut Output) {
    let state = &desk.handout;
    let Some(before) = state.form.as_ref().filter(|_| state.chooser.is_none()) else { return };
    let mut form = before.clone();
    let closed = modal(ui, "Hand out", |ui| {
        ui.add_enabled_ui(state.task.is_none(), |ui| choices(ui, desk, &mut form));
        ui.add_space(GAP / 2.0);
        ScrollArea::vertical().max_height(150.0).min_scrolled_height(150.0).show(ui, |ui| news(ui, desk));
        let first = if matches!(state.outcome, Some(Ok(_))) { Some(Action::Open) } else { None };
        answers(ui, desk, out, first.into_iter().chain([Action::Choose, Action::Close]).map(Command::Handout));
    });
    if closed && state.task.is_none() {
        out.push(Command::Handout(Action::Close));
    } else if form != *before {
        out.commands.insert(0, Command::Handout(Action::Edit(form)));
    }
}

fn choices(ui: &mut Ui, desk: &Desk, form: &mut Form) {
    Grid::new("handout kinds").spacing([2.0 * GAP, GAP]).show(ui, |ui| {
        for (kind, name, about) in KINDS {
            if ui.radio_value(&mut form.kind, kind, name).changed()
                && kind == Kind::Calendar
                && form.whose == Whose::All
            {
                form.whose = Whose::Each;
            }
            ui.weak(about);
            ui.end_row();
        }
    });
    ui.separator();
    let day = desk.booked_day();
    let takers =
        || day.drivers.iter().map(|it| (&it.id, &it.name)).chain(day.contractors.iter().map(|it| (&it.id, &it.name)));
    let words = |whose: &Whose| match whose {
        Whose::All => "Everyone, in one file".to_owned(),
        Whose::Each => "Everyone, a file each".into(),
        Whose::Changed => format!("Only what has changed ({})", desk.handout.changed),
        Whose::One(id) => match takers().find(|taker| taker.0 == id) {
            Some((_, name)) if !name.is_empty() && name != id => format!("{id} · {name}"),
            _ => id.clone(),
        },
    };
    ui.spacing_mut().interact_size.y = 26.0;
    ui.horizontal(|ui| {
        ui.add_enabled_ui(form.kind != Kind::Review, |ui| {
            let label = ui.label("For");
            let list =
                ComboBox::from_id_salt("handout whose").width(220.0).truncate().selected_text(words(&form.whose()));
            let list = list.show_ui(ui, |ui| {
                let changed = (desk.handout.changed > 0).then_some(Whose::Changed);
                for whose in changed
                    .into_iter()
                    .chain([Whose::All, Whose::Each])
                    .chain(takers().map(|it| Whose::One(it.0.clone())))
                {
                    let words = words(&whose);
                    ui.selectable_value(&mut form.whose, whose, words);
                }
            });
            list.response.labelled_by(label.id);
        });
        ui.add_space(GAP);
        ui.add_enabled_ui(matches!(form.kind, Kind::Sheets | Kind::Jobs | Kind::Review), |ui| {
            ui.label("Paper");
            ui.radio_value(&mut form.paper, Paper::A4, "A4");
            ui.radio_value(&mut form.paper, Paper::Letter, "Letter");
        });
    });
    if desk.handout.links.is_some() && form.kind == Kind::Sheets {
        widgets::tick(ui, &mut form.has_codes, "With a QR code that opens the driver’s page");
    }
}

fn news(ui: &mut Ui, desk: &Desk) {
    let (state, colors) = (&desk.handout, palette(ui));
    let warn = |ui: &mut Ui, text: &str| widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, text);
    if desk.edition().behind_trial().is_some() || desk.edition().is_simulation() {
        warn(ui, "This is a what-if or a simulation, not the real plan.");
    } else if desk.is_solving() {
        warn(ui, "The solver is still changing the plan.");
    }
    match &state.outcome {
        None if state.task.is_some() => widgets::muted(ui, "Writing…"),
        None if state.changed > 0 => widgets::muted(ui, "A sheet that replaces an earlier one says what has changed."),
        None => widgets::muted(ui, "Distances and times are written as the View menu sets them."),
        Some(Err(why)) => widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, why),
        Some(Ok(written)) => {
            let what = match (&written.files[..], &state.folder) {
                ([file], _) => file.display().to_string(),
                (files, folder) => {
                    format!("{} in {}", counted(files.len(), "file"), folder.clone().unwrap_or_default().display())
                }
            };
            widgets::callout(ui, (colors.good, colors.good_wash), icon::CHECK, &format!("Wrote {what}"));
            written.warnings.iter().for_each(|warning| warn(ui, warning));
        }
    }
}
