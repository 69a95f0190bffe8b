//! The fields of each kind of record, in a planner's words.

use egui::{TextEdit, Ui, vec2};

use super::form::{self, Form};
use super::pickers::Tags;
use super::{Tab, rules};
use crate::app::widgets::{muted, section};
use crate::day::edit::{Entry, List};
use crate::day::{
    Break, Car, Contractor, Day, Driver, Place, Reserve, Ride, RideTerms, Spaces, Stop, TrafficBand, Usual, spaces,
};

pub const PLACES: &[List] = &[List::Places];
const CARS: &[List] = &[List::Cars];
pub const SPACES: &str = "none, or as wheelchair: 1";

/// Rows for a record's fields, each as `field: label, hint;`.
macro_rules! rows {
    ($form:ident, $ui:ident, $record:expr; $($field:ident: $label:expr, $hint:expr;)+) => {{
        $($form.field($ui, stringify!($field), $label, $hint, &mut $record.$field);)+
    }};
}
pub(super) use rows;

pub fn show(form: &mut Form, ui: &mut Ui, entry: &mut Entry, tab: Tab) {
    match entry {
        Entry::Ride(record) => ride(form, ui, record),
        Entry::Driver(record) => driver(form, ui, record),
        Entry::Car(record) => car(form, ui, record),
        Entry::Contractor(record) => contractor(form, ui, record),
        Entry::Place(record) => place(form, ui, record),
        Entry::Settings(day) if tab == Tab::Traffic => traffic(form, ui, day),
        Entry::Settings(day) if tab == Tab::Rules => {
            muted(ui, "These hold for every driver, car and ride that has no value of its own, now and on new days.");
            rules::fields(form, ui, &mut day.firm, day.usual.get_or_insert_default());
        }
        Entry::Settings(day) => costs(form, ui, day),
    }
}

fn id(form: &mut Form, ui: &mut Ui, id: &mut String) {
    if !form.is_for_many {
        form.field(ui, "id", "Id", "", id);
    }
}

fn ride(form: &mut Form, ui: &mut Ui, ride: &mut Ride) {
    id(form, ui, &mut ride.id);
    rows!(form, ui, ride; passenger: "Passenger", ""; phone: "Phone", ""; flight: "Flight", "";);
    form.flag(ui, "VIP", "The last to be left unserved", &mut ride.vip);
    times(form, ui, ride);
    rows!(form, ui, ride; load: "Seats or load", "1"; takes: "Also takes", SPACES;);
    let has_room = |name: &str, count| form.day.cars.iter().any(|car| spaces::count(&car.spaces, name) >= count);
    let lacking = ride.takes.iter().filter(|(name, count)| **count > 0 && !has_room(name, **count));
    let lacking: Spaces = lacking.map(|(name, &count)| (name.clone(), count)).collect();
    if !lacking.is_empty() {
        form::warning(ui, &format!("no car has room for {}", spaces::in_words(&lacking)));
    }
    let rules = &form.day.rules;
    let follows_day = ride.shared && rules.max_detour_min.or(rules.max_detour_pct).is_some();
    rows!(form, ui, ride; max_ride_min: "Longest ride, min", if follows_day { "as under Costs" } else { "no limit" };);
    form::row(ui, "Notes", |ui| {
        let notes = TextEdit::multiline(&mut ride.notes).desired_rows(2).margin(vec2(7.0, 5.0));
        ui.add(notes.desired_width(ui.available_width()))
    });
    let last = ride.stops.len().saturating_sub(1);
    form.parts(ui, ("stops", "stop"), &mut ride.stops, Stop::default, |form, ui, index, stop| {
        let label = match index {
            0 => "From",
            _ if index == last => "To",
            _ => "Via",
        };
        form.reference(ui, ("place", label, "a place"), PLACES, Some(index), &mut stop.place);
        form.more(ui, "Times and details", |form, ui| {
            rows!(form, ui, stop;
                label: "Called", "ward, gate or door";
                earliest: "Not before", "any time";
                due: "Late after", "never";
                latest: "Not after", "any time";
                dwell_min: "Minutes at the stop", "";
                unload: "Getting off", "";
                leg_min: "Minutes to get here", "by the roads";
                leg_km: "Km to get here", "by the roads";
            );
        });
    });
    section(ui, "Who may take it");
    form.class(ui, &mut ride.category);
    form.tags(ui, ("needs", "Needs"), Tags::Needs, &mut ride.needs);
    form.tags(ui, ("prefers", "Favourite"), Tags::Prefers, &mut ride.prefers);
    form.tags(ui, ("barred", "Barred"), Tags::Barred, &mut ride.barred);
    form.reference(
        ui,
        ("locked_to", "Locked to", "nobody"),
        &[List::Drivers, List::Contractors],
        None,
        &mut ride.locked_to,
    );
    form.flag(ui, "Shared", "May ride with others", &mut ride.shared);
    section(ui, "Costs and booking");
    rows!(form, ui, ride;
        fare: "Fare", "";
        bump_cost: "Cost if unserved", "as under Costs";
        late_cost_per_min: "Cost a minute late", "as under Costs";
        booked_at: "Booked at", "in good time";
    );
}

