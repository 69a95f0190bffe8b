//! The form for what a driver, a passenger or the road has to tell.

use egui::{RichText, Ui};

use super::digest::{Digest, Selected};
use super::fields::{self, Answer};
use crate::app::theme::palette;
use crate::app::widgets;
use crate::day::Happening;
use crate::live::{Live, RideStatus};

/// What an event needs to be told, and how it is made from that.
#[derive(Clone, Copy)]
enum Needs {
    Ride(fn(String) -> Happening),
    RideAndMinutes(fn(String, f64) -> Happening),
    Driver(fn(String) -> Happening),
    Car,
    Factor,
}

/// Each kind's name, and what it does.
const KINDS: [(&str, &str, Needs); 12] = [
    (
        "Delay",
        "The ride takes this much longer.",
        Needs::RideAndMinutes(|ride_id, minutes| Happening::Overrun { ride_id, minutes }),
    ),
    (
        "New time",
        "All the ride’s times move, as for a late flight. A minus makes them earlier.",
        Needs::RideAndMinutes(|ride_id, minutes| Happening::Retime { ride_id, minutes }),
    ),
    (
        "Cancelled",
        "The ride is taken off the day. It can be restored from the queue.",
        Needs::Ride(|ride_id| Happening::Cancel { ride_id }),
    ),
    ("No-show", "The passenger did not come.", Needs::Ride(|ride_id| Happening::NoShow { ride_id })),
    ("Dispatched", "The driver has been given the ride.", Needs::Ride(|ride_id| Happening::Dispatch { ride_id })),
    ("Arrived", "The car has just reached the pickup.", Needs::Ride(|ride_id| Happening::Arrive { ride_id })),
    ("Picked up", "The passenger has just boarded.", Needs::Ride(|ride_id| Happening::Pickup { ride_id })),
    ("Dropped off", "The ride has just ended.", Needs::Ride(|ride_id| Happening::Dropoff { ride_id })),
    ("Off sick", "The driver takes no more rides.", Needs::Driver(|driver_id| Happening::Sick { driver_id })),
    ("Called in", "The driver can work from now on.", Needs::Driver(|driver_id| Happening::CallIn { driver_id })),
    ("Breakdown", "The car finishes its ride, goes back to base and takes no more.", Needs::Car),
    ("Traffic", "Legs that start from now on take this many times as long.", Needs::Factor),
];

pub struct Report {
    /// A position in `KINDS`.
    kind: usize,
    ride: String,
    driver: String,
    car: String,
    minutes: String,
    factor: String,
}

impl Report {
    pub fn about(selected: Selected) -> Self {
        let [ride, driver, car] = [selected.ride, selected.driver, selected.car].map(Option::unwrap_or_default);
        Self { kind: 0, ride, driver, car, minutes: String::new(), factor: String::new() }
    }

    pub fn show(&mut self, ui: &mut Ui, live: &Live, digest: &Digest, mut focus: bool) -> Answer {
        ui.set_width(440.0);
        widgets::title(ui, "What has happened?");
        for (row, kinds) in KINDS.chunks(4).enumerate() {
            ui.columns(4, |columns| {
                for (column, (ui, (name, ..))) in columns.iter_mut().zip(kinds).enumerate() {
                    let tab = widgets::tab(palette(ui), name, self.kind == 4 * row + column).frame_when_inactive(true);
                    if ui.add_sized([ui.available_width(), 26.0], tab).clicked() {
                        (self.kind, focus) = (4 * row + column, true);
                    }
                }
            });
        }
        let (_, effect, needs) = KINDS[self.kind];
        widgets::muted(ui, effect);
        let what = ui.scope(|ui| {
            // The same for every kind, so that the kinds hold still under the pointer.
            ui.set_min_height(170.0);
            self.ask(ui, live, digest, needs, focus)
        });
        fields::answer(ui, "Report", what.inner)
    }

    fn ask(&mut self, ui: &mut Ui, live: &Live, digest: &Digest, needs: Needs, focus: bool) -> Option<Happening> {
        let named = |id: &str, name: &str| format!("{id} {name}").trim_end().to_owned();
        match needs {
            Needs::Ride(make) => self.ask_ride(ui, digest, focus).map(make),
            Needs::RideAndMinutes(make) => {
                let known = !self.ride.is_empty();
                let ride = self.ask_ride(ui, digest, focus && !known);
                let minutes = number(ui, "Minutes", "Such as 15", &mut self.minutes, focus && known);
                Some(make(ride?, minutes?))
            }
            Needs::Driver(make) => {
                let drivers: Vec<_> = live.day().drivers.iter().map(|it| (&*it.id, named(&it.id, &it.name))).collect();
                fields::lookup(ui, "Driver", &mut self.driver, &drivers, focus).map(make)
            }
            Needs::Car => {
                let cars: Vec<_> = live.day().cars.iter().map(|it| (&*it.id, named(&it.id, &it.name))).collect();
                fields::lookup(ui, "Car", &mut self.car, &cars, focus).map(|car_id| Happening::Breakdown { car_id })
            }
            Needs::Factor => {
                number(ui, "Factor", "Such as 1.3", &mut self.factor, focus).map(|factor| Happening::Traffic { factor })
            }
        }
    }

    fn ask_ride(&mut self, ui: &mut Ui, digest: &Digest, focus: bool) -> Option<String> {
        // A ride that is over by the plan may still be reported on, but only by its id.
        let sought = self.ride.trim();
        let open = digest.rides.iter().filter(|it| it.status != RideStatus::Done || it.id.eq_ignore_ascii_case(sought));
        let rides = open.map(|line| {
            let facts =
                [&*line.id, &line.passenger, line.taker.as_deref().unwrap_or(""), line.status.label(), &line.route];
            (&*line.id, facts.into_iter().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(" · "))
        });
        let rides: Vec<_> = rides.collect();
        fields::lookup(ui, "Ride", &mut self.ride, &rides, focus)
    }
}

fn number(ui: &mut Ui, name: &str, hint: &str, typed: &mut String, focus: bool) -> Option<f64> {
    fields::text(ui, name, hint, typed, focus);
    let number = typed.trim().parse().ok().filter(|number: &f64| number.is_finite());
    if number.is_none() && !matches!(typed.trim(), "" | "-") {
        ui.label(RichText::new("Type a number.").color(palette(ui).bad));
    }
    number
}
