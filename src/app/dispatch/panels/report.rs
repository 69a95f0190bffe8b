//! The form for what a driver, a passenger or the road has to tell.

use egui::{RichText, Ui};
use egui_phosphor::regular as icon;

use super::digest::{Digest, Selected};
use super::fields::{self, Answer};
use crate::app::desk::Desk;
use crate::app::theme::palette;
use crate::app::widgets;
use crate::day::edit::List;
use crate::day::{Car, Day, Driver, Happening, When};
use crate::live::{Declined, Live, RideStatus};
use crate::wording::sentence;

/// What an event needs to be told, and how it is made from that.
#[derive(Clone, Copy)]
enum Needs {
    Ride(fn(String) -> Happening),
    RideAndMinutes(fn(String, f64) -> Happening),
    Driver(fn(String) -> Happening),
    Car(fn(String) -> Happening),
    DriverAndMinutes,
    DriverAndCar,
    NewDriver,
    NewCar,
    Capacity,
    Traffic,
}

/// A name, and what the event does.
type Kind = (&'static str, &'static str, Needs);

const KINDS: [(&str, &[Kind]); 4] = {
    use Happening::*;
    [
        (
            "A booking",
            &[
                (
                    "Delay",
                    "The ride takes this much longer.",
                    Needs::RideAndMinutes(|ride_id, minutes| Overrun { ride_id, minutes }),
                ),
                (
                    "New time",
                    "All the ride’s times move, as for a late flight. A minus makes them earlier.",
                    Needs::RideAndMinutes(|ride_id, minutes| Retime { ride_id, minutes }),
                ),
                (
                    "Cancelled",
                    "The ride is taken off the day. It can be restored from the queue.",
                    Needs::Ride(|ride_id| Cancel { ride_id }),
                ),
                ("No-show", "The passenger did not come.", Needs::Ride(|ride_id| NoShow { ride_id })),
                (
                    "Take back",
                    "Its driver is called off, and you choose another.",
                    Needs::Ride(|ride_id| TakeBack { ride_id }),
                ),
                (
                    "Rescue",
                    "Another car takes the passenger on from where this one stands.",
                    Needs::Ride(|ride_id| Rescue { ride_id }),
                ),
            ],
        ),
        (
            "On the road",
            &[
                ("Dispatched", "The driver has been given the ride.", Needs::Ride(|ride_id| Dispatch { ride_id })),
                (
                    "Late to pickup",
                    "The driver will be there so much later than planned.",
                    Needs::RideAndMinutes(|ride_id, minutes| Late { ride_id, minutes }),
                ),
                ("Arrived", "The car has just reached the pickup.", Needs::Ride(|ride_id| Arrive { ride_id })),
                ("Picked up", "The passenger has just boarded.", Needs::Ride(|ride_id| Pickup { ride_id })),
                ("Dropped off", "The ride has just ended.", Needs::Ride(|ride_id| Dropoff { ride_id })),
                ("Traffic", "Legs that start from now on take this many times as long.", Needs::Traffic),
            ],
        ),
        (
            "Drivers",
            &[
                (
                    "Off sick",
                    "The driver finishes a ride only if its passenger has boarded.",
                    Needs::Driver(|driver_id| Sick { driver_id }),
                ),
                ("Called in", "The driver can work from now on.", Needs::Driver(|driver_id| CallIn { driver_id })),
                ("Longer shift", "The driver may work so much longer.", Needs::DriverAndMinutes),
                ("Add a driver", "One more from now on, with the base, skills and pay of another.", Needs::NewDriver),
                ("Contractor", "A contractor takes so many more rides.", Needs::Capacity),
            ],
        ),
        (
            "Cars",
            &[
                (
                    "Breakdown",
                    "The car finishes a ride only if its passenger has boarded, and takes no more.",
                    Needs::Car(|car_id| Breakdown { car_id }),
                ),
                ("Repaired", "The car can take rides again.", Needs::Car(|car_id| Repair { car_id })),
                ("Swap car", "The driver goes on in another car, which is brought to them.", Needs::DriverAndCar),
                ("Hire a car", "One more, of the kind and at the base of another.", Needs::NewCar),
            ],
        ),
    ]
};