pub fn pickup(form: &mut Form, ui: &mut Ui, ride: &mut Ride) {
    let mut pickup = ride.pickup_time();
    let hint = if ride.appointment().is_some() { "in time to arrive" } else { "9:30, 2pm, 1:30 +1" };
    form.field(ui, "pickup", "Pickup time", hint, &mut pickup);
    if let Some(time) = pickup.filter(|_| pickup != ride.pickup_time()) {
        // A first pickup time changes with each key that is typed, and must not drag the appointment along.
        let booked = form.own.and_then(|(_, index)| form.day.rides.get(index));
        if booked.is_some_and(|booked| booked.pickup_time().is_some()) {
            form.calendar.set_pickup(ride, time);
        } else {
            form.calendar.add_pickup(ride, time);
        }
    }
}

fn times(form: &mut Form, ui: &mut Ui, ride: &mut Ride) {
    pickup(form, ui, ride);
    if !ride.is_job() && ride.stops[0].earliest.is_some() {
        let own = RideTerms::of(ride, form.calendar);
        let mut terms = own;
        form.field(ui, "early", "Driver is early by, min", "not expected", &mut terms.early_min);
        form.field(ui, "grace", "May be late by, min", "no limit", &mut terms.grace_min);
        own.follow(terms, ride, form.calendar);
    }
    appointment(form, ui, ride);
}

pub fn appointment(form: &mut Form, ui: &mut Ui, ride: &mut Ride) {
    if !ride.is_job() {
        let mut appointment = ride.appointment();
        form.field(ui, "appointment", "Arrive by", "any time", &mut appointment);
        if appointment != ride.appointment() {
            form.calendar.set_appointment(ride, appointment);
        }
    }
}

fn driver(form: &mut Form, ui: &mut Ui, driver: &mut Driver) {
    id(form, ui, &mut driver.id);
    rows!(form, ui, driver; name: "Name", ""; phone: "Phone", "";);
    form.tags(ui, ("skills", "Skills"), Tags::Skills, &mut driver.skills);
    form.reference(ui, ("base", "Base", "a place"), PLACES, Some(0), &mut driver.base);
    form.reference(ui, ("car", "Own car", "any at the base"), CARS, None, &mut driver.car);
    form.flag(ui, "Off sick", "Does not work today", &mut driver.off_sick);
    section(ui, "Hours and pay");
    rows!(form, ui, driver;
        start_earliest: "Earliest start", "6:00";
        end_latest: "Latest end", "no limit";
        max_shift_min: "Longest shift, min", "no limit";
        max_drive_min: "At the wheel, min", "no limit";
        wage_per_h: "Wage an hour", "";
    );
    form.some_hours(ui, "min_shift_min", "Least paid hours", &mut driver.min_shift_min);
    form.more(ui, "More limits", |form, ui| {
        rows!(form, ui, driver;
            start_latest: "Latest start", "no limit";
            end_earliest: "Earliest end", "no limit";
        );
        form.reference(ui, ("end", "Ends at", "the base"), PLACES, Some(1), &mut driver.end);
        form.flag(ui, "Ends anywhere", "At the last stop", &mut driver.ends_anywhere);
        form.flag(ui, "Today only", "Not there tomorrow", &mut driver.today_only);
        form.flag(ui, "On duty", "Works even with no rides", &mut driver.on_duty);
    });
    form.more(ui, "Overtime and other pay", |form, ui| {
        rows!(form, ui, driver;
            overtime_per_h: "Overtime an hour", "the wage";
            overtime_after_min: "Overtime after, min", "never";
            overtime_from: "Overtime from", "never";
            fixed_cost: "Call-out cost", "";
            drive_cost_per_h: "Driving, an hour", "";
            service_cost_per_h: "At stops, an hour", "";
            wait_cost_per_h: "Waiting, an hour", "";
            pay_per_km: "Pay a km", "";
            min_paid_km: "Least km paid a day", "";
        );
    });
    form.more(ui, "Pinned for today", |form, ui| {
        rows!(form, ui, driver; pinned_start: "Pinned start", "free"; pinned_end: "Pinned end", "free";);
        form.reference(ui, ("pinned_car", "Pinned car", "free"), CARS, None, &mut driver.pinned_car);
        form.flag(ui, "Shift locked", "No ride joins or leaves", &mut driver.shift_locked);
    });
    section(ui, "Breaks");
    let day = form.day;
    let usual = || Usual::of(day).rest().or(Usual::sensible().rest()).unwrap_or_default();
    form.parts(ui, ("breaks", "break"), &mut driver.breaks, usual, rest);
    if day.is_in_office() {
        super::week::driver(form, ui, driver);
    }
}

