//! The inspector's advice on the selected ride or driver.

use std::collections::HashMap;

use egui::{CollapsingHeader, Label, RichText, Ui};

use super::job::Sheet;
use super::row::{Card, card, list};
use super::{Action, in_order, sheet};
use crate::advice::{Fitting, Refusal};
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{SMALL, palette};
use crate::app::widgets;
use crate::problem::{DriverIx, Placement, RideIx};
use crate::wording::{self, CENT, count, counted, sentence};

pub fn for_ride(ui: &mut Ui, desk: &Desk, out: &mut Output, ride: RideIx) {
    let Some(sheet) = sheet(desk, Focus::Ride(ride)) else { return waiting(ui, desk, "Finding choices…") };
    let is_bumped = desk.board().ride(ride).placement == Placement::Bumped;
    let ranked = &sheet.choices.ranked;
    if !ranked.is_empty() || !is_bumped {
        widgets::section(ui, if is_bumped { "Who can take it" } else { "Who else can take it" });
        if ranked.is_empty() {
            widgets::muted(ui, "Nobody, as the plan stands.");
        }
    }
    order(ui, desk, out, ranked.len());
    list(ui, "choices", &in_order(desk, sheet, ranked, |&(to, _)| (ride, to)), |ui, &(to, change)| {
        let how = sheet.choices.car_change(to).map(|change| sentence(&change.words(desk.document.problem())));
        let (title, note) = (desk.name_of(to).into(), how.unwrap_or_else(|| standing(desk, to)));
        let priced = priced(desk, title, note, change, focus_of(to), Action::Give(ride, to));
        card(ui, desk, out, Card { aside: outlook(desk, sheet, ride, to), ..priced });
    });
    if is_bumped && ranked.first().is_none_or(|&(_, change)| change >= 0.0) {
        remedies(ui, desk, out, ride, sheet);
    }
    refusals(ui, desk, &sheet.choices.refused);
}

fn remedies(ui: &mut Ui, desk: &Desk, out: &mut Output, ride: RideIx, sheet: &Sheet) {
    widgets::section(ui, "Remedies");
    let revision = desk.document.version();
    let Some(remedies) = sheet.remedies.as_ref().filter(|_| sheet.revision == revision) else {
        return waiting(ui, desk, "Trying remedies…");
    };
    if remedies.is_empty() {
        widgets::muted(ui, "No one change helps. It may need a car of a kind that the fleet does not have.");
    }
    for (position, remedy) in remedies.iter().enumerate() {
        let taker = desk.document.problem().names.taker(&remedy.taker);
        let (note, action) = (
            format!("{} takes it", taker.map_or("The new driver", |it| desk.name_of(it))),
            Action::Remedy { ride, revision, position },
        );
        card(ui, desk, out, priced(desk, remedy.words.clone(), note, remedy.change, taker.and_then(focus_of), action));
    }
}

/// Those with the same reason are named together.
fn refusals(ui: &mut Ui, desk: &Desk, refused: &[(Placement, Refusal)]) {
    if refused.is_empty() {
        return;
    }
    ui.add_space(2.0);
    CollapsingHeader::new(format!("Who cannot, and why ({})", count(refused.len())))
        .id_salt("refusals")
        .show_unindented(ui, |ui| {
            let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
            let mut positions = HashMap::new();
            for (to, refusal) in refused {
                let reason = refusal.words(desk.document.problem());
                let position = *positions.entry(reason.clone()).or_insert(groups.len());
                if position == groups.len() {
                    groups.push((reason, Vec::new()));
                }
                groups[position].1.push(desk.name_of(*to));
            }
            for (reason, names) in groups {
                ui.scope(|ui| {
                    ui.spacing_mut().item_spacing.y = 0.0;
                    ui.add(Label::new(sentence(&reason)).wrap());
                    ui.add(Label::new(RichText::new(names.join(", ")).size(SMALL).color(palette(ui).muted)).wrap());
                });
            }
        });
}

