use super::*;

#[test]
fn a_live_day_of_format_1_opens_whole_with_its_log_and_knows_its_events() {
    let office =
        Office::with(|day| *day = serde_json::from_str(include_str!("../fixtures/format-1-live.json")).unwrap());
    fs::write(office.0.path().join("events.jsonl"), include_str!("../fixtures/format-1-live.jsonl")).unwrap();
    assert_eq!(office.run("history day.json --ride R1").out, "2026-03-10 06:05  Flights  R1 moves 5 min later\n");
    let again = office.summary("replay day.json events.jsonl -o again.json --replan-time 0");
    assert_eq!((&again["events"]["taken"], &again["cost"]), (&json!(0), &office.summary("check day.json")["cost"]));
    let [old, new] = ["day.json", "again.json"].map(|name| serde_json::from_str::<Value>(&office.text(name)).unwrap());
    assert_eq!(
        [&old["rides"], &old["live"]["log"], &old["live"]["sick"]],
        [&new["rides"], &new["live"]["log"], &new["live"]["sick"]]
    );
}

#[test]
fn a_day_that_is_changed_in_place_says_who_moved_a_ride() {
    let office = Office::with(|_| {});
    office.summary("solve day.json -o day.json --iterations 20");
    assert_eq!(office.run("move day.json --ride R2 --to tray -o day.json").code, 0);
    let entries = office.summary("history day.json --ride R2 --no-solver");
    assert_eq!((entries.as_array().unwrap().len(), &entries[0]["operation"]["change"]["kind"]), (1, &json!("give")));
    assert_eq!(office.run("history day.json --find unassigned -o history.csv").code, 0);
    assert!(office.text("history.csv").contains(",Done,Unassigned R2"));
}
