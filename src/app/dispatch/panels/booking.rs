//! A booking by phone, priced for every driver and contractor while it is typed.

use egui::{Button, Ui, vec2};
use egui_phosphor::regular as icon;

use super::fields::{self, Answer};
use crate::app::desk::Desk;
use crate::app::theme::{GAP, palette};
use crate::app::widgets;
use crate::day::{Happening, Ride, Stop};
use crate::live::{Live, Quote};
use crate::problem::Seconds;
use crate::wording::{count, sentence};

const QUOTES_SHOWN: usize = 7;
const USUAL_JOB_MIN: f64 = 20.0;
const USUAL_GRACE_MIN: u16 = 15;
/// A pickup that is typed is read as the next time that the clock says so, or up to an hour ago.
const TYPED_AROUND: Seconds = Seconds::hours(11);

#[derive(Default)]
pub struct Booking {
    from: String,
    to: String,
    time: String,
    grace: String,
    load: String,
    passenger: String,
    phone: String,
    needs: String,
    /// Who the ride is promised to; otherwise the plan chooses.
    taker: Option<String>,
    quoted: Option<Quoted>,
}

struct Quoted {
    ride: Ride,
    revision: u64,
    quotes: Result<Vec<Quote>, String>,
}

impl Booking {
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, focus: bool) -> Answer {
        ui.set_width(720.0);
        widgets::title(ui, "Book a ride");
        let ride = ui.columns(2, |columns| {
            let ride = self.ask(&mut columns[0], desk, live, focus);
            let side = egui::Frame::new().inner_margin(egui::Margin { left: 12, ..Default::default() });
            side.show(&mut columns[1], |ui| {
                // A column would justify the text.
                ui.vertical(|ui| {
                    widgets::section(ui, "Who could take it");
                    match &ride {
                        Ok(ride) => self.quote(ui, desk, live, ride),
                        Err(missing) => widgets::muted(ui, *missing),
                    }
                });
            });
            ride.ok()
        });
        let (passenger, phone) = (self.passenger.trim().into(), self.phone.trim().into());
        let ride = ride.map(|ride| Ride { passenger, phone, locked_to: self.taker.clone(), ..ride });
        let words = self.taker.as_ref().map_or("Book".into(), |taker| format!("Book with {taker}"));
        fields::answer(ui, &words, ride.map(|ride| Happening::Book { ride: ride.into(), places: Vec::new() }))
    }

    /// The error says what to fill in next.
    fn ask(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, focus: bool) -> Result<Ride, &'static str> {
        let (day, clock) = (live.day(), &desk.document.problem().clock);
        let places: Vec<_> = day.places.iter().map(|place| (&*place.id, place.label().to_owned())).collect();
        let from = fields::lookup(ui, "From", &mut self.from, &places, focus);
        let to = fields::lookup(ui, "To", &mut self.to, &places, false);
        let usual_grace = USUAL_GRACE_MIN.to_string();
        pair(
            ui,
            [("Pickup", "Now, or 14:30", &mut self.time), ("Minutes it may be late", &usual_grace, &mut self.grace)],
        );
        pair(ui, [("Seats", "1", &mut self.load), ("Needs", "Tags, with commas", &mut self.needs)]);
        pair(ui, [("Passenger", "", &mut self.passenger), ("Phone", "", &mut self.phone)]);

        // A fleet with no seats does jobs on the spot, like a day that has some.
        let jobs = || day.rides.iter().filter(|ride| ride.is_job());
        let takes_jobs = jobs().next().is_some() || day.cars.iter().all(|car| car.seats == 0);
        let is_job = takes_jobs && self.to.trim().is_empty();
        let from = from.filter(|_| is_job || to.is_some()).ok_or(match takes_jobs {
            true => "Say where, and the prices appear here. For a job on the spot, leave To empty.",
            false => "Say where from and where to, and the prices appear here.",
        })?;
        let now = clock.time(&live.now());
        let pickup = match self.time.trim() {
            typed if typed.is_empty() || typed.eq_ignore_ascii_case("now") => Some(now),
            typed => desk.format().read_time(typed, now + TYPED_AROUND),
        };
        let pickup = pickup.ok_or("Write the pickup as 9:30 or 2 pm.")?;
        let whole =
            |typed: &str, usual| if typed.trim().is_empty() { Some(usual) } else { typed.trim().parse::<u16>().ok() };
        let grace = whole(&self.grace, USUAL_GRACE_MIN).ok_or("Write the minutes as a whole number.")?;
        let load = whole(&self.load, u16::from(!is_job)).ok_or("Write the seats as a whole number.")?;
        let [asked, latest] = [pickup, pickup + Seconds::minutes(grace.into())].map(|time| Some(clock.when(time)));
        // Boarding takes as long as it does for other rides from there.
        let stop = |place: String, index: usize| {
            let mut alike = day.rides.iter().filter_map(|ride| ride.stops.get(index));
            let dwell_min = alike.find(|stop| stop.place == place).map_or(0.0, |stop| stop.dwell_min);
            Stop { place, dwell_min, ..Stop::default() }
        };
        let stops = match to {
            Some(to) => vec![Stop { due: asked, earliest: asked, latest, ..stop(from, 0) }, stop(to, 1)],
            // A job is done however late, and takes as long as the day's others do on average.
            None => {
                let minutes = jobs().flat_map(|job| &job.stops).map(|stop| stop.dwell_min).sum::<f64>();
                let dwell_min = if minutes > 0.0 { (minutes / jobs().count() as f64).round() } else { USUAL_JOB_MIN };
                vec![Stop { place: from, earliest: asked, due: latest, dwell_min, ..Stop::default() }]
            }
        };
        Ok(Ride {
            id: free_id(live),
            stops,
            shared: !day.rides.is_empty() && day.rides.iter().all(|ride| ride.shared),
            load: Some(load.into()),
            needs: self.needs.split(',').map(str::trim).filter(|tag| !tag.is_empty()).map(String::from).collect(),
            ..Ride::default()
        })
    }

    fn quote(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, ride: &Ride) {
        let (colors, format, revision) = (palette(ui), desk.format(), desk.document.version());
        self.quoted.take_if(|quoted| quoted.revision != revision || quoted.ride != *ride);
        let quoted =
            self.quoted.get_or_insert_with(|| Quoted { ride: ride.clone(), revision, quotes: live.quote(ride) });
        self.taker.take_if(|taker| !quoted.quotes.iter().flatten().any(|quote| quote.taker == *taker));
        let quotes = match &quoted.quotes {
            Ok(quotes) => quotes,
            Err(why) => {
                widgets::callout(ui, (colors.warn, colors.warn_wash), icon::WARNING, &sentence(why));
                return widgets::muted(
                    ui,
                    "Try another time. If you book it, other rides are moved to make room where they can be.",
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

/// T for telephone, so as not to take the number that a booking system sends next. That of a cancelled ride is not given
/// out again.
fn free_id(live: &Live) -> String {
    let all = || live.day().rides.iter().chain(live.day().cancelled.iter().map(|it| &it.ride));
    (1_u32..=u32::MAX)
        .map(|number| format!("T{number}"))
        .find(|id| all().all(|ride| ride.id != *id))
        .unwrap_or_default()
}
