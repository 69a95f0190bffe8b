//! What the pickers list.

use egui::Context;
use egui_phosphor::regular as icon;

use super::Action;
use super::picker::{Entry, Picker};
use crate::advice::{self, Refusal};
use crate::app::command::Command;
use crate::app::desk::{Desk, Focus};
use crate::app::drag::{Denial, Drag};
use crate::app::menus;
use crate::problem::{DriverIx, Placement};
use crate::wording::{counted, sentence};

/// Every command of the menus that can be given now, and every driver and ride to go to.
pub fn commands(ctx: &Context, desk: &Desk) -> Picker {
    let entry = |icon, words, note, command| Entry { icon, words, note, refused: false, command };
    let mut entries: Vec<Entry> = Vec::new();
    for command in menus::all(desk).into_iter().flat_map(|(_, groups)| groups).flatten() {
        if command.is_enabled(desk) && command != Command::Arrange(Action::Palette) {
            let ((icon, words), key) = (command.face(desk), command.shortcut());
            entries.push(entry(icon, words, key.map(|key| ctx.format_shortcut(&key)).unwrap_or_default(), command));
        }
    }
    for lane in &desk.board().lanes {
        let hours = lane.work.as_ref().map_or("Not working".into(), |work| desk.board().period(work.start, work.end));
        entries.push(entry(icon::USER, lane.name.clone(), hours, Command::Reveal(Focus::Driver(lane.driver))));
    }
    for (ride, record) in desk.document.problem().all_rides().zip(&desk.day().rides) {
        let booking = desk.board().ride(ride);
        let parts = [&record.id, &record.passenger, &record.flight, &booking.route];
        let words = parts.map(String::as_str).into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>();
        let holder = desk.name_of(booking.placement).into();
        entries.push(entry(icon::MAP_PIN, words.join(" · "), holder, Command::Reveal(Focus::Ride(ride))));
    }
    Picker { title: "Command palette".into(), hint: "A command, driver, ride or passenger", entries }
}

/// The cheapest first, and those that are refused last.
fn ranked(desk: &Desk, mut verdicts: Vec<(Placement, Result<f64, String>, Action)>) -> Vec<Entry> {
    let key = |verdict: &Result<f64, String>| *verdict.as_ref().unwrap_or(&f64::INFINITY);
    verdicts.sort_by(|a, b| key(&a.1).total_cmp(&key(&b.1)));
    let entry = |(to, verdict, action): (Placement, Result<f64, String>, Action)| Entry {
        icon: match to {
            Placement::Driver(_) => icon::USER,
            Placement::Contractor(_) => icon::HANDSHAKE,
            Placement::Bumped => icon::TRAY,
        },
        words: desk.name_of(to).into(),
        refused: verdict.is_err(),
        note: verdict.map_or_else(|reason| sentence(&reason), |change| desk.format().change(change)),
        command: Command::Arrange(action),
    };
    verdicts.into_iter().map(entry).collect()
}

pub fn places(desk: &Desk, drag: &Drag) -> Picker {
    let problem = desk.document.problem();
    let takers =
        problem.all_drivers().map(Placement::Driver).chain(problem.all_contractors().map(Placement::Contractor));
    let mut takers: Vec<Placement> = takers.chain([Placement::Bumped]).collect();
    takers.sort_by_key(|&to| drag.verdict(to).and_then(|verdict| verdict.as_ref().err()).map(Denial::distance));
    let verdicts = takers.into_iter().filter_map(|to| {
        let verdict = drag.verdict(to)?.as_ref().map(|preview| preview.change).map_err(|denial| denial.words(problem));
        Some((to, verdict, Action::MoveTo(to)))
    });
    let title = format!("Move {} to", desk.name_rides(&drag.rides));
    Picker { title, hint: "A driver or contractor", entries: ranked(desk, verdicts.collect()) }
}

pub fn swaps(desk: &Desk, driver: DriverIx) -> Picker {
    let (problem, roster) = (desk.document.problem(), desk.document.roster());
    let works = |driver| roster.shift(driver).is_some();
    let others = problem.all_drivers().filter(|&other| other != driver && (works(driver) || works(other)));
    let verdicts = others.map(|other| {
        let verdict = advice::swap_shifts(problem, roster, driver, other).map(|preview| preview.change).map_err(
            |(who, refusal)| match refusal {
                Refusal::Locked(_) => format!("{} has a locked ride", desk.board().lane(who).name),
                Refusal::Breaks(_) if who == driver => {
                    format!("{}: {}", desk.board().lane(who).name, refusal.words(problem))
                }
                _ => refusal.words(problem),
            },
        );
        (Placement::Driver(other), verdict, Action::Swap(driver, other))
    });
    let title = format!("Swap {}’s shift with", desk.board().lane(driver).name);
    Picker { title, hint: "A driver", entries: ranked(desk, verdicts.collect()) }
}

/// The cars that the driver may take, those that nobody else has during the shift first.
pub fn cars(desk: &Desk, driver: DriverIx) -> Picker {
    let (day, board) = (desk.day(), desk.board());
    let (record, lane) = (&day.drivers[driver.ix()], board.lane(driver));
    let (start, end) = lane.work.as_ref().map_or_else(Default::default, |work| (work.start, work.end));
    let entry = |words, note, car| {
        let command = Command::Arrange(Action::PinCar(driver, car));
        Entry { icon: icon::CAR, words, note, refused: false, command }
    };
    let mut choices = Vec::new();
    for (position, car) in
        day.cars.iter().enumerate().filter(|(_, car)| car.base == record.base && !day.is_off_the_road(car))
    {
        let is_kept = day.drivers.iter().any(|keeper| keeper.car.as_ref() == Some(&car.id));
        if record.car.as_ref().map_or(is_kept, |own| *own != car.id) {
            continue;
        }
        let during = || board.outings[position].iter().filter(|outing| outing.from < end && start < outing.to);
        let (rank, note) = match during().find(|outing| outing.driver != driver) {
            Some(it) => (2, format!("With {} {}", board.lane(it.driver).name, desk.board().period(it.from, it.to))),
            None if during().next().is_some() => (1, "The present car".into()),
            None => (0, "Free".into()),
        };
        let words = format!("{} · {}", format!("{} {}", car.id, car.name).trim(), counted(car.seats as usize, "seat"));
        choices.push((rank, entry(words, note, Some(position))));
    }
    choices.sort_by_key(|(rank, _)| *rank);
    let any = record.pinned_car.is_some().then(|| entry("Any car".into(), "The solver chooses".into(), None));
    let entries = any.into_iter().chain(choices.into_iter().map(|(_, entry)| entry)).collect();
    Picker { title: format!("A car for {}", lane.name), hint: "A car", entries }
}
