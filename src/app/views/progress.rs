//! How the solve is going: its clock, and the cost over time.

use egui::{Align, Layout, ProgressBar, RichText, Ui};
use egui_plot::{Line, Plot};

use crate::app::desk::Desk;
use crate::app::format;
use crate::app::theme::{self, BODY, palette, regular};

pub fn show(ui: &mut Ui, desk: &Desk) {
    let (colors, money) = (palette(ui), desk.format());
    let (heading, detail) = match &desk.solving {
        Some(solving) => {
            let limit = solving.limit.map(|limit| format!(" of {}", format::brief(limit))).unwrap_or_default();
            (if solving.stopping { "Stopping" } else { "Solving" }, format::brief(solving.elapsed()) + &limit)
        }
        None => {
            let ends = desk.curve.first().zip(desk.curve.last());
            ("Last solve", ends.map(|(first, last)| money.change(last[1] - first[1])).unwrap_or_default())
        }
    };
    ui.horizontal(|ui| {
        ui.label(RichText::new(heading).font(theme::strong(BODY)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(detail).color(colors.muted)));
    });
    let mut points = desk.curve.clone();
    let mut until = points.last().map_or(1.0, |point| point[0]);
    if let Some(solving) = &desk.solving {
        until = solving.elapsed().as_secs_f64();
        points.extend(points.last().map(|point| [until, point[1]]));
        if let Some(limit) = solving.limit {
            let done = (until / limit.as_secs_f64()) as f32;
            ui.visuals_mut().extreme_bg_color = colors.line;
            ui.add(ProgressBar::new(done).desired_height(4.0).fill(colors.accent));
            until = limit.as_secs_f64();
        }
    }
    let costs = points.iter().map(|point| point[1]);
    let (Some(low), Some(high)) = (costs.clone().reduce(f64::min), costs.reduce(f64::max)) else { return };
    let margin = ((high - low) * 0.15).max(low.abs() * 0.002).max(2.0);
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, regular(10.5));
    Plot::new("cost over time")
        .show_background(false)
        .show_grid([false, true])
        .grid_color(colors.line)
        .grid_spacing(14.0..=40.0)
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .y_axis_min_width(48.0)
        .x_axis_formatter(|mark, _| format!("{} s", (mark.value * 10.0).round() / 10.0))
        .y_axis_formatter(|mark, _| money.whole_money(mark.value))
        .show(ui, |plot| {
            plot.set_plot_bounds_x(0.0..=until.max(1.0));
            plot.set_plot_bounds_y(low - margin..=high + margin);
            plot.line(Line::new("Cost", points).color(colors.accent).width(2.0).fill((low - margin) as f32));
        });
}
