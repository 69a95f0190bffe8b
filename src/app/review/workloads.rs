//! Hours and rides for each driver, and the cost that evens them out.

use egui::epaint::TextShape;
use egui::{DragValue, Grid, Ui, vec2};
use egui_plot::{Bar, BarChart, HLine, LineStyle, PlotPoint};

use super::Action;
use super::parts::{self, span};
use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use crate::advice::report::{Report, Workload};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, SMALL, palette, regular};
use crate::app::widgets::{self, Look};
use crate::wording::{count, counted};

/// What the switch charges until the user chooses otherwise.
const FIRST_COST: f64 = 2.0;
/// A narrower bar has its name only under the pointer.
const NAMED_FROM: f32 = 9.0;

/// The cost and the fair hours as they are being typed, and the day's own when the typing began.
#[derive(Default)]
pub struct Fairness {
    typed: (f64, f64),
    read: (f64, f64),
}

pub fn show(ui: &mut Ui, desk: &Desk, report: &Report, fairness: &mut Fairness, out: &mut Output) {
    let shifts = &report.workloads;
    let (left, right) = parts::beside(ui.max_rect(), ui.max_rect().width() - 320.0);
    let (top, bottom) = parts::above(left, (left.height() * 0.42).round());
    parts::card(ui, top, "Hours by driver, the longest first", |ui| plot(ui, desk, shifts, out));
    parts::card(ui, bottom, "Shifts", |ui| table(ui, desk, shifts, out));
    parts::card(ui, right, "Even workloads", |ui| switch(ui, desk, shifts, fairness, out));
}

fn title(desk: &Desk, shift: &Workload) -> String {
    format!("{}’s rides", parts::name(desk, &shift.driver))
}

fn plot(ui: &mut Ui, desk: &Desk, shifts: &[Workload], out: &mut Output) {
    let (colors, rules) = (palette(ui), &desk.day().rules);
    let fair = (rules.uneven_cost > 0.0).then_some(rules.fair_shift_min / 60.0);
    let entries =
        [("", colors.accent, "Busy"), ("", colors.ride, "Waiting and breaks"), ("- -", colors.text, "Fair shift")];
    parts::legend(ui, &entries[..2 + usize::from(fair.is_some())]);
    let top = shifts.iter().map(|shift| shift.shift_min / 60.0).fold(1.0, f64::max) * 1.08;
    let shown = parts::plot(ui, "hours", top).show_axes([false, true]).show(ui, |plot| {
        // A few drivers are not stretched across the whole card.
        plot.set_plot_bounds_x(0.0..=shifts.len().max(12) as f64);
        plot.set_plot_bounds_y(-0.04 * top..=top);
        let bars = |minutes: fn(&Workload) -> f64, ink| {
            let bar = |(at, shift)| {
                Bar::new(at as f64 + 0.5, minutes(shift) / 60.0).width(0.78).fill(ink).stroke(egui::Stroke::NONE)
            };
            BarChart::new("", shifts.iter().enumerate().map(bar).collect()).allow_hover(false)
        };
        plot.bar_chart(bars(|shift| shift.shift_min, colors.ride));
        plot.bar_chart(bars(|shift| shift.busy_min, colors.accent));
        if let Some(fair) = fair {
            plot.hline(HLine::new("", fair).color(colors.text).style(LineStyle::dashed_dense()).allow_hover(false));
        }
        plot.pointer_coordinate().filter(|_| plot.response().hovered()).and_then(|point| shifts.get(point.x as usize))
    });
    widgets::name(&shown.response, || "Hours by driver".into());
    for (position, shift) in shifts.iter().enumerate() {
        let at = |hours: f64| shown.transform.position_from_point(&PlotPoint::new(position as f64 + 0.5, hours));
        let width = shown.transform.dpos_dvalue_x() as f32;
        if width >= NAMED_FROM {
            let name =
                ui.painter().layout_no_wrap(parts::name(desk, &shift.driver), regular(SMALL.min(width)), colors.text);
            let (foot, size) = (at(0.0), name.size());
            let plate =
                egui::Rect::from_min_max(foot + vec2(-size.y / 2.0, -size.x - 8.0), foot + vec2(size.y / 2.0, -2.0));
            let painter = ui.painter().with_clip_rect(shown.response.rect);
            painter.rect_filled(plate, 2, colors.surface.gamma_multiply(0.85));
            painter.add(
                TextShape::new(foot + vec2(-size.y / 2.0, -5.0), name, colors.text)
                    .with_angle(-std::f32::consts::FRAC_PI_2),
            );
        }
    }
    let Some(shift) = shown.inner else { return };
    parts::lead(&shown.response, desk, out, &title(desk, shift), &shift.rides);
    let (name, rides) = (parts::name(desk, &shift.driver), counted(shift.rides.len(), "ride"));
    shown.response.on_hover_text_at_pointer(format!("{name}\n{rides} in {}", span(shift.shift_min)));
}

