//! The supervisor's evening.

use super::*;
use crate::app::desk::Mode;
use crate::journal::Change;
use crate::store::Stored;

impl Window {
    fn review(&mut self, page: &str) {
        self.press(Modifiers::COMMAND, Key::Num3);
        self.click(page);
        self.await_figures();
    }

    fn await_figures(&mut self) {
        self.wait_until(|window| window.desk().review.is_current(window.desk()));
    }

    fn picked_out(&self) -> Vec<&str> {
        assert_eq!(self.desk().mode, Mode::Plan);
        self.desk()
            .spotlight
            .iter()
            .flat_map(|spotlight| &spotlight.rides)
            .map(|&ride| self.desk().ride_id(ride))
            .collect()
    }
}

/// Applies a command that has no button, and waits for any file or solve that it starts.
fn run(window: &mut Window, command: Command) {
    window.order(command);
    window.wait_until(|window| !window.0.state().files.is_busy() && !window.desk().is_solving());
}

fn solve(window: &mut Window) {
    run(window, Command::SolveFor(Some(Duration::from_secs(1))));
    run(window, Command::Solve);
}

#[test]
fn each_figure_leads_to_its_rides() {
    let mut window = Window::small();
    for (page, figure, rides) in [
        ("Overview", "Unassigned: 1", &["R4"][..]),
        ("Overview", "Wages: $40.00", &["R1", "R2", "R3"]),
        ("Overview", "12:00–13:00, 1 ride at once, R4", &["R4"]),
        ("Overview", "Demand through the day", &["R1", "R3"]),
        ("Exceptions", "R4, 12:00, B → B, Not planned yet: there is room for it, $100.00", &["R4"]),
        ("Workloads", "D1, 09:00–11:00, 2 h, –, 2, 100%, 0.0 km, $20.00", &["R1", "R2"]),
    ] {
        window.review(page);
        window.click(figure);
        assert_eq!(window.picked_out(), rides, "{figure}");
    }
}

#[test]
fn an_override_survives_a_solve_a_save_and_a_reopen_and_shows_in_the_review() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    let mut window = Window::small();
    let desk = &mut window.0.state_mut().desk;
    (desk.user, desk.wall_clock) =
        ("night desk".into(), std::sync::Arc::new(|| "2026-03-09T18:40:00Z".parse().unwrap()));
    desk.change(Change::Force { ride: "R4".into(), driver: "D1".into(), reason: "Badge is in the post".into() });
    solve(&mut window);
    run(&mut window, Command::SaveTo(path.clone()));

    let mut window = Window::small();
    run(&mut window, Command::OpenPath(path));
    assert_eq!(window.holders()[3], "D1");
    window.review("Exceptions");
    window.click("Overrides: 1");
    // Two more hours of D1 at $10, and $100 less for leaving it.
    window.click("R4, D1, D1: no badge, Badge is in the post, night desk, 9 Mar, 18:40, −$80.00");
    assert_eq!(window.picked_out(), ["R4"]);
}

#[test]
fn a_what_if_is_solved_compared_and_kept_as_one_step() {
    let mut window = Window::small();
    window.review("Overview");
    window.click("What if…");
    window.drag("R2", "Driver D2");
    solve(&mut window);
    assert!(window.shows("Against the real day: +$30.00 paid, −$100.00 in penalties"));
    window.click("Compare with the real day");
    window.await_figures();
    assert!(window.shows("Change in money paid: +$30.00") && window.shows("R4, B → B, Now served, Unassigned, D3"));
    window.click("Keep the what-if");
    assert!(!window.shows("working on a copy") && window.cost() == 70.0);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((window.holders(), window.undo_label()), (AS_OPENED.to_vec(), None));
}

#[test]
fn a_dropped_what_if_leaves_the_day_its_history_and_its_file_untouched() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    let mut window = Window::small();
    window.drag("R2", "Driver D2");
    window.drag("R4", "Driver D3");
    window.press(Modifiers::COMMAND, Key::Z);
    run(&mut window, Command::SaveTo(path.clone()));
    let real = window.desk().document.to_day();
    window.review("Workloads");
    window.click("What if…");
    assert_eq!(window.undo_label(), None);
    window.drag("R4", "Driver D3");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(window.shows("Nothing was saved") && !window.0.state().files.is_busy());
    window.click("Close");
    window.click("Drop the what-if");
    let document = &window.desk().document;
    assert!(document.to_day() == real && Stored::read(&path).unwrap().day == real && window.is_saved());
    assert_eq!(
        (window.undo_label(), &*document.edition.redo.as_ref().unwrap().1),
        (Some("Move R2 to D2"), "Move R4 to D3")
    );
}

