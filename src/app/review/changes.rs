//! What differs between two plans: the what-if and the real day, or the plan now and as it was approved.

use egui::{Align, Frame, Label, Layout, Margin, Panel, RichText, Ui};
use egui_phosphor::regular as icon;

use super::Action;
use super::figures::Figures;
use super::parts::{self, TILE_HEIGHT, Tile};
use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use crate::advice::report::{Comparison, Report, Standing};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::theme::{self, BODY, PAD, palette};
use crate::app::widgets::{self, Look};
use crate::session::State;
use crate::wording::{CENT, count, counted, sentence};

/// Across the top of every mode, during a what-if.
pub fn banner(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    let (Some(real), colors) = (desk.edition().behind_trial(), palette(ui)) else { return };
    let frame = Frame::new().fill(colors.warn_wash).inner_margin(Margin::symmetric(PAD, 6));
    Panel::top("what if").frame(frame).show(ui, |ui| {
        ui.horizontal(|ui| {
            ui.set_height(26.0);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for action in [Action::DropTrial, Action::KeepTrial, Action::Compare] {
                    widgets::command(ui, desk, out, Look::Plain, Command::Review(action));
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.label(
                        RichText::new(format!("{}  What if", icon::FLASK)).font(theme::strong(BODY)).color(colors.warn),
                    );
                    let paid = desk.board().lines.paid() - paid_on(ui, real);
                    let penalties = desk.board().cost - real.roster().cost() - paid;
                    let [paid, penalties] = [paid, penalties].map(|change| desk.format().change(change));
                    ui.add(
                        Label::new(format!("On a copy. Against the real day: {paid} paid, {penalties} in penalties"))
                            .truncate(),
                    );
                });
            });
        });
    });
}

/// Worked out once for each version, since it times every shift.
fn paid_on(ui: &Ui, real: &State) -> f64 {
    let id = egui::Id::new("paid on the real day");
    let known = ui.data(|data| data.get_temp::<(u64, f64)>(id)).filter(|known| known.0 == real.version);
    let known = known.unwrap_or_else(|| (real.version, real.roster().lines(real.problem()).paid()));
    ui.data_mut(|data| data.insert_temp(id, known));
    known.1
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Side {
    #[default]
    Rides,
    Shifts,
    Fleet,
    Lines,
}

pub fn show(ui: &mut Ui, desk: &Desk, figures: &Figures, side: &mut Side, out: &mut Output) {
    let (title, sides, comparison) = match (&figures.trial, &figures.report.approved) {
        (Some(trial), _) => ("The what-if against the real day".into(), ["Real day", "What if"], trial),
        (None, Some(approved)) => {
            let note = if approved.note.is_empty() { String::new() } else { format!(": “{}”", approved.note) };
            let title = format!("Since it was approved {}{note}", parts::signed(desk, &approved.by, Some(approved.at)));
            (title, ["Approved", "Now"], &approved.since)
        }
        (None, None) if desk.now().is_some() => {
            return parts::empty(
                ui,
                "This day went live unapproved. Approve a plan first to see here how it turns out.",
            );
        }
        (None, None) => {
            return parts::empty(
                ui,
                "Approve the plan to see here what changes afterwards, or try a change with What if.",
            );
        }
    };
    let (top, rest) = parts::above(ui.max_rect(), TILE_HEIGHT);
    parts::tiles(ui, desk, out, top, &headlines(ui, desk, &figures.report, comparison));
    parts::card(ui, rest, &title, |ui| {
        ui.horizontal(|ui| {
            ui.selectable_value(side, Side::Rides, "Ride by ride");
            ui.selectable_value(side, Side::Shifts, "Shift by shift");
            ui.selectable_value(
                side,
                Side::Fleet,
                format!("Drivers, cars and contractors ({})", comparison.edits.len()),
            );
            ui.selectable_value(side, Side::Lines, "Cost by line");
        });
        if *side == Side::Fleet {
            let columns = [Text("Record", 1.0), Text("Change", 4.0)];
            Table { desk, out, if_empty: "No driver, car or contractor has been edited." }.show(
                ui,
                &comparison.edits,
                columns,
                |it| {
                    let (name, rides) = (
                        format!("{} {}", sentence(it.record), it.id),
                        rides_of(&figures.report, &it.id).cloned().collect(),
                    );
                    Row { title: name.clone(), rides, cells: [name, sentence(&it.change)] }
                },
            );
        } else if *side == Side::Lines {
            let columns = [
                Text("Line", 2.0),
                Text("Kind", 2.0),
                Number(sides[0], 1.5),
                Number(sides[1], 1.5),
                Number("Change", 1.5),
            ];
            let mut lines = comparison.lines.clone();
            lines.sort_by_key(|it| !it.line.is_paid());
            Table { desk, out, if_empty: "Nothing has a cost." }.show(ui, &lines, columns, |it| {
                let (format, kind) = (desk.format(), if it.line.is_paid() { "Money paid" } else { "Penalty" });
                let cells = [
                    it.line.label().into(),
                    kind.into(),
                    format.money(it.before),
                    format.money(it.after),
                    format.change(it.after - it.before),
                ];
                Row {
                    cells,
                    title: it.line.label().into(),
                    rides: figures.report.lines[it.line as usize].1.rides.clone(),
                }
            });
        } else if *side == Side::Shifts {
            let columns = [Text("Driver", 3.0), Text(sides[0], 3.0), Text(sides[1], 3.0)];
            Table { desk, out, if_empty: "No shift’s hours have changed." }.show(
                ui,
                &comparison.shifts,
                columns,
                |it| {
                    let [before, after] = [it.before, it.after]
                        .map(|hours| hours.map_or("Off".into(), |at| parts::times(desk, at.start, at.end)));
                    let (name, rides) =
                        (parts::name(desk, &it.driver), rides_of(&figures.report, &it.driver).cloned().collect());
                    Row { title: format!("{name}’s rides"), rides, cells: [name, before, after] }
                },
            );
        } else {
            let columns =
                [Text("Ride", 1.0), Text("Route", 3.5), Text("Change", 1.6), Text(sides[0], 2.5), Text(sides[1], 2.5)];
            Table { desk, out, if_empty: "No ride has changed." }.show(ui, &comparison.rides, columns, |it| {
                let [before, after] =
                    [&it.before, &it.after].map(|side| side.as_ref().map_or("–".into(), |side| standing(desk, side)));
                Row::of_ride([it.ride.clone(), parts::route(desk, &it.ride), it.change.label().into(), before, after])
            });
        }
    });
}

fn rides_of<'a>(report: &'a Report, driver: &str) -> impl Iterator<Item = &'a String> + use<'a> {
    report.workloads.iter().find(|shift| shift.driver == driver).into_iter().flat_map(|shift| &shift.rides)
}