#[derive(Default)]
pub struct Report {
    /// A row of `KINDS`, and a position in it.
    kind: (usize, usize),
    ride: String,
    driver: String,
    car: String,
    contractor: String,
    name: String,
    amount: String,
    until: String,
    /// What an event would do to the day of this version.
    preview: Option<(u64, Happening, Effect)>,
}

type Effect = Result<(Vec<String>, String), Declined>;

impl Report {
    pub fn about(selected: Selected) -> Self {
        let [ride, driver, car] = [selected.ride, selected.driver, selected.car].map(Option::unwrap_or_default);
        Self { ride, driver, car, ..Self::default() }
    }

    pub fn show(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, digest: &Digest, mut focus: bool) -> Answer {
        ui.set_width(700.0);
        widgets::title(ui, "What has happened?");
        egui::Grid::new("kinds").spacing([4.0, 6.0]).show(ui, |ui| {
            for (row, (group, kinds)) in KINDS.into_iter().enumerate() {
                ui.label(RichText::new(group).color(palette(ui).muted));
                for (column, (name, ..)) in kinds.iter().enumerate() {
                    let tab = widgets::tab(palette(ui), name, self.kind == (row, column)).frame_when_inactive(true);
                    if ui.add_sized([98.0, 26.0], tab.wrap_mode(egui::TextWrapMode::Extend)).clicked() {
                        (self.kind, focus) = ((row, column), true);
                    }
                }
                ui.end_row();
            }
        });
        let (_, effect, needs) = KINDS[self.kind.0].1[self.kind.1];
        widgets::muted(ui, effect);
        let what = ui.columns(2, |columns| {
            // The same for every kind, so that the kinds hold still under the pointer.
            columns[0].set_min_height(220.0);
            let what = self.ask(&mut columns[0], desk, live, digest, needs, focus);
            columns[1].vertical(|ui| self.show_effect(ui, desk, live, what.as_ref()));
            what
        });
        fields::answer(ui, "Report", what)
    }

    fn show_effect(&mut self, ui: &mut Ui, desk: &Desk, live: &Live, what: Option<&Happening>) {
        let (colors, version, Some(what)) = (palette(ui), desk.document.version(), what) else { return };
        self.preview.take_if(|(known, of, _)| *known != version || of != what);
        widgets::section(ui, "What it would do");
        match &self.preview.get_or_insert_with(|| (version, what.clone(), live.preview(what.clone()))).2 {
            Ok((harm, rest)) if harm.is_empty() => {
                widgets::muted(ui, format!("Nobody loses a car or waits beyond their grace. {rest}"))
            }
            Ok((harm, rest)) => {
                widgets::callout(ui, (colors.bad, colors.bad_wash), icon::WARNING, &harm.join("\n"));
                widgets::muted(ui, rest);
            }
            Err(Declined::Ignored(why) | Declined::Invalid(why)) => {
                widgets::callout(
                    ui,
                    (colors.warn, colors.warn_wash),
                    icon::INFO,
                    &format!("Nothing. {}", sentence(why)),
                );
            }
        }
    }

