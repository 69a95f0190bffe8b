//! What a fresh installation offers before there is any day.

use super::*;

#[test]
fn a_generated_day_repeats_for_its_seed_and_can_be_solved() {
    let office = Office::with(|_| {});
    for (name, seed) in [("a.ron", 4), ("b.ron", 4), ("c.ron", 5)] {
        let ran = office.run(&format!("generate sedan --rides 12 --seed {seed} -o {name}"));
        assert!(ran.code == 0 && ran.out.starts_with("Rides: 12."), "{}{}", ran.out, ran.err);
    }
    assert!(office.text("a.ron") == office.text("b.ron") && office.text("a.ron") != office.text("c.ron"));
    assert_eq!(office.summary("solve a.ron -o a.ron --iterations 20")["faults"], json!([]));
    let ran = office.run("generate sedan --rides 25001 -o d.ron");
    assert!(ran.code == 2 && ran.err.contains("25000"), "{}", ran.err);
}

#[test]
fn completions_know_the_commands_and_their_options() {
    let ran = Office::with(|_| {}).run("completions bash");
    assert!(ran.code == 0 && ran.out.contains("replay") && ran.out.contains("--time-limit"), "{}", ran.err);
}

#[cfg(target_os = "linux")]
#[test]
fn the_desktop_entry_goes_to_the_users_data_folder_or_the_cause_is_named() {
    let office = Office::with(|_| {});
    let install =
        |folder| office.command("desktop").env("XDG_DATA_HOME", office.0.path().join(folder)).output().unwrap();
    assert!(install("data").status.success());
    assert!(office.text("data/applications/runsheet.desktop").contains("Icon=runsheet"));
    let refused = install("day.json");
    assert!(refused.status.code() == Some(2) && String::from_utf8_lossy(&refused.stderr).contains("day.json"));
}
