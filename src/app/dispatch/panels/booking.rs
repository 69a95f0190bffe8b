//! A booking by phone, priced for every driver and contractor while it is typed.

mod draft;
mod place;

use egui::{Button, CollapsingHeader, RichText, ScrollArea, Ui, vec2};
use egui_phosphor::regular as icon;

use super::fields::{self, Answer};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, SMALL, palette};
use crate::app::widgets;
use crate::day::edit::merged;
use crate::day::{Happening, Place, Ride, Ways};
use crate::live::{Live, Quote};
use crate::problem::Time;
use crate::services::own_map;
use crate::wording::{count, sentence};
use draft::{Draft, usual_grace};
use place::PlaceFields;

const QUOTES_SHOWN: usize = 7;

#[derive(Default)]
pub struct Booking {
    draft: Draft,
    /// The booking that is edited, and the form as it opened.
    was: Option<(Ride, Draft)>,
    /// Who the ride is promised to; otherwise the plan chooses.
    taker: Option<String>,
    quoted: Option<Quoted>,
    places: PlaceFields,
}

struct Quoted {
    asked: (u64, Ride, Vec<Place>),
    /// To and from the new places, by the roads.
    ways: Vec<Ways>,
    quotes: Result<Vec<Quote>, String>,
    /// Where nobody is free: the nearest pickups before and after for which somebody is.
    nearest: Vec<Time>,
}

impl Booking {
    pub fn of(desk: &Desk, ride: &Ride) -> Self {
        let draft = Draft::of(desk, ride);
        Self { was: Some((ride.clone(), draft.clone())), draft, ..Self::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, focus: bool) -> Answer {
        ui.set_width(760.0);
        widgets::title(ui, self.was.as_ref().map_or("Book a ride".into(), |(ride, _)| format!("Edit {}", ride.id)));
        let was = self.was.as_ref().map(|(was, _)| was);
        let theirs = was.and_then(|was| desk.booked_day().rides.iter().find(|it| it.id == was.id && *it != was));
        if let Some(words) = theirs.and_then(|ride| desk.changed_by_another(&ride.id)) {
            let words = format!("{words}. That stays, but for the fields that you change here.");
            widgets::callout(ui, (palette(ui).warn, palette(ui).warn_wash), icon::USERS, &words);
        }
        let tallest = ui.ctx().content_rect().height() - 190.0 - if theirs.is_some() { 50.0 } else { 0.0 };
        let booking = ui.columns(2, |columns| {
            let form = ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest);
            let booking = form.show(&mut columns[0], |ui| ui.vertical(|ui| self.ask(ui, desk, focus)).inner).inner;
            let side = egui::Frame::new().inner_margin(egui::Margin { left: 12, ..Default::default() });
            side.show(&mut columns[1], |ui| {
                // A column would justify the text.
                ui.vertical(|ui| {
                    let Draft { from, via, to, .. } = &mut self.draft;
                    self.places.map(ui, desk, [from, to, via]);
                    widgets::section(ui, "Who could take it");
                    match &booking {
                        Ok((ride, places)) => self.quote(ui, desk, live, ride, places),
                        Err(missing) => widgets::muted(ui, *missing),
                    }
                });
            });
            booking.ok()
        });
        let has_no_car = booking.is_some() && self.quoted.as_ref().is_some_and(|quoted| quoted.quotes.is_err());
        let verb = if self.was.is_some() { "Change" } else { "Book" };
        let words = match &self.taker {
            Some(taker) => format!("{verb} with {taker}"),
            None if has_no_car => format!("{verb} anyway"),
            None => verb.into(),
        };
        let event = |(ride, places): (Ride, Vec<Place>)| {
            let own = Ride {
                locked_to: self.taker.clone().or(ride.locked_to.clone()),
                ..self.draft.with_its_passenger(ride)
            };
            let both = theirs.zip(self.was.as_ref()).map(|(theirs, (was, _))| merged(theirs, [was, &own]));
            let ride = Box::new(both.unwrap_or(own));
            let ways = self.quoted.as_ref().map(|quoted| quoted.ways.clone()).unwrap_or_default();
            if self.was.is_some() {
                Happening::Edit { ride, places, ways }
            } else {
                Happening::Book { ride, places, ways }
            }
        };
        fields::answer(ui, &words, booking.map(event))
    }

