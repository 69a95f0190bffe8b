//! The day at a glance.

use egui::Ui;
use egui_phosphor::regular as icon;

use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::places;
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, fact};
use crate::problem::Seconds;
use crate::wording::{self, count, counted};

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (day, board, colors) = (desk.day(), desk.board(), palette(ui));
    widgets::title(ui, desk.document.heading());
    let first_pickup = board.bookings.iter().filter_map(|booking| booking.asked).min();
    let date = board.format.date(first_pickup.unwrap_or(board.middle()));
    widgets::muted(ui, format!("{date} · {} · {}", counted(day.rides.len(), "ride"), counted(day.cars.len(), "car")));
    places::summary(ui, desk, out);
    if board.is_blank() && !day.rides.is_empty() {
        ui.add_space(GAP);
        let words = if day.drivers.is_empty() && day.contractors.is_empty() {
            "There are no drivers yet. Add a starting fleet, or put in your own under Bookings."
        } else {
            "Nothing is planned yet. Press Solve, or drag rides from the tray to drivers."
        };
        widgets::callout(ui, (colors.accent, colors.accent_wash), icon::INFO, words);
        return;
    }
    let unassigned = day.rides.len() - board.served;
    widgets::section(ui, "Service");
    fact(ui, "Unassigned rides", count(unassigned));
    if !day.contractors.is_empty() {
        fact(ui, "With contractors", count(board.off_chart.len() - unassigned));
    }
    fact(ui, "Late arrivals", count(board.bookings.iter().filter(|booking| booking.late > Seconds::ZERO).count()));
    fact(ui, "Drivers working", format!("{} of {}", count(board.works().count()), count(day.drivers.len())));
    fact(ui, "Overtime", wording::span(board.works().map(|work| work.overtime).sum()));
    fact(ui, "Distance", board.format.distance(board.works().map(|work| work.km).sum()));
    if day.rides.iter().any(|ride| !ride.is_job()) {
        fact(ui, "Driven empty", board.format.distance(board.works().map(|work| work.empty_km).sum()));
    }
    for (heading, is_paid) in [("Money paid", true), ("Penalties, which nobody is paid", false)] {
        let lines = board.lines.iter().filter(|(line, amount)| line.is_paid() == is_paid && *amount >= wording::CENT);
        let lines: Vec<_> = lines.map(|(line, amount)| (line.label(), amount)).collect();
        if !lines.is_empty() {
            widgets::section(ui, heading);
            widgets::ledger(ui, &lines, lines.iter().map(|line| line.1).sum(), |amount| board.format.money(amount));
        }
    }
}
