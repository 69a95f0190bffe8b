//! The lock on the kinds of folder that an office shares.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::lock::{Folder, Lock, editor_in, editor_of};

/// A day's path, and its lock file as a colleague signed it.
fn colleagues_lock() -> (TempDir, PathBuf, File) {
    let folder = tempfile::tempdir().unwrap();
    let mut file = File::create(folder.path().join(".day.ron.lock")).unwrap();
    file.write_all(b"the night desk").unwrap();
    let day = folder.path().join("day.ron");
    (folder, day, file)
}

/// The colleague's file may only be read, and an exclusive lock needs a handle that can write.
struct Nfs {
    is_sticky: bool,
}

impl Folder for Nfs {
    fn open(&self, path: &Path, to_write: bool) -> io::Result<File> {
        if to_write { Err(ErrorKind::PermissionDenied.into()) } else { File::open(path) }
    }

    fn try_lock(&self, file: &File) -> Result<(), TryLockError> {
        file.set_len(file.metadata().unwrap().len())
            .map_err(|_| TryLockError::Error(io::Error::other("bad handle")))?;
        file.try_lock()
    }

    fn remove(&self, path: &Path) -> io::Result<()> {
        if self.is_sticky { Err(ErrorKind::PermissionDenied.into()) } else { fs::remove_file(path) }
    }
}

#[test]
fn a_colleagues_lock_on_nfs_is_respected_and_taken_over_after_a_crash() {
    let (_folder, day, colleague) = colleagues_lock();
    let nfs = Nfs { is_sticky: false };
    colleague.lock().unwrap();
    assert_eq!(Lock::take_in(&nfs, &day).err().unwrap(), "the night desk");
    colleague.unlock().unwrap();
    let _ours = Lock::take_in(&nfs, &day).unwrap().unwrap();
    assert!(editor_of(&day).is_some_and(|editor| editor != "the night desk"));
}

#[test]
fn a_lock_file_that_can_be_neither_written_nor_removed_still_keeps_its_owner_out() {
    let (_folder, day, _) = colleagues_lock();
    let _ours = Lock::take_in(&Nfs { is_sticky: true }, &day).unwrap().unwrap();
    assert!(Lock::take(&day).is_err());
}

#[test]
fn a_lock_file_that_cannot_be_read_is_not_taken_for_free() {
    struct Private;
    impl Folder for Private {
        fn open(&self, _: &Path, _: bool) -> io::Result<File> {
            Err(ErrorKind::PermissionDenied.into())
        }
    }
    let (_folder, day, _) = colleagues_lock();
    assert!(Lock::take_in(&Private, &day).err().unwrap().contains(".day.ron.lock, you may not read"));
}

#[test]
fn a_refusal_is_a_conflict_only_where_somebody_has_had_the_lock() {
    struct Refusing(ErrorKind);
    impl Folder for Refusing {
        fn try_lock(&self, _: &File) -> Result<(), TryLockError> {
            Err(TryLockError::Error(self.0.into()))
        }
    }
    let (folder, day, _) = colleagues_lock();
    let (smb, without_locks) = (Refusing(ErrorKind::PermissionDenied), Refusing(ErrorKind::Unsupported));
    assert!(Lock::take_in(&smb, &day).is_err());
    assert!(matches!(Lock::take_in(&smb, &folder.path().join("other.ron")), Ok(None)));
    assert!(matches!(Lock::take_in(&without_locks, &day), Ok(None)));
}

#[test]
fn the_editor_is_named_where_a_locked_file_cannot_be_read() {
    struct Windows;
    impl Folder for Windows {
        fn can_read_locked(&self) -> bool {
            false
        }
    }
    let (folder, day, _) = colleagues_lock();
    let lock = Lock::take(&day).unwrap();
    let name = folder.path().join(".day.ron.who");
    assert_eq!(fs::read_to_string(&name).ok(), editor_of(&day));
    fs::write(&name, "the day desk").unwrap();
    assert_eq!(editor_in(&Windows, &day).unwrap(), "the day desk");
    drop(lock);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
}

#[cfg(unix)]
#[test]
fn the_lock_is_open_to_all_who_may_write_the_day() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let day = folder.path().join("day.ron");
    File::create(&day).unwrap().set_permissions(fs::Permissions::from_mode(0o660)).unwrap();
    let _lock = Lock::take(&day).unwrap();
    let modes = fs::read_dir(&folder).unwrap().map(|file| file.unwrap().metadata().unwrap().permissions().mode());
    assert_eq!(modes.map(|mode| mode & 0o777).collect::<Vec<_>>(), [0o660; 3]);
}
