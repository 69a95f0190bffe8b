//! Saves that are cut short, refused or contested.

use std::time::Duration;

use super::*;

const MOVES: [&str; 2] = ["move day.json --ride R2 --to tray -o day.json", "solve day.json -o day.json --iterations 1"];

fn names(office: &Office) -> Vec<String> {
    let entries = fs::read_dir(&office.0).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn a_day_reopens_whole_however_its_save_is_killed() {
    // Long notes make a save last long enough to be hit.
    let notes = "x".repeat(2 << 20);
    let office = Office::with(|day| day["rides"][0]["notes"] = json!(notes));
    let mut hits = 0;
    for round in 0..200 {
        // The backup is written first, and then the day.
        let draft = if round % 2 == 0 { ".day.json.runsheet-" } else { ".day.json.bak.runsheet-" };
        let left_over = names(&office);
        let is_saving = || names(&office).iter().any(|name| name.starts_with(draft) && !left_over.contains(name));
        let mut program = office.command(MOVES[round / 2 % 2]).spawn().unwrap();
        let mut sightings = 0;
        while program.try_wait().unwrap().is_none() && sightings <= round / 2 % 5 {
            sightings += usize::from(is_saving());
            std::thread::sleep(Duration::from_micros(100));
        }
        program.kill().unwrap();
        program.wait().unwrap();
        hits += usize::from(is_saving());
        for name in names(&office).iter().filter(|name| name.starts_with("day.json")) {
            runsheet::Day::read(&office.0.path().join(name)).unwrap();
            assert!(office.text(name).contains(&notes), "{name} in round {round}");
        }
        if hits == 10 {
            break;
        }
    }
    assert!(hits > 0, "no kill met a save");
    office.summary(MOVES[1]);
    assert_eq!(names(&office), ["day.json", "day.json.bak"], "the next save clears up");
}

#[cfg(unix)]
#[test]
fn a_disk_with_no_room_leaves_the_day_and_its_backup_as_they_were() {
    let office = Office::with(|_| {});
    office.summary(MOVES[1]);
    let before = (office.text("day.json"), office.text("day.json.bak"));
    let no_room = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {}", MOVES[0]);
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", &no_room, env!("CARGO_BIN_EXE_runsheet")]).current_dir(&office.0).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot be written"));
    assert_eq!((office.text("day.json"), office.text("day.json.bak")), before);
    assert_eq!(names(&office), ["day.json", "day.json.bak"]);
}

#[test]
fn a_day_that_another_program_edits_can_be_read_but_not_written() {
    let office = Office::with(|_| {});
    let before = office.text("day.json");
    let mut lock = fs::File::create(office.0.path().join(".day.json.lock")).unwrap();
    lock.lock().unwrap();
    std::io::Write::write_all(&mut lock, b"the night desk").unwrap();
    for line in MOVES {
        let ran = office.run(line);
        assert!(ran.code == 2 && ran.err.contains("open for editing by the night desk"), "{}", ran.err);
    }
    assert_eq!(office.text("day.json"), before);
    office.summary("solve day.json -o other.json --iterations 1");
}
