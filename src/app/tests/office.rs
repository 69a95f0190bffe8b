use egui::{Key, Modifiers};

use super::Window;
use crate::app::App;
use crate::app::command::Command;
use crate::app::desk::Mode;
use crate::app::office::Action;
use crate::app::opening::Opener;
use crate::clerk::Clerk;
use crate::clerk::tests::{TUESDAY, booking, small_office};
use crate::office::days_after;
use crate::office::erase::Whom;
use crate::store::Home;

impl Window {
    /// On Tuesday morning.
    fn in_office(clerk: &Clerk) -> Self {
        let mut window = Self::with(|ctx| {
            let wall_clock = std::sync::Arc::new(|| "2026-03-10T05:00:00Z".parse().unwrap());
            let opener = Opener { wall_clock, ..Opener::at(ctx, Home::scratch()) };
            App::on(&opener, opener.file(clerk.office.path().into()).unwrap(), true)
        });
        window.rest();
        window
    }

    fn rest(&mut self) {
        self.settle();
        self.wait_until(|window| {
            !window.0.state().files.is_busy() && (window.desk().mode != Mode::Office || !window.desk().office.is_busy())
        });
    }

    fn office(&mut self, action: Action) {
        self.order(Command::Office(action));
        self.rest();
    }

    fn enter(&mut self, label: &str, text: &str) {
        self.fill(label, text);
        self.rest();
        self.press(Modifiers::NONE, Key::Enter);
        self.rest();
    }
}

fn listed(clerk: &Clerk, day: i32) -> Vec<String> {
    let all = clerk.office.bookings_on(days_after(TUESDAY, day)).unwrap();
    all.iter().map(|it| format!("{} {} {} > {}", it.id, it.time, it.from, it.to)).collect()
}

#[test]
fn a_repeat_passenger_is_booked_by_keyboard_with_a_return_and_found_again() {
    let (_folder, clerk) = small_office();
    let mut last = booking("B1", "Regular", 0, 600);
    last.ride.prefers.insert("D1".into(), 20.0);
    clerk.book(&last, None).unwrap();
    let mut window = Window::in_office(&clerk);
    assert!(window.shows("10 March: Open, 1 ride"));
    window.press(Modifiers::COMMAND, Key::B);
    window.rest();
    window.enter("Passenger", "reg");
    window.fill("Date", "fri");
    window.click("Return");
    window.click("Book");
    assert!(window.shows("Give a pickup time"));
    window.enter("Pickup time", "930");
    assert_eq!(listed(&clerk, 3), ["B1001 09:30 House of Regular > Clinic", "B1001-R  Clinic > House of Regular"]);
    assert_eq!(clerk.day(days_after(TUESDAY, 3)).unwrap().rides[0].prefers, last.ride.prefers);

    window.fill("Find a booking", "regular");
    window.rest();
    assert!(window.shows("3 bookings"));
    window.office(Action::Edit(days_after(TUESDAY, 3), "B1001".into()));
    window.enter("Date", "today");
    assert_eq!((window.desk().day().rides.len(), listed(&clerk, 3).len()), (2, 1), "it has moved to the open day");
}

#[test]
fn a_standing_order_reaches_the_open_day_and_the_week_is_planned() {
    let (_folder, clerk) = small_office();
    clerk.book(&booking("B1", "Patient", 0, 900), None).unwrap();
    let mut window = Window::in_office(&clerk);
    window.office(Action::NewOrder);
    window.enter("Passenger", "pat");
    window.click("Thu");
    window.enter("Pickup time", "8");
    assert!(
        window.shows("12 March: Open, 1 ride")
            && window.shows("10 March: Open, 2 rides")
            && window.shows("11 March: Open, 0 rides")
    );
    window.order(Command::SolveFor(Some(std::time::Duration::from_millis(100))));
    window.office(Action::PlanWeek(TUESDAY));
    assert!(window.shows("Planned 2 days") && window.shows("12 March: Planned, 1 ride"));
    window.order(Command::Dismiss);
    assert_eq!(window.holders(), ["D1", "D1"]);
    window.office(Action::Step(2));
    assert_eq!((window.desk().mode, window.holders(), window.is_saved()), (Mode::Plan, vec!["D1"], true));

    window.office(Action::Erase(Whom::Passenger("Patient".into())));
    assert!(window.shows("Erased the passengers’ details of 3 bookings"));
    assert_eq!((window.desk().day().rides[0].passenger.as_str(), window.holders()), ("", vec!["D1"]));
}