#[test]
fn what_changes_after_approval_is_listed_even_after_a_reopen() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.ron");
    let mut window = Window::small();
    window.0.state_mut().desk.user = "day desk".into();
    window.review("Changes");
    window.click("Approve the plan…");
    assert!(window.shows("It leaves 1 ride unserved:\nR4  12:00"));
    window.click("Approve");
    assert!(window.desk().day().approved.is_none(), "nobody has signed");
    window.fill("Your name", "night desk");
    window.fill("Note", "R4 was rung");
    window.click("Approve");
    window.await_figures();
    assert!(window.shows("Approved by night desk") && window.shows("No ride has changed"));
    window.press(Modifiers::COMMAND, Key::Num2);
    window.drag("R2", "Driver D2");
    run(&mut window, Command::SaveTo(path.clone()));
    run(&mut window, Command::OpenPath(path));
    window.review("Changes");
    assert!(window.shows("Changed since it was approved") && window.shows("Change in money paid: +$10.00"));
    assert!(window.shows("R4 was rung") && window.desk().user == "day desk");
    assert!(window.shows("R2, B → B, Moved, D1 · C1 · 10:00, D2 · C2 · 10:00"));
    window.click("Shift by shift");
    assert!(window.shows("D1, 09:00–11:00, 09:00–10:00"));
}

#[test]
fn a_plan_that_serves_every_ride_does_not_hide_a_booking_that_waits_outside_it() {
    let mut day = small_day();
    let waits = json!({"file": "rides.csv", "row": 5, "id": "R4", "list": "rides", "ride": day.rides.pop(), "causes": [{"text": "it has no time"}]});
    day.attention.push(serde_json::from_value(waits).unwrap());
    day.plan.iter_mut().for_each(|plan| plan.bumped.clear());
    let mut window = Window::on(day);
    window.review("Changes");
    window.click("Approve the plan…");
    assert!(window.shows("Not in the plan: 1 booking waiting") && !window.shows("Every ride is served"));
}

#[test]
fn the_cost_for_uneven_workloads_is_off_until_it_is_switched_on() {
    let mut window = Window::small();
    window.review("Workloads");
    window.click("Charge for uneven workloads");
    // The fair shift is the average of 1.5 hours, and D1 works half an hour more: 2 × 0.5².
    assert_eq!((window.desk().day().rules.fair_shift_min, window.cost()), (90.0, 140.5));
    window.click("Charge for uneven workloads");
    assert_eq!(window.cost(), 140.0);
}

#[test]
fn a_preset_of_weights_is_one_step_of_undo() {
    let mut window = Window::small();
    for label in ["Tools", "Weights…", "Fewest drivers and cars"] {
        window.click(label);
    }
    assert_eq!(window.cost(), 140.0, "nothing changes until it is confirmed");
    window.click("Use these weights");
    // A shift costs 160: two drivers and two cars at that, and half of it for R4's hour.
    assert_eq!(window.cost(), 140.0 + 4.0 * 160.0 + 80.0);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!((window.cost(), window.desk().day().rules.weights), (140.0, Default::default()));
}

#[test]
fn a_weight_is_typed_and_the_scorecard_sets_a_what_if_beside_the_real_day() {
    let mut window = Window::small();
    window.review("Overview");
    assert!(window.shows("Work assigned in this plan: 75.0%"));
    window.click("What if…");
    window.drag("R4", "Driver D3");
    window.review("Overview");
    assert!(window.shows("Work assigned in this plan: 100.0%, against 75.0%"));
    assert!(window.shows("Drivers in this plan: 3, against 2"));
    window.click("Weights…");
    window.0.get_by_role_and_label(egui::accesskit::Role::SpinButton, "A driver").focus();
    window.settle();
    window.0.event(Event::Text("7".into()));
    window.settle();
    window.click("Use these weights");
    assert_eq!(window.cost(), 70.0 + 3.0 * 7.0);
}

#[test]
fn a_tight_connection_is_listed_and_slack_is_bought_at_its_price() {
    // D1 ends R1, an hour's drive, just as R2 begins. Metro can take R2 for 40 more.
    let mut day = super::small_day();
    (day.travel.spread, day.rules.late_cost_per_min) = (Some(0.3), 50.0);
    let mut window = Window::on(day);
    window.click("Review");
    window.click("Lateness");
    window.wait_until(|window| window.shows("Planned for roads 10% slower"));
    let exposure = window.desk().board().bookings[1].exposure.clone().unwrap();
    assert!(exposure.is_tight() && window.shows("0 min to spare"), "{exposure:?}");
    window.click("Take this plan");
    assert_eq!(window.undo_label(), Some("Buy slack"));
    assert!(window.desk().board().bookings.iter().flat_map(|it| &it.exposure).all(|it| !it.is_tight()));
}
