use std::fs;
use std::path::Path;

use super::*;
use crate::day::Day;
use crate::store::Home;

fn named(name: &str) -> Day {
    Day { format: 1, timezone: "UTC".into(), name: name.into(), ..Day::default() }
}

fn name_in(path: &Path) -> String {
    Day::read(path).unwrap().name
}

fn editing(path: &Path) -> Keeper {
    match Keeper::default().open(path).unwrap().1 {
        Access::Editing(keeper) => keeper,
        Access::Watching { editor, .. } => panic!("held by {editor}"),
    }
}

#[test]
fn a_day_has_one_editor_until_that_one_lets_go() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("day.ron"), folder.path().join("other.ron"));
    let first = Keeper::default();
    first.save(&named("one"), &path).unwrap();
    assert!(matches!(Keeper::default().open(&path), Ok((it, Access::Watching { .. })) if it.day.name == "one"));
    assert!(matches!(Keeper::default().save_over(&named("two"), &path), Err(KeepError::Held { .. })));
    assert!(matches!(first.open(&path), Ok((_, Access::Editing(_)))), "its editor may open it again");
    assert!(editor_of(&path).is_some());

    first.save(&named("one"), &other).unwrap();
    assert_eq!((editor_of(&path), editor_of(&other).is_some()), (None, true));
    drop(first);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2, "no lock file stays");
}

#[cfg(unix)]
#[test]
fn a_link_to_a_day_shares_its_lock() {
    let folder = tempfile::tempdir().unwrap();
    let (path, link) = (folder.path().join("day.ron"), folder.path().join("today.ron"));
    named("one").write(&path).unwrap();
    std::os::unix::fs::symlink(&path, &link).unwrap();
    let _keeper = editing(&path);
    assert!(matches!(Claim::take(&link), Err(KeepError::Held { .. })));
}

#[test]
fn the_backup_is_the_last_good_version() {
    let folder = tempfile::tempdir().unwrap();
    let (path, backup) = (folder.path().join("day.ron"), folder.path().join("day.ron.bak"));
    for name in ["one", "two", "three"] {
        Claim::take(&path).unwrap().save(&named(name)).unwrap();
    }
    assert_eq!([name_in(&path), name_in(&backup)], ["three", "two"]);
    fs::write(&path, "(format: 1, timez").unwrap();
    Claim::take(&path).unwrap().save(&named("four")).unwrap();
    assert_eq!([name_in(&path), name_in(&backup)], ["four", "two"]);
}

#[test]
fn a_change_by_another_program_is_only_replaced_on_purpose() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("day.json");
    named("one").write(&path).unwrap();
    let keeper = editing(&path);
    named("from a text editor").write(&path).unwrap();
    assert!(matches!(keeper.save(&named("ours"), &path), Err(KeepError::Changed(_))));
    assert_eq!(name_in(&path), "from a text editor");
    keeper.save_over(&named("ours"), &path).unwrap();
    assert_eq!([name_in(&path), name_in(&folder.path().join("day.json.bak"))], ["ours", "from a text editor"]);
}

#[test]
fn unsaved_work_is_offered_only_once_its_window_is_gone() {
    let (home, folder) = (Home::scratch(), tempfile::tempdir().unwrap());
    let path = folder.path().join("day.ron");
    named("saved").write(&path).unwrap();
    let mut autosave = Autosave::new(&home);
    autosave.write(&named("unsaved"), Some(&path), Stamp::of(&path)).unwrap();
    assert!(Orphan::all(&home).is_empty());
    drop(autosave);

    let orphan = Orphan::all(&home).pop().unwrap();
    assert!(Orphan::all(&home).is_empty(), "two windows do not both offer it");
    let (stored, ledger) = orphan.recover(&Keeper::default()).unwrap();
    assert_eq!((stored.day.name.as_str(), ledger.path()), ("unsaved", Some(&*path)));
    drop(ledger);

    named("a colleague's later work").write(&path).unwrap();
    let (_, mut ledger) = Orphan::all(&home).pop().unwrap().recover(&Keeper::default()).unwrap();
    assert_eq!(ledger.path(), None, "it may not be saved over newer work");
    ledger.drop_copy();
    assert_eq!(fs::read_dir(home.data().join("unsaved")).unwrap().count(), 0);
}
