//! What drivers' reports say of traffic and boarding, and the question whether to use it.

use egui::Ui;
use egui_plot::{AxisHints, GridMark, Line};

use super::Action;
use super::glance::Glance;
use super::view::button;
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::review::parts::{self, SPACE, TILE_HEIGHT, Tile, above, beside};
use crate::app::review::table::{Column, Row, Table};
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::day::TrafficBand;
use crate::office::learn::{DayKind, Lesson, Miss, factor_at};
use crate::wording::counted;

pub fn show(ui: &mut Ui, desk: &Desk, glance: &Glance, out: &mut Output) {
    widgets::title(ui, "Times learnt from driven days");
    let Some(lesson) = &glance.lesson else { return parts::empty(ui, Lesson::TOO_FEW) };
    let days = counted(lesson.days, "day");
    widgets::muted(
        ui,
        format!("From the reports of {days}. Each error is the median on days that were left out of the fit."),
    );
    if lesson.learnt == glance.basis.learnt {
        widgets::muted(ui, "The reports suggest nothing that is not in use already.");
    } else {
        button(ui, desk, out, Look::Primary, Action::TakeLesson);
    }
    ui.add_space(GAP);
    let (top, rest) = above(ui.available_rect_before_wrap(), TILE_HEIGHT);
    let tile = |name, miss: Miss| Tile {
        name,
        value: format!("{:.1} min now, {:.1} fitted", miss.before_min, miss.after_min),
        note: counted(miss.reports, "report"),
        ink: None,
        rides: Vec::new(),
    };
    parts::tiles(
        ui,
        desk,
        out,
        top,
        &[tile("Error of a journey", lesson.travel), tile("Error of boarding", lesson.boarding)],
    );
    let (mut plots, places) = beside(rest, rest.width() * 0.62);
    for kind in DayKind::ALL {
        let card;
        (card, plots) = above(plots, (rest.height() + SPACE) / 3.0 - SPACE);
        let now = glance.basis.traffic_on(kind);
        parts::card(
            ui,
            card,
            &format!("{}: % of the time on empty roads, now (dashed) and fitted", kind.label()),
            |ui| {
                plot(ui, kind.label(), [now, lesson.learnt.traffic.get(&kind).map_or(now, Vec::as_slice)]);
            },
        );
    }
    parts::card(ui, places, "Time to board", |ui| {
        let all: Vec<_> = lesson.learnt.boarding.iter().collect();
        let row = |&(place, minutes): &(&String, &f64)| Row::plain([place.clone(), minutes.to_string()]);
        let table = Table { desk, out, if_empty: "No place has ten reports yet." };
        table.show(ui, &all, [Column::Text("Place", 3.0), Column::Number("Minutes", 1.0)], row);
    });
}

fn plot(ui: &mut Ui, name: &str, [now, fitted]: [&[TrafficBand]; 2]) {
    let colors = palette(ui);
    let steps = |bands| {
        (0..24)
            .flat_map(|hour| [0.0, 1.0].map(|end| [f64::from(hour) + end, 100.0 * factor_at(bands, hour)]))
            .collect::<Vec<_>>()
    };
    let (now, fitted) = (steps(now), steps(fitted));
    let top = now.iter().chain(&fitted).map(|point| point[1]).fold(100.0, f64::max) * 1.1;
    let ticks = |_| (1..8).map(|nth| GridMark { value: f64::from(3 * nth), step_size: 3.0 }).collect();
    let axes = vec![AxisHints::new_x().label_spacing(4.0..=12.0).formatter(|mark, _| format!("{:02}:00", mark.value))];
    parts::plot(ui, name, top).x_grid_spacer(ticks).custom_x_axes(axes).show(ui, |plot| {
        plot.set_plot_bounds_x(0.0..=24.0);
        plot.set_plot_bounds_y(0.0..=top);
        plot.line(
            Line::new("", now).color(colors.muted).style(egui_plot::LineStyle::dashed_dense()).allow_hover(false),
        );
        plot.line(Line::new("", fitted).color(colors.accent).width(2.0).allow_hover(false));
    });
}
