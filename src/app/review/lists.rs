//! The exceptions: rides and times that a supervisor should look at one by one.

use egui::{Button, Ui, vec2};

use super::parts::{self, name, route, span, time};
use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use crate::advice::report::aboard::LONG_MIN;
use crate::advice::report::{IDLE_MIN, Report, TIGHT_MIN};
use crate::app::command::Output;
use crate::app::desk::Desk;
use crate::app::widgets;
use crate::wording::{count, sentence};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum List {
    #[default]
    Bumped,
    Farmed,
    Late,
    Long,
    Unbroken,
    Idle,
    Tight,
    Overrides,
}

impl List {
    fn title(self) -> &'static str {
        match self {
            Self::Bumped => "Unassigned rides",
            Self::Farmed => "With contractors",
            Self::Late => "Late rides",
            Self::Long => "Long rides",
            Self::Unbroken => "No break",
            Self::Idle => "Idle gaps",
            Self::Tight => "No time to spare",
            Self::Overrides => "Overrides",
        }
    }

    fn meaning(self, report: &Report) -> String {
        match self {
            Self::Bumped => "Rides that nobody serves. Click one to see what would get it served.".into(),
            Self::Farmed => "Rides that are given to other firms.".into(),
            Self::Late => "Rides whose driver reaches a stop after it is due, the latest first.".into(),
            Self::Long => {
                let average = report.time_aboard.average().map(|words| format!(" The day’s average is {words}."));
                format!(
                    "Rides that take {LONG_MIN} minutes or more over the direct time, the worst first.{}",
                    average.unwrap_or_default()
                )
            }
            Self::Unbroken => "Long shifts without a break. Bookings → Firm’s rules gives every driver one.".into(),
            Self::Idle => {
                format!("Waits of {IDLE_MIN} minutes or more within a shift, breaks aside, the longest first.")
            }
            Self::Tight => format!("Pickups that follow another ride with under {TIGHT_MIN} minutes to spare."),
            Self::Overrides => "Rides that someone forced on a driver against the rules.".into(),
        }
    }
}

pub fn show(ui: &mut Ui, desk: &Desk, report: &Report, chosen: &mut List, out: &mut Output) {
    let (left, right) = parts::beside(ui.max_rect(), 220.0);
    parts::card(ui, left, "Lists", |ui| {
        for (list, length) in [
            (List::Bumped, report.bumped.len()),
            (List::Farmed, report.farmed.len()),
            (List::Late, report.late.len()),
            (List::Long, report.time_aboard.long_rides().len()),
            (List::Unbroken, report.without_a_break.len()),
            (List::Idle, report.idle_gaps.len()),
            (List::Tight, report.tight_connections.len()),
            (List::Overrides, report.overrides.len()),
        ] {
            let button = Button::selectable(list == *chosen, list.title()).right_text(count(length));
            let response = ui.add(button.min_size(vec2(ui.available_width(), 30.0)));
            widgets::name(&response, || format!("{}: {length}", list.title()));
            if response.clicked() {
                *chosen = list;
            }
        }
    });
    parts::card(ui, right, chosen.title(), |ui| {
        widgets::muted(ui, chosen.meaning(report));
        rows(ui, report, *chosen, Table { desk, out, if_empty: "This plan has none." });
    });
}

