//! Rides under way against drivers and cars on duty, and the times when rides go unserved.

use egui::Ui;
use egui_plot::{AxisHints, Bar, BarChart, GridMark, Line, LineStyle, Span};

use super::parts;
use super::table::{Column, Row, Table};
use crate::advice::report::{Shortfall, Slot};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets;
use crate::problem::{Seconds, Time};
use crate::wording::{count, counted};

const HOUR: Seconds = Seconds::HOUR;

pub fn plot(ui: &mut Ui, desk: &Desk, slots: &[Slot], out: &mut Output) {
    let (colors, format) = (palette(ui), desk.format());
    let edges = |slot: &Slot| [slot.from, slot.to].map(|when| f64::from(format.time_of(&when)));
    let (Some([first, _]), Some([_, last])) = (slots.first().map(edges), slots.last().map(edges)) else { return };
    let entries = [
        ("", colors.ride, "Rides under way"),
        ("", colors.bad, "Of them unserved"),
        ("—", colors.text, "Drivers on duty"),
        ("- -", colors.good, "Cars out"),
    ];
    parts::legend(ui, &entries);
    let top = slots.iter().map(|slot| slot.under_way.max(slot.drivers)).max().unwrap_or(0).max(1) as f64 * 1.08;
    let bars = |base: fn(&Slot) -> usize, height: fn(&Slot) -> usize, ink| {
        let bar = |slot: &Slot| {
            let [from, to] = edges(slot);
            let bar = Bar::new(from.midpoint(to), height(slot) as f64).base_offset(base(slot) as f64);
            bar.width((to - from) * 0.82).fill(ink).stroke(egui::Stroke::NONE)
        };
        BarChart::new("", slots.iter().filter(|slot| height(slot) > 0).map(bar).collect()).allow_hover(false)
    };
    let steps = |height: fn(&Slot) -> usize| {
        let points: Vec<_> = slots.iter().flat_map(|slot| edges(slot).map(|x| [x, height(slot) as f64])).collect();
        Line::new("", points).width(1.5).allow_hover(false)
    };
    let least = (last - first) * 80.0 / f64::from(ui.available_width().max(200.0));
    let hours = [1, 2, 3, 6, 12].into_iter().find(|&hours| f64::from(hours * HOUR) >= least);
    let step = hours.unwrap_or_else(|| 24 * (least / f64::from(24 * HOUR)).ceil() as i32) * HOUR;
    let from = Time::from_f64(first);
    let ticks =
        Time::every(step, from - format.seconds_after_midnight(from) % step..=Time::from_f64(last) - Seconds::ONE);
    let ticks: Vec<_> = ticks
        .map(|tick| GridMark { value: tick.into(), step_size: step.into() })
        .filter(|tick| tick.value > first)
        .collect();
    let label = |mark: GridMark, _: &_| match Time::from_f64(mark.value) {
        time if format.seconds_after_midnight(time) == Seconds::ZERO => format.date(time),
        time => format.time(time),
    };
    let shown = parts::plot(ui, "demand", top)
        .x_grid_spacer(move |_| ticks.clone())
        .custom_x_axes(vec![AxisHints::new_x().label_spacing(4.0..=12.0).formatter(label)])
        .show(ui, |plot| {
            plot.set_plot_bounds_x(first..=last);
            plot.set_plot_bounds_y(-0.02 * top..=top);
            let pointer = plot.pointer_coordinate().filter(|_| plot.response().hovered());
            let pointed = pointer.and_then(|point| slots.iter().find(|slot| point.x < edges(slot)[1]));
            let washed = slots.iter().filter(|slot| slot.short > 0).map(|slot| (slot, colors.bad_wash));
            for (slot, wash) in washed.chain(pointed.map(|slot| (slot, colors.shift))) {
                plot.span(Span::new("", edges(slot)[0]..=edges(slot)[1]).fill(wash).border_width(0.0));
            }
            plot.bar_chart(bars(|_| 0, |slot| slot.under_way - slot.short, colors.ride));
            plot.bar_chart(bars(|slot| slot.under_way - slot.short, |slot| slot.short, colors.bad));
            plot.line(steps(|slot| slot.drivers).color(colors.text));
            plot.line(steps(|slot| slot.cars).color(colors.good).style(LineStyle::dashed_dense()));
            pointed
        });
    widgets::name(&shown.response, || "Demand through the day".into());
    let Some(slot) = shown.inner else { return };
    let when = parts::times(desk, slot.from, slot.to);
    parts::lead(&shown.response, desk, out, &format!("Under way {when}"), &slot.rides);
    let (rides, drivers, cars) =
        (counted(slot.under_way, "ride"), counted(slot.drivers, "driver"), counted(slot.cars, "car"));
    let words = format!("{when}\n{rides} at once, {} unserved\n{drivers} on duty, {cars} out", count(slot.short));
    shown.response.on_hover_text_at_pointer(words);
}

pub fn shortfalls(ui: &mut Ui, desk: &Desk, shortfalls: &[Shortfall], out: &mut Output) {
    let columns = [Column::Text("When", 3.0), Column::Text("Short by", 2.6), Column::Text("Unserved rides", 4.4)];
    Table { desk, out, if_empty: "No ride goes unserved at any time of the day." }.show(
        ui,
        shortfalls,
        columns,
        |it| {
            let when = parts::times(desk, it.from, it.to);
            let title = format!("Unserved {when}");
            Row {
                cells: [when, format!("{} at once", counted(it.short, "ride")), it.rides.join(", ")],
                title,
                rides: it.rides.clone(),
            }
        },
    );
}
