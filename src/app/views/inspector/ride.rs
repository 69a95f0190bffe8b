//! A ride: its details, its tooltip, and what the pointer does on it wherever it is drawn.

use egui::{Label, PointerButton, Response, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::advice::report::aboard;
use crate::app::advise::panel;
use crate::app::command::{Command, Output};
use crate::app::desk::{Desk, Focus};
use crate::app::theme::{self, BODY, GAP, palette};
use crate::app::widgets::{self, Look, fact};
use crate::day::spaces;
use crate::problem::{Placement, RideIx, Seconds};
use crate::wording;

pub fn show(ui: &mut Ui, desk: &Desk, out: &mut Output, ride: RideIx) {
    let booking = desk.board().ride(ride);
    widgets::title(ui, desk.ride_id(ride));
    widgets::muted(ui, &booking.route);
    warnings(ui, desk, ride);
    ui.add_space(4.0);
    ui.horizontal(|ui| {
        widgets::command(ui, desk, out, Look::Plain, Command::ToggleLock);
        widgets::command(ui, desk, out, Look::Plain, Command::Unassign);
    });
    // An unassigned ride is selected to find it a place, so its advice comes first.
    if booking.placement == Placement::Bumped {
        panel::for_ride(ui, desk, out, ride);
        details(ui, desk, ride);
    } else {
        details(ui, desk, ride);
        panel::for_ride(ui, desk, out, ride);
    }
    if let Placement::Driver(driver) = booking.placement {
        super::driver::itinerary(ui, desk, out, driver);
    }
}

fn details(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let (record, booking) = (&desk.day().rides[ride.ix()], desk.board().ride(ride));
    widgets::section(ui, "Booking");
    for (name, text) in [("Passenger", &record.passenger), ("Phone", &record.phone), ("Flight", &record.flight)] {
        if !text.is_empty() {
            fact(ui, name, text);
        }
    }
    if record.vip {
        fact(ui, "VIP", icon::STAR);
    }
    record.fare.into_iter().for_each(|fare| fact(ui, "Fare", desk.format().money(fare)));
    times(ui, desk, ride);
    if let Some(exposure) = booking.exposure.as_ref().filter(|exposure| exposure.chance >= 0.05) {
        fact(ui, "Chance of being late", crate::app::review::chance(exposure));
    }
    for pickup in record.stops.iter().take(usize::from(!record.is_job() && !record.shared)) {
        for (name, when) in [("Driver due", pickup.due), ("Latest pickup", pickup.latest)] {
            if let Some(time) =
                when.map(|when| desk.format().time_of(&when)).filter(|&time| Some(time) != booking.asked)
            {
                fact(ui, name, desk.board().moment(time));
            }
        }
    }
    if record.shared && !record.is_job() {
        stops(ui, desk, ride);
    } else if !record.is_job() {
        fact(ui, "Seats", record.load().to_string());
    }
    if record.category > 0 {
        fact(ui, "Car class", desk.day().class_name(record.category));
    }
    let record = desk.booked_day().rides.iter().find(|booked| booked.id == record.id).unwrap_or(record);
    let preferred: Vec<String> = record.prefers.keys().cloned().collect();
    for (name, tags) in [("Needs", &record.needs), ("Prefers", &preferred), ("Barred", &record.barred)] {
        if !tags.is_empty() {
            fact(ui, name, tags.join(", "));
        }
    }
    if let Some(cost) = record.bump_cost.or(desk.day().rules.bump_cost) {
        fact(ui, "Cost if unserved", desk.format().money(cost));
    }
    if let Placement::Contractor(_) = booking.placement {
        fact(ui, "Contractor", desk.name_of(booking.placement));
    }
    if !record.notes.is_empty() {
        widgets::section(ui, "Notes");
        ui.add(Label::new(&record.notes).wrap());
    }
}

pub fn tip(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    ui.set_width(250.0);
    ui.spacing_mut().item_spacing.y = 3.0;
    let booking = desk.board().ride(ride);
    let heading = format!("{} · {}", desk.ride_id(ride), desk.name_of(booking.placement));
    ui.label(RichText::new(heading).font(theme::strong(BODY)));
    let record = &desk.day().rides[ride.ix()];
    for words in
        [&record.passenger, &booking.route, &record.flight, &record.notes].into_iter().filter(|it| !it.is_empty())
    {
        ui.add(Label::new(format!("{words:.200}")).wrap());
    }
    times(ui, desk, ride);
    warnings(ui, desk, ride);
}

/// Hover, tooltip, pick-up and context menu. What a click does is left to the view.
pub fn handle(response: &Response, desk: &Desk, out: &mut Output, ride: RideIx) {
    if desk.drag.is_some() {
        return;
    }
    if response.drag_started_by(PointerButton::Primary) {
        out.push(Command::PickUp(ride));
    } else if response.hovered() {
        out.hover = Some(Focus::Ride(ride));
        response.clone().on_hover_ui(|ui| tip(ui, desk, ride));
    }
    if response.secondary_clicked() {
        out.commands.extend(Command::click(response, desk, Focus::Ride(ride)));
    }
    response.context_menu(|ui| crate::app::arrange::panel::context_menu(ui, desk, out));
}

fn times(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let (board, record) = (desk.board(), &desk.day().rides[ride.ix()]);
    let booking = board.ride(ride);
    if let Some(job) = record.stops.first().filter(|_| record.is_job()) {
        for (name, when) in [("Job from", job.earliest), ("Due by", job.due), ("At the latest", job.latest)] {
            if let Some(when) = when {
                fact(ui, name, board.moment(board.format.time_of(&when)));
            }
        }
        fact(ui, "Work on the spot", wording::span(crate::travel::seconds(job.dwell_min)));
    } else if let Some(asked) = booking.asked.filter(|_| !booking.is_by_appointment) {
        fact(ui, "Booked for", board.moment(asked));
    }
    if let Some(by) = record.appointment() {
        fact(ui, "Arrive by", board.moment(board.format.time_of(&by)));
    }
    if let Some((from, to)) = booking.driven {
        fact(ui, "Planned", board.period(from, to));
    }
    time_aboard(ui, desk, ride);
    let takes = spaces::in_words(&record.takes);
    if !takes.is_empty() {
        fact(ui, "Takes", takes);
    }
    if record.shared && !record.is_job() {
        fact(
            ui,
            "Load",
            format!("{}, may share", if record.load() == 0 { "No seat".into() } else { record.load().to_string() }),
        );
        let work = desk.driver_of(Focus::Ride(ride)).and_then(|driver| board.lane(driver).work.as_ref());
        let levels = work.iter().flat_map(|work| &work.cargo.levels);
        let with_it = levels.filter(|level| level.aboard.iter().any(|load| load.ride == record.id));
        if let Some(level) = with_it.max_by_key(|level| level.size()) {
            fact(ui, "Most on board with it", level.fill());
        }
    }
}

fn time_aboard(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let (problem, record) = (desk.document.problem(), &desk.day().rides[ride.ix()]);
    // Of a ride under way, the board has only what is left.
    if record.is_job() || problem.stops_made(ride) > 0 {
        return;
    }
    if let Some(aboard) = desk.board().ride(ride).aboard {
        let direct = aboard::direct(problem, ride, aboard);
        let against = if direct < aboard { format!(", {} direct", wording::span(direct)) } else { String::new() };
        fact(ui, "Aboard", wording::span(aboard) + &against);
    }
    if let Some(limit) = aboard::limit(problem, ride) {
        fact(ui, "Longest ride", wording::span(limit));
    }
}

/// What is loaded or unloaded at each stop of a shared ride, and in which hours.
fn stops(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let (board, record) = (desk.board(), &desk.day().rides[ride.ix()]);
    let mut left = record.load() + spaces::unseated(&record.takes);
    for (position, (stop, &place)) in record.stops.iter().zip(&board.ride(ride).places).enumerate() {
        let off = if position + 1 == record.stops.len() { left } else { stop.unload.min(left) };
        let change = if position == 0 { format!("+{left}") } else { format!("−{off}") };
        left -= if position == 0 { 0 } else { off };
        if position < desk.document.problem().stops_made(ride) {
            continue;
        }
        let hours = match [stop.earliest, stop.due.or(stop.latest)].map(|it| it.map(|it| board.format.time_of(&it))) {
            [Some(from), Some(to)] if from < to => board.period(from, to),
            [Some(from), _] => format!("from {}", board.moment(from)),
            [None, Some(to)] => format!("by {}", board.moment(to)),
            [None, None] => "any time".into(),
        };
        fact(ui, &format!("{change} {}", stop.called(desk.day().places[place].label())), hours);
    }
}

fn warnings(ui: &mut Ui, desk: &Desk, ride: RideIx) {
    let (board, colors) = (desk.board(), palette(ui));
    let booking = board.ride(ride);
    let mut say = |tint, icon, words: &str| {
        ui.add_space(GAP / 4.0);
        widgets::callout(ui, tint, icon, words);
    };
    if booking.placement == Placement::Bumped && !board.is_blank() {
        let why = board.why_unassigned(desk.document.problem(), desk.document.roster(), ride);
        say((colors.warn, colors.warn_wash), icon::WARNING, why);
    }
    if booking.late > Seconds::ZERO {
        say(
            (colors.bad, colors.bad_wash),
            icon::CLOCK,
            &format!("The driver comes {} after the booked time", wording::span(booking.late)),
        );
    }
    let in_locked_shift = desk.driver_of(Focus::Ride(ride)).is_some_and(|driver| desk.is_locked(Focus::Driver(driver)));
    if desk.document.problem().stops_made(ride) > 0 {
        say((colors.text, colors.shift), icon::PACKAGE, "Its driver has it, or has set off for it, and keeps it");
    } else if let Some(holder) = &desk.day().rides[ride.ix()].locked_to {
        say((colors.text, colors.shift), icon::LOCK, &format!("Locked to {holder}"));
    } else if in_locked_shift {
        say((colors.text, colors.shift), icon::LOCK, "Its whole shift is locked");
    }
}