    fn ask(
        &mut self,
        ui: &mut Ui,
        desk: &Desk,
        live: &Live,
        digest: &Digest,
        needs: Needs,
        focus: bool,
    ) -> Option<Happening> {
        let day = live.day();
        match needs {
            Needs::Ride(make) => self.ask_ride(ui, digest, focus).map(make),
            Needs::RideAndMinutes(make) => {
                let known = !self.ride.is_empty();
                let ride = self.ask_ride(ui, digest, focus && !known);
                let minutes = number(ui, "Minutes", "Such as 15", &mut self.amount, focus && known);
                Some(make(ride?, minutes?))
            }
            Needs::Driver(make) => self.ask_driver(ui, "Driver", day, focus).map(|it| make(it.id.clone())),
            Needs::Car(make) => self.ask_car(ui, "Car", day, focus).map(|it| make(it.id.clone())),
            Needs::DriverAndMinutes => {
                let (driver, minutes) = (
                    self.ask_driver(ui, "Driver", day, focus),
                    number(ui, "Minutes", "Such as 60", &mut self.amount, false),
                );
                Some(Happening::Extend { driver_id: driver?.id.clone(), minutes: minutes? })
            }
            Needs::DriverAndCar => {
                let (driver, car) =
                    (self.ask_driver(ui, "Driver", day, focus), self.ask_car(ui, "The new car", day, false));
                Some(Happening::SwapCar { driver_id: driver?.id.clone(), car_id: car?.id.clone() })
            }
            Needs::NewDriver => {
                fields::text(ui, "Name", "", &mut self.name, focus);
                let (like, until) = (self.ask_driver(ui, "Like", day, false), self.ask_until(ui, desk));
                let (id, name, start_earliest) = (day.free_id(List::Drivers), self.name.trim().into(), live.now());
                let mut driver = Box::new(Driver { id, name, start_earliest, end_latest: until?, ..like?.clone() });
                (driver.start_latest, driver.end_earliest, driver.leave_earliest, driver.overtime_from, driver.car) =
                    Default::default();
                (
                    driver.pinned_start,
                    driver.pinned_end,
                    driver.pinned_car,
                    driver.shift_locked,
                    driver.off_sick,
                    driver.on_duty,
                ) = Default::default();
                (driver.phone, driver.eased) = Default::default();
                Some(Happening::AddDriver { driver })
            }
            Needs::NewCar => {
                let (like, cost) = (
                    self.ask_car(ui, "Like", day, focus),
                    number(ui, "Cost for the day", "Such as 90", &mut self.amount, false),
                );
                let car = Car { id: day.free_id(List::Cars), fixed_cost: cost?, off_road: false, ..like?.clone() };
                Some(Happening::AddCar { car: Box::new(car) })
            }
            Needs::Capacity => {
                let firms: Vec<_> = day.contractors.iter().map(|it| named(&it.id, &it.name)).collect();
                let firm = fields::lookup(ui, "Which contractor", &mut self.contractor, &firms, focus);
                let rides =
                    number(ui, "More rides", "Such as 5", &mut self.amount, false).filter(|&rides| rides >= 1.0);
                Some(Happening::Capacity { contractor_id: firm?, rides: rides? as u32 })
            }
            Needs::Traffic => {
                let (factor, until) =
                    (number(ui, "Factor", "Such as 1.3", &mut self.amount, focus), self.ask_until(ui, desk));
                Some(Happening::Traffic { factor: factor?, until: until? })
            }
        }
    }

    fn ask_driver<'a>(&mut self, ui: &mut Ui, name: &str, day: &'a Day, focus: bool) -> Option<&'a Driver> {
        let drivers: Vec<_> = day.drivers.iter().map(|it| named(&it.id, &it.name)).collect();
        let id = fields::lookup(ui, name, &mut self.driver, &drivers, focus)?;
        day.drivers.iter().find(|driver| driver.id == id)
    }

    fn ask_car<'a>(&mut self, ui: &mut Ui, name: &str, day: &'a Day, focus: bool) -> Option<&'a Car> {
        let cars: Vec<_> = day.cars.iter().map(|it| named(&it.id, &it.name)).collect();
        let id = fields::lookup(ui, name, &mut self.car, &cars, focus)?;
        day.cars.iter().find(|car| car.id == id)
    }

    /// None if it cannot be read. It may be left empty.
    fn ask_until(&mut self, ui: &mut Ui, desk: &Desk) -> Option<Option<When>> {
        fields::text(ui, "Until", "No end, or 19:30", &mut self.until, false);
        if self.until.trim().is_empty() {
            return Some(None);
        }
        let time = fields::time(desk, &self.until);
        widgets::muted(ui, time.map_or("Write it as 19:30 or 7 pm.".into(), |time| fields::as_understood(desk, time)));
        Some(Some(desk.document.problem().clock.when(time?)))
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

fn named<'a>(id: &'a str, name: &str) -> (&'a str, String) {
    (id, format!("{id} {name}").trim_end().to_owned())
}

fn number(ui: &mut Ui, name: &str, hint: &str, typed: &mut String, focus: bool) -> Option<f64> {
    fields::text(ui, name, hint, typed, focus);
    let number = typed.trim().parse().ok().filter(|number: &f64| number.is_finite());
    if number.is_none() && !matches!(typed.trim(), "" | "-") {
        ui.label(RichText::new("Type a number.").color(palette(ui).bad));
    }
    number
}
