//! The form for a booking on any date of an office, or for a standing order.

use std::cell::RefCell;
use std::collections::BTreeSet;

use egui::text::{CCursor, CCursorRange};
use egui::{Frame, Id, Key, Modal, Ui};
use jiff::civil::Date;

use super::draft::{Draft, Notes};
use super::fields::{self, PLACES, SPACES, rows};
use super::form::{self, Form, Reply};
use super::pickers::Tags;
use super::questions::Picker;
use super::value::Value;
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets::{self, section};
use crate::day::edit::{Calendar, Entry, List};
use crate::day::{Airports, Day, Place, Ride, RideTerms, Stop, Usual, When, fold};
use crate::office::{Basis, Booking, Order, digits};

/// Stands in until the office gives a new booking its number.
const UNNUMBERED: &str = "new";

pub struct BookingForm {
    /// The fleet on the date that is typed, with no rides.
    day: Day,
    date: Date,
    draft: Draft,
    /// The date that has this booking. None for a new one, and for a standing order.
    pub was: Option<Date>,
    is_will_call: bool,
    /// An inner none is a will-call.
    way_back: Option<Option<When>>,
    /// With no weekdays, it is booked once.
    repeats: Repeats,
    /// What was typed into a field that suggests, for the office to look up.
    pub typed: RefCell<String>,
    has_customer: bool,
    picker: Option<Picker>,
    wants_focus: bool,
    other_causes: Vec<String>,
}

#[derive(Clone, Default)]
struct Repeats {
    weekdays: BTreeSet<u32>,
    until: Option<Date>,
    skips: BTreeSet<Date>,
    on_holidays: bool,
}

/// What the office has found for the text that was last typed.
#[derive(Default)]
pub struct Hints {
    pub customers: Vec<Booking>,
    pub places: Vec<Place>,
}

/// The way out, and perhaps the way back.
pub enum Booked {
    Once(Vec<Booking>),
    Standing(Vec<Order>),
}

impl Value for BTreeSet<Date> {
    fn write(&self, _: &Calendar) -> String {
        self.iter().map(|date| date.strftime("%-d %b %Y").to_string()).collect::<Vec<_>>().join(", ")
    }

    fn read(text: &str, calendar: &Calendar) -> Result<Self, String> {
        text.split(',').map(str::trim).filter(|it| !it.is_empty()).map(|it| Date::read(it, calendar)).collect()
    }
}

/// Days give their places ids of their own, so here a place goes by its name.
fn by_name(place: &Place) -> Place {
    Place { id: place.label().into(), name: String::new(), ..place.clone() }
}

impl BookingForm {
    pub fn new(basis: &Basis, date: Date, repeats: bool) -> Self {
        let day = Day { rides: Vec::new(), attention: Vec::new(), ..basis.on(date) };
        let mut draft = Draft::new(day.blank(List::Rides), true);
        if let Entry::Ride(ride) = &mut draft.entry {
            ride.id = UNNUMBERED.into();
        }
        let weekdays = repeats.then(|| crate::office::weekday(date)).into_iter().collect();
        Self {
            day,
            date,
            draft,
            was: None,
            is_will_call: false,
            way_back: None,
            repeats: Repeats { weekdays, ..Repeats::default() },
            typed: RefCell::default(),
            has_customer: false,
            picker: None,
            wants_focus: true,
            other_causes: Vec::new(),
        }
    }

    pub fn of_booking(basis: &Basis, booking: &Booking) -> Self {
        let date = booking.ride.first_time().map_or(booking.date, |time| time.local.date());
        let mut form = Self {
            was: Some(booking.date),
            has_customer: true,
            is_will_call: booking.is_will_call(),
            ..Self::new(basis, date, false)
        };
        form.draft.entry = Entry::Ride(booking.ride.clone().into());
        form.take_places(booking);
        form
    }

    /// What is saved holds from `from` on.
    pub fn of_order(basis: &Basis, order: &Order, from: Date) -> Self {
        let Order { booking, weekdays, until, skips, on_holidays } = order.clone();
        let repeats = Repeats { weekdays, until, skips, on_holidays };
        Self { was: None, repeats, ..Self::of_booking(basis, &booking.moved_to(from.max(booking.date))) }
    }

    fn take_places(&mut self, booking: &Booking) {
        for (nth, stop) in booking.ride.stops.iter().enumerate() {
            if let Some(place) = booking.places.iter().find(|place| place.id == stop.place) {
                let own = self
                    .day
                    .places
                    .iter()
                    .find(|own| own.label() == place.label() && (own.lat, own.lon) == (place.lat, place.lon));
                self.draft.choose_place(&self.day, nth, own.cloned().unwrap_or_else(|| by_name(place)));
            }
        }
    }