fn rows(ui: &mut Ui, report: &Report, list: List, table: Table) {
    let (desk, format) = (table.desk, table.desk.format());
    let pickup = |when: Option<_>, by: Option<_>| {
        when.map(|when| time(desk, when)).or(by.map(|by| format!("by {}", time(desk, by)))).unwrap_or_default()
    };
    let off_chart =
        |last| [Text("Ride", 1.0), Text("Pickup", 1.0), Text("Route", 3.5), Text(last, 3.5), Number("Cost", 1.2)];
    match list {
        List::Bumped => table.show(ui, &report.bumped, off_chart("Cause"), |it| {
            Row::of_ride([
                it.ride.clone(),
                pickup(it.pickup, it.arrive_by),
                route(desk, &it.ride),
                sentence(&it.cause),
                format.money(it.cost),
            ])
        }),
        List::Farmed => table.show(ui, &report.farmed, off_chart("Contractor"), |it| {
            let contractor = name(desk, &it.contractor);
            Row::of_ride([
                it.ride.clone(),
                pickup(it.pickup, it.arrive_by),
                route(desk, &it.ride),
                contractor,
                format.money(it.cost),
            ])
        }),
        List::Late => {
            let columns = [Text("Ride", 1.0), Text("Route", 4.5), Text("Driver", 3.5), Number("Late by", 1.2)];
            table.show(ui, &report.late, columns, |it| {
                Row::of_ride([it.ride.clone(), route(desk, &it.ride), name(desk, &it.driver), span(it.late_min)])
            });
        }
        List::Long => {
            let columns = [
                Text("Ride", 0.9),
                Text("Pickup", 1.0),
                Text("Route", 4.5),
                Text("Driver", 1.2),
                Number("Aboard", 1.3),
                Number("Direct", 1.3),
                Number("Over by", 1.3),
                Number("Limit", 1.3),
            ];
            table.show(ui, report.time_aboard.long_rides(), columns, |it| {
                let [aboard, direct, extra] = [it.aboard_min, it.direct_min, it.extra_min()].map(span);
                let (pickup, limit) = (time(desk, it.pickup), it.limit_min.map(span).unwrap_or_default());
                Row::of_ride([
                    it.ride.clone(),
                    pickup,
                    route(desk, &it.ride),
                    name(desk, &it.driver),
                    aboard,
                    direct,
                    extra,
                    limit,
                ])
            });
        }
        List::Unbroken => {
            let columns = [Text("Driver", 3.0), Text("Shift", 3.0), Number("Length", 1.5), Number("Longest wait", 1.5)];
            table.show(ui, &report.without_a_break, columns, |it| {
                let (driver, shift) =
                    (name(desk, &it.driver), report.workloads.iter().find(|shift| shift.driver == it.driver));
                let (title, rides) =
                    (format!("{driver}’s rides"), shift.map(|shift| shift.rides.clone()).unwrap_or_default());
                Row {
                    title,
                    rides,
                    cells: [
                        driver,
                        parts::times(desk, it.start, it.end),
                        span(it.shift_min),
                        span(it.longest_wait_min),
                    ],
                }
            });
        }
        List::Idle => {
            let columns = [
                Text("Driver", 2.0),
                Text("When", 2.0),
                Text("After", 2.0),
                Text("Before", 2.0),
                Number("Idle for", 1.2),
            ];
            table.show(ui, &report.idle_gaps, columns, |it| {
                let (driver, when) = (name(desk, &it.driver), parts::times(desk, it.from, it.to));
                let after = it.last_ride.clone().unwrap_or("Start of shift".into());
                let before = it.next_ride.clone().unwrap_or("End of shift".into());
                let rides = it.last_ride.iter().chain(&it.next_ride).cloned().collect();
                Row {
                    title: format!("{driver} idle {when}"),
                    rides,
                    cells: [driver, when, after, before, span(it.idle_min)],
                }
            });
        }
        List::Tight => {
            let columns = [
                Text("Driver", 2.0),
                Text("From", 2.0),
                Text("To", 2.0),
                Text("Arrives", 2.0),
                Number("To spare", 1.2),
            ];
            table.show(ui, &report.tight_connections, columns, |it| {
                let (last, next) = (it.last_ride.clone(), it.next_ride.clone());
                Row {
                    title: format!("{last} to {next}"),
                    rides: vec![last.clone(), next.clone()],
                    cells: [name(desk, &it.driver), last, next, time(desk, it.arrive), span(it.spare_min.floor())],
                }
            });
        }
        List::Overrides => {
            let columns = [
                Text("Ride", 0.9),
                Text("Driver", 1.0),
                Text("Rule broken", 2.6),
                Text("Reason", 3.0),
                Text("By", 1.3),
                Text("When", 1.6),
                Number("Cost", 1.2),
            ];
            table.show(ui, &report.overrides, columns, |it| {
                let (broke, at) =
                    (sentence(&it.broke.join("; ")), it.at.map(|at| parts::dated(desk, at)).unwrap_or_default());
                let (driver, cost) = (name(desk, &it.driver), format.change(it.cost_change));
                Row::of_ride([it.ride.clone(), driver, broke, it.reason.clone(), it.by.clone(), at, cost])
            });
        }
    }
}
