//! What the inspector and the context menus offer for arranging the selection.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::{Action, End};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::palette;
use crate::app::widgets::{self, Look, fact};
use crate::app::{build, review};
use crate::problem::{DriverIx, RideIx};
use crate::wording::{counted, sentence};

fn actions(desk: &Desk) -> impl Iterator<Item = Command> {
    use Action::*;
    let actions = match desk.selection {
        Some(Focus::Ride(_)) => vec![AskWhereTo, Resolve],
        Some(Focus::Driver(_)) => vec![AskSwap, AskCar, AskPins, Resolve, Unpin],
        None => vec![Resolve],
    };
    let actions =
        actions.into_iter().filter(|action| *action == Resolve || action.is_enabled(desk)).map(Command::Arrange);
    let sick = matches!(desk.selected(), [Focus::Driver(_)]).then_some(build::Action::ToggleSick);
    let edits = [build::Action::EditSelection].into_iter().chain(sick).map(Command::Build);
    actions.chain(edits.filter(|command| command.is_enabled(desk)))
}

pub fn context_menu(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let locks: &[Command] = match desk.selection {
        Some(Focus::Ride(_)) => &[Command::ToggleLock, Command::ToggleShiftLock, Command::Unassign],
        _ => &[Command::ToggleLock],
    };
    ui.spacing_mut().item_spacing.y = 1.0;
    for command in
        locks.iter().cloned().chain(actions(desk)).chain([Command::Review(review::Action::HistoryOfSelection)])
    {
        widgets::command(ui, desk, out, Look::MenuItem, command);
    }
}

/// Under the inspector: what was decided by hand about the selection, and what can be.
pub fn footer(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    match *desk.selected() {
        [Focus::Ride(ride)] => overridden(ui, desk, ride),
        [Focus::Driver(driver)] => pinned(ui, desk, driver),
        _ => {}
    }
    if let Some((from, to)) = desk.hours {
        fact(ui, "Selected hours", desk.board().period(from, to));
    }
    ui.spacing_mut().button_padding.x = 6.0;
    ui.spacing_mut().item_spacing.x = 6.0;
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.horizontal_wrapped(|ui| actions(desk).for_each(|it| widgets::command(ui, desk, out, Look::Plain, it)));
}

fn overridden(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let Some(record) = desk.day().overrides_in_force().find(|record| record.ride == desk.ride_id(ride)) else { return };
    let by = if record.by.is_empty() { String::new() } else { format!(" by {}", record.by) };
    let mut words = format!("Forced{by}: {:.160}", record.reason);
    for rule in record.broke.iter().take(3) {
        words += &format!("\n• {}", sentence(rule));
    }
    if record.broke.len() > 3 {
        words += &format!("\n• and {} more", record.broke.len() - 3);
    }
    widgets::callout(ui, (palette(ui).warn, palette(ui).warn_wash), icon::FLAG, &words);
}

fn pinned(ui: &mut Ui, desk: &Desk, driver: DriverIx) {
    for (end, time) in End::BOTH.into_iter().filter_map(|end| Some((end, end.pin(desk, driver)?))) {
        fact(ui, &format!("{} pinned to", end.name()), desk.board().moment(time));
    }
    if let Some(car) = &desk.day().drivers[driver.ix()].pinned_car {
        fact(ui, "Car pinned to", car);
    }
}

/// The inspector, while several rides or drivers are selected.
pub fn group(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let of_rides = desk.selected_rides().next().is_some();
    widgets::title(ui, counted(desk.selected().len(), if of_rides { "ride" } else { "driver" }));
    widgets::muted(ui, if of_rides { "Drag one to move them all." } else { "Re-solve them, and the rest stay." });
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        widgets::command(ui, desk, out, Look::Plain, Command::ToggleLock);
        if of_rides {
            widgets::command(ui, desk, out, Look::Plain, Command::Unassign);
        }
    });
    widgets::section(ui, "Selected");
    for ride in desk.selected_rides() {
        let booking = desk.board().ride(ride);
        let time = desk.board().booked_for(ride).unwrap_or_default();
        fact(ui, &format!("{}  {time}", desk.ride_id(ride)), desk.name_of(booking.placement));
    }
    for lane in desk.selected_drivers().map(|driver| desk.board().lane(driver)) {
        fact(
            ui,
            &lane.name,
            lane.work.as_ref().map_or("Not working".into(), |it| desk.board().period(it.start, it.end)),
        );
    }
}
