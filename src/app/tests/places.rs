//! Addresses and road times in the window, against servers on loopback.

use super::*;
use crate::app::places::{Action, Tab};
use crate::services::mock::{self, Answer, Mock};
use crate::store::address_book::AddressBook;

/// The small day, with one waiting ride from each address to the base.
fn waiting_for(addresses: &[&str]) -> Day {
    let row = |(address, row): (&&str, u32)| {
        let stops = json!([{"place": "", "due": "2026-03-10T14:00:00+00:00"}, {"place": "B"}]);
        let causes = json!([{"field": "pickup", "name": address, "text": "unknown place"}]);
        let ride = json!({"id": format!("W{row}"), "stops": stops});
        serde_json::from_value(json!({"file": "a.csv", "row": row, "list": "rides", "causes": causes, "ride": ride}))
    };
    Day { attention: addresses.iter().zip(2..).map(row).map(Result::unwrap).collect(), ..small_day() }
}

impl Window {
    fn places(&mut self, action: Action) {
        let ctx = self.0.ctx.clone();
        self.0.state_mut().apply(&ctx, Command::Places(action));
        self.settle();
    }

    fn name_server(&mut self, field: &str, mock: &Mock) {
        self.places(Action::Show(Tab::Servers));
        self.0.get_by_role_and_label(egui::accesskit::Role::TextInput, field).focus();
        self.settle();
        self.0.event(Event::Text(mock.address.clone()));
        self.settle();
        self.click("Save servers");
    }

    fn remembers(&self, address: &str) -> bool {
        AddressBook::load(&self.desk().home).unwrap().find(address).is_some()
    }
}

#[test]
fn a_clear_match_is_taken_and_a_doubtful_one_waits_for_a_decision() {
    let photon = Mock::new(|url, _| {
        let house = |street: &str, lat: f64| json!({"geometry": {"coordinates": [-73.98, lat]}, "properties": {"housenumber": "1", "street": street}});
        let features = match mock::parameter(url, "q").unwrap().as_str() {
            "1 Elm St" => vec![house("Elm Street", 40.76)],
            _ => vec![house("Oak Street", 40.7), house("Oak Lane", 40.8)],
        };
        Answer::Json(200, json!({"features": features}))
    });
    let mut window = Window::on(waiting_for(&["1 Elm St", "1 Oak", "1 ELM ST"]));
    window.0.state_mut().desk.settings.servers.lookups_per_s = 100.0;
    window.name_server("Address server", &photon);
    window.click("Unknown addresses");
    window.click("Look up addresses");
    window.wait_until(|window| window.shows("Several places match"));
    assert_eq!((window.desk().day().rides.len(), photon.asked().len()), (6, 2));
    window.click("2. 1 Oak Lane");
    window.click("Use this place");
    let day = window.desk().day();
    assert_eq!((day.rides.len(), day.attention.len(), day.places[2].lat), (7, 0, Some(40.8)));
    window.wait_until(|window| window.remembers("1 elm st") && window.remembers("1 oak"));
}

#[test]
fn with_no_server_an_address_is_pinned_as_one_step_of_undo_and_known_from_then_on() {
    let mut window = Window::on(waiting_for(&["The old mill"]));
    window.places(Action::Pin("The old mill".into()));
    assert!(window.shows("give Runsheet a map of your region."));
    window.click("Map");
    window.click("Use this place");
    assert_eq!(window.desk().day().rides.len(), 5);
    window.wait_until(|window| window.remembers("the old mill"));
    window.click("Close");
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.desk().day().attention.len(), 1);
    window.places(Action::LookUp);
    window.wait_until(|window| window.desk().day().attention.is_empty());
}

#[test]
fn road_times_replace_the_estimate_and_a_swapped_place_is_mended() {
    let (osrm, mut day) = (Mock::new(|url, _| mock::osrm(url)), small_day());
    let places = json!([{"id": "N", "lat": 40.76, "lon": -73.97}, {"id": "S", "lat": -73.98, "lon": 40.74}]);
    day.places.extend(serde_json::from_value::<Vec<_>>(places).unwrap());
    day.rides[1].stops[1].place = "N".into();
    let mut window = Window::on(day);
    assert!(window.shows("Travel times are estimates"));
    window.name_server("Road server", &osrm);
    window.click("Road times");
    window.click("Fetch road times");
    window.wait_until(|window| window.shows("S is 5,000 km from"));
    assert!(window.shows("estimates for 1 place"));
    window.click("Swap them back");
    window.wait_until(|window| window.shows("Fetched 5 ways, and took 4 from the cache"));
    assert_eq!(window.desk().day().travel.matrix.seconds.as_ref().unwrap()[0], [0.0, 100.0, 200.0].map(Some));
    window.click("Close");
    window.click("Driver D1");
    window.wait_until(|window| window.desk().places.shapes.between([40.75, -73.98], [40.76, -73.97]).len() == 3);
}

#[test]
fn a_fetch_from_a_hung_server_is_cancelled_and_changes_nothing() {
    let (osrm, mut window) = (Mock::new(|_, _| Answer::Hang("")), Window::small());
    window.name_server("Road server", &osrm);
    window.places(Action::FetchRoads);
    window.wait_until(|window| window.shows("Fetched 0 of 1 way"));
    window.click("Cancel");
    assert!(window.shows("Cancelled") && window.is_saved());
}
