use super::*;
use crate::clerk::tests::{TUESDAY, booking, small_office};
use crate::day::Happening;
use crate::session::{Request, SolveOrder};

#[test]
fn desks_see_each_others_changes_and_what_they_look_at() {
    let firm = Firm::of(&planned_day());
    let [mut early, mut late] = ["early", "late"].map(|name| firm.desk(name, Role::Supervisor));
    early.apply(give("R2", "D2"));
    assert_eq!(early.taker_of("R2"), Some("D2"));
    early.writer.ask(Request::Look(Some("R2".into())));
    late.until(|desk| {
        desk.edition
            .shared
            .as_ref()
            .unwrap()
            .others
            .iter()
            .any(|it| it.name == "early" && it.looks_at == Some("R2".into()))
    });
    assert_eq!((late.taker_of("R2"), &late.edition.undo), (Some("D2"), &None));
}

#[test]
fn the_later_of_two_is_told_and_undo_takes_back_ones_own() {
    for firm in [Firm::of(&planned_day()), Firm::live()] {
        let [mut early, mut late] = ["early", "late"].map(|name| firm.desk(name, Role::Supervisor));
        early.apply(give("R2", "D2"));
        let told = late.apply(give("R2", "D3"));
        assert!(told.starts_with("early got to R2 first:") && told.contains("D2"), "{told}");
        assert_eq!(late.taker_of("R2"), Some("D2"));

        late.apply(give("R1", "D3"));
        let revision = early.edition.undo.as_ref().unwrap().0;
        assert!(late.apply(Change::Undo { revision }).contains("nothing of yours"));
        early.apply(Change::Undo { revision });
        assert_eq!([early.taker_of("R1"), early.taker_of("R2")], [Some("D3"), Some("D1")]);
    }
}

#[test]
fn a_desk_that_is_cut_off_says_so_catches_up_and_sends_nothing_twice() {
    let mut firm = Firm::live();
    let [mut one, mut other] = ["one", "other"].map(|name| firm.desk(name, Role::Dispatcher));
    firm.stop();
    one.send(Change::Report { event: Happening::Cancel { ride_id: "R3".into() } });
    one.until(|desk| desk.edition.shared.as_ref().unwrap().lost.is_some());
    assert_eq!(one.taker_of("R3"), Some("D2"));

    firm.start();
    firm.apply(give("R2", "D3"));
    for desk in [&mut one, &mut other] {
        desk.until(|desk| {
            desk.taker_of("R3").is_none() && *desk.edition.state.day == firm.day() && !desk.edition.is_stalled()
        });
    }
    let cancelled = firm.visit(|it| it.history().entries.iter().filter(|it| it.operation.by == "one").count());
    assert_eq!(cancelled, 1);
}

#[test]
fn an_order_whose_answer_was_lost_counts_once_also_after_a_restart() {
    let mut firm = Firm::live();
    firm.account("desk", Role::Dispatcher);
    let late = Change::Report { event: Happening::Late { ride_id: "R1".into(), minutes: 5.0 } };
    let order = json!({"apply": Client::new("desk").operation("desk", at(480).parse().unwrap(), 0, late)});
    let send = |firm: &Firm| {
        let credentials = json!({"name": "desk", "password": PASSWORD, "version": env!("CARGO_PKG_VERSION")});
        let token = firm.ask("", "POST /desk/sign-in", &credentials).1["token"].as_str().unwrap().to_owned();
        firm.ask(&token, "POST /desk/order?date=2026-03-10&desk=7&run=0&count=0&revision=0", &order).1["entry"].clone()
    };
    let first = send(&firm);
    assert!(first["revision"].is_u64() && send(&firm) == first);
    firm.stop();
    firm.start();
    assert_eq!(send(&firm), first);
}

#[test]
fn a_solve_runs_on_the_server_and_is_a_step_of_the_desk_that_ordered_it() {
    let firm = Firm::of(&Day { plan: None, ..planned_day() });
    let [mut planner, mut viewer] = [Role::Planner, Role::Viewer].map(|role| firm.desk(role.label(), role));
    let (by, pinned, frozen, limit) = (String::new(), Vec::new(), Vec::new(), Some(Duration::from_millis(100)));
    planner.writer.ask(Request::Solve(SolveOrder { by, desk: None, limit, pinned, frozen, steady: None }));
    planner.until(|desk| desk.edition.undo.is_some() && desk.edition.solve.running.is_none());
    viewer.until(|desk| desk.taker_of("R1").is_some() && *desk.edition.state.day == firm.day());
    assert_eq!(viewer.edition.undo, None);
}

#[test]
fn each_desk_of_an_office_has_its_own_date() {
    let (folder, clerk) = small_office();
    clerk.book(&booking("B1", "First", 1, 600), None).unwrap();
    let firm = Firm::on(folder, clerk.office.path().into());
    let sign_in = firm.account("planner", Role::Planner);
    assert!(Desk::join(&sign_in, None).edition.state.day.rides.is_empty());
    let wednesday = TUESDAY.tomorrow().unwrap();
    Desk::join(&sign_in, Some(wednesday)).apply(give("B1", "D1"));
    assert_eq!(clerk.office.day(wednesday).unwrap().day.plan.unwrap().taker_of("B1"), Some("D1"));
}

#[test]
fn quick_prices_follow_a_live_day_on_which_drivers_are_out() {
    let firm = Firm::live();
    let problem_at = |minutes| {
        firm.set_clock(minutes);
        firm.apply(Change::Clock);
        firm.visit(|session| session.state().problem().clone())
    };
    let mut rapid = crate::assign::Rapid::new(problem_at(500), &crate::search::Threads::new(1));
    for problem in [539, 545].map(problem_at) {
        assert!(problem.rides.len() > problem.day.rides.len());
        rapid.update(problem.clone());
        assert_eq!(rapid.prices().len(), problem.rides.len());
    }
}
