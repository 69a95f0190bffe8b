//! A live day as it turned out, beside the plan with which it went live.

use egui::Ui;

use super::figures::Figures;
use super::parts::{self, TILE_HEIGHT, Tile};
use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use crate::advice::report::Workload;
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::live::{Totals, Turnout};
use crate::wording::{count, counted, sentence};

pub fn show(ui: &mut Ui, desk: &Desk, figures: &Figures, out: &mut Output) {
    let Some(Turnout { planned, driven, drivers, cancelled, .. }) = &figures.turnout else {
        return parts::empty(ui, "This day has no record of the plan that it went live with.");
    };
    let (format, warn) = (desk.format(), palette(ui).warn);
    let tile = |name, is_worse: bool, figure: &dyn Fn(&Totals) -> String| Tile {
        name,
        value: figure(driven),
        note: format!("planned: {}", figure(planned)),
        ink: is_worse.then_some(warn),
        rides: Vec::new(),
    };
    let lateness = |it: &Totals| match it.late_rides {
        0 => "None".into(),
        rides => format!("{}, {}", counted(rides, "ride"), parts::span(it.late_min)),
    };
    let tiles = [
        tile("Cost", false, &|it| format.money(it.cost)),
        tile("Served", driven.served < driven.rides, &|it| format!("{} of {}", count(it.served), count(it.rides))),
        tile("Lateness", driven.late_min > planned.late_min, &lateness),
        tile("Hours", false, &|it| parts::span(it.paid_min)),
        tile("Driven empty", false, &|it| format.distance(it.empty_km)),
    ];
    let (top, rest) = parts::above(ui.max_rect(), TILE_HEIGHT);
    parts::tiles(ui, desk, out, top, &tiles);
    let (left, right) = parts::beside(rest, (rest.width() + parts::SPACE) * 0.4 - parts::SPACE);
    let (upper, lower) = parts::above(right, (right.height() - parts::SPACE) / 2.0);
    parts::card(ui, left, "Hours by driver", |ui| {
        let columns = [Text("Driver", 2.0), Text("Planned", 2.4), Text("Driven", 2.4), Number("Change", 2.2)];
        let hours = |it: &Option<Workload>| it.as_ref().map_or("Off".into(), |it| parts::times(desk, it.start, it.end));
        Table { desk, out, if_empty: "Nobody was to work." }.show(ui, drivers, columns, |it| {
            let (name, gained) = (parts::name(desk, &it.driver), it.gained_min().round());
            let change = if gained == 0.0 {
                "–".into()
            } else {
                format!("{}{}", if gained > 0.0 { "+" } else { "−" }, parts::span(gained.abs()))
            };
            let rides = it.driven.iter().flat_map(|shift| shift.rides.clone()).collect();
            Row {
                title: format!("{name}’s rides"),
                rides,
                cells: [name, hours(&it.planned), hours(&it.driven), change],
            }
        });
    });
    parts::card(ui, upper, "Bumped rides", |ui| {
        let columns = [Text("Ride", 1.0), Text("Pickup", 1.0), Text("Cause", 7.0)];
        Table { desk, out, if_empty: "Every ride has a car." }.show(ui, &figures.report.bumped, columns, |it| {
            let pickup = it.pickup.or(it.arrive_by).map(|when| parts::time(desk, when)).unwrap_or_default();
            Row::of_ride([it.ride.clone(), pickup, sentence(&it.cause)])
        });
    });
    parts::card(ui, lower, "Cancellations and no-shows", |ui| {
        let columns = [Text("Ride", 1.0), Text("At", 1.0), Text("What", 2.0), Text("Reported by", 5.0)];
        Table { desk, out, if_empty: "There were none." }.show(ui, cancelled, columns, |it| {
            let what = if it.no_show { "No-show" } else { "Cancelled" };
            Row::of_ride([it.ride.clone(), parts::time(desk, it.at), what.into(), it.by.clone()])
        });
    });
}