fn table(ui: &mut Ui, desk: &Desk, shifts: &[Workload], out: &mut Output) {
    let columns = [
        Text("Driver", 1.3),
        Text("Shift", 1.8),
        Number("Hours", 1.3),
        Number("Overtime", 1.3),
        Number("Rides", 0.8),
        Number("Busy", 0.8),
        Number("Distance", 1.1),
        Number("Cost", 1.2),
    ];
    Table { desk, out, if_empty: "No driver works in this plan." }.show(ui, shifts, columns, |shift| {
        let cells = [
            parts::name(desk, &shift.driver),
            parts::times(desk, shift.start, shift.end),
            span(shift.shift_min),
            if shift.overtime_min > 0.0 { span(shift.overtime_min) } else { "–".into() },
            count(shift.rides.len()),
            format!("{:.0}%", 100.0 * shift.busy_min / shift.shift_min.max(0.01)),
            desk.format().distance(shift.distance_km),
            desk.format().money(shift.cost),
        ];
        Row { cells, title: title(desk, shift), rides: shift.rides.clone() }
    });
}

fn switch(ui: &mut Ui, desk: &Desk, shifts: &[Workload], fairness: &mut Fairness, out: &mut Output) {
    let mean = shifts.iter().map(|shift| shift.shift_min).sum::<f64>() / shifts.len().max(1) as f64;
    if let Some((longest, shortest)) = shifts.first().zip(shifts.last()) {
        for (name, minutes) in [("Longest", longest.shift_min), ("Average", mean), ("Shortest", shortest.shift_min)] {
            widgets::fact(ui, &format!("{name} shift"), span(minutes));
        }
        ui.separator();
    }
    let rules = &desk.day().rules;
    let in_force = (rules.uneven_cost, rules.fair_shift_min / 60.0);
    if std::mem::replace(&mut fairness.read, in_force) != in_force {
        fairness.typed = in_force;
    }
    let set =
        |uneven_cost, hours: f64| Command::Review(Action::EvenWorkloads { uneven_cost, fair_shift_min: hours * 60.0 });
    let mut on = in_force.0 > 0.0;
    let checkbox = ui
        .add_enabled_ui(set(0.0, 0.0).is_enabled(desk), |ui| widgets::tick(ui, &mut on, "Charge for uneven workloads"));
    if checkbox.inner.changed() {
        out.push(if on { set(FIRST_COST, (mean / 30.0).round() / 2.0) } else { set(0.0, 0.0) });
    }
    widgets::muted(
        ui,
        "Each hour beyond a fair shift then costs more than the last, so Solve spreads the work. Nobody is paid this cost.",
    );
    if in_force.0 <= 0.0 {
        return;
    }
    ui.add_space(GAP);
    let (cost, hours) = &mut fairness.typed;
    Grid::new("fairness").spacing([GAP, GAP]).show(ui, |ui| {
        for (name, value, most) in
            [("Hours in a fair shift", &mut *hours, 240.0), ("Cost of one hour more", &mut *cost, 10_000.0)]
        {
            let label = ui.label(name);
            let field =
                DragValue::new(value).range(0.0..=most).clamp_existing_to_range(false).speed(0.05).max_decimals(2);
            ui.add(field).labelled_by(label.id);
            ui.end_row();
        }
    });
    let [two, three] = [4.0, 9.0].map(|squared| desk.format().money(*cost * squared));
    widgets::muted(ui, format!("Two hours more cost {two}, and three {three}."));
    if (*cost, *hours) != in_force {
        widgets::command(ui, desk, out, Look::Primary, set(*cost, *hours));
    }
}
