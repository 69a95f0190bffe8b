use std::fs;
use std::sync::Arc;

use super::packing::{pack_roads, unpack_roads};
use super::*;
use crate::clerk::tests::{TUESDAY, booking, small_office};
use crate::day::Matrix;
use crate::office::days_after;
use crate::store::Claim;

fn filled() -> (tempfile::TempDir, PathBuf) {
    let (folder, clerk) = small_office();
    (0..3).for_each(|day| _ = clerk.book(&booking("B1", "Passenger", day, 600), None).unwrap());
    (folder, clerk.office.path().into())
}

#[test]
fn a_newer_a_foreign_or_a_damaged_file_is_refused_and_left_untouched() {
    let (folder, path) = filled();
    let good = fs::read(&path).unwrap();
    let with = |at: usize, new: &[u8]| [&good[..at], new, &good[at + new.len()..]].concat();
    let cases = [
        (with(60, &[0, 0, 0, 9]), "newer format 9"),
        (with(68, &[0; 4]), "is not an office"),
        (b"Ref,Date\n".to_vec(), "is not an office"),
        (Vec::new(), "is not an office"),
        (good[..good.len() / 2].to_vec(), "is damaged"),
        (with(3 * 4096, &[0x55; 8192]), "is damaged"),
    ];
    for (nth, (bytes, words)) in cases.into_iter().enumerate() {
        let own = folder.path().join(format!("case-{nth}"));
        let office = own.join("bad.office");
        fs::create_dir(&own).and_then(|()| fs::write(&office, &bytes)).unwrap();
        let error = Claim::take(&Dated { office: office.clone(), date: TUESDAY }.path()).err().unwrap().to_string();
        assert!(error.contains(words) && error.contains("bad.office"), "{error}");
        assert!(fs::read(&office).unwrap() == bytes && fs::read_dir(&own).unwrap().count() == 1, "case {nth}");
    }
}

#[test]
fn backups_rotate_and_a_restore_brings_a_damaged_office_back() {
    let (_folder, path) = filled();
    let newest = Office::open(&path).unwrap().back_up().unwrap();
    (1..=20).for_each(|day| _ = fs::copy(&newest, newest.with_file_name(format!("2020-01-{day:02}.office"))).unwrap());
    Office::open(&path).unwrap().back_up().unwrap();
    let kept = backups(&path);
    assert!(kept.len() == 14 && kept[0] == newest && kept[13].ends_with("2020-01-08.office"), "{kept:?}");

    let open = Claim::take(&Dated { office: path.clone(), date: TUESDAY }.path()).unwrap();
    assert!(restore(&path, None).unwrap_err().to_string().contains("is open for editing"));
    drop(open);
    fs::write(&path, "ruined").unwrap();
    let (from, aside) = restore(&path, None).unwrap();
    assert_eq!((from, fs::read_to_string(aside.unwrap()).unwrap()), (newest, "ruined".into()));
    assert_eq!(Office::open(&path).unwrap().search("passenger", TUESDAY, 9).unwrap().len(), 3);
}

#[test]
fn each_date_has_one_editor_and_other_dates_stay_free() {
    let (_folder, path) = filled();
    let take = |day| Claim::take(&Dated { office: path.clone(), date: days_after(TUESDAY, day) }.path());
    let _first = take(0).unwrap();
    assert!(take(0).is_err() && take(1).is_ok());
    assert!(share_warning(&path).is_none());
}

#[test]
fn road_tables_come_back_to_the_last_bit() {
    for cell in [1234.5, 0.0, 1234.56789] {
        let table = Some(vec![vec![Some(0.0), Some(cell)], vec![None, Some(0.0)]]);
        let matrix = Arc::new(Matrix { metres: table.clone(), seconds: table, network: None });
        assert!(pack_roads(&matrix).and_then(|packed| unpack_roads(&packed)).is_ok_and(|read| read == *matrix));
    }
}

/// `RUNSHEET_NEW_FIXTURE=FILE` writes the same office in the present format.
#[test]
fn an_office_of_format_1_opens_whole() {
    let (folder, clerk) = small_office();
    let path = folder.path().join("old.office");
    if let Some(file) = std::env::var_os("RUNSHEET_NEW_FIXTURE") {
        let weekdays = [2, 3].into();
        let order = crate::office::Order {
            booking: booking("S1", "Patient", 0, 480),
            weekdays,
            until: None,
            skips: [].into(),
            on_holidays: false,
        };
        clerk.change_basis(TUESDAY, |basis| basis.set_order(order)).unwrap();
        clerk.book(&booking("B1", "Passenger", 0, 700), None).unwrap();
        clerk.plan_from(TUESDAY);
        clerk.drive(TUESDAY, vec![(485, crate::day::Happening::Pickup { ride_id: "S1".into() })]);
        fs::copy(clerk.office.back_up().unwrap(), file).unwrap();
    }
    fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1.office"), &path).unwrap();
    let office = Office::open(&path).unwrap();
    let calendar = office.calendar(&(TUESDAY..=days_after(TUESDAY, 7))).unwrap();
    let days: Vec<_> =
        calendar.values().filter(|day| day.rides > 0).map(|day| (day.state.label(), day.rides, day.served)).collect();
    assert_eq!(days, [("Live", 2, 2), ("Planned", 1, 1), ("Open", 1, 0)]);
    let stored = office.day(TUESDAY).unwrap();
    assert_eq!(
        (stored.day.live.unwrap().boarded, stored.history.entries.last().unwrap().outcome.words.as_str()),
        (vec!["S1".into()], "S1 is picked up")
    );
    assert_eq!(
        (office.search("patient", TUESDAY, 9).unwrap().len(), office.customers_like("pass", 9).unwrap().len()),
        (2, 1)
    );
    assert!(office.trends(&(TUESDAY..=TUESDAY)).unwrap().total.paid > 0.0);
}
