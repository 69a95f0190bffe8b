use egui::{Key, Modifiers};

use super::Window;
use crate::app::App;
use crate::app::build::Action as Build;
use crate::app::command::Command;
use crate::app::desk::{Dialog, Focus, Mode};
use crate::app::opening::Opener;
use crate::app::share::Action;
use crate::day::edit::List;
use crate::journal::{Change, Difference, Patch};
use crate::server::remote::SignIn;
use crate::server::tests::{Firm, give, planned_day};
use crate::store::Home;
use crate::store::access::Role;

impl Window {
    fn joined(sign_in: &SignIn) -> Self {
        Self::with(|ctx| {
            let opener = Opener::at(ctx, Home::scratch());
            App::on(&opener, opener.join(sign_in, None, None).unwrap(), true)
        })
    }

    fn share(&mut self, action: Action) {
        self.order(Command::Share(action));
        self.wait_until(|window| !window.0.state().files.is_busy());
    }

    fn sharing(file: &std::path::Path) -> Self {
        let mut window = Self::with(|ctx| {
            let opener = Opener::at(ctx, Home::scratch());
            App::on(&opener, opener.file(file.into()).unwrap(), true)
        });
        window.0.state_mut().desk.settings.listening.address.set_port(0);
        window.click("Share");
        window.wait_until(|window| window.desk().link.server.is_some());
        window
    }
}

#[test]
fn one_click_shares_a_day_and_a_second_window_joins_it() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("day.json");
    super::small_day().write(&file).unwrap();
    let mut host = Window::sharing(&file);
    host.share(Action::AddAccount("second".into(), Role::Planner));
    host.wait_until(|window| window.shows("The password of second"));
    let (address, password) =
        (host.desk().link.server.as_ref().unwrap().url.clone(), host.desk().share.secret().unwrap().to_owned());
    host.click("Close");

    let mut guest = Window::small();
    guest.share(Action::AskToJoin);
    for (field, text) in [("Address", &*address), ("Name", "second"), ("Password", "not the password")] {
        guest.fill(field, text);
    }
    guest.click("Sign in");
    guest.wait_until(|window| window.shows("The name or the password is wrong"));
    guest.fill("Password", &password);
    guest.press(Modifiers::NONE, Key::Enter);
    guest.wait_until(|window| window.desk().link.seat.is_some());

    guest.drag("R2", "Driver D2");
    host.wait_until(|window| window.holders()[1] == "D2" && window.shows("Shared · second on R2"));
    host.order(Command::Select(Focus::Ride(host.desk().document.problem().names.ride("R2").unwrap())));
    assert!(host.shows("second is looking at this too") && host.undo_label().is_none());

    host.share(Action::Stop);
    host.click("Stop sharing");
    host.wait_until(|window| window.desk().edition().path.is_some());
    assert!(host.desk().link.can_write() && host.holders()[1] == "D2");
    guest.wait_until(|window| window.shows("No connection"));
}

#[test]
fn a_shared_office_keeps_its_calendar_and_turns_its_dates() {
    let (_folder, clerk) = crate::clerk::tests::small_office();
    clerk.book(&crate::clerk::tests::booking("B1", "First", 0, 600), None).unwrap();
    let mut host = Window::sharing(&clerk.office.on(crate::clerk::tests::TUESDAY).path());
    assert!(Command::Mode(Mode::Office).is_enabled(host.desk()) && host.holders().len() == 1);
    host.order(Command::Office(crate::app::office::Action::Step(1)));
    host.wait_until(|window| window.holders().is_empty());
    assert!(host.desk().link.server.is_some() && host.desk().dialog.is_none());
}

#[test]
fn a_viewer_can_change_nothing_and_a_drivers_link_is_a_click_away() {
    let firm = Firm::of(&planned_day());
    let mut viewer = Window::joined(&firm.account("viewer", Role::Viewer));
    assert_eq!(Command::Solve.barred(viewer.desk()), Some("A viewer can only look."));
    viewer.drag("R2", "Driver D2");
    assert_eq!(firm.taker_of("R2").as_deref(), Some("D1"));
    firm.apply(give("R2", "D2"));
    viewer.wait_until(|window| window.holders()[1] == "D2");

    let mut desk = Window::joined(&firm.account("desk", Role::Dispatcher));
    desk.share(Action::Show);
    desk.click("Link for D2");
    desk.wait_until(|window| window.shows(&format!("{}/work#", firm.url)));
}

#[test]
fn a_form_keeps_what_another_desk_has_changed_under_it() {
    let firm = Firm::of(&planned_day());
    let mut window = Window::joined(&firm.account("first", Role::Planner));
    window.order(Command::Build(Build::Open(List::Rides, "R1".into())));
    window.fill("Passenger", "Renamed");

    let (before, mut after) = (firm.day(), firm.day());
    after.rides[0].notes = "Side door".into();
    firm.desk("other", Role::Planner)
        .apply(Change::Edit { label: "Edit R1".into(), patch: Patch::between(&before, &after).into() });
    window.wait_until(|window| matches!(&window.desk().dialog, Some(Dialog::Message { body, .. }) if body.starts_with("other: Edit R1")));
    window.order(Command::Dismiss);
    window.order(Command::Build(Build::Apply));
    let ride = firm.day().rides.remove(0);
    assert_eq!([ride.passenger, ride.notes], ["Renamed", "Side door"]);
}