pub fn for_driver(ui: &mut Ui, desk: &Desk, out: &mut Output, driver: DriverIx) {
    let Some(sheet) = sheet(desk, Focus::Driver(driver)) else { return waiting(ui, desk, "Finding rides that fit…") };
    let chosen = sheet.openings.iter().find(|gap| Some(gap.from) == desk.advise.gap);
    if !sheet.openings.is_empty() {
        widgets::section(ui, "Idle gaps");
    }
    for gap in &sheet.openings {
        let chosen = chosen == Some(gap);
        let note = match sheet.fits.iter().filter(|fitting| gap.holds(fitting)).count() {
            0 => "No ride fits".into(),
            1 => "1 ride fits".into(),
            fits => format!("{} fit", counted(fits, "ride")),
        };
        let (title, figure) =
            (desk.board().period(gap.from, gap.to), (format!("{} idle", wording::span(gap.idle)), false));
        let action = Action::ChooseGap((!chosen).then_some(gap.from));
        card(ui, desk, out, Card { title, note, figure, aside: None, focus: None, chosen, action });
    }
    let during = chosen.map(|gap| format!(" {}", desk.board().period(gap.from, gap.to)));
    widgets::section(ui, &format!("Rides that fit{}", during.unwrap_or_default()));
    let to = Placement::Driver(driver);
    let mut fits = in_order(desk, sheet, &sheet.fits, |fitting| (fitting.ride, to));
    fits.retain(|fitting| chosen.is_none_or(|gap| gap.holds(fitting)));
    order(ui, desk, out, fits.len());
    if fits.is_empty() {
        let is_locked = desk.is_locked(Focus::Driver(driver));
        widgets::muted(ui, if is_locked { "None while the shift is locked." } else { "None, as the plan stands." });
    }
    list(ui, "fits", &fits, |ui, &Fitting { ride, pickup, change, car_change }| {
        let booking = desk.board().ride(ride);
        let title = format!("{} at {}", desk.ride_id(ride), desk.board().moment(pickup));
        let detail = car_change.map_or_else(|| booking.route.clone(), |change| change.words(desk.document.problem()));
        let note = match booking.placement {
            Placement::Bumped => format!("Unassigned · {detail}"),
            holder => format!("From {} · {detail}", desk.name_of(holder)),
        };
        let priced = priced(desk, title, note, change, Some(Focus::Ride(ride)), Action::Give(ride, to));
        card(ui, desk, out, Card { aside: outlook(desk, sheet, ride, to), ..priced });
    });
}

/// The switch between the two rankings, where there is something to rank.
fn order(ui: &mut Ui, desk: &Desk, out: &mut Output, choices: usize) {
    if choices < 2 {
        return;
    }
    ui.horizontal(|ui| {
        ui.label(RichText::new("Rank by").size(SMALL).color(palette(ui).muted));
        for (by_day, words) in [(false, "Change now"), (true, "Whole day")] {
            if ui.add(widgets::tab(palette(ui), words, by_day == desk.advise.by_day).small()).clicked() {
                out.push(Command::Advise(Action::RankByDay(by_day)));
            }
        }
    });
    let meaning = match desk.advise.by_day {
        false => "Each price is what the day’s cost changes by.",
        true => "Each price is what the day’s cost changes by now. Under it is an estimate for after the next Solve.",
    };
    ui.add(Label::new(RichText::new(meaning).size(SMALL).color(palette(ui).muted)).wrap());
}

fn outlook(desk: &Desk, sheet: &Sheet, ride: RideIx, to: Placement) -> Option<String> {
    let change = desk.advise.ahead.outlook(sheet).filter(|_| desk.advise.by_day)?.change(ride, to)?;
    // An estimate may overshoot, and must not promise what the proof rules out.
    let most_saved = desk.document.gap().map_or(f64::INFINITY, |gap| gap.amount());
    Some(format!("then about {}", desk.format().change(change.max(-most_saved))))
}

fn priced(desk: &Desk, title: String, note: String, change: f64, focus: Option<Focus>, action: Action) -> Card {
    Card {
        title,
        note,
        figure: (desk.format().change(change), change < -CENT),
        aside: None,
        focus,
        chosen: false,
        action,
    }
}

fn focus_of(taker: Placement) -> Option<Focus> {
    if let Placement::Driver(driver) = taker { Some(Focus::Driver(driver)) } else { None }
}

/// What a planner weighs beside the cost.
fn standing(desk: &Desk, taker: Placement) -> String {
    let Placement::Driver(driver) = taker else { return "Contractor".into() };
    desk.board().lane(driver).work.as_ref().map_or("Would be called in".into(), |work| {
        format!("Works {} · {}", desk.board().period(work.start, work.end), counted(work.rides, "ride"))
    })
}

fn waiting(ui: &mut Ui, desk: &Desk, words: &str) {
    let asked_for_this = desk.advise.asked == desk.selection.map(|subject| (subject, desk.document.version()));
    let has_failed = asked_for_this && !desk.advise.is_busy();
    widgets::muted(ui, if has_failed { "The advice could not be worked out." } else { words });
}