    /// A repeat passenger's places, needs and favourite driver. The times stay as typed.
    fn take_customer(&mut self, last: &Booking) {
        let Entry::Ride(ride) = &mut self.draft.entry else { return };
        let Ride { passenger, phone, load, takes, needs, barred, prefers, category, vip, shared, notes, .. } =
            last.ride.clone();
        **ride = Ride {
            passenger,
            phone,
            load,
            takes,
            needs,
            barred,
            prefers,
            category,
            vip,
            shared,
            notes,
            ..Ride::clone(ride)
        };
        if let ([first, .., end], [from, .., to]) = (&mut ride.stops[..], &last.ride.stops[..]) {
            (first.label, end.label) = (from.label.clone(), to.label.clone());
            let ends = Ride { stops: vec![from.clone(), to.clone()], ..Ride::default() };
            self.take_places(&Booking { ride: ends, ..last.clone() });
        }
        (self.has_customer, self.draft.notes.typed) = (true, Default::default());
    }

    /// None until the office has given it a number.
    pub fn id(&self) -> Option<&str> {
        self.draft.entry.key().map(|(_, id)| id).filter(|id| *id != UNNUMBERED)
    }

    pub fn date(&self) -> Date {
        self.date
    }

    pub fn is_order(&self) -> bool {
        !self.repeats.weekdays.is_empty()
    }

    pub fn is_picking(&self) -> bool {
        self.picker.is_some()
    }

    /// None if the form has errors, which it then shows.
    pub fn booked(&mut self, basis: &Basis) -> Option<Booked> {
        let Entry::Ride(mut ride) = self.draft.entry.clone() else { return None };
        self.draft.check(&self.day);
        let notes = &mut self.draft.notes;
        notes.shows_causes = true;
        if self.is_will_call {
            ride.stops.iter_mut().for_each(|stop| (stop.due, stop.earliest, stop.latest) = (None, None, None));
            notes.unread.retain(|path, _| path != "pickup" && path != "appointment");
        } else if ride.first_time().is_none() {
            notes
                .unread
                .entry("pickup".into())
                .or_insert("give a pickup time or a time to arrive by, or tick Will call".into());
        } else if !notes.typed.contains_key("pickup") {
            notes.unread.remove("pickup");
        }
        if !notes.causes.is_empty() || !notes.unread.is_empty() {
            return None;
        }
        let all =
            Day { places: self.day.places.iter().chain(&self.draft.new_places).cloned().collect(), ..Day::default() };
        let out = Booking::of(&ride, &all, self.date);
        let back = self.way_back.map(|time| {
            let (mut back, calendar) = (out.way_back(), Calendar::on(self.date, &self.day));
            // A time before the way out is the next morning's.
            let is_next_day = |time: &When| ride.first_time().is_some_and(|out| calendar.minutes(out, *time) < 0.0);
            let time = time.map(|time| {
                if is_next_day(&time) {
                    calendar.same_time_on(crate::office::days_after(self.date, 1), time)
                } else {
                    time
                }
            });
            time.into_iter().for_each(|time| calendar.set_pickup(&mut back.ride, time));
            let terms = Usual::of(&self.day).terms(&back.ride, &Airports::among(&back.places));
            RideTerms::bare().follow(terms, &mut back.ride, &calendar);
            back
        });
        let placed = |booking: Booking| Booking {
            date: booking.ride.first_time().map_or(booking.date, |it| basis.date_of(it.local)),
            ..booking
        };
        let bookings = [out].into_iter().chain(back).map(placed);
        let order = |booking: Booking| {
            let Repeats { weekdays, until, skips, on_holidays } = self.repeats.clone();
            let later = booking.ride.first_time().map_or(0, |time| (time.local.date() - self.date).get_days());
            let weekdays = weekdays.iter().map(|&day| (day as i32 - 1 + later).rem_euclid(7) as u32 + 1).collect();
            Order { booking, weekdays, until, skips, on_holidays }
        };
        Some(if self.is_order() {
            Booked::Standing(bookings.map(order).collect())
        } else {
            Booked::Once(bookings.collect())
        })
    }

