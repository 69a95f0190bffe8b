//! The first page: headline figures, demand through the day, and the cost by line.

use egui::{Align2, Rect, ScrollArea, Sense, Ui, vec2};

use super::figures::Figures;
use super::parts::{self, TILE_HEIGHT, Tile};
use super::{demand, scorecard};
use crate::advice::report::{Report, Use};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, GAP, palette};
use crate::app::widgets;
use crate::schedule::Line;
use crate::wording::{count, counted};

pub fn show(ui: &mut Ui, desk: &Desk, figures: &Figures, out: &mut Output) {
    let report = &figures.report;
    let (top, rest) = parts::above(ui.max_rect(), TILE_HEIGHT);
    parts::tiles(ui, desk, out, top, &headlines(ui, desk, report));
    // The cards line up with the last two of the eight tiles.
    let (left, right) = parts::beside(rest, (rest.width() + parts::SPACE) * 0.75 - parts::SPACE);
    let (plot, below) = parts::above(left, left.height() - scorecard::HEIGHT - parts::SPACE);
    let (list, card) = parts::beside(below, (below.width() * 0.6).round());
    scorecard::show(ui, card, desk, figures, out);
    parts::card(ui, plot, "Demand, drivers and cars", |ui| demand::plot(ui, desk, &report.demand, out));
    parts::card(ui, list, "Shortfalls", |ui| demand::shortfalls(ui, desk, &report.shortfalls, out));
    parts::card(ui, right, "Money paid", |ui| cost(ui, desk, report, out));
}

fn headlines<'a>(ui: &Ui, desk: &Desk, report: &'a Report) -> [Tile<'a>; 8] {
    let (colors, format) = (palette(ui), desk.format());
    let tile = |name, value, note, rides| Tile { name, value, note, ink: None, rides };
    let rides = |name, note, ink: Option<_>, rides: Vec<&'a String>| Tile {
        ink: ink.filter(|_| !rides.is_empty()),
        ..tile(name, count(rides.len()), note, rides)
    };
    let used = |name, of: &Use, busy| {
        let driven = report.workloads.iter().flat_map(|shift| &shift.rides).collect();
        let value = format!("{} of {}", count(of.used), count(of.available));
        tile(name, value, format!("{busy} {:.0}% of the time", of.busy_percent), driven)
    };
    let costing = |cost: f64| format!("costing {}", format.whole_money(cost));
    let worst =
        report.late.first().map_or("all on time".into(), |late| format!("by up to {}", parts::span(late.late_min)));
    let on_overtime = report.workloads.iter().filter(|shift| shift.overtime_min > 0.0).count();
    let (overtime, empty) = (&report.overtime_min, &report.empty_km);
    let empty_share = format!(
        "{:.0}% of {}",
        100.0 * empty.value / report.distance_km.value.max(0.01),
        format.distance(report.distance_km.value)
    );
    [
        rides("Served", format!("of {}", counted(report.rides, "ride")), None, report.served.iter().collect()),
        rides(
            "Unassigned",
            format!("{} in penalties", format.whole_money(report.bumped.iter().map(|it| it.cost).sum())),
            Some(colors.bad),
            report.bumped.iter().map(|it| &it.ride).collect(),
        ),
        rides(
            "With contractors",
            costing(report.lines[Line::Contractors as usize].1.value),
            None,
            report.farmed.iter().map(|it| &it.ride).collect(),
        ),
        rides("Late", worst, Some(colors.warn), report.late.iter().map(|it| &it.ride).collect()),
        tile(
            "Overtime",
            parts::span(overtime.value),
            format!("in {}", counted(on_overtime, "shift")),
            overtime.rides.iter().collect(),
        ),
        tile("Driven empty", format.distance(empty.value), empty_share, empty.rides.iter().collect()),
        used("Drivers", &report.drivers, "busy"),
        used("Cars", &report.cars, "out"),
    ]
}

fn cost(ui: &mut Ui, desk: &Desk, report: &Report, out: &mut Output) {
    let (colors, format) = (palette(ui), desk.format());
    ui.label(egui::RichText::new(format.money(report.paid)).font(theme::strong(26.0)));
    if !report.served.is_empty() {
        widgets::muted(ui, format!("{} for each ride served", format.money(report.paid / report.served.len() as f64)));
    }
    report.fares.into_iter().for_each(|fares| widgets::muted(ui, format!("against {} in fares", format.money(fares))));
    ui.add_space(GAP);
    let mut lines: Vec<_> = report.lines.iter().filter(|(_, figure)| figure.value > 0.0).collect();
    lines.sort_by(|a, b| b.0.is_paid().cmp(&a.0.is_paid()).then(b.1.value.total_cmp(&a.1.value)));
    let first_penalty = lines.iter().map(|line| line.0).find(|line| !line.is_paid());
    ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        for (line, figure) in lines {
            if Some(*line) == first_penalty {
                ui.separator();
                widgets::fact(
                    ui,
                    "Penalties, not paid",
                    egui::RichText::new(format.money(report.cost - report.paid)).font(theme::strong(BODY)),
                );
            }
            let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 38.0), Sense::click());
            let (amount, painter) = (format.money(figure.value), ui.painter());
            widgets::name(&response, || format!("{}: {amount}", line.label()));
            let ink = if response.hovered() || response.has_focus() { colors.accent } else { colors.text };
            let text = painter.text(
                rect.right_top() + vec2(0.0, 11.0),
                Align2::RIGHT_CENTER,
                amount,
                theme::strong(BODY),
                ink,
            );
            let room = text.left() - rect.left() - GAP;
            widgets::line(painter, rect.min + vec2(0.0, 11.0), room, line.label(), theme::regular(BODY), ink);
            let bar = |share: f64| {
                Rect::from_min_size(rect.min + vec2(0.0, 24.0), vec2((rect.width() * share as f32).max(3.0), 6.0))
            };
            painter.rect_filled(bar(1.0), 3, colors.shift);
            painter.rect_filled(
                bar((figure.value / report.cost).min(1.0)),
                3,
                if line.is_paid() { colors.accent } else { colors.muted },
            );
            parts::lead(&response, desk, out, line.label(), &figure.rides);
        }
    });
}