fn rest(form: &mut Form, ui: &mut Ui, _: usize, rest: &mut Break) {
    rows!(form, ui, rest; minutes: "Minutes", "";);
    let was_by_clock = rest.after_min.is_none() && rest.before_min.is_none() && rest.earliest.or(rest.latest).is_some();
    let mut by_clock = was_by_clock;
    form.flag(ui, "By the clock", "Not by the hours worked", &mut by_clock);
    if by_clock != was_by_clock {
        let (earliest, latest) = (Some(form.calendar.at_hour(11)), Some(form.calendar.at_hour(14)));
        let window = if by_clock {
            Break { earliest, latest, ..Break::default() }
        } else {
            Usual::sensible().rest().unwrap_or_default()
        };
        *rest = Break { minutes: rest.minutes, places: rest.places.clone(), away_cost: rest.away_cost, ..window };
    }
    if by_clock {
        rows!(form, ui, rest; earliest: "Starts from", ""; latest: "Starts by", "";);
        if let Some((from, to)) =
            rest.earliest.zip(rest.latest).map(|(from, to)| (form.calendar.write(from), form.calendar.write(to)))
        {
            form::warning(
                ui,
                &format!("a shift that starts after {from} or ends before {to} gets no break, however long"),
            );
        }
    } else {
        form.hours(ui, "before_min", "After so many hours", "", &mut rest.before_min);
        form.hours(ui, "after_min", "Not in the first, hours", "", &mut rest.after_min);
    }
    form.more(
        ui,
        "Where",
        |form, ui| rows!(form, ui, rest; places: "Only at", "anywhere"; away_cost: "Cost away from base", "";),
    );
}

fn car(form: &mut Form, ui: &mut Ui, car: &mut Car) {
    id(form, ui, &mut car.id);
    rows!(form, ui, car; name: "Name", "";);
    form.reference(ui, ("base", "Base", "a place"), PLACES, Some(0), &mut car.base);
    rows!(form, ui, car; seats: "Seats", ""; spaces: "Other spaces", SPACES;);
    form.class(ui, &mut car.category);
    form.tags(ui, ("features", "Features"), Tags::Features, &mut car.features);
    form.flag(ui, "Today only", "Not there tomorrow", &mut car.today_only);
    form.flag(ui, "Off the road", "Nobody takes it today", &mut car.off_road);
    section(ui, "Costs");
    rows!(form, ui, car; cost_per_km: "Cost a km", ""; fixed_cost: "Cost if used", "";);
    if form.day.is_in_office() {
        section(ui, "Days off the road");
        super::week::away(form, ui, &mut car.away, "the workshop");
    }
}

