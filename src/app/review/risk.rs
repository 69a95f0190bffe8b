//! The rides that are likeliest to be late, and plans with more slack at their prices.

use std::sync::atomic::Ordering;
use std::time::Duration;

use egui::{Context, ScrollArea, Ui};

use super::table::Column::{Number, Text};
use super::table::{Row, Table};
use super::{Action, parts};
use crate::advice::risk::{Exposure, LATE_AFTER, Slack, USUAL_SPREAD, expected_late};
use crate::app::command::{Command, Output};
use crate::app::desk::Desk;
use crate::app::widgets::{self, Look};
use crate::problem::{Placement, Seconds};
use crate::solve::Options;
use crate::task::{Task, yield_to_the_window};
use crate::wording::{self, count, counted};

const SHARES: [f64; 2] = [0.1, 0.2];
/// For each plan: so long for a ride, within these limits.
const TIME_A_RIDE: Duration = Duration::from_millis(12);
const TIMES: [Duration; 2] = [Duration::from_secs(3), Duration::from_secs(60)];
const LISTED_FROM: f64 = 0.05;

/// The plans with slack, for one version of the day.
#[derive(Default)]
pub struct Search {
    version: Option<u64>,
    task: Option<Task<(), Slack>>,
    found: Vec<Slack>,
}

impl Search {
    pub fn found(&self, desk: &Desk, nth: usize) -> Option<&Slack> {
        self.found.get(nth).filter(|_| self.version == Some(desk.document.version()))
    }
}

pub fn chance(exposure: &Exposure) -> String {
    format!("{:.0}%", 100.0 * exposure.chance)
}

impl Desk {
    pub(super) fn poll_slack(&mut self, ctx: &Context, is_wanted: bool) {
        let (search, version) = (&mut self.review.slack, Some(self.document.version()));
        if search.version != version {
            *search = Search::default();
        }
        let has_ended = search.task.as_ref().and_then(Task::poll).is_some();
        search.found.extend(search.task.iter().flat_map(|task| task.reports.try_iter()));
        search.task.take_if(|_| has_ended);
        if is_wanted && search.version.is_none() {
            let (problem, roster) = (self.document.problem().clone(), self.document.roster().clone());
            let time_limit = Some((TIME_A_RIDE * problem.rides.len() as u32).clamp(TIMES[0], TIMES[1]));
            let task = Task::reporting(ctx, move |stop, report| {
                yield_to_the_window();
                let shares = SHARES.into_iter().take_while(|_| !stop.load(Ordering::Relaxed));
                shares
                    .filter_map(|it| {
                        Slack::of(&problem, &roster, it, &Options { time_limit, ..Options::default() }, stop)
                    })
                    .for_each(report);
            });
            (search.version, search.task) = (version, Some(task));
        }
    }

    pub(super) fn take_slack(&mut self, nth: usize) {
        let Some(Slack { plan, .. }) = self.review.slack.found(self, nth).cloned() else { return };
        self.edit("Buy slack", "The plan has more slack. Approve it, or the next Solve takes that out again", |day| {
            day.plan = Some(plan)
        });
    }
}

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output) {
    if desk.live().is_some() {
        return parts::empty(ui, "On a live day, the queue in Dispatch has the rides that are at risk.");
    }
    let mut all: Vec<Exposure> = desk.board().bookings.iter().filter_map(|booking| booking.exposure.clone()).collect();
    let (late, tight) = (expected_late(&all), all.iter().filter(|it| it.is_tight()).count());
    all.retain(|exposure| exposure.chance >= LISTED_FROM);
    all.sort_by(|a, b| b.chance.total_cmp(&a.chance));
    let (left, right) = parts::beside(ui.max_rect(), ui.max_rect().width() - 420.0);
    parts::card(ui, left, &format!("The chance of being over {} late", wording::span(LATE_AFTER)), |ui| {
        let columns = [
            Text("Ride", 1.0),
            Text("At", 1.0),
            Text("Driver", 1.5),
            Text("After", 1.0),
            Number("By the plan", 1.6),
            Number("Chance", 1.0),
        ];
        Table { desk, out, if_empty: "No ride is likely to be late." }.show(ui, &all, columns, |it| {
            let at = desk.board().ride(it.ride).asked.map(|time| desk.board().moment(time)).unwrap_or_default();
            let spare = match it.spare < Seconds::ZERO {
                true => format!("{} late", wording::span(-it.spare)),
                false => format!("{} to spare", wording::span(it.spare)),
            };
            let [ride, driver, after] = [
                desk.ride_id(it.ride),
                desk.name_of(Placement::Driver(it.driver)),
                it.after.map_or("", |ride| desk.ride_id(ride)),
            ];
            Row::of_ride([ride.into(), at, driver.into(), after.into(), spare, chance(it)])
        });
    });
    parts::card(ui, right, "What slack would cost", |ui| {
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| offers(ui, desk, (late, tight), out));
    });
}

fn offers(ui: &mut Ui, desk: &Desk, (late, tight): (f64, usize), out: &mut Output) {
    let (search, spread) = (&desk.review.slack, desk.day().travel.spread);
    let source = if spread.is_some() { "" } else { ", until an office has learnt its own figure" };
    widgets::muted(
        ui,
        format!("Travel times are taken to vary by {:.0}%{source}.", 100.0 * spread.unwrap_or(USUAL_SPREAD)),
    );
    widgets::section(ui, "As planned");
    widgets::fact(ui, "Late rides to expect", format!("{late:.1}"));
    widgets::fact(ui, "Tight connections", count(tight));
    for (nth, slack) in search.found.iter().enumerate() {
        widgets::section(ui, &format!("Planned for roads {:.0}% slower", 100.0 * slack.share));
        widgets::fact(ui, "Late rides to expect", format!("{:.1}", slack.late_rides));
        widgets::fact(ui, "Cost", desk.format().change(slack.cost_change));
        widgets::fact(ui, "Changing hands", counted(slack.moved, "ride"));
        widgets::command(ui, desk, out, Look::Plain, Command::Review(Action::TakeSlack(nth)));
    }
    match (&search.task, &search.found[..]) {
        _ if desk.is_solving() => widgets::muted(ui, "Slack is priced once the solve has ended."),
        (Some(_), _) => widgets::muted(ui, "Planning with more slack…"),
        (None, []) => widgets::muted(ui, "No plan was found with fewer late rides and a car for each."),
        _ => {}
    }
}
