//! The supervisor's figures over any dates.

use egui::{Align, Layout, Ui};
use egui_plot::{AxisHints, Bar, BarChart, GridMark};
use jiff::civil::Date;

use super::Action;
use super::glance::Glance;
use super::view::{View, button};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::review::parts::{self, SPACE, TILE_HEIGHT, Tile, above, beside};
use crate::app::review::table::{Column, Row, Table};
use crate::app::theme::{GAP, palette};
use crate::app::widgets::{self, Look};
use crate::office::trends::{Point, Trends, Trial};
use crate::office::{days_after, short_date};
use crate::wording::{count, counted};

type Measure = (&'static str, fn(&Point) -> f64);

const PLOTS: [Measure; 4] = [
    ("Paid a ride", Point::cost_per_ride),
    ("Late rides", |day| day.late_rides as f64),
    ("Empty distance, %", Point::empty_percent),
    ("Unserved rides", |day| day.bumped() as f64),
];

pub fn show(ui: &mut Ui, view: &mut View, desk: &Desk, glance: &Glance, out: &mut Output) {
    ui.horizontal(|ui| {
        ui.set_height(28.0);
        if let Some(query) = &mut *desk.office.query.borrow_mut() {
            widgets::muted(ui, "From");
            view.dates.show(ui, "First date", query.first, &mut query.first);
            widgets::muted(ui, "to");
            view.dates.show(ui, "Last date", query.first, &mut query.last);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            button(ui, desk, out, Look::Plain, Action::ChoosePayroll);
            button(ui, desk, out, Look::Plain, Action::Compare);
        });
    });
    ui.add_space(GAP);
    let Some(trends) = &glance.trends else { return };
    if trends.days.is_empty() {
        return parts::empty(ui, "None of these dates has a plan. Choose others, or plan a day.");
    }
    let (top, rest) = above(ui.available_rect_before_wrap(), TILE_HEIGHT);
    parts::tiles(ui, desk, out, top, &tiles(desk, trends));
    let ((mut row, lists), width) = (above(rest, rest.height() * 0.45), (rest.width() + SPACE) / 4.0 - SPACE);
    for measure in PLOTS {
        let card;
        (card, row) = beside(row, width);
        parts::card(ui, card, measure.0, |ui| plot(ui, trends, measure));
    }
    let (left, right) = beside(lists, 2.0 * width + SPACE);
    parts::card(ui, left, "Why rides went unserved", |ui| {
        let (table, columns) = (
            Table { desk, out, if_empty: "Every ride was served." },
            [Column::Number("Rides", 1.0), Column::Text("Cause", 4.0)],
        );
        table.show(ui, &trends.bumps, columns, |(cause, rides)| Row::plain([count(*rides), cause.clone()]));
    });
    parts::card(ui, right, "The plan that was made, against the solver’s", |ui| {
        let if_empty = "Try the solver on these days, to see what it makes of them with nothing locked.";
        let columns = [
            Column::Text("Date", 1.2),
            Column::Number("As made", 1.0),
            Column::Number("Solver", 1.0),
            Column::Number("Saves", 1.0),
            Column::Number("Served", 1.2),
        ];
        let all: Vec<(&Date, &Trial)> = trends.trials.iter().collect();
        Table { desk, out, if_empty }.show(ui, &all, columns, |&(date, Trial { own, solver })| {
            let [made, solved, saved] =
                [own.cost, solver.cost, own.cost - solver.cost].map(|it| desk.format().whole_money(it));
            Row::plain([
                short_date(*date),
                made,
                solved,
                saved,
                format!("{}, {}", count(own.served), count(solver.served)),
            ])
        });
    });
}

fn tiles(desk: &Desk, trends: &Trends) -> [Tile<'static>; 4] {
    let (all, format) = (&trends.total, desk.format());
    let tile = |name, value, note| Tile { name, value, note, ink: None, rides: Vec::new() };
    [
        tile(
            "Paid a ride",
            format.money(all.cost_per_ride()),
            format!("{} on {}", format.whole_money(all.paid), counted(trends.days.len(), "day")),
        ),
        tile("Late rides", count(all.late_rides), format!("{} in all", parts::span(all.late_min))),
        tile(
            "Empty distance",
            format!("{:.1}%", all.empty_percent()),
            format!("{} of {}", format.distance(all.empty_km), format.distance(all.distance_km)),
        ),
        tile("Unserved rides", count(all.bumped()), format!("of {}", count(all.rides))),
    ]
}

fn plot(ui: &mut Ui, trends: &Trends, (name, measure): Measure) {
    let Some((&first, &last)) = trends.days.keys().next().zip(trends.days.keys().last()) else { return };
    let (x, ink) = (move |date: Date| f64::from((date - first).get_days()), palette(ui).ride);
    let top = trends.days.values().map(measure).fold(1.0, f64::max) * 1.08;
    let bars = trends
        .days
        .iter()
        .map(|(&date, day)| Bar::new(x(date), measure(day)).width(0.8).fill(ink).stroke(egui::Stroke::NONE));
    let (chart, step) = (BarChart::new("", bars.collect()).allow_hover(false), ((x(last) + 1.0) / 3.0).ceil());
    let ticks = move |_| {
        let marks = (0..3).map(|nth| GridMark { value: (step * (f64::from(nth) + 0.4)).floor(), step_size: step });
        marks.filter(|mark| mark.value <= x(last)).collect()
    };
    let label = move |mark: GridMark, _: &_| days_after(first, mark.value as i32).strftime("%-d %b").to_string();
    let axes = vec![AxisHints::new_x().label_spacing(4.0..=12.0).formatter(label)];
    parts::plot(ui, name, top).x_grid_spacer(ticks).custom_x_axes(axes).show(ui, |plot| {
        plot.set_plot_bounds_x(-0.6..=x(last) + 0.6);
        plot.set_plot_bounds_y(0.0..=top);
        plot.bar_chart(chart);
    });
}
