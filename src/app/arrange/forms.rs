//! The questions that arranging asks: a reason to force, a yes to a repair, and two times.

use egui::{Align, Key, Layout, Margin, Response, RichText, ScrollArea, TextEdit, Ui};
use egui_phosphor::regular as icon;

use super::moves::Forcing;
use super::pins::Trial;
use super::{Action, End, View};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::problem::{DriverIx, Seconds, Time};
use crate::wording::sentence;

const LONGEST_TEXT: usize = 500;

impl View {
    pub(super) fn force(&mut self, ui: &mut Ui, desk: &Desk, forcing: &Forcing, out: &mut Output) {
        let (colors, forced) = (palette(ui), &forcing.forced);
        let (id, name) = (desk.ride_id(forcing.ride), desk.name_of(forcing.to));
        if !self.begun {
            self.fields[1].clone_from(&desk.user);
        }
        widgets::title(ui, format!("Force {id} on {name}?"));
        widgets::muted(ui, "It will be locked and flagged. The solver breaks these rules no further than you do.");
        widgets::section(ui, "Rules that it breaks");
        ScrollArea::vertical().max_height(170.0).show(ui, |ui| {
            for rule in &forced.broke {
                widgets::callout(ui, (colors.bad, colors.bad_wash), icon::PROHIBIT, &sentence(rule));
            }
        });
        widgets::fact(ui, "Change in cost", desk.format().change(forced.change));
        let reason = field(ui, "Reason", "Why the rules give way this time", &mut self.fields[0]);
        if !self.begun {
            reason.request_focus();
        }
        field(ui, "Decided by", "Your name", &mut self.fields[1]);
        let [reason, by] = self.fields.each_ref().map(|text| text.trim().to_owned());
        let ready = !reason.is_empty();
        answer(ui, desk, out, Action::Force { by, reason }, ready);
    }

    pub(super) fn hours(&mut self, ui: &mut Ui, desk: &Desk, driver: Option<DriverIx>, out: &mut Output) {
        let (format, board) = (desk.format(), desk.board());
        let work = driver.and_then(|driver| board.lane(driver).work.as_ref());
        let (title, help, hint, held) = match driver {
            Some(driver) => (
                format!("Pin {}’s hours", board.lane(driver).name),
                "A pinned end stays where it is. Leave a time empty for the solver to choose.",
                "Not pinned",
                End::BOTH.map(|end| end.pin(desk, driver)),
            ),
            None => (
                "Select hours".into(),
                "Re-solving then moves only the rides that are picked up in these hours.",
                "Such as 9:30 or 2 pm",
                [desk.hours.map(|hours| hours.0), desk.hours.map(|hours| hours.1)],
            ),
        };
        if !self.begun {
            self.fields = held.map(|time| time.map(|time| format.time(time)).unwrap_or_default());
        }
        widgets::title(ui, title);
        widgets::muted(ui, help);
        if let Some(work) = work {
            widgets::fact(ui, "The shift now", format.times(work.start, work.end));
        }
        let (mut times, mut ready) = ([None; 2], true);
        for (position, end) in End::BOTH.into_iter().enumerate() {
            let response = field(ui, end.name(), hint, &mut self.fields[position]);
            if !self.begun && position == 0 {
                response.request_focus();
            }
            let near = match work {
                Some(work) => [work.start, work.end][position],
                None => times[0].map_or(board.span.0, |start: Time| start + Seconds::MINUTE) + Seconds::hours(12),
            };
            match read(desk, driver, end, &self.fields[position], near) {
                Ok(time) => times[position] = time,
                Err(fault) => {
                    ready = false;
                    ui.label(RichText::new(fault).color(palette(ui).bad));
                }
            }
        }
        match (driver, times) {
            (Some(driver), _) => answer(ui, desk, out, Action::PinHours(driver, times), ready),
            (None, [Some(from), Some(to)]) => answer(ui, desk, out, Action::SelectHours(Some((from, to))), true),
            (None, _) => answer(ui, desk, out, Action::SelectHours(Some(board.span)), false),
        }
    }
}

fn read(desk: &Desk, driver: Option<DriverIx>, end: End, text: &str, near: Time) -> Result<Option<Time>, String> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    let time = desk.format().read_time(text, near).ok_or("Write a time such as 9:30 or 2 pm.")?;
    match driver.map(|driver| end.nearest(desk, driver, time)) {
        Some(allowed) if allowed != time => {
            Err(format!("The nearest time allowed is {}.", desk.format().time(allowed)))
        }
        _ => Ok(Some(time)),
    }
}

pub fn confirm(ui: &mut Ui, desk: &Desk, trial: &Trial, out: &mut Output) {
    widgets::title(ui, format!("{}?", trial.label));
    widgets::section(ui, "Rides that would move");
    ScrollArea::vertical()
        .max_height(260.0)
        .show(ui, |ui| trial.repairs.iter().for_each(|repair| _ = ui.label(repair)));
    ui.add_space(GAP);
    widgets::fact(ui, "Change in cost", desk.format().change(trial.change));
    answer(ui, desk, out, Action::AcceptTrial, true);
}

fn field(ui: &mut Ui, name: &str, hint: &str, text: &mut String) -> Response {
    widgets::section(ui, name);
    let edit = TextEdit::singleline(text).hint_text(hint).char_limit(LONGEST_TEXT).return_key(None);
    let response = ui.add(edit.margin(Margin::symmetric(8, 6)).desired_width(f32::INFINITY));
    ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// The action and Cancel. Enter gives the action, unless a button has the keys.
fn answer(ui: &mut Ui, desk: &Desk, out: &mut Output, action: Action, ready: bool) {
    let (command, given) = (Command::Arrange(action.clone()), out.commands.len());
    ui.add_space(2.0 * GAP);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.add_enabled_ui(ready, |ui| widgets::command(ui, desk, out, Look::Primary, command.clone()));
            widgets::command(ui, desk, out, Look::Plain, Command::Cancel);
        })
    });
    if ready && out.commands.len() == given && ui.input(|input| input.key_pressed(Key::Enter)) {
        out.push(command.clone());
    }
    // The other actions take their question from the desk themselves.
    if matches!(action, Action::PinHours(..) | Action::SelectHours(_)) && out.commands.last() == Some(&command) {
        out.commands.insert(given, Command::Dismiss);
    }
}