    /// Returns whether Enter was pressed in a field.
    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, today: Date, hints: &Hints) -> bool {
        if std::mem::take(&mut self.wants_focus) {
            ui.memory_mut(|memory| {
                memory.request_focus(Id::new(("field", if self.is_will_call { "date" } else { "passenger" })))
            });
        }
        let twelve_hours = desk.format().units.twelve_hours;
        let [calendar, from_today] = [self.date, today].map(|date| {
            let mut calendar = Calendar::on(date, &self.day);
            calendar.twelve_hours = twelve_hours;
            calendar
        });
        let (before, mut date, is_new) = (self.draft.entry.clone(), self.date, self.id().is_none());
        let Draft { entry: Entry::Ride(ride), notes, new_places, .. } = &mut self.draft else { return false };
        let other_places = |typed: &str| {
            self.typed.replace(typed.into());
            let known = hints.places.iter().filter(|place| fold(place.label()).contains(&fold(typed))).map(by_name);
            let mut all: Vec<Place> =
                known.filter(|it| self.day.places.iter().all(|own| own.label() != it.id)).collect();
            all.extend(
                desk.other_places(typed)
                    .into_iter()
                    .filter(|it| hints.places.iter().all(|known| known.label() != it.id)),
            );
            all
        };
        let (own, prefix, reply) = (Some((List::Rides, 0)), String::new(), Reply::default());
        let form = &mut Form {
            day: &self.day,
            calendar: &calendar,
            notes,
            new_places,
            other_places: &other_places,
            own,
            prefix,
            is_for_many: false,
            reply,
        };
        ui.spacing_mut().item_spacing.y = 4.0;

        rows!(form, ui, ride; passenger: "Passenger", "";);
        let mut customer = (!self.has_customer)
            .then(|| suggest_customer(form, ui, ("passenger", &ride.passenger), &self.typed, hints))
            .flatten();
        rows!(form, ui, ride; phone: "Phone", "";);
        if !self.has_customer && ride.passenger.is_empty() {
            customer = suggest_customer(form, ui, ("phone", &ride.phone), &self.typed, hints);
        }
        form.calendar = &from_today;
        form.field(
            ui,
            "date",
            if self.repeats.weekdays.is_empty() { "Date" } else { "From" },
            "17 Mar, fri, +2",
            &mut date,
        );
        form.calendar = &calendar;
        if !self.is_will_call {
            fields::pickup(form, ui, ride);
            fields::appointment(form, ui, ride);
        }
        stops(form, ui, &mut ride.stops);
        rows!(form, ui, ride; load: "Seats", "1"; takes: "Also takes", SPACES; flight: "Flight", ""; notes: "Notes", "";);
        form.flag(ui, "Will call", "Waits for the passenger’s call", &mut self.is_will_call);
        if is_new {
            let mut has_return = self.way_back.is_some();
            form.flag(ui, "Return", "Book the way back too", &mut has_return);
            self.way_back = has_return.then(|| self.way_back.flatten());
            self.way_back.iter_mut().for_each(|time| form.field(ui, "return", "Return time", "will call", time));
            form.notes.unread.retain(|path, _| has_return || path != "return");
        }
        if self.was.is_none() {
            form.calendar = &from_today;
            self.repeats.fields(form, ui, is_new);
        }
        section(ui, "Who may take it");
        form.class(ui, &mut ride.category);
        form.tags(ui, ("needs", "Needs"), Tags::Needs, &mut ride.needs);
        form.tags(ui, ("prefers", "Favourite"), Tags::Prefers, &mut ride.prefers);
        form.flag(ui, "VIP", "The last to be left unserved", &mut ride.vip);
        rows!(form, ui, ride; fare: "Fare", "";);
        self.other_causes = form.other_causes();
        self.other_causes.iter().for_each(|cause| form::error(ui, cause));

        let Reply { entered, pick, place, .. } = std::mem::take(&mut form.reply);
        place.into_iter().for_each(|(stop, place)| self.draft.choose_place(&self.day, stop, place));
        customer.iter().for_each(|last| self.take_customer(last));
        self.picker = pick.map(Picker::new).or(self.picker.take());
        self.pick(ui, desk);
        if self.draft.entry != before {
            self.draft.follow_rules(&before, &self.day, &calendar);
            self.draft.check(&self.day);
            ui.ctx().request_repaint();
        }
        if date != self.date {
            self.move_to(date, &calendar);
        }
        entered && customer.is_none()
    }

    fn move_to(&mut self, date: Date, calendar: &Calendar) {
        if let Entry::Ride(ride) = &mut self.draft.entry {
            calendar.move_ride(ride, date);
        }
        self.way_back.iter_mut().flatten().for_each(|time| *time = calendar.same_time_on(date, *time));
        self.day = Day { name: date.to_string(), ..std::mem::take(&mut self.day).moved(self.date, date) };
        self.date = date;
    }

    fn pick(&mut self, ui: &Ui, desk: &Desk) {
        let Some(picker) = &mut self.picker else { return };
        let modal =
            Modal::new(Id::new("booking map")).frame(Frame::popup(ui.style()).inner_margin(20).corner_radius(10));
        let response = modal.show(ui.ctx(), |ui| {
            ui.set_width(760.0);
            picker.show(ui, &self.day, desk.format().units.miles, &self.draft);
            ui.horizontal(|ui| {
                [ui.add_enabled(picker.has_chosen(), egui::Button::new("Use this place")), ui.button("Cancel")]
                    .map(|it| it.clicked())
            })
            .inner
        });
        let [is_used, is_cancelled] = response.inner;
        if let Some(picker) =
            self.picker.take_if(|_| is_used || is_cancelled || response.should_close()).filter(|_| is_used)
        {
            picker.answer(&self.day, &mut self.draft);
        }
    }
}