fn contractor(form: &mut Form, ui: &mut Ui, contractor: &mut Contractor) {
    id(form, ui, &mut contractor.id);
    rows!(form, ui, contractor; name: "Name", "";);
    form.reference(ui, ("base", "Base", "on the spot"), PLACES, Some(0), &mut contractor.base);
    form.tags(ui, ("skills", "Skills"), Tags::Skills, &mut contractor.skills);
    rows!(form, ui, contractor; seats: "Seats", "any";);
    let mut takes_anything = contractor.spaces.is_none();
    form.flag(ui, "Any spaces", "Has room for anything", &mut takes_anything);
    if takes_anything {
        contractor.spaces = None;
        form.notes.unread.remove("spaces");
    } else {
        form.field(ui, "spaces", "Other spaces", SPACES, contractor.spaces.get_or_insert_default());
    }
    form.class_or_any(ui, &mut contractor.category, true);
    rows!(form, ui, contractor;
        max_rides: "Most rides", "no limit";
        notice_min: "Notice, min", "";
    );
    section(ui, "Costs");
    rows!(form, ui, contractor; cost_per_ride: "Cost a ride", ""; cost_per_km: "Cost a km", "";);
}

fn place(form: &mut Form, ui: &mut Ui, place: &mut Place) {
    id(form, ui, &mut place.id);
    rows!(form, ui, place; name: "Name", ""; lat: "Latitude", "click the map"; lon: "Longitude", "click the map";);
}

fn traffic(form: &mut Form, ui: &mut Ui, day: &mut Day) {
    section(ui, "Traffic through the day");
    muted(ui, "From each time until the next, a journey takes this many times as long as on empty roads.");
    let band = || TrafficBand { from: "07:00".into(), factor: 1.0 };
    form.parts(ui, ("travel.traffic", "band"), &mut day.travel.traffic, band, |form, ui, _, band| {
        let (mut from, calendar) = (form.calendar.read(&band.from).ok(), form.calendar);
        let before = from;
        form.field(ui, "from", "From", "7:00", &mut from);
        if from != before {
            band.from = from.map(|time| calendar.local(time).strftime("%H:%M").to_string()).unwrap_or_default();
        }
        rows!(form, ui, band; factor: "Times as long", "";);
    });
    section(ui, "Journeys that no travel table gives");
    form.prefix = "travel.estimate.".into();
    rows!(form, ui, day.travel.estimate;
        detour: "Road km per direct km", "1.3";
        town_km: "First km, in town", "3";
        town_kmh: "Km/h in town", "20";
        open_kmh: "Km/h after that", "50";
    );
    form.prefix = "travel.".into();
    rows!(form, ui, day.travel; round_s: "Round up to, seconds", "60"; spread: "Times vary by", "0.2, a fifth";);
}

fn costs(form: &mut Form, ui: &mut Ui, day: &mut Day) {
    section(ui, "The day");
    rows!(form, ui, day; name: "Name", ""; timezone: "Time zone", ""; currency: "Currency", "USD"; now: "No shift before", "any time";);
    section(ui, "Rides");
    form.prefix = "rules.".into();
    rows!(form, ui, day.rules;
        bump_cost: "Cost if unserved", "1000";
        late_cost_per_min: "Cost a minute late", "";
        max_late_min: "Latest car on the day, min", "60";
        max_upgrade: "Most classes up", "no limit";
        upgrade_cost: "Cost a class up", "";
    );
    section(ui, "Time aboard");
    muted(ui, "A shared ride with no longest ride of its own may take the direct time plus the larger of these.");
    rows!(form, ui, day.rules; max_detour_min: "Longest detour, min", "no limit"; max_detour_pct: "Longest detour, %", "no limit";);
    form.flag(ui, "Breaks", "Only with nobody aboard", &mut day.rules.breaks_when_empty);
    section(ui, "Shifts");
    muted(ui, "Rounded to 30 minutes, shifts start and end on the hour or the half hour. At 0 they are not rounded.");
    rows!(form, ui, day.rules; shift_step_min: "Round shifts to, min", ""; car_change_min: "Car change, min", "one car a shift";);
    section(ui, "Even workloads");
    muted(ui, "A shift costs this times the square of its hours beyond a fair length. At 0 it is off.");
    rows!(form, ui, day.rules; uneven_cost: "Uneven workload cost", ""; fair_shift_min: "Fair shift, min", "";);
    section(ui, "Seats kept out for work not booked yet");
    let at = form.calendar.at_hour(17);
    let reserve = || Reserve { at, seats: 4, cost_per_seat: 10.0 };
    form.parts(ui, ("rules.reserve", "reserve"), &mut day.rules.reserve, reserve, |form, ui, _, reserve| {
        rows!(form, ui, reserve; at: "At", ""; seats: "Seats", ""; cost_per_seat: "Cost a seat short", "";);
    });
}
