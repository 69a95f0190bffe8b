//! The list of standing orders.

use egui::Ui;

use super::Action;
use super::glance::Glance;
use super::view::button;
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::review::table::{Column, Row, Table};
use crate::app::widgets::{self, Look};
use crate::office::{Order, short_date};

pub fn show(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    widgets::title(ui, "Standing orders");
    widgets::muted(
        ui,
        "Click one to change it from some date on. To change or cancel a single ride, find it on its date.",
    );
    button(ui, desk, out, Look::Plain, Action::NewOrder);
    let all: Vec<(usize, &Order)> = glance
        .basis
        .orders
        .iter()
        .enumerate()
        .filter(|(_, it)| it.until.is_none_or(|last| last >= glance.today))
        .collect();
    let columns =
        [("Number", 0.9), ("Passenger", 1.4), ("Days", 1.6), ("Time", 0.9), ("From", 1.6), ("To", 1.6), ("Dates", 1.9)];
    let row = |&(_, order): &(usize, &Order)| {
        let (booking, ride) = (&order.booking, &order.booking.ride);
        let time = ride.first_time().map_or("will call".into(), |time| time.local.strftime("%H:%M").to_string());
        let dates = order.until.map_or(format!("from {}", short_date(booking.date)), |last| {
            format!("{} – {}", short_date(booking.date), short_date(last))
        });
        let [from, to] = [ride.stops.first(), ride.destination()].map(|stop| booking.label_of(stop).to_owned());
        Row::plain([ride.id.clone(), ride.passenger.clone(), order.days_in_words(), time, from, to, dates])
    };
    let table =
        Table { desk, out, if_empty: "None yet. A standing order books the same ride on some days of every week." };
    let clicked = table.choose(ui, &all, columns.map(|(name, share)| Column::Text(name, share)), row);
    out.commands.extend(clicked.map(|nth| Command::Office(Action::EditOrder(all[nth].0))));
}