fn stops(form: &mut Form, ui: &mut Ui, stops: &mut [Stop]) {
    let last = stops.len().saturating_sub(1);
    for (nth, stop) in stops.iter_mut().enumerate() {
        let label = if nth == 0 {
            "Pickup at"
        } else if nth == last {
            "To"
        } else {
            "Via"
        };
        form.prefix = format!("stops[{nth}].");
        form.reference(ui, ("place", label, "a place or an address"), PLACES, Some(nth), &mut stop.place);
    }
    form.prefix.clear();
}

/// Under the field of this name. Enter takes the first.
fn suggest_customer(
    form: &mut Form,
    ui: &mut Ui,
    (name, text): (&str, &str),
    typed: &RefCell<String>,
    hints: &Hints,
) -> Option<Booking> {
    let id = Id::new(("field", name));
    if ui.memory(|memory| memory.has_focus(id)) {
        typed.replace(text.into());
    }
    let is_meant = |it: &&Booking| {
        fold(&it.ride.passenger).contains(&fold(text))
            || !digits(text).is_empty() && digits(&it.ride.phone).contains(&digits(text))
    };
    let all: Vec<&Booking> =
        hints.customers.iter().filter(|_| text.len() > 1 && *typed.borrow() == text).filter(is_meant).collect();
    let labels: Vec<String> = all
        .iter()
        .map(|it| format!("{}  {}  ·  {}", it.ride.passenger, it.ride.phone, it.label_of(it.ride.stops.first())))
        .collect();
    let is_entered =
        ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.had_focus_last_frame(id));
    let chosen = widgets::suggestions(ui, labels.iter().map(String::as_str)).or(is_entered.then_some(0));
    let customer = Booking::clone(all.get(chosen?)?);
    form.reply.entered = false;
    // The date would otherwise take the same Enter, and give the focus up again.
    ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, Key::Enter));
    let (date, mut whole) = (Id::new(("field", "date")), egui::text_edit::TextEditState::default());
    whole.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(usize::from(u8::MAX)))));
    whole.store(ui.ctx(), date);
    ui.memory_mut(|memory| memory.request_focus(date));
    Some(customer)
}

impl Repeats {
    /// An order that exists keeps at least one day.
    fn fields(&mut self, form: &mut Form, ui: &mut Ui, may_be_none: bool) {
        form::row(ui, "Repeats on", |ui| {
            (ui.spacing_mut().button_padding.x, ui.spacing_mut().item_spacing.x) = (3.0, 2.0);
            for day in 1..=7 {
                let (name, is_on) = (Order::weekday_name(day), self.weekdays.contains(&day));
                let response = ui.add(widgets::tab(palette(ui), name, is_on).frame_when_inactive(true));
                if response.clicked() && !self.weekdays.insert(day) && (may_be_none || self.weekdays.len() > 1) {
                    self.weekdays.remove(&day);
                }
            }
            ui.response()
        });
        if !self.weekdays.is_empty() {
            rows!(form, ui, self; until: "Until", "further notice"; skips: "But not on", "dates, with commas";);
            form.flag(ui, "Holidays", "Also runs on holidays", &mut self.on_holidays);
        }
    }
}

/// A date that is typed outside any form.
#[derive(Default)]
pub struct DateField(Notes);

impl DateField {
    pub fn show(&mut self, ui: &mut Ui, name: &str, today: Date, date: &mut Date) {
        let calendar = Calendar::on(today, &Day::default());
        let mut text = self.0.typed.get(name).cloned().unwrap_or_else(|| date.write(&calendar));
        let is_wrong = Date::read(text.trim(), &calendar).is_err();
        let response =
            ui.add(form::line(&mut text, "", 132.0).id_salt(name).text_color_opt(is_wrong.then_some(palette(ui).bad)));
        ui.ctx().accesskit_node_builder(response.id, |node| node.set_label(name));
        if response.lost_focus() {
            *date = Date::read(text.trim(), &calendar).unwrap_or(*date);
        }
        _ = if response.has_focus() { self.0.typed.insert(name.into(), text) } else { self.0.typed.remove(name) };
    }
}