#[test]
fn leave_that_is_entered_on_one_date_holds_on_the_others_and_can_be_undone() {
    let (_folder, clerk) = small_office();
    clerk.book(&booking("B1", "Patient", 0, 600), None).unwrap();
    let mut window = Window::in_office(&clerk);
    let mut day = window.desk().document.to_day();
    day.drivers[0].away.push(crate::day::Away { from: TUESDAY, until: days_after(TUESDAY, 2), why: String::new() });
    window.0.state_mut().desk.edit("Leave", "Done", |edited| *edited = day);
    window.settle();
    let is_off = |day| clerk.day(days_after(TUESDAY, day)).map(|day| day.why_off(&day.drivers[0]).is_some()).unwrap();
    let absence = |window: &Window| window.desk().absence(crate::problem::DriverIx::new(0));
    assert_eq!((absence(&window), [2, 3].map(is_off)), (Some("D1 is on leave".into()), [true, false]));
    window.order(Command::Undo);
    assert_eq!((absence(&window), is_off(2)), (None, false));
}

#[test]
fn a_new_office_takes_every_date_of_a_dropped_sheet() {
    let (folder, mut window) = (tempfile::tempdir().unwrap(), Window::small());
    let (path, sheet) = (folder.path().join("firm"), folder.path().join("rides.csv"));
    let row = |id: &str, day: u32| format!("{id},2027-03-{day},09:00,50.77,6.08,50.79,6.1\n");
    std::fs::write(
        &sheet,
        "Ref,Date,Time,Pickup lat,Pickup lon,Dropoff lat,Dropoff lon\n".to_owned() + &row("A", 15) + &row("B", 17),
    )
    .unwrap();
    window.0.state_mut().desk.settings.usual = Some(crate::day::Usual::sensible());
    window.office(Action::Create(path));
    window.rest();
    window.order(Command::Import(crate::app::import::Action::Read(vec![sheet])));
    window.wait_until(|window| {
        window.shows("2 dates go into the office") && crate::app::import::Action::Take.is_enabled(window.desk())
    });
    window.order(Command::Import(crate::app::import::Action::Take));
    window.rest();
    assert!(window.shows("2 bookings added, on 2 dates") && window.shows("17 March: Open, 1 ride"));
    assert_eq!(window.desk().day().timezone, "Europe/Berlin");

    window.order(Command::Dismiss);
    let monday = jiff::civil::date(2027, 3, 15);
    window.office(Action::PlanWeek(monday));
    assert!(window.shows("until the office has drivers and cars"));
    window.order(Command::Dismiss);
    window.click("Add a starting fleet");
    window.rest();
    window.order(Command::SolveFor(Some(std::time::Duration::from_millis(100))));
    window.office(Action::PlanWeek(monday));
    assert!(window.shows("2 of 2 served") && !window.shows("The office has no drivers"));
}

#[test]
fn dates_are_typed_as_people_say_them() {
    let (_folder, clerk) = small_office();
    let mut window = Window::in_office(&clerk);
    window.office(Action::NewBooking);
    let all = [
        ("tomorrow", "2026-03-11"),
        ("+7", "2026-03-17"),
        ("Mon", "2026-03-16"),
        ("9", "2026-04-09"),
        ("mar 9", "2027-03-09"),
        ("Tue 17 Mar 2026", "2026-03-17"),
        ("2026-05-01", "2026-05-01"),
        ("31 feb", "2026-05-01"),
    ];
    for (text, date) in all {
        window.fill("Date", text);
        assert_eq!(window.desk().office.form_date().unwrap().to_string(), date, "{text}");
    }
    assert!(window.shows("Type a date such as"));
}