    /// The ride and its new places. The error says what to fill in next.
    fn ask(&mut self, ui: &mut Ui, desk: &Desk, focus: bool) -> Result<(Ride, Vec<Place>), &'static str> {
        let (day, draft, mut new) = (desk.booked_day(), &mut self.draft, Vec::new());
        let mut place = |ui: &mut Ui, nth: usize, typed: &mut String| {
            self.places.field(ui, desk, (nth, focus && nth == 0), typed, &mut new)
        };
        let (from, to) = (place(ui, 0, &mut draft.from), place(ui, 1, &mut draft.to));
        let usual_grace = usual_grace(day).to_string();
        pair(
            ui,
            [("Pickup", "Now, or 14:30", &mut draft.time), ("Minutes it may be late", &usual_grace, &mut draft.grace)],
        );
        let kept =
            self.was.as_ref().filter(|(_, first)| first.time == draft.time).and_then(|(ride, _)| ride.first_time());
        let asked = kept.map(|when| desk.format().time_of(&when)).or_else(|| fields::time(desk, &draft.time));
        ui.label(
            RichText::new(asked.map(|time| fields::as_understood(desk, time)).unwrap_or_default())
                .size(SMALL)
                .color(palette(ui).accent),
        );
        pair(ui, [("Passenger", "", &mut draft.passenger), ("Phone", "", &mut draft.phone)]);
        pair(ui, [("Seats", "1", &mut draft.load), ("Needs", "Tags, with commas", &mut draft.needs)]);
        pair(ui, [("Flight", "", &mut draft.flight), ("Notes", "", &mut draft.notes)]);
        ui.add_space(GAP / 2.0);
        let more =
            CollapsingHeader::new("More").open((!draft.via.is_empty()).then_some(true)).show_unindented(ui, |ui| {
                let via = place(ui, 2, &mut draft.via);
                pair(
                    ui,
                    [
                        ("Arrive by", "Any time", &mut draft.arrive_by),
                        ("Longest ride, min", "No limit", &mut draft.longest),
                    ],
                );
                pair(
                    ui,
                    [("Car class", "Any", &mut draft.category), ("Spaces", "wheelchair, case 2", &mut draft.takes)],
                );
                pair(
                    ui,
                    [
                        ("Prefers", "A driver or tag, and a cost", &mut draft.prefers),
                        ("Barred", "Drivers or tags", &mut draft.barred),
                    ],
                );
                pair(
                    ui,
                    [
                        ("Cost if unserved", "As usual", &mut draft.bump_cost),
                        ("Cost a minute late", "As usual", &mut draft.late_cost),
                    ],
                );
                fields::text(ui, "Fare", "", &mut draft.fare, false);
                widgets::tick(ui, &mut draft.vip, "VIP");
                let mut shared = draft.is_shared(day);
                if widgets::tick(ui, &mut shared, "May share the car").changed() {
                    draft.shared = Some(shared);
                }
                via
            });

        // A fleet with no seats does jobs on the spot, like a day that has some.
        let takes_jobs = day.rides.iter().any(Ride::is_job) || day.cars.iter().all(|car| car.seats == 0);
        let (is_job, via) = (takes_jobs && draft.to.trim().is_empty(), more.body_returned.flatten());
        let has_places = from.is_some() && (is_job || to.is_some()) && (via.is_some() || draft.via.trim().is_empty());
        let places: Vec<String> = [from, via, to].into_iter().flatten().collect();
        let missing = match takes_jobs {
            true => "Say where, and the prices appear here. For a job on the spot, leave To empty.",
            false => "Say where from and where to, and the prices appear here.",
        };
        let ride = if has_places { draft.ride(desk, &places, self.was.as_ref())? } else { return Err(missing) };
        Ok((draft.by_the_rules(ride, day, &new, self.was.as_ref().map(|was| &was.0)), new))
    }

    fn quote(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, ride: &Ride, places: &[Place]) {
        let (colors, format, asked) =
            (palette(ui), desk.format(), (desk.document.version(), ride.clone(), places.to_vec()));
        self.quoted.take_if(|quoted| quoted.asked != asked);
        let quoted = self.quoted.get_or_insert_with(|| {
            let ways =
                desk.region_for_roads().map(|it| own_map::ways_of_new(it, live.day(), places)).unwrap_or_default();
            let quotes = live.quote(ride, places, &ways);
            Quoted {
                asked,
                nearest: if quotes.is_err() { live.nearest_times(ride, places, &ways) } else { Vec::new() },
                quotes,
                ways,
            }
        });
        self.taker.take_if(|taker| !quoted.quotes.iter().flatten().any(|quote| quote.taker == *taker));
        let quotes = match &quoted.quotes {
            Ok(quotes) => quotes,
            Err(why) => {
                widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, &sentence(why));
                for &time in &quoted.nearest {
                    if ui.button(format!("A car is free at {}", desk.board().moment(time))).clicked() {
                        self.draft.time = live.problem().clock.hhmm(time);
                    }
                }
                return widgets::muted(
                    ui,
                    "If you book it as it is, it may get a late car or none. No other ride loses its car for it.",
                );
            }
        };
        for quote in quotes.iter().take(QUOTES_SHOWN) {
            let name = desk.document.problem().names.taker(&quote.taker).map_or(&*quote.taker, |it| desk.name_of(it));
            let verb = if ride.is_job() { "starts" } else { "picks up" };
            let when =
                quote.pickup.map_or("contractor".into(), |time| format!("{verb} at {}", desk.board().moment(time)));
            let chosen = self.taker.as_ref() == Some(&quote.taker);
            let (words, cost) = (format!("{name} · {when}"), format.change(quote.cost));
            let button = Button::new(&words).right_text(&cost).selected(chosen).truncate();
            let response = ui.add(button.min_size(vec2(ui.available_width(), 28.0)));
            widgets::name(&response, || format!("{words}: {cost}"));
            if response.clicked() {
                self.taker = (!chosen).then(|| quote.taker.clone());
            }
        }
        ui.add_space(GAP / 2.0);
        if quotes.len() > QUOTES_SHOWN {
            widgets::muted(ui, format!("And {} more, none cheaper.", count(quotes.len() - QUOTES_SHOWN)));
        }
        widgets::muted(ui, "Choose one to lock the ride to them, or leave it to the plan.");
    }
}

/// Two fields side by side, each a name, a hint and its text.
fn pair(ui: &mut Ui, both: [(&str, &str, &mut String); 2]) {
    ui.columns(2, |columns| {
        for (ui, (name, hint, typed)) in columns.iter_mut().zip(both) {
            fields::text(ui, name, hint, typed, false);
        }
    });
}
