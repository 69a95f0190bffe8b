//! What the table of each list shows.

use crate::app::desk::Desk;
use crate::day::edit::{Calendar, List};
use crate::day::{When, spaces};
use crate::travel::seconds;
use crate::wording::span;

/// Cells sort by their number, and then by their text.
pub struct Cell {
    pub text: String,
    pub number: Option<f64>,
}

pub fn titles(list: List) -> &'static [&'static str] {
    match list {
        List::Rides => &["Ride", "Pickup", "From", "To", "Passenger", "Flight", "Load", "Also", "With"],
        List::Drivers => {
            &["Driver", "Name", "Phone", "Base", "From", "Until", "Driving", "Wage", "Break", "Skills", "Today"]
        }
        List::Cars => &["Car", "Name", "Base", "Seats", "Spaces", "Class", "A km", "Features", "Today"],
        List::Contractors => &["Contractor", "Name", "A ride", "A km", "Most rides", "Spaces", "Skills"],
        List::Places => &["Place", "Name", "Latitude", "Longitude"],
    }
}

/// A row for each record, with its id first. A cell beyond the titles is only searched.
pub fn rows(desk: &Desk, calendar: &Calendar, list: List) -> Vec<Vec<Cell>> {
    let day = desk.day();
    let names: rustc_hash::FxHashMap<_, _> = day.places.iter().map(|place| (&place.id, place.label())).collect();
    let text = |text: &str| Cell { text: text.into(), number: None };
    let place = |id: Option<&String>| text(id.and_then(|id| names.get(id)).copied().unwrap_or_default());
    let number = |number: Option<f64>| Cell { text: number.map(|it| it.to_string()).unwrap_or_default(), number };
    let count = |count: u32| number(Some(count.into()));
    let money = |amount: f64| Cell { text: desk.format().money(amount), number: Some(amount) };
    let time = |time: Option<When>| Cell {
        text: time.map(|time| calendar.write(time)).unwrap_or_default(),
        number: time.map(|time| desk.format().time_of(&time).into()),
    };
    match list {
        List::Rides => Vec::from_iter(day.rides.iter().zip(&desk.board().bookings).map(|(ride, booking)| {
            let [from, to] = [ride.stops.first(), ride.destination()].map(|stop| place(stop.map(|stop| &stop.place)));
            let rest = text(&format!("{} {} {}", ride.phone, ride.notes, ride.needs.join(" ")));
            let by = |when| format!("by {}", calendar.write(when));
            let (when, also_by) = match (ride.pickup_time(), ride.appointment()) {
                (None, Some(when)) => (Cell { text: by(when), ..time(Some(when)) }, None),
                (pickup, appointment) => (time(pickup), appointment.map(by)),
            };
            let longest = ride.max_ride_min.map(|minutes| format!("{} at most", span(seconds(minutes))));
            let takes = Some(spaces::in_words(&ride.takes)).filter(|words| !words.is_empty());
            let class = (ride.category > 0).then(|| day.class_name(ride.category));
            let also = text(
                &[ride.vip.then(|| "VIP".into()), class, takes, also_by, longest]
                    .into_iter()
                    .flatten()
                    .collect::<Vec<_>>()
                    .join(" · "),
            );
            let with = text(desk.name_of(booking.placement));
            vec![
                text(&ride.id),
                when,
                from,
                to,
                text(&ride.passenger),
                text(&ride.flight),
                count(ride.load()),
                also,
                with,
                rest,
            ]
        })),
        List::Drivers => Vec::from_iter(day.drivers.iter().map(|driver| {
            let (from, until) = (time(Some(driver.start_earliest)), time(driver.end_latest));
            let (skills, today) =
                (text(&driver.skills.join(", ")), text(if driver.off_sick { "Off sick" } else { "" }));
            vec![
                text(&driver.id),
                text(&driver.name),
                text(&driver.phone),
                place(Some(&driver.base)),
                from,
                until,
                Cell {
                    text: driver.max_drive_min.map(seconds).map(span).unwrap_or_default(),
                    number: driver.max_drive_min,
                },
                money(driver.wage_per_h),
                text(&driver.breaks.iter().map(|rest| span(seconds(rest.minutes))).collect::<Vec<_>>().join(", ")),
                skills,
                today,
            ]
        })),
        List::Cars => Vec::from_iter(day.cars.iter().map(|car| {
            let (features, today) =
                (text(&car.features.join(", ")), text(if car.off_road { "Off the road" } else { "" }));
            vec![
                text(&car.id),
                text(&car.name),
                place(Some(&car.base)),
                count(car.seats),
                text(&spaces::in_words(&car.spaces)),
                Cell { text: day.class_name(car.category), ..count(car.category) },
                money(car.cost_per_km),
                features,
                today,
            ]
        })),
        List::Contractors => Vec::from_iter(day.contractors.iter().map(|firm| {
            let (most, skills) = (number(firm.max_rides.map(f64::from)), text(&firm.skills.join(", ")));
            let room = text(&firm.spaces.as_ref().map_or("Any".into(), spaces::in_words));
            vec![
                text(&firm.id),
                text(&firm.name),
                money(firm.cost_per_ride),
                money(firm.cost_per_km),
                most,
                room,
                skills,
            ]
        })),
        List::Places => Vec::from_iter(
            day.places.iter().map(|it| vec![text(&it.id), text(&it.name), number(it.lat), number(it.lon)]),
        ),
    }
}
