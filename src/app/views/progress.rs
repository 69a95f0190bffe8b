//! How the solve is going: its clock, and the cost and the bound over time.

use egui::{Align, Layout, ProgressBar, RichText, Ui};
use egui_plot::{AxisHints, GridMark, Line, LineStyle, Plot};

use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, SMALL, palette, regular};
use crate::wording;

pub fn show(ui: &mut Ui, desk: &Desk) {
    let (colors, money, solve) = (palette(ui), desk.format(), &desk.edition().solve);
    let (heading, detail) = match &solve.running {
        Some(solving) => {
            let limit = solving.limit.map(|limit| format!(" of {}", wording::brief(limit))).unwrap_or_default();
            (
                if solving.is_stopping { "Stopping" } else { "Solving" },
                wording::brief(solving.started.elapsed()) + &limit,
            )
        }
        None => {
            let ends = solve.costs.first().zip(solve.costs.last());
            ("Last solve", ends.map(|(first, last)| money.change(last[1] - first[1])).unwrap_or_default())
        }
    };
    ui.horizontal(|ui| {
        ui.label(RichText::new(heading).font(theme::strong(BODY)));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| ui.label(RichText::new(detail).color(colors.muted)));
    });
    let mut points = solve.costs.clone();
    let mut until = points.last().map_or(1.0, |point| point[0]);
    let mut bounds = desk.document.gap().map(|_| solve.bounds.clone()).unwrap_or_default();
    let now = solve.running.map_or(until, |solving| solving.started.elapsed().as_secs_f64());
    bounds.extend(bounds.last().map(|point| [now, point[1]]));
    let bound = bounds.last().map(|point| point[1]);
    if let Some(solving) = &solve.running {
        until = now;
        points.extend(points.last().map(|point| [until, point[1]]));
        if let Some(limit) = solving.limit {
            let done = (until / limit.as_secs_f64()) as f32;
            ui.visuals_mut().extreme_bg_color = colors.line;
            ui.add(ProgressBar::new(done).desired_height(4.0).fill(colors.accent));
            until = limit.as_secs_f64();
        }
    }
    // Only the last bound sets the scale, as the first ones may be far below.
    let costs = points.iter().map(|point| point[1]).chain(bound);
    let (Some(low), Some(high)) = (costs.clone().reduce(f64::min), costs.reduce(f64::max)) else { return };
    let margin = ((high - low) * 0.15).max(low.abs() * 0.002).max(2.0);
    if let Some((bound, [_, cost])) = bound.zip(points.last()) {
        ui.spacing_mut().interact_size.y = SMALL;
        ui.horizontal(|ui| {
            for (name, amount, ink) in [("Cost", *cost, colors.accent), ("Bound", bound, colors.text)] {
                ui.label(RichText::new(format!("{name} {}", money.money(amount))).font(regular(SMALL)).color(ink));
            }
        });
    } else {
        ui.add_space(4.0);
    }
    let seconds_apart = round_step(until.max(1.0) / 4.0);
    let cost_apart = round_step((high - low + 2.0 * margin) / 4.0);
    ui.style_mut().text_styles.insert(egui::TextStyle::Body, regular(10.5));
    Plot::new("cost over time")
        .show_background(false)
        .show_grid([false, true])
        .grid_color(colors.line)
        .grid_spacing(4.0..=12.0)
        .x_grid_spacer(move |input| marks(input.bounds, seconds_apart))
        // A label at the very bottom would run into the first of the seconds.
        .y_grid_spacer(move |input| marks((low - margin / 2.0, input.bounds.1), cost_apart))
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .custom_x_axes(vec![
            AxisHints::new_x().label_spacing(4.0..=12.0).formatter(|mark, _| format!("{} s", mark.value)),
        ])
        .custom_y_axes(vec![
            AxisHints::new_y()
                .label_spacing(4.0..=12.0)
                .min_thickness(48.0)
                .formatter(|mark, _| money.whole_money(mark.value)),
        ])
        .show(ui, |plot| {
            plot.set_plot_bounds_x(0.0..=until.max(1.0) * 1.06);
            plot.set_plot_bounds_y(low - margin..=high + margin);
            plot.line(Line::new("Cost", steps(&points)).color(colors.accent).width(2.0).fill((low - margin) as f32));
            plot.line(
                Line::new("Bound", steps(&bounds)).color(colors.text).width(1.5).style(LineStyle::dashed_dense()),
            );
        });
}

/// A figure holds until the next is found.
fn steps(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let later = points.windows(2).flat_map(|pair| [[pair[1][0], pair[0][1]], pair[1]]);
    points.first().copied().into_iter().chain(later).collect()
}

/// The least of 1, 2, 5, 10, 20… that is no less than `least`.
fn round_step(least: f64) -> f64 {
    let unit = 10_f64.powf(least.max(1.0).log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|times| times * unit).find(|&step| step >= least).unwrap_or(10.0 * unit)
}

fn marks((low, high): (f64, f64), step_size: f64) -> Vec<GridMark> {
    let values = (0..8).map(|count| ((low / step_size).ceil() + f64::from(count)) * step_size);
    values.take_while(|&value| value <= high).map(|value| GridMark { value, step_size }).collect()
}