fn standing(desk: &Desk, standing: &Standing) -> String {
    let taker = standing.taker().map_or("Unassigned".into(), |id| parts::name(desk, id));
    let words = [Some(taker), standing.car.clone(), standing.pickup.map(|when| parts::time(desk, when))];
    words.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

fn headlines<'a>(ui: &Ui, desk: &Desk, report: &'a Report, comparison: &'a Comparison) -> [Tile<'a>; 5] {
    let (colors, format) = (palette(ui), desk.format());
    let ink = |gain: f64| (gain.abs() >= CENT).then_some(if gain > 0.0 { colors.good } else { colors.bad });
    let changed = || comparison.rides.iter().map(|it| &it.ride).collect();
    let is_served = |side: &Option<Standing>| side.as_ref().and_then(Standing::taker).is_some();
    let won_or_lost = comparison.rides.iter().filter(|it| is_served(&it.before) != is_served(&it.after));
    let (served, more) = (report.served.len(), comparison.served_change);
    [
        Tile {
            name: "Change in money paid",
            value: format.change(comparison.paid_change),
            note: format!(
                "from {} to {}",
                format.money(report.paid - comparison.paid_change),
                format.money(report.paid)
            ),
            ink: ink(-comparison.paid_change),
            rides: changed(),
        },
        Tile {
            name: "Change in penalties",
            value: format.change(comparison.cost_change - comparison.paid_change),
            note: "which nobody is paid".into(),
            ink: None,
            rides: changed(),
        },
        Tile {
            name: "Change in rides served",
            value: if more == 0 { "0".into() } else { format!("{more:+}").replace('-', "−") },
            note: format!("from {} to {}", count((served as i64 - more) as usize), count(served)),
            ink: ink(more as f64),
            rides: won_or_lost.map(|it| &it.ride).collect(),
        },
        Tile {
            name: "Rides changed",
            value: count(comparison.rides.len()),
            note: format!("the day has {}", counted(report.rides, "ride")),
            ink: None,
            rides: changed(),
        },
        Tile {
            name: "Shifts with other hours",
            value: count(comparison.shifts.len()),
            note: format!("the plan has {}", counted(report.workloads.len(), "shift")),
            ink: None,
            rides: comparison.shifts.iter().flat_map(|it| rides_of(report, &it.driver)).collect(),
        },
    ]
}
